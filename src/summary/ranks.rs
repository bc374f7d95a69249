//! Counts the calls of a recursion.
//!
//! A *rank* is a linear form that no call raises, and that some calls lower while a test shows it
//! not to be negative: `n - i` in `if i < n then go (i + 1)`, or the length of a list whose tail is
//! handed on. Its first value bounds those calls. A recursion that branches needs `descent` instead.
//! Where neither is found, the count is a quantity of the kind `turns`.

use super::blame::Role;
use super::bound::Bound;
use super::descent::{Descent, descent};
use super::integers::{Atom, Fact, Linear, Operation};
use super::path::{About, Gauge, Kind, Root, Step, Steps};
use super::polynomial::Polynomial;
use super::recursion::{Call, Member};
use super::value::{Age, Node, Value};
use super::walker::Location;

pub(super) struct Rank {
    /// The recursive calls of all activations together.
    pub calls: Polynomial,
    /// No activation makes more than one.
    pub is_linear: bool,
    /// The list whose cells count the calls, if there is just one.
    pub list: Option<Value>,
    /// The slots whose lengths it counts down.
    pub shrinking: Vec<u32>,
    pub descent: Option<Descent>,
}

/// `first` has what the first function is entered with, if that is known.
pub(super) fn rank(
    depth: u8,
    members: &[Member],
    calls: &[Call],
    first: Option<&[Option<Value>]>,
    start: Age,
    location: &Location,
) -> Rank {
    let is_linear = calls.iter().all(|call| call.ordinal == 0 && call.count.is_none());
    let mut rank = Rank {
        calls: Polynomial::default(),
        is_linear,
        list: None,
        shrinking: Vec::new(),
        descent: None,
    };
    if calls.is_empty() {
        return rank;
    }
    if let (true, [member], Some(first)) = (is_linear, members, first)
        && let Some(chosen) = (Search { member, calls, first, start, location }).cover()
    {
        for candidate in &chosen {
            rank.calls.add(&candidate.count);
            let lengths = candidate
                .form
                .terms
                .iter()
                .filter(|(sign, atom)| *sign > 0 && atom.gauge != Gauge::High);
            rank.shrinking
                .extend(lengths.filter_map(|(_, atom)| Some(slot_of(member, &atom.value)?.0)));
        }
        if let [only] = chosen.as_slice()
            && let [(1, atom)] = only.form.terms.as_slice()
            && atom.gauge == Gauge::Length
            && only.offset == -1
        {
            rank.list = Some(atom.value.clone());
        }
    } else if let Some((found, count)) = descent(depth, members, calls, is_linear) {
        rank.calls = count.blamed(&location.blame(Role::Turns, None));
        rank.descent = Some(found);
    } else if is_linear
        && members.len() > 1
        && let Some(count) = among_members(members, calls, first, start, location)
    {
        rank.calls = count;
    } else {
        rank.calls = location.count(Role::Turns, Kind::Turns, About::Code);
    }
    rank
}

fn among_members(
    members: &[Member],
    calls: &[Call],
    first: Option<&[Option<Value>]>,
    start: Age,
    location: &Location,
) -> Option<Polynomial> {
    let mut by_caller = vec![Vec::new(); members.len()];
    for call in calls {
        by_caller[call.caller as usize].push(call.clone());
    }
    let mut searches = Vec::new();
    for (member, calls) in members.iter().zip(&by_caller) {
        searches.push(Search { member, calls, first: first.unwrap_or_default(), start, location });
    }
    super::mutual::calls(&searches, first.is_none())
}

