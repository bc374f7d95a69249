//! Symbolic interval arithmetic over rules, in time linear in their length.
//!
//! For rules without choices the two ends agree, and this is plain substitution.

use rustc_hash::FxHashMap;

use super::{Block, Side, Step, Tail};
use crate::algebra::{Application, Atom, Condition, Monomial, Operator, Size, Sort, Variable};
use crate::limits;

/// A missing end is unbounded.
#[derive(Clone, PartialEq, Debug, Default)]
pub(crate) struct Interval {
    pub lower: Option<Size>,
    pub upper: Option<Size>,
}

impl Interval {
    pub fn point(size: Size) -> Self {
        Self { lower: Some(size.clone()), upper: Some(size) }
    }

    pub fn exact(&self) -> Option<&Size> {
        self.lower.as_ref().filter(|_| self.lower == self.upper)
    }

    fn combine(
        &self,
        other: &Self,
        lower: impl Fn(&Size, &Size) -> Size,
        upper: impl Fn(&Size, &Size) -> Size,
    ) -> Self {
        let small = |size: &Size| size.weight() <= limits::FORMULA_WEIGHT;
        Self {
            lower: self
                .lower
                .as_ref()
                .zip(other.lower.as_ref())
                .map(|(a, b)| lower(a, b))
                .filter(small),
            upper: self
                .upper
                .as_ref()
                .zip(other.upper.as_ref())
                .map(|(a, b)| upper(a, b))
                .filter(small),
        }
    }

    fn hull(&self, other: &Self) -> Self {
        self.combine(other, Size::lesser, Size::greater)
    }

    /// For `Exact`, the value that both ends agree on.
    pub fn end(&self, side: Side) -> Option<&Size> {
        match side {
            Side::Exact => self.exact(),
            Side::Lower => self.lower.as_ref(),
            Side::Upper => self.upper.as_ref(),
        }
    }

    pub fn map(&self, rising: impl Fn(&Size) -> Size) -> Self {
        Self { lower: self.lower.as_ref().map(&rising), upper: self.upper.as_ref().map(&rising) }
    }

    /// For a value known not to be negative.
    fn clamped(self) -> Self {
        Self {
            lower: Some(self.lower.map_or(Size::ZERO, |lower| lower.greater(&Size::ZERO))),
            upper: self.upper,
        }
    }
}

/// The ranges of variables. One that has no entry stands for itself.
#[derive(Default)]
pub(crate) struct Ranges {
    known: FxHashMap<Variable, Interval>,
    /// Take every call to return zero. This is no bound; it shows which ends are hopeless.
    pub ignore_calls: bool,
    /// Take every test to go either way.
    ignore_tests: bool,
}

impl Ranges {
    pub fn set(&mut self, variable: Variable, range: Interval) {
        self.known.insert(variable, range);
    }

    /// The range of each result, or `None` if the block never returns.
    pub fn block(&mut self, block: &Block) -> Option<Vec<Interval>> {
        for step in &block.steps {
            self.step(step)?;
        }
        let join = |a: Option<Vec<Interval>>,
                    b: Option<Vec<Interval>>,
                    both: &dyn Fn(&Interval, &Interval) -> Interval| match (a, b)
        {
            (Some(a), Some(b)) => Some(a.iter().zip(&b).map(|(a, b)| both(a, b)).collect()),
            (a, b) => a.or(b),
        };
        match &block.tail {
            Tail::Undefined => None,
            Tail::Return(sizes, _) => Some(sizes.iter().map(|size| self.size(size)).collect()),
            Tail::Choice(options) => options
                .iter()
                .fold(None, |all, option| join(all, self.block(option), &Self::either)),
            Tail::If(condition, yes, no) => {
                let yes = self.block(yes);
                let no = self.block(no);
                join(yes, no, &|yes, no| self.select(condition, yes, no))
            }
        }
    }

    fn step(&mut self, step: &Step) -> Option<()> {
        match step {
            Step::Define(variable, value) => self.set(*variable, self.size(value)),
            Step::Pick(variable, lower, upper) => {
                let lower = lower.as_ref().and_then(|lower| self.size(lower).lower);
                self.set(
                    *variable,
                    Interval {
                        lower,
                        upper: upper.as_ref().and_then(|upper| self.size(upper).upper),
                    },
                );
            }
            Step::Bind(variables, inner) => {
                let ranges = self.block(inner)?;
                self.known.extend(variables.iter().copied().zip(ranges));
            }
            Step::Call(call) if self.ignore_calls => {
                self.known.extend(
                    call.results
                        .iter()
                        .flatten()
                        .map(|&result| (result, Interval::point(Size::ZERO))),
                );
            }
            Step::Call(_) | Step::Require(_) | Step::Know(_) | Step::Assert(..) => {}
        }
        Some(())
    }

    /// The hull, in which a blank adds nothing.
    fn either(a: &Interval, b: &Interval) -> Interval {
        let blank = |range: &Interval| range.exact().is_some_and(Size::is_blank);
        match (blank(a), blank(b)) {
            (true, _) => b.clone(),
            (_, true) => a.clone(),
            _ => a.map(Size::without_blanks).hull(&b.map(Size::without_blanks)),
        }
    }

    fn select(&self, condition: &Condition, yes: &Interval, no: &Interval) -> Interval {
        if self.is_open(condition) {
            return Self::either(yes, no);
        }
        let condition = condition.substitute(&|variable| self.known.get(&variable)?.lower.clone());
        let choose = |a: &Size, b: &Size| Size::choose(condition.clone(), a.clone(), b.clone());
        yes.combine(no, choose, choose)
    }

