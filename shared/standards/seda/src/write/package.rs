//! The manifest of a transfer or of a delivery.

use std::io::{self, Write};

use chartrier_finding::Finding;
use serde_json::{Value, json};

use super::fit::{check, check_unit, force};
use super::output::{Output, late_group};
use super::trees::{self, insert_texts};
use crate::ids::IdSet;
use crate::json::{Object, to_nodes};
use crate::model::{Type, types};
use crate::xml::Node;
use crate::{DataObject, Group, Header, SedaVersion, Unit, messages};

const MOST_WARNINGS: usize = 1000;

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
    /// The input cannot be expressed in this version of SEDA. None of it was written.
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
    /// None if what does not fit is refused.
    set_aside: Option<Vec<Finding>>,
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
        Ok(Self { output, version, management, closing, ids, set_aside: None })
    }

    /// From now on, what the version cannot hold is written as an extension, and not refused.
    #[doc(hidden)]
    pub fn set_misfits_aside(&mut self) {
        self.set_aside = Some(Vec::new());
    }

    /// A warning for each of the first items that had something set aside.
    #[doc(hidden)]
    pub fn take_warnings(&mut self) -> Vec<Finding> {
        self.set_aside.as_mut().map(std::mem::take).unwrap_or_default()
    }

    fn fit(
        &mut self,
        id: &str,
        node: &mut Node,
        type_name: &str,
        source: Option<SedaVersion>,
    ) -> Result<(), Finding> {
        let (version, ids) = (self.version, &mut self.ids);
        let fitted = match &mut self.set_aside {
            Some(warnings) => force(node, type_name, source, version, ids).map(|mut names| {
                names.dedup();
                let warning = || messages::seda_set_aside(names.join(", "), version).at_field(id);
                warnings
                    .extend((!names.is_empty() && warnings.len() < MOST_WARNINGS).then(warning));
            }),
            None if type_name == types::UNIT => check_unit(node, source, version, ids),
            None => check(node, type_name, version, ids),
        };
        fitted.map_err(|finding| within(id, finding))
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
        self.fit(&group.id, &mut node, types::GROUP, None)?;
        Ok(self.output.nodes([&node])?)
    }

    /// Writes a unit with a link to each of `children`, which are ids of units of this package.
    pub fn unit(&mut self, unit: &Unit, children: &[String]) -> Result<(), WriteError> {
        let mut node = trees::unit(unit);
        for (rank, child) in children.iter().enumerate() {
            let link = Node::parent("ArchiveUnit", vec![Node::leaf("ArchiveUnitRefId", child)]);
            node.children.push(link.with_attribute("id", &format!("{}-link-{rank}", unit.id)));
        }
        self.fit(&unit.id, &mut node, types::UNIT, unit.seda_version)?;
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
