//! The typing rules for definitions and expressions.

use rustc_hash::FxHashMap;

use super::types::Clash;
use super::{Argument, DefinitionType, LambdaType, Resolved, Type, TypeNode, Types, Typing};
use crate::source::{Parsed, Problem, Span};
use crate::syntax::signature::{Signature, TypePrinter};
use crate::syntax::tree::{
    self, Body, DefinitionId, Dialect, Expression, Label, LambdaId, LocalId, Mystery, Node,
    Pattern, Primitive, Program, Site, TypeExpression,
};

pub(super) struct Inference<'a> {
    pub program: &'a Program,
    pub typing: Typing,
    /// Each variable's type, and how many functions enclose its binding.
    pub locals: Vec<Option<(Type, usize)>>,
    pub depth: usize,
    /// The variables used so far in this definition.
    used: Vec<LocalId>,
    /// The definitions being typed, which are not yet polymorphic.
    open: FxHashMap<DefinitionId, Type>,
    current: DefinitionId,
    recursive: bool,
    /// Nothing so far could make up a value of a type variable.
    pub parametric: bool,
    named: FxHashMap<String, Type>,
}

impl<'a> Inference<'a> {
    pub fn new(program: &'a Program) -> Self {
        let typing = Typing {
            types: Types::default(),
            definitions: vec![Err(Problem::new(Span::default(), "")); program.definitions.len()],
            lambdas: vec![LambdaType::default(); program.lambdas.len()],
            sites: vec![Resolved::Nothing; program.sites],
        };
        let (used, open, named) = Default::default();
        Self {
            program,
            typing,
            locals: vec![None; program.locals],
            depth: 0,
            used,
            open,
            current: 0,
            recursive: false,
            parametric: true,
            named,
        }
    }

    pub fn group(&mut self, group: &[DefinitionId]) {
        let typed = self.monomorphic(group);
        self.typing.types.level = 0;
        for (id, scheme) in std::mem::take(&mut self.open) {
            let definition = &self.program.definitions[id];
            let closed = typed.clone().and_then(|()| {
                self.typing.types.close(scheme, true).map_err(|_| too_large(definition.span))
            });
            self.typing.definitions[id] = closed.map(|()| DefinitionType {
                scheme,
                declared: Vec::new(),
                parametric: self.parametric,
            });
        }
        for &id in group {
            if let (Ok(typed), Some(signature)) =
                (self.typing.definitions[id].clone(), &self.program.definitions[id].signature)
            {
                self.typing.definitions[id] = self
                    .declared(typed.scheme, signature)
                    .map(|declared| DefinitionType { declared, ..typed });
            }
        }
    }

    fn monomorphic(&mut self, group: &[DefinitionId]) -> Parsed<()> {
        (self.typing.types.level, self.depth, self.recursive, self.parametric) =
            (1, 0, false, true);
        self.used.clear();
        for &id in group {
            let own = match &self.program.definitions[id].body {
                Body::Value(value) => whole_lambda(value).map(|lambda| self.outline(lambda)),
                _ => None,
            };
            let own = own.unwrap_or_else(|| self.typing.types.fresh());
            self.open.insert(id, own);
        }
        for &id in group {
            let definition = &self.program.definitions[id];
            self.current = id;
            self.named.clear();
            match (&definition.body, &definition.signature) {
                (Body::Value(value), _) => self.check(value, self.open[&id])?,
                (Body::Unsupported(problem), _) => return Err(problem.clone()),
                (Body::Extern, signature) => {
                    let declared = signature
                        .as_ref()
                        .map(|signature| self.signature_type(signature, &mut FxHashMap::default()));
                    declared.into_iter().try_for_each(|declared| {
                        self.agree(declared, self.open[&id], definition.span)
                    })?;
                }
            }
        }
        for &id in group {
            if let Body::Value(value) = &self.program.definitions[id].body
                && let Some(lambda) = whole_lambda(value)
            {
                (self.typing.lambdas[lambda].recursive, self.typing.lambdas[lambda].definition) =
                    (self.recursive, Some(id));
            }
        }
        Ok(())
    }

