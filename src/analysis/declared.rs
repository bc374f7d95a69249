//! The verdict on a declared signature: accepted, rejected with a counterexample, or left open.

use std::collections::BTreeMap;

use super::declaration::{Declaration, Posed};
use super::entries::{Entry, Shown};
use super::restatement::Restatement;
use crate::abstraction::{Reading, View};
use crate::algebra::{Notation, Numerals, Order, Size};
use crate::budget::Deadline;
use crate::check::Proved;
use crate::formula::{order_text, with_printer};
use crate::measure::{Measure, Quantity};
use crate::report::{FunctionReport, Status};
use crate::rewriting::interval::Interval;
use crate::rewriting::{Claim, FunctionId, Side};
use crate::solver::refute;
use crate::syntax::tree::{Signature, Stated};

impl Restatement<'_, '_> {
    /// Puts the signature's claims in place of the inferred sizes, if they are proved or trusted.
    pub(super) fn apply_signature(&mut self, signature: &Signature, report: &mut FunctionReport) {
        self.entries.retain(|entry| matches!(entry.quantity, Quantity::Cost(_)));
        self.domain = signature.domain.clone();
        let bounded = signature.claims.iter().filter(|stated| stated.upper.is_some());
        report.detail.declared_costs = bounded
            .filter_map(
                |stated| if let Quantity::Cost(cost) = stated.quantity { Some(cost) } else { None },
            )
            .collect();
        report.detail.declared_costs.extend(signature.orders.iter().map(|(cost, _)| *cost));
        let unproved = self.subject.declaration.as_ref().map(|declaration| {
            (declaration, declaration.unproved(&self.analysis.solver.summaries))
        });
        (report.status, report.reason) = match unproved {
            None => (Status::Assumed, Some("an extern: its signature is trusted".into())),
            Some((_, None)) if let Some(reason) = self.unproved_order(signature) => {
                (Status::Unknown, Some(reason))
            }
            Some((_, None)) => (
                if self.is_fully_stated(signature) { Status::Exact } else { Status::Bounded },
                None,
            ),
            Some((declaration, Some(stated))) => {
                return self.fall_short(declaration, stated, report);
            }
        };
        let entry = |stated: &Stated| Entry {
            quantity: stated.quantity.clone(),
            range: Proved::of_signature(
                Interval { lower: stated.lower.clone(), upper: stated.upper.clone() },
                !matches!(stated.quantity, Quantity::Size(_, Measure::Value)),
            ),
            shown: Shown::Nowhere,
        };
        self.entries.extend(signature.claims.iter().map(entry));
    }

    /// The reason to report for the first declared order that no proved bound meets.
    fn unproved_order(&self, signature: &Signature) -> Option<String> {
        signature.orders.iter().find_map(|(cost, size)| {
            let declared = Order::up_to(size);
            let bounds =
                self.entries.iter().filter(|entry| entry.quantity == Quantity::Cost(*cost));
            let proved: Vec<_> =
                bounds.filter_map(|entry| entry.range.order(&self.domain)).collect();
            if proved.iter().any(|order| order.is_within(&declared)) {
                return None;
            }
            let names = self.variables.clone().name(&|_| true).0;
            let text = |order: &Order| order_text(order, &names, Numerals::Fraction);
            let cause = match proved.iter().min_by_key(|order| order.scale()) {
                Some(order) => format!("the least bound that was found is O({})", text(order)),
                None => "no bound in the sizes of the arguments was found".into(),
            };
            Some(format!(
                "the declared {} <= O({}) is not proved: {cause}",
                cost.name(),
                text(&declared)
            ))
        })
    }

    fn is_fully_stated(&self, signature: &Signature) -> bool {
        let is_exact = |stated: &Stated| stated.lower.is_some() && stated.lower == stated.upper;
        let is_at = |stated: &Stated, path: &str| matches!(&stated.quantity, Quantity::Size(own, _) if own == path);
        self.slots.iter().all(|slot| {
            let mut own =
                signature.claims.iter().filter(|stated| is_at(stated, &slot.path)).peekable();
            slot.measure == Measure::Value && own.peek().is_none() || own.any(is_exact)
        })
    }

