//! Orders of growth: the `g` of `O(g)`.
//!
//! An [`Order`] is a sum of terms, and a term gives a [`Scale`] to each of some quantities. So
//! `n*log2(n) + m*2^k` has two terms, and the second is linear in `m` and exponential in `k`.
//!
//! `f` is O(g) if `abs(f) <= c*g` for some constant `c`, where each variable of `g`, or minimum of
//! them, counts as at least 2. That is why `n*m + n` is O(n*m), and why `max(k, 0)` is O(k) while
//! `max(-k, 0)` is O(abs(k)).
//!
//! [`Order::of`] gives the order of a formula. To compare two orders, compare their
//! [`scale`](Order::scale)s.

use std::collections::BTreeMap;

use super::{Atom, Monomial, Number, Operator, Printer, Scale, Size, Sort, Variable};

/// Without terms, it is the order of zero.
#[derive(Clone, PartialEq, Eq, Debug, Default)]
pub(crate) struct Order {
    /// None of them outgrows another.
    pub(super) terms: Vec<Term>,
}

pub(super) type Term = BTreeMap<Quantity, Scale>;

/// What an order is stated in: mostly a variable, but also `min(n, m)` or the exponent `k^2`.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Debug)]
pub(super) struct Quantity {
    /// The number of its last variable, by which factors are listed.
    place: usize,
    pub size: Size,
    /// The formula may be negative, and its absolute value is meant.
    is_absolute: bool,
}

/// How a rate that is not whole is written.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Numerals {
    Decimal,
    /// As in any other formula.
    Fraction,
}

impl Quantity {
    /// The absolute value of a formula.
    pub fn of(size: Size) -> Self {
        let place = size.variables().last().map_or(0, |last| last.index());
        Self { place, is_absolute: !size.is_non_negative(), size }
    }

    /// A variable, as far as it is positive.
    pub fn positive_part(variable: Variable) -> Self {
        let size = Variable::new(variable.index(), Sort::Natural).into();
        Self { place: variable.index(), size, is_absolute: false }
    }

    /// Whether it is large when its variables are. Only then is `q*n` sure to outgrow `n`.
    pub fn is_large(&self) -> bool {
        self.size.as_variable().is_some() || is_large(&self.size)
    }

    /// Roughly how fast it grows when all its variables do.
    fn scale(&self) -> Scale {
        let Some(atom) = self.size.as_atom() else {
            let of_term = |monomial: &Monomial| {
                let rising = monomial.0.iter().filter(|(_, count)| *count > 0);
                rising.fold(Scale::CONSTANT, |product, (atom, count)| {
                    let factor = Order::of(&atom.clone().into()).scale();
                    product.times(&factor.raised(&i64::from(*count).into()).unwrap_or(factor))
                })
            };
            let terms = self.size.terms().iter().map(|(monomial, _)| of_term(monomial));
            return terms.max().unwrap_or(Scale::CONSTANT);
        };
        let Some(application) = atom.application() else { return Scale::LINEAR };
        let scales: Vec<_> =
            application.arguments.iter().map(|argument| Order::of(argument).scale()).collect();
        let raised = |base: &Scale, exponent: &Scale| {
            exponent.times(&base.logarithm().unwrap_or(Scale::CONSTANT)).as_exponent_of(2.into())
        };
        match (&application.operator, scales.as_slice()) {
            (Operator::Min, [a, b]) => a.min(b).clone(),
            (Operator::Power, [base, exponent]) => raised(base, exponent),
            (Operator::Factorial, [count]) => raised(count, count),
            (Operator::Binomial, [top, _]) => top.as_exponent_of(2.into()),
            (Operator::Inverse, _) => Scale::CONSTANT,
            _ => scales.into_iter().max().unwrap_or(Scale::CONSTANT),
        }
    }

    fn text(&self, printer: &Printer) -> String {
        let text = printer.size(&self.size);
        if self.is_absolute { format!("abs({text})") } else { text }
    }