    fn signature_type(
        &mut self,
        signature: &Signature,
        variables: &mut FxHashMap<String, Type>,
    ) -> Type {
        let (types, declarations) = (&mut self.typing.types, &self.program.types);
        let parameters: Vec<_> = signature
            .parameters
            .iter()
            .map(|(label, it)| (label.clone(), types.written(it, declarations, variables)))
            .collect();
        let result = types.written(&signature.result, declarations, variables);
        types.arrows(parameters.into_iter(), result)
    }

    /// A signature's type must be the function's, or a special case of it.
    fn declared(&mut self, scheme: Type, signature: &Signature) -> Parsed<Vec<(Type, Type)>> {
        let (mut instance, mut variables) = (Vec::new(), FxHashMap::default());
        let own = self
            .typing
            .types
            .instantiate(scheme, &mut instance)
            .map_err(|_| too_large(signature.span))?;
        let declared = self.signature_type(signature, &mut variables);
        let fits = self.typing.types.unify(own, declared).is_ok();
        let types = &self.typing.types;
        let mut distinct: Vec<_> = variables
            .values()
            .map(|&it| types.find(it))
            .filter(|&it| matches!(types.node(it), TypeNode::Variable(_) | TypeNode::Unseen(_)))
            .collect();
        distinct.sort();
        distinct.dedup();
        if fits && distinct.len() == variables.len() {
            return Ok(instance);
        }
        let count = if self.program.dialect == Dialect::Psz {
            signature.parameters.len()
        } else {
            usize::MAX
        };
        let (parameters, result) = types.split_arrows(scheme, count);
        let parameters: Vec<_> =
            parameters.into_iter().map(|(label, it)| (label, types.expression(it))).collect();
        let own = TypePrinter::new(self.program.dialect, &self.program.types)
            .function(&parameters, &types.expression(result));
        Err(Problem::new(
            signature.span,
            format!("this signature does not fit the function's type, `{own}`"),
        ))
    }

    pub fn agree(&mut self, found: Type, expected: Type, span: Span) -> Parsed<()> {
        self.typing.types.unify(found, expected).map_err(|clash| {
            let mut printer = TypePrinter::new(self.program.dialect, &self.program.types);
            let [found, expected] = [found, expected].map(|it| printer.text(&self.typing.types.expression(it), 0));
            match clash {
                Clash::TooLarge => too_large(span),
                Clash::Different => {
                    Problem::new(span, format!("this has type `{found}`, but `{expected}` is expected"))
                }
                Clash::Infinite => Problem::new(
                    span,
                    format!("this has type `{found}`, but `{expected}` is expected, and no type can contain itself"),
                ),
            }
        })
    }

    pub fn is(
        &mut self,
        id: tree::TypeId,
        arguments: &[Type],
        expected: Type,
        span: Span,
    ) -> Parsed<()> {
        let found = self.typing.types.named(id, arguments);
        self.agree(found, expected, span)
    }

    /// Makes `expected` a list or an option, and gives the type of its elements.
    pub fn container(&mut self, id: tree::TypeId, expected: Type, span: Span) -> Parsed<Type> {
        let element = self.typing.types.fresh();
        self.is(id, &[element], expected, span).map(|()| element)
    }

    pub fn tuple(&mut self, width: usize, expected: Type, span: Span) -> Parsed<Vec<Type>> {
        let parts: Vec<_> = (0..width).map(|_| self.typing.types.fresh()).collect();
        let found = self.typing.types.add(TypeNode::Tuple(parts.clone()));
        self.agree(found, expected, span).map(|()| parts)
    }

    pub fn annotation(&mut self, written: &TypeExpression) -> Type {
        self.parametric &= !any_part(written, &|part| matches!(part, TypeExpression::Unseen(..)));
        self.typing.types.written(written, &self.program.types, &mut self.named)
    }

    /// A string literal is a format where one is expected.
    fn is_format(&self, expected: Type) -> bool {
        matches!(self.typing.types.node(expected), TypeNode::Named(id, _) if self.program.types[*id].name == "format6")
    }

    fn truth(&mut self) -> Type {
        self.typing
            .types
            .named(if self.program.dialect == Dialect::Psz { tree::INT } else { tree::BOOL }, &[])
    }

    pub fn infer(&mut self, expression: &Expression) -> Parsed<Type> {
        let own = self.typing.types.fresh();
        self.check(expression, own).map(|()| own)
    }

