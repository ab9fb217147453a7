//! What an exercise asks of a protocol beside its target, such as "two states and no leader".

use super::Verifier;
use crate::model::NodeId;
use crate::storage::Graph;

impl Verifier {
    /// Why the protocol has more than `max_states` states, or a leader although `no_leader` is set, if it has.
    ///
    /// A node counts as a leader if the start singles it out: by its state, or by its place in a graph.
    pub fn broken_restriction(&self, max_states: Option<usize>, no_leader: bool) -> Option<String> {
        let (protocol, n) = (&self.scenario.protocol, self.scenario.n);
        let states = protocol.states().len();
        if let Some(most) = max_states.filter(|&most| states > most) {
            return Some(format!("it has {states} states, and may have {most}"));
        }
        if !no_leader {
            return None;
        }
        let start = Graph::of(protocol.table(), self.scenario.start());
        let leader = self.singled_out(&start)?;
        Some(format!(
            "at n = {n} the start singles out node {leader}, in {}, which makes it a leader. Start all nodes alike",
            protocol.state_name(start.final_state(leader))
        ))
    }

    /// Why the start is not the plain one, if it is not: all nodes in one state whatever n is, no active edge,
    /// and every pair able to meet. Any other start can do some of an exercise's work for the rules.
    pub fn why_start_is_not_plain(&self) -> Option<String> {
        let scenario = &self.scenario;
        let mut states = scenario.starting_counts().map(|(state, _)| state);
        let first_state = states.next();
        let reason = if scenario.protocol.opening().has_counts
            || states.any(|state| Some(state) != first_state)
        {
            "its start is not sure to put all nodes in one state whatever n is. Name just one state, as in `start a`"
        } else if !scenario.starting_edges().is_empty() {
            "it starts with active edges. Start with none, and let the rules make them"
        } else if scenario.meetings.is_some() {
            "an interaction graph keeps some pairs apart. Let every pair meet"
        } else {
            return None;
        };
        Some(reason.into())
    }

    /// Nodes are told apart by their states, then by what they see of each other, and so on.
    fn singled_out(&self, start: &Graph) -> Option<NodeId> {
        let nodes: Vec<NodeId> = start.survivors().collect();
        let mut kinds = kinds_of(nodes.iter().map(|&u| start.final_state(u)).collect());
        for _ in &nodes {
            let is_alone = |kind: &usize| kinds.iter().filter(|&other| other == kind).count() == 1;
            if let Some(place) = kinds.iter().position(is_alone) {
                return Some(nodes[place]);
            }
            let view_from = |(&u, &own_kind): (&NodeId, &usize)| {
                let link = |v| (start.active_neighbours(u).contains(&v), self.scenario.may_meet(u, v));
                let mut others: Vec<_> =
                    nodes.iter().zip(&kinds).map(|(&v, &kind)| (link(v), kind)).collect();
                others.sort_unstable();
                (own_kind, others)
            };
            kinds = kinds_of(nodes.iter().zip(&kinds).map(view_from).collect());
        }
        None
    }
}

/// Gives equal numbers to equal items.
fn kinds_of<T: PartialEq>(items: Vec<T>) -> Vec<usize> {
    items.iter().map(|item| items.iter().take_while(|&other| other != item).count()).collect()
}
