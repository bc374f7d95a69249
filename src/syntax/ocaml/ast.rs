//! OCaml as it is written. No name has a meaning yet.

use std::sync::Arc;

use crate::source::Span;
use crate::syntax::tree::{Constant, Label, Name};
use crate::version::OcamlVersion;

/// An implementation or an interface.
#[derive(Clone)]
pub(crate) struct File {
    pub items: Arc<[Item]>,
    /// Every `size` attribute, wherever it stands.
    pub size_attributes: Vec<Span>,
    /// Each call such as `List.map ~f`, by its path and label.
    pub labelled_calls: Arc<[(Path, Name)]>,
    /// The names of the methods that it defines.
    pub methods: Arc<[Name]>,
}

/// `List.map`, or a plain name.
#[derive(Clone, Debug)]
pub(crate) struct Path {
    pub modules: Vec<Name>,
    pub name: Name,
}

impl Path {
    pub fn plain(name: &str) -> Self {
        Self { modules: Vec::new(), name: name.into() }
    }

    pub fn within(module: &str, name: &str) -> Self {
        Self { modules: vec![module.into()], name: name.into() }
    }

    pub fn text(&self) -> String {
        self.modules.iter().map(|module| format!("{module}.")).collect::<String>() + &self.name
    }
}

pub(crate) struct Item {
    pub kind: ItemKind,
    pub span: Span,
    /// The library's own files say which compilers have an item.
    pub versions: Versions,
}

#[derive(Clone, Copy, Default)]
pub(crate) struct Versions {
    pub since: Option<OcamlVersion>,
    pub removed: Option<OcamlVersion>,
}

pub(crate) enum ItemKind {
    Let(Let),
    /// A `val`, or with the name of a primitive an `external`.
    Value {
        name: Name,
        of_type: Type,
        primitive: Option<Name>,
        sizes: Vec<SizeAttribute>,
    },
    Types {
        is_recursive: bool,
        definitions: Vec<TypeDefinition>,
    },
    /// An exception, or with the extended type's name `type t += ...`.
    Extension(Option<Path>, Vec<ConstructorDefinition>),
    Modules {
        is_recursive: bool,
        bindings: Vec<ModuleBinding>,
    },
    ModuleType {
        name: Name,
        body: Option<Arc<ModuleType>>,
        is_substitution: bool,
    },
    Open(ModuleExpression),
    Include(ModuleExpression),
    IncludeSignature(ModuleType),
    /// `[%%extension]`, which may define anything.
    Generated(Name),
    /// `[@@@name]`.
    Attribute(Name),
    /// A class type or a directive, which neither defines a value nor runs code.
    Other,
}

impl Item {
    pub fn as_let(&self) -> Option<&Let> {
        if let ItemKind::Let(definitions) = &self.kind { Some(definitions) } else { None }
    }

    pub fn into_bindings(self) -> Vec<Binding> {
        if let ItemKind::Let(definitions) = self.kind { definitions.bindings } else { Vec::new() }
    }
}

pub(crate) struct Let {
    pub is_recursive: bool,
    pub bindings: Vec<Binding>,
}

pub(crate) struct Binding {
    pub pattern: Pattern,
    pub annotation: Option<Type>,
    pub value: Expression,
    pub sizes: Vec<SizeAttribute>,
    pub span: Span,
}

pub(crate) struct SizeAttribute {
    pub span: Span,
    /// Where its string's content is, if it has one.
    pub content: Option<Span>,
}

pub(crate) struct TypeDefinition {
    pub name: Name,
    pub parameters: Vec<Name>,
    /// The type that it is another name for.
    pub synonym: Option<Type>,
    pub representation: Representation,
    /// `type t := ...` in a signature.
    pub is_substitution: bool,
    /// The words of its `[@@deriving]` attributes.
    pub derivers: Vec<Name>,
}

pub(crate) enum Representation {
    Abstract,
    Variant(Vec<ConstructorDefinition>),
    Record(Vec<FieldDefinition>),
}

pub(crate) struct ConstructorDefinition {
    pub name: Name,
    pub argument: Argument,
    /// Of a GADT.
    pub result: Option<Type>,
}

