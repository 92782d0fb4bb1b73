//! Seeded documents that follow a grammar, or nearly.

use quick_xml::escape::escape;

use crate::rng::parts;
use crate::text::decode_xml;
use crate::xml::Element;

const ODD_TEXTS: [&str; 24] = [
    "",
    " ",
    "word",
    " File ",
    "Item",
    "Index",
    "Register",
    "2024-02-30",
    "2024-02-29",
    "2024",
    "2024-01-02T25:00:00",
    "13",
    "0",
    "1",
    "100",
    "1.5",
    "true",
    "QUJD\nREVG",
    "abc",
    "a b",
    "50%",
    "a#b#c",
    "id1",
    "1999 2001",
];

#[derive(Clone, Default)]
struct Node {
    name: String,
    namespace: String,
    attributes: Vec<(String, String)>,
    text: String,
    children: Vec<Node>,
}

struct Generator<'a> {
    root: &'a Element,
    random: fastrand::Rng,
    ids: usize,
}

/// A third of the documents follow the grammar; the others have one or two mutations.
pub(super) fn generate(grammar: &str, count: u64) -> Vec<String> {
    let root = Element::parse(&decode_xml(grammar.as_bytes()).unwrap()).unwrap();
    let document = |seed| {
        let mut generator =
            Generator { root: &root, random: fastrand::Rng::with_seed(seed), ids: 0 };
        let mut holder = Node::default();
        generator.fill(&root, "", &mut holder, 0);
        for _ in 0..seed % 3 {
            mutate(&mut holder.children[0], &mut generator.random);
        }
        write(&holder.children[0])
    };
    (0..count).map(document).collect()
}

fn definitions<'a>(holder: &'a Element, name: &str) -> Vec<&'a Element> {
    let found = |part: &'a Element| match part.local() {
        "define" if part.tag.attribute("name") == Some(name) => vec![part],
        _ => definitions(part, name),
    };
    parts(holder).flat_map(found).collect()
}

impl<'a> Generator<'a> {
    fn fill(&mut self, pattern: &'a Element, namespace: &'a str, node: &mut Node, depth: usize) {
        let namespace = pattern.tag.attribute("ns").unwrap_or(namespace);
        let mut inner: Vec<&Element> = parts(pattern).collect();
        let most = usize::from(depth < 30);
        let mut times = 1;
        match pattern.local() {
            "element" | "attribute" => return self.declare(pattern, namespace, node, depth),
            "data" => return node.text += &self.value(pattern.tag.attribute("type").unwrap()),
            "value" => return node.text += &pattern.text(),
            "text" => return node.text += "free text",
            "grammar" => inner.retain(|part| part.local() == "start"),
            "ref" | "parentRef" => {
                inner = definitions(self.root, pattern.tag.attribute("name").unwrap())
            }
            "choice" => inner = vec![self.random.choice(inner).unwrap()],
            "interleave" => self.random.shuffle(&mut inner),
            "optional" => times = self.random.usize(0..=most),
            "zeroOrMore" => times = self.random.usize(0..=most) * self.random.usize(1..=2),
            "oneOrMore" => times = self.random.usize(1..=1 + most),
            _ => {}
        }
        for part in inner.repeat(times) {
            self.fill(part, namespace, node, depth + 1);
        }
    }

    fn declare(&mut self, pattern: &'a Element, namespace: &'a str, node: &mut Node, depth: usize) {
        let mut inner: Vec<&Element> = parts(pattern).collect();
        let name = pattern.tag.attribute("name").map(String::from).unwrap_or_else(|| {
            match inner.remove(0) {
                names if names.local() == "choice" => parts(names).last().unwrap().text(),
                _ => "other:free".into(),
            }
        });
        let mut made = Node { name, namespace: namespace.into(), ..Node::default() };
        inner.into_iter().for_each(|part| self.fill(part, namespace, &mut made, depth + 1));
        if pattern.local() == "element" {
            node.children.push(made);
        } else if node.attributes.iter().all(|(name, _)| *name != made.name) {
            node.attributes.push((made.name, made.text));
        }
    }

    fn value(&mut self, datatype: &str) -> String {
        self.ids += usize::from(datatype == "ID");
        match datatype {
            "ID" => return format!("id{}", self.ids),
            "IDREF" => "id1",
            "date" => "2021-03-04",
            "dateTime" => "2021-03-04T05:06:07Z",
            "gYear" => " 2021 ",
            "boolean" => "false",
            "integer" | "positiveInteger" | "decimal" => "42",
            "base64Binary" | "hexBinary" => "ABCD",
            "language" => "fr",
            _ => "AB-12",
        }
        .into()
    }
}

fn mutate(node: &mut Node, random: &mut fastrand::Rng) {
    let odd = random.choice(ODD_TEXTS).unwrap().to_owned();
    let (children, attributes) = (node.children.len(), node.attributes.len());
    if children > 0 && random.u8(..6) > 0 {
        // Descends by weight, so that deep elements get their share.
        let weighted = (0..children)
            .flat_map(|index| vec![index; 1 + write(&node.children[index]).len() / 400]);
        let index = random.choice(weighted.collect::<Vec<_>>()).unwrap();
        return mutate(&mut node.children[index], random);
    }
    let index = random.usize(..children.max(1));
    match random.u8(..9) {
        0 | 1 if children > 0 => drop(node.children.remove(index)),
        2 | 3 if children > 0 => node.children.insert(index, node.children[index].clone()),
        4 | 5 if children > 0 => node.children.swap(index, random.usize(..children)),
        0 | 6 if attributes > 0 => drop(node.attributes.remove(random.usize(..attributes))),
        1 | 7 if attributes > 0 => node.attributes[random.usize(..attributes)].1 = odd,
        2 => node.attributes.push((format!("extra{attributes}"), odd)),
        8 => node.name = "Renamed".into(),
        _ => node.text = odd,
    }
}

fn write(node: &Node) -> String {
    let attributes =
        node.attributes.iter().map(|(name, value)| format!(" {name}=\"{}\"", escape(value)));
    let prefixes = r#"xmlns:other="urn:other" xmlns:xlink="http://www.w3.org/1999/xlink""#;
    let children: String =
        node.children.iter().map(|child| format!("\n{}", write(child))).collect();
    let (name, namespace, text) = (&node.name, &node.namespace, escape(&node.text));
    format!(
        "<{name} xmlns=\"{namespace}\" {prefixes}{}>{text}{children}</{name}>",
        attributes.collect::<String>()
    )
}
