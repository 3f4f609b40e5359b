//! The language server, over its protocol.

mod editor;
mod units;

use serde_json::{Value, json};

use self::editor::Editor;
use crate::project::{CORRECT, HEADER, LONE_MISTAKE, MISTAKE, Project};

fn range(line: u32, start: u32, end: u32) -> Value {
    json!({"start": {"line": line, "character": start}, "end": {"line": line, "character": end}})
}

fn with_code_actions() -> Value {
    let literals = json!({"codeActionKind": {"valueSet": ["quickfix"]}});
    json!({"textDocument": {"codeAction": {"codeActionLiteralSupport": literals}}})
}

#[test]
fn an_unsaved_header_changes_the_diagnostics_of_a_closed_file() {
    let project = Project::new(&[("units.h", HEADER), ("a.c", MISTAKE)]);
    let mut editor = Editor::start(&project, json!({}));
    editor.wait_for_diagnostics("a.c", 1);
    let found = &editor.diagnostics("a.c")[0];
    assert_eq!((&found["code"], &found["severity"]), (&json!("dimension-mismatch"), &json!(1)));
    let evidence = &found["relatedInformation"][0];
    assert_eq!(evidence["location"]["uri"], editor.uri("units.h"));
    assert_eq!(evidence["message"], "`span` is in m, as declared");

    editor.open("units.h", &HEADER.replace("unit: s", "unit: m"));
    editor.wait_for_diagnostics("a.c", 0);
    project.write("units.h", format!("{HEADER}\n"));
    editor.notify("textDocument/didSave", json!({"textDocument": {"uri": editor.uri("units.h")}}));
    assert_eq!(editor.diagnostics("a.c").len(), 0, "the buffer hides the disk");
    editor.close("units.h");
    editor.wait_for_diagnostics("a.c", 1);
}

#[test]
fn changes_on_disk_are_seen_without_the_editor() {
    let project = Project::new(&[("units.h", HEADER), ("a.c", MISTAKE)]);
    let mut editor = Editor::start(&project, json!({}));
    editor.wait_for_diagnostics("a.c", 1);
    project.write("a.c", CORRECT);
    editor.wait_for_diagnostics("a.c", 0);
    for _ in 0..2 {
        project.write("new/deep/b.c", LONE_MISTAKE);
        editor.wait_for_diagnostics("new/deep/b.c", 1);
        project.remove("new");
        editor.wait_for_diagnostics("new/deep/b.c", 0);
    }
}

#[test]
fn a_buffer_is_checked_before_its_first_save_unless_it_is_left_out() {
    let project = Project::new(&[(".gitignore", "built.c"), ("built.c", LONE_MISTAKE)]);
    let mut editor = Editor::start(&project, json!({}));
    for (name, count) in [("new.c", 1), ("built.c", 0), ("../outside.c", 0), ("notes.txt", 0)] {
        editor.open(name, LONE_MISTAKE);
        assert_eq!(editor.diagnostics(name).len(), count, "{name}");
    }
    editor.close("new.c");
    assert_eq!(editor.diagnostics("new.c").len(), 0);
}

#[test]
fn columns_follow_the_agreed_encoding() {
    let name = "größe 100%/é #1.c";
    let text = LONE_MISTAKE.replace("{ span", "{ /*µ🚀*/ span").replace('\n', "\r\n");
    let project = Project::new(&[(name, &text)]);
    for (offered, column) in [("utf-16", 37), ("utf-8", 40)] {
        let general = json!({"general": {"positionEncodings": ["utf-32", offered]}});
        let mut editor = Editor::start(&project, general);
        assert_eq!(editor.capabilities["positionEncoding"], offered);
        let wait = range(2, column, column + 4);
        assert_eq!(editor.diagnostics(name)[0]["range"], wait);
        editor.open(name, &text);
        assert_eq!(editor.ask("hover", name, json!({"position": wait["start"]}))["range"], wait);
        editor.change(name, json!({"range": wait, "text": "span"}));
        assert_eq!(editor.diagnostics(name).len(), 0);
    }
}

