//! From the explored space to a verdict, the final networks and a counterexample.

use indexmap::IndexMap;

use super::Verifier;
use super::chain::Expectations;
use super::components::Components;
use super::coverage::{Language, coverage};
use super::cycle::{Through, cycle};
use super::explore::Space;
use super::report::{Counterexample, FinalCounts, Finding, Network, Report};
use crate::error::Result;
use crate::input::protocol::Protocol;
use crate::model::StateId;
use crate::simulation::scenario::Turn;
use crate::storage::small::{Small, canonical};

/// A bottom component: somewhere that a fair execution can end up, and never leaves.
struct Bottom {
    /// Its configuration that is nearest to the start.
    first: usize,
    /// The chance that the uniform scheduler ends up here, or 0 if that could not be worked out.
    chance: f64,
    is_silent: bool,
    follows_a_crash: bool,
    /// Its configurations do not all have the same counts.
    counts_change: bool,
    flaw: Option<Flaw>,
}

#[derive(Clone, Copy)]
enum Flaw {
    /// This step changes the output, again and again.
    Restless(Through),
    /// The output is stable, but this step makes a condition on counts false, again and again.
    Wavers(Through),
    Misses,
}

impl Bottom {
    fn is_stable(&self) -> bool {
        !matches!(self.flaw, Some(Flaw::Restless(_)))
    }
}

/// The stable bottom components that have one output graph, up to isomorphism.
struct SameOutput {
    graph: Small,
    chance: f64,
    /// A target that is rooted at the leader can hold in one of them and not in another.
    always_in_target: bool,
    /// And with no crash, which is what the coverage of a language is about.
    ever_in_target: bool,
}

/// `language` gives the target's graphs, or the reason why they are not listed.
pub(super) fn judge(
    verifier: &Verifier,
    space: &Space,
    language: impl FnOnce() -> std::result::Result<Language, String>,
) -> Result<Report> {
    let (protocol, n) = (verifier.protocol(), verifier.scenario.n);
    let mut report = Report {
        protocol: protocol.clone(),
        n,
        crashes: verifier.crashes,
        has_edges: verifier.scenario.has_edges(),
        starting_edges: verifier.scenario.starting_edges().len() as u64,
        finding: Finding::Undecided,
        configurations: space.len() as u64,
        networks: Vec::new(),
        unstable_probability: None,
        expected_running_time: None,
        expected_silence_time: None,
        target_probability: None,
        final_counts: Vec::new(),
        always_silent: false,
        coverage: Err("the search met its limit".into()),
    };
    if !space.is_complete {
        return Ok(report);
    }
    let components = Components::of(space);
    let expectations = components.expectations(&verifier.monitor);
    verifier.monitor.check()?;
    let bottoms = bottoms(protocol, space, &components, expectations.as_ref());
    let wrong = bottoms.iter().filter_map(|bottom| Some((bottom.first, bottom.flaw?)));
    report.finding = match wrong.min_by_key(|&(first, _)| first) {
        Some((first, flaw)) => Finding::Incorrect(counterexample(verifier, space, first, flaw)),
        None => Finding::Correct,
    };
    let (outputs, knows_chances) = (outputs(protocol, space, &bottoms), expectations.is_some());
    let built = outputs.iter().filter(|it| it.ever_in_target).map(|it| &it.graph);
    report.coverage = language().map(|language| coverage(&language, built));
    report.networks = outputs.iter().map(|output| network(protocol, output, knows_chances)).collect();
    report.final_counts = final_counts(protocol, space, &bottoms, knows_chances);
    report.always_silent = bottoms.iter().all(|bottom| bottom.is_silent);
    if let Some(expectations) = expectations {
        // `sum` would give −0 for an empty list.
        let chance =
            |test: fn(&&Bottom) -> bool| bottoms.iter().filter(test).fold(0.0, |sum, it| sum + it.chance);
        report.unstable_probability = Some(chance(|bottom| !bottom.is_stable()));
        report.target_probability =
            protocol.target_text().map(|_| chance(|bottom| bottom.flaw.is_none()).min(1.0));
        let always = |test: fn(&Bottom) -> bool| bottoms.iter().all(|it| it.follows_a_crash || test(it));
        report.expected_running_time = always(Bottom::is_stable).then_some(expectations.running_time);
        report.expected_silence_time = always(|it| it.is_silent).then_some(expectations.time_to_bottom);
    }
    verifier.monitor.check().map(|()| report)
}

fn bottoms(
    protocol: &Protocol,
    space: &Space,
    components: &Components<'_>,
    expectations: Option<&Expectations>,
) -> Vec<Bottom> {
    let mut bottoms = Vec::new();
    for component in (0..components.len()).filter(|&component| components.is_bottom(component)) {
        let steps = || {
            components.moves(component).map(|it| Through {
                from: components.member(component, it.from),
                to: it.transition.to,
                changes_output: it.transition.changes_output,
            })
        };
        let first = components.member(component, 0);
        let first_counts = counts(protocol, &space.get(first));
        let counts_change =
            components.members(component).skip(1).any(|it| counts(protocol, &space.get(it)) != first_counts);
        let misses = |index| miss(protocol, &space.get(index)).is_some();
        let may_waver = counts_change && protocol.predicate().is_some();

        let restless = || steps().find(|step| step.changes_output).map(Flaw::Restless);
        let wavers = || {
            steps()
                .take_while(|_| may_waver)
                .find(|step| !misses(step.from) && misses(step.to))
                .map(Flaw::Wavers)
        };
        bottoms.push(Bottom {
            first,
            chance: expectations
                .map_or(0.0, |it| components.members(component).map(|member| it.entered[member]).sum()),
            follows_a_crash: first_counts.iter().map(|&(_, nodes)| nodes as usize).sum::<usize>()
                < space.turns.start.len(),
            is_silent: steps().next().is_none(),
            counts_change,
            flaw: restless().or_else(wavers).or_else(|| misses(first).then_some(Flaw::Misses)),
        });
    }
    bottoms
}

