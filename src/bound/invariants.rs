//! Invariants by elimination: guess what holds after each jump, and drop whatever some jump breaks.

use crate::algebra::{Affine, Number};
use crate::budget::Effort;
use crate::check::{Jump, System, Transition};
use crate::limits;
use crate::sorting::Arrange;

/// For each location, forms that are not negative there. One that is never reached has `-1`.
pub(super) fn find(system: &System, start: usize, effort: &Effort) -> Vec<Vec<Affine>> {
    let mut candidates: Vec<Option<Vec<Affine>>> = vec![None; system.locations.len()];
    candidates[start] = Some(Vec::new());
    let mut pending = std::collections::VecDeque::from([start]);
    while let Some(from) = pending.pop_front() {
        for transition in system.transitions.iter().filter(|it| it.from == from) {
            let mut known = transition.clone();
            known.assume(candidates[from].iter().flatten().cloned());
            for jump in transition.jumps.iter().filter(|_| known.is_possible(effort)) {
                let is_new = candidates[jump.to].is_none();
                let own = candidates[jump.to].get_or_insert_with(|| guesses(system, &known, jump));
                let before = own.len();
                own.retain(|form| known.implies(&form.at(&jump.arguments), effort));
                if (is_new || own.len() < before) && !pending.contains(&jump.to) {
                    pending.push_back(jump.to);
                }
            }
        }
    }
    let essential = |location: usize, forms: Option<Vec<Affine>>| {
        let columns = system.locations[location]
            .iter()
            .map(|&it| crate::algebra::Monomial::of(crate::algebra::Atom::Variable(it), 1))
            .collect();
        let mut all = Transition {
            from: location,
            guard: Vec::new(),
            jumps: Vec::new(),
            value: Affine::ZERO,
            columns,
        };
        all.assume(forms.unwrap_or(vec![Affine::ZERO.plus(-1)]));
        for place in (0..all.guard.len()).rev() {
            let form = all.guard.remove(place);
            if !all.implies(&form, effort) {
                all.guard.push(form);
            }
        }
        all.guard
    };
    candidates.into_iter().enumerate().map(|(location, forms)| essential(location, forms)).collect()
}

/// What may hold of the parameters after a jump: what was known before it, how its arguments are
/// related, their signs, and the tests that come next, with a step to spare.
fn guesses(system: &System, known: &Transition, jump: &Jump<Affine>) -> Vec<Affine> {
    let arity = jump.arguments.len();
    let mut forms = after(known, jump);
    for (_, other) in system
        .arrivals(jump.to)
        .map(|(number, other)| (number, after(&system.transitions[number], other)))
    {
        forms.extend(other);
    }
    let next = || system.transitions.iter().filter(|it| it.from == jump.to);
    forms.extend(
        next().flat_map(|it| &it.guard).filter(|form| form.columns().all(|it| it < arity)).cloned(),
    );
    for column in (0..arity).map(Affine::column) {
        forms.extend([column.plus(-1), column.negated().plus(-1)]);
    }
    // Two parameters that a loop steps by constants keep a weighted difference.
    for own in next().flat_map(|it| &it.jumps).filter(|own| own.to == jump.to) {
        let step = |place: usize| {
            Some((place, own.arguments[place].minus(&Affine::column(place))))
                .filter(|it| it.1.terms.is_empty() && !it.1.constant.is_zero())
        };
        let steps: Vec<_> = (0..arity).filter_map(step).take(6).collect();
        for (a, b) in
            steps.iter().flat_map(|a| steps.iter().map(move |b| (a, b))).filter(|(a, b)| a.0 != b.0)
        {
            let kept = Affine::column(a.0)
                .scale(&b.1.constant)
                .minus(&Affine::column(b.0).scale(&a.1.constant));
            forms.extend(
                in_parameters(&kept.at(&jump.arguments), jump, &[a.0, b.0])
                    .map(|first| kept.minus(&first)),
            );
        }
    }
    let mut forms: Vec<_> = forms
        .into_iter()
        .filter(|it| !it.terms.is_empty())
        .flat_map(|form| [form.plus(1), form])
        .collect();
    forms.arrange_by(|a, b| (a.terms.len(), a).cmp(&(b.terms.len(), b)));
    forms.dedup();
    forms.truncate(limits::INVARIANTS);
    forms
}

fn after(transition: &Transition, jump: &Jump<Affine>) -> Vec<Affine> {
    let mut forms: Vec<_> =
        transition.guard.iter().filter_map(|form| in_parameters(form, jump, &[])).collect();
    for (place, argument) in jump.arguments.iter().enumerate() {
        if let Some(equal) = in_parameters(argument, jump, &[place]) {
            let difference = Affine::column(place).minus(&equal);
            forms.extend([difference.negated(), difference]);
        }
    }
    forms
}

/// A form in a transition's columns as one in the parameters that it jumps to, apart from some.
fn in_parameters(form: &Affine, jump: &Jump<Affine>, except: &[usize]) -> Option<Affine> {
    let term = |(column, factor): &(usize, Number)| {
        let is_source = |(place, it): &(usize, &Affine)| {
            !except.contains(place) && it.terms.len() == 1 && it.terms[0].0 == *column
        };
        let (place, argument) = jump.arguments.iter().enumerate().find(is_source)?;
        Some(
            Affine::column(place)
                .minus(&Affine::constant(argument.constant.clone()))
                .scale(&(factor / &argument.terms[0].1)),
        )
    };
    form.terms
        .iter()
        .map(term)
        .try_fold(Affine::constant(form.constant.clone()), |sum, it| Some(sum.add(&it?)))
}
