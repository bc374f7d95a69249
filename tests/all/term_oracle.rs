//! A plain rewriter for term rewriting systems. It shares no code with the library: it reads the
//! file itself, and tries every rule at every innermost place of the whole term.

use std::collections::{BTreeMap, HashMap};

use fastrand::Rng;

#[derive(Clone, PartialEq, Eq, Hash, Debug)]
pub struct Term {
    pub name: String,
    pub arguments: Vec<Term>,
}

impl Term {
    pub fn symbols(&self) -> usize {
        1 + self.arguments.iter().map(Self::symbols).sum::<usize>()
    }

    pub fn text(&self) -> String {
        let arguments: String =
            self.arguments.iter().map(|term| format!(" {}", term.text())).collect();
        if arguments.is_empty() { self.name.clone() } else { format!("({}{arguments})", self.name) }
    }
}

pub struct Rule {
    pub left: Term,
    pub right: Term,
    cost: usize,
}

pub struct System {
    pub arities: BTreeMap<String, usize>,
    pub rules: Vec<Rule>,
}

/// What the runs from one term did, as far as they were followed.
pub struct Runs {
    /// The steps of the longest. A run that was cut short counts with the steps that it had made.
    pub steps: usize,
    pub normal_forms: Vec<Term>,
    /// Every run was followed to its end.
    pub is_complete: bool,
}

fn tokens(text: &str) -> Vec<String> {
    let mut tokens = Vec::new();
    for line in text.lines() {
        let code = line.split(';').next().unwrap();
        for (place, piece) in code.split('|').enumerate() {
            if place % 2 == 1 {
                tokens.push(format!("|{piece}"));
            } else {
                let spaced = piece.replace('(', " ( ").replace(')', " ) ");
                tokens.extend(spaced.split_whitespace().map(str::to_owned));
            }
        }
    }
    tokens
}

fn parse(tokens: &mut std::iter::Peekable<std::vec::IntoIter<String>>) -> Term {
    let first = tokens.next().unwrap();
    if first != "(" {
        return Term { name: first.trim_start_matches('|').into(), arguments: Vec::new() };
    }
    let mut term = parse(tokens);
    while tokens.next_if(|token| token == ")").is_none() {
        term.arguments.push(parse(tokens));
    }
    term
}

impl System {
    pub fn read(text: &str) -> Self {
        let mut tokens = tokens(text).into_iter().peekable();
        let mut system = Self { arities: BTreeMap::new(), rules: Vec::new() };
        while tokens.peek().is_some() {
            let Term { name, arguments: parts } = parse(&mut tokens);
            if name == "fun" {
                system.arities.insert(parts[0].name.clone(), parts[1].name.parse().unwrap());
            } else if name == "rule" {
                let cost = parts.get(3).map_or(1, |cost| cost.name.parse().unwrap());
                system.rules.push(Rule { left: parts[0].clone(), right: parts[1].clone(), cost });
            }
        }
        system
    }

    pub fn is_defined(&self, name: &str) -> bool {
        self.rules.iter().any(|rule| rule.left.name == name)
    }

