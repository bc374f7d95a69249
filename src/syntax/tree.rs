//! The tree that both program languages are read into, with every name resolved.

use std::sync::Arc;

pub(crate) use super::declarations::*;
pub(crate) use super::primitive::{Container, External, Primitive};
use crate::algebra::{Condition, Number, Size, Variable};
use crate::measure::{Cost, Quantity};
use crate::source::{Problem, Span};

pub(crate) type DefinitionId = usize;
pub(crate) type LambdaId = usize;
pub(crate) type LocalId = usize;
/// A node for which type inference records something.
pub(crate) type Site = usize;

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub(crate) enum Dialect {
    /// Truth values are integers, and evaluation goes from left to right.
    Psz,
    Ocaml,
}

#[derive(Debug)]
pub(crate) struct Program {
    pub dialect: Dialect,
    pub definitions: Vec<Definition>,
    pub lambdas: Vec<Lambda>,
    pub types: Vec<TypeDeclaration>,
    pub locals: usize,
    pub sites: usize,
    /// Some `let rec` defines a value that is not a function.
    pub has_cycles: bool,
}

impl Program {
    pub fn new(dialect: Dialect) -> Self {
        let definitions = Vec::new();
        let lambdas = Vec::new();
        Self {
            dialect,
            definitions,
            lambdas,
            types: built_in_types(),
            locals: 0,
            sites: 0,
            has_cycles: false,
        }
    }

    pub fn local(&mut self) -> LocalId {
        self.locals += 1;
        self.locals - 1
    }

    pub fn site(&mut self) -> Site {
        self.sites += 1;
        self.sites - 1
    }

    pub fn lambda(&mut self, lambda: Lambda) -> LambdaId {
        self.lambdas.push(lambda);
        self.lambdas.len() - 1
    }

    pub fn apply(&mut self, function: Expression, arguments: Vec<(Label, Expression)>) -> Node {
        Node::Apply(Box::new(function), arguments, self.site())
    }
}

#[derive(Debug)]
pub(crate) struct Definition {
    pub header: Header,
    pub body: Body,
}

/// What is known of a definition apart from its code.
#[derive(Clone, Debug, Default)]
pub(crate) struct Header {
    pub name: String,
    pub file: usize,
    pub span: Span,
    pub signature: Option<Arc<Signature>>,
    /// Why a further signature of it is not checked.
    pub unchecked: Option<Problem>,
    /// Whether a user asked about it: not a library model, and not hidden inside an expression.
    pub reported: bool,
    /// It is a model, or else part of polysize's own description of a library.
    pub is_library: bool,
    /// It binds no name, and is there for what it does when its module is loaded.
    pub is_effect: bool,
    /// What its meaning takes on trust.
    pub assumes: Vec<Name>,
    /// An unseen module is open, and may have given one of its names another meaning.
    pub has_doubtful_names: bool,
}

#[derive(Debug)]
pub(crate) enum Body {
    Value(Expression),
    /// An `external` whose meaning is known, with its declared type.
    Primitive(External, TypeExpression),
    /// Known only by its signature.
    Extern,
    Unsupported(Problem),
}

#[derive(Debug, Default)]
pub(crate) struct Lambda {
    pub name: String,
    pub file: usize,
    pub span: Span,
    pub parameters: Vec<Parameter>,
    /// The written types of what is left after so many parameters.
    pub annotations: Vec<(usize, TypeExpression)>,
    pub body: Expression,
    pub kind: LambdaKind,
}

impl Lambda {
    /// Whether its last parameter is `()`, as that of a sequence is.
    pub fn is_delayed(&self) -> bool {
        self.parameters.last().is_some_and(|parameter| {
            matches!(parameter.pattern.test, Test::Constant(Constant::Unit))
        })
    }
}

