//! The ids and links of a manifest, gathered as it is read.

use std::collections::HashMap;

use chartrier_container::{LayoutFault, Package, UriFault};
use chartrier_core::settings::Settings;
use chartrier_finding::Finding;
use chartrier_holdings::unit::Usage;
use chartrier_seda::{
    DataObject, ExistingUnit, Item, ManifestReport, ObjectKind, ObjectReference, Unit, Verdict,
};
use indexmap::IndexSet;

use crate::spool::{ItemKind, Location};
use crate::task::Task;
use crate::verdict::Verdicts;
use crate::{declaration, messages};

/// The number of an id of the manifest.
pub(crate) type Name = u32;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Named {
    Nothing,
    /// Each with its index in the outline.
    Unit(u32),
    Object(u32),
    Group(u32),
    /// An `ArchiveUnit` that only refers to this name.
    Link(Name),
}

#[derive(Clone, Copy)]
pub(crate) enum Reference {
    Declared(Name),
    Existing(Name),
}

pub(crate) struct UnitNode {
    pub(crate) name: Name,
    pub(crate) line: u64,
    pub(crate) position: u32,
    pub(crate) location: Location,
    /// The unit of the archive that it stands for.
    pub(crate) stands_for: Option<Box<ExistingUnit>>,
}

pub(crate) struct ObjectNode {
    pub(crate) version: (Usage, u32),
    pub(crate) group: u32,
    /// Its position in the package's content.
    pub(crate) file: Option<u32>,
    pub(crate) size: u64,
    pub(crate) location: Location,
}

pub(crate) struct GroupNode {
    pub(crate) name: Name,
    pub(crate) line: u64,
    /// False while objects have only referred to it.
    pub(crate) is_declared: bool,
    pub(crate) objects: Vec<u32>,
    pub(crate) logbook: Option<Location>,
}

pub(crate) struct Outline<'a> {
    pub(crate) settings: &'a Settings,
    /// None for a bare manifest.
    package: Option<&'a Package>,
    manifest_name: &'a str,
    names: IndexSet<Box<str>>,
    named: Vec<Named>,
    missing_files: usize,
    is_file_declared: Vec<bool>,
    pub(crate) units: Vec<UnitNode>,
    pub(crate) objects: Vec<ObjectNode>,
    pub(crate) groups: Vec<GroupNode>,
    /// Each a parent, a child and the line that says so.
    pub(crate) links: Vec<(Option<Name>, Name, u64)>,
    pub(crate) references: Vec<(u32, Reference)>,
    /// The ids that the descriptions of each page cite.
    pub(crate) citations: HashMap<(ItemKind, u32), Vec<Name>>,
    pub(crate) verdicts: Verdicts,
}

impl<'a> Outline<'a> {
    pub(crate) fn new(
        settings: &'a Settings,
        package: Option<&'a Package>,
        manifest_name: &'a str,
    ) -> Self {
        let (
            names,
            named,
            missing_files,
            units,
            objects,
            groups,
            links,
            references,
            citations,
            verdicts,
        ) = Default::default();
        let is_file_declared = vec![false; package.map_or(0, |package| package.content().len())];
        Self {
            settings,
            package,
            manifest_name,
            names,
            named,
            missing_files,
            is_file_declared,
            units,
            objects,
            groups,
            links,
            references,
            citations,
            verdicts,
        }
    }

    /// Notes that the item at `spot` cites `id`, and leaves it as it is.
    pub(crate) fn cite(
        &mut self,
        item_kind: ItemKind,
        location: Location,
        id: &str,
    ) -> Option<String> {
        let name = self.name(id);
        self.citations.entry((item_kind, location.page)).or_default().push(name);
        None
    }

    fn name(&mut self, id: &str) -> Name {
        let known = self.names.get_index_of(id);
        known.unwrap_or_else(|| {
            self.named.push(Named::Nothing);
            self.names.insert_full(id.into()).0
        }) as Name
    }

    pub(crate) fn id(&self, name: Name) -> &str {
        &self.names[name as usize]
    }

    pub(crate) fn named(&self, name: Name) -> Named {
        self.named[name as usize]
    }

    /// What a name stands for once its links are followed: nothing if they go round in a circle.
    pub(crate) fn follow_links(&mut self, mut name: Name) -> Named {
        let mut followed = Vec::new();
        while let Named::Link(target) = self.named(name) {
            self.named[name as usize] = Named::Nothing;
            followed.push(std::mem::replace(&mut name, target));
        }
        let end = self.named(name);
        // A chain is then followed once, however long. The links of a circle stay without a meaning.
        for link in followed.into_iter().filter(|_| end != Named::Nothing) {
            self.named[link as usize] = Named::Link(name);
        }
        end
    }

