//! Writes rules in the plain syntax, which has no sums, no ranges and no `O`.
//!
//! A sum becomes a further function that adds up so many terms. `O(g)` becomes `g` times a
//! parameter, and `Θ(g)` becomes `g` over a parameter plus 1, which cannot be zero.

use super::equations::Equation;
use super::expression::{Expression, Fold, Head, Level, call, name, number};
use super::{Extremes, Interpretation};

pub(super) struct Expansion<'a> {
    /// The whole text, which the names that are made up must not occur in.
    pub written: &'a str,
    pub extremes: Extremes,
    pub reading: &'a mut Interpretation,
    /// The rules of the functions that were made up.
    pub helper_rules: Vec<String>,
}

/// As a person would write the rule. A choice that takes in the whole right side comes last.
pub(super) fn text(rule: &Equation) -> String {
    let mut right = &rule.right;
    let mut choices = String::new();
    while let (Head::Let(names), [range, body]) = (&right.head, right.parts.as_slice())
        && range.head == Head::Operator("..")
    {
        choices += &format!(" for {} in {range}", names.join(", "));
        right = body;
    }
    let relation = if rule.is_inequality { "<=" } else { "=" };
    let guard = rule.guard.iter().map(|guard| format!(" if {guard}")).collect::<String>();
    format!("{} {relation} {}{guard}{choices}", rule.left, right.at(Level::Choice))
}

impl Expansion<'_> {
    pub fn rule(&mut self, rule: &Equation) -> String {
        let bound: Vec<_> = rule.left.all().into_iter().filter_map(Expression::as_name).collect();
        let right = self.formula(&rule.right, &bound);
        let guard = rule.guard.as_ref().map(|guard| self.formula(guard, &bound));
        // A guard cannot use the index of a choice, so the choice may stay inside the right side.
        let guard = guard.map_or(String::new(), |guard| format!(" if {guard}"));
        format!("{} = {}{guard}", rule.left, right.at(Level::Choice))
    }

    fn unused(&self, mut name: String) -> String {
        while self.written.contains(&name) {
            name.push('_');
        }
        name
    }

    /// `bound` has the names of the arguments and indices around the formula.
    fn formula(&mut self, formula: &Expression, bound: &[&str]) -> Expression {
        formula.replace(&mut |part| match (&part.head, part.parts.as_slice()) {
            (Head::Call(class), [order]) if self.is_class(class) => {
                let order = self.formula(order, bound);
                let constant =
                    self.unused(format!("constant_{}", self.reading.constants.len() + 1));
                let factor = name(&constant);
                self.reading.constants.push(constant);
                self.reading.is_upper_only |= class == "O";
                Some(if class == "O" {
                    order.join("*", factor)
                } else {
                    order.join("/", factor.plus(1))
                })
            }
            (Head::Let(names), [value, body]) => {
                let inner: Vec<_> =
                    bound.iter().copied().chain(names.iter().map(String::as_str)).collect();
                let parts = vec![self.formula(value, bound), self.formula(body, &inner)];
                Some(Expression { head: part.head.clone(), parts })
            }
            (Head::Fold(fold, index), [term, first, last]) => {
                let term = self.formula(term, &[bound, &[index.as_str()]].concat());
                let ends = [first, last].map(|end| self.formula(end, bound));
                Some(self.fold(*fold, index, term, ends, bound))
            }
            _ => None,
        })
    }

    fn is_class(&self, function: &str) -> bool {
        matches!(function, "O" | "Θ") && !self.reading.functions.contains(function)
    }

    fn fold(
        &mut self,
        fold: Fold,
        index: &str,
        term: Expression,
        [first, last]: [Expression; 2],
        bound: &[&str],
    ) -> Expression {
        let with_index = |value: Expression| Expression {
            head: Head::Let(vec![index.into()]),
            parts: vec![value, term.clone()],
        };
        let is_extreme = matches!(fold, Fold::Max | Fold::Min);
        if is_extreme && self.extremes == Extremes::AsChoices {
            return with_index(first.join("..", last));
        }
        let function = self.unused(format!("{}{}", fold.name(), self.reading.helpers.len() + 1));
        self.reading.helpers.push(function.clone());
        let mut used: Vec<_> = bound.to_vec();
        used.retain(|own| *own != index && term.mentions(own) || first.mentions(own));
        used.sort_unstable();
        used.dedup();
        let at = |count: Expression| {
            call(&function, [count].into_iter().chain(used.iter().map(|own| name(own))).collect())
        };
        let terms = name(&self.unused("terms".into()));
        let next = with_index(terms.clone().add(first.clone()));
        let (least, start, step) = match fold {
            Fold::Sum => (0, number(0), at(terms.clone()).join("+", next)),
            Fold::Product => (0, number(1), at(terms.clone()).join("*", next)),
            _ => (1, with_index(first.clone()), call(fold.name(), vec![at(terms.clone()), next])),
        };
        self.helper_rules.push(format!("{} = {}", at(number(least)), start.at(Level::Choice)));
        self.helper_rules.push(format!("{} = {step}", at(terms.plus(1))));
        at(call("max", vec![last.join("-", first).join("+", number(1)), number(0)]))
    }
}
