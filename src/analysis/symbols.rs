//! Gives a summary's symbols their names in a report: as variables where they are sizes of the
//! arguments, and otherwise as quantities.

use super::phrases::Phrases;
use crate::abstraction::size_name;
use crate::algebra::{Number, Operator, Size, Sort, Variable};
use crate::formula::Formula;
use crate::measure::{Measure, Path, PathStep};
use crate::relative::{Quantity, QuantityKind};
use crate::report::SizeVariable;
use crate::summary::{ARRAY_ELEMENT, Gauge, Kind, Place, Polynomial, Root, Step, Symbol, Taken};

#[derive(Clone, PartialEq)]
pub(super) enum Meaning {
    Variable(SizeVariable),
    Quantity(Quantity),
}

/// A name in a formula, and in words what it stands for.
#[derive(Clone)]
pub(super) struct Named {
    pub name: String,
    pub text: String,
    pub meaning: Meaning,
    symbol: Symbol,
}

pub(super) struct Names<'a> {
    pub phrases: Phrases<'a>,
    /// The variables that the report has already.
    known: Vec<SizeVariable>,
    all: Vec<Named>,
}

/// A size of an argument that bounds a symbol and that a report can name, with the steps to it.
fn as_variable(symbol: &Symbol) -> Option<(String, Measure, &[Step], Gauge)> {
    let Root::Argument(index) = symbol.root else { return None };
    let is_field = |step: &Step| matches!(step, Step::Content(field) if &**field != ARRAY_ELEMENT);
    if symbol.steps.iter().any(is_field) {
        return None;
    }
    let is_among = |step: &Step| matches!(step, Step::Head | Step::Element | Step::Every);
    let has_no_name = |step: &Step| {
        matches!(step, Step::Named(_) | Step::Field(_, 0))
            || symbol.gauge == Gauge::Size && is_among(step)
    };
    let (steps, gauge) = match symbol.steps.iter().position(has_no_name) {
        Some(_) if !symbol.gauge.counts_parts() => return None,
        Some(cut) => {
            let first = symbol.steps.iter().position(is_among).unwrap_or(cut);
            (&symbol.steps[..cut.min(first)], Gauge::Size)
        }
        None => (&symbol.steps[..], symbol.gauge),
    };
    let mut path = Path::from(crate::measure::Root::Argument(index));
    for step in steps {
        path = match step {
            Step::Field(place, _) => path.then(PathStep::Part(*place as usize)),
            Step::Payload(name) => path.then(PathStep::Payload(name.clone())),
            Step::Head | Step::Element | Step::Every => path.then(PathStep::Elements),
            _ => path,
        };
    }
    let measure = match gauge {
        Gauge::Size => Measure::Size,
        Gauge::High | Gauge::Low if steps.iter().any(is_among) => return None,
        Gauge::High | Gauge::Low => Measure::Value,
        _ if steps.contains(&Step::Every) => Measure::Total,
        _ if steps.iter().any(is_among) => Measure::Longest,
        _ => Measure::Length,
    };
    Some((path.to_string(), measure, steps, gauge))
}

fn kind_of(symbol: &Symbol) -> QuantityKind {
    match symbol.kind() {
        Some(Kind::Global | Kind::Mutable) => QuantityKind::State,
        Some(Kind::Returned) => QuantityKind::Returned,
        Some(Kind::Calls) => QuantityKind::Calls,
        Some(Kind::Turns) => QuantityKind::Turns,
        Some(Kind::Steps) => QuantityKind::Steps,
        Some(Kind::Peak) | None => QuantityKind::Peak,
    }
}

impl<'a> Names<'a> {
    pub fn new(phrases: Phrases<'a>, known: &[SizeVariable]) -> Self {
        Self { phrases, known: known.to_vec(), all: Vec::new() }
    }

    /// The source of the function itself.
    pub fn file(&self) -> &str {
        &self.phrases.sources[self.phrases.program.definitions[self.phrases.id].header.file].name
    }

    /// Adds each name that has been given out, with what it stands for, unless it is there.
    pub fn explain(&self, meanings: &mut Vec<(String, String)>) {
        for own in &self.all {
            if meanings.iter().all(|(name, _)| *name != own.name) {
                meanings.push((own.name.clone(), own.text.clone()));
            }
        }
    }

    fn is_taken(&self, name: &str) -> bool {
        self.known.iter().any(|own| own.name == name) || self.all.iter().any(|own| own.name == name)
    }

