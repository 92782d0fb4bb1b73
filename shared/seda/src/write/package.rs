//! The manifest of a transfer or of a delivery.

use std::io::{self, Write};

use chartrier_finding::Finding;
use serde_json::{Value, json};

use super::output::{Output, late_group};
use super::trees::{self, insert_texts};
use crate::ids::IdSet;
use crate::json::{Object, to_nodes};
use crate::model::{Type, types};
use crate::validate::Validator;
use crate::xml::{Node, check_characters, is_name, trim};
use crate::{DataObject, Dialect, Group, Header, SedaVersion, Unit, messages};

/// Which message a package's manifest is.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Message {
    /// `ArchiveTransfer`, the manifest of a SIP.
    Transfer,
    /// `ArchiveDeliveryRequestReply`, the manifest of a DIP. It names at least one unit.
    Delivery { request_identifier: String, requester: String, unit_identifiers: Vec<String> },
}

#[derive(Debug, thiserror::Error)]
pub enum WriteError {
    #[error("the manifest could not be written: {0}")]
    Io(#[from] io::Error),
    /// What was given cannot be said in this version of SEDA. Nothing of it was written.
    #[error("{0}")]
    Unfit(#[from] Finding),
}

/// Writes a manifest: all the groups, then all the units, flat.
pub struct PackageWriter<W: Write> {
    output: Output<W>,
    version: SedaVersion,
    management: Node,
    /// What follows the package.
    closing: Vec<Node>,
    ids: IdSet,
}

impl<W: Write> PackageWriter<W> {
    /// The header needs its date, its identifier and the agencies of this message.
    pub fn new(
        writer: W,
        version: SedaVersion,
        message: Message,
        header: &Header,
    ) -> Result<Self, WriteError> {
        if version == SedaVersion::V2_0 {
            return Err(messages::seda_version_not_written(version).into());
        }
        let (root, type_name) = match message {
            Message::Transfer => ("ArchiveTransfer", types::TRANSFER),
            Message::Delivery { .. } => ("ArchiveDeliveryRequestReply", types::DELIVERY),
        };
        let own_type = Type::merged(type_name);
        let mut envelope =
            Node::parent(root, to_nodes(&header_fields(header, message, own_type), Some(own_type)));
        let mut management = package_management(header);
        let mut ids = IdSet::default();
        for (node, type_name) in
            [(&mut envelope, type_name), (&mut management, types::PACKAGE_MANAGEMENT)]
        {
            check(node, type_name, version, &mut ids)?;
        }
        let package_rank = own_type.rank(Some("DataObjectPackage"));
        let is_opening = |node: &Node| own_type.rank(Some(&node.name)) < package_rank;
        let (opening, closing): (Vec<Node>, Vec<Node>) =
            envelope.children.into_iter().partition(is_opening);
        let mut output = Output::new(writer, root, version, true)?;
        output.nodes(&opening)?;
        output.enter("DataObjectPackage")?;
        Ok(Self { output, version, management, closing, ids })
    }

    /// Writes the objects inside the group's element, whatever group they name themselves.
    pub fn group(&mut self, group: &Group, objects: &[DataObject]) -> Result<(), WriteError> {
        if self.output.is_in("DescriptiveMetadata") {
            return Err(late_group().into());
        }
        let children = objects
            .iter()
            .map(trees::object)
            .chain(trees::logbook(&group.logbook, types::GROUP_EVENT));
        let mut node =
            Node::parent("DataObjectGroup", children.collect()).with_attribute("id", &group.id);
        check(&mut node, types::GROUP, self.version, &mut self.ids)
            .map_err(|finding| within(&group.id, finding))?;
        Ok(self.output.nodes([&node])?)
    }

    /// Writes a unit with a link to each of `children`, which are ids of units of this package.
    pub fn unit(&mut self, unit: &Unit, children: &[String]) -> Result<(), WriteError> {
        let mut node = trees::unit(unit);
        for (rank, child) in children.iter().enumerate() {
            let link = Node::parent("ArchiveUnit", vec![Node::leaf("ArchiveUnitRefId", child)]);
            node.children.push(link.with_attribute("id", &format!("{}-link-{rank}", unit.id)));
        }
        let target = Type::of(types::UNIT, self.version, Dialect::Vitam);
        let source = unit.seda_version.filter(|source| *source != self.version);
        source
            .map_or(Ok(()), |source| {
                check_version(
                    &node,
                    Type::of(types::UNIT, source, Dialect::Vitam),
                    target,
                    self.version,
                )
            })
            .and_then(|()| check(&mut node, types::UNIT, self.version, &mut self.ids))
            .map_err(|finding| within(&unit.id, finding))?;
        self.output.enter("DescriptiveMetadata")?;
        Ok(self.output.nodes([&node])?)
    }

    pub fn finish(mut self) -> Result<W, WriteError> {
        self.output.enter("DescriptiveMetadata")?;
        self.output.leave("DescriptiveMetadata")?;
        self.output.nodes([&self.management])?;
        self.output.leave("DataObjectPackage")?;
        self.output.nodes(&self.closing)?;
        Ok(self.output.finish()?)
    }
}

fn header_fields(header: &Header, message: Message, own_type: &Type) -> Object {
    let mut fields = header.other.clone();
    fields.insert("Comment".into(), json!(header.comments));
    fields.entry("CodeListVersions").or_insert(json!({}));
    insert_texts(
        &mut fields,
        [
            ("Date", &header.date),
            ("MessageIdentifier", &header.message_identifier),
            ("ArchivalAgreement", &header.archival_agreement),
        ],
    );
    for (key, agency) in [
        ("ArchivalAgency", &header.archival_agency),
        ("TransferringAgency", &header.transferring_agency),
    ] {
        if let Value::Object(party) = fields.entry(key).or_insert(json!({})) {
            insert_texts(party, [("Identifier", agency)]);
        }
    }
    if let Message::Delivery { request_identifier, requester, unit_identifiers } = message {
        fields.insert("MessageRequestIdentifier".into(), request_identifier.into());
        fields.insert("UnitIdentifier".into(), unit_identifiers.into());
        fields.insert("Requester".into(), json!({ "Identifier": requester }));
    }
    fields.retain(|key, _| own_type.field(key.trim_end_matches('@')).is_some());
    fields
}

fn package_management(header: &Header) -> Node {
    let mut fields = header
        .other
        .get("ManagementMetadata")
        .and_then(Value::as_object)
        .cloned()
        .unwrap_or_default();
    insert_texts(
        &mut fields,
        [
            ("ArchivalProfile", &header.archival_profile),
            ("ServiceLevel", &header.service_level),
            ("AcquisitionInformation", &header.acquisition_information),
            ("LegalStatus", &header.legal_status),
            ("OriginatingAgencyIdentifier", &header.originating_agency),
            ("SubmissionAgencyIdentifier", &header.submission_agency),
        ],
    );
    let mut children = to_nodes(&fields, Some(Type::merged(types::PACKAGE_MANAGEMENT)));
    children.extend(trees::management(&header.management, &header.logbook, None));
    Node::parent("ManagementMetadata", children)
}

fn within(id: &str, finding: Finding) -> Finding {
    let field = finding.place.field.as_ref().map_or(id.to_owned(), |field| format!("{id}/{field}"));
    finding.at_field(field)
}

fn check(
    node: &mut Node,
    type_name: &str,
    version: SedaVersion,
    ids: &mut IdSet,
) -> Result<(), Finding> {
    check_writable(node, ids)?;
    Validator::check_tree(node, type_name, version)
}

/// Checks that XML can carry a tree, and that its ids are not taken.
fn check_writable(node: &mut Node, ids: &mut IdSet) -> Result<(), Finding> {
    if !is_name(&node.name) {
        return Err(messages::xml_bad_name(&node.name));
    }
    check_characters(&node.text).map_err(|finding| finding.at_field(&node.name))?;
    for (name, value) in &node.attributes {
        let is_declared = |prefix| {
            matches!(prefix, "xml" | "xmlns" | "xlink")
                || node.attribute(&format!("xmlns:{prefix}")).is_some()
        };
        if !name.split_once(':').map_or(is_name(name), |(prefix, local)| {
            is_name(prefix) && is_name(local) && is_declared(prefix)
        }) {
            return Err(messages::xml_bad_name(name).at_field(&node.name));
        }
        check_characters(value).map_err(|finding| finding.at_field(&node.name))?;
    }
    claim_ids(node, ids)?;
    node.children.iter_mut().try_for_each(|child| check_writable(child, ids))
}

fn claim_ids(node: &mut Node, ids: &mut IdSet) -> Result<(), Finding> {
    let is_item = matches!(
        node.own_name(),
        "ArchiveUnit" | "DataObjectGroup" | "BinaryDataObject" | "PhysicalDataObject"
    );
    if is_item
        && let Some(id) = node.attribute("id")
        && is_name(id)
        && !ids.insert(id)
    {
        return Err(messages::seda_repeated_id(id));
    }
    // Descriptions from several manifests may share an anchor, which only the first can keep.
    let has_anchor = matches!(
        node.own_name(),
        "Keyword" | "DataObjectReference" | "CustodialHistoryFile" | "Rule"
    );
    let is_anchor = |name: &str| name == "xml:id" || (has_anchor && name == "id");
    node.attributes
        .retain(|(name, id)| !is_anchor(name) || !is_name(trim(id)) || ids.insert(trim(id)));
    Ok(())
}

/// Refuses an element that had a meaning in its own version and would only be an extension in this one.
fn check_version(
    node: &Node,
    source: &Type,
    target: &Type,
    version: SedaVersion,
) -> Result<(), Finding> {
    for child in &node.children {
        let Some(was) = source.field(child.own_name()) else { continue };
        let Some(is) = target.field(&child.name) else {
            let finding = messages::seda_element_of_other_version(&child.name, version);
            return Err(finding.at_field(format!("{}/{}", node.name, child.name)));
        };
        check_version(child, source.type_of(was), target.type_of(is), version)?;
    }
    Ok(())
}
