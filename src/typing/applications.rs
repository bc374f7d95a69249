//! Matches arguments with parameters by label, then by position, as OCaml does.

use super::inference::Inference;
use super::misfits::Misfit;
use super::tables::{Application, Argument, Resolved, Slot};
use super::types::{Type, TypeNode};
use crate::source::{Parsed, Problem, Span};
use crate::syntax::tree::{self, Expression, Label, Node, Outside, Site};

impl<'a> Inference<'a> {
    pub(super) fn apply(
        &mut self,
        function: &'a Expression,
        arguments: &'a [(Label, Expression)],
        site: Site,
        expected: Type,
        span: Span,
    ) -> Parsed<()> {
        let own = self.infer(function)?;
        let (mut application, rest) = match self.slots(own, arguments, span) {
            Ok(slots) => slots,
            Err(problem) => {
                self.is_plain_clash = false;
                self.blame(self.replaced(function).unwrap_or(Misfit::value(function)), problem)?;
                let unknown = self.typing.types.tainted();
                self.slots(unknown, arguments, span)?
            }
        };
        let known = self.misfits.len();
        let open = application.slots.iter().filter(|slot| slot.argument == Argument::Open);
        let open: Vec<_> = open.map(|slot| (slot.label.clone(), slot.of_type)).collect();
        let result = self.typing.types.arrows(open.into_iter(), rest);
        application.result = result;
        // Functions come last, so that their bodies know the types of their parameters.
        let mut slots: Vec<_> = application.slots.iter_mut().collect();
        slots.sort_by_key(|slot| matches!(slot.argument, Argument::Given(place, _) if arguments[place].1.as_lambda().is_some()));
        for slot in slots {
            match &mut slot.argument {
                Argument::Given(place, omitted) => {
                    *omitted = self.check_argument(&arguments[*place].1, slot.of_type)?
                }
                Argument::Wrapped(place) => {
                    let content = self.container(tree::OPTION, slot.of_type, span)?;
                    self.check(&arguments[*place].1, content)?;
                }
                Argument::Omitted | Argument::Open => {}
            }
        }
        self.typing.sites[site] = Resolved::Application(application);
        let mut fits = self.agree(result, expected, span);
        if let Some(replaced) = self.replaced(function) {
            let is_argument = |misfit: &Misfit| {
                arguments.iter().any(|(_, argument)| *misfit == Misfit::value(argument))
            };
            for (_, misfit, _) in &mut self.misfits[known..] {
                if is_argument(misfit) {
                    *misfit = replaced.clone();
                }
            }
            fits = fits.or_else(|problem| self.blame(replaced, problem));
        }
        fits
    }

    /// If a call of the library does not fit where an unseen module is open, it calls something else.
    fn replaced(&self, function: &Expression) -> Option<Misfit> {
        let definitions = &self.program.definitions;
        if !definitions[self.current].header.has_doubtful_names {
            return None;
        }
        let mut named = function;
        while let Node::Ascribed(inner, ..) = &named.node {
            named = inner;
        }
        let name = match &named.node {
            Node::Global(id, _) if definitions[*id].header.is_library => {
                definitions[*id].header.name.as_str().into()
            }
            Node::Outside(Outside::Library(name)) => name.clone(),
            _ => return None,
        };
        Some(Misfit::Replaced(function.span, name))
    }

    /// Where a plain function is expected, one that starts with optional parameters goes without
    /// them. Gives how many those are.
    fn check_argument(&mut self, argument: &'a Expression, expected: Type) -> Parsed<usize> {
        let is_inferred = matches!(
            argument.node,
            Node::Local(..)
                | Node::Global(..)
                | Node::Ascribed(..)
                | Node::Apply(..)
                | Node::Field(..)
        );
        if !is_inferred
            || !matches!(self.typing.types.node(expected), TypeNode::Arrow(Label::None, _))
        {
            return self.check(argument, expected).map(|()| 0);
        }
        let mut own = self.infer(argument)?;
        let mut omitted = 0;
        while let TypeNode::Arrow(Label::Optional(_), [_, rest]) = self.typing.types.node(own) {
            own = *rest;
            omitted += 1;
        }
        let fits = self.agree(own, expected, argument.span);
        fits.or_else(|problem| self.blame(Misfit::value(argument), problem)).map(|()| omitted)
    }

    /// The slots that the arguments fill or pass over, and the type that is left after them.
    fn slots(
        &mut self,
        mut rest: Type,
        arguments: &[(Label, Expression)],
        span: Span,
    ) -> Parsed<(Application, Type)> {
        let types = &self.typing.types;
        let (all, last) = types.split_arrows(rest, usize::MAX);
        let required = all.iter().filter(|(label, _)| !matches!(label, Label::Optional(_))).count();
        let ignores_labels = required == arguments.len()
            && arguments.iter().all(|argument| argument.0 == Label::None)
            && !matches!(types.node(last), TypeNode::Variable(..));
        let mut unused: Vec<usize> = (0..arguments.len()).collect();
        let mut application = Application { slots: Vec::new(), is_guessed: false, result: rest };
        while let Some(&next) = unused.first() {
            let (label, of_type) = match self.typing.types.node(rest).clone() {
                TypeNode::Arrow(label, [parameter, result]) => {
                    rest = result;
                    (label, parameter)
                }
                // An unseen function has labels and optional parameters that its other uses need not share.
                TypeNode::Variable(_, true) | TypeNode::Unseen(..) | TypeNode::Rigid(_) => {
                    application.is_guessed = true;
                    rest = self.typing.types.tainted();
                    (arguments[next].0.clone(), self.typing.types.tainted())
                }
                TypeNode::Variable(..) => {
                    let parts = [self.typing.types.fresh(), self.typing.types.fresh()];
                    let arrow =
                        self.typing.types.add(TypeNode::Arrow(arguments[next].0.clone(), parts));
                    self.agree(arrow, std::mem::replace(&mut rest, parts[1]), span)?;
                    (arguments[next].0.clone(), parts[0])
                }
                _ => {
                    return Err(Problem::new(
                        arguments[next].1.span,
                        "the function has no parameter for this argument",
                    ));
                }
            };
            let fits = |given: &Label| match (&label, given) {
                (Label::Optional(name), Label::Named(given)) => name == given,
                (Label::Named(_), Label::None) => ignores_labels,
                _ => label == *given,
            };
            let is_optional = matches!(label, Label::Optional(_));
            let argument = match unused
                .iter()
                .position(|&place| fits(&arguments[place].0))
                .map(|position| unused.remove(position))
            {
                Some(place) if is_optional && matches!(arguments[place].0, Label::Named(_)) => {
                    Argument::Wrapped(place)
                }
                Some(place) => Argument::Given(place, 0),
                None if is_optional
                    && unused.iter().any(|&place| arguments[place].0 == Label::None) =>
                {
                    Argument::Omitted
                }
                None => Argument::Open,
            };
            application.slots.push(Slot { label, of_type, argument });
        }
        Ok((application, rest))
    }
}
