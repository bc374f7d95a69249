//! Proposes ways to measure terms. Which parts of a term count decides what can be proved: `sort`
//! keeps the length of a list, whatever it does to the elements.

use petgraph::unionfind::UnionFind;

use crate::algebra::{Affine, Number, Programme};
use crate::budget::Effort;
use crate::terms::{Norm, Symbol, Term, TermSystem, Weight};

/// Sets of norms to try together, the likeliest first.
pub(super) fn plans(system: &TermSystem, effort: &Effort) -> Vec<Vec<Norm>> {
    let sorts = Sorts::infer(system);
    let entered = entered_places(system);
    let counting = |is_counted: &dyn Fn(Symbol, usize) -> bool| by_places(system, is_counted);
    let whole = counting(&|_, _| true);
    let spine = counting(&|constructor, place| sorts.is_on_spine(system, constructor, place));
    let walked = counting(&|constructor, place| entered[constructor.0][place]);
    let last = counting(&|constructor, place| place + 1 == system[constructor].arity);
    let first = counting(&|_, place| place == 0);
    let mut plans = vec![
        vec![whole.clone()],
        vec![spine.clone()],
        vec![walked.clone()],
        vec![last.clone()],
        vec![whole.clone(), spine],
        vec![whole.clone(), last],
        vec![first],
    ];
    for norm in [&walked, &whole] {
        plans.extend(balanced(system, norm, effort).map(|norm| vec![norm]));
    }
    let mut distinct = Vec::new();
    for mut plan in plans {
        plan.dedup();
        if !distinct.contains(&plan) {
            distinct.push(plan);
        }
    }
    distinct
}

/// Counts the constructors with arguments that can be reached through some places.
fn by_places(system: &TermSystem, is_counted: &dyn Fn(Symbol, usize) -> bool) -> Norm {
    let weight = |symbol: Symbol| {
        let arity = system[symbol].arity;
        let is_constructor = !system.is_defined(symbol);
        let factor = |place| u32::from(is_constructor && is_counted(symbol, place));
        Weight {
            own: u32::from(is_constructor && arity > 0),
            factors: (0..arity).map(factor).collect(),
        }
    };
    Norm { weights: system.symbols().map(weight).collect() }
}

/// For each symbol and argument, whether a recursion goes on with what a pattern finds there.
fn entered_places(system: &TermSystem) -> Vec<Vec<bool>> {
    let mut entered: Vec<_> =
        system.symbols().map(|symbol| vec![false; system[symbol].arity]).collect();
    for group in system.groups(|function| system.callees(function)) {
        for rule in group.iter().flat_map(|&function| &system[function].rules) {
            let mut is_passed = vec![false; rule.variables.len()];
            for (callee, arguments) in system.calls_in(&rule.right) {
                if group.binary_search(&callee).is_err() {
                    continue;
                }
                for (place, argument) in arguments.iter().enumerate() {
                    let mut rules = system[callee].rules.iter();
                    if rules.any(|rule| rule.patterns[place].root().is_some()) {
                        argument
                            .variables()
                            .into_iter()
                            .for_each(|variable| is_passed[variable] = true);
                    }
                }
            }
            for pattern in &rule.patterns {
                mark_entered(pattern, &is_passed, &mut entered);
            }
        }
    }
    entered
}

/// Says whether a pattern holds a variable that is passed on.
fn mark_entered(pattern: &Term, is_passed: &[bool], entered: &mut [Vec<bool>]) -> bool {
    match pattern {
        Term::Variable(variable) => is_passed[*variable],
        Term::Apply(symbol, parts) => {
            let mut holds_one = false;
            for (place, part) in parts.iter().enumerate() {
                if mark_entered(part, is_passed, entered) {
                    entered[symbol.0][place] = true;
                    holds_one = true;
                }
            }
            holds_one
        }
    }
}

/// The finest sorts under which the rules are well typed. They only guide the choice of a norm.
struct Sorts {
    /// For each symbol, the slot of its result. Those of its arguments follow.
    slots: Vec<usize>,
    /// For each slot, its sort. Sorts whose values can hold one another count as one.
    families: Vec<usize>,
}

impl Sorts {
    fn infer(system: &TermSystem) -> Self {
        let mut slots = Vec::new();
        let mut count = 0;
        for symbol in system.symbols() {
            slots.push(count);
            count += 1 + system[symbol].arity;
        }
        let mut classes = UnionFind::new(count);
        for function in system.functions() {
            for rule in &system[function].rules {
                let mut variables = vec![None; rule.variables.len()];
                let sides = std::iter::once(&rule.right).chain(&rule.patterns);
                let mut pending: Vec<_> = sides.zip(slots[function.0]..).collect();
                while let Some((term, slot)) = pending.pop() {
                    let own = match term {
                        Term::Variable(variable) => *variables[*variable].get_or_insert(slot),
                        Term::Apply(symbol, arguments) => {
                            pending.extend(arguments.iter().zip(slots[symbol.0] + 1..));
                            slots[symbol.0]
                        }
                    };
                    classes.union(slot, own);
                }
            }
        }
        let sorts = classes.into_labeling();
        let mut holds = Vec::new();
        for constructor in system.symbols().filter(|&symbol| !system.is_defined(symbol)) {
            let result = slots[constructor.0];
            holds.extend(
                (1..=system[constructor].arity).map(|place| (sorts[result], sorts[result + place])),
            );
        }
        let mut family = vec![0; count];
        for (number, members) in crate::rewriting::components(count, holds).iter().enumerate() {
            for &sort in members {
                family[sort] = number;
            }
        }
        Self { slots, families: sorts.iter().map(|&sort| family[sort]).collect() }
    }

