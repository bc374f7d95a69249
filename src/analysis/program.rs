//! Takes a program from its tree to its reports.

use std::sync::Arc;

use super::subject::{Read, is_declared};
use super::{Context, Goal, Unit, marking, project, terms, views};
use crate::abstraction::{Reach, Trees};
use crate::report::{FunctionReport, Report};
use crate::source::{Language, Parsed, Problem, Source, Span};
use crate::syntax::tree::{self, DefinitionId, Dialect};
use crate::{core, limits};

/// `problems` has, for each given source, the error that kept it from being read.
pub(super) fn analyse(
    context: &Context,
    tree: tree::Program,
    sources: &[Source],
    problems: Vec<Option<Problem>>,
) -> Parsed<Unit> {
    let written = |definition: &tree::Definition| match &definition.body {
        tree::Body::Value(value) if let Some(lambda) = value.as_lambda() => {
            tree.lambdas[lambda].parameters.iter().map(|own| own.pattern.span).collect()
        }
        _ => Vec::new(),
    };
    let parameters: Vec<Vec<Span>> = tree.definitions.iter().map(written).collect();
    let program = &core::lower(tree);
    if let Some(problem) = program.first_problem().filter(|_| program.dialect == Dialect::Psz) {
        return Err(problem.clone());
    }
    let read = Read {
        program,
        sources,
        given_files: problems.len(),
        parameters,
        trees: Arc::new(Trees::new(&program.declarations)),
        twins: Arc::default(),
    };
    let header = |id: DefinitionId| &program.definitions[id].header;
    let mut subjects: Vec<_> =
        (0..program.definitions.len()).filter(|&id| header(id).reported).collect();
    subjects.sort_by_key(|&id| (header(id).file, header(id).span.start));
    let names = subjects.iter().map(|&id| header(id).name.clone()).collect();
    subjects.retain(|&id| {
        context.wants(&header(id).name)
            && (is_declared(header(id)) || !context.options.declared_only)
    });

    let mut reports = Vec::new();
    let mut finish = |file: usize, functions: Vec<FunctionReport>| {
        let source = &sources[file];
        let report = match &problems[file] {
            Some(problem) => Err(source.error(problem.clone())),
            None => {
                let report = Report::new(&source.name, context.options.method, functions);
                Ok(marking::mark(report, source, sources, context.options))
            }
        };
        if let Ok(report) = &report
            && source.language == Language::Ocaml
        {
            (context.preview)(report);
        }
        reports.push((file, report));
    };
    let rules = if program.dialect == Dialect::Ocaml && context.goal != Goal::Rules {
        project::analyse(context, &read, &subjects, &mut finish)
    } else {
        subjects.retain(|&id| read.is_listed(id));
        let (mut functions, rules) = views::solve(
            context,
            &read,
            &subjects,
            Reach { is_followed: &|_| true, work: limits::WALKED },
        );
        for function in &mut functions {
            function.findings = terms::findings(function);
        }
        let mut functions = subjects.iter().zip(functions).peekable();
        for file in 0..read.given_files {
            let own = std::iter::from_fn(|| functions.next_if(|(id, _)| header(**id).file == file));
            finish(file, own.map(|(_, function)| function).collect());
        }
        rules
    };
    if context.options.confirm {
        crate::witness::confirm(program, sources, &mut reports, context.workers);
    }
    Ok(Unit {
        reports,
        functions: rules.functions,
        summaries: rules.summaries,
        names,
        ..Unit::default()
    })
}
