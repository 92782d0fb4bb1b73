use std::io::Read;

use chartrier_finding::Finding;
use xsd_schema::namespace::NamespaceContextSnapshot;
use xsd_schema::validation::{
    SchemaValidator, ValidationError, ValidationFlags, ValidationRuntime, ValidationSink,
    ValidationWarning,
};
use xsd_schema::{EmbeddedLoader, SchemaError, SchemaSet, SchemaSetBuilder, XmlTypeCode};

use crate::limits::{MAX_DEFINITIONS, MAX_FINDINGS, MAX_MANIFEST_DEPTH};
use crate::messages;
use crate::xml::{self, Element, Event, Events, Tag};

const INSTANCE_NAMESPACE: &str = "http://www.w3.org/2001/XMLSchema-instance";

/// An XSD profile that is known to compile. The compiled form cannot be shared between threads,
/// so each validation compiles its own.
pub(crate) struct Schema {
    source: String,
}

impl Schema {
    pub(crate) fn load(root: &Element, source: String) -> Result<Self, Finding> {
        if root.elements().count() > MAX_DEFINITIONS {
            return Err(messages::profile_too_many_definitions(MAX_DEFINITIONS));
        }
        for directive in root.elements() {
            let embedded = directive.tag.attribute("namespace").is_some_and(|namespace| {
                [xsd_schema::XML_NAMESPACE, xsd_schema::XLINK_NAMESPACE].contains(&namespace)
            });
            if let Some(location) = directive.tag.attribute("schemaLocation").filter(|_| !embedded)
            {
                return Err(messages::profile_refers_outside(location).at_line(directive.tag.line));
            }
        }
        let schema = Self { source };
        let set = schema.compile()?;
        let validator = SchemaValidator::new(&set, ValidationFlags::empty());
        match validator.content_model_failures().first() {
            Some((_, reason)) => Err(messages::profile_invalid("XSD", reason)),
            None => Ok(schema),
        }
    }

    fn compile(&self) -> Result<SchemaSet, Finding> {
        let invalid = |error: SchemaError| match error.location() {
            Some(location) => {
                messages::profile_invalid("XSD", &error).at_line(location.line as u64)
            }
            None => messages::profile_invalid("XSD", &error),
        };
        let builder = SchemaSetBuilder::with_loader(Box::new(EmbeddedLoader::new()));
        let compiled =
            builder.add_source(&self.source, "profile.xsd").and_then(SchemaSetBuilder::compile);
        let compiled = compiled.map_err(invalid)?;
        match compiled.directive_failures().first() {
            Some(failure) => {
                Err(messages::profile_refers_outside(failure.schema_location().unwrap_or_default()))
            }
            None => Ok(compiled.into_schema_set()),
        }
    }

    pub(crate) fn validate(&self, manifest: impl Read) -> Result<Vec<Finding>, Finding> {
        let set = self.compile()?;
        let validator = SchemaValidator::new(&set, ValidationFlags::empty());
        let mut run =
            Run { runtime: validator.start_run(Errors::default()), set: &set, open: Vec::new() };
        let (mut events, mut findings) = (Events::new(manifest, MAX_MANIFEST_DEPTH), Vec::new());
        while findings.len() < MAX_FINDINGS
            && let Some(event) = events.next()?
        {
            let closes = matches!(event, Event::End);
            run.feed(event);
            findings.extend(run.findings());
            if closes {
                run.open.pop();
            }
        }
        if findings.is_empty() {
            let ended = run.runtime.end_validation();
            run.runtime.sink.0.extend(ended.err());
            findings = run.findings();
        }
        findings.truncate(MAX_FINDINGS);
        Ok(findings)
    }
}

#[derive(Default)]
struct Errors(Vec<ValidationError>);

impl ValidationSink for Errors {
    fn on_error(&mut self, error: ValidationError) {
        self.0.push(error);
    }

    fn on_warning(&mut self, _: ValidationWarning) {}
}

struct Open {
    tag: Tag,
    base64: bool,
}

struct Run<'a> {
    runtime: ValidationRuntime<'a, Errors>,
    set: &'a SchemaSet,
    open: Vec<Open>,
}

impl Run<'_> {
    fn feed(&mut self, event: Event) {
        match event {
            Event::Start(tag) => self.start(tag),
            // Base64 may be wrapped over lines, which the crate does not allow.
            Event::Text(text) if self.open.last().is_some_and(|open| open.base64) => {
                self.runtime.validate_text(&xml::words(&text).collect::<String>());
            }
            Event::Text(text) if xml::is_blank(&text) => self.runtime.validate_whitespace(&text),
            Event::Text(text) => self.runtime.validate_text(&text),
            Event::End => drop(self.runtime.validate_end_element()),
            Event::Comment(_) => {}
        }
    }

    fn start(&mut self, tag: Tag) {
        let intern = |name: &str| self.set.name_table.add(name);
        let prefixed = tag.scope.bindings().filter(|(prefix, _)| !prefix.is_empty());
        let context = NamespaceContextSnapshot {
            default_ns: tag
                .scope
                .namespace("")
                .filter(|namespace| !namespace.is_empty())
                .map(intern),
            bindings: prefixed
                .map(|(prefix, namespace)| (intern(prefix), intern(namespace)))
                .collect(),
        };
        let instance = |local: &str| {
            let mut attributes = tag.attributes.iter();
            let found = attributes.find(|found| {
                found.name.namespace == INSTANCE_NAMESPACE && found.name.local == local
            });
            found.map(|attribute| attribute.value.as_str())
        };
        let (name, kind, nil) = (&tag.name, instance("type"), instance("nil"));
        let info = self.runtime.validate_element(&name.local, &name.namespace, kind, nil, &context);
        for attribute in &tag.attributes {
            self.runtime.validate_attribute(
                &attribute.name.local,
                &attribute.name.namespace,
                &attribute.value,
            );
        }
        self.runtime.validate_end_of_attributes();
        let base64 = info
            .schema_type
            .zip(self.set.builtin_types().get_by_type_code(XmlTypeCode::Base64Binary));
        let base64 = base64.is_some_and(|(kind, base)| {
            self.set.is_type_derived_from(
                kind,
                xsd_schema::TypeKey::Simple(base),
                Default::default(),
            )
        });
        self.open.push(Open { tag, base64 });
    }

    /// The errors since the last call, placed at the current element.
    fn findings(&mut self) -> Vec<Finding> {
        let placed = |error: ValidationError| {
            let finding = messages::profile_xsd_fault(&error.message, error.constraint);
            let path: Vec<&str> =
                self.open.iter().map(|open| open.tag.name.local.as_str()).collect();
            match self.open.last() {
                Some(open) => finding.at_line(open.tag.line).at_field(xml::path(&path)),
                None => finding,
            }
        };
        self.runtime.sink.0.drain(..).map(placed).collect()
    }
}
