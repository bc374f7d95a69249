//! From a type and a plan to a recipe.
//!
//! For `(string * int list) list`, the usual plan makes the outer list large: `n` pairs, each of a
//! rising key and a small list. For `type t = Leaf | Node of t * int * t` it finds a way from `t`
//! back to `t`, and puts `n` layers `Node (below, i, Leaf)` around a `Leaf`.

use std::rc::Rc;

use super::catalogue::{Catalogue, applied};
use super::choices::{Choices, Question, Site};
use super::recipes::{Elements, Kind, Linear, Recipe, Test, Unseen};
use crate::limits;
use crate::syntax::tree::{self, Constant, Name, TypeExpression, TypeId, TypeKind};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Extent {
    /// It may grow with the size.
    Large,
    /// It is one of many.
    Small,
    /// It is as small as its type allows.
    Least,
}

/// Where in a value a recipe is wanted.
#[derive(Clone, Copy)]
pub(super) struct Spot {
    pub site: Site,
    pub extent: Extent,
    /// It is given anew at each call of some function, so its keys count the calls.
    pub is_answer: bool,
    /// How its numbers and strings are chosen, if it is one of many.
    keys: Question,
    depth: usize,
}

impl Spot {
    pub fn new(site: Site, extent: Extent, is_answer: bool) -> Self {
        Self { site, extent, is_answer, keys: Question::Key, depth: 0 }
    }

    fn part(self, step: usize) -> Self {
        Self { site: self.site.then(step), depth: self.depth + 1, ..self }
    }

    fn at_most(self, extent: Extent) -> Self {
        if self.extent == Extent::Least { self } else { Self { extent, ..self } }
    }

    fn stands_alone(self) -> bool {
        self.extent == Extent::Large && !self.is_answer
    }
}

pub(super) struct Designer<'a> {
    catalogue: &'a Catalogue<'a>,
    choices: &'a mut Choices,
    /// What the value stands in for, in words.
    name: Name,
    /// Its keys differ from those of a value with another number.
    number: i64,
    /// The recursive types around here.
    open: Vec<TypeId>,
    made: usize,
}

impl<'a> Designer<'a> {
    pub fn new(
        catalogue: &'a Catalogue<'a>,
        choices: &'a mut Choices,
        name: Name,
        number: i64,
    ) -> Self {
        Self { catalogue, choices, name, number, open: Vec::new(), made: 0 }
    }

    pub fn recipe(&mut self, of: &TypeExpression, mut spot: Spot) -> Recipe {
        self.made += 1;
        if self.made > 2 * limits::RECIPE_PARTS || spot.depth > 3 * limits::RECIPE_DEPTH {
            return Recipe::Open(self.unseen(spot));
        }
        if self.made > limits::RECIPE_PARTS || spot.depth > limits::RECIPE_DEPTH {
            spot.extent = Extent::Least;
        }
        match of {
            TypeExpression::Variable(_) => Recipe::Variable(self.unseen(spot)),
            TypeExpression::Tuple(parts) => Recipe::Tuple(self.parts(parts, spot)),
            TypeExpression::Named(id, arguments, _) => self.named(*id, arguments, spot),
            TypeExpression::Arrow(..) => self.function(of, spot),
            _ => Recipe::Open(self.unseen(spot)),
        }
    }

    fn parts(&mut self, parts: &[TypeExpression], spot: Spot) -> Vec<Recipe> {
        let recipe = |(place, part)| {
            // Only the first part of a binding is its key.
            let is_value = place > 0 && matches!(spot.keys, Question::SortedKey);
            let keys = if is_value { Question::Key } else { spot.keys };
            self.recipe(part, Spot { keys, ..spot.part(place) })
        };
        parts.iter().enumerate().map(recipe).collect()
    }

    fn unseen(&mut self, spot: Spot) -> Unseen {
        let number = self.number(spot, &[]).unwrap_or_default();
        let is_large = spot.extent == Extent::Large;
        Unseen { site: spot.site, name: self.name.clone(), number, is_large }
    }

