//! Types as a graph, with unification, generalisation by levels, and instantiation.

use rustc_hash::FxHashMap;

use crate::limits;
use crate::syntax::tree::{Label, TypeDeclaration, TypeExpression, TypeId, TypeKind};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Debug, Default)]
pub(crate) struct Type(u32);

#[derive(Clone, Debug)]
pub(crate) enum TypeNode {
    /// With the depth of `let` at which it can be generalised.
    Variable(u32),
    Link(Type),
    Named(TypeId, Vec<Type>),
    Tuple(Vec<Type>),
    Arrow(Label, [Type; 2]),
    /// Fits any type.
    Unseen(String),
}

const GENERIC: u32 = u32::MAX;
/// Nodes visited for one unification or copy. Types can double with each line of a program.
const WORK: usize = 20_000;

pub(super) enum Clash {
    Different,
    Infinite,
    TooLarge,
}

#[derive(Default)]
pub(crate) struct Types {
    nodes: Vec<TypeNode>,
    pub(super) level: u32,
    work: usize,
}

impl Types {
    pub(super) fn add(&mut self, node: TypeNode) -> Type {
        self.nodes.push(node);
        Type(self.nodes.len() as u32 - 1)
    }

    pub(super) fn fresh(&mut self) -> Type {
        self.add(TypeNode::Variable(self.level))
    }

    pub(super) fn named(&mut self, id: TypeId, arguments: &[Type]) -> Type {
        self.add(TypeNode::Named(id, arguments.to_vec()))
    }

    /// The type at the end of any links.
    pub fn find(&self, mut at: Type) -> Type {
        while let TypeNode::Link(next) = self.nodes[at.0 as usize] {
            at = next;
        }
        at
    }

    pub fn node(&self, at: Type) -> &TypeNode {
        &self.nodes[self.find(at).0 as usize]
    }

    pub fn parts(&self, at: Type) -> &[Type] {
        match self.node(at) {
            TypeNode::Named(_, parts) | TypeNode::Tuple(parts) => parts,
            TypeNode::Arrow(_, parts) => parts,
            _ => &[],
        }
    }

