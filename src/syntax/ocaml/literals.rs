//! Numbers, characters and strings.

use tree_sitter::Node;

use super::Reader;
use super::parse::part_of_kind;
use crate::algebra::Number;
use crate::syntax::tree::{self, Constant};

impl Reader<'_> {
    pub(super) fn constant(&self, node: Node) -> Option<Constant> {
        let span = self.span(node);
        let text = self.source.text.get(span.start..span.end)?;
        // Decoding a file, or its line ends, changes how many bytes such a literal has.
        let is_exact = self.source.is_verbatim || text.is_ascii() && !text.contains('\n');
        Some(match node.kind() {
            "unit" => Constant::Unit,
            "number" | "signed_number" => {
                number(&self.text(node).replace(['_', ' ', '+'], "").to_ascii_lowercase(), text)
            }
            "string" | "quoted_string" if !is_exact => Constant::Other(tree::STRING),
            "string" => Constant::Text(unescaped(text.get(1..text.len() - 1)?).into()),
            "quoted_string" => {
                let (start, end) = (text.find('|')? + 1, text.rfind('|')?);
                Constant::Text(text.get(start..end)?.as_bytes().into())
            }
            "character" => match unescaped(self.text(part_of_kind(node, "character_content")?))[..]
            {
                [byte] => Constant::Character(byte),
                _ => Constant::Other(tree::CHAR),
            },
            _ => return None,
        })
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
    let exponent = exponent.parse::<i64>().ok().filter(|it| it.abs() < 400 && radix == 10);
    match Number::parse(mantissa).zip(exponent.and_then(|it| Number::from(10).pow(it))) {
        Some((value, scale)) => Constant::Float(&(&value * &scale) * &sign.into()),
        None => Constant::Other(tree::FLOAT),
    }
}

/// The bytes that a string literal's content stands for.
fn unescaped(text: &str) -> Vec<u8> {
    let (mut bytes, mut rest) = (Vec::new(), text);
    while let Some((before, after)) = rest.split_once('\\') {
        bytes.extend(before.bytes());
        let code = |skip: usize, digits: usize, radix: u32| {
            let value = u32::from_str_radix(after.get(skip..skip + digits)?, radix).ok()?;
            Some((vec![value as u8], skip + digits))
        };
        let unicode = || {
            let (digits, _) = after.strip_prefix("u{")?.split_once('}')?;
            let letter = char::from_u32(u32::from_str_radix(digits, 16).ok()?)?;
            Some((letter.to_string().into_bytes(), digits.len() + 3))
        };
        let escape = match after.bytes().next() {
            Some(plain @ (b'\\' | b'"' | b'\'' | b' ')) => Some((vec![plain], 1)),
            Some(b'n') => Some((vec![b'\n'], 1)),
            Some(b't') => Some((vec![b'\t'], 1)),
            Some(b'r') => Some((vec![b'\r'], 1)),
            Some(b'b') => Some((vec![8], 1)),
            Some(b'\n') => {
                Some((Vec::new(), after.len() - after[1..].trim_start_matches([' ', '\t']).len()))
            }
            Some(b'0'..=b'9') => code(0, 3, 10),
            Some(b'x') => code(1, 2, 16),
            Some(b'o') => code(1, 3, 8),
            _ => unicode(),
        };
        // The compiler keeps the backslash of an escape that it does not know.
        let (meant, length) = escape.unwrap_or((vec![b'\\'], 0));
        bytes.extend(meant);
        rest = &after[length..];
    }
    bytes.extend(rest.bytes());
    bytes
}
