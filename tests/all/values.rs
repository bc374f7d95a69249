//! Concrete values, and the comparison of a real run with a report's claims.

use std::collections::BTreeMap;

use fastrand::Rng;
use num_rational::BigRational;
use polysize::{Cost, Formula, FunctionReport, Language, Measure};

#[derive(Clone, PartialEq, Debug)]
pub enum Type {
    Int,
    List(Box<Type>),
    Pair(Box<Type>, Box<Type>),
    /// OCaml's `Leaf | Node of tree * int * tree`.
    Tree,
}

#[derive(Clone, Debug)]
pub enum Value {
    Int(i64),
    List(Vec<Value>),
    Pair(Vec<Value>),
    /// No subtrees, or two with an integer between them.
    Tree(Vec<Value>),
}

impl Type {
    pub fn list(self) -> Self {
        Self::List(Box::new(self))
    }

    /// With `width`, all inner lists have that length.
    pub fn value(&self, random: &mut Rng, size: usize, width: Option<usize>) -> Value {
        match self {
            Self::Int => Value::Int(random.i64(-3..7)),
            Self::Pair(left, right) => Value::Pair(vec![
                left.value(random, size, width),
                right.value(random, size / 2, width),
            ]),
            Self::List(element) => Value::List(
                (0..size)
                    .map(|_| (width.unwrap_or_else(|| random.usize(..4)), random.fork()))
                    .map(|(size, mut random)| element.value(&mut random, size, width))
                    .collect(),
            ),
            Self::Tree if size == 0 => Value::Tree(Vec::new()),
            Self::Tree => {
                let left = random.usize(..size);
                Value::Tree(vec![
                    self.value(random, left, width),
                    Self::Int.value(random, 0, width),
                    self.value(random, size - 1 - left, width),
                ])
            }
        }
    }
}

impl Value {
    pub fn source(&self, language: Language) -> String {
        let all = |parts: &[Self], between: &str| {
            parts.iter().map(|part| part.source(language)).collect::<Vec<_>>().join(between)
        };
        match self {
            Self::Int(value) => format!("({value})"),
            Self::List(parts) => {
                format!("[{}]", all(parts, if language == Language::Ocaml { "; " } else { ", " }))
            }
            Self::Pair(parts) => format!("({})", all(parts, ", ")),
            Self::Tree(parts) if parts.is_empty() => "Leaf".into(),
            Self::Tree(parts) => format!("(Node ({}))", all(parts, ", ")),
        }
    }

    /// Reads `[1, 2]`, `(1, [])` and, for a tree, `<<>, 1, <>>`.
    pub fn parse(text: &str) -> Self {
        let mut open = vec![Vec::new()];
        let mut digits = String::new();
        for letter in text.chars().chain([' ']) {
            if letter == '-' || letter.is_ascii_digit() {
                digits.push(letter);
                continue;
            }
            open.last_mut().unwrap().extend(std::mem::take(&mut digits).parse().map(Self::Int));
            let close = match letter {
                '[' | '(' | '<' => {
                    open.push(Vec::new());
                    continue;
                }
                ']' => Self::List,
                ')' => Self::Pair,
                '>' => Self::Tree,
                _ => continue,
            };
            let value = close(open.pop().unwrap());
            open.last_mut().unwrap().push(value);
        }
        open.remove(0).remove(0)
    }

    /// The values at a path such as `[].0`.
    fn at(&self, path: &str) -> Vec<&Self> {
        match (self, path.get(..2)) {
            (Self::List(parts), Some("[]")) => {
                parts.iter().flat_map(|part| part.at(&path[2..])).collect()
            }
            (Self::Pair(parts), Some(step)) => {
                parts[step[1..].parse::<usize>().unwrap()].at(&path[2..])
            }
            _ => vec![self],
        }
    }

    fn size(&self, measure: Measure) -> i64 {
        match self {
            Self::Int(value) => *value,
            Self::Tree(parts) if parts.is_empty() => 0,
            Self::Tree(parts) if measure == Measure::Height => {
                1 + parts[0].size(measure).max(parts[2].size(measure))
            }
            Self::Tree(parts) => 1 + parts[0].size(measure) + parts[2].size(measure),
            Self::List(parts) | Self::Pair(parts) => parts.len() as i64,
        }
    }

    fn measured(&self, path: &str, measure: Measure) -> Vec<i64> {
        let sizes = self.at(path).into_iter().map(|value| value.size(measure));
        match measure {
            Measure::Total => vec![sizes.sum()],
            Measure::Longest => vec![sizes.max().unwrap_or(0)],
            _ => sizes.collect(),
        }
    }
}

