//! A hash of all that a definition's report is made from, and of nothing that says where it stands.
//!
//! That is its own text and type, the keys of the definitions that it names, the options, and the
//! project's text outside definitions: its types, interfaces, module expressions and `dune` files. So
//! moving or editing a function changes the keys of that function's users alone.

use std::fmt::Debug;
use std::path::Path;

use blake3::Hasher;

use super::Context;
use super::subject::Read;
use crate::core::{Body, Term, each_term};
use crate::source::{Language, Role, Source, Span};
use crate::store::Key;
use crate::summary::Summaries;
use crate::syntax::tree::DefinitionId;
use crate::syntax::words::words;
use crate::typing::TypeNode;

/// By definition.
pub(super) fn keys(context: &Context, read: &Read, summaries: &Summaries) -> Vec<Key> {
    let outlines = outlines(read);
    let surroundings = surroundings(context, read, &outlines);
    let mut keys = vec![Key::default(); read.program.definitions.len()];
    for group in &summaries.groups {
        let mut hasher = Hasher::new_keyed(&surroundings);
        for &id in group {
            add_definition(&mut hasher, read, id, &outlines);
            let mut used: Vec<Key> = summaries.uses[id].iter().map(|&used| keys[used]).collect();
            used.sort_unstable();
            add(&mut hasher, used.as_flattened());
        }
        for (place, &id) in group.iter().enumerate() {
            keys[id] = hasher.clone().update(&place.to_le_bytes()).finalize().into();
        }
    }
    keys
}

fn add(hasher: &mut Hasher, bytes: &[u8]) {
    hasher.update(&bytes.len().to_le_bytes()).update(bytes);
}

fn describe(hasher: &mut Hasher, value: impl Debug) {
    add(hasher, format!("{value:?}").as_bytes());
}

fn add_definition(hasher: &mut Hasher, read: &Read, id: DefinitionId, outlines: &[Outline]) {
    let definition = &read.program.definitions[id];
    let header = &definition.header;
    let source = &read.sources[header.file];
    describe(hasher, (source.location.file_name(), &header.name));
    let Some(outline) = outlines.get(header.file) else { return };
    // An `open` or a type before it may give its names another meaning.
    describe(
        hasher,
        (outline.key, outline.starts.partition_point(|&start| start < header.span.start)),
    );
    let before = source.text.get(..header.span.start).unwrap_or_default();
    let column = before.len() - before.rfind('\n').map_or(0, |end| end + 1);
    let is_users = header.reported || source.role != Role::Reported;
    let problem = match &definition.body {
        Body::Unsupported(problem, _) => Some(&problem.message),
        _ => None,
    };
    describe(hasher, (column, is_users, problem, &header.assumes, header.has_doubtful_names));
    add(hasher, source.text.get(header.span.start..header.span.end).unwrap_or_default().as_bytes());
    // Other definitions decide which names are unseen, as a method's is if no object has it.
    each_term(read.program, id, &mut |term| {
        if let Term::Outside(outside) = term {
            describe(hasher, outside);
        }
    });
    // A later use may have settled a weak type, or have handed it to unseen code.
    add(hasher, read.plain_signature(id).as_bytes());
    let types = &read.program.types;
    for variable in definition.typed().iter().flat_map(|typed| types.variables(typed.scheme)) {
        add(hasher, &[matches!(types.node(variable), TypeNode::Variable(_, true)).into()]);
    }
}

fn surroundings(context: &Context, read: &Read, outlines: &[Outline]) -> Key {
    let program = read.program;
    let mut files: Vec<Key> = outlines.iter().map(|outline| outline.key).collect();
    files.sort_unstable();
    let mut hasher = Hasher::new();
    add(&mut hasher, files.as_flattened());
    let options = context.options;
    describe(&mut hasher, (options.method, &options.costs, options.max_degree, options.ocaml));
    describe(&mut hasher, (context.goal, program.has_cycles));
    describe(&mut hasher, (program.ticks_are_positive, program.ticks_are_whole));
    hasher.finalize().into()
}

/// A file's words outside its definitions.
struct Outline {
    /// Of those words, and of its path in the project.
    key: Key,
    starts: Vec<usize>,
}

/// One for each given file.
fn outlines(read: &Read) -> Vec<Outline> {
    let given = &read.sources[..read.given_files];
    let mut spans = vec![Vec::new(); read.sources.len()];
    for definition in &read.program.definitions {
        spans[definition.header.file].push(definition.header.span);
    }
    let mut folders = given.iter().take(1).flat_map(|source| source.location.ancestors().skip(1));
    let root = folders.find(|folder| given.iter().all(|own| own.location.starts_with(folder)));
    let root = root.unwrap_or(Path::new(""));
    given.iter().zip(spans).map(|(source, spans)| outline(source, root, spans)).collect()
}

fn outline(source: &Source, root: &Path, mut definitions: Vec<Span>) -> Outline {
    let mut hasher = Hasher::new();
    let mut starts = Vec::new();
    describe(&mut hasher, source.location.strip_prefix(root).unwrap_or(&source.location));
    if source.language == Language::Dune {
        return Outline { key: hasher.update(source.text.as_bytes()).finalize().into(), starts };
    }
    definitions.sort_unstable_by_key(|span| span.start);
    definitions.push(Span { start: source.text.len(), end: source.text.len() });
    let mut from = 0;
    for span in definitions {
        let mut between = words(source.text.get(from..span.start).unwrap_or_default());
        // What only parts one definition from the next shows in what each of them names.
        while between.pop_if(|word| matches!(word.text, "let" | "rec" | "and" | ";")).is_some() {}
        for word in between {
            add(&mut hasher, word.text.as_bytes());
            starts.push(from + word.span.start);
        }
        from = from.max(span.end);
    }
    Outline { key: hasher.finalize().into(), starts }
}
