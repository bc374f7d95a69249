//! Finds, reads and decodes input files, and writes an output file whole.

use std::collections::BTreeSet;
use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};
use walkdir::WalkDir;

use crate::limits;
use crate::source::{Language, Source};

const EXTENSIONS: [(&str, Language); 4] = [
    ("psz", Language::Psz),
    ("ml", Language::Ocaml),
    ("rec", Language::Recurrences),
    ("ari", Language::Transitions),
];

/// What a command reads.
#[derive(Clone, Copy)]
pub(super) struct Wanted {
    pub languages: &'static [Language],
    /// From `--lang`.
    pub given: Option<Language>,
}

impl Wanted {
    fn extensions(self) -> String {
        EXTENSIONS
            .iter()
            .filter(|(_, language)| self.languages.contains(language))
            .map(|(extension, _)| format!(".{extension}"))
            .collect::<Vec<_>>()
            .join(" or ")
    }
}

fn language_of(path: &Path) -> Option<Language> {
    let extension = path.extension()?;
    EXTENSIONS
        .iter()
        .find(|(known, _)| extension.eq_ignore_ascii_case(known))
        .map(|(_, language)| *language)
}

/// The sources at the paths, each once, and a message for each that cannot be read.
pub(super) fn read_all(paths: &[PathBuf], wanted: Wanted) -> (Vec<Source>, Vec<String>) {
    let (mut sources, mut errors, mut seen) = (Vec::new(), Vec::new(), BTreeSet::new());
    for path in paths {
        let files =
            if path.is_dir() { search(path, wanted, &mut errors) } else { vec![path.clone()] };
        let is_alone = paths.len() == 1 && files.len() == 1;
        for file in files.into_iter().filter(|file| {
            is_alone || seen.insert(file.canonicalize().unwrap_or_else(|_| file.clone()))
        }) {
            match read(&file, wanted) {
                Ok(source) => sources.push(source),
                Err(cause) => errors.push(format!("{}: {cause}", file.display())),
            }
        }
    }
    for path in companions(&sources) {
        let language =
            if path.extension().is_some() { Language::OcamlInterface } else { Language::Dune };
        match read_text(&path) {
            Ok(text) => sources.push(Source::new(path.to_string_lossy(), text, language)),
            Err(cause) => errors.push(format!("{}: {cause}", path.display())),
        }
    }
    (sources, errors)
}

/// The interfaces and `dune` files that say what some OCaml sources see.
fn companions(sources: &[Source]) -> BTreeSet<PathBuf> {
    let mut paths = BTreeSet::new();
    let modules: Vec<_> = sources
        .iter()
        .filter(|it| it.language == Language::Ocaml)
        .map(|it| Path::new(&it.name))
        .collect();
    for folder in modules.iter().filter_map(|path| path.parent()).collect::<BTreeSet<_>>() {
        // A library may take in its subfolders, as far up as the root of its project.
        for outer in folder.ancestors() {
            paths.insert(outer.join("dune"));
            if outer.join("dune-project").is_file() {
                break;
            }
        }
        let beside = fs::read_dir(Path::new(".").join(folder))
            .into_iter()
            .flatten()
            .flatten()
            .map(|entry| folder.join(entry.file_name()));
        let is_needed = |path: &PathBuf| {
            let implementation = path.with_extension("ml");
            modules.contains(&implementation.as_path())
                || modules.len() > 1 && !implementation.exists()
        };
        paths.extend(
            beside.filter(|path| path.extension().is_some_and(|it| it == "mli")).filter(is_needed),
        );
    }
    paths.retain(|path| {
        fs::metadata(path).is_ok_and(|it| it.is_file() && it.len() <= limits::FILE_BYTES as u64)
    });
    paths
}

/// Hidden folders, and the copies that dune and opam keep, are passed over.
fn search(folder: &Path, wanted: Wanted, errors: &mut Vec<String>) -> Vec<PathBuf> {
    let is_own = |entry: &walkdir::DirEntry| {
        let name = entry.file_name().to_string_lossy();
        entry.depth() == 0 || !(name.starts_with('.') || name == "_build" || name == "_opam")
    };
    let is_wanted = |path: &Path| {
        language_of(path).is_some_and(|language| wanted.languages.contains(&language))
    };
    let mut files = Vec::new();
    for entry in
        WalkDir::new(folder).follow_links(true).sort_by_file_name().into_iter().filter_entry(is_own)
    {
        match entry {
            Ok(entry) if entry.file_type().is_file() && is_wanted(entry.path()) => {
                files.push(entry.into_path())
            }
            Err(error)
                if error.loop_ancestor().is_none()
                    && error.path().is_some_and(|path| is_wanted(path) || path.is_dir()) =>
            {
                errors.push(error.to_string())
            }
            _ => {}
        }
    }
    if files.is_empty() {
        errors.push(format!(
            "{}: there is no {} file in this folder",
            folder.display(),
            wanted.extensions()
        ));
    }
    files
}

