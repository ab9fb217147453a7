//! The actors on a network that loses and repeats messages, with and without their safeguards.

use netknit::verifier::why_impossible;
use netknit::{Monitor, NodeId, Safeguard, Scheduler, Script, Simulation, SimulationBuilder, Verdict};
use rand::RngExt;
use rand::seq::IndexedRandom;
use serde_json::Value;

use crate::support::random::rng;
use crate::support::reference::Rules;
use crate::support::{Folder, builtin, run};

/// A random protocol under any scheduler, on a random faulty network.
fn random_setup(case: u64) -> SimulationBuilder {
    let mut rng = rng(case);
    let n = *[2, 3, 5, 9, 24, 70].choose(&mut rng).unwrap();
    let mut pair = || {
        let (u, gap) = (rng.random_range(0..n), rng.random_range(1..n));
        (NodeId(u), NodeId((u + gap) % n))
    };
    let scheduler = match case % 4 {
        0 => Scheduler::Skip,
        1 => Scheduler::Script(Script::new((0..200).map(|_| pair()))),
        _ => Scheduler::Uniform,
    };
    let loss = *[0.01, 0.1, 0.3, 0.6, 0.9].choose(&mut rng).unwrap();
    Simulation::builder(&Rules::random(case).protocol(), n.into())
        .seed(rng.random())
        .scheduler(scheduler)
        .in_flight(*[2, 3, 7, 256].choose(&mut rng).unwrap())
        .max_steps(rng.random_range(0..if loss > 0.5 { 100 } else { 600 }))
        .loss(loss)
        .duplicate(*[0.0, 0.1, 0.5, 1.0].choose(&mut rng).unwrap())
}

#[test]
fn random_protocols_give_the_models_result_whatever_is_lost_or_repeated() {
    let (mut lost, mut duplicated) = (0, 0);
    for case in 0..300 {
        let comparison =
            random_setup(case).threads(1 + case as usize % 2).build().unwrap().compare().unwrap();
        assert_eq!(comparison.difference, None, "case {case}");
        let traffic = comparison.actor.traffic().unwrap();
        lost += traffic.lost;
        duplicated += traffic.duplicated;
    }
    assert!(lost > 10_000 && duplicated > 10_000);
}

#[test]
fn random_protocols_without_safeguards_end_and_are_called_survivors_only_if_they_are() {
    let (mut broken, mut survived) = ([0; 4], 0);
    for case in 0..1_200 {
        // One safeguard in the first half, and any of them in the second.
        let removed = if case < 600 { 1 << (case / 4 % 4) } else { 1 + case / 4 % 15 };
        let mut builder = random_setup(case);
        for (i, safeguard) in Safeguard::ALL.into_iter().enumerate() {
            if removed >> i & 1 == 1 {
                builder = builder.without(safeguard);
            }
        }
        // It is refused if a safeguard would have nothing to do.
        let Ok(simulation) = builder.build() else { continue };
        let comparison = simulation.compare().unwrap();
        let (actor, model) = (&comparison.actor, &comparison.sequential);
        assert!(!actor.was_interrupted(), "case {case}");
        assert_eq!(why_impossible(model), None, "case {case}");
        match &comparison.difference {
            Some(difference) => {
                assert_eq!(actor.verdict(), Verdict::Undecided);
                assert_ne!(difference.actor, difference.sequential, "case {case}");
                assert_eq!(difference.messages.is_empty(), difference.step.is_none(), "case {case}");
                broken[actor.missing_safeguards()[0] as usize] += 1;
            }
            None => {
                assert_eq!(
                    (actor.digest(), actor.verdict()),
                    (model.digest(), model.verdict()),
                    "case {case}"
                );
                assert!(actor.graph().edges().eq(model.graph().edges()), "case {case}");
                survived += 1;
            }
        }
    }
    assert!(broken.iter().all(|&runs| runs > 10) && survived > 50, "{broken:?} {survived}");
}

#[test]
fn the_counts_are_those_of_the_chances_asked_for() {
    let builder = Simulation::builder(&builtin("2-slot", &[]), 500).seed(1).loss(0.3).duplicate(0.2);
    let traffic = run(builder).traffic().unwrap();
    let share = |part: u64, whole: u64| part as f64 / whole as f64;
    assert!((share(traffic.lost, traffic.messages) - 0.3).abs() < 0.01, "{traffic:?}");
    assert!((share(traffic.duplicated, traffic.messages - traffic.lost) - 0.2).abs() < 0.01, "{traffic:?}");
    assert!(traffic.resent > 0 && traffic.acknowledgements > 0);
}