/// The slot that a value lies at a fixed place in, and the way there.
pub(super) fn slot_of(member: &Member, value: &Value) -> Option<(u32, Steps)> {
    let (base, steps) = value.base();
    let Node::Root(Root::Carried(slot)) = &base.node else { return None };
    let own = member.carried.get(slot.index as usize)?.as_ref()?;
    (own.is(base) && steps.iter().all(Step::is_definite)).then_some((slot.index, steps))
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Progress {
    Unknown,
    Stays,
    Falls,
}

struct Candidate {
    form: Linear,
    /// Where it falls, `form + offset` is not negative.
    offset: i64,
    /// For each call.
    progress: Vec<Progress>,
    /// How often it can fall.
    count: Polynomial,
}

/// The search for the rank of one function, among the calls that it makes.
pub(super) struct Search<'a> {
    pub member: &'a Member,
    pub calls: &'a [Call],
    first: &'a [Option<Value>],
    pub start: Age,
    pub location: &'a Location,
}

/// A fact as a form that is not negative.
fn as_form(fact: &Fact) -> Option<Linear> {
    match fact {
        Fact::NotNegative(form) => form.spelt_out(),
        Fact::Filled(list) => Linear::length_of(list, Gauge::Length).plus(-1)?.spelt_out(),
        Fact::NotZero(_) => None,
    }
}

fn without_constant(form: &Linear) -> Linear {
    Linear { constant: 0, terms: form.terms.clone() }
}

/// The constant by which two forms differ.
pub(super) fn gap(form: &Linear, other: &Linear) -> Option<i64> {
    form.add(other, -1)?.as_constant()
}

