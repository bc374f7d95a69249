//! Runs each rule on unknown arguments, and follows some of its calls into their rules.
//!
//! Where a pattern meets a variable, the variable is narrowed to that pattern. In `if(lt(x, y), ..)`
//! the result of `lt` is a variable, so following `if` narrows it to `true` on one path and to `false`
//! on another. A third path leaves the call of `if` stuck.

use super::{Rule, Symbol, Term, TermSystem};
use crate::limits;

/// A call that a path does not follow.
#[derive(Clone, PartialEq, Debug)]
pub(crate) struct Call {
    pub function: Symbol,
    pub arguments: Vec<Term>,
    /// As much of its result as the path depends on.
    pub result: Term,
}

/// One way in which a call can go. All its terms are values.
#[derive(Clone, PartialEq, Debug)]
pub(crate) struct Path {
    /// The place of the first rule among its function's. `None` if the call stays as it is.
    pub rule: Option<usize>,
    /// The values of that rule's variables.
    pub bindings: Vec<Term>,
    pub arguments: Vec<Term>,
    /// Innermost first.
    pub calls: Vec<Call>,
    pub result: Term,
    /// The steps outside `calls`.
    pub steps: i64,
    /// How many variables its terms have.
    pub variables: usize,
}

/// A system with the paths of its functions.
pub(crate) struct Program<'a> {
    pub system: &'a TermSystem,
    /// The functions whose paths call one another, callees first.
    pub groups: Vec<Vec<Symbol>>,
    paths: Vec<Vec<Path>>,
}

impl<'a> Program<'a> {
    /// The system must have no `obstacle`. The `heads` are where recursions are cut. Each rule is
    /// unfolded as far as it can be without making too many paths.
    pub fn new(system: &'a TermSystem, heads: &[Symbol]) -> Self {
        let mut paths = vec![Vec::new(); system.declarations.len()];
        let mut is_head = vec![false; paths.len()];
        for head in heads {
            is_head[head.0] = true;
        }
        for group in system.groups(|function| system.callees(function)) {
            for &function in &group {
                for place in 0..system[function].rules.len() {
                    let unfolded = Reach::ALL.into_iter().find_map(|reach| {
                        Unfolding::new(system, &is_head, &group, reach).paths(function, place)
                    });
                    paths[function.0].extend(unfolded.expect("following nothing makes one path"));
                }
            }
        }
        let mut program = Self { system, groups: Vec::new(), paths };
        program.groups = system.groups(|function| program.callees(function));
        for group in &program.groups {
            let is_recursive = program.is_recursive(group);
            for &function in group {
                let declaration = &system[function];
                let fits_all = |rule: &Rule| rule.patterns.iter().all(|term| term.root().is_none());
                if is_recursive || !declaration.rules.iter().any(fits_all) {
                    program.paths[function.0].push(Path::stuck(function, declaration.arity));
                }
            }
        }
        program
    }

    pub fn paths(&self, function: Symbol) -> &[Path] {
        &self.paths[function.0]
    }

    pub fn share_a_group(&self, function: Symbol, other: Symbol) -> bool {
        self.groups.iter().any(|group| group.contains(&function) && group.contains(&other))
    }

    pub fn is_recursive(&self, group: &[Symbol]) -> bool {
        group.len() > 1 || self.callees(group[0]).contains(&group[0])
    }

    /// The functions that its paths call, in order and once each.
    pub fn callees(&self, function: Symbol) -> Vec<Symbol> {
        let calls = self.paths(function).iter().flat_map(|path| &path.calls);
        let mut callees: Vec<_> = calls.map(|call| call.function).collect();
        callees.sort();
        callees.dedup();
        callees
    }
}

impl Path {
    fn stuck(function: Symbol, arity: usize) -> Self {
        let arguments: Vec<_> = (0..arity).map(Term::Variable).collect();
        Self {
            rule: None,
            bindings: Vec::new(),
            result: Term::Apply(function, arguments.as_slice().into()),
            arguments,
            calls: Vec::new(),
            steps: 0,
            variables: arity,
        }
    }

