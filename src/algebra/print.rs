//! Writes formulas as a person would: `n*(n + 1)/2`, `(n - m)^2`, `ceil(n/2)`.

use std::cmp::Reverse;

use super::factor::factorise;
use super::{Application, Atom, Condition, Monomial, Number, Operator, Relation, Size, Variable};

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub(crate) enum Notation {
    /// The syntax that signatures and recurrences are read in.
    Plain,
    Latex,
    Sympy,
}

/// How tightly a piece of text holds together.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Level {
    Loose,
    Sum,
    Product,
    Power,
    Atom,
}

struct Text(String, Level);

/// A number, and the factors above and below the line.
struct Fraction {
    constant: Number,
    above: Vec<Text>,
    below: Vec<Text>,
}

pub(crate) struct Printer<'a> {
    notation: Notation,
    name: &'a dyn Fn(Variable) -> String,
}

impl<'a> Printer<'a> {
    pub fn new(notation: Notation, name: &'a dyn Fn(Variable) -> String) -> Self {
        Self { notation, name }
    }

    pub fn plain(name: &'a dyn Fn(Variable) -> String) -> Self {
        Self::new(Notation::Plain, name)
    }

    pub fn size(&self, size: &Size) -> String {
        self.text(size).0
    }

    /// With brackets around an `if`, for a place where more text follows.
    pub fn operand(&self, size: &Size) -> String {
        self.at_level(self.text(size), Level::Sum)
    }

    pub fn condition(&self, condition: &Condition) -> String {
        let (parts, words) = match condition {
            Condition::Constant(true) => return self.pick(["true", "\\top", "True"]).into(),
            Condition::Constant(false) => return self.pick(["false", "\\bot", "False"]).into(),
            Condition::Compare(relation, size) => return self.comparison(*relation, size),
            Condition::All(parts) => (parts, [" and ", " \\land ", " & "]),
            Condition::Any(parts) => (parts, [" or ", " \\lor ", " | "]),
        };
        let parts = parts.iter().map(|part| {
            let text = self.condition(part);
            if matches!(part, Condition::Any(_)) || self.notation == Notation::Sympy {
                self.bracket(&text)
            } else {
                text
            }
        });
        parts.collect::<Vec<_>>().join(self.pick(words))
    }

