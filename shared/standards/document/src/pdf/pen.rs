//! Follows where glyphs are drawn, and turns the gaps between them into spaces and lines.

use std::rc::Rc;

use super::font::Font;
use crate::builder::Builder;

/// In heights of the font: the least gap between words, the least step back that starts another
/// word, and the least step aside that starts another line.
const WORD_GAP: f64 = 0.15;
const STEP_BACK: f64 = 1.0;
const LINE_GAP: f64 = 0.5;

#[derive(Clone, Copy)]
pub(super) struct Matrix(pub(super) [f64; 6]);

impl Matrix {
    pub(super) const IDENTITY: Self = Self::shift(0.0, 0.0);

    const fn shift(x: f64, y: f64) -> Self {
        Self([1.0, 0.0, 0.0, 1.0, x, y])
    }

    /// This transformation, and after it the other.
    fn then(self, other: Self) -> Self {
        let ([a, b, c, d, e, f], [g, h, i, j, k, l]) = (self.0, other.0);
        let turn = |x: f64, y: f64| (x * g + y * i, x * h + y * j);
        let ((a, b), (c, d), (e, f)) = (turn(a, b), turn(c, d), turn(e, f));
        Self([a, b, c, d, e + k, f + l])
    }
}

/// What `q` saves and `Q` restores.
#[derive(Clone)]
pub(super) struct Style {
    to_page: Matrix,
    pub(super) font: Option<Rc<Font>>,
    pub(super) size: f64,
    pub(super) leading: f64,
    pub(super) letter_space: f64,
    pub(super) word_space: f64,
    pub(super) stretch: f64,
}

impl Default for Style {
    fn default() -> Self {
        Self {
            to_page: Matrix::IDENTITY,
            font: None,
            size: 1.0,
            leading: 0.0,
            letter_space: 0.0,
            word_space: 0.0,
            stretch: 1.0,
        }
    }
}

impl Style {
    pub(super) fn transform(&mut self, matrix: Matrix) {
        self.to_page = matrix.then(self.to_page);
    }
}

pub(super) struct Pen<'b> {
    builder: &'b mut Builder,
    line: Matrix,
    position: Matrix,
    /// Where on the page the last glyph ended.
    end: Option<(f64, f64)>,
}

impl<'b> Pen<'b> {
    pub(super) fn new(builder: &'b mut Builder) -> Self {
        Self { builder, line: Matrix::IDENTITY, position: Matrix::IDENTITY, end: None }
    }

    pub(super) fn is_full(&self) -> bool {
        self.builder.is_full()
    }

    /// What comes next has nothing to do with what came before.
    pub(super) fn lift(&mut self) {
        self.end = None;
        self.builder.end_paragraph();
    }

    pub(super) fn move_to(&mut self, matrix: Matrix) {
        (self.line, self.position) = (matrix, matrix);
    }

    pub(super) fn next_line(&mut self, x: f64, y: f64) {
        self.move_to(Matrix::shift(x, y).then(self.line));
    }

    pub(super) fn advance(&mut self, distance: f64, style: &Style) {
        self.position = Matrix::shift(distance * style.stretch, 0.0).then(self.position);
    }

    pub(super) fn show(&mut self, mut codes: &[u8], style: &Style) {
        let Some(font) = &style.font else { return };
        // Spacing spreads the letters of a title, but some writers use it to part two words.
        let spacing_parts_words = codes.len() == 2;
        while let Some((glyph, rest)) = font.next_glyph(codes) {
            let word_space = if codes[0] == b' ' && rest.len() + 1 == codes.len() {
                style.word_space
            } else {
                0.0
            };
            let gap =
                if spacing_parts_words && !rest.is_empty() { style.letter_space } else { 0.0 };
            self.separate(&glyph.text, style);
            self.builder.push(&glyph.text);
            self.advance(glyph.width * style.size + style.letter_space + word_space - gap, style);
            let [.., x, y] = self.position.then(style.to_page).0;
            self.end = Some((x, y));
            self.advance(gap, style);
            codes = rest;
        }
    }

    fn separate(&mut self, next: &str, style: &Style) {
        let [a, b, c, d, x, y] = self.position.then(style.to_page).0;
        let Some((last_x, last_y)) = self.end.filter(|end| *end != (x, y)) else { return };
        let (right, up) = (x - last_x, y - last_y);
        let height = style.size * style.font.as_ref().map_or(1.0, |font| font.height);
        let unit = a.hypot(b) * c.hypot(d) * height;
        let (along, aside) = ((right * a + up * b) / unit, (up * a - right * b) / unit);
        if aside.abs() > LINE_GAP {
            if !(along < 0.0 && next.starts_with(char::is_lowercase) && self.builder.drop_hyphen())
            {
                self.builder.end_paragraph();
            }
        } else if !(-STEP_BACK..WORD_GAP).contains(&along) {
            self.builder.push(" ");
        }
    }
}
