//! The candidates for one side of one target, best first.

use std::cell::Cell;
use std::collections::VecDeque;

use super::study::Study;
use super::{Attempt, SUBSTITUTED, Verdict};
use crate::algebra::{Number, Operator, Size};
use crate::check::simplified;
use crate::guess::{Family, Guesser, Point, Space};
use crate::limits;
use crate::rewriting::interval::{Interval, Ranges};
use crate::rewriting::{Block, Side, Target};

/// A quantity of one member of a group, with all that is needed to guess and check it.
pub(super) struct Subject<'a, 's> {
    pub member: usize,
    pub target: Target,
    pub study: &'a Study<'s>,
    pub space: Space<'a>,
    /// The rules that a claim is checked against.
    pub body: Block,
    /// Whether formulas may be read off rules that have no calls, without sampling.
    pub symbolic: bool,
    /// The rarer families are tried too.
    pub is_thorough: bool,
    /// Some sample has two values.
    pub varies: Cell<bool>,
}

impl Subject<'_, '_> {
    pub fn range(&self, point: &[i64]) -> Option<(Number, Number)> {
        let outcomes = self.study.sample(self.member, point).ok()?;
        let mut values = outcomes.iter().filter_map(|outcome| self.target.value(outcome));
        let first = values.next()?;
        let range = values.fold((first.clone(), first), |(least, most), value| {
            (least.min(value.clone()), most.max(value))
        });
        self.varies.set(self.varies.get() || range.0 != range.1);
        Some(range)
    }

    pub fn value(&self, point: &[i64], side: Side) -> Option<Number> {
        let (least, most) = self.range(point)?;
        match side {
            Side::Exact if self.varies.get() => None,
            Side::Upper => Some(most),
            _ => Some(least),
        }
    }

    pub fn ever_varies(&self) -> bool {
        self.study.has_choice
            && self
                .space
                .points()
                .iter()
                .any(|point| self.range(point).is_some() && self.varies.get())
    }

    /// A sample that the formula is on the wrong side of.
    pub fn contradiction(&self, formula: &Size, side: Side) -> Option<(Point, Number)> {
        self.space.points().iter().find_map(|point| {
            let (least, most) = self.range(point)?;
            let claimed = formula.value_at(point)?;
            let found = if side != Side::Upper && least < claimed {
                least
            } else {
                Some(most).filter(|most| side != Side::Lower && *most > claimed)?
            };
            Some((point.clone(), found))
        })
    }

    /// Whether a bound meets the sampled extreme everywhere. An exact formula is left to the checker.
    fn is_tight(&self, formula: &Size, side: Side) -> bool {
        let meets = |point: &Point| {
            self.value(point, side).is_none_or(|value| formula.value_at(point) == Some(value))
        };
        side == Side::Exact || self.space.points().iter().all(meets)
    }

    fn interval(&self, ignore_calls: bool) -> Interval {
        let mut ranges = Ranges::default();
        ranges.ignore_calls = ignore_calls;
        let result =
            self.target.single().and_then(|index| ranges.block(&self.body)?.into_iter().nth(index));
        result.map_or_else(Interval::default, |range| range.map(Size::without_blanks))
    }

    /// Whether an unknown value leaves this side unbounded, even if the calls add nothing to it.
    pub fn is_hopeless(&self, side: Side) -> bool {
        self.target.single().is_some()
            && self.body.has_unknowns()
            && self.interval(true).end(side).is_none()
    }
}

/// Samples give tidier formulas than the textbook methods wherever those need cases.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Plainness {
    Plain,
    WithCases,
}

impl Plainness {
    fn of(formula: &Size) -> Self {
        let has_cases = formula.contains(&|own| {
            own.selector().is_some() || matches!(own.operator, Operator::Floor | Operator::Binomial)
        });
        if has_cases { Self::WithCases } else { Self::Plain }
    }
}

