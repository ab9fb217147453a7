//! Proving that no execution of the model reaches the configuration that a run ended in.

use super::Verifier;
use super::explore::Space;
use crate::simulation::network::wrong_degree;
use crate::simulation::run::Outcome;
use crate::storage::small::Small;

/// The exhaustive search is tried up to this n, and given up after this many configurations.
const MOST_NODES_SEARCHED: u32 = 12;
const MOST_CONFIGURATIONS: u64 = 20_000;

/// Why no execution of the model can reach this outcome's final configuration, if that can be proved.
///
/// It is for a run [without a safeguard](crate::SimulationBuilder::without). `None` proves nothing.
pub fn why_impossible(outcome: &Outcome) -> Option<String> {
    if outcome.crashes().len() > 0 {
        return None;
    }
    let held = |u| (outcome.state_id(u), outcome.graph().active_neighbours(u).len());
    wrong_degree(outcome.scenario(), held).or_else(|| by_search(outcome))
}

fn by_search(outcome: &Outcome) -> Option<String> {
    if outcome.n() > MOST_NODES_SEARCHED {
        return None;
    }
    // With no target the search does not mark the leader, so states and edges alone are compared.
    let mut scenario = outcome.scenario().clone();
    scenario.protocol = scenario.protocol.with_target(None);
    let verifier = Verifier::of(scenario).max_configurations(MOST_CONFIGURATIONS);
    let space = Space::explore(&verifier, verifier.thread_count().ok()?).ok()?;
    let end = Small::of(outcome.states(), |u| outcome.graph().active_neighbours(u));
    let (n, reachable) = (outcome.n(), space.len());
    (space.is_complete && space.find(&end).is_none()).then(|| {
        format!("the model can reach {reachable} configurations of {n} nodes, up to renaming, and this is not one of them")
    })
}
