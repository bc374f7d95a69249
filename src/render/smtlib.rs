//! The proof obligations as an SMT-LIB 2 script, for an independent solver.
//!
//! Each is written as it arose, with its definitions unsubstituted. Powers, factorials, binomials
//! and logarithms are uninterpreted functions, with their defining facts stated at the arguments
//! that occur.

use std::collections::BTreeSet;
use std::sync::Arc;

use super::explanation::{Locals, sequent, subject};
use crate::algebra::{Application, Atom, Condition, Number, Operator, Relation, Size, Variable};
use crate::analysis::{RuleNames, Unit};
use crate::check::{Obligation, Premise, Statement};
use crate::report::FunctionReport;
use crate::rewriting::Function;
use crate::solver::{DECLARED, Verdict};

const PRELUDE: &str = "(set-logic ALL)\n";
const FUNCTIONS: [&str; 9] = [
    "(declare-fun int-power (Int Int) Int)",
    "(declare-fun real-power (Real Real) Real)",
    "(declare-fun factorial (Int) Int)",
    "(declare-fun binomial (Int Int) Int)",
    "(declare-fun floor-log (Real Real) Int)",
    "(declare-fun ceil-log (Real Real) Int)",
    "(declare-fun real-log (Real Real) Real)",
    "(declare-fun square-root (Real) Real)",
    "(declare-fun harmonic (Int) Real)",
];

/// The obligations of a function and of everything that it calls.
pub(crate) fn script(unit: &Unit, report: &FunctionReport) -> String {
    let names = RuleNames::new(unit, &[report], true);
    let mut text =
        String::from("; Each check denies one proof obligation, so the answer to each is unsat.\n");
    for &id in &names.order {
        let function = &unit.functions[id];
        let record = &unit.summaries[id].record;
        let mut write = |about: String, obligation: &Obligation| {
            let line = unit.sources[function.file].line(obligation.origin.span);
            text += &format!(
                "\n; {}: {about}\n; line {line}, {}\n{}",
                names.of(id),
                sequent(function, obligation),
                check(function, obligation)
            );
        };
        for (claim, obligations) in &record.proofs {
            for obligation in obligations {
                write(subject(function, claim.as_ref(), obligations), obligation);
            }
        }
        let is_unproved =
            report.status > crate::report::Status::Bounded && report.detail.roots.contains(&id);
        for attempt in
            record.attempts.iter().filter(|attempt| is_unproved && attempt.method == DECLARED)
        {
            if let Verdict::Unproved(Some(obligation)) = &attempt.verdict {
                write(
                    "NOT PROVED, so this one may be sat: the declared signature".into(),
                    obligation,
                );
            }
        }
        text += &lemmas(&names.of(id), function, &record.lemmas);
    }
    text + &lemmas(&report.name, &Function::default(), &report.detail.lemmas)
}

/// Each is written once, though a search may have needed it many times.
fn lemmas(name: &str, function: &Function, obligations: &[Obligation]) -> String {
    let mut text = String::new();
    let mut seen = BTreeSet::new();
    let name = name.replace(char::is_control, " ");
    for obligation in obligations {
        let query = check(function, obligation);
        if seen.insert(query.clone()) {
            text += &format!("\n; {name}: {}\n{query}", sequent(function, obligation));
        }
    }
    text
}

fn check(function: &Function, obligation: &Obligation) -> String {
    let mut writer = Writer {
        locals: Locals::new(function),
        variables: BTreeSet::new(),
        applications: BTreeSet::new(),
    };
    let mut assertions: Vec<String> = obligation
        .premises
        .iter()
        .map(|premise| match premise {
            Premise::Defined(variable, value) => writer.compare("=", &(*variable).into(), value),
            Premise::Holds(condition) => writer.condition(condition),
        })
        .collect();
    let goal = match &obligation.statement {
        Statement::Compare(value, side, bound) => {
            writer.compare(side.symbol(), &value.without_blanks(), bound)
        }
        Statement::Holds(condition) => writer.condition(condition),
    };
    assertions.extend(writer.facts());
    assertions.push(format!("(not {goal})"));
    let mut lines: Vec<String> = FUNCTIONS
        .iter()
        .filter(|line| {
            line.split(' ').nth(1).is_some_and(|name| {
                assertions.iter().any(|assertion| assertion.contains(&format!("({name} ")))
            })
        })
        .map(|line| (*line).into())
        .collect();
    if assertions.iter().any(|assertion| assertion.contains("no-value")) {
        lines.push("(declare-const no-value Real)".into());
    }
    for &variable in &writer.variables {
        let name = writer.name(variable);
        lines.push(format!(
            "(declare-const {name} {})",
            if variable.sort.is_integer() { "Int" } else { "Real" }
        ));
        if variable.sort.is_non_negative() {
            lines.push(format!(
                "(assert (>= {name} {}))",
                if variable.sort.is_integer() { "0" } else { "0.0" }
            ));
        }
    }
    lines.extend(assertions.iter().map(|assertion| format!("(assert {assertion})")));
    format!("{PRELUDE}{}\n(check-sat)\n(reset)\n", lines.join("\n"))
}