    pub fn check(&mut self, expression: &Expression, expected: Type) -> Parsed<()> {
        let span = expression.span;
        match &expression.node {
            Node::Fail => Ok(()),
            Node::Integer(_) => self.is(tree::INT, &[], expected, span),
            Node::Boolean(_) => self.is(tree::BOOL, &[], expected, span),
            Node::Constant(tree::STRING, _) if self.is_format(expected) => Ok(()),
            Node::Constant(id, _) => self.is(*id, &[], expected, span),
            Node::Local(local, site) => {
                self.used.push(*local);
                self.locals[*local]
                    .map_or(Ok(()), |(scheme, _)| self.instance(scheme, *site, expected, span))
            }
            Node::Global(id, site) => self.global(*id, *site, expected, span),
            Node::Unknown(unknown) => {
                let is_fixed = |written| {
                    !any_part(written, &|part| {
                        matches!(part, TypeExpression::Variable(_) | TypeExpression::Unseen(..))
                    })
                };
                self.parametric &= unknown.kind == Mystery::Standard
                    && unknown.of_type.as_ref().is_some_and(is_fixed);
                unknown.parts.iter().try_for_each(|part| self.infer(part).map(drop))?;
                let own = unknown.of_type.as_ref().map(|it| {
                    self.typing.types.written(it, &self.program.types, &mut FxHashMap::default())
                });
                own.map_or(Ok(()), |own| self.agree(own, expected, span))
            }
            Node::Tuple(parts) => self
                .tuple(parts.len(), expected, span)?
                .into_iter()
                .zip(parts)
                .try_for_each(|(own, part)| self.check(part, own)),
            Node::List(elements, rest) => {
                let element = self.container(tree::LIST, expected, span)?;
                elements.iter().try_for_each(|it| self.check(it, element))?;
                let list = self.typing.types.named(tree::LIST, &[element]);
                rest.iter().try_for_each(|rest| self.check(rest, list))
            }
            Node::Option(inner) => {
                let element = self.container(tree::OPTION, expected, span)?;
                inner.iter().try_for_each(|inner| self.check(inner, element))
            }
            Node::Construct(candidates, argument, site) => {
                let own = self.constructor(candidates, *site, expected, span)?;
                argument.iter().try_for_each(|argument| self.check(argument, own))
            }
            Node::Record(fields, base, site) => {
                self.record(fields, base.as_deref(), *site, expected, span)
            }
            Node::Field(record, field, site) => {
                let own = self.infer(record)?;
                let found = self.fields(&[field], *site, own, span)?;
                self.agree(found[0], expected, span)
            }
            Node::Primitive(primitive, arguments) => {
                self.primitive(*primitive, arguments, expected, span)
            }
            Node::Lambda(lambda) => {
                let first = self.used.len();
                self.lambda(*lambda, expected)?;
                self.typing.lambdas[*lambda].captures = self.captures(first, &[]);
                Ok(())
            }
            Node::Apply(function, arguments, site) => {
                self.apply(function, arguments, *site, expected, span)
            }
            Node::Let(bindings, body) => {
                bindings.iter().try_for_each(|(pattern, value)| self.binding(pattern, value))?;
                self.check(body, expected)
            }
            Node::LetRec(bindings, body) => {
                self.recursive_bindings(bindings, span)?;
                self.check(body, expected)
            }
            Node::If(parts) => {
                let truth = self.truth();
                parts
                    .iter()
                    .zip([truth, expected, expected])
                    .try_for_each(|(part, own)| self.check(part, own))
            }
            Node::Match(subject, arms) => {
                let (own, truth) = (self.infer(subject)?, self.truth());
                arms.iter().try_for_each(|arm| {
                    self.pattern(&arm.pattern, own)?;
                    arm.guard.iter().try_for_each(|guard| self.check(guard, truth))?;
                    self.check(&arm.body, expected)
                })
            }
            Node::Try(parts) => parts.iter().try_for_each(|part| self.check(part, expected)),
            Node::Annotated(inner, written) => {
                let own = self.annotation(written);
                self.agree(own, expected, span)?;
                self.check(inner, own)
            }
        }
    }

    fn instance(&mut self, scheme: Type, site: Site, expected: Type, span: Span) -> Parsed<()> {
        let mut instance = Vec::new();
        let own =
            self.typing.types.instantiate(scheme, &mut instance).map_err(|_| too_large(span))?;
        if !instance.is_empty() {
            self.typing.sites[site] = Resolved::Instance(instance);
        }
        self.agree(own, expected, span)
    }

