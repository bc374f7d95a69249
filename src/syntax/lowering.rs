//! Gives terms their meaning: a size, a condition, or steps of a rule.

use super::formula::{Form, Level, Term};
use super::lexer::Tokens;
use crate::algebra::{Condition, Operator, Size, Sort, Variable};
use crate::rewriting::{Block, Fresh, Origin, Step, Tail};
use crate::source::{Parsed, Problem, Span, counted};

pub(super) const BUILT_IN: &[&str] = &[
    "min",
    "max",
    "floor",
    "ceil",
    "abs",
    "factorial",
    "binomial",
    "harmonic",
    "sqrt",
    "log2",
    "log",
];

/// What the names in a term refer to.
pub(super) trait Names {
    /// A name that no `let` binds.
    fn free(&mut self, name: &str, span: Span) -> Parsed<Size>;

    /// Whether rules define this function. A definition hides a built-in function.
    fn defines(&self, _name: &str) -> bool {
        false
    }

    /// Adds the steps of a call of a function that is not built in, and gives its results.
    fn call(
        &mut self,
        name: &str,
        _arguments: Vec<Size>,
        span: Span,
        _rule: &mut Rule,
    ) -> Parsed<Vec<Size>> {
        Err(Problem::unknown(span, "function", name, BUILT_IN.iter().copied()))
    }
}

/// The rule being built.
pub(super) struct Rule {
    pub steps: Vec<Step>,
    pub fresh: Fresh,
    /// The variables that may be blank.
    pub partial: Vec<Variable>,
}

impl Rule {
    pub fn may_be_blank(&self, size: &Size) -> bool {
        !size.present().is_true()
            || !self.partial.is_empty()
                && size.mentions(&|variable| self.partial.contains(&variable))
    }

    /// A step that runs `steps` only where `reached` holds, and the condition that it did and found `test` true.
    pub fn test_where(
        &mut self,
        reached: Condition,
        steps: Vec<Step>,
        test: Condition,
    ) -> (Step, Condition) {
        let returning =
            |value: i64| Block::from(Tail::Return(vec![value.into()], Origin::default()));
        let block = Block::branch(
            reached,
            Block::branch(test, returning(1), returning(0)).after(steps),
            returning(0),
        );
        let holds = self.variable(Sort::Natural, false);
        (Step::Bind(vec![holds], block), Condition::above(&holds.into(), &Size::ZERO))
    }

    pub fn variable(&mut self, sort: Sort, may_be_blank: bool) -> Variable {
        let variable = self.fresh.variable(if may_be_blank { Sort::Rational } else { sort });
        if may_be_blank {
            self.partial.push(variable);
        }
        variable
    }
}

pub(super) struct Lowering<'a, 'n> {
    names: &'n mut dyn Names,
    pub scope: Vec<(&'a str, Vec<Size>)>,
    pub rule: Rule,
    /// A plain formula, which has no steps.
    plain: bool,
}

/// Reads a formula whose variables are natural numbers, and gives their names in order.
pub(crate) fn read_formula(text: &str) -> Parsed<(Size, Vec<String>)> {
    struct Collected(Vec<String>);
    impl Names for Collected {
        fn free(&mut self, name: &str, _: Span) -> Parsed<Size> {
            let index = self.0.iter().position(|known| known == name).unwrap_or(self.0.len());
            if index == self.0.len() {
                self.0.push(name.to_owned());
            }
            Ok(Variable::new(index, Sort::Natural).into())
        }
    }
    let mut tokens = Tokens::new(text, 0, false)?;
    let mut names = Collected(Vec::new());
    let term = tokens.term(Level::Or)?;
    tokens.expect_end()?;
    Ok((Lowering::plain(&mut names).size(&term)?, names.0))
}

impl<'a, 'n> Lowering<'a, 'n> {
    pub fn new(names: &'n mut dyn Names, parameters: usize) -> Self {
        Self {
            names,
            scope: Vec::new(),
            rule: Rule { steps: Vec::new(), fresh: Fresh(parameters), partial: Vec::new() },
            plain: false,
        }
    }