    /// The path that takes no step, and hands a call that a rule fits on to that rule.
    pub fn handing_on(function: Symbol, rule: &Rule) -> Self {
        let result = Term::Variable(rule.variables.len());
        Self {
            rule: None,
            bindings: (0..rule.variables.len()).map(Term::Variable).collect(),
            arguments: rule.patterns.clone(),
            calls: vec![Call {
                function,
                arguments: rule.patterns.clone(),
                result: result.clone(),
            }],
            result,
            steps: 0,
            variables: rule.variables.len() + 1,
        }
    }

    /// The runs of this path in which a rule fits one of its calls. `None` if there are none.
    pub fn entering(&self, call: usize, rule: &Rule) -> Option<Self> {
        let mut narrowing = Narrowing::new(self.variables);
        narrowing.fit(rule, &self.calls[call].arguments)?;
        Some(narrowing.applied_to(self))
    }

    /// The values of a rule's variables at a call that has been narrowed by `entering` it.
    pub fn bindings_at(&self, call: usize, rule: &Rule) -> Vec<Term> {
        let mut narrowing = Narrowing::new(self.variables);
        let bindings = narrowing.fit(rule, &self.calls[call].arguments);
        bindings.filter(|_| narrowing.narrowed() == 0).expect("the rule fits as it is")
    }

    /// The runs of this path in which one of its calls stays as it is. `None` if there are none.
    pub fn leaving(&self, call: usize) -> Option<Self> {
        let mut rest = self.clone();
        let Call { function, arguments, result: Term::Variable(result) } = rest.calls.remove(call)
        else {
            return None;
        };
        let mut narrowing = Narrowing::new(self.variables);
        narrowing.values[result] = Some(Term::Apply(function, arguments.into()));
        Some(narrowing.applied_to(&rest))
    }

    fn terms(&self) -> impl Iterator<Item = &Term> {
        let of_calls =
            self.calls.iter().flat_map(|call| call.arguments.iter().chain([&call.result]));
        self.arguments.iter().chain(of_calls).chain([&self.result])
    }

    fn map(&self, change: impl Fn(&Term) -> Term) -> Self {
        let all = |terms: &[Term]| terms.iter().map(&change).collect();
        let call = |call: &Call| Call {
            function: call.function,
            arguments: all(&call.arguments),
            result: change(&call.result),
        };
        Self {
            bindings: all(&self.bindings),
            arguments: all(&self.arguments),
            calls: self.calls.iter().map(call).collect(),
            result: change(&self.result),
            ..*self
        }
    }
}

/// What the variables of a path have been narrowed to.
#[derive(Clone)]
struct Narrowing {
    values: Vec<Option<Term>>,
}

impl Narrowing {
    fn new(variables: usize) -> Self {
        Self { values: vec![None; variables] }
    }

    fn fresh(&mut self) -> Term {
        self.values.push(None);
        Term::Variable(self.values.len() - 1)
    }

    /// Narrows the arguments until a rule fits them, and gives the values of its variables.
    fn fit(&mut self, rule: &Rule, arguments: &[Term]) -> Option<Vec<Term>> {
        let mut bindings = vec![None; rule.variables.len()];
        let mut pending: Vec<_> = rule.patterns.iter().zip(arguments.iter().cloned()).collect();
        while let Some((pattern, value)) = pending.pop() {
            match (pattern, value) {
                (Term::Variable(variable), value) => bindings[*variable] = Some(value),
                (Term::Apply(wanted, patterns), Term::Apply(symbol, values)) => {
                    if *wanted != symbol {
                        return None;
                    }
                    pending.extend(patterns.iter().zip(values.iter().cloned()));
                }
                (Term::Apply(wanted, patterns), Term::Variable(variable)) => {
                    if self.values[variable].is_none() {
                        let parts = patterns.iter().map(|_| self.fresh()).collect();
                        self.values[variable] = Some(Term::Apply(*wanted, parts));
                    }
                    pending.push((pattern, self.values[variable].clone()?));
                }
            }
        }
        bindings.into_iter().collect()
    }

