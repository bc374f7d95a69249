//! Reads a text in looser notation as a list of equations, each with its guard.
//!
//! `x_0 = x_1 = 1, x_n = x_{n-1} + n for n > 1` has three. So has a whole call of another solver,
//! such as `rsolve(x(n) - x(n - 1) - n, x(n), {x(0): 1, x(1): 1})`.

use super::expression::{Expression, Head, Level, call, name, number};
use super::folds::Range;
use super::parser::Parser;
use super::tokens::Kind;
use crate::source::{Parsed, Problem, Span};

const SOLVERS: &[&str] = &["rsolve", "solve_rec", "RSolve", "RSolveValue"];
const SEPARATORS: &[&str] = &[";", ",", "with", "where", "and", "given"];
const GUARDS: &[&str] = &["if", "for", "when"];

#[derive(Clone)]
pub(super) struct Equation {
    pub span: Span,
    pub left: Expression,
    /// The left side is at most the right.
    pub is_inequality: bool,
    pub right: Expression,
    pub guard: Option<Expression>,
}

impl Equation {
    pub fn new(span: Span, left: Expression, right: Expression) -> Self {
        Self { span, left, is_inequality: false, right, guard: None }
    }

    pub fn require(&mut self, condition: Expression) {
        self.guard = Some(match self.guard.take() {
            Some(earlier) => earlier.join("and", condition),
            None => condition,
        });
    }
}

/// Puts `let k = a .. b in` before a right side, inside the choices that it starts with.
fn choose(right: &mut Expression, range: Range) {
    if let (Head::Let(_), [value, body]) = (&right.head, right.parts.as_mut_slice())
        && value.head == Head::Operator("..")
    {
        return choose(body, range);
    }
    let parts = vec![range.first.join("..", range.last), right.clone()];
    *right = Expression { head: Head::Let(vec![range.index]), parts };
}

impl Parser {
    pub(super) fn equations(&mut self) -> Parsed<Vec<Equation>> {
        let mut all = Vec::new();
        loop {
            while self.eat(SEPARATORS) {}
            if self.peek().kind == Kind::End {
                return Ok(all);
            } else if self.eat(SOLVERS) {
                self.solver_call(&mut all)?;
            } else if self.peek().is(GUARDS)
                || self.peek().is(&["otherwise", "else"])
                || self.ahead(1).is(&["in"])
            {
                self.clause(&mut all)?;
            } else {
                self.statement(&mut all)?;
            }
            let next = self.peek();
            let ends =
                next.is(SEPARATORS) || next.is(GUARDS) || next.is(&["otherwise", "else", "("]);
            if !ends && next.kind != Kind::End {
                return Err(self.expected("an operator, `;` or the end of the line"));
            }
        }
    }

    /// A guard or a choice, for the last equation that it can be about.
    fn clause(&mut self, all: &mut [Equation]) -> Parsed<()> {
        let word = self.peek().clone();
        self.eat(&["if", "for", "when", "otherwise", "else"]);
        let Some(last) = all.last_mut() else {
            return Err(Problem::new(word.span, "a guard comes after its rule"));
        };
        if word.is(&["otherwise", "else"]) {
            return Ok(());
        }
        self.eat(&["all", "every", "each"]);
        while self.eat(&[";"]) {}
        if self.ahead(1).is(&["in"]) {
            let range = self.named_range()?;
            if !last.left.mentions(&range.index) {
                choose(&mut last.right, range);
                return Ok(());
            }
            last.require(range.first.join("<=", name(&range.index)).join("<=", range.last));
            return Ok(());
        }
        let condition = self.expression(Level::Or)?;
        guard(all, condition, self.since(word.span))
    }

