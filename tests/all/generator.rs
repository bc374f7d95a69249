//! Random well-typed programs, in either language.

use fastrand::Rng;
use polysize::Language;

use crate::values::Type;

#[derive(Clone)]
pub struct Function {
    pub name: String,
    pub parameters: Vec<Type>,
    pub result: Type,
}

pub struct Program {
    pub text: String,
    pub functions: Vec<Function>,
}

/// In OCaml, this comment stands wherever a test harness may want to count steps.
pub const STEP: &str = "(*step*)";

pub fn program(seed: u64, language: Language) -> Program {
    let mut generator = Generator {
        random: Rng::with_seed(seed),
        ocaml: language == Language::Ocaml,
        functions: Vec::new(),
        scope: Vec::new(),
        smaller: Vec::new(),
        names: 0,
    };
    let text = (0..3).map(|_| generator.definition()).collect();
    Program { text, functions: generator.functions }
}

struct Generator {
    random: Rng,
    ocaml: bool,
    /// The last is being defined.
    functions: Vec<Function>,
    scope: Vec<(String, Type)>,
    /// First arguments with which the function may call itself.
    smaller: Vec<String>,
    names: usize,
}

fn list() -> Type {
    Type::Int.list()
}

impl Generator {
    fn pick<T: Clone>(&mut self, options: &[T]) -> T {
        options[self.random.usize(..options.len())].clone()
    }

    fn any_type(&mut self) -> Type {
        match self.random.u8(..14) {
            0..=1 => Type::Int,
            2..=3 => list().list(),
            4..=5 => {
                Type::Pair(Box::new(list()), Box::new(self.pick(&[list(), list(), Type::Int])))
            }
            6..=7 if self.ocaml => Type::Tree,
            _ => list(),
        }
    }

    fn bind(&mut self, of: &Type) -> String {
        self.names += 1;
        self.scope.push((format!("x{}", self.names), of.clone()));
        format!("x{}", self.names)
    }

    fn scoped(&mut self, build: impl FnOnce(&mut Self) -> String) -> String {
        let marks = (self.scope.len(), self.smaller.len());
        let text = build(self);
        self.scope.truncate(marks.0);
        self.smaller.truncate(marks.1);
        text
    }

    fn definition(&mut self) -> String {
        let parameters: Vec<_> = (0..self.random.usize(1..=3)).map(|_| self.any_type()).collect();
        let name = format!("f{}", self.functions.len());
        let result = self.any_type();
        self.functions.push(Function {
            name: name.clone(),
            parameters: parameters.clone(),
            result: result.clone(),
        });
        self.scoped(|this| {
            let names: Vec<_> = parameters.iter().map(|of| this.bind(of)).collect();
            let body = if this.random.u8(..5) == 0 {
                this.expression(&result, 3)
            } else {
                this.analysis(&names[0], &parameters[0], &result, 2, true)
            };
            if this.ocaml {
                format!("let rec {name} {} = {STEP} {body}\n", names.join(" "))
            } else {
                format!("{name}({}) = {body}\n", names.join(", "))
            }
        })
    }

    /// Cases on a value. If it `descends`, the function may call itself on the smaller parts.
    fn analysis(
        &mut self,
        subject: &str,
        of: &Type,
        result: &Type,
        depth: u32,
        descends: bool,
    ) -> String {
        let base = self.expression(result, depth.min(1));
        self.scoped(|this| {
            let rest = |this: &mut Self, smaller: Vec<String>| {
                this.smaller.extend(smaller.into_iter().filter(|_| descends));
                if this.smaller.is_empty() || depth == 0 { this.expression(result, depth) } else { this.recursion(result, depth) }
            };
            match of {
                Type::Int => {
let limit = this.random.i8(0..3);
let smaller = this.pick(&["- 1", "- 1", "- 2", if this.ocaml { "/ 2" } else { "div 2" }]);
                    format!("(if {subject} <= {limit} then {base} else {})", rest(this, vec![format!("({subject} {smaller})")]))
                }
                Type::Pair(left, right) => {
let first = this.bind(left);
let second = this.bind(right);
                    format!("(let ({first}, {second}) = {subject} in {})", this.analysis(&first, left, result, depth, false))
                }
                Type::Tree => {
                    let [left, value, right] = [of, &Type::Int, of].map(|of| this.bind(of));
                    format!("(match {subject} with Leaf -> {base} | Node ({left}, {value}, {right}) -> {})", rest(this, vec![left.clone(), right.clone()]))
                }
                Type::List(element) => {
let head = this.bind(element);
let tail = this.bind(of);
                    match this.random.u8(..12) {
                        0 => format!("(match {subject} with {head} :: {tail} -> {})", rest(this, vec![tail.clone()])),
                        1..=2 => format!("(match {subject} with _ :: {head} :: {tail} -> {} | _ -> {base})", rest(this, vec![tail.clone()])),
                        3 if this.ocaml => {
                            let guard = this.test(1);
                            format!("(match {subject} with {head} :: {tail} when {guard} -> {} | [] | _ :: _ -> {base})", rest(this, vec![tail.clone()]))
                        }
                        _ => format!("(match {subject} with [] -> {base} | {head} :: {tail} -> {})", rest(this, vec![tail.clone()])),
                    }
                }
            }
        })
    }

