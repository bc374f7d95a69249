//! Keeps reports in a store under their [`keys`](super::keys), and moves a kept one to where its
//! definitions stand now.
//!
//! A report speaks of lines in its own definition and in its callees. It is kept with the key and the
//! place of each of those. If `Util.add` has since moved three lines down, so does each line in it.

use borsh::{BorshDeserialize, BorshSerialize};
use rustc_hash::FxHashMap;

use super::subject::{Read, is_declared};
use crate::budget::has_run_out_of_time;
use crate::report::{FunctionReport, Status};
use crate::source::Span;
use crate::store::{Key, Store};
use crate::syntax::tree::DefinitionId;

pub(super) struct Reuse<'a> {
    store: &'a Store,
    read: &'a Read<'a>,
    keys: Vec<Key>,
    /// By the name of a given file, where its definitions stand.
    anchors: FxHashMap<&'a str, Vec<Anchor>>,
    /// `None` for a key that stands in two places.
    by_key: FxHashMap<Key, Option<Anchor>>,
}

/// Where a definition stands.
#[derive(Clone, PartialEq, BorshSerialize, BorshDeserialize)]
struct Anchor {
    key: Key,
    file: String,
    start: usize,
    first_line: usize,
    last_line: usize,
}

impl Anchor {
    fn covers(&self, file: &str, line: usize) -> bool {
        self.file == file && (self.first_line..=self.last_line).contains(&line)
    }
}

#[derive(BorshSerialize, BorshDeserialize)]
struct Kept {
    /// The name of its own file.
    file: String,
    anchors: Vec<Anchor>,
    /// `None` for a value of which nothing is reported.
    report: Option<FunctionReport>,
}

impl<'a> Reuse<'a> {
    pub fn new(store: &'a Store, read: &'a Read<'a>, keys: Vec<Key>) -> Self {
        let given = read.sources[..read.given_files].iter();
        let mut anchors: FxHashMap<_, Vec<_>> =
            given.map(|source| (source.name.as_str(), Vec::new())).collect();
        let mut by_key = FxHashMap::default();
        for (id, &key) in keys.iter().enumerate().filter(|(id, _)| read.is_given(*id)) {
            let header = &read.program.definitions[id].header;
            let source = &read.sources[header.file];
            let anchor = Anchor {
                key,
                file: source.name.clone(),
                start: header.span.start,
                first_line: source.line(header.span),
                last_line: source.line(Span { start: header.span.end, end: header.span.end }),
            };
            let known = by_key.entry(key).or_insert_with(|| Some(anchor.clone()));
            known.take_if(|known| *known != anchor);
            anchors.entry(source.name.as_str()).or_default().push(anchor);
        }
        Self { store, read, keys, anchors, by_key }
    }

    fn file(&self, id: DefinitionId) -> &str {
        &self.read.sources[self.read.program.definitions[id].header.file].name
    }

    /// Keeps a report, unless it depends on the clock or speaks of a place that cannot be moved.
    pub fn keep(&self, id: DefinitionId, report: Option<&FunctionReport>) {
        let mut kept =
            Kept { file: self.file(id).to_owned(), anchors: Vec::new(), report: report.cloned() };
        if has_run_out_of_time() || is_declared(&self.read.program.definitions[id].header) {
            return;
        }
        if let Some(report) = &mut kept.report {
            let mut is_movable = is_movable(report);
            let files: Vec<&str> = self.anchors.keys().copied().collect();
            each_place(report, &kept.file, &files, &mut |file, line, _| {
                let Some(anchors) = self.anchors.get(file.as_str()) else { return };
                let mut covering = anchors.iter().filter(|own| own.covers(file, *line)).peekable();
                is_movable &= covering.peek().is_some();
                for anchor in covering {
                    if !kept.anchors.contains(anchor) {
                        kept.anchors.push(anchor.clone());
                    }
                }
            });
            if !is_movable {
                return;
            }
        }
        if let Ok(bytes) = borsh::to_vec(&kept) {
            self.store.put(self.keys[id], &bytes);
        }
    }

