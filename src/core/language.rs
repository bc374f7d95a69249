//! The core's programs, terms, expressions and patterns.

use crate::measure::Cost;
use crate::source::{Problem, Span};
use crate::syntax::tree::{
    Constant, DefinitionId, Dialect, Header, Label, LambdaId, LambdaKind, LocalId, Member, Name,
    Outside, Primitive, TypeDeclaration, TypeId, TypeKind,
};
use crate::typing::{DefinitionType, Substitution, Type, Types};

pub(crate) struct Program {
    pub dialect: Dialect,
    pub definitions: Vec<Definition>,
    pub lambdas: Vec<Lambda>,
    pub declarations: Vec<TypeDeclaration>,
    pub types: Types,
    /// Whether every tick has a literal amount that is not negative, and whether a whole one.
    pub ticks_are_positive: bool,
    pub ticks_are_whole: bool,
    /// Data that no argument measures may be cyclic.
    pub has_cycles: bool,
}

impl Program {
    /// The error that stands first in the source.
    pub fn first_problem(&self) -> Option<&Problem> {
        let problems = self.definitions.iter().filter_map(|definition| {
            if let Body::Unsupported(problem, _) = &definition.body { Some(problem) } else { None }
        });
        problems.min_by_key(|problem| problem.span.start)
    }
}

pub(crate) struct Definition {
    pub header: Header,
    pub body: Body,
    /// It, or something that it names, may compare values of a type variable.
    pub compares: bool,
}

pub(crate) enum Body {
    Value(Expression, DefinitionType),
    /// Known only by its signature.
    Extern(DefinitionType),
    /// With whether it is written as a function.
    Unsupported(Problem, bool),
    /// No reported definition needs it.
    Unused,
}

impl Definition {
    pub fn typed(&self) -> Option<&DefinitionType> {
        match &self.body {
            Body::Value(_, typed) | Body::Extern(typed) => Some(typed),
            Body::Unsupported(..) | Body::Unused => None,
        }
    }

    /// The function that it is written as.
    pub fn lambda(&self) -> Option<LambdaId> {
        match self.body {
            Body::Value(Expression::Value(Term::Lambda(lambda), _), _) => Some(lambda),
            _ => None,
        }
    }
}

#[derive(Default)]
pub(crate) struct Lambda {
    pub name: String,
    pub file: usize,
    pub span: Span,
    pub kind: LambdaKind,
    pub parameters: Vec<Parameter>,
    /// `None` for a function that no source has.
    pub result: Option<Type>,
    pub body: Expression,
    /// The variables from outside that it, or a sibling, uses.
    pub captures: Vec<LocalId>,
    /// The functions of its local `let rec`, itself included.
    pub siblings: Vec<(LocalId, LambdaId)>,
    /// It may call itself or a sibling before it returns.
    pub is_recursive: bool,
    /// The compiler decides whether a default or a pattern is evaluated before its last argument comes.
    pub has_early_effects: bool,
    /// The definition that it is written in.
    pub owner: DefinitionId,
    /// Its length, with a share for each function that it names.
    pub weight: usize,
}

pub(crate) struct Parameter {
    pub local: LocalId,
    pub label: Label,
    pub of_type: Option<Type>,
    /// Its calls of itself pass it on as it is.
    pub is_invariant: bool,
}

pub(crate) enum Term {
    Constant(Constant),
    Local(LocalId, Substitution),
    /// The flag is set inside its own definition, where its type variables stay as they are.
    Global(DefinitionId, Substitution, bool),
    Outside(Outside),
    Lambda(LambdaId),
    /// Also an immutable record, and a first-class module.
    Tuple(Vec<Term>),
    /// A new mutable field with its first value. It stands in a tuple.
    Cell(Name, Option<Type>, Box<Term>),
    /// The part at a place among so many.
    Part(Box<Term>, usize, usize),
    /// Elements, and the list that follows them.
    List(Vec<Term>, Option<Box<Term>>),
    Array(Vec<Term>),
    /// The flag says that the source builds it, so that it counts as heap.
    Construct(Constructor, Option<Box<Term>>, bool),
    Pure(Primitive, Vec<Term>),
    /// A comparison that looks inside its operands. With their type.
    Comparison(Primitive, Box<[Term; 2]>, Option<Type>),
    /// Some value that is made from these, and is not followed. With what it is, in words.
    Forget(Name, Vec<Term>),
    /// A part of a value whose type is not known, with its name if it is a record's field.
    Inside(Box<Term>, Option<Name>),
}

impl Term {
    pub const UNIT: Self = Self::Constant(Constant::Unit);

    pub fn local(local: LocalId) -> Self {
        Self::Local(local, Vec::new())
    }

    pub fn integer(value: i64) -> Self {
        Self::Constant(Constant::Integer(value))
    }
}

#[derive(Clone, PartialEq, Eq, Hash, Debug)]
pub(crate) struct Constructor {
    pub name: Name,
    /// `None` if its type is not known.
    pub member: Option<Member>,
}

impl Constructor {
    pub fn of(member: Member, declarations: &[TypeDeclaration]) -> Self {
        Self {
            name: declarations[member.0].constructors()[member.1].name.clone(),
            member: Some(member),
        }
    }

