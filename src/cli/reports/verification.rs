//! What the verifier found, in words.

use netknit::verifier::{Coverage, Finding, Network, Report};
use netknit::{NodeId, Script};

use crate::cli::terminal::output;
use crate::cli::terminal::output::counted;

/// Longer lists are cut to this many, unless --all is given.
const MOST_LISTED: usize = 12;

/// A label and its text.
type Row = (&'static str, String);

pub fn summary(report: &Report, lists_all: bool, keeps_renamings: bool, is_exact: bool) -> Vec<String> {
    let protocol = &report.protocol;
    let mut rows = vec![("protocol", format!("{protocol}, n = {}", report.n)), ("verdict", verdict(report))];
    if report.crashes > 0 {
        let most = counted(report.crashes, "node");
        rows.insert(
            1,
            ("crashes", format!("up to {most}, at any moments. Chances and times are those with no crash")),
        );
    }
    if report.starting_edges > 0 {
        rows.insert(
            1,
            ("start", format!("{} before the first step", counted(report.starting_edges, "active edge"))),
        );
    }
    if let Some(counterexample) = report.counterexample() {
        rows.push(("schedule", pairs(&counterexample.schedule)));
        rows.extend(counterexample.cycle.as_ref().map(|cycle| ("then repeat", pairs(cycle))));
        let may_miss =
            report.final_counts.iter().any(|it| it.in_target == Some(false) && it.probability > Some(0.0));
        let is_sure = report.crashes > 0 && !may_miss;
        rows.extend(
            report
                .target_probability
                .map(|it| ("target", format!("met with probability {}", chance(it, is_sure)))),
        );
    }
    rows.extend(coverage(report, is_exact));
    let renaming = if keeps_renamings { "" } else { ", up to renaming of the nodes" };
    rows.push(("explored", format!("{}{renaming}", counted(report.configurations, "configuration"))));
    rows.extend(times(report));
    if report.has_edges {
        let is_sure =
            is_only_one(report.networks.iter().map(|it| it.probability).chain([report.unstable_probability]));
        let networks = report.networks.iter().map(|it| network(it, report.n, is_sure)).collect();
        rows.extend(listed("networks", "edges", networks, lists_all));
    }
    rows.extend(listed("final counts", "states", final_counts(report), lists_all));
    output::labelled(rows)
}

fn verdict(report: &Report) -> String {
    match (&report.finding, report.protocol.target_text()) {
        (Finding::Correct, Some(target)) => {
            format!("correct: every fair execution stabilises in the target, {target}")
        }
        (Finding::Correct, None) => {
            format!("{}. No target is declared, so nothing else was checked", without_target(report))
        }
        (Finding::Incorrect(counterexample), _) => format!("incorrect: {}", counterexample.problem),
        _ => "undecided: the search met its limit. Raise --max-configurations, or use a smaller n".into(),
    }
}

/// An output that no rule can change is stable, which is not worth saying.
fn without_target(report: &Report) -> &'static str {
    if report.always_silent {
        "stable: every fair execution falls silent"
    } else if report.protocol.output_can_change() {
        "stable: in every fair execution the output graph stops changing"
    } else if report.final_counts.iter().all(|ending| ending.settled) {
        "stable: in every fair execution the counts stop changing"
    } else {
        "restless: in some fair executions the counts change for ever"
    }
}

fn pairs(script: &Script) -> String {
    let (mut crashes, mut coins) = (script.crashes().peekable(), script.coins().peekable());
    let mut turns = Vec::new();
    for step in 1..=script.pairs().len() as u64 + 1 {
        while let Some((_, node)) = crashes.next_if(|&(at, _)| at == step) {
            turns.push(format!("crash {node}"));
        }
        let coin = coins
            .next_if(|&(at, _)| at == step)
            .map(|(_, coin)| format!(", coin {coin}"))
            .unwrap_or_default();
        turns.extend(script.pairs().get(step as usize - 1).map(|(u, v)| format!("({u}, {v}{coin})")));
    }
    if turns.is_empty() {
        "0 steps: it is so from the start".into()
    } else {
        format!("{}: {}", counted(script.pairs().len() as u64, "step"), turns.join(" "))
    }
}

