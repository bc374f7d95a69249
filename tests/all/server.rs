//! `polysize lsp`, spoken to as an editor would.

use std::io::Write;

use serde_json::{Value, json};

use crate::editor::{Editor, uri};
use crate::folder::{Folder, POLYSIZE, assert_has};
use crate::hotspots::{FIXED, SLOW};
use crate::support::project;

const SNOC: &str = "let snoc l x = l @ [ x ]\n";
const LOOP: &str = "let all items = List.fold_left Util.snoc [] items\n";

/// The folder, an editor on it, and the URI of its `a b.ml`.
fn session(files: &[(&str, &str)]) -> (Folder, Editor, String) {
    let folder = Folder::with(files);
    let editor = Editor::start(&folder.path(""));
    let file = uri(&folder.path("a b.ml"));
    (folder, editor, file)
}

fn with_severity(diagnostics: &[Value], severity: u8) -> Vec<&Value> {
    diagnostics.iter().filter(|diagnostic| diagnostic["severity"] == severity).collect()
}

fn range(line: u32, start: u32, end: u32) -> Value {
    json!({ "start": { "line": line, "character": start }, "end": { "line": line, "character": end } })
}

fn hover(editor: &mut Editor, file: &str, line: u32, character: u32) -> String {
    let place = json!({ "textDocument": { "uri": file }, "position": { "line": line, "character": character } });
    editor.ask("textDocument/hover", place)["contents"]["value"].as_str().unwrap_or("").to_owned()
}

#[test]
fn findings_follow_the_unsaved_text() {
    let (_folder, mut editor, file) = session(&[("a b.ml", FIXED)]);
    let found = editor.open(&file, SLOW);
    let [warning] = with_severity(&found, 2)[..] else { panic!("{found:?}") };
    assert_eq!(warning["range"]["start"]["line"], 2);
    let causes = warning["relatedInformation"].as_array().unwrap();
    assert_eq!((causes.len(), &causes[0]["location"]["uri"]), (2, &json!(file)));
    assert_has(warning["message"].as_str().unwrap(), &["`gather`", "O(n^2)", "remedy"]);
    assert_eq!(editor.replace(&file, FIXED), [] as [Value; 0]);
    let deep = editor.replace(&file, "let rec copy = function [] -> [] | h :: t -> h :: copy t");
    assert_eq!((deep.len(), with_severity(&deep, 4).len()), (1, 1));
    editor.notify("textDocument/didClose", json!({ "textDocument": { "uri": file } }));
    let cleared = editor
        .notice("textDocument/publishDiagnostics", |published| published["version"].is_null());
    assert_eq!(cleared["diagnostics"], json!([]));
}

#[test]
fn positions_count_utf16_units_in_both_directions() {
    let (_folder, mut editor, file) = session(&[]);
    let line = "let f l = (* é𝄞 *) List.fold_left (fun a x -> x :: a) [] l";
    assert_eq!(editor.open(&file, &format!("let g = 1\r\n{line}\r\n")), [] as [Value; 0]);
    let start = line.split("x :: a").next().unwrap().encode_utf16().count() as u32;
    let changes = json!([
        { "range": range(1, start, start + 6), "text": "a @ [ x ]" },
        { "range": range(0, 99, 99), "text": "\r\n" },
    ]);
    let found = editor.change(&file, changes);
    let place = &with_severity(&found, 2)[0]["range"];
    assert!(
        [range(2, start + 2, start + 3), range(2, start, start + 9)].contains(place),
        "{place}"
    );
}

#[test]
fn only_a_signature_is_an_error() {
    let (_folder, mut editor, file) = session(&[]);
    let twice =
        |size: &str| format!("let twice l = l @ l [@@size \"'a list[n] -> 'a list[{size}]\"]");
    assert_eq!(editor.open(&file, "let f l = match l with\nlet ( g"), [] as [Value; 0]);
    assert_eq!(editor.replace(&file, "let f l = 1 + \"one\""), [] as [Value; 0]);
    for (size, errors) in [("2*n", 0), ("n", 1), ("2*", 1)] {
        assert_eq!(with_severity(&editor.replace(&file, &twice(size)), 1).len(), errors, "{size}");
    }
}

#[test]
fn a_hover_shows_the_function_that_a_name_means() {
    let (_folder, mut editor, file) = session(&[("util.ml", SNOC)]);
    editor.open(&file, &format!("{LOOP}let again l = all l\nlet hidden all = all 1"));
    for (line, character) in [(0, 5), (1, 15)] {
        let parts =
            ["val all : 'a list[n] -> 'a list[n]", "steps: `O(n^2)`", "`n`: the length of `items`"];
        assert_has(&hover(&mut editor, &file, line, character), &parts);
    }
    assert_has(&hover(&mut editor, &file, 0, 38), &["val snoc", "steps: `O(n)`"]);
    assert_eq!(hover(&mut editor, &file, 2, 18), "");
    assert_eq!(hover(&mut editor, &file, 90, 0), "");
    let lenses = editor.ask("textDocument/codeLens", json!({ "textDocument": { "uri": file } }));
    assert_eq!(lenses[1]["range"], range(1, 4, 9));
    assert_has(lenses[1]["command"]["title"].as_str().unwrap(), &["steps O(n^2)"]);
}

