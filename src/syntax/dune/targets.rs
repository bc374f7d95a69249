//! The stanzas that compile modules: libraries, executables and tests.

use std::path::Path;

use super::flags::Flags;
use super::sets::Set;
use super::{Lookup, module_name};
use crate::source::{Parsed, Problem};
use crate::syntax::sexp::{Sexp, atoms, field};

/// The fields that are read here, and those that cannot change what a name means.
const KNOWN_FIELDS: &str = "name public_name modules libraries wrapped preprocess implements \
    flags ocamlc_flags ocamlopt_flags private_modules root_module \
    names public_names package synopsis modes kind optional enabled_if build_if lint deps action locks \
    preprocessor_deps instrumentation inline_tests inline_tests.backend ppx.driver \
    ppx_runtime_libraries virtual_deps virtual_modules default_implementation \
    modules_without_implementation empty_module_interface_if_absent allow_overlapping_dependencies \
    foreign_stubs foreign_archives extra_objects c_names cxx_names c_flags cxx_flags \
    c_library_flags library_flags link_flags link_deps linkall install_c_headers public_headers \
    self_build_stubs_archive no_dynlink js_of_ocaml wasm_of_ocaml promote forbidden_libraries \
    embed_in_plugin_libraries special_builtin_support bootstrap_info alias target";

/// A library, or some executables.
pub(crate) struct Target {
    pub library: Option<Library>,
    pub modules: Set,
    pub dependencies: Vec<Dependency>,
    /// The virtual library whose modules it completes, and sees as its own.
    pub implements: Option<String>,
    /// The files that its fields have dune make.
    pub made: Vec<String>,
    /// What is taken on trust of its modules, since a field was not understood.
    pub assumes: Vec<String>,
    /// Each with the modules that it is for, or `None` for all.
    preprocessors: Vec<(Preprocessor, Option<Vec<String>>)>,
    pub(super) flags: Flags,
}

pub(crate) struct Library {
    /// The name of its main module.
    pub module: String,
    /// What its own project may ask for it by.
    pub name: String,
    /// What any project may ask for it by.
    pub public_name: Option<String>,
    pub wrapping: Wrapping,
    pub private_modules: Set,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Wrapping {
    Wrapped,
    Unwrapped,
    /// Its modules are seen both inside the main one and by themselves.
    Transition,
}

pub(crate) struct Dependency {
    pub library: String,
    /// A `select` uses it only if it is installed.
    pub is_doubtful: bool,
    pub is_re_exported: bool,
}

#[derive(Clone)]
pub(crate) enum Preprocessor {
    /// Rewriters, which are trusted to touch only what is marked for them.
    Marked(String),
    /// A command whose output may be any program.
    Arbitrary(String),
}

impl Preprocessor {
    pub(super) fn of_command(command: &str) -> Self {
        let program = command.split_whitespace().next().unwrap_or("");
        let program = program.trim_start_matches("%{bin:").trim_end_matches('}');
        if program == "cppo" {
            Self::Marked(program.into())
        } else {
            Self::Arbitrary(program.into())
        }
    }

    fn read(specification: &Sexp) -> Option<Self> {
        if let Some("no_preprocessing" | "future_syntax") = specification.atom() {
            return None;
        }
        Some(match specification.application() {
            Some(("pps" | "staged_pps", words)) => {
                let words = atoms(words).into_iter().take_while(|word| *word != "--");
                let rewriters: Vec<_> = words.filter(|word| !word.starts_with('-')).collect();
                Self::Marked(rewriters.join(", "))
            }
            Some(("action", [action])) => match action.application() {
                Some(("run" | "system" | "bash", words)) => {
                    Self::of_command(&atoms(words).join(" "))
                }
                _ => Self::Arbitrary("an action".into()),
            },
            _ => Self::Arbitrary("an action".into()),
        })
    }
}

impl Target {
    pub(super) fn read(stanza: &Sexp, folder: &Path, lookup: &mut Lookup) -> Parsed<Self> {
        let (kind, fields) = stanza.application().unwrap_or_default();
        let modules = field(fields, "modules");
        let mut target = Self {
            library: None,
            modules: modules.map_or(Set::Standard, |items| Set::read(items, folder, lookup)),
            dependencies: Vec::new(),
            implements: word(fields, "implements"),
            made: word(fields, "root_module").map(|name| name + ".ml").into_iter().collect(),
            assumes: Vec::new(),
            preprocessors: Vec::new(),
            flags: Flags::read(fields, folder, lookup),
        };
        if kind == "library" {
            target.library = Some(library(stanza, fields, folder, lookup)?);
        }
        for dependency in field(fields, "libraries").unwrap_or(&[]) {
            target.add_dependency(dependency);
        }
        for specification in field(fields, "preprocess").unwrap_or(&[]) {
            target.add_preprocessor(specification);
        }
        if target.modules.is_open() {
            target.assumes.push(
                "a `modules` field that dune computes takes the modules that no other does".into(),
            );
        }
        for (name, _) in fields.iter().filter_map(Sexp::application) {
            if !KNOWN_FIELDS.split_whitespace().any(|known| known == name) {
                target.assumes.push(format!("dune's field `{name}` changes no name or code here"));
            }
        }
        Ok(target)
    }

