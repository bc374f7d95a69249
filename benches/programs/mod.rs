//! The programs that the benchmarks measure, by size.

/// `times(a, b)` has an element for each pair.
const TIMES: &str = "times(a, b) = match a with | [] -> [] | _ :: t -> b ++ times(t, b)\n";

pub const PAPER: &str = include_str!("../../examples/paper.psz");

/// The sum over the suffixes of their lengths to the power `degree - 1`.
pub fn of_degree(degree: usize) -> String {
    let power = (1..degree).fold("[h]".to_owned(), |rest, _| format!("times(l, {rest})"));
    format!("{TIMES}sum(l) = match l with | [] -> [] | h :: t -> {power} ++ sum(t)\n")
}

/// A recursive function whose size is the product of its arguments' lengths.
pub fn of_variables(count: usize) -> String {
    let rest: String = (1..count).map(|place| format!(", l{place}")).collect();
    let product = (1..count).fold("[h]".to_owned(), |all, place| format!("times(l{place}, {all})"));
    format!(
        "{TIMES}product(l{rest}) = match l with | [] -> [] | h :: t -> {product} ++ product(t{rest})\n"
    )
}

/// Recursive functions, each of which calls the one before.
pub fn chain(length: usize) -> String {
    let link = |place: usize| {
        format!(
            "f{place}(l) = match l with | [] -> [] | h :: t -> h :: f{}(f{place}(t))\n",
            place - 1
        )
    };
    (1..length).fold("f0(l) = l\n".to_owned(), |text, place| text + &link(place))
}
