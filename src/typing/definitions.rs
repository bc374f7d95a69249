//! The typing rules for definitions and bindings: recursion, generalisation and signatures.

use rustc_hash::FxHashMap;

use super::inference::{Inference, Scheme, too_large};
use super::misfits::Misfit;
use super::tables::{DefinitionType, Resolved};
use super::types::{Substitution, Type, TypeNode};
use crate::limits;
use crate::source::{Parsed, Problem, Span};
use crate::syntax::tree::Signature;
use crate::syntax::tree::{
    self, Binding, Body, DefinitionId, Dialect, Expression, External, LambdaId, Name, Node,
    Primitive, Site, TypeExpression,
};

impl<'a> Inference<'a> {
    /// Types definitions that use one another, or else gives the parts of each that do not fit.
    pub(super) fn group(
        mut self,
        group: &[DefinitionId],
        may_rewrite: bool,
    ) -> FxHashMap<DefinitionId, Vec<Misfit>> {
        let typed = self.monomorphic(group);
        self.typing.types.level = 0;
        if typed.is_ok() && may_rewrite && !self.misfits.is_empty() && !self.is_ill_typed(group) {
            self.typing.types.forget_rigid();
            let mut misfits: FxHashMap<_, Vec<_>> = FxHashMap::default();
            for (id, misfit, _) in self.misfits {
                misfits.entry(id).or_default().push(misfit);
            }
            return misfits;
        }
        let typed = self.misfits.pop().map_or(typed, |(_, _, problem)| Err(problem));
        for (id, Scheme { of_type: scheme, .. }) in std::mem::take(&mut self.open) {
            let definition = &self.program.definitions[id];
            let is_value = !matches!(&definition.body, Body::Value(value) if !is_value(value));
            let closed = typed
                .clone()
                .and_then(|()| self.generalise(scheme, is_value, definition.header.span));
            let typed =
                DefinitionType { scheme, declared: Vec::new(), parametric: self.parametric };
            self.typing.definitions[id] = Some(closed.map(|()| typed));
        }
        for &id in group {
            if let Some(Ok(typed)) = self.typing.definitions[id].clone()
                && let Some(signature) = &self.program.definitions[id].header.signature
            {
                let declared = self.declared(typed.scheme, signature);
                self.typing.definitions[id] =
                    Some(declared.map(|declared| DefinitionType { declared, ..typed }));
            }
        }
        FxHashMap::default()
    }

    /// Whether the compiler refuses this too, as in `1 + [2]`: two built-in types clash in a lone
    /// definition where nothing is unseen, abstract or mutable.
    fn is_ill_typed(&self, group: &[DefinitionId]) -> bool {
        let &[id] = group else { return false };
        self.is_plain_clash
            && self.parametric
            && !self.program.definitions[id].header.has_doubtful_names
    }

    fn monomorphic(&mut self, group: &[DefinitionId]) -> Parsed<()> {
        self.typing.types.level = 1;
        self.parametric = true;
        self.named.clear();
        for &id in group {
            let definition = &self.program.definitions[id];
            let mut scheme =
                Scheme { of_type: self.typing.types.fresh(), quantified: Some(Vec::new()) };
            match (&definition.body, &definition.header.signature) {
                (Body::Value(value), _) => scheme = self.outline(value),
                (Body::Primitive(external, written), _) => {
                    self.parametric &= only_passes_values(external, written);
                    scheme.of_type = self.declared_type(written);
                }
                (Body::Extern, Some(signature)) => {
                    self.parametric &= self.program.dialect == Dialect::Psz;
                    scheme.of_type = self.signature_type(signature, &mut FxHashMap::default());
                }
                (Body::Extern | Body::Unsupported(_), _) => {}
            }
            self.open.insert(id, scheme);
        }
        for &id in group {
            self.named.clear();
            self.current = id;
            match &self.program.definitions[id].body {
                Body::Value(value) => self.check(value, self.open[&id].of_type)?,
                Body::Unsupported(problem) => return Err(problem.clone()),
                Body::Primitive(..) | Body::Extern => {}
            }
        }
        self.settle_choices(0)
    }

