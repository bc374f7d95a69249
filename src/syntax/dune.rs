//! What a `dune` file says about modules.

use super::sexp::{self, Form, Sexp};
use crate::source::{Parsed, Problem};

/// The stanzas of one folder.
#[derive(Default)]
pub(crate) struct Folder {
    /// Its path below the `dune` file's own folder.
    pub below: Vec<String>,
    pub targets: Vec<Target>,
    pub subfolders: Option<Subfolders>,
    /// The modules that an `env` stanza opens, here and further down.
    pub opens: Vec<String>,
    /// The modules whose source a rule makes.
    pub generated: Vec<String>,
}

/// What `include_subdirs` says.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Subfolders {
    Apart,
    Unqualified,
    Qualified,
}

/// A library, or some executables.
pub(crate) struct Target {
    pub library: Option<Library>,
    pub modules: ModuleSet,
    pub dependencies: Vec<String>,
    pub opens: Vec<String>,
}

pub(crate) struct Library {
    /// The name of its main module.
    pub module: String,
    /// The names that others may ask for it by.
    pub names: Vec<String>,
    pub is_wrapped: bool,
}

pub(crate) enum ModuleSet {
    All,
    One(String),
    Union(Vec<ModuleSet>),
    Without(Box<[ModuleSet; 2]>),
}

impl ModuleSet {
    pub fn contains(&self, module: &str) -> bool {
        match self {
            Self::All => true,
            Self::One(name) => name == module,
            Self::Union(sets) => sets.iter().any(|set| set.contains(module)),
            Self::Without(sides) => sides[0].contains(module) && !sides[1].contains(module),
        }
    }
}

/// The module that a file of this name defines: what stands before its first dot, capitalised.
pub(crate) fn module_name(file: &str) -> String {
    let mut letters = file.split('.').next().unwrap_or("").chars();
    letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect()
}

pub(crate) fn read(text: &str) -> Parsed<Vec<Folder>> {
    let mut folders = Vec::new();
    // Such a file is a program, which only dune can run.
    if !text.starts_with("(* -*- tuareg -*- *)") {
        read_folder(&sexp::read(text, '"')?, Vec::new(), &mut folders)?;
    }
    Ok(folders)
}

fn read_folder(stanzas: &[Sexp], below: Vec<String>, folders: &mut Vec<Folder>) -> Parsed<()> {
    let mut folder = Folder { below, ..Folder::default() };
    for stanza in stanzas {
        let expected = || Problem::new(stanza.span, "expected a stanza, such as `(library ...)`");
        match stanza.application().ok_or_else(expected)? {
            ("library", fields) => {
                folder.targets.push(target(fields, Some(library(stanza, fields)?)));
            }
            ("executable" | "executables" | "test" | "tests", fields) => {
                folder.targets.push(target(fields, None));
            }
            ("include_subdirs", mode) => {
                folder.subfolders = Some(match atoms(mode)[..] {
                    ["no"] => Subfolders::Apart,
                    ["unqualified"] => Subfolders::Unqualified,
                    ["qualified"] => Subfolders::Qualified,
                    _ => {
                        let message = "`include_subdirs` is `no`, `unqualified` or `qualified`";
                        return Err(Problem::new(stanza.span, message));
                    }
                });
            }
            ("subdir", [name, stanzas @ ..]) => {
                let names = name.atom().unwrap_or("").split('/').map(str::to_owned);
                read_folder(stanzas, folder.below.iter().cloned().chain(names).collect(), folders)?;
            }
            ("env", profiles) => {
                let is_usual = |it: &(&str, &[Sexp])| matches!(it.0, "_" | "dev");
                let profile = profiles.iter().filter_map(Sexp::application).find(is_usual);
                folder.opens = profile.map_or(Vec::new(), |(_, fields)| opens(fields));
            }
            ("ocamllex" | "ocamlyacc" | "menhir", fields) => {
                let names = atoms(field(fields, "modules").unwrap_or(fields));
                folder.generated.extend(names.into_iter().map(module_name));
            }
            ("rule", fields) => {
                let targets = field(fields, "targets").or(field(fields, "target")).unwrap_or(&[]);
                let sources = atoms(targets).into_iter().filter(|name| name.ends_with(".ml"));
                folder.generated.extend(sources.map(module_name));
            }
            _ => {}
        }
    }
    folders.push(folder);
    Ok(())
}

fn field<'s, 'a>(fields: &'s [Sexp<'a>], name: &str) -> Option<&'s [Sexp<'a>]> {
    fields.iter().filter_map(Sexp::application).find(|(own, _)| *own == name).map(|(_, rest)| rest)
}

/// The atoms at any depth, in order.
fn atoms<'a>(items: &[Sexp<'a>]) -> Vec<&'a str> {
    let of_item = |item: &Sexp<'a>| match &item.form {
        Form::Atom(text) => vec![*text],
        Form::List(inner) => atoms(inner),
    };
    items.iter().flat_map(of_item).collect()
}

fn library(stanza: &Sexp, fields: &[Sexp]) -> Parsed<Library> {
    let names = ["name", "public_name"].into_iter().filter_map(|name| field(fields, name));
    let names: Vec<String> = names.flat_map(atoms).map(str::to_owned).collect();
    let name =
        names.first().ok_or_else(|| Problem::new(stanza.span, "this library has no `name`"))?;
    let is_wrapped = field(fields, "wrapped").is_none_or(|value| atoms(value) != ["false"]);
    Ok(Library { module: module_name(name), names, is_wrapped })
}

fn target(fields: &[Sexp], library: Option<Library>) -> Target {
    let dependencies = atoms(field(fields, "libraries").unwrap_or(&[]));
    Target {
        library,
        modules: field(fields, "modules").map_or(ModuleSet::All, module_set),
        dependencies: dependencies.into_iter().map(str::to_owned).collect(),
        opens: opens(fields),
    }
}

fn opens(fields: &[Sexp]) -> Vec<String> {
    let flags = atoms(field(fields, "flags").unwrap_or(&[]));
    let lists = flags.windows(2).filter(|pair| pair[0] == "-open").map(|pair| pair[1]);
    lists.flat_map(|list| list.split(',')).map(str::to_owned).collect()
}

fn module_set(items: &[Sexp]) -> ModuleSet {
    if let Some(place) = items.iter().position(|item| item.atom() == Some("\\")) {
        let removed = items[place + 1..].split(|item| item.atom() == Some("\\")).map(module_set);
        let sides = [module_set(&items[..place]), ModuleSet::Union(removed.collect())];
        return ModuleSet::Without(Box::new(sides));
    }
    let one = |item: &Sexp| match &item.form {
        Form::Atom(":standard") => ModuleSet::All,
        Form::Atom(name) => ModuleSet::One(module_name(name)),
        Form::List(inner) => module_set(inner),
    };
    ModuleSet::Union(items.iter().map(one).collect())
}
