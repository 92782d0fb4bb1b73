/// Names and values. `xmlns` is there only when the namespace is not the parent's.
pub(crate) type Attributes = Vec<(String, String)>;

/// An element with all that it holds. Only one unit, object or header is ever a tree.
#[derive(Clone, Debug, Default)]
pub(crate) struct Node {
    pub name: String,
    pub attributes: Attributes,
    pub text: String,
    pub children: Vec<Node>,
    /// Its line in the SEDA 1 message that it comes from, or 0.
    pub line: u64,
}

impl Node {
    pub(crate) fn leaf(name: &str, text: impl Into<String>) -> Self {
        Self { name: name.to_owned(), text: text.into(), ..Self::default() }
    }

    pub(crate) fn parent(name: &str, children: Vec<Self>) -> Self {
        Self { name: name.to_owned(), children, ..Self::default() }
    }

    pub(crate) fn with_attribute(mut self, name: &str, value: &str) -> Self {
        self.attributes.push((name.to_owned(), value.to_owned()));
        self
    }

    pub(crate) fn attribute(&self, name: &str) -> Option<&str> {
        self.attributes.iter().find(|(known, _)| known == name).map(|(_, value)| value.as_str())
    }

    pub(crate) fn take_attribute(&mut self, name: &str) -> Option<String> {
        let index = self.attributes.iter().position(|(known, _)| known == name)?;
        Some(self.attributes.remove(index).1)
    }

    /// Its name if it is in its parent's namespace, and so may be an element of SEDA; else nothing.
    pub(crate) fn own_name(&self) -> &str {
        if self.attribute("xmlns").is_some() { "" } else { &self.name }
    }

    pub(crate) fn child(&self, name: &str) -> Option<&Self> {
        self.children.iter().find(|child| child.own_name() == name)
    }

    pub(crate) fn take_child(&mut self, name: &str) -> Option<Self> {
        let index = self.children.iter().position(|child| child.own_name() == name)?;
        Some(self.children.remove(index))
    }
}