    /// What recursive uses may know of a function before its body has a type.
    fn outline(&mut self, value: &Expression) -> Scheme {
        let (of_type, quantified) = match &value.node {
            Node::Annotated(_, written @ TypeExpression::Polymorphic(numbers, _)) => (
                self.annotation(written),
                numbers.iter().map(|&number| self.typing.types.rigid(number)).collect(),
            ),
            Node::Annotated(_, written) => (self.declared_type(written), Vec::new()),
            Node::Lambda(lambda) => (self.arrows_of(*lambda), Vec::new()),
            _ => (self.typing.types.fresh(), Vec::new()),
        };
        Scheme { of_type, quantified: Some(quantified) }
    }

    /// A function's labels, with types still to be found.
    pub(super) fn arrows_of(&mut self, lambda: LambdaId) -> Type {
        let types = &mut self.typing.types;
        let parameters = &self.program.lambdas[lambda].parameters;
        let parameters: Vec<_> =
            parameters.iter().map(|parameter| (parameter.label.clone(), types.fresh())).collect();
        let result = types.fresh();
        types.arrows(parameters.into_iter(), result)
    }

    /// A computed value stays monomorphic in what it may store or be given.
    fn generalise(&mut self, of: Type, is_value: bool, span: Span) -> Parsed<()> {
        let mut pending = if is_value { Vec::new() } else { vec![of] };
        for _ in 0..limits::TYPE_NODES {
            let Some(next) = pending.pop() else { break };
            let types = &mut self.typing.types;
            let is_mutable = |id: usize| {
                id == tree::ARRAY
                    || self.program.types[id].fields().iter().any(|field| field.mutable)
            };
            let weak = match types.node(next) {
                TypeNode::Arrow(_, [parameter, _]) => Some(*parameter),
                TypeNode::Named(id, _) if is_mutable(*id) => Some(next),
                _ => None,
            };
            pending.extend(types.parts(next));
            weak.map_or(Ok(()), |weak| types.close(weak, false)).map_err(|_| too_large(span))?;
        }
        self.typing.types.close(of, true).map_err(|_| too_large(span))
    }

    pub(super) fn binding(&mut self, binding: &'a Binding, span: Span) -> Parsed<()> {
        let first_choice = self.choices.len();
        let mut typed = Vec::new();
        self.typing.types.level += 1;
        match binding {
            Binding::Values(pairs) => {
                for (pattern, value) in pairs {
                    let own = self.typing.types.fresh();
                    self.pattern(pattern, own)?;
                    self.check(value, own)?;
                    typed.push((own, is_value(value)));
                }
            }
            Binding::Functions(functions) => {
                for (local, value) in functions {
                    let scheme = self.outline(value);
                    typed.push((scheme.of_type, true));
                    self.locals[*local] = Some(scheme);
                }
                for ((_, value), (own, _)) in functions.iter().zip(&typed) {
                    self.check(value, *own)?;
                }
                for ((local, _), &(of_type, _)) in functions.iter().zip(&typed) {
                    self.locals[*local] = Some(Scheme { of_type, quantified: None });
                }
            }
        }
        self.typing.types.level -= 1;
        self.keep_choices_open(first_choice)?;
        typed.into_iter().try_for_each(|(own, is_value)| self.generalise(own, is_value, span))
    }

    pub(super) fn global(
        &mut self,
        id: DefinitionId,
        site: Site,
        expected: Type,
        span: Span,
    ) -> Parsed<()> {
        if let Some(scheme) = self.open.get(&id).cloned() {
            return self.instance(&scheme, site, expected, span);
        }
        let Some(Ok(typed)) = &self.typing.definitions[id] else {
            self.parametric = false;
            return self.typing.types.taint(expected).map_err(|_| too_large(span));
        };
        self.parametric &= typed.parametric;
        self.instance(&Scheme { of_type: typed.scheme, quantified: None }, site, expected, span)
    }

    pub(super) fn instance(
        &mut self,
        scheme: &Scheme,
        site: Site,
        expected: Type,
        span: Span,
    ) -> Parsed<()> {
        let types = &mut self.typing.types;
        let mut substitution: Substitution =
            scheme.quantified.iter().flatten().map(|&variable| (variable, types.fresh())).collect();
        let own =
            types.instantiate(scheme.of_type, &mut substitution).map_err(|_| too_large(span))?;
        self.typing.sites[site] = match scheme.quantified {
            Some(_) => Resolved::Recursive(substitution),
            None => Resolved::Instance(substitution),
        };
        self.agree(own, expected, span)
    }

