//! Modules as tables of names, and scopes as layers of them.

use std::rc::Rc;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::project::{Entry, UnitId};
use crate::syntax::ocaml::ast::{ModuleExpression, ModuleParameter, ModuleType};
use crate::syntax::tree::{DefinitionId, LocalId, Member, Name, Outside, TypeExpression, TypeId};

#[derive(Clone)]
pub(super) struct Value {
    pub meaning: Meaning,
    /// Its type in the last signature that it passed through.
    pub ascribed: Option<Arc<TypeExpression>>,
    /// A `val` has made it an ordinary function, even if it is a primitive.
    pub is_plain: bool,
    /// What a use of it takes on trust.
    pub assumes: Option<Name>,
    /// It may not be there: a signature is out of sight, or only some compilers have it.
    pub is_doubtful: bool,
}

#[derive(Clone)]
pub(super) enum Meaning {
    Local(LocalId),
    Global(DefinitionId),
    Outside(Outside),
    /// The value at a place among so many in a first-class module.
    Part(Box<Meaning>, usize, usize),
    /// A member of a first-class module whose signature is not in sight.
    Inside(Box<Meaning>, Name),
    /// An instance variable, which code out of sight keeps.
    Variable(Name),
    /// One of two definitions, and only the build knows which.
    Either(Box<[Value; 2]>),
    /// Some of the given code, but it is not known which.
    Uncertain(Name),
}

impl From<Meaning> for Value {
    fn from(meaning: Meaning) -> Self {
        Self { meaning, ascribed: None, is_plain: false, assumes: None, is_doubtful: false }
    }
}

impl Value {
    /// What a name means if this definition of it follows an earlier one.
    pub fn hiding(self, earlier: &Self) -> Self {
        let is_same = match (&self.meaning, &earlier.meaning) {
            (Meaning::Local(own), Meaning::Local(other))
            | (Meaning::Global(own), Meaning::Global(other)) => own == other,
            (Meaning::Outside(own), Meaning::Outside(other)) => own == other,
            _ => false,
        };
        if !self.is_doubtful || is_same {
            return self;
        }
        let is_doubtful = earlier.is_doubtful;
        let meaning = match (&self.meaning, &earlier.meaning) {
            // Choices among choices would double with each `include`.
            (Meaning::Either(_), Meaning::Either(_)) => {
                Meaning::Uncertain("a name that could have any of several definitions".into())
            }
            _ => Meaning::Either(Box::new([earlier.clone(), self])),
        };
        Self { is_doubtful, ..meaning.into() }
    }
}

impl Meaning {
    pub fn add_locals(&self, locals: &mut Vec<LocalId>) {
        match self {
            Self::Local(local) => locals.push(*local),
            Self::Part(whole, ..) | Self::Inside(whole, _) => whole.add_locals(locals),
            Self::Either(both) => both.iter().for_each(|value| value.meaning.add_locals(locals)),
            Self::Global(_) | Self::Outside(_) | Self::Variable(_) | Self::Uncertain(_) => {}
        }
    }
}

#[derive(Clone)]
pub(super) enum Module {
    Structure(Rc<Structure>),
    Functor(Rc<Functor>),
    /// A file or a library, which is read when it is first looked into.
    File(Entry),
    Unseen(Name),
    /// Among the given code, but not readable from here.
    Uncertain(Name),
}

pub(super) enum Functor {
    Defined(Arc<ModuleParameter>, Closure<ModuleExpression>),
    /// What a signature shows of a functor, if there is one behind it.
    Sealed {
        parameter: Arc<ModuleParameter>,
        result: Closure<ModuleType>,
        inner: Option<Module>,
        missing: Missing,
    },
}

/// What the values are that a signature lists and no implementation has.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Missing {
    /// Unseen, in the argument of a functor that is being applied.
    Argument,
    Parameter,
    Unseen,
    Library,
    Uncertain,
}

