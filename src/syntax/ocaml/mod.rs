//! Reads OCaml source, with tree-sitter, into [`ast`].
//!
//! `a.(i) <- x` becomes `Array.set a i x`, as the compiler reads it, and `let f x = e` becomes
//! `let f = fun x -> e`. Which `Array` that is, is for `modules` to say.

pub(crate) mod ast;
mod attributes;
mod expressions;
mod extensions;
mod items;
mod kept;
mod literals;
mod memory;
mod objects;
mod parse;
mod patterns;
mod types;

use std::cell::RefCell;

use tree_sitter::Node;

use crate::source::{Language, Parsed, Source, Span};
use crate::syntax::tree::Name;
use ast::{File, Path};
pub(crate) use attributes::allowed_places;
use parse::{Parse, parts};

pub(crate) use memory::Memory;

pub(crate) fn read(source: &Source) -> Parsed<File> {
    if source.is_kept { kept::remembered(source, read_afresh) } else { read_afresh(source) }
}

fn read_afresh(source: &Source) -> Parsed<File> {
    let parse = parse::parse(&source.text, source.language == Language::OcamlInterface)?;
    let reader = Reader {
        source,
        parse: &parse,
        labelled_calls: RefCell::default(),
        methods: RefCell::default(),
    };
    let size_attributes = parse.attributes().into_iter().filter(|node| reader.is_size(*node));
    Ok(File {
        size_attributes: size_attributes.map(|node| reader.span(node)).collect(),
        items: reader.items(parse.items()),
        labelled_calls: reader.labelled_calls.take().into(),
        methods: reader.methods.take().into(),
    })
}

struct Reader<'a> {
    source: &'a Source,
    parse: &'a Parse,
    labelled_calls: RefCell<Vec<(Path, Name)>>,
    methods: RefCell<Vec<Name>>,
}

impl<'a> Reader<'a> {
    fn span(&self, node: Node) -> Span {
        self.parse.span(node)
    }

    fn text(&self, node: Node) -> &'a str {
        let span = self.span(node);
        self.parse.text.get(span.start..span.end).unwrap_or("")
    }

    /// A name, or an operator without its brackets and spaces.
    fn name(&self, node: Node) -> Name {
        let text = self.text(node);
        if node.kind() != "parenthesized_operator" {
            return text.trim_start_matches("\\#").into();
        }
        let mut cursor = node.walk();
        let tokens: Vec<_> = node.children(&mut cursor).filter(|child| !child.is_extra()).collect();
        let inner = tokens.get(1..tokens.len().saturating_sub(1)).unwrap_or(&[]);
        inner.iter().map(|token| self.text(*token)).collect::<String>().into()
    }

    /// A functor's application inside a path is kept as one name, which nothing defines.
    fn path(&self, node: Node) -> Path {
        let is_applied = node.kind() == "extended_module_path" && self.text(node).ends_with(')');
        if !node.kind().ends_with("_path") || is_applied {
            return Path { modules: Vec::new(), name: self.name(node) };
        }
        let mut names = Vec::new();
        for part in parts(node) {
            let path = self.path(part);
            names.extend(path.modules);
            names.push(path.name);
        }
        Path { name: names.pop().unwrap_or_else(|| self.name(node)), modules: names }
    }

    /// The names of values and modules that occur anywhere in a node.
    fn names_in(&self, node: Node) -> Vec<Name> {
        let mut names = Vec::new();
        let mut pending = vec![node];
        while let Some(next) = pending.pop() {
            let kind = next.kind();
            if kind.ends_with("_name") || kind.ends_with("_operator") {
                names.push(self.name(next));
            }
            pending.extend(parts(next));
        }
        names.sort();
        names.dedup();
        names
    }
}