    /// A number, or the place of one of some literals.
    fn number(&mut self, spot: Spot, literals: &[Constant]) -> Result<Linear, usize> {
        let own = Linear::new(1, self.number, 0);
        let shared = Linear::new(1, 0, 0);
        let zero = Linear::default();
        let one = Linear::new(0, 0, 1);
        let (question, options): (_, &[Linear]) = match spot.keys {
            _ if spot.stands_alone() => (Question::Number, &[Linear::new(0, 1, 0), zero, one]),
            Question::SortedKey => {
                return Ok([own, shared][self.choices.choose(spot.site, spot.keys, 2)]);
            }
            keys => {
                let falling = Linear::new(-1, self.number + 1, 0);
                (keys, &[own, shared, Linear::new(1, 0, 1), falling, one, zero])
            }
        };
        let answer = self.choices.choose(spot.site, question, options.len() + literals.len());
        options.get(answer).copied().ok_or_else(|| answer - options.len())
    }

    fn literals(&self, id: TypeId) -> Vec<Constant> {
        let all = self.choices.plan.literals.iter();
        all.filter(|literal| literal.of_type() == id).cloned().collect()
    }

    fn scalar(&mut self, id: TypeId, spot: Spot, recipe: fn(Linear) -> Recipe) -> Recipe {
        let literals = self.literals(id);
        self.number(spot, &literals)
            .map_or_else(|place| Recipe::Literal(literals[place].clone()), recipe)
    }

    fn text(&mut self, spot: Spot) -> Recipe {
        if spot.extent != Extent::Large {
            return self.scalar(tree::STRING, spot, Recipe::Digits);
        }
        let letter = |literal: &Constant| match literal {
            Constant::Character(letter) => Some(*letter),
            Constant::Text(text) if text.len() == 1 => Some(text[0]),
            _ => None,
        };
        let letters: Vec<_> = self.choices.plan.literals.iter().filter_map(letter).collect();
        let mut pairs: Vec<_> = letters.iter().map(|&letter| [b'a', letter]).collect();
        pairs.extend(letters.iter().map(|&letter| [letter; 2]));
        let answer = self.choices.choose(spot.site, Question::Text, 2 + pairs.len());
        // What a function gives at each call is usually short.
        match if spot.is_answer && answer < 2 { 1 - answer } else { answer } {
            0 => self.grown(Recipe::Alternating(*b"aa"), spot),
            1 => self.text(spot.at_most(Extent::Small)),
            other => self.grown(Recipe::Alternating(pairs[other - 2]), spot),
        }
    }

    fn truth(&mut self, spot: Spot) -> Recipe {
        let [yes, no] = [true, false].map(|truth| Recipe::Literal(Constant::Boolean(truth)));
        match self.choices.choose(
            spot.site,
            Question::Truth,
            if spot.stands_alone() { 2 } else { 5 },
        ) {
            0 => yes,
            1 => no,
            2 => Recipe::Either(Test::Early, Box::new([yes, no])),
            3 => Recipe::Either(Test::Early, Box::new([no, yes])),
            _ => Recipe::Either(Test::Even, Box::new([yes, no])),
        }
    }

    /// A function gives the same large value at each call, so that the input stays linear.
    fn grown(&self, recipe: Recipe, spot: Spot) -> Recipe {
        if spot.is_answer { Recipe::Once(spot.site, Box::new(recipe)) } else { recipe }
    }

    fn collection(&mut self, kind: Kind, element: &TypeExpression, spot: Spot) -> Recipe {
        let options = match spot.extent {
            Extent::Large => 3,
            Extent::Small => 2,
            Extent::Least => 1,
        };
        let inner = spot.part(0);
        match options - self.choices.choose(spot.site, Question::Length, options) {
            3 => {
                let inner = Spot { extent: Extent::Small, is_answer: false, ..inner };
                let elements = Elements::Many(Box::new(self.recipe(element, inner)));
                self.grown(Recipe::Collection(kind, elements), spot)
            }
            2 => {
                let keys =
                    if matches!(spot.keys, Question::Key) { Question::Link } else { spot.keys };
                let only = self.recipe(element, Spot { keys, ..inner });
                Recipe::Collection(kind, Elements::These(vec![only]))
            }
            _ => Recipe::Collection(kind, Elements::These(Vec::new())),
        }
    }

