//! The playground's server, asked as its page asks. `tests/external` uses the page itself.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpStream;
use std::process::Stdio;
use std::thread::JoinHandle;

use netknit::playground::Playground;
use netknit::{Definition, Monitor};
use rand::RngExt;
use rand::seq::IndexedRandom;
use serde_json::{Value, json};

use crate::support::random::rng;
use crate::support::reference::Rules;
use crate::support::{Folder, builtin, parse, run, sequential};

/// A playground on a free port, which stops when this is dropped.
struct Served {
    host: String,
    monitor: Monitor,
    thread: Option<JoinHandle<()>>,
}

impl Served {
    fn start() -> Self {
        let server = Playground::new(&Definition::builtin("2-slot").unwrap()).listen(0).unwrap();
        let (host, monitor) = (server.url().replace("http://", "").replace('/', ""), Monitor::new());
        let watched = monitor.clone();
        Self { host, monitor, thread: Some(std::thread::spawn(move || server.serve(&watched).unwrap())) }
    }

    fn send(&self, route: &str, headers: &str, body: &str) -> TcpStream {
        let mut stream = TcpStream::connect(&self.host).unwrap();
        let method = if body.is_empty() { "GET" } else { "POST" };
        let length = body.len();
        let head = format!(
            "{method} {route} HTTP/1.1\r\n{headers}Content-Length: {length}\r\nConnection: close\r\n\r\n"
        );
        // A request that is too large is answered before all of it is sent.
        let _ = stream.write_all(format!("{head}{body}").as_bytes());
        stream
    }

    fn own_headers(&self) -> String {
        format!("Host: {0}\r\nOrigin: http://{0}\r\nContent-Type: application/json\r\n", self.host)
    }

    fn status(&self, route: &str, headers: &str, body: &str) -> u16 {
        let mut line = String::new();
        BufReader::new(self.send(route, headers, body)).read_line(&mut line).unwrap();
        line.split(' ').nth(1).unwrap().parse().unwrap()
    }

    fn ask(&self, route: &str, question: &Value) -> Value {
        let mut answer = String::new();
        self.send(route, &self.own_headers(), &question.to_string()).read_to_string(&mut answer).unwrap();
        let (_, body) = answer.split_once("\r\n\r\n").unwrap();
        serde_json::from_str(body).unwrap_or_else(|_| panic!("{question}\n{answer}"))
    }

    /// The view after all these choices and then a move.
    fn view(&self, setup: &Value, choices: &str, wanted: Value) -> Value {
        let mut question = position(setup, choices);
        question["move"] = wanted;
        self.ask("/view", &question)
    }
}

impl Drop for Served {
    fn drop(&mut self) {
        self.monitor.interrupt();
        self.thread.take().unwrap().join().unwrap();
    }
}

fn of_text(text: &str, n: u64, seed: u64) -> Value {
    json!({"name": "test", "text": text, "n": n.to_string(), "seed": seed.to_string(), "params": []})
}

fn of_builtin(name: &str, n: u64, seed: u64) -> Value {
    of_text(Definition::builtin(name).unwrap().text(), n, seed)
}

fn position(setup: &Value, choices: &str) -> Value {
    json!({"setup": setup, "choices": choices, "moment": 1_000_000, "byMessage": false})
}

#[test]
fn a_crash_by_hand_is_the_engines_crash_and_is_saved_with_its_coins() {
    let served = Served::start();
    let text = "start q0\n(q0, q0, 0) -> (q1, q1, 1) with probability 1/2\nnotify q1 -> q0";
    let mut setup = of_text(text, 8, 5);
    setup["interactionGraph"] = "ring".into();
    setup["crashes"] = "7@3".into();

    let ring = netknit::Topology::load("ring").unwrap();
    let engine = sequential(&parse(text), 8, 5).interaction_graph(ring);
    let outcome = run(engine.clone().crash("7@3".parse().unwrap()).crash("2@5".parse().unwrap()));
    let digest = format!("{:016x}", outcome.digest());
    for choices in ["step*4,crash-2", "loss-30,duplicate-20,step*3,open,open-crash-2,next*3"] {
        let view = served.view(&setup, choices, json!({"forward": 2_000}));
        assert_eq!(
            (&view["status"]["digest"], &view["run"]["divergence"]),
            (&json!(digest), &Value::Null),
            "{choices}"
        );

        let saved = served.ask("/schedule", &position(&setup, view["choices"].as_str().unwrap()));
        let script = netknit::Script::parse("saved", saved["file"].as_str().unwrap(), 8).unwrap();
        assert_eq!(
            run(engine.clone().seed(0).scheduler(netknit::Scheduler::Script(script))).digest(),
            outcome.digest()
        );
    }
    for (choices, words) in
        [("meet-0-2", "not joined"), ("crash-1,crash-1", "no living node"), ("crash-8", "no living node")]
    {
        let refusal = served.view(&setup, choices, json!("stay"))["refusal"].to_string();
        assert!(refusal.contains(words), "{choices}: {refusal}");
    }
}

