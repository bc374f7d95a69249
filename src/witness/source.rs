//! Writes a call on recipes as OCaml that compiles at the end of the function's own file:
//! `fun n -> distinct (List.init n (fun i -> i))`.

use std::path::Path;

use crate::core::Program;
use crate::interpreter::{Elements, Kind, Linear, Recipe, Test};
use crate::source::Source;
use crate::syntax::tree::{Constant, DefinitionId, Label, TypeDeclaration, TypeId};

/// `None` if the function has no name there, or an argument cannot be made there.
pub(super) fn call(
    program: &Program,
    source: &Source,
    id: DefinitionId,
    arguments: &[(Label, std::rc::Rc<Recipe>)],
) -> Option<String> {
    let mut call = function_name(program, source, id).filter(|_| !arguments.is_empty())?;
    let mut unit = Path::new(&source.name).file_stem()?.to_str()?.to_owned();
    unit.get_mut(..1)?.make_ascii_uppercase();
    // The variables here must not hide the function.
    let size = if call == "n" { "size" } else { "n" };
    let mut writer =
        Writer { declarations: &program.declarations, source, unit, size, shared: Vec::new() };
    for (label, recipe) in arguments {
        call += &format!(" {}{}", labelled(label), writer.value(recipe, Place::Outside)?);
    }
    let shared = writer.shared.iter().enumerate();
    let bindings: String =
        shared.map(|(place, value)| format!("let given{place} = {value} in ")).collect();
    Some(format!("fun {size} -> {bindings}{call}"))
}

fn function_name(program: &Program, source: &Source, id: DefinitionId) -> Option<String> {
    let header = &program.definitions[id].header;
    let is_hidden = program.definitions.iter().any(|other| {
        other.header.file == header.file
            && other.header.span.start > header.span.start
            && other.header.name == header.name
    });
    let (mut path, mut name) = (String::new(), header.name.as_str());
    while name.starts_with(char::is_uppercase) {
        let module;
        (module, name) = name.split_once('.')?;
        // A functor's body has no name outside, and a signature may hide it.
        let (_, after) =
            source.text.get(..header.span.start)?.rsplit_once(&format!("module {module} "))?;
        after.trim_start().strip_prefix('=')?.trim_start().strip_prefix("struct")?;
        path += &format!("{module}.");
    }
    let is_word = name.chars().all(|letter| letter.is_alphanumeric() || "_'".contains(letter));
    let name =
        if is_word || name.starts_with('(') { name.to_owned() } else { format!("( {name} )") };
    (!is_hidden).then(|| path + &name)
}

fn labelled(label: &Label) -> String {
    match label {
        Label::None => String::new(),
        Label::Named(name) => format!("~{name}:"),
        Label::Optional(name) => format!("?{name}:"),
    }
}

/// Whether `i` is bound. Where it is not, it is zero.
#[derive(Clone, Copy, PartialEq)]
enum Place {
    Outside,
    Inside,
}

struct Writer<'a> {
    declarations: &'a [TypeDeclaration],
    source: &'a Source,
    /// The file's own module.
    unit: String,
    size: &'static str,
    /// The values that are made once, before the call.
    shared: Vec<String>,
}

