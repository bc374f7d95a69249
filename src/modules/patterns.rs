//! Patterns, and the arms of `match` and `try`.

use super::resolver::Resolver;
use super::scope::{Layer, Meaning, Structure, TypeName};
use crate::source::{Parsed, Problem, Span};
use crate::syntax::ocaml::ast::{self, Case, Path, PatternKind};
use crate::syntax::tree::{
    self, Arm, Constant, LocalId, Name, Overloaded, Pattern, Test, TypeExpression,
};

/// The names that one pattern binds. The sides of an or-pattern share them.
#[derive(Default)]
struct Bound {
    variables: Vec<(Name, LocalId)>,
    modules: Structure,
}

/// Adds the sides of a pattern that are for values, and those that are for exceptions.
fn split<'p>(pattern: &'p ast::Pattern, sides: &mut [Vec<&'p ast::Pattern>; 2]) {
    match &pattern.kind {
        PatternKind::Exception(inner) => sides[1].push(inner),
        PatternKind::Or(options) => options.iter().for_each(|option| split(option, sides)),
        _ => sides[0].push(pattern),
    }
}

fn either(sides: Vec<Pattern>, span: Span) -> Parsed<Pattern> {
    if sides.len() > crate::limits::NESTING {
        return Err(Problem::too_deep(span));
    }
    let join = |left, right| Pattern { test: Test::Or(Box::new([left, right])), span };
    Ok(sides.into_iter().reduce(join).unwrap_or(Pattern::any(span)))
}