/// A functor's body or a signature, with the scope in which it was written.
pub(super) struct Closure<T> {
    pub syntax: Arc<T>,
    pub scope: Scope,
    pub file: usize,
}

#[derive(Clone, Copy)]
pub(super) enum TypeName {
    Declared(TypeId),
    Rigid(usize),
    Unseen,
}

pub(super) type Table<T> = FxHashMap<Name, T>;

#[derive(Clone, Default)]
pub(super) struct Structure {
    pub values: Table<Value>,
    /// Latest first. An empty list is one whose declaration is not known.
    pub constructors: Table<Vec<Member>>,
    pub fields: Table<Vec<Member>>,
    pub types: Table<TypeName>,
    /// Each with whether it is doubtful.
    pub modules: Table<(Module, bool)>,
    /// `None` for an abstract one.
    pub signatures: Table<Option<Rc<Closure<ModuleType>>>>,
    /// The unseen modules that it includes, which may have redefined anything before them.
    pub includes: Vec<Name>,
    /// The libraries of which it models only a part. It may have further names of theirs.
    pub models: Vec<Name>,
    /// The first-class module that it is, if its signature is not in sight.
    pub package: Option<Meaning>,
}

impl Structure {
    pub fn of_module(name: &Name, module: Module) -> Self {
        Self { modules: [(name.clone(), (module, false))].into_iter().collect(), ..Self::default() }
    }

    /// The same names, each of which may not be there.
    pub fn doubtful(&self) -> Self {
        let mut names = self.clone();
        names.values.values_mut().for_each(|value| value.is_doubtful = true);
        names.modules.values_mut().for_each(|(_, is_doubtful)| *is_doubtful = true);
        names
    }

    /// The unseen modules that may give a name another meaning than the one found here, if any.
    pub fn doubts(&self, is_found: bool) -> impl Iterator<Item = Name> {
        self.includes.iter().chain(self.models.iter().filter(move |_| !is_found)).cloned()
    }

    pub fn absorb(&mut self, later: &Self) {
        let hides = !self.values.is_empty() || !self.modules.is_empty();
        if hides { &mut self.includes } else { &mut self.models }
            .extend(later.models.iter().cloned());
        if self.values.is_empty() {
            self.values.clone_from(&later.values);
        } else {
            for (name, value) in &later.values {
                let value = match self.values.get(name) {
                    Some(earlier) => value.clone().hiding(earlier),
                    None => value.clone(),
                };
                self.values.insert(name.clone(), value);
            }
        }
        for (name, entry) in &later.modules {
            let is_uncertain =
                entry.1 && self.modules.get(name).is_some_and(|known| !known.0.is(&entry.0));
            let entry =
                if is_uncertain { (Module::Uncertain(name.clone()), false) } else { entry.clone() };
            self.modules.insert(name.clone(), entry);
        }
        self.types.extend(later.types.iter().map(|(name, type_name)| (name.clone(), *type_name)));
        self.signatures.extend(
            later.signatures.iter().map(|(name, signature)| (name.clone(), signature.clone())),
        );
        self.includes.extend(later.includes.iter().cloned());
        for (own, new) in
            [(&mut self.constructors, &later.constructors), (&mut self.fields, &later.fields)]
        {
            for (name, members) in new {
                let known = own.entry(name.clone()).or_default();
                known.retain(|old| !members.is_empty() && !members.contains(old));
                known.splice(..0, members.iter().copied());
            }
        }
    }
}

impl Module {
    pub fn is(&self, other: &Self) -> bool {
        matches!((self, other), (Self::File(a), Self::File(b)) if a == b)
    }
}

#[derive(Clone)]
pub(super) enum Layer {
    Local(Name, LocalId),
    Names(Rc<Structure>),
    /// The files beside this one and its libraries, which come before the standard library's modules.
    Beside(UnitId),
    /// The other folders that this file sees, which come after them.
    Elsewhere(UnitId),
}

/// Innermost last.
pub(super) type Scope = Vec<Layer>;
