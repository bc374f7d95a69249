//! Rewrites a term innermost, in every way that the rules allow.

use std::collections::BTreeMap;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::{Symbol, Term, TermSystem};
use crate::budget::{Deadline, Exhausted};
use crate::limits;

/// Why the runs could not all be followed to their ends.
#[derive(Clone, Copy)]
pub(crate) enum Failure {
    /// A call leads to itself.
    Endless,
    /// A normal form is too long to write out.
    TooLong,
    Exhausted(Exhausted),
}

/// The normal forms of a term without variables, as they are written, and the steps of its longest run.
pub(crate) fn rewrite(
    system: &TermSystem,
    term: &Term,
    deadline: Deadline,
) -> Result<(Vec<String>, u64), Failure> {
    let mut rewriter = Rewriter {
        system,
        deadline,
        nodes: Vec::new(),
        numbers: FxHashMap::default(),
        known: FxHashMap::default(),
        work: 0,
        depth: 0,
    };
    let ends = rewriter.ends(term, &[])?;
    let mut room = limits::SHOWN_VALUE;
    let mut texts = Vec::new();
    for &node in ends.keys() {
        let text = rewriter.text(node, room).ok_or(Failure::TooLong)?;
        room = room.saturating_sub(text.len());
        texts.push(text);
    }
    texts.sort_by(|left, right| (left.len(), left).cmp(&(right.len(), right)));
    Ok((texts, ends.into_values().max().unwrap_or(0)))
}

/// A term without variables. Equal terms have one number, so that each call is rewritten once.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct Node(usize);

/// Normal forms, each with the most steps that lead to it.
type Ends = BTreeMap<Node, u64>;

struct Rewriter<'a> {
    system: &'a TermSystem,
    deadline: Deadline,
    nodes: Vec<(Symbol, Rc<[Node]>)>,
    numbers: FxHashMap<(Symbol, Rc<[Node]>), Node>,
    /// By call; `None` while it is being rewritten.
    known: FxHashMap<Node, Option<Rc<Ends>>>,
    work: u64,
    depth: usize,
}

impl Rewriter<'_> {
    fn ends(&mut self, term: &Term, bindings: &[Node]) -> Result<Ends, Failure> {
        match term {
            Term::Variable(variable) => Ok(Ends::from([(bindings[*variable], 0)])),
            Term::Apply(..) if self.depth >= limits::REWRITING_DEPTH => {
                Err(Failure::Exhausted(Exhausted::Memory))
            }
            Term::Apply(symbol, arguments) => {
                self.depth += 1;
                let ends = stacker::maybe_grow(64 << 10, 4 << 20, || {
                    self.ends_of_application(*symbol, arguments, bindings)
                });
                self.depth -= 1;
                ends
            }
        }
    }

    fn ends_of_application(
        &mut self,
        symbol: Symbol,
        arguments: &[Term],
        bindings: &[Node],
    ) -> Result<Ends, Failure> {
        let mut prefixes = vec![(Vec::new(), 0)];
        for argument in arguments {
            let values = self.ends(argument, bindings)?;
            self.spend(prefixes.len() * values.len())?;
            let mut longer = Vec::new();
            for (earlier, steps) in &prefixes {
                for (&value, &more) in &values {
                    longer.push(([earlier.as_slice(), &[value]].concat(), added(*steps, more)?));
                }
            }
            prefixes = longer;
        }
        let mut ends = Ends::new();
        for (values, steps) in prefixes {
            let node = self.node(symbol, values.into());
            let own = self.ends_at_root(node)?;
            self.merge(&mut ends, &own, steps)?;
        }
        Ok(ends)
    }

    /// The node's arguments are normal forms.
    fn ends_at_root(&mut self, node: Node) -> Result<Rc<Ends>, Failure> {
        if let Some(known) = self.known.get(&node) {
            return known.clone().ok_or(Failure::Endless);
        }
        self.known.insert(node, None);
        let (symbol, arguments) = self.nodes[node.0].clone();
        let mut ends = Ends::new();
        for rule in &self.system[symbol].rules {
            let mut bindings = vec![node; rule.variables.len()];
            if self.fits(&rule.patterns, &arguments, &mut bindings) {
                let own = self.ends(&rule.right, &bindings)?;
                self.merge(&mut ends, &own, rule.cost.into())?;
            }
        }
        if ends.is_empty() {
            ends.insert(node, 0);
        }
        let ends = Rc::new(ends);
        self.known.insert(node, Some(ends.clone()));
        Ok(ends)
    }

    fn fits(&self, patterns: &[Term], values: &[Node], bindings: &mut [Node]) -> bool {
        patterns.iter().zip(values).all(|(pattern, &value)| match pattern {
            Term::Variable(variable) => {
                bindings[*variable] = value;
                true
            }
            Term::Apply(wanted, inner) => {
                let (symbol, parts) = &self.nodes[value.0];
                wanted == symbol && self.fits(inner, parts, bindings)
            }
        })
    }

    fn node(&mut self, symbol: Symbol, arguments: Rc<[Node]>) -> Node {
        *self.numbers.entry((symbol, arguments.clone())).or_insert_with(|| {
            self.nodes.push((symbol, arguments));
            Node(self.nodes.len() - 1)
        })
    }

    /// Adds some ends that are reached after so many steps.
    fn merge(&mut self, ends: &mut Ends, more: &Ends, before: u64) -> Result<(), Failure> {
        for (&value, &steps) in more {
            let most = ends.entry(value).or_default();
            *most = added(before, steps)?.max(*most);
        }
        self.spend(more.len())
    }

    fn spend(&mut self, work: usize) -> Result<(), Failure> {
        self.work += work as u64;
        if self.work > limits::REWRITING_WORK {
            return Err(Failure::Exhausted(Exhausted::Steps));
        }
        self.deadline.reason().map_or(Ok(()), |reason| Err(Failure::Exhausted(reason)))
    }

    /// `None` if it is longer than `room`.
    fn text(&self, node: Node, room: usize) -> Option<String> {
        let mut text = String::new();
        // `None` stands for a closing bracket.
        let mut pending = vec![Some(node)];
        while let Some(next) = pending.pop() {
            let Some(node) = next else {
                text.push(')');
                continue;
            };
            let (symbol, arguments) = &self.nodes[node.0];
            if !text.is_empty() {
                text.push(' ');
            }
            if !arguments.is_empty() {
                text.push('(');
                pending.push(None);
                pending.extend(arguments.iter().rev().copied().map(Some));
            }
            text += &quoted(&self.system[*symbol].name);
            if text.len() > room {
                return None;
            }
        }
        Some(text)
    }
}

fn added(steps: u64, more: u64) -> Result<u64, Failure> {
    steps.checked_add(more).ok_or(Failure::Exhausted(Exhausted::Numbers))
}

/// A name in bars, if it could not be read without them.
fn quoted(name: &str) -> String {
    let ends_a_name = |letter: char| letter.is_whitespace() || "();".contains(letter);
    if name.is_empty() || name.contains(ends_a_name) { format!("|{name}|") } else { name.into() }
}
