//! Types as a graph, with unification, generalisation by levels, and instantiation.

use rustc_hash::FxHashMap;

use crate::limits;
use crate::syntax::tree::{
    BYTES, Label, Name, STRING, TypeDeclaration, TypeExpression, TypeId, TypeKind,
};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Debug, Default)]
pub(crate) struct Type(u32);

#[derive(Clone, Debug)]
pub(crate) enum TypeNode {
    /// With the depth of `let` at which it can be generalised, and whether the compiler may know
    /// more of it from code that is not seen here.
    Variable(u32, bool),
    /// A locally abstract type, with its depth. It fits any type, which lets GADT code through.
    Rigid(u32),
    Link(Type),
    Named(TypeId, Vec<Type>),
    /// A type that a signature hides: its arguments, and last what it stands for.
    Sealed(TypeId, Vec<Type>),
    Tuple(Vec<Type>),
    Arrow(Label, [Type; 2]),
    /// Fits any type.
    Unseen(Name, Vec<Type>),
}

/// The types that a polymorphic value's variables have at one use.
pub(crate) type Substitution = Vec<(Type, Type)>;

const GENERIC: u32 = u32::MAX;

pub(super) enum Clash {
    Different,
    Infinite,
    TooLarge,
}

#[derive(Default)]
pub(crate) struct Types {
    nodes: Vec<TypeNode>,
    pub(super) level: u32,
    /// The polymorphic variants, any two of which fit.
    pub(super) tagged: Vec<TypeId>,
    rigid: FxHashMap<usize, Type>,
    work: usize,
    is_lenient: bool,
}

impl Types {
    pub fn add(&mut self, node: TypeNode) -> Type {
        self.nodes.push(node);
        Type(self.nodes.len() as u32 - 1)
    }

    pub(super) fn fresh(&mut self) -> Type {
        self.add(TypeNode::Variable(self.level, false))
    }

    pub fn named(&mut self, id: TypeId, arguments: &[Type]) -> Type {
        self.add(TypeNode::Named(id, arguments.to_vec()))
    }

    fn linked(&self, mut at: Type) -> Type {
        while let TypeNode::Link(next) = self.nodes[at.0 as usize] {
            at = next;
        }
        at
    }

    /// The type as the program may know it.
    fn visible(&self, at: Type) -> &TypeNode {
        &self.nodes[self.linked(at).0 as usize]
    }

    /// The type behind any links and signatures.
    pub fn find(&self, mut at: Type) -> Type {
        while let TypeNode::Sealed(_, parts) = self.visible(at) {
            at = parts[parts.len() - 1];
        }
        self.linked(at)
    }

    pub fn node(&self, at: Type) -> &TypeNode {
        &self.nodes[self.find(at).0 as usize]
    }

    pub fn parts(&self, at: Type) -> &[Type] {
        self.visible_parts(self.find(at))
    }

    fn visible_parts(&self, at: Type) -> &[Type] {
        match self.visible(at) {
            TypeNode::Named(_, parts)
            | TypeNode::Sealed(_, parts)
            | TypeNode::Tuple(parts)
            | TypeNode::Unseen(_, parts) => parts,
            TypeNode::Arrow(_, parts) => parts,
            TypeNode::Variable(..) | TypeNode::Rigid(_) | TypeNode::Link(_) => &[],
        }
    }

    /// Up to `count` parameters of a function type, and what is left.
    pub fn split_arrows(&self, mut at: Type, count: usize) -> (Vec<(Label, Type)>, Type) {
        let mut parameters = Vec::new();
        while parameters.len() < count
            && let TypeNode::Arrow(label, [parameter, rest]) = self.visible(at)
        {
            parameters.push((label.clone(), *parameter));
            at = *rest;
        }
        (parameters, at)
    }

