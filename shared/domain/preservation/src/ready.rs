//! The scenarios that every archive has. An imported scenario of the same identifier prevails.

use chartrier_core::Core;
use chartrier_finding::Language;
use chartrier_holdings::referential::{
    self, ActionDetail, ActionType, ActionValues, FormatRecord, Griffin, GriffinChoice, Scenario,
};
use chartrier_holdings::unit::Usage;
use chartrier_ports::Fault;

use crate::griffin::{IDENTIFIER, Supplied};

const TIMEOUT_SECONDS: u64 = 900;
const OFFICE: &[&str] = &[
    "application/msword",
    "application/rtf",
    "text/rtf",
    "application/vnd.ms-excel",
    "application/vnd.ms-powerpoint",
    "application/vnd.oasis.opendocument",
    "application/vnd.openxmlformats-officedocument",
    "application/vnd.sun.xml",
    "application/vnd.wordperfect",
];
const IMAGES: &[&str] =
    &["image/jpeg", "image/png", "image/tiff", "image/jp2", "image/bmp", "image/gif", "image/webp"];
const CHECKED: &[&str] = &[
    "image/jpeg",
    "image/tiff",
    "image/jp2",
    "image/gif",
    "application/pdf",
    "audio/x-wav",
    "audio/wav",
    "audio/x-aiff",
];

pub(crate) struct Ready {
    pub(crate) id: &'static str,
    pub(crate) name: [&'static str; 2],
    pub(crate) purpose: [&'static str; 2],
    /// The usage of the files that it makes. One that makes none examines the files of every usage.
    pub(crate) target: Option<Usage>,
    executable: &'static str,
    /// What their media types start with; empty for any file.
    media_types: &'static [&'static str],
    action: ActionType,
    extension: Option<&'static str>,
    args: &'static [&'static str],
}

pub(crate) const ALL: [Ready; 5] = [
    Ready {
        id: "pdfa",
        name: ["Office files to PDF/A", "Fichiers bureautiques en PDF/A"],
        purpose: [
            "Adds a PDF/A copy of each text document, spreadsheet and presentation.",
            "Ajoute une copie PDF/A de chaque texte, tableau et présentation.",
        ],
        target: Some(Usage::Dissemination),
        executable: Supplied::LibreOffice.name(),
        media_types: OFFICE,
        action: ActionType::Generate,
        extension: Some("pdf"),
        args: &[],
    },
    Ready {
        id: "access-copy",
        name: ["Access copies of images", "Copies de consultation des images"],
        purpose: [
            "Adds a JPEG copy of each image, of at most 2,000 pixels a side.",
            "Ajoute une copie JPEG de chaque image, de 2 000 pixels de côté au plus.",
        ],
        target: Some(Usage::Dissemination),
        executable: Supplied::ImageMagick.name(),
        media_types: IMAGES,
        action: ActionType::Generate,
        extension: Some("jpg"),
        args: &[
            "-auto-orient",
            "-background",
            "white",
            "-alpha",
            "remove",
            "-resize",
            "2000x2000>",
            "-quality",
            "85",
        ],
    },
    Ready {
        id: "ocr",
        name: ["Character recognition", "Reconnaissance de caractères"],
        purpose: [
            "Reads the French and English text of scanned images, so that it can be searched.",
            "Lit le texte français et anglais des images numérisées, pour qu'on puisse le chercher.",
        ],
        target: Some(Usage::TextContent),
        executable: Supplied::Tesseract.name(),
        media_types: IMAGES,
        action: ActionType::Generate,
        extension: Some("txt"),
        args: &[],
    },
    Ready {
        id: "validation",
        name: ["Validation", "Validation"],
        purpose: [
            "Checks that PDF, image and sound files follow the rules of their format.",
            "Vérifie que les PDF, les images et les sons respectent les règles de leur format.",
        ],
        target: None,
        executable: Supplied::Jhove.name(),
        media_types: CHECKED,
        action: ActionType::Analyse,
        extension: None,
        args: &[],
    },
    Ready {
        id: "identification",
        name: ["Identify the formats again", "Identifier de nouveau les formats"],
        purpose: [
            "Compares each file with the current PRONOM signatures.",
            "Compare chaque fichier aux signatures PRONOM actuelles.",
        ],
        target: None,
        executable: IDENTIFIER,
        media_types: &[],
        action: ActionType::Identify,
        extension: None,
        args: &[],
    },
];

impl Ready {
    pub(crate) fn named(id: &str) -> Option<&'static Self> {
        ALL.iter().find(|ready| ready.id == id)
    }

    pub(crate) fn treats(&self, format: &FormatRecord) -> bool {
        let mut types = format.mime_type.iter().flat_map(|types| types.split(','));
        types.any(|kind| self.media_types.iter().any(|start| kind.trim().starts_with(start)))
    }

    pub(crate) fn name_in(&self, language: Language) -> &'static str {
        language.pick(self.name[0], self.name[1])
    }

    pub(crate) fn griffin(&self) -> Griffin {
        Griffin {
            identifier: self.executable.into(),
            name: self.executable.into(),
            description: None,
            executable_name: self.executable.into(),
            executable_version: env!("CARGO_PKG_VERSION").into(),
        }
    }

    /// As an imported scenario would say it, with the formats that the archive now knows.
    pub(crate) async fn scenario(&self, core: &Core) -> Result<Scenario, Fault> {
        let formats = referential::formats(core).await?;
        let values = ActionValues {
            extension: self.extension.map(Into::into),
            args: self.args.iter().map(|&argument| argument.into()).collect(),
            ..ActionValues::default()
        };
        let choice = GriffinChoice {
            format_list: formats
                .iter()
                .filter(|it| self.treats(it))
                .map(|it| it.puid.clone())
                .collect(),
            griffin_identifier: self.executable.into(),
            timeout: TIMEOUT_SECONDS,
            action_detail: vec![ActionDetail { action: self.action, values: Some(values) }],
            ..GriffinChoice::default()
        };
        Ok(Scenario {
            identifier: self.id.into(),
            name: self.name_in(core.settings().language).into(),
            description: None,
            action_list: vec![self.action],
            default_griffin: self.media_types.is_empty().then(|| choice.clone()),
            griffin_by_format: Vec::from_iter((!self.media_types.is_empty()).then_some(choice)),
        })
    }
}