    fn function(&mut self, of: &TypeExpression, spot: Spot) -> Recipe {
        let (mut labels, mut parameters, mut result) = (Vec::new(), Vec::new(), of);
        while let TypeExpression::Arrow(label, sides) = result {
            labels.push(label.clone());
            parameters.push(&sides[0]);
            result = &sides[1];
        }
        if let TypeExpression::Named(node, element, _) = result
            && self.catalogue.is_from(*node, "Seq")
            && let ([TypeExpression::Named(tree::UNIT, ..)], [element]) =
                (&parameters[..], &element[..])
        {
            return self.collection(Kind::Sequence(*node), element, spot);
        }
        // What it does with a function is a choice for a stand-in.
        if parameters.iter().any(|parameter| parameter.arity() > 0) {
            return Recipe::Open(self.unseen(spot));
        }
        let alike: Vec<_> =
            (0..parameters.len()).filter(|&place| is_same(parameters[place], result)).collect();
        let result = match self.choices.choose(spot.site, Question::Answer, 1 + alike.len()) {
            0 => self.recipe(result, Spot { is_answer: true, ..spot.part(0) }),
            other => Recipe::Argument(alike[other - 1]),
        };
        Recipe::Function(labels, Rc::new(result))
    }

    fn named(&mut self, id: TypeId, arguments: &[TypeExpression], spot: Spot) -> Recipe {
        match (id, arguments) {
            (tree::UNIT, _) => Recipe::Literal(Constant::Unit),
            (tree::INT, _) => self.scalar(id, spot, Recipe::Integer),
            (tree::CHAR, _) => self.scalar(id, spot, Recipe::Letter),
            (tree::FLOAT, _) => Recipe::Float(self.number(spot, &[]).unwrap_or_default()),
            (tree::BOOL, _) => self.truth(spot),
            (tree::STRING, _) => self.text(spot),
            (tree::BYTES, _) => Recipe::Bytes(Box::new(self.text(spot))),
            (tree::LIST, [element]) => self.collection(Kind::List, element, spot),
            (tree::ARRAY, [element]) => self.collection(Kind::Array, element, spot),
            _ if !self.catalogue.is_recursive(id) => self.declared(id, arguments, spot),
            _ if self.open.contains(&id) => {
                self.declared(id, arguments, spot.at_most(Extent::Least))
            }
            _ => {
                self.open.push(id);
                let is_deep = spot.extent == Extent::Large
                    && self.choices.choose(spot.site, Question::Depth, 2) == 0;
                let deep = if is_deep { self.nested(id, arguments, spot) } else { None };
                let recipe = deep.unwrap_or_else(|| self.declared(id, arguments, spot));
                self.open.pop();
                recipe
            }
        }
    }

    fn inside(
        &self,
        id: TypeId,
        arguments: &[TypeExpression],
        part: &TypeExpression,
    ) -> TypeExpression {
        applied(part, &self.catalogue.declarations[id].parameters, arguments)
    }

    /// Inside the library's sets, maps and tables, keys differ and rise.
    fn keyed(&self, id: TypeId, spot: Spot) -> Spot {
        let has_keys = ["Set", "Map", "Hashtbl"].iter().any(|own| self.catalogue.is_from(id, own));
        if has_keys { Spot { keys: Question::SortedKey, ..spot } } else { spot }
    }

    fn declared(&mut self, id: TypeId, arguments: &[TypeExpression], spot: Spot) -> Recipe {
        match &self.catalogue.declarations[id].kind {
            TypeKind::Alias(meaning) => self.recipe(&self.inside(id, arguments, meaning), spot),
            TypeKind::Sealed(meaning) => {
                let inner = self.recipe(&self.inside(id, arguments, meaning), self.keyed(id, spot));
                Recipe::Sealed(id, Box::new(inner))
            }
            TypeKind::Record(fields) => {
                let spot = self.keyed(id, spot);
                let field = |(place, field): (usize, &tree::FieldDeclaration)| {
                    if *field.name == *tree::SPARE_BUCKETS {
                        return Recipe::Integer(Linear::default());
                    }
                    self.recipe(&self.inside(id, arguments, &field.of_type), spot.part(place))
                };
                Recipe::Record(id, fields.iter().enumerate().map(field).collect())
            }
            TypeKind::Variant(all) if !all.is_empty() => self.variant(id, arguments, spot),
            _ => Recipe::Open(self.unseen(spot)),
        }
    }