    fn matches<'a>(
        &self,
        pattern: &'a Term,
        term: &'a Term,
        values: &mut Vec<(&'a str, &'a Term)>,
    ) -> bool {
        if !self.arities.contains_key(&pattern.name) {
            values.push((&pattern.name, term));
            return true;
        }
        let mut parts = pattern.arguments.iter().zip(&term.arguments);
        pattern.name == term.name
            && parts.all(|(pattern, term)| self.matches(pattern, term, values))
    }

    /// The terms that one step leads to, with its cost. Steps in different arguments commute, so only
    /// the first argument that can move does, or with `from_right` the last.
    fn successors(&self, term: &Term, from_right: bool) -> Vec<(Term, usize)> {
        let mut places: Vec<_> = (0..term.arguments.len()).collect();
        if from_right {
            places.reverse();
        }
        for place in places {
            let inner = self.successors(&term.arguments[place], from_right);
            if !inner.is_empty() {
                let with = |(argument, cost)| {
                    let mut whole = term.clone();
                    whole.arguments[place] = argument;
                    (whole, cost)
                };
                return inner.into_iter().map(with).collect();
            }
        }
        let mut successors = Vec::new();
        for rule in self.rules.iter().filter(|rule| rule.left.name == term.name) {
            let mut values = Vec::new();
            if self.matches(&rule.left, term, &mut values) {
                successors.push((instance(&rule.right, &values), rule.cost));
            }
        }
        successors
    }

    /// Follows all runs until so many symbols have been looked at.
    pub fn runs(&self, start: &Term, from_right: bool, mut room: usize) -> Runs {
        let mut runs = Runs { steps: 0, normal_forms: Vec::new(), is_complete: true };
        let mut most_steps: HashMap<Term, usize> = HashMap::new();
        let mut pending = vec![(start.clone(), 0)];
        while let Some((term, steps)) = pending.pop() {
            runs.steps = runs.steps.max(steps);
            let Some(rest) = room.checked_sub(term.symbols()).filter(|_| term.symbols() < 1000)
            else {
                runs.is_complete = false;
                break;
            };
            room = rest;
            if most_steps.get(&term).is_some_and(|&known| known >= steps) {
                continue;
            }
            let successors = self.successors(&term, from_right);
            if most_steps.insert(term.clone(), steps).is_none() && successors.is_empty() {
                runs.normal_forms.push(term);
            }
            pending.extend(successors.into_iter().map(|(next, cost)| (next, steps + cost)));
        }
        runs
    }

    /// A call on constructor terms. Mostly their parts are of the kinds that some pattern has in that
    /// place, so that runs get going, and now and then they are anything.
    pub fn start(&self, function: &str, depth: usize, random: &mut Rng) -> Option<Term> {
        let mut places = Places::default();
        for rule in &self.rules {
            places.note(self, &rule.left, &mut HashMap::new(), &rule.right);
        }
        let constructors: Vec<_> =
            self.arities.keys().filter(|name| !self.is_defined(name)).collect();
        self.fill(function, depth, &constructors, &places, random)
    }

    fn fill(
        &self,
        name: &str,
        depth: usize,
        constructors: &[&String],
        places: &Places,
        random: &mut Rng,
    ) -> Option<Term> {
        let mut arguments = Vec::new();
        for place in 0..self.arities[name] {
            let wants_leaf = depth == 0 || random.u8(..6) == 0;
            let class = places.class(&(name.to_owned(), place + 1));
            let is_typed = |name: &&String| places.class(&(name.to_string(), 0)) == class;
            let has_shape = |name: &&String| (self.arities[*name] == 0) == wants_leaf;
            let is_leaf = |name: &&String| self.arities[*name] == 0;
            let among = |wanted: &dyn Fn(&&String) -> bool| {
                constructors.iter().copied().filter(wanted).collect::<Vec<_>>()
            };
            let choices = [
                among(&|name| is_typed(name) && has_shape(name)),
                among(&|name| is_typed(name) && is_leaf(name)),
                among(&has_shape),
                among(&is_leaf),
            ];
            let skipped = if random.u8(..12) == 0 { 2 } else { 0 };
            let inner = choices.into_iter().skip(skipped).find_map(|names| random.choice(names))?;
            let less = if self.arities[inner] > 1 { 1 + random.usize(..2) } else { 1 };
            arguments.push(self.fill(
                inner,
                depth.saturating_sub(less),
                constructors,
                places,
                random,
            )?);
        }
        Some(Term { name: name.into(), arguments })
    }
}

/// A symbol with 0 for its result, or the number of an argument.
type Place = (String, usize);

/// The places that the rules move values between, as a forest.
#[derive(Default)]
struct Places {
    parents: HashMap<Place, Place>,
}

impl Places {
    fn class(&self, place: &Place) -> Place {
        let mut place = place;
        while let Some(parent) = self.parents.get(place) {
            place = parent;
        }
        place.clone()
    }

    fn note(
        &mut self,
        system: &System,
        left: &Term,
        variables: &mut HashMap<String, Place>,
        right: &Term,
    ) {
        let result = (left.name.clone(), 0);
        let mut pending = vec![(left, result.clone()), (right, result)];
        while let Some((term, place)) = pending.pop() {
            let own = if system.arities.contains_key(&term.name) {
                (term.name.clone(), 0)
            } else {
                variables.entry(term.name.clone()).or_insert(place.clone()).clone()
            };
            let [own, place] = [self.class(&own), self.class(&place)];
            if own != place {
                self.parents.insert(own, place);
            }
            pending
                .extend(term.arguments.iter().zip((1..).map(|number| (term.name.clone(), number))));
        }
    }
}

fn instance(term: &Term, values: &[(&str, &Term)]) -> Term {
    match values.iter().find(|(name, _)| *name == term.name) {
        Some((_, value)) => (*value).clone(),
        None => Term {
            name: term.name.clone(),
            arguments: term.arguments.iter().map(|argument| instance(argument, values)).collect(),
        },
    }
}
