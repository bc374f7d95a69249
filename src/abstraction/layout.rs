//! Layouts: types reduced to the places where they have sizes.

use std::sync::Arc;

use super::Abstraction;
use crate::algebra::Sort;
use crate::measure::{Measure, Quantity};
use crate::rewriting::Role;
use crate::syntax::tree::{self, LambdaId, TypeExpression, TypeId, TypeKind};
use crate::typing::{Type, TypeNode};

/// How the lists inside a list are described, and how a tree is measured. Each view is sound by
/// itself; they differ in what they can say.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub(crate) enum View {
    /// One length for all, as in the paper. The rules assert that there is one.
    Matrix,
    /// A lower and an upper bound on the lengths.
    Ranges,
    /// As `Ranges`, but so that the rules can refute a claim: no callee is known by its type alone,
    /// and the length of a row among unequal ones is unknown.
    Literal,
    /// The sum of the lengths.
    Totals,
    /// As `Totals`, with trees measured by height instead of nodes.
    Heights,
}

impl View {
    pub fn has_ranges(self) -> bool {
        matches!(self, Self::Ranges | Self::Literal)
    }

    pub fn has_totals(self) -> bool {
        matches!(self, Self::Totals | Self::Heights)
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub(crate) enum Container {
    List,
    /// A list of at most one.
    Option,
    /// Its payloads are not followed.
    Tree(TypeId),
}

#[derive(Clone, PartialEq, Eq, Hash, Debug)]
pub(crate) enum Layout {
    Opaque,
    Int,
    Bool,
    /// Also a record.
    Tuple(Vec<Layout>),
    Sized(Container, Box<Layout>),
    /// A function from outside: an argument of the function being reported.
    Function,
    Closure(Arc<ClosureLayout>),
}

/// The layouts of type variables, sorted; one that is not listed is opaque.
pub(super) type Bindings = Arc<Vec<(Type, Layout)>>;

#[derive(Clone, PartialEq, Eq, Hash, Debug)]
pub(crate) struct ClosureLayout {
    pub lambda: LambdaId,
    pub(super) bindings: Bindings,
    pub captured: Vec<Layout>,
    /// The arguments that it has been given, by parameter.
    pub given: Vec<Option<Layout>>,
}

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub(crate) enum End {
    Only,
    Low,
    High,
}

/// One number in the description of a value.
#[derive(Clone, Debug)]
pub(crate) struct Slot {
    pub path: String,
    pub measure: Measure,
    pub end: End,
    /// How many containers it lies in.
    pub depth: usize,
    /// A truth value or the presence of an option, which is 0 or 1 and is not reported.
    pub is_flag: bool,
    /// Inside an option or the like, where no path of the report leads.
    pub is_hidden: bool,
    pub sort: Sort,
    pub role: Role,
}

impl Slot {
    pub fn quantity(&self) -> Quantity {
        Quantity::Size(self.path.clone(), self.measure)
    }
}

/// Layouts are cut off at this depth, and at this many nodes.
const DEPTH: usize = 8;
const NODES: usize = 160;

impl Layout {
    pub(super) fn tuple(parts: Vec<Self>) -> Self {
        if parts.iter().all(|part| *part == Self::Opaque) {
            Self::Opaque
        } else {
            Self::Tuple(parts)
        }
    }

    pub(super) fn sized(container: Container, element: &Self) -> Self {
        Self::Sized(container, Box::new(element.as_element()))
    }

    /// Inside a container only lists and trees keep their sizes.
    pub(super) fn as_element(&self) -> Self {
        match self {
            Self::Sized(Container::Option, inner) if **inner == Self::Opaque => Self::Opaque,
            Self::Sized(..) => self.clone(),
            Self::Tuple(parts) => Self::tuple(parts.iter().map(Self::as_element).collect()),
            _ => Self::Opaque,
        }
    }

    /// A function inside a tuple that comes from outside may be anything.
    pub(super) fn as_argument(&self) -> Self {
        match self {
            Self::Tuple(parts) => Self::tuple(
                parts
                    .iter()
                    .map(|it| if *it == Self::Function { Self::Opaque } else { it.as_argument() })
                    .collect(),
            ),
            _ => self.clone(),
        }
    }

    /// Rules return no functions, truth values or bare options.
    pub(super) fn as_result(&self) -> Self {
        match self {
            Self::Int => Self::Int,
            Self::Tuple(parts) => Self::tuple(parts.iter().map(Self::as_result).collect()),
            _ => self.as_element(),
        }
    }

    pub(super) fn holds(&self, wanted: &dyn Fn(&Self) -> bool) -> bool {
        wanted(self) || self.parts().any(|part| part.holds(wanted))
    }

    fn parts(&self) -> Box<dyn Iterator<Item = &Self> + '_> {
        match self {
            Self::Tuple(parts) => Box::new(parts.iter()),
            Self::Sized(_, element) => Box::new(std::iter::once(&**element)),
            Self::Closure(closure) => {
                Box::new(closure.captured.iter().chain(closure.given.iter().flatten()))
            }
            _ => Box::new(std::iter::empty()),
        }
    }

    /// How many slots it has.
    pub(super) fn width(&self, view: View) -> usize {
        self.width_at(false, view)
    }

    fn width_at(&self, inside: bool, view: View) -> usize {
        match self {
            Self::Int | Self::Bool => 1,
            Self::Sized(_, element) => {
                1 + usize::from(inside && view.has_ranges()) + element.width_at(true, view)
            }
            _ => self.parts().map(|part| part.width_at(inside, view)).sum(),
        }
    }

    /// Outer before inner, left to right.
    pub fn slots(&self, path: &str, view: View) -> Vec<Slot> {
        let mut slots = Vec::new();
        self.add_slots(path.to_owned(), 0, false, view, &mut slots);
        slots
    }

    fn add_slots(
        &self,
        path: String,
        depth: usize,
        is_hidden: bool,
        view: View,
        slots: &mut Vec<Slot>,
    ) {
        let slot = |measure, sort, is_flag| Slot {
            path: path.clone(),
            measure,
            end: End::Only,
            depth,
            is_flag,
            is_hidden,
            sort,
            role: Role::Value,
        };
        match self {
            Self::Int => slots.push(slot(Measure::Value, Sort::Integer, false)),
            Self::Bool => slots.push(slot(Measure::Value, Sort::Natural, true)),
            Self::Sized(container, element) => {
                let measure = match container {
                    Container::Tree(_) if view == View::Heights => Measure::Height,
                    _ if depth > 0 && view.has_totals() => Measure::Total,
                    Container::Tree(_) => Measure::Nodes,
                    _ => Measure::Length,
                };
                let is_flag = *container == Container::Option;
                // `total` is defined for lists alone.
                let is_hidden =
                    is_hidden || depth > 0 && view.has_totals() && *container != Container::List;
                let own = Slot { is_hidden, ..slot(measure, Sort::Natural, is_flag) };
                if depth == 0 || view.has_totals() {
                    slots.push(own);
                } else if view.has_ranges() {
                    slots.extend(
                        [(End::Low, Role::Floor), (End::High, Role::Ceiling)]
                            .map(|(end, role)| Slot { end, role, ..own.clone() }),
                    );
                } else {
                    slots.push(Slot { role: Role::Partial, ..own });
                }
                element.add_slots(
                    format!("{path}[]"),
                    depth + 1,
                    is_hidden || is_flag,
                    view,
                    slots,
                );
            }
            _ => self.parts().enumerate().for_each(|(place, part)| {
                part.add_slots(format!("{path}.{place}"), depth, is_hidden, view, slots)
            }),
        }
    }
}

impl Abstraction<'_> {
    pub(super) fn layout(&self, of: Type, bindings: &Bindings) -> Layout {
        self.layout_within(of, bindings, DEPTH, &mut { NODES })
    }

