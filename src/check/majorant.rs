//! Upper bounds that only rise: sums of products of natural quantities, with positive coefficients.
//!
//! `(n - 1)*max(k, m) - m` is at most `n*max(k, 0) + n*m`. In such a bound any quantity may be
//! replaced by a larger one, which is what composing bounds needs.

use rustc_hash::FxHashMap;

use crate::algebra::{Application, Atom, Number, Operator, Size, Variable};

/// A rising bound on a variable, or with the flag on its negation.
pub(crate) type Leaves<'a> = dyn Fn(Variable, bool) -> Option<Size> + 'a;

/// The positive part of a variable or of its negation.
pub(crate) fn positive_part(variable: Variable, is_negated: bool) -> Option<Size> {
    let own = Size::from(variable);
    Some(if is_negated { -&own } else { own }.greater(&Size::ZERO))
}

/// A rising bound on two rising bounds.
pub(crate) fn larger(left: &Size, right: &Size) -> Size {
    let excess =
        (right - left).terms().iter().filter(|term| term.1.is_positive()).cloned().collect();
    left + &Size::from_terms(excess)
}

/// How fast a rising bound grows with all its variables: 4 for each power, and 1 for each logarithm.
pub(crate) fn grade(size: &Size) -> i32 {
    let of_atom = |atom: &Atom| match atom.application() {
        None => 4,
        Some(own) => {
            let grades = own.arguments.iter().map(grade);
            match (&own.operator, grades.clone().max().unwrap_or(0)) {
                (_, 0) => 0,
                (Operator::Log | Operator::FloorLog | Operator::CeilLog, ..100) => 1,
                (Operator::Min, _) if own.sort.is_non_negative() => grades.min().unwrap_or(0),
                (Operator::Min | Operator::Max | Operator::If(_) | Operator::Floor, most) => most,
                _ => 1000,
            }
        }
    };
    let of_term = |factors: &[(Atom, i32)]| {
        factors
            .iter()
            .map(|(atom, power)| of_atom(atom).saturating_mul(*power))
            .fold(0, i32::saturating_add)
    };
    size.terms().iter().map(|term| of_term(&term.0.0)).max().unwrap_or(0)
}

/// A rising bound on a formula and on zero.
pub(crate) fn majorant(size: &Size, leaves: &Leaves) -> Option<Size> {
    let [above, _] = Majorants { leaves, known: FxHashMap::default() }.of(size);
    above
}

/// Bounds on the positive part of a quantity, and on its negative part.
type Parts = [Option<Size>; 2];

/// Each atom is bounded once, since nested maxima repeat theirs exponentially often.
struct Majorants<'a> {
    leaves: &'a Leaves<'a>,
    known: FxHashMap<Atom, Parts>,
}

impl Majorants<'_> {
    fn of(&mut self, size: &Size) -> Parts {
        let mut sum = [Some(Size::ZERO), Some(Size::ZERO)];
        for (monomial, coefficient) in size.terms() {
            let mut parts = [Some(coefficient.abs().into()), Some(Size::ZERO)];
            if coefficient.is_negative() {
                parts.reverse();
            }
            for (atom, power) in &monomial.0 {
                let Ok(power) = u8::try_from(*power) else { return [None, None] };
                let own = self.of_atom(atom);
                for _ in 0..power {
                    parts = [0, 1].map(|flip| {
                        Some(&times(&parts[0], &own[flip])? + &times(&parts[1], &own[1 - flip])?)
                    });
                }
            }
            sum = [0, 1].map(|side| Some(sum[side].as_ref()? + parts[side].as_ref()?));
        }
        sum.map(|side| side.filter(|bound| bound.weight() <= crate::limits::FORMULA_WEIGHT))
    }

    fn of_atom(&mut self, atom: &Atom) -> Parts {
        if let Some(known) = self.known.get(atom) {
            return known.clone();
        }
        let arguments: Vec<_> = atom
            .application()
            .iter()
            .flat_map(|part| &part.arguments)
            .map(|part| self.of(part))
            .collect();
        let parts = [false, true].map(|is_negated| match atom {
            _ if is_negated && atom.sort().is_non_negative() => Some(Size::ZERO),
            Atom::Variable(variable) => (self.leaves)(*variable, is_negated),
            Atom::Application(application) => of_application(application, &arguments, is_negated),
        });
        self.known.insert(atom.clone(), parts.clone());
        parts
    }
}

