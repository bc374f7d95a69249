//! Numbers, characters and strings.

use std::borrow::Cow;

use encoding_rs::WINDOWS_1252;
use tree_sitter::Node;

use super::Reader;
use super::parse::part_of_kind;
use crate::algebra::Number;
use crate::syntax::tree::{self, Constant};

impl Reader<'_> {
    pub(super) fn constant(&self, node: Node) -> Option<Constant> {
        let span = self.span(node);
        let text = self.source.text.get(span.start..span.end)?;
        // Decoding UTF-16, or a file's line ends, changes how many bytes such a literal has.
        let is_exact = self.source.is_verbatim
            || (text.is_ascii() || self.source.is_latin1) && !text.contains('\n');
        Some(match node.kind() {
            "unit" => Constant::Unit,
            "number" | "signed_number" => {
                number(&self.text(node).replace(['_', ' ', '+'], "").to_ascii_lowercase(), text)
            }
            "string" | "quoted_string" if !is_exact => Constant::Other(tree::STRING),
            "string" => Constant::Text(self.unescaped(text.get(1..text.len() - 1)?).into()),
            "quoted_string" => {
                let start = text.find('|')? + 1;
                let end = text.rfind('|')?;
                Constant::Text(self.bytes(text.get(start..end)?).into())
            }
            "character" => {
                match self.unescaped(self.text(part_of_kind(node, "character_content")?))[..] {
                    [byte] => Constant::Character(byte),
                    _ => Constant::Other(tree::CHAR),
                }
            }
            _ => return None,
        })
    }

    /// The bytes that the file has for this text.
    fn bytes<'t>(&self, text: &'t str) -> Cow<'t, [u8]> {
        if self.source.is_latin1 { WINDOWS_1252.encode(text).0 } else { text.as_bytes().into() }
    }

    /// The bytes that a string literal's content stands for.
    fn unescaped(&self, text: &str) -> Vec<u8> {
        let mut bytes = Vec::new();
        let mut rest = text;
        while let Some((before, after)) = rest.split_once('\\') {
            bytes.extend(self.bytes(before).iter());
            // The compiler keeps the backslash of an escape that it does not know.
            let (meant, length) = escape(after).unwrap_or((vec![b'\\'], 0));
            bytes.extend(meant);
            rest = &after[length..];
        }
        bytes.extend(self.bytes(rest).iter());
        bytes
    }
}

fn number(text: &str, written: &str) -> Constant {
    let (sign, digits) = text.strip_prefix('-').map_or((1, text), |rest| (-1, rest));
    let (radix, body) = [("0x", 16), ("0o", 8), ("0b", 2)]
        .into_iter()
        .find_map(|(prefix, radix)| Some((radix, digits.strip_prefix(prefix)?)))
        .unwrap_or((10, digits));
    if body.chars().all(|digit| digit.is_digit(radix)) {
        // A larger literal wraps around.
        let value = i64::from_str_radix(body, radix).ok().filter(|value| *value < 1 << 62);
        return value.map_or(Constant::Other(tree::INT), |value| Constant::Integer(sign * value));
    }
    for (suffix, of_type) in [('l', tree::INT32), ('L', tree::INT64), ('n', tree::NATIVEINT)] {
        if written.ends_with(suffix) {
            return Constant::Other(of_type);
        }
    }
    let (mantissa, exponent) = digits.split_once('e').unwrap_or((digits, "0"));
    let exponent = exponent.parse::<i64>().ok().filter(|power| power.abs() < 400 && radix == 10);
    match Number::parse(mantissa).zip(exponent.and_then(|power| Number::from(10).pow(power))) {
        Some((value, scale)) => Constant::Float(&(&value * &scale) * &sign.into()),
        None => Constant::Other(tree::FLOAT),
    }
}

/// What the text after a backslash stands for, and how much of it that takes.
pub(super) fn escape(after: &str) -> Option<(Vec<u8>, usize)> {
    let value = |digits: &str, radix: u32| {
        u32::from_str_radix(digits, radix).ok().filter(|_| !digits.starts_with('+'))
    };
    let code = |skip: usize, digits: usize, radix: u32| {
        let byte = u8::try_from(value(after.get(skip..skip + digits)?, radix)?).ok()?;
        Some((vec![byte], skip + digits))
    };
    match after.bytes().next()? {
        plain @ (b'\\' | b'"' | b'\'' | b' ') => Some((vec![plain], 1)),
        b'n' => Some((vec![b'\n'], 1)),
        b't' => Some((vec![b'\t'], 1)),
        b'r' => Some((vec![b'\r'], 1)),
        b'b' => Some((vec![8], 1)),
        b'\n' => Some((Vec::new(), after.len() - after[1..].trim_start_matches([' ', '\t']).len())),
        b'0'..=b'9' => code(0, 3, 10),
        b'x' => code(1, 2, 16),
        b'o' => code(1, 3, 8),
        _ => {
            let inside = after.strip_prefix("u{")?;
            let digits = &inside[..inside.bytes().take(7).position(|byte| byte == b'}')?];
            let letter = char::from_u32(value(digits, 16)?)?;
            Some((letter.to_string().into_bytes(), digits.len() + 3))
        }
    }
}
