//! The state of a resolution, and the reading of each file when it is first needed.

use std::rc::Rc;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::labels::{self, Relabelled};
use super::library;
use super::project::{Entry, Project, Unit, UnitId};
use super::scope::{Closure, Layer, Missing, Module, Scope, Structure, TypeName};
use crate::limits;
use crate::source::{Language, Parsed, Problem, Role, Source, Span};
use crate::syntax::ocaml::ast::{File, Item, Path};
use crate::syntax::ocaml::{self, Memory};
use crate::syntax::tree::{self, Binding, Dialect, Name, Program, TypeKind};
use crate::version::OcamlVersion;
use crate::workers::Workers;

pub(super) struct Resolver<'s> {
    pub program: Program,
    pub sources: &'s mut Vec<Source>,
    pub version: Option<OcamlVersion>,
    pub place: Place,
    /// The names of modules that are given, but whose contents are not known.
    pub unreadable: FxHashSet<Name>,
    /// The size attributes that belong to a reported definition, by file.
    pub checked: FxHashSet<(usize, Span)>,
    /// How many locally abstract types there are.
    pub rigid_types: usize,
    /// By file, for those that have any.
    pub relabelled: FxHashMap<usize, Vec<Relabelled>>,
    /// The names of the methods that the given code defines.
    pub methods: FxHashSet<Name>,
    /// Beside the given sources, until each is resolved.
    parsed: Vec<Option<Parsed<File>>>,
    memory: Option<&'s Memory>,
    project: Project,
    /// Beside the project's units.
    states: Vec<State>,
    library: FxHashMap<&'static str, UnitId>,
    /// The other libraries whose models the project gets.
    packages: Vec<&'static str>,
    /// Beside the given sources.
    problems: Vec<Option<Problem>>,
    predefined: Rc<Structure>,
    /// What functors and signatures may still be expanded to.
    fuel: usize,
    /// How many files, functors and signatures are being expanded inside one another.
    depth: usize,
}

/// The place in the project that is being resolved, with the scope there.
#[derive(Default)]
pub(super) struct Place {
    pub file: usize,
    /// The module of the file that the definitions made here belong to.
    pub unit: Option<Name>,
    pub scope: Scope,
    /// This many layers of the scope belong to what is around, and take no new names.
    pub sealed: usize,
    /// The names of the enclosing submodules, each with its dot.
    pub prefix: String,
    /// Whether the definitions made here are the user's own, and not copies or models.
    pub is_reported: bool,
    /// The functions here stand for operators and primitives.
    pub is_primitive: bool,
    /// Inside an expression, the bindings that the items here make.
    pub bindings: Option<Vec<Binding>>,
    /// The name of the definition being read, and what it takes on trust.
    pub current: String,
    pub assumes: Vec<Name>,
    /// An unseen module may have given one of its names another meaning.
    pub has_doubtful_names: bool,
    /// The type variables that an annotation quantifies.
    pub quantified: Vec<(Name, usize)>,
}

#[derive(Clone)]
enum State {
    Waiting,
    Reading,
    Read(Module),
}

impl<'s> Resolver<'s> {
    pub fn new(
        sources: &'s mut Vec<Source>,
        version: Option<OcamlVersion>,
        workers: &Workers,
        memory: Option<&'s Memory>,
    ) -> Self {
        // The other files are read only if something uses them.
        let parsed = workers.map(sources, 4, |source| {
            let is_needed = source.role == Role::Reported && source.language != Language::Dune;
            is_needed.then(|| read(source, memory))
        });
        let files = parsed.iter().flatten().flatten();
        let methods = files.flat_map(|file| file.methods.iter().cloned()).collect();
        let mut problems = vec![None; sources.len()];
        let mut project = Project::new(sources, &mut problems);
        let packages =
            library::packages_beside(|name| project.units.iter().any(|unit| unit.name == name));
        let mut library = FxHashMap::default();
        for name in library::names() {
            library.insert(name, project.units.len());
            project.units.push(Unit { name: name.into(), ..Unit::default() });
        }
        let program = Program::new(Dialect::Ocaml);
        Self {
            predefined: Rc::new(predefined(&program)),
            program,
            sources,
            version,
            place: Place::default(),
            unreadable: FxHashSet::default(),
            checked: FxHashSet::default(),
            rigid_types: 0,
            relabelled: FxHashMap::default(),
            states: vec![State::Waiting; project.units.len()],
            project,
            library,
            packages,
            parsed,
            memory,
            methods,
            problems,
            fuel: limits::EXPANSION,
            depth: 0,
        }
    }

