//! The walk over one instance's expressions, which emits the steps of its rules.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::join::Leaf;
use super::layout::{Bindings, Container};
use super::shape::{Closure, Crossing, Inner, Shape};
use super::{Abstraction, Code, Meets, View};
use crate::algebra::{Condition, Size, Sort, Variable};
use crate::limits;
use crate::measure::{Cost, Measure};
use crate::rewriting::{
    Block, Fresh, Function, FunctionId, Origin, Output, Parameter, Purpose, Role, Step, Tail,
};
use crate::source::Span;
use crate::syntax::tree::{
    self, Body, DefinitionId, Dialect, Expression, Field, LambdaId, LocalId, Mystery, Node, Site,
    TypeExpression, Unknown,
};
use crate::typing::Resolved;

/// A formula heavier than this gets a name, so that using it twice does not double it.
const NAMED_WEIGHT: usize = 12;

pub(super) struct Walker<'a, 'p> {
    pub abstraction: &'a mut Abstraction<'p>,
    pub view: View,
    /// The steps of the block being built.
    pub steps: Vec<Step>,
    pub fresh: Fresh,
    /// The counted costs so far, in the abstraction's order.
    pub spent: Vec<Size>,
    pub meets: Meets,
    pub assumes: Vec<String>,
    pub gaps: Vec<String>,
    /// Expressions that may still be walked. Branches and inlining walk some more than once.
    fuel: usize,
    /// How deep the walk has recursed.
    pub nesting: usize,
    /// Where the instance is defined. Branches in code inlined from elsewhere are put down to it.
    home: (usize, Span),
}

/// One function body being walked.
pub(super) struct Frame<'p> {
    pub locals: FxHashMap<LocalId, Shape<'p>>,
    pub bindings: Bindings,
    /// Stack frames in use here, this function's included.
    pub height: i64,
    pub file: usize,
}

/// Where the value of an expression goes.
pub(super) struct Exit<'l, 'p> {
    pub leaves: &'l mut Vec<Leaf<'p>>,
    /// A call here replaces the present stack frame.
    pub is_tail: bool,
}

/// Names for size variables, in the order of the paper's examples.
pub(crate) fn size_name(measure: Measure, is_taken: &dyn Fn(&str) -> bool) -> String {
    let letters = match measure {
        Measure::Length | Measure::Nodes => "nmpqrs",
        Measure::Value => "kjicd",
        Measure::Total => "tuv",
        Measure::Longest => "wxy",
        Measure::Height => "hg",
    };
    let numbered = (1..).map(|number| format!("{}{number}", &letters[..1]));
    letters
        .chars()
        .map(String::from)
        .chain(numbered)
        .find(|name| !is_taken(name))
        .unwrap_or_default()
}

