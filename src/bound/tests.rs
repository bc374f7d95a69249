//! Each of the ledger's rules accepts a truth and refuses its twin.

use std::time::Duration;

use super::templates::estimate;
use crate::algebra::{Affine, Size};
use crate::budget::{Deadline, Effort};
use crate::check::{Descent, Ledger, Race, Racer, RankingFunction, System};
use crate::syntax::{ari::read, recurrences};

fn effort() -> Effort {
    Effort::new(i64::MAX, Deadline::after(Duration::MAX))
}

/// Rules for `f(X, Y)`, which is location 0. The start is location 1.
fn system(rules: &str) -> System {
    let text = format!("(fun f (-> Int Int Int)) (entrypoint f) {rules}");
    read(&text).expect("rules").0.system(&effort()).expect("few cases")
}

/// The count that a rank gives to a loop, at `X = 100` and `Y = 10`.
fn count(rules: &str, phases: &[Affine], descent: Descent) -> Option<i64> {
    let system = system(rules);
    let effort = effort();
    let mut ledger = Ledger::new(&system, 1, estimate, &effort);
    ledger.bound_sizes();
    let scope = (0..system.transitions.len())
        .filter(|&number| system.transitions[number].from == 0)
        .collect();
    let counted = ledger.count_by_rank(&RankingFunction {
        scope,
        phases: phases.iter().map(|form| vec![form.clone(), Affine::ZERO]).collect(),
        descent,
    })?;
    ledger.count(counted[0])?.value_at(&[100, 10])?.to_i64()
}

#[test]
fn a_rank_falls_is_bounded_and_never_rises() {
    let steady = |rules: &str| count(rules, &[Affine::column(0)], Descent::Steady);
    assert_eq!(steady("(rule (f X Y) (f (- X 1) Y) :guard (> X 0))"), Some(100));
    assert_eq!(steady("(rule (f X Y) (f X Y) :guard (> X 0))"), None);
    assert_eq!(steady("(rule (f X Y) (f (- X 1) Y) :guard (> Y 0))"), None);
    assert_eq!(
        steady("(rule (f X Y) (f (- X 1) Y) :guard (> X 0)) (rule (f X Y) (f (+ X 1) Y))"),
        None
    );
}

#[test]
fn a_logarithm_needs_halving() {
    let rules = |part: i64| {
        format!("(rule (f X Y) (f H Y) :guard (and (> X 0) (<= (* 4 H) (* {part} X))))")
    };
    assert_eq!(count(&rules(2), &[Affine::column(0)], Descent::Halving), Some(7));
    assert_eq!(count(&rules(3), &[Affine::column(0)], Descent::Halving), None);
    assert_eq!(count(&rules(3), &[Affine::column(0)], Descent::Shrinking), Some(21));
}

#[test]
fn a_phase_rises_only_by_the_one_before() {
    let phases = [Affine::column(1).plus(1), Affine::column(0)];
    assert!(
        count("(rule (f X Y) (f (+ X Y) (- Y 1)) :guard (> X 0))", &phases, Descent::Steady)
            .is_some()
    );
    assert!(
        count("(rule (f X Y) (f (+ X Y) Y) :guard (> X 0))", &phases, Descent::Steady).is_none()
    );
}

#[test]
fn an_invariant_holds_at_first_and_is_kept() {
    let holds = |step: i64, form: Affine| {
        let text = format!(
            "(fun f (-> Int Int)) (fun g (-> Int Int)) (entrypoint g) (rule (g X) (f 0)) (rule (f X) (f (+ X {step})))"
        );
        let system = read(&text).expect("rules").0.system(&effort()).expect("few cases");
        system.strengthened(2, &[vec![form], Vec::new(), Vec::new()], &effort(), None).is_some()
    };
    assert!(holds(1, Affine::column(0)));
    assert!(!holds(-1, Affine::column(0)));
    assert!(!holds(1, Affine::column(0).plus(-1)));
}

#[test]
fn a_size_that_grows_needs_a_count() {
    let second = |update: &str| -> Option<Size> {
        let system = system(&format!("(rule (f X Y) (f {update}) :guard (> X 0))"));
        let effort = effort();
        let mut ledger = Ledger::new(&system, 1, estimate, &effort);
        super::counting::count(&mut ledger, 1);
        ledger.upper(0, &Affine::column(1))
    };
    assert_eq!(
        second("(- X 1) (+ Y 3)").and_then(|size| size.value_at(&[100, 10])),
        Some(310.into())
    );
    assert_eq!(second("X (+ Y 3)"), None);
    assert_eq!(second("(- X 1) (* 2 Y)"), None);
}

