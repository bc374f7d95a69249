//! Puts together what the views of one function have proved.

use super::entries::{Entry, Shown, joint_ranges};
use super::subject::{Analysis, Subject};
use super::variables::{Translation, Variables, is_unnamed};
use crate::abstraction::{End, Slot, View};
use crate::algebra::{Condition, Operator, Scale, Size};
use crate::budget::Deadline;
use crate::check::{Bounds, Proved, entails};
use crate::measure::parent;
use crate::measure::{Cost, Measure, Quantity};
use crate::rewriting::interval::Interval;
use crate::rewriting::{FunctionId, Side, Target};
use crate::solver::rate;
use crate::syntax::tree::Dialect;

pub(super) struct Restatement<'a, 'p> {
    pub analysis: &'a Analysis<'a, 'p>,
    pub subject: &'a Subject<'p>,
    pub variables: Variables,
    pub entries: Vec<Entry>,
    /// Exact formulas that hold where the condition says that the arguments are matrices.
    pub on_matrices: Vec<Entry>,
    pub domain: Condition,
    /// The views that were drawn on.
    pub roots: Vec<FunctionId>,
    /// The sizes of the result, as the first view has them.
    pub slots: Vec<Slot>,
}

impl<'a, 'p> Restatement<'a, 'p> {
    pub fn new(analysis: &'a Analysis<'a, 'p>, subject: &'a Subject<'p>) -> Self {
        let general =
            Self::gathered(analysis, subject, analysis.abstraction.program.dialect == Dialect::Psz);
        if subject.header.signature.is_none() && general.needs_matrices() {
            Self::gathered(analysis, subject, true)
        } else {
            general
        }
    }

    fn gathered(analysis: &'a Analysis<'a, 'p>, subject: &'a Subject<'p>, matrices: bool) -> Self {
        let signature = subject.header.signature.as_deref();
        let mut variables = signature.map_or_else(Variables::default, Variables::declared);
        variables.matrices = matrices && signature.is_none();
        let mut slots = analysis.abstraction.outputs(subject.roots[0]);
        slots.retain(|slot| slot.is_public());
        let (entries, on_matrices, roots) = Default::default();
        let mut restated = Self {
            analysis,
            subject,
            variables,
            entries,
            on_matrices,
            domain: Condition::TRUE,
            roots,
            slots,
        };
        for &root in &subject.roots {
            restated.draw_on(root);
        }
        restated
    }

    fn draw_on(&mut self, root: FunctionId) {
        let instance = self.analysis.abstraction.instance(root);
        let summary = &self.analysis.solver.summaries[root];
        let is_general = self.variables.is_covered_by(instance);
        let translation = self.variables.translate(instance);
        if summary.is_void() || instance.view() == View::Literal {
            return;
        }
        let mut entries = self.entries_of(root, &translation);
        if !is_general {
            let is_plain = instance
                .inputs()
                .iter()
                .all(|slot| slot.depth == 0 || slot.measure == Measure::Length && slot.is_public());
            return self.on_matrices.extend(
                entries.into_iter().filter(|entry| is_plain && entry.range.exact().is_some()),
            );
        }
        if self.roots.is_empty() || self.domain.is_true() && instance.view() == View::Matrix {
            let parts = summary.knowledge.domain.at(&translation.values).conjuncts().to_vec();
            self.domain = Condition::all(
                parts.into_iter().filter(|part| !part.mentions(&is_unnamed)).collect(),
            );
        }
        self.roots.push(root);
        if instance.view() == View::Parts {
            let is_open = |new: &Entry| {
                let Some(upper) = &new.range.upper else { return false };
                let is_time = new.quantity == Quantity::Cost(Cost::Steps);
                let first = self.entries.iter().find(|old| old.quantity == new.quantity);
                first.is_some_and(|old| {
                    old.range
                        .upper
                        .as_ref()
                        .is_none_or(|known| is_time && rate(upper) < rate(known))
                })
            };
            entries.retain(is_open);
        }
        for entry in entries {
            self.add(entry, instance.view());
        }
    }

