//! A sweep's id and its trials' seeds. Stored sweeps rest on both, so neither may ever change.

use super::grid::Grid;
use crate::error::Result;
use crate::input::protocol::Protocol;
use crate::model::uniform::mix;
use crate::simulation::scenario::{Choices, Scheduler, Until};
use crate::storage::hash_text;

struct Hasher(u64);

impl Hasher {
    fn add(&mut self, numbers: &[u64]) {
        for number in numbers {
            self.0 = mix(self.0 ^ number).wrapping_add(1);
        }
    }

    fn add_protocol(&mut self, protocol: &Protocol) {
        let table = protocol.table();
        for (name, value) in protocol.params() {
            self.add(&[hash_text(name), value as u64]);
        }
        for state in table.states() {
            self.add(&[hash_text(table.name(state)), table.is_output(state).into()]);
        }
        for side in table.rules().flat_map(|rule| [rule.left, rule.right]) {
            self.add(&[side.a.0.into(), side.b.0.into(), side.edge as u64]);
        }
        for rule in table.rules().filter(|_| table.has_chances()) {
            self.add(&[rule.chance.to_bits()]);
        }
        for (from, to) in table.notifications() {
            self.add(&[hash_text("notify"), from.0.into(), to.0.into()]);
        }
        if protocol.opening().is_joined {
            self.add(&[hash_text("joined")]);
        }
        let target = protocol.target_text().unwrap_or_default();
        self.add(&[hash_text(&target)]);
    }
}

/// A hash of everything that decides the rows.
pub(super) fn sweep_id(name: &str, grid: &Grid, trials: u64, choices: &Choices) -> Result<String> {
    // Every field is named, so that a new choice cannot be forgotten here. It must add to the hash
    // only when it is set.
    let Choices { seed, scheduler, until, max_steps, start_graph, interaction_graph, crashes } = choices;
    let scheduler = hash_text(scheduler.as_ref().unwrap_or(&Scheduler::Skip).name());
    let until = match until {
        None => 0,
        Some(Until::Stable) => 1,
        Some(Until::Silent) => 2,
        Some(Until::CountsStable) => 3,
    };
    let mut hasher = Hasher(hash_text(name));
    hasher.add(&[trials, seed.unwrap_or(0), scheduler, until, max_steps.unwrap_or(u64::MAX)]);
    if let Some(graph) = start_graph {
        let takes_its_states = !grid.protocols[0].opening().is_replaced;
        hasher.add(&[hash_text("start graph"), hash_text(&graph.to_string()), takes_its_states.into()]);
    }
    if let Some(graph) = interaction_graph {
        hasher.add(&[hash_text("interaction graph"), hash_text(&graph.to_string())]);
    }
    for crash in crashes {
        hasher.add(&[hash_text(&crash.to_string())]);
    }
    for protocol in grid.protocols.values() {
        hasher.add_protocol(protocol);
    }
    for point in &grid.points {
        let population = grid.protocols[point.protocol].population(point.n as u32)?;
        let label = hash_text(&grid.labels[point.series]);
        hasher.add(&[label, point.protocol as u64, population.limit.unwrap_or(u64::MAX)]);
        for (state, count) in population.starts {
            hasher.add(&[state.0.into(), count.into()]);
        }
    }
    Ok(format!("s{:016x}", hasher.0))
}

/// Depends only on the sweep's seed, the point and the trial's number. It stays below 2³², which a
/// spreadsheet keeps exactly, and the trials of one point never share a seed.
pub(super) fn trial_seed(seed: u64, protocol: &Protocol, n: u64, trial: u64) -> u64 {
    let mut params = 0u64;
    for (name, value) in protocol.params() {
        params = params.wrapping_add(mix(hash_text(name) ^ value as u64));
    }
    mix(mix(mix(seed.wrapping_add(1)) ^ n) ^ params).wrapping_add(trial) % (1 << 32)
}
