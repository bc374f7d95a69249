//! The choice among constructors, and among fields, of one name.

use rustc_hash::FxHashMap;

use super::inference::{Choice, Inference, Kind, too_large};
use super::misfits::Misfit;
use super::tables::Resolved;
use super::types::{Type, TypeNode};
use crate::source::{Parsed, Span};
use crate::syntax::tree::{
    self, Arm, Expression, Member, Name, Overloaded, Pattern, Test, TypeId, TypeKind,
};

impl<'a> Inference<'a> {
    /// The type of the constructor's argument.
    pub(super) fn constructor(
        &mut self,
        name: &'a Overloaded,
        expected: Type,
        span: Span,
    ) -> Parsed<Type> {
        Ok(self.choose(Kind::Constructor, vec![name], expected, span)?[0])
    }

    /// The types of some fields of the record `expected`.
    pub(super) fn fields(
        &mut self,
        names: Vec<&'a Overloaded>,
        expected: Type,
        span: Span,
    ) -> Parsed<Vec<Type>> {
        self.choose(Kind::Fields, names, expected, span)
    }

    pub(super) fn record(
        &mut self,
        fields: &'a [(Overloaded, Expression)],
        base: Option<&'a Expression>,
        expected: Type,
        span: Span,
    ) -> Parsed<()> {
        let kind = base.map_or(Ok(Kind::Record), |base| self.infer(base).map(Kind::Copy))?;
        let types =
            self.choose(kind, fields.iter().map(|field| &field.0).collect(), expected, span)?;
        fields.iter().zip(types).try_for_each(|((_, value), own)| self.check(value, own))
    }

    fn choose(
        &mut self,
        kind: Kind,
        names: Vec<&'a Overloaded>,
        owner: Type,
        span: Span,
    ) -> Parsed<Vec<Type>> {
        let parts: Vec<_> = names.iter().map(|_| self.typing.types.fresh()).collect();
        let choice =
            Choice { kind, names, owner, parts: parts.clone(), definition: self.current, span };
        if !self.try_choice(&choice, false)? {
            self.choices.push(choice);
        }
        Ok(parts)
    }

    /// The types in scope that have all the names, in OCaml's order of preference.
    fn candidates(&self, choice: &Choice) -> Vec<TypeId> {
        let mut all: Vec<_> = choice.names[0].candidates.iter().map(|member| member.0).collect();
        all.retain(|&id| self.places(id, choice).is_some());
        if choice.kind == Kind::Record {
            all.retain(|&id| self.program.types[id].fields().len() == choice.names.len());
        }
        all
    }

    fn places(&self, id: TypeId, choice: &Choice) -> Option<Vec<usize>> {
        let declaration = &self.program.types[id];
        let place = |name: &&Overloaded| match choice.kind {
            Kind::Constructor
                if let Some(&(_, place)) =
                    name.candidates.iter().find(|candidate| candidate.0 == id) =>
            {
                Some(place).filter(|&place| place < declaration.constructors().len())
            }
            Kind::Constructor => declaration
                .constructors()
                .iter()
                .position(|constructor| constructor.name == name.name),
            _ => declaration.field(&name.name),
        };
        choice.names.iter().map(place).collect()
    }

