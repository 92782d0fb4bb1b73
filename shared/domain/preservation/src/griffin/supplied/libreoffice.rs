//! Converts office files to PDF/A, or to OpenDocument.

use std::cell::Cell;
use std::path::{self, PathBuf};
use std::{fs, io};

use chartrier_holdings::referential::ActionType;
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_encode};

use super::{Done, Tool, Work, input};
use crate::griffin::exchange::SCRATCH;
use crate::messages;

const SOFFICE: Tool = Tool {
    command: "soffice",
    packages: "libreoffice-writer libreoffice-calc libreoffice-impress",
};
const ESCAPED_IN_URL: &AsciiSet =
    &NON_ALPHANUMERIC.remove(b'/').remove(b'-').remove(b'_').remove(b'.');
/// PDF/A-2b, with no macro and nothing that a document links to.
const SETTINGS: [(&str, &str, &str); 5] = [
    ("Common/Filter/PDF/Export", "SelectPdfVersion", "2"),
    ("Common/Security/Scripting", "DisableMacrosExecution", "true"),
    ("Common/Security/Scripting", "BlockUntrustedRefererLinks", "true"),
    ("Writer/Content/Update", "Link", "2"),
    ("Calc/Content/Update", "Link", "1"),
];

fn profile_folder(start: u32) -> io::Result<PathBuf> {
    Ok(path::absolute(SCRATCH)?.join(format!("profile-{start}")))
}

/// Makes a profile for this batch alone.
fn make_profile() -> io::Result<()> {
    let folder = profile_folder(0)?;
    let item = |(path, name, value): (&str, &str, &str)| {
        format!(
            r#"<item oor:path="/org.openoffice.Office.{path}"><prop oor:name="{name}"><value>{value}</value></prop></item>"#
        )
    };
    let items = SETTINGS.map(item).concat();
    fs::create_dir_all(folder.join("user"))?;
    let settings = format!(
        r#"<?xml version="1.0"?><oor:items xmlns:oor="http://openoffice.org/2001/registry">{items}</oor:items>"#
    );
    fs::write(folder.join("user/registrymodifications.xcu"), settings)
}

/// Renames the profile, and returns the argument that selects it. LibreOffice names its socket after
/// the profile and cannot remove it when confined, so no two starts may use one name.
fn profile_for(start: u32) -> io::Result<String> {
    let folder = profile_folder(start)?;
    fs::rename(profile_folder(start - 1)?, &folder)?;
    Ok(format!(
        "-env:UserInstallation=file://{}",
        percent_encode(folder.as_os_str().as_encoded_bytes(), ESCAPED_IN_URL)
    ))
}

pub(super) fn run(work: &Work) -> Done {
    work.require_action(&[ActionType::Generate])?;
    work.arguments(&[], &[])?;
    let extension = work.extension(&["pdf", "odt", "ods", "odp"])?;
    make_profile().map_err(messages::griffin_failed)?;
    let starts = Cell::new(0);
    let profile =
        || profile_for(starts.replace(starts.get() + 1) + 1).map_err(messages::griffin_failed);
    let version = SOFFICE.version("LibreOffice", &[&profile()?, "--version"])?;
    let convert = |names: &[&str]| {
        let profile = profile()?;
        let options =
            [&profile, "--headless", "--norestore", "--convert-to", extension, "--outdir", SCRATCH];
        SOFFICE
            .run(options.map(String::from).into_iter().chain(names.iter().map(|name| input(name))))
    };
    // One start serves them all, unless a file crashes it. The first may only fill the profile, then fail to restart.
    let has_crashed = convert(work.names).or_else(|_| convert(work.names)).is_err();
    let collect = |name: &&str| {
        if has_crashed {
            convert(&[name])?;
        }
        let made = fs::rename(
            format!("{SCRATCH}/{name}.{extension}"),
            format!("{}.{extension}", work.output_stem(name)),
        );
        made.map_err(|_| messages::griffin_could_not_open())?;
        work.made(name, extension)
    };
    Ok((version, work.names.iter().map(collect).collect()))
}
