//! Recurrences as people type them, rewritten line for line as plain rules.
//!
//! `$a_{n+1} - 2a_n = 1$` becomes `a(n + 1) = (1 + 2 * a(n))/(1); a(0) = a_0`. This applies only to
//! text that is refused as it stands, or that has a function with no base case.

use super::formula::KEYWORDS;
use super::lowering::BUILT_IN;
use super::recurrences::{self, Recurrences};
use crate::limits;
use crate::source::Parsed;

/// A word, a number, a symbol, or a bracket with what is in it.
#[derive(Clone, PartialEq, Debug)]
enum Piece {
    Word(String),
    Group(Vec<Piece>),
}

use Piece::{Group, Word};

/// `logb` is followed by its base.
const LOGARITHMS: &[&str] = &["log", "lg", "log2", "logb"];

const SPELLINGS: &[(&str, &str)] = &[
    ("\\left", ""),
    ("\\right", ""),
    ("\\,", " "),
    ("\\cdot", "*"),
    ("\\times", "*"),
    ("\\lfloor", " floor("),
    ("\\rfloor", ")"),
    ("\\lceil", " ceil("),
    ("\\rceil", ")"),
    ("⌊", " floor("),
    ("⌋", ")"),
    ("⌈", " ceil("),
    ("⌉", ")"),
    ("\\leq", "<="),
    ("\\le", "<="),
    ("\\geq", ">="),
    ("\\ge", ">="),
    ("\\neq", "!="),
    ("\\log_", " logb "),
    ("log_", " logb "),
    ("\\sum", " Σ"),
    ("∑", " Σ"),
    ("\\log", " log "),
    ("\\lg", " lg "),
    ("\\sqrt", " sqrt "),
    ("√", " sqrt "),
    ("\\frac", " frac "),
    ("\\Theta", " Θ"),
    ("Theta(", "Θ("),
    ("θ(", "Θ("),
    ("\\mathcal{O}", " O"),
    ("$", ";"),
    (":=", "="),
    ("==", "="),
    ("**", "^"),
    ("≥", ">="),
    ("≤", "<="),
    ("−", "-"),
    ("·", "*"),
    ("×", "*"),
    ("ⁿ", "^n"),
    ("²", "^2"),
    ("³", "^3"),
];

fn word(text: &str) -> Piece {
    Word(text.into())
}

fn is(piece: Option<&Piece>, words: &[&str]) -> bool {
    matches!(piece, Some(Word(own)) if words.contains(&own.as_str()))
}

fn name_of(piece: &Piece) -> Option<&str> {
    let Word(own) = piece else { return None };
    Some(own.as_str()).filter(|it| {
        it.starts_with(char::is_alphabetic)
            && !KEYWORDS.contains(it)
            && !["mod", "otherwise"].contains(it)
    })
}

fn number_of(piece: &Piece) -> Option<i64> {
    if let Word(own) = piece { own.parse().ok() } else { None }
}

fn text(pieces: &[Piece]) -> String {
    let mut all = String::new();
    for (place, piece) in pieces.iter().enumerate() {
        let is_call =
            matches!(piece, Group(_)) && place > 0 && name_of(&pieces[place - 1]).is_some();
        all += if place == 0 || is_call { "" } else { " " };
        all += &match piece {
            Word(own) => own.clone(),
            Group(inner) => format!("({})", text(inner)),
        };
    }
    all
}