#[test]
fn a_crash_revives_a_run_that_was_over() {
    let (served, setup) = (Served::start(), of_builtin("healing-star", 3, 1));
    let status = |choices| served.view(&setup, choices, json!("stay"))["status"].clone();
    assert_eq!(status("meet-0-1,meet-0-2")["verdict"], "silent at step 2");
    assert_eq!(status("meet-0-1,meet-0-2,crash-0")["verdict"], "none yet");
    let mended = status("meet-0-1,meet-0-2,crash-0,meet-0-1,meet-1-2");
    assert_eq!((&mended["verdict"], &mended["targetHolds"]), (&json!("silent at step 4"), &json!(true)));
}

#[test]
fn left_alone_it_gives_the_run_of_the_engines_on_any_network() {
    let served = Served::start();
    let settings = ["", "loss-30,duplicate-20", "overlap-8,loss-10,acks-held"];
    for (name, seed) in Definition::builtin_names().zip(u64::MAX - 20..) {
        let n = if name == "healing-star" { 3 } else { 8 };
        let outcome = run(sequential(&builtin(name, &[]), n, seed));
        for (choices, by_message) in settings.into_iter().flat_map(|it| [(it, false), (it, true)]) {
            let mut question = position(&of_builtin(name, n, seed), choices);
            question["move"] = json!({"forward": 99_000});
            question["byMessage"] = by_message.into();
            let view = served.ask("/view", &question);
            let what = format!("{name}, {choices}, {by_message}: {}", view["refusal"]);
            assert_eq!(view["status"]["digest"], format!("{:016x}", outcome.digest()), "{what}");
            assert_eq!(
                view["status"]["verdict"],
                format!("{} at step {}", outcome.verdict(), outcome.steps()),
                "{what}"
            );
            assert!(view["run"]["divergence"].is_null() && view["status"]["isOver"] == true, "{what}");
        }
    }
}

/// Any choice that the page offers in this view.
fn random_choice(view: &Value, rng: &mut impl RngExt, breaks: bool) -> String {
    let (u, v) = (rng.random_range(0..4), rng.random_range(0..4));
    let mut offered =
        vec!["step".into(), "next".into(), "open".into(), format!("open-{u}-{v}"), format!("meet-{u}-{v}")];
    let settings = ["loss-0", "loss-40", "duplicate-30", "overlap-3", "acks-held", "acks-prompt"];
    offered.push(settings.choose(rng).unwrap().to_string());
    if breaks {
        let safeguard = ["retries", "dedup", "waiting", "ordering"].choose(rng).unwrap();
        offered.extend([format!("on-{safeguard}"), format!("off-{safeguard}")]);
    }
    for packet in view["packets"].as_array().unwrap() {
        if let Some(id) = packet["id"].as_u64() {
            offered.extend(
                ["deliver", "deliver", "deliver", "drop", "repeat"].map(|verb| format!("{verb}-{id}")),
            );
        }
        offered.extend(packet["timer"].as_u64().map(|timer| format!("timeout-{timer}")));
    }
    offered.choose(rng).unwrap().clone()
}

#[test]
fn no_clicks_leave_the_model_while_the_safeguards_are_on_and_none_break_the_server() {
    let (served, mut diverged) = (Served::start(), 0);
    for case in 0..60 {
        let (setup, mut rng, breaks) =
            (of_text(&Rules::random(case).text(), 4, case), rng(case), case % 2 == 1);
        let mut view = served.view(&setup, "", json!("stay"));
        for _ in 0..60 {
            let choice = random_choice(&view, &mut rng, breaks);
            let before = view["choices"].as_str().unwrap().to_owned();
            view = served.view(&setup, &before, json!({"choose": choice}));
            assert!(breaks || view["run"]["divergence"].is_null(), "case {case}: {}", view["choices"]);
            assert_eq!(
                view["refusal"].is_null(),
                view["choices"] != before.as_str(),
                "case {case}: {before},{choice}"
            );
        }
        diverged += u32::from(!view["run"]["divergence"].is_null());
    }
    assert!(diverged > 3, "{diverged}");
}

