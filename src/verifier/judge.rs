//! From the explored space to a verdict, the final networks and a counterexample.

use indexmap::IndexMap;

use super::Verifier;
use super::canonical::canonical;
use super::chain::{Components, Expectations};
use super::explore::Space;
use super::report::{Counterexample, Finding, Network, Report};
use super::small::Small;
use crate::error::{Error, Result};
use crate::protocol::Protocol;

/// A bottom component: somewhere that a fair execution can end up, and never leaves.
struct Bottom {
    /// Its configuration that is nearest to the start.
    first: usize,
    /// The chance that the uniform scheduler ends up here, or 0 if that could not be worked out.
    chance: f64,
    is_silent: bool,
    /// A configuration from which a step changes the output, if there is one.
    restless: Option<usize>,
}

/// The stable bottom components that have one output graph, up to isomorphism.
struct SameOutput {
    graph: Small,
    chance: f64,
    /// A target that is rooted at the leader can hold in one of them and not in another.
    always_in_target: bool,
}

pub(super) fn judge(verifier: &Verifier, space: &Space) -> Result<Report> {
    let (protocol, n) = (verifier.protocol(), verifier.scenario.n);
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

    let bottoms = bottoms(&components, expectations.as_ref());
    let is_wrong =
        |bottom: &&Bottom| bottom.restless.is_some() || miss(protocol, &space.get(bottom.first)).is_some();
    report.finding = match bottoms.iter().filter(is_wrong).min_by_key(|bottom| bottom.first) {
        Some(nearest) => Finding::Incorrect(counterexample(verifier, space, nearest)),
        None => Finding::Correct,
    };
    report.networks = networks(protocol, space, &bottoms, expectations.is_some());
    if let Some(expectations) = expectations {
        let unstable: Vec<&Bottom> = bottoms.iter().filter(|bottom| bottom.restless.is_some()).collect();
        // `sum` would give −0 for an empty list.
        report.unstable_probability = Some(unstable.iter().fold(0.0, |sum, bottom| sum + bottom.chance));
        if unstable.is_empty() {
            report.expected_running_time = Some(expectations.running_time);
        }
        if bottoms.iter().all(|bottom| bottom.is_silent) {
            report.expected_silence_time = Some(expectations.time_to_bottom);
        }
    }
    Ok(report)
}

fn bottoms(components: &Components<'_>, expectations: Option<&Expectations>) -> Vec<Bottom> {
    let mut bottoms = Vec::new();
    for (component, members) in components.members.iter().enumerate() {
        if !components.is_bottom(component) {
            continue;
        }
        let change = components.moves(component).find(|it| it.transition.changes_output);
        bottoms.push(Bottom {
            first: members[0].index(),
            chance: expectations.map_or(0.0, |it| it.entered[component]),
            is_silent: components.moves(component).next().is_none(),
            restless: change.map(|change| members[change.from].index()),
        });
    }
    bottoms
}

/// The distinct stable outputs, the likeliest first.
fn networks(protocol: &Protocol, space: &Space, bottoms: &[Bottom], knows_chances: bool) -> Vec<Network> {
    let mut outputs = IndexMap::new();
    for bottom in bottoms.iter().filter(|bottom| bottom.restless.is_none()) {
        let configuration = space.get(bottom.first);
        let graph = canonical(&configuration.bare_output(protocol.table()));
        let same =
            outputs.entry(graph.pack()).or_insert(SameOutput { graph, chance: 0.0, always_in_target: true });
        same.chance += bottom.chance;
        same.always_in_target &= miss(protocol, &configuration).is_none();
    }
    outputs.sort_by(|key_a, a, key_b, b| b.chance.total_cmp(&a.chance).then(key_a.cmp(key_b)));

    let network = |SameOutput { graph, chance, always_in_target }| Network {
        nodes: graph.len() as u32,
        edges: graph.edges().collect(),
        probability: knows_chances.then_some(chance),
        in_target: protocol.target().map(|_| always_in_target),
    };
    outputs.into_values().map(network).collect()
}

fn counterexample(verifier: &Verifier, space: &Space, wrong: &Bottom) -> Counterexample {
    let protocol = verifier.protocol();
    let (schedule, reached) = space.path_to(verifier, wrong.first);
    let problem = match wrong.restless {
        Some(restless) => endless_change(protocol, &space.get(restless)),
        None => format!(
            "the output is stable but misses the target: {}",
            miss(protocol, &reached).unwrap_or_default()
        ),
    };
    Counterexample { problem, schedule }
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