    /// Whether two constructors of one type are the same; `None` if only a run can tell.
    pub fn is(&self, other: &Self, declarations: &[TypeDeclaration]) -> Option<bool> {
        let [own, others] = [self, other]
            .map(|constructor| constructor.member.map(|(id, _)| &declarations[id].kind));
        match (own, others) {
            (Some(TypeKind::Extension { is_local, .. }), Some(TypeKind::Extension { .. })) => {
                Some(self.member == other.member).filter(|same| !(*same && *is_local))
            }
            (Some(TypeKind::Variant(_)), _) | (_, Some(TypeKind::Variant(_))) => {
                Some(self.name == other.name)
            }
            // An exception from unseen code may be another name for any.
            _ => self.name.starts_with('`').then(|| self.name == other.name),
        }
    }
}

#[derive(Clone)]
pub(crate) struct Field {
    pub name: Name,
    /// Its place among so many; `None` if the record's type is not known.
    pub place: Option<(usize, usize)>,
    /// Where it is read or written.
    pub span: Span,
}

pub(crate) enum Expression {
    Value(Term, Span),
    Let(Vec<Statement>, Box<Expression>),
    If(Term, Box<[Expression; 2]>),
    Match(Term, Vec<Arm>, Span),
    /// The body, what follows if it returns, and the arms for its exception.
    Try(Box<Expression>, Option<(LocalId, Box<Expression>)>, Vec<Arm>),
    Raise(Term, Span),
    /// `.psz`'s `undefined`.
    Undefined(Span),
    Apply(Box<Application>),
    /// With the type of its first operand, if a source gives it one.
    Operate(Primitive, Vec<Term>, Option<Type>, Place),
    Read(Term, Field),
    Write(Term, Field, Term),
    /// Code that is not followed, and the values that it can reach.
    Unknown(Name, Vec<Term>),
    /// A specification for the analysis, and an implementation for the interpreter.
    Contract(Box<[Expression; 2]>),
    /// One cost, or every cost, is not counted inside.
    Uncounted(Option<Cost>, Box<Expression>),
}

impl Default for Expression {
    fn default() -> Self {
        Self::Undefined(Span::default())
    }
}

/// Where something is done, and where its name is written.
#[derive(Clone, Copy, PartialEq, Debug, Default)]
pub(crate) struct Place {
    pub span: Span,
    pub name: Span,
}

pub(crate) struct Application {
    pub function: Term,
    /// For each of the callee's next parameters; `None` leaves it for later.
    pub arguments: Vec<Option<Argument>>,
    /// The callee's type is not known, so this is right only if it has no labels.
    pub is_guessed: bool,
    pub has_labels: bool,
    pub result: Option<Type>,
    pub place: Place,
}

pub(crate) struct Argument {
    pub value: Term,
    pub of_type: Option<Type>,
    /// Empty if no source has it.
    pub span: Span,
}

pub(crate) enum Statement {
    /// Evaluated in any order. The interpreter takes the one that is written.
    Evaluate(Vec<(LocalId, Expression)>),
    /// A value that does not fit raises.
    Destructure(Pattern, Term, Span),
    Functions(Vec<(LocalId, LambdaId)>),
}

pub(crate) struct Arm {
    pub pattern: Pattern,
    pub guard: Option<Expression>,
    pub body: Expression,
}

pub(crate) enum Pattern {
    Any,
    Bind(LocalId, Box<Pattern>),
    Constant(Constant),
    Range(u8, u8),
    /// Also a record, with its type. It reads the mutable fields that it looks into.
    Tuple(Vec<Pattern>, Option<TypeId>),
    Nil,
    Cons(Box<[Pattern; 2]>),
    Array(Vec<Pattern>),
    Construct(Constructor, Option<Box<Pattern>>),
    Or(Box<[Pattern; 2]>),
    /// Patterns for parts that cannot be placed, with their names if they are a record's fields.
    /// With the flag, it may fail even if they fit.
    Inside(Vec<Pattern>, Vec<Name>, bool),
}

impl Pattern {
    pub fn parts(&self) -> &[Self] {
        match self {
            Self::Tuple(parts, _) | Self::Array(parts) | Self::Inside(parts, ..) => parts,
            Self::Cons(parts) | Self::Or(parts) => parts.as_slice(),
            Self::Bind(_, inner) | Self::Construct(_, Some(inner)) => std::slice::from_ref(inner),
            Self::Any
            | Self::Constant(_)
            | Self::Range(..)
            | Self::Nil
            | Self::Construct(_, None) => &[],
        }
    }

    /// Visits the variables that it binds.
    pub fn each_local(&self, visit: &mut dyn FnMut(LocalId)) {
        match self {
            Self::Bind(local, _) => visit(*local),
            Self::Or(sides) => return sides[0].each_local(visit),
            _ => {}
        }
        for part in self.parts() {
            part.each_local(visit);
        }
    }

    /// Whether its form shows that it fits every value.
    pub fn always_fits(&self) -> bool {
        matches!(
            self,
            Self::Any
                | Self::Bind(..)
                | Self::Tuple(..)
                | Self::Constant(Constant::Unit)
                | Self::Inside(_, _, false)
        ) && self.parts().iter().all(Self::always_fits)
    }
}
