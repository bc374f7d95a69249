//! Sized signatures in the notation of either language: reading them.

use super::formula::{Form, KEYWORDS, Level, Term};
use super::lexer::{Kind, Reader, Tokens};
use super::lowering::{Lowering, Names};
use super::tree::{ARRAY, INT, LIST, Label, Signature, Stated, TypeExpression, TypeId};
use crate::algebra::{Atom, Condition, Operator, Printer, Size, Sort, Variable};
use crate::measure::{Cost, Measure, Quantity};
use crate::source::{Parsed, Problem, Span};

/// A type with its sizes not yet given a meaning.
struct Written<'a> {
    shape: Shape<'a>,
    /// A plain size, and sizes by other measures.
    sizes: Vec<(Option<Measure>, Term<'a>)>,
}

enum Shape<'a> {
    Variable(&'a str),
    /// With the measure that a plain size of it has.
    Named(Result<(TypeId, Measure), String>, Vec<Written<'a>>),
    Tuple(Vec<Written<'a>>),
    Arrow(Label, Box<[Written<'a>; 2]>),
}

impl<'a> From<Shape<'a>> for Written<'a> {
    fn from(shape: Shape<'a>) -> Self {
        Self { shape, sizes: Vec::new() }
    }
}

/// Finds an OCaml type by its dotted name.
pub(crate) type Resolver<'r> = dyn FnMut(&[&str]) -> Option<(TypeId, Measure)> + 'r;

pub(super) fn read_psz<'a>(tokens: &mut Tokens<'a>) -> Parsed<Signature> {
    let start = tokens.peek().span;
    let mut parameters = Vec::new();
    while !tokens.at("->") && (parameters.is_empty() || tokens.eat("*")) {
        parameters.push((Label::None, psz_type(tokens)?));
    }
    tokens.expect("->")?;
    if matches!(parameters.as_slice(), [(_, Written { shape: Shape::Tuple(parts), .. })] if parts.is_empty())
    {
        parameters.clear();
    }
    let result = psz_type(tokens)?;
    finish(tokens, start, &parameters, &result)
}

/// `offset` is where the text starts in its file.
pub(crate) fn read_ocaml(text: &str, offset: usize, resolve: &mut Resolver) -> Parsed<Signature> {
    let mut tokens = Tokens::new(text, offset, false)?;
    let start = tokens.peek().span;
    let mut parameters = Vec::new();
    let mut result = ocaml_type(&mut tokens, resolve)?;
    while let Shape::Arrow(label, parts) = result.shape {
        let [parameter, rest] = *parts;
        parameters.push((label, parameter));
        result = rest;
    }
    let signature = finish(&mut tokens, start, &parameters, &result)?;
    tokens.expect_end().map(|()| signature)
}

fn sizes<'a>(tokens: &mut Tokens<'a>) -> Parsed<Vec<(Option<Measure>, Term<'a>)>> {
    if !tokens.follows("[") {
        return Ok(Vec::new());
    }
    tokens.take();
    tokens.separated("]", |tokens| {
        let next = tokens.ahead(1);
        let is_word = matches!(next.kind, Kind::Name | Kind::Number) && next.text != "mod"
            || next.text == "(";
        let measure = [Measure::Total, Measure::Height, Measure::Size]
            .into_iter()
            .find(|measure| is_word && tokens.eat(measure.name()));
        Ok((measure, tokens.range()?))
    })
}

fn psz_type<'a>(tokens: &mut Tokens<'a>) -> Parsed<Written<'a>> {
    tokens.nested(|tokens| {
        if tokens.eat("(") {
            let mut parts = tokens.separated(")", psz_type)?;
            return Ok(if parts.len() == 1 { parts.remove(0) } else { Shape::Tuple(parts).into() });
        }
        let name = tokens.name("a type, such as `L[n](a)` or `Int`", KEYWORDS)?;
        match name.text {
            "Int" => Ok(Written {
                sizes: sizes(tokens)?,
                shape: Shape::Named(Ok((INT, Measure::Value)), Vec::new()),
            }),
            "L" => {
                let sizes = sizes(tokens)?;
                tokens.expect("(")?;
                let shape = Shape::Named(Ok((LIST, Measure::Length)), vec![psz_type(tokens)?]);
                tokens.expect(")").map(|()| Written { shape, sizes })
            }
            other if other.starts_with(char::is_uppercase) || other == "int" => {
                Err(Problem::unknown(name.span, "type", other, ["Int", "L"].into_iter()))
            }
            variable => Ok(Shape::Variable(variable).into()),
        }
    })
}

