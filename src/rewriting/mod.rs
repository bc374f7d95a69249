//! Rewriting rules over sizes: what programs are abstracted to, and what `.rec` files are read as.
//!
//! A function's rules are one tree. Its variables are numbered, parameters first, and each is
//! assigned once. Nothing here knows about programs.
//!
//! `p(0) = 0; p(n) = n + p(n - 1)` is a block whose tail tests `x0 == 0`. One branch returns 0. The
//! other has the step `x1 = p(x0 - 1)`, and returns `x0 + x1`.

mod claim;
mod evaluate;
mod graph;
pub(crate) mod interval;
mod link;
mod print;
mod provenance;
mod slice;
mod uses;

pub(crate) use claim::{Claim, Knowledge, Side, Target};
pub(crate) use evaluate::{Evaluator, ResultValues, Thoroughness};
pub(crate) use graph::{components, groups, reachable};
pub(crate) use link::{Callee, describe_call, link};
pub(crate) use print::{print_rules, unused_name, variable_name};
pub(crate) use provenance::{Charge, Gap, Location, Trust};
pub(crate) use slice::{Mask, Slice, members, parameters_that_matter, slice, slice_together};
pub(crate) use uses::uses;

use crate::algebra::{Condition, Size, Sort, Variable};
use crate::measure::Cost;
use crate::source::Span;

pub(crate) type FunctionId = usize;

#[derive(Clone, Debug, Default)]
pub(crate) struct Function {
    pub name: String,
    /// The source that its places refer to.
    pub file: usize,
    pub span: Span,
    pub parameters: Vec<Parameter>,
    pub results: Vec<Output>,
    pub body: Block,
    /// One more than the highest variable number in use.
    pub variables: usize,
    pub trust: Trust,
    pub charges: Vec<Charge>,
}

impl Function {
    pub fn parameter(&self, index: usize) -> Variable {
        Variable::new(index, self.parameters[index].sort)
    }

