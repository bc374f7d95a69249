//! Term rewriting systems: written ones with known answers, and random ones against a plain rewriter.

use fastrand::Rng;
use polysize::{Cost, Formula, Language, Source, Status, Termination};

use crate::support::{Run, analyse, files, options, project, run, seeds};
use crate::term_oracle::{System, Term};

const CONSTRUCTORS: [(&str, usize); 6] =
    [("0", 0), ("s", 1), ("nil", 0), ("cons", 2), ("true", 0), ("false", 0)];

const LESS: &str =
    "(fun lt 2) (rule (lt x 0) false) (rule (lt 0 (s y)) true) (rule (lt (s x) (s y)) (lt x y))";
const PLUS: &str = "(fun plus 2) (rule (plus x 0) x) (rule (plus x (s y)) (s (plus x y)))";

fn system(rules: &str) -> String {
    let constructors = CONSTRUCTORS.map(|(name, arity)| format!("(fun {name} {arity}) ")).concat();
    format!("(format TRS)\n{constructors}\n{rules}")
}

fn command(name: &str, text: &str, rest: &[&str]) -> Run {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("system.ari");
    std::fs::write(&path, text).unwrap();
    run(&[&[name, path.to_str().unwrap(), "--timeout", "100"], rest].concat(), "")
}

/// Holds each bound on a system to the runs from some start terms. Gives how many functions had a bound.
fn hold_to_runs(text: &str, starts: usize, random: &mut Rng) -> usize {
    let oracle = System::read(text);
    let report = analyse(Language::Transitions, text, &[]);
    let bounded: Vec<_> =
        report.functions.iter().filter(|function| function.status == Status::Bounded).collect();
    for function in &bounded {
        for round in 0..starts {
            let Some(start) = oracle.start(&function.name, round % 8, random) else { continue };
            let names = function.variables.iter().map(|variable| variable.name.as_str());
            let sizes: Vec<_> =
                names.zip(start.arguments.iter().map(|term| term.symbols() as i64)).collect();
            let allows = |bound: &Option<Formula>, amount: usize| {
                let most = bound.as_ref().unwrap().evaluate(&sizes).unwrap();
                most >= num_rational::BigRational::from_integer(amount.into())
            };
            let runs = oracle.runs(&start, random.bool(), 20_000);
            let term = start.text();
            assert!(
                allows(&function.costs[0].upper, runs.steps),
                "{} steps from {term}\n{text}",
                runs.steps
            );
            for size in &function.sizes {
                let largest = runs.normal_forms.iter().map(Term::symbols).max().unwrap_or(0);
                assert!(allows(&size.upper, largest), "{largest} symbols from {term}\n{text}");
            }
        }
    }
    bounded.len()
}

#[test]
fn programs_get_their_degree_and_others_none() {
    let until = |step: &str| format!("{LESS} (fun f 3) (rule (f true x y) (f (lt x y) {step} y))");
    let times = format!(
        "{PLUS} (fun times 2) (rule (times x 0) 0) (rule (times x (s y)) (plus (times x y) x))"
    );
    let cases = [
        ("(fun f 1) (rule (f 0) (f nil))".to_owned(), Some(0)),
        (PLUS.to_owned(), Some(1)),
        (times.clone(), Some(2)),
        (format!("{times} (fun f 1) (rule (f x) (plus 0 (times x (times x x))))"), Some(3)),
        (format!("{times} (fun f 1) (rule (f 0) (s 0)) (rule (f (s x)) (times (s x) (f x)))"), None),
        // A test guards the next turn.
        (until("(s x)"), Some(2)),
        (until("x"), None),
        // Any rule that fits may fire.
        ("(fun f 1) (rule (f x) 0) (rule (f 0) (f 0))".to_owned(), None),
        // A stuck call is a value, and the run goes on with it.
        ("(fun f 1) (fun g 1) (rule (g 0) 0) (rule (f x) (f (g nil)))".to_owned(), None),
        ("(fun f 1) (fun g 1) (rule (g 0) (s 0)) (rule (f (s x)) (f (g nil)))".to_owned(), Some(0)),
        // An argument is rewritten even if it is thrown away.
        ("(fun f 1) (fun k 1) (rule (k x) 0) (rule (f x) (k (f x)))".to_owned(), None),
        // A run that never ends counts the steps on its way, and free steps build values.
        ("(fun f 1) (rule (f x) (f x) :cost 0)".to_owned(), Some(0)),
        ("(fun f 1) (fun g 0) (rule g 0) (rule (f x) (f g) :cost 0)".to_owned(), None),
        (format!("{PLUS} (fun g 0) (fun f 0) (rule g 0 :cost 0) (rule g (s g) :cost 0) (rule f (plus 0 g))"), None),
        // Only a quadratic potential shows these.
        ("(fun f 2) (rule (f x (cons y z)) (cons (f x y) (f x z))) (rule (f (cons x y) z) (cons (f x z) (f y z)))".to_owned(), Some(2)),
        ("(fun f 1) (rule (f (s x)) (cons (f x) (f x)))".to_owned(), None),
    ];
    for (rules, degree) in cases {
        let answer = match degree {
            Some(0) => "WORST_CASE(?, O(1))".into(),
            Some(degree) => format!("WORST_CASE(?, O(n^{degree}))"),
            None => "MAYBE".into(),
        };
        let text = system(&rules);
        assert_eq!(
            command("solve", &text, &["--format", "termcomp"]).output.trim(),
            answer,
            "{rules}"
        );
        hold_to_runs(&text, 16, &mut Rng::with_seed(0));
    }
}

