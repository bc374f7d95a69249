//! Runs tree-sitter, finds the first syntax error, and gives plain access to nodes.

use std::ops::ControlFlow;
use std::time::{Duration, Instant};

use tree_sitter::{Node, ParseOptions, ParseState, Parser, Tree};

use super::literals::escape;
use crate::limits;
use crate::source::{Parsed, Problem, Span};

/// Typeset symbols and their spellings, of the same length in bytes so that places stay right.
const SPELLINGS: &[(&str, &str)] = &[
    ("\u{a0}", "  "),
    ("\u{202f}", "   "),
    ("\u{2009}", "   "),
    ("→", "-> "),
    ("⇒", "-> "),
    ("≤", "<= "),
    ("≥", ">= "),
    ("≠", "<> "),
    ("−", "  -"),
    ("×", " *"),
    ("·", " *"),
];

/// Keywords of the grammar that are ordinary names in OCaml.
const DIALECT_KEYWORDS: &[&str] =
    &["local_", "stack_", "global_", "exclave_", "borrow_", "kind_", "kind_of_"];

/// An interface is read as a signature, so that one grammar serves.
const INTERFACE: (&str, &str) = ("module type S = sig ", "\nend");

const DIRECTIVES: &[&str] = &["if", "ifdef", "ifndef", "define", "include", "else", "endif"];

pub(super) struct Parse {
    tree: Tree,
    /// The source, with typeset symbols respelt if it could not be read otherwise.
    pub text: String,
    /// How much text was put before the source.
    offset: usize,
}

/// Tries the text as OCaml 4, then with `effect` as a keyword, then with typeset symbols respelt.
pub(super) fn parse(text: &str, is_interface: bool) -> Parsed<Parse> {
    let deadline = Instant::now() + Duration::from_secs(limits::PARSING_SECONDS);
    let attempt = |text: String, has_effects: bool| {
        let (before, after) = if is_interface { INTERFACE } else { ("", "") };
        let tree = run(&format!("{before}{}{after}", disguised(&text, has_effects)), deadline)?;
        let parse = Parse { tree, text, offset: before.len() };
        parse.inspect().map(|()| parse)
    };
    let mut parsed = attempt(text.to_owned(), false);
    if parsed.is_err() && text.contains("effect") {
        parsed = attempt(text.to_owned(), true).or(parsed);
    }
    if parsed.is_err() && SPELLINGS.iter().any(|(typeset, _)| text.contains(typeset)) {
        let respell = |text: String, (typeset, meant): &(&str, &str)| text.replace(typeset, meant);
        parsed = attempt(SPELLINGS.iter().fold(text.to_owned(), respell), false);
    }
    parsed.map_err(|problem| preprocessor_directive(text).unwrap_or(problem))
}

/// The text with the last letter of each false keyword changed, so that it reads as a name,
/// and without the backslash of each unknown escape, of which the compiler only warns.
fn disguised(text: &str, has_effects: bool) -> String {
    let is_letter = |letter: char| letter.is_alphanumeric() || letter == '_' || letter == '\'';
    let mut disguised = text.to_owned();
    for &word in DIALECT_KEYWORDS.iter().chain((!has_effects).then_some(&"effect")) {
        for (start, _) in text.match_indices(word) {
            let end = start + word.len();
            if !text[..start].ends_with(is_letter) && !text[end..].starts_with(is_letter) {
                disguised.replace_range(end - 1..end, "z");
            }
        }
    }
    let mut next = 0;
    while let Some(start) = text[next..].find('\\').map(|distance| next + distance) {
        next = start + 1;
        match escape(&text[next..]) {
            Some((_, length)) => next += length,
            // Outside a string this starts a name, and so does its disguise.
            None if text[next..].starts_with('#') => disguised.replace_range(start..=next, "__"),
            None => disguised.replace_range(start..next, "_"),
        }
    }
    disguised
}

fn preprocessor_directive(text: &str) -> Option<Problem> {
    let mut start = 0;
    for line in text.split_inclusive('\n') {
        let word = line.strip_prefix('#').and_then(|rest| rest.split_whitespace().next());
        if word.is_some_and(|word| DIRECTIVES.contains(&word)) {
            let message = "this file needs the cppo preprocessor; give polysize its output instead";
            return Some(Problem::new(Span { start, end: start + line.trim_end().len() }, message));
        }
        start += line.len();
    }
    None
}