    fn narrowed(&self) -> usize {
        self.values.iter().flatten().count()
    }

    /// Takes a term's symbols off `room`. `None` if it has more, as a term that shares parts may.
    fn measure(&self, term: &Term, room: &mut usize) -> Option<()> {
        *room = room.checked_sub(1)?;
        match term {
            Term::Variable(variable) => {
                self.values[*variable].iter().try_for_each(|value| self.measure(value, room))
            }
            Term::Apply(_, parts) => parts.iter().try_for_each(|part| self.measure(part, room)),
        }
    }

    /// Whether a term has no variables left, and no more symbols than `room`.
    fn is_constant(&self, term: &Term, room: &mut usize) -> bool {
        let Some(rest) = room.checked_sub(1) else { return false };
        *room = rest;
        match term {
            Term::Variable(variable) => {
                self.values[*variable].as_ref().is_some_and(|value| self.is_constant(value, room))
            }
            Term::Apply(_, parts) => parts.iter().all(|part| self.is_constant(part, room)),
        }
    }

    /// The term with the values put in, and the variables that remain numbered without gaps.
    fn resolved(&self, term: &Term) -> Term {
        match term {
            Term::Variable(variable) => match &self.values[*variable] {
                Some(value) => self.resolved(value),
                None => {
                    Term::Variable(variable - self.values[..*variable].iter().flatten().count())
                }
            },
            Term::Apply(symbol, parts) => {
                Term::Apply(*symbol, parts.iter().map(|part| self.resolved(part)).collect())
            }
        }
    }

    fn applied_to(&self, path: &Path) -> Path {
        let variables = self.values.len() - self.narrowed();
        Path { variables, ..path.map(|term| self.resolved(term)) }
    }
}

/// A path as far as it has been followed.
#[derive(Clone)]
struct Progress {
    narrowing: Narrowing,
    calls: Vec<Call>,
    steps: i64,
}

/// Which calls are followed. Each kind includes those before it.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Reach {
    Nothing,
    /// Those in the caller's own recursion, apart from its heads.
    Group,
    /// Those of any function that is no head.
    Helpers,
    /// Those of an outside head that matches on a constant argument, as in `div(x, s(s(0)))`, once.
    KnownArguments,
    /// Those without variables, to their end.
    Constants,
}

impl Reach {
    const ALL: [Self; 5] =
        [Self::Constants, Self::KnownArguments, Self::Helpers, Self::Group, Self::Nothing];
}

/// Its methods give `None` when there are too many paths, or `room` runs out.
struct Unfolding<'a> {
    system: &'a TermSystem,
    is_head: &'a [bool],
    group: &'a [Symbol],
    reach: Reach,
    /// The calls that are being followed.
    stack: Vec<Symbol>,
    /// The symbols that it may still handle.
    room: usize,
}

impl<'a> Unfolding<'a> {
    fn new(system: &'a TermSystem, is_head: &'a [bool], group: &'a [Symbol], reach: Reach) -> Self {
        let room = if reach == Reach::Nothing { usize::MAX } else { limits::UNFOLDED_SYMBOLS };
        Self { system, is_head, group, reach, stack: Vec::new(), room }
    }

