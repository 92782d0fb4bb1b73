//! Gathers text into paragraphs and tables, within a budget of bytes.

use std::mem::take;

use crate::Block;

/// Empty cells keep a table's columns in line only up to this many.
const ALIGNED_COLUMNS: usize = 100;

#[derive(Default)]
pub(crate) struct Builder {
    blocks: Vec<Block>,
    /// The paragraph or the cell being read.
    line: String,
    is_heading: bool,
    /// How many tables are open. An inner one is read as the text of its cell.
    tables: usize,
    rows: Vec<Vec<String>>,
    row: Vec<String>,
    left: usize,
    is_full: bool,
}

impl Builder {
    pub(crate) fn new(most: usize) -> Self {
        Self { left: most, ..Self::default() }
    }

    /// Whether text was dropped. Readers stop then.
    pub(crate) fn is_full(&self) -> bool {
        self.is_full
    }

    /// Any run of white space or control characters becomes one space.
    pub(crate) fn push(&mut self, text: &str) {
        for character in text.chars() {
            let is_space = character.is_whitespace() || character.is_control();
            if is_space && (self.line.is_empty() || self.line.ends_with(' ')) {
                continue;
            }
            let Some(left) = self.left.checked_sub(character.len_utf8()) else {
                (self.left, self.is_full) = (0, true);
                return;
            };
            self.left = left;
            self.line.push(if is_space { ' ' } else { character });
        }
    }

    pub(crate) fn push_lines(&mut self, text: &str) {
        for line in text.lines() {
            self.push(line);
            self.end_paragraph();
        }
    }

    pub(crate) fn push_heading(&mut self, text: &str) {
        self.end_paragraph();
        self.mark_heading();
        self.push(text);
        self.end_paragraph();
    }

    pub(crate) fn mark_heading(&mut self) {
        self.is_heading = true;
    }

    /// Removes a hyphen that ends the line after a letter, and tells whether there was one.
    pub(crate) fn drop_hyphen(&mut self) -> bool {
        let rest = self.line.trim_end().strip_suffix(['-', '\u{ad}']);
        let length = rest.filter(|rest| rest.ends_with(char::is_alphabetic)).map(str::len);
        length.map(|length| self.line.truncate(length)).is_some()
    }

    fn take_line(&mut self) -> String {
        self.line.truncate(self.line.trim_end().len());
        take(&mut self.line)
    }

    pub(crate) fn end_paragraph(&mut self) {
        let block = if take(&mut self.is_heading) { Block::Heading } else { Block::Paragraph };
        if self.tables > 0 {
            self.push(" ");
        } else if !self.line.is_empty() {
            let line = self.take_line();
            self.blocks.push(block(line));
        }
    }

    pub(crate) fn start_table(&mut self) {
        self.end_paragraph();
        self.tables += 1;
    }

    pub(crate) fn end_cell(&mut self) {
        if self.tables != 1 {
            self.push(" ");
        } else if !self.line.is_empty() || self.row.len() < ALIGNED_COLUMNS {
            let cell = self.take_line();
            self.row.push(cell);
        }
    }

    pub(crate) fn skip_cells(&mut self, count: usize) {
        (0..count.min(ALIGNED_COLUMNS)).for_each(|_| self.end_cell());
    }

    /// Ends the cell, and adds this many copies of it.
    pub(crate) fn repeat_cell(&mut self, copies: usize) {
        let text = self.line.clone();
        self.end_cell();
        for _ in 0..copies.min(ALIGNED_COLUMNS) {
            self.push(&text);
            self.end_cell();
        }
    }

    pub(crate) fn end_row(&mut self) {
        if self.tables != 1 {
            return;
        }
        self.end_cell();
        while self.row.pop_if(|cell| cell.is_empty()).is_some() {}
        if !self.row.is_empty() {
            self.left = self.left.saturating_sub(self.row.len());
            self.rows.push(take(&mut self.row));
        }
    }

    pub(crate) fn end_table(&mut self) {
        self.end_row();
        self.tables = self.tables.saturating_sub(1);
        if self.tables == 0 && !self.rows.is_empty() {
            self.blocks.push(Block::Table(take(&mut self.rows)));
        }
    }

    /// Closes what is open, and gives the blocks so far. The budget is not renewed.
    pub(crate) fn take(&mut self) -> Vec<Block> {
        while self.tables > 0 {
            self.end_table();
        }
        self.end_paragraph();
        take(&mut self.blocks)
    }
}
