//! Finds the best claims that can be proved together for some results of a group.
//!
//! Every target starts with its best candidate, and all candidates are assumed at once. One that
//! the checker refuses gives way to the next, and the claims that leaned on it are checked again.
//! What is left when nothing is refused is proved.

use std::cell::Cell;
use std::collections::BTreeMap;

use super::group::{Group, Place};
use super::ladder::{Ladder, Subject};
use super::study::Study;
use super::{SampleTable, Shortfall, Verdict, textbook};
use crate::algebra::linear::Echelon;
use crate::algebra::{Condition, Number, Size};
use crate::check::{Goal, Hypotheses, Hypothesis};
use crate::guess::{Hints, Point, Space, growth_rate, guess_domain, has_higher_degree};
use crate::limits;
use crate::rewriting::{
    Block, Callee, Claim, Fresh, Mask, Role, Side, Slice, Step, Target, components, link, members,
    slice_together,
};

pub(super) fn search(group: &mut Group, phase: &[Place]) {
    let whole = group.deadline;
    search_within(group, phase);
    group.deadline = whole;
}

fn search_within(group: &mut Group, phase: &[Place]) {
    group.cases.set(0);
    let bodies: Vec<Block> = phase.iter().map(|&place| group.rules_of(place).clone()).collect();
    let clusters = clusters(group, phase, &bodies);
    let known = with_exact_results(group);
    let together = |wanted: &[(usize, Mask)]| {
        slice_together(
            group.functions,
            group.members,
            known.as_deref().unwrap_or(&group.bodies),
            wanted,
        )
    };
    let slices: Vec<_> = clusters
        .iter()
        .map(|cluster| {
            together(
                &cluster
                    .iter()
                    .map(|&place| (phase[place].0, 1 << phase[place].1))
                    .collect::<Vec<_>>(),
            )
        })
        .collect();
    let partners = partners(group, phase);
    let joint = (!partners.is_empty()).then(|| together(&partners));
    let work = group.search_work(phase, &slices);
    group.allow(work);
    let study =
        |slices| Study::new(group.functions, group.members, slices, group.settings, group.deadline);
    let studies: Vec<_> = slices.iter().map(study).collect();
    let joint = joint.as_ref().map(study);
    // A candidate still gets its proof after another result has used up the samples.
    group.allow(work + limits::SEARCH_WORK / 4);

    let mut bodies: Vec<_> = bodies.into_iter().map(Some).collect();
    let mut subjects = Vec::new();
    for (cluster, study) in clusters.iter().zip(&studies) {
        for &place in cluster {
            subjects.push(subject(
                group,
                study,
                phase[place].0,
                Target::result(phase[place].1),
                bodies[place].take().unwrap_or_default(),
            ));
        }
    }
    let mut search = Search::new(group, subjects);
    if let Some(joint) = &joint {
        for &(member, results) in &partners {
            search.add_relations(joint, member, results);
        }
    }
    search.run();
    search.finish();
    for study in studies.iter().chain(&joint) {
        for (&member, work) in study.work.borrow().iter() {
            group.summaries[member].statistics += *work;
        }
    }
}

/// The results that depend on one another, as places in `phase`. Each cluster is sampled by itself,
/// so that one result's explosion does not cost another its samples.
fn clusters(group: &Group, phase: &[Place], bodies: &[Block]) -> Vec<Vec<usize>> {
    let mut edges = Vec::new();
    for (from, body) in bodies.iter().enumerate() {
        body.each_step(&mut |step| {
            if let Step::Call(call) = step {
                let used = (0..call.results.len()).filter(|&index| call.results[index].is_some());
                edges.extend(
                    used.filter_map(|index| {
                        phase.binary_search(&(group.member(call.function), index)).ok()
                    })
                    .map(|to| (from, to)),
                );
            }
        });
    }
    components(phase.len(), edges)
}

/// The bodies with the results of earlier phases taken from their formulas, if there are any.
fn with_exact_results(group: &Group) -> Option<Vec<Block>> {
    let callee = |id| Callee::Partly(&group.summaries[group.member(id)].knowledge);
    let any = group.summaries.iter().any(|summary| !summary.knowledge.claims.is_empty());
    any.then(|| {
        group
            .bodies
            .iter()
            .map(|body| link(body, group.functions, &callee, &mut Fresh(0)))
            .collect()
    })
}

