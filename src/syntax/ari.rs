//! Integer transition systems in the Termination Competition's ARI format.
//!
//! `(rule (loop A) (loop (- A 1)) :guard (> A 0))` becomes a rule from `loop` with the fact `A >= 1`
//! and one jump, which costs a step.

use rustc_hash::FxHashMap;

use super::sexp::{self, Sexp};
use crate::algebra::{Condition, Number, Size, Sort, Variable};
use crate::check::{FIRST_LOCAL, Flow, Jump, Rule};
use crate::limits;
use crate::source::{Parsed, Problem, Span};

/// The system, with a start of its own before the entry point, and where the entry point is named.
pub(crate) fn read(text: &str) -> Parsed<(Flow, Span)> {
    let items = sexp::read(text, '|')?;
    let mut reader = Reader::default();
    let mut entry = None;
    for item in &items {
        match item.application() {
            Some(("format", [kind, ..])) if kind.atom() != Some("LCTRS") => {
                return refuse(kind, "only integer transition systems, `(format LCTRS)`, are read");
            }
            Some(("theory", [kind])) if kind.atom() != Some("Ints") => {
                return refuse(kind, "only `(theory Ints)` is read");
            }
            Some(("format" | "theory" | "meta-info", _)) => {}
            Some(("fun", [name, sort])) => reader.declare(name, sort)?,
            Some(("entrypoint", [name])) if entry.is_none() => entry = Some(name),
            Some(("rule", _)) => {}
            _ => {
                return refuse(
                    item,
                    "expected `format`, `theory`, `fun`, `rule` or one `entrypoint`",
                );
            }
        }
    }
    for item in &items {
        match item.application() {
            Some(("rule", [left, right])) => reader.rule(left, right, None)?,
            Some(("rule", [left, right, key, guard])) if key.atom() == Some(":guard") => {
                reader.rule(left, right, Some(guard))?
            }
            Some(("rule", _)) => {
                return refuse(
                    item,
                    "a rule is `(rule LEFT RIGHT)` or `(rule LEFT RIGHT :guard CONDITION)`",
                );
            }
            _ => {}
        }
    }
    let entry =
        entry.ok_or_else(|| Problem::new(Span::default(), "there is no `(entrypoint NAME)`"))?;
    let to = reader.location(entry)?;
    let mut flow = reader.flow;
    flow.start = flow.locations.len();
    flow.locations.push(flow.locations[to].clone());
    let jump = Jump {
        to,
        arguments: flow.locations[to].1.iter().map(|parameter| parameter.0.into()).collect(),
        result: None,
    };
    flow.rules.push(Rule {
        from: flow.start,
        facts: Vec::new(),
        jumps: vec![jump],
        value: Size::ZERO,
    });
    Ok((flow, entry.span))
}

fn refuse<T>(at: &Sexp, message: &str) -> Parsed<T> {
    Err(Problem::new(at.span, message))
}

#[derive(Default)]
struct Reader<'a> {
    flow: Flow,
    places: FxHashMap<&'a str, usize>,
    /// The variables of the present rule.
    scope: FxHashMap<&'a str, Size>,
    locals: usize,
}

impl<'a> Reader<'a> {
    fn declare(&mut self, name: &Sexp<'a>, sort: &Sexp) -> Parsed<()> {
        let sorts = if let Some(("->", sorts @ [_, ..])) = sort.application() {
            sorts
        } else {
            std::slice::from_ref(sort)
        };
        if let Some(other) = sorts.iter().find(|sort| sort.atom() != Some("Int")) {
            return refuse(other, "only the sort `Int` is read");
        }
        let Some(text) =
            name.atom().filter(|text| !self.places.contains_key(text) && sorts.len() < FIRST_LOCAL)
        else {
            return refuse(name, "expected a new name");
        };
        self.places.insert(text, self.flow.locations.len());
        let parameters = (0..sorts.len() - 1)
            .map(|place| (Variable::new(place, Sort::Integer), format!("x{place}")));
        self.flow.locations.push((text.into(), parameters.collect()));
        Ok(())
    }

    fn location(&self, name: &Sexp) -> Parsed<usize> {
        let text = name.atom().unwrap_or("(...)");
        self.places.get(text).copied().ok_or_else(|| {
            Problem::unknown(name.span, "declared function", text, self.places.keys().copied())
        })
    }

    fn side<'s>(&self, side: &'s Sexp<'a>) -> Parsed<(usize, &'s [Sexp<'a>])> {
        let (name, arguments) = side.items().split_first().unwrap_or((side, &[]));
        let location = self.location(name)?;
        let (own, parameters) = &self.flow.locations[location];
        if parameters.len() == arguments.len() {
            Ok((location, arguments))
        } else {
            Err(Problem::arity(side.span, own, parameters.len(), arguments.len()))
        }
    }