    pub fn plain(names: &'n mut dyn Names) -> Self {
        Self { plain: true, ..Self::new(names, 0) }
    }

    /// Runs `lower` with a list of steps of its own.
    pub fn apart<T>(
        &mut self,
        lower: impl FnOnce(&mut Self) -> Parsed<T>,
    ) -> Parsed<(Vec<Step>, T)> {
        let outer = std::mem::take(&mut self.rule.steps);
        let result = lower(self)?;
        Ok((std::mem::replace(&mut self.rule.steps, outer), result))
    }

    pub fn block(&mut self, term: &Term<'a>) -> Parsed<Block> {
        let (steps, block) = self.apart(|this| match &term.form {
            Form::Undefined => Ok(Block::default()),
            Form::Choice(options) => Ok(Block::choice(
                options.iter().map(|option| this.block(option)).collect::<Parsed<_>>()?,
            )),
            Form::If(parts) => Ok(Block::branch(
                this.condition(&parts[0])?,
                this.block(&parts[1])?,
                this.block(&parts[2])?,
            )),
            Form::Let(names, parts) => this.within(names, &parts[0], |this| this.block(&parts[1])),
            _ => {
                Ok(Tail::Return(this.values(term)?, Origin { span: term.span, rule: "Rule" })
                    .into())
            }
        })?;
        Ok(block.after(steps))
    }

