//! Term rewriting systems in the Termination Competition's ARI format.
//!
//! `(fun s 1)` declares a symbol and its arity. In `(rule (half (s (s x))) (s (half x)))` a name
//! that is not declared is a variable, and `:cost 0` after the two sides makes the step free.

use rustc_hash::FxHashMap;

use super::sexp::{self, Sexp};
use crate::limits;
use crate::source::{Parsed, Problem, Span};
use crate::terms::{Declaration, Rule, Symbol, Term, TermSystem};

/// What an `.ari` file says that it holds.
pub(crate) enum Format {
    Transitions,
    Terms,
    /// A kind of rewriting that is not read, as it is named, and where.
    Other(String, Span),
}

/// The competition's formats other than `TRS` and `LCTRS`.
const OTHER_FORMATS: [&str; 8] =
    ["CSCTRS", "CSTRS", "CTRS", "ETRS", "MSTRS", "PTRS", "higher-order", "infeasibility"];

/// A file that names no format is a transition system, unless it declares symbols by their arity.
pub(crate) fn format(text: &str) -> Parsed<Format> {
    let items = sexp::read(text, '|')?;
    for item in &items {
        let Some(("format", [kind, options @ ..])) = item.application() else { continue };
        return match kind.atom().unwrap_or("(...)") {
            "LCTRS" => Ok(Format::Transitions),
            "TRS" if options.is_empty() => Ok(Format::Terms),
            name if name == "TRS" || OTHER_FORMATS.contains(&name) => {
                let span = kind.span.to(options.last().unwrap_or(kind).span);
                let words: Vec<_> = text[span.start..span.end].split_whitespace().collect();
                Ok(Format::Other(words.join(" "), span))
            }
            name => Err(Problem::unknown(kind.span, "format", name, ["TRS", "LCTRS"].into_iter())),
        };
    }
    let has_arity = |item: &Sexp| matches!(item.application(), Some(("fun", [_, arity])) if natural(arity).is_some());
    Ok(if items.iter().any(has_arity) { Format::Terms } else { Format::Transitions })
}

pub(crate) fn read(text: &str) -> Parsed<TermSystem> {
    let items = sexp::read(text, '|')?;
    let mut system = TermSystem::default();
    let mut symbols = FxHashMap::default();
    let mut rules = Vec::new();
    for item in &items {
        match item.application() {
            Some(("format", [_]) | ("meta-info", _)) => {}
            Some(("fun", [name, arity])) => {
                let text = name.atom().ok_or(Problem::new(name.span, "expected a name"))?;
                if symbols.insert(text, Symbol(system.declarations.len())).is_some() {
                    return Err(Problem::new(name.span, format!("`{text}` is declared twice")));
                }
                let arity = read_arity(arity)?;
                system.declarations.push(Declaration { name: text.into(), arity, rules: vec![] });
            }
            Some(("fun", _)) => {
                return Err(Problem::new(item.span, "a declaration is `(fun NAME ARITY)`"));
            }
            Some(("rule", parts)) => rules.push((item.span, parts)),
            _ => return Err(Problem::new(item.span, "expected `(format TRS)`, `fun` or `rule`")),
        }
    }
    for (span, parts) in rules {
        let reader = Reader { system: &system, symbols: &symbols, variables: Some(Vec::new()) };
        let (function, rule) = reader.rule(span, parts)?;
        system.declarations[function.0].rules.push(rule);
    }
    Ok(system)
}

/// A term without variables. Its outermost brackets may be left out.
pub(crate) fn read_term(system: &TermSystem, text: &str) -> Parsed<Term> {
    let symbols = system.symbols().map(|symbol| (system[symbol].name.as_str(), symbol)).collect();
    let mut reader = Reader { system, symbols: &symbols, variables: None };
    match sexp::read(text, '|')?.as_slice() {
        [] => Err(Problem::new(Span::default(), "expected a term, such as `(half (s (s 0)))`")),
        [term] => reader.term(term),
        [head, arguments @ ..] => {
            reader.application(head, arguments, Span { start: head.span.start, end: text.len() })
        }
    }
}

fn natural(number: &Sexp) -> Option<u32> {
    number.atom()?.parse().ok()
}

fn read_arity(arity: &Sexp) -> Parsed<usize> {
    let number = natural(arity).map(|number| number as usize);
    number.filter(|&number| number <= limits::ARITY).ok_or_else(|| {
        Problem::new(arity.span, format!("expected an arity from 0 to {}", limits::ARITY))
    })
}

struct Reader<'a> {
    system: &'a TermSystem,
    symbols: &'a FxHashMap<&'a str, Symbol>,
    /// The names of those met so far; `None` where there may be none.
    variables: Option<Vec<String>>,
}

impl Reader<'_> {
    fn rule(mut self, span: Span, parts: &[Sexp]) -> Parsed<(Symbol, Rule)> {
        let (left, right, cost) = match parts {
            [left, right] => (left, right, 1),
            [left, right, key, cost] if key.atom() == Some(":cost") => {
                let malformed = Problem::new(cost.span, "expected a natural number of steps");
                (left, right, natural(cost).ok_or(malformed)?)
            }
            _ => {
                let forms = "a rule is `(rule LEFT RIGHT)` or `(rule LEFT RIGHT :cost NUMBER)`";
                return Err(Problem::new(span, forms));
            }
        };
        let Term::Apply(function, patterns) = self.term(left)? else {
            return Err(self.undeclared(left));
        };
        let right = self.term(right)?;
        let variables = self.variables.unwrap_or_default();
        Ok((function, Rule { patterns: patterns.to_vec(), right, cost, variables, span }))
    }

    fn term(&mut self, term: &Sexp) -> Parsed<Term> {
        if let Some(name) = term.atom().filter(|name| !self.symbols.contains_key(name))
            && let Some(variables) = &mut self.variables
        {
            let place = variables.iter().position(|known| known == name).unwrap_or_else(|| {
                variables.push(name.into());
                variables.len() - 1
            });
            return Ok(Term::Variable(place));
        }
        let (head, arguments) = term.items().split_first().unwrap_or((term, &[]));
        self.application(head, arguments, term.span)
    }

    fn application(&mut self, head: &Sexp, arguments: &[Sexp], span: Span) -> Parsed<Term> {
        let symbol = head.atom().and_then(|name| self.symbols.get(name));
        let symbol = *symbol.ok_or_else(|| self.undeclared(head))?;
        let Declaration { name, arity, .. } = &self.system[symbol];
        if *arity != arguments.len() {
            return Err(Problem::arity(span, name, *arity, arguments.len()));
        }
        let arguments = arguments.iter().map(|argument| self.term(argument));
        Ok(Term::Apply(symbol, arguments.collect::<Parsed<_>>()?))
    }

    fn undeclared(&self, name: &Sexp) -> Problem {
        let known = self.symbols.keys().copied();
        match name.atom() {
            Some(text) => Problem::unknown(name.span, "declared symbol", text, known),
            None => Problem::new(name.span, "expected the name of a symbol"),
        }
    }
}
