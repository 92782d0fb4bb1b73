//! The `[schemes]` of the configuration, and the schemes that they come to.

use std::collections::{BTreeMap, HashMap};
use std::sync::{Arc, OnceLock};
use std::{fmt, io};

use chartrier_finding::{Finding, Language, Text};
use chartrier_profile::field::{self, Field};
use serde::Deserialize;

use super::{DICTIONARY, DescriptionScheme, Origin, Scheme, seda1, seda2};
use crate::description::{declared, messages, search};

/// The id under which the configuration adds to the dictionary.
const EXTENSION: &str = "extension";

type ReadFile<'a> = &'a dyn Fn(&str) -> io::Result<Vec<u8>>;

#[derive(Clone, Copy, Debug, Deserialize)]
#[serde(rename_all = "lowercase")]
enum Kind {
    /// Maarch RM's schemes in code are in PHP.
    #[serde(alias = "php")]
    Code,
    Json,
}

#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
struct Source {
    #[serde(rename = "type")]
    kind: Kind,
    uri: Option<String>,
    schema: Option<String>,
}

#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
struct Declaration {
    #[serde(default)]
    label: String,
    #[serde(rename = "type")]
    kind: Kind,
    uri: Option<String>,
    schema: Option<String>,
    #[serde(default)]
    controller: String,
    #[serde(default)]
    presenter: String,
    extension: Option<Source>,
}

/// The description schemes of an archive: the built-in ones, and those that are declared.
#[derive(Clone, Default, Deserialize)]
#[serde(transparent)]
pub struct Settings {
    declarations: BTreeMap<String, Declaration>,
    #[serde(skip)]
    registered: BTreeMap<String, Arc<dyn DescriptionScheme>>,
    /// The dictionary comes first, with the fields of its extension only.
    #[serde(skip)]
    resolved: OnceLock<Result<Vec<Arc<Scheme>>, Finding>>,
}

impl fmt::Debug for Settings {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.declarations.fmt(formatter)
    }
}

impl Settings {
    /// Lets declarations name this code as their `uri`, `controller` or `presenter`. Call it before
    /// [`Settings::load`].
    pub fn register(&mut self, name: &str, code: impl DescriptionScheme + 'static) {
        self.registered.insert(name.into(), Arc::new(code));
        self.resolved = OnceLock::new();
    }

    /// Reads the files that are declared, with `read`, and checks every declaration.
    /// Without this call, only the schemes in code and those written inline can be used.
    pub fn load(&mut self, read: impl Fn(&str) -> io::Result<Vec<u8>>) -> Result<(), Finding> {
        if !self.declarations.is_empty() {
            self.resolved = Ok(self.resolve(&read)?).into();
        }
        Ok(())
    }

    /// The id and the label of each scheme that a unit profile may name.
    pub fn list(&self) -> Vec<(String, Text)> {
        let schemes = self.all().unwrap_or_default().iter();
        schemes.map(|scheme| (scheme.id.clone(), scheme.label.clone())).collect()
    }

    #[doc(hidden)]
    pub fn contains(&self, id: &str) -> bool {
        self.all().unwrap_or_default().iter().any(|scheme| scheme.id == id)
    }

    pub(in crate::description) fn all(&self) -> Result<&[Arc<Scheme>], Finding> {
        let no_file = |_: &str| Err(io::ErrorKind::Unsupported.into());
        self.resolved.get_or_init(|| self.resolve(&no_file)).as_deref().map_err(Finding::clone)
    }

    fn resolve(&self, read: ReadFile) -> Result<Vec<Arc<Scheme>>, Finding> {
        let mut schemes = vec![Scheme::dictionary()];
        for (id, label) in [("seda2", "SEDA 2"), ("seda1", "SEDA 1")] {
            schemes.push(self.in_code(id, label, id)?);
        }
        for (id, declaration) in &self.declarations {
            let scheme = self.declare(id, declaration, read).map_err(|fault| placed(fault, id))?;
            match schemes.iter_mut().find(|known| known.id == id.as_str()) {
                Some(built_in) => *built_in = scheme,
                None if id == EXTENSION => {
                    let Scheme { id, label, origin, .. } = schemes.remove(0);
                    schemes.insert(0, Scheme { id, label, origin, ..scheme });
                }
                None => schemes.push(scheme),
            }
        }
        let mut typed = HashMap::new();
        for scheme in &schemes {
            let id = if scheme.id == DICTIONARY { EXTENSION } else { &scheme.id };
            search::claim(&mut typed, scheme).map_err(|fault| placed(fault, id))?;
        }
        Ok(schemes.into_iter().map(Arc::new).collect())
    }

