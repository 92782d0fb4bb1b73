//! The patterns that describe the text of an element or attribute.

use crate::draft::node::Node;
use crate::rng::{NAMESPACE, parts};
use crate::text::plain;
use crate::xml::{self, Child, Element};

/// Whether a pattern is only about text.
pub(super) fn is_value(pattern: &Element) -> bool {
    match pattern.local() {
        "data" | "value" => true,
        "choice" => parts(pattern).next().is_some() && parts(pattern).all(is_value),
        _ => false,
    }
}

/// Whether a pattern has nothing that the tree would lose: no annotation, comment or context of its own.
fn is_plain(pattern: &Element) -> bool {
    let known = |attribute: &xml::Attribute| matches!(attribute.written.as_str(), "type" | "name");
    let plain_child = |child: &Child| match child {
        Child::Element(inner) => inner.tag.name.namespace == NAMESPACE && is_plain(inner),
        Child::Comment(_) => false,
        Child::Text(_) => true,
    };
    pattern.tag.attributes.iter().all(known) && pattern.children.iter().all(plain_child)
}

/// A node with the types, values and bounds of a pattern, if the tree can show them all.
pub(super) fn read(pattern: &Element) -> Option<Node> {
    let options: Vec<&Element> =
        if pattern.local() == "choice" { parts(pattern).collect() } else { vec![pattern] };
    let all = |local| options.iter().all(|option| option.local() == local);
    let kind =
        |option: &&Element| option.tag.attribute("type").unwrap_or("token").trim().to_owned();
    let mut node = Node { types: options.iter().map(kind).collect(), ..Node::default() };
    node.types.dedup();
    if all("value") && node.types.len() == 1 {
        node.values = options.iter().map(|option| option.text().into()).collect();
    } else if all("data") && options.len() == 1 {
        parts(options[0]).try_for_each(|parameter| read_parameter(parameter, &mut node))?;
    } else if !all("data") || options.iter().any(|option| parts(option).next().is_some()) {
        return None;
    }
    is_plain(pattern).then_some(node)
}

fn read_parameter(parameter: &Element, node: &mut Node) -> Option<()> {
    let name = parameter.tag.attribute("name").filter(|_| parameter.local() == "param")?;
    if name == "pattern" {
        return node.bounds.pattern.replace(parameter.text()).is_none().then_some(());
    }
    let (.., bound) = node.bounds.of_value().into_iter().find(|(_, facet, _)| *facet == name)?;
    let number: serde_json::Number = parameter.text().trim().parse().ok()?;
    (number.to_string() == parameter.text().trim() && bound.replace(number).is_none()).then_some(())
}

/// The alternatives for a node's text, one line each.
pub(super) fn write(node: &Node, types: &[&str]) -> Vec<String> {
    let escaped = |text: &str| xml::escape_text(text).replace('\n', "&#10;");
    if !node.values.is_empty() {
        let one = |value| {
            let text = plain(value);
            let suits = |kind: &&&str| crate::xsd::Datatype::only(kind, &text).is_ok();
            let kind = types.iter().find(suits).or(types.first()).unwrap_or(&"token");
            format!("<rng:value{}>{}</rng:value>", xml::attribute("type", kind), escaped(&text))
        };
        return node.values.iter().map(one).collect();
    }
    let mut bounds = node.bounds.clone();
    let numbers = bounds
        .of_value()
        .into_iter()
        .filter_map(|(_, facet, bound)| Some((facet, bound.take()?.to_string())));
    let parameters =
        node.bounds.pattern.clone().map(|pattern| ("pattern", pattern)).into_iter().chain(numbers);
    let parameters: String = parameters
        .map(|(name, value)| format!("<rng:param name=\"{name}\">{}</rng:param>", escaped(&value)))
        .collect();
    let end = if parameters.is_empty() { "/>".into() } else { format!(">{parameters}</rng:data>") };
    types.iter().map(|kind| format!("<rng:data{}{end}", xml::attribute("type", kind))).collect()
}