    pub(super) fn arrows(
        &mut self,
        parameters: impl DoubleEndedIterator<Item = (Label, Type)>,
        result: Type,
    ) -> Type {
        parameters.rev().fold(result, |rest, (label, parameter)| {
            self.add(TypeNode::Arrow(label, [parameter, rest]))
        })
    }

    /// The type variables in a type, each once.
    pub fn variables(&self, of: Type) -> Vec<Type> {
        let mut found = Vec::new();
        let mut pending = vec![of];
        for _ in 0..limits::TYPE_NODES {
            let Some(next) = pending.pop().map(|top| self.linked(top)) else { break };
            if matches!(self.visible(next), TypeNode::Variable(..) | TypeNode::Rigid(_))
                && !found.contains(&next)
            {
                found.push(next);
            }
            pending.extend(self.visible_parts(next));
        }
        found
    }

    fn spend(&mut self, depth: usize) -> Result<(), Clash> {
        self.work += 1;
        if self.work > limits::TYPE_NODES || depth > limits::NESTING {
            Err(Clash::TooLarge)
        } else {
            Ok(())
        }
    }

    pub(super) fn unify(&mut self, left: Type, right: Type) -> Result<(), Clash> {
        self.work = 0;
        self.unify_at(left, right, 0)
    }

    /// Unifies the parts that fit, whatever their labels.
    pub(super) fn reconcile(&mut self, left: Type, right: Type) {
        self.is_lenient = true;
        _ = self.unify(left, right);
        self.is_lenient = false;
    }

    fn unify_at(&mut self, left: Type, right: Type, depth: usize) -> Result<(), Clash> {
        self.spend(depth)?;
        let mut own = self.find(left);
        let mut other = self.find(right);
        if matches!((self.visible(left), self.visible(right)), (TypeNode::Sealed(a, _), TypeNode::Sealed(b, _)) if a == b)
        {
            own = self.linked(left);
            other = self.linked(right);
        }
        let same = match (self.visible(own), self.visible(other)) {
            _ if own == other => return Ok(()),
            (TypeNode::Variable(..), _) => return self.bind(own, right),
            (_, TypeNode::Variable(..)) => return self.bind(other, left),
            (TypeNode::Unseen(..) | TypeNode::Rigid(_), _) => return self.taint(other),
            (_, TypeNode::Unseen(..) | TypeNode::Rigid(_)) => return self.taint(own),
            (TypeNode::Named(a, _), TypeNode::Named(b, _)) => {
                // Before OCaml 4.06 strings and bytes were one type.
                let both = |kinds: &[TypeId]| kinds.contains(a) && kinds.contains(b);
                a == b || both(&[STRING, BYTES]) || both(&self.tagged)
            }
            (TypeNode::Sealed(..), TypeNode::Sealed(..)) => true,
            (TypeNode::Tuple(a), TypeNode::Tuple(b)) => a.len() == b.len(),
            (TypeNode::Arrow(a, _), TypeNode::Arrow(b, _)) => a == b || self.is_lenient,
            _ => false,
        };
        if !same {
            return if self.is_lenient { Ok(()) } else { Err(Clash::Different) };
        }
        for place in 0..self.visible_parts(own).len().min(self.visible_parts(other).len()) {
            self.unify_at(
                self.visible_parts(own)[place],
                self.visible_parts(other)[place],
                depth + 1,
            )?;
        }
        Ok(())
    }

    fn bind(&mut self, variable: Type, value: Type) -> Result<(), Clash> {
        let &TypeNode::Variable(level, is_tainted) = self.visible(variable) else { return Ok(()) };
        self.each_variable(value, 0, &mut |other, node| match node {
            _ if other == variable => Err(Clash::Infinite),
            TypeNode::Variable(own, taint) => {
                *own = (*own).min(level);
                *taint = *taint || is_tainted;
                Ok(())
            }
            _ => Ok(()),
        })?;
        self.nodes[variable.0 as usize] = TypeNode::Link(value);
        Ok(())
    }