    /// The tail of a list is on its spine, and its head is not. A tuple has no spine of its own,
    /// so all its parts count.
    fn is_on_spine(&self, system: &TermSystem, constructor: Symbol, place: usize) -> bool {
        let result = self.slots[constructor.0];
        let is_recursive =
            |place: usize| self.families[result + 1 + place] == self.families[result];
        is_recursive(place) || !(0..system[constructor].arity).any(is_recursive)
    }
}

/// The same places, with weights under which as few rules as possible build more than they take
/// apart. For `unfold(ones) -> cons(1, nil)`, the constant `ones` then weighs as much as a `cons`.
fn balanced(system: &TermSystem, norm: &Norm, effort: &Effort) -> Option<Norm> {
    /// What a rule's excess costs, against 1 for a unit of weight.
    const EXCESS: i64 = 1000;
    /// What it costs that a recursive rule takes no more apart than it builds.
    const STANDSTILL: i64 = 30;
    let mut programme = Programme::default();
    let added: Vec<_> = system.symbols().map(|_| programme.natural(1)).collect();
    let weight =
        |symbol: Symbol| Affine::column(added[symbol.0]).plus(norm.weights[symbol.0].own.into());
    let total = |terms: &[Term]| {
        let mut sum = Affine::ZERO;
        let mut pending: Vec<_> = terms.iter().collect();
        while let Some(term) = pending.pop() {
            let Term::Apply(symbol, arguments) = term else { continue };
            sum = sum.add(&weight(*symbol));
            let places = arguments.iter().zip(&norm.weights[symbol.0].factors);
            let counted = places.filter(|(_, factor)| **factor > 0 || system.is_defined(*symbol));
            pending.extend(counted.map(|(argument, _)| argument));
        }
        sum
    };
    for group in system.groups(|function| system.callees(function)) {
        for &function in &group {
            for rule in &system[function].rules {
                let left = weight(function).add(&total(&rule.patterns));
                let shrinkage = left.minus(&total(std::slice::from_ref(&rule.right)));
                let excess = Affine::column(programme.natural(EXCESS));
                programme.require_natural(shrinkage.add(&excess));
                if system.calls_in(&rule.right).iter().any(|(callee, _)| group.contains(callee)) {
                    let standstill = Affine::column(programme.natural(STANDSTILL));
                    programme.require_natural(shrinkage.add(&standstill).plus(-1));
                }
            }
        }
    }
    let values = programme.solve(effort)?;
    let mut balanced = norm.clone();
    for constructor in system.symbols().filter(|&symbol| !system.is_defined(symbol)) {
        balanced.weights[constructor.0].own += small(&values[added[constructor.0]].ceil())?;
    }
    Some(balanced)
}

/// Gives a stuck call the measure that its result would have had, where that is linear in the
/// arguments. Then `|plus(x, y)| = |x| + |y|` holds of ill-typed numbers too. Other stuck calls measure nothing.
pub(super) fn with_exact_stuck_calls(system: &TermSystem, mut norm: Norm, effort: &Effort) -> Norm {
    for group in system.groups(|function| system.callees(function)) {
        let weights = exact_weights(system, &norm, &group, effort);
        for (function, weight) in group.iter().zip(weights.into_iter().flatten()) {
            norm.weights[function.0] = weight;
        }
    }
    norm
}

/// Weights for a group under which both sides of each of its rules measure the same.
fn exact_weights(
    system: &TermSystem,
    norm: &Norm,
    group: &[Symbol],
    effort: &Effort,
) -> Option<Vec<Weight>> {
    let mut programme = Programme::default();
    // For each member, its own weight and then its factors.
    let unknowns: Vec<Vec<_>> = group
        .iter()
        .map(|&member| (0..=system[member].arity).map(|_| programme.natural(1)).collect())
        .collect();
    for &function in group {
        for rule in &system[function].rules {
            // For the constant and then each variable, the left side's coefficient less the right's.
            let mut differences = vec![Affine::ZERO; 1 + rule.variables.len()];
            let left = Term::Apply(function, rule.patterns.as_slice().into());
            let mut pending =
                vec![(&left, Affine::ZERO.plus(1)), (&rule.right, Affine::ZERO.plus(-1))];
            while let Some((term, factor)) = pending.pop() {
                let (symbol, arguments) = match term {
                    Term::Apply(symbol, arguments) => (symbol, arguments),
                    Term::Variable(variable) => {
                        differences[1 + variable] = differences[1 + variable].add(&factor);
                        continue;
                    }
                };
                let products: Vec<_> = match group.binary_search(symbol) {
                    // A call inside a call would multiply two unknowns.
                    Ok(_) if !factor.terms.is_empty() => return None,
                    Ok(member) => unknowns[member]
                        .iter()
                        .map(|&unknown| Affine::column(unknown).scale(&factor.constant))
                        .collect(),
                    Err(_) => {
                        let weight = &norm.weights[symbol.0];
                        let known = std::iter::once(&weight.own).chain(&weight.factors);
                        known.map(|&number| factor.scale(&i64::from(number).into())).collect()
                    }
                };
                differences[0] = differences[0].add(&products[0]);
                pending.extend(arguments.iter().zip(products.into_iter().skip(1)));
            }
            for difference in differences {
                programme.require_zero(difference);
            }
        }
    }
    let values = programme.solve(effort)?;
    let weight = |unknowns: &Vec<usize>| {
        let mut numbers = unknowns.iter().map(|&unknown| small(&values[unknown]));
        Some(Weight { own: numbers.next()??, factors: numbers.collect::<Option<_>>()? })
    };
    unknowns.iter().map(weight).collect()
}

fn small(number: &Number) -> Option<u32> {
    u16::try_from(number.to_i64()?).ok().map(u32::from)
}