fn pieces(line: &str) -> Option<Vec<Piece>> {
    let line = SPELLINGS
        .iter()
        .fold(line.to_owned(), |line, (written, meant)| line.replace(written, meant));
    let (mut open, mut rest) = (vec![Vec::new()], line.trim_start());
    while let Some(first) = rest.chars().next() {
        let length = match first {
            '0'..='9' => (0..rest.len()).find(|&place| {
                !matches!(
                    rest.as_bytes()[place..],
                    [b'0'..=b'9' | b'.', ..] | [b'e', b'0'..=b'9', ..]
                )
            }),
            _ if first.is_alphabetic() => rest.find(|it: char| !it.is_alphanumeric() && it != '\''),
            _ if ["<=", ">=", "!=", "->", "//", ".."].iter().any(|it| rest.starts_with(it)) => {
                Some(2)
            }
            _ => Some(first.len_utf8()),
        };
        let (own, after) = rest.split_at(length.unwrap_or(rest.len()));
        match first {
            '(' | '[' | '{' if open.len() < limits::NOTATION_DEPTH => open.push(Vec::new()),
            ')' | ']' | '}' => {
                let group = Group(open.pop()?);
                open.last_mut()?.push(group);
            }
            _ => open.last_mut()?.push(word(own)),
        }
        rest = after.trim_start();
    }
    open.pop().filter(|_| open.is_empty())
}

/// Subscripts become arguments.
fn with_calls(pieces: &[Piece]) -> Vec<Piece> {
    let (mut all, mut rest) = (Vec::new(), pieces.iter());
    while let Some(piece) = rest.next() {
        all.push(match (piece, rest.clone().next()) {
            (Word(own), Some(index)) if own == "_" => {
                rest.next();
                Group(with_calls(if let Group(inner) = index {
                    inner
                } else {
                    std::slice::from_ref(index)
                }))
            }
            (Group(inner), _) => Group(with_calls(inner)),
            _ => piece.clone(),
        });
    }
    all
}

/// The left side, the right side and the guard of each rule in a line.
fn statements(line: &[Piece], chosen: &mut Interpretation) -> Option<Vec<[Vec<Piece>; 3]>> {
    let mut all: Vec<[Vec<Piece>; 3]> = Vec::new();
    for part in line.split(|it| is(Some(it), &[";", ","])).filter(|it| !it.is_empty()) {
        let end = part
            .iter()
            .position(|it| is(Some(it), &["if", "for", "when", "otherwise"]))
            .unwrap_or(part.len());
        let (rule, guard) = (&part[..end], part.get(end + 1..).unwrap_or(&[]));
        if !rule.windows(2).any(|pair| name_of(&pair[0]).is_some() && matches!(pair[1], Group(_))) {
            all.last_mut().filter(|it| it[2].is_empty())?[2] = [rule, guard].concat();
            continue;
        }
        if let [name, argument @ Group(_), sign, right @ ..] = rule
            && is(Some(sign), &["<=", "<"])
        {
            (chosen.is_inequality, chosen.is_upper_only) = (true, true);
            all.push([vec![name.clone(), argument.clone()], right.to_vec(), guard.to_vec()]);
            continue;
        }
        let sides: Vec<_> = rule.split(|it| is(Some(it), &["=", ":", "->"])).collect();
        let (right, lefts) = sides.split_last().filter(|it| !it.1.is_empty())?;
        all.extend(lefts.iter().map(|left| [left.to_vec(), right.to_vec(), guard.to_vec()]));
    }
    Some(all)
}

/// What the plain rules do not show of the text that they stand for.
#[derive(Default)]
pub(crate) struct Interpretation {
    /// The plain rules, unless the text stands as it is. Their places are the ones that count.
    pub rules: Option<String>,
    /// The readings that involved a choice.
    pub notes: Vec<String>,
    /// The parameters that stand for the factors in `O` and `Θ` terms.
    pub constants: Vec<String>,
    /// The functions that stand for sums.
    pub helpers: Vec<String>,
    /// Some rule has `<=` for its `=`.
    pub is_inequality: bool,
    /// With that or an `O` term, no lower bound follows.
    pub is_upper_only: bool,
}

#[derive(Default)]
struct Reading {
    /// The whole text, which the names that are made up must not occur in.
    written: String,
    functions: Vec<String>,
    /// The rules for the sums so far.
    sums: Vec<String>,
    chosen: Interpretation,
}

