//! Type expressions and type definitions.

use tree_sitter::Node;

use super::Reader;
use super::parse::{has_token, part_of_kind, parts, parts_of_kind};
use super::scope::Namespace;
use crate::syntax::tree::{
    self, Constructor, FieldDeclaration, Label, TypeDeclaration, TypeExpression, TypeId, TypeKind,
};

impl Reader<'_, '_> {
    pub(super) fn type_expression(&mut self, node: Node) -> TypeExpression {
        let inner = parts(node);
        let by_field = |reader: &mut Self, name: &str| {
            node.child_by_field_name(name)
                .map_or(TypeExpression::Variable("_".into()), |it| reader.type_expression(it))
        };
        match (node.kind(), inner.as_slice()) {
            ("type_variable" | "any_type", _) => {
                let name = self.text(node);
                TypeExpression::Variable(
                    self.quantified
                        .iter()
                        .rev()
                        .find(|(written, _)| written == name)
                        .map_or(name, |(_, own)| own)
                        .to_owned(),
                )
            }
            ("parenthesized_type", [only]) => self.type_expression(*only),
            ("aliased_type", _) => by_field(self, "type"),
            ("polymorphic_type", _) => {
                let outer = self.quantified.len();
                for variable in parts_of_kind(node, "type_variable")
                    .into_iter()
                    .filter(|it| Some(*it) != node.child_by_field_name("type"))
                {
                    self.quantified.push((
                        self.text(variable).to_owned(),
                        format!("'{}", variable.start_byte()),
                    ));
                }
                self.hide_abstract_types(node);
                let written = by_field(self, "type");
                self.quantified.truncate(outer);
                written
            }
            ("tuple_type", _)
                if !self.text(node).starts_with('#')
                    && part_of_kind(node, "labeled_tuple_element_type").is_none() =>
            {
                TypeExpression::Tuple(self.type_expressions(&inner))
            }
            ("function_type", _) => {
                let labelled = node
                    .child_by_field_name("domain")
                    .filter(|it| it.kind() == "labeled_argument_type");
                let (label, parameter) = match labelled.and_then(|it| {
                    Some((it, part_of_kind(it, "label_name")?, it.child_by_field_name("type")?))
                }) {
                    Some((whole, name, of)) if has_token(whole, "?") => (
                        Label::Optional(self.text(name).into()),
                        TypeExpression::Named(tree::OPTION, vec![self.type_expression(of)], None),
                    ),
                    Some((_, name, of)) => {
                        (Label::Named(self.text(name).into()), self.type_expression(of))
                    }
                    None => (Label::None, by_field(self, "domain")),
                };
                TypeExpression::Arrow(label, Box::new([parameter, by_field(self, "codomain")]))
            }
            ("type_constructor_path", _) => self.named_type(node, Vec::new()),
            ("constructed_type", [arguments @ .., name]) => {
                let arguments = self.type_expressions(arguments);
                self.named_type(*name, arguments)
            }
            _ => TypeExpression::Unseen("_".into(), self.type_expressions(&inner)),
        }
    }

    fn type_expressions(&mut self, nodes: &[Node]) -> Vec<TypeExpression> {
        nodes.iter().map(|node| self.type_expression(*node)).collect()
    }

    fn named_type(&mut self, name: Node, arguments: Vec<TypeExpression>) -> TypeExpression {
        let path = self.path(name);
        match self.type_named(&path) {
            Some(id) => TypeExpression::Named(id, arguments, None),
            None => TypeExpression::Unseen(path.join("."), arguments),
        }
    }

    /// A locally abstract type, `(type a)`, is taken to fit any type, which also lets most GADT code through.
    pub(super) fn hide_abstract_types(&mut self, node: Node) {
        let names = parts_of_kind(node, "abstract_type").into_iter().flat_map(parts);
        let types: rustc_hash::FxHashMap<_, _> =
            names.map(|name| (self.text(name).to_owned(), None)).collect();
        if !types.is_empty() {
            self.declare(&Namespace { types, ..Namespace::default() }, true);
        }
    }

    /// Exceptions, and additions to an extensible type.
    pub(super) fn unseen_constructors(&self, node: Node, names: &mut Namespace) {
        for declaration in parts_of_kind(node, "constructor_declaration") {
            names.constructors.insert(self.constructor_name(declaration), Vec::new());
        }
    }

    fn constructor_name(&self, declaration: Node) -> String {
        let name = declaration.named_child(0).map_or("", |name| self.text(name));
        name.chars()
            .filter(|letter| !letter.is_whitespace())
            .collect::<String>()
            .replace("(::)", "::")
    }

    fn add_type(
        &mut self,
        name: String,
        parameters: Vec<String>,
        kind: TypeKind,
        group: TypeId,
    ) -> TypeId {
        self.project.program.types.push(TypeDeclaration { name, parameters, kind, group });
        self.project.program.types.len() - 1
    }