#[test]
fn the_trace_is_a_function_of_the_seed_and_has_a_line_for_all_that_is_counted() {
    let folder = Folder::new();
    let traced = |line: &str| folder.traced("trace", line);
    let line = "run 2-slot -n 12 --seed 5 --loss 20% --duplicate 0.1 --json";
    let first = traced(line);
    for flags in ["", "--threads 3", "--jitter 1s"] {
        assert!(traced(&format!("{line} {flags}")).err == first.err, "{flags}");
    }
    for line in
        ["compare 2-slot -n 12 --seed 5 --loss 0.2", "compare 2-slot -n 12 --seed 5 --without waiting"]
    {
        assert!(traced(line).err == traced(line).err, "{line}");
    }

    let count = |ending: &str| Value::from(first.err.lines().filter(|line| line.ends_with(ending)).count());
    let execution = first.json()["execution"].take();
    assert_eq!(count(", lost"), execution["lost"]);
    assert_eq!(count(", repeated by the network"), execution["duplicated"]);
    assert_eq!(count(", sent again after a timeout"), execution["resent"]);
    let fates = ["lost", "network", "arrives", "dropped"];
    let sent = first.err.lines().filter(|line| line.contains(" → ") && !line.contains(" meets "));
    assert_eq!(
        sent.filter(|line| !fates.iter().any(|fate| line.ends_with(fate))).count(),
        execution["messages"]
    );
    // Pinned, so that a line on a slide stays true on every machine.
    assert_eq!([&execution["messages"], &execution["lost"], &execution["resent"]], [510, 92, 84]);
}

#[cfg(unix)]
#[test]
fn compare_explains_each_missing_safeguard_and_its_trace_command_works() {
    let folder = Folder::new();
    const ILLEGAL: [&str; 2] = ["is not a run of the model", "NOT A RUN OF THE MODEL"];
    let cases = [
        ("retries --loss 0.1", "nobody sends a lost message again", ILLEGAL),
        ("dedup --duplicate 0.3", "step", ILLEGAL),
        ("waiting", "step", ILLEGAL),
        ("ordering", "step", ["It is a legal run", "a legal run, but not the seed's"]),
    ];
    for (flags, cause, [by_compare, by_run]) in cases {
        let line = format!("compare 2-slot -n 30 --seeds 0..20 --without {flags}");
        let text = folder.exits(1, &line).out;
        let difference = folder.exits(1, &format!("{line} --json")).json()["difference"].take();
        assert!(text.contains(by_compare) && difference["at"]["cause"].to_string().contains(cause));

        let traced = folder.shell(text.lines().last().unwrap());
        assert!(traced.code == 3 && traced.out.contains(by_run), "{traced:?}");
        for message in difference["at"]["messages"].as_array().unwrap() {
            let message = message.as_str().unwrap().trim_end_matches(", is still on its way");
            assert!(
                text.contains(message) && (traced.err.contains(message) || message.starts_with('…')),
                "{message}"
            );
        }
    }
}

#[test]
fn a_third_child_is_called_impossible() {
    let folder = Folder::new();
    folder.write("pairs", "0 1\n0 2\n0 3");
    let printed = folder.exits(1, "compare 2-slot -n 4 --schedule pairs --seeds 0..20 --without waiting");
    assert!(printed.out.contains("No execution allows its outcome: node 0 is in L_"), "{printed:?}");
    assert!(printed.out.contains("node 0 has 3 children, above k = 2"), "{printed:?}");
}

#[test]
fn a_stall_names_the_message_that_the_trace_shows_lost() {
    let folder = Folder::new();
    for (seed, scheduler) in (0..12).zip(["uniform", "skip"].into_iter().cycle()) {
        let flags = format!("--seed {seed} --scheduler {scheduler} --loss 0.2 --without retries --json");
        let printed = folder.traced("netknit::link=trace", &format!("run 2-slot -n 20 {flags}"));
        let result = printed.json();
        assert_eq!((printed.code, &result["verdict"]), (3, &"undecided".into()));
        let stall = &result["execution"]["stall"];
        let (message, sender) = stall["message"].as_str().unwrap().split_once(" from ").unwrap();
        let (sender, receiver) = (sender.trim_start_matches("the "), stall["actor"].as_str().unwrap());
        let lost = format!("step {}: {sender} → {receiver}: {message}, lost", stall["step"]);
        assert!(printed.err.contains(&lost) && result["execution"]["interrupted"] == false, "{lost}");
    }
}

#[test]
fn a_survivor_is_called_lucky() {
    let folder = Folder::new();
    let line = "2-slot -n 3 --seed 1 --without retries --loss 0.0001";
    assert!(folder.exits(0, &format!("compare {line}")).out.contains("survived without `retries` is luck"));
    assert!(folder.exits(0, &format!("run {line}")).out.contains("this seed happened to survive"));
}

