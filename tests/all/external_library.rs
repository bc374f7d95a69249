//! The installed standard library and Base: their types against the compiler's, and their claims
//! against real calls.

use std::path::{Path, PathBuf};
use std::process::Command;

use fastrand::Rng;
use num_traits::ToPrimitive;
use polysize::{Cost, Formula, FunctionReport, Language, Measure, Report, Source, Status};

use crate::external::tool;
use crate::support::{options, source_at};

fn installed(folder: &str) -> PathBuf {
    let printed =
        Command::new("ocamlc").arg("-where").output().expect("this test needs `ocamlc`").stdout;
    Path::new(String::from_utf8(printed).unwrap().trim()).join(folder)
}

fn library(folder: &str) -> Vec<Report> {
    let entries =
        std::fs::read_dir(installed(folder)).expect("this test needs the library's sources");
    let mut paths: Vec<PathBuf> = entries.map(|entry| entry.unwrap().path()).collect();
    paths.retain(|path| {
        path.extension().is_some_and(|extension| extension == "ml" || extension == "mli")
            && path.with_extension("ml").exists()
    });
    paths.sort();
    let mut options = options(&[]);
    options.jobs = 0;
    let sources: Vec<_> = paths.iter().map(|path| source_at(path)).collect();
    let reports = polysize::analyse_all(&sources, &options).into_iter().map(Result::unwrap);
    reports.filter(|report| report.file.ends_with(".ml")).collect()
}

/// The functions that the end of their file still sees, outside submodules.
fn visible(report: &Report) -> impl Iterator<Item = &FunctionReport> {
    let is_plain = |name: &str| {
        name.chars().all(|letter| letter.is_ascii_alphanumeric() || letter == '_')
            && name.starts_with(char::is_lowercase)
    };
    let text = std::fs::read_to_string(&report.file).unwrap();
    report.functions.iter().filter(move |function| {
        is_plain(&function.name)
            && !text.contains(&format!("let {0} = {0}", function.name))
            && function.status != Status::Unsupported
            && report.function(&function.name).unwrap().line == function.line
    })
}

pub fn without_sizes(signature: &str) -> String {
    let pieces = signature.split(" when ").next().unwrap().split('[');
    pieces.map(|piece| piece.split_once(']').map_or(piece, |halves| halves.1)).collect()
}

/// Runs phrases in the toplevel, after some directives. One that fails prints nothing.
pub fn after(directives: &str, phrases: &[String]) -> Vec<String> {
    let run = "let run text = try ignore (Toploop.execute_phrase false Format.str_formatter (!Toploop.parse_toplevel_phrase (Lexing.from_string text))) with _ -> ()";
    let calls: String = phrases
        .iter()
        .map(|phrase| format!("let () = run {{phrase|{phrase};;|phrase}}\n"))
        .collect();
    let script = format!("#directory \"+compiler-libs\";;\n{run};;\n{directives};;\n{calls}");
    tool("ocaml", &["-w", "-a", "-alert", "-all"], "phrases.ml", &script)
        .lines()
        .map(str::to_owned)
        .collect()
}

fn using(report: &Report) -> String {
    format!("let () = Topdirs.dir_use Format.str_formatter {:?}", report.file)
}

/// Files that define the language's own types again, or whose text ends the toplevel.
fn is_ordinary(report: &&Report) -> bool {
    !["stdlib.ml", "camlinternal", "std_exit", "pervasives"]
        .iter()
        .any(|name| report.file.contains(name))
}

#[test]
#[ignore = "needs ocaml"]
fn printed_types_are_the_external_compilers() {
    let mut same = 0;
    let mut different = Vec::new();
    for report in library("").iter().filter(is_ordinary) {
        let phrase = |function: &FunctionReport| {
            let name = &function.name;
            let printed = without_sizes(&function.signature);
            format!(
                "module Same = struct module type Ours = sig val f : {printed} end module type Theirs = module type of struct let f = {name} end \
                 module A (X : Ours) : Theirs = X module B (X : Theirs) : Ours = X let () = Stdlib.print_endline \"{name}\" end"
            )
        };
        let agreed = after(&using(report), &visible(report).map(phrase).collect::<Vec<_>>());
        same += agreed.len();
        let others = visible(report)
            .filter(|function| !agreed.contains(&function.name) && function.unseen.is_empty());
        different.extend(others.map(|function| {
            format!("{}: {} : {}", report.file, function.name, without_sizes(&function.signature))
        }));
    }
    println!(
        "{same} types are the compiler's, and {} are not:\n{}",
        different.len(),
        different.join("\n")
    );
    assert!(same > 900 && different.is_empty());
}

