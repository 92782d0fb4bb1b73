//! Puts the analysis of a unit into words.

use chartrier_finding::Language;
use serde_json::Value;

/// The reasons, one a line, why a unit is kept although a rule would let it be destroyed.
pub(super) fn why_kept(unit: &Value, language: Language) -> Vec<String> {
    if unit["status"] == "NON_DESTROYABLE_HAS_CHILD_UNITS" {
        return vec![language.pick("a unit under it stays", "une unité reste sous elle").into()];
    }
    let details = unit["analysis"]["ExtendedInfo"].as_array().into_iter().flatten();
    let details = details.filter_map(|info| detail(info, language));
    disagreement(&unit["analysis"], language).into_iter().chain(details).collect()
}

fn disagreement(sides: &Value, language: Language) -> Option<String> {
    let destroying = list(&sides["DestroyableOriginatingAgencies"]);
    let keeping = list(&sides["NonDestroyableOriginatingAgencies"]);
    (!destroying.is_empty() && !keeping.is_empty()).then(|| match language {
        Language::En => format!("{destroying} would destroy it, {keeping} would keep it"),
        Language::Fr => format!("éliminable pour {destroying}, à conserver pour {keeping}"),
    })
}

fn detail(info: &Value, language: Language) -> Option<String> {
    let (english, french, field) = match info["ExtendedInfoType"].as_str()? {
        "BLOCKED_BY_HOLD_RULE" => ("on hold under", "gelée par", "HoldRuleIds"),
        "FINAL_ACTION_INCONSISTENCY" => (
            "both Keep and Destroy come from",
            "conservation et destruction sont toutes deux demandées par",
            "OriginatingAgenciesInConflict",
        ),
        "ACCESS_LINK_INCONSISTENCY" => (
            "both sides come through the parent",
            "les deux avis viennent du parent",
            "ParentUnitId",
        ),
        "BLOCKED_BY_DESCRIPTION_SCHEME" => {
            ("its description scheme objects:", "son schéma de description s'y oppose :", "Codes")
        }
        "BLOCKED_BY_ACCESS_CONTRACT" => {
            let text = language.pick(
                "the access contract cannot alter it",
                "le contrat d'accès ne peut la modifier",
            );
            return Some(text.into());
        }
        _ => return None,
    };
    Some(format!(
        "{} {}",
        language.pick(english, french),
        list(&info["ExtendedInfoDetails"][field])
    ))
}

fn list(value: &Value) -> String {
    let values = value.as_array().map_or(std::slice::from_ref(value), Vec::as_slice);
    values.iter().filter_map(Value::as_str).collect::<Vec<_>>().join(", ")
}
