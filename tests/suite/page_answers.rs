//! What the page is told, and the files that it saves, without a server or a browser.

use netknit::Definition;
use netknit::lab::Program;
use netknit::playground::Playground;
use serde_json::{Value, json};

use crate::support::Folder;

/// Asks at the end of these choices. The setup is that of a built-in on six nodes, but for the `changes`.
fn ask(route: &str, name: &str, changes: &Value, choices: &str) -> Value {
    ask_at(route, name, changes, json!({"choices": choices, "moment": 100_000, "move": "stay"}))
}

fn ask_at(route: &str, name: &str, changes: &Value, mut question: Value) -> Value {
    let builtin = Definition::builtin(name).unwrap();
    let mut setup = json!({"name": name, "text": builtin.text(), "n": "6", "seed": "1", "params": []});
    setup.as_object_mut().unwrap().extend(changes.as_object().unwrap().clone());
    (question["setup"], question["byMessage"]) = (setup, false.into());
    serde_json::from_str(&Playground::new(&builtin).answer(route, &question.to_string()).unwrap()).unwrap()
}

#[test]
fn a_change_of_a_fault_keeps_the_choices_that_lie_ahead() {
    let question = json!({"choices": "meet-0-1,meet-0-2", "moment": 1, "move": {"choose": "loss-20"}});
    assert_eq!(ask_at("view", "2-slot", &json!({}), question)["choices"], "meet-0-1,loss-20,meet-0-2");
}

#[test]
fn the_header_of_a_schedule_has_all_that_it_takes_to_play_it() {
    let own_text = "start a\ntarget spanning\n(a, a, 0) -> (a, b, 1)\n(a, b, 1) -> (a, b, 0)";
    for (name, changes) in [
        ("global-star", json!({"startGraph": "random(0.3)", "seed": "5", "crashes": "2@4"})),
        ("k-slot", json!({"params": [["k", "2"]], "target": "line", "interactionGraph": "ring"})),
        ("global-star", json!({"start": "c = 2, p", "startGraph": "graph { 0 -- 1 -- 2 -- 3 -- 4 -- 5 }"})),
        ("2-slot", json!({"name": "it's mine", "text": own_text})),
    ] {
        let view = ask("view", name, &changes, "step*30");
        let saved = ask("schedule", name, &changes, "step*30");
        let (folder, saved) = (Folder::new(), saved["file"].as_str().unwrap());
        folder.write(&format!("{}.schedule", changes["name"].as_str().unwrap_or(name)), saved);
        for part in saved.split("# The file ").skip(1) {
            let (file, rest) = part.split_once(" must hold:\n").unwrap();
            let lines: Vec<&str> = rest.lines().map_while(|line| line.strip_prefix("#     ")).collect();
            folder.write(file, lines.join("\n").as_str());
        }
        let command = saved.lines().find_map(|line| line.strip_prefix("# To play it: netknit ")).unwrap();
        let played = folder.netknit(command).out;
        for told in ["digest", "target"].map(|part| view["status"][part].as_str().unwrap()) {
            assert!(played.contains(told), "{told} in\n{played}\nfrom\n{saved}");
        }
    }
}

/// The run that a replay page holds.
fn run_in(saved: &Value) -> Value {
    let (_, rest) = saved["file"].as_str().unwrap().split_once(r#"type="application/json">"#).unwrap();
    serde_json::from_str::<Value>(rest.split_once("</script>").unwrap().0).unwrap()[0].take()
}

#[test]
fn the_page_and_its_replay_give_the_times_that_run_gives() {
    for (name, time) in [("simple-global-line", "running time"), ("approximate-majority", "settling time")] {
        let printed = Folder::new().exits(0, &format!("run {name} -n 10 --seed 42")).out;
        let figures = printed.lines().find_map(|line| line.strip_prefix(time)).unwrap();
        let (changes, expected) =
            (json!({"n": "10", "seed": "42"}), json!(format!("{time} {}", figures.trim())));
        assert_eq!(ask("view", name, &changes, "step*999")["status"]["times"], json!([expected]));
        let facts = run_in(&ask("replay", name, &changes, "step*999"))["facts"].take();
        assert!(facts.as_array().unwrap().contains(&expected), "{facts}");
    }
}

#[test]
fn a_replay_has_the_node_that_was_killed_and_the_step_that_it_left_open() {
    let run = run_in(&ask("replay", "2-slot", &json!({}), "meet-0-1,open-0-2,next*2,kill-0,next"));
    assert_eq!((&run["death"]["node"], &run["last"]), (&json!(0), &json!(2)));
}

#[test]
fn an_error_names_the_box_that_caused_it() {
    for (field, value) in [
        ("text", json!("start a\n(a, a, 7) -> (a, a, 1)")),
        ("n", json!("many")),
        ("n", json!("1")),
        ("seed", json!("-1")),
        ("params", json!([["k", "0"]])),
        ("target", json!("stra")),
        ("start", json!("nobody")),
        ("startGraph", json!("graph { 0 -- }")),
        ("interactionGraph", json!("rnig")),
        ("crashes", json!("9@1")),
    ] {
        let mut changes = json!({"crashes": "1@9", "interactionGraph": "line", "params": [["k", "2"]]});
        changes[field] = value;
        let complaint = ask("view", "k-slot", &changes, "");
        assert_eq!(complaint["field"], field, "{}", complaint["problem"]);
    }
}

fn try_node(question: &Value, program: &mut dyn Program) -> Value {
    serde_json::from_str(&Playground::try_node(&question.to_string(), program).unwrap()).unwrap()
}

#[test]
fn a_failure_comes_with_each_event_and_reply_for_reading() {
    let judged = try_node(&json!({"stage": "loss"}), &mut |event: &Value| {
        if event["rules"].is_array() { json!({}) } else { json!({"memory": {"seen": [1, 2]}}) }
    });
    assert!(judged["isWon"] == false && judged["report"].as_str().unwrap().starts_with("loss: FAILED"));
    let line = &judged["story"][0]["messages"]["lines"][1];
    assert_eq!(
        (&line["event"][3], &line["reply"][2]),
        (&json!(["memory", "null"]), &json!(["memory", r#"{"seen": [1, 2]}"#]))
    );
}

#[test]
fn a_node_can_be_watched_whether_or_not_it_is_right() {
    let watch = json!({"watch": "2-slot"});
    let built = try_node(&watch, &mut crate::lab::right_node());
    assert_eq!(
        (&built["isWon"], built["story"][0]["model"]["edges"].as_array().unwrap().len()),
        (&json!(true), 7)
    );
    let stuck = try_node(&watch, &mut |_: &Value| json!({}));
    assert!(stuck["isWon"] == false && stuck["story"][0]["mistake"].as_str().unwrap().contains("never done"));
}
