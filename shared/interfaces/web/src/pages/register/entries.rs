//! The register of entries of one year, in the national schema (`registre_entrees` 0.3.1).

use axum::response::IntoResponse;
use jiff::civil::date;
use maud::html;
use serde_json::{Value, json};

use super::vocabulary::{ACTIVITIES, MODES, PRODUCER_KINDS, among};
use crate::download::attachment;
use crate::failure::{Failure, Result};
use crate::json::Read;
use crate::rest::ADMIN;
use crate::view::as_text;
use crate::visit::Visit;

const ROWS_AT_ONCE: usize = 5000;
const COLUMNS: [&str; 20] = [
    "ID",
    "nomArch",
    "coteArch",
    "dateEntree",
    "statutJur",
    "modeEntree",
    "orgaVers",
    "servVers",
    "orgaProducteur",
    "servProd",
    "typeProd",
    "activiteProd",
    "descContenu",
    "datesExD",
    "datesExF",
    "natureSupport",
    "mlEntree",
    "nbreArt",
    "volElec",
    "objElec",
];

pub(in crate::pages) async fn show(visit: Visit) -> Result {
    let visit = &visit;
    let choice = |name: &str, label: &str, values: &[&str]| {
        html! {
                    label.control { span { (label) } select name=(name) required { option {} @for value in values { option { (value) } } } }
        }
    };
    let lead = visit.say(
        "One year's accessions, as the CSV file of the national schema.",
        "Les entrées d'une année, dans le fichier CSV du schéma national.",
    );
    let text = |name: &str, label: &str, value: &str| html! { label.control { span { (label) } input name=(name) value=(value) required; } };
    Ok(super::page(
        visit,
        lead,
        html! {
            form.card.stack.narrow action=(visit.url("/register/entries.csv")) {
                (text("year", visit.say("Year", "Année"), &visit.local_today().year().to_string()))
                (text("service", visit.say("Identifier of the archive, such as FRAC_13001", "Identifiant du service d'archives, tel que FRAC_13001"), ""))
                (text("archive", visit.say("Name of the archive", "Nom du service d'archives"), visit.site.settings.as_ref().map_or("", |it| &it.name)))
                p.hint { (visit.say(
                    "The schema wants a kind and an activity for each producer. These stand for the agencies whose own record gives none.",
                    "Le schéma veut un type et une activité pour chaque producteur. Ceux-ci valent pour les services dont la notice n'en donne pas.",
                )) }
                (choice("kind", visit.say("Kind of producer", "Type de producteur"), &PRODUCER_KINDS))
                (choice("activity", visit.say("Activity", "Activité"), &ACTIVITIES))
                p { button.primary { (visit.say("Download the register", "Télécharger le registre")) } }
            }
        },
    ))
}

