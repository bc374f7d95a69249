//! Expressions.

use tree_sitter::Node;

use super::Reader;
use super::ast::{
    Case, Expression, Function, FunctionBody, Item, ItemKind, Kind, ModuleExpression, Parameter,
    Path, Versions,
};
use super::parse::{field, has_token, part_of_kind, parts, parts_of_kind};
use crate::syntax::tree::{Constant, Label};

impl Reader<'_> {
    pub(super) fn made(&self, kind: Kind, node: Node) -> Expression {
        Expression { kind, span: self.span(node) }
    }

    pub(super) fn other(&self, node: Node, description: &str) -> Expression {
        self.made(Kind::Other(description.to_owned(), self.names_in(node)), node)
    }

    pub(super) fn at(&self, node: Node, name: &str) -> Expression {
        self.expression(field(node, name))
    }

    fn expressions(&self, node: Node) -> Vec<Expression> {
        let written = parts(node).into_iter().filter(|part| part.kind() != "attribute_id");
        written.map(|part| self.expression(part)).collect()
    }

    /// The expression in a `then`, `else` or `do` clause; `()` if there is none.
    fn clause(&self, node: Node, kind: &str) -> Expression {
        match part_of_kind(node, kind).and_then(|clause| parts(clause).pop()) {
            Some(body) => self.expression(body),
            None => self.made(Kind::Constant(Constant::Unit), node),
        }
    }

    /// The value, with the node's `: type` and `:> type`.
    pub(super) fn annotated(&self, mut value: Expression, node: Node) -> Expression {
        for (name, is_coercion) in [("type", false), ("coercion", true)] {
            if let Some(written) = node.child_by_field_name(name) {
                let span = value.span;
                let written = self.type_expression(written);
                value = Expression {
                    kind: Kind::Annotated(Box::new(value), written, is_coercion),
                    span,
                };
            }
        }
        value
    }

    pub(super) fn expression(&self, node: Node) -> Expression {
        match self.extension_of(node) {
            Some(extension) => self.extended(node, extension),
            None => self.plain_expression(node),
        }
    }

    /// As if its keyword had no extension.
    pub(super) fn plain_expression(&self, node: Node) -> Expression {
        let boxed = |name: &str| Box::new(self.at(node, name));
        let kind = match node.kind() {
            "value_path" => Kind::Name(self.path(node)),
            "application_expression" | "class_application" => self.application(node),
            "infix_expression" | "hash_expression" | "prefix_expression" | "sign_expression" => {
                self.operation(node)
            }
            "constructor_path" | "tag" | "boolean" => Kind::Construct(self.path(node), None),
            _ if let Some(constant) = self.constant(node) => Kind::Constant(constant),
            "extension" | "quoted_extension" => return self.extension(node),
            "parenthesized_expression" => return self.at(node, "expression"),
            "typed_expression" => return self.annotated(self.at(node, "expression"), node),
            "fun_expression" | "class_function" => return self.function(node),
            "function_expression" => {
                let body = FunctionBody::Cases(self.cases(node));
                Kind::Function(Box::new(Function { parameters: Vec::new(), result: None, body }))
            }
            "let_expression" | "let_class_expression" | "let_open_class_expression" => {
                self.let_expression(node)
            }
            "local_open_expression" => {
                let module = parts(node).first().map_or(Path::plain(""), |first| self.path(*first));
                let kind = ItemKind::Open(ModuleExpression::Path(module));
                let item = Item { kind, span: self.span(node), versions: Versions::default() };
                Kind::LetItem(Box::new(item), boxed("expression"))
            }
            "match_expression" if part_of_kind(node, "match_operator").is_none() => {
                self.handling(node, Kind::Match)
            }
            "try_expression" => self.handling(node, Kind::Try),
            "if_expression" => Kind::If(Box::new([
                self.at(node, "condition"),
                self.clause(node, "then_clause"),
                self.clause(node, "else_clause"),
            ])),
            "while_expression" => {
                Kind::While(Box::new([self.at(node, "condition"), self.clause(node, "do_clause")]))
            }
            "for_expression" => Kind::For(
                self.pattern(field(node, "name")),
                !has_token(node, "downto"),
                Box::new([
                    self.at(node, "from"),
                    self.at(node, "to"),
                    self.clause(node, "do_clause"),
                ]),
            ),
            "sequence_expression" => Kind::Sequence(self.expressions(node)),
            "assert_expression" => Kind::Assert(boxed("expression")),
            "lazy_expression" => Kind::Lazy(boxed("expression")),
            "refutation_case" => Kind::Unreachable,
            "tuple_expression" => Kind::Tuple(self.expressions(node)),
            "empty_list" | "list_expression" => Kind::List(self.expressions(node), None),
            "cons_expression" => Kind::List(vec![self.at(node, "left")], Some(boxed("right"))),
            "array_expression" => Kind::Array(self.expressions(node)),
            "record_expression" => self.record(node),
            "field_get_expression" => Kind::Field(boxed("record"), self.path(field(node, "field"))),
            "array_get_expression" | "string_get_expression" | "bigarray_get_expression" => {
                self.indexing(node, None)
            }
            "set_expression" => match parts(node).first() {
                Some(&target) if target.kind() == "field_get_expression" => Kind::Assign(
                    Box::new([self.at(target, "record"), self.at(node, "body")]),
                    self.path(field(target, "field")),
                ),
                Some(&target) if target.kind().ends_with("_get_expression") => {
                    self.indexing(target, Some(self.at(node, "body")))
                }
                _ => self.instance_update(node),
            },
            "package_expression" => Kind::Packed(
                Box::new(self.module_expression(field(node, "module"))),
                self.constraining(node),
            ),
            "object_expression" => self.object(node),
            "object_copy_expression" => self.instance_update(node),
            "method_invocation" => self.method_call(node),
            "new_expression" | "class_path" | "instantiated_class" => self.instance(node),
            "typed_class_expression" | "parenthesized_class_expression"
                if let Some(&class) = parts(node).first() =>
            {
                return self.expression(class);
            }
            kind => {
                let kind = kind.replace('_', " ");
                return self.other(node, &format!("an unsupported construct ({kind})"));
            }
        };
        self.made(kind, node)
    }

    fn call(&self, function: Path, node: Node, operands: Vec<Expression>) -> Kind {
        let arguments = operands.into_iter().map(|operand| (Label::None, operand)).collect();
        Kind::Apply(Box::new(self.made(Kind::Name(function), node)), arguments)
    }

    fn operation(&self, node: Node) -> Kind {
        let operator = field(node, "operator");
        let name = self.text(operator);
        if matches!(node.kind(), "infix_expression" | "hash_expression") {
            let operands = vec![self.at(node, "left"), self.at(node, "right")];
            return self.call(Path::plain(name), operator, operands);
        }
        let operand = self.at(node, "expression");
        if node.kind() == "prefix_expression" {
            return self.call(Path::plain(name), operator, vec![operand]);
        }
        let sign = if name.starts_with('-') { -1 } else { 1 };
        match &operand.kind {
            Kind::Constant(Constant::Integer(value)) => {
                Kind::Constant(Constant::Integer(sign * value))
            }
            Kind::Constant(Constant::Float(value)) => {
                Kind::Constant(Constant::Float(value * &sign.into()))
            }
            Kind::Constant(Constant::Other(_)) => operand.kind,
            _ => self.call(Path::plain(&format!("~{name}")), operator, vec![operand]),
        }
    }

    /// `a.(i)`, `s.[i]` and `b.{i}`, or with a value their assignments.
    fn indexing(&self, node: Node, value: Option<Expression>) -> Kind {
        let (module, brackets) = match node.kind() {
            "array_get_expression" => ("Array", "()"),
            "string_get_expression" => ("String", "[]"),
            _ => ("Bigarray", "{}"),
        };
        let function = match part_of_kind(node, "indexing_operator_path") {
            Some(_) if field(node, "index").kind() == "sequence_expression" => {
                return self.other(node, "an index operator with several indices").kind;
            }
            Some(operator) => {
                let path = self.path(operator);
                let arrow = if value.is_some() { "<-" } else { "" };
                Path { name: format!("{}{brackets}{arrow}", path.name).into(), ..path }
            }
            None => Path::within(module, if value.is_some() { "set" } else { "get" }),
        };
        let operands = [self.at(node, "sequence"), self.at(node, "index")];
        self.call(function, node, operands.into_iter().chain(value).collect())
    }

    fn application(&self, node: Node) -> Kind {
        let mut all = parts(node).into_iter();
        let written = all.next().unwrap_or_else(|| field(node, "function"));
        let function = self.expression(written);
        let mut arguments: Vec<_> = all.map(|argument| self.argument(argument)).collect();
        if let Kind::Name(path) = &function.kind {
            for (label, _) in arguments.iter().filter(|_| path.modules.len() == 1) {
                if let Label::Named(label) = label {
                    self.labelled_calls.borrow_mut().push((path.clone(), label.clone()));
                }
            }
        }
        match function.kind {
            // A method gets its object, and a class its `()`, together with the arguments.
            Kind::Apply(function, mut first)
                if matches!(
                    written.kind(),
                    "method_invocation" | "new_expression" | "class_path"
                ) =>
            {
                first.append(&mut arguments);
                Kind::Apply(function, first)
            }
            Kind::Construct(path, None) if arguments.len() == 1 => match arguments.remove(0).1 {
                Expression { kind: Kind::Tuple(mut sides), .. } if &*path.name == "::" => {
                    let rest = sides.pop().map(Box::new);
                    Kind::List(sides, rest)
                }
                argument => Kind::Construct(path, Some(Box::new(argument))),
            },
            _ => Kind::Apply(Box::new(function), arguments),
        }
    }

    fn argument(&self, node: Node) -> (Label, Expression) {
        if node.kind() != "labeled_argument" {
            return (Label::None, self.expression(node));
        }
        let name = self.name(part_of_kind(node, "label_name").unwrap_or(node));
        let value = match node.child_by_field_name("expression") {
            Some(value) => self.expression(value),
            None => self.annotated(self.made(Kind::Name(Path::plain(&name)), node), node),
        };
        (if has_token(node, "?") { Label::Optional(name) } else { Label::Named(name) }, value)
    }

    fn record(&self, node: Node) -> Kind {
        let entry = |node: Node| {
            let path = self.path(part_of_kind(node, "field_path").unwrap_or(node));
            let value = match node.child_by_field_name("body") {
                Some(value) => self.expression(value),
                None => self.made(Kind::Name(Path::plain(&path.name)), node),
            };
            (path, self.annotated(value, node))
        };
        let fields = parts_of_kind(node, "field_expression").into_iter().map(entry).collect();
        Kind::Record(
            fields,
            node.child_by_field_name("record").map(|record| Box::new(self.expression(record))),
        )
    }

    fn let_expression(&self, node: Node) -> Kind {
        let Some(item) = parts(node).into_iter().find(|part| part.kind() != "attribute_id") else {
            return self.other(node, "an empty `let`").kind;
        };
        let body = Box::new(self.at(node, "body"));
        if has_token(item, "mutable") {
            return self.other(node, "a mutable variable").kind;
        } else if part_of_kind(item, "let_operator").is_none() {
            return Kind::LetItem(Box::new(self.item(item)), body);
        }
        let pairs = parts(item);
        let pairs = pairs
            .chunks_exact(2)
            .map(|pair| (self.name(pair[0]), self.binding(pair[1], Vec::new())));
        Kind::LetOperator(pairs.collect(), body)
    }

    fn cases(&self, node: Node) -> Vec<Case> {
        parts_of_kind(node, "match_case").into_iter().map(|case| self.case(case)).collect()
    }

    pub(super) fn case(&self, node: Node) -> Case {
        Case {
            pattern: self.pattern(field(node, "pattern")),
            guard: part_of_kind(node, "guard").map(|guard| self.at(guard, "expression")),
            body: self.at(node, "body"),
        }
    }

    /// A `fun`, or a binding with parameters.
    pub(super) fn function(&self, node: Node) -> Expression {
        let mut parameters = Vec::new();
        for part in parts(node) {
            match part.kind() {
                "parameter" => parameters.push(self.parameter(part)),
                "abstract_type" => {
                    let names = parts(part).into_iter().map(|name| self.name(name));
                    parameters.push(Parameter::Types(names.collect()));
                }
                _ => {}
            }
        }
        let body = self.at(node, "body");
        if parameters.iter().all(|parameter| matches!(parameter, Parameter::Types(_))) {
            let body = Box::new(self.annotated(body, node));
            return self.made(Kind::Abstracted(self.abstract_types(node), body), node);
        }
        let (result, body) = match node.child_by_field_name("coercion") {
            Some(_) => (None, self.annotated(body, node)),
            None => (
                node.child_by_field_name("type").map(|written| self.type_expression(written)),
                body,
            ),
        };
        let function = Function { parameters, result, body: FunctionBody::Expression(body) };
        self.made(Kind::Function(Box::new(function)), node)
    }

    fn parameter(&self, node: Node) -> Parameter {
        let written = field(node, "pattern");
        let name = || self.name(part_of_kind(node, "label_name").unwrap_or(written));
        let label = if has_token(node, "?") {
            Label::Optional(name())
        } else if has_token(node, "~") {
            Label::Named(name())
        } else {
            Label::None
        };
        let default = node.child_by_field_name("default").map(|value| self.expression(value));
        Parameter::Value {
            label,
            pattern: self.with_annotation(self.pattern(written), node),
            default,
        }
    }
}