    pub fn has_module(&self, module: &str) -> bool {
        self.modules.contains(true, &|word| module_name(word) == module)
    }

    pub fn preprocessor(&self, module: &str) -> Option<&Preprocessor> {
        let is_for_it = |modules: &Vec<String>| modules.iter().any(|name| name == module);
        let mut preprocessors = self.preprocessors.iter();
        let found = preprocessors.find(|(_, modules)| modules.as_ref().is_none_or(is_for_it));
        found.map(|(preprocessor, _)| preprocessor)
    }

    fn add_dependency(&mut self, dependency: &Sexp) {
        let mut add = |library: &str, is_doubtful: bool, is_re_exported: bool| {
            self.dependencies.push(Dependency {
                library: library.into(),
                is_doubtful,
                is_re_exported,
            });
        };
        match dependency.application() {
            Some(("select", [file, _from, alternatives @ ..])) => {
                for alternative in alternatives {
                    let conditions = atoms(alternative.items()).into_iter();
                    let conditions = conditions.take_while(|word| *word != "->");
                    for library in conditions.filter(|word| !word.starts_with('!')) {
                        add(library, true, false);
                    }
                }
                self.made.extend(file.atom().map(str::to_owned));
            }
            Some(("re_export", libraries)) => {
                atoms(libraries).into_iter().for_each(|library| add(library, false, true));
            }
            Some((library, _)) => {
                add(library, true, false);
                self.assumes.push(format!("the dependency on `{library}` renames no module"));
            }
            None => add(dependency.atom().unwrap_or(""), false, false),
        }
    }

    fn add_preprocessor(&mut self, specification: &Sexp) {
        let Some(("per_module", groups)) = specification.application() else {
            let preprocessor = Preprocessor::read(specification);
            return self
                .preprocessors
                .extend(preprocessor.map(|preprocessor| (preprocessor, None)));
        };
        for (specification, modules) in
            groups.iter().filter_map(|group| group.items().split_first())
        {
            let modules = atoms(modules).into_iter().map(module_name).collect();
            let preprocessor = Preprocessor::read(specification);
            self.preprocessors
                .extend(preprocessor.map(|preprocessor| (preprocessor, Some(modules))));
        }
    }
}

fn word(fields: &[Sexp], name: &str) -> Option<String> {
    Some(atoms(field(fields, name)?).first()?.to_string())
}

fn library(stanza: &Sexp, fields: &[Sexp], folder: &Path, lookup: &mut Lookup) -> Parsed<Library> {
    let public_name = word(fields, "public_name");
    let name = word(fields, "name").or(public_name.clone());
    let name = name.ok_or_else(|| Problem::new(stanza.span, "this library has no `name`"))?;
    let wrapping = match word(fields, "wrapped").as_deref() {
        Some("false") => Wrapping::Unwrapped,
        Some("transition") => Wrapping::Transition,
        _ => Wrapping::Wrapped,
    };
    let private_modules =
        Set::read(field(fields, "private_modules").unwrap_or(&[]), folder, lookup);
    Ok(Library { module: module_name(&name), name, public_name, wrapping, private_modules })
}
