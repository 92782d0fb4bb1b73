//! `ReplyOutcome`: where a reply in SEDA 2.0, which has no place for them, gives the assigned ids.

use std::io::{self, Write};

use super::output::Output;
use super::reply::{ReplyGroup, ReplyUnit, event_nodes};
use super::trees::leaves;
use crate::Event;
use crate::xml::Node;

/// The schema of a reply in SEDA 2.0. It includes the official `seda-2.0-main.xsd` from its own folder.
pub const REPLY_OUTCOME_XSD: &str = include_str!("../../schemas/reply-outcome.xsd");

/// An event of the operation, as SEDA 2.0 can carry it.
pub(super) fn comment(event: &Event) -> Node {
    let parts = [&event.outcome_detail, &event.message, &event.detail_data];
    let parts = [&event.date_time].into_iter().chain(parts.into_iter().flatten());
    Node::leaf("Comment", parts.map(String::as_str).collect::<Vec<_>>().join(" "))
}

pub(super) fn open(output: &mut Output<impl Write>) -> io::Result<()> {
    output.nodes([&Node::leaf("DescriptiveMetadata", "")])?;
    output.enter("ManagementMetadata")?;
    output.enter("ReplyOutcome")
}

pub(super) fn group(output: &mut Output<impl Write>, group: &ReplyGroup) -> io::Result<()> {
    for (rank, object) in group.objects.iter().enumerate() {
        let mut children = leaves([
            (
                if rank == 0 { "DataObjectGroupId" } else { "DataObjectGroupReferenceId" },
                Some(group.id.as_str()),
            ),
            ("DataObjectVersion", object.version.as_deref()),
            ("DataObjectGroupSystemId", group.system_id.as_deref()),
        ]);
        if rank == 0 {
            children.extend(event_nodes(&group.events));
        }
        output.enter("DataObjectList")?;
        output
            .nodes([&Node::parent(object.kind.element_name(), children)
                .with_attribute("id", &object.id)])?;
    }
    Ok(())
}

pub(super) fn open_units(output: &mut Output<impl Write>) -> io::Result<()> {
    output.leave("DataObjectList")?;
    output.enter("ArchiveUnitList")
}

pub(super) fn unit(output: &mut Output<impl Write>, unit: &ReplyUnit) -> io::Result<()> {
    let mut children = leaves([("SystemId", unit.system_id.as_deref())]);
    children.extend(event_nodes(&unit.events));
    open_units(output)?;
    output.nodes([&Node::parent("ArchiveUnit", children).with_attribute("id", &unit.id)])
}
