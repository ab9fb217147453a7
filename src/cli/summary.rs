//! The result of a run, in words.

use netknit::{Outcome, Scheduler, Traffic, Verdict};

use super::damage;
use super::output::{self, counted, some_of};

pub fn summary(outcome: &Outcome) -> Vec<String> {
    let degrees = outcome.graph().degrees().map(|(degree, nodes)| format!("{nodes} of degree {degree}"));
    let states = outcome.census().map(|(state, nodes)| format!("{nodes} × {state}"));
    let mut rows = vec![
        ("protocol", format!("{}, n = {}", outcome.protocol(), outcome.n())),
        ("seed", format!("{} ({})", outcome.seed(), outcome.scheduler_name())),
    ];
    rows.extend(damage::rows(outcome));
    rows.extend([
        ("verdict", verdict(outcome)),
        ("running time", running_time(outcome)),
        ("effective", format!("{} changed a state or an edge", counted(outcome.effective_steps(), "step"))),
        ("network", network(outcome)),
        ("degrees", some_of(degrees)),
        ("states", some_of(states)),
        ("target", target(outcome)),
        ("execution", format!("{} mode, {:.3} s", outcome.mode(), outcome.elapsed().as_secs_f64())),
    ]);
    if let Some(traffic) = outcome.traffic() {
        rows.push(("messages", messages(traffic)));
        if traffic.acknowledgements + traffic.lost > 0 {
            rows.push(("faults", faults(traffic)));
        }
        rows.push(("causal depth", causal_depth(outcome, traffic)));
    }
    output::labelled(rows)
}

fn verdict(outcome: &Outcome) -> String {
    if outcome.divergence().is_some() && !outcome.was_interrupted() {
        return format!("undecided: {}", damage::ending(outcome));
    }
    let why = match (outcome.verdict(), outcome.scheduler()) {
        (Verdict::Silent, _) => "no rule can change anything any more",
        (Verdict::OutputStable, _) => "states may go on changing, the output graph never will",
        _ if outcome.was_interrupted() => "interrupted; below is the state reached",
        (_, Scheduler::Script(_)) => "the schedule ended before a proof",
        _ => "the limit came first; --max-steps sets another",
    };
    format!("{} at step {}: {why}", outcome.verdict(), outcome.steps())
}

/// What an undecided run has come to may still change.
fn so_far(outcome: &Outcome) -> &'static str {
    if outcome.verdict() == Verdict::Undecided { " so far" } else { "" }
}

fn running_time(outcome: &Outcome) -> String {
    if !outcome.protocol().output_can_change() {
        let whole_run = outcome.steps() as f64 / f64::from(outcome.n());
        return format!("0, as no rule changes the output graph; the run took parallel time {whole_run:.2}");
    }
    let steps = counted(outcome.running_time(), "step");
    format!("{steps}{}, parallel time {:.2}", so_far(outcome), outcome.parallel_time())
}

fn network(outcome: &Outcome) -> String {
    let (graph, n) = (outcome.graph(), outcome.n());
    let nodes = if graph.node_count() == n {
        counted(n, "node")
    } else {
        format!("{} of {n} nodes", graph.node_count())
    };
    let pieces = match graph.components() {
        1 => "connected".into(),
        parts => format!("not connected ({parts} components)"),
    };
    format!("{nodes}, {}, {pieces}", counted(graph.edge_count(), "edge"))
}

fn target(outcome: &Outcome) -> String {
    let Some(target) = outcome.protocol().target() else {
        return "none declared".into();
    };
    match outcome.witness() {
        None => format!("{target}: holds{}", so_far(outcome)),
        Some(witness) => format!("{target}: missed{}, {witness}", so_far(outcome)),
    }
}

fn messages(traffic: Traffic) -> String {
    format!(
        "{} sent, with up to {} under way at once",
        traffic.messages,
        counted(traffic.peak_in_flight, "handshake")
    )
}

fn faults(Traffic { lost, duplicated, resent, acknowledgements, .. }: Traffic) -> String {
    let acknowledgements = counted(acknowledgements, "acknowledgement");
    format!(
        "the network lost {lost} and repeated {duplicated}; the links resent {resent}, and sent {acknowledgements}"
    )
}

fn causal_depth(outcome: &Outcome, traffic: Traffic) -> String {
    let steps = match outcome.scheduler() {
        Scheduler::Skip => counted(outcome.effective_steps(), "effective step"),
        _ => counted(outcome.steps(), "step"),
    };
    let depth = traffic.causal_depth;
    format!("{depth}: with a processor for each node, the {steps} would take {}", counted(depth, "round"))
}