fn read(path: &Path, wanted: Wanted) -> Result<Source, String> {
    let is_standard_input = path == Path::new("-");
    let input: Box<dyn Read> = if is_standard_input {
        Box::new(io::stdin())
    } else {
        Box::new(File::open(path).map_err(|error| error.to_string())?)
    };
    let fallback = (is_standard_input || wanted.languages[0] == Language::Recurrences)
        .then_some(wanted.languages[0]);
    let language = language_of(path).or(wanted.given).or(fallback).ok_or_else(|| {
        format!("this is not a {} file; name its language with --lang", wanted.extensions())
    })?;
    if !wanted.languages.contains(&language) {
        let other = if matches!(language, Language::Recurrences | Language::Transitions) {
            "solve"
        } else {
            "infer"
        };
        return Err(format!(
            "this command reads {} files; try `polysize {other}`",
            wanted.extensions()
        ));
    }
    let mut bytes = Vec::new();
    input
        .take(limits::FILE_BYTES as u64 + 1)
        .read_to_end(&mut bytes)
        .map_err(|error| error.to_string())?;
    if bytes.len() > limits::FILE_BYTES {
        return Err(format!(
            "the file is larger than the limit of {} MiB",
            limits::FILE_BYTES >> 20
        ));
    }
    let length = bytes.strip_prefix(b"\xef\xbb\xbf").unwrap_or(&bytes).len();
    let mut source = Source::new(
        if is_standard_input { "<stdin>".into() } else { path.to_string_lossy() },
        decode(bytes)?,
        language,
    );
    source.is_verbatim &= source.text.len() == length;
    Ok(source)
}

pub(super) fn read_text(path: &Path) -> Result<String, String> {
    let text = fs::read(path).map_err(|error| error.to_string()).and_then(decode)?;
    Ok(text.trim_start_matches('\u{feff}').to_owned())
}

/// UTF-8; UTF-16, with or without a byte-order mark; and otherwise Latin-1 as Windows extends it.
fn decode(bytes: Vec<u8>) -> Result<String, String> {
    let zeros =
        |first: usize| bytes.iter().skip(first).step_by(2).filter(|&&byte| byte == 0).count();
    let unmarked = [(UTF_16LE, 1), (UTF_16BE, 0)]
        .into_iter()
        .find(|&(_, high)| 3 * zeros(high) > bytes.len() && zeros(1 - high) == 0);
    let encoding = Encoding::for_bom(&bytes)
        .map(|(encoding, _)| encoding)
        .or(unmarked.map(|(encoding, _)| encoding));
    let mut text = match encoding {
        Some(encoding) => encoding.decode(&bytes).0.into_owned(),
        None => String::from_utf8(bytes)
            .unwrap_or_else(|error| WINDOWS_1252.decode(error.as_bytes()).0.into_owned()),
    };
    if text.contains('\0') {
        return Err(
            "this is a binary file, or text in an encoding other than UTF-8, UTF-16 and Latin-1"
                .into(),
        );
    }
    // Old DOS tools end a file with Ctrl-Z.
    text.truncate(text.trim_end_matches('\u{1a}').len());
    Ok(text)
}

/// Writes beside the target and renames, so that a reader never sees half a file.
pub(super) fn write_whole(path: &Path, text: &str) -> io::Result<()> {
    let path = &path.canonicalize().unwrap_or_else(|_| path.to_owned());
    if fs::metadata(path).is_ok_and(|existing| !existing.is_file()) {
        return fs::write(path, text);
    }
    let folder =
        path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    // Made as any other file would be, so that it gets the usual permissions.
    let mut file = tempfile::Builder::new()
        .prefix(".polysize")
        .make_in(folder, |path| File::create_new(path))?;
    file.write_all(text.as_bytes())?;
    file.persist(path).map(drop).map_err(|error| error.error)
}