    /// Whether its text needs no brackets as a base or an exponent.
    fn is_bare(&self, printer: &Printer) -> bool {
        let is_call = self.size.as_application().is_some_and(|application| {
            matches!(application.operator, Operator::Min | Operator::Factorial | Operator::Binomial)
        });
        let is_name = printer.size(&self.size).chars().all(|c| c.is_alphanumeric() || c == '_');
        self.is_absolute || is_call || is_name || self.size.as_variable().is_some()
    }
}

fn is_large(size: &Size) -> bool {
    let is_large_factor = |(atom, exponent): &(Atom, i32)| match atom {
        _ if *exponent < 0 => false,
        Atom::Variable(variable) => variable.sort == Sort::Natural || exponent % 2 == 0,
        Atom::Application(application) => match application.operator {
            Operator::Min | Operator::Sqrt | Operator::Factorial => {
                application.arguments.iter().all(is_large)
            }
            Operator::Power => {
                let base = &application.arguments[0];
                (is_large(base) || base.as_constant() > Some(Number::ONE))
                    && is_large(&application.arguments[1])
            }
            _ => false,
        },
    };
    size.mentions(&|_| true)
        && size.terms().iter().all(|(monomial, coefficient)| {
            coefficient.is_positive() && monomial.0.iter().all(is_large_factor)
        })
}

impl Order {
    pub fn constant() -> Self {
        Self { terms: vec![Term::new()] }
    }

    /// A scale in one variable.
    pub fn in_variable(variable: Variable, scale: Scale) -> Self {
        Self::single(Quantity::positive_part(variable), scale)
    }

    pub(super) fn single(quantity: Quantity, scale: Scale) -> Self {
        let factor = (scale != Scale::CONSTANT).then_some((quantity, scale));
        Self { terms: vec![factor.into_iter().collect()] }
    }

    /// Whether this order is sure to be O(other), in each variable and in all together.
    pub fn is_within(&self, other: &Self) -> bool {
        self.terms.iter().all(|own| other.terms.iter().any(|larger| is_within(own, larger)))
    }

    /// How fast it grows when all its variables grow alike: `n*m` and `n^2 + m` are both quadratic.
    pub fn scale(&self) -> Scale {
        self.terms.iter().map(scale_of).max().unwrap_or(Scale::CONSTANT)
    }

    /// The variables of the terms that grow fastest.
    pub fn leading_variables(&self) -> Vec<Variable> {
        let fastest = self.scale();
        let leading = self.terms.iter().filter(|term| scale_of(term) == fastest);
        leading.flat_map(Term::keys).flat_map(|quantity| quantity.size.variables()).collect()
    }

    /// Each term as its variables' scales. `None` if it has any other quantity.
    pub fn by_variable(&self) -> Option<Vec<Vec<(Variable, Scale)>>> {
        let factor = |(quantity, scale): (&Quantity, &Scale)| {
            let variable = quantity.size.as_variable().filter(|_| !quantity.is_absolute)?;
            Some((variable, scale.clone()))
        };
        self.terms.iter().map(|term| term.iter().map(factor).collect()).collect()
    }

    pub fn plus(mut self, other: Self) -> Self {
        for term in other.terms {
            self.add(term);
        }
        self
    }

    pub fn times(&self, other: &Self) -> Self {
        let mut product = Self::default();
        for left in &self.terms {
            for right in &other.terms {
                let mut term = left.clone();
                for (quantity, scale) in right {
                    multiply(&mut term, quantity.clone(), scale);
                }
                product.add(term);
            }
        }
        product
    }

    pub(super) fn add(&mut self, term: Term) {
        if !self.terms.iter().any(|kept| is_within(&term, kept)) {
            self.terms.retain(|kept| !is_within(kept, &term));
            self.terms.push(term);
        }
    }

    /// Where an order has both `k` and `abs(k)`, the second serves for both.
    pub(super) fn with_one_name_for_each_variable(self) -> Self {
        let is_signed =
            |quantity: &&Quantity| quantity.is_absolute && quantity.size.as_variable().is_some();
        let signed: Vec<_> = self.terms.iter().flat_map(Term::keys).filter(is_signed).collect();
        if signed.is_empty() {
            return self;
        }
        let mut merged = Self::default();
        for term in &self.terms {
            let mut renamed = Term::new();
            for (quantity, scale) in term {
                let is_same = |other: &&Quantity| {
                    quantity.size.as_variable().is_some() && other.place == quantity.place
                };
                let name = signed.iter().copied().find(is_same).unwrap_or(quantity);
                multiply(&mut renamed, name.clone(), scale);
            }
            merged.add(renamed);
        }
        merged
    }