    fn fall_short(&self, declaration: &Declaration, stated: &Stated, report: &mut FunctionReport) {
        let signature = declaration.signature;
        let found =
            self.subject.roots.iter().find_map(|&root| self.counterexample(declaration, root));
        if let Some((reason, sizes)) = found {
            report.status = Status::Rejected;
            report.reason = Some(reason);
            report.counterexample = Some(sizes);
            return;
        }
        let summaries =
            || self.subject.roots.iter().map(|&root| &self.analysis.solver.summaries[root]);
        let is_posed = declaration
            .posed
            .iter()
            .any(|posed| signature.claims[posed.stated].quantity == stated.quantity);
        let cause = match summaries().find(|summary| !summary.trust.gaps.is_empty()) {
            _ if !is_posed => "no size is followed at that place".into(),
            Some(summary) => super::reasons::depends_on(&summary.trust.gaps, self.analysis.sources),
            None => "the checker found neither a proof nor a counterexample".into(),
        };
        let range = with_printer(&signature.names, Notation::Plain, |printer| {
            crate::syntax::signature::range_text(
                printer,
                stated.lower.as_ref(),
                stated.upper.as_ref(),
            )
        });
        report.status = Status::Unknown;
        report.reason = Some(format!(
            "the declared {} = {range} is not proved: {cause}",
            stated.quantity.label()
        ));
    }

    /// Only a view that follows the claim's own measure without loss, or has proved its value, may refute it.
    fn counterexample(
        &self,
        declaration: &Declaration,
        root: FunctionId,
    ) -> Option<(String, BTreeMap<String, i64>)> {
        let abstraction = &self.analysis.abstraction;
        let signature = declaration.signature;
        let instance = abstraction.instance(root);
        let function = &abstraction.functions[root];
        let measures = |stated: &Stated, measure: Measure| {
            signature
                .inputs
                .iter()
                .map(|input| &input.0)
                .chain([&stated.quantity])
                .any(|quantity| matches!(quantity, Quantity::Size(_, own) if *own == measure))
        };
        let is_faithful = |stated: &Stated| match instance.view() {
            View::Heights => measures(stated, Measure::Height),
            View::Totals if measures(stated, Measure::Total) => true,
            view => view == View::Literal || !abstraction.traits(root).has_nested_lists,
        };
        let reading =
            Some(Reading::new(signature, instance)).filter(|reading| reading.is_complete)?;
        let summary = &self.analysis.solver.summaries[root];
        let is_fixed = |claim: &Claim| {
            claim.target.single().is_some_and(|index| summary.knowledge.exact(index).is_some())
        };
        let can_refute = |posed: &Posed| {
            is_faithful(&signature.claims[posed.stated])
                || !summary.is_void() && is_fixed(&posed.claim)
        };
        let posed: Vec<_> = declaration
            .posed
            .iter()
            .filter(|posed| posed.root == root && can_refute(posed))
            .collect();
        let claims: Vec<_> = posed.iter().map(|posed| posed.claim.clone()).collect();
        let deadline = Deadline::after(self.analysis.context.options.timeout);
        let violation = (!claims.is_empty()).then(|| {
            refute(&abstraction.functions, &self.analysis.solver.summaries, root, &claims, deadline)
        })??;

        let value = |size: &Option<Size>| size.as_ref()?.value_at(&violation.point)?.to_i64();
        let sizes: Vec<_> = signature
            .names
            .iter()
            .zip(&reading.values)
            .filter_map(|(name, size)| Some((name.clone(), value(size)?)))
            .collect();
        let place = sizes
            .iter()
            .map(|(name, value)| format!("{name} = {value}"))
            .collect::<Vec<_>>()
            .join(", ");
        let claim = &claims[violation.claim];
        let quantity = &signature.claims[posed[violation.claim].stated].quantity;
        let bound = claim.bound.at(&violation
            .point
            .iter()
            .map(|&coordinate| coordinate.into())
            .collect::<Vec<_>>());
        let expected = format!(
            "{}{}",
            match claim.side {
                Side::Exact => "",
                Side::Lower => "at least ",
                Side::Upper => "at most ",
            },
            with_printer(&[], Notation::Plain, |printer| printer.size(&bound))
        );
        let source = &self.analysis.sources[function.file];
        let branch: String = source
            .text
            .get(violation.origin.span.start..violation.origin.span.end)
            .and_then(|text| text.lines().next())
            .unwrap_or("")
            .chars()
            .take(60)
            .collect();
        let verb = if is_fixed(claim) { "is" } else { "can be" };
        let reason = format!(
            "{}{} {verb} {}, but the signature says {expected} (line {}, the branch `{branch}`)",
            if place.is_empty() { String::new() } else { format!("at {place}, ") },
            quantity.label(),
            violation.actual,
            source.line(violation.origin.span),
        );
        Some((reason, sizes.into_iter().collect()))
    }
}