    fn is_open(&self, condition: &Condition) -> bool {
        self.ignore_tests || condition.mentions(&|variable| self.varies(variable))
    }

    fn varies(&self, variable: Variable) -> bool {
        self.known.get(&variable).is_some_and(|range| range.exact().is_none())
    }

    fn is_fixed(&self, size: &Size) -> bool {
        !(size.mentions(&|variable| self.varies(variable))
            || self.ignore_tests && size.contains(&is_test))
    }

    pub fn size(&self, size: &Size) -> Interval {
        if self.is_fixed(size) {
            let value = size.substitute(&|variable| self.known.get(&variable)?.lower.clone());
            return if value.weight() <= limits::FORMULA_WEIGHT {
                Interval::point(value)
            } else {
                Interval::default()
            };
        }
        size.terms().iter().fold(Interval::point(Size::ZERO), |sum, (monomial, coefficient)| {
            let mut term = self.monomial(monomial).map(|end| end.scale(coefficient));
            if coefficient.is_negative() {
                std::mem::swap(&mut term.lower, &mut term.upper);
            }
            sum.combine(&term, |a, b| a + b, |a, b| a + b)
        })
    }

    fn monomial(&self, monomial: &Monomial) -> Interval {
        let whole = Size::term(monomial.clone(), 1.into());
        if self.is_fixed(&whole) {
            return self.size(&whole);
        }
        if let Some(atom) = whole.as_atom() {
            let range = self.atom(atom);
            return if range.lower.is_none() && atom.sort().is_non_negative() {
                range.clamped()
            } else {
                range
            };
        }
        if monomial.0.iter().any(|(atom, exponent)| *exponent < 0 || !atom.sort().is_non_negative())
        {
            return Interval::default();
        }
        monomial.0.iter().fold(Interval::point(1.into()), |product, (atom, exponent)| {
            let factor = self.size(&atom.clone().into());
            let factor = if factor.exact().is_some() { factor } else { factor.clamped() };
            product.combine(
                &factor.map(|end| end.pow((*exponent).into())),
                |a, b| a * b,
                |a, b| a * b,
            )
        })
    }

    fn atom(&self, atom: &Atom) -> Interval {
        match atom {
            Atom::Variable(variable) => self.known.get(variable).cloned().unwrap_or_default(),
            Atom::Application(application) => self.application(application),
        }
    }

    fn application(&self, application: &Application) -> Interval {
        let ranges: Vec<_> =
            application.arguments.iter().map(|argument| self.size(argument)).collect();
        match (&application.operator, ranges.as_slice()) {
            (Operator::If(condition), [yes, no]) => self.select(condition, yes, no),
            (Operator::Floor, [range]) => range.map(Size::floor),
            (Operator::CeilLog | Operator::FloorLog, [range, base]) if base.exact().is_some() => {
                range.map(|end| {
                    Size::apply(
                        application.operator.clone(),
                        &[end.greater(&1.into()), application.arguments[1].clone()],
                    )
                })
            }
            (Operator::Min, [a, b]) => {
                let both = a.combine(b, Size::lesser, Size::lesser);
                Interval {
                    lower: both.lower,
                    upper: both.upper.or(a.upper.clone()).or(b.upper.clone()),
                }
            }
            (Operator::Max, [a, b]) => {
                let both = a.combine(b, Size::greater, Size::greater);
                Interval {
                    lower: both.lower.or(a.lower.clone()).or(b.lower.clone()),
                    upper: both.upper,
                }
            }
            (Operator::Power, [_, exponent])
                if application.constant_base().is_some_and(|base| base > 1.into()) =>
            {
                exponent.map(|end| application.arguments[0].power(end))
            }
            _ => Interval::default(),
        }
    }
}

fn is_test(application: &Application) -> bool {
    matches!(application.operator, Operator::If(_))
}

/// If the block branches too much to be proved case by case, replaces the steps that branch, unless
/// they hold a call or an assertion, by the ranges of their results. Returns whether it did.
pub(super) fn widen(block: &mut Block) -> bool {
    let mut tests = 0;
    block.each_step(&mut |step| {
        tests += usize::from(matches!(step, Step::Define(_, value) if value.contains(&is_test)))
    });
    let is_needed = tests > limits::EXACT_TESTS || block.paths() > limits::EXACT_PATHS;
    if is_needed {
        widen_within(
            block,
            &mut Ranges { ignore_tests: tests > limits::EXACT_TESTS, ..Ranges::default() },
        );
    }
    is_needed
}

fn widen_within(block: &mut Block, ranges: &mut Ranges) {
    for mut step in std::mem::take(&mut block.steps) {
        let results = match &mut step {
            Step::Bind(_, inner)
                if inner.has_step(&|step| matches!(step, Step::Call(_) | Step::Assert(..))) =>
            {
                widen_within(inner, ranges);
                None
            }
            Step::Bind(_, inner) => ranges.block(inner),
            Step::Define(_, value) => Some(vec![ranges.size(value)]),
            _ => None,
        };
        // A range has no way to say "blank".
        let Some(results) = results
            .filter(|_| step.assigned().iter().all(|variable| variable.sort != Sort::Rational))
        else {
            block.steps.push(step);
            continue;
        };
        for (variable, range) in step.assigned().into_iter().zip(results) {
            block.steps.push(match range.exact() {
                Some(value) => Step::Define(variable, value.clone()),
                None => Step::Pick(variable, range.lower.clone(), range.upper.clone()),
            });
            // A definition with functions in it is not expanded again, so a chain of them stays linear.
            if range.exact().is_none_or(Size::is_polynomial) {
                ranges.set(variable, range);
            }
        }
    }
    for branch in block.branches_mut() {
        widen_within(branch, ranges);
    }
}
