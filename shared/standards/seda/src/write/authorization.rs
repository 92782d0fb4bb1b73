//! The messages of SEDA 2.2 that authorise an elimination and tell of it.

use std::io;

use super::output::Output;
use super::trees::leaves;
use crate::SedaVersion;
use crate::xml::Node;

const XSI: &str = "http://www.w3.org/2001/XMLSchema-instance";
const PRODUCER_REPLY: &str = "AuthorizationOriginatingAgencyRequestReply";

/// The parties, and the request from which every message follows.
pub struct Authorization<'a> {
    /// Each message's identifier is this, with a suffix.
    pub id: &'a str,
    pub archival_agency: &'a str,
    pub originating_agency: &'a str,
    pub control_authority: &'a str,
    pub reason: &'a str,
}

pub struct AuthorizationReply {
    pub date: String,
    pub is_granted: bool,
    pub comments: Vec<String>,
}

/// Dates are such as `2024-12-31T17:30:00.000`.
pub enum AuthorizationMessage<'a> {
    ProducerRequest { date: String, units: &'a [String] },
    ProducerReply(AuthorizationReply),
    ControlRequest { agreement: AuthorizationReply, units: &'a [String] },
    ControlReply(AuthorizationReply),
    Destruction { date: String, units: &'a [String] },
}

fn party(element: &str, identifier: &str) -> Node {
    Node::parent(element, vec![Node::leaf("Identifier", identifier)])
}

fn unit_identifiers(units: &[String]) -> impl Iterator<Item = Node> {
    units.iter().map(|id| Node::leaf("UnitIdentifier", id))
}

impl Authorization<'_> {
    pub fn write(&self, message: &AuthorizationMessage) -> io::Result<Vec<u8>> {
        let (root, nodes) = match message {
            AuthorizationMessage::ProducerRequest { date, units } => (
                "AuthorizationOriginatingAgencyRequest",
                self.request("producer", date, units, None),
            ),
            AuthorizationMessage::ProducerReply(reply) => {
                (PRODUCER_REPLY, self.reply("producer", reply))
            }
            AuthorizationMessage::ControlRequest { agreement, units } => {
                let carried =
                    Node::parent("AuthorizationRequestReply", self.reply("producer", agreement))
                        .with_attribute("xmlns:xsi", XSI)
                        .with_attribute("xsi:type", &format!("{PRODUCER_REPLY}Type"));
                (
                    "AuthorizationControlAuthorityRequest",
                    self.request("control", &agreement.date, units, Some(carried)),
                )
            }
            AuthorizationMessage::ControlReply(reply) => {
                ("AuthorizationControlAuthorityRequestReply", self.reply("control", reply))
            }
            AuthorizationMessage::Destruction { date, units } => {
                let mut nodes = self.opening("destruction", date);
                nodes.push(Node::leaf(
                    "AuthorizationRequestReplyIdentifier",
                    format!("{}-control-reply", self.id),
                ));
                nodes.extend(unit_identifiers(units).chain(self.parties("producer")));
                ("ArchiveDestructionNotification", nodes)
            }
        };
        let mut output = Output::new(Vec::new(), root, SedaVersion::V2_2, true)?;
        output.nodes(&nodes)?;
        output.finish()
    }

    fn opening(&self, suffix: &str, date: &str) -> Vec<Node> {
        vec![
            Node::leaf("Date", format!("{date}Z")),
            Node::leaf("MessageIdentifier", format!("{}-{suffix}", self.id)),
            Node::parent("CodeListVersions", Vec::new()),
        ]
    }

    fn parties(&self, addressee: &str) -> [Node; 2] {
        let other = match addressee {
            "producer" => party("OriginatingAgency", self.originating_agency),
            _ => party("ControlAuthority", self.control_authority),
        };
        [party("ArchivalAgency", self.archival_agency), other]
    }

    fn request(
        &self,
        addressee: &str,
        date: &str,
        units: &[String],
        carried: Option<Node>,
    ) -> Vec<Node> {
        let mut content = leaves([
            ("AuthorizationReason", Some("Destruction")),
            ("Comment", Some(self.reason)),
            ("RequestDate", date.get(..10)),
        ]);
        content.extend(
            unit_identifiers(units)
                .chain([party("Requester", self.archival_agency)])
                .chain(carried),
        );
        let mut nodes = self.opening(&format!("{addressee}-request"), date);
        nodes.push(Node::parent("AuthorizationRequestContent", content));
        nodes.extend(self.parties(addressee));
        nodes
    }

    fn reply(&self, addressee: &str, reply: &AuthorizationReply) -> Vec<Node> {
        let mut nodes =
            leaves(reply.comments.iter().map(|comment| ("Comment", Some(comment.as_str()))));
        nodes.extend(self.opening(&format!("{addressee}-reply"), &reply.date));
        nodes.push(Node::leaf("ReplyCode", if reply.is_granted { "OK" } else { "KO" }));
        nodes.push(Node::leaf(
            "MessageRequestIdentifier",
            format!("{}-{addressee}-request", self.id),
        ));
        nodes.extend(self.parties(addressee));
        nodes
    }
}