pub(super) fn abstract_instance(
    abstraction: &mut Abstraction,
    id: FunctionId,
) -> (Function, Meets) {
    let (instance, program) = (abstraction.instances[id].clone(), abstraction.program);
    let (name, file, span, owner) = match instance.code {
        Code::Lambda(lambda) => {
            let own = &program.lambdas[lambda];
            (&own.name, own.file, own.span, abstraction.typing.lambdas[lambda].owner)
        }
        Code::Extern(id) | Code::Applied(id) => (
            &program.definitions[id].name,
            program.definitions[id].file,
            program.definitions[id].span,
            id,
        ),
    };
    let mut parameters: Vec<Parameter> = Vec::new();
    for slot in instance.inputs() {
        parameters.push(Parameter {
            name: size_name(slot.measure, &|name| parameters.iter().any(|it| it.name == name)),
            sort: slot.sort,
        });
    }
    let mut results: Vec<_> = instance
        .outputs()
        .into_iter()
        .map(|slot| {
            let prefix = ["", "least ", "greatest "][slot.end as usize];
            Output {
                label: format!("{prefix}{}", slot.quantity().label()),
                sort: if slot.role.may_be_blank() { Sort::Rational } else { slot.sort },
                role: slot.role,
            }
        })
        .collect();
    results.extend(abstraction.costs.iter().map(|&cost| Output {
        label: cost.name().into(),
        sort: abstraction.cost_sort(cost),
        role: Role::Cost,
    }));
    let (spent, fresh) = (vec![Size::ZERO; abstraction.costs.len()], Fresh(parameters.len()));
    let (steps, meets, assumes, gaps) = Default::default();
    let fuel = limits::ABSTRACTION_STEPS + 2 * (span.end - span.start);
    let mut walker = Walker {
        abstraction,
        view: instance.view,
        steps,
        fresh,
        spent,
        meets,
        assumes,
        gaps,
        fuel,
        nesting: 0,
        home: (file, span),
    };
    walker.trust(owner);

    let mut sizes =
        parameters.iter().enumerate().map(|(index, it)| Size::from(Variable::new(index, it.sort)));
    let captured: Rc<[Shape]> =
        instance.captured.iter().map(|layout| walker.assemble(layout, &mut sizes)).collect();
    let arguments: Vec<_> =
        instance.parameters.iter().map(|layout| walker.assemble(layout, &mut sizes)).collect();
    let mut leaves = Vec::new();
    let mut body = walker.apart(|walker| {
        captured.iter().chain(&arguments).for_each(|shape| walker.require_consistent(shape));
        let exit = &mut Exit { leaves: &mut leaves, is_tail: true };
        let frame = &mut Frame {
            locals: FxHashMap::default(),
            bindings: instance.bindings.clone(),
            height: 0,
            file,
        };
        match instance.code {
            Code::Lambda(lambda) => walker.enter(
                &Closure {
                    lambda,
                    bindings: instance.bindings.clone(),
                    captured,
                    given: Vec::new(),
                },
                arguments,
                frame,
                exit,
            ),
            Code::Extern(id) => walker.extern_rules(id, &instance, exit),
            Code::Applied(id) => {
                let function = walker.global(id, frame.bindings.clone());
                walker.apply(
                    &function,
                    arguments.into_iter().map(|it| (None, Some(it))).collect(),
                    span,
                    frame,
                    exit,
                )
            }
        }
    });
    body = walker.fill(body, &mut |walker, leaf| {
        let mut sizes = Vec::new();
        walker.flatten(&leaves[leaf].shape, &instance.result, Crossing::Result, &mut sizes);
        [sizes, leaves[leaf].spent.clone()].concat()
    });
    let function = Function {
        name: name.clone(),
        file,
        span,
        parameters,
        results,
        body,
        variables: walker.fresh.0,
        assumes: walker.assumes,
        gaps: walker.gaps,
    };
    (function, walker.meets)
}