    fn entries_of(&self, root: FunctionId, translation: &Translation) -> Vec<Entry> {
        let abstraction = &self.analysis.abstraction;
        let function = &abstraction.functions[root];
        let knowledge = &self.analysis.solver.summaries[root].knowledge;
        let slots = abstraction.outputs(root);
        let results = abstraction.results(root);
        let is_public = |index: usize| slots.get(index).is_none_or(|slot| slot.is_public());
        let translated =
            |range: Proved<Bounds>| range.at(&translation.values, &translation.unnamed);
        let mut entries: Vec<Entry> = Vec::new();
        for (index, (quantity, end)) in
            results.iter().enumerate().filter(|(index, _)| is_public(*index))
        {
            let mut range = translated(knowledge.bounds(function, &Target::result(index)));
            if slots
                .get(index)
                .map_or(function.results[index].sort, |slot| slot.sort)
                .is_non_negative()
            {
                range = range.of_natural();
            }
            match entries.last_mut() {
                Some(low) if *end == End::High => low.range = low.range.with_upper_of(&range),
                _ => entries.push(Entry {
                    quantity: quantity.clone(),
                    range,
                    shown: Shown::InSignature,
                }),
            }
        }
        for (indices, range) in joint_ranges(function, knowledge) {
            let measure = slots[indices[0]].measure;
            if indices.iter().all(|&index| is_public(index) && slots[index].measure == measure) {
                let paths: Vec<_> = indices.iter().map(|&index| &*slots[index].path).collect();
                entries.push(Entry {
                    quantity: Quantity::Size(paths.join(" + "), measure),
                    range: translated(range),
                    shown: Shown::InNote,
                });
            }
        }
        entries
    }

    pub fn implies(&self, goal: &Condition) -> bool {
        entails(
            self.domain.conjuncts(),
            goal,
            Deadline::after(self.analysis.context.options.timeout),
        )
    }

    /// Keeps the tighter of two views' bounds, and both where neither is.
    fn add(&mut self, mut new: Entry, view: View) {
        let Some(place) = self.entries.iter().position(|old| old.quantity == new.quantity) else {
            let says_something = new.range.upper.is_some() || view != View::Heights;
            return self.entries.extend(says_something.then_some(new));
        };
        let old = self.entries[place].range.clone();
        if old.exact().is_some()
            || new.range.upper.is_none() && (old.upper.is_some() || view == View::Heights)
        {
            return;
        }
        let uses = |range: &Interval, measure: Measure| {
            range.lower.iter().chain(&range.upper).any(|end| {
                end.mentions(&|variable| {
                    self.variables.measure(variable).is_some_and(|measured| measured.1 == measure)
                })
            })
        };
        if uses(&new.range, Measure::Height) && old.upper.is_some() {
            // The signature shows the exact one, if only the height gives one.
            let is_better =
                new.range.exact().is_some() && matches!(new.quantity, Quantity::Size(..));
            (if is_better { &mut self.entries[place] } else { &mut new }).shown = Shown::InNote;
            return self.entries.push(new);
        } else if new.range.exact().is_some() {
            self.entries[place].range = new.range;
            return;
        }
        if new.quantity == Quantity::Cost(Cost::Steps) && old.upper.is_some() {
            if view == View::Parts {
                self.entries[place].range = old.with_upper_of(&new.range);
                return;
            }
            let is_by_longest = uses(&new.range, Measure::Longest);
            return self
                .entries
                .extend(is_by_longest.then_some(Entry { shown: Shown::Nowhere, ..new }));
        }
        let mut is_needed = false;
        let mut tighter = |side: Side| match (old.end(side), new.range.end(side)) {
            (Some(a), Some(b)) if a != b && !self.implies(&side.relate(a, b)) => {
                let is_better =
                    !uses(&new.range, Measure::Longest) && self.implies(&side.relate(b, a));
                is_needed |= !is_better;
                if is_better { &new.range } else { &old }
            }
            (Some(_), _) => &old,
            (None, _) => &new.range,
        };
        let range = tighter(Side::Lower).with_upper_of(tighter(Side::Upper));
        self.entries[place].range = range;
        if is_needed {
            self.entries.push(Entry { shown: Shown::Nowhere, ..new });
        }
    }

    pub fn find(&self, path: &str, measure: Measure) -> impl Iterator<Item = &Proved<Bounds>> {
        let wanted = Quantity::Size(path.to_owned(), measure);
        self.entries.iter().filter(move |entry| entry.quantity == wanted).map(|entry| &entry.range)
    }

