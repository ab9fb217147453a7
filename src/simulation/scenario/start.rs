//! The configuration at step 0: the protocol's own, or one from a graph.

use rustc_hash::FxHashMap;

use super::Choices;
use super::topology::{LaidOut, Role, Topology};
use crate::error::{Result, refuse};
use crate::input::protocol::{Protocol, Starts};
use crate::input::remedy::Remedy;
use crate::input::spelling::did_you_mean;
use crate::model::{NodeId, StateId};

#[derive(Debug)]
pub(super) struct Start {
    pub states: Starts,
    /// Sorted, each with its lower end first.
    pub edges: Vec<(NodeId, NodeId)>,
}

impl Start {
    /// `states` are those that the protocol gives.
    pub fn new(
        protocol: &Protocol,
        states: Starts,
        n: u32,
        seed: u64,
        choices: &Choices,
        warnings: &mut Vec<String>,
    ) -> Result<Self> {
        let mut start = Self { states, edges: Vec::new() };
        let own = protocol.opening().is_joined.then(Topology::clique);
        let Some(topology) = choices.start_graph.as_ref().or(own.as_ref()) else { return Ok(start) };

        let LaidOut { edges, states: given } = topology.lay_out(Role::Start, n, seed, choices, warnings)?;
        start.edges = edges;
        if given.is_empty() || protocol.opening().is_replaced {
            return Ok(start);
        }
        if given.len() < n as usize {
            warnings.push(format!(
                "{} gives states to {} of the {n} nodes, and the others start as the protocol says. \
                 A graph file lacks the nodes that were outside the output",
                topology.name(),
                given.len()
            ));
        }
        start.give_states(protocol, &given, topology)?;
        Ok(start)
    }

    pub fn each_state(&self) -> impl Iterator<Item = StateId> {
        self.states.iter().flat_map(|&(state, nodes)| std::iter::repeat_n(state, nodes as usize))
    }

    fn give_states(&mut self, protocol: &Protocol, given: &[(NodeId, &str)], graph: &Topology) -> Result<()> {
        let named = || protocol.states().map(|state| (protocol.state_name(state), state));
        let known: FxHashMap<&str, StateId> = named().collect();

        let mut states: Vec<StateId> = self.each_state().collect();
        for &(node, name) in given {
            let Some(&state) = known.get(name) else {
                let hint = did_you_mean(name, named().map(|(known, _)| known));
                let (file, advice) = (graph.name(), graph.front_end().advice(Remedy::NameStartingStates));
                refuse!(
                    "{file} puts node {node} in `{}`, which is no state of {protocol}.{hint} {advice}",
                    name.escape_debug()
                );
            };
            states[node.index()] = state;
        }
        self.states = states.chunk_by(|a, b| a == b).map(|same| (same[0], same.len() as u32)).collect();
        Ok(())
    }
}