/// Error recovery can take minutes on text that is not OCaml, hence the deadline.
fn run(text: &str, deadline: Instant) -> Parsed<Tree> {
    let mut parser = Parser::new();
    parser
        .set_language(&tree_sitter_ocaml::LANGUAGE_OCAML.into())
        .map_err(|error| Problem::new(Span::default(), error.to_string()))?;
    let mut watch = |_: &ParseState| {
        if Instant::now() > deadline { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    };
    let tree = parser.parse_with_options(
        &mut |start, _| text.as_bytes().get(start..).unwrap_or(&[]),
        None,
        Some(ParseOptions::new().progress_callback(&mut watch)),
    );
    tree.ok_or_else(|| {
        Problem::new(Span::default(), "the parser gave up: this file does not read as OCaml")
    })
}

impl Parse {
    pub fn span(&self, node: Node) -> Span {
        let place = |byte: usize| byte.saturating_sub(self.offset).min(self.text.len());
        Span { start: place(node.start_byte()), end: place(node.end_byte()) }
    }

    /// The node whose parts are the file's items.
    pub fn items(&self) -> Node<'_> {
        let root = self.tree.root_node();
        let signature = root.named_child(0).and_then(|first| first.child_by_field_name("body"));
        signature.filter(|_| self.offset > 0).unwrap_or(root)
    }

    /// The attributes that have `size` in them.
    pub fn attributes(&self) -> Vec<Node<'_>> {
        let mut found = Vec::new();
        for (start, _) in self.text.match_indices("size") {
            let before = self.text[..start].trim_end_matches("polysize.").trim_end();
            let start = start + self.offset;
            if before.ends_with('@')
                && let Some(word) =
                    self.tree.root_node().descendant_for_byte_range(start, start + 1)
            {
                let around = std::iter::successors(Some(word), Node::parent).take(3);
                found.extend(around.into_iter().find(|outer| outer.kind().ends_with("attribute")));
            }
        }
        found.dedup();
        found
    }

    /// Walks the tree without recursion, for its depth and its first error.
    fn inspect(&self) -> Parsed<()> {
        let root = self.tree.root_node();
        let mut cursor = root.walk();
        let mut depth = 0;
        let is_broken = root.has_error();
        let (mut open, mut first_error): (Vec<Node>, Option<Problem>) = (Vec::new(), None);
        'nodes: loop {
            let node = cursor.node();
            if depth > limits::NESTING {
                let start = self.span(node).start;
                return Err(Problem::too_deep(Span { start, end: start }));
            } else if is_broken && node.is_missing() {
                let wanted = node.kind().trim_start_matches('_').replace('_', " ");
                let message = format!("syntax error: `{wanted}` is missing here");
                first_error.get_or_insert(Problem::new(self.span(node), message));
            } else if is_broken && node.is_error() {
                first_error.get_or_insert(Problem::new(self.span(node), "syntax error"));
            } else if is_broken && !node.is_named() && !self.span(node).is_empty() {
                match node.kind() {
                    "(" | "[" | "[|" | "{" | "begin" | "struct" | "sig" | "object" | "[@"
                    | "[@@" | "[@@@" | "[%" | "[%%" | "[<" | "[>" => open.push(node),
                    ")" | "]" | "|]" | "}" | "end" => _ = open.pop(),
                    _ => {}
                }
            }
            // A subtree with few nodes cannot be too deep.
            let is_shallow = depth + node.descendant_count() <= limits::NESTING;
            if (is_broken || !is_shallow) && cursor.goto_first_child() {
                depth += 1;
                continue;
            }
            while !cursor.goto_next_sibling() {
                if !cursor.goto_parent() {
                    break 'nodes;
                }
                depth -= 1;
            }
        }
        if let Some(bracket) = open.pop() {
            let message = format!("this `{}` is never closed", bracket.kind());
            return Err(Problem::new(self.span(bracket), message));
        }
        // An interface with a stray `end` closes the signature around it.
        let escapes = self.offset > 0 && parts(root).len() != 1;
        match first_error {
            Some(problem) => Err(problem),
            None if is_broken || escapes => Err(Problem::new(self.span(root), "syntax error")),
            None => Ok(()),
        }
    }
}

/// The named children, without comments and attributes.
pub(super) fn parts(node: Node<'_>) -> Vec<Node<'_>> {
    let is_part = |child: &Node| !child.is_extra() && child.kind() != "attribute";
    node.named_children(&mut node.walk()).filter(is_part).collect()
}

pub(super) fn parts_of_kind<'t>(node: Node<'t>, kind: &str) -> Vec<Node<'t>> {
    node.named_children(&mut node.walk()).filter(|child| child.kind() == kind).collect()
}

pub(super) fn part_of_kind<'t>(node: Node<'t>, kind: &str) -> Option<Node<'t>> {
    node.named_children(&mut node.walk()).find(|child| child.kind() == kind)
}

/// Whether a keyword or symbol is among the node's own children.
pub(super) fn has_token(node: Node, token: &str) -> bool {
    node.children(&mut node.walk()).any(|child| !child.is_named() && child.kind() == token)
}

/// A child that the grammar requires. Should it be missing, the file's root stands in, which
/// every reader takes as an unsupported construct.
pub(super) fn field<'t>(node: Node<'t>, name: &str) -> Node<'t> {
    let root = || std::iter::successors(Some(node), Node::parent).last().unwrap_or(node);
    node.child_by_field_name(name).unwrap_or_else(root)
}
