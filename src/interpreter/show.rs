//! Writes values as their language does.

use super::Machine;
use super::catalogue::applied;
use super::value::{Object, Value};
use crate::syntax::tree::{self, Dialect, TypeExpression};

struct Writer<'m, 'p> {
    machine: &'m Machine<'p>,
    text: String,
    limit: usize,
}

const ANY: &TypeExpression = &TypeExpression::Rigid(0);

impl Machine<'_> {
    /// `None` if the text is longer than `limit`.
    pub fn show(
        &self,
        value: Value,
        of_type: Option<&TypeExpression>,
        limit: usize,
    ) -> Option<String> {
        let mut writer = Writer { machine: self, text: String::new(), limit };
        writer.write(value, of_type.unwrap_or(ANY), false).map(|()| writer.text)
    }
}

impl Writer<'_, '_> {
    fn several(
        &mut self,
        [open, between, close]: [&str; 3],
        parts: impl Iterator<Item = (String, Value, TypeExpression)>,
    ) -> Option<()> {
        self.text += open;
        for (place, (prefix, value, of_type)) in parts.enumerate() {
            self.text += if place > 0 { between } else { "" };
            self.text += &prefix;
            self.write(value, &of_type, false)?;
        }
        self.text += close;
        Some(())
    }

    fn write(&mut self, value: Value, of_type: &TypeExpression, is_argument: bool) -> Option<()> {
        (self.text.len() <= self.limit).then(|| {
            stacker::maybe_grow(1 << 16, 1 << 22, || self.write_within(value, of_type, is_argument))
        })?
    }

    fn write_within(
        &mut self,
        value: Value,
        of_type: &TypeExpression,
        is_argument: bool,
    ) -> Option<()> {
        let (heap, program) = (&self.machine.heap, self.machine.program);
        let (value, is_ocaml) = (heap.content(value), program.dialect == Dialect::Ocaml);
        let id = if let TypeExpression::Named(id, ..) = of_type {
            Some(*id).filter(|_| is_ocaml)
        } else {
            None
        };
        let part = |place: usize| of_type.parts().get(place).unwrap_or(ANY).clone();
        let inside = |id: usize, written: &TypeExpression| {
            applied(written, &program.declarations[id].parameters, of_type.parts())
        };
        let element = |it: Value| (String::new(), it, part(0));
        let byte = |it: &Value| heap.as_integer(*it).unwrap_or(0) as u8;
        let text = match (value, heap.object(value), id) {
            (_, _, Some(id)) if let Some(meaning) = program.declarations[id].meaning() => {
                return self.write(value, &inside(id, meaning), is_argument);
            }
            (_, _, Some(tree::UNIT)) => "()".into(),
            (Value::Small(truth), _, Some(tree::BOOL)) => (truth != 0).to_string(),
            (Value::Small(_), _, Some(tree::CHAR)) => format!("'{}'", byte(&value).escape_ascii()),
            (Value::List(_), ..) => {
                return self.several(
                    ["[", if is_ocaml { "; " } else { ", " }, "]"],
                    heap.elements(value).map(element),
                );
            }
            (_, Some(Object::Sequence(items)), Some(tree::STRING | tree::BYTES)) => format!(
                "{:?}",
                String::from_utf8_lossy(&items.iter().map(byte).collect::<Vec<_>>())
            ),
            (_, Some(Object::Sequence(items)), _) => {
                return self.several(["[|", "; ", "|]"], items.iter().copied().map(element));
            }
            (_, Some(Object::Tuple(parts)), Some(id)) => {
                let fields = program.declarations[id].fields().iter().zip(parts.iter());
                return self.several(
                    ["{", "; ", "}"],
                    fields.map(|(field, &it)| {
                        (format!("{} = ", field.name), it, inside(id, &field.of_type))
                    }),
                );
            }
            (_, Some(Object::Tuple(parts)), _) => {
                return self.several(
                    ["(", ", ", ")"],
                    parts.iter().enumerate().map(|(place, &it)| (String::new(), it, part(place))),
                );
            }
            (_, Some(Object::Constructed(constructor, None)), _) => constructor.name.to_string(),
            (_, Some(Object::Constructed(constructor, Some(argument))), _) => {
                let declared = constructor.member.and_then(|(id, place)| {
                    Some(inside(
                        id,
                        program.declarations[id].constructors()[place].argument.as_ref()?,
                    ))
                });
                self.text +=
                    &format!("{}{} ", if is_argument { "(" } else { "" }, constructor.name);
                self.write(*argument, declared.as_ref().unwrap_or(ANY), true)?;
                if is_argument { ")" } else { "" }.into()
            }
            (_, Some(Object::Float(number)), _) => format!("{:?}", number.to_f64()),
            (_, Some(Object::Closure(..)), _) => "<fun>".into(),
            _ => match heap.as_integer(value) {
                Some(negative @ ..0) if is_argument => format!("({negative})"),
                integer => integer.map_or("_".into(), |it| it.to_string()),
            },
        };
        self.text += &text;
        Some(())
    }
}