fn ocaml_type<'a>(tokens: &mut Tokens<'a>, resolve: &mut Resolver) -> Parsed<Written<'a>> {
    tokens.nested(|tokens| {
        let optional = tokens.eat("?");
        tokens.eat("~");
        let mut label = Label::None;
        if tokens.ahead(1).text == ":" {
            let name = tokens.name("a label", &[])?.text.into();
            tokens.take();
            label = if optional { Label::Optional(name) } else { Label::Named(name) };
        }
        let mut parts = vec![ocaml_application(tokens, resolve)?];
        while tokens.eat("*") {
            parts.push(ocaml_application(tokens, resolve)?);
        }
        let mut left = if parts.len() == 1 { parts.remove(0) } else { Shape::Tuple(parts).into() };
        if optional {
            left = Shape::Named(Ok((super::tree::OPTION, Measure::Nodes)), vec![left]).into();
        }
        Ok(if tokens.eat("->") {
            Shape::Arrow(label, Box::new([left, ocaml_type(tokens, resolve)?])).into()
        } else {
            left
        })
    })
}

fn ocaml_application<'a>(tokens: &mut Tokens<'a>, resolve: &mut Resolver) -> Parsed<Written<'a>> {
    let first = tokens.peek();
    let mut arguments = if tokens.eat("(") {
        tokens.separated(")", |tokens| ocaml_type(tokens, resolve))?
    } else if first.kind == Kind::Name
        && (first.text == "_"
            || first.text.starts_with(|letter: char| letter == '\'' || !letter.is_ascii()))
    {
        vec![Shape::Variable(tokens.take().text).into()]
    } else {
        Vec::new()
    };
    while tokens.peek().kind == Kind::Name && !KEYWORDS.contains(&tokens.peek().text) {
        tokens.descend()?;
        let mut path = vec![tokens.take().text];
        while tokens.eat(".") {
            path.push(tokens.name("a type's name", &[])?.text);
        }
        let shape = Shape::Named(resolve(&path).ok_or_else(|| path.join(".")), arguments);
        arguments = vec![Written { shape, sizes: sizes(tokens)? }];
    }
    if arguments.len() == 1 { Ok(arguments.remove(0)) } else { Err(tokens.expected("a type")) }
}

/// The size variables met so far.
#[derive(Default)]
struct Variables {
    names: Vec<String>,
    sorts: Vec<Sort>,
    /// The sort of a variable first met here; `None` once the parameters are past.
    binding: Option<Sort>,
}

impl Variables {
    fn add(&mut self, name: &str, sort: Sort) -> Variable {
        self.names.push(name.to_owned());
        self.sorts.push(sort);
        Variable::new(self.names.len() - 1, sort)
    }

    fn print(&self, print: impl Fn(&Printer) -> String) -> String {
        print(&Printer::plain(&|variable| self.names[variable.index()].clone()))
    }
}

impl Names for Variables {
    fn free(&mut self, name: &str, span: Span) -> Parsed<Size> {
        match (self.names.iter().position(|known| known == name), self.binding) {
            (Some(index), _) => Ok(Variable::new(index, self.sorts[index]).into()),
            (None, Some(sort)) => Ok(self.add(name, sort).into()),
            (None, None) => Err(Problem::new(
                span,
                format!("the size variable `{name}` is not the size of any parameter"),
            )),
        }
    }
}

