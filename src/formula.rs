//! Formulas and conditions with named variables, as users get them.

use std::fmt;
use std::sync::Arc;

use borsh::{BorshDeserialize, BorshSerialize};
use num_rational::BigRational;
use serde::{Serialize, Serializer};

use crate::algebra::{Condition, Notation, Number, Numerals, Order, Printer, Size, Variable};
use crate::source::{Error, Language, Source};
use crate::syntax::read_formula;
use crate::workers::with_deep_stack;

/// A size formula, such as `n*(n + 1)/2`. It displays in the syntax that signatures and
/// recurrences are written in.
///
/// ```
/// let formula = polysize::Formula::parse("n^2/2 + n/2")?;
/// assert_eq!(formula.to_string(), "n*(n + 1)/2");
/// assert_eq!(formula.evaluate(&[("n", 100)]).unwrap().to_string(), "5050");
/// # Ok::<(), polysize::Error>(())
/// ```
#[derive(Clone, Debug, BorshSerialize, BorshDeserialize)]
pub struct Formula {
    pub(crate) size: Size,
    pub(crate) names: Arc<[String]>,
}

impl Formula {
    /// Reads a formula whose variables are natural numbers.
    pub fn parse(text: &str) -> Result<Self, Error> {
        let source = Source::new("formula", text, Language::Recurrences);
        let (size, names) = with_deep_stack(|| read_formula(&source.text))
            .map_err(|problem| source.error(problem))?;
        Ok(Self { size, names: names.into() })
    }

    /// The exact value. `None` if a variable has no value, or the result is undefined, irrational or too large.
    pub fn evaluate(&self, values: &[(&str, i64)]) -> Option<BigRational> {
        self.size.evaluate(&lookup(&self.names, values)).ok().map(|value| value.to_big())
    }

    /// The value as a float, which also serves for logarithms and roots.
    pub fn approximate(&self, values: &[(&str, i64)]) -> Option<f64> {
        Some(self.size.approximate(&lookup(&self.names, values))).filter(|value| !value.is_nan())
    }

    /// An upper bound on the order of growth of its absolute value, such as `O(n*log2(n))`.
    pub fn growth(&self) -> String {
        format!("O({})", order_text(&Order::of(&self.size), &self.names, Numerals::Decimal))
    }

    /// The order of a cost that this is an upper bound on.
    pub(crate) fn order(&self) -> String {
        order_text(&Order::up_to(&self.size), &self.names, Numerals::Fraction)
    }

    /// For LaTeX's mathematics mode.
    pub fn to_latex(&self) -> String {
        with_printer(&self.names, Notation::Latex, |printer| printer.size(&self.size))
    }

    /// As a SymPy expression.
    pub fn to_sympy(&self) -> String {
        with_printer(&self.names, Notation::Sympy, |printer| printer.size(&self.size))
    }
}

/// A condition on size variables, such as `n >= 1`.
#[derive(Clone, Debug, BorshSerialize, BorshDeserialize)]
pub struct Domain {
    pub(crate) condition: Condition,
    pub(crate) names: Arc<[String]>,
}

impl Domain {
    /// Whether it holds. `None` if that depends on a variable that has no value.
    pub fn contains(&self, values: &[(&str, i64)]) -> Option<bool> {
        self.condition.evaluate(&lookup(&self.names, values)).ok()
    }
}

fn lookup<'a>(
    names: &'a [String],
    values: &'a [(&str, i64)],
) -> impl Fn(Variable) -> Option<Number> + 'a {
    |variable| {
        values
            .iter()
            .find(|(name, _)| *name == names[variable.index()])
            .map(|&(_, value)| value.into())
    }
}

/// A name as each notation can take it.
pub(crate) fn spelling(name: &str, notation: Notation) -> String {
    match notation {
        Notation::Plain => name.to_owned(),
        Notation::Latex if name.trim_end_matches('\'').chars().count() == 1 => name.to_owned(),
        Notation::Latex => format!("\\mathit{{{}}}", name.replace('_', "\\_")),
        Notation::Sympy => {
            let reserved = [
                "lambda",
                "as",
                "is",
                "def",
                "del",
                "from",
                "pass",
                "class",
                "return",
                "while",
                "try",
                "None",
                "True",
                "False",
                "Min",
                "Max",
                "Mod",
                "Eq",
                "floor",
                "log",
                "factorial",
                "binomial",
                "harmonic",
                "sqrt",
                "symbols",
                "global",
                "nonlocal",
                "import",
                "assert",
                "async",
                "await",
                "break",
                "continue",
                "elif",
                "except",
                "finally",
                "raise",
                "yield",
                "ceiling",
                "Abs",
                "Piecewise",
                "Rational",
                "Ne",
                "And",
                "Or",
                "S",
                "Integer",
            ];
            name.replace("_prime", "_prime_")
                .replace(|letter: char| !letter.is_alphanumeric() && letter != '_', "_prime")
                + if reserved.contains(&name) { "_" } else { "" }
        }
    }
}

pub(crate) fn with_printer<T>(
    names: &[String],
    notation: Notation,
    print: impl FnOnce(&Printer) -> T,
) -> T {
    print(&Printer::new(notation, &|variable| spelling(&names[variable.index()], notation)))
}

pub(crate) fn order_text(order: &Order, names: &[String], numerals: Numerals) -> String {
    with_printer(names, Notation::Plain, |printer| order.text(printer, numerals))
}

impl fmt::Display for Formula {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter
            .pad(&with_printer(&self.names, Notation::Plain, |printer| printer.size(&self.size)))
    }
}

impl fmt::Display for Domain {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.pad(&with_printer(&self.names, Notation::Plain, |printer| {
            printer.condition(&self.condition)
        }))
    }
}

impl Serialize for Formula {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

impl Serialize for Domain {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}