/// For each member, the results that a relation might tie together: a few sizes, or sizes and a cost.
fn partners(group: &Group, phase: &[Place]) -> Vec<(usize, Mask)> {
    let of_member = |places: &[Place]| {
        let member = places[0].0;
        let results = &group.function(member).results;
        let open = |index: &usize| {
            results[*index].role == Role::Value
                && group.summaries[member].need.has(*index)
                && group.summaries[member].knowledge.exact(*index).is_none()
        };
        let mask = places
            .iter()
            .map(|place| place.1)
            .filter(|&index| !results[index].role.may_be_blank())
            .chain((0..results.len()).filter(open))
            .fold(0, |mask: Mask, index| mask | 1 << index);
        let useful = match results[places[0].1].role {
            Role::Value => true,
            Role::Cost => group.bodies[member].has_calls(),
            _ => false,
        };
        (useful && (2..=6).contains(&mask.count_ones())).then_some((member, mask))
    };
    phase.chunk_by(|a, b| a.0 == b.0).filter_map(of_member).collect()
}

fn subject<'a, 's>(
    group: &Group,
    study: &'a Study<'s>,
    member: usize,
    target: Target,
    body: Block,
) -> Subject<'a, 's> {
    let function = group.function(member);
    let settings = group.settings;
    let variables = members(study.slices.get(&member).map_or(0, |slice: &Slice| slice.parameters))
        .map(|index| function.parameter(index));
    let exponential_bounds = settings.exponential_bounds || study.has_choice;
    let hints = move || Hints { exponential_bounds, ..study.hints(member) };
    let space = Space::new(
        function.parameters.len(),
        variables.collect(),
        if settings.budget.is_capped && study.has_choice {
            settings.max_degree.min(limits::DEGREE_WITH_CHOICES)
        } else {
            settings.max_degree
        },
        study.deadline,
        hints,
    );
    Subject {
        member,
        target,
        study,
        space,
        body,
        symbolic: settings.runner.is_none(),
        is_thorough: settings.is_thorough,
        varies: Cell::new(false),
    }
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Task {
    /// Of the member that this subject belongs to.
    Domain(usize),
    Ladder(usize),
}

struct Search<'a, 's, 'f> {
    group: &'a mut Group<'f>,
    subjects: Vec<Subject<'a, 's>>,
    ladders: Vec<Ladder>,
    hypotheses: Hypotheses<'f, Task>,
    /// The members that a domain was proposed for, each with the subject whose rules it is checked on.
    domains: BTreeMap<usize, usize>,
    /// Candidates are being tried on the whole pool before the checker sees them.
    vetting: bool,
}

impl<'a, 's, 'f> Search<'a, 's, 'f> {
    fn new(group: &'a mut Group<'f>, subjects: Vec<Subject<'a, 's>>) -> Self {
        let mut search = Self {
            hypotheses: group.hypotheses(),
            group,
            subjects,
            ladders: Vec::new(),
            domains: BTreeMap::new(),
            vetting: false,
        };
        for number in 0..search.subjects.len() {
            search.propose_domain(number);
            search.start(
                number,
                match search.role(number) {
                    Role::Floor => Side::Lower,
                    Role::Ceiling => Side::Upper,
                    _ => Side::Exact,
                },
            );
        }
        search
    }

    /// For a relation, the role of its last result.
    fn role(&self, number: usize) -> Role {
        let subject = &self.subjects[number];
        subject.target.0.last().map_or(Role::Value, |(index, _)| {
            self.group.function(subject.member).results[*index].role
        })
    }

    fn propose_domain(&mut self, number: usize) {
        let Subject { member, study, space, body, .. } = &self.subjects[number];
        let settled = &self.group.summaries[*member].knowledge;
        let is_new = settled.domain.is_true()
            && settled.claims.is_empty()
            && !self.domains.contains_key(member);
        let is_undefined = |point: &Point| study.returns(*member, point) == Some(false);
        let is_open = is_new && (body.has_calls() || body.can_fail());
        let mut has_gaps = is_open && space.corner().iter().any(is_undefined);
        if is_open && !has_gaps && self.group.settings.is_thorough && body.can_fail() {
            has_gaps = !self.group.never_fails(*member, &|_| Condition::TRUE)
                && space.points().iter().any(is_undefined);
        }
        if has_gaps {
            let domain = guess_domain(space, &mut |point| study.returns(*member, point));
            if !domain.is_true() {
                self.domains.insert(*member, number);
                let hypothesis = Some(Hypothesis::Domain(domain));
                self.hypotheses.suppose(Task::Domain(number), *member, hypothesis);
            }
        }
    }

