//! The search for a plan under which the steps on a warning's line grow faster than the input.
//!
//! Each style of input is tried at a small size and at twice that. If none does it, the best plan so
//! far has an answer or two changed at random, again and again. A plan whose steps bend
//! upwards is run at three larger sizes.

use crate::interpreter::{Ending, Plan, Site, Trial};
use crate::limits;
use crate::syntax::tree::Constant;

/// Halfway between a line and a parabola. At the sizes that are run, `n*log2(n)^2` stays below it.
const STEEP: f64 = 1.5;

/// Runs a plan at a size, with so much work.
type Runner<'a> = dyn FnMut(&Plan, u64, u64) -> Trial + 'a;

pub(super) struct Search<'a> {
    run: &'a mut Runner<'a>,
    /// The smaller size at which plans are tried.
    probe: u64,
    /// The largest sizes to show a witness at, best first. The others are a half and a quarter of it.
    tops: &'static [u64],
    literals: Vec<Constant>,
    random: fastrand::Rng,
    work: u64,
}

/// Better plans are greater.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Default)]
struct Score {
    /// How far the watched steps are above a straight line.
    bend: u64,
    watched: u64,
    returns: bool,
    /// A run that gets further asks more.
    progress: u64,
}

struct Candidate {
    plan: Plan,
    score: Score,
    asked: Vec<(Site, usize)>,
    /// The slope of its watched steps.
    slope: f64,
    /// What the larger run took.
    work: u64,
}

/// The slope between two pairs of a size and a count, on logarithmic scales.
pub(super) fn slope((small, few): (u64, u64), (large, many): (u64, u64)) -> f64 {
    (many as f64 / few.max(1) as f64).ln() / (large as f64 / small as f64).ln()
}

impl<'a> Search<'a> {
    pub fn new(run: &'a mut Runner<'a>, is_exponential: bool) -> Self {
        let (probe, tops): (_, &[u64]) =
            if is_exponential { (4, &[16, 12, 8]) } else { (8, &[400, 100, 40]) };
        Self {
            run,
            probe,
            tops,
            literals: Vec::new(),
            random: fastrand::Rng::with_seed(0),
            work: 0,
        }
    }

    /// Three runs, each with its size.
    pub fn witness(mut self) -> Option<Vec<(u64, Trial)>> {
        let mut best: Option<Candidate> = None;
        let mut shown = self.probe / 2;
        for attempt in 0.. {
            let plan = match &best {
                Some(best) if attempt >= Plan::STYLES => self.changed(best)?,
                _ => Plan { style: attempt, ..Plan::default() },
            };
            let candidate = self.assess(plan);
            // A plan that failed at large sizes is not run there again for a small change.
            if candidate.score.bend > 2 * shown {
                shown = candidate.score.bend;
                if let Some(runs) = self.show(&candidate) {
                    return Some(runs);
                }
            }
            if best.as_ref().is_none_or(|best| candidate.score >= best.score) {
                best = Some(candidate);
            }
            if attempt + 1 >= Plan::STYLES && self.work > limits::WITNESS_SEARCH {
                break;
            }
        }
        None
    }

    /// `None` if the plan leaves no choice.
    fn changed(&mut self, best: &Candidate) -> Option<Plan> {
        let mut plan = best.plan.clone();
        if self.random.u8(..8) == 0 {
            plan.style = self.random.usize(..Plan::STYLES);
        }
        // In a large input most choices do not matter, so more are changed at once.
        for _ in 0..self.random.usize(1..=2 + best.asked.len() / 16) {
            let &(site, count) = self.random.choice(&best.asked)?;
            plan.answers.insert(site, self.random.usize(..count));
        }
        Some(plan)
    }

    fn trial(&mut self, plan: &Plan, size: u64, allowed: u64) -> Trial {
        let trial = (self.run)(plan, size, allowed);
        // Setting up takes a while too, however short the run.
        self.work += trial.work + limits::WITNESS_SEARCH / 1000;
        trial
    }

    fn assess(&mut self, mut plan: Plan) -> Candidate {
        plan.literals.clone_from(&self.literals);
        let allowed = limits::WITNESS_SEARCH / 4;
        let small = self.trial(&plan, self.probe, allowed / 2);
        self.literals.clone_from(&small.literals);
        let returns = small.ending == Ending::Returned;
        let watched = if small.ending == Ending::Stopped { 0 } else { small.watched };
        let progress = if small.ending == Ending::Stopped { 0 } else { small.steps };
        let score = Score { bend: 0, watched, returns, progress };
        let mut candidate = Candidate { plan, score, asked: small.asked, slope: 0.0, work: 0 };
        if watched == 0 {
            return candidate;
        }
        let large = self.trial(&candidate.plan, 2 * self.probe, allowed);
        if returns && large.ending == Ending::Returned {
            candidate.score.bend = large.watched.saturating_sub(2 * watched);
            candidate.slope = slope((1, watched), (2, large.watched));
            candidate.work = large.work;
        }
        candidate
    }

    fn show(&mut self, candidate: &Candidate) -> Option<Vec<(u64, Trial)>> {
        let fits = |top: &&u64| {
            let ratio = **top as f64 / (2 * self.probe) as f64;
            // Only the part that bends grows so fast; the rest is taken to be linear.
            let work = candidate.work as f64 * ratio
                + candidate.score.bend as f64 * ratio.powf(candidate.slope.max(2.0));
            work <= limits::WITNESS_WORK as f64
        };
        let tops: Vec<_> = self.tops.iter().filter(fits).copied().collect();
        for top in tops {
            match self.climb(&candidate.plan, top) {
                Climb::Stopped => {}
                Climb::Flat => return None,
                Climb::Steep(runs) if is_steep(&runs, |trial| trial.steps) => return Some(runs),
                // Much linear work elsewhere hides the bend until the sizes are larger.
                Climb::Steep(_) => {
                    let Climb::Steep(runs) = self.climb(&candidate.plan, 4 * top) else { break };
                    return is_steep(&runs, |trial| trial.steps).then_some(runs);
                }
            }
        }
        None
    }

    /// Runs a plan at a quarter, a half and the whole of a size, as long as its watched steps are steep.
    fn climb(&mut self, plan: &Plan, top: u64) -> Climb {
        let mut runs = Vec::new();
        for share in [4, 2, 1] {
            let trial = self.trial(plan, top / share, limits::WITNESS_WORK / (share * share));
            if trial.ending != Ending::Returned {
                return Climb::Stopped;
            }
            runs.push((top / share, trial));
            if !is_steep(&runs, |trial| trial.watched) {
                return Climb::Flat;
            }
        }
        Climb::Steep(runs)
    }
}

enum Climb {
    Steep(Vec<(u64, Trial)>),
    Flat,
    /// A run did not return within the limit.
    Stopped,
}

fn is_steep(runs: &[(u64, Trial)], count: fn(&Trial) -> u64) -> bool {
    let points: Vec<_> = runs.iter().map(|(size, trial)| (*size, count(trial))).collect();
    points.windows(2).all(|pair| slope(pair[0], pair[1]) >= STEEP)
}