/// Gives the written sizes their meaning, and notes each with its path.
fn resolve(
    written: &Written,
    path: Option<&str>,
    variables: &mut Variables,
    found: &mut Vec<(Stated, Span)>,
) -> Parsed<TypeExpression> {
    let mut inside = |part: &Written, step: Option<String>, found: &mut _| {
        resolve(
            part,
            path.zip(step).map(|(path, step)| format!("{path}{step}")).as_deref(),
            variables,
            found,
        )
    };
    let (name, arguments) = match &written.shape {
        Shape::Variable(name) => return Ok(TypeExpression::Variable((*name).into())),
        Shape::Arrow(label, parts) => {
            return Ok(TypeExpression::Arrow(
                label.clone(),
                Box::new([inside(&parts[0], None, found)?, inside(&parts[1], None, found)?]),
            ));
        }
        Shape::Tuple(parts) => {
            return Ok(TypeExpression::Tuple(
                parts
                    .iter()
                    .enumerate()
                    .map(|(place, part)| inside(part, Some(format!(".{place}")), found))
                    .collect::<Parsed<_>>()?,
            ));
        }
        Shape::Named(name, arguments) => (name, arguments),
    };
    let mut texts = Vec::new();
    for (measure, term) in &written.sizes {
        let path = path.ok_or_else(|| {
            Problem::new(
                term.span,
                "a size cannot be stated here; only lists, arrays, options and tuples are looked into",
            )
        })?;
        let plain = name.as_ref().map_or(Measure::Nodes, |(_, measure)| *measure);
        variables.binding = variables.binding.map(|_| Sort::of(true, plain != Measure::Value));
        let mut end = |term: &Term| {
            if matches!(term.form, Form::Name("_")) {
                Ok(None)
            } else {
                Lowering::plain(variables).size(term).map(Some)
            }
        };
        let (lower, upper) = match &term.form {
            Form::Range(ends) => (end(&ends[0])?, end(&ends[1])?),
            _ => end(term).map(|size| (size.clone(), size))?,
        };
        let range = variables.print(|printer| range_text(printer, lower.as_ref(), upper.as_ref()));
        texts.push(measure.map_or(range.clone(), |measure| format!("{} {range}", measure.name())));
        found.push((
            Stated {
                quantity: Quantity::Size(path.to_owned(), measure.unwrap_or(plain)),
                lower,
                upper,
            },
            term.span,
        ));
    }
    let step = match name {
        Ok((LIST | ARRAY, _)) => Some("[]"),
        Ok((super::tree::OPTION, _)) => Some(".Some"),
        _ => None,
    };
    let inner = |part| {
        resolve(
            part,
            path.zip(step).map(|(path, step)| format!("{path}{step}")).as_deref(),
            variables,
            found,
        )
    };
    let arguments = arguments.iter().map(inner).collect::<Parsed<_>>()?;
    Ok(match name {
        Ok((id, _)) => {
            TypeExpression::Named(*id, arguments, (!texts.is_empty()).then(|| texts.join(", ")))
        }
        Err(name) => TypeExpression::Unseen(name.as_str().into(), arguments),
    })
}

/// `n`, `0 .. n`, or `1 .. _` where an end is open.
pub(crate) fn range_text(printer: &Printer, lower: Option<&Size>, upper: Option<&Size>) -> String {
    let end = |end: Option<&Size>| end.map_or("_".into(), |size| printer.operand(size));
    match lower {
        Some(size) if lower == upper => printer.size(size),
        _ => format!("{} .. {}", end(lower), end(upper)),
    }
}

