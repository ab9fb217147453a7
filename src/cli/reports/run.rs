//! The result of a run, in words.

use netknit::{Outcome, Scheduler, Traffic, Verdict};

use super::safeguards;
use crate::cli::terminal::output;
use crate::cli::terminal::output::{counted, some_of};

pub fn summary(outcome: &Outcome) -> Vec<String> {
    let (protocol, states) =
        (outcome.protocol(), outcome.census().map(|(state, nodes)| format!("{nodes} × {state}")));
    let mut rows = vec![
        ("protocol", format!("{}, n = {}", outcome.protocol(), outcome.n())),
        ("seed", format!("{} ({})", outcome.seed(), outcome.scheduler_name())),
    ];
    rows.extend(safeguards::rows(outcome));
    rows.push(("verdict", verdict(outcome)));
    rows.extend(
        outcome.reason().filter(|_| outcome.verdict() != Verdict::Silent).map(|reason| ("because", reason)),
    );
    if protocol.output_can_change() {
        rows.push(("running time", time(outcome, outcome.running_time())));
    }
    if !protocol.output_can_change() || outcome.verdict() == Verdict::CountsStable {
        rows.push((
            "settling time",
            outcome.settling_time().map_or_else(
                || "unknown, as the counts may still change".into(),
                |steps| time(outcome, steps),
            ),
        ));
    }
    if let Some(steps) = outcome.convergence_time() {
        rows.push(("convergence", format!("{}: the condition holds from then on", time(outcome, steps))));
    }
    if outcome.crashes().len() > 0 {
        rows.push(("crashes", crashes(outcome)));
        rows.extend(outcome.repair_time().map(|steps| ("repair time", time(outcome, steps))));
    }
    let changed = if outcome.has_edges() { "a state or an edge" } else { "a state" };
    rows.push(("effective", format!("{} changed {changed}", counted(outcome.effective_steps(), "step"))));
    if outcome.has_edges() {
        rows.push(("network", network(outcome)));
        let degrees = outcome.graph().degrees().map(|(degree, nodes)| format!("{nodes} of degree {degree}"));
        rows.extend(outcome.has_nodes().then(|| ("degrees", some_of(degrees))));
    } else if protocol.output_can_change() {
        rows.push(("output", format!("{} of {} nodes", outcome.output_nodes(), outcome.survivors())));
    }
    rows.extend([("states", some_of(states)), ("target", target(outcome))]);
    rows.extend(outcome.has_nodes().then(|| ("digest", format!("{:016x}", outcome.digest()))));
    rows.push(("execution", format!("{} mode, {:.3} s", outcome.mode(), outcome.elapsed().as_secs_f64())));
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
        return format!("undecided: {}", safeguards::ending(outcome));
    }
    let why = match (outcome.verdict(), outcome.scheduler()) {
        (Verdict::Silent, _) => "no rule can change anything any more",
        (Verdict::OutputStable, _) => "states may go on changing, the output graph never will",
        (Verdict::CountsStable, _) => "nodes may go on swapping states, the counts will never change",
        _ if outcome.never_settles() => "it can never become stable; --max-steps runs on all the same",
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

fn time(outcome: &Outcome, steps: u64) -> String {
    format!(
        "{}{}, parallel time {:.2}",
        counted(steps, "step"),
        so_far(outcome),
        steps as f64 / f64::from(outcome.n())
    )
}

fn crashes(outcome: &Outcome) -> String {
    let all: Vec<_> = outcome.crashes().collect();
    let at_one_step = all.chunk_by(|(a, _), (b, _)| a == b).map(|same| match same {
        [(step, node)] => format!("node {node} before step {step}"),
        _ => format!("{} nodes before step {}", same.len(), same[0].0),
    });
    let survivors = outcome.survivors();
    format!("{}; {survivors} {}", some_of(at_one_step), if survivors == 1 { "survives" } else { "survive" })
}

fn network(outcome: &Outcome) -> String {
    let (shown, n) = (outcome.output_nodes(), outcome.survivors());
    let nodes = if shown == n { counted(n, "node") } else { format!("{shown} of {n} nodes") };
    let pieces = match outcome.components() {
        1 => "connected".into(),
        parts => format!("not connected ({parts} components)"),
    };
    format!("{nodes}, {}, {pieces}", counted(outcome.edge_count(), "edge"))
}

fn target(outcome: &Outcome) -> String {
    let Some(target) = outcome.protocol().target_text() else {
        return "none declared".into();
    };
    match outcome.witness() {
        _ if outcome.target_is_unchecked() => format!("{target}: not checked, as `batch` keeps no graph"),
        _ if outcome.target_holds().is_none() => {
            format!("{target}: not judged, as its truth may still change")
        }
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
