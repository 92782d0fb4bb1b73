use chartrier_seda::{Header, Message, PackageWriter, SedaVersion, Unit, WriteError};
use serde_json::{Map, Value, json};

use super::{MOMENT, exclude, hint};
use crate::draft::model::{Model, Place};
use crate::draft::node::{Node, Role, Shape};
use crate::draft::units::PROFILE;
use crate::draft::{Draft, Kind, Placed, schema};
use crate::field::{self, Field, FieldType};
use crate::pattern::Matcher;
use crate::unit::MANAGEMENT;
use crate::{example, messages};

/// The most values that a sample gives one field.
const MAX_REPEATS: u64 = 20;

struct Sampler<'a> {
    model: Model,
    /// The names of the custom fields that hold dates.
    dates: Vec<&'a str>,
}

pub(in crate::draft) fn unit(draft: &Draft, custom: &[Field]) -> Result<String, Placed> {
    schema::write(&draft.root)?;
    let dates = field::flatten(custom).into_iter().filter(|field| field.kind == FieldType::Date);
    let model = Model::new(Kind::Unit, draft.version, custom);
    let sampler = Sampler { model, dates: dates.map(|field| field.name.as_str()).collect() };
    let mut content = sampler.object(&draft.root, Some(sampler.model.root()));
    let in_profile = content.shift_remove(PROFILE);
    let declared = in_profile.is_some() || !draft.root.closed;
    let identifier = Some(draft.notice.identifier.as_str()).filter(|name| !name.is_empty());
    let profile = declared.then(|| {
        identifier.or(in_profile.as_ref().and_then(Value::as_str)).unwrap_or(PROFILE).into()
    });
    // Ingest takes no unit without a title.
    if !draft.root.closed && !content.contains_key("Title_") {
        content.entry("Title").or_insert("Title".into());
    }
    let rules = content.shift_remove(MANAGEMENT).unwrap_or(json!({}));
    let management = serde_json::from_value(rules).map_err(messages::sample_impossible)?;
    let unit = Unit { id: "ID1".into(), profile, content, management, ..Unit::default() };
    let manifest = write(draft.version, &unit).map_err(|error| match error {
        WriteError::Unfit(finding) => finding,
        WriteError::Io(error) => messages::sample_impossible(error),
    });
    Ok(manifest.and_then(|bytes| String::from_utf8(bytes).map_err(messages::sample_impossible))?)
}

pub(super) fn write(version: SedaVersion, unit: &Unit) -> Result<Vec<u8>, WriteError> {
    let header = Header {
        date: Some(MOMENT.into()),
        message_identifier: Some("MessageIdentifier".into()),
        archival_agreement: Some("ArchivalAgreement".into()),
        originating_agency: Some("OriginatingAgency".into()),
        archival_agency: Some("ArchivalAgency".into()),
        transferring_agency: Some("TransferringAgency".into()),
        ..Header::default()
    };
    let mut writer = PackageWriter::new(Vec::new(), version, Message::Transfer, &header)?;
    writer.unit(unit, &[])?;
    writer.finish()
}

impl Sampler<'_> {
    /// The fields that the profile declares, and those that SEDA requires beside them.
    fn object(&self, node: &Node, place: Option<Place>) -> Map<String, Value> {
        let offers = place.into_iter().flat_map(|place| &self.model.offer(place).children);
        let required = offers
            .map(|child| &self.model.offer(*child).node)
            .filter(|child| child.cardinality.is_required());
        let (mut fields, mut choices) = (Map::new(), Vec::new());
        for child in node.children.iter().chain(required) {
            let place = place.and_then(|place| self.model.child(place, Role::Element, &child.name));
            let choice = place.and_then(|place| self.model.offer(place).choice);
            let is_computed = node.name == "Rules" && child.name == "EndDate";
            let unwanted = is_computed || choices.iter().any(|taken| exclude(*taken, choice));
            if fields.contains_key(&child.name) || (unwanted && !child.cardinality.is_required()) {
                continue;
            }
            choices.push(choice);
            fields.insert(child.name.clone(), self.field(child, place));
        }
        fields
    }

    fn field(&self, node: &Node, place: Option<Place>) -> Value {
        let offered = place.map_or(node, |place| &self.model.offer(place).node);
        let kind = offered.types.first().or(node.types.first()).map_or("", String::as_str);
        let value = match node.values.first().or(offered.values.first()) {
            Some(value) => value.clone(),
            None if node.name.ends_with('_') && node.children.is_empty() => {
                json!({"fr": node.name})
            }
            None if kind == "object" || !node.children.is_empty() => {
                self.object(node, place).into()
            }
            None if kind == "boolean" => true.into(),
            None if matches!(kind, "integer" | "number") => node
                .bounds
                .minimum
                .clone()
                .or(node.bounds.maximum.clone())
                .unwrap_or(1.into())
                .into(),
            None => self.text(node).into(),
        };
        // Only plain values are repeated: nested repeats would multiply.
        let least = node.bounds.min_items.as_ref().and_then(|least| least.as_u64()).unwrap_or(1);
        let count = least.clamp(1, if value.is_object() { 1 } else { MAX_REPEATS });
        if offered.shape == Shape::Single { value } else { vec![value; count as usize].into() }
    }

    fn text(&self, node: &Node) -> String {
        let is_date = self.dates.contains(&node.name.as_str());
        let usual =
            hint(if is_date { "StartDate" } else { &node.name }).unwrap_or(node.name.clone());
        let pattern = node.bounds.pattern.as_deref();
        let lengths = [&node.bounds.min_length, &node.bounds.max_length]
            .map(|length| length.as_ref()?.as_u64());
        let filler = lengths
            .iter()
            .flatten()
            .filter_map(|length| example::for_facet("length", &length.to_string()));
        let expression = pattern.and_then(|pattern| Matcher::of_schema(pattern).ok());
        let suits = |text: &String| {
            (lengths[0].unwrap_or(0)..=lengths[1].unwrap_or(u64::MAX))
                .contains(&(text.chars().count() as u64))
                && expression.as_ref().is_none_or(|expression| expression.is_match(text))
        };
        let candidates =
            [usual.clone()].into_iter().chain(filler).chain(example::USUAL.map(String::from));
        candidates.chain(pattern.and_then(example::matching)).find(suits).unwrap_or(usual)
    }
}
