//! The compiler's primitives, known by the names that `external` gives them.
//!
//! Those that are not here may have a model in `library/models/runtime.ml`.

use crate::measure::Cost;
use crate::syntax::tree::{
    self, Container, External, Primitive, TypeDeclaration, TypeExpression, TypeId, original,
};

/// The names that start `%size_` are the models' own. Their declared types say which kind of
/// sequence they work on.
pub(super) fn external(
    name: &str,
    of_type: &TypeExpression,
    types: &[TypeDeclaration],
) -> Option<External> {
    use Container::{Array, Text};
    let mut sides = Vec::new();
    let mut rest = of_type;
    while let TypeExpression::Arrow(_, parts) = rest {
        sides.push(&parts[0]);
        rest = &parts[1];
    }
    let named = |written: &TypeExpression| match written {
        TypeExpression::Named(id, ..) => Some(original(types, *id)),
        _ => None,
    };
    let first = named(sides.first()?);
    let last = named(rest);
    let sequence = |id: Option<TypeId>| match id? {
        tree::LIST => Some(Container::List),
        tree::STRING | tree::BYTES => Some(Text),
        _ => Some(Array),
    };
    let (primitive, arity) = match name {
        "%addint" => (Primitive::Add, 2),
        "%subint" => (Primitive::Subtract, 2),
        "%mulint" => (Primitive::Multiply, 2),
        "%divint" => (Primitive::Divide, 2),
        "%modint" => (Primitive::Remainder, 2),
        "%lslint" => (Primitive::ShiftLeft, 2),
        "%asrint" => (Primitive::ShiftRight, 2),
        "%lsrint" => (Primitive::ShiftRightUnsigned, 2),
        "%andint" => (Primitive::And, 2),
        "%orint" => (Primitive::Or, 2),
        "%xorint" => (Primitive::Xor, 2),
        "%eq" => (Primitive::Same, 2),
        "%equal" | "caml_equal" | "caml_string_equal" | "caml_bytes_equal" => (Primitive::Equal, 2),
        "%lessthan" => (Primitive::Less, 2),
        "%lessequal" => (Primitive::LessOrEqual, 2),
        "%compare" | "caml_compare" | "caml_int_compare" | "caml_string_compare" => {
            (Primitive::Compare, 2)
        }
        "%boolnot" => (Primitive::Not, 1),
        "%array_length" | "%floatarray_length" => (Primitive::Length(Array), 1),
        "%string_length" | "%bytes_length" => (Primitive::Length(Text), 1),
        "%array_safe_get" | "%floatarray_safe_get" | "caml_floatarray_get" => {
            (Primitive::Get(Array, true), 2)
        }
        "%array_unsafe_get" | "%floatarray_unsafe_get" => (Primitive::Get(Array, false), 2),
        "%array_safe_set" | "%floatarray_safe_set" | "caml_floatarray_set" => {
            (Primitive::Set(Array, true), 3)
        }
        "%array_unsafe_set" | "%floatarray_unsafe_set" => (Primitive::Set(Array, false), 3),
        "%string_safe_get" | "%bytes_safe_get" => (Primitive::Get(Text, true), 2),
        "%string_unsafe_get" | "%bytes_unsafe_get" => (Primitive::Get(Text, false), 2),
        "%string_safe_set" | "%bytes_safe_set" => (Primitive::Set(Text, true), 3),
        "%string_unsafe_set" | "%bytes_unsafe_set" => (Primitive::Set(Text, false), 3),
        "%identity" if (first, last) == (Some(tree::CHAR), Some(tree::INT)) => (Primitive::Code, 1),
        "%identity"
            if first.is_some()
                && (first == last && rest.parts().is_empty()
                    || sequence(first) == Some(Text) && sequence(last) == Some(Text)) =>
        {
            return Some(External::Identity);
        }
        "%identity" | "%obj_magic" => (Primitive::Cast, 1),
        "%obj_set_field"
        | "%setfield1"
        | "caml_obj_set_tag"
        | "caml_obj_set_raw_field"
        | "caml_obj_truncate"
        | "caml_obj_make_forward" => (Primitive::Overwrite, sides.len()),
        "caml_sys_exit" => (Primitive::Exit, 1),
        "%size_tick" => (Primitive::Tick, 1),
        "%size_min" => (Primitive::Min, 2),
        "%size_max" => (Primitive::Max, 2),
        "%size_length" => (Primitive::Length(sequence(first)?), 1),
        "%size_get" => (Primitive::Get(sequence(first)?, false), 2),
        "%size_make" => (Primitive::Make(sequence(last)?), 2),
        "%size_concatenate" => (Primitive::Concatenate(sequence(first)?), 2),
        "%size_slice" => (Primitive::Slice(sequence(first)?), 3),
        "%size_blit" => (Primitive::Blit(sequence(first)?), 5),
        "%size_convert" => (Primitive::Convert(sequence(first)?, sequence(last)?, false), 1),
        "%size_reverse" => (Primitive::Convert(sequence(first)?, sequence(last)?, true), 1),
        "%size_latest" => (Primitive::Latest, 3),
        "%size_link" => (Primitive::Link, 2),
        _ if let Some(text) = name.strip_prefix("%size_assume ") => {
            (Primitive::Assume(text.into()), 1)
        }
        "%size_insert" => (Primitive::Insert, 3),
        "%size_remove" => (Primitive::Remove, 2),
        "%size_position" => (Primitive::Position, 2),
        "%size_steps" => (Primitive::Spend(Cost::Steps, false), 1),
        "%size_some_steps" => (Primitive::Spend(Cost::Steps, true), 1),
        "%size_some_heap" => (Primitive::Spend(Cost::Heap, true), 1),
        "%size_some_stack" => (Primitive::Spend(Cost::Stack, true), 1),
        "%size_disturb" => (Primitive::Disturb, 1),
        "%size_mark" => (Primitive::Mark, 1),
        "%size_was_written" => (Primitive::WasWritten, 2),
        "%size_any" => (Primitive::Any, 2),
        "%size_found" => (Primitive::Found, 3),
        "%size_bits" => (Primitive::Bits, 1),
        _ if let Some(conversion) = name.strip_prefix("%size_show") => {
            (Primitive::Show(conversion.into()), 1)
        }
        _ => {
            return special_form(name)
                .filter(|(_, arity)| *arity == sides.len())
                .map(|(form, _)| form);
        }
    };
    (arity == sides.len()).then_some(External::Operation(primitive))
}