pub(crate) enum Argument {
    None,
    Type(Type),
    Record(Vec<FieldDefinition>),
    /// `exception A = B`.
    Same(Path),
}

pub(crate) struct FieldDefinition {
    pub name: Name,
    pub is_mutable: bool,
    pub of_type: Type,
}

#[derive(Clone)]
pub(crate) enum Type {
    /// `_` is any type.
    Variable(Name),
    Named(Path, Vec<Type>),
    Tuple(Vec<Type>),
    Arrow(Label, Box<[Type; 2]>),
    /// `'a. t` or `type a. t`.
    Polymorphic(Vec<Name>, Box<Type>),
    /// A closed polymorphic variant that lists all its tags.
    Tags(Vec<(Name, Option<Type>)>),
    /// A first-class module.
    Package,
    /// An object, an open variant or an extension, as it is written.
    Other(Name),
}

pub(crate) struct ModuleBinding {
    pub name: Name,
    pub body: ModuleBody,
}

pub(crate) enum ModuleBody {
    Expression(ModuleExpression),
    /// `module M : S` in a signature.
    Declared(ModuleType),
    /// `module M := N` in a signature.
    Substituted(Path),
}

pub(crate) struct ModuleParameter {
    pub name: Name,
    /// None for `()`.
    pub signature: Option<Arc<ModuleType>>,
}

pub(crate) enum ModuleExpression {
    Path(Path),
    Structure(Arc<[Item]>),
    Functor(Arc<ModuleParameter>, Arc<ModuleExpression>),
    Application(Box<[ModuleExpression; 2]>, Span),
    Constrained(Box<ModuleExpression>, Arc<ModuleType>),
    /// `(val e : S)`.
    Unpacked(Box<Expression>, Option<Arc<ModuleType>>),
    Generated(Name),
}

pub(crate) enum ModuleType {
    Path(Path),
    Signature(Arc<[Item]>),
    Functor(Arc<ModuleParameter>, Arc<ModuleType>),
    With(Box<ModuleType>, Vec<Constraint>),
    Of(ModuleExpression),
    Generated,
}

pub(crate) struct Constraint {
    pub path: Path,
    pub equals: Constrained,
    /// `:=`, which takes the item out.
    pub removes: bool,
}

pub(crate) enum Constrained {
    Type(Vec<Name>, Type),
    Module(Path),
    ModuleType(Arc<ModuleType>),
}

pub(crate) struct Expression {
    pub kind: Kind,
    pub span: Span,
}

pub(crate) enum Kind {
    Constant(Constant),
    Name(Path),
    /// Also `true`, `false` and a tag, with its backquote.
    Construct(Path, Option<Box<Expression>>),
    Tuple(Vec<Expression>),
    /// Elements, and the list that follows them.
    List(Vec<Expression>, Option<Box<Expression>>),
    Array(Vec<Expression>),
    /// Fields, and the record that the others are copied from.
    Record(Vec<(Path, Expression)>, Option<Box<Expression>>),
    Field(Box<Expression>, Path),
    Assign(Box<[Expression; 2]>, Path),
    /// Operators and `a.(i)` are applications too.
    Apply(Box<Expression>, Vec<(Label, Expression)>),
    Function(Box<Function>),
    /// `fun (type a) -> e`.
    Abstracted(Vec<Name>, Box<Expression>),
    LetItem(Box<Item>, Box<Expression>),
    /// `let* a = b and+ c = d in e`, with each binding's operator.
    LetOperator(Vec<(Name, Binding)>, Box<Expression>),
    Sequence(Vec<Expression>),
    If(Box<[Expression; 3]>),
    Match(Box<Expression>, Vec<Case>),
    Try(Box<Expression>, Vec<Case>),
    While(Box<[Expression; 2]>),
    /// The counter, whether it rises, and the first value, the last and the body.
    For(Pattern, bool, Box<[Expression; 3]>),
    Assert(Box<Expression>),
    Lazy(Box<Expression>),
    /// With whether it is a coercion.
    Annotated(Box<Expression>, Type, bool),
    Packed(Box<ModuleExpression>, Option<Arc<ModuleType>>),
    /// `-> .`
    Unreachable,
    /// The function that calls a method of the object that it gets first.
    Method(Name),
    /// Code out of sight that no path names, such as an extension.
    Outside(Name),
    /// A tuple of the local variables that have one of these names.
    Mentioned(Vec<Name>),
    /// A method, with the names of its object's variables.
    InstanceVariables(Vec<Name>, Box<Expression>),
    /// What it is, in words, and the names that occur in it.
    Other(String, Vec<Name>),
}

