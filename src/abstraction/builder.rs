//! The steps of the block of rules that a walk is writing, and the variables that they assign.

use std::ops::Range;

use crate::algebra::{Condition, Size, Sort, Variable};
use crate::limits;
use crate::rewriting::{Fresh, Purpose, Step};

/// No variable is handed out twice, even where steps are taken back.
pub(super) struct Builder {
    steps: Vec<Step>,
    fresh: Fresh,
}

impl Builder {
    /// The first variables are the rules' parameters.
    pub fn new(parameters: usize) -> Self {
        Self { steps: Vec::new(), fresh: Fresh(parameters) }
    }

    pub fn variable(&mut self, sort: Sort) -> Variable {
        self.fresh.variable(sort)
    }

    pub fn variable_count(&self) -> usize {
        self.fresh.0
    }

    /// The place of the next step.
    pub fn position(&self) -> usize {
        self.steps.len()
    }

    pub fn steps(&self, places: Range<usize>) -> &[Step] {
        &self.steps[places]
    }

    pub fn push(&mut self, step: Step) {
        self.steps.push(step);
    }

    pub fn extend(&mut self, steps: impl IntoIterator<Item = Step>) {
        self.steps.extend(steps);
    }

    pub fn insert(&mut self, place: usize, step: Step) {
        self.steps.insert(place, step);
    }

    /// Takes back the steps from a place on.
    pub fn take_from(&mut self, place: usize) -> Vec<Step> {
        self.steps.split_off(place)
    }

    /// Goes on with the steps of another block, and gives those of the present one.
    pub fn switch_to(&mut self, steps: Vec<Step>) -> Vec<Step> {
        std::mem::replace(&mut self.steps, steps)
    }

    pub fn define(&mut self, sort: Sort, value: Size) -> Size {
        let variable = self.variable(sort);
        self.push(Step::Define(variable, value));
        variable.into()
    }

    pub fn unknown(&mut self, sort: Sort) -> Size {
        let variable = self.variable(sort);
        self.push(Step::unknown(variable));
        variable.into()
    }

    /// A natural number in a range.
    pub fn pick(&mut self, lower: Size, upper: Size) -> Size {
        if lower == upper {
            return lower;
        }
        self.pick_between(Sort::Natural, Some(lower), Some(upper))
    }

    pub fn pick_between(&mut self, sort: Sort, lower: Option<Size>, upper: Option<Size>) -> Size {
        let variable = self.variable(sort);
        self.push(Step::Pick(variable, lower, upper));
        variable.into()
    }

    /// A heavy formula gets a name, so that using it twice does not double it.
    pub fn named(&mut self, size: Size) -> Size {
        if size.weight() <= limits::NAMED_WEIGHT && size.degree() <= limits::NAMED_DEGREE {
            return size;
        }
        self.define(size.sort(), size)
    }

    /// States a fact that bounds may use and that samples need not test.
    pub fn know(&mut self, condition: &Condition) {
        self.extend(condition.conjuncts().iter().cloned().map(Step::Know));
    }

    pub fn assert(&mut self, condition: Condition, purpose: Purpose) {
        let step = Step::Assert(condition.clone(), purpose);
        if !condition.is_true() && self.steps.last() != Some(&step) {
            self.push(step);
        }
    }
}
