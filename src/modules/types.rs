//! Type expressions, type definitions and exceptions.

use super::resolver::Resolver;
use super::scope::{Meaning, Structure, TypeName};
use crate::syntax::ocaml::ast::{
    Argument, ConstructorDefinition, FieldDefinition, Path, Representation, Type, TypeDefinition,
};
use crate::syntax::tree::{
    self, Constructor, FieldDeclaration, Label, Name, TypeDeclaration, TypeExpression, TypeId,
    TypeKind, original,
};

/// For a type in a signature, the type behind it, and whether a constraint states that openly.
type Existing<'a> = dyn Fn(&Name) -> Option<(TypeName, bool)> + 'a;

impl Resolver<'_> {
    pub(super) fn type_expression(&mut self, written: &Type) -> TypeExpression {
        let mut all = |parts: &[Type]| {
            parts.iter().map(|part| self.type_expression(part)).collect::<Vec<_>>()
        };
        match written {
            Type::Variable(name) => {
                match self.place.quantified.iter().rev().find(|variable| variable.0 == *name) {
                    Some((_, number)) => TypeExpression::Rigid(*number),
                    None => TypeExpression::Variable(name.clone()),
                }
            }
            Type::Tuple(parts) => TypeExpression::Tuple(all(parts)),
            Type::Named(path, arguments) => match (all(arguments), self.type_named(path)) {
                (arguments, TypeName::Declared(id)) => TypeExpression::Named(id, arguments, None),
                (_, TypeName::Rigid(number)) => TypeExpression::Rigid(number),
                (arguments, TypeName::Unseen) => {
                    TypeExpression::Unseen(path.text().into(), arguments)
                }
            },
            Type::Arrow(label, sides) => {
                let [mut parameter, result] =
                    sides.each_ref().map(|side| self.type_expression(side));
                if matches!(label, Label::Optional(_)) {
                    parameter = TypeExpression::Named(tree::OPTION, vec![parameter], None);
                }
                TypeExpression::Arrow(label.clone(), Box::new([parameter, result]))
            }
            Type::Polymorphic(..) => self.scoped(|this| this.annotation(written)),
            Type::Package => TypeExpression::plain(tree::PACKAGE),
            Type::Tags(tags) => {
                let names: Vec<_> = tags
                    .iter()
                    .map(|(name, argument)| {
                        format!("{name}{}", if argument.is_some() { " of _" } else { "" })
                    })
                    .collect();
                TypeExpression::Unseen(format!("[ {} ]", names.join(" | ")).into(), Vec::new())
            }
            Type::Other(text) => TypeExpression::Unseen(text.clone(), Vec::new()),
        }
    }

    /// A binding's type. The `a` of `type a. ...` stays in scope.
    pub(super) fn annotation(&mut self, written: &Type) -> TypeExpression {
        let Type::Polymorphic(names, body) = written else { return self.type_expression(written) };
        let outer = self.place.quantified.len();
        let numbers = self.abstract_types(names);
        self.place.quantified.extend(names.iter().cloned().zip(numbers.iter().copied()));
        let body = self.type_expression(body);
        self.place.quantified.truncate(outer);
        TypeExpression::Polymorphic(numbers, Box::new(body))
    }

    /// Declares `(type a b)`.
    pub(super) fn abstract_types(&mut self, names: &[Name]) -> Vec<usize> {
        let numbers: Vec<_> = (self.rigid_types..).take(names.len()).collect();
        self.rigid_types += names.len();
        if !names.is_empty() {
            let types =
                names.iter().cloned().zip(numbers.iter().copied().map(TypeName::Rigid)).collect();
            self.declare(Structure { types, ..Structure::default() });
        }
        numbers
    }

    /// Whether a type has a place for a sequence, a function or anything at all.
    pub(super) fn mentions_sized_type(&self, of_type: &TypeExpression) -> bool {
        let sized = [tree::LIST, tree::STRING, tree::BYTES, tree::ARRAY, tree::FLOAT_ARRAY];
        of_type.contains(&|part| match part {
            TypeExpression::Named(id, ..) => sized.contains(&original(&self.program.types, *id)),
            TypeExpression::Arrow(_, sides) => sides[0].arity() > 0,
            TypeExpression::Tuple(_) => false,
            _ => true,
        })
    }

    fn add_type(&mut self, name: &str, parameters: &[Name], kind: TypeKind) -> TypeId {
        let name = format!("{}{name}", self.place.prefix).into();
        let unit = self.place.unit.clone();
        self.program.types.push(TypeDeclaration {
            name,
            unit,
            library: self.is_library().then(|| self.sources[self.place.file].name.as_str().into()),
            parameters: parameters.to_vec(),
            kind,
        });
        self.program.types.len() - 1
    }

    pub(super) fn alias(&mut self, name: &str, parameters: &[Name], meaning: &Type) -> TypeId {
        let meaning = self.type_expression(meaning);
        self.add_type(name, parameters, TypeKind::Alias(meaning))
    }

    pub(super) fn type_definitions(
        &mut self,
        definitions: &[TypeDefinition],
        is_recursive: bool,
        existing: &Existing,
    ) -> Structure {
        let mut names = Structure::default();
        let mut new = Vec::new();
        for definition in definitions {
            let TypeDefinition { name, parameters, synonym, representation, .. } = definition;
            let is_abstract =
                synonym.is_none() && matches!(representation, Representation::Abstract);
            let own = match existing(name) {
                Some((TypeName::Declared(id), false)) if is_abstract && self.is_other_name(id) => {
                    let parameters: Vec<Name> =
                        (0..parameters.len()).map(|number| format!("'{number}").into()).collect();
                    let arguments =
                        parameters.iter().cloned().map(TypeExpression::Variable).collect();
                    let kind = TypeKind::Sealed(TypeExpression::Named(id, arguments, None));
                    TypeName::Declared(self.add_type(name, &parameters, kind))
                }
                Some((known, _)) if !matches!(known, TypeName::Unseen) => known,
                _ => {
                    new.push((self.add_type(name, parameters, TypeKind::Abstract), definition));
                    TypeName::Declared(self.program.types.len() - 1)
                }
            };
            names.types.insert(name.clone(), own);
        }
        self.scoped(|this| {
            if is_recursive {
                this.declare(names.clone());
            }
            for (id, definition) in new {
                this.program.types[id].kind = this.type_kind(id, definition);
            }
        });
        // Among types that are defined together, the first has the preference.
        for definition in definitions {
            self.add_members(definition, &mut names);
            for name in derived_names(definition) {
                let description = format!("`{name}`, which a deriver generates");
                names.values.insert(name.into(), Meaning::Uncertain(description.into()).into());
            }
        }
        names
    }

    /// Whether sealing a type needs a new name for it: a record or a variant of this module has one.
    fn is_other_name(&self, id: TypeId) -> bool {
        let own = &self.program.types[id];
        own.meaning().is_some()
            || own.unit != self.place.unit
            || !own.name.starts_with(&self.place.prefix)
    }

    fn add_members(&self, definition: &TypeDefinition, names: &mut Structure) {
        let id = match names.types[&definition.name] {
            TypeName::Declared(id) => Some(original(&self.program.types, id)),
            TypeName::Rigid(_) | TypeName::Unseen => None,
        };
        let constructor = |name: &Name| match id? {
            id @ (tree::LIST | tree::BOOL) => Some((id, 0)),
            id => Some((
                id,
                self.program.types[id]
                    .constructors()
                    .iter()
                    .position(|constructor| constructor.name == *name)?,
            )),
        };
        match (&definition.representation, &definition.synonym) {
            (Representation::Variant(constructors), _) => {
                for own in constructors {
                    names
                        .constructors
                        .entry(own.name.clone())
                        .or_default()
                        .extend(constructor(&own.name));
                }
            }
            (Representation::Record(fields), _) => {
                for field in fields {
                    let member =
                        id.and_then(|id| Some((id, self.program.types[id].field(&field.name)?)));
                    names.fields.entry(field.name.clone()).or_default().extend(member);
                }
            }
            (Representation::Abstract, Some(Type::Tags(tags))) => {
                for (name, _) in tags {
                    names.constructors.entry(name.clone()).or_default().extend(constructor(name));
                }
            }
            (Representation::Abstract, _) => {}
        }
    }

    fn type_kind(&mut self, id: TypeId, definition: &TypeDefinition) -> TypeKind {
        if let Some(Type::Tags(tags)) = &definition.synonym {
            let tag = |(name, argument): &(Name, Option<Type>)| {
                let argument = argument.as_ref().map(|written| self.type_expression(written));
                Constructor { name: name.clone(), argument, result: None }
            };
            return TypeKind::Variant(tags.iter().map(tag).collect());
        }
        match (
            definition.synonym.as_ref().map(|written| self.type_expression(written)),
            &definition.representation,
        ) {
            (Some(meaning), Representation::Abstract)
            | (Some(meaning @ TypeExpression::Named(..)), _) => TypeKind::Alias(meaning),
            (None, Representation::Abstract) => TypeKind::Abstract,
            (_, Representation::Record(fields)) => self.record_kind(fields),
            (_, Representation::Variant(constructors)) => {
                let parameters = self.program.types[id].parameters.clone();
                TypeKind::Variant(
                    constructors
                        .iter()
                        .map(|constructor| self.constructor(constructor, &parameters))
                        .collect(),
                )
            }
        }
    }

    fn constructor(
        &mut self,
        definition: &ConstructorDefinition,
        parameters: &[Name],
    ) -> Constructor {
        let argument = match &definition.argument {
            Argument::None | Argument::Same(_) => None,
            Argument::Type(written) => Some(self.type_expression(written)),
            Argument::Record(fields) => {
                let kind = self.record_kind(fields);
                let arguments = parameters.iter().cloned().map(TypeExpression::Variable).collect();
                Some(TypeExpression::Named(
                    self.add_type(&definition.name, parameters, kind),
                    arguments,
                    None,
                ))
            }
        };
        let result = definition.result.as_ref().map(|written| self.type_expression(written));
        Constructor { name: definition.name.clone(), argument, result }
    }

    fn record_kind(&mut self, fields: &[FieldDefinition]) -> TypeKind {
        let field = |field: &FieldDefinition| FieldDeclaration {
            name: field.name.clone(),
            mutable: field.is_mutable,
            of_type: self.type_expression(&field.of_type),
        };
        TypeKind::Record(fields.iter().map(field).collect())
    }

    /// Exceptions, or additions to the `extended` type.
    pub(super) fn extensions(
        &mut self,
        extended: Option<&Path>,
        constructors: &[ConstructorDefinition],
    ) -> Structure {
        let mut names = Structure::default();
        for definition in constructors {
            let members = if let Argument::Same(other) = &definition.argument {
                self.members(other, |names| &names.constructors).into_iter().take(1).collect()
            } else {
                let mut constructor = self.constructor(definition, &[]);
                let of_type = extended
                    .map(|path| self.type_expression(&Type::Named(path.clone(), Vec::new())));
                constructor
                    .result
                    .get_or_insert(of_type.unwrap_or(TypeExpression::plain(tree::EXCEPTION)));
                let kind =
                    TypeKind::Extension { constructor, is_local: self.place.bindings.is_some() };
                vec![(self.add_type(&definition.name, &[], kind), 0)]
            };
            names.constructors.insert(definition.name.clone(), members);
        }
        names
    }
}

/// The values that the well-known derivers define, and that would hide others.
fn derived_names(definition: &TypeDefinition) -> Vec<String> {
    let mut names = Vec::new();
    for deriver in &definition.derivers {
        let stems: &[&str] = match (&**deriver, &definition.representation) {
            ("compare" | "ord", _) => &["compare"],
            ("equal" | "eq", _) => &["equal"],
            ("show", _) => &["show", "pp"],
            ("hash", _) => &["hash"],
            ("enum", _) => &["min", "max"],
            ("iter", _) => &["iter"],
            ("map", _) => &["map"],
            ("fold", _) => &["fold"],
            ("make", _) => &["make"],
            ("fields", Representation::Record(fields)) => {
                names.extend(fields.iter().map(|field| field.name.to_string()));
                &[]
            }
            ("variants", Representation::Variant(constructors)) => {
                names
                    .extend(constructors.iter().map(|constructor| constructor.name.to_lowercase()));
                &[]
            }
            _ => &[],
        };
        let suffix =
            if &*definition.name == "t" { String::new() } else { format!("_{}", definition.name) };
        names.extend(stems.iter().map(|stem| format!("{stem}{suffix}")));
    }
    names
}