    fn global(&mut self, id: DefinitionId, site: Site, expected: Type, span: Span) -> Parsed<()> {
        if let Some(&own) = self.open.get(&id) {
            self.recursive = true;
            return self.agree(own, expected, span);
        }
        let typed =
            self.typing.definitions[id].as_ref().ok().map(|typed| (typed.scheme, typed.parametric));
        self.parametric &= typed.is_some_and(|(_, parametric)| parametric);
        typed.map_or(Ok(()), |(scheme, _)| self.instance(scheme, site, expected, span))
    }

    fn binding(&mut self, pattern: &Pattern, value: &Expression) -> Parsed<()> {
        self.typing.types.level += 1;
        let own = self.typing.types.fresh();
        self.pattern(pattern, own)?;
        self.check(value, own)?;
        self.typing.types.level -= 1;
        self.typing.types.close(own, is_value(value)).map_err(|_| too_large(value.span))
    }

    fn recursive_bindings(&mut self, bindings: &[(LocalId, LambdaId)], span: Span) -> Parsed<()> {
        self.typing.types.level += 1;
        let (first, mut outlines) = (self.used.len(), Vec::new());
        for &(local, lambda) in bindings {
            outlines.push(self.outline(lambda));
            self.locals[local] = outlines.last().map(|&own| (own, self.depth));
        }
        bindings
            .iter()
            .zip(&outlines)
            .try_for_each(|(&(_, lambda), &own)| self.lambda(lambda, own))?;
        self.typing.types.level -= 1;
        let recursive =
            self.used[first..].iter().any(|used| bindings.iter().any(|(local, _)| local == used));
        let captures = self.captures(first, bindings);
        for (&(_, lambda), own) in bindings.iter().zip(outlines) {
            let typed = &mut self.typing.lambdas[lambda];
            (typed.captures, typed.siblings, typed.recursive) =
                (captures.clone(), bindings.to_vec(), recursive);
            self.typing.types.close(own, true).map_err(|_| too_large(span))?;
        }
        Ok(())
    }

    /// The variables used since `first` that are bound out here. Only those are kept for enclosing functions.
    fn captures(&mut self, first: usize, siblings: &[(LocalId, LambdaId)]) -> Vec<LocalId> {
        let mut captures = self.used.split_off(first);
        captures.retain(|&local| {
            self.locals[local].is_some_and(|(_, depth)| depth <= self.depth)
                && siblings.iter().all(|it| it.0 != local)
        });
        captures.sort_unstable();
        captures.dedup();
        self.used.extend(&captures);
        captures
    }

    /// A function's labels, which recursive calls need before its body has a type.
    fn outline(&mut self, lambda: LambdaId) -> Type {
        let types = &mut self.typing.types;
        let parameters: Vec<_> = self.program.lambdas[lambda]
            .parameters
            .iter()
            .map(|(label, _)| (label.clone(), types.fresh()))
            .collect();
        let result = types.fresh();
        types.arrows(parameters.into_iter(), result)
    }

    fn lambda(&mut self, id: LambdaId, expected: Type) -> Parsed<()> {
        let (lambda, own) = (&self.program.lambdas[id], self.outline(id));
        self.agree(own, expected, lambda.span)?;
        let (parameters, result) = self.typing.types.split_arrows(own, lambda.parameters.len());
        self.depth += 1;
        lambda
            .parameters
            .iter()
            .zip(&parameters)
            .try_for_each(|((_, pattern), (_, own))| self.pattern(pattern, *own))?;
        self.check(&lambda.body, result)?;
        self.depth -= 1;
        self.typing.lambdas[id] = LambdaType {
            parameters: parameters.into_iter().map(|it| it.1).collect(),
            result,
            owner: self.current,
            ..LambdaType::default()
        };
        Ok(())
    }

