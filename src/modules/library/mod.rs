//! The standard library: a table of all its names, and models of what they do.
//!
//! A model is OCaml source, analysed like any other. The table is its interface, so a name that
//! has no model is still known, with its type, and is reported as unseen. Parts of some other
//! libraries have models too, but no table.

use std::collections::BTreeMap;
use std::sync::LazyLock;

use crate::source::{Parsed, Source};
use crate::syntax::ocaml::{self, Memory, ast::File};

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
    ("Atomic", include_str!("models/atomic.ml")),
    ("Bool", "let to_string = string_of_bool"),
    ("Buffer", include_str!("models/buffer.ml")),
    ("Bytes", include_str!("models/bytes.ml")),
    ("BytesLabels", "include Bytes"),
    ("Char", include_str!("models/char.ml")),
    ("Digest", include_str!("models/digest.ml")),
    ("Either", include_str!("models/either.ml")),
    ("Filename", include_str!("models/filename.ml")),
    ("Float", "let to_string = string_of_float"),
    ("Format", include_str!("models/format.ml")),
    ("Fun", include_str!("models/fun.ml")),
    ("Hashtbl", include_str!("models/hashtbl.ml")),
    ("In_channel", include_str!("models/in_channel.ml")),
    ("Int", include_str!("models/int.ml")),
    ("Int32", "let to_string number = caml_int32_format \"%d\" number"),
    ("Int64", "let to_string number = caml_int64_format \"%d\" number"),
    ("Lazy", include_str!("models/lazy.ml")),
    ("List", include_str!("models/list.ml")),
    ("ListLabels", "include List"),
    ("Map", include_str!("models/map.ml")),
    ("MoreLabels", "module Hashtbl = Hashtbl module Map = Map module Set = Set"),
    ("Mutex", include_str!("models/mutex.ml")),
    ("Nativeint", "let to_string number = caml_nativeint_format \"%d\" number"),
    ("Option", include_str!("models/option.ml")),
    ("Out_channel", include_str!("models/out_channel.ml")),
    ("Pervasives", "include Stdlib"),
    ("Printexc", include_str!("models/printexc.ml")),
    ("Printf", include_str!("models/printf.ml")),
    ("Queue", include_str!("models/queue.ml")),
    ("Raml", "let tick = tick"),
    ("Random", include_str!("models/random.ml")),
    ("Result", include_str!("models/result.ml")),
    ("Scanf", include_str!("models/scanf.ml")),
    ("Seq", include_str!("models/seq.ml")),
    ("Set", include_str!("models/set.ml")),
    ("Stack", include_str!("models/stack.ml")),
    ("String", include_str!("models/string.ml")),
    ("StringLabels", "include String"),
    ("Sys", include_str!("models/sys.ml")),
    ("World", include_str!("models/world.ml")),
];

/// Models of parts of other libraries. A program reaches one only if it has no module of that name.
const PACKAGES: &[(&str, &str)] = &[
    ("Base", include_str!("models/packages/base.ml")),
    ("Core", include_str!("models/packages/core.ml")),
    ("Core_kernel", "include Core"),
    ("Fmt", include_str!("models/packages/fmt.ml")),
    ("Logs", include_str!("models/packages/logs.ml")),
    ("Lwt", include_str!("models/packages/lwt.ml")),
    ("Lwt_list", include_str!("models/packages/lwt_list.ml")),
    ("Str", include_str!("models/packages/str.ml")),
    ("Unix", include_str!("models/packages/unix.ml")),
];

/// The modules of `Base`, which programs reach through it.
const BASE: &[(&str, &str)] = &[
    ("Base_array", include_str!("models/packages/base_array.ml")),
    ("Base_keyed", include_str!("models/packages/base_keyed.ml")),
    ("Base_list", include_str!("models/packages/base_list.ml")),
    ("Base_option", include_str!("models/packages/base_option.ml")),
    ("Base_result", include_str!("models/packages/base_result.ml")),
    ("Base_string", include_str!("models/packages/base_string.ml")),
];

static INTERFACES: LazyLock<BTreeMap<&str, &str>> = LazyLock::new(|| {
    let sections = include_str!("names.mli").split("\n(* module ").skip(1);
    sections.filter_map(|section| section.split_once(" *)")).collect()
});

/// The syntax of a model or an interface, which is parsed once in a process.
pub(super) fn read(source: &Source) -> Parsed<File> {
    static READ: LazyLock<Memory> = LazyLock::new(Memory::default);
    READ.recall(source, ocaml::read)
}

fn models() -> impl Iterator<Item = &'static (&'static str, &'static str)> {
    MODELS.iter().chain(PACKAGES).chain(BASE)
}

/// Whether it is the name of another library than the standard one.
pub(super) fn is_package(name: &str) -> bool {
    PACKAGES.iter().any(|(own, _)| *own == name)
}

/// The other libraries that are not the project's own, nor built on one that is.
pub(super) fn packages_beside(is_given: impl Fn(&str) -> bool) -> Vec<&'static str> {
    let foundation = |name| match name {
        "Core" | "Core_kernel" => "Base",
        "Lwt_list" => "Lwt",
        _ => name,
    };
    let names = PACKAGES.iter().map(|(name, _)| *name);
    names.filter(|name| !is_given(name) && !is_given(foundation(name))).collect()
}

/// For the model of a part of another library, the path by which programs reach it.
pub(super) fn package_path(name: &str) -> Option<String> {
    match name.strip_prefix("Base_") {
        Some("keyed") => Some("Base".into()),
        Some(module) => Some(format!("Base.{}{}", module[..1].to_uppercase(), &module[1..])),
        None => is_package(name).then(|| name.into()),
    }
}

pub(super) fn names() -> impl Iterator<Item = &'static str> {
    let unlisted = models().map(|(name, _)| *name).filter(|name| !INTERFACES.contains_key(name));
    INTERFACES.keys().copied().chain(unlisted)
}

pub(super) fn model(name: &str) -> Option<&'static str> {
    models().find(|(own, _)| *own == name).map(|(_, text)| *text)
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
    MODULES.split(' ').any(|known| known == module)
        || module == STDLIB && FUNCTIONS.split(' ').any(|known| known == name)
}
