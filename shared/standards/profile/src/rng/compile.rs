//! From a grammar's XML to its patterns.

use std::collections::HashMap;

use chartrier_finding::Finding;

use super::names::NameClass;
use super::pattern::{EMPTY, Id, NOT_ALLOWED, Pattern, TEXT};
use super::{Data, Declaration, Grammar, parts};
use crate::limits::{MAX_DEFINITIONS, MAX_EXPANDED_SIZE, MAX_PROFILE_DEPTH};
use crate::xml::{self, Element};
use crate::xsd::{DATATYPE_LIBRARY, Datatype};
use crate::{example, messages};

/// The name under which a grammar's `start` is filed among its definitions.
const START: &str = "<start>";

/// What an element of the grammar inherits from its ancestors.
#[derive(Clone, Copy, Default)]
struct Context<'a> {
    namespace: &'a str,
    library: &'a str,
    grammar: Option<usize>,
}

impl<'a> Context<'a> {
    fn inside(self, element: &'a Element) -> Self {
        let namespace = element.tag.attribute("ns").unwrap_or(self.namespace);
        Self {
            namespace,
            library: element.tag.attribute("datatypeLibrary").unwrap_or(self.library),
            ..self
        }
    }
}

/// One `grammar` element.
struct Definitions<'a> {
    parent: Option<usize>,
    by_name: HashMap<&'a str, Vec<(&'a Element, Context<'a>)>>,
}

#[derive(Default)]
struct Compiler<'a> {
    grammar: Grammar,
    grammars: Vec<Definitions<'a>>,
    /// The declaration, datatype or nested grammar made for an element, which references may reach many times.
    made: HashMap<*const Element, usize>,
    /// Elements whose content is compiled later, which is what lets a grammar be recursive.
    pending: Vec<(usize, Vec<&'a Element>, Context<'a>)>,
    expanding: Vec<(usize, &'a str)>,
    depth: usize,
    size: u64,
}

pub(super) fn compile(root: &Element) -> Result<Grammar, Finding> {
    let mut compiler = Compiler::default();
    compiler.grammar.start = compiler.pattern(root, Context::default())?;
    while let Some((index, content, context)) = compiler.pending.pop() {
        compiler.grammar.declarations[index].content = compiler.group(content, context)?;
    }
    Ok(compiler.grammar)
}

impl<'a> Compiler<'a> {
    fn pattern(&mut self, element: &'a Element, context: Context<'a>) -> Result<Id, Finding> {
        (self.depth, self.size) = (self.depth + 1, self.size + 1);
        let compiled = if self.depth > MAX_PROFILE_DEPTH {
            Err(messages::profile_too_deep(MAX_PROFILE_DEPTH))
        } else if self.size > MAX_EXPANDED_SIZE {
            Err(messages::profile_expands_too_far(MAX_EXPANDED_SIZE))
        } else {
            self.construct(element, context.inside(element))
        };
        self.depth -= 1;
        compiled.map_err(|finding| {
            if finding.place.line.is_some() { finding } else { finding.at_line(element.tag.line) }
        })
    }

    fn construct(&mut self, element: &'a Element, context: Context<'a>) -> Result<Id, Finding> {
        let name = element.tag.attribute("name").unwrap_or_default().trim();
        match element.local() {
            "element" | "attribute" => self.declaration(element, context),
            "data" | "value" => self.data(element, context),
            "empty" => Ok(EMPTY),
            "text" => Ok(TEXT),
            "notAllowed" => Ok(NOT_ALLOWED),
            "ref" => self.reference(context.grammar, name),
            "parentRef" => {
                self.reference(context.grammar.and_then(|index| self.grammars[index].parent), name)
            }
            "grammar" => self.nested_grammar(element, context),
            "externalRef" => Err(messages::profile_refers_outside(
                element.tag.attribute("href").unwrap_or_default(),
            )),
            kind => {
                let items = self.each(parts(element), context)?;
                self.combination(kind, &items).ok_or_else(|| messages::rng_misplaced(kind))
            }
        }
    }

    fn combination(&mut self, kind: &str, items: &[Id]) -> Option<Id> {
        let patterns = &mut self.grammar.patterns;
        let group = patterns.join(Pattern::Group, items);
        Some(match kind {
            "group" | "define" | "start" => group,
            "choice" | "except" => patterns.choice(items),
            "interleave" => patterns.join(Pattern::Interleave, items),
            "optional" => patterns.choice(&[group, EMPTY]),
            "oneOrMore" => patterns.one_or_more(group),
            "zeroOrMore" => {
                let repeated = patterns.one_or_more(group);
                patterns.choice(&[repeated, EMPTY])
            }
            "mixed" => patterns.join(Pattern::Interleave, &[group, TEXT]),
            "list" => patterns.add(Pattern::List(group)),
            _ => return None,
        })
    }

    fn each(
        &mut self,
        items: impl IntoIterator<Item = &'a Element>,
        context: Context<'a>,
    ) -> Result<Vec<Id>, Finding> {
        items.into_iter().map(|item| self.pattern(item, context)).collect()
    }

    fn group(&mut self, items: Vec<&'a Element>, context: Context<'a>) -> Result<Id, Finding> {
        let items = self.each(items, context)?;
        Ok(self.grammar.patterns.join(Pattern::Group, &items))
    }