    fn variant(&mut self, id: TypeId, arguments: &[TypeExpression], spot: Spot) -> Recipe {
        let all = self.catalogue.declarations[id].constructors();
        let mut order: Vec<_> = (0..all.len()).collect();
        if spot.extent == Extent::Least {
            let place = self.leaf(id, arguments, spot);
            return self.construct(id, place, arguments, spot);
        }
        let is_collection = |part: &TypeExpression| {
            matches!(part, TypeExpression::Named(tree::LIST | tree::ARRAY, ..))
        };
        order.sort_by_key(|&place| match &all[place].argument {
            Some(argument) if spot.extent == Extent::Large && argument.contains(&is_collection) => {
                0
            }
            Some(_) => 1,
            None => 2,
        });
        // One of many may also change to the next constructor: after `n` calls, or every other time.
        let mixed = if spot.stands_alone() || all.len() < 2 { 0 } else { all.len() };
        let answer = self.choices.choose(spot.site, Question::Branch, all.len() + mixed);
        let first = self.construct(id, order[answer % all.len()], arguments, spot);
        let is_stream = spot.is_answer && id == tree::OPTION && answer == 0;
        if answer < all.len() && !is_stream {
            return first;
        }
        let second = self.construct(id, order[(answer + 1) % all.len()], arguments, spot);
        let test = if spot.is_answer { Test::Early } else { Test::Even };
        Recipe::Either(test, Box::new([first, second]))
    }

    /// A constructor that ends a recursion. One that holds something comes first, since a walk of a
    /// tree with empty leaves has little to do.
    fn leaf(&mut self, id: TypeId, arguments: &[TypeExpression], spot: Spot) -> usize {
        let all = self.catalogue.declarations[id].constructors();
        let is_recursive = |part: &TypeExpression| matches!(part, TypeExpression::Named(own, ..) if self.catalogue.is_recursive(*own));
        let ends = |&place: &usize| {
            let argument = all[place].argument.as_ref();
            argument.is_none_or(|own| !self.inside(id, arguments, own).contains(&is_recursive))
        };
        let mut leaves: Vec<_> = (0..all.len()).filter(ends).collect();
        if leaves.is_empty() || !self.catalogue.is_recursive(id) {
            return (0..all.len())
                .min_by_key(|&place| self.catalogue.depth_of(&all[place]))
                .unwrap_or(0);
        }
        leaves.sort_by_key(|&place| all[place].argument.is_none());
        leaves[self.choices.choose(spot.site.then("leaf"), Question::Branch, leaves.len())]
    }

    fn construct(
        &mut self,
        id: TypeId,
        place: usize,
        arguments: &[TypeExpression],
        spot: Spot,
    ) -> Recipe {
        let argument = self.catalogue.declarations[id].constructors()[place].argument.as_ref();
        let argument =
            argument.map(|own| self.recipe(&self.inside(id, arguments, own), spot.part(place)));
        Recipe::Construct((id, place), argument.map(Box::new))
    }

    /// `None` if no way leads from the type back to itself.
    fn nested(&mut self, id: TypeId, arguments: &[TypeExpression], spot: Spot) -> Option<Recipe> {
        let inner =
            Spot { site: spot.site.then("layer"), extent: Extent::Small, is_answer: false, ..spot };
        let layer = self.through_declared(id, arguments, inner, &mut vec![id])?;
        let seed = self.declared(id, arguments, Spot { extent: Extent::Least, ..inner.part(0) });
        Some(self.grown(Recipe::Nested { seed: Box::new(seed), layer: Box::new(layer) }, spot))
    }

