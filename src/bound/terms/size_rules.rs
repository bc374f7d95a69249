//! A program's paths as rules over sizes, for people to read and for `solve`.
//!
//! `half(s(s(x))) -> s(half(x))` becomes the choice `let (r, c) = half(n - 2) in (r + 1, c + 1)`: the
//! size of the result, and the steps. Where a path depends on the outcome of a test, what the
//! test's summary says of its arguments is required.

use crate::algebra::{Affine, Condition, Size, Sort, Variable};
use crate::check::terms::{Clause, Summaries};
use crate::measure::Cost;
use crate::rewriting::{Block, Call, Function, Origin, Output, Parameter, Role, Step, Tail};
use crate::terms::{Path, Symbol, Term};

/// One for each defined symbol, in order. The summaries are those by the number of symbols.
pub(crate) fn functions(summaries: &Summaries) -> Vec<Function> {
    let program = summaries.program;
    let defined: Vec<_> = program.system.functions().collect();
    let function = |&symbol: &Symbol| {
        let declaration = &program.system[symbol];
        let mut variables = declaration.arity;
        let mut options = Vec::new();
        for path in program.paths(symbol) {
            let mut writer = Writer::new(summaries, path);
            options.push(writer.block(&defined));
            variables = variables.max(writer.next);
        }
        let parameter = |name| Parameter { name, sort: Sort::Natural };
        let output = |label: &str, role| Output { label: label.into(), sort: Sort::Natural, role };
        Function {
            name: declaration.name.clone(),
            span: declaration.rules[0].span,
            parameters: declaration.size_names().into_iter().map(parameter).collect(),
            results: vec![output("result", Role::Value), output(Cost::Steps.name(), Role::Cost)],
            body: Block::choice(options),
            variables,
            ..Function::default()
        }
    };
    defined.iter().map(function).collect()
}

struct Writer<'a> {
    summaries: &'a Summaries<'a>,
    path: &'a Path,
    /// The size of each variable of the path, once the steps so far give it.
    sizes: Vec<Size>,
    steps: Vec<Step>,
    /// The first variable that is not in use.
    next: usize,
}

impl<'a> Writer<'a> {
    fn new(summaries: &'a Summaries<'a>, path: &'a Path) -> Self {
        let sizes = vec![Size::ZERO; path.variables];
        Self { summaries, path, sizes, steps: Vec::new(), next: path.arguments.len() }
    }

    fn block(&mut self, defined: &[Symbol]) -> Block {
        let path = self.path;
        for (place, pattern) in path.arguments.iter().enumerate() {
            self.take_apart(pattern, Variable::new(place, Sort::Natural).into());
        }
        let mut steps = Size::from(path.steps);
        let clause = Clause::new(self.summaries.program, path, self.summaries.norm());
        for (call, point) in path.calls.iter().zip(&clause.calls) {
            if let Some(root) = call.result.root() {
                self.require_outcome(call.function, root, &point[..call.arguments.len()]);
            }
            let [result, own_steps] = [self.fresh(), self.fresh()];
            self.steps.push(Step::Call(Call {
                function: defined.partition_point(|&symbol| symbol < call.function),
                arguments: call.arguments.iter().map(|term| self.size_of(term)).collect(),
                results: vec![Some(result), Some(own_steps)],
            }));
            self.take_apart(&call.result, result.into());
            steps = &steps + &own_steps.into();
        }
        let tail = Tail::Return(vec![self.size_of(&path.result), steps], Origin::default());
        Block { steps: std::mem::take(&mut self.steps), tail }
    }

    /// Shares a size out among the variables of a pattern, each of which gets at least one.
    fn take_apart(&mut self, pattern: &Term, size: Size) {
        let variables = pattern.variables();
        let mut rest = &size - &self.summaries.norm().of(pattern).constant.into();
        let Some((&last, others)) = variables.split_last() else {
            return self.require(Condition::equal(&rest, &Size::ZERO));
        };
        for &variable in others {
            let part = self.fresh();
            self.steps.push(Step::Pick(part, Some(1.into()), Some(rest.plus(-1))));
            self.sizes[variable] = part.into();
            rest = &rest - &part.into();
        }
        if others.is_empty() && pattern.root().is_some() {
            self.require(Condition::at_least(&rest, &1.into()));
        }
        self.sizes[last] = rest;
    }

    fn require_outcome(&mut self, callee: Symbol, root: Symbol, arguments: &[Affine]) {
        let mut options = Vec::new();
        for (_, forms) in self.summaries.of(callee).fitting(Some(root)) {
            let relations = forms.iter().filter(|form| {
                form.terms.len() > 1 && form.columns().all(|column| column < arguments.len())
            });
            let holds =
                |form: &Affine| Condition::at_least(&self.size(&form.at(arguments)), &Size::ZERO);
            options.push(Condition::all(relations.map(holds).collect()));
        }
        self.require(Condition::any(options));
    }

    fn require(&mut self, condition: Condition) {
        if !condition.is_true() {
            self.steps.push(Step::Require(condition));
        }
    }

    fn fresh(&mut self) -> Variable {
        self.next += 1;
        Variable::new(self.next - 1, Sort::Natural)
    }

    fn size_of(&self, term: &Term) -> Size {
        self.size(&self.summaries.norm().of(term))
    }

    fn size(&self, form: &Affine) -> Size {
        form.formula(|variable| self.sizes[variable].clone())
    }
}
