//! Where `polysize.allow` applies.

use tree_sitter::Node;

use super::parse::{self, part_of_kind};
use crate::source::{Language, Source, Span};

const ALLOW: &str = "polysize.allow";

/// Each binding, module or expression that has the attribute, and for `[@@@polysize.allow]` the
/// rest of its file or structure.
pub(crate) fn allowed_places(source: &Source) -> Vec<Span> {
    if source.language != Language::Ocaml || !source.text.contains(ALLOW) {
        return Vec::new();
    }
    let Ok(parse) = parse::parse(&source.text, false) else { return Vec::new() };
    let place = |(start, _): (usize, &str)| {
        let word = parse.items().descendant_for_byte_range(start, start + 1)?;
        let mut around = std::iter::successors(Some(word), Node::parent).take(3);
        let attribute = around.find(|node| node.kind().ends_with("attribute"))?;
        let name = parse.span(part_of_kind(attribute, "attribute_id")?);
        let owner =
            attribute.parent().filter(|_| parse.text.get(name.start..name.end) == Some(ALLOW))?;
        Some(match attribute.kind() {
            "floating_attribute" => parse.span(attribute).to(parse.span(owner)),
            "item_attribute" => parse.span(owner),
            // As in `let[@polysize.allow "why"] f = ...`.
            _ if owner.kind() == "value_definition" => {
                let mut later = std::iter::successors(Some(attribute), Node::next_named_sibling);
                parse.span(later.find(|node| node.kind() == "let_binding").unwrap_or(owner))
            }
            _ => parse.span(attribute.prev_named_sibling().unwrap_or(owner)),
        })
    };
    source.text.match_indices(ALLOW).filter_map(place).collect()
}
