//! The griffins that come with the product. Each drives a program of the system, in the folder of
//! its batch, and passes on only the arguments that it knows.

mod imagemagick;
mod jhove;
mod libreoffice;
mod tesseract;

use std::fs::{self, File};
use std::io::{self, Read};
use std::process::Command;

use chartrier_core::logbook::Outcome;
use chartrier_holdings::referential::{ActionDetail, ActionType, ActionValues};
use serde::{Deserialize, Serialize};
use serde_json::json;

use super::exchange::{INPUTS, Item, OUTPUTS, Outputs, PARAMETERS, Parameters, RESULT, Results};
use crate::effect::Problem;
use crate::messages;

type Result<T = Item> = std::result::Result<T, Problem>;

#[derive(Clone, Copy, Serialize, Deserialize)]
pub(crate) enum Supplied {
    ImageMagick,
    Tesseract,
    Jhove,
    LibreOffice,
}

impl Supplied {
    pub(crate) const fn name(self) -> &'static str {
        match self {
            Self::ImageMagick => "imagemagick-griffin",
            Self::Tesseract => "tesseract-griffin",
            Self::Jhove => "jhove-griffin",
            Self::LibreOffice => "libreoffice-griffin",
        }
    }

    pub(super) fn named(name: &str) -> Option<Self> {
        [Self::ImageMagick, Self::Tesseract, Self::Jhove, Self::LibreOffice]
            .into_iter()
            .find(|it| it.name() == name)
    }

    pub(super) fn run(self) -> io::Result<()> {
        let Parameters { actions, inputs, .. } = serde_json::from_slice(&fs::read(PARAMETERS)?)?;
        let names = Vec::from_iter(inputs.iter().map(|input| input.name.as_str()));
        let mut outputs = Outputs::new();
        for (place, ActionDetail { action, values }) in actions.into_iter().enumerate() {
            let work = Work { action, values: values.unwrap_or_default(), place, names: &names };
            let done = match self {
                Self::ImageMagick => imagemagick::run(&work),
                Self::Tesseract => tesseract::run(&work),
                Self::Jhove => jhove::run(&work),
                Self::LibreOffice => libreoffice::run(&work),
            };
            let (program, results) =
                done.unwrap_or_else(|problem| (String::new(), vec![Err(problem); names.len()]));
            for (name, result) in names.iter().zip(results) {
                let item = match result {
                    Ok(item) => Item { status: Some(Outcome::Ok), ..item },
                    Err(Problem { status, finding }) => {
                        Item { status: Some(status), finding: Some(*finding), ..Item::default() }
                    }
                };
                outputs.entry((*name).into()).or_default().push(Item {
                    action: Some(action),
                    program: Some(program.clone()),
                    ..item
                });
            }
        }
        fs::write(RESULT, serde_json::to_vec(&Results { outputs })?)
    }
}

/// The program with its version, and the result for each input.
type Done = Result<(String, Vec<Result>)>;

/// One action, on all the inputs.
struct Work<'a> {
    action: ActionType,
    values: ActionValues,
    /// Among the actions, which must not write the same files.
    place: usize,
    names: &'a [&'a str],
}

fn refused(argument: impl std::fmt::Display) -> Problem {
    messages::griffin_argument_refused(argument).into()
}