/// `n`, `n + 2` or `n - 1`, as its name and its offset.
fn shifted(argument: &[Piece]) -> Option<(&str, i64)> {
    match argument {
        [name] => Some((name_of(name)?, 0)),
        [name, sign, step] if is(Some(sign), &["+", "-"]) => {
            Some((name_of(name)?, number_of(step)? * if *sign == word("+") { 1 } else { -1 }))
        }
        _ => None,
    }
}

fn names_in(pieces: &[Piece], found: &mut Vec<String>) {
    for (place, piece) in pieces.iter().enumerate() {
        match piece {
            Group(inner) => names_in(inner, found),
            _ if matches!(pieces.get(place + 1), Some(Group(_))) => {}
            _ => found.extend(
                name_of(piece).filter(|it| !found.iter().any(|own| own == it)).map(str::to_owned),
            ),
        }
    }
}

/// The arguments of the calls of a function.
fn calls_of<'p>(function: &str, pieces: &'p [Piece], found: &mut Vec<&'p [Piece]>) {
    for (place, piece) in pieces.iter().enumerate() {
        if let Group(inner) = piece {
            if place > 0 && pieces[place - 1] == word(function) {
                found.push(inner.as_slice());
            }
            calls_of(function, inner, found);
        }
    }
}

impl Reading {
    fn unused(&self, mut name: String) -> String {
        while self.written.contains(&name) {
            name.push('_');
        }
        name
    }

    fn note(&mut self, text: String) {
        if !self.chosen.notes.contains(&text) {
            self.chosen.notes.push(text);
        }
    }

    /// With every product, logarithm, fraction and sum written out. `bound` are the names that are numbers here.
    fn formula(&mut self, pieces: &[Piece], bound: &[String]) -> Option<Vec<Piece>> {
        let (mut all, mut rest): (Vec<Piece>, _) = (Vec::new(), pieces.iter());
        while let Some(piece) = rest.next() {
            let is_operand = |it: &Piece| !matches!(it, Word(own) if name_of(it).is_none() && !own.starts_with(|first: char| first.is_ascii_digit()));
            let is_call = matches!(piece, Group(_))
                && all
                    .last()
                    .and_then(name_of)
                    .is_some_and(|it| !bound.iter().any(|own| own == it));
            if is_operand(piece) && all.last().is_some_and(is_operand) && !is_call {
                // `1/2n` and `2^n n` can be read in two ways.
                let before = all.iter().rev().nth(1);
                let is_function = is(Some(piece), LOGARITHMS)
                    || name_of(piece)
                        .is_some_and(|name| self.functions.iter().any(|it| it == name));
                let ends_power = is_function
                    || matches!(piece, Group(_)) && all.last().and_then(number_of).is_some();
                let is_plain = !is(before, &["/", "%"]) && (ends_power || !is(before, &["^"]));
                is_plain.then(|| all.push(word("*")))?;
            }
            let mut operand = |reading: &mut Self| match rest.next()? {
                Group(inner) => reading.formula(inner, bound),
                single => Some(vec![single.clone()]),
            };
            match piece {
                Group(inner) => all.push(Group(self.formula(inner, bound)?)),
                Word(own) if self.functions.contains(own) => all.push(piece.clone()),
                Word(own) if own == "frac" => {
                    all.push(Group(vec![Group(operand(self)?), word("/"), Group(operand(self)?)]))
                }
                Word(own) if own == "//" => {
                    let start = all
                        .iter()
                        .rposition(|it| is(Some(it), &["+", "-", ","]))
                        .map_or(0, |it| it + 1);
                    let quotient =
                        [all.split_off(start), vec![word("/"), Group(operand(self)?)]].concat();
                    all.extend([word("floor"), Group(quotient)]);
                }
                Word(own) if own == "sqrt" => all.extend([piece.clone(), Group(operand(self)?)]),
                Word(own) if LOGARITHMS.contains(&own.as_str()) => {
                    all.push(self.logarithm(own, &mut rest, bound)?)
                }
                Word(own) if own == "Σ" => {
                    let (Some(Group(start)), Some(_), Some(last)) =
                        (rest.next(), rest.next(), rest.next())
                    else {
                        return None;
                    };
                    let (index, first) =
                        (start.first()?, start.get(2..).filter(|_| start[1] == word("="))?);
                    let length =
                        rest.clone().position(|it| is(Some(it), &["+", "-"])).unwrap_or(rest.len());
                    let term: Vec<_> = rest.by_ref().take(length).cloned().collect();
                    let operands = [term, vec![index.clone()], first.to_vec(), vec![last.clone()]];
                    all.extend(self.sum(&operands.join(&word(",")), bound)?);
                }
                Word(own)
                    if (own == "O" || own == "Θ")
                        && matches!(rest.clone().next(), Some(Group(_))) =>
                {
                    let term = Group(
                        rest.next().and_then(|it| self.formula(std::slice::from_ref(it), bound))?,
                    );
                    let name = self.unused(format!("constant_{}", self.chosen.constants.len() + 1));
                    let factor =
                        if own == "O" { format!("* {name}") } else { format!("/ ({name} + 1)") };
                    self.chosen.is_upper_only |= own == "O";
                    self.chosen.constants.push(name);
                    all.push(Group(vec![term, Word(factor)]));
                }
                Word(own) if own == "sum" => {
                    let Group(inner) = rest.next()? else { return None };
                    all.extend(self.sum(inner, bound)?);
                }
                _ => all.push(piece.clone()),
            }
        }
        Some(all)
    }