impl<'p> Walker<'_, 'p> {
    /// Builds a block of its own, and leaves the costs as they were.
    pub fn apart(&mut self, build: impl FnOnce(&mut Self) -> Block) -> Block {
        let (outer, spent) = (std::mem::take(&mut self.steps), self.spent.clone());
        let block = build(self);
        self.spent = spent;
        block.after(std::mem::replace(&mut self.steps, outer))
    }

    pub fn unknown(&mut self, sort: Sort) -> Size {
        let variable = self.fresh.variable(sort);
        self.steps.push(Step::unknown(variable));
        variable.into()
    }

    /// A natural number in a range.
    pub fn pick(&mut self, lower: Size, upper: Size) -> Size {
        let variable = self.fresh.variable(Sort::Natural);
        self.steps.push(Step::Pick(variable, Some(lower), Some(upper)));
        variable.into()
    }

    pub fn named(&mut self, size: Size) -> Size {
        if size.weight() <= NAMED_WEIGHT && size.degree() <= 64 {
            return size;
        }
        let variable = self.fresh.variable(size.sort());
        self.steps.push(Step::Define(variable, size));
        variable.into()
    }

    pub fn require(&mut self, condition: Condition) {
        self.steps.extend((!condition.is_true()).then_some(Step::Require(condition)));
    }

    pub fn assert(&mut self, condition: Condition, purpose: Purpose) {
        let step = (!condition.is_true()).then_some(Step::Assert(condition, purpose));
        self.steps.extend(step.filter(|step| self.steps.last() != Some(step)));
    }

    pub fn assume(&mut self, text: &str) {
        self.assumes
            .extend((!self.assumes.iter().any(|known| known == text)).then(|| text.to_owned()));
    }

    /// Notes what a definition takes on trust.
    pub fn trust(&mut self, id: DefinitionId) {
        self.abstraction.program.definitions[id].assumes.iter().for_each(|text| self.assume(text));
    }

    pub fn note_gap(&mut self, text: &str) {
        self.gaps.extend(
            (self.gaps.len() < 3 && !self.gaps.iter().any(|known| known == text))
                .then(|| text.to_owned()),
        );
    }

    /// A standard operation is a gap only if its result could have had a size.
    pub fn note_result(&mut self, unknown: &Unknown) {
        if !matches!(unknown.types().last(), Some(TypeExpression::Named(id, ..)) if ![tree::INT, tree::LIST, tree::OPTION].contains(id))
        {
            self.note_gap(&unknown.description);
        }
    }

    pub fn spend(&mut self, cost: Cost, amount: &Size) {
        if let Some(place) = self.abstraction.costs.iter().position(|&counted| counted == cost) {
            let total = if cost == Cost::Stack {
                self.spent[place].greater(amount)
            } else {
                &self.spent[place] + amount
            };
            self.spent[place] = self.named(total);
        }
    }

    /// Code that cannot be followed may cost anything, and may not end.
    pub fn lose_track(&mut self, gap: &str) {
        self.note_gap(gap);
        self.assert(Condition::FALSE, Purpose::Terminates);
        self.spend_anything();
    }

    pub fn spend_anything(&mut self) {
        for cost in self.abstraction.costs.clone() {
            let amount = self.unknown(self.abstraction.cost_sort(cost));
            self.spend(cost, &amount);
        }
    }

    /// Whether the walk may go on. If not, the caller gives up on its expression.
    pub fn has_fuel(&mut self) -> bool {
        self.fuel = self.fuel.saturating_sub(1);
        let enough = self.fuel > 0 && self.nesting < 4 * limits::NESTING;
        if !enough {
            self.lose_track("code with more branches than the limit");
        }
        enough
    }

    /// No value comes out of here.
    pub fn fail(&mut self) -> Block {
        if self.abstraction.program.dialect == Dialect::Psz {
            self.assert(Condition::FALSE, Purpose::Terminates);
        }
        Block::default()
    }

    pub fn leave(
        &mut self,
        shape: Shape<'p>,
        (span, rule): (Span, &'static str),
        frame: &Frame<'p>,
        exit: &mut Exit<'_, 'p>,
    ) -> Block {
        if matches!(shape, Shape::Never) {
            return Block::default();
        }
        exit.leaves.push(Leaf { shape, spent: self.spent.clone() });
        let span = if frame.file == self.home.0 { span } else { self.home.1 };
        Tail::Return(vec![Size::from(exit.leaves.len() as i64 - 1)], Origin { span, rule }).into()
    }

    /// Walks an expression whose value is not needed before the branches end. The result goes on
    /// from the present steps; each of its ends is numbered in `exit`.
    pub fn flow(
        &mut self,
        expression: &'p Expression,
        frame: &mut Frame<'p>,
        exit: &mut Exit<'_, 'p>,
    ) -> Block {
        let span = expression.span;
        if !self.has_fuel() {
            return self.leave(Shape::Opaque, (span, "Unknown"), frame, exit);
        }
        self.nesting += 1;
        let block = match &expression.node {
            Node::Fail => self.fail(),
            Node::Annotated(inner, _) => self.flow(inner, frame, exit),
            Node::Let(bindings, body) => {
                for (pattern, value) in bindings {
                    let shape = self.value(value, frame);
                    self.destructure(pattern, shape, frame);
                }
                self.flow(body, frame, exit)
            }
            Node::LetRec(bindings, body) => {
                for &(local, lambda) in bindings {
                    let closure = self.close(lambda, frame);
                    frame.locals.insert(local, closure);
                }
                self.flow(body, frame, exit)
            }
            Node::If(parts) => {
                let test = self.value(&parts[0], frame);
                self.fork(self.truth(&test), &mut |walker, holds| {
                    walker.flow(&parts[if holds { 1 } else { 2 }], frame, exit)
                })
            }
            Node::Match(subject, arms) => {
                let subject = self.value(subject, frame);
                self.arms(subject, arms, frame, exit)
            }
            Node::Try(parts) => {
                let body = self.apart(|walker| {
                    walker.flow(&parts[0], frame, &mut Exit { leaves: exit.leaves, is_tail: false })
                });
                let handler = self.apart(|walker| {
                    // The body has run for a while, and nothing says how long.
                    walker.spend_anything();
                    walker.flow(&parts[1], frame, exit)
                });
                Block::choice(vec![body, handler])
            }
            Node::Apply(function, arguments, site) => {
                self.application(function, arguments, *site, span, frame, exit)
            }
            node => {
                let rule = match node {
                    Node::List(elements, None) if elements.is_empty() => "Nil",
                    Node::List(..) => "Cons",
                    Node::Local(..) | Node::Global(..) => "Var",
                    Node::Integer(_) => "IConst",
                    Node::Primitive(tree::Primitive::Append, _) => "FunApp",
                    Node::Primitive(..) => "IBinop",
                    _ => "Value",
                };
                let shape = self.value(expression, frame);
                self.leave(shape, (span, rule), frame, exit)
            }
        };
        self.nesting -= 1;
        block
    }

    /// A test on sizes, or a choice if sizes do not decide.
    pub fn fork(
        &mut self,
        condition: Option<Condition>,
        side: &mut dyn FnMut(&mut Self, bool) -> Block,
    ) -> Block {
        if let Some(Condition::Constant(holds)) = condition {
            return side(self, holds);
        }
        let [yes, no] = [true, false].map(|holds| self.apart(|walker| side(walker, holds)));
        match condition {
            Some(condition) => Block::branch(condition, yes, no),
            None => Block::choice(vec![yes, no]),
        }
    }

    pub fn value(&mut self, expression: &'p Expression, frame: &mut Frame<'p>) -> Shape<'p> {
        if !self.has_fuel() {
            return Shape::Opaque;
        }
        self.nesting += 1;
        let shape = match &expression.node {
            Node::Integer(value) => Shape::Int(value.clone().into()),
            Node::Boolean(value) => Shape::Bool(Some(Condition::Constant(*value))),
            Node::Constant(..) => Shape::Opaque,
            Node::Local(local, site) => self.instantiated(
                frame.locals.get(local).cloned().unwrap_or(Shape::Opaque),
                *site,
                frame,
            ),
            Node::Global(id, site) => {
                let bindings =
                    self.bindings_at(*site, frame).unwrap_or_else(|| frame.bindings.clone());
                self.global(*id, bindings)
            }
            Node::Unknown(unknown) => self.mystery(unknown, frame),
            Node::Lambda(lambda) => self.close(*lambda, frame),
            Node::Tuple(parts) => Shape::Tuple(self.values(parts.iter(), frame).into()),
            Node::List(elements, rest) => {
                let mut shapes = self.values(elements.iter().chain(rest.as_deref()), frame);
                let rest = if rest.is_some() { shapes.pop() } else { None };
                let start = self.contents(&rest.unwrap_or(Shape::Never), Container::List);
                let (length, inner) =
                    shapes.iter().rev().fold(start, |list, head| self.cons(head, &list));
                self.spend(Cost::Heap, &(elements.len() as i64).into());
                Shape::sized(Container::List, length, inner)
            }
            Node::Option(inner) => {
                let inner = inner.as_ref().map(|inner| self.value(inner, frame));
                self.spend(Cost::Heap, &i64::from(inner.is_some()).into());
                self.option(inner)
            }
            Node::Construct(_, argument, site) => {
                let shape =
                    argument.as_ref().map_or(Shape::Opaque, |argument| self.value(argument, frame));
                self.spend(Cost::Heap, &i64::from(argument.is_some()).into());
                match self.abstraction.typing.sites[*site] {
                    Resolved::Member(member) if self.abstraction.trees.is_tree(member.0) => {
                        self.plant(member, &shape)
                    }
                    Resolved::Member(member) => Shape::Constructed(member, Rc::new(shape)),
                    _ => Shape::Opaque,
                }
            }
            Node::Record(fields, base, site) => self.record(fields, base.as_deref(), *site, frame),
            Node::Field(record, field, site) => {
                let record = self.value(record, frame);
                self.field(&record, field, *site)
            }
            Node::Primitive(primitive, arguments) => self.primitive(*primitive, arguments, frame),
            _ => self.joined(|walker, leaves| {
                walker.flow(expression, frame, &mut Exit { leaves, is_tail: false })
            }),
        };
        self.nesting -= 1;
        shape
    }

    /// In the language's order of evaluation, which decides whether a failure comes before an endless call.
    pub fn values(
        &mut self,
        parts: impl DoubleEndedIterator<Item = &'p Expression>,
        frame: &mut Frame<'p>,
    ) -> Vec<Shape<'p>> {
        if self.abstraction.program.dialect == Dialect::Psz {
            return parts.map(|part| self.value(part, frame)).collect();
        }
        let mut shapes: Vec<_> = parts.rev().map(|part| self.value(part, frame)).collect();
        shapes.reverse();
        shapes
    }

    pub fn option(&mut self, content: Option<Shape<'p>>) -> Shape<'p> {
        let (size, inner) = content.map_or((Size::ZERO, Inner::Never), |shape| {
            self.cons(&shape, &(Size::ZERO, Inner::Never))
        });
        Shape::sized(Container::Option, size, inner)
    }

    fn mystery(&mut self, unknown: &'p Unknown, frame: &mut Frame<'p>) -> Shape<'p> {
        self.values(unknown.parts.iter(), frame);
        match unknown.kind {
            Mystery::Computed => self.lose_track(&unknown.description),
            Mystery::Unseen => self.note_gap(&unknown.description),
            Mystery::Standard if unknown.arity() == 0 => self.note_result(unknown),
            Mystery::Standard => {}
        }
        if unknown.kind == Mystery::Computed { Shape::Opaque } else { Shape::Named(unknown) }
    }

    /// A mutable field is opaque from the start, so nothing known can go stale.
    fn record(
        &mut self,
        fields: &'p [(Field, Expression)],
        base: Option<&'p Expression>,
        site: Site,
        frame: &mut Frame<'p>,
    ) -> Shape<'p> {
        let base = base.map_or(Shape::Opaque, |base| self.value(base, frame));
        let shapes = self.values(fields.iter().map(|it| &it.1), frame);
        let Resolved::Member((id, _)) = self.abstraction.typing.sites[site] else {
            return Shape::Opaque;
        };
        let declared = self.abstraction.program.types[id].fields();
        let parts = declared.iter().enumerate().map(|(place, field)| {
            match fields.iter().position(|it| it.0.name == field.name) {
                _ if field.mutable => Shape::Opaque,
                Some(given) => shapes[given].clone(),
                None => base.part(place, declared.len()),
            }
        });
        Shape::Tuple(parts.collect())
    }

    pub fn field(&mut self, record: &Shape<'p>, field: &Field, site: Site) -> Shape<'p> {
        let Resolved::Member((id, _)) = self.abstraction.typing.sites[site] else {
            return Shape::Opaque;
        };
        let types = &self.abstraction.program.types;
        // OCaml may know from an unseen type that another record with this field is meant.
        if field.owners.iter().chain([&id]).any(|&owner| {
            types[owner].fields().iter().any(|it| it.mutable && it.name == field.name)
        }) {
            self.note_gap(&format!("the mutable field `{}`", field.name));
            return Shape::Opaque;
        }
        types[id]
            .field(&field.name)
            .map_or(Shape::Opaque, |place| record.part(place, types[id].fields().len()))
    }

    fn close(&mut self, lambda: LambdaId, frame: &Frame<'p>) -> Shape<'p> {
        let captures = &self.abstraction.typing.lambdas[lambda].captures;
        let captured = captures
            .iter()
            .map(|local| frame.locals.get(local).cloned().unwrap_or(Shape::Opaque))
            .collect();
        Shape::Closure(Rc::new(Closure {
            lambda,
            bindings: frame.bindings.clone(),
            captured,
            given: Vec::new(),
        }))
    }

    fn bindings_at(&self, site: Site, frame: &Frame<'p>) -> Option<Bindings> {
        let Resolved::Instance(instance) = &self.abstraction.typing.sites[site] else {
            return None;
        };
        Some(self.abstraction.bind(instance, &frame.bindings))
    }

    /// A polymorphic local function learns the layouts of its type variables where it is used.
    fn instantiated(&self, shape: Shape<'p>, site: Site, frame: &Frame<'p>) -> Shape<'p> {
        let (Shape::Closure(closure), Some(new)) = (&shape, self.bindings_at(site, frame)) else {
            return shape;
        };
        let mut bindings: Vec<_> = new.iter().chain(closure.bindings.iter()).cloned().collect();
        bindings.sort_by_key(|(variable, _)| *variable);
        bindings.dedup_by_key(|(variable, _)| *variable);
        Shape::Closure(Rc::new(Closure { bindings: bindings.into(), ..(**closure).clone() }))
    }

    /// A top-level value was computed before any call, so it costs nothing here.
    pub fn global(&mut self, id: DefinitionId, bindings: Bindings) -> Shape<'p> {
        let definition = &self.abstraction.program.definitions[id];
        match &definition.body {
            Body::Extern => Shape::Extern(id),
            Body::Value(value) if self.abstraction.typing.definitions[id].is_ok() => {
                if !matches!(value.node, Node::Lambda(_)) {
                    self.trust(id);
                }
                let (spent, first) = (self.spent.clone(), self.steps.len());
                let shape = self.value(
                    value,
                    &mut Frame {
                        locals: FxHashMap::default(),
                        bindings,
                        height: 0,
                        file: definition.file,
                    },
                );
                let own = self.steps.split_off(first);
                self.steps.extend(
                    own.into_iter()
                        .filter(|step| !matches!(step, Step::Assert(_, Purpose::Terminates))),
                );
                self.spent = spent;
                shape
            }
            _ => {
                self.note_gap(&format!("`{}`, which is not supported", definition.name));
                Shape::Opaque
            }
        }
    }
}
