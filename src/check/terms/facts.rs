//! The store of what has been proved of a program: summaries, and bounds on steps and results.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::FxHashMap;

use super::summaries::{CallSummary, Summaries};
use crate::algebra::{Number, Size, Sort, Variable};
use crate::budget::Effort;
use crate::check::majorant::{grade, majorant, positive_part};
use crate::check::{Lemmas, Proved};
use crate::limits;
use crate::terms::{Norm, Program, Symbol};

/// A norm, by the order in which it was added.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Debug)]
pub(crate) struct NormId(usize);

/// What a bound is on.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub(crate) enum Amount {
    Steps,
    Result(NormId),
}

/// A bound for arguments made of constructors.
pub(crate) struct Conclusion {
    /// Variable `i` is the number of symbols in argument `i`.
    pub bound: Proved<Size>,
    /// The norms that it was first stated in.
    pub norms: BTreeSet<NormId>,
}

/// All that is proved of a program.
pub(crate) struct Facts<'a> {
    pub program: &'a Program<'a>,
    /// Where the implications that the proofs rest on are noted, if anywhere.
    pub lemmas: Option<&'a Lemmas>,
    /// By norm.
    summaries: Vec<Summaries<'a>>,
    /// Rising bounds in the `parameter`s of their function.
    bounds: FxHashMap<(Symbol, Amount), Vec<Size>>,
}

/// The measure of the argument, or of the rule's variable, at some place.
pub(super) fn parameter(place: usize, norm: NormId) -> Variable {
    Variable::new(place * limits::NORMS + norm.0, Sort::Natural)
}

pub(super) fn place_and_norm(parameter: Variable) -> (usize, NormId) {
    (parameter.index() / limits::NORMS, NormId(parameter.index() % limits::NORMS))
}

impl<'a> Facts<'a> {
    pub fn new(program: &'a Program<'a>, lemmas: Option<&'a Lemmas>) -> Self {
        Self { program, lemmas, summaries: Vec::new(), bounds: FxHashMap::default() }
    }

    /// `None` if there are too many.
    pub fn add_norm(&mut self, norm: Norm) -> Option<NormId> {
        let known = self.summaries.iter().position(|summaries| *summaries.norm() == norm);
        if known.is_none() && self.summaries.len() < limits::NORMS {
            self.summaries.push(Summaries::new(self.program, norm));
            return Some(NormId(self.summaries.len() - 1));
        }
        known.map(NormId)
    }

    pub fn summaries(&self, norm: NormId) -> &Summaries<'a> {
        &self.summaries[norm.0]
    }

    /// Takes some summaries if they can be proved, with the bounds that they state.
    pub fn admit_summaries(
        &mut self,
        claims: BTreeMap<Symbol, CallSummary>,
        norm: NormId,
        effort: &Effort,
    ) -> bool {
        let functions: Vec<_> = claims.keys().copied().collect();
        let is_proved = self.summaries[norm.0].admit(claims, effort, self.lemmas);
        for function in functions {
            self.read_off_summary(function, norm);
        }
        is_proved
    }

    pub fn all_bounds(&self, function: Symbol, amount: Amount) -> &[Size] {
        self.bounds.get(&(function, amount)).map_or(&[], Vec::as_slice)
    }

    /// The known bounds that speak of no other norms than these.
    pub fn bounds(&self, function: Symbol, amount: Amount, norms: &[NormId]) -> Vec<&Size> {
        let is_foreign = |variable: Variable| !norms.contains(&place_and_norm(variable).1);
        let all = self.all_bounds(function, amount).iter();
        all.filter(|bound| !bound.mentions(&is_foreign)).collect()
    }

    /// The known bound of least degree, and among those the least at a moderate size.
    pub fn conclusion(&self, function: Symbol, amount: Amount) -> Option<Conclusion> {
        let in_symbols = |variable: Variable, is_negated: bool| {
            let (place, norm) = place_and_norm(variable);
            let most = self.summaries(norm).norm().most_per_symbol(self.program.system)?;
            let factor = if is_negated { 0 } else { i64::from(most) };
            Some(Size::from(Variable::new(place, Sort::Natural)).scale(&factor.into()))
        };
        let conclusion = |bound: &Size| {
            let variables = bound.variables().into_iter();
            let norms = variables.map(|variable| place_and_norm(variable).1).collect();
            Some(Conclusion { bound: Proved(majorant(bound, &in_symbols)?), norms })
        };
        let conclusions = self.all_bounds(function, amount).iter().filter_map(conclusion);
        conclusions.min_by_key(|Conclusion { bound, .. }| {
            (grade(bound), bound.substitute(&|_| Some(10.into())).as_constant())
        })
    }

    /// Takes the linear bounds that a function's summary states outright.
    fn read_off_summary(&mut self, function: Symbol, norm: NormId) {
        let arity = self.program.system[function].arity;
        for form in self.summaries[norm.0].of(function).always.clone() {
            let (arguments, rest) =
                form.terms.split_at(form.terms.partition_point(|(column, _)| *column < arity));
            // Where both the result and the steps are taken off, each alone may be.
            if rest.iter().any(|(_, factor)| factor.is_positive()) {
                continue;
            }
            let terms = arguments
                .iter()
                .map(|(place, factor)| Size::from(parameter(*place, norm)).scale(factor));
            let sum: Size = terms.chain([form.constant.clone().into()]).sum();
            for (column, factor) in rest {
                let amount = if *column == arity { Amount::Result(norm) } else { Amount::Steps };
                let share = &Number::ONE / &factor.abs();
                self.note(function, amount, &sum.scale(&share));
            }
        }
    }

    /// Keeps a proved bound, unless a known one is nowhere higher.
    pub(super) fn note(&mut self, function: Symbol, amount: Amount, bound: &Size) {
        let Some(bound) = majorant(bound, &positive_part) else { return };
        let known = self.bounds.entry((function, amount)).or_default();
        if !known.iter().any(|other| (&bound - other).is_non_negative()) {
            known.retain(|other| !(other - &bound).is_non_negative());
            known.push(bound);
        }
    }
}