#[derive(Debug)]
pub(crate) struct Parameter {
    pub label: Label,
    pub pattern: Pattern,
    /// For an optional parameter, whose pattern then takes the value without its `Some`.
    pub default: Option<Expression>,
}

impl From<Pattern> for Parameter {
    fn from(pattern: Pattern) -> Self {
        Self { label: Label::None, pattern, default: None }
    }
}

/// What entering a function's body counts as.
#[derive(Clone, Copy, PartialEq, Eq, Debug, Default)]
pub(crate) enum LambdaKind {
    /// A call, a step and a stack frame.
    #[default]
    Call,
    /// Nothing: it stands for a loop, an operator or a primitive.
    Inline,
}

#[derive(Debug, Default)]
pub(crate) struct Expression {
    pub node: Node,
    pub span: Span,
}

#[derive(Clone, PartialEq, Debug)]
pub(crate) enum Constant {
    Unit,
    Integer(i64),
    Boolean(bool),
    Character(u8),
    Float(Number),
    Text(Arc<[u8]>),
    /// Some value of this type.
    Other(TypeId),
}

impl Constant {
    pub fn of_type(&self) -> TypeId {
        match self {
            Self::Unit => UNIT,
            Self::Integer(_) => INT,
            Self::Boolean(_) => BOOL,
            Self::Character(_) => CHAR,
            Self::Float(_) => FLOAT,
            Self::Text(_) => STRING,
            Self::Other(id) => *id,
        }
    }
}

#[derive(Debug, Default)]
pub(crate) enum Node {
    /// The site says whether a string is a format.
    Constant(Constant, Site),
    Local(LocalId, Site),
    Global(DefinitionId, Site),
    /// A value whose code is not given.
    Outside(Outside),
    /// A value as a signature shows it. The flag is set by `val`, which hides a primitive.
    Ascribed(Box<Expression>, Arc<TypeExpression>, bool),
    /// Something that cannot be followed, made from these values.
    Unknown(Unknown, Vec<Expression>),
    Tuple(Vec<Expression>),
    /// Elements, and the list that follows them.
    List(Vec<Expression>, Option<Box<Expression>>),
    Array(Vec<Expression>),
    Construct(Overloaded, Option<Box<Expression>>),
    /// Fields, and the record that the others are copied from.
    Record(Vec<(Overloaded, Expression)>, Option<Box<Expression>>),
    Field(Box<Expression>, Overloaded),
    Assign(Box<[Expression; 2]>, Overloaded),
    /// A first-class module: its values, in the order of their names.
    Packed(Vec<Expression>),
    /// The value at a place among so many in a first-class module.
    Unpacked(Box<Expression>, usize, usize),
    /// An operator of `.psz`.
    Primitive(Primitive, Vec<Expression>),
    Lambda(LambdaId),
    Apply(Box<Expression>, Vec<(Label, Expression)>, Site),
    /// Bindings that are made one after another, and the body.
    Let(Vec<Binding>, Box<Expression>),
    If(Box<[Expression; 3]>),
    Match(Box<Expression>, Vec<Arm>),
    /// The body, the arms for its value unless that is the result, and the arms for its exception.
    Try(Box<Expression>, Option<Vec<Arm>>, Vec<Arm>),
    While(Box<[Expression; 2]>),
    /// The counter, whether it rises, and the first value, the last and the body.
    For(Pattern, bool, Box<[Expression; 3]>),
    /// `assert false`; in `.psz`, `undefined`.
    #[default]
    Fail,
    Annotated(Box<Expression>, TypeExpression),
    /// `(e :> t)`.
    Coerced(Box<Expression>, TypeExpression),
}

#[derive(Debug)]
pub(crate) enum Binding {
    /// `let p = a and q = b`, evaluated in any order.
    Values(Vec<(Pattern, Expression)>),
    /// `let rec`. Each expression is a function, perhaps annotated.
    Functions(Vec<(LocalId, Expression)>),
}