#[test]
fn free_steps_leave_termination_open() {
    let termination =
        |rules: &str| analyse(Language::Transitions, &system(rules), &[]).functions[0].termination;
    assert_eq!(termination("(fun f 1) (rule (f (s x)) (f x))"), Termination::Proved);
    assert_eq!(
        termination("(fun f 1) (fun g 1) (rule (f x) (g x)) (rule (g x) (g x) :cost 0)"),
        Termination::Unknown
    );
}

#[test]
fn other_kinds_of_system_are_unsupported() {
    for (text, cause) in [
        (system("(fun f 2) (rule (f x x) 0)"), "line 3: it is not left-linear, since `x`"),
        (system("(fun f 1) (rule (f (f x)) 0)"), "not a constructor system, since `f`"),
        (system("(fun f 1) (rule (f x) y)"), "`y` is not declared"),
        ("(format CTRS oriented) (fun a 0)".to_owned(), "the format is `CTRS oriented`"),
    ] {
        let finished = command("solve", &text, &[]);
        let is_told = finished.output.contains("unsupported: ") && finished.output.contains(cause);
        assert!(finished.code == 1 && is_told, "{}", finished.output);
        assert_eq!(command("solve", &text, &["--format", "termcomp"]).output, "MAYBE\n");
    }
}

#[test]
fn a_broken_system_is_refused_with_its_place() {
    for (rules, place, cause) in [
        ("(fun f 1) (rule (f x) (con x x))", ":3:24", "did you mean `cons`?"),
        ("(fun f 1) (rule (f x) (s x x))", ":3:23", "takes 1 argument"),
        ("(fun f 1) (rule (f x) s)", ":3:23", "takes 1 argument"),
        ("(rule x 0)", ":3:7", "no declared symbol `x`"),
        ("(fun s 2)", ":3:6", "declared twice"),
        ("(fun f many)", ":3:8", "arity"),
        ("(fun f 0) (rule f 0 :cost -1)", ":3:27", "natural number"),
        ("(fun f 0) (rule f 0", ":3:11", "never closed"),
    ] {
        let finished = command("solve", &system(rules), &[]);
        let is_told = finished.errors.contains(place) && finished.errors.contains(cause);
        assert!(finished.code == 2 && is_told, "{}", finished.errors);
    }
}

#[test]
fn every_command_takes_a_system() {
    let text = std::fs::read_to_string(project("examples/sort.ari")).unwrap();
    let rules = command("rules", &system(PLUS), &[]).output;
    let rules = Source::new("rules", rules, Language::Recurrences);
    let values = polysize::evaluate(&rules, "plus(2, 3)", &options(&[])).unwrap().values;
    assert!(values.contains(&"(4, 3)".to_owned()), "{values:?}");
    assert!(
        command("explain", &text, &["sort", "--format", "smtlib"]).output.contains("(check-sat)")
    );
    let folder = tempfile::tempdir().unwrap();
    let page = folder.path().join("page.html");
    assert_eq!(command("report", &text, &["-o", page.to_str().unwrap()]).code, 0);
    let endless = command("eval", &system("(fun f 0) (rule f (s f))"), &["f"]);
    assert!(endless.code == 1 && endless.errors.contains("never ends"));
    let growing = command("eval", &system("(fun f 1) (rule (f x) (f (s x)))"), &["f 0"]);
    assert!(growing.code == 1 && growing.errors.contains("budget"), "{}", growing.errors);
}

/// Writes systems that are mostly programs, with overlaps, gaps, tests and free steps.
struct Generator {
    random: Rng,
    functions: Vec<(String, usize)>,
    /// Those of the present rule.
    variables: Vec<String>,
}