    fn layout_within(
        &self,
        of: Type,
        bindings: &Bindings,
        depth: usize,
        room: &mut usize,
    ) -> Layout {
        let types = &self.typing.types;
        if depth == 0 || *room == 0 {
            return Layout::Opaque;
        }
        *room -= 1;
        match types.node(of) {
            TypeNode::Variable(_) => {
                let bound = bindings.iter().find(|(variable, _)| *variable == types.find(of));
                bound.map_or(Layout::Opaque, |(_, layout)| layout.within(depth, room))
            }
            TypeNode::Arrow(..) => Layout::Function,
            TypeNode::Tuple(parts) => Layout::tuple(
                parts
                    .iter()
                    .map(|&part| self.layout_within(part, bindings, depth - 1, room))
                    .collect(),
            ),
            TypeNode::Named(id, arguments) => {
                let arguments: Vec<_> = arguments
                    .iter()
                    .map(|&it| self.layout_within(it, bindings, depth - 1, room))
                    .collect();
                self.named_layout(*id, &arguments, &mut Vec::new())
            }
            TypeNode::Link(_) | TypeNode::Unseen(_) => Layout::Opaque,
        }
    }

    /// `open` holds the records being laid out, so that one that contains itself is cut off.
    fn named_layout(&self, id: TypeId, arguments: &[Layout], open: &mut Vec<TypeId>) -> Layout {
        let declaration = &self.program.types[id];
        let mut inside = |written: &TypeExpression| {
            open.push(id);
            let layout = self.written_layout(written, &declaration.parameters, arguments, open);
            open.pop();
            layout
        };
        match (id, &declaration.kind, arguments) {
            (tree::INT, ..) => Layout::Int,
            (tree::BOOL, ..) => Layout::Bool,
            (tree::LIST, _, [element]) => Layout::sized(Container::List, element),
            (tree::OPTION, _, [element]) => Layout::sized(Container::Option, element),
            _ if self.trees.is_tree(id) => Layout::sized(Container::Tree(id), &Layout::Opaque),
            (_, TypeKind::Alias(meaning), _) => inside(meaning),
            (_, TypeKind::Record(fields), _) if fields.len() <= 24 => Layout::tuple(
                fields
                    .iter()
                    .map(|field| {
                        if field.mutable {
                            Layout::Opaque
                        } else {
                            inside(&field.of_type).as_argument()
                        }
                    })
                    .collect(),
            ),
            _ => Layout::Opaque,
        }
    }