fn finish<'a>(
    tokens: &mut Tokens<'a>,
    start: Span,
    parameters: &[(Label, Written<'a>)],
    result: &Written<'a>,
) -> Parsed<Signature> {
    let mut variables = Variables { binding: Some(Sort::Natural), ..Variables::default() };
    let mut required = Vec::new();
    let mut claims = Vec::new();
    let typed = |(place, (label, written)): (usize, &(Label, Written))| {
        Ok((
            label.clone(),
            resolve(written, Some(&format!("arg{place}")), &mut variables, &mut required)?,
        ))
    };
    let parameters = parameters.iter().enumerate().map(typed).collect::<Parsed<_>>()?;
    variables.binding = None;
    let result = resolve(result, Some("result"), &mut variables, &mut claims)?;
    let mut claims: Vec<_> = claims.into_iter().map(|(stated, _)| stated).collect();
    let mut orders = Vec::new();
    let mut domain = Condition::TRUE;
    let mut clauses = String::new();
    while tokens.at("when") || tokens.at("with") || !clauses.is_empty() && tokens.at(",") {
        let word = tokens.take().text;
        let text = if word == "when" {
            let condition = Lowering::plain(&mut variables).condition(&tokens.term(Level::Or)?)?;
            domain = domain.and(condition.clone());
            variables.print(|printer| printer.condition(&condition))
        } else {
            cost_clause(tokens, &mut variables, &mut claims, &mut orders)?
        };
        clauses += &format!("{}{word} {text}", if word == "," { "" } else { " " });
    }
    let mut signature = Signature {
        span: tokens.since(start),
        parameters,
        result,
        clauses,
        names: Vec::new(),
        inputs: Vec::new(),
        domain,
        claims,
        orders,
    };
    signature.bind(required, &mut variables)?;
    Ok(Signature { names: variables.names, ..signature })
}

/// `ticks <= n^2`, `heap = n`, `calls = 1 .. n` or `steps <= O(n^2)`.
fn cost_clause(
    tokens: &mut Tokens,
    variables: &mut Variables,
    claims: &mut Vec<Stated>,
    orders: &mut Vec<(Cost, Size)>,
) -> Parsed<String> {
    let name = tokens.name("a cost: steps, ticks, heap, calls or stack", &[])?;
    let unknown =
        || Problem::unknown(name.span, "cost", name.text, Cost::ALL.into_iter().map(Cost::name));
    let cost = Cost::ALL.into_iter().find(|cost| cost.name() == name.text).ok_or_else(unknown)?;
    let symbol = ["<=", ">=", "==", "="]
        .into_iter()
        .find(|symbol| tokens.eat(symbol))
        .ok_or_else(|| tokens.expected("`<=`, `>=` or `=`"))?;
    if symbol != ">=" && tokens.at("O") && tokens.ahead(1).text == "(" {
        let start = tokens.take().span;
        tokens.expect("(")?;
        let order = Lowering::plain(variables).size(&tokens.term(Level::Sum)?)?;
        tokens.expect(")")?;
        if !is_order(&order) {
            let message =
                "an order is a sum of products of sizes, and of their powers and logarithms";
            return Err(Problem::new(tokens.since(start), message));
        }
        let text = variables.print(|printer| printer.size(&order));
        orders.push((cost, order));
        return Ok(format!("{} <= O({text})", cost.name()));
    }
    let first = Lowering::plain(variables).size(&tokens.term(Level::Sum)?)?;
    let last = if symbol.starts_with('=') && tokens.eat("..") {
        Lowering::plain(variables).size(&tokens.term(Level::Sum)?)?
    } else {
        first.clone()
    };
    let text = variables.print(|printer| range_text(printer, Some(&first), Some(&last)));
    claims.push(Stated {
        quantity: Quantity::Cost(cost),
        lower: (symbol != "<=").then_some(first),
        upper: (symbol != ">=").then_some(last),
    });
    Ok(format!("{} {} {text}", cost.name(), symbol.replace("==", "=")))
}

/// Whether a formula grows as its terms do. `max(n - m, 0)` does not, so to be O(n) is not to be within it.
fn is_order(size: &Size) -> bool {
    let is_plain =
        |argument: &Size| argument.as_variable().is_some() || argument.as_constant().is_some();
    let is_factor = |(atom, exponent): &(Atom, i32)| {
        *exponent > 0
            && atom.application().is_none_or(|application| {
                use Operator::{Factorial, Log, Max, Min, Power, Sqrt};
                matches!(application.operator, Log | Sqrt | Power | Factorial | Min | Max)
                    && application.arguments.iter().all(is_plain)
            })
    };
    !size.is_zero()
        && size.terms().iter().all(|(monomial, coefficient)| {
            coefficient.is_positive() && monomial.0.iter().all(is_factor)
        })
}

impl Signature {
    pub fn declares_order(&self, cost: Cost) -> bool {
        self.orders.iter().any(|(own, _)| *own == cost)
    }

    /// Makes each parameter's size a variable. What else was written there joins the domain.
    fn bind(&mut self, required: Vec<(Stated, Span)>, variables: &mut Variables) -> Parsed<()> {
        let mut rest = Vec::new();
        for (Stated { quantity, lower, upper }, span) in required {
            let is_inner =
                quantity.is_inner() && matches!(quantity, Quantity::Size(_, Measure::Length));
            match (upper.as_ref().and_then(Size::as_variable), &quantity) {
                (Some(variable), _) if lower == upper => self.inputs.push((quantity, variable)),
                (Some(variable), Quantity::Size(path, _))
                    if is_inner && lower == Some(Size::ZERO) && !self.binds(variable) =>
                {
                    self.inputs.push((Quantity::Size(path.clone(), Measure::Longest), variable));
                }
                _ if is_inner && lower != upper => {
                    return Err(Problem::new(
                        span,
                        "the inner lists of a parameter have one size, or a range `0 .. w` with a new name",
                    ));
                }
                _ => rest.push((quantity, lower, upper, span)),
            }
        }
        let mut solved: Vec<(Variable, Size)> = Vec::new();
        for (quantity, lower, upper, span) in rest {
            let name = (1..)
                .map(|number| format!("n{number}"))
                .find(|name| !variables.names.contains(name))
                .unwrap_or_default();
            let variable = variables
                .add(&name, Sort::of(true, !matches!(quantity, Quantity::Size(_, Measure::Value))));
            self.inputs.push((quantity, variable));
            let known = |size: &Size| {
                size.substitute(&|wanted| {
                    solved
                        .iter()
                        .find(|(other, _)| *other == wanted)
                        .map(|(_, value)| value.clone())
                })
            };
            let value = Size::from(variable);
            let lower = lower.as_ref().map(known);
            let upper = upper.as_ref().map(known);
            let unbound = lower
                .iter()
                .chain(&upper)
                .flat_map(Size::variables)
                .find(|&variable| !self.binds(variable));
            let Some(unbound) = unbound else {
                let ends = [
                    lower.map(|least| Condition::at_least(&value, &least)),
                    upper.map(|most| Condition::at_least(&most, &value)),
                ];
                self.domain = Condition::all(
                    ends.into_iter().flatten().chain([self.domain.clone()]).collect(),
                );
                continue;
            };
            let root = lower
                .filter(|least| Some(least) == upper.as_ref())
                .and_then(|size| (&size - &value).solve_for(unbound));
            let message = format!(
                "`{}` cannot be read off this size; make it the size of a parameter",
                variables.names[unbound.index()]
            );
            let (_, root) = root
                .filter(|(_, root)| !root.mentions(&|variable| !self.binds(variable)))
                .ok_or_else(|| Problem::new(span, message))?;
            let sign =
                unbound.sort.is_non_negative().then(|| Condition::at_least(&root, &Size::ZERO));
            self.domain = Condition::all(
                sign.into_iter()
                    .chain([Condition::equal(&root.floor(), &root), self.domain.clone()])
                    .collect(),
            );
            solved.push((unbound, root));
        }
        let value = |variable: Variable| {
            solved.iter().find(|(other, _)| *other == variable).map(|(_, value)| value.clone())
        };
        self.domain = self.domain.substitute(&value);
        for end in
            self.claims.iter_mut().flat_map(|claim| [&mut claim.lower, &mut claim.upper]).flatten()
        {
            *end = end.substitute(&value);
        }
        Ok(())
    }

    fn binds(&self, variable: Variable) -> bool {
        self.inputs.iter().any(|(_, bound)| *bound == variable)
    }
}