    /// Whether the choice is made, or is never to be. With `is_last` it is.
    fn try_choice(&mut self, choice: &Choice, is_last: bool) -> Parsed<bool> {
        let types = &self.typing.types;
        let candidates = self.candidates(choice);
        let known = match choice.kind {
            Kind::Copy(old) if !matches!(types.node(choice.owner), TypeNode::Named(..)) => old,
            _ => choice.owner,
        };
        let is_extension =
            |id: &TypeId| matches!(self.program.types[*id].kind, TypeKind::Extension { .. });
        let is_tag = choice.names[0].name.starts_with('`');
        let id = match *types.node(known) {
            _ if choice.names[0].is_unseen => None,
            TypeNode::Named(id, _) if self.places(id, choice).is_some() => Some(id),
            TypeNode::Named(..) if is_tag => None,
            TypeNode::Named(id, _)
                if id == tree::EXCEPTION
                    || matches!(self.program.types[id].kind, TypeKind::Abstract)
                        && id > tree::PACKAGE =>
            {
                candidates.iter().copied().find(is_extension)
            }
            TypeNode::Variable(_, is_tainted) => {
                // Whatever its module, `Some` is the standard one in all but the rarest code.
                let is_sure = !is_tag && (!is_tainted || candidates == [tree::OPTION]);
                if !is_last && (candidates.len() != 1 || !is_sure) {
                    return Ok(false);
                }
                candidates.first().copied().filter(|_| is_sure)
            }
            TypeNode::Unseen(..) => None,
            TypeNode::Rigid(_) => {
                candidates.first().copied().filter(|_| candidates.len() == 1 && !is_tag)
            }
            // A type error, which the first candidate shows.
            _ => candidates.first().copied(),
        };
        match id.and_then(|id| Some((id, self.places(id, choice)?))) {
            Some((id, places)) => {
                if let Err(problem) = self.take(choice, id, &places) {
                    // A choice may have waited until a later definition of its group.
                    let current = std::mem::replace(&mut self.current, choice.definition);
                    self.blame(Misfit::Member(choice.names[0].site), problem)?;
                    self.current = current;
                }
            }
            None => {
                self.parametric = false;
                for name in &choice.names {
                    self.typing.sites[name.site] = Resolved::Nothing;
                }
                for &part in choice.parts.iter().chain([&choice.owner]) {
                    self.typing.types.taint(part).map_err(|_| too_large(choice.span))?;
                }
            }
        }
        Ok(true)
    }

    /// Makes `expected` the declared type, and gives its parameters' types by name.
    fn applied(&mut self, id: TypeId, expected: Type, span: Span) -> Parsed<FxHashMap<Name, Type>> {
        let parameters = &self.program.types[id].parameters;
        let arguments: Vec<_> = parameters.iter().map(|_| self.typing.types.fresh()).collect();
        self.is(id, &arguments, expected, span)?;
        Ok(parameters.iter().cloned().zip(arguments).collect())
    }

    fn take(&mut self, choice: &Choice, id: TypeId, places: &[usize]) -> Parsed<()> {
        let declarations = &self.program.types;
        let span = choice.span;
        for ((name, &place), &part) in choice.names.iter().zip(places).zip(&choice.parts) {
            self.typing.sites[name.site] = Resolved::Member((id, place), part);
        }
        if choice.kind == Kind::Constructor {
            let own = self.argument_type((id, places[0]), choice.owner, span)?;
            return self.agree(own, choice.parts[0], span);
        }
        let variables = self.applied(id, choice.owner, span)?;
        let fields = declarations[id].fields();
        self.parametric &= fields.iter().all(|field| !field.mutable);
        for (&place, &part) in places.iter().zip(&choice.parts) {
            let own = self.typing.types.written(
                &fields[place].of_type,
                declarations,
                &mut variables.clone(),
            );
            self.agree(own, part, span)?;
        }
        // A copy may change the record's type parameters, but not the types of the fields it keeps.
        if let Kind::Copy(old) = choice.kind {
            let before = self.applied(id, old, span)?;
            let may_change = if before.is_empty() { &[] } else { fields };
            for (_, kept) in
                may_change.iter().enumerate().filter(|(place, _)| !places.contains(place))
            {
                let [before, after] = [&before, &variables].map(|arguments| {
                    self.typing.types.written(&kept.of_type, declarations, &mut arguments.clone())
                });
                self.agree(before, after, span)?;
            }
        }
        Ok(())
    }