    pub fn run(mut self) -> (Program, Vec<Option<Problem>>) {
        let units = 0..self.project.units.len() - self.library.len();
        for unit in units.clone() {
            let Unit { implementation, interface, .. } = self.project.units[unit];
            if implementation.or(interface).is_some_and(|file| self.is_reported(file)) {
                self.load(unit);
            }
        }
        let units = self.project.units[units].iter();
        let units: FxHashMap<_, _> =
            units.filter_map(|unit| Some((unit.implementation?, unit))).collect();
        for definition in &mut self.program.definitions {
            let is_broken = matches!(self.problems.get(definition.header.file), Some(Some(_)));
            definition.header.reported &= !is_broken;
            let Some(unit) = units.get(&definition.header.file) else { continue };
            definition.header.assumes.extend(unit.assumes.iter().map(|text| text.as_str().into()));
            if let Some(command) = &unit.preprocessor {
                let message =
                    format!("what is compiled is not this text, but what {command} makes of it");
                definition.body =
                    tree::Body::Unsupported(Problem::new(definition.header.span, message));
            }
        }
        for (problem, source) in self.problems.iter_mut().zip(self.sources.iter()) {
            problem.take_if(|_| source.role != Role::Reported);
        }
        (self.program, self.problems)
    }

    fn is_reported(&self, file: usize) -> bool {
        self.sources[file].role == Role::Reported
    }

    pub fn is_library(&self) -> bool {
        self.sources[self.place.file].is_library
    }

    pub fn trust(&mut self, text: Name) {
        if !self.place.assumes.contains(&text) {
            self.place.assumes.push(text);
        }
    }

    /// An error in a whole file.
    pub fn refuse(&mut self, file: usize, problem: Problem) {
        debug_assert!(file < self.problems.len(), "{}", self.sources[file].error(problem));
        if let Some(slot) = self.problems.get_mut(file) {
            slot.get_or_insert(problem);
        }
    }

    pub fn uncertain(&mut self, name: &str) -> Module {
        self.unreadable.insert(name.into());
        Module::Uncertain(name.into())
    }

    /// Whether one more item or expression may be resolved.
    pub fn has_fuel(&mut self) -> bool {
        self.fuel = self.fuel.saturating_sub(1);
        self.fuel > 0
    }

    /// Resolves a functor's body or a signature where it was written.
    pub fn within<T>(
        &mut self,
        closure: &Closure<T>,
        read: impl FnOnce(&mut Self, &T) -> Module,
    ) -> Module {
        if self.depth >= limits::OPEN_MODULES || !self.has_fuel() {
            self.fuel = 0;
            return self.uncertain("a module past the limit");
        }
        let scope = std::mem::replace(&mut self.place.scope, closure.scope.clone());
        let file = std::mem::replace(&mut self.place.file, closure.file);
        let is_reported = std::mem::take(&mut self.place.is_reported);
        self.depth += 1;
        let module = self.scoped(|this| read(this, &closure.syntax));
        self.depth -= 1;
        self.place.scope = scope;
        self.place.file = file;
        self.place.is_reported = is_reported;
        module
    }

    /// Whether the chosen compiler has an item; `None` if some have and some have not.
    pub fn has_item(&self, item: &Item) -> Option<bool> {
        let since = item.versions.since;
        let removed = item.versions.removed;
        let Some(version) = self.version else {
            return (since.is_none() && removed.is_none()).then_some(true);
        };
        Some(
            since.is_none_or(|since| since <= version) && removed.is_none_or(|last| version < last),
        )
    }

    /// A module that comes before the standard one of its name, with whether some builds lack it.
    pub fn beside(&self, unit: UnitId, name: &str) -> Option<(Entry, bool)> {
        let own = self.project.beside(unit, name);
        own.or_else(|| self.project.in_libraries(unit, name).filter(|_| name != library::STDLIB))
    }

