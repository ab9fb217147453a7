//! Graph files and message traces. `tests/external` loads them in their real readers too.

use std::collections::{BTreeMap, HashMap};

use serde_json::Value;

use crate::support::Folder;

const AWKWARD: &str = "start <b>&amp\"\\\n(<b>&amp\"\\, <b>&amp\"\\, 0) -> (</script>, ]]>', 1)";

#[test]
fn every_graph_format_holds_the_same_network_and_keeps_text_as_text() {
    let folder = Folder::new();
    folder.write("<i>\"&.net", AWKWARD);
    let files = "--graph g.edges --graph g.json --graph g.graphml --graph g.svg --graph g.dot --html g.html";
    folder.exits(0, &format!("run '<i>\"&.net' -n 5 --seed 1 {files}"));
    let edges = folder.read("g.edges");
    let names = ["</script>", "<b>&amp\"\\", "]]>'"];

    let json: Value = serde_json::from_str(&folder.read("g.json")).unwrap();
    let links =
        json["edges"].as_array().unwrap().iter().map(|it| format!("{} {}\n", it["source"], it["target"]));
    assert_eq!((links.collect::<String>(), &json["links"]), (edges.clone(), &json["edges"]));
    let in_order: Vec<&str> =
        json["nodes"].as_array().unwrap().iter().map(|it| it["state"].as_str().unwrap()).collect();
    assert!(in_order.len() == 5 && names.iter().all(|name| in_order.contains(name)));

    let (graphml, svg) = (folder.read("g.graphml"), folder.read("g.svg"));
    let [graphml, svg] = [&graphml, &svg].map(|text| roxmltree::Document::parse(text).unwrap());
    let states =
        graphml.descendants().filter(|it| it.attribute("key") == Some("state")).map(|it| it.text().unwrap());
    assert_eq!(states.collect::<Vec<_>>(), in_order);
    assert_eq!(svg.descendants().filter(|it| it.has_tag_name("line")).count(), edges.lines().count());
    assert!(svg.descendants().any(|it| it.text() == Some("<i>\"&, n = 5, seed 1")));
    assert_eq!(folder.read("g.html").matches("</script>").count(), 3);
}

#[test]
fn recording_never_changes_a_result() {
    let folder = Folder::new();
    let result = |flags: &str| {
        let mut result = folder.exits(0, &format!("run k-regular -n 10 --seed 3 --json {flags}")).json();
        result["execution"].take();
        result
    };
    assert_eq!(result("--html p.html --shiviz s.log --perfetto t.json"), result("--mode sequential"));
}

#[test]
fn a_long_run_keeps_its_effective_steps_and_says_what_it_left_out() {
    let folder = Folder::new();
    let printed =
        folder.exits(0, "run cross-edges-strict -n 200 --seed 4 --html p.html --shiviz s.log --json");
    assert!(printed.json()["steps"].as_u64() > Some(20_000));
    assert!(
        printed.err.contains("keeps the effective steps only")
            && printed.err.contains("first 200 handshakes"),
        "{}",
        printed.err
    );
    assert!(folder.read("p.html").contains("idle pairs and all messages are left out"));
}

type Clock = BTreeMap<String, u64>;

#[test]
fn the_shiviz_log_parses_by_its_own_pattern_and_has_true_vector_clocks() {
    let folder = Folder::new();
    let messages = folder.exits(0, "run 2-slot -n 8 --seed 1 --jitter --shiviz s.log --json").json()["execution"]["messages"].take();
    let text = folder.read("s.log");
    let [pattern, delimiter, log] = text.splitn(3, '\n').collect::<Vec<_>>()[..] else { panic!() };
    let [pattern, delimiter] =
        [pattern, delimiter].map(|it| regex::Regex::new(&format!("(?m)^{it}$")).unwrap());
    assert_eq!(delimiter.find_iter(log).count(), 1);
    assert_eq!(1 + 2 * pattern.find_iter(log).count(), log.lines().count());

    let (mut latest, mut sent) = (HashMap::<String, Clock>::new(), HashMap::<String, Clock>::new());
    for event in pattern.captures_iter(log) {
        let (host, [step, route, contents]) =
            (&event["host"], event["event"].splitn(3, ": ").collect::<Vec<_>>().try_into().unwrap());
        let clock = latest.entry(host.into()).or_default();
        *clock.entry(host.into()).or_default() += 1;
        if route.starts_with("receives") {
            for (other, time) in &sent[&format!("{step} {contents}")] {
                clock.insert(other.clone(), *time.max(clock.get(other).unwrap_or(&0)));
            }
        } else {
            sent.insert(format!("{step} {contents}"), clock.clone());
        }
        assert_eq!(&serde_json::from_str::<Clock>(&event["clock"]).unwrap(), clock);
    }
    assert_eq!((latest.len(), Value::from(sent.len())), (10, messages));
}

/// The most nodes that were between sending an offer and getting its answer at one time.
fn overlap(trace: &[Value]) -> i32 {
    let change = |event: &Value| {
        i32::from(event["name"] == "send Offer") - i32::from(event["name"] == "receive Answer")
    };
    trace.iter().scan(0, |open, event| Some(std::mem::replace(open, *open + change(event)))).max().unwrap()
}

#[test]
fn the_chrome_trace_has_bound_flows_and_shows_handshakes_overlap() {
    let folder = Folder::new();
    let trace = |flags: &str| {
        folder.exits(0, &format!("run 2-slot -n 40 --seed 1 --perfetto t.json {flags}"));
        serde_json::from_str::<Value>(&folder.read("t.json")).unwrap()["traceEvents"]
            .as_array()
            .unwrap()
            .clone()
    };
    let events = trace("--jitter --threads 2");
    assert!(overlap(&events) > 1 && overlap(&trace("--in-flight 1 --jitter")) == 1);

    let (mut open, mut slices, mut flows) = (HashMap::new(), HashMap::new(), 0);
    for event in &events {
        let (time, thread) = (event["ts"].as_f64().unwrap_or(0.0), event["tid"].as_u64());
        match event["ph"].as_str().unwrap() {
            "M" => assert!(event["args"].is_object()),
            "X" => {
                let earlier = slices.insert(thread, time..time + event["dur"].as_f64().unwrap());
                assert!(
                    earlier.is_none_or(|earlier| earlier.end <= time),
                    "slices of a thread do not overlap"
                );
            }
            phase => {
                assert!(slices[&thread].contains(&time) && event["bp"] == "e", "a flow binds to a slice");
                match phase {
                    "s" => assert!(open.insert(event["id"].as_u64(), (time, &event["name"])).is_none()),
                    _ => assert!(
                        open.remove(&event["id"].as_u64())
                            .is_some_and(|it| phase == "f" && it.0 < time && it.1 == &event["name"])
                    ),
                }
                flows += 1;
            }
        }
    }
    assert!(open.is_empty() && flows > 1_000);
}