#[test]
fn going_back_keeps_what_lies_ahead_until_another_choice_is_made() {
    let served = Served::start();
    let at_one = |wanted: Value| {
        let mut question = position(&of_builtin("2-slot", 6, 1), "meet-0-1,meet-0-2,step*3");
        question["moment"] = 1.into();
        question["move"] = wanted;
        let view = served.ask("/view", &question);
        format!("{} {}", view["moment"], view["choices"].as_str().unwrap())
    };
    assert_eq!(at_one(json!("stay")), "1 meet-0-1,meet-0-2,step*3");
    assert_eq!(at_one(json!({"choose": "meet-0-2"})), "2 meet-0-1,meet-0-2,step*3");
    assert_eq!(at_one(json!({"choose": "meet-1-2"})), "2 meet-0-1,meet-1-2");
    assert_eq!(at_one(json!({"forward": 6})), "7 meet-0-1,meet-0-2,step*5");
    assert_eq!(at_one(json!({"toStep": 0})), "0 meet-0-1,meet-0-2,step*3");
    assert_eq!(at_one(json!("cut")), "1 meet-0-1");
}

#[test]
fn a_stalled_run_goes_on_once_retries_are_back() {
    let (served, setup) = (Served::start(), of_builtin("2-slot", 6, 1));
    let stalled = served.view(&setup, "off-retries,open-0-2,next*2,drop-5", json!({"forward": 1}));
    assert_eq!(stalled["status"]["verdict"], "stalled at step 1");
    assert!(stalled["refusal"].to_string().contains("Switch retries on"));
    let mended = served.view(&setup, "off-retries,open-0-2,next*2,drop-5,on-retries", json!({"forward": 1}));
    assert!(mended["run"]["divergence"].is_null() && mended["run"]["last"] == 1);
}

#[test]
fn a_saved_schedule_plays_the_same_run() {
    let (served, folder, setup) = (Served::start(), Folder::new(), of_builtin("2-slot", 6, 3));
    let view = served.view(&setup, "meet-0-5,step*2,meet-5-1", json!({"forward": 1000}));
    let saved = served.ask("/schedule", &position(&setup, view["choices"].as_str().unwrap()));
    folder.write("saved", saved["file"].as_str().unwrap());
    assert_eq!(
        folder.exits(0, "run 2-slot -n 6 --schedule saved --json").json()["digest"],
        view["status"]["digest"]
    );
}

#[test]
fn an_error_or_a_warning_comes_with_its_spot_as_a_browser_counts() {
    let served = Served::start();
    let marked = |text: &str, remark: fn(&Value) -> &Value| {
        let view = served.view(&of_text(text, 4, 1), "", json!("stay"));
        let [from, to] = [0, 1].map(|end| remark(&view)["spot"][end].as_u64().unwrap() as usize);
        String::from_utf16(&text.encode_utf16().collect::<Vec<_>>()[from..to]).unwrap()
    };
    assert_eq!(marked("# 🙂 \u{7} é\nstart a\n(a, a, 7) → (b, b, 1)", |view| &view["problem"]), "7");
    assert_eq!(
        marked(
            "# é\nstart free\n(free, free, 0) → (b, b, 1)\n(b, fre, 0) → (b, b, 1)",
            |view| &view["warnings"][0]
        ),
        "fre"
    );
}