/// A value of a type that has this size, as text. An integer is one less than its size.
fn argument(of_type: &str, size: usize) -> Option<String> {
    let elements =
        || (0..size).map(|place| (place * 5 % 3).to_string()).collect::<Vec<_>>().join("; ");
    let text = format!("{:?}", &"a b\na,a"[..size]);
    Some(match of_type {
        "int" | "'a" | "'b" => format!("({})", size as i64 - 1),
        "char" => "'a'".into(),
        "string" => text,
        "bytes" => format!("(Stdlib.Bytes.of_string {text})"),
        "'a list" | "'b list" | "int list" => format!("[{}]", elements()),
        "'a array" | "'b array" => format!("[|{}|]", elements()),
        "test" => "(fun x -> Stdlib.( > ) x 0)".into(),
        "map" => "(fun x -> x)".into(),
        "order" => "(fun x y -> Stdlib.( - ) x y)".into(),
        "equality" => "(fun (x : int) y -> Stdlib.( = ) x y)".into(),
        _ => return None,
    })
}

/// A call of a library function on generated arguments.
pub struct Call<'a> {
    function: &'a FunctionReport,
    /// Each with its label, as in `~f:`, or with none.
    arguments: Vec<(String, String)>,
    result_type: String,
    sizes: Vec<usize>,
}

impl<'a> Call<'a> {
    fn random(function: &'a FunctionReport, random: &mut Rng) -> Option<Self> {
        let mut plain = without_sizes(&function.signature);
        for (written, name) in [
            ("('a -> bool)", "test"),
            ("('a -> 'b)", "map"),
            ("('a -> 'a -> int)", "order"),
            ("('a -> 'a -> bool)", "equality"),
        ] {
            plain = plain.replace(written, name);
        }
        let (parameters, result) = plain.rsplit_once(" -> ")?;
        let mut call =
            Self { function, arguments: Vec::new(), result_type: result.into(), sizes: Vec::new() };
        for parameter in parameters.split(" -> ") {
            let size = random.usize(0..7);
            call.sizes.push(size);
            let (label, of_type) = match parameter.split_once(':') {
                Some((label, _)) if label.starts_with('?') => return None,
                Some((label, of_type)) => (format!("~{label}:"), of_type),
                None => (String::new(), parameter),
            };
            call.arguments.push((label, argument(of_type, size)?));
        }
        Some(call)
    }

    pub fn text(&self) -> String {
        let arguments = self.arguments.iter().map(|(label, value)| format!(" {label}{value}"));
        self.function.name.clone() + &arguments.collect::<String>()
    }

    /// Definitions of the arguments, and the call on their names.
    fn with_named_arguments(&self) -> (String, String) {
        let mut definitions = String::new();
        let mut call = self.function.name.clone();
        for (place, (label, value)) in self.arguments.iter().enumerate() {
            definitions += &format!("\nlet argument{place} = {value}");
            call += &format!(" {label}argument{place}");
        }
        (definitions, call)
    }

    /// Thirty for each function that touches nothing outside.
    pub fn all_of(report: &'a Report, random: &mut Rng) -> Vec<Self> {
        let is_safe = |function: &&FunctionReport| {
            !function.name.contains("unsafe") && !function.name.contains("temp")
        };
        visible(report)
            .filter(is_safe)
            .flat_map(|function| [function; 30])
            .filter_map(|function| Self::random(function, random))
            .collect()
    }

    /// Checks a measured value against two bounds. Gives whether there was an upper one.
    fn is_within(&self, value: f64, ends: [&Option<Formula>; 2]) -> bool {
        let mut values = Vec::new();
        for variable in
            self.function.variables.iter().filter(|variable| variable.of.len() == "arg0".len())
        {
            let size = self.sizes[variable.of[3..].parse::<usize>().unwrap()] as i64;
            values.push((
                variable.name.as_str(),
                size - i64::from(variable.measure == Measure::Value),
            ));
        }
        let context = format!("{} gives {value}, against {}", self.text(), self.function.signature);
        assert_ne!(self.function.domain.contains(&values), Some(false), "{context}");
        let [least, most] =
            ends.map(|end| end.as_ref().and_then(|formula| formula.approximate(&values)));
        assert!(
            least.is_none_or(|least| least <= value) && most.is_none_or(|most| value <= most),
            "{context}: {least:?} .. {most:?}"
        );
        most.is_some()
    }
}

