//! Where texts come from, how they are decoded, and how an output file is written whole.

use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::{Component, Path, PathBuf};

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::limits;
use crate::source::{Language, Source, normalised};

/// How the name of a file that is still being written starts.
pub(super) const TEMPORARY_PREFIX: &str = ".polysize";

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Kind {
    File,
    Folder,
}

/// A tree of files by their absolute paths: the disk, or a revision in git.
pub(super) trait Files {
    /// Sorted by name. Links are followed, and those that lead nowhere are left out.
    fn list(&self, folder: &Path) -> io::Result<Vec<(PathBuf, Kind)>>;

    /// At most one byte more than the limit for a file.
    fn read(&self, file: &Path) -> io::Result<Vec<u8>>;

    fn kind(&self, path: &Path) -> Option<Kind>;

    /// The same for all the links to one folder.
    fn identity(&self, folder: &Path) -> PathBuf;
}

pub(super) struct Disk;

impl Files for Disk {
    fn list(&self, folder: &Path) -> io::Result<Vec<(PathBuf, Kind)>> {
        let mut entries = Vec::new();
        for entry in fs::read_dir(folder)? {
            let path = entry?.path();
            entries.extend(self.kind(&path).map(|kind| (path, kind)));
        }
        entries.sort_by(|left, right| left.0.cmp(&right.0));
        Ok(entries)
    }

    fn read(&self, file: &Path) -> io::Result<Vec<u8>> {
        read_limited(File::open(file)?)
    }

    fn kind(&self, path: &Path) -> Option<Kind> {
        let metadata = fs::metadata(path).ok()?;
        if metadata.is_dir() {
            Some(Kind::Folder)
        } else {
            metadata.is_file().then_some(Kind::File)
        }
    }

    fn identity(&self, folder: &Path) -> PathBuf {
        folder.canonicalize().unwrap_or_else(|_| folder.to_owned())
    }
}

pub(super) fn read_limited(input: impl Read) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    input.take(limits::FILE_BYTES as u64 + 1).read_to_end(&mut bytes)?;
    Ok(bytes)
}

/// The absolute path, through no linked folder. A file that is a link stays where the link is,
/// since that is where dune compiles it.
pub(super) fn location(path: &Path) -> PathBuf {
    let absolute =
        std::path::absolute(Path::new(".").join(path)).unwrap_or_else(|_| path.to_owned());
    let real = match (absolute.parent(), absolute.file_name()) {
        (Some(folder), Some(name)) if !absolute.is_dir() => {
            folder.canonicalize().map(|folder| folder.join(name))
        }
        _ => absolute.canonicalize(),
    };
    real.unwrap_or_else(|_| normalised(&absolute))
}

/// The way from one absolute path to another.
pub(super) fn relative(path: &Path, from: &Path) -> PathBuf {
    for (steps_up, folder) in from.ancestors().enumerate() {
        if let Ok(rest) = path.strip_prefix(folder) {
            return std::iter::repeat_n(Component::ParentDir, steps_up)
                .chain(rest.components())
                .collect();
        }
    }
    path.to_owned()
}

pub(super) fn source(name: &str, bytes: Vec<u8>, language: Language) -> Result<Source, String> {
    if bytes.len() > limits::FILE_BYTES {
        return Err(format!(
            "the file is larger than the limit of {} MiB",
            limits::FILE_BYTES >> 20
        ));
    }
    let length = bytes.strip_prefix(b"\xef\xbb\xbf").unwrap_or(&bytes).len();
    let is_latin1 = str::from_utf8(&bytes).is_err() && !bytes.contains(&0);
    let mut source = Source::new(name, decode(bytes)?, language);
    source.is_latin1 = is_latin1;
    source.is_verbatim &= is_latin1 || source.text.len() == length;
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
pub(super) fn write_whole(path: &Path, text: impl AsRef<[u8]>) -> io::Result<()> {
    let path = &path.canonicalize().unwrap_or_else(|_| path.to_owned());
    if fs::metadata(path).is_ok_and(|existing| !existing.is_file()) {
        return fs::write(path, text);
    }
    let folder =
        path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    // Made as any other file would be, so that it gets the usual permissions.
    let mut file = tempfile::Builder::new()
        .prefix(TEMPORARY_PREFIX)
        .make_in(folder, |path| File::create_new(path))?;
    file.write_all(text.as_ref())?;
    file.persist(path).map(drop).map_err(|error| error.error)
}
