//! Ranks: linear forms that fall or double along a loop, and the ledger's rules that count by them.
//!
//! On `f(i, n) -> f(i + 1, n) if i < n`, the rank `n - i` is at least one and falls by one. So the transition
//! is taken at most `n - i` times for each time that the loop is entered.

use super::Ledger;
use crate::algebra::{Affine, Number, Size};
use crate::check::majorant::{larger, logarithm};
use crate::check::system::{Jump, Transition};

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
pub(crate) struct RankingFunction {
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

impl RankingFunction {
    /// Only such a rank can be shared out among several jumps, or rise on the way.
    fn is_plain(&self) -> bool {
        self.phases.len() == 1 && self.descent == Descent::Steady
    }

    /// How often it can fall, if no phase starts above `most`.
    fn turns(&self, most: Size) -> Size {
        let depth = self.phases.len() as i64;
        match self.descent {
            Descent::Steady => most.plus(i64::from(depth > 1)).scale(&depth.into()),
            Descent::Halving | Descent::Doubling => logarithm(&most),
            Descent::Shrinking => logarithm(&most).scale(&3.into()),
        }
    }

    /// `is_inside` says of each location whether the scope leaves from it.
    pub(super) fn across<'a>(
        &'a self,
        transition: &'a Transition,
        is_inside: &[bool],
    ) -> Crossing<'a> {
        let jumps = transition.jumps.iter().filter(|jump| is_inside[jump.to]).collect();
        Crossing { rank: self, from: transition.from, jumps }
    }
}

/// A rank before and after one transition.
pub(super) struct Crossing<'a> {
    rank: &'a RankingFunction,
    from: usize,
    /// Those that end inside the scope.
    jumps: Vec<&'a Jump<Affine>>,
}

impl Crossing<'_> {
    fn before(&self, phase: usize) -> &Affine {
        &self.rank.phases[phase][self.from]
    }

    fn after(&self, phase: usize, jump: &Jump<Affine>) -> Affine {
        self.rank.phases[phase][jump.to].at(&jump.arguments)
    }

    /// By how much a phase, summed over the jumps, exceeds a multiple of what it was.
    fn rise(&self, phase: usize, factor: &Number) -> Affine {
        let lost = self.before(phase).scale(&-factor);
        self.jumps.iter().fold(lost, |sum, jump| sum.add(&self.after(phase, jump)))
    }

    /// Whether the last phase is at least one, and each falls but for the one before it.
    pub fn falls(&self, implies: &dyn Fn(&Affine) -> bool) -> bool {
        let depth = self.rank.phases.len();
        let (factor, decrement) = self.rank.descent.step();
        let phase_falls = |phase: usize| {
            let allowance = if phase == 0 { &Affine::ZERO } else { self.before(phase - 1) };
            implies(&allowance.minus(&self.rise(phase, &factor)).plus(-decrement))
        };
        implies(&self.before(depth - 1).plus(-1)) && (0..depth).all(phase_falls)
    }

    pub fn never_rises(&self, implies: &dyn Fn(&Affine) -> bool) -> bool {
        let mut phases = 0..self.rank.phases.len();
        self.jumps.is_empty()
            || phases.all(|phase| implies(&self.rise(phase, &Number::ONE).negated()))
    }
}

impl Ledger<'_> {
    /// Counts the transitions on which a rank is at least one and falls, and gives those that are new.
    /// On the others in its scope it may rise only if they are counted.
    pub fn count_by_rank(&mut self, rank: &RankingFunction) -> Option<Vec<usize>> {
        match (rank.phases.len(), rank.descent) {
            (1, Descent::Doubling) => return self.count_by_doubling(rank),
            (1, _) | (2.., Descent::Steady) => {}
            _ => return None,
        }
        let is_inside = self.system.sources(&rank.scope);
        let mut counted = Vec::new();
        // The turns that each use of a transition may add.
        let mut gains = Vec::new();
        for (number, transition) in self.system.transitions.iter().enumerate() {
            let crossing = rank.across(transition, &is_inside);
            if !rank.scope.contains(&number) {
                gains.push((number, self.turns_on_entry(number, &crossing)?));
                continue;
            }
            let implies = |form: &Affine| self.implies(transition, form);
            // A negative share would let another jump's grow.
            let has_shares = || crossing.jumps.iter().all(|jump| implies(&crossing.after(0, jump)));
            if crossing.jumps.len() > 1 && !(rank.is_plain() && has_shares()) {
                return None;
            }
            if crossing.falls(&implies) {
                counted.push(number);
            } else if !crossing.never_rises(&implies) {
                rank.is_plain().then_some(())?;
                gains.push((number, self.upper(number, &crossing.rise(0, &Number::ONE))?));
            }
        }
        let mut bound = self.counts.total(gains)?;
        if is_inside[self.start] {
            let first =
                |phase: &Vec<Affine>| self.at_start(&phase[self.start]).greater(&Size::ZERO);
            let most = rank.phases.iter().map(first).reduce(|most, own| larger(&most, &own))?;
            bound = &bound + &rank.turns(most);
        }
        self.counts.enter(counted, bound)
    }

    /// The turns that a transition from outside the scope starts the rank with.
    fn turns_on_entry(&self, transition: usize, crossing: &Crossing) -> Option<Size> {
        let mut turns = Size::ZERO;
        for jump in &crossing.jumps {
            let mut most = Size::ZERO;
            for phase in 0..crossing.rank.phases.len() {
                most = larger(&most, &self.upper(transition, &crossing.after(phase, jump))?);
            }
            turns = &turns + &crossing.rank.turns(most);
        }
        Some(turns)
    }

    /// A quantity that is at least one and never falls can double only as often as its bound has bits.
    fn count_by_doubling(&mut self, rank: &RankingFunction) -> Option<Vec<usize>> {
        let is_inside = self.system.sources(&rank.scope);
        let mut counted = Vec::new();
        let mut entries = Vec::new();
        let mut most = Size::ZERO;
        for (number, transition) in self.system.transitions.iter().enumerate() {
            let crossing = rank.across(transition, &is_inside);
            if !rank.scope.contains(&number) {
                entries.push((number, Size::from(crossing.jumps.len() as i64)));
                continue;
            }
            (crossing.jumps.len() == 1).then_some(())?;
            let implies = |form: &Affine| self.implies(transition, form);
            let before = crossing.before(0);
            let gain = crossing.rise(0, &Number::ONE);
            if implies(&before.plus(-1)) && implies(&gain.minus(before)) {
                most = larger(&most, &self.upper(number, before)?);
                counted.push(number);
            } else if !implies(&gain) {
                return None;
            }
        }
        let starts = self.counts.total(entries)?.plus(is_inside[self.start].into());
        self.counts.enter(counted, &starts * &rank.turns(most))
    }
}
