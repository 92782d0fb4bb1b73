//! Converts images, and reads their technical metadata.

use chartrier_holdings::referential::ActionType;
use serde_json::json;

use super::{Done, Item, Result, Tool, Work, image_kind, input};
use crate::effect::Problem;
use crate::griffin::exchange::Extracted;
use crate::messages;

const CONVERT: Tool = Tool { command: "convert", packages: "imagemagick" };
const EXTENSIONS: [&str; 9] = ["jpg", "jpeg", "png", "gif", "tif", "tiff", "jp2", "webp", "bmp"];
const FLAGS: [&str; 7] =
    ["-auto-orient", "-strip", "-flatten", "-monochrome", "-normalize", "-trim", "+repage"];
const OPTIONS: [&str; 16] = [
    "-alpha",
    "-background",
    "-colorspace",
    "-compress",
    "-crop",
    "-density",
    "-depth",
    "-interlace",
    "-quality",
    "-resize",
    "-rotate",
    "-sample",
    "-scale",
    "-thumbnail",
    "-type",
    "-units",
];
/// Each with ImageMagick's escape for it.
const PROPERTIES: [(&str, &str); 5] = [
    ("ImageWidth", "%w"),
    ("ImageHeight", "%h"),
    ("ColorSpace", "%[colorspace]"),
    ("BitDepth", "%z"),
    ("Compression", "%C"),
];

pub(super) fn run(work: &Work) -> Done {
    work.require_action(&[ActionType::Generate, ActionType::Extract])?;
    let (extension, arguments) = (work.extension(&EXTENSIONS)?, work.arguments(&FLAGS, &OPTIONS)?);
    let version = CONVERT.version("ImageMagick", &["-version"])?;
    let treat = |name: &&str| {
        let source = format!("{}:{}", image_kind(name)?, input(name));
        if work.action == ActionType::Extract {
            return describe(work, &source);
        }
        let stem = work.output_stem(name);
        CONVERT
            .run([&source].into_iter().chain(arguments).chain([&format!("{stem}.{extension}")]))?;
        match std::fs::exists(format!("{stem}-0.{extension}")) {
            Ok(true) => Err(Problem::warning(messages::griffin_several_pages(extension))),
            _ => work.made(name, extension),
        }
    };
    Ok((version, work.names.iter().map(treat).collect()))
}

fn describe(work: &Work, source: &str) -> Result {
    let format = PROPERTIES.map(|(_, escape)| escape).join("\n");
    let printed = CONVERT.run([&format!("{source}[0]"), "-format", &format, "info:"])?;
    let wanted = &work.values.filtered_extracted_object_group_data;
    let is_wanted = |name: &str| {
        wanted.is_empty() || wanted.iter().any(|it| it == name || it == "ALL_METADATA")
    };
    let found = PROPERTIES.iter().zip(printed.lines()).filter(|((name, _), _)| is_wanted(name));
    let other_metadata =
        Some(found.map(|((name, _), value)| ((*name).into(), json!([value]))).collect());
    Ok(Item {
        extracted_metadata: Some(Extracted { other_metadata, raw_metadata: None }),
        ..Item::default()
    })
}
