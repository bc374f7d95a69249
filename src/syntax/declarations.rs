//! Type declarations, and types as they are written.

use std::sync::Arc;

pub(crate) type Name = Arc<str>;
pub(crate) type TypeId = usize;
/// A type, and a place among its constructors or fields.
pub(crate) type Member = (TypeId, usize);

// The built-in types' places among a program's types.
pub(crate) const INT: TypeId = 0;
pub(crate) const BOOL: TypeId = 1;
pub(crate) const LIST: TypeId = 2;
pub(crate) const OPTION: TypeId = 3;
pub(crate) const UNIT: TypeId = 4;
pub(crate) const STRING: TypeId = 5;
pub(crate) const BYTES: TypeId = 6;
pub(crate) const CHAR: TypeId = 7;
pub(crate) const FLOAT: TypeId = 8;
pub(crate) const EXCEPTION: TypeId = 9;
pub(crate) const ARRAY: TypeId = 10;
pub(crate) const INT32: TypeId = 11;
pub(crate) const INT64: TypeId = 12;
pub(crate) const NATIVEINT: TypeId = 13;
pub(crate) const FLOAT_ARRAY: TypeId = 14;
/// The type of every first-class module.
pub(crate) const PACKAGE: TypeId = 15;
pub(crate) const MATCH_FAILURE: TypeId = 17;
pub(crate) const ASSERT_FAILURE: TypeId = 18;
pub(crate) const INVALID_ARGUMENT: TypeId = 19;
pub(crate) const DIVISION_BY_ZERO: TypeId = 20;

/// The field in which the model of a table counts the buckets that its bindings do not need. It is
/// no part of the table's size.
pub(crate) const SPARE_BUCKETS: &str = "spare_buckets'";

const TYPES: &str = "int bool list option unit string bytes char float exn array int32 int64 \
    nativeint floatarray (module_) extension_constructor";

/// Each exception is declared like a type with one constructor.
pub(super) fn built_in_types() -> Vec<TypeDeclaration> {
    let plain = TypeExpression::plain;
    let constructor =
        |name: &str, argument| Constructor { name: name.into(), argument, result: None };
    let mut types: Vec<_> =
        TYPES.split(' ').map(|name| TypeDeclaration::new(name.into())).collect();
    for id in [LIST, OPTION, ARRAY] {
        types[id].parameters = vec!["'a".into()];
    }
    let some = constructor("Some", Some(TypeExpression::Variable("'a".into())));
    types[OPTION].kind = TypeKind::Variant(vec![constructor("None", None), some]);
    let place = || Some(TypeExpression::Tuple(vec![plain(STRING), plain(INT), plain(INT)]));
    for (name, argument) in [
        ("Match_failure", place()),
        ("Assert_failure", place()),
        ("Invalid_argument", Some(plain(STRING))),
        ("Division_by_zero", None),
        ("Failure", Some(plain(STRING))),
        ("Not_found", None),
        ("End_of_file", None),
        ("Sys_error", Some(plain(STRING))),
        ("Sys_blocked_io", None),
        ("Out_of_memory", None),
        ("Stack_overflow", None),
        ("Undefined_recursive_module", place()),
    ] {
        let constructor =
            Constructor { result: Some(plain(EXCEPTION)), ..constructor(name, argument) };
        let kind = TypeKind::Extension { constructor, is_local: false };
        types.push(TypeDeclaration { kind, ..TypeDeclaration::new(name.into()) });
    }
    types
}

#[derive(Debug)]
pub(crate) struct TypeDeclaration {
    /// With the names of its submodules in front.
    pub name: Name,
    /// The file's module, which other files put before the name.
    pub unit: Option<Name>,
    /// The module of the standard library that declares it, also through a functor.
    pub library: Option<Name>,
    pub parameters: Vec<Name>,
    pub kind: TypeKind,
}

impl TypeDeclaration {
    pub fn new(name: Name) -> Self {
        Self { name, unit: None, library: None, parameters: Vec::new(), kind: TypeKind::Abstract }
    }

    pub fn constructors(&self) -> &[Constructor] {
        match &self.kind {
            TypeKind::Variant(constructors) => constructors,
            TypeKind::Extension { constructor, .. } => std::slice::from_ref(constructor),
            _ => &[],
        }
    }

    pub fn fields(&self) -> &[FieldDeclaration] {
        if let TypeKind::Record(fields) = &self.kind { fields } else { &[] }
    }

    /// The fields that a value's size is made of.
    pub fn measured_fields(&self) -> &[FieldDeclaration] {
        match self.fields() {
            [own @ .., last] if *last.name == *SPARE_BUCKETS => own,
            all => all,
        }
    }