    /// The sums that never vary at one point, from a null space, and the plain sum.
    fn add_relations(&mut self, study: &'a Study<'s>, member: usize, results: Mask) {
        let own = |index: usize| {
            self.subjects
                .iter()
                .find(|subject| subject.member == member && subject.target.single() == Some(index))
        };
        let ladders =
            || self.ladders.iter().filter(|own| self.subjects[own.subject].member == member);
        let is_exact = |subject: &Subject| {
            ladders().any(|ladder| {
                ladder.side == Side::Exact
                    && ladder.current.is_some()
                    && self.subjects[ladder.subject].target == subject.target
            })
        };
        let varying: Vec<_> = members(results)
            .filter(|&index| own(index).is_none_or(|found| !is_exact(found) && found.varies.get()))
            .collect();
        if varying.len() < 2 || varying.iter().all(|&index| own(index).is_none()) {
            return;
        }
        let total = Target(varying.iter().map(|&index| (index, Number::ONE)).collect());
        let mut differences = Echelon::default();
        for point in
            subject(self.group, study, member, total.clone(), Block::default()).space.points()
        {
            for pair in study.sample(member, point).unwrap_or_default().windows(2) {
                let row: Option<Vec<_>> = varying
                    .iter()
                    .map(|&index| Some(pair[0][index].as_ref()? - pair[1][index].as_ref()?))
                    .collect();
                if let Some(row) = row {
                    differences.insert(row);
                }
            }
            if differences.rank() == varying.len() {
                break;
            }
        }
        let mut targets: Vec<_> = differences
            .null_space(varying.len())
            .iter()
            .map(|weights| whole_weights(&varying, weights))
            .collect();
        targets.retain(|target| target.0.len() > 1);
        if !targets.contains(&total)
            && varying
                .iter()
                .all(|&index| own(index).is_none_or(|found| !found.is_hopeless(Side::Upper)))
        {
            targets.push(total);
        }
        for target in targets {
            let body = self.group.slice(member, target.results(), None);
            self.subjects.push(subject(self.group, study, member, target, body));
            self.start(self.subjects.len() - 1, Side::Exact);
        }
    }

    fn start(&mut self, number: usize, side: Side) {
        let subject = &self.subjects[number];
        if side == Side::Exact || !subject.is_hopeless(side) {
            self.ladders.push(Ladder::new(number, subject, side));
            self.advance(self.ladders.len() - 1);
        }
    }

    /// Moves a ladder to a candidate, unless it has one that no sample contradicts.
    fn advance(&mut self, place: usize) {
        let allowance = self.group.settings.budget.proof_cases * self.group.members.len() as u64;
        let ladder = &mut self.ladders[place];
        ladder.drop_costly_stages(self.group.cases.get() / allowance);
        let number = ladder.subject;
        let side = ladder.side;
        let subject = &self.subjects[number];
        let from_rules = || {
            textbook::candidates(
                &self.group.parameters(),
                &self.group.branches(&self.group.bodies[0]).unwrap_or_default(),
            )
        };
        ladder.draw(subject, &from_rules);
        while let Some((point, value)) = ladder
            .current
            .as_ref()
            .filter(|_| self.vetting)
            .and_then(|candidate| subject.contradiction(&candidate.0, side))
        {
            ladder.close(subject, Verdict::Contradicted(point, value));
            ladder.draw(subject, &from_rules);
        }
        let member = subject.member;
        let is_relation = subject.target.single().is_none();
        let is_spent = ladder.current.is_none();
        let hypothesis = self.claim(place).map(Hypothesis::Claim);
        self.hypotheses.suppose(Task::Ladder(place), member, hypothesis);
        if is_spent && side == Side::Exact {
            if !(is_relation && self.role(number) == Role::Cost) {
                self.start(number, Side::Lower);
            }
            self.start(number, Side::Upper);
        }
    }

    fn claim(&self, place: usize) -> Option<Claim> {
        let ladder = &self.ladders[place];
        Some(Claim::new(
            self.subjects[ladder.subject].target.clone(),
            ladder.side,
            ladder.current.as_ref()?.0.clone(),
        ))
    }

    fn run(&mut self) {
        while let Some(task) = self.hypotheses.next() {
            match task {
                Task::Domain(number) => {
                    let Subject { member, body, .. } = &self.subjects[number];
                    if !self.group.check_hypothesis(&mut self.hypotheses, task, body).0 {
                        self.domains.remove(member);
                        self.hypotheses.suppose(task, *member, None);
                    }
                }
                Task::Ladder(place) => self.check(place),
            }
        }
    }