    fn pick<'s>(&self, spellings: [&'s str; 3]) -> &'s str {
        let [plain, latex, sympy] = spellings;
        match self.notation {
            Notation::Plain => plain,
            Notation::Latex => latex,
            Notation::Sympy => sympy,
        }
    }

    fn comparison(&self, relation: Relation, size: &Size) -> String {
        let (size, relation) = match relation {
            // Between two integer formulas, `a < b` reads better than `a + 1 <= b`.
            Relation::NonNegative
                if size.constant_term() == Number::from(-1)
                    && size.sort().is_integer()
                    && size.terms().len() > 2
                    && size.varying_terms().iter().any(|term| term.1.is_negative()) =>
            {
                (size.plus(1), Relation::Positive)
            }
            _ => (size.clone(), relation),
        };
        let flip = size.varying_terms().first().is_some_and(|term| term.1.is_negative());
        let size = if flip { -&size } else { size };
        let left = if self.remainder(&size.without_constant()).is_some() {
            size.without_constant()
        } else {
            Size::from_terms(
                size.varying_terms().iter().filter(|term| term.1.is_positive()).cloned().collect(),
            )
        };
        let (left, right) = (self.operand(&left), self.operand(&(&left - &size)));
        let symbol = match (relation, flip) {
            (Relation::Zero, _) if self.notation == Notation::Sympy => {
                return format!("Eq({left}, {right})");
            }
            (Relation::NonZero, _) if self.notation == Notation::Sympy => {
                return format!("Ne({left}, {right})");
            }
            (Relation::Zero, _) => self.pick(["==", "=", ""]),
            (Relation::NonZero, _) => self.pick(["!=", "\\ne", ""]),
            (Relation::NonNegative, false) => self.pick([">=", "\\ge", ">="]),
            (Relation::NonNegative, true) => self.pick(["<=", "\\le", "<="]),
            (Relation::Positive, false) => ">",
            (Relation::Positive, true) => "<",
        };
        format!("{left} {symbol} {right}")
    }

    fn bracket(&self, text: &str) -> String {
        format!("{}{text}{}", self.pick(["(", "\\left(", "("]), self.pick([")", "\\right)", ")"]))
    }

    fn at_level(&self, text: Text, level: Level) -> String {
        if text.1 < level { self.bracket(&text.0) } else { text.0 }
    }

    /// The shortest of the ways to write it.
    fn text(&self, size: &Size) -> Text {
        let expanded = self.sum(size.terms().iter().collect(), None);
        if size.terms().len() < 2 {
            return expanded;
        }
        // A single denominator and visible factors are worth a few characters.
        let factored = self.factored(size).map(|(text, factors)| {
            (text, if Size::content(size.terms()).is_integer() { 0 } else { 3 * factors - 1 })
        });
        let others = [
            self.partly_factored(size).map(|text| (text, 4)),
            self.over_one_line(size).map(|text| (text, 4)),
            self.remainder(size).map(|text| (text, 0)),
            self.rounded_up(size).map(|text| (text, 0)),
        ];
        let all = factored.into_iter().chain([(expanded, 0)]).chain(others.into_iter().flatten());
        all.min_by_key(|(text, bonus)| text.0.len().saturating_sub(*bonus))
            .map_or(Text(String::new(), Level::Atom), |(text, _)| text)
    }

    /// With the number of factors.
    fn factored(&self, size: &Size) -> Option<(Text, usize)> {
        let (constant, factors) = (size.degree() > 1 || !Size::content(size.terms()).is_integer())
            .then(|| factorise(size))?;
        let is_function = |factor: &Size| factor.as_application().is_some();
        let (functions, others): (Vec<_>, Vec<_>) =
            factors.iter().partition(|factor| is_function(&factor.0));
        let mut powers: Vec<_> = functions
            .iter()
            .filter_map(|(factor, count)| Some((factor.as_atom()?.clone(), *count)))
            .collect();
        powers.sort();
        let mut fraction = self.fraction(&Monomial(powers.into()), &constant.abs());
        for (factor, count) in others {
            fraction
                .above
                .push(self.raised(self.sum(factor.terms().iter().collect(), None), *count));
        }
        let quotient = self.quotient(&fraction.constant, fraction.above, fraction.below);
        Some((self.signed(constant.is_negative(), quotient), factors.len()))
    }

    /// `(a^n - 1)/(a - 1)`, for a sum whose terms have denominators that vary.
    fn over_one_line(&self, size: &Size) -> Option<Text> {
        let mut numerator = size.clone();
        let mut below = Vec::new();
        for atom in size.atoms().filter(|atom| atom.application().is_some()) {
            let exponents = || numerator.terms().iter().map(|term| term.0.exponent(atom));
            let least = exponents().min()?;
            let most = exponents().max()?;
            let application = atom.application()?;
            if application.operator == Operator::Inverse && most > 0 {
                let divisor = &application.arguments[0];
                numerator = numerator
                    .coefficients_in(atom)
                    .iter()
                    .fold(Size::ZERO, |sum, next| &(&sum * divisor) + next);
                below.push(self.raised(self.text(divisor), most));
            } else if least < 0 {
                let power = Monomial::of(atom.clone(), -least);
                below.push(self.term(&power, &Number::ONE));
                numerator = &numerator * &Size::term(power, Number::ONE);
            }
        }
        let unit = Size::content(numerator.terms()).denominator();
        let has_lines = numerator
            .atoms()
            .filter_map(Atom::application)
            .any(|own| own.operator == Operator::Inverse);
        (!below.is_empty() && !has_lines).then(|| {
            self.quotient(
                &unit.pow(-1).unwrap_or(Number::ONE),
                vec![self.text(&numerator.scale(&unit))],
                below,
            )
        })
    }

    /// `n*(n + 1)/2 + m`: the fractional terms factored, and the others after them.
    fn partly_factored(&self, size: &Size) -> Option<Text> {
        let (whole, fractional): (Vec<_>, Vec<_>) =
            size.terms().iter().partition(|(_, value)| value.is_integer());
        let fractional = (!whole.is_empty() && fractional.len() > 1)
            .then(|| Size::from_terms(fractional.into_iter().cloned().collect()))?;
        let (first, _) = self.factored(&fractional).filter(|(_, factors)| *factors > 1)?;
        let rest = self.sum(whole, None).0;
        Some(Text(
            rest.strip_prefix('-').map_or_else(
                || format!("{} + {rest}", first.0),
                |rest| format!("{} - {rest}", first.0),
            ),
            Level::Sum,
        ))
    }

    /// Writes `x - floor(x/2)` as `ceil(x/2)`.
    fn rounded_up(&self, size: &Size) -> Option<Text> {
        let (floor, coefficient) =
            plain_floor(size).filter(|(_, coefficient)| coefficient.is_negative())?;
        let half = &floor.arguments[0];
        let whole = Some(half.scale(&2.into())).filter(|whole| whole.sort().is_integer())?;
        let rest = size + &(&whole - &half.floor()).scale(coefficient);
        let last = self.quotient(
            &-coefficient,
            vec![Text(self.rounded(true, &self.size(half)), Level::Atom)],
            Vec::new(),
        );
        Some(self.sum(rest.terms().iter().collect(), Some((false, last))))
    }

    /// Writes `c*floor(x/d)` through `x % d`.
    fn remainder(&self, size: &Size) -> Option<Text> {
        let (floor, coefficient) = plain_floor(size)?;
        let divisor = Size::content(floor.arguments[0].terms()).denominator();
        let dividend = floor.arguments[0].scale(&divisor);
        let multiple = &-coefficient / &divisor;
        let rest = size - &dividend.modulo(&divisor.clone().into()).scale(&multiple);
        if divisor.is_one() || !multiple.is_integer() {
            return None;
        }
        let alone = rest.is_zero() && multiple.is_one();
        let dividend = self.at_level(self.text(&dividend), Level::Power);
        let text = match self.notation {
            Notation::Plain => Text(format!("{dividend} % {divisor}"), Level::Sum),
            Notation::Latex => Text(format!("{dividend} \\bmod {divisor}"), Level::Sum),
            Notation::Sympy => Text(format!("Mod({dividend}, {divisor})"), Level::Atom),
        };
        let last = (multiple.is_negative(), self.quotient(&multiple.abs(), vec![text], Vec::new()));
        Some(if alone { last.1 } else { self.sum(rest.terms().iter().collect(), Some(last)) })
    }

    fn sum(&self, mut terms: Vec<&(Monomial, Number)>, last: Option<(bool, Text)>) -> Text {
        let fast = |atom: &Atom| {
            atom.application()
                .is_some_and(|own| matches!(own.operator, Operator::Power | Operator::Factorial))
        };
        terms.sort_by_cached_key(|(monomial, _)| {
            let order: Vec<_> =
                monomial.0.iter().map(|(atom, exponent)| (atom.clone(), -exponent)).collect();
            let surd = monomial.0.len() == 1 && Size::term(monomial.clone(), Number::ONE).is_surd();
            (
                surd,
                !monomial.0.iter().any(|(atom, exponent)| fast(atom) && *exponent > 0),
                Reverse(monomial.degree()),
                order,
            )
        });
        let mut parts: Vec<_> = terms
            .iter()
            .map(|(monomial, value)| (value.is_negative(), self.term(monomial, &value.abs())))
            .collect();
        parts.extend(last);
        if let Some(place) = parts.iter().position(|(negative, _)| !negative) {
            parts[..=place].rotate_right(1);
        }
        let count = parts.len();
        let mut parts = parts.into_iter();
        let Some((negative, first)) = parts.next() else { return Text("0".into(), Level::Atom) };
        let first = self.signed(negative, first);
        if count == 1 {
            return first;
        }
        let mut text = self.at_level(first, Level::Sum);
        for (negative, part) in parts {
            text += if negative { " - " } else { " + " };
            text += &self.at_level(part, Level::Sum);
        }
        Text(text, Level::Sum)
    }

    fn signed(&self, negative: bool, text: Text) -> Text {
        if negative {
            Text(format!("-{}", self.at_level(text, Level::Product)), Level::Sum)
        } else {
            text
        }
    }

    fn term(&self, monomial: &Monomial, coefficient: &Number) -> Text {
        let Fraction { constant, above, below } = self.fraction(monomial, coefficient);
        self.quotient(&constant, above, below)
    }

    fn fraction(&self, monomial: &Monomial, coefficient: &Number) -> Fraction {
        let mut above = Vec::new();
        let mut below = Vec::new();
        let mut coefficient = coefficient.clone();
        // Rational bases under one exponent are multiplied together again.
        let mut bases: Vec<(&Size, Number)> = Vec::new();
        for (atom, count) in &monomial.0 {
            match atom {
                Atom::Variable(variable) => {
                    above.push(self.raised(Text((self.name)(*variable), Level::Atom), *count))
                }
                Atom::Application(application) => {
                    if let Some(base) =
                        application.constant_base().and_then(|base| base.pow((*count).into()))
                    {
                        match bases
                            .iter_mut()
                            .find(|(exponent, _)| **exponent == application.arguments[1])
                        {
                            Some((_, product)) => *product = &*product * &base,
                            None => bases.push((&application.arguments[1], base)),
                        }
                    } else if application.operator == Operator::Inverse {
                        below.push(self.raised(self.text(&application.arguments[0]), *count));
                    } else {
                        if *count < 0 { &mut below } else { &mut above }
                            .push(self.raised(self.application(application), count.abs()));
                    }
                }
            }
        }
        for (exponent, base) in bases {
            let mut exponent = exponent.clone();
            if base > Number::ONE
                && let Some(shift) = [1, 2, -1].into_iter().find(|&shift| {
                    base.pow(shift).is_some_and(|power| {
                        power == coefficient || shift == 1 && power == coefficient.numerator()
                    })
                })
            {
                exponent = exponent.plus(shift);
                coefficient = &coefficient / &base.pow(shift).unwrap_or(Number::ONE);
            }
            let (side, base) = if base.numerator().is_one() {
                (&mut below, base.denominator())
            } else {
                (&mut above, base)
            };
            side.push(self.power(self.text(&base.into()), self.text(&exponent)));
        }
        Fraction { constant: coefficient, above, below }
    }

    fn quotient(&self, constant: &Number, mut above: Vec<Text>, mut below: Vec<Text>) -> Text {
        if above.is_empty() || !constant.numerator().is_one() {
            above.insert(0, Text(constant.numerator().to_string(), Level::Atom));
        }
        if !constant.is_integer() {
            below.insert(0, Text(constant.denominator().to_string(), Level::Atom));
        }
        let numeric =
            above.iter().chain(&below).all(|text| text.0.bytes().all(|byte| byte.is_ascii_digit()));
        let above = self.product(above);
        if below.is_empty() {
            return above;
        }
        let below = self.product(below);
        match self.notation {
            Notation::Latex => {
                Text(format!("\\frac{{{}}}{{{}}}", above.0, below.0), Level::Product)
            }
            // Python would divide two integers as floats.
            Notation::Sympy if numeric => {
                Text(format!("Rational({}, {})", above.0, below.0), Level::Atom)
            }
            _ => Text(
                format!(
                    "{}/{}",
                    self.at_level(above, Level::Product),
                    self.at_level(below, Level::Power)
                ),
                Level::Product,
            ),
        }
    }

    fn product(&self, mut factors: Vec<Text>) -> Text {
        if factors.len() == 1 {
            return factors.remove(0);
        }
        let mut text = String::new();
        for factor in factors {
            let factor = self.at_level(factor, Level::Product);
            if !text.is_empty() {
                let digit = factor.starts_with(|first: char| first.is_ascii_digit());
                text += self.pick(["*", if digit { " \\cdot " } else { " " }, "*"]);
            }
            text += &factor;
        }
        Text(text, Level::Product)
    }

    fn raised(&self, base: Text, count: i32) -> Text {
        if count == 1 { base } else { self.power(base, Text(count.to_string(), Level::Atom)) }
    }

    fn power(&self, base: Text, exponent: Text) -> Text {
        let base = self.at_level(base, Level::Atom);
        let text = match self.notation {
            Notation::Latex => format!("{base}^{{{}}}", exponent.0),
            _ => format!(
                "{base}{}{}",
                self.pick(["^", "", "**"]),
                self.at_level(exponent, Level::Atom)
            ),
        };
        Text(text, Level::Power)
    }

    fn call(&self, names: [&str; 3], arguments: &[Size]) -> String {
        let arguments: Vec<_> = arguments.iter().map(|argument| self.size(argument)).collect();
        format!("{}{}", self.pick(names), self.bracket(&arguments.join(", ")))
    }

    fn rounded(&self, up: bool, inner: &str) -> String {
        let marks = [
            ["floor(", "\\left\\lfloor ", "floor("],
            [")", "\\right\\rfloor", ")"],
            ["ceil(", "\\left\\lceil ", "ceiling("],
            [")", "\\right\\rceil", ")"],
        ];
        let marks = &marks[2 * usize::from(up)..];
        format!("{}{inner}{}", self.pick(marks[0]), self.pick(marks[1]))
    }

    fn application(&self, application: &Application) -> Text {
        let arguments = application.arguments.as_slice();
        let latex = self.notation == Notation::Latex;
        let log = || match self.notation {
            Notation::Latex => {
                self.call([&format!("\\log_{{{}}}", self.size(&arguments[1])); 3], &arguments[..1])
            }
            Notation::Plain if arguments[1].as_i64() == Some(2) => {
                self.call(["log2"; 3], &arguments[..1])
            }
            _ => self.call(["log"; 3], arguments),
        };
        let text = match &application.operator {
            Operator::Power => {
                return self.power(self.text(&arguments[0]), self.text(&arguments[1]));
            }
            Operator::Product => {
                return self
                    .product(arguments.iter().map(|argument| self.text(argument)).collect());
            }
            Operator::Inverse => {
                return self.quotient(&Number::ONE, Vec::new(), vec![self.text(&arguments[0])]);
            }
            Operator::If(condition) => return self.cases(condition, &arguments[0], &arguments[1]),
            Operator::Blank => "_".into(),
            Operator::Max if (&arguments[0] + &arguments[1]).is_zero() => {
                let inner = arguments.iter().find(|side| {
                    side.varying_terms().first().is_some_and(|term| term.1.is_positive())
                });
                self.call(
                    ["abs", "\\operatorname{abs}", "Abs"],
                    std::slice::from_ref(inner.unwrap_or(&arguments[0])),
                )
            }
            Operator::Min => self.call(["min", "\\min", "Min"], arguments),
            Operator::Max => self.call(["max", "\\max", "Max"], arguments),
            Operator::Factorial if latex => {
                let operand = self.at_level(self.text(&arguments[0]), Level::Atom);
                if operand.ends_with('!') { format!("({operand})!") } else { format!("{operand}!") }
            }
            Operator::Factorial => self.call(["factorial"; 3], arguments),
            Operator::Harmonic if latex => format!("H_{{{}}}", self.size(&arguments[0])),
            Operator::Harmonic => self.call(["harmonic"; 3], arguments),
            Operator::Binomial if latex => {
                format!("\\binom{{{}}}{{{}}}", self.size(&arguments[0]), self.size(&arguments[1]))
            }
            Operator::Binomial => self.call(["binomial"; 3], arguments),
            Operator::Sqrt if latex => format!("\\sqrt{{{}}}", self.size(&arguments[0])),
            Operator::Sqrt => self.call(["sqrt"; 3], arguments),
            Operator::Log => log(),
            Operator::FloorLog => self.rounded(false, &log()),
            Operator::CeilLog => self.rounded(true, &log()),
            Operator::Floor => {
                let varying = arguments[0].without_constant();
                let up =
                    varying != arguments[0] && varying.ceil().as_application() == Some(application);
                self.rounded(up, &self.size(if up { &varying } else { &arguments[0] }))
            }
        };
        Text(text, Level::Atom)
    }

    fn cases(&self, condition: &Condition, yes: &Size, no: &Size) -> Text {
        let test = self.condition(condition);
        match self.notation {
            Notation::Plain => Text(
                format!("if {test} then {} else {}", self.operand(yes), self.size(no)),
                Level::Loose,
            ),
            Notation::Sympy => Text(
                format!("Piecewise(({}, {test}), ({}, True))", self.size(yes), self.size(no)),
                Level::Atom,
            ),
            Notation::Latex => {
                let rest = self.size(no);
                let nested = no.as_application().and_then(|_| rest.strip_prefix("\\begin{cases} "));
                let rest = nested.map_or_else(
                    || format!("{rest} & \\text{{otherwise}} \\end{{cases}}"),
                    str::to_owned,
                );
                Text(
                    format!(
                        "\\begin{{cases}} {} & \\text{{if }} {test} \\\\ {rest}",
                        self.size(yes)
                    ),
                    Level::Loose,
                )
            }
        }
    }
}

/// The first term that is a multiple of a floor.
fn plain_floor(size: &Size) -> Option<(&Application, &Number)> {
    size.terms().iter().find_map(|(monomial, value)| match monomial.0.as_slice() {
        [(Atom::Application(floor), 1)] if floor.operator == Operator::Floor => {
            Some((&**floor, value))
        }
        _ => None,
    })
}
