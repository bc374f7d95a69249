//! Uses a polymorphic function's type in place of specialising it.
//!
//! A function of type `L(a) * L(a) -> L(a)` can only return elements that it was given. So its
//! rules need not follow their sizes: those of the result are the arguments', put together.

use std::sync::Arc;

use super::calls::Callee;
use super::declared::occurrence;
use super::inner::Elements;
use super::instance::Code;
use super::layout::{Bindings, Layout, View};
use super::shape::{Extent, Inner, Shape, is_filled};
use super::walker::Walker;
use crate::algebra::Condition;
use crate::limits;
use crate::measure::Cost;
use crate::syntax::tree;
use crate::typing::{Type, TypeNode};

impl Walker<'_, '_> {
    /// The type variables that the callee's instance must know, and those whose elements are known by type instead.
    pub(super) fn essential_bindings(
        &self,
        callee: &Callee,
        arguments: &[Shape],
    ) -> (Bindings, Vec<Type>) {
        let Some(result) = callee.result else { return (callee.bindings.clone(), Vec::new()) };
        let is_extern = matches!(callee.code, Code::Extern(_));
        let by_type = callee.parametric
            && (matches!(self.view(), View::Matrix | View::Ranges)
                || is_extern && self.view() == View::Literal);
        if is_extern {
            let variables = if by_type { self.program.types.variables(result) } else { Vec::new() };
            return (Bindings::default(), variables);
        }
        let bindings = self
            .declared()
            .narrowed(&callee.bindings, &[&callee.parameters[..], &[callee.result]].concat());
        let is_data = |of: &Option<Type>| !self.declared().layout(*of, &bindings).is_open();
        let is_plain = |shape: &Shape| {
            !shape.holds(&|part| {
                matches!(part, Shape::Closure(_) | Shape::Family(..) | Shape::Cell(_))
            })
        };
        if !callee.captured.is_empty()
            || !callee.parameters.iter().all(is_data)
            || !arguments.iter().all(is_plain)
        {
            return (bindings, Vec::new());
        }
        let mut kept = Vec::new();
        let mut elements = Vec::new();
        for (variable, layout) in bindings.iter() {
            if matches!(layout, Layout::Compared(..)) {
                kept.push((*variable, layout.clone()));
                continue;
            }
            let found = occurrence(self.program, *variable, result);
            let is_restored =
                by_type && found.inside && !found.outside && *layout != Layout::Opaque;
            let is_needed = found.inside
                || found.outside
                || *layout == Layout::Int
                || self.counts(Cost::Steps) && !callee.parametric;
            if is_restored {
                elements.push(*variable);
            }
            kept.push((
                *variable,
                if is_needed && !is_restored { layout.clone() } else { Layout::Opaque },
            ));
        }
        (Arc::new(kept), elements)
    }

    /// Puts the arguments' elements of each of these type variables into the result, but not into
    /// its arrays, whose rows may change.
    pub(super) fn restore_elements(
        &mut self,
        mut shape: Shape,
        callee: &Callee,
        variables: &[Type],
        arguments: &[Shape],
    ) -> Shape {
        for &variable in variables {
            let mut sources = Vec::new();
            for (&of, argument) in callee.parameters.iter().flatten().zip(arguments) {
                let element = self.as_element(argument, limits::LAYOUT_DEPTH);
                self.sources(variable, of, &element, Condition::TRUE, &mut sources);
            }
            let start = (Inner::Never, Condition::FALSE);
            let (elements, _) = sources
                .into_iter()
                .fold(start, |all, next| (self.merge(&all, &next), all.1.or(next.1)));
            if let Some(result) = callee.result {
                shape = self.restored(&shape, result, variable, &elements);
            }
        }
        shape
    }

    fn sources(
        &self,
        variable: Type,
        of: Type,
        inner: &Inner,
        filled: Condition,
        sources: &mut Vec<Elements>,
    ) {
        let types = &self.program.types;
        let occurrence = occurrence(self.program, variable, of);
        match (types.node(of), inner) {
            _ if !occurrence.inside && !occurrence.outside || *inner == Inner::Never => {}
            _ if types.find(of) == variable => sources.push((inner.clone(), filled)),
            (TypeNode::Tuple(parts), _) => {
                for (place, &part) in parts.iter().enumerate() {
                    self.sources(
                        variable,
                        part,
                        &inner.part(place, parts.len()),
                        filled.clone(),
                        sources,
                    );
                }
            }
            (
                TypeNode::Named(tree::LIST | tree::OPTION | tree::ARRAY, element),
                Inner::Sized(extent),
            ) => {
                self.sources(
                    variable,
                    element[0],
                    &extent.inner,
                    filled.and(is_filled(&extent.high)),
                    sources,
                );
            }
            _ => sources.push((Inner::Opaque, filled)),
        }
    }

    fn restored(&self, shape: &Shape, of: Type, variable: Type, elements: &Inner) -> Shape {
        match (self.program.types.node(of), shape) {
            (TypeNode::Tuple(types), Shape::Tuple(parts)) => Shape::Tuple(
                parts
                    .iter()
                    .zip(types)
                    .map(|(part, &of)| self.restored(part, of, variable, elements))
                    .collect(),
            ),
            (
                TypeNode::Named(tree::LIST | tree::OPTION, element),
                Shape::Sized(container, size, inner),
            ) => Shape::Sized(
                *container,
                size.clone(),
                self.restored_inner(inner, element[0], variable, elements),
            ),
            _ => shape.clone(),
        }
    }

    fn restored_inner(&self, inner: &Inner, of: Type, variable: Type, elements: &Inner) -> Inner {
        let types = &self.program.types;
        match (types.node(of), inner) {
            _ if types.find(of) == variable => elements.clone(),
            (TypeNode::Tuple(parts), _) => Inner::Tuple(
                parts
                    .iter()
                    .enumerate()
                    .map(|(place, &of)| {
                        self.restored_inner(&inner.part(place, parts.len()), of, variable, elements)
                    })
                    .collect(),
            ),
            (TypeNode::Named(tree::LIST | tree::OPTION, element), Inner::Sized(extent)) => {
                Inner::Sized(Arc::new(Extent {
                    inner: self.restored_inner(&extent.inner, element[0], variable, elements),
                    ..(**extent).clone()
                }))
            }
            _ => inner.clone(),
        }
    }
}
