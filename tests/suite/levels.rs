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

/// Plays a built-in level, as a page would that asks for a setup of its own.
fn play(name: &str, choices: &str) -> Value {
    let levels = Playground::new(&Definition::builtin("2-slot").unwrap()).answer("levels", "").unwrap();
    let levels: Vec<Value> = serde_json::from_str(&levels).unwrap();
    let level = levels.iter().find(|level| level["name"] == name).unwrap();
    let setup =
        json!({"name": "mine", "text": LED_STAR, "n": "2", "seed": "1", "params": [], "target": "none"});
    let question = json!({
        "level": level["file"], "setup": setup, "choices": choices, "moment": 1000, "byMessage": true, "move": "stay",
    });
    ask("view", &question).unwrap()
}

/// Adds a choice for each move, such as `drop Answer`, which acts on the first packet of that name.
fn play_by_message(name: &str, moves: &str) -> Value {
    let mut view = play(name, "");
    for wanted in moves.split(", ") {
        let choice = wanted.split_once(' ').map_or(wanted.into(), |(fate, label)| {
            let packets = view["packets"].as_array().unwrap();
            let packet = packets.iter().find(|it| it["label"].as_str().unwrap().starts_with(label)).unwrap();
            format!("{fate}-{}", packet[if fate == "timeout" { "timer" } else { "id" }])
        });
        view = play(name, &format!("{},{choice}", view["choices"].as_str().unwrap()));
        assert!(view["refusal"].is_null(), "{wanted}: {}", view["refusal"]);
    }
    view
}

#[test]
fn a_level_has_its_own_setup_whatever_the_page_asks_for() {
    let view = play("path", "meet-0-1");
    assert_eq!((&view["isWon"], &view["run"]["facts"][0]), (&json!(false), &json!("n = 6")));
    assert!(view["whyNotWon"].as_str().unwrap().starts_with("the target is “spanning line”, but node "));
    assert_eq!(play("repeat", "")["settings"]["without"], json!(["dedup"]));
    assert_eq!(play("star", "")["status"]["target"], "spanning star: missed so far");
}

#[test]
fn only_the_answer_of_a_join_counts_as_lost() {
    let (begin, end) = ("deliver Introduce, deliver Offer", "deliver Answer, deliver Report, deliver Seen");
    let with_a_loss = format!("{begin}, drop Answer, timeout Answer, {end}");
    let view = play_by_message("lost-answer", &format!("open-1-2, {with_a_loss}, open-0-1, {begin}, {end}"));
    assert_eq!(view["whyNotWon"], "no Answer has been lost in a meeting that joined two nodes");
    let view = play_by_message("lost-answer", &format!("open-0-1, {with_a_loss}"));
    assert_eq!((&view["isWon"], &view["whyNotWon"]), (&json!(true), &Value::Null));
}

#[test]
fn whoever_may_drop_a_message_may_have_it_sent_again() {
    let moves = "open-0-1, drop Introduce, timeout Introduce, deliver Introduce, deliver Offer, kill-0, deliver Answer";
    assert_eq!(play_by_message("half-step", moves)["isWon"], true);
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
