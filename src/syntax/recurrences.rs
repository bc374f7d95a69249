//! Reads `.rec` text as rewriting rules.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::formula::{Form, KEYWORDS, Level, Term};
use super::lexer::{Reader, Tokens};
use super::lowering::{BUILT_IN, Lowering, Names, Rule, sort_of};
use crate::algebra::{Condition, Number, Size, Sort, Variable};
use crate::limits;
use crate::rewriting::{Block, Call, Function, Output, Parameter, Role, Step, components};
use crate::source::{Parsed, Problem, Span, counted};

/// The functions of a file. Each takes its written arguments, then the named parameters it depends on.
pub(crate) struct Recurrences {
    pub functions: Vec<Function>,
    /// How many arguments each function is written with.
    pub arities: Vec<usize>,
    /// The names that nothing binds, for each function.
    parameters: Vec<Vec<String>>,
    numbers: FxHashMap<String, usize>,
}

/// A name that the rules' printer must not give to a function.
pub(crate) fn is_reserved(name: &str) -> bool {
    KEYWORDS.contains(&name) || BUILT_IN.contains(&name) || name == "mod" || name == "_"
}

/// One argument on the left: a name, a number, or their sum.
struct Pattern<'a> {
    name: Option<&'a str>,
    number: Option<Number>,
    /// Marked `: int`, so it may be negative.
    signed: bool,
}

struct Equation<'a> {
    span: Span,
    patterns: Vec<Pattern<'a>>,
    guard: Option<Term<'a>>,
    right: Term<'a>,
}

pub(crate) fn read(text: &str) -> Parsed<Recurrences> {
    let (names, equations) = equations(text)?;
    let numbers: FxHashMap<_, _> =
        names.iter().enumerate().map(|(number, name)| ((*name).to_owned(), number)).collect();
    let mut uses = vec![Uses::default(); names.len()];
    for (uses, own) in uses.iter_mut().zip(&equations) {
        for equation in own {
            let mut bound: Vec<_> =
                equation.patterns.iter().filter_map(|pattern| pattern.name).collect();
            for term in equation.guard.iter().chain([&equation.right]) {
                uses.note(term, &mut bound, &numbers);
            }
        }
    }
    let functions = vec![Function::default(); names.len()];
    let parameters = vec![Vec::new(); names.len()];
    let mut file = Recurrences {
        functions,
        arities: equations.iter().map(|all| all[0].patterns.len()).collect(),
        parameters,
        numbers,
    };
    for group in components(
        names.len(),
        uses.iter()
            .enumerate()
            .flat_map(|(from, used)| used.calls.iter().map(move |&to| (from, to))),
    ) {
        let inherited = group
            .iter()
            .flat_map(|&member| &uses[member].calls)
            .flat_map(|&callee| file.parameters[callee].clone());
        let free: BTreeSet<String> = inherited
            .chain(
                group
                    .iter()
                    .flat_map(|&member| uses[member].free.iter().map(|&name| name.to_owned())),
            )
            .collect();
        for &member in &group {
            file.parameters[member] = free.iter().cloned().collect();
            file.functions[member] =
                header(names[member], &equations[member], &file.parameters[member])?;
        }
        // The results' number and sorts are assumed for the recursive calls, and widened until they hold.
        for _ in 0..group.len().min(64) + 1 {
            for &member in &group {
                let width = equations[member]
                    .iter()
                    .find_map(|equation| file.width(&equation.right, &mut Vec::new()));
                file.functions[member].results = outputs(width.unwrap_or(0));
            }
            if group.iter().all(|&member| !file.functions[member].results.is_empty()) {
                break;
            }
        }
        for &member in &group {
            file.functions[member].results = outputs(file.functions[member].results.len().max(1));
        }
        while group.iter().try_fold(false, |changed, &member| {
            Ok(file.define(member, &equations[member])? || changed)
        })? {}
    }
    Ok(file)
}

fn outputs(width: usize) -> Vec<Output> {
    let label = |place: usize| if width == 1 { "result".into() } else { format!("result.{place}") };
    (0..width)
        .map(|place| Output { label: label(place), sort: Sort::Natural, role: Role::Value })
        .collect()
}

