use std::io::{self, BufWriter, Write};

use crate::SedaVersion;
use crate::xml::{LINE_MARK, Node, XLINK, is_allowed};

/// XML text. The caller has checked the names; any text is safe.
pub(crate) struct Output<W: Write> {
    writer: BufWriter<W>,
    open: Vec<&'static str>,
    is_indented: bool,
    /// Whether a node's line is written before it.
    pub(crate) marks_lines: bool,
}

impl<W: Write> Output<W> {
    pub(crate) fn new(
        writer: W,
        root: &'static str,
        version: SedaVersion,
        is_indented: bool,
    ) -> io::Result<Self> {
        Self::in_namespace(writer, root, version.namespace(), is_indented)
    }

    pub(crate) fn in_namespace(
        writer: W,
        root: &'static str,
        namespace: &str,
        is_indented: bool,
    ) -> io::Result<Self> {
        let mut writer = BufWriter::with_capacity(64 << 10, writer);
        write!(
            writer,
            "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<{root} xmlns=\"{namespace}\" xmlns:xlink=\"{XLINK}\">"
        )?;
        Ok(Self { writer, open: vec![root], is_indented, marks_lines: false })
    }

    pub(super) fn is_in(&self, name: &str) -> bool {
        self.open.contains(&name)
    }

    /// Opens an element, unless it is open.
    pub(super) fn enter(&mut self, name: &'static str) -> io::Result<()> {
        if !self.is_in(name) {
            self.new_line(self.open.len())?;
            write!(self.writer, "<{name}>")?;
            self.open.push(name);
        }
        Ok(())
    }

    /// Closes an element and all that is open inside it.
    pub(super) fn leave(&mut self, name: &str) -> io::Result<()> {
        while self.is_in(name)
            && let Some(last) = self.open.pop()
        {
            self.new_line(self.open.len())?;
            write!(self.writer, "</{last}>")?;
        }
        Ok(())
    }

    pub(crate) fn nodes<'a>(
        &mut self,
        nodes: impl IntoIterator<Item = &'a Node>,
    ) -> io::Result<()> {
        nodes.into_iter().try_for_each(|node| self.node(node, self.open.len()))
    }

    fn node(&mut self, node: &Node, depth: usize) -> io::Result<()> {
        self.new_line(depth)?;
        if self.marks_lines && node.line > 0 {
            write!(self.writer, "<?{LINE_MARK} {}?>", node.line)?;
        }
        self.put(&["<", &node.name])?;
        for (name, value) in &node.attributes {
            self.put(&[" ", name, "=\""])?;
            self.escape(value, true)?;
            self.put(&["\""])?;
        }
        self.put(&[">"])?;
        self.escape(&node.text, false)?;
        for child in &node.children {
            self.node(child, depth + 1)?;
        }
        if !node.children.is_empty() {
            self.new_line(depth)?;
        }
        self.put(&["</", &node.name, ">"])
    }

    fn escape(&mut self, text: &str, is_attribute: bool) -> io::Result<()> {
        let mut written = 0;
        for (index, character) in text.char_indices() {
            let replacement = match character {
                '&' => "&amp;",
                '<' => "&lt;",
                '>' => "&gt;",
                '\r' => "&#13;",
                '"' if is_attribute => "&quot;",
                '\n' if is_attribute => "&#10;",
                '\t' if is_attribute => "&#9;",
                _ if is_allowed(character) => continue,
                _ => "\u{fffd}",
            };
            self.put(&[&text[written..index], replacement])?;
            written = index + character.len_utf8();
        }
        self.put(&[&text[written..]])
    }

    fn new_line(&mut self, depth: usize) -> io::Result<()> {
        if self.is_indented {
            self.put(&["\n"])?;
            (0..depth).try_for_each(|_| self.put(&["  "]))?;
        }
        Ok(())
    }

    fn put(&mut self, parts: &[&str]) -> io::Result<()> {
        parts.iter().try_for_each(|part| self.writer.write_all(part.as_bytes()))
    }

    pub(crate) fn finish(mut self) -> io::Result<W> {
        if let Some(root) = self.open.first() {
            self.leave(root)?;
        }
        self.put(&["\n"])?;
        self.writer.flush()?;
        self.writer.into_inner().map_err(io::IntoInnerError::into_error)
    }
}

/// The error of a caller that gives a group after a unit.
pub(super) fn late_group() -> io::Error {
    io::Error::new(io::ErrorKind::InvalidInput, "groups must be written before units")
}
