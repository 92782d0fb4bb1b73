//! The four fields that hold documents of any shape.

use chartrier_ports::Scope;
use chartrier_query::{Content, Document};
use tantivy::TantivyDocument;
use tantivy::schema::{
    FAST, Field, IndexRecordOption, STRING, Schema, TextFieldIndexing, TextOptions,
};
use tantivy::tokenizer::{Token, TokenStream, Tokenizer, TokenizerManager};

pub(crate) const KEY_NAME: &str = "key";
pub(crate) const VERSION_NAME: &str = "version";
pub(crate) const KEY: Field = Field::from_field_id(0);
const VERSION: Field = Field::from_field_id(1);
pub(crate) const TERMS: Field = Field::from_field_id(2);
pub(crate) const WORDS: Field = Field::from_field_id(3);

/// Starts the terms that are this crate's own; no path does.
const MARK: char = '\u{1}';

pub(crate) fn schema() -> Schema {
    let split = |name, record| {
        let indexing = TextFieldIndexing::default().set_tokenizer(name).set_fieldnorms(false);
        TextOptions::default().set_indexing_options(indexing.set_index_option(record))
    };
    let mut schema = Schema::builder();
    schema.add_text_field(KEY_NAME, STRING | FAST);
    schema.add_u64_field(VERSION_NAME, FAST);
    schema.add_text_field("terms", split("terms", IndexRecordOption::Basic));
    schema.add_text_field("words", split("words", IndexRecordOption::WithFreqsAndPositions));
    schema.build()
}

pub(crate) fn register_tokenizers(tokenizers: &TokenizerManager) {
    tokenizers.register("terms", Splitter { separator: '\0', token: Token::default() });
    tokenizers.register("words", Splitter { separator: ' ', token: Token::default() });
}

/// Within a scope, keys sort as ids do.
pub(crate) fn key(scope: Scope, id: &str) -> String {
    format!("{}.{}/{id}", scope.tenant, scope.collection.name())
}

/// The term of all the documents in the scope of `key`.
pub(crate) fn scope_term(key: &str) -> String {
    format!("{MARK}{}", key.split_once('/').map_or(key, |(scope, _)| scope))
}

/// The term of the documents that have a part at this place. It starts that part's terms and words.
pub(crate) fn part_term(place: usize) -> String {
    format!("{MARK}{place}|")
}

pub(crate) fn fields(key: &str, document: &Document) -> TantivyDocument {
    let mut fields = TantivyDocument::with_capacity(document.content.size() + 256);
    fields.add_text(KEY, key);
    fields.add_u64(VERSION, document.version);
    fields.add_text(TERMS, scope_term(key) + "\0");
    fields.add_text(TERMS, document.content.packed_terms());
    fields.add_text(WORDS, document.content.words());
    for (place, part) in document.parts.iter().enumerate() {
        add_part(&mut fields, &part_term(place), part);
    }
    fields
}

fn add_part(fields: &mut TantivyDocument, prefix: &str, part: &Content) {
    let terms = [""].into_iter().chain(part.terms());
    fields.add_text(TERMS, terms.flat_map(|term| [prefix, term, "\0"]).collect::<String>());
    let words = part.words().split_inclusive(' ');
    fields.add_text(WORDS, words.flat_map(|word| [prefix, word]).collect::<String>());
}

/// Reads tokens that are each followed by a separator.
#[derive(Clone)]
struct Splitter {
    separator: char,
    token: Token,
}

struct Tokens<'a> {
    texts: std::str::SplitTerminator<'a, char>,
    token: &'a mut Token,
}

impl Tokenizer for Splitter {
    type TokenStream<'a> = Tokens<'a>;

    fn token_stream<'a>(&'a mut self, text: &'a str) -> Tokens<'a> {
        self.token.reset();
        Tokens { texts: text.split_terminator(self.separator), token: &mut self.token }
    }
}

impl TokenStream for Tokens<'_> {
    fn advance(&mut self) -> bool {
        let Some(text) = self.texts.next() else { return false };
        text.clone_into(&mut self.token.text);
        self.token.position = self.token.position.wrapping_add(1);
        true
    }

    fn token(&self) -> &Token {
        self.token
    }

    fn token_mut(&mut self) -> &mut Token {
        self.token
    }
}
