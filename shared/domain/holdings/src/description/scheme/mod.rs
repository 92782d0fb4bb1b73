//! Description schemes: sets of fields, with what happens to a description that follows one.

mod seda1;
mod seda2;
mod settings;

use std::sync::Arc;

use chartrier_finding::{Finding, Language, Text};
use chartrier_profile::field::{Field, FieldType};
use serde::Serialize;
use serde_json::{Map, Value};

use super::Row;

pub(super) use seda2::seda_fields;
pub use seda2::seda_label;
pub use settings::Settings;

/// The scheme of a unit whose profile names none.
const DICTIONARY: &str = "dictionary";

/// A scheme in code. Give it to [`Settings::register`].
///
/// `create`, `update`, `read`, `delete` and `search` make its controller, and `present` its
/// presenter. A hook may run twice on one description, and must then change nothing more.
pub trait DescriptionScheme: Send + Sync {
    /// The same fields in both languages, but for their labels and explanations.
    fn fields(&self, language: Language) -> Vec<Field>;

    /// Completes or refuses a description that comes in, before its fields are checked.
    fn create(&self, _description: &mut Map<String, Value>) -> Vec<Finding> {
        Vec::new()
    }

    /// The same for a description that is changed.
    fn update(&self, _before: &Map<String, Value>, after: &mut Map<String, Value>) -> Vec<Finding> {
        self.create(after)
    }

    /// Alters the copy of a description that is about to be presented.
    fn read(&self, _description: &mut Map<String, Value>) {}

    /// The reasons why this unit may not be eliminated.
    fn delete(&self, _description: &Map<String, Value>) -> Vec<Finding> {
        Vec::new()
    }

    /// The type that a field is searched as.
    fn search(&self, field: &Field) -> FieldType {
        field.kind
    }

    /// Reworks the rows of a unit's page.
    fn present(&self, _rows: &mut Vec<Row>, _language: Language) {}
}

/// The hooks of a scheme that has no code of its own.
struct Plain;

impl DescriptionScheme for Plain {
    fn fields(&self, _language: Language) -> Vec<Field> {
        Vec::new()
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum Origin {
    Dictionary,
    Code,
    Json,
}

/// A scheme as it is used, with its extension laid over it.
#[derive(Clone)]
pub(super) struct Scheme {
    pub(super) id: String,
    pub(super) label: Text,
    pub(super) origin: Origin,
    pub(super) english: Vec<Field>,
    pub(super) french: Vec<Field>,
    pub(super) controller: Arc<dyn DescriptionScheme>,
    pub(super) presenter: Arc<dyn DescriptionScheme>,
}

impl Scheme {
    /// The dictionary, without any field.
    pub(super) fn dictionary() -> Self {
        Self::empty(DICTIONARY, Text::new("Dictionary", "Dictionnaire"), Origin::Dictionary)
    }

    fn empty(id: &str, label: Text, origin: Origin) -> Self {
        let (controller, presenter) = (Arc::new(Plain), Arc::new(Plain));
        Self {
            id: id.into(),
            label,
            origin,
            english: Vec::new(),
            french: Vec::new(),
            controller,
            presenter,
        }
    }

    pub(super) fn fields(&self, language: Language) -> &[Field] {
        language.pick(&self.english, &self.french)
    }

    pub(super) fn heading(&self, language: Language) -> Value {
        serde_json::json!({"id": self.id, "label": self.label.get(language), "type": self.origin})
    }

    /// Each path that holds values and that SEDA does not type already, as it is searched.
    pub(super) fn search_types(&self) -> impl Iterator<Item = (&str, FieldType)> {
        let fields = chartrier_profile::field::flatten(&self.english).into_iter();
        fields
            .filter(|field| field.kind != FieldType::Object)
            .filter(|field| !super::shape::Shape::seda().has_path(&field.path))
            .map(|field| (field.path.as_str(), self.controller.search(field)))
    }
}
