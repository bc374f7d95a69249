//! `Printf` and `Format`, whose types follow from the format strings that they are given.

use tree_sitter::Node as Syntax;

use super::Reader;
use super::scope::Module;
use crate::syntax::tree::{self, Expression, Label, Node, TypeExpression};

impl Reader<'_, '_> {
    /// A call's function with its type, if it is a standard printer with a literal format.
    pub(super) fn printer(
        &mut self,
        function: Syntax,
        arguments: &[(Label, Expression)],
    ) -> Option<Expression> {
        let path = (function.kind() == "value_path").then(|| self.path(function))?;
        let [module @ ("Printf" | "Format"), name] = *path.as_slice() else { return None };
        let (before, result) = match name {
            "sprintf" | "asprintf" => (0, tree::STRING),
            "printf" | "eprintf" => (0, tree::UNIT),
            "fprintf" | "bprintf" => (1, tree::UNIT),
            _ => return None,
        };
        let is_standard = matches!(self.module(&[module]), Module::Unseen(own) if own == module);
        let format = arguments
            .get(before)
            .map(|it| &it.1)
            .filter(|it| is_standard && matches!(it.node, Node::Constant(tree::STRING, _)))?;
        let any = || TypeExpression::Variable("_".into());
        let arrow =
            |parameter, result| TypeExpression::Arrow(Label::None, Box::new([parameter, result]));
        let parameters =
            [vec![false; before + 1], holes(self.text.get(format.span.start..format.span.end)?)?]
                .concat();
        let of_type = parameters
            .into_iter()
            .rev()
            .fold(TypeExpression::plain(result), |rest, is_function| {
                arrow(if is_function { arrow(any(), any()) } else { any() }, rest)
            });
        Some(self.standard(function, &format!("`{module}.{name}`"), of_type, Vec::new()))
    }
}

/// For each argument that a format takes, whether it is a function. `None` for the rare kinds of conversion.
fn holes(format: &str) -> Option<Vec<bool>> {
    let (mut holes, mut letters) = (Vec::new(), format.chars());
    while letters.any(|letter| letter == '%') {
        match letters.find(|letter| !matches!(letter, '0'..='9' | '.' | '-' | '+' | ' ' | '#'))? {
            '%' | '!' | ',' | '@' => {}
            'a' => holes.extend([true, false]),
            't' => holes.push(true),
            letter if letter.is_ascii_alphabetic() && !format.contains("@%") => holes.push(false),
            _ => return None,
        }
    }
    Some(holes)
}