    fn within<T>(
        &mut self,
        names: &[&'a str],
        value: &Term<'a>,
        body: impl FnOnce(&mut Self) -> Parsed<T>,
    ) -> Parsed<T> {
        let mut values = self.values(value)?;
        let outer = self.scope.len();
        for size in values.iter_mut().filter(|size| !self.plain && size.weight() > 16) {
            let variable = self.rule.variable(size.sort(), self.rule.may_be_blank(size));
            self.rule.steps.push(Step::Define(variable, std::mem::replace(size, variable.into())));
        }
        match names {
            [name] => self.scope.push((name, values)),
            _ if names.len() == values.len() => {
                self.scope.extend(names.iter().zip(values).map(|(name, size)| (*name, vec![size])))
            }
            _ => {
                return Err(Problem::new(
                    value.span,
                    format!(
                        "this has {}, but `let` names {}",
                        counted(values.len(), "part"),
                        names.len()
                    ),
                ));
            }
        }
        let result = body(self);
        self.scope.truncate(outer);
        result
    }

    pub fn size(&mut self, term: &Term<'a>) -> Parsed<Size> {
        let mut values = self.values(term)?;
        match values.len() {
            1 if values[0].weight() > 100 * crate::limits::FORMULA_WEIGHT => {
                Err(Problem::new(term.span, "this formula is too large"))
            }
            1 => Ok(values.remove(0)),
            parts => Err(Problem::new(
                term.span,
                format!(
                    "a number is needed here, but this has {parts} parts; name them with `let (a, b) = ...`"
                ),
            )),
        }
    }

    fn values(&mut self, term: &Term<'a>) -> Parsed<Vec<Size>> {
        let size = match &term.form {
            Form::Number(value) => value.clone().into(),
            Form::Choice(options) if options.len() == 1 => return self.values(&options[0]),
            Form::Let(names, parts) => {
                return self.within(names, &parts[0], |this| this.values(&parts[1]));
            }
            Form::Tuple(parts) => return parts.iter().map(|part| self.size(part)).collect(),
            Form::Name("_") if !self.plain => Size::blank(),
            Form::Name(name) => match self.scope.iter().rev().find(|(bound, _)| bound == name) {
                Some((_, values)) => return Ok(values.clone()),
                None if self.names.defines(name) => {
                    return self.names.call(name, Vec::new(), term.span, &mut self.rule);
                }
                None => self.names.free(name, term.span)?,
            },
            Form::Call(name, arguments) if self.names.defines(name) || !BUILT_IN.contains(name) => {
                if !self.names.defines(name) && self.scope.iter().any(|(bound, _)| bound == name) {
                    return Err(Problem::new(
                        term.span,
                        format!(
                            "`{name}` is a number, not a function; for a product write `{name}*(...)`"
                        ),
                    ));
                }
                let arguments =
                    arguments.iter().map(|argument| self.size(argument)).collect::<Parsed<_>>()?;
                return self.names.call(name, arguments, term.span, &mut self.rule);
            }
            Form::Call(name, arguments) | Form::Operation(name, arguments) => {
                self.operation(name, arguments, term.span)?
            }
            Form::Truth(_) => return Err(not_a_number(term.span)),
            Form::If(parts) if self.plain => Size::choose(
                self.condition(&parts[0])?,
                self.size(&parts[1])?,
                self.size(&parts[2])?,
            ),
            _ if self.plain => {
                return Err(Problem::new(
                    term.span,
                    "a formula cannot hold a choice or `undefined`",
                ));
            }
            Form::Range(ends) => self.pick(ends)?,
            Form::If(_) | Form::Choice(_) | Form::Undefined => {
                let block = self.block(term)?;
                return self.bind(block, term.span);
            }
        };
        Ok(vec![size])
    }

    fn pick(&mut self, ends: &[Term<'a>; 2]) -> Parsed<Size> {
        let lower = self.size(&ends[0])?;
        let upper = self.size(&ends[1])?;
        let variable = self.rule.variable(Sort::of(true, lower.is_non_negative()), false);
        let closed = |end: Size| Some(end).filter(|end| !end.is_blank());
        self.rule.steps.push(Step::Pick(variable, closed(lower), closed(upper)));
        Ok(variable.into())
    }

    /// Names what a block returns; a test between two plain values stays a formula.
    fn bind(&mut self, block: Block, span: Span) -> Parsed<Vec<Size>> {
        if let Some(values) = block.as_formulas() {
            return Ok(values);
        }
        let returns = block.returns();
        let width = returns.first().map_or(1, |(sizes, _)| sizes.len());
        if returns.iter().any(|(sizes, _)| sizes.len() != width) {
            return Err(Problem::new(span, "these alternatives have different numbers of parts"));
        }
        let variable = |place: usize| {
            let column = || returns.iter().map(|(sizes, _)| &sizes[place]);
            let blank = column().any(|size| self.rule.may_be_blank(size));
            self.rule.variable(column().map(sort_of).fold(Sort::Natural, Sort::join), blank)
        };
        let variables: Vec<_> = (0..width).map(variable).collect();
        self.rule.steps.push(Step::Bind(variables.clone(), block));
        Ok(variables.into_iter().map(Size::from).collect())
    }

    fn operation(&mut self, name: &str, terms: &[Term<'a>], span: Span) -> Parsed<Size> {
        if matches!(name, "and" | "or" | "not") || comparison(name).is_some() {
            return Err(not_a_number(span));
        }
        let arguments: Vec<Size> =
            terms.iter().map(|term| self.size(term)).collect::<Parsed<_>>()?;
        let (value, partial) = match (name, arguments.as_slice()) {
            ("+", [a, b]) => (a + b, None),
            ("-", [a, b]) => (a - b, None),
            ("-", [a]) => (-a, None),
            ("*", [a, b]) => (a * b, None),
            ("/", [a, b]) => (a.divide(b), Some(b.inverse())),
            ("%" | "mod", [a, b]) => (a.modulo(b), Some(b.inverse())),
            ("min", [first, rest @ ..]) => {
                (rest.iter().fold(first.clone(), |least, next| least.lesser(next)), None)
            }
            ("max", [first, rest @ ..]) => {
                (rest.iter().fold(first.clone(), |most, next| most.greater(next)), None)
            }
            ("floor", [a]) => (a.floor(), None),
            ("ceil", [a]) => (a.ceil(), None),
            ("abs", [a]) => (a.abs(), None),
            (name, arguments) => {
                let value = match (name, arguments) {
                    ("^", _) => Size::apply(Operator::Power, arguments),
                    ("sqrt", [a]) => a.sqrt(),
                    ("factorial", [_]) => Size::apply(Operator::Factorial, arguments),
                    ("harmonic", [_]) => Size::apply(Operator::Harmonic, arguments),
                    ("binomial", [_, _]) => Size::apply(Operator::Binomial, arguments),
                    ("log2", [a]) => Size::apply(Operator::Log, &[a.clone(), 2.into()]),
                    ("log", [_, _]) => Size::apply(Operator::Log, arguments),
                    ("log", _) => {
                        return Err(Problem::new(
                            span,
                            "`log` needs its base: write `log2(x)` or `log(x, base)`",
                        ));
                    }
                    _ => {
                        return Err(Problem::arity(
                            span,
                            name,
                            1 + usize::from(matches!(name, "binomial" | "min" | "max")),
                            arguments.len(),
                        ));
                    }
                };
                (value.clone(), Some(value))
            }
        };
        let defined = partial.filter(|_| !self.plain).map(|size| size.defined());
        self.rule.steps.extend(defined.filter(|condition| !condition.is_true()).map(Step::Require));
        Ok(value)
    }

    pub fn condition(&mut self, term: &Term<'a>) -> Parsed<Condition> {
        match (&term.form, term.parts()) {
            (Form::Truth(value), _) => Ok(Condition::Constant(*value)),
            (Form::Choice(_), [only]) => self.condition(only),
            (Form::Operation("not", _), [inner]) => Ok(self.condition(inner)?.not()),
            (Form::Operation(word @ ("and" | "or"), _), [left, right]) => {
                let left = self.condition(left)?;
                let (steps, mut right) = self.apart(|this| this.condition(right))?;
                if !steps.is_empty() {
                    // The right side's calls are made only if the left side does not decide.
                    let test;
                    (test, right) = self.rule.test_where(
                        if *word == "and" { left.clone() } else { left.not() },
                        steps,
                        right,
                    );
                    self.rule.steps.push(test);
                }
                Ok(if *word == "and" { left.and(right) } else { left.or(right) })
            }
            (Form::Operation(symbol, _), [left, right]) if comparison(symbol).is_some() => {
                // In `1 <= k <= n` the middle is compared with both ends.
                let (earlier, left) = match (&left.form, left.parts()) {
                    (Form::Operation(inner, _), [_, middle]) if comparison(inner).is_some() => {
                        (self.condition(left)?, middle)
                    }
                    _ => (Condition::TRUE, left),
                };
                let left = self.size(left)?;
                let right = self.size(right)?;
                Ok(earlier.and(
                    comparison(symbol).map_or(Condition::TRUE, |compare| compare(&left, &right)),
                ))
            }
            _ => Err(Problem::new(term.span, "a condition is needed here, such as `n > 0`")),
        }
    }
}

/// As `Size::sort`, but seeing that `n*(n + 1)/2` is whole.
pub(super) fn sort_of(size: &Size) -> Sort {
    Sort::of(size.is_integer_valued(), size.is_non_negative())
}

fn comparison(symbol: &str) -> Option<fn(&Size, &Size) -> Condition> {
    Some(match symbol {
        "==" | "=" => Condition::equal,
        "!=" => |a, b| Condition::equal(a, b).not(),
        ">=" => Condition::at_least,
        ">" => Condition::above,
        "<=" => |a, b| Condition::at_least(b, a),
        "<" => |a, b| Condition::above(b, a),
        _ => return None,
    })
}

fn not_a_number(span: Span) -> Problem {
    Problem::new(
        span,
        "a number is needed here, but this is a condition; write `if ... then 1 else 0`",
    )
}
