//! The text of a PDF, in the order in which its pages draw it.
//!
//! `hayro-syntax` reads the file. This follows the operators that place glyphs, as a PDF has no
//! spaces or lines of its own.

mod encoding;
mod font;
mod pen;

use std::collections::HashMap;
use std::rc::Rc;

use hayro_syntax::content::UntypedIter;
use hayro_syntax::object::{Array, Dict, Name, Object, Stream};
use hayro_syntax::page::Resources;
use hayro_syntax::{LoadPdfError, Pdf};

use crate::Unreadable;
use crate::builder::Builder;
use font::Font;
use pen::{Matrix, Pen, Style};

/// How deep forms may draw one another.
const MOST_DEPTH: usize = 12;

pub(crate) fn read(bytes: &[u8], builder: &mut Builder) -> Result<(), Unreadable> {
    let pdf = Pdf::new(bytes.to_vec()).map_err(|error| match error {
        LoadPdfError::Decryption(_) => Unreadable::Encrypted,
        LoadPdfError::Invalid => Unreadable::Damaged,
    })?;
    if pdf.pages().is_empty() {
        return Err(Unreadable::Damaged);
    }
    let mut reader = Reader { pen: Pen::new(builder), fonts: HashMap::new(), depth: 0 };
    for page in pdf.pages().iter() {
        if reader.pen.is_full() {
            break;
        }
        reader.run(page.operations(), page.resources(), Style::default());
        // The values of a filled form are drawn by its annotations.
        let annotations = page.raw().get::<Array>("Annots");
        for annotation in annotations.iter().flat_map(|all| all.filter_iter::<Dict>()) {
            reader.pen.lift();
            let look = annotation.get::<Dict>("AP").and_then(|looks| looks.get::<Stream>("N"));
            look.inspect(|form| reader.draw(form, page.resources(), Style::default()));
        }
        reader.pen.lift();
    }
    Ok(())
}

struct Reader<'b> {
    pen: Pen<'b>,
    /// By the bytes of their dictionaries.
    fonts: HashMap<Vec<u8>, Rc<Font>>,
    depth: usize,
}

impl Reader<'_> {
    fn run(&mut self, mut operations: UntypedIter, resources: &Resources, mut style: Style) {
        let (mut saved, mut numbers) = (Vec::new(), Vec::new());
        while let Some(operation) = operations.next() {
            numbers.clear();
            let mut other = None;
            for operand in operation.operands() {
                match operand {
                    Object::Number(number) => numbers.push(number.as_f64()),
                    _ => other = Some(operand),
                }
            }
            match (&**operation.operator, &numbers[..], other) {
                (b"q", ..) => saved.push(style.clone()),
                (b"Q", ..) => style = saved.pop().unwrap_or(style),
                (b"cm", &[a, b, c, d, e, f], _) => style.transform(Matrix([a, b, c, d, e, f])),
                (b"BT", ..) => self.pen.move_to(Matrix::IDENTITY),
                (b"Tm", &[a, b, c, d, e, f], _) => self.pen.move_to(Matrix([a, b, c, d, e, f])),
                (b"Td", &[x, y], _) => self.pen.next_line(x, y),
                (b"TD", &[x, y], _) => {
                    style.leading = -y;
                    self.pen.next_line(x, y);
                }
                (b"T*", ..) => self.pen.next_line(0.0, -style.leading),
                (b"TL", &[leading], _) => style.leading = leading,
                (b"Tc", &[space], _) => style.letter_space = space,
                (b"Tw", &[space], _) => style.word_space = space,
                (b"Tz", &[percent], _) => style.stretch = percent / 100.0,
                (b"Tf", &[size], Some(Object::Name(name))) => {
                    (style.font, style.size) = (Some(self.font(resources, name)), size);
                }
                (b"Tj", _, Some(Object::String(text))) => self.pen.show(text.as_bytes(), &style),
                (b"'" | b"\"", spaces, Some(Object::String(text))) => {
                    if let &[word, letter] = spaces {
                        (style.word_space, style.letter_space) = (word, letter);
                    }
                    self.pen.next_line(0.0, -style.leading);
                    self.pen.show(text.as_bytes(), &style);
                }
                (b"TJ", _, Some(Object::Array(items))) => self.show_each(items, &style),
                (b"Do", _, Some(Object::Name(name))) => {
                    let object = resources.get_x_object(name);
                    object.inspect(|form| self.draw(form, resources, style.clone()));
                }
                _ => {}
            }
        }
    }

    fn show_each(&mut self, items: &Array, style: &Style) {
        for item in items.iter::<Object>() {
            match item {
                Object::String(text) => self.pen.show(text.as_bytes(), style),
                Object::Number(back) => {
                    self.pen.advance(-back.as_f64() / 1000.0 * style.size, style)
                }
                _ => {}
            }
        }
    }

    fn font(&mut self, resources: &Resources, name: &Name) -> Rc<Font> {
        let font = resources.get_font(name).unwrap_or_else(Dict::empty);
        self.fonts.entry(font.data().to_vec()).or_insert_with(|| Rc::new(Font::of(&font))).clone()
    }

    /// Images are never decoded.
    fn draw(&mut self, form: &Stream, outer: &Resources, mut style: Style) {
        let about = form.dict();
        let is_image = about.get::<Name>("Subtype").is_some_and(|kind| &*kind == b"Image");
        if is_image || self.depth == MOST_DEPTH || self.pen.is_full() {
            return;
        }
        let Ok(content) = form.decoded_data() else { return };
        style.transform(about.get("Matrix").map_or(Matrix::IDENTITY, Matrix));
        let own = about.get::<Dict>("Resources").map(Resources::new);
        self.depth += 1;
        match &own {
            Some(own) => self.run(UntypedIter::new(&content), own, style),
            None => self.run(UntypedIter::new(&content), outer, style),
        }
        self.depth -= 1;
    }
}