    fn declaration(&mut self, element: &'a Element, context: Context<'a>) -> Result<Id, Finding> {
        let is_element = element.local() == "element";
        let kind = if is_element { Pattern::Element } else { Pattern::Attribute };
        if let Some(index) = self.made.get(&std::ptr::from_ref(element)) {
            return Ok(self.grammar.patterns.add(kind(*index)));
        }
        let mut rest = parts(element);
        let namespace = if is_element {
            context.namespace
        } else {
            element.tag.attribute("ns").unwrap_or_default()
        };
        let names = match element.tag.attribute("name") {
            Some(written) => NameClass::named(written, element, namespace)?,
            None => {
                NameClass::read(rest.next().ok_or_else(messages::rng_nameless)?, context.namespace)?
            }
        };
        let rest: Vec<_> = rest.collect();
        let content = match (is_element, rest.is_empty()) {
            (true, true) => return Err(messages::rng_no_content(names)),
            (false, false) => self.group(rest.clone(), context)?,
            _ => TEXT,
        };
        let index = self.grammar.declarations.len();
        self.grammar.declarations.push(Declaration { names, content, line: element.tag.line });
        self.made.insert(element, index);
        if is_element {
            self.pending.push((index, rest, context));
        }
        Ok(self.grammar.patterns.add(kind(index)))
    }

    fn data(&mut self, element: &'a Element, context: Context<'a>) -> Result<Id, Finding> {
        let index = match self.made.get(&std::ptr::from_ref(element)) {
            Some(index) => *index,
            None => {
                self.grammar.data.push(read_data(element, context.library)?);
                self.grammar.data.len() - 1
            }
        };
        self.made.insert(element, index);
        let exceptions =
            self.each(parts(element).filter(|part| part.local() == "except"), context)?;
        let except = self.grammar.patterns.choice(&exceptions);
        Ok(self.grammar.patterns.add(Pattern::Data { index, except }))
    }

    fn nested_grammar(
        &mut self,
        element: &'a Element,
        context: Context<'a>,
    ) -> Result<Id, Finding> {
        let index = *self.made.entry(element).or_insert(self.grammars.len());
        if index == self.grammars.len() {
            self.grammars.push(Definitions { parent: context.grammar, by_name: HashMap::new() });
            self.collect(index, element, Context { grammar: Some(index), ..context })?;
        }
        self.reference(Some(index), START)
    }

    fn collect(
        &mut self,
        grammar: usize,
        holder: &'a Element,
        context: Context<'a>,
    ) -> Result<(), Finding> {
        for part in parts(holder) {
            let name = match part.local() {
                "start" => START,
                "define" => part.tag.attribute("name").unwrap_or_default().trim(),
                "div" => {
                    self.collect(grammar, part, context.inside(part))?;
                    continue;
                }
                "include" => {
                    let location = part.tag.attribute("href").unwrap_or_default();
                    return Err(messages::profile_refers_outside(location).at_line(part.tag.line));
                }
                other => return Err(messages::rng_misplaced(other).at_line(part.tag.line)),
            };
            self.grammars[grammar].by_name.entry(name).or_default().push((part, context));
            if self.grammars.iter().map(|each| each.by_name.len()).sum::<usize>() > MAX_DEFINITIONS
            {
                return Err(messages::profile_too_many_definitions(MAX_DEFINITIONS));
            }
        }
        Ok(())
    }

    fn reference(&mut self, grammar: Option<usize>, name: &'a str) -> Result<Id, Finding> {
        let found = grammar
            .and_then(|index| Some((index, self.grammars[index].by_name.get(name)?.clone())));
        let (grammar, definitions) = found.ok_or_else(|| messages::rng_undefined(name))?;
        if self.expanding.contains(&(grammar, name)) {
            return Err(messages::rng_circular(name));
        }
        self.expanding.push((grammar, name));
        let items =
            definitions.iter().map(|(definition, context)| self.pattern(definition, *context));
        let items = items.collect::<Result<Vec<_>, _>>()?;
        self.expanding.pop();
        let combine =
            definitions.iter().find_map(|(definition, _)| definition.tag.attribute("combine"));
        self.combination(combine.map_or("choice", str::trim), &items)
            .ok_or_else(|| messages::rng_misplaced("combine"))
    }
}

fn read_data(element: &Element, library: &str) -> Result<Data, Finding> {
    let name = element.tag.attribute("type").map_or("token", str::trim);
    if library != DATATYPE_LIBRARY && !(library.is_empty() && matches!(name, "string" | "token")) {
        return Err(messages::rng_unknown_library(name, DATATYPE_LIBRARY));
    }
    if element.local() == "value" {
        let value = element.text();
        let label = format!("\"{}\"", xml::collapse(&value));
        return Ok(Data { datatype: Datatype::only(name, &value)?, label, examples: vec![value] });
    }
    let parameters: Vec<(String, String)> = parts(element)
        .filter(|part| part.local() == "param")
        .map(|part| (part.tag.attribute("name").unwrap_or_default().trim().into(), part.text()))
        .collect();
    let examples = parameters
        .iter()
        .filter_map(|(parameter, value)| example::for_facet(parameter, value))
        .collect();
    let terms: String =
        parameters.iter().map(|(parameter, value)| format!(" ({parameter} {value})")).collect();
    Ok(Data {
        datatype: Datatype::new(name, &parameters)?,
        label: format!("{name}{terms}"),
        examples,
    })
}
