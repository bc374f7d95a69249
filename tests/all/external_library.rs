//! OCaml's installed standard library, against the compiler: its types, and real calls of its functions.

use std::path::PathBuf;
use std::process::Command;

use polysize::{FunctionReport, Measure, Report, Status};

use crate::external::tool;
use crate::support::{options, source_at};

fn library() -> Vec<Report> {
    let printed =
        Command::new("ocamlc").arg("-where").output().expect("this test needs `ocamlc`").stdout;
    let entries = std::fs::read_dir(String::from_utf8(printed).unwrap().trim())
        .unwrap()
        .map(|it| it.unwrap().path());
    let mut paths: Vec<PathBuf> =
        entries.filter(|it| it.extension().is_some_and(|it| it == "ml")).collect();
    paths.sort();
    let mut options = options(&[]);
    options.jobs = 0;
    polysize::analyse_all(&paths.iter().map(|it| source_at(it)).collect::<Vec<_>>(), &options)
        .into_iter()
        .map(Result::unwrap)
        .collect()
}

/// The functions that the end of their file still sees, outside submodules.
fn visible(report: &Report) -> impl Iterator<Item = &FunctionReport> {
    let is_plain = |name: &str| {
        name.chars().all(|it| it.is_ascii_alphanumeric() || it == '_')
            && name.starts_with(char::is_lowercase)
    };
    report.functions.iter().filter(move |it| {
        is_plain(&it.name)
            && it.status != Status::Unsupported
            && report.function(&it.name).unwrap().line == it.line
    })
}

fn without_sizes(signature: &str) -> String {
    let pieces = signature.split(" when ").next().unwrap().split('[');
    pieces.map(|piece| piece.split_once(']').map_or(piece, |it| it.1)).collect()
}

/// Runs phrases after a file's own text. One that fails prints nothing.
fn after(report: &Report, phrases: &[String]) -> Vec<String> {
    let run = "let run text = try ignore (Toploop.execute_phrase false Format.str_formatter (!Toploop.parse_toplevel_phrase (Lexing.from_string text))) with _ -> ()";
    let calls: String =
        phrases.iter().map(|it| format!("let () = run {{phrase|{it};;|phrase}}\n")).collect();
    let text = format!("let () = Topdirs.dir_use Format.str_formatter {:?}\n{calls}", report.file);
    let script = format!("#directory \"+compiler-libs\";;\n{run};;\n{text}");
    tool("ocaml", &["-w", "-a", "-alert", "-all"], "phrases.ml", &script)
        .lines()
        .map(str::to_owned)
        .collect()
}

/// Files that define the language's own types again, or whose text ends the toplevel.
fn is_ordinary(report: &&Report) -> bool {
    !["stdlib.ml", "camlinternal", "std_exit", "pervasives"]
        .iter()
        .any(|it| report.file.contains(it))
}

#[test]
#[ignore = "needs ocaml"]
fn printed_types_are_the_external_compilers() {
    let (mut same, mut different) = (0, Vec::new());
    for report in library().iter().filter(is_ordinary) {
        let phrase = |function: &FunctionReport| {
            let (name, printed) = (&function.name, without_sizes(&function.signature));
            format!(
                "module Same = struct module type Ours = sig val f : {printed} end module type Theirs = module type of struct let f = {name} end \
                 module A (X : Ours) : Theirs = X module B (X : Theirs) : Ours = X let () = Stdlib.print_endline \"{name}\" end"
            )
        };
        let agreed = after(report, &visible(report).map(phrase).collect::<Vec<_>>());
        same += agreed.len();
        let others =
            visible(report).filter(|it| !agreed.contains(&it.name) && it.unseen.is_empty());
        different.extend(
            others.map(|it| {
                format!("{}: {} : {}", report.file, it.name, without_sizes(&it.signature))
            }),
        );
    }
    println!(
        "{same} types are the compiler's, and {} are not:\n{}",
        different.len(),
        different.join("\n")
    );
    assert!(same > 900 && different.is_empty());
}

/// A value of a type that has this size, as text.
fn argument(of_type: &str, size: i64) -> Option<String> {
    Some(match of_type.trim() {
        "int" | "'a" | "'b" => format!("({})", size - 1),
        "char" => "'a'".into(),
        "string" => format!("(Stdlib.String.sub \"a b\\na,a\" 0 {size})"),
        "bytes" => format!("(Stdlib.Bytes.make {size} 'a')"),
        "'a list" | "'b list" | "int list" => {
            format!("(Stdlib.List.init {size} (fun i -> i mod 3))")
        }
        "'a array" | "'b array" => format!("(Stdlib.Array.make {size} 0)"),
        "f" => "(Obj.magic (fun x -> Stdlib.( > ) x 0))".into(),
        _ => return None,
    })
}

#[test]
#[ignore = "needs ocaml"]
fn external_calls_of_the_library_stay_within_their_sizes() {
    let (mut compared, random) = (0, &mut fastrand::Rng::with_seed(0));
    for report in library().iter().filter(|it| {
        ["/list.ml", "/array.ml", "/string.ml", "/bytes.ml", "/filename.ml"]
            .iter()
            .any(|own| it.file.ends_with(own))
    }) {
        let mut calls = Vec::new();
        for function in
            visible(report).filter(|it| !it.name.contains("unsafe")).flat_map(|it| [it; 30])
        {
            let plain = without_sizes(&function.signature).replace("('a -> bool)", "f");
            let (parameters, result) = plain.rsplit_once("->").unwrap();
            let module =
                [("list", "List"), ("array", "Array"), ("string", "String"), ("bytes", "Bytes")]
                    .into_iter()
                    .find(|it| result.ends_with(it.0));
            let sizes: Vec<_> = parameters.split("->").map(|_| random.i64(0..7)).collect();
            let arguments: Option<Vec<_>> =
                parameters.split("->").zip(&sizes).map(|(of, &size)| argument(of, size)).collect();
            let is_public = std::fs::read_to_string(format!("{}i", report.file))
                .unwrap()
                .contains(&format!("val {} :", function.name));
            if let Some(((_, module), arguments)) =
                module.zip(arguments).filter(|_| is_public && !function.name.contains("temp"))
            {
                let phrase = format!(
                    "let () = Stdlib.Printf.printf \"{} %d\\n\" (Stdlib.{module}.length ({} {}))",
                    calls.len(),
                    function.name,
                    arguments.join(" ")
                );
                calls.push((function, sizes, phrase));
            }
        }
        for line in after(report, &calls.iter().map(|it| it.2.clone()).collect::<Vec<_>>()) {
            let (number, length) = line.split_once(' ').unwrap();
            let ((function, sizes, phrase), length) =
                (&calls[number.parse::<usize>().unwrap()], length.parse::<f64>().unwrap());
            let size = |it: &polysize::SizeVariable| {
                sizes[it.of[3..4].parse::<usize>().unwrap()]
                    - i64::from(it.measure == Measure::Value)
            };
            let values: Vec<_> =
                function.variables.iter().map(|it| (it.name.as_str(), size(it))).collect();
            assert_ne!(function.domain.contains(&values), Some(false), "{phrase}");
            for bound in function.sizes.iter().filter(|it| it.of == "result") {
                let [least, most] = [&bound.lower, &bound.upper]
                    .map(|end| end.as_ref().and_then(|it| it.approximate(&values)));
                assert!(
                    least.is_none_or(|it| it <= length) && most.is_none_or(|it| length <= it),
                    "{phrase}: {length}, {}",
                    function.signature
                );
                compared += usize::from(most.is_some());
            }
        }
    }
    println!("{compared} bounds were compared with calls");
    assert!(compared > 500);
}