    /// An expression that is likely to use a recursive call.
    fn recursion(&mut self, of: &Type, depth: u32) -> String {
        let own = self.functions[self.functions.len() - 1].clone();
        match self.random.u8(..6) {
            0 => format!(
                "(if {} then {} else {})",
                self.test(1),
                self.recursion(of, depth - 1 + u32::from(depth == 1)),
                self.expression(of, depth)
            ),
            1 if own.result == *of => self.call(&own, 2),
            _ => {
                let call = self.call(&own, 1 + u32::from(depth > 1));
                self.binding(&own.result, call, of, depth)
            }
        }
    }

    fn binding(&mut self, bound: &Type, value: String, of: &Type, depth: u32) -> String {
        self.scoped(|this| {
            let pattern = if let Type::Pair(left, right) = bound {
                format!("({}, {})", this.bind(left), this.bind(right))
            } else {
                this.bind(bound)
            };
            format!("(let {pattern} = {value} in {})", this.expression(of, depth))
        })
    }

    fn call(&mut self, function: &Function, depth: u32) -> String {
        let mut arguments: Vec<_> =
            function.parameters.iter().map(|of| self.expression(of, depth - 1)).collect();
        if function.name == self.functions[self.functions.len() - 1].name {
            arguments[0] = self.pick(&self.smaller.clone());
        }
        if self.ocaml {
            format!("({} {})", function.name, arguments.join(" "))
        } else {
            format!("{}({})", function.name, arguments.join(", "))
        }
    }

    fn test(&mut self, depth: u32) -> String {
        let comparison = self.pick(&[
            "<",
            "<=",
            ">",
            ">=",
            if self.ocaml { "=" } else { "==" },
            if self.ocaml { "<>" } else { "!=" },
        ]);
        match self.random.u8(..8) {
            0 if self.ocaml && depth > 0 => {
                format!("({} {} {})", self.test(0), self.pick(&["&&", "||"]), self.test(0))
            }
            1 if self.ocaml => {
                format!("({} {} [])", self.expression(&list(), 0), self.pick(&["=", "<>"]))
            }
            _ => format!(
                "({} {comparison} {})",
                self.expression(&Type::Int, depth),
                self.expression(&Type::Int, 0)
            ),
        }
    }

    fn leaf(&mut self, of: &Type) -> String {
        let names: Vec<_> =
            self.scope.iter().filter(|(_, own)| own == of).map(|(name, _)| name.clone()).collect();
        match (of, names.last()) {
            (_, Some(latest)) if self.random.u8(..3) == 0 => latest.clone(),
            (_, Some(_)) if self.random.u8(..8) > 0 => self.pick(&names),
            (Type::Int, _) => format!("({})", self.random.i8(-1..4)),
            (Type::List(_), _) => "[]".into(),
            (Type::Tree, _) => "Leaf".into(),
            (Type::Pair(left, right), _) => format!("({}, {})", self.leaf(left), self.leaf(right)),
        }
    }

    fn expression(&mut self, of: &Type, depth: u32) -> String {
        if depth == 0 {
            return self.leaf(of);
        }
        let callable =
            &self.functions[..self.functions.len() - usize::from(self.smaller.is_empty())];
        let callable: Vec<_> =
            callable.iter().filter(|function| function.result == *of).cloned().collect();
        match self.random.u8(..20) {
            0..=1 => self.leaf(of),
            2..=3 => format!(
                "(if {} then {} else {})",
                self.test(1),
                self.expression(of, depth - 1),
                self.expression(of, depth - 1)
            ),
            4 => {
                let bound = self.any_type();
                let value = self.expression(&bound, depth - 1);
                self.binding(&bound, value, of, depth - 1)
            }
            5 => {
                let (subject, own) = self.pick(&self.scope.clone());
                self.analysis(&subject, &own, of, depth - 1, false)
            }
            6 if self.ocaml => format!(
                "(Raml.tick {}; {})",
                self.pick(&["1.0", "0.5", "2."]),
                self.expression(of, depth)
            ),
            6 => format!(
                "(let _ = tick({}) in {})",
                self.random.u8(1..3),
                self.expression(of, depth)
            ),
            7..=10 if !callable.is_empty() => {
                let function = self.pick(&callable);
                self.call(&function, depth)
            }
            11..=13 if self.ocaml => self.library(of, depth - 1),
            _ => self.construction(of, depth - 1),
        }
    }