struct Writer<'a> {
    locals: Locals<'a>,
    variables: BTreeSet<Variable>,
    applications: BTreeSet<Arc<Application>>,
}

fn list(operator: &str, mut parts: Vec<String>, empty: &str) -> String {
    if parts.len() > 1 {
        format!("({operator} {})", parts.join(" "))
    } else {
        parts.pop().unwrap_or(empty.into())
    }
}

fn number(value: &Number, is_integer: bool) -> String {
    let magnitude = match (is_integer, value.is_integer()) {
        (true, _) => value.abs().to_string(),
        (false, true) => format!("{}.0", value.abs()),
        (false, false) => format!("(/ {}.0 {}.0)", value.abs().numerator(), value.denominator()),
    };
    if value.is_negative() { format!("(- {magnitude})") } else { magnitude }
}

fn applied(operator: Operator, arguments: &[&Size]) -> Size {
    Size::opaque(operator, arguments.iter().map(|&argument| argument.clone()).collect())
}

impl Writer<'_> {
    /// A user's longer name might be one of the solver's own.
    fn name(&self, variable: Variable) -> String {
        let name = self.locals.name(variable);
        let is_safe = name.starts_with(|first: char| first.is_ascii_alphabetic())
            && name.bytes().skip(1).all(|byte| byte.is_ascii_digit());
        if is_safe { name } else { format!("|size {name}|") }
    }

    /// Denominators are multiplied away, so that integer formulas stay in integer arithmetic.
    fn compare(&mut self, symbol: &str, left: &Size, right: &Size) -> String {
        let scale = Size::content(left.terms()).gcd(&Size::content(right.terms())).denominator();
        let left = left.scale(&scale);
        let right = right.scale(&scale);
        let is_integer = left.sort().join(right.sort()).is_integer();
        format!("({symbol} {} {})", self.size(&left, is_integer), self.size(&right, is_integer))
    }

    fn condition(&mut self, condition: &Condition) -> String {
        match condition {
            Condition::Constant(value) => value.to_string(),
            Condition::All(parts) => {
                list("and", parts.iter().map(|part| self.condition(part)).collect(), "true")
            }
            Condition::Any(parts) => {
                list("or", parts.iter().map(|part| self.condition(part)).collect(), "false")
            }
            Condition::Compare(relation, size) => {
                let symbol = match relation {
                    Relation::Zero => "=",
                    Relation::NonZero => "distinct",
                    Relation::NonNegative => ">=",
                    Relation::Positive => ">",
                };
                self.compare(symbol, &size.without_constant(), &(-&size.constant_term()).into())
            }
        }
    }

    fn size(&mut self, size: &Size, as_integer: bool) -> String {
        if as_integer && !size.sort().is_integer() {
            return format!("(to_int {})", self.size(size, false));
        }
        let terms = size.terms().iter().map(|(monomial, coefficient)| {
            let mut factors: Vec<_> = (!coefficient.is_one())
                .then(|| number(coefficient, as_integer))
                .into_iter()
                .collect();
            for (atom, exponent) in &monomial.0 {
                let own = self.atom(atom);
                let own = if as_integer || !atom.sort().is_integer() {
                    own
                } else {
                    format!("(to_real {own})")
                };
                factors.extend(std::iter::repeat_n(
                    if *exponent < 0 { format!("(/ 1.0 {own})") } else { own },
                    exponent.unsigned_abs() as usize,
                ));
            }
            list("*", factors, &number(&Number::ONE, as_integer))
        });
        list("+", terms.collect(), &number(&Number::ZERO, as_integer))
    }

    /// In the atom's own sort.
    fn atom(&mut self, atom: &Atom) -> String {
        let application = match atom {
            Atom::Application(application) => application,
            Atom::Variable(variable) => {
                self.variables.insert(*variable);
                return self.name(*variable);
            }
        };
        self.applications.insert(application.clone());
        let is_integer = application.sort.is_integer();
        let arguments = &application.arguments;
        let mut call = |name: &str, as_integer: bool| {
            format!(
                "({name} {})",
                arguments
                    .iter()
                    .map(|argument| self.size(argument, as_integer))
                    .collect::<Vec<_>>()
                    .join(" ")
            )
        };
        match &application.operator {
            Operator::Blank => "no-value".into(),
            Operator::Product => call("*", is_integer),
            Operator::Inverse => call("/ 1.0", false),
            Operator::Power => {
                call(if is_integer { "int-power" } else { "real-power" }, is_integer)
            }
            Operator::Factorial => call("factorial", true),
            Operator::Binomial if is_integer => call("binomial", true),
            Operator::Binomial => format!("(to_real {})", call("binomial", true)),
            Operator::FloorLog => call("floor-log", false),
            Operator::CeilLog => call("ceil-log", false),
            Operator::Log => call("real-log", false),
            Operator::Sqrt => call("square-root", false),
            Operator::Harmonic => call("harmonic", true),
            Operator::Floor => {
                let divisor = Size::content(arguments[0].terms()).denominator();
                let dividend =
                    Some(arguments[0].scale(&divisor)).filter(|scaled| scaled.sort().is_integer());
                dividend.map_or(self.size(&arguments[0], true), |scaled| {
                    format!("(div {} {divisor})", self.size(&scaled, true))
                })
            }
            Operator::Min | Operator::Max | Operator::If(_) => {
                let test = self.condition(&application.selector().unwrap_or(Condition::TRUE));
                format!(
                    "(ite {test} {} {})",
                    self.size(&arguments[0], is_integer),
                    self.size(&arguments[1], is_integer)
                )
            }
        }
    }

    fn implication(&mut self, premise: &Condition, conclusion: String) -> String {
        if premise.is_true() {
            conclusion
        } else {
            format!("(=> {} {conclusion})", self.condition(premise))
        }
    }

    /// Logarithms and binomials are defined by powers and factorials, so their facts come first.
    fn facts(&mut self) -> Vec<String> {
        let mut facts = Vec::new();
        for stage in [
            [Operator::Log, Operator::Binomial],
            [Operator::FloorLog, Operator::CeilLog],
            [Operator::Power, Operator::Factorial],
            [Operator::Sqrt, Operator::Harmonic],
        ] {
            let all: Vec<_> = self
                .applications
                .iter()
                .filter(|application| stage.contains(&application.operator))
                .cloned()
                .collect();
            for application in &all {
                facts.extend(self.facts_about(application, &all));
            }
        }
        let mut seen = BTreeSet::new();
        facts.retain(|fact| seen.insert(fact.clone()));
        facts
    }

    /// A power with its sort kept, whatever the exponent looks like.
    fn power(&mut self, like: &Application, exponent: &Size) -> String {
        let is_integer = like.sort.is_integer();
        format!(
            "({} {} {})",
            if is_integer { "int-power" } else { "real-power" },
            self.size(&like.arguments[0], is_integer),
            self.size(exponent, is_integer)
        )
    }

    fn facts_about(
        &mut self,
        application: &Arc<Application>,
        others: &[Arc<Application>],
    ) -> Vec<String> {
        let value = Size::from(Atom::Application(application.clone()));
        let x = &application.arguments[0];
        let last = &application.arguments[application.arguments.len() - 1];
        let natural = |size: &Size| Condition::at_least(size, &Size::ZERO);
        let stated: Vec<(Condition, &str, Size, Size)> = match application.operator {
            Operator::Power => return self.facts_about_power(application, others),
            Operator::Sqrt => {
                let root = self.size(&value, false);
                let square = self.size(x, false);
                return vec![self.implication(
                    &natural(x),
                    format!("(and (>= {root} 0.0) (= (* {root} {root}) {square}))"),
                )];
            }
            Operator::Factorial => {
                let of = |size: &Size| applied(Operator::Factorial, &[size]);
                let steps = (-2..=2)
                    .map(|shift| x.plus(shift))
                    .map(|at| (natural(&at), "=", of(&at.plus(1)), &at.plus(1) * &of(&at)));
                steps
                    .chain([
                        (Condition::TRUE, "=", of(&Size::ZERO), 1.into()),
                        (Condition::TRUE, ">=", value.clone(), 1.into()),
                    ])
                    .collect()
            }
            Operator::Harmonic => {
                let of = |size: &Size| applied(Operator::Harmonic, &[size]);
                let steps = (-2..=2).map(|shift| x.plus(shift)).map(|at| {
                    (natural(&at), "=", of(&at.plus(1)), &of(&at) + &at.plus(1).inverse())
                });
                steps.chain([(Condition::TRUE, "=", of(&Size::ZERO), Size::ZERO)]).collect()
            }
            Operator::Binomial => {
                let of = |size: &Size| applied(Operator::Factorial, &[size]);
                let choose = |n: &Size, k: &Size| applied(Operator::Binomial, &[n, k]);
                let inside = natural(last).and(natural(&(x - last)));
                vec![
                    (natural(x).and(inside.not()), "=", value.clone(), Size::ZERO),
                    (inside, "=", &(&value * &of(last)) * &of(&(x - last)), of(x)),
                    (
                        natural(&x.plus(-1)),
                        "=",
                        value.clone(),
                        &choose(&x.plus(-1), last) + &choose(&x.plus(-1), &last.plus(-1)),
                    ),
                ]
            }
            Operator::Log => {
                let large = natural(&x.plus(-1));
                let floor = Size::apply(Operator::FloorLog, &application.arguments);
                let chord = &floor + &x.divide(&last.power(&floor)).plus(-1).divide(&last.plus(-1));
                vec![
                    (large.clone(), ">=", value.clone(), chord),
                    (large, "<=", value, Size::apply(Operator::CeilLog, &application.arguments)),
                ]
            }
            _ => {
                let large = natural(&x.plus(-1));
                let power = applied(Operator::Power, &[last, &value]);
                let (least, most) = if application.operator == Operator::FloorLog {
                    (&power, x)
                } else {
                    (x, &power)
                };
                vec![
                    (large.clone(), ">=", value, Size::ZERO),
                    (large.clone(), "<=", least.clone(), most.clone()),
                    (large, "<", most.clone(), least * last),
                ]
            }
        };
        let stated = stated.into_iter().filter(|(premise, ..)| *premise != Condition::FALSE);
        stated
            .map(|(premise, symbol, left, right)| {
                let conclusion = self.compare(symbol, &left, &right);
                self.implication(&premise, conclusion)
            })
            .collect()
    }

    fn facts_about_power(&mut self, own: &Application, others: &[Arc<Application>]) -> Vec<String> {
        let is_integer = own.sort.is_integer();
        let exponent = &own.arguments[1];
        let constant = own.constant_base();
        let base = self.size(&own.arguments[0], is_integer);
        let value = self.power(own, exponent);
        let one = number(&Number::ONE, is_integer);
        let never_zero = !is_integer
            && (own.arguments[0].is_surd()
                || constant.as_ref().is_some_and(|value| !value.is_zero()));
        let defined = |at: &Size| {
            if never_zero { Condition::TRUE } else { Condition::at_least(at, &Size::ZERO) }
        };
        let mut facts = vec![format!("(= {} {one})", self.power(own, &Size::ZERO))];
        for at in (-4..=3).map(|shift| exponent.plus(shift)).chain((0..4).map(Size::from)) {
            let step =
                format!("(= {} (* {base} {}))", self.power(own, &at.plus(1)), self.power(own, &at));
            facts.push(self.implication(&defined(&at), step));
        }
        let Some(rising) = constant.filter(|base| *base > Number::ONE) else { return facts };
        facts.push(format!("(> {value} {})", number(&Number::ZERO, is_integer)));
        if is_integer {
            facts.push(format!(
                "(>= {value} {})",
                self.size(&exponent.scale(&(&rising - &Number::ONE)).plus(1), true)
            ));
        }
        for other in others.iter().filter(|application| {
            application.operator == Operator::Power
                && application.arguments[0] == own.arguments[0]
                && application.arguments[1] != *exponent
                && application.sort == own.sort
        }) {
            for gap in 1..=3 {
                let factor = number(&rising.pow(gap).unwrap_or(Number::ONE), is_integer);
                let grows =
                    format!("(<= (* {factor} {value}) {})", self.power(own, &other.arguments[1]));
                facts.push(self.implication(
                    &Condition::at_least(&other.arguments[1], &exponent.plus(gap)),
                    grows,
                ));
            }
        }
        facts
    }
}
