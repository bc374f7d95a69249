//! Writes rules as `.rec` text that reads back to the same sizes.

use std::cell::RefCell;

use rustc_hash::FxHashMap;

use super::slice::{Mask, members, without_unused_steps};
use super::{Block, Function, FunctionId, Step, Tail};
use crate::algebra::{Atom, Condition, Printer, Relation, Size, Sort, Variable};

/// A parameter's own name, or a numbered one for any other variable.
pub(crate) fn variable_name(function: &Function, variable: Variable) -> String {
    match function.parameters.get(variable.index()) {
        Some(parameter) => parameter.name.clone(),
        None => {
            unused_name(function, format!("r{}", variable.index() - function.parameters.len() + 1))
        }
    }
}

/// The name, with primes until no parameter has it.
pub(crate) fn unused_name(function: &Function, mut name: String) -> String {
    while function.parameters.iter().any(|parameter| parameter.name == name) {
        name.push('\'');
    }
    name
}

/// One line for each rule of the function. `name` spells a function's name, and `shown` says which
/// of its parameters are written.
pub(crate) fn print_rules(
    functions: &[Function],
    id: FunctionId,
    name: &dyn Fn(FunctionId) -> String,
    shown: &dyn Fn(FunctionId) -> Mask,
) -> Vec<String> {
    let function = &functions[id];
    let body = without_unused_steps(function.parameters.len(), &function.body, shown);
    let mut writer = Writer {
        function,
        name,
        shown,
        names: RefCell::default(),
        locals: 0,
        rules: Vec::new(),
        id,
    };
    writer.rules(&body, Vec::new());
    if writer.rules.is_empty() {
        writer.rule(&Block::default(), &[]);
    }
    writer.rules
}

/// A condition for reaching a rule. If earlier rules take every call that fails it, they have at
/// least this many plain numbers, and a rule with no more than that need not repeat it.
type Guard = (Condition, Option<usize>);

/// The variable that a condition sets to a natural number.
fn fixes(condition: &Condition) -> Option<(Variable, Size)> {
    let Condition::Compare(Relation::Zero, size) = condition else { return None };
    size.without_constant()
        .as_variable()
        .filter(|_| !size.constant_term().is_positive())
        .map(|variable| (variable, (-&size.constant_term()).into()))
}

struct Writer<'a> {
    function: &'a Function,
    id: FunctionId,
    shown: &'a dyn Fn(FunctionId) -> Mask,
    name: &'a dyn Fn(FunctionId) -> String,
    /// The text of each local: a name, or the call itself where it is used once.
    names: RefCell<FxHashMap<Variable, String>>,
    locals: usize,
    rules: Vec<String>,
}