    /// What follows the word: a base that was a subscript, a power as in `log^2 n`, and the argument.
    fn logarithm(
        &mut self,
        name: &str,
        rest: &mut std::slice::Iter<Piece>,
        bound: &[String],
    ) -> Option<Piece> {
        if rest.clone().filter(|it| is(Some(it), LOGARITHMS)).count() > limits::NOTATION_DEPTH {
            return None;
        }
        let base = if name == "logb" { Some(rest.next()?.clone()) } else { None };
        let power: Vec<_> = if is(rest.clone().next(), &["^"]) {
            rest.by_ref().take(2).cloned().collect()
        } else {
            Vec::new()
        };
        let mut argument = match rest.next()? {
            Group(inner) => self.formula(inner, bound)?,
            Word(own) if LOGARITHMS.contains(&own.as_str()) => {
                vec![self.logarithm(own, rest, bound)?]
            }
            single => vec![single.clone()],
        };
        if name != "log2" && base.is_none() && !argument.contains(&word(",")) {
            self.note("a logarithm without a base has base 2".into());
        }
        argument.extend(base.into_iter().flat_map(|base| [word(","), base]));
        let function = word(if argument.contains(&word(",")) { "log" } else { "log2" });
        Some(Group([vec![function, Group(argument)], power].concat()))
    }

    /// A call of a new function that adds up so many terms.
    fn sum(&mut self, operands: &[Piece], bound: &[String]) -> Option<[Piece; 2]> {
        let [term, [index], first, last] =
            operands.split(|it| *it == word(",")).collect::<Vec<_>>()[..]
        else {
            return None;
        };
        let (index, mut used) = (name_of(index)?.to_owned(), Vec::new());
        let (term, first, last) = (
            self.formula(term, &[bound, std::slice::from_ref(&index)].concat())?,
            self.formula(first, bound)?,
            self.formula(last, bound)?,
        );
        for it in [&term, &first] {
            names_in(it, &mut used);
        }
        let others: String = used
            .iter()
            .filter(|it| bound.contains(it) && **it != index)
            .map(|it| format!(", {it}"))
            .collect();
        let name = self.unused(format!("sum{}", self.sums.len() + 1));
        let (terms, first, term) = (self.unused("terms".into()), text(&first), text(&term));
        self.chosen.helpers.push(name.clone());
        self.sums.push(format!(
            "{name}(0{others}) = 0; {name}({terms} + 1{others}) = {name}({terms}{others}) \
             + (let {index} = {terms} + ({first}) in {term})"
        ));
        Some([
            Word(name),
            Group(vec![Word(format!("max(({}) - ({first}) + 1, 0){others}", text(&last)))]),
        ])
    }