    fn is_followed(&self, callee: Symbol, arguments: &[Term], narrowing: &Narrowing) -> bool {
        let is_in_group = self.group.binary_search(&callee).is_ok();
        if !self.is_head[callee.0] {
            return self.reach >= if is_in_group { Reach::Group } else { Reach::Helpers };
        }
        let is_constant =
            |term: &Term| narrowing.is_constant(term, &mut { limits::CONSTANT_SYMBOLS });
        let is_matched = |place: usize| {
            self.system[callee].rules.iter().any(|rule| rule.patterns[place].root().is_some())
        };
        let has_known_argument = || {
            (0..arguments.len()).any(|place| is_matched(place) && is_constant(&arguments[place]))
        };
        if self.reach >= Reach::Constants && arguments.iter().all(is_constant) {
            return true;
        }
        self.reach >= Reach::KnownArguments
            && !is_in_group
            && has_known_argument()
            && !self.stack.contains(&callee)
    }

    fn paths(mut self, function: Symbol, place: usize) -> Option<Vec<Path>> {
        let rule = &self.system[function].rules[place];
        let bindings: Vec<_> = (0..rule.variables.len()).map(Term::Variable).collect();
        let narrowing = Narrowing::new(bindings.len());
        let start = Progress { narrowing, calls: Vec::new(), steps: rule.cost.into() };
        let mut paths = Vec::new();
        for (Progress { narrowing, calls, steps }, result) in
            self.values(&rule.right, &bindings, start)?
        {
            let path = Path {
                rule: Some(place),
                bindings: bindings.clone(),
                arguments: rule.patterns.clone(),
                calls,
                result,
                steps,
                variables: narrowing.values.len(),
            };
            path.terms().try_for_each(|term| narrowing.measure(term, &mut self.room))?;
            paths.push(narrowing.applied_to(&path));
        }
        Some(paths)
    }

    /// The values that a right side can have, given those of its variables.
    fn values(
        &mut self,
        term: &Term,
        bindings: &[Term],
        progress: Progress,
    ) -> Option<Vec<(Progress, Term)>> {
        self.room =
            self.room.checked_sub(1).filter(|_| self.stack.len() < limits::UNFOLDED_DEPTH)?;
        let (symbol, arguments) = match term {
            Term::Variable(variable) => return Some(vec![(progress, bindings[*variable].clone())]),
            Term::Apply(symbol, arguments) => (*symbol, arguments),
        };
        let mut prefixes = vec![(progress, Vec::new())];
        for argument in arguments.iter() {
            let mut longer = Vec::new();
            for (progress, earlier) in prefixes {
                for (progress, value) in self.values(argument, bindings, progress)? {
                    longer.push((progress, [earlier.as_slice(), &[value]].concat()));
                }
            }
            prefixes = Some(longer).filter(|all| all.len() <= limits::UNFOLDED_PATHS)?;
        }
        let mut values = Vec::new();
        for (progress, arguments) in prefixes {
            values.extend(self.applied(symbol, arguments, progress)?);
        }
        (values.len() <= limits::UNFOLDED_PATHS).then_some(values)
    }

    /// The values that a symbol can have on some values.
    fn applied(
        &mut self,
        symbol: Symbol,
        arguments: Vec<Term>,
        mut progress: Progress,
    ) -> Option<Vec<(Progress, Term)>> {
        let is_followed = self.is_followed(symbol, &arguments, &progress.narrowing);
        let mut values = Vec::new();
        let mut may_be_stuck = true;
        for rule in &self.system[symbol].rules {
            let mut narrowing = progress.narrowing.clone();
            let Some(bindings) = narrowing.fit(rule, &arguments) else { continue };
            if !is_followed {
                let result = progress.narrowing.fresh();
                progress.calls.push(Call { function: symbol, arguments, result: result.clone() });
                return Some(vec![(progress, result)]);
            }
            may_be_stuck &= narrowing.narrowed() > progress.narrowing.narrowed();
            let steps = progress.steps + i64::from(rule.cost);
            let entered = Progress { narrowing, calls: progress.calls.clone(), steps };
            self.stack.push(symbol);
            values.extend(self.values(&rule.right, &bindings, entered)?);
            self.stack.pop();
        }
        if may_be_stuck {
            values.push((progress, Term::Apply(symbol, arguments.into())));
        }
        Some(values)
    }
}