#[test]
fn what_is_past_a_limit_is_refused_by_name() {
    let served = Served::start();
    let flicker = "start a\n(a, a, 0) -> (a, a, 1)\n(a, a, 1) -> (a, a, 0)";
    for (setup, words) in [
        (of_builtin("2-slot", 501, 1), "limit of 500 nodes"),
        (of_text(&"#".repeat(70_000), 4, 1), "limit of 64 KiB"),
        (of_text("start a_0\n(a_x, a_0, 0) -> (a_{x+1}, a_0, 0) for x < 9000", 4, 1), "limit of 500 states"),
        (
            of_text("start a_0\n(a_x, a_y, 0) -> (a_y, a_x, 0) for x, y < 4000", 4, 1),
            "limit of 200000 expanded rules",
        ),
    ] {
        let problem = served.view(&setup, "", json!("stay"))["problem"].to_string();
        assert!(problem.contains(words), "{problem}");
    }
    for (choices, words) in [
        ("step*50001", "limit of 50000 steps"),
        ("step*100001", "limit of 100000 choices"),
        ("loss-90,step*50000", "limit of 2000000 packets"),
        ("open*9", "8 handshakes are open or waiting"),
        ("loss-91", "from 0 to 90"),
        ("overlap-0", "from 1 to 8"),
        ("meet-0-9", "from 0 to 3"),
        ("deliver-4", "not on its way"),
        ("off-dedup,loss-90,duplicate-100,step*1000", "flooded"),
    ] {
        let refusal = served.view(&of_text(flicker, 4, 1), choices, json!("stay"))["refusal"].to_string();
        assert!(refusal.contains(words), "{choices}: {refusal}");
    }
    assert_eq!(served.status("/view", &served.own_headers(), &" ".repeat((2 << 20) + 1)), 413);
}

#[test]
fn it_answers_only_its_own_page_and_opens_no_file() {
    let served = Served::start();
    let (host, port) = (&served.host, served.host.split(':').nth(1).unwrap());
    for (headers, expected) in [
        (format!("Host: {host}\r\n"), 200),
        (format!("Host: localhost:{port}\r\nOrigin: http://localhost:{port}\r\n"), 200),
        (format!("Host: example.com:{port}\r\n"), 403),
        ("Host: localhost:8000\r\nOrigin: http://localhost:8000\r\n".into(), 200),
        (format!("Host: {host}\r\nOrigin: http://127.0.0.1:1\r\n"), 403),
        ("Host: localhost.example.com\r\n".into(), 403),
        (format!("Host: {host}\r\nOrigin: http://example.com\r\n"), 403),
        (format!("Host: {host}\r\nOrigin: null\r\n"), 403),
        (String::new(), 403),
    ] {
        for route in ["/", "/start"] {
            assert_eq!(served.status(route, &headers, ""), expected, "{route} {headers}");
        }
    }
    assert_eq!(served.status("/../Cargo.toml", &served.own_headers(), ""), 404);

    let folder = Folder::new();
    let mut setup = of_text("", 4, 1);
    setup["name"] = json!(folder.write("real.net", "start a\n(a, a, 0) -> (b, b, 1)"));
    assert!(served.view(&setup, "", json!("stay"))["problem"].is_object());
}

#[test]
fn verify_gives_a_counterexample_that_plays_and_a_long_search_holds_up_nobody() {
    let served = Served::start();
    // Each takes many seconds, and the two take every turn for a search.
    let long = of_builtin("k-regular", 12, 1).to_string();
    let searches = [(); 2].map(|()| served.send("/verify", &served.own_headers(), &long));
    let setup = of_text("start f\ntarget line\n(f, f, 0) -> (e, h, 1)\n(h, f, 0) -> (i, h, 1)", 4, 1);
    assert_eq!(served.view(&setup, "step", json!("stay"))["moment"], 1);
    for search in &searches {
        search.set_nonblocking(true).unwrap();
        assert!(search.peek(&mut [0]).is_err(), "the click was answered first");
    }
    drop(searches);

    let answer = served.ask("/verify", &setup);
    assert_eq!(answer["verdict"], "incorrect");
    let status = served.view(&setup, answer["choices"].as_str().unwrap(), json!("stay"))["status"].take();
    assert!(status["isOver"] == true && status["targetHolds"] == false);
    assert!(
        served.ask("/verify", &of_builtin("2-slot", 21, 1))["text"].to_string().contains("up to 20 nodes")
    );
}