#[test]
fn a_broken_configuration_is_shown_once_and_survived() {
    let project = Project::new(&[("unitlint.toml", "\nstrikt = true"), ("a.c", LONE_MISTAKE)]);
    let mut editor = Editor::start(&project, json!({}));
    editor.open("a.c", LONE_MISTAKE);
    assert_eq!(editor.diagnostics("unitlint.toml")[0]["range"]["start"]["line"], 1);
    editor.change("a.c", json!({"text": LONE_MISTAKE}));
    assert_eq!(editor.diagnostics("a.c").len(), 0);
    assert_eq!(editor.shown_messages.len(), 1);
    assert!(editor.shown_messages[0].contains("`strikt`"), "{:?}", editor.shown_messages);

    project.write("unitlint.toml", "strict = true");
    editor.wait_for_diagnostics("a.c", 1);
    assert_eq!(editor.diagnostics("unitlint.toml").len(), 0);
    editor.open("unitlint.toml", "[severity]\ndimension-mismatch = \"warning\"");
    assert_eq!(editor.diagnostics("a.c")[0]["severity"], 2);
}

#[test]
fn each_quick_fix_removes_its_finding() {
    let text = "double span; /* unit: m */\ndouble gap; /* unit: km */\n\
                void f(void) { /*🚀*/ span = gap + gap; } // µ\n";
    let project = Project::new(&[("a.c", text)]);
    let mut editor = Editor::start(&project, with_code_actions());
    editor.open("a.c", text);
    let on_line = |line| json!({"range": range(line, 0, 0), "context": {"diagnostics": []}});
    assert_eq!(editor.ask("codeAction", "a.c", on_line(1)), json!([]));
    let actions = editor.ask("codeAction", "a.c", on_line(2));
    let actions = actions.as_array().unwrap();
    let titles: Vec<_> = actions.iter().map(|action| &action["title"]).collect();
    assert_eq!(titles, ["Multiply by 1000", "Ignore scale-mismatch on this line"]);
    for action in actions {
        editor.change("a.c", json!({"text": text}));
        assert_eq!(editor.diagnostics("a.c").len(), 1);
        for edit in action["edit"]["changes"][editor.uri("a.c")].as_array().unwrap().iter().rev() {
            editor.change("a.c", json!({"range": edit["range"], "text": edit["newText"]}));
        }
        assert_eq!(editor.diagnostics("a.c"), [] as [Value; 0]);
    }
}

#[test]
fn other_languages_get_diagnostics_but_no_fixes() {
    let text = "a :: m;\nb :: s;\nadd a b\n";
    let project = Project::new(&[("a.hm", "")]);
    let mut editor = Editor::start(&project, with_code_actions());
    editor.open("a.hm", text);
    let found = editor.diagnostics("a.hm");
    assert_eq!(found[0]["code"], "dimension-mismatch");
    let parameters = json!({"range": found[0]["range"], "context": {"diagnostics": found}});
    assert_eq!(editor.ask("codeAction", "a.hm", parameters), json!([]));
}

#[test]
fn bad_messages_get_errors_and_the_server_goes_on() {
    let project = Project::new(&[("a.c", LONE_MISTAKE)]);
    let mut editor = Editor::start(&project, json!({}));
    assert_eq!(editor.request("textDocument/rename", json!({})).unwrap_err().code, -32601);
    assert_eq!(editor.request("textDocument/hover", json!(7)).unwrap_err().code, -32602);
    editor.notify("textDocument/didOpen", json!({}));
    let untitled = json!({"uri": "untitled:1", "languageId": "c", "version": 0, "text": "x"});
    editor.notify("textDocument/didOpen", json!({"textDocument": untitled}));
    editor.change("never-opened.c", json!({"text": ""}));
    editor.open("a.c", LONE_MISTAKE);
    editor.change("a.c", json!({"range": range(99, 9, 2), "text": "\n"}));
    assert_eq!(editor.diagnostics("a.c").len(), 1);
    assert_eq!(editor.shown_messages.len(), 1);

    assert_eq!(editor.request("shutdown", Value::Null).unwrap(), Value::Null);
    assert_eq!(editor.request("shutdown", Value::Null).unwrap_err().code, -32600);
    assert_eq!(editor.exit(), Some(0));
}

#[test]
fn leaving_without_a_shutdown_is_a_failure() {
    assert_eq!(Editor::start(&Project::new(&[]), json!({})).exit(), Some(1));
}

#[test]
fn a_frame_that_cannot_be_read_costs_only_itself() {
    use std::io::Write;
    use std::process::Stdio;

    let project = Project::new(&[]);
    let mut command = project.command("server --clientProcessId=7");
    let mut server = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    for body in [
        r#"{"jsonrpc": "2.0", "id": 1, "method": "initialize", "params": {"capabilities": {}}}"#,
        r#"{"jsonrpc": "2.0", "method": "initialized", "params": {}}"#,
        r#"{"jsonrpc": "2.0", "id": 2, "meth"#,
        r#"{"jsonrpc": "2.0", "id": 3, "method": "half \ud83d"}"#,
        r#"{"jsonrpc": "2.0", "id": 4, "method": "shutdown"}"#,
        r#"{"jsonrpc": "2.0", "method": "exit"}"#,
    ] {
        let input = server.stdin.as_mut().unwrap();
        write!(input, "Content-Length: {}\r\n\r\n{body}", body.len()).unwrap();
    }
    let output = server.wait_with_output().unwrap();
    let answers = String::from_utf8(output.stdout).unwrap();
    assert!(answers.contains("-32700") && answers.contains("serve half \u{fffd}"), "{answers}");
    assert_eq!(output.status.code(), Some(0));
}