fn row(
    visit: &Visit,
    year: i16,
    entry: &Value,
    agencies: &[Value],
    years: Option<&(u16, u16)>,
) -> [String; 20] {
    let agency = |key: &str| {
        agencies.iter().find(|it| it["Identifier"] == entry[key]).unwrap_or(&Value::Null)
    };
    let name = |key: &str| agency(key)["Name"].as_str().unwrap_or(entry.text(key)).to_owned();
    let (form, producer) = (&visit.query, agency("OriginatingAgency"));
    let kind = [producer.text("EntityType"), form.get("kind")]
        .iter()
        .find_map(|text| among(&PRODUCER_KINDS, text));
    let mut activities = Vec::from_iter(
        producer.texts("Functions").into_iter().filter_map(|text| among(&ACTIVITIES, text)),
    );
    activities.extend(among(&ACTIVITIES, form.get("activity")).filter(|_| activities.is_empty()));
    let (objects, bytes) =
        (entry["TotalObjects"].number("ingested"), entry["ObjectSize"].number("ingested"));
    let comments = entry.texts("Comment").join(" ");
    let given = [
        ("ID", format!("{}_{year}_{}", form.get("service"), entry.text("#id"))),
        ("nomArch", form.get("archive").into()),
        (
            "dateEntree",
            visit
                .local(entry.text("StartDate"))
                .map(|at| at.date().to_string())
                .unwrap_or_default(),
        ),
        (
            "statutJur",
            match entry.text("LegalStatus") {
                "Private Archive" => "Archives privées",
                "Public and Private Archive" => "Archives publiques et privées",
                _ => "Archives publiques",
            }
            .into(),
        ),
        (
            "modeEntree",
            match entry.text("AcquisitionInformation") {
                "" => "Versement",
                stated => among(&MODES, stated).unwrap_or("Autre"),
            }
            .into(),
        ),
        ("servVers", name("SubmissionAgency")),
        (
            "servProd",
            Some(name("OriginatingAgency"))
                .filter(|it| !it.is_empty())
                .unwrap_or("Service producteur inconnu".into()),
        ),
        ("typeProd", kind.unwrap_or_default().into()),
        ("activiteProd", activities.join(" | ")),
        (
            "descContenu",
            if comments.trim().is_empty() { entry.text("BusinessId").into() } else { comments },
        ),
        (
            "natureSupport",
            if objects > 0 && bytes == 0 { "Support physique" } else { "Support électronique" }
                .into(),
        ),
        ("datesExD", years.map(|years| format!("{:04}", years.0)).unwrap_or_default()),
        ("datesExF", years.map(|years| format!("{:04}", years.1)).unwrap_or_default()),
        ("volElec", (bytes as f64 / 1e9).to_string()),
        ("objElec", objects.to_string()),
    ];
    COLUMNS.map(|column| {
        given
            .iter()
            .find(|cell| cell.0 == column)
            .map(|cell| as_text(cell.1.clone()))
            .unwrap_or_default()
    })
}

pub(in crate::pages) async fn download(visit: Visit) -> Result {
    let (visit, form) = (&visit, &visit.query);
    let year = form.get("year").parse::<i16>().ok().filter(|year| (1000..=9999).contains(year));
    let is_filled = form
        .given("service")
        .and(form.given("archive"))
        .and(among(&PRODUCER_KINDS, form.get("kind")))
        .and(among(&ACTIVITIES, form.get("activity")));
    let year = year
        .filter(|_| is_filled.is_some())
        .ok_or_else(|| Failure::invalid(crate::messages::web_register_form()))?;
    let mut conditions = vec![
        visit.day_bound("StartDate", "$gte", date(year, 1, 1)),
        visit.day_bound("StartDate", "$lte", date(year, 12, 31)),
        json!({"$ne": {"OpType": "PRESERVATION"}}),
        json!({"$exists": "#id"}),
    ];
    let mut sheet = csv::Writer::from_writer(Vec::new());
    sheet.write_record(COLUMNS).map_err(Failure::fault)?;
    loop {
        let query = json!({"$query": {"$and": conditions}, "$filter": {"$limit": ROWS_AT_ONCE, "$orderby": {"#id": 1}}});
        let entries =
            visit.find(&format!("{ADMIN}/accessionregisterdetails"), query).await?.results;
        let Some(last) = entries.last() else { break };
        conditions[3] = json!({"$gt": {"#id": last["#id"]}});
        let ids = std::collections::BTreeSet::from_iter(
            entries
                .iter()
                .flat_map(|it| [it.text("OriginatingAgency"), it.text("SubmissionAgency")]),
        );
        let agencies = visit
            .find(&format!("{ADMIN}/agencies"), json!({"$query": {"$in": {"Identifier": ids}}}))
            .await
            .unwrap_or_default();
        let years = match visit.may("units:read") {
            true => {
                super::years::covering_years(
                    visit,
                    &Vec::from_iter(entries.iter().map(|it| it.text("Opi"))),
                )
                .await?
            }
            false => Default::default(),
        };
        for entry in &entries {
            sheet
                .write_record(row(
                    visit,
                    year,
                    entry,
                    &agencies.results,
                    years.get(entry.text("Opi")),
                ))
                .map_err(Failure::fault)?;
        }
    }
    let name = format!(
        "{}_{}_registre_des_entrees_{year}.csv",
        visit.local_today().strftime("%Y%m%d"),
        form.get("service")
    );
    Ok(attachment(sheet.into_inner().map_err(Failure::fault)?.into_response(), &name))
}