    pub(crate) fn located(&self, finding: Finding, line: u64) -> Finding {
        finding.in_file(self.manifest_name).at_line(line)
    }

    /// Refuses the package for what its manifest says at this line.
    pub(crate) fn refuse(
        &mut self,
        task: Task,
        variant: Option<&str>,
        line: u64,
        finding: Finding,
    ) {
        let finding = self.located(finding, line);
        self.verdicts.note(task, chartrier_core::logbook::Outcome::Ko, variant, finding);
    }

    /// Fails once the manifest is over the limit, so that reading stops.
    pub(crate) fn add(&mut self, item: &Item, location: Location) -> Result<(), Finding> {
        match item {
            Item::Unit(unit) => self.add_unit(unit, location),
            Item::Object(object) => self.add_object(object, location),
            Item::Link(link) => {
                let id = &link.id;
                let link = (
                    link.parent.as_deref().map(|parent| self.name(parent)),
                    self.name(&link.target),
                    link.line,
                );
                self.links.push(link);
                let own = self.name(id);
                self.named[own as usize] = Named::Link(link.1);
            }
            Item::Group(group) => {
                let node = self.group(&group.id, group.line, true) as usize;
                self.groups[node].line = group.line;
                self.groups[node].logbook = Some(location).filter(|_| !group.logbook.is_empty());
            }
        }
        let limit = self.settings.limits.units;
        let most = self
            .units
            .len()
            .max(self.objects.len())
            .max(self.groups.len())
            .max(self.links.len() / 10);
        if most as u64 > limit {
            Err(messages::too_many_items(limit).in_file(self.manifest_name))
        } else {
            Ok(())
        }
    }

    fn add_unit(&mut self, unit: &Unit, location: Location) {
        let (name, index) = (self.name(&unit.id), self.units.len() as u32);
        self.named[name as usize] = Named::Unit(index);
        if let Some(parent) = unit.parent.as_deref().map(|parent| self.name(parent)) {
            self.links.push((Some(parent), name, unit.line));
        }
        for reference in &unit.references {
            let reference = match reference {
                ObjectReference::Object(id) | ObjectReference::Group(id) => {
                    Reference::Declared(self.name(id))
                }
                ObjectReference::ExistingGroup(id) => Reference::Existing(self.name(id)),
            };
            self.references.push((index, reference));
        }
        let stands_for = unit.update_operation.as_ref().map(|update| update.target.clone().into());
        self.units.push(UnitNode {
            name,
            line: unit.line,
            position: unit.position as u32,
            location,
            stands_for,
        });
    }

    fn group(&mut self, id: &str, line: u64, is_declared: bool) -> u32 {
        let name = self.name(id);
        let index = match self.named(name) {
            Named::Group(index) => index,
            _ => self.new_group(name, line),
        };
        if self.named(name) == Named::Nothing {
            self.named[name as usize] = Named::Group(index);
        }
        self.groups[index as usize].is_declared |= is_declared;
        index
    }

    fn new_group(&mut self, name: Name, line: u64) -> u32 {
        self.groups.push(GroupNode {
            name,
            line,
            is_declared: false,
            objects: Vec::new(),
            logbook: None,
        });
        self.groups.len() as u32 - 1
    }

    fn add_object(&mut self, object: &DataObject, location: Location) {
        let (name, index) = (self.name(&object.id), self.objects.len() as u32);
        self.named[name as usize] = Named::Object(index);
        let group = match (
            object.enclosing_group.as_ref().or(object.declared_group.as_ref()),
            &object.referenced_group,
        ) {
            (Some(id), _) => self.group(id, object.line, true),
            (None, Some(id)) => self.group(id, object.line, false),
            // It makes a group of its own.
            (None, None) => self.group(&object.id, object.line, true),
        };
        let version = declaration::version(object);
        let faults = [
            version.clone().err(),
            declaration::missing_field(object),
            declaration::algorithm(object, self.settings.strict).err(),
        ];
        for (variant, finding) in faults.into_iter().flatten() {
            self.refuse(Task::Versions, Some(variant), object.line, finding);
        }
        if let Some(name) = extension_of(object).filter(|_| self.settings.strict) {
            let finding = messages::physical_object_extended(&object.id, name);
            self.refuse(Task::Seda, Some("NOT_XSD_VALID"), object.line, finding);
        }
        let file = match declaration::uri(object) {
            Some(uri) => self.resolve(uri, object.line),
            None if declaration::lacks_its_bytes(object) => self.resolve_attachment(object),
            None => None,
        };
        let packed =
            file.zip(self.package).map(|(file, package)| package.content()[file as usize].size);
        let size =
            packed.or(object.attachment.as_ref().map(|bytes| bytes.len() as u64)).unwrap_or(0);
        if size > self.settings.limits.object_bytes {
            self.refuse(
                Task::Package,
                None,
                object.line,
                messages::object_too_large(&object.id, size, self.settings.limits.object_bytes),
            );
        }
        self.groups[group as usize].objects.push(index);
        // A version that cannot be read must not pass for the double of another.
        let version = version.unwrap_or((Usage::BinaryMaster, u32::MAX - index));
        self.objects.push(ObjectNode { version, group, file, size, location });
    }

