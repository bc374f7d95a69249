//! An old revision's files, read from git without a checkout. Nothing is written to the repository.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::io::{self, BufRead, BufReader, Read, Write};
use std::ops::Bound;
use std::path::{Path, PathBuf};
use std::process::{Child, ChildStdout, Command, Stdio};

use super::files::{Disk, Files, Kind, read_limited};
use crate::source::normalised;

/// How many links may lead to one another.
const LINKS: usize = 40;

/// The disk, with a commit's files in the place of the repository's work tree.
pub(super) struct Revision {
    top: PathBuf,
    entries: BTreeMap<PathBuf, Entry>,
    /// `git cat-file --batch`, and its output.
    objects: RefCell<(Child, BufReader<ChildStdout>)>,
}

enum Entry {
    Folder,
    /// With the name of its object.
    File(String),
    Link(String),
    /// A submodule, or a library that git does not track: it is taken as it is on the disk.
    Foreign,
}

fn git(folder: &Path) -> Command {
    let mut command = Command::new("git");
    command.current_dir(folder).env("GIT_OPTIONAL_LOCKS", "0");
    command
}

/// What git prints, or else its complaint.
fn ask(folder: &Path, arguments: &[&str]) -> Result<String, String> {
    let finished =
        git(folder).args(arguments).output().map_err(|error| format!("cannot run git: {error}"))?;
    let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).trim_end_matches('\n').to_owned();
    if finished.status.success() { Ok(text(&finished.stdout)) } else { Err(text(&finished.stderr)) }
}

/// The commit at which HEAD left `revision`.
fn merge_base(top: &Path, revision: &str) -> Result<String, String> {
    let is_shallow = ask(top, &["rev-parse", "--is-shallow-repository"])? == "true";
    let remotes = ask(top, &["remote"])?;
    let named = revision
        .split_once('/')
        .filter(|(remote, _)| remotes.lines().any(|known| known == *remote));
    let remote = named.map_or(remotes.lines().next().unwrap_or("origin"), |(remote, _)| remote);
    let mut fetch = format!("git fetch{} {remote}", if is_shallow { " --unshallow" } else { "" });
    let commit = format!("{revision}^{{commit}}");
    let Ok(commit) = ask(top, &["rev-parse", "--verify", "--quiet", "--end-of-options", &commit])
    else {
        let name = revision.split(['~', '^']).next().unwrap_or(revision);
        match named {
            Some(_) => fetch += &format!(" {}:refs/remotes/{name}", &name[remote.len() + 1..]),
            None if name == "HEAD" => {}
            None if name.chars().all(|letter| letter.is_ascii_hexdigit()) => {
                fetch += &format!(" {name}")
            }
            None => fetch += &format!(" {name}:{name}"),
        }
        let clone = if is_shallow { "shallow clone" } else { "repository" };
        let advice = if remotes.is_empty() { String::new() } else { format!("; run `{fetch}`") };
        return Err(format!("this {clone} has no revision `{revision}`{advice}"));
    };
    ask(top, &["merge-base", &commit, "HEAD"]).map_err(|complaint| match complaint {
        _ if is_shallow => format!(
            "this shallow clone lacks the commit where HEAD left `{revision}`; run `{fetch}`"
        ),
        silence if silence.is_empty() => format!("HEAD and `{revision}` have no commit in common"),
        complaint => complaint,
    })
}

