//! The checker accepts a true summary or potential, and refuses its false twin.

use std::collections::BTreeMap;
use std::time::Duration;

use super::{heads, norms, potentials};
use crate::algebra::{Affine, Number, Size};
use crate::budget::{Deadline, Effort};
use crate::check::terms::{CallSummary, Facts, NormId, Outermost};
use crate::syntax::trs;
use crate::terms::{Program, Symbol};

const ZERO: Symbol = Symbol(0);
const SUCCESSOR: Symbol = Symbol(1);
const FUNCTION: Symbol = Symbol(3);

fn effort() -> Effort {
    Effort::new(i64::MAX, Deadline::after(Duration::MAX))
}

/// Gives the rules of `f`, measured so that a numeral is its value.
fn with_facts<T>(arity: usize, rules: &str, test: impl FnOnce(&mut Facts, NormId) -> T) -> T {
    let text = format!("(fun 0 0) (fun s 1) (fun + 2) (fun f {arity}) {rules}");
    let system = trs::read(&text).expect("rules");
    let program = Program::new(&system, &heads(&system));
    let mut facts = Facts::new(&program, None);
    let norm = facts.add_norm(norms::plans(&system, &effort()).remove(0).remove(0));
    test(&mut facts, norm.expect("the first norm"))
}

/// `a*argument + b*result + c*steps + constant`.
fn form(factors: [i64; 3], constant: i64) -> Affine {
    Affine::from_terms(factors.map(Number::from).into_iter().enumerate().collect(), constant.into())
}

fn holds_of_half(roots: &[Outermost], outcome: Affine, always: Affine) -> bool {
    let rules = "(rule (f 0) 0) (rule (f (s 0)) 0) (rule (f (s (s x))) (s (f x)))";
    let outcomes = roots.iter().map(|&root| (root, vec![outcome.clone()])).collect();
    let claims = BTreeMap::from([(FUNCTION, CallSummary { outcomes, always: vec![always] })]);
    with_facts(1, rules, |facts, norm| facts.admit_summaries(claims, norm, &effort()))
}

#[test]
fn a_summary_covers_every_path_and_outcome() {
    let roots = [Outermost::Constructor(ZERO), Outermost::Constructor(SUCCESSOR), Outermost::Stuck];
    let holds = |claim: Affine| holds_of_half(&roots, claim.clone(), claim);
    assert!(holds(form([1, -2, 0], 0)));
    assert!(!holds(form([1, -3, 0], 0)));
    assert!(holds(form([1, 0, -2], 2)));
    assert!(!holds(form([1, 0, -2], 1)));
    // A call may be stuck on an ill-typed argument of any size, so no lower bound holds.
    assert!(!holds(form([-1, 2, 0], 1)));
    let half = form([1, -2, 0], 0);
    assert!(!holds_of_half(&roots[..2], half.clone(), half.clone()));
    assert!(!holds_of_half(&roots[1..], half.clone(), half.clone()));
    assert!(!holds_of_half(&roots, half, form([1, -3, 0], 0)));
}

#[test]
fn a_potential_pays_for_every_path() {
    let rules = "(rule (f x (+ y z)) (+ (f x y) (f x z))) (rule (f (+ x y) z) (+ (f x z) (f y z)))";
    with_facts(2, rules, |facts, norm| {
        let mut proof =
            potentials::propose(facts, &[FUNCTION], norm, &effort()).expect("a product");
        assert!(facts.admit_potentials(&proof, norm));
        let least = proof.polynomials[&FUNCTION].clone();
        let linear = least.terms().iter().filter(|(monomial, _)| monomial.degree() < 2);
        for less in [least.plus(-1), Size::from_terms(linear.cloned().collect())] {
            proof.polynomials.insert(FUNCTION, less);
            assert!(!facts.admit_potentials(&proof, norm));
        }
    });
}