impl Writer<'_> {
    /// Splits the tests at the top of the tree into rules. If they cover every call that reaches
    /// them, gives the fewest plain numbers that any of them has on its left.
    fn rules(&mut self, block: &Block, guards: Vec<Guard>) -> Option<usize> {
        match &block.tail {
            Tail::If(condition, yes, no) if block.steps.is_empty() && guards.len() < 24 => {
                let with = |condition: &Condition, covered| {
                    guards
                        .iter()
                        .cloned()
                        .chain(condition.conjuncts().iter().map(|part| (part.clone(), covered)))
                        .collect()
                };
                // A test for zero comes first, as people write base cases.
                let (condition, first, second) = if fixes(&condition.not()).is_some() {
                    (condition.not(), no, yes)
                } else {
                    (condition.clone(), yes, no)
                };
                let covered = self.rules(first, with(&condition, None));
                covered
                    .zip(self.rules(second, with(&condition.not(), covered)))
                    .map(|(first, second)| first.min(second))
            }
            _ if block.is_undefined() => None,
            _ => Some(self.rule(block, &guards)),
        }
    }

    /// Gives how many plain numbers the rule has on its left.
    fn rule(&mut self, block: &Block, guards: &[Guard]) -> usize {
        self.locals = 0;
        let fixed: FxHashMap<Variable, Size> =
            guards.iter().filter_map(|(guard, _)| fixes(guard)).collect();
        let value = |variable: Variable| fixed.get(&variable).cloned();
        let heads = self
            .function
            .parameters
            .iter()
            .enumerate()
            .filter(|(index, _)| (self.shown)(self.id) >> index & 1 == 1)
            .map(|(index, parameter)| {
                let text = value(self.function.parameter(index))
                    .map_or(parameter.name.clone(), |size| self.size(&size));
                if parameter.sort == Sort::Integer { format!("{text}: int") } else { text }
            });
        let heads = heads.collect::<Vec<_>>().join(", ");
        let mut guard: Vec<_> = guards
            .iter()
            .filter(|(_, covered)| covered.is_none_or(|numbers| numbers < fixed.len()))
            .map(|(guard, _)| guard.substitute(&value))
            .collect();
        // `n >= 1` says nothing new beside `n >= 2`.
        let all = guard.clone();
        guard.retain(|weak| {
            !all.iter().any(|strong| match (strong, weak) {
                (
                    Condition::Compare(Relation::NonNegative, a),
                    Condition::Compare(Relation::NonNegative, b),
                ) => (&**b - a).as_constant().is_some_and(|gap| gap.is_positive()),
                _ => false,
            })
        });
        let guard = Condition::all(guard);
        let body = self.block(block, &fixed);
        let line = format!("{}({heads}) = {body}", (self.name)(self.id));
        self.rules.push(if guard.is_true() {
            line
        } else {
            format!("{line} if {}", self.condition(&guard))
        });
        fixed.len()
    }

    fn with_printer(&self, print: impl Fn(&Printer) -> String) -> String {
        let name = |variable| {
            self.names
                .borrow()
                .get(&variable)
                .cloned()
                .unwrap_or_else(|| variable_name(self.function, variable))
        };
        print(&Printer::plain(&name))
    }

    fn size(&self, size: &Size) -> String {
        self.with_printer(|printer| printer.operand(size))
    }

    fn condition(&self, condition: &Condition) -> String {
        self.with_printer(|printer| printer.condition(condition))
    }

    fn pattern(&mut self, variables: &[Option<Variable>]) -> String {
        let names = variables.iter().map(|variable| {
            let Some(variable) = variable else { return "_".to_owned() };
            self.locals += 1;
            let name = unused_name(self.function, format!("r{}", self.locals));
            self.names.borrow_mut().insert(*variable, name.clone());
            name
        });
        tuple(names.collect())
    }

    fn block(&mut self, block: &Block, fixed: &FxHashMap<Variable, Size>) -> String {
        let at = |size: &Size| size.substitute(&|variable| fixed.get(&variable).cloned());
        let test =
            |condition: &Condition| condition.substitute(&|variable| fixed.get(&variable).cloned());
        let mut text = String::new();
        let mut closing = String::new();
        for (place, step) in block.steps.iter().enumerate() {
            let (variables, value) = match step {
                Step::Assert(..) => continue,
                Step::Know(_) => continue,
                Step::Require(condition) => {
                    text += &format!("if {} then (", self.condition(&test(condition)));
                    closing += ") else undefined";
                    continue;
                }
                Step::Define(variable, size) => (vec![Some(*variable)], self.size(&at(size))),
                Step::Pick(variable, lower, upper) => {
                    let end = |end: &Option<Size>| {
                        end.as_ref().map_or("_".into(), |size| self.size(&at(size)))
                    };
                    (vec![Some(*variable)], format!("{} .. {}", end(lower), end(upper)))
                }
                Step::Bind(variables, inner) => (
                    variables.iter().copied().map(Some).collect(),
                    format!("({})", self.block(inner, fixed)),
                ),
                Step::Call(call) => {
                    let arguments: Vec<_> = members((self.shown)(call.function))
                        .map_while(|index| call.arguments.get(index))
                        .map(|size| self.size(&at(size)))
                        .collect();
                    let value = format!("{}({})", (self.name)(call.function), arguments.join(", "));
                    if let [Some(result)] = call.results.as_slice()
                        && is_used_once(*result, &block.steps[place + 1..], &block.tail)
                    {
                        self.names.borrow_mut().insert(*result, value);
                        continue;
                    }
                    (call.results.clone(), value)
                }
            };
            text += &format!(
                "let {} = {value} in ",
                if variables.is_empty() { "_".into() } else { self.pattern(&variables) }
            );
        }
        let mut nested = |block: &Block| {
            let text = self.block(block, fixed);
            if text.starts_with("let ")
                || text.starts_with("if ")
                || matches!(block.tail, Tail::Choice(_))
            {
                format!("({text})")
            } else {
                text
            }
        };
        text += &match &block.tail {
            Tail::Undefined => "undefined".into(),
            Tail::Choice(options) => options.iter().map(nested).collect::<Vec<_>>().join(" | "),
            Tail::If(condition, yes, no) => {
                let yes = nested(yes);
                let no = nested(no);
                format!("if {} then {yes} else {no}", self.condition(&test(condition)))
            }
            Tail::Return(sizes, _) if sizes.len() > 1 => tuple(
                sizes
                    .iter()
                    .map(|size| self.with_printer(|printer| printer.size(&at(size))))
                    .collect(),
            ),
            Tail::Return(sizes, _) => {
                tuple(sizes.iter().map(|size| self.size(&at(size))).collect())
            }
        };
        text + &closing
    }
}

fn tuple(mut parts: Vec<String>) -> String {
    match parts.len() {
        0 => "0".into(),
        1 => parts.remove(0),
        _ => format!("({})", parts.join(", ")),
    }
}

/// Whether the rest of a block has the variable in just one place, as a plain summand.
fn is_used_once(variable: Variable, steps: &[Step], tail: &Tail) -> bool {
    let Tail::Return(sizes, _) = tail else { return false };
    let mut places: Vec<&Size> = sizes.iter().collect();
    for step in steps.iter().take(64) {
        match step {
            Step::Call(call) => places.extend(&call.arguments),
            Step::Assert(..) => {}
            _ => return false,
        }
    }
    places.retain(|size| size.mentions(&|other| other == variable));
    let plain = |size: &Size| {
        size.solve_for(variable).is_some()
            && size.atoms().any(|atom| *atom == Atom::Variable(variable))
    };
    steps.len() <= 64 && matches!(places.as_slice(), [size] if plain(size))
}