impl Generator {
    fn system(seed: u64) -> String {
        let mut random = Rng::with_seed(seed);
        let helpers = [("lt".into(), 2), ("plus".into(), 2)];
        let own = (0..random.usize(1..4)).map(|number| (format!("f{number}"), random.usize(1..4)));
        let functions: Vec<_> = helpers.into_iter().chain(own).collect();
        let mut generator = Self { random, functions: functions.clone(), variables: Vec::new() };
        let mut text = format!("{LESS}\n{PLUS}\n");
        for (place, (name, arity)) in functions.iter().enumerate().skip(2) {
            text += &format!("(fun {name} {arity})\n");
            for _ in 0..generator.random.usize(1..4) {
                text += &generator.rule(place);
            }
        }
        system(&text)
    }

    fn rule(&mut self, function: usize) -> String {
        self.variables.clear();
        let (name, arity) = self.functions[function].clone();
        let left = self.applied(&name, arity, |generator| generator.pattern(2));
        let depth = self.random.usize(1..4);
        let right = self.term(function, depth);
        let cost = ["", "", "", "", "", " :cost 0", " :cost 2"][self.random.usize(..7)];
        format!("(rule {left} {right}{cost})\n")
    }

    fn applied(
        &mut self,
        name: &str,
        arity: usize,
        mut argument: impl FnMut(&mut Self) -> String,
    ) -> String {
        let arguments: String = (0..arity).map(|_| format!(" {}", argument(self))).collect();
        if arity == 0 { name.into() } else { format!("({name}{arguments})") }
    }

    fn constructor(&mut self) -> (&'static str, usize) {
        CONSTRUCTORS[[0, 1, 1, 1, 1, 2, 3, 3, 4, 5][self.random.usize(..10)]]
    }

    fn pattern(&mut self, depth: usize) -> String {
        if self.random.usize(..3) >= depth {
            self.variables.push(format!("x{}", self.variables.len()));
            return self.variables[self.variables.len() - 1].clone();
        }
        let (name, arity) = self.constructor();
        self.applied(name, arity, |generator| generator.pattern(depth - 1))
    }

    fn term(&mut self, function: usize, depth: usize) -> String {
        let (name, arity) = match self.random.u8(..10) {
            _ if depth == 0 => {
                return self.random.choice(&self.variables).cloned().unwrap_or("0".into());
            }
            0 => return self.term(function, 0),
            1..=3 => {
                let (name, arity) = self.constructor();
                (name.to_owned(), arity)
            }
            4..=6 => self.functions[function].clone(),
            _ => self.random.choice(&self.functions).unwrap().clone(),
        };
        self.applied(&name, arity, |generator| {
            let depth = generator.random.usize(..depth);
            generator.term(function, depth)
        })
    }
}

#[test]
fn no_rewriting_outlasts_its_bound() {
    let mut bounded = 0;
    for seed in seeds(40) {
        // The two helpers always have a bound.
        bounded += hold_to_runs(&Generator::system(seed), 16, &mut Rng::with_seed(seed)) - 2;
    }
    println!("{bounded} random functions have a bound");
    assert!(bounded >= seeds(40).count() / 2);
}

#[test]
fn eval_agrees_with_the_plain_rewriter() {
    let mut compared = 0;
    for seed in seeds(200) {
        let text = Generator::system(seed);
        let oracle = System::read(&text);
        let start = oracle.start("f0", 4, &mut Rng::with_seed(seed)).unwrap();
        let runs = oracle.runs(&start, false, 5_000);
        if !runs.is_complete {
            continue;
        }
        let source = Source::new("test", text.as_str(), Language::Transitions);
        let mut evaluation = polysize::evaluate(&source, &start.text(), &options(&[])).unwrap();
        // Free steps can go round a cycle, which the plain rewriter passes over.
        if evaluation.failure.is_some_and(|reason| reason.contains("never ends")) {
            assert!(text.contains(":cost 0"), "{text}");
            continue;
        }
        let mut expected: Vec<_> = runs.normal_forms.iter().map(Term::text).collect();
        expected.sort();
        evaluation.values.sort();
        assert_eq!(evaluation.values, expected, "{}\n{text}", start.text());
        assert_eq!(evaluation.costs[&Cost::Steps].to_string(), runs.steps.to_string());
        compared += 1;
    }
    assert!(compared >= seeds(200).count() / 2);
}

/// `POLYSIZE_SYSTEMS` may name another folder, such as a suite of the Termination Competition.
#[test]
fn bounds_hold_of_the_systems_in_a_folder() {
    let folder = std::env::var("POLYSIZE_SYSTEMS").unwrap_or("examples".into());
    let mut bounded = 0;
    for path in files(&folder, &["ari"]) {
        let text = std::fs::read_to_string(&path).unwrap();
        if text.contains("(format TRS)") {
            bounded += hold_to_runs(&text, 32, &mut Rng::with_seed(0));
        }
    }
    println!("{bounded} functions have a bound");
    assert!(bounded > 0);
}