impl Search<'_> {
    /// The forms that the tests on the way to its calls speak of.
    pub fn tested_forms(&self) -> Vec<Linear> {
        let mut forms: Vec<Linear> = Vec::new();
        for fact in self.calls.iter().flat_map(|call| call.facts.iter().rev()) {
            let found = match fact {
                Fact::NotZero(form) => vec![
                    form.spelt_out(),
                    Linear::default().add(form, -1).and_then(|own| own.spelt_out()),
                ],
                _ => vec![as_form(fact)],
            };
            for form in found.iter().flatten().map(without_constant) {
                if self.is_usable(&form) && !forms.iter().any(|known| known.is(&form)) {
                    forms.push(form);
                }
            }
        }
        forms
    }

    /// Ranks of which each call lowers one, the plainest first.
    fn cover(&self) -> Option<Vec<Candidate>> {
        let forms = self.tested_forms();
        let ways = [Self::by_steps, Self::to_zero, Self::by_halves];
        let found =
            forms.iter().flat_map(|form| ways.iter().filter_map(move |way| way(self, form)));
        let mut candidates: Vec<Candidate> = found.collect();
        let facts = self.calls.iter().take(1).flat_map(|call| &call.facts);
        candidates.extend(facts.filter_map(|fact| self.to_root(fact)));
        candidates.retain(|own| !own.progress.contains(&Progress::Unknown));
        candidates.sort_by_cached_key(|own| {
            let is_whole = own.progress.iter().all(|progress| *progress == Progress::Falls);
            let counts_cells = own.form.terms.iter().all(|(_, atom)| atom.gauge == Gauge::Length);
            let merit = Bound::from(own.count.clone()).demerit();
            (!is_whole, !own.count.is_constant(), own.count.degree() > 0, !counts_cells, merit)
        });
        let mut open: Vec<usize> = (0..self.calls.len()).collect();
        candidates.retain(|own| {
            let before = open.len();
            open.retain(|&call| own.progress[call] != Progress::Falls);
            open.len() < before
        });
        open.is_empty().then_some(candidates)
    }

    /// Whether it is made of what is carried and what is the same in every activation.
    fn is_usable(&self, form: &Linear) -> bool {
        let is_carried = |atom: &Atom| slot_of(self.member, &atom.value).is_some();
        form.terms.iter().any(|(_, atom)| is_carried(atom))
            && form.terms.iter().all(|(_, atom)| is_carried(atom) || atom.value.born < self.start)
    }

    /// What an atom measures in the activation that gets these values.
    fn moved(&self, atom: &Atom, values: &[Option<Value>]) -> Option<Value> {
        let Some((slot, steps)) = slot_of(self.member, &atom.value) else {
            return Some(atom.value.clone());
        };
        steps.iter().try_fold(values[slot as usize].clone()?, |whole, step| whole.part(step))
    }

    /// The form in that activation. It is one of several if some value is.
    pub fn at(&self, form: &Linear, values: &[Option<Value>], splits: bool) -> Option<Vec<Linear>> {
        let mut all = vec![Linear::constant(form.constant)];
        for (coefficient, atom) in &form.terms {
            let value = self.moved(atom, values)?;
            let is_carried = slot_of(self.member, &atom.value).is_some();
            let cases = match &value.node {
                Node::Either(cases) if splits && is_carried && all.len() == 1 => cases.as_slice(),
                _ => std::slice::from_ref(&value),
            };
            let own = |case: &Value| match atom.gauge {
                Gauge::High => Linear::of(case),
                gauge => Linear::length_of(case, gauge),
            };
            let sums = all
                .iter()
                .flat_map(|sum| cases.iter().map(|case| sum.add(&own(case), *coefficient)));
            all = sums.collect::<Option<_>>()?;
        }
        Some(all)
    }

    /// By how much a call lowers a form, at least and at most.
    fn fall(&self, form: &Linear, call: &Call) -> Option<(i64, i64)> {
        let next = self.at(form, &call.arguments, true)?;
        let falls: Vec<i64> =
            next.iter().map(|own| gap(form, &own.spelt_out()?)).collect::<Option<_>>()?;
        Some((*falls.iter().min()?, *falls.iter().max()?))
    }

    /// The same for a list that is made from its own tail, and is no longer than that.
    fn fall_of_length(&self, form: &Linear, call: &Call) -> Option<i64> {
        let [(1, atom @ Atom { gauge: Gauge::Length, .. })] = form.terms.as_slice() else {
            return None;
        };
        let (slot, steps) = slot_of(self.member, &atom.value)?;
        let own = self.member.carried[slot as usize].as_ref()?;
        let mut least = 1;
        for bound in self.moved(atom, &call.arguments)?.measure(&[], Gauge::Length).alternatives() {
            let [term] = bound.terms() else {
                bound.is_zero().then_some(())?;
                continue;
            };
            let symbol = term
                .as_symbol()
                .filter(|symbol| term.coefficient == 1 && symbol.gauge == Gauge::Length)?;
            let tails = symbol.steps.strip_prefix(steps.as_slice())?;
            let is_own = matches!(&own.node, Node::Root(root) if *root == symbol.root);
            (is_own && tails.iter().all(|step| *step == Step::Tail)).then_some(())?;
            least = least.min(tails.len() as i64);
        }
        Some(least)
    }

    /// The least `k` for which a call's facts say that `form + k` is not negative.
    pub fn offset(form: &Linear, call: &Call) -> Option<i64> {
        call.facts.iter().filter_map(|fact| gap(&as_form(fact)?, form)).min()
    }

    pub fn first_value(&self, form: &Linear) -> Option<Linear> {
        self.at(form, self.first, false)?.pop()
    }

    fn by_steps(&self, form: &Linear) -> Option<Candidate> {
        let mut offset = None;
        let mut progress = Vec::new();
        for call in self.calls {
            let guard = Self::offset(form, call);
            // A list that may be empty is no longer than before, but need not be shorter.
            let by_length = || {
                Some(self.fall_of_length(form, call)?.min(guard.is_some_and(|own| own < 0).into()))
            };
            progress.push(
                match self.fall(form, call).map(|(least, _)| least).or_else(by_length)? {
                    ..=-1 => Progress::Unknown,
                    1.. if guard.is_some() => {
                        offset = offset.max(guard);
                        Progress::Falls
                    }
                    _ => Progress::Stays,
                },
            );
        }
        let offset = offset?;
        let count = self
            .location
            .amount(Role::Turns, &self.first_value(form)?.plus(offset.checked_add(1)?)?);
        Some(Candidate { form: form.clone(), offset, progress, count })
    }

    /// A form that starts at zero or above, and falls by exactly 1 while it is not zero.
    fn to_zero(&self, form: &Linear) -> Option<Candidate> {
        let distance = |fact: &Fact| {
            let Fact::NotZero(own) = fact else { return None };
            let own = own.spelt_out()?;
            gap(&own, form).or_else(|| gap(&Linear::default().add(&own, -1)?, form))
        };
        let offset =
            self.calls.iter().find_map(|call| call.facts.iter().filter_map(distance).max())?;
        let mut progress = Vec::new();
        for call in self.calls {
            progress.push(match self.fall(form, call)? {
                (0, 0) => Progress::Stays,
                (1, 1) if call.facts.iter().any(|fact| distance(fact) == Some(offset)) => {
                    Progress::Falls
                }
                _ => return None,
            });
        }
        let first = self.first_value(form)?.plus(offset)?;
        first.measure(Gauge::Low).whole().is_zero().then_some(())?;
        let count = self.location.amount(Role::Turns, &first);
        Some(Candidate { form: form.clone(), offset: offset.checked_sub(1)?, progress, count })
    }

    /// An integer that each call raises while its square is at most something that stays as it is.
    fn to_root(&self, test: &Fact) -> Option<Candidate> {
        let Fact::NotNegative(room) = test else { return None };
        let (squares, others) = room
            .terms
            .iter()
            .cloned()
            .partition::<Vec<_>, _>(|(_, atom)| atom.value.born >= self.start);
        let [(..=-1, square)] = squares.as_slice() else { return None };
        let Node::Operation(Operation::Product, [left, right]) = &square.value.node else {
            return None;
        };
        let index = Linear::of(left);
        (index.is(&Linear::of(right)) && self.is_usable(&index)).then_some(())?;
        let form = Linear::default().add(&index, -1)?;
        for call in self.calls {
            let is_tested = call.facts.iter().any(|fact| fact.is(test));
            (is_tested && self.fall(&form, call)?.0 > 0).then_some(())?;
        }
        let limit = Linear { constant: room.constant, terms: others };
        let may_be_negative = !self.first_value(&index)?.measure(Gauge::Low).whole().is_zero();
        let sides = if may_be_negative { 2 } else { 1 };
        let mut count = self.location.amount(Role::Turns, &limit).root().times(&sides.into());
        count.add(&1.into());
        let progress = vec![Progress::Falls; self.calls.len()];
        Some(Candidate { form, offset: 0, progress, count })
    }

    /// An integer that each call divides while it is not zero.
    fn by_halves(&self, form: &Linear) -> Option<Candidate> {
        let [(1, atom @ Atom { gauge: Gauge::High, .. })] = form.terms.as_slice() else {
            return None;
        };
        let mut may_be_negative = false;
        for call in self.calls {
            let next = self.moved(atom, &call.arguments)?;
            let Node::Operation(operation @ (Operation::Fraction | Operation::Shifted), [whole, _]) =
                &next.node
            else {
                return None;
            };
            Linear::of(whole).is(form).then_some(())?;
            if Self::offset(form, call).is_none_or(|offset| offset >= 0) {
                let is_not_zero = |fact: &Fact| matches!(fact, Fact::NotZero(own) if own.is(form) || own.add(form, 1).is_some_and(|sum| sum.is(&Linear::default())));
                (*operation == Operation::Fraction && call.facts.iter().any(is_not_zero))
                    .then_some(())?;
                may_be_negative = true;
            }
        }
        let first = self.first_value(form)?;
        let mut count = self.location.amount(Role::Turns, &first).logarithm();
        if may_be_negative {
            count.add(
                &self.location.amount(Role::Turns, &Linear::default().add(&first, -1)?).logarithm(),
            );
        }
        let progress = vec![Progress::Falls; self.calls.len()];
        Some(Candidate { form: form.clone(), offset: -1, progress, count })
    }
}
