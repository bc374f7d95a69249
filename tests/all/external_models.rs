//! The models of Base, Lwt and other libraries, against the installed ones: their types, their
//! results and their claims.

use fastrand::Rng;
use polysize::{Language, Report, Source};

use crate::external_library::{Call, after, compare_lengths, without_sizes};
use crate::support::{options, project, source_at};

/// Each model's file, and the path of the real module.
const MODELS: &[(&str, &str)] = &[
    ("packages/base", "Base"),
    ("packages/base_array", "Base.Array"),
    ("packages/base_keyed", "Base"),
    ("packages/base_list", "Base.List"),
    ("packages/base_option", "Base.Option"),
    ("packages/base_result", "Base.Result"),
    ("packages/base_string", "Base.String"),
    ("packages/fmt", "Fmt"),
    ("packages/logs", "Logs"),
    ("packages/lwt", "Lwt"),
    ("packages/lwt_list", "Lwt_list"),
    ("packages/str", "Str"),
    ("packages/unix", "Unix"),
];

/// Loads the libraries without a word.
const LOADING: &str = "#load \"unix.cma\";; let out = Unix.dup Unix.stdout;;
    let () = Unix.dup2 (Unix.openfile \"/dev/null\" [ O_WRONLY ] 0) Unix.stdout;;
    #use \"topfind\";; let () = Topfind.log := ignore; Topfind.don't_load [ \"unix\" ];;
    #require \"base,fmt,logs,lwt,str\";; let () = flush stdout; Unix.dup2 out Unix.stdout";

/// The values that a model shows, with the paths of their submodules. It is read by its layout.
fn values(model: &str) -> Vec<String> {
    let path = project(&format!("src/modules/library/models/{model}.ml"));
    let mut names = Vec::new();
    let mut modules = Vec::<Option<String>>::new();
    for line in std::fs::read_to_string(path).unwrap().lines() {
        let Some(rest) = line.strip_prefix(&"  ".repeat(modules.len())) else {
            if line.trim() == "end" {
                modules.pop();
            }
            continue;
        };
        match rest.split(' ').collect::<Vec<_>>()[..] {
            ["open", "struct"] | ["module", "type", .., "sig"] => modules.push(None),
            ["module", name, "=", "struct"] => modules.push(Some(format!("{name}."))),
            ["let", "(", operator, ")", ..] => {
                let prefix: Option<String> = modules.iter().cloned().collect();
                names.extend(prefix.map(|prefix| format!("{prefix}( {operator} )")));
            }
            ["let", "rec", name, ..] | ["let" | "external", name, ..] => {
                let prefix: Option<String> = modules.iter().cloned().collect();
                names.extend(prefix.map(|prefix| prefix + name));
            }
            _ => {}
        }
    }
    names
}

#[test]
#[ignore = "needs ocaml, Base, Lwt, Logs and Fmt"]
fn the_models_have_the_types_of_the_external_libraries() {
    let paths = MODELS.iter().flat_map(|(model, module)| {
        values(model).into_iter().map(move |name| format!("{module}.{name}"))
    });
    let paths: Vec<_> = paths.collect();
    let text: String = paths.iter().map(|path| format!("let f () = {path}\n")).collect();
    let report = polysize::analyse(&Source::new("all", text, Language::Ocaml), &options(&[]));
    let mut types = Vec::new();
    for function in report.unwrap().functions {
        let mut printed = without_sizes(&function.signature);
        // The models leave these types unseen.
        for unseen in
            ["Comparator.Module.t", "Hashtbl.Key.t", "Error.t", "Key_order.t", "(module _)"]
        {
            printed = printed.replace(unseen, "_");
        }
        types.push(printed.replace("Hashtbl.t", "Base.Hashtbl.t"));
    }
    assert_eq!(types.len(), paths.len());
    let phrase = |(path, printed)| {
        format!("let () = ignore ((fun () -> {path}) : {printed}); print_endline \"{path}\"")
    };
    let agreed = after(LOADING, &paths.iter().zip(&types).map(phrase).collect::<Vec<_>>());
    let different: Vec<_> =
        paths.iter().zip(&types).filter(|(path, _)| !agreed.contains(path)).collect();
    println!("{} models have the real function's type", agreed.len());
    assert!(different.is_empty() && agreed.len() > 500, "{different:#?}");
}

/// A file of the module's name, with an alias of each of its model's functions.
fn aliases(folder: &tempfile::TempDir, model: &str, module: &str) -> (Source, Report) {
    let path = folder.path().join(module.rsplit('.').next().unwrap().to_lowercase() + ".ml");
    let plain = values(model).into_iter().filter(|name| !name.contains(['.', '(']));
    let text: String = plain.map(|name| format!("let {name} = {module}.{name}\n")).collect();
    std::fs::write(&path, text).unwrap();
    let source = source_at(&path);
    let report = polysize::analyse(&source, &options(&[])).unwrap();
    (source, report)
}

#[test]
#[ignore = "needs ocaml, Base, Lwt, Logs and Fmt"]
fn the_models_give_what_the_external_libraries_give() {
    let mut bounds = 0;
    let mut results = 0;
    let mut different = Vec::new();
    for (model, module) in [
        ("packages/base_array", "Base.Array"),
        ("packages/base_list", "Base.List"),
        ("packages/base_string", "Base.String"),
        ("filename", "Stdlib.Filename"),
        ("digest", "Stdlib.Digest"),
    ] {
        let folder = tempfile::tempdir().unwrap();
        let (source, report) = aliases(&folder, model, module);
        bounds += compare_lengths(&report, module.split('.').next().unwrap(), LOADING);
        let mut phrases = Vec::new();
        for call in Call::all_of(&report, &mut Rng::with_seed(1)).iter().step_by(3) {
            let run = polysize::evaluate(&source, &call.text(), &options(&[])).unwrap();
            // The interpreter writes a value that it does not know as `_`.
            if let [value] = &run.values[..]
                && !value.contains(['_', '<'])
                && model != "digest"
            {
                phrases.push(format!(
                    "let () = print_endline (match {module}.{0} with real when real = ({value}) -> \"same\" | _ | exception _ -> {1:?})",
                    call.text(),
                    format!("{module}.{} is not {value}", call.text())
                ));
            }
        }
        let (same, others): (Vec<_>, Vec<_>) =
            after(LOADING, &phrases).into_iter().partition(|line| line == "same");
        results += same.len();
        different.extend(others);
    }
    println!("{bounds} bounds and {results} results were compared with real calls");
    assert!(different.is_empty(), "{different:#?}");
    assert!(bounds > 500 && results > 500);
}

#[test]
#[ignore = "needs ocaml, Base, Lwt, Logs and Fmt"]
fn programs_run_as_with_the_external_libraries() {
    let prelude =
        "let log = ref [] let note n = log := n :: !log let noted n = note n; Lwt.return n";
    let programs = [
        "Lwt.(bind (noted 1) (fun n -> noted (n + 1)))",
        "Lwt.(bind (fail Exit) noted)",
        "Lwt.(catch (fun () -> bind (noted 1) (fun _ -> raise Exit)) (fun _ -> noted 2))",
        "Lwt.(finalize (fun () -> raise Exit) (fun () -> map ignore (noted 3)))",
        "Lwt.(try_bind (fun () -> noted 1) (fun _ -> noted 2) (fun _ -> noted 3))",
        "Lwt.(map (fun (a, b) -> note (a + b)) (both (return 1) (return 2)))",
        "Lwt.(map (List.iter note) (Lwt_list.map_s noted [ 1; 2; 3 ]))",
        "Lwt.(map (List.iter note) (Lwt_list.map_p (fun n -> return (2 * n)) [ 1; 2; 3 ]))",
        "Lwt.(map (List.iter note) (Lwt_list.filter_s (fun n -> note n; return (n > 1)) [ 1; 2; 3 ]))",
        "Lwt_list.iter_s (fun n -> note n; if n = 2 then Lwt.fail Exit else Lwt.return ()) [ 1; 2; 3 ]",
        "Lwt_list.fold_right_s (fun n sum -> noted (n + 10 * sum)) [ 1; 2; 3 ] 0",
        "Base.List.init 3 ~f:note",
        "Base.List.fold_right [ 1; 2; 3 ] ~init:() ~f:(fun n () -> note n)",
        "Base.Array.exists [| 1; 2; 3 |] ~f:(fun n -> note n; n = 2)",
        "Base.List.iter (Base.List.concat (Base.List.group [ 1; 1; 2 ] ~break:( <> ))) ~f:note",
        "List.iter (fun name -> note (String.length (Filename.dirname name)); note (String.length (Filename.basename name)); \
         note (String.length (Filename.extension name))) [ \"\"; \"/\"; \"a/b.c\"; \"/a//b/\"; \".a\"; \"a.b/c\"; \"..a.b\"; \"//a\" ]",
        "note (String.length (Printf.sprintf (\"%d-\" ^^ \"%s\") 12 \"abc\"))",
        "Fmt.list ~sep:(fun _ () -> note 0) (fun _ n -> note n) Fmt.stdout [ 1; 2; 3 ]",
        "Base.Set.(iter ~f:note (diff (of_list (module Base.Int) [ 3; 1; 2; 1 ]) (singleton (module Base.Int) 2)))",
        "Base.Map.(iter ~f:note (set ~key:1 ~data:5 (of_alist_exn (module Base.Int) [ (2, 3); (1, 4) ])))",
        "Base.Hashtbl.(let t = create (module Base.Int) in add_multi t ~key:1 ~data:2; add_multi t ~key:1 ~data:3; List.iter note (find_multi t 1))",
        "Logs.debug (fun _ -> note 1)",
    ];
    let source = Source::new("prelude", prelude, Language::Ocaml);
    let call = |program: &str| format!("(log := []; ignore ({program}); !log)");
    let phrase = |program: &&str| {
        let run = polysize::evaluate(&source, &call(program), &options(&[])).unwrap();
        assert_eq!(run.failure, None, "{program}");
        let call = call(program);
        let value = &run.values[0];
        format!("let () = print_endline (if {call} = {value} then \"same\" else {program:?})")
    };
    let phrases: Vec<_> = programs.iter().map(phrase).collect();
    let printed = after(&format!("{LOADING};; {prelude}"), &phrases);
    assert_eq!(printed, vec!["same"; programs.len()]);
}