#[test]
fn each_action_gives_an_attribute_that_holds() {
    let (folder, mut editor, file) = session(&[]);
    editor.open(&file, SLOW);
    let request = json!({ "textDocument": { "uri": file }, "range": range(2, 4, 4), "context": { "diagnostics": [] } });
    let actions = editor.ask("textDocument/codeAction", request);
    assert_eq!(actions.as_array().unwrap().len(), 2);
    for (action, attribute, warnings) in [
        (&actions[0], "[@@polysize.allow", 0),
        (&actions[1], "[@@size \"'a list[n] -> 'a list[n]\"]", 1),
    ] {
        editor.replace(&file, SLOW);
        let edit = &action["edit"]["changes"][&file][0];
        assert_has(edit["newText"].as_str().unwrap(), &[attribute]);
        let found =
            editor.change(&file, json!([{ "range": edit["range"], "text": edit["newText"] }]));
        assert_eq!([1, 2].map(|severity| with_severity(&found, severity).len()), [0, warnings]);
    }
    assert!(!folder.path("a b.ml").exists());
}

#[test]
fn an_edit_reaches_the_open_files_that_use_it() {
    let (folder, mut editor, file) = session(&[("util.ml", SNOC), ("a b.ml", LOOP)]);
    let found = editor.open(&file, LOOP);
    let util = uri(&folder.path("util.ml"));
    let causes = with_severity(&found, 2)[0]["relatedInformation"].as_array().unwrap();
    assert_eq!(causes.last().unwrap()["location"]["uri"], util);
    editor.open(&util, "let snoc l x = x :: l");
    assert_eq!(editor.diagnostics(&file, None), [] as [Value; 0]);
}

#[test]
fn settings_and_closed_files_come_from_the_workspace() {
    let files = [("polysize.toml", "exclude = [\"a*\"]"), ("a b.ml", SLOW), ("closed.ml", SLOW)];
    let (folder, mut editor, file) = session(&files);
    assert_eq!(editor.open(&file, SLOW), [] as [Value; 0]);
    assert_eq!(
        with_severity(&editor.diagnostics(&uri(&folder.path("closed.ml")), None), 2).len(),
        1
    );
    folder.write("polysize.toml", "exlude = []");
    editor.notify("textDocument/didSave", json!({ "textDocument": { "uri": file } }));
    assert_has(
        editor.notice("window/showMessage", |_| true)["message"].as_str().unwrap(),
        &["polysize.toml:1:1"],
    );
    assert_eq!(with_severity(&editor.diagnostics(&file, None), 2).len(), 1);
    assert_eq!(with_severity(&editor.open("untitled:1", SLOW), 2).len(), 1);
}

#[test]
fn after_a_burst_of_edits_the_last_one_counts() {
    let (_folder, mut editor, file) = session(&[]);
    editor.open(&file, FIXED);
    for end in 0..SLOW.len() {
        editor.send_changes(&file, json!([{ "text": SLOW[..end] }]));
    }
    assert_eq!(with_severity(&editor.replace(&file, SLOW), 2).len(), 1);
}

#[test]
fn it_survives_wrong_messages_and_ends_cleanly() {
    let (_folder, mut editor, file) = session(&[]);
    write!(editor.server.stdin.as_ref().unwrap(), "Content-Length: 2\r\n\r\n{{]").unwrap();
    editor.notify("textDocument/didChange", json!({ "textDocument": 1 }));
    assert_eq!(editor.ask("textDocument/novelty", json!({}))["code"], -32601);
    assert_eq!(editor.ask("textDocument/hover", json!({}))["code"], -32602);
    assert_eq!(hover(&mut editor, &file, 0, 0), "");
    assert_eq!(editor.ask("shutdown", Value::Null), Value::Null);
    editor.notify("exit", Value::Null);
    assert_eq!(editor.server.wait().unwrap().code(), Some(0));

    let (_folder, mut editor, file) = session(&[]);
    editor.open(&file, FIXED);
    editor.send_changes(&file, json!([{ "text": SLOW }]));
    drop(editor.server.stdin.take());
    assert_eq!(editor.server.wait().unwrap().code(), Some(0));
}

#[test]
#[ignore = "needs nvim"]
fn the_manuals_set_up_for_neovim_shows_a_warning() {
    let manual = std::fs::read_to_string(project("docs/editors.md")).unwrap();
    let set_up = manual.split("```lua\n").nth(1).unwrap().split("```").next().unwrap();
    let script = "
        local function warnings() return vim.diagnostic.get(0, { severity = vim.diagnostic.severity.WARN }) end
        vim.cmd('edit a.ml')
        vim.wait(100000, function() return #warnings() > 0 end)
        io.stdout:write(warnings()[1].lnum, ' ', warnings()[1].message, '\\n')
        vim.api.nvim_buf_set_lines(0, 2, 3, true, { '    (fun all it -> it :: all) [] items' })
        io.stdout:write('cleared: ', tostring(vim.wait(100000, function() return #warnings() == 0 end)))";
    let folder = Folder::with(&[
        ("init.lua", &set_up.replace("\"polysize\", \"lsp\"", &format!("{POLYSIZE:?}, \"lsp\""))),
        ("script.lua", script),
        ("dune-project", "(lang dune 2.9)"),
        ("a.ml", SLOW),
    ]);
    let finished = folder.tool("nvim", "--headless -n -i NONE -u init.lua -S script.lua -c qall!");
    assert_has(&(finished.output + &finished.errors), &["2 `gather`", "cleared: true"]);
}

#[test]
fn what_is_inherited_from_another_file_is_shown_only_there() {
    let (_folder, mut editor, file) = session(&[("util.ml", SLOW)]);
    let found = editor.open(&file, "let again l = Util.gather l");
    assert_eq!(with_severity(&found, 2), [] as [&Value; 0]);
}
