//! The verifier, within bounds that leave the server free for other pages.

use serde::Serialize;
use serde_json::{Value, json};

use super::choice::{self, Choice};
use super::setup::Setup;
use crate::analysis::verifier::{Coverage, Finding, Report, Verifier};
use crate::error::{Result, refuse};
use crate::simulation::monitor::Monitor;
use crate::simulation::scenario::Script;

const MOST_NODES: u32 = 20;
const MOST_CONFIGURATIONS: u64 = 300_000;
/// How often a counterexample goes round its cycle.
const LAPS: usize = 2;
const MOST_BYTES: u64 = 256 << 20;

/// The answer to Verify.
#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub(super) struct Verified {
    verdict: Ruling,
    pub text: String,
    /// The counterexample.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[cfg_attr(test, ts(optional))]
    pub choices: Option<String>,
}

#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "lowercase")]
enum Ruling {
    Correct,
    /// Every fair execution stabilises, and no target is declared.
    Stable,
    Incorrect,
    Undecided,
}

impl Verified {
    pub fn undecided(text: String) -> Self {
        Self { verdict: Ruling::Undecided, text, choices: None }
    }
}

pub(super) fn answer(setup: &Setup, monitor: &Monitor) -> Value {
    json!(match verifier(setup).and_then(|it| it.monitor(monitor).run()) {
        Ok(report) => told(&report),
        Err(error) => Verified::undecided(error.to_string()),
    })
}

pub(super) fn verifier(setup: &Setup) -> Result<Verifier> {
    let scenario = setup.checked()?;
    if scenario.n > MOST_NODES {
        refuse!("the playground verifies up to {MOST_NODES} nodes, and n = {}. Use a smaller n", scenario.n);
    }
    // As many nodes as are set to crash may do so, but any of them and at any moment.
    let crashes = scenario.crashes.timed.len() + scenario.crashes.once_stable.len();
    let verifier = Verifier::of(scenario).crashes(crashes as u32).threads(1);
    Ok(verifier.max_configurations(MOST_CONFIGURATIONS).most_bytes(MOST_BYTES))
}

pub(super) fn told(report: &Report) -> Verified {
    let (n, configurations) = (report.n, report.configurations);
    match &report.finding {
        Finding::Correct => {
            let goal = report.protocol.target_text().map_or("; no target is declared", |_| " in the target");
            let mut text = format!("at n = {n} every fair execution stabilises{goal}");
            if report.starting_edges > 0 {
                text += ", from a start with active edges";
            }
            if report.crashes > 0 {
                text += &format!(", even if any {} of the nodes crash", report.crashes);
            }
            if let Ok(Coverage { built, of, .. }) = &report.coverage {
                text += &format!(", and {built} of its {of} graphs can be built");
            }
            let verdict = report.protocol.target_text().map_or(Ruling::Stable, |_| Ruling::Correct);
            Verified { verdict, text, choices: None }
        }
        Finding::Incorrect(counterexample) => {
            let laps = counterexample.cycle.iter().flat_map(|cycle| std::iter::repeat_n(cycle, LAPS));
            let turns = [&counterexample.schedule].into_iter().chain(laps).flat_map(Script::turns);
            let meetings: Vec<Choice> = turns.flat_map(Choice::of_turn).collect();
            let choices = Some(choice::write_list(&meetings));
            Verified { verdict: Ruling::Incorrect, text: counterexample.problem.clone(), choices }
        }
        Finding::Undecided => {
            let text = format!(
                "the search met its limit at {configurations} configurations. Use a smaller n, or `netknit verify`"
            );
            Verified::undecided(text)
        }
    }
}
