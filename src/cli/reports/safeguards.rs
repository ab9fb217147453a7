//! What came of taking safeguards away, in words.

use netknit::verifier::why_impossible;
use netknit::{Difference, Legality, Outcome};

/// "`waiting`", or "`retries` and `dedup`".
pub fn missing(outcome: &Outcome) -> String {
    let names: Vec<String> = outcome.missing_safeguards().iter().map(|it| format!("`{it}`")).collect();
    names.join(" and ")
}

/// The lines that `run` adds to its summary.
pub fn rows(outcome: &Outcome) -> Vec<(&'static str, String)> {
    let mut rows = Vec::new();
    for safeguard in outcome.missing_safeguards() {
        rows.push(("without", format!("{safeguard}, so {}", safeguard.consequence())));
    }
    let model = match outcome.divergence() {
        _ if rows.is_empty() => return rows,
        Some(Difference { place, .. }) => {
            let what = match outcome.legality() {
                Legality::Illegal => "NOT A RUN OF THE MODEL",
                Legality::Legal => "a legal run, but not the seed's",
                _ => "not the seed's run",
            };
            format!("{what}: it differs first at {place}. `netknit compare` says how")
        }
        None if outcome.was_interrupted() => "not left before the interrupt".into(),
        None => "this seed happened to survive: the run is the model's".into(),
    };
    rows.push(("model", model));
    rows
}

/// How a run that has left the model ended.
pub fn ending(outcome: &Outcome) -> String {
    match (outcome.stall(), outcome.cut_short()) {
        (Some(stall), _) => format!("stalled at {stall}"),
        (None, Some(why)) => format!("stopped, as {why}"),
        (None, None) => "the actors left the seed's run, so nothing is proved".into(),
    }
}

/// What `compare` adds to a difference. `command` runs the same actors again.
pub fn explanation(outcome: &Outcome, difference: &Difference, command: &str) -> Vec<String> {
    let mut lines = vec![String::new()];
    for safeguard in outcome.missing_safeguards() {
        lines.push(format!("Without `{safeguard}`, {}.", safeguard.consequence()));
    }
    let impossible = impossible(outcome);
    lines.push(String::from(match outcome.legality() {
        _ if outcome.stall().is_some() => "What the actors did is not a run of the model: a step never ends.",
        Legality::Legal => {
            "It is a legal run all the same: its steps, taken one at a time in some order, give its outcome."
        }
        Legality::Unknown if impossible.is_none() => {
            "It is not the seed's run. Whether another order explains it could not be decided."
        }
        _ => "What the actors did is not a run of the model: no order of its steps gives its outcome.",
    }));
    let stalled_later = outcome.stall().is_some_and(|stall| Some(stall.step) != difference.step);
    if stalled_later || outcome.cut_short().is_some() {
        lines.push(format!("In the end it {}.", ending(outcome)));
    }
    if let Some(why) = impossible {
        lines.push(format!("No execution allows its outcome: {why}."));
        if let (Some(target), Some(witness)) = (outcome.protocol().target_text(), outcome.witness()) {
            lines.push(format!("It misses the target, {target}: {witness}."));
        }
    }
    if let Some(trace) = trace_command(difference, command) {
        lines.extend(["To trace it:".into(), format!("  {trace}")]);
    }
    lines
}

/// A stalled run has only stopped half way through a step, which is not worth calling impossible.
pub fn impossible(outcome: &Outcome) -> Option<String> {
    let only_stalled = outcome.stall().is_some() && outcome.missing_safeguards().len() == 1;
    if outcome.divergence().is_none() || only_stalled { None } else { why_impossible(outcome) }
}

pub fn trace_command(difference: &Difference, command: &str) -> Option<String> {
    let mut steps = vec![difference.step?];
    steps.extend(difference.other_step);
    steps.sort_unstable();
    let filters: Vec<String> = steps.iter().map(|step| format!("[step{{id={step}}}]=trace")).collect();
    Some(format!("RUST_LOG='{}' {command}", filters.join(",")))
}
