//! The growth of a recurrence, in words and as a formula.

use crate::algebra::{Numerals, Printer};
use crate::check::{Irrational, OrderBounds, Root};

/// A formula `g` such that the function is O(g). Its first argument has the name `n`.
pub(super) fn formula(growth: &OrderBounds, printer: &Printer, n: &str) -> String {
    match &growth.irrational {
        Some(Irrational::Logarithm(of, base)) if base.to_i64() == Some(2) => {
            format!("{n}^log2({of})")
        }
        Some(Irrational::Logarithm(of, base)) => format!("{n}^log({of}, {base})"),
        _ => growth.upper.text(printer, Numerals::Fraction),
    }
}

/// Whether the function is Θ of its `formula`.
pub(super) fn reaches_formula(growth: &OrderBounds) -> bool {
    let is_rounded =
        matches!(growth.irrational, Some(Irrational::Base(_) | Irrational::Exponent(_)));
    growth.is_tight() && !is_rounded
}

/// Such as `Θ(n*log2(n))`, `O(n^2)` or `Θ(r^n) with 1.839 < r < 1.84`.
pub(super) fn statement(growth: &OrderBounds, printer: &Printer, n: &str) -> String {
    let g = formula(growth, printer, n);
    let name = |wanted: &'static str| if n == wanted { "x" } else { wanted };
    let between = |name: &str, root: &Root| {
        format!("{} < {name} < {}", root.low.to_f64(), root.high.to_f64())
    };
    match &growth.irrational {
        _ if !growth.is_tight() => format!("O({g})"),
        Some(Irrational::Base(root)) => {
            format!("Θ({}^{n}) with {}", name("r"), between(name("r"), root))
        }
        Some(Irrational::Exponent(root)) => {
            format!("Θ({n}^{}) with {}", name("p"), between(name("p"), root))
        }
        _ => format!("Θ({g})"),
    }
}
