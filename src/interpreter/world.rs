//! What a run on made-up inputs keeps beside the machine: its choices, its stand-ins, and where its
//! steps are spent.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::catalogue::Catalogue;
use super::choices::{Choices, Plan, Site};
use super::design::{Designer, Spot};
use super::recipes::Recipe;
use super::value::Value;
use crate::core::Place;
use crate::limits;
use crate::source::Span;
use crate::syntax::tree::{Constant, Name, TypeExpression};

/// The lines whose steps are counted apart, with those of all that they call.
#[derive(Clone, Copy)]
pub(crate) struct Watch {
    pub file: usize,
    pub lines: Span,
}

impl Watch {
    pub(super) fn covers(self, file: usize, place: Place) -> bool {
        let is_on_line = |span: Span| {
            !span.is_empty() && (self.lines.start..self.lines.end).contains(&span.start)
        };
        file == self.file && (is_on_line(place.span) || is_on_line(place.name))
    }

    pub(super) fn meets(self, file: usize, span: Span) -> bool {
        file == self.file && span.start < self.lines.end && self.lines.start < span.end
    }
}

/// Where the machine is.
#[derive(Clone, Copy, Default)]
pub(super) struct Whereabouts {
    pub file: usize,
    /// It is inside a call on a watched line.
    pub is_watched: bool,
    /// The present function has a watched line. A comparison has no place of its own, and goes by this.
    pub is_near: bool,
}

/// How much has been made up: in the arguments, and by stand-ins.
#[derive(Default)]
pub(super) struct Supply {
    /// Values and characters, each as often as it was handed over.
    pub parts: i64,
    pub greatest_number: i64,
    /// The parts of the largest value that is handed over again and again.
    pub largest_kept: i64,
    /// The program has also had sizes from elsewhere: from a global, or back from a stand-in.
    pub is_partial: bool,
}

pub(super) struct World<'p> {
    pub catalogue: &'p Catalogue<'p>,
    /// The sources from this number on are the library's.
    pub given_files: usize,
    pub watch: Watch,
    pub size: i64,
    pub choices: Choices,
    /// The constants in the program's own code that the run has met.
    pub literals: Vec<Constant>,
    /// What has been stood in for, in words.
    pub stand_ins: Vec<Name>,
    /// The same inputs would make the compiled program do the same.
    pub is_faithful: bool,
    /// A top-level value has been replaced, so what is proved of the program need not hold.
    pub has_false_globals: bool,
    /// An open value has taken a form, so the arguments may be larger than they were.
    pub has_unfolded: bool,
    pub supply: Supply,
    /// The values that are made only once.
    pub kept: FxHashMap<Site, Value>,
    /// The closures that stand-ins will call when they next run.
    pub late: Vec<(Site, Name, Value)>,
    recipes: FxHashMap<Site, Rc<Recipe>>,
    counts: FxHashMap<Site, i64>,
}

impl<'p> World<'p> {
    pub fn new(
        catalogue: &'p Catalogue<'p>,
        given_files: usize,
        watch: Watch,
        plan: Plan,
        size: i64,
    ) -> Self {
        Self {
            catalogue,
            given_files,
            watch,
            size,
            literals: plan.literals.clone(),
            choices: Choices::new(plan),
            stand_ins: Vec::new(),
            is_faithful: true,
            has_false_globals: false,
            has_unfolded: false,
            supply: Supply::default(),
            kept: FxHashMap::default(),
            late: Vec::new(),
            recipes: FxHashMap::default(),
            counts: FxHashMap::default(),
        }
    }

    /// The recipe for a site, whose type is asked for only the first time.
    pub fn recipe(
        &mut self,
        spot: Spot,
        name: &Name,
        of: impl FnOnce() -> TypeExpression,
    ) -> Rc<Recipe> {
        let number = self.recipes.len() as i64;
        let design = || {
            let mut designer =
                Designer::new(self.catalogue, &mut self.choices, name.clone(), number);
            Rc::new(designer.recipe(&of(), spot))
        };
        self.recipes.entry(spot.site).or_insert_with(design).clone()
    }

    /// How often a site has been come to before.
    pub fn count(&mut self, site: Site) -> i64 {
        let count = self.counts.entry(site).or_default();
        *count += 1;
        *count - 1
    }

    /// Notes something that no OCaml call can set up.
    pub fn stand_in_for(&mut self, name: &Name) {
        self.is_faithful = false;
        self.mention(name);
    }

    pub fn mention(&mut self, name: &Name) {
        if !self.stand_ins.contains(name) {
            self.stand_ins.push(name.clone());
        }
    }

    pub fn meet(&mut self, literal: &Constant) {
        let is_telling = match literal {
            Constant::Integer(value) => (2..1 << 20).contains(&value.unsigned_abs()),
            Constant::Character(_) => true,
            Constant::Text(text) => text.len() <= limits::LITERALS,
            _ => false,
        };
        if is_telling && self.literals.len() < limits::LITERALS && !self.literals.contains(literal)
        {
            self.literals.push(literal.clone());
        }
    }
}