#[test]
fn the_command_prints_its_address_first_and_refuses_what_it_cannot_do() {
    let folder = Folder::new();
    let mut command = folder.command("play --port 0 --no-open");
    let mut child = command.stdout(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap();
    let mut url = String::new();
    BufReader::new(child.stdout.take().unwrap()).read_line(&mut url).unwrap();
    let port = url.trim().strip_prefix("http://127.0.0.1:").unwrap().trim_end_matches('/');
    let second = folder.netknit(&format!("play --port {port} --no-open"));
    child.kill().unwrap();
    child.wait().unwrap();
    assert!(second.code == 2 && second.err.contains("is in use"), "{second:?}");

    folder.refuses("play 2-slot -n 501 --no-open --port 0", "limit of 500 nodes");
    folder.refuses("play 2-slot --param m=3 --no-open --port 0", "no parameter `m`");
    folder.refuses("play 2-slto --no-open --port 0", "Did you mean `2-slot`?");
}

#[test]
fn without_a_server_it_gives_the_same_answers() {
    let (served, playground) = (Served::start(), Playground::new(&Definition::builtin("2-slot").unwrap()));
    let mut question = position(&of_builtin("global-star", 4, 1), "loss-20,step*9");
    question["move"] = json!("nextEffective");
    for (route, question) in
        [("view", &question), ("schedule", &question), ("replay", &question), ("verify", &question["setup"])]
    {
        let answer = playground.answer(route, &question.to_string()).unwrap();
        assert_eq!(answer, served.ask(&format!("/{route}"), question).to_string(), "{route}");
    }
    assert!(playground.answer("view", "{").is_err() && playground.answer("other", "").is_err());
}

#[test]
fn starting_again_keeps_the_settings_that_have_been_made() {
    let (served, setup) = (Served::start(), of_builtin("2-slot", 8, 1));
    for (wanted, choices) in [("start", "loss-20,off-dedup,step*3"), ("anew", "loss-20,off-dedup")] {
        let view = served.view(&setup, "step,loss-20,step*2,off-dedup", json!(wanted));
        assert_eq!((&view["choices"], &view["moment"]), (&json!(choices), &json!(2)));
    }
}

#[test]
fn a_death_at_any_point_of_a_handshake_says_what_stands_and_who_waits() {
    let (served, setup) = (Served::start(), of_builtin("2-slot", 3, 1));
    for (choices, waits, stands) in [
        ("open-0-1,kill-0", "the observer waits for ever for the Report of node 0", "nothing of the step"),
        ("open-0-1,next,kill-1", "node 0 waits for ever for the Answer of node 1", "nothing of the step"),
        ("open-0-1,next*2,kill-0", "the observer waits for ever for the Report of node 0", "half a step"),
        ("open-0-1,next*2,kill-1,drop-5", "node 0 waits for ever for the Answer of node 1", "half a step"),
        (
            "open-0-1,next*3,kill-0,drop-7",
            "the observer waits for ever for the Report of node 0",
            "both nodes",
        ),
    ] {
        let view = served.view(&setup, choices, json!({"forward": 50}));
        let told = view["run"]["divergence"].to_string();
        assert!(told.contains(waits) && told.contains(stands), "{choices}: {told}");
        assert!(view["refusal"].to_string().contains("has died"), "{choices}: {}", view["refusal"]);
    }
    // Once its Answer has left, the step no longer needs v.
    let view = served.view(&setup, "open-0-1,next*2,kill-1,step", json!("stay"));
    assert_eq!((&view["run"]["last"], &view["run"]["divergence"]), (&json!(1), &Value::Null));
    assert!(
        served.view(&setup, "kill-1,kill-2", json!("stay"))["refusal"].to_string().contains("died already")
    );
}

#[test]
fn advice_in_the_page_names_boxes_and_never_flags_or_files() {
    let playground = Playground::new(&Definition::builtin("2-slot").unwrap());
    let pairs = "start a\n(a, a, 0) -> (b, b, 1)";
    let cases = [
        (pairs, json!({"startGraph": "graph [ node [ id 0 ] ]"}), "Write it in one of those"),
        (pairs, json!({"startGraph": "graph { 0 -- 1 -- 2 -- 3 -- 4 }"}), "Use n = 5"),
        (pairs, json!({"startGraph": "graph { 0 [state=z]; 0 -- 1 }"}), "in the start box"),
        (pairs, json!({"start": "z"}), "Name one that a rule has"),
        (&format!("param n = 3\n{pairs}"), json!({}), "type n in its box"),
        (&format!("param k\n{pairs}"), json!({}), "Type one in its box"),
        (&format!("param k = 1 where k > 1\n{pairs}"), json!({}), "in their boxes"),
    ];
    for (text, boxes, advice) in cases {
        let mut setup = of_text(text, 4, 1);
        setup.as_object_mut().unwrap().extend(boxes.as_object().unwrap().clone());
        let answer = playground.answer("verify", &setup.to_string()).unwrap();
        assert!(answer.contains(advice), "{answer}");
        assert!(
            !["python", " -n", " -k", "--start", "--expanded"].iter().any(|it| answer.contains(it)),
            "{answer}"
        );
    }
}
