//! Writes types in either language's notation.

use super::tree::{Dialect, Label, Name, PACKAGE, TypeDeclaration, TypeExpression, TypeId};

/// How tightly the surroundings of a type bind.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub(crate) enum Position {
    Free,
    /// An arrow needs brackets here.
    Parameter,
    /// A tuple does too.
    Argument,
}

/// Type variables are named in order of appearance.
pub(crate) struct TypePrinter<'a> {
    dialect: Dialect,
    types: &'a [TypeDeclaration],
    /// The module of the file that the type is printed for.
    unit: &'a str,
    variables: Vec<Name>,
}

impl<'a> TypePrinter<'a> {
    pub fn new(dialect: Dialect, types: &'a [TypeDeclaration], unit: &'a str) -> Self {
        Self { dialect, types, unit, variables: Vec::new() }
    }

    pub fn function(
        &mut self,
        parameters: &[(Label, TypeExpression)],
        result: &TypeExpression,
    ) -> String {
        let parameters: Vec<_> =
            parameters.iter().map(|(label, parameter)| self.parameter(label, parameter)).collect();
        let parameters = match self.dialect {
            _ if parameters.is_empty() => "()".into(),
            Dialect::Psz => parameters.join(" * "),
            Dialect::Ocaml => parameters.join(" -> "),
        };
        format!("{parameters} -> {}", self.text(result, Position::Free))
    }

    fn parameter(&mut self, label: &Label, parameter: &TypeExpression) -> String {
        let (prefix, shown) = match (label, parameter.parts()) {
            (Label::Optional(name), [inner]) => (format!("?{name}:"), inner),
            (Label::Optional(name), _) => (format!("?{name}:"), parameter),
            (Label::Named(name), _) => (format!("{name}:"), parameter),
            (Label::None, _) => (String::new(), parameter),
        };
        prefix + &self.text(shown, Position::Parameter)
    }

    fn list(&mut self, parts: &[TypeExpression], position: Position, between: &str) -> String {
        parts.iter().map(|part| self.text(part, position)).collect::<Vec<_>>().join(between)
    }

    fn name(&self, id: TypeId) -> String {
        match &self.types[id] {
            _ if id == PACKAGE => "(module _)".into(),
            TypeDeclaration { unit: Some(unit), name, .. } if **unit != *self.unit => {
                format!("{unit}.{name}")
            }
            declaration => declaration.name.to_string(),
        }
    }

    fn applied(&mut self, name: String, arguments: &[TypeExpression]) -> String {
        match arguments {
            [] => name,
            [only] => format!("{} {name}", self.text(only, Position::Argument)),
            _ => format!("({}) {name}", self.list(arguments, Position::Free, ", ")),
        }
    }

    pub fn text(&mut self, written: &TypeExpression, position: Position) -> String {
        let is_psz = self.dialect == Dialect::Psz;
        let bracketed = |text: String, from: Position| {
            if position >= from { format!("({text})") } else { text }
        };
        match written {
            TypeExpression::Unseen(name, arguments) => self.applied(name.to_string(), arguments),
            TypeExpression::Tuple(parts) if is_psz => {
                format!("({})", self.list(parts, Position::Free, ", "))
            }
            TypeExpression::Tuple(parts) => {
                bracketed(self.list(parts, Position::Argument, " * "), Position::Argument)
            }
            TypeExpression::Named(id, arguments, size) => {
                let size = size.as_ref().map_or(String::new(), |size| format!("[{size}]"));
                match arguments.as_slice() {
                    [] if is_psz => format!("Int{size}"),
                    _ if is_psz => format!("L{size}({})", self.list(arguments, Position::Free, "")),
                    _ => self.applied(self.name(*id) + &size, arguments),
                }
            }
            TypeExpression::Arrow(label, parts) => {
                let parameter = self.parameter(label, &parts[0]);
                let text = format!("{parameter} -> {}", self.text(&parts[1], Position::Free));
                bracketed(text, Position::Parameter)
            }
            TypeExpression::Polymorphic(_, body) => self.text(body, position),
            TypeExpression::Rigid(number) => self.variable(&format!("type {number}")),
            TypeExpression::Variable(name) => self.variable(name),
        }
    }

    fn variable(&mut self, name: &str) -> String {
        let known = self.variables.iter().position(|known| **known == *name && name != "_");
        let place = known.unwrap_or(self.variables.len());
        if known.is_none() {
            self.variables.push(name.into());
        }
        let quote = if self.dialect == Dialect::Psz { "" } else { "'" };
        let suffix = if place < 26 { String::new() } else { (place / 26).to_string() };
        format!("{quote}{}{suffix}", char::from(b'a' + (place % 26) as u8))
    }
}