pub(crate) struct Function {
    pub parameters: Vec<Parameter>,
    pub result: Option<Type>,
    pub body: FunctionBody,
}

pub(crate) enum FunctionBody {
    Expression(Expression),
    /// `function`, which has one parameter more.
    Cases(Vec<Case>),
}

#[expect(clippy::large_enum_variant, reason = "nearly every parameter is the large kind")]
pub(crate) enum Parameter {
    Value { label: Label, pattern: Pattern, default: Option<Expression> },
    Types(Vec<Name>),
}

pub(crate) struct Case {
    pub pattern: Pattern,
    pub guard: Option<Expression>,
    pub body: Expression,
}

pub(crate) struct Pattern {
    pub kind: PatternKind,
    pub span: Span,
}

pub(crate) enum PatternKind {
    Any,
    /// `pattern as name`; a plain name is `_ as name`.
    Bind(Name, Box<Pattern>),
    Constant(Constant),
    /// Characters, both ends included.
    Range(u8, u8),
    Tuple(Vec<Pattern>),
    /// Elements, and the pattern for the list that follows them.
    List(Vec<Pattern>, Option<Box<Pattern>>),
    Array(Vec<Pattern>),
    /// With the types that it names: `C (type a) x`.
    Construct(Path, Vec<Name>, Option<Box<Pattern>>),
    Record(Vec<(Path, Pattern)>),
    Or(Vec<Pattern>),
    Annotated(Box<Pattern>, Type),
    Opened(Path, Box<Pattern>),
    Lazy(Box<Pattern>),
    Exception(Box<Pattern>),
    /// `(module M : S)`.
    Package(Name, Option<Arc<ModuleType>>),
    /// A test that is not followed, such as `#t` or an extension, with the variables that it binds.
    Unknown(Vec<Pattern>),
}

impl Pattern {
    /// The name, if the pattern is one, annotated or not.
    pub fn as_name(&self) -> Option<&Name> {
        match &self.kind {
            PatternKind::Bind(name, inner) if matches!(inner.kind, PatternKind::Any) => Some(name),
            PatternKind::Annotated(inner, _) => inner.as_name(),
            _ => None,
        }
    }

    /// Adds the variables that it binds, each once, in order.
    pub fn add_variables(&self, names: &mut Vec<Name>) {
        match &self.kind {
            PatternKind::Bind(name, inner) => {
                inner.add_variables(names);
                if !names.contains(name) {
                    names.push(name.clone());
                }
            }
            PatternKind::Tuple(parts)
            | PatternKind::Array(parts)
            | PatternKind::Or(parts)
            | PatternKind::Unknown(parts) => {
                for part in parts {
                    part.add_variables(names);
                }
            }
            PatternKind::List(parts, rest) => {
                for part in parts.iter().chain(rest.as_deref()) {
                    part.add_variables(names);
                }
            }
            PatternKind::Record(fields) => {
                fields.iter().for_each(|field| field.1.add_variables(names))
            }
            PatternKind::Construct(_, _, Some(inner))
            | PatternKind::Annotated(inner, _)
            | PatternKind::Opened(_, inner)
            | PatternKind::Lazy(inner)
            | PatternKind::Exception(inner) => inner.add_variables(names),
            PatternKind::Any
            | PatternKind::Constant(_)
            | PatternKind::Range(..)
            | PatternKind::Construct(_, _, None)
            | PatternKind::Package(..) => {}
        }
    }
}

impl Expression {
    /// Whether it is written as a function.
    pub fn is_function(&self) -> bool {
        match &self.kind {
            Kind::Function(_) => true,
            Kind::Annotated(inner, ..) | Kind::Abstracted(_, inner) => inner.is_function(),
            _ => false,
        }
    }
}