    fn signature_type(
        &mut self,
        signature: &Signature,
        variables: &mut FxHashMap<Name, Type>,
    ) -> Type {
        let types = &mut self.typing.types;
        let declarations = &self.program.types;
        let parameters: Vec<_> = signature
            .parameters
            .iter()
            .map(|(label, written)| {
                (label.clone(), types.written(written, declarations, variables))
            })
            .collect();
        let result = types.written(&signature.result, declarations, variables);
        types.arrows(parameters.into_iter(), result)
    }

    /// A signature's type must be the function's, or a special case of it.
    fn declared(&mut self, scheme: Type, signature: &Signature) -> Parsed<Substitution> {
        let mut substitution = Vec::new();
        let mut variables = FxHashMap::default();
        let own = self
            .typing
            .types
            .instantiate(scheme, &mut substitution)
            .map_err(|_| too_large(signature.span))?;
        let declared = self.signature_type(signature, &mut variables);
        let fits = self.typing.types.unify(own, declared).is_ok();
        let types = &self.typing.types;
        let is_open = |variable: &Type| {
            matches!(types.node(*variable), TypeNode::Variable(..) | TypeNode::Unseen(..))
        };
        let mut distinct: Vec<_> =
            variables.values().map(|&variable| types.find(variable)).filter(is_open).collect();
        distinct.sort();
        distinct.dedup();
        if fits && distinct.len() == variables.len() {
            return Ok(substitution);
        }
        let count = if self.program.dialect == Dialect::Psz {
            signature.parameters.len()
        } else {
            usize::MAX
        };
        let (parameters, result) = types.split_arrows(scheme, count);
        let parameters: Vec<_> = parameters
            .into_iter()
            .map(|(label, of_type)| (label, types.expression(of_type)))
            .collect();
        let own = self.printer().function(&parameters, &types.expression(result));
        Err(Problem::new(
            signature.span,
            format!("this signature does not fit the function's type, `{own}`"),
        ))
    }
}

fn only_passes_values(external: &External, of_type: &TypeExpression) -> bool {
    match external {
        External::Operation(Primitive::Scalar(..)) => {
            !of_type.contains(&|part| matches!(part, TypeExpression::Variable(_)))
        }
        External::Operation(primitive) => {
            primitive.is_pure()
                || matches!(primitive, Primitive::Divide | Primitive::Remainder | Primitive::Tick)
        }
        External::Reference | External::SetContents | External::Identity => false,
        _ => true,
    }
}

/// Whether evaluating an expression can make no state.
fn is_value(expression: &Expression) -> bool {
    match &expression.node {
        Node::Annotated(inner, _)
        | Node::Ascribed(inner, ..)
        | Node::Field(inner, _)
        | Node::Coerced(inner, _) => is_value(inner),
        Node::Tuple(parts) | Node::Array(parts) if parts.is_empty() => true,
        Node::Tuple(parts) => parts.iter().all(is_value),
        Node::List(elements, rest) => elements.iter().chain(rest.as_deref()).all(is_value),
        Node::Construct(_, argument) => argument.as_deref().is_none_or(is_value),
        Node::If(parts) => parts[1..].iter().all(is_value),
        Node::Match(subject, arms) => {
            is_value(subject)
                && arms.iter().all(|arm| arm.guard.iter().chain([&arm.body]).all(is_value))
        }
        Node::Let(bindings, body) => {
            let only_values = |binding: &Binding| match binding {
                Binding::Values(pairs) => pairs.iter().all(|pair| is_value(&pair.1)),
                Binding::Functions(_) => true,
            };
            bindings.iter().all(only_values) && is_value(body)
        }
        Node::Record(fields, _) => fields.iter().all(|field| {
            field.1.as_lambda().is_some()
                || matches!(field.1.node, Node::Global(..) | Node::Ascribed(..))
        }),
        Node::Constant(..)
        | Node::Lambda(_)
        | Node::Local(..)
        | Node::Global(..)
        | Node::Outside(_)
        | Node::Unknown(..)
        | Node::Unpacked(..) => true,
        _ => false,
    }
}
