//! From typed programs to a summary of each definition: bounds on its steps and its stack, what it
//! returns, and what it does to state.
//!
//! Groups of mutually recursive definitions are walked once, callees first. A summary depends on its
//! group's code and its callees' summaries, and on nothing else. What the walk cannot know gets a
//! name, so that it never erases the rest. For
//!
//! ```text
//! let repeated db =
//!   let logins = Db.rows db in
//!   List.filter (fun login -> List.mem login logins) logins
//! ```
//!
//! the steps are at most `2*r^2 + 5*r + 6`, where `r` is the longest list that `Db.rows` returns there.
//! The two factors of `r^2` remember `List.filter` and `List.mem`, and a finding is read from that.
//!
//! Only upper bounds are made here, each by a rule that needs no search. Exact formulas and lower
//! bounds come from `abstraction` and `solver`.

mod blame;
mod bound;
mod brevity;
mod calls;
mod clock;
mod comparing;
mod definitions;
mod descent;
mod flow;
mod growth;
mod integers;
mod matching;
mod measure;
mod mutation;
mod mutual;
mod operations;
mod path;
mod polynomial;
mod ranks;
mod recursion;
mod repetition;
mod solution;
mod spending;
mod store;
mod substitution;
mod terms;
mod trust;
mod value;
mod walk;
mod walker;

pub(crate) use blame::{Blame, Repetition, Role};
pub(crate) use path::{ARRAY_ELEMENT, About, Gauge, Kind, Place, Root, Step, Symbol};
pub(crate) use polynomial::{Factor, Polynomial, Taken, Term};
pub(crate) use trust::Trust;

use std::sync::{Arc, OnceLock};
use std::time::Duration;

use crate::core::{self, Program};
use crate::limits;
use crate::measure::Cost;
use crate::rewriting::components;
use crate::source::{Source, Span};
use crate::syntax::tree::{DefinitionId, Name};
use crate::workers::Workers;
use blame::Manner;
use comparing::Depth;
use path::fingerprint;
use spending::Stack;
use store::{Entry, Writes};
use value::Value;

pub(crate) struct Summary {
    /// Of a call that returns. If none does, of one that raises.
    pub steps: Polynomial,
    pub frames: Polynomial,
    pub trust: Arc<Trust>,
    pub hot: Vec<Hot>,
    /// It has a recursion of its own that branches, and whose calls it could not count.
    pub may_branch_endlessly: bool,
    /// These also count the closures that it returns, as often as code out of sight calls them.
    steps_for_callers: Polynomial,
    stack: Stack,
    trust_for_callers: Arc<Trust>,
    /// The steps of a call that raises, where they may be more than those of one that returns.
    raising: Option<Polynomial>,
    /// `None` if no call returns.
    result: Option<Value>,
    /// Only its size is kept, since all that the walk has made may lie behind it.
    exception: Value,
    writes: Writes,
    /// What it leaves in fields of its arguments and of globals.
    entries: Vec<Entry>,
    /// What the closures that it has lent may write, and whether it calls functions that are kept in data.
    lent_writes: Writes,
    calls_stored: bool,
    called_arguments: u64,
    reads_state: bool,
    /// Its result has closures or cells in it.
    gives_identities: bool,
    compares_any_type: bool,
    /// The expressions that were walked for it.
    pub work: usize,
}

/// A term that grows fast. It may be of a path that raises, or of a closure that is returned.
pub(crate) struct Hot {
    pub cost: Cost,
    pub term: Term,
    /// The definition that has it as its own.
    pub owner: DefinitionId,
    pub is_size_of_result: bool,
    /// It is in the bound on the calls that return.
    pub is_on_return: bool,
}

impl Hot {
    /// What tells it from others: the place of its loop, and that of what the loop repeats.
    fn key(&self) -> Option<(Place, Place)> {
        Self::key_of(&self.term, self.cost)
    }

    fn key_of(term: &Term, cost: Cost) -> Option<(Place, Place)> {
        if let Some((blame, repeat)) = term.repeated().filter(|_| cost == Cost::Steps) {
            return Some((repeat.turns, blame.place));
        }
        let mut blames = term.factors.iter().filter_map(|factor| factor.blame.as_ref());
        blames.next().map(|blame| (blame.place, blame.place))
    }
}