impl Work<'_> {
    fn require_action(&self, known: &[ActionType]) -> Result<()> {
        known.contains(&self.action).then_some(()).ok_or_else(|| refused(json!(self.action)))
    }

    /// In lower case. Without one, it is the first of those that are known.
    fn extension(&self, known: &[&'static str]) -> Result<&'static str> {
        let asked = self.values.extension.as_deref().unwrap_or(known[0]);
        known
            .iter()
            .copied()
            .find(|it| it.eq_ignore_ascii_case(asked))
            .ok_or_else(|| refused(asked))
    }

    /// Only these options pass, and no value that could name a file.
    fn arguments(&self, flags: &[&str], with_value: &[&str]) -> Result<&[String]> {
        let is_plain = |value: &&String| {
            value.starts_with(|first: char| first.is_ascii_alphanumeric() || first == '#')
                && value
                    .chars()
                    .all(|letter| letter.is_ascii_alphanumeric() || "#%<>!^+-_.".contains(letter))
                && !value.contains("..")
        };
        let mut arguments = self.values.args.iter();
        while let Some(option) = arguments.next() {
            if with_value.contains(&option.as_str()) {
                let value = arguments.next().ok_or_else(|| refused(option))?;
                Some(value).filter(is_plain).ok_or_else(|| refused(value))?;
            } else if !flags.contains(&option.as_str()) {
                return Err(refused(option));
            }
        }
        Ok(&self.values.args)
    }

    /// Without its extension.
    fn output_stem(&self, name: &str) -> String {
        format!("{OUTPUTS}/{name}-{}", self.place)
    }

    /// The item for a file that the program should have made.
    fn made(&self, name: &str, extension: &str) -> Result {
        let path = format!("{}.{extension}", self.output_stem(name));
        fs::metadata(&path).map_err(messages::griffin_failed)?;
        Ok(Item { output_name: path.rsplit('/').next().map(Into::into), ..Item::default() })
    }
}

fn input(name: &str) -> String {
    format!("{INPUTS}/{name}")
}

/// What a file is, by its first bytes. Left to guess, a program might take it for a script or for
/// a list of other files.
fn kind_of(name: &str) -> Option<&'static str> {
    let mut start = Vec::new();
    File::open(input(name)).ok()?.take(12).read_to_end(&mut start).ok()?;
    let starts: [(&[u8], &str); 9] = [
        (b"\xff\xd8\xff", "JPEG"),
        (b"\x89PNG", "PNG"),
        (b"GIF8", "GIF"),
        (b"II*\0", "TIFF"),
        (b"MM\0*", "TIFF"),
        (b"BM", "BMP"),
        (b"\0\0\0\x0cjP  ", "JP2"),
        (b"%PDF", "PDF"),
        (b"FORM", "AIFF"),
    ];
    match start.strip_prefix(b"RIFF").and_then(|rest| rest.get(4..)) {
        Some(b"WEBP") => Some("WEBP"),
        Some(b"WAVE") => Some("WAVE"),
        _ => starts.into_iter().find(|(magic, _)| start.starts_with(magic)).map(|(_, kind)| kind),
    }
}

fn image_kind(name: &str) -> Result<&'static str> {
    let kind = kind_of(name).filter(|kind| !["PDF", "AIFF", "WAVE"].contains(kind));
    kind.ok_or_else(|| Problem::warning(messages::griffin_format_unsupported()))
}

/// A program, and the Debian packages that bring it.
struct Tool {
    command: &'static str,
    packages: &'static str,
}

impl Tool {
    /// What it printed.
    fn run(
        &self,
        arguments: impl IntoIterator<Item = impl AsRef<std::ffi::OsStr>>,
    ) -> Result<String> {
        let output = Command::new(self.command).args(arguments).output().map_err(|error| {
            match error.kind() {
                io::ErrorKind::NotFound => messages::program_missing(self.command, self.packages),
                _ => messages::griffin_failed(error),
            }
        })?;
        if output.status.success() {
            return Ok(String::from_utf8_lossy(&output.stdout).into());
        }
        let said = String::from_utf8_lossy(&output.stderr);
        let first = said
            .lines()
            .find(|line| !line.starts_with("Picked up"))
            .map_or(output.status.to_string(), Into::into);
        Err(messages::griffin_failed(first).into())
    }

    /// `name`, then the first word that starts with a digit in what these arguments make it print.
    fn version(&self, name: &str, arguments: &[&str]) -> Result<String> {
        Ok(named_version(name, &self.run(arguments)?))
    }
}

fn named_version(name: &str, printed: &str) -> String {
    let mut words = printed.split([' ', ',', '\n']);
    format!(
        "{name} {}",
        words
            .find(|word| word.starts_with(|first: char| first.is_ascii_digit()))
            .unwrap_or_default()
    )
}
