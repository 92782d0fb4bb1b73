//! The `ArchiveTransferReply`. It is valid whatever the manifest that it answers.

use std::io::{self, Write};

use serde::{Deserialize, Serialize};

use super::outcome;
use super::output::{Output, late_group};
use super::trees::{event_fields, leaves};
use crate::ids::IdSet;
use crate::json::to_nodes;
use crate::model::{Type, types};
use crate::xml::{Node, is_name, trim};
use crate::{Event, Header, ObjectKind, SedaVersion};

/// Stands for a required identifier that the manifest did not give.
const UNKNOWN: &str = "Unknown";

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "UPPERCASE")]
pub enum ReplyCode {
    #[default]
    Ok,
    Warning,
    Ko,
    Fatal,
}

impl ReplyCode {
    pub fn as_str(self) -> &'static str {
        match self {
            Self::Ok => "OK",
            Self::Warning => "WARNING",
            Self::Ko => "KO",
            Self::Fatal => "FATAL",
        }
    }
}

/// What a reply says besides its groups and units.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Reply {
    pub operation_id: String,
    /// The date and time of the reply and of the grant, such as `2024-12-31T17:30:00.000`.
    pub date: String,
    pub code: ReplyCode,
    /// The transfer's header, as far as it could be read.
    pub header: Header,
    pub events: Vec<Event>,
}

/// A group under its id in the manifest, with the id that the archive gave it.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct ReplyGroup {
    pub id: String,
    pub system_id: Option<String>,
    pub objects: Vec<ReplyObject>,
    pub events: Vec<Event>,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct ReplyObject {
    pub id: String,
    pub kind: ObjectKind,
    pub system_id: Option<String>,
    pub version: Option<String>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct ReplyUnit {
    pub id: String,
    pub system_id: Option<String>,
    pub events: Vec<Event>,
}

/// Writes a reply: all the groups, then all the units.
pub struct ReplyWriter<W: Write> {
    output: Output<W>,
    version: SedaVersion,
    closing: Vec<Node>,
    ids: IdSet,
    invented_ids: u64,
    has_units: bool,
}

impl<W: Write> ReplyWriter<W> {
    pub fn new(writer: W, version: SedaVersion, reply: &Reply) -> io::Result<Self> {
        let mut output = Output::new(writer, "ArchiveTransferReply", version, false)?;
        if version == SedaVersion::V2_0 {
            output.nodes(&reply.events.iter().map(outcome::comment).collect::<Vec<_>>())?;
        }
        output.nodes(&opening(reply))?;
        output.enter("DataObjectPackage")?;
        if version == SedaVersion::V2_0 {
            outcome::open(&mut output)?;
        }
        let closing = closing(reply, version);
        Ok(Self {
            output,
            version,
            closing,
            ids: IdSet::default(),
            invented_ids: 0,
            has_units: false,
        })
    }

    pub fn group(&mut self, group: &ReplyGroup) -> io::Result<()> {
        if self.has_units {
            return Err(late_group());
        }
        if self.version == SedaVersion::V2_0 {
            return outcome::group(&mut self.output, group);
        }
        let mut node = self.identified("DataObjectGroup", &group.id, Vec::new());
        for object in &group.objects {
            let children = leaves([
                ("DataObjectSystemId", object.system_id.as_deref()),
                ("DataObjectGroupSystemId", group.system_id.as_deref()),
                ("DataObjectVersion", object.version.as_deref()),
            ]);
            node.children.push(self.identified(object.kind.element_name(), &object.id, children));
        }
        node.children.extend(logbook(&group.events));
        self.output.nodes([&node])
    }

    pub fn unit(&mut self, unit: &ReplyUnit) -> io::Result<()> {
        self.has_units = true;
        if self.version == SedaVersion::V2_0 {
            return outcome::unit(&mut self.output, unit);
        }
        let management =
            logbook(&unit.events).map(|logbook| Node::parent("Management", vec![logbook]));
        let content = Node::parent("Content", leaves([("SystemId", unit.system_id.as_deref())]));
        let node = self.identified(
            "ArchiveUnit",
            &unit.id,
            management.into_iter().chain([content]).collect(),
        );
        self.output.enter("DescriptiveMetadata")?;
        self.output.nodes([&node])
    }

    pub fn finish(mut self) -> io::Result<W> {
        if self.version == SedaVersion::V2_0 {
            outcome::open_units(&mut self.output)?;
        } else {
            self.output.enter("DescriptiveMetadata")?;
            self.output.leave("DescriptiveMetadata")?;
            self.output.enter("ManagementMetadata")?;
        }
        self.output.leave("DataObjectPackage")?;
        self.output.nodes(&self.closing)?;
        self.output.finish()
    }

    /// An element under the manifest's id, or under another if that one is malformed or repeated.
    fn identified(&mut self, name: &str, id: &str, children: Vec<Node>) -> Node {
        let mut id = id.to_owned();
        while !is_name(&id) || !self.ids.insert(&id) {
            self.invented_ids += 1;
            id = format!("unnamed-{}", self.invented_ids);
        }
        Node::parent(name, children).with_attribute("id", &id)
    }
}

fn or_unknown(identifier: Option<&str>) -> Option<&str> {
    identifier.filter(|text| !trim(text).is_empty()).or(Some(UNKNOWN))
}

fn opening(reply: &Reply) -> Vec<Node> {
    let mut nodes = leaves([
        ("Date", Some(reply.date.as_str())),
        ("MessageIdentifier", or_unknown(Some(&reply.operation_id))),
        ("ArchivalAgreement", reply.header.archival_agreement.as_deref()),
    ]);
    let lists = [
        "ReplyCodeListVersion",
        "MessageDigestAlgorithmCodeListVersion",
        "FileFormatCodeListVersion",
    ];
    nodes.push(Node::parent(
        "CodeListVersions",
        lists.map(|name| Node::leaf(name, format!("{name}_Vitam"))).into(),
    ));
    nodes
}

fn closing(reply: &Reply, version: SedaVersion) -> Vec<Node> {
    let header = &reply.header;
    let mut nodes = vec![Node::leaf("ReplyCode", reply.code.as_str())];
    if version != SedaVersion::V2_0 {
        nodes.push(Node::parent("Operation", event_nodes(&reply.events)));
    }
    nodes.extend(leaves([
        ("MessageRequestIdentifier", or_unknown(header.message_identifier.as_deref())),
        ("GrantDate", Some(reply.date.as_str())),
    ]));
    for (name, agency) in [
        ("ArchivalAgency", &header.archival_agency),
        ("TransferringAgency", &header.transferring_agency),
    ] {
        nodes.push(Node::parent(name, leaves([("Identifier", or_unknown(agency.as_deref()))])));
    }
    nodes
}

fn logbook(events: &[Event]) -> Option<Node> {
    (!events.is_empty()).then(|| Node::parent("LogBook", event_nodes(events)))
}

/// Events without their extensions, which the official schemas would refuse.
pub(super) fn event_nodes(events: &[Event]) -> Vec<Node> {
    let node = |event| {
        Node::parent("Event", to_nodes(&event_fields(event), Some(Type::merged(types::EVENT))))
    };
    events.iter().map(node).collect()
}