    fn declare(&self, id: &str, declared: &Declaration, read: ReadFile) -> Result<Scheme, Finding> {
        let is_plain = |letter: char| letter.is_ascii_alphanumeric() || "-_".contains(letter);
        if id.is_empty() || id == DICTIONARY || !id.chars().all(is_plain) {
            return Err(messages::scheme_id_refused(id));
        }
        let Declaration { label, kind, uri, schema, controller, presenter, extension } = declared;
        if label.trim().is_empty() && id != EXTENSION {
            return Err(messages::scheme_label_missing());
        }
        let source = Source { kind: *kind, uri: uri.clone(), schema: schema.clone() };
        let mut scheme = self.read(id, label, &source, read)?;
        if let Some(source) = extension {
            let extension = self.read(id, label, source, read)?;
            field::extend(&mut scheme.english, extension.english);
            field::extend(&mut scheme.french, extension.french);
        }
        for (hooks, name) in
            [(&mut scheme.controller, controller), (&mut scheme.presenter, presenter)]
        {
            if !name.is_empty() {
                *hooks = self.code(name)?;
            }
        }
        field::flatten(&scheme.english).into_iter().try_for_each(declared::check_default)?;
        Ok(scheme)
    }

    fn read(
        &self,
        id: &str,
        label: &str,
        from: &Source,
        read: ReadFile,
    ) -> Result<Scheme, Finding> {
        let first = |mut faults: Vec<Finding>| faults.swap_remove(0);
        let fields: Vec<Field> = match (from.kind, &from.uri, &from.schema) {
            (Kind::Code, Some(name), None) => return self.in_code(id, label, name),
            (Kind::Json, None, Some(inline)) => {
                field::read_scheme(inline.as_bytes()).map_err(first)?
            }
            (Kind::Json, Some(uri), None) => {
                let file = read(uri.strip_prefix("file://").unwrap_or(uri))
                    .map_err(|error| messages::scheme_file_unreadable(uri, error))?;
                field::read_scheme(&file).map_err(|faults| first(faults).in_file(uri))?
            }
            _ => return Err(messages::scheme_source_unclear()),
        };
        let empty = Scheme::empty(id, Text::new(label, label), Origin::Json);
        Ok(Scheme { english: fields.clone(), french: fields, ..empty })
    }

    fn in_code(&self, id: &str, label: &str, name: &str) -> Result<Scheme, Finding> {
        let code = self.code(name)?;
        Ok(Scheme {
            english: code.fields(Language::En),
            french: code.fields(Language::Fr),
            controller: code.clone(),
            presenter: code,
            ..Scheme::empty(id, Text::new(label, label), Origin::Code)
        })
    }

    fn code(&self, name: &str) -> Result<Arc<dyn DescriptionScheme>, Finding> {
        match (self.registered.get(name), name) {
            (Some(code), _) => Ok(code.clone()),
            (None, "seda2" | "seda2/Content") => Ok(Arc::new(seda2::Seda2)),
            (None, "seda1") => Ok(Arc::new(seda1::Seda1)),
            _ => {
                let registered = self.registered.keys().map(String::as_str);
                let known: Vec<&str> = ["seda2", "seda1"].into_iter().chain(registered).collect();
                Err(messages::scheme_code_unknown(name, known.join(", ")))
            }
        }
    }
}

fn placed(fault: Finding, id: &str) -> Finding {
    let field = fault.place.field.as_ref().map(|field| format!(": {field}")).unwrap_or_default();
    fault.at_field(format!("schemes.{id}{field}"))
}