/// The report's variables for these arguments; `None` if it requires a matrix and gets none.
/// The width of a matrix without rows is `spare`.
pub fn bind<'a>(
    function: &'a FunctionReport,
    arguments: &[Value],
    spare: i64,
) -> Option<Vec<(&'a str, i64)>> {
    let value = |variable: &'a polysize::SizeVariable| {
        let sizes = arguments[variable.of[3..4].parse::<usize>().unwrap()]
            .measured(&variable.of[4..], variable.measure);
        sizes
            .iter()
            .all(|size| *size == sizes[0])
            .then(|| (variable.name.as_str(), sizes.first().copied().unwrap_or(spare)))
    };
    function.variables.iter().map(value).collect()
}

pub fn within(
    value: &BigRational,
    lower: &Option<Formula>,
    upper: &Option<Formula>,
    point: &[(&str, i64)],
) -> bool {
    let holds = |end: &Option<Formula>, order| {
        end.as_ref().is_none_or(|formula| {
            // A bound such as `2^(n/2)` has no exact value at some points.
            let approximately = || {
                formula.approximate(point)?.partial_cmp(&num_traits::ToPrimitive::to_f64(value)?)
            };
            formula
                .evaluate(point)
                .map(|end| end.cmp(value))
                .or_else(approximately)
                .is_some_and(|found| found != order)
        })
    };
    holds(lower, std::cmp::Ordering::Greater) && holds(upper, std::cmp::Ordering::Less)
}

/// The first claim that a run which returned goes against.
pub fn violation(
    function: &FunctionReport,
    point: &[(&str, i64)],
    result: &Value,
    costs: &BTreeMap<Cost, BigRational>,
) -> Option<String> {
    let broken_size = function.sizes.iter().find(|bound| {
        let parts: Vec<_> = bound
            .of
            .split(" + ")
            .map(|path| result.measured(&path["result".len()..], bound.measure))
            .collect();
        let sizes =
            if parts.len() > 1 { vec![parts.concat().iter().sum()] } else { parts.concat() };
        !sizes.into_iter().all(|size| {
            within(&BigRational::from_integer(size.into()), &bound.lower, &bound.upper, point)
        })
    });
    let broken_cost = function.costs.iter().find(|bound| {
        costs
            .get(&bound.measure)
            .is_some_and(|cost| !within(cost, &bound.lower, &bound.upper, point))
    });
    let outside = (function.domain.contains(point) != Some(true))
        .then(|| format!("it returns outside its domain, {}", function.domain));
    outside.or(broken_size.map(|size| serde_json::to_string(size).unwrap())).or(broken_cost
        .map(|cost| format!("{} with costs {costs:?}", serde_json::to_string(cost).unwrap())))
}

/// How many functions were looked at, and how many of them got each kind of claim.
#[derive(Default)]
pub struct Census(BTreeMap<&'static str, usize>);

impl Census {
    pub fn count(&mut self, kind: &'static str, applies: bool) {
        *self.0.entry(kind).or_default() += usize::from(applies);
    }

    pub fn add(&mut self, function: &FunctionReport) {
        let varies = |end: &Option<Formula>| {
            end.as_ref().is_some_and(|formula| formula.evaluate(&[]).is_none())
        };
        let is_exact = |size: &polysize::SizeBound| {
            size.lower.as_ref().map(Formula::to_string)
                == size.upper.as_ref().map(Formula::to_string)
        };
        self.count("functions", true);
        self.count(
            "any upper bound on a size",
            function.sizes.iter().any(|size| size.upper.is_some()),
        );
        self.count(
            "a size bound with a variable",
            function.sizes.iter().any(|size| varies(&size.upper)),
        );
        self.count(
            "an exact size with a variable",
            function.sizes.iter().any(|size| varies(&size.upper) && is_exact(size)),
        );
        self.count(
            "a range",
            function.sizes.iter().any(|size| size.upper.is_some() && !is_exact(size)),
        );
        self.count(
            "an inner size",
            function.sizes.iter().any(|size| size.of.contains("[]") && size.upper.is_some()),
        );
        self.count("a relation", function.sizes.iter().any(|size| size.of.contains('+')));
        self.count(
            "a cost bound with a variable",
            function.costs.iter().any(|cost| varies(&cost.upper)),
        );
        self.count("a domain", function.domain.to_string() != "true");
        self.count("termination", function.termination == polysize::Termination::Proved);
    }

    /// Prints the counts, and fails if a test in which little is claimed would have passed.
    pub fn require(&self, kind: &str, percent: usize) {
        println!("{:?}", self.0);
        assert!(
            100 * self.0[kind] >= percent * self.0["functions"],
            "too few functions have {kind}"
        );
    }
}
