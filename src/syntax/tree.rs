//! The tree that both program languages are read into, with every name resolved.

use super::signature::Signature;
use crate::algebra::Number;
use crate::source::{Problem, Span};

pub(crate) type DefinitionId = usize;
pub(crate) type LambdaId = usize;
pub(crate) type LocalId = usize;
pub(crate) type TypeId = usize;
/// A node for which type inference records something.
pub(crate) type Site = usize;
/// A type, and a place among its constructors or fields.
pub(crate) type Member = (TypeId, usize);

/// The built-in types' places in `Program::types`.
pub(crate) const INT: TypeId = 0;
pub(crate) const BOOL: TypeId = 1;
pub(crate) const LIST: TypeId = 2;
pub(crate) const OPTION: TypeId = 3;
pub(crate) const UNIT: TypeId = 4;
pub(crate) const STRING: TypeId = 5;
pub(crate) const CHAR: TypeId = 6;
pub(crate) const FLOAT: TypeId = 7;
pub(crate) const EXCEPTION: TypeId = 8;
pub(crate) const ARRAY: TypeId = 9;
pub(crate) const BUILT_IN_TYPES: [&str; 10] =
    ["int", "bool", "list", "option", "unit", "string", "char", "float", "exn", "array"];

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
    /// Whether every `tick` has a literal amount that is not negative, and whether a whole one.
    pub ticks_are_positive: bool,
    pub ticks_are_whole: bool,
}

