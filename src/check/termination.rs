//! Termination by lexicographic ranking functions, built one linear component at a time.
//!
//! A component is a formula in each function's parameters that no recursive call raises. The calls
//! that lower it while it is not negative cannot repeat for ever, so they leave the call graph.
//! The group terminates once no cycle is left.

use super::induction::{Induction, Obligation, Statement};
use super::paths::Stop;
use crate::algebra::{Condition, Relation, Size};
use crate::rewriting::{Block, Function, FunctionId, Purpose, Side, components};

/// One recursive call on one path, between two places in the group.
struct Edge {
    from: usize,
    to: usize,
    facts: Vec<Condition>,
    arguments: Vec<Size>,
}

#[derive(PartialEq)]
enum Rank {
    /// The sum of the natural parameters, and of the others too if the flag is set.
    Sum(bool),
    /// A linear formula in the parameters by position, or its absolute value.
    Formula(Size),
}

impl Rank {
    /// Its values before and after a call.
    fn along(&self, edge: &Edge, functions: &[&Function]) -> (Size, Size) {
        (self.of(functions[edge.from]), self.of(functions[edge.to]).at(&edge.arguments))
    }

    fn of(&self, function: &Function) -> Size {
        let parameter =
            |index: usize| (index < function.parameters.len()).then(|| function.parameter(index));
        match self {
            Self::Sum(all) => {
                let parameters = (0..function.parameters.len()).filter_map(parameter);
                parameters
                    .filter(|it| *all || it.sort.is_non_negative())
                    .map(|it| Size::from(it).greater(&Size::ZERO))
                    .sum()
            }
            Self::Formula(formula) => {
                formula.substitute(&|it| Some(parameter(it.index()).map_or(Size::ZERO, Size::from)))
            }
        }
    }
}

/// Whether every call of the (sorted) group that meets its function's condition in `within` ends.
/// With `record`, the obligations are added to it, each with its member.
pub(crate) fn terminates(
    induction: &Induction,
    group: &[FunctionId],
    bodies: &[Block],
    within: &[Condition],
    mut record: Option<&mut Vec<(usize, Obligation)>>,
) -> bool {
    let mut entails = |member: usize, facts: &[Condition], goal: Condition| {
        let is_proved = induction.entails(facts, &goal);
        if let Some(record) = record.as_mut().filter(|_| is_proved && !goal.is_true()) {
            record.push((
                member,
                Obligation::implication(facts.to_vec(), Statement::Holds(goal), "Termination"),
            ));
        }
        is_proved
    };
    let mut edges = Vec::new();
    for (from, body) in bodies.iter().enumerate() {
        let sound = induction.walk(body, false, &mut |stop, path| {
            let facts = || [path.facts.as_slice(), within[from].conjuncts()].concat();
            match stop {
                Stop::Assert(condition, Purpose::Terminates) => {
                    entails(from, &facts(), path.condition(condition))
                }
                Stop::Call(call) => group.binary_search(&call.function).is_ok_and(|to| {
                    let arguments: Vec<_> =
                        call.arguments.iter().map(|argument| path.size(argument)).collect();
                    let stays = entails(from, &facts(), within[to].at(&arguments));
                    edges.push(Edge { from, to, facts: facts(), arguments });
                    stays
                }),
                _ => true,
            }
        });
        if !sound {
            return false;
        }
    }
    let functions: Vec<_> = group.iter().map(|&member| &induction.functions[member]).collect();
    let mut pending = cycles(group.len(), edges);
    while let Some(mut edges) = pending.pop() {
        let candidates = ranks(&functions, &edges);
        let found = candidates
            .iter()
            .find_map(|rank| Some((rank, lowered(rank, &functions, &edges, induction)?)));
        let Some((rank, lowered)) = found else { return false };
        if let Some(record) = &mut record {
            for (edge, &falls) in edges.iter().zip(&lowered) {
                let (before, after) = rank.along(edge, &functions);
                let obligation = |goal| {
                    (edge.from, Obligation::implication(edge.facts.clone(), goal, "Termination"))
                };
                record.push(obligation(Statement::Compare(
                    after.plus(falls.into()),
                    Side::Upper,
                    before.clone(),
                )));
                if falls {
                    record.push(obligation(Statement::Compare(before, Side::Lower, Size::ZERO)));
                }
            }
        }
        let mut lowered = lowered.into_iter();
        edges.retain(|_| lowered.next() != Some(true));
        pending.extend(cycles(group.len(), edges));
    }
    true
}

/// The edges that lie on cycles, by strongly connected component.
fn cycles(count: usize, edges: Vec<Edge>) -> Vec<Vec<Edge>> {
    let mut component = vec![0; count];
    for (number, members) in
        components(count, edges.iter().map(|edge| (edge.from, edge.to))).iter().enumerate()
    {
        for &member in members {
            component[member] = number;
        }
    }
    let mut cycles: Vec<Vec<Edge>> = (0..count).map(|_| Vec::new()).collect();
    for edge in edges.into_iter().filter(|edge| component[edge.from] == component[edge.to]) {
        cycles[component[edge.from]].push(edge);
    }
    cycles.retain(|edges| !edges.is_empty());
    cycles
}

/// Sums, single parameters, and the linear guards on the way to a call.
fn ranks(functions: &[&Function], edges: &[Edge]) -> Vec<Rank> {
    let mut ranks = vec![Rank::Sum(false)];
    for edge in edges.iter().take(16) {
        let function = functions[edge.from];
        let mut formulas: Vec<Size> =
            (0..function.parameters.len()).map(|index| function.parameter(index).into()).collect();
        for fact in &edge.facts {
            if let Condition::Compare(Relation::NonNegative, size) = fact
                && size.is_linear()
                && !size.mentions(&|variable| variable.index() >= function.parameters.len())
            {
                formulas.extend([(**size).clone(), size.without_constant().abs()]);
            }
        }
        for rank in formulas.into_iter().map(Rank::Formula) {
            if !ranks.contains(&rank) {
                ranks.push(rank);
            }
        }
    }
    ranks.push(Rank::Sum(true));
    ranks
}

/// Which edges lower the rank, if none raises it and some edge does lower it.
fn lowered(
    rank: &Rank,
    functions: &[&Function],
    edges: &[Edge],
    induction: &Induction,
) -> Option<Vec<bool>> {
    let mut lowered = Vec::new();
    for edge in edges {
        let (before, after) = rank.along(edge, functions);
        let falls =
            Condition::above(&before, &after).and(Condition::at_least(&before, &Size::ZERO));
        lowered.push(induction.entails(&edge.facts, &falls));
        if lowered.last() == Some(&false)
            && !induction.entails(&edge.facts, &Condition::at_least(&before, &after))
        {
            return None;
        }
    }
    lowered.contains(&true).then_some(lowered)
}