/// The summaries of a program's definitions, as far as they have been made.
pub(crate) struct Summaries<'p> {
    program: &'p Program,
    sources: &'p [Source],
    /// The sources from this number on are the library's.
    given_files: usize,
    /// For each group.
    timeout: Duration,
    /// If not, every bound on the stack is 0 and means nothing.
    counts_stack: bool,
    /// By definition, those that it names.
    pub uses: Vec<Vec<DefinitionId>>,
    /// Each after those that it uses.
    pub groups: Vec<Vec<DefinitionId>>,
    group_of: Vec<usize>,
    /// By definition, a number that does not depend on where it stands.
    keys: Vec<u64>,
    depths: Vec<(Depth, bool)>,
    done: Vec<OnceLock<Option<Summary>>>,
}

impl<'p> Summaries<'p> {
    pub fn new(
        program: &'p Program,
        sources: &'p [Source],
        given_files: usize,
        timeout: Duration,
        costs: &[Cost],
    ) -> Self {
        let count = program.definitions.len();
        let uses: Vec<_> = (0..count).map(|id| core::uses(program, id)).collect();
        let edges = uses
            .iter()
            .enumerate()
            .flat_map(|(user, all)| all.iter().map(move |&used| (user, used)));
        let groups = components(count, edges);
        let mut group_of = vec![0; count];
        for (number, group) in groups.iter().enumerate() {
            for &id in group {
                group_of[id] = number;
            }
        }
        let key = |definition: &core::Definition| {
            let header = &definition.header;
            let text = sources
                .get(header.file)
                .and_then(|own| own.text.get(header.span.start..header.span.end));
            fingerprint((&header.name, text))
        };
        Self {
            program,
            sources,
            given_files,
            timeout,
            counts_stack: costs.contains(&Cost::Stack),
            uses,
            groups,
            group_of,
            keys: program.definitions.iter().map(key).collect(),
            depths: comparing::depths(&program.declarations),
            done: (0..count).map(|_| OnceLock::new()).collect(),
        }
    }

    /// Summarises some definitions and all that they use. Groups that do not use one another run in parallel.
    pub fn make(&self, wanted: &[DefinitionId], workers: &Workers) {
        let mut is_needed = vec![false; self.groups.len()];
        let mut pending: Vec<usize> = wanted.iter().map(|&id| self.group_of[id]).collect();
        while let Some(group) = pending.pop() {
            if !std::mem::replace(&mut is_needed[group], true) {
                pending.extend(
                    self.groups[group]
                        .iter()
                        .flat_map(|&id| &self.uses[id])
                        .map(|&id| self.group_of[id]),
                );
            }
        }
        let mut heights = vec![0; self.groups.len()];
        let mut layers: Vec<Vec<&[DefinitionId]>> = Vec::new();
        for (number, group) in self.groups.iter().enumerate().filter(|own| is_needed[own.0]) {
            let used = group.iter().flat_map(|&id| &self.uses[id]);
            let height = used.map(|&id| heights[self.group_of[id]]).max().unwrap_or(0);
            heights[number] = height + 1;
            layers.resize(layers.len().max(height + 1), Vec::new());
            if !self.is_model(group[0]) {
                layers[height].push(group);
            }
        }
        workers.progress.expect(layers.iter().map(Vec::len).sum());
        for layer in layers {
            workers.map(&layer, limits::PARALLEL_SUMMARIES, |group| {
                // Within its own group, a value that is not written as a function is not followed.
                let is_function =
                    |id: &DefinitionId| self.program.definitions[*id].lambda().is_some();
                let (functions, values): (Vec<_>, Vec<_>) =
                    group.iter().copied().partition(is_function);
                for part in [&functions[..]]
                    .into_iter()
                    .filter(|own| !own.is_empty())
                    .chain(values.chunks(1))
                {
                    self.make_together(part);
                }
                workers.progress.advance(1);
            });
        }
    }

    fn make_together(&self, group: &[DefinitionId]) {
        // A fault costs this group its summaries, and no other.
        let found = self.within_limits(|| definitions::summarise(self, group));
        let mut found = found.unwrap_or_default().into_iter();
        let apart = |id| self.within_limits(|| definitions::apart(self, id)).flatten();
        let summary = |&id: &DefinitionId| {
            let together = found.next().flatten().filter(Summary::is_finite);
            let own = together.or_else(|| (group.len() > 1).then(|| apart(id))?);
            own.filter(Summary::is_finite)
        };
        let all: Vec<Option<Summary>> = group.iter().map(summary).collect();
        for (&id, summary) in group.iter().zip(all) {
            _ = self.done[id].set(summary);
        }
    }