    /// Up to `count` parameters of a function type, and what is left.
    pub fn split_arrows(&self, mut at: Type, count: usize) -> (Vec<(Label, Type)>, Type) {
        let mut parameters = Vec::new();
        while parameters.len() < count
            && let TypeNode::Arrow(label, [parameter, rest]) = self.node(at)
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

    fn spend(&mut self, depth: usize) -> Result<(), Clash> {
        self.work += 1;
        if self.work > WORK || depth > limits::NESTING { Err(Clash::TooLarge) } else { Ok(()) }
    }

    pub(super) fn unify(&mut self, left: Type, right: Type) -> Result<(), Clash> {
        self.work = 0;
        self.unify_at(left, right, 0)
    }

    fn unify_at(&mut self, left: Type, right: Type, depth: usize) -> Result<(), Clash> {
        self.spend(depth)?;
        let (left, right) = (self.find(left), self.find(right));
        let same = match (self.node(left), self.node(right)) {
            _ if left == right => return Ok(()),
            (&TypeNode::Variable(level), _) => return self.bind(left, level, right),
            (_, &TypeNode::Variable(level)) => return self.bind(right, level, left),
            (TypeNode::Unseen(_), _) | (_, TypeNode::Unseen(_)) => return Ok(()),
            (TypeNode::Named(a, _), TypeNode::Named(b, _)) => a == b,
            (TypeNode::Tuple(a), TypeNode::Tuple(b)) => a.len() == b.len(),
            (TypeNode::Arrow(a, _), TypeNode::Arrow(b, _)) => a == b,
            _ => false,
        };
        if !same {
            return Err(Clash::Different);
        }
        let count = self.parts(left).len().min(self.parts(right).len());
        (0..count).try_for_each(|place| {
            self.unify_at(self.parts(left)[place], self.parts(right)[place], depth + 1)
        })
    }

    fn bind(&mut self, variable: Type, level: u32, value: Type) -> Result<(), Clash> {
        self.each_variable(value, 0, &mut |other, own| {
            if other == variable { Err(Clash::Infinite) } else { Ok(own.min(level)) }
        })?;
        self.nodes[variable.0 as usize] = TypeNode::Link(value);
        Ok(())
    }

    /// Gives each variable in a type the level that `relevel` returns.
    fn each_variable(
        &mut self,
        at: Type,
        depth: usize,
        relevel: &mut dyn FnMut(Type, u32) -> Result<u32, Clash>,
    ) -> Result<(), Clash> {
        self.spend(depth)?;
        let at = self.find(at);
        if let TypeNode::Variable(level) = &mut self.nodes[at.0 as usize] {
            *level = relevel(at, *level)?;
        }
        (0..self.parts(at).len())
            .try_for_each(|place| self.each_variable(self.parts(at)[place], depth + 1, relevel))
    }

    /// Makes the variables that belong to no enclosing binding generic, or else hands them to it.
    pub(super) fn close(&mut self, at: Type, generalise: bool) -> Result<(), Clash> {
        let (level, new) = (self.level, if generalise { GENERIC } else { self.level });
        self.work = 0;
        self.each_variable(at, 0, &mut |_, own| {
            Ok(if own > level && own != GENERIC { new } else { own })
        })
    }

    /// A copy with new variables for the generic ones, which are added to `instance`.
    pub(super) fn instantiate(
        &mut self,
        at: Type,
        instance: &mut Vec<(Type, Type)>,
    ) -> Result<Type, Clash> {
        self.work = 0;
        self.copy(at, 0, instance)
    }

    fn copy(
        &mut self,
        at: Type,
        depth: usize,
        instance: &mut Vec<(Type, Type)>,
    ) -> Result<Type, Clash> {
        self.spend(depth)?;
        let at = self.find(at);
        if matches!(self.node(at), TypeNode::Variable(GENERIC)) {
            let known = instance.iter().find(|(generic, _)| *generic == at).map(|(_, new)| *new);
            return Ok(known.unwrap_or_else(|| {
                instance.push((at, self.fresh()));
                instance[instance.len() - 1].1
            }));
        }
        let parts: Vec<Type> = (0..self.parts(at).len())
            .map(|place| self.copy(self.parts(at)[place], depth + 1, instance))
            .collect::<Result<_, _>>()?;
        Ok(match self.node(at) {
            _ if parts.iter().zip(self.parts(at)).all(|(new, old)| *new == self.find(*old)) => at,
            TypeNode::Named(id, _) => self.add(TypeNode::Named(*id, parts)),
            TypeNode::Arrow(label, _) => {
                self.add(TypeNode::Arrow(label.clone(), [parts[0], parts[1]]))
            }
            _ => self.add(TypeNode::Tuple(parts)),
        })
    }

    /// The type that is written, with abbreviations expanded. New variables are added to `variables`.
    pub(super) fn written(
        &mut self,
        written: &TypeExpression,
        declarations: &[TypeDeclaration],
        variables: &mut FxHashMap<String, Type>,
    ) -> Type {
        self.work = 0;
        self.expand(written, declarations, variables, 0)
    }

    fn expand(
        &mut self,
        written: &TypeExpression,
        declarations: &[TypeDeclaration],
        variables: &mut FxHashMap<String, Type>,
        depth: usize,
    ) -> Type {
        if self.spend(depth).is_err() {
            return self.add(TypeNode::Unseen("_".into()));
        }
        let mut all = |types: &mut Self, parts: &[TypeExpression]| -> Vec<Type> {
            parts
                .iter()
                .map(|part| types.expand(part, declarations, variables, depth + 1))
                .collect()
        };
        let node = match written {
            TypeExpression::Variable(name) if name == "_" => return self.fresh(),
            TypeExpression::Variable(name) => {
                return *variables.entry(name.clone()).or_insert_with(|| self.fresh());
            }
            TypeExpression::Unseen(name, _) => TypeNode::Unseen(name.clone()),
            TypeExpression::Tuple(parts) => TypeNode::Tuple(all(self, parts)),
            TypeExpression::Arrow(label, parts) => {
                let parts = all(self, parts.as_slice());
                TypeNode::Arrow(label.clone(), [parts[0], parts[1]])
            }
            TypeExpression::Named(id, arguments, _) => {
                let (mut arguments, declaration) = (all(self, arguments), &declarations[*id]);
                arguments.resize_with(declaration.parameters.len(), || self.fresh());
                if let TypeKind::Alias(meaning) = &declaration.kind {
                    return self.expand(
                        meaning,
                        declarations,
                        &mut declaration.parameters.iter().cloned().zip(arguments).collect(),
                        depth + 64,
                    );
                }
                TypeNode::Named(*id, arguments)
            }
        };
        self.add(node)
    }

    /// The type as it prints, cut off where it gets too large to read.
    pub fn expression(&self, at: Type) -> TypeExpression {
        self.export(at, &mut 400)
    }

    fn export(&self, at: Type, room: &mut usize) -> TypeExpression {
        if *room == 0 {
            return TypeExpression::Unseen("...".into(), Vec::new());
        }
        *room -= 1;
        let mut parts: Vec<_> =
            self.parts(at).iter().map(|&part| self.export(part, room)).collect();
        match self.node(at) {
            TypeNode::Variable(_) | TypeNode::Link(_) => {
                TypeExpression::Variable(self.find(at).0.to_string())
            }
            TypeNode::Unseen(name) => TypeExpression::Unseen(name.clone(), parts),
            TypeNode::Named(id, _) => TypeExpression::Named(*id, parts, None),
            TypeNode::Tuple(_) => TypeExpression::Tuple(parts),
            TypeNode::Arrow(label, _) => {
                TypeExpression::Arrow(label.clone(), Box::new([parts.remove(0), parts.remove(0)]))
            }
        }
    }
}
