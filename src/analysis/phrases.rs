//! Says in the source's own words what a summary's symbol measures: "the length of `env.packages`".

use crate::core::Program;
use crate::limits;
use crate::source::{Source, Span};
use crate::summary::{ARRAY_ELEMENT, About, Gauge, Kind, Place, Root, Step, Symbol};
use crate::syntax::tree::{self, DefinitionId, TypeExpression};

/// The words for the symbols of one function.
pub(super) struct Phrases<'a> {
    pub program: &'a Program,
    pub sources: &'a [Source],
    pub id: DefinitionId,
    /// Where its parameters are written.
    pub parameters: &'a [Span],
}

/// Some data: an expression that names it, or else words for it.
enum Data {
    Code(String),
    Words(String),
}

impl Data {
    fn text(&self) -> String {
        match self {
            Self::Code(code) => format!("`{code}`"),
            Self::Words(words) => words.clone(),
        }
    }

    fn field(self, name: &str) -> Self {
        match self {
            Self::Code(code) if name == "contents" => Self::Code(format!("!{code}")),
            Self::Code(code) if !code.starts_with('!') => Self::Code(format!("{code}.{name}")),
            other => Self::Words(format!("`{name}` of {}", other.text())),
        }
    }

    fn within(self, words: &str) -> Self {
        Self::Words(format!("{words} {}", self.text()))
    }
}

/// The types whose fields only the models know.
const CONTAINERS: [&str; 5] = ["Buffer", "Hashtbl", "Queue", "Stack", "Lazy"];

