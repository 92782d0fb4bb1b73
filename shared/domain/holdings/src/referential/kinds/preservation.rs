//! Griffins, which are programs, and the scenarios that say which one does what for each format.

use chartrier_core::commit::Change;
use chartrier_core::logbook::Outcome;
use chartrier_core::{Error, Result};
use chartrier_ports::Fault;
use serde_json::json;

use crate::referential::review::Review;
use crate::referential::revision::{Report, Revision};
use crate::referential::{Griffin, Scenario, lists};

chartrier_finding::catalogue! {
    executable_name_invalid(name) {
        en: "“{name}” cannot be the name of a griffin's folder.", "Use letters, digits, dots, hyphens and underscores, and start with a letter or a digit.",
        fr: "« {name} » ne peut pas être le nom du dossier d'un griffon.", "Employez lettres, chiffres, points, tirets et tirets bas, et commencez par une lettre ou un chiffre.",
    }
    scenario_without_griffin() {
        en: "The scenario names no griffin.", "Give it a GriffinByFormat entry, or a DefaultGriffin.",
        fr: "Le scénario ne nomme aucun griffon.", "Donnez-lui une entrée GriffinByFormat, ou un DefaultGriffin.",
    }
    action_count_wrong(most) {
        en: "This list must have from 1 to {most} actions.", "Add one, or split the scenario.",
        fr: "Cette liste doit compter de 1 à {most} actions.", "Ajoutez-en une, ou scindez le scénario.",
    }
    griffin_not_found(griffin) {
        en: "There is no griffin {griffin}.", "Import it first.",
        fr: "Le griffon {griffin} n'existe pas.", "Importez-le d'abord.",
    }
    scenario_format_unknown(puid) {
        en: "The referential of formats has no {puid}.", "Check the PUID, or import a newer PRONOM file.",
        fr: "Le référentiel des formats n'a pas de {puid}.", "Vérifiez le PUID, ou importez un fichier PRONOM plus récent.",
    }
    griffin_needed(griffin, scenario, tenant) {
        en: "The scenario {scenario} of tenant {tenant} uses the griffin {griffin}, which the file lacks.", "Keep the griffin, or change the scenario first.",
        fr: "Le scénario {scenario} du tenant {tenant} utilise le griffon {griffin}, absent du fichier.", "Gardez le griffon, ou modifiez d'abord le scénario.",
    }
    griffin_in_use(griffin, scenario, tenant) {
        en: "The scenario {scenario} of tenant {tenant} uses the griffin {griffin}.", "It will run the griffin as this file describes it.",
        fr: "Le scénario {scenario} du tenant {tenant} utilise le griffon {griffin}.", "Il exécutera le griffon tel que ce fichier le décrit.",
    }
}

pub(super) fn check_griffins(review: &mut Review) -> Result<(), Fault> {
    for candidate in review.candidates.iter().filter(|it| it.has("ExecutableName")) {
        let griffin: Griffin = candidate.record()?;
        if !griffin.has_plain_name() {
            let finding = executable_name_invalid(&griffin.executable_name);
            review.faults.add_at(candidate, "ExecutableName", finding);
        }
    }
    Ok(())
}

pub(super) async fn check_scenarios(review: &mut Review) -> Result<(), Fault> {
    let (griffins, formats) =
        tokio::try_join!(lists::griffins(&review.core), lists::formats(&review.core))?;
    for candidate in &review.candidates {
        let scenario: Scenario = candidate.record()?;
        let mut refuse = |field, finding| review.faults.add_at(candidate, field, finding);
        if candidate.has("ActionList") && scenario.action_list.is_empty() {
            refuse("ActionList", action_count_wrong(Scenario::MOST_ACTIONS));
        }
        if scenario.choices().next().is_none() {
            refuse("GriffinByFormat", scenario_without_griffin());
        }
        for choice in scenario.choices() {
            let named = &choice.griffin_identifier;
            if !named.is_empty() && griffins.get(named).is_none() {
                refuse("GriffinIdentifier", griffin_not_found(named));
            }
            if !(1..=Scenario::MOST_ACTIONS).contains(&choice.action_detail.len()) {
                refuse("ActionDetail", action_count_wrong(Scenario::MOST_ACTIONS));
            }
        }
        let listed = scenario.griffin_by_format.iter().flat_map(|choice| &choice.format_list);
        for puid in listed.filter(|puid| formats.get(puid).is_none()) {
            refuse("GriffinByFormat.FormatList", scenario_format_unknown(puid));
        }
    }
    Ok(())
}

pub(super) async fn check_griffins_in_use(
    review: &mut Review,
    revision: &Revision,
) -> Result<(), Fault> {
    for tenant in review.core.settings().tenants.clone() {
        for scenario in lists::scenarios(&review.core, tenant).await?.iter() {
            let mut used: Vec<_> = scenario.choices().map(|it| &it.griffin_identifier).collect();
            used.sort_unstable();
            used.dedup();
            for griffin in used {
                match revision.report.removed.contains(griffin) {
                    true => {
                        review.faults.add(griffin_needed(griffin, &scenario.identifier, tenant))
                    }
                    false => {
                        review.warnings.push(griffin_in_use(griffin, &scenario.identifier, tenant))
                    }
                }
            }
        }
    }
    Ok(())
}

/// The report of an import, in Vitam's shape.
pub(in crate::referential) fn report(change: &Change, result: &Result<Report>) -> String {
    let (language, nothing) = (change.core().settings().language, Report::default());
    let (outcome, report, findings) = match result {
        Ok(report) => (change.logbook.outcome().max(Outcome::Ok), report, &report.warnings),
        Err(Error::Refused(_, findings)) => (Outcome::Ko, &nothing, findings),
        Err(Error::Fault(_)) => return String::new(),
    };
    let opening = &change.logbook.opening;
    let report = json!({
        "Operation": {"evId": change.id(), "evType": opening.code, "evDateTime": opening.at},
        "StatusCode": outcome,
        "AddedIdentifiers": report.added,
        "RemovedIdentifiers": report.removed,
        "UpdatedIdentifiers": report.changes,
        "Warnings": Vec::from_iter(findings.iter().map(|finding| finding.render(language))),
    });
    format!("{report}\n")
}