    fn construction(&mut self, of: &Type, depth: u32) -> String {
        match (of, self.random.u8(..10)) {
            (Type::Int, 0) => format!(
                "({} {} {})",
                self.expression(of, depth),
                self.pick(&["mod", if self.ocaml { "/" } else { "div" }]),
                self.pick(&["2", "3", "(-2)"])
            ),
            (Type::Int, _) => format!(
                "({} {} {})",
                self.expression(of, depth),
                self.pick(&["+", "+", "+", "-", "*"]),
                self.expression(of, depth)
            ),
            (Type::Pair(left, right), _) => {
                format!("({}, {})", self.expression(left, depth), self.expression(right, depth))
            }
            (Type::Tree, _) => format!(
                "(Node ({}, {}, {}))",
                self.expression(of, depth),
                self.leaf(&Type::Int),
                self.expression(of, depth)
            ),
            (Type::List(_), 0..=2) => format!(
                "({} {} {})",
                self.expression(of, depth),
                if self.ocaml { "@" } else { "++" },
                self.expression(of, depth)
            ),
            (Type::List(element), 3) => format!(
                "[{}{} {}]",
                self.expression(element, depth),
                if self.ocaml { ";" } else { "," },
                self.leaf(element)
            ),
            (Type::List(element), 4) if **element == Type::Int && !self.ocaml => {
                format!("[{} .. {}]", self.leaf(element), self.leaf(element))
            }
            (Type::List(element), _) => {
                format!("({} :: {})", self.expression(element, depth), self.expression(of, depth))
            }
        }
    }

    fn lambda(&mut self, parameters: &[&Type], body: impl FnOnce(&mut Self) -> String) -> String {
        self.scoped(|this| {
            format!(
                "(fun {} -> {STEP} {})",
                parameters.iter().map(|of| this.bind(of)).collect::<Vec<_>>().join(" "),
                body(this)
            )
        })
    }

    /// OCaml's higher-order functions, exceptions, options and state.
    fn library(&mut self, of: &Type, depth: u32) -> String {
        let element = self.pick(&[Type::Int, Type::Int, list()]);
        let items = self.expression(&element.clone().list(), depth);
        let other = self.expression(of, depth);
        match (of, self.random.u8(..16)) {
            (_, 0) => format!(
                "(List.fold_left {} {other} {items})",
                self.lambda(&[of, &element], |body| body.expression(of, 1))
            ),
            (_, 1) => format!(
                "(List.fold_right {} {items} {other})",
                self.lambda(&[&element, of], |body| body.expression(of, 1))
            ),
            (_, 2) => format!(
                "(try (if {} then raise Not_found else {other}) with Not_found | Failure _ -> {})",
                self.test(0),
                self.leaf(of)
            ),
            (_, 3) => format!(
                "(match (if {} then Some {other} else None) with Some it -> it | None -> {})",
                self.test(0),
                self.leaf(of)
            ),
            (_, 4) if self.random.bool() => format!(
                "(let cell = ref {other} in if {} then cell := {}; !cell)",
                self.test(0),
                self.leaf(of)
            ),
            (_, 4) => format!(
                "(let twice g y = g (g y) in {other} |> twice {})",
                self.lambda(&[of], |body| body.expression(of, 1))
            ),
            (Type::Int, 5..=6) => {
                format!("({} {other} {})", self.pick(&["min", "max"]), self.leaf(of))
            }
            (Type::Int, _) => format!("(List.length {items})"),
            (Type::List(own), 5..=6) => format!(
                "(List.map {} {items})",
                self.lambda(&[&element], |body| body.expression(own, 1))
            ),
            (Type::List(own), 7) => {
                format!("(List.filter {} {other})", self.lambda(&[own], |body| body.test(1)))
            }
            (Type::List(_), 8) => format!(
                "(List.concat_map {} {items})",
                self.lambda(&[&element], |body| body.expression(of, 1))
            ),
            (Type::List(own), 9) => format!(
                "(List.init {} {})",
                self.leaf(&Type::Int),
                self.lambda(&[&Type::Int], |body| body.leaf(own))
            ),
            (Type::List(_), 10) => format!("(List.rev_append {other} {})", self.leaf(of)),
            (Type::List(own), 11..=12) if **own == Type::Int => format!(
                "(List.{} {})",
                self.pick(&["concat", "hd"]),
                self.expression(&of.clone().list(), depth)
            ),
            (Type::List(_), _) => format!(
                "(List.{} {other})",
                self.pick(&["rev", "tl", "sort compare", "sort_uniq compare"])
            ),
            (Type::Pair(left, right), _) if left == right => format!(
                "(List.partition {} {})",
                self.lambda(&[&Type::Int], |body| body.test(0)),
                self.expression(left, depth)
            ),
            _ => other,
        }
    }
}