    fn rule(&mut self, left: &Sexp<'a>, right: &Sexp<'a>, guard: Option<&Sexp<'a>>) -> Parsed<()> {
        let (from, patterns) = self.side(left)?;
        let (to, arguments) = self.side(right)?;
        let mut facts = Vec::new();
        (self.scope, self.locals) = Default::default();
        for (place, pattern) in patterns.iter().enumerate() {
            let own = Size::from(self.flow.locations[from].1[place].0);
            match pattern
                .atom()
                .filter(|name| !self.scope.contains_key(name) && integer(name).is_none())
            {
                Some(name) => {
                    self.flow.locations[from].1[place].1 = name.into();
                    self.scope.insert(name, own);
                }
                None => facts.push(Condition::equal(&own, &self.term(pattern)?)),
            }
        }
        let arguments =
            arguments.iter().map(|argument| self.term(argument)).collect::<Parsed<_>>()?;
        facts.extend(guard.map(|condition| self.condition(condition)).transpose()?);
        let facts = Condition::all(facts).conjuncts().to_vec();
        self.flow.rules.push(
            Rule {
                from,
                facts,
                jumps: vec![Jump { to, arguments, result: None }],
                value: 1.into(),
            }
            .simplified(),
        );
        Ok(())
    }

    fn fresh(&mut self, name: &'a str) -> Option<Size> {
        self.locals += 1;
        self.scope.insert(name, Variable::new(FIRST_LOCAL + self.locals - 1, Sort::Integer).into())
    }

    fn term(&mut self, term: &Sexp<'a>) -> Parsed<Size> {
        let name =
            term.atom().or(term.application().map(|application| application.0)).unwrap_or("");
        if self.places.contains_key(name) && !self.scope.contains_key(name) {
            return refuse(
                term,
                "a call inside an argument or a guard is beyond a transition system",
            );
        } else if term.atom().is_some() {
            if integer(name).is_none() && !self.scope.contains_key(name) {
                self.fresh(name);
            }
            return Ok(integer(name).map_or_else(|| self.scope[name].clone(), Size::from));
        }
        let operands = term
            .items()
            .iter()
            .skip(1)
            .map(|operand| self.term(operand))
            .collect::<Parsed<Vec<_>>>()?;
        match (name, operands.as_slice()) {
            ("+", _) => Ok(operands.into_iter().sum()),
            ("-", [only]) => Ok(-only),
            ("-", [first, rest @ ..]) => {
                Ok(rest.iter().fold(first.clone(), |left, right| &left - right))
            }
            ("*", _) => Ok(operands.iter().fold(1.into(), |left, right| &left * right)),
            _ => refuse(term, "expected a number, a variable, or `+`, `-` or `*` with operands"),
        }
    }

    fn condition(&mut self, guard: &Sexp<'a>) -> Parsed<Condition> {
        let compare: fn(&Size, &Size) -> Condition = match (guard.atom(), guard.application()) {
            (Some(truth @ ("true" | "false")), _) => {
                return Ok(Condition::Constant(truth == "true"));
            }
            (_, Some((junction @ ("and" | "or"), parts))) => {
                let parts = parts.iter().map(|part| self.condition(part)).collect::<Parsed<_>>()?;
                return Ok(if junction == "and" {
                    Condition::all(parts)
                } else {
                    Condition::any(parts)
                });
            }
            (_, Some(("exists", [bound, body]))) => {
                let names =
                    bound.items().iter().filter_map(|binding| Some(binding.application()?.0));
                let hidden: Vec<_> = names.map(|name| (name, self.fresh(name))).collect();
                let condition = self.condition(body);
                for (name, outer) in hidden.into_iter().rev() {
                    self.scope.remove(name);
                    self.scope.extend(outer.map(|value| (name, value)));
                }
                return condition;
            }
            (_, Some(("=", [_, _, ..]))) => Condition::equal,
            (_, Some(("distinct", [_, _]))) => |a, b| Condition::equal(a, b).not(),
            (_, Some((">=", [_, _, ..]))) => Condition::at_least,
            (_, Some((">", [_, _, ..]))) => Condition::above,
            (_, Some(("<=", [_, _, ..]))) => |a, b| Condition::at_least(b, a),
            (_, Some(("<", [_, _, ..]))) => |a, b| Condition::above(b, a),
            _ => return refuse(guard, "expected `and`, `or`, `exists` or a comparison"),
        };
        let sides =
            guard.items()[1..].iter().map(|side| self.term(side)).collect::<Parsed<Vec<_>>>()?;
        Ok(Condition::all(sides.windows(2).map(|pair| compare(&pair[0], &pair[1])).collect()))
    }
}

fn integer(text: &str) -> Option<Number> {
    let digits = text.strip_prefix('-').unwrap_or(text);
    let is_number = (1..=limits::LITERAL_DIGITS).contains(&digits.len())
        && digits.bytes().all(|byte| byte.is_ascii_digit());
    is_number.then(|| text.parse::<num_bigint::BigInt>().ok().map(Number::from))?
}
