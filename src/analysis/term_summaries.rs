//! Words what the bound on a rewriting system's function rests on: how terms were measured, and the
//! summaries of the function and its callees.

use crate::algebra::{Affine, Condition, Notation, Size, Sort, Variable};
use crate::check::terms::{Conclusion, Facts, Outermost, Summaries};
use crate::formula::with_printer;
use crate::terms::{Norm, Symbol, Term, TermSystem};

/// A line for each norm, and under it one for each outcome.
pub(super) fn argument(facts: &Facts, function: Symbol, steps: &Conclusion) -> Vec<String> {
    let mut functions = facts.program.callees(function);
    functions.retain(|&callee| callee != function);
    functions.push(function);
    let mut lines = Vec::new();
    for &norm in &steps.norms {
        let summaries = facts.summaries(norm);
        lines.push(format!("measuring {}", measures(facts.program.system, summaries.norm())));
        for &function in &functions {
            lines.extend(outcomes(summaries, function));
        }
    }
    lines
}

fn formula(form: &Affine) -> Size {
    form.formula(|column| Variable::new(column, Sort::Natural).into())
}

fn call(system: &TermSystem, symbol: Symbol) -> String {
    match &system[symbol] {
        constant if constant.arity == 0 => constant.name.clone(),
        other => format!("{}({})", other.name, other.size_names().join(", ")),
    }
}

/// "s(n) as n + 1", for each constructor that measures anything.
fn measures(system: &TermSystem, norm: &Norm) -> String {
    let mut parts = Vec::new();
    for constructor in system.symbols().filter(|&symbol| !system.is_defined(symbol)) {
        let arguments = (0..system[constructor].arity).map(Term::Variable).collect();
        let measure = formula(&norm.of(&Term::Apply(constructor, arguments)));
        if !measure.is_zero() {
            let names = system[constructor].size_names();
            let text = with_printer(&names, Notation::Plain, |printer| printer.size(&measure));
            parts.push(format!("{} as {text}", call(system, constructor)));
        }
    }
    parts.join(", ")
}

fn outcomes(summaries: &Summaries, function: Symbol) -> Vec<String> {
    let system = summaries.program.system;
    let mut names = system[function].size_names();
    names.extend(["result".into(), "steps".into()]);
    let mut lines = Vec::new();
    for (root, forms) in &summaries.of(function).outcomes {
        let outcome = match root {
            Outermost::Constructor(symbol) => format!("gives `{}`", system[*symbol].name),
            Outermost::Stuck => "is stuck".into(),
            Outermost::Unknown => "gives any term".into(),
        };
        let mut facts = Vec::new();
        for form in forms {
            let size = formula(form);
            let is_equation = forms.contains(&form.negated());
            let fact = if is_equation { Condition::equal } else { Condition::at_least };
            facts.push(fact(&size, &Size::ZERO));
        }
        let facts = Condition::all(facts);
        let text = with_printer(&names, Notation::Plain, |printer| printer.condition(&facts));
        lines.push(format!("    {} {outcome}: {text}", call(system, function)));
    }
    lines
}