#[test]
fn code_actions_are_offered_only_to_an_editor_that_understands_them() {
    let project = Project::new(&[("a.c", LONE_MISTAKE)]);
    for (capabilities, is_offered) in [(json!({}), false), (with_code_actions(), true)] {
        let mut editor = Editor::start(&project, capabilities);
        editor.open("a.c", LONE_MISTAKE);
        let parameters = json!({"range": range(2, 0, 1), "context": {"diagnostics": []}});
        assert_eq!(editor.capabilities["codeActionProvider"].is_object(), is_offered);
        assert_eq!(editor.ask("codeAction", "a.c", parameters).is_array(), is_offered);
    }
}

#[test]
fn each_workspace_folder_has_its_own_configuration() {
    let text = LONE_MISTAKE.replace("unit: s", "unit: rod");
    let project = Project::new(&[
        ("one/unitlint.toml", "units.rod = 'm'"),
        ("one/a.c", &text),
        ("two/unitlint.toml", "units.rod = 's'"),
        ("two/a.c", &text),
    ]);
    let mut editor = Editor::with_folders(&project, json!({}), &["one", "two"]);
    editor.wait_for_diagnostics("two/a.c", 1);
    assert_eq!(editor.diagnostics("one/a.c").len(), 0);
    editor.open("two/a.c", &text);
    let hover = editor.ask("hover", "two/a.c", json!({"position": {"line": 1, "character": 15}}));
    assert!(hover["contents"]["value"].as_str().unwrap().contains("wait"), "{hover}");

    project.write("two/unitlint.toml", "?");
    editor.wait_for_diagnostics("two/unitlint.toml", 1);
    project.write("one/a.c", LONE_MISTAKE);
    editor.wait_for_diagnostics("one/a.c", 1);
}

#[test]
fn the_configured_baseline_applies_and_is_watched() {
    let project = Project::new(&[("src/a.c", LONE_MISTAKE), ("ci/notes.txt", "")]);
    project.run("check --write-baseline ci/known.json");
    project.write("unitlint.toml", "baseline = 'ci/known.json'");
    project.write("src/b.c", LONE_MISTAKE);
    let mut editor = Editor::with_folders(&project, json!({}), &["src"]);
    editor.wait_for_diagnostics("src/b.c", 1);
    editor.open("src/a.c", &format!("\n{LONE_MISTAKE}"));
    assert_eq!(editor.diagnostics("src/a.c").len(), 0);

    project.write("ci/known.json", "{");
    editor.wait_for_diagnostics("src/b.c", 0);
    assert!(editor.shown_messages[0].contains("is not a baseline"), "{:?}", editor.shown_messages);
    project.write("ci/known.json", r#"{"version": 1, "findings": []}"#);
    editor.wait_for_diagnostics("src/a.c", 1);
}

#[test]
fn cpp_has_diagnostics_hover_and_fixes() {
    let project = crate::cpp::motor();
    let mut editor = Editor::start(&project, with_code_actions());
    editor.open("motor.cpp", crate::cpp::MOTOR);
    let found = editor.diagnostics("motor.cpp");
    assert_eq!((found.len(), &found[0]["range"]["start"]["line"]), (1, &json!(2)));
    let hover = editor.ask("hover", "motor.cpp", json!({"position": {"line": 3, "character": 22}}));
    assert!(hover["contents"]["value"].as_str().unwrap().contains("m_area: m^2"), "{hover}");
    let parameters = json!({"range": found[0]["range"], "context": {"diagnostics": []}});
    assert_eq!(editor.ask("codeAction", "motor.cpp", parameters)[0]["title"], "Multiply by 1000");
    editor.open("motor.hpp", &crate::cpp::MOTOR_HEADER.replace("period_us", "period_ms"));
    editor
        .change("motor.cpp", json!({"text": crate::cpp::MOTOR.replace("period_us", "period_ms")}));
    assert_eq!(editor.diagnostics("motor.cpp").len(), 0);
}