    /// In the syntax of formulas.
    pub fn text(&self, printer: &Printer, numerals: Numerals) -> String {
        let mut terms: Vec<_> = self.terms.iter().collect();
        terms.sort_by_key(|term| term.keys().collect::<Vec<_>>());
        let texts: Vec<_> = terms.iter().map(|term| text_of(term, printer, numerals)).collect();
        if texts.is_empty() { "1".into() } else { texts.join(" + ") }
    }
}

fn multiply(term: &mut Term, quantity: Quantity, factor: &Scale) {
    let product = term.remove(&quantity).map_or(factor.clone(), |own| own.times(factor));
    if product != Scale::CONSTANT {
        term.insert(quantity, product);
    }
}

fn is_within(small: &Term, large: &Term) -> bool {
    let constant = Scale::CONSTANT;
    small.keys().chain(large.keys()).all(|quantity| {
        let [below, above] = [small, large].map(|term| term.get(quantity).unwrap_or(&constant));
        below == above || below < above && quantity.is_large()
    }) || with_one_minimum_less(small).iter().any(|raised| is_within(raised, large))
}

/// The term with one of its variables for one factor `min(n, m)`, in each way. None of them is smaller.
fn with_one_minimum_less(term: &Term) -> Vec<Term> {
    let factor = term.iter().find_map(|(quantity, scale)| {
        let minimum = quantity.size.as_application().filter(|own| own.operator == Operator::Min)?;
        let is_low_power = scale.is_polynomial() && (1..=3).contains(&scale.power.to_i64()?);
        (is_low_power && quantity.is_large()).then_some((quantity, minimum))
    });
    let Some((quantity, minimum)) = factor else { return Vec::new() };
    let with = |variable: Variable| {
        let mut raised = term.clone();
        multiply(&mut raised, quantity.clone(), &Scale::polynomial((-1).into()));
        multiply(&mut raised, Quantity::positive_part(variable), &Scale::LINEAR);
        raised
    };
    minimum.arguments.iter().filter_map(Size::as_variable).map(with).collect()
}

fn scale_of(term: &Term) -> Scale {
    let factors = term.iter().map(|(quantity, scale)| scale.after(&quantity.scale()));
    factors.fold(Scale::CONSTANT, |product, factor| product.times(&factor))
}

fn text_of(term: &Term, printer: &Printer, numerals: Numerals) -> String {
    let numeral = |value: &Number| match numerals {
        _ if value.is_integer() => value.to_string(),
        Numerals::Decimal => value.to_f64().to_string(),
        Numerals::Fraction => format!("({value})"),
    };
    let mut above = Vec::new();
    let mut below = Vec::new();
    for (quantity, scale) in term {
        let name = quantity.text(printer);
        let operand = if quantity.is_bare(printer) { name.clone() } else { format!("({name})") };
        let is_power = quantity.size.as_application().is_some_and(|application| {
            application.operator == Operator::Power && application.constant_base().is_none()
        });
        let factors = [
            (if is_power && scale.power.is_one() { &name } else { &operand }, &scale.power),
            (&format!("log2({name})"), &scale.logs),
            (&format!("log2(log2({name}))"), &scale.log_logs),
            (&format!("factorial({name})"), &scale.factorials),
        ];
        for (factor, exponent) in factors {
            let side = if exponent.is_negative() { &mut below } else { &mut above };
            match exponent.abs() {
                zero if zero.is_zero() => {}
                one if one.is_one() => side.push(factor.clone()),
                half if half == Number::ratio(1, 2) => side.push(format!("sqrt({factor})")),
                other => side.push(format!("{factor}^{}", numeral(&other))),
            }
        }
        if !scale.base.is_one() {
            above.push(format!("{}^{operand}", numeral(&scale.base)));
        }
    }
    let above = if above.is_empty() { "1".into() } else { above.join("*") };
    below.iter().fold(above, |text, factor| format!("{text}/{factor}"))
}