/// How many upper bounds were compared with the lengths of real results.
pub fn compare_lengths(report: &Report, library: &str, directives: &str) -> usize {
    let name = Path::new(&report.file).file_stem().unwrap().to_string_lossy();
    let owner = format!("{library}.{}{}", name[..1].to_uppercase(), &name[1..]);
    let calls = Call::all_of(report, &mut Rng::with_seed(0));
    let mut phrases = Vec::new();
    for (number, call) in calls.iter().enumerate() {
        let module = match call.result_type.rsplit(' ').next() {
            Some("list") => "List",
            Some("array") => "Array",
            Some("string") => "String",
            Some("bytes") => "Bytes",
            _ => continue,
        };
        phrases.push(format!(
            "let () = Stdlib.Printf.printf \"{number} %d\\n\" (Stdlib.{module}.length ({owner}.{}))",
            call.text()
        ));
    }
    let mut compared = 0;
    for line in after(directives, &phrases) {
        let (number, length) = line.split_once(' ').unwrap();
        let call = &calls[number.parse::<usize>().unwrap()];
        for bound in call.function.sizes.iter().filter(|size| size.of == "result") {
            compared +=
                usize::from(call.is_within(length.parse().unwrap(), [&bound.lower, &bound.upper]));
        }
    }
    compared
}

fn has_sequences(report: &&Report) -> bool {
    ["/list.ml", "/array.ml", "/string.ml", "/bytes.ml", "/filename.ml"]
        .iter()
        .any(|name| report.file.ends_with(name))
}

#[test]
#[ignore = "needs ocaml"]
fn external_calls_of_the_library_stay_within_their_sizes() {
    let compared: usize = library("")
        .iter()
        .filter(has_sequences)
        .map(|report| compare_lengths(report, "Stdlib", "let () = ()"))
        .sum();
    println!("{compared} bounds were compared with calls of the standard library");
    assert!(compared > 1_000);
}

#[test]
#[ignore = "needs ocaml and Base"]
fn external_calls_of_base_stay_within_their_sizes() {
    let mut loads = String::new();
    for archive in [
        "base/base_internalhash_types/base_internalhash_types",
        "base/caml/caml",
        "sexplib0/sexplib0",
        "base/shadow_stdlib/shadow_stdlib",
        "base/base",
    ] {
        loads += &format!(
            "#directory \"+{}\";; #load \"{}.cma\";;",
            archive.rsplit_once('/').unwrap().0,
            installed(archive).display()
        );
    }
    let mut compared = 0;
    for report in library("base").iter().filter(has_sequences) {
        compared += compare_lengths(report, "Base", &format!("{loads} let () = ()"));
    }
    println!("{compared} bounds were compared with calls of Base");
    assert!(compared > 200);
}

/// The interpreter runs one file, so each is analysed by itself here too. The arguments are
/// top-level values, which cost nothing to make.
#[test]
#[ignore = "needs the sources of the external libraries"]
fn external_libraries_stay_within_their_steps() {
    let options = options(&[Cost::Steps]);
    let mut compared = 0;
    for file in [
        "list.ml",
        "array.ml",
        "string.ml",
        "bytes.ml",
        "base/list0.ml",
        "base/array0.ml",
        "base/string0.ml",
    ] {
        let text = std::fs::read_to_string(installed(file)).unwrap();
        let report = polysize::analyse(&source_at(&installed(file)), &options).unwrap();
        let mut random = Rng::with_seed(0);
        let functions = visible(&report)
            .filter(|function| function.unseen.is_empty() && !function.name.contains("unsafe"));
        for call in functions
            .flat_map(|function| [function; 8])
            .filter_map(|function| Call::random(function, &mut random))
        {
            let (definitions, named) = call.with_named_arguments();
            let whole = Source::new(file, text.clone() + &definitions, Language::Ocaml);
            let Ok(run) = polysize::evaluate(&whole, &named, &options) else { continue };
            let Some(steps) = run.costs.get(&Cost::Steps).filter(|_| run.failure.is_none()) else {
                continue;
            };
            for bound in &call.function.costs {
                compared += usize::from(
                    call.is_within(steps.to_f64().unwrap(), [&bound.lower, &bound.upper]),
                );
            }
        }
    }
    println!("{compared} bounds on steps were compared with runs");
    assert!(compared > 400);
}
