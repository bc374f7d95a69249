//! The format strings of `Printf` and `Format`.

use super::tree::{self, TypeId};

pub(crate) enum Piece {
    Text(Vec<u8>),
    /// A conversion such as `%02d`, the type that it prints, and how many `*`s it has.
    Value(String, TypeId, usize),
    /// `%a`.
    Printer,
    /// `%t`.
    Thunk,
}

/// `None` for the rare conversions that take or make formats, and for those of `Scanf` alone.
pub(crate) fn pieces(format: &[u8]) -> Option<Vec<Piece>> {
    let mut pieces = Vec::new();
    let mut rest = format;
    while let Some(start) = rest.iter().position(|&byte| byte == b'%') {
        pieces.push(Piece::Text(rest[..start].to_vec()));
        rest = &rest[start..];
        let mut end = 1 + rest[1..].iter().position(|byte| !b"0123456789.-+ #*".contains(byte))?;
        let is_sized = rest.get(end + 1).is_some_and(|next| b"diuxXo".contains(next));
        let of_type = match rest[end] {
            b'l' if is_sized => Some(tree::INT32),
            b'L' if is_sized => Some(tree::INT64),
            b'n' if is_sized => Some(tree::NATIVEINT),
            _ => None,
        };
        end += usize::from(of_type.is_some());
        let conversion = String::from_utf8_lossy(&rest[..=end]).into_owned();
        let stars = conversion.matches('*').count();
        let value = |id| Piece::Value(conversion, of_type.unwrap_or(id), stars);
        pieces.push(match rest[end] {
            b'%' | b'@' => Piece::Text(vec![rest[end]]),
            b'!' | b',' => Piece::Text(Vec::new()),
            b'a' => Piece::Printer,
            b't' => Piece::Thunk,
            b'd' | b'i' | b'u' | b'x' | b'X' | b'o' | b'n' | b'l' | b'L' | b'N' => value(tree::INT),
            b's' | b'S' => value(tree::STRING),
            b'c' | b'C' => value(tree::CHAR),
            b'b' | b'B' => value(tree::BOOL),
            b'f' | b'F' | b'e' | b'E' | b'g' | b'G' | b'h' | b'H' => value(tree::FLOAT),
            _ => return None,
        });
        rest = &rest[end + 1..];
    }
    pieces.push(Piece::Text(rest.to_vec()));
    pieces.retain(|piece| !matches!(piece, Piece::Text(text) if text.is_empty()));
    Some(pieces)
}

/// A conversion, taken apart.
pub(crate) struct Conversion {
    pub width: usize,
    pub precision: Option<usize>,
    pub letter: char,
}

impl Conversion {
    /// `None` if its width or precision is an argument.
    pub fn read(text: &str) -> Option<Self> {
        let body = text.strip_prefix('%')?.trim_end_matches(char::is_alphabetic);
        let numbers = body.trim_start_matches(['-', '+', ' ', '#', '0']);
        let number = |digits: &str| if digits.is_empty() { Some(0) } else { digits.parse().ok() };
        let (width, precision) = match numbers.split_once('.') {
            Some((width, precision)) => (number(width)?, Some(number(precision)?)),
            None => (number(numbers)?, None),
        };
        // OCaml never pads a character, and takes a lone precision on text for a width.
        let letter = text.chars().last()?;
        let width = match letter {
            'c' | 'C' => 0,
            's' | 'S' | 'b' | 'B' if width == 0 && !body.contains("0.") => precision.unwrap_or(0),
            _ => width,
        };
        Some(Self { width, precision, letter })
    }
}