#[test]
fn a_flood_and_a_run_that_never_settles_are_cut_short() {
    let folder = Folder::new();
    let flood = folder.exits(3, "run 2-slot -n 50 --seed 1 --loss 0.9 --duplicate 1 --without dedup");
    assert!(flood.out.contains("flooded the network"), "{flood:?}");
    let restless = (0..20)
        .map(|seed| folder.exits(3, &format!("run fast-global-line -n 12 --seed {seed} --without waiting")));
    assert!(restless.into_iter().any(|printed| printed.out.contains("had not settled")));
}

#[test]
fn flags_that_would_change_nothing_are_refused_with_the_reason() {
    let folder = Folder::new();
    for (flags, words) in [
        ("--without retries", "because no message is lost"),
        ("--without dedup", "because no message is repeated"),
        ("--without dedup,retries --loss 0.1", "because no message is repeated"),
        ("--without waiting --scheduler skip", "one handshake at a time"),
        ("--without ordering --in-flight 1", "only one handshake may be in flight"),
        ("--loss 0.1 --mode sequential", "sequential mode sends no messages"),
        ("--without waiting --mode sequential", "sequential mode sends no messages"),
        ("--loss 0.95", "from 0 to 0.9"),
        ("--loss 20", "such as 0.2 or 20%"),
        ("--duplicate -1", "such as 0.2 or 20%"),
        ("--loss NaN", "such as 0.2 or 20%"),
        ("--without retry", "retries"),
    ] {
        folder.refuses(&format!("run 2-slot -n 8 {flags}"), words);
    }
    assert!(Simulation::builder(&builtin("2-slot", &[]), 8).duplicate(f64::NAN).build().is_err());
}

#[test]
fn an_interrupt_on_a_lossy_network_leaves_a_true_beginning() {
    let monitor = Monitor::new();
    let builder = Simulation::builder(&builtin("2-slot", &[]), 300).seed(1);
    let lossy = builder.clone().loss(0.4).duplicate(0.2).monitor(&monitor).build().unwrap();
    let stopped = lossy.run_with(move |_| monitor.interrupt()).unwrap();
    assert!(stopped.was_interrupted());
    assert_eq!(stopped.digest(), run(builder.max_steps(stopped.steps())).digest());
}

#[tokio::test]
async fn a_callers_runtime_needs_no_timer_and_gives_the_same_counts() {
    let lossy = Simulation::builder(&builtin("2-slot", &[]), 30).seed(1).loss(0.3);
    for builder in [lossy.clone(), lossy.without(Safeguard::Waiting)] {
        let simulation = builder.build().unwrap();
        assert_eq!(simulation.run_async().await.unwrap().traffic(), simulation.run().unwrap().traffic());
    }
}

#[test]
fn the_traces_show_lost_repeated_and_resent_messages_for_what_they_are() {
    let folder = Folder::new();
    let line = "run 2-slot -n 6 --seed 1 --loss 0.2 --duplicate 0.2 --shiviz s.log --perfetto t.json --json";
    let execution = folder.exits(0, line).json()["execution"].take();
    let trace: Value = serde_json::from_str(&folder.read("t.json")).unwrap();
    let names: Vec<&str> =
        trace["traceEvents"].as_array().unwrap().iter().map(|it| it["name"].as_str().unwrap()).collect();
    for (field, in_shiviz, in_perfetto) in [
        ("lost", ": lost on the way to ", "lose "),
        ("duplicated", ": repeated on the way to ", "repeat "),
        ("resent", ": resends to ", "resend "),
    ] {
        assert!(execution[field].as_u64() > Some(10));
        assert_eq!(folder.read("s.log").matches(in_shiviz).count(), execution[field], "{field}");
        assert_eq!(
            names.iter().filter(|name| name.starts_with(in_perfetto)).count(),
            execution[field],
            "{field}"
        );
    }
}

#[test]
fn keep_going_counts_what_single_comparisons_find() {
    let folder = Folder::new();
    for flags in ["--without waiting --in-flight 2", "--without retries --loss 0.01"] {
        let mut expected = std::collections::BTreeMap::new();
        for seed in (0..12).rev() {
            let single = folder.netknit(&format!("compare 2-slot -n 6 --seed {seed} {flags} --json")).json();
            let execution = &single["difference"]["run"]["execution"];
            let fate = if execution["stall"].is_null() {
                execution["legality"].as_str().unwrap_or("agree")
            } else {
                "stalled"
            };
            let (count, first) = expected.entry(fate.to_owned()).or_insert((0, seed));
            (*count, *first) = (*count + 1, seed);
        }
        assert!(expected.len() > 1, "{expected:?}");
        let counted =
            folder.exits(1, &format!("compare 2-slot -n 6 --seeds 0..12 {flags} --keep-going --json")).json();
        for (fate, (count, first)) in expected {
            assert!(
                counted["seeds"][&fate]["count"] == count && counted["seeds"][&fate]["seed"] == first,
                "{fate}: {}",
                counted["seeds"]
            );
        }
    }
}