fn coverage(report: &Report, is_exact: bool) -> Vec<Row> {
    match &report.coverage {
        Ok(Coverage { of: 0, .. }) => {
            vec![(
                "coverage",
                format!("the target has no graph on {} nodes, so no protocol could meet it", report.n),
            )]
        }
        Ok(Coverage { built, of, missing, .. }) => {
            let share = format!("{built} of the target's {} can be built", counted(*of, "graph"));
            match missing.first() {
                None => vec![("coverage", share)],
                Some(graph) => vec![
                    ("coverage", format!("{share}, so it does not construct the whole language")),
                    ("never built", edge_list(&graph.edges)),
                ],
            }
        }
        Err(why) if is_exact || report.protocol.target().is_some() => {
            vec![("coverage", format!("not known, as {why}"))]
        }
        Err(_) => Vec::new(),
    }
}

fn edge_list(edges: &[(NodeId, NodeId)]) -> String {
    let edges: Vec<String> = edges.iter().map(|(u, v)| format!("{u}-{v}")).collect();
    if edges.is_empty() { "no edges".into() } else { edges.join(" ") }
}

fn network(Network { nodes, edges, probability, in_target, .. }: &Network, n: u32, is_sure: bool) -> String {
    let part = if *nodes == n { String::new() } else { format!(" on {}", counted(*nodes, "node")) };
    ending(*probability, is_sure, &format!("{}{part}", edge_list(edges)), *in_target)
}

fn final_counts(report: &Report) -> Vec<String> {
    let is_sure = is_only_one(report.final_counts.iter().map(|it| it.probability));
    let endings = report.final_counts.iter().map(|it| {
        let counts: Vec<String> =
            it.counts.iter().map(|(state, nodes)| format!("{nodes} × {state}")).collect();
        let restless = if it.settled { "" } else { ", and others for ever" };
        ending(it.probability, is_sure, &format!("{}{restless}", counts.join(", ")), it.in_target)
    });
    endings.collect()
}

fn ending(probability: Option<f64>, is_sure: bool, what: &str, in_target: Option<bool>) -> String {
    let miss = if in_target == Some(false) { "  (misses the target)" } else { "" };
    let probability = match probability {
        Some(0.0) => "after crash".into(),
        Some(value) => chance(value, is_sure),
        None => "unknown".into(),
    };
    format!("{probability}  {what}{miss}")
}

/// The chance of something that need not happen must not read as 1.
fn chance(value: f64, is_sure: bool) -> String {
    match format!("{value:.9}") {
        _ if value < 1e-5 => format!("{value:11.5e}"),
        rounded if rounded.starts_with('1') && !is_sure => "> 0.999999999".into(),
        rounded => rounded,
    }
}

/// Whether just one of these has a chance with no crash.
fn is_only_one(chances: impl Iterator<Item = Option<f64>>) -> bool {
    chances.filter(|&chance| chance > Some(0.0)).count() == 1
}

fn times(report: &Report) -> Vec<Row> {
    /// Two times that differ by less than this share are the same, but for rounding.
    const ROUNDING: f64 = 1e-9;
    if matches!(report.finding, Finding::Undecided) {
        return Vec::new();
    }
    let expected =
        |steps: f64| format!("{steps:.9} steps expected, parallel time {:.4}", steps / f64::from(report.n));
    if !report.protocol.output_can_change() {
        return report
            .expected_silence_time
            .map(|steps| ("settling time", expected(steps)))
            .into_iter()
            .collect();
    }
    let running_time = match (report.expected_running_time, report.unstable_probability) {
        (Some(steps), _) => expected(steps),
        (None, Some(unstable)) => {
            let is_sure = !report.networks.iter().any(|it| it.probability > Some(0.0));
            format!("infinite with probability {}", chance(unstable, is_sure))
        }
        (None, None) => "not computed: the equations for it are too large to solve".into(),
    };
    let mut rows = vec![("running time", running_time)];
    if let Some(silence) = report.expected_silence_time
        && report.expected_running_time.is_none_or(|time| (silence - time).abs() > ROUNDING * silence)
    {
        rows.push(("silence", expected(silence)));
    }
    rows
}

fn listed(label: &'static str, what: &str, items: Vec<String>, lists_all: bool) -> Vec<Row> {
    let count = items.len();
    if count == 0 {
        return Vec::new();
    }
    let shown = if lists_all { count } else { count.min(MOST_LISTED) };
    let mut rows = vec![(label, format!("{count} distinct; probability and {what}:"))];
    rows.extend(items.into_iter().take(shown).map(|item| ("", item)));
    if shown < count {
        rows.push(("", format!("and {} more, which --all lists", count - shown)));
    }
    rows
}