/// The functions' names in order of first appearance, and each one's rules in order of priority.
fn equations(text: &str) -> Parsed<(Vec<&str>, Vec<Vec<Equation<'_>>>)> {
    let mut tokens = Tokens::new(text, 0, false)?;
    let (mut names, mut all, mut numbers): (Vec<&str>, Vec<Vec<Equation>>, _) =
        (Vec::new(), Vec::new(), FxHashMap::default());
    loop {
        while tokens.eat(";") {}
        if tokens.at_end() {
            for own in &mut all {
                own.sort_by_key(|equation| {
                    equation.patterns.iter().filter(|pattern| pattern.name.is_some()).count()
                });
            }
            return Ok((names, all));
        }
        let name = tokens.name("a rule, such as `f(0) = 1`", KEYWORDS)?;
        let equation = tokens.nested(|tokens| equation(tokens, name.span))?;
        let number = *numbers.entry(name.text).or_insert(names.len());
        if number == names.len() {
            names.push(name.text);
            all.push(Vec::new());
        }
        if let Some(first) =
            all[number].first().filter(|first| first.patterns.len() != equation.patterns.len())
        {
            return Err(Problem::arity(
                equation.span,
                name.text,
                first.patterns.len(),
                equation.patterns.len(),
            ));
        } else if all[number].len() >= limits::NESTING {
            return Err(Problem::new(
                equation.span,
                format!(
                    "`{}` has more than {} rules, which is the limit",
                    name.text,
                    limits::NESTING
                ),
            ));
        }
        all[number].push(equation);
    }
}

fn equation<'a>(tokens: &mut Tokens<'a>, start: Span) -> Parsed<Equation<'a>> {
    let patterns =
        tokens.open_arguments().map_or(Ok(Vec::new()), |close| tokens.separated(close, pattern))?;
    if !(tokens.eat("=") || tokens.eat("->") || tokens.eat("=>")) {
        return Err(tokens.expected("`=` or `->`"));
    }
    let mut right = tokens.term(Level::Choice)?;
    let guard = if tokens.eat("if") { Some(tokens.term(Level::Or)?) } else { None };
    let mut ranges = Vec::new();
    while tokens.eat("for") || !ranges.is_empty() && tokens.eat(",") {
        tokens.descend()?;
        let name = tokens.name("a name", KEYWORDS)?.text;
        tokens.expect("in")?;
        ranges.push((name, tokens.range()?));
        if !matches!(ranges[ranges.len() - 1].1.form, Form::Range(_)) {
            return Err(tokens.expected("`..`"));
        }
    }
    for (name, range) in ranges.into_iter().rev() {
        right = Term { span: right.span, form: Form::Let(vec![name], Box::new([range, right])) };
    }
    if tokens.at("if") {
        return Err(Problem::new(
            tokens.peek().span,
            "a rule has one guard, and it comes before `for`",
        ));
    } else if !tokens.peek().starts_line && !tokens.at(";") {
        return Err(tokens.expected("an operator, `;` or the end of the line"));
    }
    Ok(Equation { span: tokens.since(start), patterns, guard, right })
}

fn pattern<'a>(tokens: &mut Tokens<'a>) -> Parsed<Pattern<'a>> {
    let term = tokens.term(Level::Sum)?;
    let parts: Vec<_> = term.parts().iter().map(|part| &part.form).collect();
    let (name, number) = match (&term.form, parts.as_slice()) {
        (Form::Name(name), _) => (Some(*name), None),
        (Form::Number(number), _) if number.is_integer() => (None, Some(number.clone())),
        (
            Form::Operation("+", _),
            [Form::Name(name), Form::Number(number)] | [Form::Number(number), Form::Name(name)],
        ) if number.is_integer() => (Some(*name), Some(number.clone())),
        _ => {
            return Err(Problem::new(
                term.span,
                "an argument on the left is a natural number, a name or `name + number`; say anything else in a guard",
            ));
        }
    };
    let signed = tokens.eat(":");
    if signed {
        tokens.expect("int")?;
    }
    Ok(Pattern { name, number, signed })
}

#[derive(Clone, Default)]
struct Uses<'a> {
    calls: BTreeSet<usize>,
    free: BTreeSet<&'a str>,
}

impl<'a> Uses<'a> {
    fn note(
        &mut self,
        term: &Term<'a>,
        bound: &mut Vec<&'a str>,
        numbers: &FxHashMap<String, usize>,
    ) {
        match &term.form {
            Form::Name(name) if *name == "_" || bound.contains(name) => {}
            Form::Name(name) | Form::Call(name, _) if numbers.contains_key(*name) => {
                _ = self.calls.insert(numbers[*name])
            }
            Form::Name(name) => _ = self.free.insert(name),
            Form::Let(names, parts) => {
                self.note(&parts[0], bound, numbers);
                bound.extend(names);
                self.note(&parts[1], bound, numbers);
                return bound.truncate(bound.len() - names.len());
            }
            _ => {}
        }
        for part in term.parts() {
            self.note(part, bound, numbers);
        }
    }
}

