//! A declared signature, posed as claims on the rules of each view.

use crate::abstraction::{Abstraction, End, Reading};
use crate::core::{Body, Definition};
use crate::measure::{Measure, Quantity};
use crate::rewriting::{Claim, FunctionId, Side, Target};
use crate::solver::{RuleSummary, StatedClaims};
use crate::syntax::tree::{Signature, Stated};

/// One side of one stated bound, as a claim about one view's rules.
pub(super) struct Posed {
    pub stated: usize,
    pub root: FunctionId,
    /// Its place among the claims declared of `root`.
    number: usize,
    pub claim: Claim,
}

pub(super) struct Declaration<'p> {
    pub signature: &'p Signature,
    pub posed: Vec<Posed>,
}

impl<'p> Declaration<'p> {
    /// `None` for a function without a signature, and for an extern, whose signature is trusted.
    pub fn of(definition: &'p Definition) -> Option<Self> {
        definition
            .header
            .signature
            .as_deref()
            .filter(|_| !matches!(definition.body, Body::Extern(_)))
            .map(|signature| Self { signature, posed: Vec::new() })
    }

    pub fn pose(
        &mut self,
        abstraction: &Abstraction,
        root: FunctionId,
        declared: &mut StatedClaims,
    ) {
        let reading = Reading::new(self.signature, abstraction.instance(root));
        let results = abstraction.results(root);
        for (number, stated) in self.signature.claims.iter().enumerate().filter(|_| reading.covers)
        {
            let place = |end: End| {
                results
                    .iter()
                    .position(|(quantity, own)| *quantity == stated.quantity && *own == end)
            };
            let sides = match place(End::Only) {
                Some(index) if stated.lower == stated.upper => {
                    vec![(Side::Exact, Some(index), &stated.lower)]
                }
                only => vec![
                    (Side::Lower, only.or(place(End::Low)), &stated.lower),
                    (Side::Upper, only.or(place(End::High)), &stated.upper),
                ],
            };
            for (side, index, bound) in sides {
                if let Some((index, bound)) =
                    index.zip(bound.as_ref().and_then(|size| reading.size(size)))
                {
                    let claim = Claim {
                        target: Target::result(index),
                        side,
                        bound,
                        when: reading.applies.clone(),
                    };
                    let all = declared.entry(root).or_default();
                    self.posed.push(Posed {
                        stated: number,
                        root,
                        number: all.len(),
                        claim: claim.clone(),
                    });
                    all.push(claim);
                }
            }
        }
    }

    /// The first stated bound that no view has proved.
    pub fn unproved(&self, summaries: &[RuleSummary]) -> Option<&'p Stated> {
        let is_proved = |number: usize, side: Side| {
            let mut own = self.posed.iter().filter(|posed| {
                posed.stated == number && [side, Side::Exact].contains(&posed.claim.side)
            });
            own.any(|posed| summaries[posed.root].declared.get(posed.number) == Some(&true))
        };
        let holds = |number: usize, stated: &Stated| {
            let is_length =
                matches!(stated.quantity, Quantity::Size(_, measure) if measure != Measure::Value);
            let lower = stated.lower.as_ref().is_none_or(|lower| {
                is_length && lower.is_non_positive() || is_proved(number, Side::Lower)
            });
            lower && (stated.upper.is_none() || is_proved(number, Side::Upper))
        };
        self.signature
            .claims
            .iter()
            .enumerate()
            .find(|(number, stated)| !holds(*number, stated))
            .map(|(_, stated)| stated)
    }
}
