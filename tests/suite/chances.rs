//! Rules with chances.

use netknit::verifier::Verifier;
use netknit::{Definition, Edge, Protocol};

use crate::support::{Folder, builtin, parse, run, sequential};

fn rules(text: &str) -> Vec<String> {
    parse(&format!("param k = 4\nstart a\n{text}")).rules().collect()
}

#[test]
fn a_chance_may_be_written_in_many_ways_and_places() {
    for text in [
        "(a, a, 0) -> (b, b, 1) with probability 0.25",
        "(a, a, 0) -> (b, b, 1), With Probability 1/4.",
        "(a, a, 0) -> (b, b, 1) with probability 25%",
        "(a, a, 0) -> (b, b, 1) with probability 2.5e-1",
        "(a, a, 0) -> (b, b, 1) with probability 0.5 * 0.5",
        "(a, a, 0) -> (b, b, 1) with probability 1 / k for i = 0",
        "(a, a, 0) -> (b, b, 1) for i = 0, with probability 2^-2",
        "(a, a, 0) -> (b, b, 1)\n  with probability 1 - 3/k",
        "(a, a, 0) -> (b, b, 1) with probability 1/8 for i < 2",
    ] {
        assert_eq!(rules(text), ["(a, a, 0) → (b, b, 1) with probability 0.25"], "{text}");
    }
    assert_eq!(rules("a + a -> 2b with probability 1/2"), ["(a, a) → (b, b) with probability 0.5"]);
    assert_eq!(rules("a, a -> with, b"), ["(a, a) → (with, b)"]);
    assert_eq!(rules("(a, a) -> (b_i, a) with probability i / 6 for 1 <= i <= 3").len(), 3);
    assert_eq!(rules("(a, a) -> (b_i, a) with probability 1/3 for i < 3").len(), 3);
}

#[test]
fn chances_that_cannot_be_are_refused_at_their_line() {
    for (text, words) in [
        ("(a, a) -> (b, b) with probability 1.5", "this probability is 1.5"),
        ("(a, a) -> (b, b) with probability -1/2", "this probability is -0.5"),
        ("(a, a) -> (b, b) with probability 1/0", "no value"),
        ("(a, a) -> (b, b) with probability 1/n", "n cannot be used"),
        ("(a, a) -> (b, b) with probability", "expected"),
        ("(a, a) -> (b, b) with probability 0.6\n(a, a) -> (c, c) with probability 0.5", "add up to 1.1"),
        ("(a, a) -> (b, b)\n(a, a) -> (c, c) with probability 0.5", "add up to 1.5"),
        ("(a, a) -> (b, b)\nnotify a -> b\nnotify a -> c", "two different"),
    ] {
        let error = Protocol::parse("p", &format!("start a\n{text}")).unwrap_err().to_string();
        assert!(error.contains(words), "{text}\n{error}");
    }
}

#[test]
fn an_epidemic_at_a_quarter_takes_exactly_four_times_as_long() {
    let time = |protocol: &Protocol| {
        Verifier::new(protocol, 7).unwrap().run().unwrap().expected_running_time.unwrap()
    };
    let slow = parse("start b\nleader a\noutput a\n(a, b) -> (a, a) with probability 1/4");
    assert!((time(&slow) / time(&builtin("epidemic", &[])) - 4.0).abs() < 1e-12);
}

#[test]
fn a_seed_gives_one_run_whatever_the_order_of_the_lines_and_from_a_closure() {
    let lines =
        ["(a, a, 0) -> (b, c, 1) with probability 0.3", "(a, a, 0) -> (c, c, 0) with probability 0.2"];
    let results = [(('c', 'c', Edge::Inactive), 0.2), (('b', 'c', Edge::Active), 0.3)];
    let closure = Protocol::builder("closure", 'a').build_with_chances(|&a, &b, edge| {
        results.into_iter().filter(move |_| (a, b, edge) == ('a', 'a', Edge::Inactive))
    });
    let digest = |protocol: &Protocol| run(sequential(protocol, 40, 3)).digest();
    let expected = digest(&closure.unwrap());
    assert_eq!(
        [[0, 1], [1, 0]].map(|[i, j]| digest(&parse(&format!("start a\n{}\n{}", lines[i], lines[j])))),
        [expected; 2]
    );
}

#[test]
fn chances_and_notifications_survive_the_trip_through_latex() {
    let text = "param k = 3\nstart q_0\n(q_i, q_0, 0) -> (q_{i+1}, q_1, 1) with probability 1/k for i < k\n\
                (q_k, q_k, 1) -> (q_0, q_0, 0) with probability 5%\nnotify q_i -> q_{i-1} for 1 <= i <= k";
    let definition = Definition::parse("p", text).unwrap();
    let [own, again] = [text.to_owned(), definition.latex(&[]).unwrap()].map(|text| parse(&text));
    assert!(own.rules().eq(again.rules()) && own.notifications().eq(again.notifications()));
    assert_eq!(own.notifications().count(), 3);
}

#[test]
fn a_counterexample_names_the_coins_that_it_needs() {
    let folder = Folder::new();
    let rules =
        "(a, a, 0) -> (b, b, 1) with probability 0.999\n(a, a, 0) -> (c, c, 0) with probability 0.001";
    folder.write("rare.net", format!("start a\ntarget count(c) = 0\n{rules}"));
    let answer = folder.exits(1, "verify rare.net -n 2 --json --out s.schedule").json();
    assert!((answer["target_probability"].as_f64().unwrap() - 0.999).abs() < 1e-12);
    assert!(folder.read("s.schedule").starts_with("0 1 coin 0.999"));
    folder.exits(1, "run rare.net -n 2 --schedule s.schedule --seed 5");
}