/// With its number of operands.
fn special_form(name: &str) -> Option<(External, usize)> {
    Some(match name {
        "%noteq" => (External::Negated(Primitive::Same), 2),
        "%notequal" | "caml_string_notequal" => (External::Negated(Primitive::Equal), 2),
        "%greaterthan" => (External::Negated(Primitive::LessOrEqual), 2),
        "%greaterequal" => (External::Negated(Primitive::Less), 2),
        "%succint" => (External::Step(1), 1),
        "%predint" => (External::Step(-1), 1),
        "%negint" => (External::Negate, 1),
        "%sequand" => (External::Shortcut(false), 2),
        "%sequor" => (External::Shortcut(true), 2),
        "%apply" => (External::Apply(0), 2),
        "%revapply" => (External::Apply(1), 2),
        "%raise" | "%raise_notrace" | "%reraise" => (External::Raise, 1),
        "%raise_with_backtrace" => (External::Raise, 2),
        "%ignore" => (External::Ignore, 1),
        "%opaque" | "%bytes_to_string" | "%bytes_of_string" | "%size_same" => {
            (External::Identity, 1)
        }
        "%loc_LOC" | "%loc_FILE" | "%loc_LINE" | "%loc_POS" | "%loc_MODULE" | "%loc_FUNCTION" => {
            (External::Located, 1)
        }
        "%size_out_of_sight" => (External::OutOfSight, 1),
        "%makemutable" => (External::Reference, 1),
        "%field0" => (External::Part(0), 1),
        "%field1" => (External::Part(1), 1),
        "%setfield0" => (External::SetContents, 2),
        "%incr" => (External::Increment(1), 1),
        "%decr" => (External::Increment(-1), 1),
        "%size_contract" => (External::Contract, 2),
        "%size_untimed" => (External::Uncounted(Some(Cost::Steps)), 1),
        "%size_uncounted" => (External::Uncounted(None), 1),
        _ => return None,
    })
}

/// Whether a primitive takes constant time, calls nothing and changes no size.
///
/// Only the compiler's own primitives start with `%`. Any C function may be called `caml_...`, so
/// those of the runtime are listed one by one.
pub(super) fn is_arithmetic(name: &str) -> bool {
    const FAMILIES: &str = "%int32_ %int64_ %nativeint_ %bswap %caml_string_get %caml_bytes_get \
        %caml_bytes_set %caml_string_set %caml_ba_ %ostype_ %loc_ %size_outside";
    const ON_FLOATS: &str = "acos acosh asin asinh atan atan2 atanh cbrt ceil classify copysign cos \
        cosh erf erfc exp exp2 expm1 floor fma fmod frexp hypot ldexp log log10 log1p log2 modf \
        nextafter power round signbit sin sinh sqrt tan tanh trunc";
    const ON_BOXED: &str = "of_float to_float bits_of_float float_of_bits compare bswap";
    const OTHERS: &str = "%absfloat %addfloat %subfloat %mulfloat %divfloat %negfloat %floatofint \
        %intoffloat %big_endian %word_size %int_size %max_wosize %backend_type %obj_size %obj_field \
        %obj_is_int caml_obj_tag caml_hash caml_ml_output_char caml_ml_input_char caml_ml_output_int \
        caml_ml_input_int caml_float_compare caml_ba_dim caml_ba_num_dims caml_ba_kind caml_ba_layout";
    let is_among =
        |names: &str, wanted: Option<&str>| names.split(' ').any(|own| Some(own) == wanted);
    let on_floats = name.strip_prefix("caml_").and_then(|rest| rest.strip_suffix("_float"));
    let on_boxed = ["caml_int32_", "caml_int64_", "caml_nativeint_"]
        .iter()
        .find_map(|prefix| name.strip_prefix(prefix));
    FAMILIES.split(' ').any(|family| name.starts_with(family))
        || is_among(ON_FLOATS, on_floats)
        || is_among(ON_BOXED, on_boxed)
        || is_among(OTHERS, Some(name))
}

/// For a primitive that `is_arithmetic`.
pub(super) fn may_raise(name: &str) -> bool {
    ["_div", "_mod", "_get", "_set", "_ref", "_ml_", "_dim"].iter().any(|part| name.contains(part))
}