impl Resolver<'_> {
    pub(super) fn declare_local(&mut self, name: Name) -> LocalId {
        let local = self.program.local();
        self.place.scope.push(Layer::Local(name, local));
        local
    }

    /// The variables that have come into scope since it had so many layers.
    pub(super) fn locals_since(&self, first: usize) -> Vec<(Name, LocalId)> {
        let local = |layer: &Layer| match layer {
            Layer::Local(name, local) => Some((name.clone(), *local)),
            _ => None,
        };
        self.place.scope[first..].iter().filter_map(local).collect()
    }

    /// Resolves a pattern and brings its variables into scope.
    pub(super) fn bind_pattern(&mut self, pattern: &ast::Pattern) -> Parsed<Pattern> {
        self.bind_either(&[pattern])
    }

    fn bind_either(&mut self, sides: &[&ast::Pattern]) -> Parsed<Pattern> {
        let mut bound = Bound::default();
        let resolved: Parsed<Vec<_>> =
            sides.iter().map(|side| self.pattern(side, &mut bound)).collect();
        if !bound.modules.modules.is_empty() {
            self.declare(bound.modules.clone());
        }
        self.place
            .scope
            .extend(bound.variables.into_iter().map(|(name, local)| Layer::Local(name, local)));
        either(resolved?, sides[0].span)
    }

    /// The arms for values, and those for exceptions.
    pub(super) fn arms(&mut self, cases: &[Case]) -> Parsed<[Vec<Arm>; 2]> {
        let mut arms = [Vec::new(), Vec::new()];
        for case in cases {
            let mut sides = [Vec::new(), Vec::new()];
            split(&case.pattern, &mut sides);
            for (sides, arms) in sides.iter().zip(&mut arms).filter(|(sides, _)| !sides.is_empty())
            {
                arms.push(self.scoped(|this| -> Parsed<Arm> {
                    let pattern = this.bind_either(sides)?;
                    let guard =
                        case.guard.as_ref().map(|guard| this.expression(guard)).transpose()?;
                    Ok(Arm { pattern, guard, body: this.expression(&case.body)? })
                })?);
            }
        }
        Ok(arms)
    }

    pub(super) fn constructor_named(&mut self, path: &Path) -> Overloaded {
        let candidates = self.members(path, |names| &names.constructors);
        Overloaded {
            name: path.name.clone(),
            candidates,
            is_unseen: false,
            site: self.program.site(),
        }
    }

    /// A module's name on one field of a record holds for all of them.
    pub(super) fn fields_named<'p>(
        &mut self,
        paths: impl Iterator<Item = &'p Path> + Clone,
    ) -> Vec<Overloaded> {
        let modules = paths
            .clone()
            .map(|path| path.modules.clone())
            .find(|modules| !modules.is_empty())
            .unwrap_or_default();
        let field = |path: &Path| {
            let candidates = self
                .members(&Path { modules: modules.clone(), name: path.name.clone() }, |names| {
                    &names.fields
                });
            Overloaded {
                name: path.name.clone(),
                candidates,
                is_unseen: false,
                site: self.program.site(),
            }
        };
        paths.map(field).collect()
    }

    /// Whether `true`, `[]` or the like has its usual meaning, which a program can change.
    pub(super) fn is_standard(&mut self, constructor: &str) -> bool {
        let outer = (self.place.assumes.len(), self.place.has_doubtful_names);
        let candidates = self.members(&Path::plain(constructor), |names| &names.constructors);
        self.place.assumes.truncate(outer.0);
        self.place.has_doubtful_names = outer.1;
        candidates.first().is_none_or(|&(id, _)| id == tree::LIST || id == tree::BOOL)
    }

    pub(super) fn has_standard_lists(&mut self) -> bool {
        self.is_standard("[]") && self.is_standard("(::)")
    }

    fn patterns(&mut self, parts: &[ast::Pattern], bound: &mut Bound) -> Parsed<Vec<Pattern>> {
        parts.iter().map(|part| self.pattern(part, bound)).collect()
    }

    fn pattern(&mut self, pattern: &ast::Pattern, bound: &mut Bound) -> Parsed<Pattern> {
        let span = pattern.span;
        let test = match &pattern.kind {
            PatternKind::Any => Test::Any,
            PatternKind::Bind(name, inner) => {
                let inner = Box::new(self.pattern(inner, bound)?);
                let known =
                    bound.variables.iter().find(|(own, _)| own == name).map(|(_, local)| *local);
                let local = known.unwrap_or_else(|| self.program.local());
                if known.is_none() {
                    bound.variables.push((name.clone(), local));
                }
                Test::Bind(local, inner)
            }
            PatternKind::Constant(constant) => Test::Constant(constant.clone()),
            PatternKind::Range(first, last) => Test::Range(*first, *last),
            PatternKind::Tuple(parts) => Test::Tuple(self.patterns(parts, bound)?),
            PatternKind::Array(parts) => Test::Array(self.patterns(parts, bound)?),
            PatternKind::Or(sides) => return either(self.patterns(sides, bound)?, span),
            PatternKind::List(elements, rest) => {
                let mut elements = self.patterns(elements, bound)?;
                let rest = rest.as_ref().map(|rest| self.pattern(rest, bound)).transpose()?;
                if self.has_standard_lists() {
                    return Ok(Pattern::list(elements, rest, span));
                }
                elements.extend(rest);
                Test::Unknown(elements)
            }
            PatternKind::Construct(path, ..)
                if matches!(&*path.name, "true" | "false") && self.is_standard(&path.name) =>
            {
                Test::Constant(Constant::Boolean(&*path.name == "true"))
            }
            PatternKind::Construct(path, types, argument) => {
                self.abstract_types(types);
                let argument =
                    argument.as_ref().map(|argument| self.pattern(argument, bound)).transpose()?;
                Test::Construct(self.constructor_named(path), argument.map(Box::new))
            }
            PatternKind::Record(fields) => {
                let parts: Parsed<Vec<_>> =
                    fields.iter().map(|field| self.pattern(&field.1, bound)).collect();
                Test::Record(
                    self.fields_named(fields.iter().map(|field| &field.0))
                        .into_iter()
                        .zip(parts?)
                        .collect(),
                )
            }
            PatternKind::Annotated(inner, written) => Test::Annotated(
                Box::new(self.pattern(inner, bound)?),
                self.type_expression(written),
            ),
            PatternKind::Opened(path, inner) => {
                return self.scoped(|this| {
                    let module = this.module(path);
                    this.open(module);
                    this.pattern(inner, bound)
                });
            }
            PatternKind::Lazy(inner)
                if let Some(&TypeName::Declared(id)) = self.runtime().types.get("lazy_t") =>
            {
                Test::Lazy(id, Box::new(self.pattern(inner, bound)?))
            }
            PatternKind::Package(name, signature) => {
                let local = self.program.local();
                let module = signature.as_ref().and_then(|signature| {
                    self.below(name, |this| this.unpacked(Meaning::Local(local), signature))
                });
                let module = module.unwrap_or_else(|| self.unpacked_blindly(Meaning::Local(local)));
                bound.modules.absorb(&Structure::of_module(name, module));
                let inner = Pattern::name(local, span);
                Test::Annotated(Box::new(inner), TypeExpression::plain(tree::PACKAGE))
            }
            PatternKind::Unknown(parts) => Test::Unknown(self.patterns(parts, bound)?),
            PatternKind::Exception(inner) | PatternKind::Lazy(inner) => {
                Test::Unknown(vec![self.pattern(inner, bound)?])
            }
        };
        Ok(Pattern { test, span })
    }
}
