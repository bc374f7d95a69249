//! Patterns, and the literals that they share with expressions.

use tree_sitter::Node;

use super::Reader;
use super::parse::{field, only_part, part_of_kind, parts, span, unsupported};
use super::scope::Layer;
use crate::algebra::Number;
use crate::limits;
use crate::source::{Parsed, Problem};
use crate::syntax::tree::{self, Field, LocalId, Pattern, Test, TypeId};

/// The variables of one pattern. The sides of an or-pattern share them.
type Bound<'a> = Vec<(&'a str, LocalId)>;

pub(super) enum Literal {
    Integer(Number),
    /// Of this type if it is known, with its value if it is a float.
    Other(Option<TypeId>, Option<Number>),
}

pub(super) fn literal(kind: &str, text: &str) -> Option<Literal> {
    let of = |id: TypeId| Some(Literal::Other(Some(id), None));
    match kind {
        "string" | "quoted_string" => of(tree::STRING),
        "character" => of(tree::CHAR),
        "unit" => of(tree::UNIT),
        "number" | "signed_number" => {
            Some(number(&text.replace(['_', ' ', '+'], "").to_ascii_lowercase()))
        }
        _ => None,
    }
}

fn number(text: &str) -> Literal {
    let (sign, digits) = text.strip_prefix('-').map_or((1, text), |rest| (-1, rest));
    let (radix, body) = [("0x", 16), ("0o", 8), ("0b", 2)]
        .into_iter()
        .find_map(|(prefix, radix)| Some((radix, digits.strip_prefix(prefix)?)))
        .unwrap_or((10, digits));
    if body.chars().all(|digit| digit.is_digit(radix)) {
        // A larger literal wraps around.
        let value = i64::from_str_radix(body, radix).ok().filter(|value| *value < 1 << 62);
        return value.map_or(Literal::Other(Some(tree::INT), None), |value| {
            Literal::Integer((sign * value).into())
        });
    }
    if !body.contains(if radix == 16 { ['.', 'p'] } else { ['.', 'e'] }) {
        return Literal::Other(None, None);
    }
    let (mantissa, exponent) = digits.split_once('e').unwrap_or((digits, "0"));
    let scale = exponent
        .parse::<i64>()
        .ok()
        .filter(|it| it.abs() < 400 && radix == 10)
        .and_then(|exponent| Number::from(10).pow(exponent));
    Literal::Other(
        Some(tree::FLOAT),
        Number::parse(mantissa).zip(scale).map(|(value, scale)| &(&value * &scale) * &sign.into()),
    )
}

