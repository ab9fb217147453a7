//! What an exercise asks of a protocol beside its target, such as "two states and no leader".

use super::Verifier;
use crate::model::{Graph, NodeId};

impl Verifier {
    /// Why the protocol has more than `max_states` states, or a leader although `no_leader` is set, if it has.
    ///
    /// A node counts as a leader if no other starts in its state with as many edges.
    pub fn broken_restriction(&self, max_states: Option<usize>, no_leader: bool) -> Option<String> {
        let (protocol, n) = (&self.scenario.protocol, self.scenario.n);
        let states = protocol.states().len();
        if let Some(most) = max_states.filter(|&most| states > most) {
            return Some(format!("it has {states} states, and may have {most}"));
        }
        let start = Graph::of(protocol.table(), self.scenario.start());
        let looks = |u| (start.final_state(u), start.active_neighbours(u).len());
        let is_alone = |&u: &NodeId| start.survivors().all(|v| v == u || looks(v) != looks(u));
        let leader = start.survivors().find(is_alone).filter(|_| no_leader)?;
        Some(format!(
            "at n = {n} the start singles out node {leader}, in {}, which makes it a leader. Start all nodes alike",
            protocol.state_name(start.final_state(leader))
        ))
    }
}
