//! Writes a function's report from its restated claims: the formulas to show, the status and the reason.

use super::entries::{Entry, Shown};
use super::reasons::{Reasons, depends_on};
use super::restatement::Restatement;
use crate::abstraction::{Slot, View};
use crate::algebra::{Condition, Notation, Operator, Size, Sort};
use crate::budget::Deadline;
use crate::formula::{Domain, with_printer};
use crate::measure::parent;
use crate::measure::{Measure, Quantity};
use crate::report::{FunctionReport, Status, Termination};
use crate::rewriting::FunctionId;
use crate::rewriting::interval::{Interval, Ranges};
use crate::rewriting::reachable;
use crate::syntax::tree::Dialect;
use crate::typing::TypeNode;

impl Restatement<'_, '_> {
    /// States each formula for matrices of all arguments, by testing for a matrix inside it.
    fn add_matrix_cases(&mut self) {
        let mut entries = std::mem::take(&mut self.on_matrices);
        entries.retain(|entry| self.is_worth_saying(entry));
        let inputs = self.analysis.abstraction.instance(self.subject.roots[0]).inputs();
        for entry in entries {
            let general: Vec<_> =
                self.entries.iter().filter(|other| other.quantity == entry.quantity).collect();
            let (Some(_), Some(first)) = (entry.range.exact(), general.first()) else {
                continue;
            };
            let total = if let Quantity::Size(path, Measure::Length) = &entry.quantity {
                self.find(path, Measure::Total).next()
            } else {
                None
            };
            let fallback = match total.filter(|_| first.range.upper.is_none()) {
                Some(total) => first.range.with_upper_of(total),
                None => first.range.clone(),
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
                range: fallback.except_where(&condition, &entry.range),
                shown: Shown::Nowhere,
            });
            if matches!(entry.quantity, Quantity::Cost(_)) {
                self.on_matrices.push(entry);
            }
        }
    }

    /// Beside a formula that only tests an integer argument or a longest element, the bounds that hold whatever its value.
    fn add_bounds_without_integers(&mut self) {
        let mut added = Vec::new();
        for entry in self.entries.iter().filter(|entry| {
            entry.ends().any(|end| {
                end.contains(&|application| matches!(application.operator, Operator::If(_)))
            })
        }) {
            let mut ranges = Ranges::default();
            for variable in entry.ends().flat_map(Size::variables).filter(|&variable| {
                variable.sort == Sort::Integer
                    || self
                        .variables
                        .measure(variable)
                        .is_some_and(|measured| measured.1 == Measure::Longest)
            }) {
                ranges.set(
                    variable,
                    Interval {
                        lower: variable.sort.is_non_negative().then_some(Size::ZERO),
                        upper: None,
                    },
                );
            }
            let range = entry.range.at(&[], &ranges);
            if range.upper.is_some() && range != entry.range {
                added.push(Entry {
                    quantity: entry.quantity.clone(),
                    range,
                    shown: Shown::Nowhere,
                });
            }
        }
        self.entries.append(&mut added);
    }

    pub fn write(mut self, report: &mut FunctionReport) {
        let analysis = self.analysis;
        let signature = self.subject.header.signature.as_deref();
        if signature.is_none() {
            let deadline = Deadline::after(analysis.context.options.timeout);
            for entry in &mut self.entries {
                entry.range = entry.range.simplified(&self.domain, deadline);
            }
        }
        self.add_matrix_cases();
        self.add_bounds_without_integers();
        let worth_saying: Vec<_> =
            self.entries.iter().map(|entry| self.is_worth_saying(entry)).collect();
        (report.status, report.reason) = self.status();
        let mut worth_saying = worth_saying.into_iter();
        self.entries.retain(|_| worth_saying.next() == Some(true));
        if self.domain == Condition::FALSE {
            self.domain = Condition::TRUE;
            self.entries = Vec::new();
        }
        if let Some(signature) = signature {
            self.apply_signature(signature, report);
        }
        report.termination = if self.terminates() && !self.may_meet_a_cycle() {
            Termination::Proved
        } else {
            Termination::Unknown
        };
        let summaries = || self.subject.roots.iter().map(|&root| &analysis.solver.summaries[root]);
        report.assumes = summaries()
            .flat_map(|summary| &summary.trust.assumes)
            .map(|text| text.to_string())
            .collect();
        report.unseen = summaries()
            .flat_map(|summary| &summary.trust.unseen)
            .map(|name| name.to_string())
            .collect();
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
            && summaries().any(|summary| {
                summary.shortfalls.iter().any(|(_, shortfall)| shortfall.exhausted.is_some())
            });
        let has_sizes = !self.slots.is_empty() && report.status != Status::Exact
            || report.status == Status::Unknown && self.variables.has_lengths();
        report.detail.is_sizeless = !has_sizes && self.entries.is_empty() && signature.is_none();
        report.detail.roots = self.subject.roots.clone();
        report.detail.roots.sort_by_cached_key(|&root| self.rank(root));

        let is_used = |variable| {
            self.domain.mentions(&|other| other == variable)
                || self
                    .entries
                    .iter()
                    .flat_map(Entry::ends)
                    .any(|end| end.mentions(&|other| other == variable))
        };
        let names;
        (names, report.variables) = self.variables.name(&is_used);
        for entry in &self.entries {
            entry.add_to(report, &names, &self.domain);
        }
        self.explain_costs(report);
        with_printer(&names, Notation::Plain, |printer| self.write_signature(printer, report));
        report.domain = Domain { condition: self.domain, names };
    }

    /// Sorts a function's views: first those whose claims hold of all arguments, then those with
    /// more exact outer sizes.
    fn rank(&self, root: FunctionId) -> impl Ord + use<> {
        let instance = self.analysis.abstraction.instance(root);
        let summary = &self.analysis.solver.summaries[root];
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
            Quantity::Cost(cost) => {
                let signature = self.subject.header.signature.as_ref();
                self.analysis.context.options.costs.contains(cost)
                    || signature.is_some_and(|signature| signature.declares_order(*cost))
            }
            Quantity::Size(path, _) if self.is_vacant(path) => false,
            Quantity::Size(_, Measure::Value) => entry.range.upper.is_some(),
            Quantity::Size(..) => {
                entry.range.upper.is_some()
                    || entry.range.lower.as_ref().is_some_and(|lower| !lower.is_zero())
            }
        }
    }

    fn status(&self) -> (Status, Option<String>) {
        let functions = &self.analysis.abstraction.functions;
        let summaries = &self.analysis.solver.summaries;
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

    /// The rules take every unknown size to be finite, which a recursive value need not be.
    fn may_meet_a_cycle(&self) -> bool {
        let functions = &self.analysis.abstraction.functions;
        let root = &self.subject.roots[..1];
        self.analysis.abstraction.program.has_cycles
            && (!self.analysis.solver.summaries[root[0]].trust.gaps.is_empty()
                || reachable(functions, root).iter().any(|&id| functions[id].body.has_unknowns()))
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
