//! Which definition a name in the source stands for.

use super::resolver::Resolver;
use crate::source::Source;
use crate::syntax::tree::{Body, Expression, Header, Node};
use crate::version::OcamlVersion;
use crate::workers::Workers;

/// The top-level definition among the sources that the name at a byte of a reported file means.
pub(crate) fn definition_at(
    mut sources: Vec<Source>,
    version: Option<OcamlVersion>,
    file: usize,
    offset: usize,
) -> Option<Header> {
    let given = sources.len();
    let (program, _) = Resolver::new(&mut sources, version, &Workers::new(1), None).run();
    let mut pending: Vec<&Expression> = Vec::new();
    // A functor's body comes before the copies that its applications make.
    for definition in
        program.definitions.iter().rev().filter(|definition| definition.header.file == file)
    {
        if let Body::Value(value) = &definition.body {
            pending.push(value);
        }
    }
    while let Some(expression) = pending.pop() {
        if let Node::Global(id, _) = expression.node
            && (expression.span.start..=expression.span.end).contains(&offset)
            && let used = &program.definitions[id].header
            && used.file < given
            && !(used.file == file && used.span == expression.span)
        {
            let same = |header: &&Header| header.file == used.file && header.span == used.span;
            let mut namesakes =
                program.definitions.iter().map(|definition| &definition.header).filter(same);
            return namesakes.find(|header| own_name(header) == own_name(used)).cloned();
        }
        expression.each_part(&program, &mut |part| pending.push(part));
    }
    None
}

/// Without its modules.
fn own_name(header: &Header) -> &str {
    header.name.rsplit('.').next().unwrap_or("")
}
