use chartrier_finding::Finding;

use super::{Event, Events, Tag};
use crate::limits::MAX_PROFILE_DEPTH;
use crate::messages;

#[derive(Clone, Debug, Default)]
pub(crate) struct Element {
    pub(crate) tag: Tag,
    pub(crate) children: Vec<Child>,
}

#[derive(Clone, Debug)]
pub(crate) enum Child {
    Element(Element),
    Text(String),
    Comment(String),
}

impl Element {
    /// The root element. Comments that lie outside it become its first children.
    pub(crate) fn parse(source: &str) -> Result<Self, Finding> {
        let mut events = Events::new(source.as_bytes(), MAX_PROFILE_DEPTH);
        let (mut open, mut root, mut outside) = (Vec::<Element>::new(), None, Vec::new());
        while let Some(event) = events.next()? {
            let child = match event {
                Event::Start(tag) => {
                    open.push(Self { tag, children: Vec::new() });
                    continue;
                }
                Event::Text(text) => Child::Text(text),
                Event::Comment(text) => Child::Comment(text),
                Event::End => Child::Element(open.pop().unwrap_or_default()),
            };
            match (open.last_mut(), child) {
                (Some(parent), child) => parent.push(child),
                (None, Child::Element(element)) => root = Some(element),
                (None, comment) => outside.push(comment),
            }
        }
        let mut root = root.ok_or_else(messages::xml_cut_short)?;
        root.children.splice(..0, outside);
        Ok(root)
    }

    fn push(&mut self, child: Child) {
        match (self.children.last_mut(), child) {
            (Some(Child::Text(run)), Child::Text(more)) => run.push_str(&more),
            (_, child) => self.children.push(child),
        }
    }

    pub(crate) fn local(&self) -> &str {
        &self.tag.name.local
    }

    pub(crate) fn elements(&self) -> impl Iterator<Item = &Element> {
        self.children.iter().filter_map(|child| match child {
            Child::Element(element) => Some(element),
            _ => None,
        })
    }

    /// The element's own text.
    pub(crate) fn text(&self) -> String {
        let pieces = self.children.iter().filter_map(|child| match child {
            Child::Text(text) => Some(text.as_str()),
            _ => None,
        });
        pieces.collect()
    }
}