impl Revision {
    /// The merge base of `revision` and HEAD, in the repository that holds `location`.
    pub fn open(location: &Path, revision: &str, libraries: &[PathBuf]) -> Result<Self, String> {
        let folder = location.ancestors().find(|path| path.is_dir()).unwrap_or(location);
        let top = Disk.identity(Path::new(&ask(folder, &["rev-parse", "--show-toplevel"])?));
        let listing = ask(&top, &["ls-tree", "-r", "-t", "-z", &merge_base(&top, revision)?])?;
        let mut entries = BTreeMap::from([(top.clone(), Entry::Folder)]);
        for (details, path) in listing.split('\0').filter_map(|line| line.split_once('\t')) {
            let entry = match details.split(' ').collect::<Vec<_>>()[..] {
                ["120000", _, object] => Entry::Link(object.into()),
                [_, "blob", object] => Entry::File(object.into()),
                [_, "tree", _] => Entry::Folder,
                _ => Entry::Foreign,
            };
            entries.insert(top.join(path), entry);
        }
        for library in libraries.iter().filter(|library| library.starts_with(&top)) {
            entries.entry(library.clone()).or_insert(Entry::Foreign);
        }
        let mut command = git(&top);
        command.args(["cat-file", "--batch"]).stdin(Stdio::piped()).stdout(Stdio::piped());
        let mut child = command.spawn().map_err(|error| format!("cannot run git: {error}"))?;
        let output = BufReader::new(child.stdout.take().ok_or("cannot read from git")?);
        Ok(Self { top, entries, objects: RefCell::new((child, output)) })
    }

    fn object(&self, name: &str) -> io::Result<Vec<u8>> {
        let (child, output) = &mut *self.objects.borrow_mut();
        writeln!(child.stdin.as_mut().ok_or(io::ErrorKind::BrokenPipe)?, "{name}")?;
        let mut header = String::new();
        output.read_line(&mut header)?;
        let length = header.split_whitespace().nth(2).and_then(|length| length.parse().ok());
        let mut content =
            output.by_ref().take(length.ok_or_else(|| io::Error::other("git lacks its content"))?);
        let bytes = read_limited(&mut content)?;
        io::copy(&mut content, &mut io::sink())?;
        output.read_line(&mut header)?;
        Ok(bytes)
    }

    /// The path without links, and whether the disk answers for it.
    fn resolved(&self, path: &Path) -> (PathBuf, bool) {
        let mut path = path.to_owned();
        for _ in 0..LINKS {
            let nearest = path.ancestors().find_map(|outer| self.entries.get_key_value(outer));
            let Some((link, Entry::Link(object))) = nearest else {
                let is_foreign =
                    matches!(nearest, Some((_, Entry::Foreign))) || !path.starts_with(&self.top);
                return (path, is_foreign);
            };
            let target =
                String::from_utf8_lossy(&self.object(object).unwrap_or_default()).into_owned();
            let below = path.strip_prefix(link).unwrap_or(Path::new(""));
            path = normalised(&link.with_file_name(target).join(below));
        }
        (path, false)
    }
}

impl Files for Revision {
    fn list(&self, folder: &Path) -> io::Result<Vec<(PathBuf, Kind)>> {
        let paths: Vec<PathBuf> = match self.resolved(folder) {
            (real, true) => Disk.list(&real)?.into_iter().map(|(path, _)| path).collect(),
            (real, false) => {
                let later = self
                    .entries
                    .range::<Path, _>((Bound::Excluded(real.as_path()), Bound::Unbounded));
                let below = later.map(|(path, _)| path).take_while(|path| path.starts_with(&real));
                below.filter(|path| path.parent() == Some(&real)).cloned().collect()
            }
        };
        let entry = |path: &PathBuf| Some((folder.join(path.file_name()?), self.kind(path)?));
        Ok(paths.iter().filter_map(entry).collect())
    }

    fn read(&self, file: &Path) -> io::Result<Vec<u8>> {
        match self.resolved(file) {
            (real, true) => Disk.read(&real),
            (real, false) => match self.entries.get(&real) {
                Some(Entry::File(object)) => self.object(object),
                _ => Err(io::ErrorKind::NotFound.into()),
            },
        }
    }

    fn kind(&self, path: &Path) -> Option<Kind> {
        match self.resolved(path) {
            (real, true) => Disk.kind(&real),
            (real, false) => match self.entries.get(&real)? {
                Entry::Folder => Some(Kind::Folder),
                Entry::File(_) => Some(Kind::File),
                Entry::Link(_) | Entry::Foreign => None,
            },
        }
    }

    fn identity(&self, folder: &Path) -> PathBuf {
        match self.resolved(folder) {
            (real, true) => Disk.identity(&real),
            (real, false) => real,
        }
    }
}

impl Drop for Revision {
    fn drop(&mut self) {
        // Waiting closes its input, which ends it.
        _ = self.objects.get_mut().0.wait();
    }
}