    /// Makes `owner` the constructor's type.
    pub(super) fn argument_type(
        &mut self,
        (id, place): Member,
        owner: Type,
        span: Span,
    ) -> Parsed<Type> {
        let declarations = &self.program.types;
        let constructor = &declarations[id].constructors()[place];
        let mut variables = FxHashMap::default();
        match &constructor.result {
            None => variables = self.applied(id, owner, span)?,
            // The indices differ from arm to arm, so they bind only what is not known yet.
            Some(result) => {
                self.parametric &= declarations[id].parameters.is_empty()
                    && matches!(declarations[id].kind, TypeKind::Extension { .. });
                let own = self.typing.types.written(result, declarations, &mut variables);
                if !declarations[id].parameters.is_empty() {
                    self.applied(id, owner, span)?;
                }
                self.typing.types.reconcile(own, owner);
            }
        }
        let types = &mut self.typing.types;
        Ok(match &constructor.argument {
            Some(argument) => types.written(argument, declarations, &mut variables),
            None => types.fresh(),
        })
    }

    /// Makes the choices from `first` on that types now decide.
    fn retry_choices(&mut self, first: usize) -> Parsed<()> {
        loop {
            let waiting = self.choices.split_off(first);
            let count = waiting.len();
            for choice in waiting {
                if !self.try_choice(&choice, false)? {
                    self.choices.push(choice);
                }
            }
            if self.choices.len() - first == count {
                return Ok(());
            }
        }
    }

    /// Before a binding is generalised: a choice that is still open keeps its types monomorphic.
    pub(super) fn keep_choices_open(&mut self, first: usize) -> Parsed<()> {
        self.retry_choices(first)?;
        let is_own = |choice: &Choice| matches!(self.typing.types.node(choice.owner), TypeNode::Variable(level, _) if *level > self.typing.types.level);
        if self.choices[first..].iter().any(is_own) {
            return self.settle_choices(first);
        }
        for choice in &self.choices[first..] {
            for &part in &choice.parts {
                self.typing.types.close(part, false).map_err(|_| too_large(choice.span))?;
            }
        }
        Ok(())
    }

    /// Makes all the choices from `first` on, in order.
    pub(super) fn settle_choices(&mut self, first: usize) -> Parsed<()> {
        self.retry_choices(first)?;
        while self.choices.len() > first {
            let choice = self.choices.remove(first);
            self.try_choice(&choice, true)?;
            if self.choices.len() - first < crate::limits::RETRIED_CHOICES {
                self.retry_choices(first)?;
            }
        }
        Ok(())
    }

    /// A match on exactly the tags of a declared polymorphic variant is taken to be on that type.
    pub(super) fn guess_variant(&mut self, arms: &'a [Arm], subject: Type) -> Parsed<()> {
        let mut tags = Vec::new();
        let is_closed = arms.iter().all(|arm| add_tags(&arm.pattern, &mut tags));
        let Some(first) = tags.first().filter(|_| is_closed) else { return Ok(()) };
        let has_just_these = |id: &TypeId| {
            let declared = self.program.types[*id].constructors();
            declared.iter().all(|constructor| tags.iter().any(|tag| tag.name == constructor.name))
                && tags
                    .iter()
                    .all(|tag| declared.iter().any(|constructor| constructor.name == tag.name))
        };
        match first.candidates.iter().map(|member| member.0).find(has_just_these) {
            Some(id) if matches!(self.typing.types.node(subject), TypeNode::Variable(..)) => {
                self.applied(id, subject, arms[0].pattern.span).map(drop)
            }
            _ => Ok(()),
        }
    }
}

/// Whether the pattern has nothing but tags at its top.
fn add_tags<'a>(pattern: &'a Pattern, tags: &mut Vec<&'a Overloaded>) -> bool {
    match &pattern.test {
        Test::Construct(name, _) if name.name.starts_with('`') => {
            tags.push(name);
            true
        }
        Test::Or(sides) => sides.iter().all(|side| add_tags(side, tags)),
        Test::Bind(_, inner) => add_tags(inner, tags),
        _ => false,
    }
}