fn times(left: &Option<Size>, right: &Option<Size>) -> Option<Size> {
    if [left, right].iter().any(|factor| factor.as_ref().is_some_and(Size::is_zero)) {
        return Some(Size::ZERO);
    }
    Some(left.as_ref()? * right.as_ref()?)
        .filter(|product| product.weight() <= crate::limits::FORMULA_WEIGHT)
}

fn of_application(application: &Application, bounds: &[Parts], is_negated: bool) -> Option<Size> {
    let arguments = &application.arguments;
    let side = |place: usize| bounds[place][usize::from(is_negated)].clone();
    let base = |place: usize| arguments[place].as_constant().filter(|base| *base >= Number::ONE);
    match (&application.operator, is_negated) {
        (Operator::If(_), _) | (Operator::Max, false) | (Operator::Min, true) => {
            Some(larger(&side(0)?, &side(1)?))
        }
        (Operator::Min | Operator::Max, _) => {
            [side(0), side(1)].into_iter().flatten().min_by_key(grade)
        }
        (Operator::Floor, _) => Some(side(0)?.plus(is_negated.into())),
        (Operator::Log | Operator::FloorLog | Operator::CeilLog, false) if base(1)? >= 2.into() => {
            Some(logarithm(&side(0)?))
        }
        (Operator::Power, false) if base(0).is_some() => Some(arguments[0].power(&side(1)?)),
        (Operator::Factorial, false) => Some(Size::apply(Operator::Factorial, &[side(0)?.ceil()])),
        _ => None,
    }
}

/// `ceil(log2(size + 1))`, for a rising bound.
pub(crate) fn logarithm(size: &Size) -> Size {
    Size::apply(Operator::CeilLog, &[size.plus(1), 2.into()])
}

/// A bound in which each logarithm of a rising bound is raised to the largest of them.
pub(crate) fn with_one_logarithm(size: &Size) -> Size {
    let argument = |atom: &Atom| {
        let own = atom.application().filter(|own| {
            own.operator == Operator::CeilLog && own.arguments[1].as_i64() == Some(2)
        })?;
        Some(own.arguments[0].clone()).filter(|sum| {
            sum.terms().iter().all(|term| term.1.is_positive() && term.0.sort().is_non_negative())
        })
    };
    let raised = |(monomial, factor): &(crate::algebra::Monomial, Number)| {
        let term = Size::term(monomial.clone(), factor.clone());
        let is_rising = factor.is_positive()
            && monomial.0.iter().all(|(atom, power)| *power > 0 && atom.sort().is_non_negative());
        let largest = |atom: &Atom| {
            let own = argument(atom).filter(|_| is_rising && monomial.exponent(atom) > 0)?;
            let alike = size
                .atoms()
                .filter_map(argument)
                .filter(|other| other.variables() == own.variables());
            Some(logarithm(&alike.fold(own.clone(), |most, other| larger(&most, &other)).plus(-1)))
        };
        let factors = monomial
            .0
            .iter()
            .map(|(atom, power)| largest(atom).unwrap_or(atom.clone().into()).pow((*power).into()));
        if is_rising {
            factors.fold(factor.clone().into(), |product, power| &product * &power)
        } else {
            term
        }
    };
    size.terms().iter().map(raised).sum()
}

/// A bound in which each added maximum of natural numbers is their sum.
pub(crate) fn with_sums_for_maxima(size: &Size) -> Size {
    let raised = |(monomial, factor): &(crate::algebra::Monomial, Number)| {
        let own = Size::term(monomial.clone(), Number::ONE);
        let is_maximum = |application: &&crate::algebra::Application| {
            application.operator == Operator::Max
                && application.arguments.iter().all(Size::is_non_negative)
        };
        let sum = own
            .as_application()
            .filter(is_maximum)
            .filter(|_| factor.is_positive())
            .map(|maximum| maximum.arguments.iter().map(with_sums_for_maxima).sum());
        sum.unwrap_or(own).scale(factor)
    };
    size.terms().iter().map(raised).sum()
}
