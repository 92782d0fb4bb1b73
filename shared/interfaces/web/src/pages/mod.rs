//! The pages, and the address of each.

mod changes;
mod choices;
mod deposits;
mod dictionary;
mod disposal;
mod eliminations;
mod finding_aid;
mod home;
mod ingests;
mod operations;
mod people;
mod preservation;
mod proof;
mod referentials;
mod register;
mod search;
mod selection;
mod session;
mod tree;
mod unit;

use axum::Router;
use axum::extract::DefaultBodyLimit;
use axum::routing::{get, post, put};
use chartrier_archive::disposal::procedure::LARGEST_PAPER;

use disposal::{elimination, export, reclassification};
use people::{account, invitation, setup, sign_in};
use referentials::{form, import, record};

pub(crate) use selection::acts;

/// What a visitor reaches before signing in.
pub(crate) fn open() -> Router {
    Router::new()
        .route("/assets/{edition}/{name}", get(crate::assets::serve))
        .route("/sign-in", get(sign_in::page).post(sign_in::submit))
        .route("/sign-in/provider", get(sign_in::to_provider))
        .route("/sign-in/return", get(sign_in::from_provider))
        .route("/sign-out", post(sign_in::sign_out))
        .route("/invitation", get(invitation::show).post(invitation::accept))
        .route("/setup", get(setup::show).post(setup::save))
        .route("/language", post(session::choose_language))
        .route("/ids", post(session::choose_ids))
}

pub(crate) fn signed_in() -> Router {
    // A scan comes in a field of the form, in base 64.
    let with_a_scan = DefaultBodyLimit::max(2 * LARGEST_PAPER);
    Router::new()
        .route("/", get(home::show))
        .route("/workspace", get(session::workspace_page).post(session::choose_workspace))
        .route("/account", get(account::show).post(account::save))
        .route("/people", get(people::list))
        .route("/people/form", get(people::form::show).post(people::form::save))
        .route("/people/invitations", post(people::form::invite_again))
        .route("/setup/next", get(setup::next_steps))
        .route("/ingests", get(ingests::list).post(ingests::receive))
        .route("/ingests/offer", post(ingests::offer))
        .route("/ingests/adoption", post(deposits::adopt_for_ingest))
        .route("/deposits", get(deposits::list).post(deposits::create))
        .route("/deposits/{id}", get(deposits::show).post(deposits::save))
        .route("/deposits/{id}/branch", get(deposits::branch))
        .route("/deposits/{id}/deletion", post(deposits::delete))
        .route("/deposits/{id}/files", post(deposits::files))
        .route("/deposits/{id}/parts/{name}", get(deposits::count_parts))
        .route("/deposits/{id}/parts/{name}/{number}", put(deposits::put_part))
        .route("/deposits/{id}/retry", post(deposits::retry))
        .route("/deposits/{id}/sheet", post(deposits::describe))
        .route("/deposits/{id}/slip", get(deposits::slip))
        .route("/deposits/{id}/units", post(deposits::arrange))
        .route("/deposits/{id}/upload", post(deposits::receive))
        .route("/deposits/{id}/uploads/{operation}", get(deposits::wait))
        .route("/operations", get(operations::list))
        .route("/operations/{id}", get(operations::show))
        .route("/operations/{id}/{file}", get(operations::download))
        .route("/register", get(register::by_agency))
        .route("/register/accessions", get(register::accessions))
        .route("/register/entries", get(register::entries::show))
        .route("/register/entries.csv", get(register::entries::download))
        .route("/selection", get(selection::choose))
        .route("/changes/fields", get(changes::fields::show).post(changes::fields::apply))
        .route("/changes/rules", get(changes::rules::show).post(changes::rules::apply))
        .route("/changes/holds", get(changes::rules::show_holds).post(changes::rules::apply))
        .route("/changes/undo/{id}", post(changes::undo))
        .route("/finding-aid", get(finding_aid::choose).post(finding_aid::make))
        .route("/search", get(search::show))
        .route("/search.csv", get(search::export))
        .route("/tree", get(tree::show))
        .route("/tree/branch", get(tree::more))
        .route("/units/{id}", get(unit::show).post(unit::save))
        .route("/units/{id}/objects", get(unit::show_objects))
        .route("/units/{id}/objects/{version}", get(unit::download))
        .route("/units/{id}/objects/{version}/preview", get(unit::preview))
        .route("/units/{id}/objects/{version}/attestation", get(unit::attestation))
        .route("/units/{id}/objects/{version}/proof", get(unit::attestation_proof))
        .route("/units/{id}/objects/{version}/{part}", get(unit::part))
        .route("/units/{id}/version-deletions", post(unit::delete_version))
        .route("/units/{id}/rules", get(unit::show_rules).post(unit::change_rules))
        .route("/units/{id}/field", get(unit::new_field))
        .route("/units/{id}/life-cycle", get(unit::show_life_cycle))
        .route("/referentials", get(referentials::index))
        .route("/referentials/{name}", get(referentials::list))
        // API Gateway decodes the slashes of an identifier.
        .route("/referentials/{name}/{*id}", get(record::show))
        .route("/referential-files/{name}", get(import::export))
        .route("/imports/{name}", get(import::page).post(import::confirm))
        .route("/imports/{name}/check", post(import::check))
        .route("/imports/{name}/template", get(referentials::templates::download))
        .route("/forms/{name}", get(form::show).post(form::save))
        .route("/format-deletions", post(record::delete_format))
        .route("/grammars/{*id}", get(record::download_grammar).post(record::attach_grammar))
        .route("/dictionary", get(dictionary::show).post(dictionary::save))
        .route("/schemes/{id}", get(dictionary::scheme))
        .route("/disposal", get(disposal::index))
        .route("/export", get(export::show).post(export::start))
        .route("/reclassification", get(reclassification::show).post(reclassification::start))
        .route("/elimination", get(elimination::show).post(elimination::analyse))
        .route("/elimination/{analysis}", post(elimination::destroy))
        .route("/reclassification/undo/{id}", post(reclassification::undo))
        .route("/eliminations", get(eliminations::index).post(eliminations::draft))
        .route("/elimination-settings", post(eliminations::set_requirement))
        .route(
            "/eliminations/{id}",
            get(eliminations::request::show).post(eliminations::steps::take).layer(with_a_scan),
        )
        .route("/eliminations/{id}/slip", get(eliminations::papers::slip))
        .route("/eliminations/{id}/certificate", get(eliminations::papers::certificate))
        .route("/eliminations/{id}/files/{name}", get(eliminations::papers::file))
        .route("/preservation", get(preservation::show))
        .route("/preservation/files", get(preservation::files))
        .route("/preservation/run", get(preservation::choose).post(preservation::start))
        .route("/proof", get(proof::show))
        .route("/proof/certificate", get(proof::download_certificate))
        .route("/proof/seals", get(proof::seals).post(proof::start_seal))
        .route("/proof/seals/{id}/{file}", get(proof::download_seal))
        .route("/proof/checks", get(proof::checks))
        .route("/proof/verifications", post(proof::start_verification))
        .route("/proof/audits", post(proof::start_audit))
        .method_not_allowed_fallback(async || crate::failure::Failure::not_found())
}
