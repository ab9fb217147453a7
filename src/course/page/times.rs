//! How long a run took, in the words of `netknit run`.

use crate::input::protocol::Protocol;
use crate::simulation::judge::{Findings, Verdict};

/// One phrase for each of the times that apply to this run.
pub(crate) fn times(protocol: &Protocol, n: u32, findings: &Findings) -> Vec<String> {
    let has_settling_time = !protocol.output_can_change() || findings.verdict == Verdict::CountsStable;
    let all = [
        ("running time", protocol.output_can_change().then_some(findings.running_time)),
        (
            "settling time",
            (has_settling_time && findings.verdict.has_final_counts()).then_some(findings.settling_time),
        ),
        ("repair time", findings.repair_time),
    ];
    let so_far = if findings.verdict == Verdict::Undecided { " so far" } else { "" };
    let phrase = |(name, steps): (&str, Option<u64>)| {
        let (steps, noun) = (steps?, if steps == Some(1) { "step" } else { "steps" });
        Some(format!("{name} {steps} {noun}{so_far}, parallel time {:.2}", steps as f64 / f64::from(n)))
    };
    all.into_iter().filter_map(phrase).collect()
}