impl Phrases<'_> {
    /// What is written in a span, if it is short enough to quote.
    pub fn quoted(&self, file: usize, span: Span) -> Option<&str> {
        let text = self.sources.get(file)?.text.get(span.start..span.end)?.trim();
        (!text.is_empty() && text.len() <= limits::QUOTED_BYTES && !text.contains('\n'))
            .then_some(text)
    }

    /// The name of what is done at a place: a function, an operator, `for` or `while`.
    pub fn operation(&self, place: Place) -> String {
        let Some(source) = self.sources.get(place.file) else { return "the library".into() };
        let whole = source.text.get(place.span.start..place.span.end).unwrap_or_default();
        let is_loop = whole.starts_with("for ") || whole.starts_with("while ");
        let first = whole.split_whitespace().find(|word| *word != "(").unwrap_or_default();
        let name = self.quoted(place.file, place.span).filter(|_| !is_loop).unwrap_or(first);
        let bare =
            name.strip_prefix('(').map_or(name, |inner| inner.strip_suffix(')').unwrap_or(inner));
        format!("`{}`", bare.trim().chars().take(limits::QUOTED_BYTES).collect::<String>())
    }

    fn parameter(&self, index: usize) -> Data {
        let file = self.program.definitions[self.id].header.file;
        let written = self
            .parameters
            .get(index)
            .and_then(|span| self.sources[file].text.get(span.start..span.end));
        let is_end = |letter: char| letter.is_whitespace() || ":)|=".contains(letter);
        let name =
            written.and_then(|text| text.trim_start_matches(['(', '~', '?']).split(is_end).next());
        match name.filter(|name| {
            *name != "function" && name.starts_with(char::is_lowercase) && !name.contains(',')
        }) {
            Some(name) => Data::Code(name.into()),
            None => Data::Words(format!("argument {}", index + 1)),
        }
    }

    fn root(&self, root: &Root) -> (Data, Option<TypeExpression>) {
        let types = &self.program.types;
        let scheme = |id: DefinitionId| Some(self.program.definitions[id].typed()?.scheme);
        match root {
            Root::Argument(index) => {
                let of = scheme(self.id)
                    .and_then(|own| Some(types.split_arrows(own, index + 1).0.get(*index)?.1));
                (self.parameter(*index), of.map(|own| types.expression(own)))
            }
            Root::Global(id, _) => {
                let name = self.program.definitions[*id].header.name.clone();
                (Data::Code(name), scheme(*id).map(|own| types.expression(own)))
            }
            Root::Quantity(own) => {
                let code = self.operation(own.place);
                let data = match (&own.about, own.kind) {
                    (About::Named(name), Kind::Global) => Data::Code(name.to_string()),
                    (_, Kind::Global) => Data::Words("a value of a functor's parameter".into()),
                    (About::Callback, _) => {
                        Data::Words(format!("what {code} passes to its callback"))
                    }
                    (About::Named(name), Kind::Returned) => {
                        Data::Words(format!("the argument of `{name}`"))
                    }
                    (_, Kind::Returned) => Data::Words(format!("what {code} returns")),
                    (About::Field(name), _) if &**name == ARRAY_ELEMENT => {
                        Data::Words(format!("an array's element in {code}"))
                    }
                    (About::Field(name), _)
                        if code.starts_with("`!") || code.ends_with(&format!(".{name}`")) =>
                    {
                        Data::Words(code)
                    }
                    (About::Field(name), _)
                        if matches!(code.as_str(), "`match`" | "`function`") =>
                    {
                        Data::Words(format!("the field `{name}` in {code}"))
                    }
                    (About::Field(_), _) => Data::Words(format!("the mutable content in {code}")),
                    _ if own.place == Place::NOWHERE => {
                        Data::Words("a value that is not followed".into())
                    }
                    _ => Data::Words(format!("a value in {code}")),
                };
                (data, None)
            }
            _ => (Data::Words("a value".into()), None),
        }
    }

    /// The declaration that a type comes to, with its arguments.
    fn unfolded(&self, mut of: TypeExpression) -> TypeExpression {
        for _ in 0..limits::PATH_STEPS {
            let TypeExpression::Named(id, arguments, _) = &of else { break };
            let declaration = &self.program.declarations[*id];
            let Some(meaning) = declaration.meaning() else { break };
            of = instantiated(meaning, &declaration.parameters, arguments);
        }
        of
    }

    fn step(
        &self,
        data: Data,
        of: Option<TypeExpression>,
        step: &Step,
    ) -> (Data, Option<TypeExpression>) {
        let of = of.map(|own| self.unfolded(own));
        let (declaration, arguments) = match &of {
            Some(TypeExpression::Named(id, arguments, _)) => {
                (Some(&self.program.declarations[*id]), &arguments[..])
            }
            _ => (None, &[][..]),
        };
        let inner = |written: &TypeExpression| {
            Some(instantiated(written, &declaration?.parameters, arguments))
        };
        match step {
            Step::Field(index, _) => {
                match declaration.and_then(|own| own.fields().get(*index as usize)) {
                    Some(field) if declaration.is_some_and(is_container) => {
                        (data, inner(&field.of_type))
                    }
                    Some(field) => (data.field(&field.name), inner(&field.of_type)),
                    None => {
                        let part =
                            of.as_ref().and_then(|own| own.parts().get(*index as usize).cloned());
                        (data.within(&format!("part {} of", index + 1)), part)
                    }
                }
            }
            Step::Named(name) => (data.field(name), None),
            Step::Payload(name) => {
                let constructor = declaration
                    .and_then(|own| own.constructors().iter().find(|one| one.name == *name));
                let payload = constructor.and_then(|own| inner(own.argument.as_ref()?));
                (
                    if &**name == "Some" { data } else { data.within(&format!("the `{name}` in")) },
                    payload,
                )
            }
            Step::Head | Step::Element => {
                (data.within("an element of"), arguments.first().cloned())
            }
            Step::Every => (data.within("the elements of"), arguments.first().cloned()),
            Step::Tail | Step::Content(_) => (data, of),
        }
    }

    /// The data that a symbol measures.
    pub fn data(&self, root: &Root, steps: &[Step]) -> String {
        let (mut data, mut of) = self.root(root);
        for step in steps {
            (data, of) = self.step(data, of, step);
        }
        data.text()
    }

    /// The number that a symbol stands for.
    pub fn meaning(&self, root: &Root, steps: &[Step], gauge: Gauge) -> String {
        if let Root::Quantity(own) = root
            && let Some(text) =
                self.count(own.kind, own.place, &own.about, steps.is_empty().then_some(gauge))
        {
            return text;
        }
        let is_one = !matches!(root, Root::Quantity(own) if own.kind != Kind::Global)
            && !steps.iter().any(|step| matches!(step, Step::Element | Step::Head));
        let which = match (steps.contains(&Step::Every), is_one) {
            (true, _) => "total ",
            (false, true) => "",
            (false, false) => "greatest ",
        };
        let measure = match gauge {
            Gauge::Length | Gauge::Characters => "length",
            Gauge::Size => "size",
            Gauge::High => "value",
            Gauge::Low => "distance below zero",
        };
        format!("the {which}{measure} of {}", self.data(root, steps))
    }

    /// The words for a quantity that is no part of something.
    fn count(
        &self,
        kind: Kind,
        place: Place,
        about: &About,
        gauge: Option<Gauge>,
    ) -> Option<String> {
        let code = self.operation(place);
        Some(match (kind, about, gauge) {
            (_, About::Everything, _) => {
                let what = match kind {
                    Kind::Global | Kind::Mutable => "the greatest size in a global that is used",
                    Kind::Returned => "the greatest size that code out of sight hands over",
                    Kind::Calls => "how often code out of sight calls closures",
                    Kind::Peak => "the greatest size of a value that is not followed",
                    Kind::Turns => "the most turns of a loop without a rank",
                    Kind::Steps => "the most steps of code that could not be analysed",
                };
                format!("{what} in this call, and at least 1")
            }
            (Kind::Calls, ..) => format!("how often the closure that {code} gets here is called"),
            (Kind::Turns, ..) => format!("how often {code} repeats"),
            (Kind::Steps, About::Function, _) => {
                let mut headers =
                    self.program.definitions.iter().map(|definition| &definition.header);
                let header = headers.find(|own| (own.file, own.span) == (place.file, place.span));
                format!("the steps of `{}`, whose own bound is too long to repeat", header?.name)
            }
            (Kind::Steps, About::Named(name), _) if name.contains(' ') => {
                format!("the steps of {name}")
            }
            (Kind::Steps, ..) => format!("the steps of {code}, which could not be analysed"),
            (Kind::Peak, About::Named(name), Some(_)) if name.contains(' ') => {
                format!("the greatest size of {name}")
            }
            (Kind::Returned, About::Code, Some(Gauge::Length)) => {
                format!("the longest list or array that {code} returns here")
            }
            (Kind::Returned, About::Code, Some(Gauge::Characters)) => {
                format!("the longest string that {code} returns here")
            }
            _ => return None,
        })
    }

    pub fn of(&self, symbol: &Symbol) -> String {
        self.meaning(&symbol.root, &symbol.steps, symbol.gauge)
    }
}

fn is_container(declaration: &tree::TypeDeclaration) -> bool {
    declaration.unit.as_deref().is_some_and(|unit| CONTAINERS.contains(&unit))
}

fn instantiated(
    written: &TypeExpression,
    parameters: &[tree::Name],
    arguments: &[TypeExpression],
) -> TypeExpression {
    let each = |parts: &[TypeExpression]| {
        parts.iter().map(|part| instantiated(part, parameters, arguments)).collect()
    };
    match written {
        TypeExpression::Variable(name) => {
            let given = parameters
                .iter()
                .position(|own| own == name)
                .and_then(|index| arguments.get(index));
            given.unwrap_or(written).clone()
        }
        TypeExpression::Named(id, parts, _) => TypeExpression::Named(*id, each(parts), None),
        TypeExpression::Tuple(parts) => TypeExpression::Tuple(each(parts)),
        other => other.clone(),
    }
}
