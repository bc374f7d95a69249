//! What looser notation is read as: trees that print in plain syntax.

use std::fmt;

#[derive(Clone, PartialEq, Debug)]
pub(super) struct Expression {
    pub head: Head,
    pub parts: Vec<Expression>,
}

#[derive(Clone, PartialEq, Debug)]
pub(super) enum Head {
    Number(String),
    Name(String),
    /// Also `O` and `Θ`.
    Call(String),
    /// With one part, `-` and `not` stand before it.
    Operator(&'static str),
    Tuple,
    If,
    /// Of a value and a body.
    Let(Vec<String>),
    /// Of a term, and the first and the last value of this index.
    Fold(Fold, String),
}

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub(super) enum Fold {
    Sum,
    Product,
    Max,
    Min,
}

impl Fold {
    pub const ALL: [Self; 4] = [Self::Sum, Self::Product, Self::Max, Self::Min];

    pub fn name(self) -> &'static str {
        match self {
            Self::Sum => "sum",
            Self::Product => "product",
            Self::Max => "max",
            Self::Min => "min",
        }
    }
}

/// How tightly an expression holds together.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Level {
    Range,
    Choice,
    Or,
    And,
    Not,
    Comparison,
    Sum,
    Product,
    Sign,
    Power,
    Atom,
}

/// Each binary operator, its level, and the loosest level that may stand to its right.
pub(super) const OPERATORS: &[(&str, Level, Level)] = &[
    ("..", Level::Range, Level::Or),
    ("|", Level::Choice, Level::Or),
    ("or", Level::Or, Level::And),
    ("and", Level::And, Level::Not),
    ("=", Level::Comparison, Level::Sum),
    ("!=", Level::Comparison, Level::Sum),
    ("<", Level::Comparison, Level::Sum),
    ("<=", Level::Comparison, Level::Sum),
    (">", Level::Comparison, Level::Sum),
    (">=", Level::Comparison, Level::Sum),
    ("+", Level::Sum, Level::Product),
    ("-", Level::Sum, Level::Product),
    ("*", Level::Product, Level::Sign),
    ("/", Level::Product, Level::Sign),
    ("%", Level::Product, Level::Sign),
    ("^", Level::Power, Level::Atom),
];

pub(super) fn number(value: i64) -> Expression {
    let digits = Expression { head: Head::Number(value.unsigned_abs().to_string()), parts: vec![] };
    if value < 0 { digits.negated() } else { digits }
}

pub(super) fn name(text: &str) -> Expression {
    Expression { head: Head::Name(text.into()), parts: Vec::new() }
}

pub(super) fn call(function: &str, arguments: Vec<Expression>) -> Expression {
    Expression { head: Head::Call(function.into()), parts: arguments }
}

impl Expression {
    pub fn join(self, operator: &'static str, right: Self) -> Self {
        Self { head: Head::Operator(operator), parts: vec![self, right] }
    }

    /// The operator and its two operands.
    pub fn as_binary(&self) -> Option<(&'static str, &Self, &Self)> {
        match (&self.head, self.parts.as_slice()) {
            (Head::Operator(operator), [left, right]) => Some((operator, left, right)),
            _ => None,
        }
    }

    /// `x` for `-x`.
    pub fn as_negation(&self) -> Option<&Self> {
        self.parts.first().filter(|_| self.head == Head::Operator("-") && self.parts.len() == 1)
    }

    pub fn as_name(&self) -> Option<&str> {
        if let Head::Name(name) = &self.head { Some(name) } else { None }
    }

    /// Only numbers that are small enough to be added safely.
    pub fn as_integer(&self) -> Option<i64> {
        match &self.head {
            Head::Number(digits) => digits.parse::<i32>().ok().map(i64::from),
            _ => Some(-self.as_negation()?.as_integer()?),
        }
    }

    /// `x` and `c` for `x + c`.
    pub fn split_offset(&self) -> (&Self, i64) {
        let offset = |part: &Self| part.as_integer();
        let (rest, offset) = match self.as_binary() {
            Some(("+", left, right)) => match (offset(left), offset(right)) {
                (_, Some(offset)) => (left, offset),
                (Some(offset), _) => (right, offset),
                _ => return (self, 0),
            },
            Some(("-", left, right)) => match offset(right) {
                Some(offset) => (left, -offset),
                None => return (self, 0),
            },
            _ => return (self, 0),
        };
        let (rest, further) = rest.split_offset();
        (rest, offset + further)
    }

    pub fn plus(&self, added: i64) -> Self {
        if let Some(value) = self.as_integer() {
            return number(value + added);
        }
        let (rest, offset) = self.split_offset();
        rest.clone().add(number(offset + added))
    }

    pub fn negated(self) -> Self {
        match self.as_binary() {
            _ if self.as_integer() == Some(0) => self,
            Some(("-", left, right)) => right.clone().join("-", left.clone()),
            Some(("+", left, right)) => left.clone().negated().add(right.clone().negated()),
            _ => match self.as_negation() {
                Some(inner) => inner.clone(),
                None => Self { head: Head::Operator("-"), parts: vec![self] },
            },
        }
    }