impl Writer<'_> {
    /// A name from the standard library, which the file may have hidden.
    fn standard(&self, name: &str) -> String {
        let module = name.split('.').next().unwrap_or(name);
        let text = &self.source.text;
        let may_be_hidden = text.contains("open")
            || text.contains("include")
            || text.contains(&format!("module {module} "));
        if may_be_hidden { format!("Stdlib.{name}") } else { name.to_owned() }
    }

    /// Text that needs no further brackets.
    fn value(&mut self, recipe: &Recipe, place: Place) -> Option<String> {
        let size = self.size;
        Some(match recipe {
            Recipe::Literal(constant) => literal(constant)?,
            Recipe::Integer(linear) => self.number(*linear, place),
            Recipe::Variable(unseen) => self.number(unseen.number, place),
            Recipe::Float(linear) => format!("(float_of_int {})", self.number(*linear, place)),
            Recipe::Letter(linear) => {
                format!("(char_of_int (97 + abs {} mod 26))", self.number(*linear, place))
            }
            Recipe::Digits(linear) => {
                format!(
                    "({} \"%06d\" {})",
                    self.standard("Printf.sprintf"),
                    self.number(*linear, place)
                )
            }
            Recipe::Alternating([even, odd]) if even == odd => {
                format!("({} {size} {})", self.standard("String.make"), character(*even))
            }
            Recipe::Alternating([even, odd]) => format!(
                "({} {size} (fun i -> if i mod 2 = 0 then {} else {}))",
                self.standard("String.init"),
                character(*even),
                character(*odd)
            ),
            Recipe::Bytes(text) => {
                format!("({} {})", self.standard("Bytes.of_string"), self.value(text, place)?)
            }
            Recipe::Either(_, sides) if place == Place::Outside => self.value(&sides[0], place)?,
            Recipe::Either(test, sides) => {
                let test = match test {
                    Test::Early => format!("i < {size}"),
                    Test::Even => "i mod 2 = 0".to_owned(),
                };
                format!(
                    "(if {test} then {} else {})",
                    self.value(&sides[0], place)?,
                    self.value(&sides[1], place)?
                )
            }
            Recipe::Tuple(parts) => format!("({})", self.values(parts, place)?.join(", ")),
            Recipe::Record(id, fields) if self.is_container(*id) => {
                self.container(*id, fields.first()?, place)?
            }
            Recipe::Record(id, fields) => self.record(*id, fields, place)?,
            Recipe::Construct((id, own), argument) => {
                self.construct(*id, *own, argument.as_deref(), place)?
            }
            Recipe::Collection(kind, elements) => self.collection(*kind, elements, place)?,
            Recipe::Sealed(id, inner) => self.container(*id, inner, place)?,
            Recipe::Nested { seed, layer } => format!(
                "({} (fun below i -> {}) {} ({} {size} (fun i -> i)))",
                self.standard("List.fold_left"),
                self.value(layer, Place::Inside)?,
                self.value(seed, Place::Outside)?,
                self.standard("List.init")
            ),
            Recipe::Below => "below".into(),
            Recipe::Function(labels, result) => self.function(labels, result)?,
            Recipe::Argument(_) => "x".into(),
            Recipe::Once(_, inner) => {
                let value = self.value(inner, Place::Outside)?;
                self.shared.push(value);
                format!("given{}", self.shared.len() - 1)
            }
            Recipe::Open(_) => return None,
        })
    }

    fn values(&mut self, recipes: &[Recipe], place: Place) -> Option<Vec<String>> {
        recipes.iter().map(|recipe| self.value(recipe, place)).collect()
    }

    fn number(&self, linear: Linear, place: Place) -> String {
        let per_place = if place == Place::Inside { linear.per_place } else { 0 };
        let mut terms = Vec::new();
        for (factor, name) in
            [(linear.per_size, self.size), (per_place, "i"), (linear.constant, "")]
        {
            let sign = if factor < 0 {
                "- "
            } else if terms.is_empty() {
                ""
            } else {
                "+ "
            };
            match (factor.abs(), name) {
                (0, _) => {}
                (amount, "") => terms.push(format!("{sign}{amount}")),
                (1, _) => terms.push(format!("{sign}{name}")),
                (amount, _) => terms.push(format!("{sign}{amount} * {name}")),
            }
        }
        match &terms[..] {
            [] => "0".into(),
            [only] if !only.contains(' ') => only.clone(),
            _ => format!("({})", terms.join(" ")),
        }
    }

    fn collection(&mut self, kind: Kind, elements: &Elements, place: Place) -> Option<String> {
        let is_array = kind == Kind::Array;
        let text = match elements {
            Elements::These(all) if is_array => {
                format!("[|{}|]", self.values(all, place)?.join("; "))
            }
            Elements::These(all) => format!("[{}]", self.values(all, place)?.join("; ")),
            Elements::Many(element) => {
                let make = self.standard(if is_array { "Array.init" } else { "List.init" });
                let element = self.value(element, Place::Inside)?;
                format!("({make} {} (fun i -> {element}))", self.size)
            }
        };
        Some(match kind {
            Kind::Sequence(_) => format!("({} {text})", self.standard("List.to_seq")),
            Kind::List | Kind::Array => text,
        })
    }

    fn function(&mut self, labels: &[Label], result: &Recipe) -> Option<String> {
        let parameter = |(place, label)| {
            let is_used = matches!(result, Recipe::Argument(own) if *own == place);
            labelled(label) + if is_used { "x" } else { "_" }
        };
        let parameters = labels.iter().enumerate().map(parameter).collect::<Vec<_>>().join(" ");
        let body = self.value(result, Place::Inside)?;
        if !body.split(|letter: char| !letter.is_alphanumeric()).any(|word| word == "i") {
            return Some(format!("(fun {parameters} -> {body})"));
        }
        Some(format!(
            "(let calls = ref 0 in fun {parameters} -> let i = !calls in incr calls; {body})"
        ))
    }

    /// The modules around a type, each with its dot.
    fn path(&self, id: TypeId) -> String {
        let TypeDeclaration { name, unit, library, .. } = &self.declarations[id];
        let inner = name.rfind('.').map_or("", |dot| &name[..=dot]);
        match unit.as_deref() {
            Some(unit) if unit == self.unit || unit == "Stdlib" => inner.to_owned(),
            Some(unit) if library.as_deref() == Some(unit) && inner.is_empty() => {
                self.standard(&format!("{unit}."))
            }
            Some(unit) if library.as_deref() != Some(unit) => format!("{unit}.{inner}"),
            _ => inner.to_owned(),
        }
    }

    /// A value with its type, if another type beside it has a constructor or a field of this name.
    fn told_apart(&self, value: String, id: TypeId, member: &str) -> String {
        let own = &self.declarations[id];
        let is_rival = |other: &TypeDeclaration| {
            other.unit == own.unit
                && other.name != own.name
                && (other.field(member).is_some()
                    || other.constructors().iter().any(|rival| *rival.name == *member))
        };
        if own.unit.is_none() || own.library.is_some() || !self.declarations.iter().any(is_rival) {
            return value;
        }
        let arguments = if own.parameters.is_empty() { "" } else { "_ " };
        let name = own.name.rsplit('.').next().unwrap_or(&own.name);
        format!("({value} : {arguments}{}{name})", self.path(id))
    }

    fn fields(&mut self, id: TypeId, fields: &[Recipe], place: Place) -> Option<String> {
        let declared = self.declarations[id].fields().iter();
        let given = declared.zip(self.values(fields, place)?);
        Some(
            given
                .map(|(field, value)| format!("{} = {value}", field.name))
                .collect::<Vec<_>>()
                .join("; "),
        )
    }

    fn record(&mut self, id: TypeId, fields: &[Recipe], place: Place) -> Option<String> {
        let declaration = &self.declarations[id];
        match (&declaration.library, fields) {
            (Some(_), [content]) if &*declaration.name == "ref" => {
                Some(format!("(ref {})", self.value(content, place)?))
            }
            (Some(module), _) if module.starts_with('%') => None,
            _ => {
                let value = format!("{{ {}{} }}", self.path(id), self.fields(id, fields, place)?);
                Some(self.told_apart(value, id, &declaration.fields().first()?.name))
            }
        }
    }

    fn construct(
        &mut self,
        id: TypeId,
        own: usize,
        argument: Option<&Recipe>,
        place: Place,
    ) -> Option<String> {
        let declaration = &self.declarations[id];
        let name = &declaration.constructors()[own].name;
        let path = if declaration.has_tags() { String::new() } else { self.path(id) };
        let value = match argument {
            None => format!("{path}{name}"),
            // It may be an inline record, whose type has no name.
            Some(Recipe::Record(record, fields))
                if self.declarations[*record].library.is_none()
                    && !declaration.has_tags()
                    && declaration.parameters.is_empty() =>
            {
                format!("({path}{name} {{ {} }})", self.fields(*record, fields, place)?)
            }
            Some(argument) => format!("({path}{name} {})", self.value(argument, place)?),
        };
        Some(if declaration.has_tags() { value } else { self.told_apart(value, id, name) })
    }

    fn is_container(&self, id: TypeId) -> bool {
        let TypeDeclaration { name, library, .. } = &self.declarations[id];
        library.is_some() && name.rsplit('.').next() == Some("t")
    }

    /// One of the library's containers. No other abstract type can be made from outside.
    fn container(&mut self, id: TypeId, mut contents: &Recipe, place: Place) -> Option<String> {
        let module = self.declarations[id].library.as_deref()?;
        let to_seq = match module {
            "Set" | "Map" | "Hashtbl" | "Queue" | "Stack" => "List.to_seq",
            "Buffer" => "String.to_seq",
            _ => return None,
        };
        loop {
            contents = match contents {
                Recipe::Sealed(_, inner) => inner,
                Recipe::Record(_, fields) => fields.first()?,
                _ => break,
            };
        }
        let mut contents = self.value(contents, place)?;
        if module == "Stack" {
            contents = format!("({} {contents})", self.standard("List.rev"));
        }
        Some(format!("({}of_seq ({} {contents}))", self.path(id), self.standard(to_seq)))
    }
}

fn escaped(byte: u8) -> String {
    match byte {
        b'\\' | b'"' | b'\'' => format!("\\{}", char::from(byte)),
        b' '..=b'~' => char::from(byte).to_string(),
        _ => format!("\\{byte:03}"),
    }
}

fn character(byte: u8) -> String {
    format!("'{}'", escaped(byte))
}

fn literal(constant: &Constant) -> Option<String> {
    Some(match constant {
        Constant::Unit => "()".into(),
        Constant::Boolean(truth) => truth.to_string(),
        Constant::Integer(value @ 0..) => value.to_string(),
        Constant::Integer(value) => format!("({value})"),
        Constant::Character(byte) => character(*byte),
        Constant::Text(text) => {
            format!("\"{}\"", text.iter().copied().map(escaped).collect::<String>())
        }
        Constant::Float(_) | Constant::Other(_) => return None,
    })
}