    /// The file of the package that an empty `Attachment` names.
    fn resolve_attachment(&mut self, object: &DataObject) -> Option<u32> {
        let names: Vec<_> = declaration::attachment_names(object).collect();
        if self.package.is_none() && !names.is_empty() {
            return None;
        }
        let mut paths = names.iter().flat_map(|&name| [name.into(), format!("Content/{name}")]);
        match paths.find(|path| self.package.is_some_and(|files| files.resolve(path).is_ok())) {
            Some(path) => self.resolve(&path, object.line),
            None => {
                self.missing_files += 1;
                let finding = messages::attachment_empty(&object.id);
                self.refuse(Task::ObjectCount, None, object.line, finding);
                None
            }
        }
    }

    fn resolve(&mut self, uri: &str, line: u64) -> Option<u32> {
        let fault = match self.package?.resolve(uri) {
            Ok(file)
                if !(std::mem::replace(&mut self.is_file_declared[file], true)
                    && self.settings.strict) =>
            {
                return Some(file as u32);
            }
            Ok(_) => UriFault::Invalid(messages::uri_repeated(uri)),
            Err(fault) => fault,
        };
        self.missing_files += 1;
        self.refuse(Task::ObjectCount, None, line, fault.into());
        None
    }

    /// The files that no object declares.
    pub(crate) fn undeclared(&self) -> impl Iterator<Item = &'a chartrier_container::Entry> + Send {
        let content = self.package.map_or([].as_slice(), Package::content);
        content
            .iter()
            .zip(&self.is_file_declared)
            .filter(|(_, declared)| !**declared)
            .map(|(entry, _)| entry)
    }

    /// Notes the faults of the package's layout and of the manifest as a whole.
    pub(crate) fn conclude(&mut self, report: &ManifestReport) {
        self.verdicts.ran(Task::Seda);
        let variant = match report.verdict {
            Verdict::NotXml => "NOT_XML_FILE",
            Verdict::UnsupportedVersion => "UNSUPPORTED_SEDA_VERSION",
            Verdict::Valid | Verdict::Invalid => "NOT_XSD_VALID",
        };
        for fault in self.package.map_or([].as_slice(), Package::layout_faults) {
            match fault.clone() {
                LayoutFault::ExtraFile(finding) => {
                    self.verdicts.refuse_as(Task::Seda, "CONTAINER_FORMAT.FILE", finding)
                }
                LayoutFault::ExtraFolder(finding) => {
                    self.verdicts.refuse_as(Task::Seda, "CONTAINER_FORMAT.DIRECTORY", finding)
                }
            }
        }
        for finding in &report.findings {
            self.verdicts.refuse_as(
                Task::Seda,
                variant,
                finding.clone().in_file(self.manifest_name),
            );
        }
    }

    /// For a manifest that was read to its end.
    pub(crate) fn count_files(&mut self) {
        let Some(package) = self.package else { return };
        let extra: Vec<_> =
            self.undeclared().filter(|entry| !package.is_ignorable(entry)).collect();
        let variant = match self.missing_files.cmp(&extra.len()) {
            std::cmp::Ordering::Less => "MANIFEST_INFERIOR_BDO",
            std::cmp::Ordering::Equal => "INVALID_URI",
            std::cmp::Ordering::Greater => "MANIFEST_SUPERIOR_BDO",
        };
        for entry in extra {
            self.verdicts
                .refuse(Task::ObjectCount, messages::file_undeclared().in_file(&entry.name));
        }
        if self.verdicts.has_refused(Task::ObjectCount) {
            self.verdicts.ran(Task::ObjectCount).variant = Some(variant.into());
        }
    }
}

/// An element that SEDA does not know, among those of a physical object. Extensions may follow them.
fn extension_of(object: &DataObject) -> Option<&str> {
    const KNOWN: &str = "DataObjectProfile DataObjectSystemId DataObjectGroupSystemId Relationship \
        DataObjectGroupReferenceId DataObjectGroupId DataObjectVersion PersistentIdentifier \
        DataObjectUse DataObjectNumber PhysicalId PhysicalDimensions";
    let is_last = |name: &String| name == "PhysicalId" || name == "PhysicalDimensions";
    let names = object.metadata.keys().rev().skip_while(|name| !is_last(name));
    names
        .filter(|_| object.kind == ObjectKind::Physical)
        .map(String::as_str)
        .find(|name| !name.contains('@') && !KNOWN.split(' ').any(|known| known == *name))
}
