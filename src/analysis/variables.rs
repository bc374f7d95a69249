//! The size variables of one reported function, shared by all views of it.

use std::sync::Arc;

use crate::abstraction::{End, Instance, Slot, View, size_name};
use crate::algebra::{Size, Sort, Variable};
use crate::measure::parent;
use crate::measure::{Measure, Quantity};
use crate::report::SizeVariable;
use crate::rewriting::interval::{Interval, Ranges};
use crate::syntax::tree::Signature;

/// Parameters that the report has no variable for are numbered from here, and only their range is used.
const UNNAMED: usize = 1 << 16;

#[derive(Clone, Default)]
pub(super) struct Variables {
    /// A variable is here twice if a signature requires two sizes to be equal.
    all: Vec<(Quantity, Variable)>,
    /// By variable; empty until it is named.
    names: Vec<String>,
    /// All inner lists of the arguments are taken to have one length.
    pub matrices: bool,
}

/// An instance's parameters in terms of the report's variables.
pub(super) struct Translation {
    pub values: Vec<Size>,
    pub unnamed: Ranges,
}

pub(super) fn is_unnamed(variable: Variable) -> bool {
    variable.index() >= UNNAMED
}

impl Variables {
    pub fn declared(signature: &Signature) -> Self {
        Self { all: signature.inputs.clone(), names: signature.names.clone(), matrices: false }
    }

    pub fn find(&self, path: &str, measure: Measure) -> Option<Variable> {
        self.all
            .iter()
            .find(|(quantity, _)| matches!(quantity, Quantity::Size(own, by) if own == path && *by == measure))
            .map(|(_, variable)| *variable)
    }

    pub fn of(&mut self, path: &str, measure: Measure) -> Size {
        let variable = self.find(path, measure).unwrap_or_else(|| {
            let variable =
                Variable::new(self.names.len(), Sort::of(true, measure != Measure::Value));
            self.names.push(String::new());
            self.all.push((Quantity::Size(path.to_owned(), measure), variable));
            variable
        });
        variable.into()
    }

    pub fn measure(&self, variable: Variable) -> Option<(&str, Measure)> {
        self.all.iter().find_map(|(quantity, own)| match quantity {
            Quantity::Size(path, measure) if *own == variable => Some((path.as_str(), *measure)),
            _ => None,
        })
    }

    pub fn has_lengths(&self) -> bool {
        self.all.iter().any(|(quantity, _)| {
            matches!(quantity, Quantity::Size(_, Measure::Length | Measure::Nodes))
        })
    }

    fn is_uniform(&self, slot: &Slot) -> bool {
        slot.is_public()
            && (self.matrices && slot.measure != Measure::Nodes
                || self.find(&slot.path, Measure::Length).is_some())
    }

    /// Whether the instance's claims hold of all the arguments that the report speaks of.
    pub fn is_covered_by(&self, instance: &Instance) -> bool {
        instance.view() != View::Matrix
            || instance.inputs().iter().all(|slot| slot.depth == 0 || self.is_uniform(slot))
    }

    /// The sum of the lengths at a path.
    pub fn total(&mut self, path: &str) -> Size {
        match parent(path) {
            None => self.of(path, Measure::Length),
            Some(outer) if self.matrices || self.find(path, Measure::Length).is_some() => {
                &self.total(outer) * &self.of(path, Measure::Length)
            }
            Some(_) => self.of(path, Measure::Total),
        }
    }

    /// In a matrix view of lists that need not be a matrix, the common length is the longest.
    pub fn translate(&mut self, instance: &Instance) -> Translation {
        let mut unnamed = Ranges::default();
        let value = |(index, slot): (usize, Slot)| match (slot.measure, slot.end) {
            _ if !slot.is_public()
                || slot.depth > 0
                    && matches!(slot.measure, Measure::Nodes | Measure::Height | Measure::Size) =>
            {
                let variable = Variable::new(UNNAMED + index, slot.sort);
                // In the view of parts, every number counts some of the parts of its argument.
                let argument = slot.path.split(['.', '[']).next().filter(|_| {
                    instance.view() == View::Parts && slot.sort == Sort::Natural && !slot.is_mutable
                });
                let upper =
                    slot.flag.map(Size::from).or_else(|| Some(self.of(argument?, Measure::Size)));
                unnamed.set(
                    variable,
                    Interval { lower: (slot.sort == Sort::Natural).then_some(Size::ZERO), upper },
                );
                variable.into()
            }
            (Measure::Total, _) => self.total(&slot.path),
            (measure, _) if slot.depth == 0 || self.is_uniform(&slot) => {
                self.of(&slot.path, measure)
            }
            (_, End::Low) => Size::ZERO,
            _ => self.of(&slot.path, Measure::Longest),
        };
        let values = instance.inputs().into_iter().enumerate().map(value).collect();
        Translation { values, unnamed }
    }

    /// Names the lengths and node counts, and any other variable that is `used`.
    pub fn name(&mut self, used: &dyn Fn(Variable) -> bool) -> (Arc<[String]>, Vec<SizeVariable>) {
        let mut order = self.all.clone();
        order.sort_by_cached_key(|(quantity, _)| match quantity {
            Quantity::Size(path, _) => path
                .trim_start_matches("arg")
                .split(['.', '['])
                .next()
                .and_then(|place| place.parse::<usize>().ok()),
            Quantity::Cost(_) => None,
        });
        let mut listed = Vec::new();
        for (quantity, variable) in order {
            let Quantity::Size(path, measure) = quantity else { continue };
            let always = measure == Measure::Length || measure == Measure::Nodes;
            if self.names[variable.index()].is_empty() && (always || used(variable)) {
                self.names[variable.index()] =
                    size_name(measure, &|name| self.names.iter().any(|taken| taken == name));
            }
            let name = self.names[variable.index()].clone();
            if !name.is_empty() {
                listed.push(SizeVariable { name, of: path, measure });
            }
        }
        (self.names.as_slice().into(), listed)
    }
}
