//! Puts together what the views of one function have proved, and writes its report.

use super::entries::{Entry, Shown, joint_ranges, proved_range};
use super::program::{Analysis, Subject};
use super::reasons::{Reasons, depends_on};
use super::variables::{Translation, Variables, is_unnamed, parent};
use crate::abstraction::{End, Slot, View};
use crate::algebra::{Condition, Notation, Operator, Size, Sort};
use crate::budget::Deadline;
use crate::check::{entails, simplified};
use crate::formula::{Domain, with_printer};
use crate::measure::{Cost, Measure, Quantity};
use crate::report::{FunctionReport, Status, Termination};
use crate::rewriting::interval::{Interval, Ranges};
use crate::rewriting::{FunctionId, Side, Target};
use crate::syntax::tree::Dialect;
use crate::typing::TypeNode;

pub(super) struct Findings<'a, 'p> {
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

impl<'a, 'p> Findings<'a, 'p> {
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
        let mut findings = Self {
            analysis,
            subject,
            variables,
            entries,
            on_matrices,
            domain: Condition::TRUE,
            roots,
            slots,
        };
        subject.roots.iter().for_each(|&root| findings.draw_on(root));
        findings
    }

    fn draw_on(&mut self, root: FunctionId) {
        let (instance, summary) =
            (self.analysis.abstraction.instance(root), &self.analysis.solver.summaries[root]);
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
                new.range.upper.is_some()
                    && self
                        .entries
                        .iter()
                        .any(|old| old.quantity == new.quantity && old.range.upper.is_none())
            };
            entries.retain(is_open);
        }
        entries.into_iter().for_each(|entry| self.add(entry, instance.view()));
    }

    fn entries_of(&self, root: FunctionId, translation: &Translation) -> Vec<Entry> {
        let abstraction = &self.analysis.abstraction;
        let (function, knowledge) =
            (&abstraction.functions[root], &self.analysis.solver.summaries[root].knowledge);
        let (slots, results) = (abstraction.outputs(root), abstraction.results(root));
        let is_public = |index: usize| slots.get(index).is_none_or(|slot| slot.is_public());
        let translated = |range: Interval| {
            let end = |side: Side| {
                translation
                    .unnamed
                    .size(&range.end(side)?.at(&translation.values))
                    .end(side)
                    .cloned()
            };
            Interval { lower: end(Side::Lower), upper: end(Side::Upper) }
        };
        let mut entries: Vec<Entry> = Vec::new();
        for (index, (quantity, end)) in
            results.iter().enumerate().filter(|(index, _)| is_public(*index))
        {
            let mut range = translated(proved_range(function, knowledge, &Target::result(index)));
            if slots
                .get(index)
                .map_or(function.results[index].sort, |slot| slot.sort)
                .is_non_negative()
            {
                let is_trivial =
                    |lower: &Size| Some(lower) != range.upper.as_ref() && lower.is_non_positive();
                range.lower = Some(
                    range.lower.clone().filter(|lower| !is_trivial(lower)).unwrap_or_default(),
                );
            }
            match entries.last_mut() {
                Some(low) if *end == End::High => low.range.upper = range.upper,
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

    fn implies(&self, goal: &Condition) -> bool {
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
                end.mentions(&|it| self.variables.measure(it).is_some_and(|it| it.1 == measure))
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
                Some(if is_better { b } else { a }.clone())
            }
            (a, b) => a.or(b).cloned(),
        };
        self.entries[place].range =
            Interval { lower: tighter(Side::Lower), upper: tighter(Side::Upper) };
        self.entries.extend(is_needed.then_some(Entry { shown: Shown::Nowhere, ..new }));
    }

    fn find(&self, path: &str, measure: Measure) -> impl Iterator<Item = &Interval> {
        let wanted = Quantity::Size(path.to_owned(), measure);
        self.entries.iter().filter(move |entry| entry.quantity == wanted).map(|entry| &entry.range)
    }

    fn is_exact(&self, path: &str, measure: Measure) -> bool {
        self.find(path, measure).any(|range| range.exact().is_some())
    }

    /// Whether there is never a list at this path, because a list around it is always empty.
    fn is_vacant(&self, path: &str) -> bool {
        std::iter::successors(parent(path), |path| parent(path))
            .any(|outer| self.find(outer, Measure::Length).any(|it| it.upper == Some(Size::ZERO)))
    }

    fn is_determined(&self, slot: &Slot) -> bool {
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

    fn is_bounded(&self, slot: &Slot) -> bool {
        self.find(&slot.path, slot.measure).any(|range| range.upper.is_some())
    }

    /// Whether this further view might add something.
    pub fn leaves_room(&self, view: View) -> bool {
        let is_total = |it| self.variables.measure(it).is_some_and(|it| it.1 == Measure::Total);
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
            entry.shown == Shown::InSignature
                && !(needs_only_order && entry.range.upper.is_some())
                && !matches!(&entry.quantity, Quantity::Size(_, Measure::Value) if view == View::Parts)
                && entry.range.exact().is_none()
                && !matches!(&entry.quantity, Quantity::Size(path, _) if path.contains("[]"))
        };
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
                return general().all(|it| it.range.upper.is_none());
            };
            let counts_columns = |size: &Size| {
                let plain = size.replace(&|atom| {
                    atom.application()
                        .filter(|it| matches!(it.operator, Operator::If(_)))
                        .map(|it| &it.arguments[0] + &it.arguments[1])
                });
                plain.mentions(&|it| {
                    self.variables.measure(it).is_some_and(|it| it.1 == Measure::Longest)
                })
            };
            let has_rows = self.on_matrices.iter().any(|other| {
                other.quantity == Quantity::Size(format!("{path}[]"), Measure::Length)
            });
            let is_open = parent(path).is_none()
                && *measure != Measure::Value
                && general().all(|it| it.range.exact().is_none());
            is_open
                && (general().all(|it| it.range.upper.is_none())
                    || has_rows && entry.ends().any(counts_columns))
        })
    }

    /// States each formula for matrices of all arguments, by testing for a matrix inside it.
    fn add_matrix_cases(&mut self) {
        let mut entries = std::mem::take(&mut self.on_matrices);
        entries.retain(|entry| self.is_worth_saying(entry));
        let inputs = self.analysis.abstraction.instance(self.subject.roots[0]).inputs();
        for entry in entries {
            let general: Vec<_> =
                self.entries.iter().filter(|other| other.quantity == entry.quantity).collect();
            let (Some(exact), Some(first)) = (entry.range.exact(), general.first()) else {
                continue;
            };
            let total = if let Quantity::Size(path, Measure::Length) = &entry.quantity {
                self.find(path, Measure::Total).next()
            } else {
                None
            };
            let fallback = Interval {
                lower: first.range.lower.clone(),
                upper: first.range.upper.clone().or_else(|| total?.upper.clone()),
            };
            if general.iter().any(|other| other.range.exact().is_some()) || fallback.upper.is_none()
            {
                continue;
            }
            let is_full = |slot: &Slot| {
                let outer = self.variables.total(parent(&slot.path)?);
                Some(Condition::equal(
                    &self.variables.total(&slot.path),
                    &(&outer * &self.variables.of(&slot.path, Measure::Longest)),
                ))
            };
            let condition = Condition::all(inputs.iter().filter_map(is_full).collect());
            self.entries.push(Entry {
                quantity: entry.quantity.clone(),
                range: fallback
                    .map(|end| Size::choose(condition.clone(), exact.clone(), end.clone())),
                shown: Shown::Nowhere,
            });
            self.on_matrices.extend(matches!(entry.quantity, Quantity::Cost(_)).then_some(entry));
        }
    }

    /// Beside a formula that only tests an integer argument or a longest element, the bounds that hold whatever its value.
    fn add_bounds_without_integers(&mut self) {
        let mut added = Vec::new();
        for entry in self.entries.iter().filter(|entry| {
            entry.ends().any(|end| end.contains(&|it| matches!(it.operator, Operator::If(_))))
        }) {
            let mut ranges = Ranges::default();
            entry
                .ends()
                .flat_map(Size::variables)
                .filter(|&it| {
                    it.sort == Sort::Integer
                        || self.variables.measure(it).is_some_and(|it| it.1 == Measure::Longest)
                })
                .for_each(|it| {
                    ranges.set(
                        it,
                        Interval {
                            lower: it.sort.is_non_negative().then_some(Size::ZERO),
                            upper: None,
                        },
                    )
                });
            let end = |side: Side| ranges.size(entry.range.end(side)?).end(side).cloned();
            let range = Interval { lower: end(Side::Lower), upper: end(Side::Upper) };
            added.extend((range.upper.is_some() && range != entry.range).then(|| Entry {
                quantity: entry.quantity.clone(),
                range,
                shown: Shown::Nowhere,
            }));
        }
        self.entries.append(&mut added);
    }

    pub fn write(mut self, report: &mut FunctionReport) {
        let (analysis, signature) = (self.analysis, self.subject.header.signature.as_deref());
        if signature.is_none() {
            let deadline = Deadline::after(analysis.context.options.timeout);
            self.entries.iter_mut().for_each(|entry| {
                entry.range =
                    entry.range.map(|end| simplified(end, self.domain.conjuncts(), deadline))
            });
        }
        self.add_matrix_cases();
        self.add_bounds_without_integers();
        let worth_saying: Vec<_> =
            self.entries.iter().map(|entry| self.is_worth_saying(entry)).collect();
        (report.status, report.reason) = self.status();
        let mut worth_saying = worth_saying.into_iter();
        self.entries.retain(|_| worth_saying.next() == Some(true));
        if self.domain == Condition::FALSE {
            (self.domain, self.entries) = (Condition::TRUE, Vec::new());
        }
        if let Some(signature) = signature {
            self.apply_signature(signature, report);
        }
        report.termination =
            if self.terminates() { Termination::Proved } else { Termination::Unknown };
        let summaries = || self.subject.roots.iter().map(|&root| &analysis.solver.summaries[root]);
        report.assumes = summaries()
            .flat_map(|summary| &summary.trust.assumes)
            .map(|text| text.to_string())
            .collect();
        report.unseen =
            summaries().flat_map(|it| &it.trust.unseen).map(|name| name.to_string()).collect();
        report.unseen.sort();
        report.unseen.dedup();
        let is_open = |slot: &&Slot| {
            slot.depth == 0 && slot.measure != Measure::Value && !self.is_bounded(slot)
        };
        let mut open = self.slots.iter().filter(is_open).peekable();
        report.detail.is_excused =
            signature.is_none() && open.peek().is_some() && open.all(|slot| !slot.is_structural);
        report.assumes.sort();
        report.assumes.dedup();
        report.detail.ran_out = report.status == Status::Unknown
            && summaries().any(|it| it.shortfalls.iter().any(|(_, it)| it.exhausted.is_some()));
        let has_sizes = !self.slots.is_empty() && report.status != Status::Exact
            || report.status == Status::Unknown && self.variables.has_lengths();
        report.detail.is_sizeless = !has_sizes && self.entries.is_empty() && signature.is_none();
        report.detail.roots = self.subject.roots.clone();
        report.detail.roots.sort_by_key(|&root| self.rank(root));

        let is_used = |variable| {
            self.domain.mentions(&|it| it == variable)
                || self
                    .entries
                    .iter()
                    .flat_map(Entry::ends)
                    .any(|end| end.mentions(&|it| it == variable))
        };
        let names;
        (names, report.variables) = self.variables.name(&is_used);
        self.entries.iter().for_each(|entry| entry.add_to(report, &names));
        self.explain_costs(report);
        with_printer(&names, Notation::Plain, |printer| self.write_signature(printer, report));
        report.domain = Domain { condition: self.domain, names };
    }

    /// Views that stand, then those with more exact outer sizes, come first.
    fn rank(&self, root: FunctionId) -> impl Ord + use<> {
        let (instance, summary) =
            (self.analysis.abstraction.instance(root), &self.analysis.solver.summaries[root]);
        let open = self
            .analysis
            .abstraction
            .outputs(root)
            .iter()
            .enumerate()
            .filter(|(index, slot)| slot.depth == 0 && summary.knowledge.exact(*index).is_none())
            .count();
        (
            summary.is_void() || !self.variables.is_covered_by(instance),
            matches!(instance.view(), View::Heights | View::Literal),
            open,
        )
    }

    fn is_worth_saying(&self, entry: &Entry) -> bool {
        match &entry.quantity {
            Quantity::Cost(cost) => self.analysis.context.options.costs.contains(cost),
            Quantity::Size(path, _) if self.is_vacant(path) => false,
            Quantity::Size(_, Measure::Value) => entry.range.upper.is_some(),
            Quantity::Size(..) => {
                entry.range.upper.is_some()
                    || entry.range.lower.as_ref().is_some_and(|lower| !lower.is_zero())
            }
        }
    }

    fn status(&self) -> (Status, Option<String>) {
        let (functions, summaries) =
            (&self.analysis.abstraction.functions, &self.analysis.solver.summaries);
        let Some(&root) = self.roots.first() else {
            return (
                Status::Unknown,
                Some("its inner lists could not be described in any view".into()),
            );
        };
        let reasons = Reasons {
            functions,
            summaries,
            id: root,
            arity: functions[root].parameters.len(),
            sources: self.analysis.sources,
            is_brief: self.analysis.abstraction.program.dialect == Dialect::Ocaml,
        };
        let place = |quantity: &Quantity| {
            self.analysis
                .abstraction
                .results(root)
                .iter()
                .position(|(own, _)| own == quantity)
                .unwrap_or(0)
        };
        if self.domain == Condition::FALSE {
            return (Status::Unknown, Some(reasons.never_returns()));
        } else if let Some(slot) = self.slots.iter().find(|slot| {
            slot.depth == 0 && slot.measure != Measure::Value && !self.is_bounded(slot)
        }) {
            return (Status::Unknown, Some(reasons.unknown(place(&slot.quantity()))));
        }
        if self.has_result_from_nowhere() {
            let cause = if !summaries[root].trust.gaps.is_empty() {
                format!(
                    "its result's type is not known here: {}",
                    depends_on(&summaries[root].trust.gaps, self.analysis.sources)
                )
            } else if self.analysis.abstraction.program.dialect == Dialect::Ocaml {
                "its result's type is not known here: it is declared in an unseen module, or no call returns".into()
            } else {
                reasons.never_returns()
            };
            return (Status::Unknown, Some(cause));
        }
        let is_unbounded = |entry: &&Entry| {
            self.entries
                .iter()
                .all(|other| other.quantity != entry.quantity || other.range.upper.is_none())
        };
        let cost = self
            .entries
            .iter()
            .filter(|entry| {
                matches!(entry.quantity, Quantity::Cost(_)) && self.is_worth_saying(entry)
            })
            .find(is_unbounded);
        let reason = cost.map(|entry| {
            format!(
                "no upper bound on {}: {}",
                entry.quantity.label(),
                reasons.unknown(place(&entry.quantity))
            )
        });
        (
            if self.slots.iter().all(|slot| self.is_determined(slot)) {
                Status::Exact
            } else {
                Status::Bounded
            },
            reason,
        )
    }

    /// Whether the result's type is a variable that no parameter has. Such a function never returns,
    /// or returns something from unseen code, which may well have a size.
    fn has_result_from_nowhere(&self) -> bool {
        let abstraction = &self.analysis.abstraction;
        abstraction.arrow(self.subject.id).is_some_and(|(parameters, result)| {
            let types = &abstraction.program.types;
            let is_given = parameters
                .iter()
                .any(|&(_, parameter)| types.variables(parameter).contains(&types.find(result)));
            matches!(types.node(result), TypeNode::Variable(..)) && !is_given
        })
    }

    fn terminates(&mut self) -> bool {
        let is_extern = self.subject.is_extern;
        !is_extern
            && self.roots.clone().into_iter().any(|root| {
                let Some(condition) = &self.analysis.solver.summaries[root].terminates else {
                    return false;
                };
                condition.is_true() || {
                    let values =
                        self.variables.translate(self.analysis.abstraction.instance(root)).values;
                    self.implies(&condition.at(&values))
                }
            })
    }
}