impl<'a> Reader<'a, '_> {
    /// Reads a pattern and brings its variables into scope.
    pub(super) fn bind_pattern(&mut self, node: Node) -> Parsed<Pattern> {
        let mut bound = Vec::new();
        let pattern = self.pattern(node, &mut bound);
        self.layers
            .extend(bound.into_iter().map(|(name, local)| Layer::Local(name.to_owned(), local)));
        pattern
    }

    /// The names that a pattern binds, whether or not it can be read.
    pub(super) fn variables(&self, node: Node) -> Vec<&'a str> {
        let mut names = match node.kind() {
            _ if super::items::is_plain_name(node) => vec![self.name(node)],
            "field_pattern" if node.child_by_field_name("pattern").is_none() => {
                part_of_kind(node, "field_path")
                    .and_then(|it| self.path(it).pop())
                    .into_iter()
                    .collect()
            }
            _ => parts(node).into_iter().flat_map(|part| self.variables(part)).collect(),
        };
        let mut seen = rustc_hash::FxHashSet::default();
        names.retain(|name| seen.insert(*name));
        names
    }

    fn variable(&mut self, name: &'a str, inner: Pattern, bound: &mut Bound<'a>) -> Test {
        let known = bound.iter().find(|(own, _)| *own == name).map(|(_, local)| *local);
        let local = known.unwrap_or_else(|| self.project.program.local());
        bound.extend(known.is_none().then_some((name, local)));
        Test::Bind(local, Box::new(inner))
    }

    fn patterns(&mut self, nodes: Vec<Node>, bound: &mut Bound<'a>) -> Parsed<Vec<Pattern>> {
        nodes.into_iter().map(|node| self.pattern(node, bound)).collect()
    }

    /// Syntax that has a fixed meaning here, unless the program has given it another.
    pub(super) fn is_standard(&mut self, constructor: &str, node: Node) -> Parsed<()> {
        self.constructor(&[constructor]).map_or(Ok(()), |_| {
            Err(Problem::new(span(node), format!("`{constructor}` has been redefined")))
        })
    }

    fn pattern(&mut self, node: Node, bound: &mut Bound<'a>) -> Parsed<Pattern> {
        let (place, text) = (span(node), self.text(node));
        let test = match node.kind() {
            _ if super::items::is_plain_name(node) => {
                if text == "_" {
                    Test::Any
                } else {
                    self.variable(self.name(node), Pattern::any(place), bound)
                }
            }
            "any_pattern" => Test::Any,
            "parenthesized_pattern" => return self.pattern(only_part(node)?, bound),
            "typed_pattern" => Test::Annotated(
                Box::new(self.pattern(field(node, "pattern")?, bound)?),
                self.type_expression(field(node, "type")?),
            ),
            "alias_pattern" => {
                let inner = self.pattern(field(node, "pattern")?, bound)?;
                self.variable(self.name(field(node, "alias")?), inner, bound)
            }
            "boolean" => self.is_standard(text, node).map(|()| Test::Boolean(text == "true"))?,
            "tuple_pattern" => Test::Tuple(self.patterns(parts(node), bound)?),
            "or_pattern" => {
                let sides = self.patterns(parts(node), bound)?.into_iter();
                return sides
                    .reduce(|left, right| Pattern {
                        test: Test::Or(Box::new([left, right])),
                        span: place,
                    })
                    .ok_or_else(|| unsupported(node));
            }
            "empty_list" | "list_pattern" if node.named_child_count() <= limits::NESTING / 4 => {
                self.is_standard("[]", node)?;
                Pattern::list(self.patterns(parts(node), bound)?, place).test
            }
            "cons_pattern" => {
                self.is_standard("::", node)?;
                Test::Cons(Box::new([
                    self.pattern(field(node, "left")?, bound)?,
                    self.pattern(field(node, "right")?, bound)?,
                ]))
            }
            "constructor_path" => self.constructor_pattern(node, None)?,
            "constructor_pattern" => {
                self.hide_abstract_types(node);
                let argument = self.pattern(field(node, "pattern")?, bound)?;
                self.constructor_pattern(
                    part_of_kind(node, "constructor_path").ok_or_else(|| unsupported(node))?,
                    Some(Box::new(argument)),
                )?
            }
            "record_pattern" => Test::Record(
                parts(node)
                    .into_iter()
                    .filter(|it| it.kind() == "field_pattern")
                    .map(|it| self.field_pattern(it, bound))
                    .collect::<Parsed<_>>()?,
                self.project.program.site(),
            ),
            "local_open_pattern" => {
                return self.scoped(|reader| {
                    let module = reader.module(&reader.path(node.named_child(0).unwrap_or(node)));
                    reader.open(module);
                    reader.pattern(field(node, "pattern")?, bound)
                });
            }
            "package_pattern" => {
                self.hide_modules(
                    part_of_kind(node, "module_name").map(|it| self.text(it)).into_iter(),
                );
                Test::Any
            }
            "tag" | "polymorphic_variant_pattern" | "range_pattern" => {
                Test::Opaque(None, Vec::new())
            }
            "tag_pattern" | "lazy_pattern" => {
                Test::Opaque(None, vec![self.pattern(field(node, "pattern")?, bound)?])
            }
            "array_pattern" => Test::Opaque(None, self.patterns(parts(node), bound)?),
            kind => match literal(kind, text).ok_or_else(|| unsupported(node))? {
                Literal::Integer(value) => Test::Integer(value),
                Literal::Other(id, _) => Test::Opaque(id, Vec::new()),
            },
        };
        Ok(Pattern { test, span: place })
    }

    fn constructor_pattern(&mut self, name: Node, argument: Option<Box<Pattern>>) -> Parsed<Test> {
        let path = self.path(name);
        Ok(match (self.constructor(&path), path.as_slice()) {
            (None, ["None"] | ["Option", "None"]) => Test::Option(None),
            (None, ["Some"] | ["Option", "Some"]) if argument.is_some() => Test::Option(argument),
            (members, _) => {
                Test::Construct(members.unwrap_or_default(), argument, self.project.program.site())
            }
        })
    }

    pub(super) fn field_named(&mut self, node: Node) -> Parsed<(Field, &'a str)> {
        let path = self.path(if node.kind() == "field_path" {
            node
        } else {
            part_of_kind(node, "field_path").ok_or_else(|| unsupported(node))?
        });
        let name = path.last().copied().unwrap_or("");
        Ok((Field { name: name.to_owned(), owners: self.owners(&path) }, name))
    }

    fn field_pattern(&mut self, node: Node, bound: &mut Bound<'a>) -> Parsed<(Field, Pattern)> {
        let (field, name) = self.field_named(node)?;
        let pattern = match node.child_by_field_name("pattern") {
            Some(pattern) => self.pattern(pattern, bound)?,
            None => Pattern {
                test: self.variable(name, Pattern::any(span(node)), bound),
                span: span(node),
            },
        };
        Ok((field, pattern))
    }
}