fn header(name: &str, equations: &[Equation], free: &[String]) -> Parsed<Function> {
    let span = equations
        .iter()
        .map(|equation| equation.span)
        .reduce(|a, b| Span { start: a.start.min(b.start), end: a.end.max(b.end) })
        .unwrap_or_default();
    if equations[0].patterns.len() + free.len() > limits::ARITY {
        return Err(Problem::new(
            span,
            format!(
                "`{name}` has more than {} arguments and parameters, which is the limit",
                limits::ARITY
            ),
        ));
    }
    let mut parameters: Vec<Parameter> = Vec::new();
    for place in 0..equations[0].patterns.len() {
        let patterns = || equations.iter().rev().map(|equation| &equation.patterns[place]);
        let written = patterns()
            .filter_map(|pattern| pattern.name)
            .filter(|name| *name != "_")
            .map(str::to_owned);
        let mut spellings = written
            .chain(["n", "m", "k"].map(str::to_owned))
            .chain((1..).map(|number| format!("n{number}")));
        let name = spellings
            .find(|name| !free.contains(name) && parameters.iter().all(|other| other.name != *name))
            .unwrap_or_default();
        parameters.push(Parameter {
            name,
            sort: Sort::of(true, !patterns().any(|pattern| pattern.signed)),
        });
    }
    parameters
        .extend(free.iter().map(|name| Parameter { name: name.clone(), sort: Sort::Natural }));
    Ok(Function { name: name.to_owned(), span, parameters, ..Function::default() })
}

impl Recurrences {
    /// How many parts a term has, if that is known yet.
    fn width<'a>(
        &self,
        term: &Term<'a>,
        bound: &mut Vec<(&'a str, Option<usize>)>,
    ) -> Option<usize> {
        match &term.form {
            Form::Undefined => None,
            Form::Tuple(parts) => Some(parts.len()),
            Form::Name(name) if bound.iter().any(|(known, _)| known == name) => {
                bound.iter().rev().find(|(known, _)| known == name)?.1
            }
            Form::Call(name, _) if self.numbers.contains_key(*name) => {
                Some(self.functions[self.numbers[*name]].results.len()).filter(|&width| width > 0)
            }
            Form::Name(name)
                if self.numbers.get(*name).is_some_and(|&number| self.arities[number] == 0) =>
            {
                Some(self.functions[self.numbers[*name]].results.len()).filter(|&width| width > 0)
            }
            Form::Choice(options) => options.iter().find_map(|option| self.width(option, bound)),
            Form::If(parts) => parts[1..].iter().find_map(|branch| self.width(branch, bound)),
            Form::Let(names, parts) => {
                let width = if names.len() == 1 { self.width(&parts[0], bound) } else { Some(1) };
                bound.extend(names.iter().map(|name| (*name, width)));
                let width = self.width(&parts[1], bound);
                bound.truncate(bound.len() - names.len());
                width
            }
            _ => Some(1),
        }
    }

    /// Builds a function's body. Returns whether its results turned out wider than was assumed.
    fn define(&mut self, number: usize, equations: &[Equation]) -> Parsed<bool> {
        let function = &self.functions[number];
        let values = self.parameters[number]
            .iter()
            .zip(self.arities[number]..)
            .map(|(name, index)| (name.as_str(), function.parameter(index).into()));
        let mut scope = Scope { file: self, values: values.collect(), notes: Vec::new() };
        let mut lowering = Lowering::new(&mut scope, function.parameters.len());
        let mut arms = Vec::new();
        for equation in equations {
            lowering.scope.clear();
            let fits = match_patterns(&equation.patterns, function, &mut lowering.scope);
            let guard = lowering.apart(|inside| {
                equation.guard.as_ref().map_or(Ok(Condition::TRUE), |guard| inside.condition(guard))
            })?;
            arms.push((fits, guard, lowering.block(&equation.right)?));
        }
        let mut rule = lowering.rule;
        let body =
            arms.into_iter().rev().fold(Block::default(), |rest, (fits, (steps, guard), right)| {
                if steps.is_empty() {
                    return Block::branch(fits.and(guard), right, rest);
                }
                // A guard's calls are made only where the left side fits.
                let (test, holds) = rule.test_where(fits, steps, guard);
                Block::branch(holds, right, rest).after(vec![test])
            });
        let mut results = function.results.clone();
        let mut changed = false;
        for (sizes, origin) in body.returns() {
            if sizes.len() != results.len() || sizes.len() > limits::ARITY {
                let message = format!(
                    "this has {}, but `{}` has {} elsewhere",
                    counted(sizes.len(), "part"),
                    function.name,
                    results.len().min(limits::ARITY)
                );
                return Err(Problem::new(origin.span, message));
            }
            for (output, size) in results.iter_mut().zip(sizes) {
                let (sort, role) = if rule.may_be_blank(size) {
                    (Sort::Rational, Role::Partial)
                } else {
                    (output.sort.join(sort_of(size)), output.role)
                };
                changed |= (sort, role) != (output.sort, output.role);
                output.sort = sort;
                output.role = role;
            }
        }
        for equation in equations {
            note_doubts(&equation.right, &mut scope.notes);
        }
        let assumes = scope.notes.into_iter().map(Into::into).collect();
        let function = &mut self.functions[number];
        function.body = body;
        function.variables = rule.fresh.0;
        function.results = results;
        function.trust.assumes = assumes;
        Ok(changed)
    }