    /// Matches arguments with parameters by label, then by position, as OCaml does.
    fn apply(
        &mut self,
        function: &Expression,
        arguments: &[(Label, Expression)],
        site: Site,
        expected: Type,
        span: Span,
    ) -> Parsed<()> {
        let mut rest = self.infer(function)?;
        let types = &self.typing.types;
        let (all, last) = types.split_arrows(rest, usize::MAX);
        let required = all.iter().filter(|(label, _)| !matches!(label, Label::Optional(_))).count();
        let ignore_labels = required == arguments.len()
            && arguments.iter().all(|it| it.0 == Label::None)
            && !matches!(types.node(last), TypeNode::Variable(_));
        let (mut unused, mut slots, mut open, mut checks): (Vec<usize>, _, _, _) =
            ((0..arguments.len()).collect(), Vec::new(), Vec::new(), Vec::new());
        while let Some(&next) = unused.first() {
            let (label, parameter) = match self.typing.types.node(rest).clone() {
                TypeNode::Arrow(label, [parameter, result]) => {
                    rest = result;
                    (label, parameter)
                }
                TypeNode::Variable(_) | TypeNode::Unseen(_) => {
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
                (Label::Named(_), Label::None) => ignore_labels,
                _ => label == *given,
            };
            let slot = match unused
                .iter()
                .position(|&place| fits(&arguments[place].0))
                .map(|place| unused.remove(place))
            {
                Some(place)
                    if matches!(
                        (&label, &arguments[place].0),
                        (Label::Optional(_), Label::Named(_))
                    ) =>
                {
                    checks.push((place, self.container(tree::OPTION, parameter, span)?));
                    Argument::Wrapped(place)
                }
                Some(place) => {
                    checks.push((place, parameter));
                    Argument::Given(place)
                }
                None if matches!(label, Label::Optional(_))
                    && unused.iter().any(|&place| arguments[place].0 == Label::None) =>
                {
                    Argument::Omitted
                }
                None => {
                    open.push((label.clone(), parameter));
                    Argument::Open
                }
            };
            slots.push((label, slot));
        }
        self.typing.sites[site] = Resolved::Arguments(slots);
        // Functions come last, so that their bodies know the types of their parameters.
        checks.sort_by_key(|(place, _)| matches!(arguments[*place].1.node, Node::Lambda(_)));
        checks.into_iter().try_for_each(|(place, own)| self.check(&arguments[place].1, own))?;
        let result = self.typing.types.arrows(open.into_iter(), rest);
        self.agree(result, expected, span)
    }

    fn primitive(
        &mut self,
        primitive: Primitive,
        arguments: &[Expression],
        expected: Type,
        span: Span,
    ) -> Parsed<()> {
        let (psz, truth) = (self.program.dialect == Dialect::Psz, self.truth());
        let types = &mut self.typing.types;
        let (int, any) = (types.named(tree::INT, &[]), types.fresh());
        let (operand, result) = match primitive {
            Primitive::Equal | Primitive::Same | Primitive::Less | Primitive::LessOrEqual => {
                (if psz { int } else { any }, truth)
            }
            Primitive::Min | Primitive::Max => (any, any),
            Primitive::Not => (truth, truth),
            Primitive::Append => [types.named(tree::LIST, &[any]); 2].into(),
            Primitive::Range => (int, types.named(tree::LIST, &[int])),
            Primitive::Tick if !psz => (any, types.named(tree::UNIT, &[])),
            _ => (int, int),
        };
        self.agree(result, expected, span)?;
        arguments.iter().try_for_each(|argument| self.check(argument, operand))
    }
}

fn too_large(span: Span) -> Problem {
    Problem::new(span, "the type of this is too large")
}

fn whole_lambda(expression: &Expression) -> Option<LambdaId> {
    match &expression.node {
        Node::Lambda(lambda) => Some(*lambda),
        Node::Annotated(inner, _) => whole_lambda(inner),
        _ => None,
    }
}

/// Whether a binding's type may be generalised.
fn is_value(expression: &Expression) -> bool {
    match &expression.node {
        Node::Annotated(inner, _) => is_value(inner),
        Node::Tuple(parts) => parts.iter().all(is_value),
        Node::List(elements, None) => elements.is_empty(),
        node => matches!(
            node,
            Node::Lambda(_)
                | Node::Local(..)
                | Node::Global(..)
                | Node::Unknown(_)
                | Node::Option(None)
                | Node::Construct(_, None, _)
        ),
    }
}

fn any_part(written: &TypeExpression, wanted: &dyn Fn(&TypeExpression) -> bool) -> bool {
    wanted(written) || written.parts().iter().any(|part| any_part(part, wanted))
}