    pub(super) fn type_definitions(&mut self, node: Node) -> Namespace {
        let (mut names, group, mut declared) =
            (Namespace::default(), self.project.program.types.len(), Vec::new());
        for binding in parts_of_kind(node, "type_binding") {
            let Some(name) = binding.child_by_field_name("name") else { continue };
            if has_token(binding, "+=") {
                binding
                    .child_by_field_name("body")
                    .into_iter()
                    .for_each(|body| self.unseen_constructors(body, &mut names));
                continue;
            }
            let parameters = parts(binding)
                .into_iter()
                .take_while(|part| *part != name)
                .map(|it| self.text(it).to_owned())
                .collect();
            let id = self.add_type(
                format!("{}{}", self.prefix, self.text(name)),
                parameters,
                TypeKind::Abstract,
                group,
            );
            names.types.insert(self.text(name).to_owned(), Some(id));
            declared.push((id, binding));
        }
        self.scoped(|reader| {
            if !has_token(node, "nonrec") {
                reader.declare(&names, true);
            }
            for &(id, binding) in &declared {
                reader.project.program.types[id].kind = reader.type_kind(id, binding);
            }
        });
        for (id, binding) in declared.into_iter().filter(|(_, it)| {
            it.child_by_field_name("body").is_some_and(|body| body.kind().ends_with("_declaration"))
        }) {
            let types = &self.project.program.types;
            let original = if binding.child_by_field_name("synonym").is_some() {
                self.original(id)
            } else {
                id
            };
            let constructors = types[original].constructors().iter().enumerate();
            constructors.for_each(|(place, it)| {
                names.constructors.entry(it.name.clone()).or_default().insert(0, (original, place))
            });
            types[original].fields().iter().for_each(|it| {
                names.fields.entry(it.name.clone()).or_default().insert(0, original)
            });
        }
        names
    }

    /// The type at the end of a chain of abbreviations.
    fn original(&self, id: TypeId) -> TypeId {
        let next = |id: &TypeId| {
            if let TypeKind::Alias(TypeExpression::Named(next, ..)) =
                self.project.program.types[*id].kind
            {
                Some(next)
            } else {
                None
            }
        };
        std::iter::successors(Some(id), next).take(64).last().unwrap_or(id)
    }

    fn type_kind(&mut self, id: TypeId, binding: Node) -> TypeKind {
        if let Some(synonym @ TypeExpression::Named(..)) =
            binding.child_by_field_name("synonym").map(|it| self.type_expression(it))
        {
            return TypeKind::Alias(synonym);
        }
        match binding.child_by_field_name("body") {
            Some(body) if body.kind() == "record_declaration" => self.record_kind(body),
            Some(body) if body.kind() == "variant_declaration" => {
                let declarations = parts_of_kind(body, "constructor_declaration");
                if declarations.iter().any(|it| has_token(*it, ":")) {
                    // A GADT's constructors have type variables of their own.
                    self.project.program.types[id]
                        .parameters
                        .iter_mut()
                        .for_each(|name| name.insert(0, '_'));
                }
                TypeKind::Variant(
                    declarations
                        .into_iter()
                        .map(|it| Constructor {
                            name: self.constructor_name(it),
                            argument: self.argument(id, it),
                        })
                        .collect(),
                )
            }
            Some(body) if body.is_named() => TypeKind::Alias(self.type_expression(body)),
            _ => TypeKind::Abstract,
        }
    }

    fn argument(&mut self, id: TypeId, declaration: Node) -> Option<TypeExpression> {
        let mut written = parts(declaration).split_off(1);
        if has_token(declaration, ":") {
            written.pop();
            let dot =
                declaration.children(&mut declaration.walk()).find(|child| child.kind() == ".");
            written.retain(|part| dot.is_none_or(|dot| part.start_byte() > dot.start_byte()));
        }
        match written.as_slice() {
            [] => None,
            [record] if record.kind() == "record_declaration" => {
                let (kind, owner) = (self.record_kind(*record), &self.project.program.types[id]);
                let (name, parameters, group) = (
                    format!("{}.{}", owner.name, self.constructor_name(declaration)),
                    owner.parameters.clone(),
                    owner.group,
                );
                let arguments = parameters.iter().cloned().map(TypeExpression::Variable).collect();
                Some(TypeExpression::Named(
                    self.add_type(name, parameters, kind, group),
                    arguments,
                    None,
                ))
            }
            [only] => Some(self.type_expression(*only)),
            several => Some(TypeExpression::Tuple(self.type_expressions(several))),
        }
    }

    fn record_kind(&mut self, node: Node) -> TypeKind {
        let field = |declaration: Node| {
            let name = self.text(part_of_kind(declaration, "field_name")?).to_owned();
            Some(FieldDeclaration {
                name,
                mutable: has_token(declaration, "mutable"),
                of_type: self.type_expression(declaration.child_by_field_name("type")?),
            })
        };
        TypeKind::Record(
            parts_of_kind(node, "field_declaration").into_iter().filter_map(field).collect(),
        )
    }
}
