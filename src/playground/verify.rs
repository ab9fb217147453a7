//! The verifier, within bounds that leave the server free for other pages.

use serde_json::{Value, json};

use super::choice::{self, Choice};
use super::setup::Setup;
use crate::error::{Result, refuse};
use crate::monitor::Monitor;
use crate::verifier::{Coverage, Finding, Report, Verifier};

const MOST_NODES: u32 = 20;
const MOST_CONFIGURATIONS: u64 = 300_000;
/// How often a counterexample goes round its cycle.
const LAPS: usize = 2;
const MOST_BYTES: u64 = 256 << 20;

pub(super) fn answer(setup: &Setup, monitor: &Monitor) -> Value {
    match search(setup, monitor) {
        Ok(report) => told(&report),
        Err(error) => json!({"verdict": "undecided", "text": error.to_string()}),
    }
}

fn search(setup: &Setup, monitor: &Monitor) -> Result<Report> {
    let scenario = setup.checked()?;
    if scenario.n > MOST_NODES {
        refuse!("the playground verifies up to {MOST_NODES} nodes, and n = {}. Use a smaller n", scenario.n);
    }
    let verifier = Verifier::new(&scenario.protocol, scenario.n.into())?;
    verifier.max_configurations(MOST_CONFIGURATIONS).most_bytes(MOST_BYTES).monitor(monitor).run()
}

fn told(report: &Report) -> Value {
    let (n, configurations) = (report.n, report.configurations);
    match &report.finding {
        Finding::Correct => {
            let goal = report.protocol.target_text().map_or("; no target is declared", |_| " in the target");
            let mut text = format!("at n = {n} every fair execution stabilises{goal}");
            if let Ok(Coverage { built, of, .. }) = &report.coverage {
                text += &format!(", and {built} of its {of} graphs can be built");
            }
            json!({"verdict": if report.protocol.target_text().is_some() { "correct" } else { "stable" }, "text": text})
        }
        Finding::Incorrect(counterexample) => {
            let cycle = counterexample.cycle.iter().flat_map(|cycle| cycle.pairs().repeat(LAPS));
            let pairs = counterexample.schedule.pairs().iter().copied().chain(cycle);
            let meetings: Vec<Choice> = pairs.map(|(u, v)| Choice::Meet(u, v)).collect();
            json!({"verdict": "incorrect", "text": counterexample.problem, "choices": choice::write_list(&meetings)})
        }
        Finding::Undecided => {
            let text = format!(
                "the search met its limit at {configurations} configurations. Use a smaller n, or `netknit verify`"
            );
            json!({"verdict": "undecided", "text": text})
        }
    }
}