enum Stage {
    /// A formula, and where it comes from.
    Given(Size, &'static str),
    /// Stands for the candidates of the textbook methods.
    Textbook(Plainness),
    /// Only candidates lighter than the limit.
    Guess(Guesser, usize),
    /// Stop here if the samples show that there is no exact formula.
    UnlessVarying,
}

pub(super) struct Ladder {
    /// A place in the list of subjects.
    pub subject: usize,
    pub side: Side,
    pub current: Option<(Size, &'static str)>,
    pub attempts: Vec<Attempt>,
    stages: VecDeque<Stage>,
}

impl Ladder {
    pub fn new(number: usize, subject: &Subject, side: Side) -> Self {
        let guess = |families: &[Family], limit: usize| {
            Stage::Guess(Guesser::new(families.iter().copied()), limit)
        };
        let symbolic = subject.symbolic && !subject.body.has_calls();
        let read = symbolic
            .then(|| subject.interval(false).end(side).cloned())
            .flatten()
            .filter(|formula| !formula.is_blank());
        let read = read.map(|formula| simplified(&formula, &[], subject.space.deadline));
        let mut stages = VecDeque::new();
        match read {
            Some(formula) if subject.is_tight(&formula, side) => {
                if is_untidy(&formula) {
                    stages.push_back(guess(&Family::TIDY, formula.weight()));
                }
                stages.push_back(Stage::Given(formula, SUBSTITUTED));
            }
            _ if side == Side::Exact => {
                stages.extend([
                    guess(&[Family::Polynomial], usize::MAX),
                    Stage::UnlessVarying,
                    guess(&Family::BEYOND_POLYNOMIALS, usize::MAX),
                ]);
                if subject.is_thorough {
                    stages.extend([
                        Stage::Textbook(Plainness::WithCases),
                        guess(&[Family::Transformed], usize::MAX),
                    ]);
                    stages.push_front(Stage::Textbook(Plainness::Plain));
                }
            }
            read => {
                if subject.ever_varies() || subject.body.has_blanks() {
                    stages.push_back(guess(&[Family::Polynomial], limits::BOUND_WEIGHT));
                    stages.push_back(guess(&Family::BEYOND_POLYNOMIALS, limits::BOUND_WEIGHT));
                }
                stages.push_back(guess(&[Family::Halving(side)], usize::MAX));
                stages.extend(read.map(|formula| Stage::Given(formula, SUBSTITUTED)));
            }
        }
        if side != Side::Exact {
            stages.push_back(if subject.is_thorough {
                guess(&[Family::Fitted(side, 0), Family::Constant(side)], usize::MAX)
            } else {
                guess(&[Family::Fitted(side, 0)], usize::MAX)
            });
        }
        Self { subject: number, side, current: None, attempts: Vec::new(), stages }
    }

    /// Narrows the search by how many allowances of proof effort are spent. After one, only fitted
    /// bounds are left. After two, only formulas that are read off the rules.
    pub fn drop_costly_stages(&mut self, allowances: u64) {
        match allowances {
            0 => {}
            1 if self.side != Side::Exact => {
                _ = self.stages.drain(..self.stages.len().saturating_sub(1))
            }
            _ => self.stages.retain(|stage| matches!(stage, Stage::Given(..) | Stage::Textbook(_))),
        }
    }

    /// Records the verdict on the current candidate.
    pub fn close(&mut self, subject: &Subject, verdict: Verdict) {
        if let Some((formula, method)) = self.current.take() {
            self.attempts.push(Attempt {
                target: subject.target.clone(),
                side: self.side,
                formula,
                method,
                verdict,
            });
        }
    }

    /// Moves to the next candidate not yet tried, if there is one.
    pub fn draw(&mut self, subject: &Subject, from_rules: &dyn Fn() -> Vec<Size>) {
        while self.current.is_none()
            && let Some(stage) = self.stages.front_mut()
        {
            let side = self.side;
            let next = match stage {
                Stage::Guess(guesser, limit) => {
                    match guesser.next(&subject.space, &mut |point| subject.value(point, side)) {
                        Some((formula, _))
                            if formula.weight() > *limit
                                || side == Side::Exact && subject.varies.get() =>
                        {
                            continue;
                        }
                        // An interpolant that misses a sampled extreme may still be a bound, but an absurd one.
                        Some((formula, family))
                            if family.interpolates() && !subject.is_tight(&formula, side) =>
                        {
                            continue;
                        }
                        found => found.map(|(formula, family)| (formula, family.describe())),
                    }
                }
                Stage::Given(formula, method) => Some((formula.clone(), *method)),
                Stage::Textbook(wanted) => {
                    let wanted = *wanted;
                    self.stages.pop_front();
                    for formula in from_rules()
                        .into_iter()
                        .rev()
                        .filter(|candidate| Plainness::of(candidate) == wanted)
                    {
                        self.stages.push_front(Stage::Given(formula, "a textbook method"));
                    }
                    continue;
                }
                Stage::UnlessVarying => {
                    if subject.ever_varies() {
                        self.stages.clear();
                    }
                    None
                }
            };
            if next.is_none() || matches!(self.stages.front(), Some(Stage::Given(..))) {
                self.stages.pop_front();
            }
            self.current = next.filter(|(formula, _)| {
                self.attempts.iter().all(|attempt| attempt.formula != *formula)
            });
        }
    }
}

/// Substitution leaves tests and nested extremes that the samples may show a shorter form for.
fn is_untidy(formula: &Size) -> bool {
    let mut clutter = 0;
    formula.each_application(&mut |application| match application.operator {
        Operator::If(_) => clutter += 2,
        Operator::Min | Operator::Max => clutter += 1,
        _ => {}
    });
    clutter >= 2
}
