//! The typing rules for patterns, constructors and records.

use rustc_hash::FxHashMap;

use super::infer::Inference;
use super::{Resolved, Type, TypeNode};
use crate::source::{Parsed, Span};
use crate::syntax::tree::{self, Expression, Field, Member, Pattern, Site, Test, TypeId, TypeKind};

impl Inference<'_> {
    pub(super) fn pattern(&mut self, pattern: &Pattern, expected: Type) -> Parsed<()> {
        let span = pattern.span;
        match &pattern.test {
            Test::Any => Ok(()),
            Test::Bind(local, inner) => {
                self.pattern(inner, expected)?;
                let own = self.rebuilt(inner, expected)?;
                // The two sides of an or-pattern bind the same variables.
                let other = self.locals[*local].replace((own, self.depth));
                other.map_or(Ok(()), |(other, _)| self.agree(other, own, span))
            }
            Test::Integer(_) => self.is(tree::INT, &[], expected, span),
            Test::Boolean(_) => self.is(tree::BOOL, &[], expected, span),
            Test::Opaque(id, parts) => {
                self.parametric &= parts.is_empty();
                id.iter().try_for_each(|id| self.is(*id, &[], expected, span))?;
                parts.iter().try_for_each(|part| {
                    let own = self.typing.types.fresh();
                    self.pattern(part, own)
                })
            }
            Test::Tuple(parts) => self
                .tuple(parts.len(), expected, span)?
                .into_iter()
                .zip(parts)
                .try_for_each(|(own, part)| self.pattern(part, own)),
            Test::Nil => self.container(tree::LIST, expected, span).map(drop),
            Test::Cons(parts) => {
                let element = self.container(tree::LIST, expected, span)?;
                let list = self.typing.types.named(tree::LIST, &[element]);
                self.pattern(&parts[0], element).and_then(|()| self.pattern(&parts[1], list))
            }
            Test::Option(inner) => {
                let element = self.container(tree::OPTION, expected, span)?;
                inner.iter().try_for_each(|inner| self.pattern(inner, element))
            }
            Test::Construct(candidates, argument, site) => {
                let own = self.constructor(candidates, *site, expected, span)?;
                argument.iter().try_for_each(|argument| self.pattern(argument, own))
            }
            Test::Record(fields, site) => {
                let types = self.fields(
                    &fields.iter().map(|it| &it.0).collect::<Vec<_>>(),
                    *site,
                    expected,
                    span,
                )?;
                fields.iter().zip(types).try_for_each(|((_, part), own)| self.pattern(part, own))
            }
            Test::Or(sides) => sides.iter().try_for_each(|side| self.pattern(side, expected)),
            Test::Annotated(inner, written) => {
                let own = self.annotation(written);
                self.agree(own, expected, span).and_then(|()| self.pattern(inner, own))
            }
        }
    }

    /// The type of `x` in `pattern as x`. It says nothing of what the pattern rules out, so that
    /// `Error _ as e` can be returned at another type of success.
    fn rebuilt(&mut self, pattern: &Pattern, matched: Type) -> Parsed<Type> {
        let (own, span) = (self.typing.types.fresh(), pattern.span);
        match &pattern.test {
            Test::Nil => self.container(tree::LIST, own, span).map(drop)?,
            Test::Option(None) => self.container(tree::OPTION, own, span).map(drop)?,
            Test::Or(sides) => sides.iter().try_for_each(|side| {
                self.rebuilt(side, matched).and_then(|it| self.agree(it, own, span))
            })?,
            Test::Construct(_, _, site)
                if let Resolved::Member(member) = self.typing.sites[*site] =>
            {
                let [old, new] =
                    [matched, own].map(|of| self.constructor(&[member], *site, of, span));
                self.agree(old?, new?, span)?;
            }
            _ => return Ok(matched),
        }
        Ok(own)
    }

    /// The type that the context already names, else the latest candidate; none under an unseen type.
    fn owner(
        &mut self,
        mut candidates: impl Iterator<Item = TypeId>,
        expected: Type,
        has: &dyn Fn(TypeId) -> bool,
    ) -> Option<TypeId> {
        self.parametric = false;
        match self.typing.types.node(expected) {
            TypeNode::Unseen(_) => None,
            TypeNode::Named(id, _) if has(*id) => Some(*id),
            _ => candidates.find(|&id| has(id)),
        }
    }

    /// Makes `expected` the declared type, and gives its parameters' types by name.
    fn applied(
        &mut self,
        id: TypeId,
        expected: Type,
        span: Span,
    ) -> Parsed<FxHashMap<String, Type>> {
        let parameters = &self.program.types[id].parameters;
        let arguments: Vec<_> = parameters.iter().map(|_| self.typing.types.fresh()).collect();
        self.is(id, &arguments, expected, span)?;
        Ok(parameters.iter().cloned().zip(arguments).collect())
    }

    /// The type of the constructor's argument.
    pub(super) fn constructor(
        &mut self,
        candidates: &[Member],
        site: Site,
        expected: Type,
        span: Span,
    ) -> Parsed<Type> {
        let program = self.program;
        let name =
            candidates.first().map(|&(id, place)| &program.types[id].constructors()[place].name);
        let place = |id: TypeId| {
            program.types[id].constructors().iter().position(|it| Some(&it.name) == name)
        };
        let Some((id, place)) = self
            .owner(candidates.iter().map(|it| it.0), expected, &|id| place(id).is_some())
            .and_then(|id| Some((id, place(id)?)))
        else {
            return Ok(self.typing.types.fresh());
        };
        self.typing.sites[site] = Resolved::Member((id, place));
        let mut variables = self.applied(id, expected, span)?;
        let types = &mut self.typing.types;
        Ok(match &program.types[id].constructors()[place].argument {
            Some(argument) => types.written(argument, &program.types, &mut variables),
            None => types.fresh(),
        })
    }

    /// The types of some fields of the record `expected`. The site gets the first one's place.
    pub(super) fn fields(
        &mut self,
        fields: &[&Field],
        site: Site,
        expected: Type,
        span: Span,
    ) -> Parsed<Vec<Type>> {
        let program = self.program;
        let places = |id: TypeId| {
            fields
                .iter()
                .map(|field| program.types[id].field(&field.name))
                .collect::<Option<Vec<_>>>()
        };
        let candidates = fields.iter().flat_map(|field| field.owners.iter().copied());
        let Some((id, places)) = self
            .owner(candidates, expected, &|id| places(id).is_some())
            .and_then(|id| Some((id, places(id)?)))
        else {
            return Ok(fields.iter().map(|_| self.typing.types.fresh()).collect());
        };
        self.typing.sites[site] = Resolved::Member((id, places.first().copied().unwrap_or(0)));
        let variables = self.applied(id, expected, span)?;
        let of_type = |place: usize| {
            self.typing.types.written(
                &program.types[id].fields()[place].of_type,
                &program.types,
                &mut variables.clone(),
            )
        };
        Ok(places.into_iter().map(of_type).collect())
    }

    pub(super) fn record(
        &mut self,
        fields: &[(Field, Expression)],
        base: Option<&Expression>,
        site: Site,
        expected: Type,
        span: Span,
    ) -> Parsed<()> {
        let old = base.map(|base| self.infer(base)).transpose()?;
        if let Some(&TypeNode::Named(id, _)) = old.map(|old| self.typing.types.node(old)) {
            self.applied(id, expected, span)?;
        }
        let types =
            self.fields(&fields.iter().map(|it| &it.0).collect::<Vec<_>>(), site, expected, span)?;
        // A copy may change the record's type parameters, but not the types of the fields it keeps.
        if let (Some(old), Resolved::Member((id, _))) = (old, self.typing.sites[site].clone())
            && let TypeKind::Record(declared) = &self.program.types[id].kind
        {
            let (before, after) = (self.applied(id, old, span)?, self.applied(id, expected, span)?);
            for kept in
                declared.iter().filter(|it| fields.iter().all(|(field, _)| field.name != it.name))
            {
                let [before, after] = [&before, &after].map(|it| {
                    self.typing.types.written(&kept.of_type, &self.program.types, &mut it.clone())
                });
                self.agree(before, after, span)?;
            }
        }
        fields.iter().zip(types).try_for_each(|((_, value), own)| self.check(value, own))
    }
}