    pub fn field(&self, name: &str) -> Option<usize> {
        self.fields().iter().position(|field| *field.name == *name)
    }

    /// The type that it is another name for, whether or not a signature hides that.
    pub fn meaning(&self) -> Option<&TypeExpression> {
        match &self.kind {
            TypeKind::Alias(meaning) | TypeKind::Sealed(meaning) => Some(meaning),
            _ => None,
        }
    }

    /// Whether it is a polymorphic variant.
    pub fn has_tags(&self) -> bool {
        self.constructors().first().is_some_and(|first| first.name.starts_with('`'))
    }
}

/// The type at the end of a chain of other names for it.
pub(crate) fn original(types: &[TypeDeclaration], id: TypeId) -> TypeId {
    let next = |id: &TypeId| match types[*id].meaning() {
        Some(TypeExpression::Named(next, ..)) => Some(*next),
        _ => None,
    };
    std::iter::successors(Some(id), next).take(crate::limits::NESTING).last().unwrap_or(id)
}

#[derive(Debug)]
pub(crate) enum TypeKind {
    Abstract,
    Alias(TypeExpression),
    /// An alias that a signature hides. It prints by its own name.
    Sealed(TypeExpression),
    Variant(Vec<Constructor>),
    Record(Vec<FieldDeclaration>),
    /// An exception, or another addition to an open type. A local one is made anew at each evaluation.
    Extension {
        constructor: Constructor,
        is_local: bool,
    },
}

#[derive(Debug)]
pub(crate) struct Constructor {
    pub name: Name,
    /// Several arguments are one tuple.
    pub argument: Option<TypeExpression>,
    /// Of a GADT or an extension, whose type variables are then its own.
    pub result: Option<TypeExpression>,
}

#[derive(Debug)]
pub(crate) struct FieldDeclaration {
    pub name: Name,
    pub mutable: bool,
    pub of_type: TypeExpression,
}

#[derive(Clone, PartialEq, Eq, Hash, Debug, Default)]
pub(crate) enum Label {
    #[default]
    None,
    Named(Name),
    Optional(Name),
}

/// A type as it is written or printed.
#[derive(Clone, Debug)]
pub(crate) enum TypeExpression {
    Variable(Name),
    /// With the text of its size, if it has one.
    Named(TypeId, Vec<TypeExpression>, Option<String>),
    Tuple(Vec<TypeExpression>),
    /// An optional parameter's type has its `option`.
    Arrow(Label, Box<[TypeExpression; 2]>),
    /// A locally abstract or explicitly quantified type, by a number of its own.
    Rigid(usize),
    /// `'a. t`, with the numbers of its variables.
    Polymorphic(Vec<usize>, Box<TypeExpression>),
    /// A type that cannot be seen, and so fits any other, with its arguments.
    Unseen(Name, Vec<TypeExpression>),
}

/// Whether an unseen type, by its name, is a polymorphic variant that is written out and has arguments.
pub(crate) fn has_tagged_arguments(name: &str) -> bool {
    name.starts_with('[') && name.contains(" of ")
}

impl TypeExpression {
    pub fn parts(&self) -> &[Self] {
        match self {
            Self::Variable(_) | Self::Rigid(_) => &[],
            Self::Named(_, parts, _) | Self::Tuple(parts) | Self::Unseen(_, parts) => parts,
            Self::Arrow(_, parts) => parts.as_slice(),
            Self::Polymorphic(_, body) => std::slice::from_ref(body),
        }
    }

    pub fn plain(id: TypeId) -> Self {
        Self::Named(id, Vec::new(), None)
    }

    pub fn contains(&self, wanted: &dyn Fn(&Self) -> bool) -> bool {
        wanted(self) || self.parts().iter().any(|part| part.contains(wanted))
    }

    /// How many parameters it is written with.
    pub fn arity(&self) -> usize {
        match self {
            Self::Arrow(_, parts) => 1 + parts[1].arity(),
            _ => 0,
        }
    }
}

impl Constructor {
    /// Whether it gives its own result type, and has a value of a type variable outside any function.
    pub fn hides_a_type(&self) -> bool {
        let mut pending: Vec<_> = self.argument.iter().filter(|_| self.result.is_some()).collect();
        while let Some(written) = pending.pop() {
            match written {
                TypeExpression::Variable(_) => return true,
                TypeExpression::Arrow(..) => {}
                _ => pending.extend(written.parts()),
            }
        }
        false
    }
}
