//! Runs tree-sitter, finds the first syntax error, and gives the rest of the reader plain access to nodes.

use std::ops::ControlFlow;
use std::time::{Duration, Instant};

use tree_sitter::{Node, ParseOptions, ParseState, Parser, Tree};

use crate::limits;
use crate::source::{Parsed, Problem, Span};

/// Error recovery can take minutes on text that is not OCaml.
const PATIENCE: Duration = Duration::from_secs(8);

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

pub(super) fn respelt(text: &str) -> String {
    SPELLINGS
        .iter()
        .filter(|_| !text.is_ascii())
        .fold(text.to_owned(), |text, (typeset, meant)| text.replace(typeset, meant))
}

pub(super) fn parse(text: &str) -> Parsed<Tree> {
    let (mut parser, started, mut reached) = (Parser::new(), Instant::now(), 0);
    parser
        .set_language(&tree_sitter_ocaml::LANGUAGE_OCAML.into())
        .map_err(|error| Problem::new(Span::default(), error.to_string()))?;
    let mut watch = |state: &ParseState| {
        reached = state.current_byte_offset();
        if started.elapsed() > PATIENCE {
            ControlFlow::Break(())
        } else {
            ControlFlow::Continue(())
        }
    };
    let tree = parser.parse_with_options(
        &mut |start, _| text.as_bytes().get(start..).unwrap_or(&[]),
        None,
        Some(ParseOptions::new().progress_callback(&mut watch)),
    );
    let tree = tree.ok_or_else(|| {
        Problem::new(
            Span { start: reached.min(text.len()), end: reached.min(text.len()) },
            "the parser gave up here: this does not read as OCaml",
        )
    })?;
    inspect(&tree).map(|()| tree)
}

/// Walks the tree without recursion, for its depth and its first error.
fn inspect(tree: &Tree) -> Parsed<()> {
    let (mut cursor, mut depth, is_broken) = (tree.walk(), 0, tree.root_node().has_error());
    let (mut open, mut first_error): (Vec<Node>, Option<Problem>) = (Vec::new(), None);
    'nodes: loop {
        let node = cursor.node();
        if depth > limits::NESTING {
            return Err(Problem::too_deep(Span {
                start: node.start_byte(),
                end: node.start_byte(),
            }));
        } else if is_broken && node.is_missing() {
            first_error.get_or_insert(Problem::new(
                span(node),
                format!(
                    "syntax error: `{}` is missing here",
                    node.kind().trim_start_matches('_').replace('_', " ")
                ),
            ));
        } else if is_broken && node.is_error() {
            first_error.get_or_insert(Problem::new(span(node), "syntax error"));
        } else if is_broken && !node.is_named() {
            match node.kind() {
                "(" | "[" | "[|" | "{" | "begin" | "struct" | "sig" | "object" | "[@" | "[@@"
                | "[@@@" | "[%" | "[%%" | "[<" | "[>" => open.push(node),
                ")" | "]" | "|]" | "}" | "end" => _ = open.pop(),
                _ => {}
            }
        }
        if cursor.goto_first_child() {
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
    let unclosed = open.pop().map(|bracket| {
        Problem::new(span(bracket), format!("this `{}` is never closed", bracket.kind()))
    });
    unclosed
        .or(first_error)
        .or(is_broken.then(|| Problem::new(span(tree.root_node()), "syntax error")))
        .map_or(Ok(()), Err)
}

pub(super) fn span(node: Node) -> Span {
    Span { start: node.start_byte(), end: node.end_byte() }
}

/// The named children, without comments and attributes.
pub(super) fn parts(node: Node<'_>) -> Vec<Node<'_>> {
    node.named_children(&mut node.walk())
        .filter(|child| !child.is_extra() && child.kind() != "attribute")
        .collect()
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

pub(super) fn field<'t>(node: Node<'t>, name: &str) -> Parsed<Node<'t>> {
    node.child_by_field_name(name).ok_or_else(|| unsupported(node))
}

pub(super) fn only_part(node: Node<'_>) -> Parsed<Node<'_>> {
    parts(node).pop().ok_or_else(|| unsupported(node))
}

pub(super) fn unsupported(node: Node) -> Problem {
    Problem::new(span(node), format!("this {} is not supported", node.kind().replace('_', " ")))
}
