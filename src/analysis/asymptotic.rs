//! The order of a recurrence, in words and as a formula.

use crate::algebra::{Number, Scale};
use crate::check::{Irrational, Order};

/// A formula `g` in `n` such that the function is O(g).
pub(super) fn formula(order: &Order, n: &str) -> String {
    match &order.irrational {
        Some(Irrational::Logarithm(of, base)) if base.to_i64() == Some(2) => {
            format!("{n}^log2({of})")
        }
        Some(Irrational::Logarithm(of, base)) => format!("{n}^log({of}, {base})"),
        _ => scale(&order.upper, n),
    }
}

/// Whether the function is Θ of its `formula`.
pub(super) fn is_tight(order: &Order) -> bool {
    order.lower.as_ref().is_some_and(|lower| match order.irrational {
        Some(Irrational::Logarithm(..)) => true,
        Some(Irrational::Base | Irrational::Exponent) => false,
        None => *lower == order.upper,
    })
}

/// Such as `Θ(n*log2(n))`, `O(n^2)` or `Θ(r^n) with 1.839 < r < 1.84`.
pub(super) fn statement(order: &Order, n: &str) -> String {
    let (upper, g) = (&order.upper, formula(order, n));
    let Some(lower) = &order.lower else { return format!("O({g})") };
    let name = |wanted: &'static str| if n == wanted { "x" } else { wanted };
    let between = |low: &Number, name: &str, high: &Number| {
        format!("{} < {name} < {}", low.to_f64(), high.to_f64())
    };
    match order.irrational {
        Some(Irrational::Base) => {
            format!("Θ({0}^{n}) with {1}", name("r"), between(&lower.base, name("r"), &upper.base))
        }
        Some(Irrational::Exponent) => {
            format!("Θ({n}^{}) with {}", name("p"), between(&lower.power, name("p"), &upper.power))
        }
        _ if is_tight(order) => format!("Θ({g})"),
        _ => format!("O({g})"),
    }
}

fn scale(scale: &Scale, n: &str) -> String {
    let operand =
        |value: &Number| if value.is_integer() { value.to_string() } else { format!("({value})") };
    let (mut above, mut below) = (Vec::new(), Vec::new());
    let factors = [
        (n.to_owned(), &scale.power),
        (format!("log2({n})"), &scale.logs),
        (format!("log2(log2({n}))"), &scale.log_logs),
    ];
    for (factor, exponent) in factors {
        let side = if exponent.is_negative() { &mut below } else { &mut above };
        match exponent.abs() {
            zero if zero.is_zero() => {}
            one if one.is_one() => side.push(factor),
            half if half == Number::ratio(1, 2) => side.push(format!("sqrt({factor})")),
            other => side.push(format!("{factor}^{}", operand(&other))),
        }
    }
    if !scale.base.is_one() {
        above.push(format!("{}^{n}", operand(&scale.base)));
    }
    let above = if above.is_empty() { "1".into() } else { above.join("*") };
    below.iter().fold(above, |text, factor| format!("{text}/{factor}"))
}