    /// Equations with one right side, or a condition that follows an equation.
    fn statement(&mut self, all: &mut Vec<Equation>) -> Parsed<()> {
        let start = self.peek().span;
        let first = self.place;
        let mut sides = vec![self.expression(Level::Sum)?];
        let is_call = |part: &&Expression| matches!(&part.head, Head::Call(function) if self.functions.contains(function));
        let is_argument = |name: &str| all.iter().any(|equation| equation.left.mentions(name));
        let is_constant =
            self.peek().is(&["="]) && sides[0].as_name().is_some_and(|own| !is_argument(own));
        if !sides[0].all().iter().any(is_call) && !is_constant {
            self.place = first;
            let condition = self.expression(Level::Or)?;
            return guard(all, condition, self.since(start));
        }
        let is_inequality = self.peek().is(&["<=", "<"]);
        if self.peek().is(&[">=", ">"]) {
            let cause = "no upper bound follows from `>=`; write `=` or `<=`";
            return Err(Problem::new(self.peek().span, cause));
        } else if !self.eat(&["=", ":", "<=", "<"]) {
            return Err(self.expected("an operator or `=`"));
        }
        let first = all.len();
        if self.eat(&["<cases"]) {
            self.cases(&sides[0], all)?;
        } else {
            let mut right = self.right_side()?;
            while self.eat(&["="]) {
                sides.push(std::mem::replace(&mut right, self.right_side()?));
            }
            let span = self.since(start);
            all.extend(sides.into_iter().map(|left| Equation::new(span, left, right.clone())));
        }
        for equation in &mut all[first..] {
            equation.is_inequality = is_inequality;
        }
        Ok(())
    }

    fn right_side(&mut self) -> Parsed<Expression> {
        self.eat(&["|"]);
        let mut right = self.expression(Level::Sum)?;
        while self.eat(&["|"]) {
            right = right.join("|", self.expression(Level::Sum)?);
        }
        Ok(right)
    }

    /// The rows of LaTeX's `cases`: a value, and a condition or `otherwise`.
    fn cases(&mut self, left: &Expression, all: &mut Vec<Equation>) -> Parsed<()> {
        loop {
            while self.eat(&[";", ","]) {}
            if self.eat(&["cases>"]) {
                return Ok(());
            }
            let start = self.peek().span;
            let right = self.right_side()?;
            let mut equation = Equation::new(self.since(start), left.clone(), right);
            while self.eat(&[",", ":"]) || self.eat(GUARDS) {}
            if !self.eat(&["otherwise", "else"]) && !self.peek().is(&[";", "cases>"]) {
                equation.require(self.expression(Level::Or)?);
            }
            all.push(equation);
        }
    }

    /// The first argument has the equations, where a formula equals 0. Of the others, only first
    /// values count: the rest name the function and its variable.
    fn solver_call(&mut self, all: &mut Vec<Equation>) -> Parsed<()> {
        let close = self.open()?;
        let mut function = None;
        for place in 0.. {
            let list = if self.peek().is(&["{", "["]) { Some(self.open()?) } else { None };
            for position in 0.. {
                let start = self.peek().span;
                let mut sides = vec![self.expression(Level::Sum)?];
                while self.eat(&["=", ":"]) {
                    sides.push(self.expression(Level::Sum)?);
                }
                let span = self.since(start);
                let right = sides.remove(sides.len() - 1);
                all.extend(
                    sides.iter().map(|left| Equation::new(span, left.clone(), right.clone())),
                );
                match (right.as_binary(), &right.head, &function) {
                    _ if !sides.is_empty() => {}
                    (Some(("=", a, b)), ..) => all.push(Equation::new(span, a.clone(), b.clone())),
                    _ if place == 0 => all.push(Equation::new(span, right, number(0))),
                    (_, Head::Call(own), _) if place == 1 => function = Some(own.clone()),
                    // SymPy also takes a plain list of the values from 0 on.
                    (.., Some(own)) if list == Some("]") => {
                        all.push(Equation::new(span, call(own, vec![number(position)]), right));
                    }
                    _ => {}
                }
                if !(self.eat(&["and"]) || list.is_some() && self.eat(&[","])) {
                    break;
                }
            }
            list.map_or(Ok(()), |close| self.close(close))?;
            if !self.eat(&[","]) {
                break;
            }
        }
        self.close(close)
    }
}

/// Adds a condition to the last equation whose left side has one of its names, or else to the last.
fn guard(all: &mut [Equation], condition: Expression, span: Span) -> Parsed<()> {
    let is_condition = matches!(
        condition.head,
        Head::Operator("=" | "!=" | "<" | "<=" | ">" | ">=" | "and" | "or" | "not")
    );
    let names: Vec<_> = condition.all().into_iter().filter_map(Expression::as_name).collect();
    let is_about = |equation: &Equation| names.iter().any(|own| equation.left.mentions(own));
    let place = all.iter().rposition(is_about).or(all.len().checked_sub(1));
    let Some(place) = place.filter(|_| is_condition) else {
        return Err(Problem::new(
            span,
            "expected a rule, such as `f(0) = 1`, or a condition after one",
        ));
    };
    all[place].require(condition);
    Ok(())
}