    fn is_exact(&self, path: &str, measure: Measure) -> bool {
        self.find(path, measure).any(|range| range.exact().is_some())
    }

    /// Whether there is never a list at this path, because a list around it is always empty.
    pub fn is_vacant(&self, path: &str) -> bool {
        std::iter::successors(parent(path), |path| parent(path)).any(|outer| {
            self.find(outer, Measure::Length).any(|range| range.upper == Some(Size::ZERO))
        })
    }

    pub fn is_determined(&self, slot: &Slot) -> bool {
        let is_ragged = self.analysis.abstraction.program.dialect == Dialect::Ocaml;
        match slot.measure {
            Measure::Length | Measure::Total => {
                self.is_exact(&slot.path, Measure::Length)
                    || self.is_vacant(&slot.path)
                    || is_ragged && self.is_exact(&slot.path, Measure::Total)
            }
            // An integer that has no bound is not a size.
            Measure::Value => self.is_exact(&slot.path, Measure::Value) || !self.is_bounded(slot),
            measure => self.is_exact(&slot.path, measure),
        }
    }

    pub fn is_bounded(&self, slot: &Slot) -> bool {
        self.find(&slot.path, slot.measure).any(|range| range.upper.is_some())
    }

    /// Whether this further view might add something.
    pub fn leaves_room(&self, view: View) -> bool {
        let is_total = |variable| {
            self.variables.measure(variable).is_some_and(|measured| measured.1 == Measure::Total)
        };
        let multiplies_total = |size: &Size| !size.is_linear() && size.mentions(&is_total);
        let inner_is_open = |slot: &Slot| {
            slot.depth > 0
                && !self.is_exact(&slot.path, Measure::Length)
                && !self.is_vacant(&slot.path)
        };
        let is_open = |entry: &Entry| {
            let needs_only_order = view == View::Parts
                || entry.quantity == Quantity::Cost(Cost::Steps)
                    && view != View::Heights
                    && !(view == View::Ranges && entry.ends().any(multiplies_total));
            // Counting every cell may bring a running time down to linear.
            let may_fall = view == View::Parts && entry.quantity == Quantity::Cost(Cost::Steps);
            let is_enough = |upper: &Size| !may_fall || rate(upper) <= Scale::LINEAR;
            entry.shown == Shown::InSignature
                && !(needs_only_order && entry.range.upper.as_ref().is_some_and(is_enough))
                && !matches!(&entry.quantity, Quantity::Size(_, Measure::Value) if view == View::Parts)
                && entry.range.exact().is_none()
                && !entry.quantity.is_inner()
        };
        // A recursion that no count of nodes bounds is not bounded by a height either.
        let is_endless = |entry: &Entry| {
            entry.quantity == Quantity::Cost(Cost::Steps) && entry.range.upper.is_none()
        };
        if view == View::Heights && self.entries.iter().any(is_endless) {
            return false;
        }
        self.roots.is_empty()
            || self.entries.iter().any(is_open)
            || !matches!(view, View::Heights | View::Parts) && self.slots.iter().any(inner_is_open)
    }

    /// Whether nothing useful can be said without requiring matrices: some outer size or cost has no
    /// other bound, or the result is a matrix with a row for each column.
    fn needs_matrices(&self) -> bool {
        self.on_matrices.iter().any(|entry| {
            let general = || self.entries.iter().filter(|other| other.quantity == entry.quantity);
            let Quantity::Size(path, measure) = &entry.quantity else {
                return general().all(|other| other.range.upper.is_none());
            };
            let counts_columns = |size: &Size| {
                let plain = size.replace(&|atom| {
                    atom.application()
                        .filter(|application| matches!(application.operator, Operator::If(_)))
                        .map(|application| &application.arguments[0] + &application.arguments[1])
                });
                plain.mentions(&|variable| {
                    self.variables
                        .measure(variable)
                        .is_some_and(|measured| measured.1 == Measure::Longest)
                })
            };
            let has_rows = self.on_matrices.iter().any(|other| {
                other.quantity == Quantity::Size(format!("{path}[]"), Measure::Length)
            });
            let is_open = parent(path).is_none()
                && *measure != Measure::Value
                && general().all(|other| other.range.exact().is_none());
            is_open
                && (general().all(|other| other.range.upper.is_none())
                    || has_rows && entry.ends().any(counts_columns))
        })
    }
}