    fn written_layout(
        &self,
        written: &TypeExpression,
        names: &[String],
        arguments: &[Layout],
        open: &mut Vec<TypeId>,
    ) -> Layout {
        let parts: Vec<_> = written
            .parts()
            .iter()
            .map(|part| self.written_layout(part, names, arguments, open))
            .collect();
        match written {
            TypeExpression::Variable(name) => names
                .iter()
                .zip(arguments)
                .find(|(known, _)| *known == name)
                .map_or(Layout::Opaque, |it| it.1.clone()),
            TypeExpression::Tuple(_) => Layout::tuple(parts),
            TypeExpression::Named(id, ..)
                if !open.contains(id) && (open.len() < 3 || *id < tree::BUILT_IN_TYPES.len()) =>
            {
                self.named_layout(*id, &parts, open)
            }
            _ => Layout::Opaque,
        }
    }

    /// The layouts of a polymorphic variable's type variables at one use.
    pub(super) fn bind(&self, instance: &[(Type, Type)], bindings: &Bindings) -> Bindings {
        let mut bound: Vec<_> =
            instance.iter().map(|&(variable, of)| (variable, self.layout(of, bindings))).collect();
        bound.retain(|(_, layout)| *layout != Layout::Opaque);
        bound.sort_by_key(|(variable, _)| *variable);
        Arc::new(bound)
    }

    /// Drops what a function cannot see of its type variables, so that equal instances are shared:
    /// `reverse` on integers is `reverse` on anything.
    pub(super) fn narrowed(
        &self,
        bindings: Bindings,
        parameters: &[Type],
        result: Type,
    ) -> Bindings {
        if bindings.is_empty() {
            return bindings;
        }
        let narrow = |(variable, layout): &(Type, Layout)| {
            let uses: Vec<_> = parameters
                .iter()
                .chain([&result])
                .map(|&of| self.occurrence(*variable, of))
                .collect();
            let only_inside = uses.iter().any(|it| it.inside) && uses.iter().all(|it| !it.outside);
            Some((*variable, if only_inside { layout.as_element() } else { layout.clone() }))
                .filter(|(_, it)| *it != Layout::Opaque)
        };
        Arc::new(bindings.iter().filter_map(narrow).collect())
    }

    pub fn mentions(&self, of: Type, variable: Type) -> bool {
        let occurrence = self.occurrence(variable, of);
        occurrence.inside || occurrence.outside
    }

    pub(super) fn occurrence(&self, variable: Type, of: Type) -> Occurrence {
        let types = &self.typing.types;
        let (mut found, mut pending) = (Occurrence::default(), vec![(of, false)]);
        for _ in 0..4 * NODES {
            let Some((next, inside)) = pending.pop() else { return found };
            found.inside |= inside && types.find(next) == variable;
            found.outside |= !inside && types.find(next) == variable;
            let contains = matches!(
                types.node(next),
                TypeNode::Named(tree::LIST | tree::OPTION, _) | TypeNode::Arrow(..)
            );
            pending.extend(types.parts(next).iter().map(|&part| (part, inside || contains)));
        }
        Occurrence { inside: true, outside: true }
    }
}

/// Whether a type variable occurs inside a list, option or function, and whether outside all of them.
#[derive(Clone, Copy, Default)]
pub(super) struct Occurrence {
    pub inside: bool,
    pub outside: bool,
}

impl Layout {
    fn within(&self, depth: usize, room: &mut usize) -> Self {
        *room = room.saturating_sub(1);
        match self {
            _ if depth == 0 || *room == 0 => Self::Opaque,
            Self::Tuple(parts) => {
                Self::tuple(parts.iter().map(|part| part.within(depth - 1, room)).collect())
            }
            Self::Sized(container, element) => {
                Self::sized(*container, &element.within(depth - 1, room))
            }
            _ => self.clone(),
        }
    }
}