impl Program {
    pub fn new(dialect: Dialect) -> Self {
        let parameters =
            |id| if [LIST, OPTION, ARRAY].contains(&id) { vec!["'a".into()] } else { Vec::new() };
        let built_in = |(id, name): (TypeId, &str)| TypeDeclaration {
            name: name.into(),
            parameters: parameters(id),
            kind: TypeKind::Abstract,
            group: id,
        };
        let types = BUILT_IN_TYPES.into_iter().enumerate().map(built_in).collect();
        Self {
            dialect,
            definitions: Vec::new(),
            lambdas: Vec::new(),
            types,
            locals: 0,
            sites: 0,
            ticks_are_positive: true,
            ticks_are_whole: true,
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

    pub fn tick(&mut self, amount: Expression) -> Node {
        let literal = match &amount.node {
            Node::Integer(value) | Node::Constant(_, Some(value)) => Some(value),
            _ => None,
        };
        self.ticks_are_positive &= literal.is_some_and(|value| !value.is_negative());
        self.ticks_are_whole &=
            self.dialect == Dialect::Psz || literal.is_some_and(Number::is_integer);
        Node::Primitive(Primitive::Tick, vec![amount])
    }
}

#[derive(Debug)]
pub(crate) struct Definition {
    pub name: String,
    pub file: usize,
    pub span: Span,
    pub body: Body,
    pub signature: Option<Signature>,
    /// Whether a user asked about it: not a library model, and not hidden inside an expression.
    pub reported: bool,
    /// What its meaning takes on trust.
    pub assumes: Vec<String>,
}

#[derive(Debug)]
pub(crate) enum Body {
    Value(Expression),
    /// Known only by its signature.
    Extern,
    Unsupported(Problem),
}

#[derive(Debug)]
pub(crate) struct Lambda {
    pub name: String,
    pub file: usize,
    pub span: Span,
    pub parameters: Vec<(Label, Pattern)>,
    pub body: Expression,
    /// False for one that stands for a loop or an operator, which is no call.
    pub counted: bool,
}

#[derive(Clone, PartialEq, Eq, Hash, Debug, Default)]
pub(crate) enum Label {
    #[default]
    None,
    Named(String),
    Optional(String),
}

#[derive(Debug)]
pub(crate) struct Expression {
    pub node: Node,
    pub span: Span,
}

#[derive(Debug)]
pub(crate) enum Node {
    Integer(Number),
    Boolean(bool),
    /// A literal of another type, with its value if it is a character or a float.
    Constant(TypeId, Option<Number>),
    Local(LocalId, Site),
    Global(DefinitionId, Site),
    /// A value that cannot be looked into.
    Unknown(Unknown),
    Tuple(Vec<Expression>),
    /// Elements, and the list that follows them.
    List(Vec<Expression>, Option<Box<Expression>>),
    Option(Option<Box<Expression>>),
    /// The constructors of this name in scope, latest first; none if it is unseen.
    Construct(Vec<Member>, Option<Box<Expression>>, Site),
    /// Fields, and the record that the others are copied from.
    Record(Vec<(Field, Expression)>, Option<Box<Expression>>, Site),
    Field(Box<Expression>, Field, Site),
    Primitive(Primitive, Vec<Expression>),
    Lambda(LambdaId),
    Apply(Box<Expression>, Vec<(Label, Expression)>, Site),
    /// Bindings that are made one after another, and the body.
    Let(Vec<(Pattern, Expression)>, Box<Expression>),
    LetRec(Vec<(LocalId, LambdaId)>, Box<Expression>),
    If(Box<[Expression; 3]>),
    Match(Box<Expression>, Vec<Arm>),
    /// The body's value or, if it raises an exception, the handler's.
    Try(Box<[Expression; 2]>),
    /// Raises an exception; in `.psz`, never returns.
    Fail,
    Annotated(Box<Expression>, TypeExpression),
}

#[derive(Debug)]
pub(crate) struct Unknown {
    /// Such as "the contents of a reference".
    pub description: String,
    pub kind: Mystery,
    pub of_type: Option<TypeExpression>,
    /// Evaluated first.
    pub parts: Vec<Expression>,
}

impl Unknown {
    /// A standard function that is given no function, so that it ends and runs none of the program's code.
    pub fn is_harmless(&self) -> bool {
        let takes_a_function =
            |rest: &TypeExpression| matches!(rest.parts(), [TypeExpression::Arrow(..), _]);
        self.kind == Mystery::Standard && !self.types().any(takes_a_function)
    }

    /// Its type, and what is left of that after each argument.
    pub fn types(&self) -> impl Iterator<Item = &TypeExpression> {
        std::iter::successors(self.of_type.as_ref(), |it| {
            if let TypeExpression::Arrow(_, parts) = it { Some(&parts[1]) } else { None }
        })
    }

    pub fn arity(&self) -> usize {
        self.types().count().saturating_sub(1)
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub(crate) enum Mystery {
    /// A standard function or value, known by its type.
    Standard,
    /// From a module that was not given, or foreign code.
    Unseen,
    /// Computing it may run any of the program's code.
    Computed,
}

#[derive(Clone, Debug)]
pub(crate) struct Field {
    pub name: String,
    /// The records in scope that have it, latest first.
    pub owners: Vec<TypeId>,
}

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub(crate) enum Primitive {
    Add,
    Subtract,
    Multiply,
    /// Rounds down in `.psz` and towards zero in OCaml, as does `Remainder`.
    Divide,
    Remainder,
    ShiftLeft,
    ShiftRight,
    And,
    Equal,
    /// Physical equality, which on integers and `[]` is equality.
    Same,
    Less,
    LessOrEqual,
    Not,
    Min,
    Max,
    Append,
    Range,
    Tick,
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
    Integer(Number),
    Boolean(bool),
    /// A test that sizes cannot decide, with the type it applies to, and patterns for unknown parts.
    Opaque(Option<TypeId>, Vec<Pattern>),
    Tuple(Vec<Pattern>),
    Nil,
    Cons(Box<[Pattern; 2]>),
    Option(Option<Box<Pattern>>),
    Construct(Vec<Member>, Option<Box<Pattern>>, Site),
    Record(Vec<(Field, Pattern)>, Site),
    Or(Box<[Pattern; 2]>),
    Annotated(Box<Pattern>, TypeExpression),
}

impl Pattern {
    pub fn any(span: Span) -> Self {
        Self { test: Test::Any, span }
    }

    pub fn name(local: LocalId, span: Span) -> Self {
        Self { test: Test::Bind(local, Box::new(Self::any(span))), span }
    }

    pub fn list(elements: Vec<Pattern>, span: Span) -> Self {
        elements.into_iter().rev().fold(Self { test: Test::Nil, span }, |rest, first| Self {
            test: Test::Cons(Box::new([first, rest])),
            span,
        })
    }

    /// Visits the variables that it binds.
    pub fn each_local(&self, visit: &mut dyn FnMut(LocalId)) {
        match &self.test {
            Test::Bind(local, inner) => {
                visit(*local);
                inner.each_local(visit);
            }
            Test::Opaque(_, parts) | Test::Tuple(parts) => {
                parts.iter().for_each(|part| part.each_local(visit))
            }
            Test::Cons(parts) | Test::Or(parts) => {
                parts.iter().for_each(|part| part.each_local(visit))
            }
            Test::Option(Some(inner))
            | Test::Construct(_, Some(inner), _)
            | Test::Annotated(inner, _) => inner.each_local(visit),
            Test::Record(fields, _) => fields.iter().for_each(|(_, part)| part.each_local(visit)),
            _ => {}
        }
    }
}

impl Expression {
    /// `a > b`, `a >= b` and `a != b` are spelt with the three other comparisons.
    pub fn comparison(symbol: &str, left: Self, right: Self, span: Span) -> Option<Node> {
        let (primitive, negated) = match symbol {
            "==" | "=" => (Primitive::Equal, false),
            "!=" => (Primitive::Equal, true),
            "<" => (Primitive::Less, false),
            ">=" => (Primitive::Less, true),
            "<=" => (Primitive::LessOrEqual, false),
            ">" => (Primitive::LessOrEqual, true),
            _ => return None,
        };
        let node = Node::Primitive(primitive, vec![left, right]);
        Some(if negated {
            Node::Primitive(Primitive::Not, vec![Self { node, span }])
        } else {
            node
        })
    }

    /// Visits the expressions directly inside this one, the bodies of its functions included.
    pub fn each_part<'a>(&'a self, program: &'a Program, visit: &mut dyn FnMut(&'a Expression)) {
        match &self.node {
            Node::Integer(_)
            | Node::Boolean(_)
            | Node::Constant(..)
            | Node::Local(..)
            | Node::Global(..)
            | Node::Fail => {}
            Node::Unknown(Unknown { parts, .. })
            | Node::Tuple(parts)
            | Node::Primitive(_, parts) => parts.iter().for_each(visit),
            Node::List(elements, rest) => elements.iter().chain(rest.as_deref()).for_each(visit),
            Node::Option(inner) | Node::Construct(_, inner, _) => {
                inner.as_deref().into_iter().for_each(visit)
            }
            Node::Record(fields, base, _) => {
                fields.iter().map(|it| &it.1).chain(base.as_deref()).for_each(visit)
            }
            Node::Field(inner, ..) | Node::Annotated(inner, _) => visit(inner),
            Node::Lambda(lambda) => visit(&program.lambdas[*lambda].body),
            Node::Apply(function, arguments, _) => {
                arguments.iter().map(|it| &it.1).chain([&**function]).for_each(visit)
            }
            Node::Let(bindings, body) => {
                bindings.iter().map(|it| &it.1).chain([&**body]).for_each(visit)
            }
            Node::LetRec(bindings, body) => bindings
                .iter()
                .map(|it| &program.lambdas[it.1].body)
                .chain([&**body])
                .for_each(visit),
            Node::If(parts) => parts.iter().for_each(visit),
            Node::Try(parts) => parts.iter().for_each(visit),
            Node::Match(subject, arms) => arms
                .iter()
                .flat_map(|arm| arm.guard.iter().chain([&arm.body]))
                .chain([&**subject])
                .for_each(visit),
        }
    }
}

#[derive(Debug)]
pub(crate) struct TypeDeclaration {
    pub name: String,
    pub parameters: Vec<String>,
    pub kind: TypeKind,
    /// The first of the types that are defined together with it, and so may refer to it.
    pub group: TypeId,
}

impl TypeDeclaration {
    pub fn constructors(&self) -> &[Constructor] {
        if let TypeKind::Variant(constructors) = &self.kind { constructors } else { &[] }
    }

    pub fn fields(&self) -> &[FieldDeclaration] {
        if let TypeKind::Record(fields) = &self.kind { fields } else { &[] }
    }

    pub fn field(&self, name: &str) -> Option<usize> {
        self.fields().iter().position(|field| field.name == name)
    }
}

#[derive(Debug)]
pub(crate) enum TypeKind {
    Abstract,
    Alias(TypeExpression),
    Variant(Vec<Constructor>),
    Record(Vec<FieldDeclaration>),
}

#[derive(Debug)]
pub(crate) struct Constructor {
    pub name: String,
    /// Several arguments are one tuple.
    pub argument: Option<TypeExpression>,
}

#[derive(Debug)]
pub(crate) struct FieldDeclaration {
    pub name: String,
    pub mutable: bool,
    pub of_type: TypeExpression,
}

/// A type as it is written or printed.
#[derive(Clone, Debug)]
pub(crate) enum TypeExpression {
    Variable(String),
    /// With the text of its size, if it has one.
    Named(TypeId, Vec<TypeExpression>, Option<String>),
    Tuple(Vec<TypeExpression>),
    Arrow(Label, Box<[TypeExpression; 2]>),
    /// A type that cannot be seen, and so fits any other, with the types that it mentions.
    Unseen(String, Vec<TypeExpression>),
}

impl TypeExpression {
    pub fn parts(&self) -> &[Self] {
        match self {
            Self::Variable(_) => &[],
            Self::Named(_, parts, _) | Self::Tuple(parts) | Self::Unseen(_, parts) => parts,
            Self::Arrow(_, parts) => parts.as_slice(),
        }
    }

    pub fn plain(id: TypeId) -> Self {
        Self::Named(id, Vec::new(), None)
    }
}