/// Each state that occurs, in order, with its number of nodes.
fn counts(protocol: &Protocol, small: &Small) -> Vec<(StateId, u32)> {
    let mut states: Vec<StateId> = (0..small.len()).map(|u| small.state(u)).collect();
    states.retain(|&state| state != protocol.table().crashed());
    states.sort_unstable();
    states.chunk_by(|a, b| a == b).map(|same| (same[0], same.len() as u32)).collect()
}

/// The distinct stable outputs, the likeliest first.
fn outputs(protocol: &Protocol, space: &Space, bottoms: &[Bottom]) -> Vec<SameOutput> {
    let mut outputs = IndexMap::new();
    for bottom in bottoms.iter().filter(|bottom| bottom.is_stable()) {
        let output = space.get(bottom.first).bare_output(protocol.table());
        let graph = canonical(&output).unwrap_or(output);
        let new = SameOutput { graph, chance: 0.0, always_in_target: true, ever_in_target: false };
        let same = outputs.entry(new.graph.pack()).or_insert(new);
        same.chance += bottom.chance;
        same.always_in_target &= bottom.flaw.is_none();
        same.ever_in_target |= bottom.flaw.is_none() && !bottom.follows_a_crash;
    }
    outputs.sort_by(|key_a, a, key_b, b| b.chance.total_cmp(&a.chance).then(key_a.cmp(key_b)));
    outputs.into_values().collect()
}

fn network(protocol: &Protocol, output: &SameOutput, knows_chances: bool) -> Network {
    Network {
        nodes: output.graph.len() as u32,
        edges: output.graph.edges().collect(),
        probability: knows_chances.then_some(output.chance),
        in_target: protocol.target_text().map(|_| output.always_in_target),
    }
}

/// The distinct counts that executions end with, the likeliest first.
fn final_counts(
    protocol: &Protocol,
    space: &Space,
    bottoms: &[Bottom],
    knows_chances: bool,
) -> Vec<FinalCounts> {
    let mut endings = IndexMap::new();
    for bottom in bottoms {
        let counts = counts(protocol, &space.get(bottom.first));
        let named = counts.iter().map(|&(state, nodes)| (protocol.state_name(state).into(), nodes));
        let new = FinalCounts {
            counts: named.collect(),
            probability: knows_chances.then_some(0.0),
            settled: !bottom.counts_change,
            in_target: protocol.target_text().map(|_| true),
        };
        let same = endings.entry((counts, bottom.counts_change)).or_insert(new);
        same.probability = same.probability.map(|chance| chance + bottom.chance);
        same.in_target = same.in_target.map(|so_far| so_far && bottom.flaw.is_none());
    }
    let chance = |ending: &FinalCounts| ending.probability.unwrap_or(0.0);
    endings.sort_by(|key_a, a, key_b, b| chance(b).total_cmp(&chance(a)).then(key_a.cmp(key_b)));
    endings.into_values().collect()
}

fn counterexample(verifier: &Verifier, space: &Space, first: usize, flaw: Flaw) -> Counterexample {
    let protocol = verifier.protocol();
    let (schedule, reached) = space.path_to(first);
    let round = |through| Some(cycle(space, first, &reached, through));
    let why_missed = |small: &Small| miss(protocol, small).unwrap_or_default();
    let (problem, cycle) = match flaw {
        Flaw::Restless(step) => (endless_change(protocol, space, &space.get(step.from)), round(step)),
        Flaw::Wavers(step) => {
            let why = why_missed(&space.get(step.to));
            (
                format!(
                    "the target never holds for good: from there on it is met and lost again, as when {why}"
                ),
                round(step),
            )
        }
        Flaw::Misses if protocol.target().is_none() => {
            (format!("it can end where the target is missed: {}", why_missed(&reached)), None)
        }
        Flaw::Misses => {
            (format!("the output is stable but misses the target: {}", why_missed(&reached)), None)
        }
    };
    Counterexample { problem, schedule, cycle }
}

/// Why a configuration does not meet the target, if it does not.
fn miss(protocol: &Protocol, small: &Small) -> Option<String> {
    protocol.target_text()?;
    let witness = protocol.miss(&small.graph(protocol.table()), |state| small.count(state), small.root());
    witness.map(|witness| witness.text)
}

fn endless_change(protocol: &Protocol, space: &Space, small: &Small) -> String {
    let rule_of = |(turn, changes_output)| match turn {
        Turn::Meet(u, v, coin) if changes_output => {
            let before = small.triple(u.index(), v.index());
            protocol.rule_for(before, space.turns.result(before, coin))
        }
        _ => None,
    };
    let rule = space.turns.all(small).find_map(rule_of).unwrap_or_default();
    format!("the output never stabilises: from there on, {rule} fires again and again")
}