    /// The kept report on a definition, which may be that there is none.
    pub fn recall(&self, id: DefinitionId) -> Option<Option<FunctionReport>> {
        let kept: Kept = borsh::from_slice(&self.store.get(&self.keys[id])?).ok()?;
        let Some(mut report) = kept.report else { return Some(None) };
        let mut moves = Vec::new();
        for old in &kept.anchors {
            moves.push((old, self.by_key.get(&old.key)?.as_ref()?));
        }
        let files: Vec<&str> = kept.anchors.iter().map(|anchor| anchor.file.as_str()).collect();
        let mut are_agreed = true;
        each_place(&mut report, &kept.file, &files, &mut |file, line, span| {
            let covering = moves.iter().filter(|(old, _)| old.covers(file, *line));
            let mut shifts = covering.map(|(old, new)| {
                let lines = new.first_line.wrapping_sub(old.first_line);
                (&new.file, lines, new.start.wrapping_sub(old.start))
            });
            let Some(shift @ (new_file, lines, bytes)) = shifts.next() else { return };
            // Two definitions that shared a line may have parted.
            are_agreed &= shifts.all(|other| other == shift);
            file.clone_from(new_file);
            *line = line.wrapping_add(lines);
            if let Some(span) = span.filter(|span| **span != Span::default()) {
                span.start = span.start.wrapping_add(bytes);
                span.end = span.end.wrapping_add(bytes);
            }
        });
        are_agreed.then_some(Some(report))
    }
}

/// The front end describes code that it cannot read by its line alone.
fn is_movable(report: &FunctionReport) -> bool {
    let relative = report.costs.iter().filter_map(|cost| cost.relative.as_ref());
    let quantities = relative.flat_map(|bound| &bound.quantities).map(|quantity| &quantity.text);
    let meanings = report.detail.meanings.iter().map(|(_, text)| text);
    let mut texts = quantities
        .chain(meanings)
        .chain(&report.reason)
        .chain(&report.assumes)
        .chain(&report.unseen);
    report.status != Status::Unsupported && !texts.any(|text| text.contains(OWN_LINE))
}

const OWN_LINE: &str = "(line ";

/// Is shown a file's name, a line, and perhaps a span there, and may change them.
type Visit<'v> = dyn FnMut(&mut String, &mut usize, Option<&mut Span>) + 'v;

/// `files` are the names that its texts may have.
fn each_place(report: &mut FunctionReport, own: &str, files: &[&str], visit: &mut Visit) {
    let detail = &mut report.detail;
    visit(&mut own.to_owned(), &mut report.line, Some(&mut detail.span));
    visit(&mut own.to_owned(), &mut detail.last_line, None);
    let mut causes = Vec::new();
    for cost in &mut report.costs {
        causes.extend(&mut cost.causes);
        if let Some(relative) = &mut cost.relative {
            causes.extend(&mut relative.causes);
            for quantity in &mut relative.quantities {
                visit(&mut quantity.file, &mut quantity.line, None);
            }
        }
    }
    for finding in &mut report.findings {
        visit(&mut finding.file, &mut finding.line, None);
        if let Some(callee) = &mut finding.inherited_from {
            visit(&mut callee.file, &mut callee.line, None);
        }
        causes.extend(&mut finding.causes);
    }
    for cause in causes {
        visit(&mut cause.file, &mut cause.line, Some(&mut cause.span));
    }
    for text in report.reason.iter_mut().chain(&mut detail.notes) {
        *text = in_text(text, own, files, visit);
    }
}

/// A text with each `FILE:LINE` and each `(line LINE)` visited.
fn in_text(text: &str, own: &str, files: &[&str], visit: &mut Visit) -> String {
    let mut done = String::new();
    let mut rest = text;
    while let Some(start) = rest.find(|next: char| next.is_ascii_digit()) {
        let length = rest[start..].find(|next: char| !next.is_ascii_digit());
        let end = length.map_or(rest.len(), |length| start + length);
        done.push_str(&rest[..start]);
        let stem = done.strip_suffix(':');
        let named = stem.and_then(|stem| {
            files.iter().filter(|file| stem.ends_with(**file)).max_by_key(|file| file.len())
        });
        match (rest[start..end].parse::<usize>(), named) {
            (Ok(mut line), Some(&name)) => {
                let mut file = name.to_owned();
                visit(&mut file, &mut line, None);
                done.truncate(done.len() - name.len() - 1);
                done.push_str(&format!("{file}:{line}"));
            }
            (Ok(mut line), None) if done.ends_with(OWN_LINE) => {
                visit(&mut own.to_owned(), &mut line, None);
                done.push_str(&line.to_string());
            }
            _ => done.push_str(&rest[start..end]),
        }
        rest = &rest[end..];
    }
    done + rest
}