    /// Notes that the compiler may know more of this type's variables.
    pub(super) fn taint(&mut self, at: Type) -> Result<(), Clash> {
        self.each_variable(at, 0, &mut |_, node| {
            if let TypeNode::Variable(_, taint) = node {
                *taint = true;
            }
            Ok(())
        })
    }

    pub(super) fn tainted(&mut self) -> Type {
        self.add(TypeNode::Variable(self.level, true))
    }

    fn each_variable(
        &mut self,
        at: Type,
        depth: usize,
        visit: &mut dyn FnMut(Type, &mut TypeNode) -> Result<(), Clash>,
    ) -> Result<(), Clash> {
        self.spend(depth)?;
        let at = self.linked(at);
        if let node @ (TypeNode::Variable(..) | TypeNode::Rigid(_)) = &mut self.nodes[at.0 as usize]
        {
            visit(at, node)?;
        }
        for place in 0..self.visible_parts(at).len() {
            self.each_variable(self.visible_parts(at)[place], depth + 1, visit)?;
        }
        Ok(())
    }

    /// Makes the variables that belong to no enclosing binding generic, or else hands them to it.
    pub(super) fn close(&mut self, at: Type, generalise: bool) -> Result<(), Clash> {
        let level = self.level;
        let new = if generalise { GENERIC } else { self.level };
        self.work = 0;
        self.each_variable(at, 0, &mut |_, node| {
            if let TypeNode::Variable(own, _) | TypeNode::Rigid(own) = node
                && *own > level
                && *own != GENERIC
            {
                *own = new;
            }
            Ok(())
        })
    }

    /// A copy with new variables for the generic ones. Those and any that `substitution` has already are replaced.
    pub(super) fn instantiate(
        &mut self,
        at: Type,
        substitution: &mut Substitution,
    ) -> Result<Type, Clash> {
        self.work = 0;
        self.copy(at, 0, substitution)
    }

    fn copy(
        &mut self,
        at: Type,
        depth: usize,
        substitution: &mut Substitution,
    ) -> Result<Type, Clash> {
        self.spend(depth)?;
        let at = self.linked(at);
        if let Some((_, new)) = substitution.iter().find(|(generic, _)| *generic == at) {
            return Ok(*new);
        } else if let node @ (TypeNode::Variable(GENERIC, _) | TypeNode::Rigid(GENERIC)) =
            self.visible(at)
        {
            let new = self
                .add(TypeNode::Variable(self.level, matches!(node, TypeNode::Variable(_, true))));
            substitution.push((at, new));
            return Ok(new);
        }
        let mut parts = self.visible_parts(at).to_vec();
        let mut is_same = true;
        for part in &mut parts {
            let new = self.copy(*part, depth + 1, substitution)?;
            is_same &= new == self.linked(std::mem::replace(part, new));
        }
        let node = match self.visible(at) {
            _ if is_same => return Ok(at),
            TypeNode::Named(id, _) => TypeNode::Named(*id, parts),
            TypeNode::Sealed(id, _) => TypeNode::Sealed(*id, parts),
            TypeNode::Unseen(name, _) => TypeNode::Unseen(name.clone(), parts),
            TypeNode::Arrow(label, _) => TypeNode::Arrow(label.clone(), [parts[0], parts[1]]),
            _ => TypeNode::Tuple(parts),
        };
        Ok(self.add(node))
    }

    /// Lets definitions be typed afresh.
    pub(super) fn forget_rigid(&mut self) {
        self.rigid.clear();
    }

    /// The locally abstract type with this number.
    pub(super) fn rigid(&mut self, number: usize) -> Type {
        if !self.rigid.contains_key(&number) {
            let node = self.add(TypeNode::Rigid(self.level));
            self.rigid.insert(number, node);
        }
        self.rigid[&number]
    }

