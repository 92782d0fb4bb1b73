//! Recognises the text of images.

use chartrier_holdings::referential::ActionType;
use serde_json::{Map, json};

use super::{Done, Item, Tool, Work, image_kind, input};
use crate::effect::Problem;
use crate::messages;

const TESSERACT: Tool = Tool { command: "tesseract", packages: "tesseract-ocr tesseract-ocr-fra" };
const LANGUAGES: &str = "fra+eng";

pub(super) fn run(work: &Work) -> Done {
    work.require_action(&[ActionType::Generate, ActionType::ExtractAu])?;
    let extension = work.extension(if work.action == ActionType::Generate {
        &["txt", "pdf"]
    } else {
        &["txt"]
    })?;
    let mut arguments = Vec::from_iter(
        work.arguments(&[], &["-l", "--psm", "--oem", "--dpi"])?.iter().map(String::as_str),
    );
    if !arguments.contains(&"-l") {
        arguments.extend(["-l", LANGUAGES]);
    }
    let version = TESSERACT.version("Tesseract", &["--version"])?;
    // Tesseract would go on without a language that it lacks.
    let installed = TESSERACT.run(["--list-langs"])?;
    let mut wanted =
        arguments.chunks(2).filter(|pair| pair[0] == "-l").flat_map(|pair| pair[1].split('+'));
    if let Some(language) = wanted.find(|language| !installed.lines().any(|line| line == *language))
    {
        return Err(messages::program_missing(
            format!("tesseract ({language})"),
            format!("tesseract-ocr-{language}"),
        )
        .into());
    }
    let treat = |name: &&str| {
        image_kind(name)?;
        let (source, stem) = (input(name), work.output_stem(name));
        TESSERACT.run([source.as_str(), &stem].iter().chain(&arguments).chain([&extension]))?;
        if extension != "txt" {
            return work.made(name, extension);
        }
        // A page ends with a form feed, which would keep the file from being identified as text.
        let path = format!("{stem}.txt");
        let text = std::fs::read_to_string(&path)
            .map_err(messages::griffin_failed)?
            .replace('\u{c}', "\n");
        std::fs::write(&path, &text).map_err(messages::griffin_failed)?;
        match work.action {
            _ if text.trim().is_empty() => Err(Problem::warning(messages::griffin_found_no_text())),
            ActionType::Generate => work.made(name, extension),
            _ => Ok(Item {
                extracted_fields: Some(Map::from_iter([("TextContent".into(), json!([text]))])),
                ..Item::default()
            }),
        }
    };
    Ok((version, work.names.iter().map(treat).collect()))
}
