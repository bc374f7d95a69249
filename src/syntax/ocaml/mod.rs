//! Reads OCaml source, with tree-sitter, into the tree that `.psz` programs are read into.
//!
//! Whatever cannot be followed (mutation, objects, functor results, unseen modules) becomes an
//! unknown value, so it costs precision and never the rest of the file.

mod expressions;
mod formats;
mod functions;
mod items;
mod parse;
mod patterns;
mod primitives;
mod scope;
mod types;

use std::path::Path;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::tree::{DefinitionId, Dialect, Program};
use crate::source::{Language, Problem, Source};
use scope::{Layer, Module, Namespace};

/// The standard library's modules that have a model: OCaml source that is analysed like any other.
const MODELS: &[(&str, &str)] = &[
    ("Stdlib", include_str!("models/stdlib.ml")),
    ("List", include_str!("models/list.ml")),
    ("ListLabels", include_str!("models/list_labels.ml")),
    ("StdLabels", include_str!("models/std_labels.ml")),
    ("Option", include_str!("models/option.ml")),
    ("Either", include_str!("models/either.ml")),
    ("Fun", include_str!("models/fun.ml")),
    ("Int", include_str!("models/int.ml")),
    ("String", include_str!("models/string.ml")),
    ("Raml", include_str!("models/raml.ml")),
];

/// How many files may be waiting for one another. A longer chain of dependencies is cut.
const OPEN_FILES: usize = 200;

/// Reads the sources as modules that see one another, and appends the models that they use.
/// For each given source there is the error, if any, that kept it from being read.
pub(crate) fn read(sources: &mut Vec<Source>) -> (Program, Vec<Option<Problem>>) {
    let given = sources.len();
    let mut files: FxHashMap<String, Vec<usize>> = FxHashMap::default();
    sources
        .iter()
        .enumerate()
        .for_each(|(file, source)| files.entry(module_name(&source.name)).or_default().push(file));
    let states = vec![State::Waiting; given];
    let mut project = Project {
        program: Program::new(Dialect::Ocaml),
        sources,
        given,
        files,
        states,
        models: FxHashMap::default(),
        primitives: FxHashMap::default(),
        open: 0,
    };
    (0..given).for_each(|file| _ = project.load(file));
    let problems = project
        .states
        .drain(..given)
        .map(|state| if let State::Broken(problem) = state { Some(problem) } else { None })
        .collect();
    (project.program, problems)
}

fn module_name(path: &str) -> String {
    let stem = Path::new(path).file_stem().map(|stem| stem.to_string_lossy()).unwrap_or_default();
    let mut letters = stem.chars();
    letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect()
}

#[derive(Clone)]
enum State {
    Waiting,
    Reading,
    Read(Rc<Namespace>),
    Broken(Problem),
}

struct Project<'s> {
    program: Program,
    sources: &'s mut Vec<Source>,
    /// How many of the sources were given. The rest are models.
    given: usize,
    files: FxHashMap<String, Vec<usize>>,
    states: Vec<State>,
    models: FxHashMap<&'static str, usize>,
    /// The compiler primitive, such as `%addint`, that a definition stands for.
    primitives: FxHashMap<DefinitionId, String>,
    open: usize,
}

/// The reading of one file.
struct Reader<'a, 's> {
    project: &'a mut Project<'s>,
    file: usize,
    text: &'a str,
    /// Innermost last.
    layers: Vec<Layer>,
    /// The names of the enclosing submodules, each with its dot.
    prefix: String,
    /// What the definition being read takes on trust.
    assumes: Vec<String>,
    /// Its name, for the functions inside it.
    current: String,
    /// Type variables that an annotation quantifies, with the names that keep them apart.
    quantified: Vec<(String, String)>,
    /// A mistake in a `[@@size]` attribute, which is an error in the file.
    fatal: Option<Problem>,
}

impl Project<'_> {
    fn load(&mut self, file: usize) -> Option<Rc<Namespace>> {
        if matches!(self.states[file], State::Waiting) && self.open < OPEN_FILES {
            self.states[file] = State::Reading;
            self.open += 1;
            let read = self.read_file(file);
            self.open -= 1;
            if read.is_err() {
                self.program
                    .definitions
                    .iter_mut()
                    .filter(|it| it.file == file)
                    .for_each(|it| it.reported = false);
            }
            self.states[file] =
                read.map_or_else(State::Broken, |namespace| State::Read(Rc::new(namespace)));
        }
        if let State::Read(namespace) = &self.states[file] { Some(namespace.clone()) } else { None }
    }

    fn read_file(&mut self, file: usize) -> Result<Namespace, Problem> {
        let text = parse::respelt(&self.sources[file].text);
        let tree = parse::parse(&text)?;
        let layers = self.model("Stdlib").map(Layer::Opened).into_iter().collect();
        let is_standard = self.models.get("Stdlib") == Some(&file);
        let prefix = if file < self.given || is_standard {
            String::new()
        } else {
            format!("{}.", self.sources[file].name)
        };
        let is_sealed = self.sources[file].has_interface;
        let (assumes, current, quantified, fatal) = Default::default();
        let mut reader = Reader {
            project: self,
            file,
            text: &text,
            layers,
            prefix,
            assumes,
            current,
            quantified,
            fatal,
        };
        let namespace = reader.structure(tree.root_node());
        reader.fatal.map_or(
            Ok(Namespace {
                is_sealed,
                is_standard: namespace.is_standard || is_standard,
                ..namespace
            }),
            Err,
        )
    }

    fn model(&mut self, name: &str) -> Option<Rc<Namespace>> {
        let &(name, text) = MODELS.iter().find(|(known, _)| *known == name)?;
        let file = *self.models.entry(name).or_insert(self.sources.len());
        if file == self.sources.len() {
            self.sources.push(Source::new(name, text, Language::Ocaml));
            self.states.push(State::Waiting);
        }
        self.load(file)
    }

    /// A given file of this name, preferring one beside `from`; otherwise the model.
    fn module(&mut self, name: &str, from: usize) -> Module {
        let folder = |file: usize| Path::new(&self.sources[file].name).parent();
        let named = self.files.get(name).filter(|_| from < self.given && name != "Stdlib");
        let mut files: Vec<_> =
            named.into_iter().flatten().copied().filter(|&file| file != from).collect();
        if files.iter().any(|&file| folder(file) == folder(from)) {
            files.retain(|&file| folder(file) == folder(from));
        }
        let namespace = match files.as_slice() {
            [] => self.model(name),
            [only] => self.load(*only),
            _ => None,
        };
        namespace.map_or_else(|| Module::Unseen(name.to_owned()), Module::Known)
    }
}