#[derive(Clone, PartialEq, Eq, Hash, Debug)]
pub(crate) enum Outside {
    /// From a functor's parameter or from an argument: its cost is the caller's business.
    Parameter,
    /// From a module that is not given, or foreign code.
    Unseen(Name),
    /// From the standard library, but without a model.
    Library(Name),
}

/// What a call of an unseen function takes on trust, if that starts code which runs beside the program.
pub(crate) fn concurrency_assumption(name: &str) -> Option<String> {
    const STARTERS: [&str; 7] = [
        "Domain.spawn",
        "Gc.create_alarm",
        "Gc.finalise",
        "Gc.finalise_last",
        "Sys.set_signal",
        "Sys.signal",
        "Thread.create",
    ];
    STARTERS
        .contains(&name)
        .then(|| format!("what `{name}` is given changes no state during the call"))
}

/// Whether an integer is within OCaml's 63 bits.
pub(crate) fn fits_ocaml(value: i64) -> bool {
    (-(1 << 62)..1 << 62).contains(&value)
}

#[derive(Clone, Debug)]
pub(crate) struct Unknown {
    /// Such as "an object".
    pub description: Name,
    /// Whether making it may run the program's code, and not only using it.
    pub runs_code: bool,
}

/// A constructor or a field: a name that several types may have. Typing chooses among them.
#[derive(Clone, Debug)]
pub(crate) struct Overloaded {
    pub name: Name,
    /// Those in scope, in the order in which OCaml prefers them.
    pub candidates: Vec<Member>,
    /// No type in sight is the one that is meant.
    pub is_unseen: bool,
    pub site: Site,
}

#[derive(Debug)]
pub(crate) struct Arm {
    pub pattern: Pattern,
    pub guard: Option<Expression>,
    pub body: Expression,
}

#[derive(Debug)]
pub(crate) struct Pattern {
    pub test: Test,
    pub span: Span,
}

#[derive(Debug)]
pub(crate) enum Test {
    Any,
    /// `pattern as name`; a plain name is `_ as name`.
    Bind(LocalId, Box<Pattern>),
    Constant(Constant),
    Range(u8, u8),
    Tuple(Vec<Pattern>),
    Nil,
    Cons(Box<[Pattern; 2]>),
    Array(Vec<Pattern>),
    Construct(Overloaded, Option<Box<Pattern>>),
    Record(Vec<(Overloaded, Pattern)>),
    Or(Box<[Pattern; 2]>),
    Annotated(Box<Pattern>, TypeExpression),
    /// With the type of lazy values.
    Lazy(TypeId, Box<Pattern>),
    /// A test that is not followed, with patterns for some parts of the value.
    Unknown(Vec<Pattern>),
}

impl Pattern {
    pub fn any(span: Span) -> Self {
        Self { test: Test::Any, span }
    }

    pub fn name(local: LocalId, span: Span) -> Self {
        Self { test: Test::Bind(local, Box::new(Self::any(span))), span }
    }

    pub fn parts_mut(&mut self) -> Vec<&mut Self> {
        match &mut self.test {
            Test::Any | Test::Constant(_) | Test::Range(..) | Test::Nil => Vec::new(),
            Test::Tuple(parts) | Test::Array(parts) | Test::Unknown(parts) => {
                parts.iter_mut().collect()
            }
            Test::Cons(parts) | Test::Or(parts) => parts.iter_mut().collect(),
            Test::Construct(_, argument) => argument.as_deref_mut().into_iter().collect(),
            Test::Record(fields) => fields.iter_mut().map(|(_, part)| part).collect(),
            Test::Bind(_, inner) | Test::Annotated(inner, _) | Test::Lazy(_, inner) => vec![inner],
        }
    }

    pub fn list(elements: Vec<Pattern>, rest: Option<Pattern>, span: Span) -> Self {
        let last = rest.unwrap_or(Self { test: Test::Nil, span });
        let before = |rest, first| Self { test: Test::Cons(Box::new([first, rest])), span };
        elements.into_iter().rev().fold(last, before)
    }
}