    /// The file and the line of a place. One in the library is put down to the function itself.
    pub fn line(&self, place: Place) -> (String, usize) {
        let own = &self.phrases.program.definitions[self.phrases.id].header;
        let (file, span) =
            if place == Place::NOWHERE { (own.file, own.span) } else { (place.file, place.span) };
        (self.phrases.sources[file].name.clone(), self.phrases.sources[file].line(span))
    }

    fn number(&mut self, symbol: &Symbol) -> usize {
        if let Some(known) = self.all.iter().position(|own| own.symbol == *symbol) {
            return known;
        }
        let named = match as_variable(symbol) {
            Some((of, measure, steps, gauge)) => {
                let is_it = |own: &SizeVariable| own.of == of && own.measure == measure;
                let listed = self
                    .all
                    .iter()
                    .position(|own| matches!(&own.meaning, Meaning::Variable(own) if is_it(own)));
                if let Some(known) = listed {
                    return known;
                }
                let known = self.known.iter().find(|own| is_it(own)).map(|own| own.name.clone());
                let name = known.unwrap_or_else(|| size_name(measure, &|name| self.is_taken(name)));
                let gauge = if measure == Measure::Value { Gauge::High } else { gauge };
                let text = self.phrases.meaning(&symbol.root, steps, gauge);
                let meaning = Meaning::Variable(SizeVariable { name: name.clone(), of, measure });
                Named { name, text, meaning, symbol: symbol.clone() }
            }
            None => self.quantity(symbol),
        };
        self.all.push(named);
        self.all.len() - 1
    }

    fn quantity(&self, symbol: &Symbol) -> Named {
        let kind = kind_of(symbol);
        let letter = match kind {
            QuantityKind::State => "g",
            QuantityKind::Returned => "r",
            QuantityKind::Calls => "c",
            QuantityKind::Peak => "p",
            QuantityKind::Turns => "t",
            QuantityKind::Steps => "u",
        };
        let numbered = (2..).map(|number| format!("{letter}{number}"));
        let mut spellings = [letter.to_owned()].into_iter().chain(numbered);
        let name = spellings.find(|name| !self.is_taken(name)).unwrap_or_default();
        let (file, line) = self.line(match &symbol.root {
            Root::Global(_, place) => *place,
            Root::Quantity(own) => own.place,
            _ => Place::NOWHERE,
        });
        let text = self.phrases.of(symbol);
        let meaning = Meaning::Quantity(Quantity {
            name: name.clone(),
            kind,
            file,
            line,
            text: text.clone(),
        });
        Named { name, text, meaning, symbol: symbol.clone() }
    }

    fn size(&mut self, symbol: &Symbol) -> Size {
        let number = self.number(symbol);
        match &self.all[number].meaning {
            Meaning::Variable(own) if own.measure == Measure::Value => {
                let value = Size::from(Variable::new(number, Sort::Integer));
                if symbol.gauge == Gauge::Low { -&value } else { value }.greater(&Size::ZERO)
            }
            _ => Variable::new(number, Sort::Natural).into(),
        }
    }

    /// A bound as a formula, with the names that it uses: the arguments' first.
    pub fn formula(&mut self, bound: &Polynomial) -> (Formula, Vec<Named>) {
        let mut symbols: Vec<&Symbol> = bound.symbols().collect();
        symbols.sort_by_key(|symbol| match &symbol.root {
            Root::Argument(index) => (None, *index, symbol.steps.len()),
            _ => (symbol.kind(), 0, symbol.steps.len()),
        });
        let mut used: Vec<usize> = Vec::new();
        for symbol in symbols {
            let number = self.number(symbol);
            if !used.contains(&number) {
                used.push(number);
            }
        }
        let mut sum = Size::ZERO;
        for term in bound.terms() {
            let mut product = Size::from(Number::from(num_bigint::BigInt::from(term.coefficient)));
            for factor in term.factors.iter() {
                let size = self.size(&factor.symbol);
                let taken = match factor.taken {
                    Taken::Whole => size,
                    // Only a root that is rounded down can be evaluated.
                    Taken::Root => Size::apply(Operator::Sqrt, &[size]).floor().plus(1),
                    Taken::Logarithm => Size::apply(Operator::CeilLog, &[size.plus(1), 2.into()]),
                };
                product = &product * &taken;
            }
            sum = &sum + &product;
        }
        let names = self.all.iter().map(|own| own.name.clone()).collect();
        (
            Formula { size: sum, names },
            used.into_iter().map(|number| self.all[number].clone()).collect(),
        )
    }
}