    /// Reads a term to evaluate, such as `let c = 2 in f(10)`, as a function without arguments.
    pub fn query(&self, text: &str) -> Parsed<Function> {
        let mut tokens = Tokens::new(text, 0, false)?;
        let whole = tokens.term(Level::Choice)?;
        tokens.expect_end()?;
        let mut scope = Scope { file: self, values: FxHashMap::default(), notes: Vec::new() };
        let mut term = &whole;
        while let Form::Let(names, parts) = &term.form
            && let ([name], Form::Number(value)) = (names.as_slice(), &parts[0].form)
            && value.is_integer()
        {
            scope.values.insert(name, value.clone().into());
            term = &parts[1];
        }
        Ok(Function { body: Lowering::new(&mut scope, 0).block(term)?, ..Function::default() })
    }
}

/// Says how text was read that is plain, and yet may have been meant otherwise.
fn note_doubts(term: &Term, notes: &mut Vec<String>) {
    let note = match (&term.form, term.parts()) {
        (Form::Operation("factorial", _), [Term { form: Form::Operation("factorial", _), .. }]) => {
            Some("`!!` is read as the factorial of a factorial, not as the double factorial".into())
        }
        (Form::Call(name @ ("max" | "min"), _), [_]) => Some(format!(
            "`{name}` of one argument is that argument; for a range write `{name}(... for k in 1 .. n - 1)`"
        )),
        _ => None,
    };
    notes.extend(note.filter(|note| !notes.contains(note)));
    for part in term.parts() {
        note_doubts(part, notes);
    }
}

fn match_patterns<'a>(
    patterns: &[Pattern<'a>],
    function: &Function,
    scope: &mut Vec<(&'a str, Vec<Size>)>,
) -> Condition {
    let mut conditions = Vec::new();
    for (index, pattern) in patterns.iter().enumerate() {
        let rest = &Size::from(function.parameter(index))
            - &pattern.number.clone().map_or(Size::ZERO, Size::from);
        match pattern.name {
            None => conditions.push(Condition::equal(&rest, &Size::ZERO)),
            Some(name) => {
                if !pattern.signed {
                    conditions.push(Condition::at_least(&rest, &Size::ZERO));
                }
                match scope.iter().find(|(known, _)| *known == name && name != "_") {
                    Some((_, earlier)) => conditions.push(Condition::equal(&rest, &earlier[0])),
                    None => scope.push((name, vec![rest])),
                }
            }
        }
    }
    Condition::all(conditions)
}

struct Scope<'a> {
    file: &'a Recurrences,
    /// The named parameters.
    values: FxHashMap<&'a str, Size>,
    notes: Vec<String>,
}

impl Names for Scope<'_> {
    fn free(&mut self, name: &str, span: Span) -> Parsed<Size> {
        let needed = || {
            Problem::new(
                span,
                format!("the parameter `{name}` needs a value: start with `let {name} = 1 in`"),
            )
        };
        self.values.get(name).cloned().ok_or_else(needed)
    }

    fn defines(&self, name: &str) -> bool {
        self.file.numbers.contains_key(name)
    }

    fn call(
        &mut self,
        name: &str,
        mut arguments: Vec<Size>,
        span: Span,
        rule: &mut Rule,
    ) -> Parsed<Vec<Size>> {
        let file = self.file;
        let known = file.numbers.keys().map(String::as_str).chain(BUILT_IN.iter().copied());
        let &function = file
            .numbers
            .get(name)
            .ok_or_else(|| Problem::unknown(span, "function", name, known))?;
        if arguments.len() != file.arities[function] {
            return Err(Problem::arity(span, name, file.arities[function], arguments.len()));
        }
        for argument in arguments.iter_mut().filter(|argument| !argument.is_integer_valued()) {
            let note = format!("a fractional argument of {name} is rounded down");
            if !rule.may_be_blank(argument) && !self.notes.contains(&note) {
                self.notes.push(note);
            }
            *argument = argument.floor();
        }
        for parameter in &file.parameters[function] {
            arguments.push(self.free(parameter, span)?);
        }
        let results: Vec<Variable> = file.functions[function]
            .results
            .iter()
            .map(|output| rule.variable(output.sort, output.role.may_be_blank()))
            .collect();
        rule.steps.push(Step::Call(Call {
            function,
            arguments,
            results: results.iter().copied().map(Some).collect(),
        }));
        Ok(results.into_iter().map(Size::from).collect())
    }
}
