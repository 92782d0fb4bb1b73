//! Checks files against the rules of their format.

use std::collections::{BTreeMap, HashMap};

use chartrier_holdings::referential::ActionType;

use super::{Done, Item, Tool, Work, input, kind_of, named_version};
use crate::effect::Problem;
use crate::messages;
use crate::report::VALID;

const JHOVE: Tool = Tool { command: "jhove", packages: "jhove" };

/// Its modules for XML and HTML are left out, as they fetch what a file names.
fn module_for(name: &str) -> Option<String> {
    match kind_of(name)? {
        "JP2" => Some("JPEG2000-hul".into()),
        kind @ ("JPEG" | "GIF" | "TIFF" | "PDF" | "AIFF" | "WAVE") => Some(format!("{kind}-hul")),
        _ => None,
    }
}

pub(super) fn run(work: &Work) -> Done {
    work.require_action(&[ActionType::Analyse])?;
    work.arguments(&[], &[])?;
    let mut by_module = BTreeMap::<_, Vec<_>>::new();
    for name in work.names {
        module_for(name)
            .into_iter()
            .for_each(|module| by_module.entry(module).or_default().push(input(name)));
    }
    let (mut version, mut statuses) = (String::new(), HashMap::new());
    for (module, paths) in by_module {
        let printed = JHOVE.run(["-m".into(), module].into_iter().chain(paths))?;
        version = named_version("JHOVE", &printed);
        for report in printed.split("\n RepresentationInformation: ").skip(1) {
            let name = report.lines().next().and_then(|path| path.rsplit('/').next());
            let status = report.lines().find_map(|line| line.strip_prefix("  Status: "));
            if let Some((name, status)) = name.zip(status) {
                statuses.entry(name.to_owned()).or_insert(status.to_owned());
            }
        }
    }
    let verdict = |name: &&str| {
        let verdict = match statuses.get(*name).map(String::as_str) {
            Some("Well-Formed and valid") => VALID,
            Some("Not well-formed") => "WRONG_FORMAT",
            Some(_) => "NOT_VALID",
            None if module_for(name).is_none() => {
                return Err(Problem::warning(messages::griffin_format_unsupported()));
            }
            None => return Err(messages::griffin_result_invalid("Status").into()),
        };
        Ok(Item { analyse_result: Some(verdict.into()), ..Item::default() })
    };
    Ok((version, work.names.iter().map(verdict).collect()))
}
