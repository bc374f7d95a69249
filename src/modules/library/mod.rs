//! The standard library: a table of all its names, and models of what they do.
//!
//! A model is OCaml source, analysed like any other. The table is its interface, so a name that
//! has no model is still known, with its type, and is reported as unseen.

use std::collections::BTreeMap;
use std::sync::{LazyLock, Mutex, PoisonError};

use crate::source::{Parsed, Source};
use crate::syntax::ocaml::{self, ast::File};

pub(super) const STDLIB: &str = "Stdlib";
/// The primitives that models are written with. Programs do not see it.
pub(super) const RUNTIME: &str = "%Runtime";
/// How an assumption about a model starts.
pub(crate) const MODEL: &str = "the model of the library function ";

const MODELS: &[(&str, &str)] = &[
    (RUNTIME, include_str!("models/runtime.ml")),
    (STDLIB, include_str!("models/stdlib.ml")),
    ("Array", include_str!("models/array.ml")),
    ("ArrayLabels", "include Array"),
    ("Bool", "let to_string = string_of_bool"),
    ("Buffer", include_str!("models/buffer.ml")),
    ("Bytes", include_str!("models/bytes.ml")),
    ("BytesLabels", "include Bytes"),
    ("Char", include_str!("models/char.ml")),
    ("Either", include_str!("models/either.ml")),
    ("Float", "let to_string = string_of_float"),
    ("Format", include_str!("models/format.ml")),
    ("Fun", include_str!("models/fun.ml")),
    ("Hashtbl", include_str!("models/hashtbl.ml")),
    ("Int", include_str!("models/int.ml")),
    ("Int32", "let to_string number = caml_int32_format \"%d\" number"),
    ("Int64", "let to_string number = caml_int64_format \"%d\" number"),
    ("Lazy", include_str!("models/lazy.ml")),
    ("List", include_str!("models/list.ml")),
    ("ListLabels", "include List"),
    ("Map", include_str!("models/map.ml")),
    ("MoreLabels", "module Hashtbl = Hashtbl module Map = Map module Set = Set"),
    ("Option", include_str!("models/option.ml")),
    ("Pervasives", "include Stdlib"),
    ("Printf", include_str!("models/printf.ml")),
    ("Queue", include_str!("models/queue.ml")),
    ("Raml", "let tick = tick"),
    ("Random", include_str!("models/random.ml")),
    ("Result", include_str!("models/result.ml")),
    ("Seq", include_str!("models/seq.ml")),
    ("Set", include_str!("models/set.ml")),
    ("Stack", include_str!("models/stack.ml")),
    ("String", include_str!("models/string.ml")),
    ("StringLabels", "include String"),
];

static INTERFACES: LazyLock<BTreeMap<&str, &str>> = LazyLock::new(|| {
    let sections = include_str!("names.mli").split("\n(* module ").skip(1);
    sections.filter_map(|section| section.split_once(" *)")).collect()
});

/// The syntax of a model or an interface, which is parsed once in a process.
pub(super) fn read(source: &Source) -> Parsed<File> {
    static READ: Mutex<BTreeMap<String, File>> = Mutex::new(BTreeMap::new());
    let known = || READ.lock().unwrap_or_else(PoisonError::into_inner);
    if let Some(file) = known().get(&source.text) {
        return Ok(file.clone());
    }
    let file = ocaml::read(source)?;
    known().insert(source.text.clone(), file.clone());
    Ok(file)
}

pub(super) fn names() -> impl Iterator<Item = &'static str> {
    let unlisted = MODELS.iter().map(|(name, _)| *name).filter(|it| !INTERFACES.contains_key(it));
    INTERFACES.keys().copied().chain(unlisted)
}

pub(super) fn model(name: &str) -> Option<&'static str> {
    MODELS.iter().find(|(own, _)| *own == name).map(|(_, text)| *text)
}

pub(super) fn interface(name: &str) -> Option<&'static str> {
    INTERFACES.get(name).copied()
}

/// Whether a program reaches the module by itself. It reaches the others through `Stdlib`.
pub(super) fn is_public(name: &str) -> bool {
    matches!(name, STDLIB | "Raml")
}

/// Whether the library's own source compiles this module before `Stdlib`.
pub(super) fn precedes_stdlib(name: &str) -> bool {
    matches!(name, "CamlinternalFormatBasics" | "CamlinternalAtomic")
}

/// Whether a module's function takes constant time if its type has only numbers in it.
pub(super) fn has_only_arithmetic(module: &str, name: &str) -> bool {
    const MODULES: &str = "Bool Char Complex Float Int Int32 Int64 Nativeint Random Uchar Unit";
    const FUNCTIONS: &str = "flush output_char output_byte output_binary_int input_char input_byte \
        input_binary_int pos_in pos_out seek_in seek_out close_in close_out";
    MODULES.split(' ').any(|it| it == module)
        || module == STDLIB && FUNCTIONS.split(' ').any(|it| it == name)
}
