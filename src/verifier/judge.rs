//! From the explored space to a verdict, the final networks and a counterexample.

use indexmap::IndexMap;

use super::Verifier;
use super::canonical::canonical;
use super::chain::Components;
use super::explore::Space;
use super::report::{Counterexample, Finding, Network, Report};
use super::small::Small;
use crate::error::{Error, Result};
use crate::protocol::Protocol;

pub(super) fn judge(verifier: &Verifier, space: &Space) -> Result<Report> {
    let (protocol, n) = (verifier.protocol(), verifier.simulation.n());
    let mut report = Report {
        protocol: protocol.clone(),
        n,
        finding: Finding::Undecided,
        configurations: space.len() as u64,
        networks: Vec::new(),
        unstable_probability: None,
        expected_running_time: None,
        expected_silence_time: None,
    };
    if !space.is_complete {
        return Ok(report);
    }
    let components = Components::of(space);
    let expectations = components.expectations(f64::from(n * (n - 1)), &verifier.monitor);
    if verifier.monitor.is_interrupted() {
        return Err(Error::Interrupted);
    }

    let mut networks = IndexMap::new();
    let (mut unstable, mut is_stable, mut is_silent) = (0.0, true, true);
    // The wrong configuration nearest to the start, and a step there or beyond that changes the output.
    let mut nearest: Option<(usize, Option<usize>)> = None;
    for component in (0..components.members.len()).filter(|&component| components.is_bottom(component)) {
        let members = &components.members[component];
        let (first, chance) =
            (members[0].index(), expectations.as_ref().map_or(0.0, |it| it.entered[component]));
        let restless = components
            .transitions(component)
            .find(|(.., it)| it.changes_output)
            .map(|(place, ..)| members[place].index());
        is_silent &= components.transitions(component).next().is_none();
        let is_wrong = if restless.is_some() {
            (unstable, is_stable) = (unstable + chance, false);
            true
        } else {
            let small = space.get(first);
            let holds = miss(protocol, &small).is_none();
            let bare = canonical(&small.bare_output(protocol.table()));
            let (total, always_holds, _) = networks.entry(bare.pack()).or_insert((0.0, true, bare));
            (*total, *always_holds) = (*total + chance, *always_holds && holds);
            !holds
        };
        if is_wrong && nearest.is_none_or(|(known, _)| first < known) {
            nearest = Some((first, restless));
        }
    }

    let known = |value: f64| expectations.as_ref().map(|_| value);
    networks.sort_by(|key_a, a, key_b, b| b.0.total_cmp(&a.0).then(key_a.cmp(key_b)));
    report.networks.extend(networks.into_values().map(|(chance, holds, bare)| Network {
        nodes: bare.len() as u32,
        edges: bare.edges().collect(),
        probability: known(chance),
        in_target: protocol.target().map(|_| holds),
    }));
    report.unstable_probability = known(unstable);
    report.expected_running_time = expectations.as_ref().filter(|_| is_stable).map(|it| it.running_time);
    report.expected_silence_time = expectations.as_ref().filter(|_| is_silent).map(|it| it.time_to_bottom);
    report.finding = nearest.map_or(Finding::Correct, |(index, restless)| {
        let (schedule, small) = space.path_to(verifier, index);
        let problem = match restless {
            Some(restless) => endless_change(protocol, &space.get(restless)),
            None => format!(
                "the output is stable but misses the target: {}",
                miss(protocol, &small).unwrap_or_default()
            ),
        };
        Finding::Incorrect(Counterexample { problem, schedule })
    });
    Ok(report)
}

/// Why the output is not in the target, if it is not.
fn miss(protocol: &Protocol, small: &Small) -> Option<String> {
    protocol.target()?.check(&small.graph(protocol.table()), small.root()).err()
}

fn endless_change(protocol: &Protocol, small: &Small) -> String {
    let table = protocol.table();
    let changing =
        small.pairs().map(|(u, v)| small.triple(u, v)).find(|&it| table.changes_output(it, table.delta(it)));
    let rule = changing.and_then(|before| protocol.rule_for(before)).unwrap_or_default();
    format!("the output never stabilises: from there on, {rule} fires again and again")
}