    /// The type that is written, with abbreviations expanded. New variables are added to `variables`.
    pub(super) fn written(
        &mut self,
        written: &TypeExpression,
        declarations: &[TypeDeclaration],
        variables: &mut FxHashMap<Name, Type>,
    ) -> Type {
        self.work = 0;
        self.expand(written, declarations, variables, 0)
    }

    fn expand(
        &mut self,
        written: &TypeExpression,
        declarations: &[TypeDeclaration],
        variables: &mut FxHashMap<Name, Type>,
        depth: usize,
    ) -> Type {
        if self.spend(depth).is_err() {
            return self.add(TypeNode::Unseen("_".into(), Vec::new()));
        }
        let mut all = |types: &mut Self, parts: &[TypeExpression]| -> Vec<Type> {
            parts
                .iter()
                .map(|part| types.expand(part, declarations, variables, depth + 1))
                .collect()
        };
        let node = match written {
            TypeExpression::Variable(name) if &**name == "_" => return self.fresh(),
            TypeExpression::Variable(name) => {
                return *variables.entry(name.clone()).or_insert_with(|| self.fresh());
            }
            TypeExpression::Rigid(number) => {
                let quantified = variables.get(number.to_string().as_str()).copied();
                return quantified.unwrap_or_else(|| self.rigid(*number));
            }
            TypeExpression::Polymorphic(numbers, body) => {
                variables
                    .extend(numbers.iter().map(|number| (number.to_string().into(), self.fresh())));
                return self.expand(body, declarations, variables, depth + 1);
            }
            TypeExpression::Unseen(name, arguments) => {
                TypeNode::Unseen(name.clone(), all(self, arguments))
            }
            TypeExpression::Tuple(parts) => TypeNode::Tuple(all(self, parts)),
            TypeExpression::Arrow(label, parts) => {
                let parts = all(self, parts.as_slice());
                TypeNode::Arrow(label.clone(), [parts[0], parts[1]])
            }
            TypeExpression::Named(id, arguments, _) => {
                let mut arguments = all(self, arguments);
                let declaration = &declarations[*id];
                arguments.resize_with(declaration.parameters.len(), || self.fresh());
                let Some(meaning) = declaration.meaning() else {
                    return self.add(TypeNode::Named(*id, arguments));
                };
                let mut own =
                    declaration.parameters.iter().cloned().zip(arguments.iter().copied()).collect();
                let meaning = self.expand(meaning, declarations, &mut own, depth + 16);
                if matches!(declaration.kind, TypeKind::Alias(_)) {
                    return meaning;
                }
                arguments.push(meaning);
                TypeNode::Sealed(*id, arguments)
            }
        };
        self.add(node)
    }

    /// The type as it prints, cut off where it gets too large to read.
    pub fn expression(&self, at: Type) -> TypeExpression {
        self.export(at, &mut { limits::PRINTED_TYPE_NODES })
    }

    fn export(&self, at: Type, room: &mut usize) -> TypeExpression {
        if *room == 0 {
            return TypeExpression::Unseen("...".into(), Vec::new());
        }
        *room -= 1;
        let own = self.visible_parts(at);
        let shown =
            &own[..own.len() - usize::from(matches!(self.visible(at), TypeNode::Sealed(..)))];
        let mut parts: Vec<_> = shown.iter().map(|&part| self.export(part, room)).collect();
        match self.visible(at) {
            TypeNode::Variable(..) | TypeNode::Rigid(_) | TypeNode::Link(_) => {
                TypeExpression::Variable(self.linked(at).0.to_string().into())
            }
            TypeNode::Unseen(name, _) => TypeExpression::Unseen(name.clone(), parts),
            TypeNode::Named(id, _) | TypeNode::Sealed(id, _) => {
                TypeExpression::Named(*id, parts, None)
            }
            TypeNode::Tuple(_) => TypeExpression::Tuple(parts),
            TypeNode::Arrow(label, _) => {
                TypeExpression::Arrow(label.clone(), Box::new([parts.remove(0), parts.remove(0)]))
            }
        }
    }
}