    fn rule(&mut self, [left, right, guard]: &[Vec<Piece>; 3]) -> Option<String> {
        let mut bound = Vec::new();
        for it in left.iter().filter(|it| matches!(it, Group(_))) {
            names_in(std::slice::from_ref(it), &mut bound);
        }
        let (left, right, guard) = (
            self.formula(left, &bound)?,
            self.formula(right, &bound)?,
            self.formula(guard, &bound)?,
        );
        let guard = if guard.is_empty() { String::new() } else { format!(" if {}", text(&guard)) };
        let [Word(name), Group(argument)] = left.as_slice() else {
            return Some(self.solved(&left, &right)? + &guard);
        };
        let (factor, variable, offset) = match argument.as_slice() {
            [factor, times, rest @ ..] if *times == word("*") && guard.is_empty() => {
                shifted(rest).and_then(|it| Some((number_of(factor)?, it.0, it.1)))?
            }
            _ => return Some(format!("{} = {}{guard}", text(&left), text(&right))),
        };
        let fits = format!("{variable} >= {offset} and ({variable} - ({offset})) % {factor} == 0");
        Some(format!(
            "{name}({variable}) = (let {variable} = floor(({variable} - ({offset}))/{factor}) in {}) if {fits}",
            text(&right)
        ))
    }

    /// Solves an equation for its newest term, which must be a plain factor of one summand.
    fn solved(&mut self, left: &[Piece], right: &[Piece]) -> Option<String> {
        let (mut summands, mut calls) = (Vec::<(bool, Vec<Piece>)>::new(), Vec::new());
        for (side, is_right) in [(left, false), (right, true)] {
            summands.push((is_right, Vec::new()));
            for piece in side {
                let last = &mut summands.last_mut()?.1;
                if is(Some(piece), &["+", "-"]) && !is(last.last(), &["*", "/", "^"]) {
                    summands.push((is_right != (*piece == word("-")), Vec::new()));
                } else {
                    last.push(piece.clone());
                }
            }
        }
        let function = self.functions.iter().find(|it| left.contains(&word(it)))?.clone();
        for side in [left, right] {
            calls_of(&function, side, &mut calls);
        }
        let newest = calls
            .iter()
            .map(|it| Some((shifted(it)?.1, *it)))
            .collect::<Option<Vec<_>>>()?
            .into_iter()
            .max_by_key(|it| it.0)?
            .1;
        let call = [word(&function), Group(newest.to_vec())];
        let find = |(number, (_, own)): (usize, &(bool, Vec<Piece>))| {
            Some((number, own.windows(2).position(|it| it == call)?))
        };
        let (number, place) = summands
            .iter()
            .enumerate()
            .find_map(find)
            .filter(|_| calls.iter().filter(|it| **it == newest).count() == 1)?;
        let (is_negative, mut factor) = summands.remove(number);
        let is_factor =
            |it: &Piece| !matches!(it, Word(own) if ["%", "mod", "!", "|"].contains(&own.as_str()));
        (factor.iter().all(is_factor)
            && !is(factor[..place].last(), &["/", "^"])
            && !is(factor.get(place + 2), &["^"]))
        .then_some(())?;
        factor.splice(place..place + 2, [word("1")]);
        let others = summands.iter().filter(|it| !it.1.is_empty()).map(|(sign, own)| {
            format!(" {} {}", if *sign == is_negative { "-" } else { "+" }, text(own))
        });
        self.note(format!("the equation is solved for {}", text(&call)));
        Some(format!("{} = (0{})/({})", text(&call), others.collect::<String>(), text(&factor)))
    }

