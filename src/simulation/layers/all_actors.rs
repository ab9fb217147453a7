//! All the actors in one value, to be handed one message at a time.
//!
//! The actor engine gives each actor a task. This is for whoever wants to choose every delivery,
//! or to copy the whole system and try another.

use std::collections::BTreeSet;
use std::sync::Arc;

use super::{AnyMessage, CrashableNode, LayeredObserver, LayeredScheduler, Safeguards};
use crate::actors::{Actor, Addressed, Edges, StateMachine};
use crate::model::{Edge, NodeId, StateId};
use crate::simulation::scenario::Scenario;
use crate::storage::{Change, Configuration};

#[derive(Clone)]
pub(crate) struct AllActors {
    node: CrashableNode,
    pub scheduler: LayeredScheduler,
    pub observer: LayeredObserver,
    /// Each node's own state.
    pub states: Vec<StateId>,
    /// The active edges, each with its lower end first.
    pub edges: BTreeSet<(NodeId, NodeId)>,
}

/// What comes of a delivery.
pub(crate) struct Reaction {
    pub sent: Vec<AnyMessage>,
    /// The changes that the observer has made part of the execution.
    pub taken: Vec<Change>,
}

impl AllActors {
    pub fn new(scenario: &Scenario, most_in_flight: u64, safeguards: Safeguards) -> Self {
        let mut observer = LayeredObserver::new(scenario, safeguards);
        let mut scheduler = LayeredScheduler::new(scenario, most_in_flight, safeguards);
        while let Some(first_seen) = observer.next_to_send() {
            scheduler.receive(first_seen);
        }
        Self {
            node: CrashableNode { table: Arc::clone(scenario.protocol.table()) },
            scheduler,
            observer,
            states: scenario.starting_states(),
            edges: scenario.starting_edges().iter().copied().collect(),
        }
    }

    pub fn set_safeguards(&mut self, safeguards: Safeguards) {
        self.scheduler.safeguards = safeguards;
        self.observer.safeguards = safeguards;
    }

    /// What the nodes and the edge map hold now.
    pub fn configuration(&self) -> Configuration {
        let mut configuration = Configuration::of_states(&self.node.table, self.states.iter().copied());
        for &(u, v) in &self.edges {
            configuration.connect(u, v);
        }
        configuration
    }

    /// All that the scheduler can send now. This also starts the run.
    pub fn introductions(&mut self) -> Vec<AnyMessage> {
        std::iter::from_fn(|| self.scheduler.next_to_send()).collect()
    }

    /// Hands a message to the actor that it is for.
    pub fn deliver(&mut self, message: AnyMessage) -> Reaction {
        let sent = match message.recipient() {
            Actor::Node(node) => {
                let (new_state, reply) = self.node.react(self.states[node.index()], message, &mut self.edges);
                self.states[node.index()] = new_state;
                Vec::from_iter(reply)
            }
            Actor::Observer => {
                self.observer.receive(message);
                Vec::from_iter(self.observer.next_to_send())
            }
            Actor::Scheduler => {
                self.scheduler.receive(message);
                self.introductions()
            }
        };
        Reaction { sent, taken: self.observer.collect_accepted().collect() }
    }
}

impl Edges for &mut BTreeSet<(NodeId, NodeId)> {
    fn get(&self, u: NodeId, v: NodeId) -> Edge {
        Edge::active_if(self.contains(&(u.min(v), u.max(v))))
    }

    fn set(&mut self, u: NodeId, v: NodeId, edge: Edge) {
        if edge.is_active() {
            self.insert((u.min(v), u.max(v)));
        } else {
            self.remove(&(u.min(v), u.max(v)));
        }
    }
}