    pub fn elsewhere(&self, unit: UnitId, name: &str) -> Option<Entry> {
        if self.project.units[unit].spaces.is_empty() {
            return self.library.get(name).copied().filter(|&other| other != unit).map(Entry::Unit);
        }
        let given = self.project.elsewhere(unit, name).filter(|_| name != library::STDLIB);
        let is_public = |name: &&str| library::is_public(name) || self.packages.contains(name);
        given.or_else(|| Some(Entry::Unit(self.library[Some(name).filter(is_public)?])))
    }

    pub fn library_module(&self, name: &str) -> Option<Module> {
        self.library.get(name).map(|&unit| Module::File(Entry::Unit(unit)))
    }

    /// A value of the library's own primitives.
    pub fn runtime(&mut self) -> Rc<Structure> {
        self.contents(Module::File(Entry::Unit(self.library[library::RUNTIME])))
    }

    pub fn forced(&mut self, module: Module) -> Module {
        match module {
            Module::File(Entry::Unit(unit)) => self.load(unit),
            Module::File(Entry::Unseen(name)) => {
                Module::Unseen(self.project.names[name].as_str().into())
            }
            Module::File(Entry::Ambiguous) => self.uncertain("a module with two candidates"),
            Module::File(Entry::Space(space)) => {
                let entries = self.project.spaces[space].iter();
                let modules = entries
                    .map(|(name, entry)| (name.as_str().into(), (Module::File(*entry), false)));
                Module::Structure(Rc::new(Structure {
                    modules: modules.collect(),
                    ..Structure::default()
                }))
            }
            module => module,
        }
    }

    fn load(&mut self, unit: UnitId) -> Module {
        if matches!(self.states[unit], State::Waiting) && self.depth < limits::OPEN_MODULES {
            self.states[unit] = State::Reading;
            self.depth += 1;
            let outer = (
                std::mem::take(&mut self.place),
                std::mem::replace(&mut self.fuel, limits::EXPANSION),
            );
            let module = self.read_unit(unit);
            (self.place, self.fuel) = outer;
            self.depth -= 1;
            self.states[unit] = module.map_or(State::Reading, State::Read);
        }
        match &self.states[unit] {
            State::Read(module) => module.clone(),
            _ => self.uncertain(&self.project.units[unit].name.clone()),
        }
    }

    /// `None` if one of its files has an error.
    fn read_unit(&mut self, unit: UnitId) -> Option<Module> {
        let name: Name = self.project.units[unit].name.as_str().into();
        let is_library = self.project.units[unit].spaces.is_empty();
        if is_library {
            let mut add = |text: Option<&str>, language| {
                let mut source = Source::new(&*name, text?, language);
                source.is_library = true;
                self.sources.push(source);
                Some(self.sources.len() - 1)
            };
            self.project.units[unit].implementation = add(library::model(&name), Language::Ocaml);
            self.project.units[unit].interface =
                add(library::interface(&name), Language::OcamlInterface);
        }
        let Unit { implementation, interface, .. } = self.project.units[unit];
        self.place.file = implementation.or(interface)?;
        self.place.unit =
            (&*name != library::STDLIB && &*name != library::RUNTIME).then(|| name.clone());
        let package = is_library.then(|| library::package_path(&name)).flatten();
        if let Some(path) = &package {
            self.place.unit = Some(path.as_str().into());
        }
        self.enter_unit(unit, &name, is_library);
        let mut module = None;
        let mut is_whole = true;
        if let Some(file) = implementation {
            self.place.is_reported = !is_library && self.is_reported(file);
            module = self
                .read_file(file, |this, items| Module::Structure(Rc::new(this.structure(items))));
            is_whole = module.is_some();
            if let Some(Module::Structure(structure)) = &mut module
                && let Some(path) = &package
            {
                self.mark_package(Rc::make_mut(structure), path);
            }
        }
        if let Some(file) = interface {
            self.place.is_reported = false;
            self.place.is_primitive = false;
            let missing = if is_library { Missing::Library } else { Missing::Unseen };
            module =
                self.read_file(file, |this, items| this.seal_items(items, module, missing, &[]));
        }
        module.filter(|_| is_whole && self.project.units[unit].preprocessor.is_none())
    }

