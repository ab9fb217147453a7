//! The work file, and the other files that a student opens in the page.

use netknit::Definition;
use netknit::lab::PYTHON_STARTER;
use netknit::playground::Playground;
use serde_json::{Value, json};

const FIRST_VERSION: &str = include_str!("../data/work-v1.toml");

fn ask(route: &str, question: &str) -> Value {
    let playground = Playground::new(&Definition::builtin("2-slot").unwrap());
    serde_json::from_str(&playground.answer(route, question).unwrap()).unwrap()
}

fn open(name: &str, text: &str) -> Value {
    let levels =
        Vec::from_iter(ask("levels", "").as_array().unwrap().iter().map(|level| level["file"].clone()));
    ask("open", &json!({"name": name, "text": text, "levels": levels}).to_string())
}

fn save(work: &Value) -> String {
    ask("save", &work.to_string())["file"].as_str().unwrap().into()
}

#[test]
fn the_first_version_opens_whole_under_any_name_and_only_true_wins_count() {
    let opened = open("download (1).txt", &FIRST_VERSION.replace('\n', "\r\n"));
    assert_eq!(opened["won"], json!(["tree", "matching"]));
    assert_eq!(save(&opened["work"]), FIRST_VERSION);
}

#[test]
fn moves_that_a_level_does_not_allow_win_nothing() {
    for moves in ["step*100", "meet-0-1,meet-0-2,meet-1-3,meet-2-4,crash-0", "nonsense"] {
        assert_eq!(open("work.toml", &save(&json!({"moves": {"tree": moves}})))["won"], json!([]), "{moves}");
    }
}

#[test]
fn any_text_comes_back_as_it_was_saved() {
    for text in ["", "\n", "\"\"\"'''\\n\n[end]\n", "a\rb\r\n\0\u{7f}\t δ\\"] {
        let work = json!({"student": text, "code": {"javascript": text}, "protocols": {text: text}});
        let opened = open("work.toml", &save(&work));
        for part in ["student", "code", "protocols"] {
            assert_eq!(opened["work"][part], work[part], "{text:?}");
        }
    }
}

#[test]
fn a_file_that_is_cut_short_at_any_line_is_refused() {
    for (end, _) in FIRST_VERSION.trim_end().match_indices('\n') {
        assert_eq!(open("work.toml", &FIRST_VERSION[..end])["kind"], "refused", "{}", &FIRST_VERSION[..end]);
    }
}

#[test]
fn a_file_that_is_not_ours_is_refused_with_the_reason() {
    for (name, text, words) in [
        ("essay.docx", "PK", "not a file of netknit's"),
        ("01-tree.toml", "title = \"Build a tree\"", "not a file of netknit's"),
        ("node.py", "", "holds no text"),
        ("node.js", &"x".repeat(70_000), "limit of 64 KiB"),
        ("work.toml", &FIRST_VERSION.replace("version = 1", "version = 2"), "newer page"),
        ("work.toml", &FIRST_VERSION.replace("[moves]", "[moves"), "damaged at line 6"),
        ("work.toml", &FIRST_VERSION.replace("[moves]", "[won]"), "unknown field `won`"),
    ] {
        let opened = open(name, text);
        assert!(opened["why"].as_str().is_some_and(|why| why.contains(words)), "{name}: {opened}");
    }
}

#[test]
fn a_starter_opens_as_the_students_part_alone() {
    let opened = open("Node (1).PY", &PYTHON_STARTER.replace('\n', "\r\n"));
    assert_eq!(
        (&opened["language"], &opened["text"]),
        (&json!("python"), &ask("start", "")["starters"]["python"])
    );
}