    /// A small value with `Below` in it, for a value of the first type in `tried`.
    fn through(
        &mut self,
        of: &TypeExpression,
        spot: Spot,
        tried: &mut Vec<TypeId>,
    ) -> Option<Recipe> {
        match of {
            _ if spot.depth > 2 * limits::RECIPE_DEPTH => None,
            TypeExpression::Named(id, ..) if *id == tried[0] => Some(Recipe::Below),
            TypeExpression::Tuple(parts) => {
                self.through_parts(parts, spot, tried).map(Recipe::Tuple)
            }
            TypeExpression::Named(id @ (tree::LIST | tree::ARRAY), element, _) => {
                let element = element.first()?;
                let mut elements = vec![self.through(element, spot.part(0), tried)?];
                if !matches!(spot.keys, Question::SortedKey) {
                    let place = 1 - self.choices.choose(spot.site, Question::Branch, 2);
                    elements.insert(place, self.recipe(element, spot.part(1)));
                }
                let kind = if *id == tree::LIST { Kind::List } else { Kind::Array };
                Some(Recipe::Collection(kind, Elements::These(elements)))
            }
            TypeExpression::Named(id, arguments, _) if self.catalogue.is_recursive(*id) => {
                if tried.contains(id) {
                    return None;
                }
                tried.push(*id);
                self.through_declared(*id, arguments, spot, tried)
            }
            TypeExpression::Named(id, arguments, _) if !arguments.is_empty() => {
                self.through_declared(*id, arguments, spot, tried)
            }
            _ => None,
        }
    }

    fn through_parts(
        &mut self,
        parts: &[TypeExpression],
        spot: Spot,
        tried: &mut Vec<TypeId>,
    ) -> Option<Vec<Recipe>> {
        let first = self.choices.choose(spot.site, Question::Branch, parts.len().max(1));
        let (own, below) = (first..parts.len()).chain(0..first).find_map(|place| {
            Some((place, self.through(&parts[place], spot.part(place), tried)?))
        })?;
        let mut recipes = self.parts(parts, Spot { site: spot.site.then("beside"), ..spot });
        recipes[own] = below;
        Some(recipes)
    }

    fn through_declared(
        &mut self,
        id: TypeId,
        arguments: &[TypeExpression],
        spot: Spot,
        tried: &mut Vec<TypeId>,
    ) -> Option<Recipe> {
        match &self.catalogue.declarations[id].kind {
            TypeKind::Alias(meaning) => {
                self.through(&self.inside(id, arguments, meaning), spot.part(0), tried)
            }
            TypeKind::Sealed(meaning) => {
                let inner = self.through(
                    &self.inside(id, arguments, meaning),
                    self.keyed(id, spot.part(0)),
                    tried,
                )?;
                Some(Recipe::Sealed(id, Box::new(inner)))
            }
            TypeKind::Record(fields) => {
                let parts: Vec<_> =
                    fields.iter().map(|field| self.inside(id, arguments, &field.of_type)).collect();
                Some(Recipe::Record(id, self.through_parts(&parts, spot, tried)?))
            }
            TypeKind::Variant(all) if !all.is_empty() => {
                let first = self.choices.choose(spot.site, Question::Branch, all.len());
                (first..all.len()).chain(0..first).find_map(|place| {
                    let argument = self.inside(id, arguments, all[place].argument.as_ref()?);
                    let below = self.through(&argument, spot.part(place), tried)?;
                    Some(Recipe::Construct((id, place), Some(Box::new(below))))
                })
            }
            _ => None,
        }
    }
}

/// Whether two types are one, when every type variable is `int`.
fn is_same(left: &TypeExpression, right: &TypeExpression) -> bool {
    let is_alike = match (left, right) {
        (TypeExpression::Variable(_), TypeExpression::Variable(_)) => true,
        (TypeExpression::Named(own, ..), TypeExpression::Named(other, ..)) => {
            own == other && *own != tree::UNIT
        }
        (TypeExpression::Tuple(own), TypeExpression::Tuple(other)) => own.len() == other.len(),
        _ => false,
    };
    is_alike && left.parts().iter().zip(right.parts()).all(|(own, other)| is_same(own, other))
}