    pub fn callees(&self) -> Vec<FunctionId> {
        let mut callees = Vec::new();
        self.body.each_step(&mut |step| {
            if let Step::Call(call) = step {
                callees.push(call.function);
            }
        });
        callees.sort();
        callees.dedup();
        callees
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Parameter {
    pub name: String,
    pub sort: Sort,
}

#[derive(Clone, PartialEq, Eq, Hash, Debug)]
pub(crate) struct Output {
    /// What is measured, such as `result[]` or `ticks`.
    pub label: String,
    pub sort: Sort,
    pub role: Role,
}

impl Output {
    /// Whether this is the running time.
    pub fn is_time(&self) -> bool {
        self.label == Cost::Steps.name()
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub(crate) enum Role {
    /// Always has a value.
    Value,
    /// A value that adds up over a run.
    Cost,
    /// May be blank. Its sort is rational, so that assuming a value for a blank implies nothing.
    Partial,
    /// A lower bound on inner sizes, which any lower value may replace. May be blank.
    Floor,
    /// An upper bound on inner sizes, likewise.
    Ceiling,
}

impl Role {
    pub fn may_be_blank(self) -> bool {
        !matches!(self, Self::Value | Self::Cost)
    }
}

#[derive(Clone, PartialEq, Eq, Hash, Debug, Default)]
pub(crate) struct Block {
    pub steps: Vec<Step>,
    pub tail: Tail,
}

#[derive(Clone, PartialEq, Eq, Hash, Debug)]
pub(crate) enum Step {
    Define(Variable, Size),
    /// Any value in a range; a missing end is unbounded.
    Pick(Variable, Option<Size>, Option<Size>),
    /// The rule is undefined where this fails.
    Require(Condition),
    /// Holds of every run that goes on. Only bounds on recursion use it.
    Know(Condition),
    /// Changes no value, but must be proved for the given purpose.
    Assert(Condition, Purpose),
    Call(Call),
    /// Runs a block and names what it returns, so that one choice is shared.
    Bind(Vec<Variable>, Block),
}

#[derive(Clone, PartialEq, Eq, Hash, Debug)]
pub(crate) struct Call {
    pub function: FunctionId,
    pub arguments: Vec<Size>,
    /// `None` for a result that is not used.
    pub results: Vec<Option<Variable>>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub(crate) enum Purpose {
    /// The inner lists of a matrix have one length. Unless this is proved, the rules are void.
    Rectangular,
    Terminates,
}

#[derive(Clone, PartialEq, Eq, Hash, Debug, Default)]
pub(crate) enum Tail {
    #[default]
    Undefined,
    Return(Vec<Size>, Origin),
    If(Condition, Box<Block>, Box<Block>),
    Choice(Vec<Block>),
}

/// The source of one branch, and the name of the typing rule that ends it.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Origin {
    pub span: Span,
    pub rule: &'static str,
}

/// Branches of equal size are equal wherever they come from, so that they merge.
impl PartialEq for Origin {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl Eq for Origin {}

impl std::hash::Hash for Origin {
    fn hash<H: std::hash::Hasher>(&self, _: &mut H) {}
}

impl From<Tail> for Block {
    fn from(tail: Tail) -> Self {
        Self { steps: Vec::new(), tail }
    }
}

impl Block {
    pub fn is_undefined(&self) -> bool {
        self.tail == Tail::Undefined && self.steps.is_empty()
    }

    pub fn branch(condition: Condition, yes: Block, no: Block) -> Block {
        match condition {
            Condition::Constant(true) => yes,
            Condition::Constant(false) => no,
            _ if yes == no => yes,
            condition => Tail::If(condition, Box::new(yes), Box::new(no)).into(),
        }
    }

    pub fn choice(blocks: Vec<Block>) -> Block {
        let mut distinct: Vec<Block> = Vec::new();
        for block in blocks {
            let options = match block {
                Block { steps, tail: Tail::Choice(options) } if steps.is_empty() => options,
                block => vec![block],
            };
            for option in options {
                if !option.is_undefined()
                    && !distinct.iter().rev().take(16).any(|seen| *seen == option)
                {
                    distinct.push(option);
                }
            }
        }
        if distinct.len() > 1 {
            Tail::Choice(distinct).into()
        } else {
            distinct.pop().unwrap_or_default()
        }
    }

    /// The same rules, in which what is only known is required, and no requirement has alternatives.
    pub fn trusting(&self) -> Block {
        fn trust(block: &mut Block) {
            block.steps.retain(|step| !matches!(step, Step::Require(Condition::Any(_))));
            for step in &mut block.steps {
                match step {
                    Step::Know(condition) => *step = Step::Require(condition.clone()),
                    Step::Bind(_, inner) => trust(inner),
                    _ => {}
                }
            }
            block.branches_mut().into_iter().for_each(trust);
        }
        let mut block = self.clone();
        trust(&mut block);
        block
    }

    /// Changes every step, here and in the blocks inside.
    pub fn change_steps(&mut self, change: &mut dyn FnMut(&mut Step)) {
        for step in &mut self.steps {
            change(step);
            if let Step::Bind(_, inner) = step {
                inner.change_steps(change);
            }
        }
        for branch in self.branches_mut() {
            branch.change_steps(change);
        }
    }

    /// This block with steps put before it.
    pub fn after(mut self, mut steps: Vec<Step>) -> Block {
        steps.append(&mut self.steps);
        Block { steps, tail: self.tail }
    }

    pub fn branches(&self) -> impl Iterator<Item = &Block> {
        let (pair, many) = match &self.tail {
            Tail::If(_, yes, no) => (Some([&**yes, &**no]), [].as_slice()),
            Tail::Choice(options) => (None, options.as_slice()),
            _ => (None, [].as_slice()),
        };
        pair.into_iter().flatten().chain(many)
    }

    pub fn branches_mut(&mut self) -> Vec<&mut Block> {
        match &mut self.tail {
            Tail::If(_, yes, no) => vec![yes, no],
            Tail::Choice(options) => options.iter_mut().collect(),
            _ => Vec::new(),
        }
    }

    /// What each branch returns.
    pub fn returns(&self) -> Vec<(&[Size], Origin)> {
        match &self.tail {
            Tail::Return(sizes, origin) => vec![(sizes, *origin)],
            _ => self.branches().flat_map(Block::returns).collect(),
        }
    }

    /// The results as formulas, if the block is nothing but tests and small values.
    pub fn as_formulas(&self) -> Option<Vec<Size>> {
        match &self.tail {
            _ if !self.steps.is_empty() => None,
            Tail::Return(sizes, _) => Some(sizes.clone()),
            Tail::If(condition, yes, no) => {
                let yes = yes.as_formulas()?;
                let no = no.as_formulas()?;
                let small =
                    yes.len() == no.len() && yes.iter().chain(&no).all(|size| size.weight() <= 64);
                small.then(|| {
                    yes.into_iter()
                        .zip(no)
                        .map(|(yes, no)| Size::choose(condition.clone(), yes, no))
                        .collect()
                })
            }
            _ => None,
        }
    }

    /// Visits this block and every block inside it.
    pub fn each_block<'a>(&'a self, visit: &mut dyn FnMut(&'a Block)) {
        visit(self);
        for step in &self.steps {
            if let Step::Bind(_, inner) = step {
                inner.each_block(visit);
            }
        }
        for branch in self.branches() {
            branch.each_block(visit);
        }
    }

    pub fn each_step<'a>(&'a self, visit: &mut dyn FnMut(&'a Step)) {
        self.each_block(&mut |block| block.steps.iter().for_each(&mut *visit));
    }

    pub fn has_step(&self, wanted: &dyn Fn(&Step) -> bool) -> bool {
        let mut found = false;
        self.each_step(&mut |step| found |= wanted(step));
        found
    }

    pub fn has_calls(&self) -> bool {
        self.has_step(&|step| matches!(step, Step::Call(_)))
    }

    /// Whether some path makes no call.
    pub fn can_return_at_once(&self) -> bool {
        !self.steps.iter().any(|step| matches!(step, Step::Call(_)))
            && (matches!(self.tail, Tail::Return(..))
                || self.branches().any(Block::can_return_at_once))
    }

    pub fn has_choice(&self) -> bool {
        let mut found = self.has_step(&|step| matches!(step, Step::Pick(..)));
        self.each_block(&mut |block| found |= matches!(block.tail, Tail::Choice(_)));
        found
    }

    pub fn has_blanks(&self) -> bool {
        let mut found = false;
        self.each_block(&mut |block| {
            found |= matches!(&block.tail, Tail::Return(sizes, _) if sizes.iter().any(|size| !size.present().is_true()))
        });
        found
    }

    /// Whether some value is picked from an unbounded range.
    pub fn has_unknowns(&self) -> bool {
        self.has_step(&|step| matches!(step, Step::Pick(_, None, _) | Step::Pick(_, _, None)))
    }

    /// Whether anything in the block itself can leave it undefined.
    pub fn can_fail(&self) -> bool {
        let mut found = self.has_step(&|step| matches!(step, Step::Require(_) | Step::Know(_)));
        self.each_block(&mut |block| found |= block.tail == Tail::Undefined);
        found
    }

    pub fn paths(&self) -> usize {
        let ends = self.branches().map(Block::paths).fold(0, usize::saturating_add).max(1);
        self.steps.iter().fold(ends, |paths, step| match step {
            Step::Bind(_, inner) => paths.saturating_mul(inner.paths()),
            _ => paths,
        })
    }
}

/// Hands out unused variables.
pub(crate) struct Fresh(pub usize);

impl Fresh {
    pub fn variable(&mut self, sort: Sort) -> Variable {
        self.0 += 1;
        Variable::new(self.0 - 1, sort)
    }
}

impl Step {
    pub fn assigned(&self) -> Vec<Variable> {
        match self {
            Self::Define(variable, _) | Self::Pick(variable, ..) => vec![*variable],
            Self::Bind(variables, _) => variables.clone(),
            Self::Call(call) => call.results.iter().flatten().copied().collect(),
            Self::Require(_) | Self::Know(_) | Self::Assert(..) => Vec::new(),
        }
    }

    /// Any value of the variable's sort.
    pub fn unknown(variable: Variable) -> Self {
        Self::Pick(variable, variable.sort.is_non_negative().then_some(Size::ZERO), None)
    }
}