    fn within_limits<T>(&self, work: impl FnOnce() -> T) -> Option<T> {
        clock::within(self.timeout, limits::SUMMARY_TERMS, work)
    }

    /// The summary of a definition that is applied to so many arguments. It has been made.
    pub fn of_call(&self, id: DefinitionId, arguments: usize) -> Option<Made<'_>> {
        let lambda = self.program.definitions[id].lambda();
        if lambda.map_or(0, |own| self.program.lambdas[own].parameters.len()) == arguments {
            return self.done(id)?.map(Made::Kept);
        }
        let applied = self.within_limits(|| definitions::applied(self, id, arguments));
        applied?.filter(Summary::is_finite).map(|summary| Made::Applied(Box::new(summary)))
    }

    /// `None` if it is not made yet or is walked at each use, and `Some(None)` if it could not be made.
    pub fn done(&self, id: DefinitionId) -> Option<Option<&Summary>> {
        self.done[id].get().map(Option::as_ref)
    }

    /// A function of the library is walked at each call, so that all it does has the caller's place.
    fn is_model(&self, id: DefinitionId) -> bool {
        let definition = &self.program.definitions[id];
        !self.is_given(definition.header.file) && definition.lambda().is_some()
    }

    fn is_given(&self, file: usize) -> bool {
        file < self.given_files
    }

    fn is_recursive(&self, id: DefinitionId) -> bool {
        self.groups[self.group_of[id]].len() > 1 || self.uses[id].binary_search(&id).is_ok()
    }

    pub fn are_in_one_group(&self, left: DefinitionId, right: DefinitionId) -> bool {
        self.group_of[left] == self.group_of[right]
    }

    /// The expressions that may be walked for a group.
    fn budget(&self, group: &[DefinitionId]) -> usize {
        let spans = group.iter().map(|&id| self.program.definitions[id].header.span);
        limits::SUMMARY_WORK
            + limits::WORK_PER_BYTE * spans.map(|span| span.end - span.start).sum::<usize>()
    }

    fn place(&self, owner: DefinitionId, file: usize, span: Span) -> Place {
        let start = self.program.definitions[owner].header.span.start;
        Place { file, span, key: fingerprint((self.keys[owner], span.start.wrapping_sub(start))) }
    }

    fn place_of(&self, id: DefinitionId) -> Place {
        let header = &self.program.definitions[id].header;
        if self.is_given(header.file) {
            self.place(id, header.file, header.span)
        } else {
            Place::NOWHERE
        }
    }

    /// What `unseen` calls a function that is taken out of data, and called at some place.
    fn stored_function(&self, place: Place) -> Name {
        let written = self
            .sources
            .get(place.file)
            .and_then(|own| own.text.get(place.span.start..place.span.end));
        match written.filter(|text| text.len() <= limits::QUOTED_BYTES && !text.contains('\n')) {
            Some(text) => format!("the function in `{text}`").into(),
            None => "a function that is kept in data".into(),
        }
    }
}

impl Summary {
    /// Whether some of its steps go down one path of a tree.
    pub fn descends(&self) -> bool {
        let factors = self.steps.terms().iter().flat_map(|term| term.factors.iter());
        factors
            .filter_map(|factor| factor.blame.as_ref())
            .any(|blame| blame.manner == Manner::Descent)
    }

    fn is_finite(&self) -> bool {
        let bounds =
            [&self.steps, &self.steps_for_callers, &self.frames, &self.stack.own, &self.stack.lent];
        bounds.into_iter().chain(&self.raising).all(Polynomial::is_finite)
    }
}

/// A summary that is kept for callers, or one that was made for a report alone.
pub(crate) enum Made<'s> {
    Kept(&'s Summary),
    Applied(Box<Summary>),
}

impl std::ops::Deref for Made<'_> {
    type Target = Summary;

    fn deref(&self) -> &Summary {
        match self {
            Self::Kept(summary) => summary,
            Self::Applied(summary) => summary,
        }
    }
}