impl Expression {
    /// The function that it is, under any annotations.
    pub fn as_lambda(&self) -> Option<LambdaId> {
        match &self.node {
            Node::Lambda(lambda) => Some(*lambda),
            Node::Annotated(inner, _) => inner.as_lambda(),
            _ => None,
        }
    }

    /// Visits the expressions directly inside this one, the bodies of its functions included.
    pub fn each_part<'a>(&'a self, program: &'a Program, visit: &mut dyn FnMut(&'a Expression)) {
        let of_arms =
            |arms: &'a [Arm]| arms.iter().flat_map(|arm| arm.guard.iter().chain([&arm.body]));
        match &self.node {
            Node::Constant(..)
            | Node::Local(..)
            | Node::Global(..)
            | Node::Outside(_)
            | Node::Fail => {}
            Node::Unknown(_, parts)
            | Node::Tuple(parts)
            | Node::Array(parts)
            | Node::Packed(parts)
            | Node::Primitive(_, parts) => parts.iter().for_each(visit),
            Node::List(elements, rest) => elements.iter().chain(rest.as_deref()).for_each(visit),
            Node::Construct(_, inner) => inner.as_deref().into_iter().for_each(visit),
            Node::Record(fields, base) => {
                fields.iter().map(|field| &field.1).chain(base.as_deref()).for_each(visit);
            }
            Node::Field(inner, _)
            | Node::Ascribed(inner, ..)
            | Node::Unpacked(inner, ..)
            | Node::Annotated(inner, _)
            | Node::Coerced(inner, _) => visit(inner),
            Node::Lambda(lambda) => {
                let Lambda { parameters, body, .. } = &program.lambdas[*lambda];
                parameters
                    .iter()
                    .flat_map(|parameter| &parameter.default)
                    .chain([body])
                    .for_each(visit);
            }
            Node::Apply(function, arguments, _) => {
                arguments.iter().map(|argument| &argument.1).chain([&**function]).for_each(visit);
            }
            Node::Let(bindings, body) => {
                for binding in bindings {
                    match binding {
                        Binding::Values(all) => all.iter().for_each(|pair| visit(&pair.1)),
                        Binding::Functions(all) => {
                            all.iter().for_each(|function| visit(&function.1))
                        }
                    }
                }
                visit(body);
            }
            Node::If(parts) | Node::For(_, _, parts) => parts.iter().for_each(visit),
            Node::Assign(parts, _) | Node::While(parts) => parts.iter().for_each(visit),
            Node::Match(subject, arms) => of_arms(arms).chain([&**subject]).for_each(visit),
            Node::Try(body, arms, handlers) => {
                let arms = of_arms(arms.as_deref().unwrap_or(&[]));
                arms.chain(of_arms(handlers)).chain([&**body]).for_each(visit);
            }
        }
    }
}

/// A declared type with its sizes and costs.
#[derive(Clone, Debug)]
pub(crate) struct Signature {
    pub span: Span,
    pub parameters: Vec<(Label, TypeExpression)>,
    pub result: TypeExpression,
    /// The `with` and `when` parts, as they print.
    pub clauses: String,
    /// The variables' names, by number.
    pub names: Vec<String>,
    /// What each variable measures. One that is listed twice requires equal sizes.
    pub inputs: Vec<(Quantity, Variable)>,
    pub domain: Condition,
    pub claims: Vec<Stated>,
    /// The costs that are declared up to a constant factor, as in `steps <= O(n^2)`.
    pub orders: Vec<(Cost, Size)>,
}

/// Declared bounds on a size of the result or on a cost.
#[derive(Clone, Debug)]
pub(crate) struct Stated {
    pub quantity: Quantity,
    pub lower: Option<Size>,
    pub upper: Option<Size>,
}