    /// The sum, without a needless zero or sign.
    pub fn add(self, other: Self) -> Self {
        match (self.as_integer(), other.as_integer(), other.as_negation(), self.as_negation()) {
            (Some(0), ..) => other,
            (_, Some(0), ..) => self,
            (_, _, Some(subtracted), _) => self.join("-", subtracted.clone()),
            (_, _, _, Some(subtracted)) => other.join("-", subtracted.clone()),
            _ => self.join("+", other),
        }
    }

    /// The product or the quotient, without a needless zero, one or sign.
    pub fn scaled(self, operator: &'static str, other: Self) -> Self {
        if let ("/", Some(("/", above, below))) = (operator, other.as_binary())
            && below.as_integer() > Some(0)
        {
            return self.scaled("*", below.clone()).scaled("/", above.clone());
        }
        match (self.as_integer(), other.as_integer(), self.as_negation(), other.as_negation()) {
            (Some(0), ..) | (_, Some(1), ..) => self,
            (Some(1), ..) if operator == "*" => other,
            (_, _, Some(inner), _) => inner.clone().scaled(operator, other).negated(),
            (_, _, _, Some(inner)) => self.negated().scaled(operator, inner.clone()),
            _ => self.join(operator, other),
        }
    }

    /// Itself and everything in it, outermost first.
    pub fn all(&self) -> Vec<&Self> {
        let mut all = Vec::new();
        let mut pending = vec![self];
        while let Some(next) = pending.pop() {
            all.push(next);
            pending.extend(next.parts.iter().rev());
        }
        all
    }

    pub fn mentions(&self, wanted: &str) -> bool {
        self.all().iter().any(|part| part.as_name() == Some(wanted))
    }

    /// Replaces the outermost parts for which `change` gives something.
    pub fn replace(&self, change: &mut dyn FnMut(&Self) -> Option<Self>) -> Self {
        change(self).unwrap_or_else(|| Self {
            head: self.head.clone(),
            parts: self.parts.iter().map(|part| part.replace(change)).collect(),
        })
    }

    pub fn substitute(&self, variable: &str, value: &Self) -> Self {
        self.replace(&mut |part| {
            let is_bound = |names: &[String]| names.iter().any(|own| own == variable);
            let hidden = match &part.head {
                Head::Let(names) if is_bound(names) => 1,
                Head::Fold(_, index) if index == variable => 0,
                _ => {
                    let (rest, offset) = part.split_offset();
                    return (rest.as_name() == Some(variable)).then(|| value.plus(offset));
                }
            };
            let mut new = part.clone();
            for (_, own) in new.parts.iter_mut().enumerate().filter(|(place, _)| *place != hidden) {
                *own = own.substitute(variable, value);
            }
            Some(new)
        })
    }

    fn level(&self) -> Level {
        match self.head {
            Head::Operator("not") => Level::Not,
            Head::Operator(_) if self.parts.len() == 1 => Level::Sign,
            Head::Operator(symbol) => levels(symbol).0,
            Head::If | Head::Let(_) => Level::Range,
            _ => Level::Atom,
        }
    }

    /// In brackets if it is looser than the level.
    pub fn at(&self, level: Level) -> String {
        if self.level() < level { format!("({self})") } else { self.to_string() }
    }
}

fn levels(symbol: &str) -> (Level, Level) {
    let known = OPERATORS.iter().find(|operator| operator.0 == symbol);
    known.map_or((Level::Atom, Level::Atom), |operator| (operator.1, operator.2))
}

impl fmt::Display for Expression {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let list = || self.parts.iter().map(Self::to_string).collect::<Vec<_>>().join(", ");
        let text = match (&self.head, self.parts.as_slice()) {
            (Head::Number(text) | Head::Name(text), _) => text.clone(),
            (Head::Call(function), _) => format!("{function}({})", list()),
            (Head::Operator("not"), [inner]) => format!("not {}", inner.at(Level::Not)),
            (Head::Operator(_), [inner]) => format!("-{}", inner.at(Level::Power)),
            (Head::Operator("^"), [base, exponent]) => {
                format!("{}^{}", base.at(Level::Atom), exponent.at(Level::Atom))
            }
            (Head::Operator(symbol), [left, right]) => {
                let (own, to_the_right) = levels(symbol);
                let gap = if matches!(*symbol, "*" | "/") { "" } else { " " };
                let symbol = if *symbol == "=" { "==" } else { symbol };
                format!(
                    "{}{gap}{symbol}{gap}{}",
                    left.at(own.max(Level::Choice)),
                    right.at(to_the_right)
                )
            }
            (Head::If, [test, yes, no]) => {
                format!("if {test} then {} else {}", yes.at(Level::Choice), no.at(Level::Or))
            }
            (Head::Let(names), [value, body]) => match names.as_slice() {
                [name] => format!("let {name} = {value} in {body}"),
                _ => format!("let ({}) = {value} in {body}", names.join(", ")),
            },
            (Head::Fold(fold @ (Fold::Max | Fold::Min), index), [term, first, last]) => {
                format!("{}({} for {index} in {first} .. {last})", fold.name(), term.at(Level::Or))
            }
            (Head::Fold(fold, index), [term, first, last]) => {
                format!("{}({term}, {index}, {first}, {last})", fold.name())
            }
            _ => format!("({})", list()),
        };
        formatter.write_str(&text)
    }
}
