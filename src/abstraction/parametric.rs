//! Uses a polymorphic function's type in place of specialising it.
//!
//! A function of type `L(a) * L(a) -> L(a)` can only return elements that it was given. So its
//! rules need not follow their sizes: those of the result are the arguments', put together.

use std::rc::Rc;
use std::sync::Arc;

use super::Code;
use super::calls::Callee;
use super::inner::Elements;
use super::layout::{Bindings, Layout, View};
use super::shape::{Extent, Inner, Shape, is_filled};
use super::walk::Walker;
use crate::algebra::Condition;
use crate::syntax::tree;
use crate::typing::{Type, TypeNode};

impl<'p> Walker<'_, 'p> {
    /// The type variables that the callee's instance must know, and those whose elements are known by type instead.
    pub(super) fn essential_bindings(
        &self,
        callee: &Callee<'_, 'p>,
        arguments: &[Shape<'p>],
    ) -> (Bindings, Vec<Type>) {
        let abstraction = &*self.abstraction;
        let is_extern = matches!(callee.code, Code::Extern(_));
        let by_type = callee.parametric
            && (matches!(self.view, View::Matrix | View::Ranges)
                || is_extern && self.view == View::Literal);
        let bindings =
            abstraction.narrowed(callee.bindings.clone(), callee.parameters, callee.result);
        let is_first_order = || {
            callee.captured.is_empty()
                && callee
                    .parameters
                    .iter()
                    .all(|&of| abstraction.layout(of, &bindings) != Layout::Function)
        };
        if is_extern {
            let mut variables = Vec::new();
            self.variables_in(callee.result, &mut variables);
            return (Bindings::default(), if by_type { variables } else { Vec::new() });
        } else if bindings.is_empty()
            || !is_first_order()
            || arguments.iter().any(Shape::holds_code)
        {
            return (bindings, Vec::new());
        }
        let (mut kept, mut elements) = (Vec::new(), Vec::new());
        for (variable, layout) in bindings.iter() {
            let occurrence = abstraction.occurrence(*variable, callee.result);
            if by_type && occurrence.inside && !occurrence.outside {
                elements.push(*variable);
            } else if occurrence.inside || occurrence.outside || *layout == Layout::Int {
                kept.push((*variable, layout.clone()));
            }
        }
        (Arc::new(kept), elements)
    }

    fn variables_in(&self, of: Type, found: &mut Vec<Type>) {
        let types = &self.abstraction.typing.types;
        found.extend(matches!(types.node(of), TypeNode::Variable(_)).then(|| types.find(of)));
        types.parts(of).iter().for_each(|&part| self.variables_in(part, found));
    }

    /// Puts the arguments' elements of each of these type variables into the result.
    pub(super) fn restore_elements(
        &mut self,
        mut shape: Shape<'p>,
        callee: &Callee<'_, 'p>,
        variables: &[Type],
        arguments: &[Shape<'p>],
    ) -> Shape<'p> {
        for &variable in variables {
            let mut sources = Vec::new();
            for (&of, argument) in callee.parameters.iter().zip(arguments) {
                self.sources(variable, of, &argument.as_element(), Condition::TRUE, &mut sources);
            }
            let start = (Inner::Never, Condition::FALSE);
            let (elements, _) = sources
                .into_iter()
                .fold(start, |all, next| (self.merge(&all, &next), all.1.or(next.1)));
            shape = self.restored(&shape, callee.result, variable, &elements);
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
        let (types, occurrence) =
            (&self.abstraction.typing.types, self.abstraction.occurrence(variable, of));
        match (types.node(of), inner) {
            _ if !occurrence.inside && !occurrence.outside || *inner == Inner::Never => {}
            _ if types.find(of) == variable => sources.push((inner.clone(), filled)),
            (TypeNode::Tuple(parts), _) => {
                parts.iter().enumerate().for_each(|(place, &part)| {
                    self.sources(
                        variable,
                        part,
                        &inner.part(place, parts.len()),
                        filled.clone(),
                        sources,
                    )
                });
            }
            (TypeNode::Named(tree::LIST | tree::OPTION, element), Inner::Sized(extent)) => {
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

    fn restored(&self, shape: &Shape<'p>, of: Type, variable: Type, elements: &Inner) -> Shape<'p> {
        match (self.abstraction.typing.types.node(of), shape) {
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
        let types = &self.abstraction.typing.types;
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
                Inner::Sized(Rc::new(Extent {
                    inner: self.restored_inner(&extent.inner, element[0], variable, elements),
                    ..(**extent).clone()
                }))
            }
            _ => inner.clone(),
        }
    }
}