#[test]
fn a_potential_pays_for_every_path() {
    let bound = |rules: &str, factor: i64, level: Option<&[Affine]>| {
        let file = recurrences::read(rules).expect("rules");
        let knowledge = Default::default();
        let cases = Default::default();
        let induction = crate::check::Induction {
            functions: &file.functions,
            assumed: &|_| &knowledge,
            deadline: Deadline::after(Duration::MAX),
            cases: &cases,
        };
        let rules = induction.rules(
            &[0],
            &[file.functions[0].body.clone()],
            &[crate::rewriting::Target::result(0)],
        )?;
        let effort = effort();
        let system = System::new(vec![vec![file.functions[0].parameter(0)]], &rules, &effort)?;
        Ledger::new(&system, 0, estimate, &effort)
            .bound_by_potential(&[Affine::column(0).scale(&factor.into())], level, &|_, _| true)?
            .value_at(&[10])
    };
    assert_eq!(bound("f(0) = 0; f(n) = f(n - 1) + 2 | f(n - 1)", 2, None), Some(20.into()));
    assert_eq!(bound("f(0) = 0; f(n) = f(n - 1) + 2 | f(n - 1)", 1, None), None);
    let level = [Affine::column(0)];
    assert_eq!(
        bound("f(0) = 0; f(n) = f(k) + f(k) + n for k in 0 .. n/2", 0, Some(&level)),
        Some(130.into())
    );
    assert_eq!(bound("f(0) = 0; f(1) = 0; f(n) = f(1) + f(n - 1) + n", 0, Some(&level)), None);
    assert_eq!(
        bound("f(0) = 0; f(1) = 0; f(n) = f(n/2) + f(n/2) + f(n/2) + n", 0, Some(&level)),
        None
    );
}

#[test]
fn doubling_needs_a_positive_start_and_a_limit() {
    let doubling = |rule: &str| count(rule, &[Affine::column(1)], Descent::Doubling);
    assert_eq!(doubling("(rule (f X Y) (f X (* 2 Y)) :guard (<= 1 Y X))"), Some(8));
    assert_eq!(doubling("(rule (f X Y) (f X (* 2 Y)) :guard (<= 0 Y X))"), None);
    assert_eq!(doubling("(rule (f X Y) (f X (+ 1 Y)) :guard (<= 1 Y X))"), None);
    assert_eq!(doubling("(rule (f X Y) (f X (* 2 Y)) :guard (<= 1 Y))"), None);
}

#[test]
fn a_sum_covers_its_side_and_does_not_rise() {
    let accepts = |rule: &str| {
        let text =
            format!("(fun f (-> Int Int Int)) (fun g (-> Int Int Int)) (entrypoint f) {rule}");
        let system = read(&text).expect("rules").0.system(&effort()).expect("few cases");
        let effort = effort();
        let sums = vec![Affine::column(0).add(&Affine::column(1)); 3];
        Ledger::new(&system, 2, estimate, &effort)
            .bound_by_sum(0, crate::check::Signed { column: 1, is_negated: false }, &sums)
            .is_some()
    };
    assert!(accepts("(rule (f X Y) (f (- X K) (+ Y K)) :guard (<= 0 K X))"));
    assert!(!accepts("(rule (f X Y) (f (- X K) (+ Y K 1)) :guard (<= 0 K X))"));
    assert!(!accepts("(rule (f X Y) (f (- X K) (+ Y K)))"));
}

#[test]
fn a_chaser_is_positive_behind_and_faster() {
    let turns = |update: &str, guard: &str, factor: i64| {
        let system = system(&format!("(rule (f X Y) (f {update}) :guard {guard})"));
        let effort = effort();
        let mut ledger = Ledger::new(&system, 1, estimate, &effort);
        ledger.bound_sizes();
        let [x, y] = [0, 1].map(|place| Size::from(system.locations[0][place]));
        let counted = ledger.count_by_race(&Race {
            location: 0,
            scope: vec![0],
            chaser: Racer { size: x, factor: factor.into() },
            leader: Racer { size: &y * &y, factor: 4.into() },
        })?;
        ledger.count(counted[0])?.value_at(&[1, 10])?.to_i64()
    };
    assert_eq!(turns("(* 5 X) (* 2 Y)", "(<= 1 X (* Y Y))", 5), Some(28));
    assert_eq!(turns("(* 5 X) (* 2 Y)", "(<= 0 X (* Y Y))", 5), None);
    assert_eq!(turns("(* 5 X) (* 2 Y)", "(<= 1 (* Y Y) X)", 5), None);
    assert_eq!(turns("(* 4 X) (* 2 Y)", "(<= 1 X (* Y Y))", 5), None);
    assert_eq!(turns("(* 5 X) (* 3 Y)", "(<= 1 X (* Y Y))", 5), None);
    assert_eq!(turns("(* 4 X) (* 2 Y)", "(<= 1 X (* Y Y))", 4), None);
    assert_eq!(turns("X (* 2 Y)", "(<= 1 X (* Y Y))", -8), None);
}