    /// For a function of one argument whose only rule always calls it again.
    fn base_cases(&mut self, function: &str, rules: &[&[Vec<Piece>; 3]]) -> Option<String> {
        let [[left, right, guard]] =
            rules.iter().filter(|it| it[0].contains(&word(function))).collect::<Vec<_>>()[..]
        else {
            return None;
        };
        let mut calls = Vec::new();
        for side in [left, right] {
            calls_of(function, side, &mut calls);
        }
        let variable = shifted(calls.first()?)
            .filter(|_| {
                guard.is_empty()
                    && calls.len() > 1
                    && !right.iter().any(|it| is(Some(it), &["|", "then"]))
            })?
            .0;
        let offsets = calls.iter().map(|it| Some(shifted(it).filter(|it| it.0 == variable)?.1));
        let offsets: Vec<_> = offsets.collect::<Option<_>>()?;
        let newest = *offsets
            .iter()
            .max()
            .filter(|&&it| left.len() > 2 || it == offsets[0] && !offsets[1..].contains(&it))?;
        let count = Some(newest.checked_sub(*offsets.iter().min()?)?)
            .filter(|it| (1..=limits::SUPPLIED_VALUES).contains(it))?;
        self.note(format!("{function} has no base case, so its first values are the parameters {function}_0 and so on"));
        Some((0..count).map(|it| format!("; {function}({it}) = {function}_{it}")).collect())
    }
}

/// Reads a file of recurrences, in plain rules or in a looser notation.
pub(crate) fn read(written: &str) -> Parsed<(Recurrences, Interpretation)> {
    let plain = recurrences::read(written);
    let has_base_cases =
        |file: &Recurrences| file.functions.iter().all(|it| it.body.can_return_at_once());
    if !plain.as_ref().is_ok_and(has_base_cases)
        && let Some((rules, chosen)) = plain_rules(written, plain.is_ok())
        && let Ok(file) = recurrences::read(&rules)
    {
        return Ok((file, Interpretation { rules: Some(rules), ..chosen }));
    }
    Ok((plain?, Interpretation::default()))
}

/// The text as plain rules, and the readings that were chosen; `None` if it should stand as it is.
fn plain_rules(written: &str, is_read: bool) -> Option<(String, Interpretation)> {
    if written.len() > limits::NOTATION_BYTES {
        return None;
    }
    let (mut reading, mut lines) =
        (Reading { written: written.into(), ..Reading::default() }, Vec::new());
    for line in written.lines() {
        lines
            .push(statements(&with_calls(&pieces(line.split('#').next()?)?), &mut reading.chosen)?);
    }
    let all: Vec<_> = lines.iter().flatten().collect();
    for [left, ..] in &all {
        let is_head = |pair: &&[Piece]| {
            matches!(&pair[1], Group(inner) if !inner.contains(&pair[0]))
                && name_of(&pair[0]).is_some_and(|it| left.len() == 2 || !BUILT_IN.contains(&it))
        };
        reading.functions.push(name_of(&left.windows(2).find(is_head)?[0])?.to_owned());
    }
    let bases: String =
        reading.functions.clone().iter().filter_map(|it| reading.base_cases(it, &all)).collect();

    // A caller need not be monotonic in a function that is only bounded.
    if reading.chosen.is_inequality
        && (is_read || reading.functions.iter().any(|it| *it != reading.functions[0]))
    {
        return None;
    }
    let rules = if is_read {
        Some(
            written
                .lines()
                .map(|line| line.split('#').next().unwrap_or(""))
                .collect::<Vec<_>>()
                .join("\n"),
        )
        .filter(|_| !bases.is_empty())?
    } else {
        let line = |own: &Vec<_>| {
            Some(own.iter().map(|it| reading.rule(it)).collect::<Option<Vec<_>>>()?.join("; "))
        };
        lines.iter().map(line).collect::<Option<Vec<_>>>()?.join("\n")
    };
    let rules = format!("{}{bases}; {}\n", rules.trim_end(), reading.sums.join("; "));
    Some((rules, reading.chosen))
}
