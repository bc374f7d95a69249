//! A reported definition at its own type: the instance that its report is drawn from.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;

use super::Abstraction;
use super::declared::{Perspective, TypeLayouts};
use super::instance::{Arguments, Caught, Code, Instance};
use super::layout::{Bindings, CellLayout, Layout, View};
use crate::core::Body;
use crate::rewriting::FunctionId;
use crate::syntax::tree::{Container, DefinitionId, Dialect, Label, Outside};
use crate::typing::Type;

impl Abstraction<'_> {
    /// The parameter types and the result type of a definition; `None` unless it is a function.
    pub fn arrow(&self, id: DefinitionId) -> Option<(Vec<(Label, Type)>, Type)> {
        let definition = &self.program.definitions[id];
        let (parameters, result) =
            self.program.types.split_arrows(definition.typed()?.scheme, usize::MAX);
        let is_constant_function =
            self.program.dialect == Dialect::Psz && definition.header.reported;
        (!parameters.is_empty() || is_constant_function).then_some((parameters, result))
    }

    /// Whether a definition's own type has anything that the view measures in a way of its own:
    /// a tree or, for the views of rows, a sequence of sequences.
    pub fn is_seen_anew(&self, id: DefinitionId, view: View) -> bool {
        let Some((parameters, result)) = self.arrow(id) else { return false };
        let perspective = Perspective { view, follows_rows: true };
        let declared = TypeLayouts { program: self.program, trees: &self.trees, perspective };
        let is_wanted = |layout: &Layout| match layout {
            Layout::Sized(container, _) if view.has_totals() => {
                matches!(container, Container::Tree(_))
            }
            Layout::Sized(_, row) => {
                matches!(**row, Layout::Sized(container, _) if !matches!(container, Container::Tree(_)))
            }
            _ => false,
        };
        let mut types = parameters.iter().map(|parameter| parameter.1).chain([result]);
        types.any(|of| declared.layout(Some(of), &Bindings::default()).holds(&is_wanted))
    }

    /// The rules of a definition at its own type, and of everything that it calls.
    pub fn root(&mut self, id: DefinitionId, view: View) -> Option<FunctionId> {
        let root = self.root_from(id, Perspective { view, follows_rows: true })?;
        if self.traits(root).may_change_rows(&self.instance(root).arguments.layouts) {
            return self.root_from(id, Perspective { view, follows_rows: false });
        }
        Some(root)
    }

    fn root_from(&mut self, id: DefinitionId, perspective: Perspective) -> Option<FunctionId> {
        let (parameters, result) = self.arrow(id)?;
        let definition = &self.program.definitions[id];
        let declared = TypeLayouts { program: self.program, trees: &self.trees, perspective };
        let typed = definition.typed()?;
        let mut variables = self.program.types.variables(typed.scheme);
        for parameter in &typed.declared {
            variables.extend(self.program.types.variables(parameter.1));
        }
        variables.sort();
        variables.dedup();
        let mut bindings = Arc::new(
            variables.into_iter().map(|variable| (variable, Layout::Opaque)).collect::<Vec<_>>(),
        );
        let stated = declared.bind(&typed.declared, &bindings);
        for (variable, layout) in Arc::make_mut(&mut bindings) {
            for binding in stated.iter().filter(|binding| binding.0 == *variable) {
                *layout = binding.1.clone();
            }
        }
        let types: Vec<_> =
            parameters.iter().map(|parameter| Some(parameter.1)).chain([Some(result)]).collect();
        let bindings = declared.narrowed(&bindings, &types);
        let result = declared.layout(Some(result), &bindings);
        let mut shared = Vec::new();
        let layouts: Vec<_> = parameters
            .iter()
            .map(|parameter| {
                from_outside(&declared.layout(Some(parameter.1), &bindings), false, &mut shared)
            })
            .collect();
        let is_direct =
            !result.is_open() && shared.is_empty() && !layouts.iter().any(Layout::is_open);
        let code = match (definition.lambda(), &definition.body) {
            (_, Body::Extern(_)) => Code::Extern(id),
            (Some(lambda), _)
                if is_direct && self.program.lambdas[lambda].parameters.len() == layouts.len() =>
            {
                Code::Lambda(lambda)
            }
            _ => Code::Reported(id),
        };
        let arguments = Arguments { layouts, shared, ..Arguments::default() };
        let instance = Instance {
            code,
            perspective,
            caught: Caught::default(),
            bindings,
            captured: 0,
            arguments,
            result,
        };
        let first = self.records.len();
        self.made = 0;
        self.walked = 0;
        // A fault costs this function its claims, and no other.
        match catch_unwind(AssertUnwindSafe(|| self.request(instance))) {
            Ok(root) if !self.is_overworked() => Some(self.records[root?].functions[0]),
            _ => {
                // Instances that were cut short when the work ran out must not serve a later root.
                self.open.clear();
                self.numbers.retain(|_, id| *id < first);
                None
            }
        }
    }
}

/// The layout of an argument that any caller may give. Its mutable fields are all shared.
fn from_outside(declared: &Layout, is_element: bool, shared: &mut Vec<bool>) -> Layout {
    match declared {
        Layout::Function | Layout::Hidden if is_element => {
            Layout::Code([Layout::Outside(Outside::Parameter)].into())
        }
        Layout::Function | Layout::Hidden => Layout::Outside(Outside::Parameter),
        Layout::Mutable(field, inner) => {
            shared.push(true);
            let content = from_outside(inner, false, shared);
            Layout::Cell(Arc::new(CellLayout {
                field: field.clone(),
                declared: Layout::clone(inner),
                content,
            }))
        }
        _ => declared.map(&mut |part| {
            from_outside(part, is_element || matches!(declared, Layout::Sized(..)), shared)
        }),
    }
}
