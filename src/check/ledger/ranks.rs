//! The ledger's rules that count transitions by a linear form that falls or doubles.

use super::Ledger;
use crate::algebra::{Affine, Number, Size};
use crate::check::majorant::{larger, logarithm};

/// How a rank falls on the transitions that it counts.
#[derive(Clone, Copy, PartialEq, Debug)]
pub(crate) enum Descent {
    /// By one. With several phases, each may first rise by as much as the one before it.
    Steady,
    /// To a half.
    Halving,
    /// To three quarters.
    Shrinking,
    /// It does not fall but doubles, so that its own bound limits the steps.
    Doubling,
}

#[derive(Clone, Debug)]
pub(crate) struct Rank {
    /// The transitions that it is followed along. It starts afresh after any other.
    pub scope: Vec<usize>,
    /// For each phase, a form at each location.
    pub phases: Vec<Vec<Affine>>,
    pub descent: Descent,
}

impl Descent {
    /// What is left of the rank after a step, as a factor and a decrement.
    pub fn step(self) -> (Number, i64) {
        match self {
            Self::Steady => (Number::ONE, 1),
            Self::Halving => (Number::ratio(1, 2), 0),
            Self::Shrinking => (Number::ratio(3, 4), 0),
            Self::Doubling => (2.into(), 0),
        }
    }

    /// 1 if the rank may only fall, and -1 if it may only rise.
    pub fn sense(self) -> i64 {
        if self == Self::Doubling { -1 } else { 1 }
    }
}

impl Ledger<'_> {
    /// Counts the transitions on which a rank is at least one and falls, and gives those that are new.
    /// On the others in its scope it may rise only if they are counted.
    pub fn count_by_rank(&mut self, rank: &Rank) -> Option<Vec<usize>> {
        if rank.descent == Descent::Doubling {
            return self.count_by_doubling(&rank.scope, rank.phases.first()?);
        }
        let (transitions, depth) = (&self.system.transitions, rank.phases.len());
        let is_inside =
            |location: usize| rank.scope.iter().any(|&it| transitions[it].from == location);
        let (is_plain, (factor, decrement)) =
            (depth == 1 && rank.descent == Descent::Steady, rank.descent.step());
        (depth == 1 || depth > 1 && rank.descent == Descent::Steady).then_some(())?;
        let turns = |most: Size| match rank.descent {
            Descent::Steady => most.plus(i64::from(depth > 1)).scale(&(depth as i64).into()),
            Descent::Halving | Descent::Doubling => logarithm(&most),
            Descent::Shrinking => logarithm(&most).scale(&3.into()),
        };
        let (mut counted, mut gains) = (Vec::new(), Vec::new());
        for (number, transition) in transitions.iter().enumerate() {
            let jumps: Vec<_> = transition.jumps.iter().filter(|jump| is_inside(jump.to)).collect();
            let after = |phase: usize| {
                jumps.iter().map(move |jump| rank.phases[phase][jump.to].at(&jump.arguments))
            };
            if !rank.scope.contains(&number) {
                let fresh = |jump: usize| {
                    (0..depth).try_fold(Size::ZERO, |most, phase| {
                        Some(larger(&most, &self.upper(number, &after(phase).nth(jump)?)?))
                    })
                };
                gains.push((
                    number,
                    (0..jumps.len()).map(|jump| fresh(jump).map(turns)).sum::<Option<Size>>()?,
                ));
                continue;
            }
            let implies = |form: &Affine| self.implies(transition, form);
            (jumps.len() <= 1 || is_plain && after(0).all(|it| implies(&it))).then_some(())?;
            let before = |phase: usize| &rank.phases[phase][transition.from];
            let rise = |phase: usize, factor: &Number| {
                after(phase).fold(before(phase).scale(&-factor), |sum, it| sum.add(&it))
            };
            let falls = |phase: usize| {
                implies(
                    &phase
                        .checked_sub(1)
                        .map_or(Affine::ZERO, |it| before(it).clone())
                        .minus(&rise(phase, &factor))
                        .plus(-decrement),
                )
            };
            if implies(&before(depth - 1).plus(-1)) && (0..depth).all(falls) {
                counted.push(number);
            } else if !jumps.is_empty()
                && !(0..depth).all(|phase| implies(&rise(phase, &Number::ONE).negated()))
            {
                gains.push((
                    number,
                    self.upper(number, &rise(0, &Number::ONE)).filter(|_| is_plain)?,
                ));
            }
        }
        let first = rank
            .phases
            .iter()
            .filter(|_| is_inside(self.start))
            .map(|phase| self.at_start(&phase[self.start]).greater(&Size::ZERO));
        let bound =
            &self.total(gains)? + &first.reduce(|a, b| larger(&a, &b)).map_or(Size::ZERO, turns);
        self.enter(counted, bound)
    }

    /// A quantity that is at least one and never falls can double only as often as its bound has bits.
    fn count_by_doubling(&mut self, scope: &[usize], forms: &[Affine]) -> Option<Vec<usize>> {
        let transitions = &self.system.transitions;
        let is_inside = |location: usize| scope.iter().any(|&it| transitions[it].from == location);
        let (mut counted, mut entries, mut most) = (Vec::new(), Vec::new(), Size::ZERO);
        for (number, transition) in transitions.iter().enumerate() {
            let jumps: Vec<_> = transition.jumps.iter().filter(|jump| is_inside(jump.to)).collect();
            if !scope.contains(&number) {
                entries.push((number, (jumps.len() as i64).into()));
                continue;
            }
            let ([jump], before) = (<[_; 1]>::try_from(jumps).ok()?, &forms[transition.from]);
            let (gain, implies) =
                (forms[jump.to].at(&jump.arguments).minus(before), |form: &Affine| {
                    self.implies(transition, form)
                });
            if implies(&before.plus(-1)) && implies(&gain.minus(before)) {
                most = larger(&most, &self.upper(number, before)?);
                counted.push(number);
            } else if !implies(&gain) {
                return None;
            }
        }
        let bound = &self.total(entries)?.plus(is_inside(self.start).into()) * &logarithm(&most);
        self.enter(counted, bound)
    }
}