    fn check(&mut self, place: usize) {
        let subject = &self.subjects[self.ladders[place].subject];
        let (proved, mut obligations) =
            self.group.check_hypothesis(&mut self.hypotheses, Task::Ladder(place), &subject.body);
        if proved {
            return;
        }
        if std::mem::replace(&mut self.vetting, true) {
            self.ladders[place].close(subject, Verdict::Unproved(obligations.pop()));
            return self.advance(place);
        }
        // A true candidate must not fall for a false neighbour, so first weed out by samples.
        for place in 0..self.ladders.len() {
            if self.ladders[place].current.is_some() {
                self.advance(place);
            }
        }
    }

    fn finish(mut self) {
        let none = self.group.hypotheses();
        self.group.conclude(std::mem::replace(&mut self.hypotheses, none));
        // Recording repeats proofs that are done.
        self.group.deadline = self.group.deadline.with_work(u64::MAX);
        for place in 0..self.ladders.len() {
            let claim = self.claim(place);
            let ladder = &mut self.ladders[place];
            let subject = &self.subjects[ladder.subject];
            ladder.close(subject, Verdict::Proved);
            let member = subject.member;
            let result = subject.target.single();
            if let Some(index) = result.filter(|_| claim.is_none() && ladder.side != Side::Lower) {
                let shortfalls = &mut self.group.summaries[member].shortfalls;
                if shortfalls.iter().all(|(known, _)| *known != index) {
                    shortfalls.push((index, shortfall(subject, ladder)));
                }
            }
            if self.group.settings.record {
                let proof = claim.map(|claim| {
                    (
                        Some(claim.clone()),
                        self.group.check(member, &subject.body, Goal::Claim(&claim)).1,
                    )
                });
                let record = &mut self.group.summaries[member].record;
                record.attempts.append(&mut ladder.attempts);
                record.proofs.extend(proof);
            }
        }
        if self.group.settings.record {
            self.record();
        }
    }

    fn record(&mut self) {
        for (&member, number) in &self.domains {
            let domain = &self.group.summaries[member].knowledge.domain;
            let obligations =
                self.group.check(member, &self.subjects[*number].body, Goal::Domain(domain)).1;
            self.group.summaries[member].record.proofs.push((None, obligations));
        }
        for subject in &self.subjects {
            let Some(result) = subject.target.single() else { continue };
            let showcase = subject.space.showcase();
            let rows = subject
                .study
                .points(subject.member, &showcase)
                .into_iter()
                .map(|point| (subject.range(&point), point))
                .map(|(range, point)| (point, range))
                .collect();
            let parameters =
                subject.space.variables.iter().map(|variable| variable.index()).collect();
            self.group.summaries[subject.member].record.samples.push(SampleTable {
                result,
                parameters,
                rows,
                showcase,
            });
        }
        for summary in &mut self.group.summaries {
            summary.record.samples.sort_by_key(|table| table.result);
        }
    }
}

/// Coprime whole weights, the first of them positive.
fn whole_weights(results: &[usize], weights: &[Number]) -> Target {
    let used: Vec<_> =
        results.iter().zip(weights).filter(|(_, weight)| !weight.is_zero()).collect();
    let content =
        used.iter().map(|(_, weight)| weight.abs()).reduce(|a, b| a.gcd(&b)).unwrap_or(Number::ONE);
    let unit = if used.first().is_some_and(|(_, weight)| weight.is_negative()) {
        -&content
    } else {
        content
    };
    Target(used.into_iter().map(|(&index, weight)| (index, weight / &unit)).collect())
}

fn shortfall(subject: &Subject, ladder: &Ladder) -> Shortfall {
    let varies = subject.varies.get();
    let sampled = subject
        .study
        .points(subject.member, &[])
        .into_iter()
        .filter_map(|point| subject.range(&point).map(|(least, most)| (point, least, most)));
    let unproved = ladder
        .attempts
        .iter()
        .rev()
        .find(|attempt| matches!(attempt.verdict, Verdict::Unproved(_)));
    Shortfall {
        varies,
        is_open: subject.body.has_unknowns(),
        first: sampled.take(8).collect(),
        unproved: unproved
            .map(|attempt| attempt.formula.clone())
            .filter(|formula: &Size| !varies && formula.weight() < 100),
        growth: if varies {
            None
        } else {
            growth_rate(&subject.space, &mut |point| subject.value(point, Side::Upper))
        },
        is_polynomial: !subject.study.has_choice
            && has_higher_degree(&subject.space, &mut |point| subject.value(point, Side::Upper)),
        exhausted: subject.space.deadline.reason().or(subject.study.exhausted.get()),
    }
}
