//! Level files, and the restrictions of an exercise. `tests/external` wins every level in a browser.

use netknit::Definition;
use netknit::playground::Playground;
use serde_json::{Value, json};

use crate::support::{Folder, repository};

const STAR: &str =
    "start c\ntarget star\n(c, c, 0) -> (c, p, 1)\n(p, p, 1) -> (p, p, 0)\n(c, p, 0) -> (c, p, 1)";
const LED_STAR: &str = "start p\nleader c\ntarget star\n(c, p, 0) -> (c, p, 1)";

fn ask(route: &str, question: &Value) -> Result<Value, String> {
    let playground = Playground::new(&Definition::builtin("2-slot").unwrap());
    let answer = playground.answer(route, &question.to_string()).map_err(|error| error.to_string())?;
    Ok(serde_json::from_str(&answer).unwrap())
}

fn first_version(name: &str) -> Value {
    let text = std::fs::read_to_string(repository().join("tests/data/levels-v1").join(name)).unwrap();
    json!({"name": name, "text": text})
}

#[test]
fn levels_of_the_first_version_open() {
    let files = ["06-repeat.toml", "11-star.toml", "14-node-loss.toml"].map(first_version);
    let levels = ask("levels", &json!(files)).unwrap();
    let read = |place: usize| json!([levels[place]["name"], levels[place]["task"]["kind"]]);
    assert_eq!(
        [0, 1, 2].map(read),
        [json!(["repeat", "play"]), json!(["star", "rules"]), json!(["node-loss", "node"])]
    );
    assert_eq!(levels[0]["task"]["choices"], "off-dedup");
}

#[test]
fn the_level_in_the_docs_opens() {
    let page = std::fs::read_to_string(repository().join("docs/teaching.md")).unwrap();
    let text = page.split("```toml\n").nth(1).unwrap().split("```").next().unwrap();
    let levels = ask("levels", &json!([{"name": "1-mine.toml", "text": text}])).unwrap();
    assert_eq!(levels[0]["name"], "mine");
}

#[test]
fn a_mistake_in_a_level_is_reported_with_its_line() {
    for (name, right, wrong, words) in [
        ("06-repeat.toml", "n = 4", "n = 4 4", ""),
        ("06-repeat.toml", "n = 4", "n = 1", "too small"),
        ("06-repeat.toml", "\"dedup\"", "\"dedupe\"", "dedup"),
        ("06-repeat.toml", "\"repeat\"]", "\"echo\"]", "deliver"),
        ("06-repeat.toml", "state = \"F\"", "state = \"G\"", "no state `G`"),
        ("06-repeat.toml", "[\"quiet\"]", "[\"calm\"]", "quiet"),
        ("11-star.toml", "target = \"star\"", "target = \"stra\"", "--> target"),
        ("11-star.toml", "[2, 3, 4, 5, 6]", "[]", "empty"),
        ("11-star.toml", "[2, 3, 4, 5, 6]", "[2, 50]", "20 nodes"),
        ("11-star.toml", "text = \"\"\"\nstart c", "text = \"\"\"\nstrat c", "start"),
        ("14-node-loss.toml", "\"loss\"", "\"lost\"", "overlap"),
    ] {
        let text = first_version(name)["text"].as_str().unwrap().to_owned();
        let line = 1 + text[..text.rfind(right).unwrap()].matches('\n').count();
        let error = ask("levels", &json!([{"name": name, "text": text.replace(right, wrong)}])).unwrap_err();
        assert!(error.starts_with(&format!("{name}:{line}: ")) && error.contains(words), "{wrong}: {error}");
    }
}

#[test]
fn rules_win_only_by_the_levels_own_target_and_restrictions() {
    let check =
        |text: &str| ask("check", &json!({"level": first_version("11-star.toml"), "text": text})).unwrap();
    assert_eq!(check(STAR)["isWon"], true);
    for (text, why) in [
        (LED_STAR, "a leader"),
        (&format!("{STAR}\n(p, p, 0) -> (p, q, 0)"), "3 states"),
        ("start c\ntarget spanning\n(c, c, 0) -> (c, c, 1)", "at n = 3"),
        ("start c\noutput c\n(c, c) -> (c, p)", "at n = 2"),
        (&format!("{STAR}\nrequire n = 2"), "n = 2"),
    ] {
        let judged = check(text);
        assert!(
            judged["isWon"] == false && judged["text"].as_str().unwrap().contains(why),
            "{text}: {judged}"
        );
    }
}

#[test]
fn verify_exits_1_for_a_state_too_many() {
    let folder = Folder::new();
    folder.write("star.net", STAR);
    folder.exits(0, "verify star.net -n 2..5 --max-states 2 --no-leader");
    assert!(
        folder
            .exits(1, "verify star.net -n 4 --max-states 1")
            .out
            .contains("it has 2 states, and may have 1")
    );
    let answer = folder.exits(1, "verify star.net -n 4 --max-states 1 --json").json();
    assert!(answer["correct"] == false && answer["verdict"] == "disallowed" && answer["reason"].is_string());
}

#[test]
fn verify_finds_a_leader_however_the_start_singles_it_out() {
    let folder = Folder::new();
    folder.write("star.net", STAR);
    folder.write("led.net", LED_STAR);
    folder.exits(0, "verify led.net -n 5");
    for (line, leader) in [
        ("led.net", "node 0, in c"),
        ("star.net --start 'c = n - 1, p'", "node 4, in p"),
        ("star.net --start-graph star", "node 0, in c"),
        ("star.net --start-graph line", "node 2, in c"),
        ("star.net --interaction-graph star", "node 0, in c"),
    ] {
        let printed = folder.exits(1, &format!("verify {line} -n 5 --no-leader")).out;
        assert!(printed.contains(&format!("singles out {leader}")), "{line}: {printed}");
    }
    for line in ["--start 'c = 2, p'", "--start-graph ring"] {
        let printed = folder.netknit(&format!("verify star.net {line} -n 5 --no-leader")).out;
        assert!(printed.contains("correct: "), "{line}: {printed}");
    }
}