    /// Opens what every file starts with, and what its build flags add.
    fn enter_unit(&mut self, unit: UnitId, name: &str, is_library: bool) {
        self.place.scope = vec![Layer::Elsewhere(unit), Layer::Names(self.predefined.clone())];
        if name == library::RUNTIME && is_library {
            return;
        }
        let runtime = self.runtime();
        let lazy = runtime
            .types
            .get_key_value("lazy_t")
            .map(|(name, type_name)| (name.clone(), *type_name));
        let lazy = Rc::new(Structure { types: lazy.into_iter().collect(), ..Structure::default() });
        self.place.scope.push(Layer::Names(if is_library { runtime } else { lazy }));
        // The standard library's own source has its `Stdlib` beside it.
        let given = self.beside(unit, library::STDLIB).map(|(entry, _)| entry);
        if name != library::STDLIB && !(given.is_some() && library::precedes_stdlib(name)) {
            self.open(Module::File(given.unwrap_or(Entry::Unit(self.library[library::STDLIB]))));
        }
        self.place.scope.push(Layer::Beside(unit));
        for opened in self.project.units[unit].opens.clone() {
            let mut modules: Vec<Name> = opened.module.split('.').map(Name::from).collect();
            let module = self.module(&Path { name: modules.pop().unwrap_or_default(), modules });
            if opened.is_doubtful {
                let names = self.contents(module).doubtful();
                self.place.scope.push(Layer::Names(Rc::new(names)));
            } else {
                self.open(module);
            }
        }
    }

    fn read_file(
        &mut self,
        file: usize,
        resolve: impl FnOnce(&mut Self, &Arc<[Item]>) -> Module,
    ) -> Option<Module> {
        self.place.file = file;
        let source = &self.sources[file];
        let parsed = match self.parsed.get_mut(file).and_then(Option::take) {
            Some(parsed) => parsed,
            None => read(source, self.memory),
        };
        let File { items, size_attributes, labelled_calls, methods } =
            parsed.map_err(|problem| self.refuse(file, problem)).ok()?;
        self.methods.extend(methods.iter().cloned());
        let relabelled = labels::relabelled(&labelled_calls);
        if !relabelled.is_empty() {
            self.relabelled.insert(file, relabelled);
        }
        self.fuel += 2 * self.sources[file].text.len();
        let module = self.scoped(|this| resolve(this, &items));
        if self.fuel == 0 {
            let message = format!(
                "this file's functors and signatures expand to more than {} items or nest more than {} deep, which is the limit",
                limits::EXPANSION,
                limits::OPEN_MODULES
            );
            self.refuse(file, Problem::new(Span::default(), message));
        }
        if let Some(&span) =
            size_attributes.iter().find(|&&attribute| !self.checked.contains(&(file, attribute)))
            && self.is_reported(file)
        {
            let message = "`[@@size]` is checked on top-level definitions only; move it to one";
            self.refuse(file, Problem::new(span, message));
        }
        Some(module).filter(|_| self.problems.get(file).is_none_or(Option::is_none))
    }
}

fn read(source: &Source, memory: Option<&Memory>) -> Parsed<File> {
    match memory {
        _ if source.is_library => library::read(source),
        Some(memory) => memory.recall(source, ocaml::read),
        None => ocaml::read(source),
    }
}

fn predefined(program: &Program) -> Structure {
    let mut names = Structure::default();
    for (id, declaration) in program.types.iter().enumerate() {
        if !matches!(declaration.kind, TypeKind::Extension { .. }) {
            names.types.insert(declaration.name.clone(), TypeName::Declared(id));
        }
        for (place, constructor) in declaration.constructors().iter().enumerate() {
            names.constructors.insert(constructor.name.clone(), vec![(id, place)]);
        }
    }
    for (name, id) in [("[]", tree::LIST), ("true", tree::BOOL), ("false", tree::BOOL)] {
        names.constructors.insert(name.into(), vec![(id, 0)]);
    }
    names
}
