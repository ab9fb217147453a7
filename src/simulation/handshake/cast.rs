//! All the actors in one value, to be handed one message at a time.
//!
//! The actor engine gives each actor a task. This is for whoever wants to choose every delivery,
//! or to copy the whole system and try another.

use std::collections::BTreeSet;
use std::sync::Arc;

use super::{Edges, Message, ObserverActor, Safeguards, SchedulerActor, node};
use crate::model::{Edge, NodeId, StateId};
use crate::simulation::scenario::Scenario;
use crate::storage::{Change, Configuration, Table};

#[derive(Clone)]
pub(crate) struct Cast {
    table: Arc<Table>,
    pub scheduler: SchedulerActor,
    pub observer: ObserverActor,
    /// Each node's own state.
    pub states: Vec<StateId>,
    /// The active edges, each with its lower end first.
    pub edges: BTreeSet<(NodeId, NodeId)>,
}

/// What comes of a delivery.
#[derive(Default)]
pub(crate) struct Reaction {
    pub sent: Vec<Message>,
    /// The changes that the observer has made part of the execution.
    pub taken: Vec<Change>,
}

impl Cast {
    pub fn new(scenario: &Scenario, most_in_flight: u64, safeguards: Safeguards) -> Self {
        let (observer, first_word) = ObserverActor::new(scenario, safeguards);
        Self {
            table: Arc::clone(scenario.protocol.table()),
            scheduler: SchedulerActor::new(scenario, most_in_flight, safeguards, first_word),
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
        let mut configuration = Configuration::of_states(&self.table, self.states.iter().copied());
        for &(u, v) in &self.edges {
            configuration.connect(u, v);
        }
        configuration
    }

    /// Hands a message to the actor that it is for.
    pub fn deliver(&mut self, message: Message) -> Reaction {
        let mut reaction = Reaction::default();
        match message {
            Message::Letter(letter) => {
                let state = &mut self.states[letter.recipient().index()];
                let (new_state, reply) = node::handle(*state, letter, &self.table, &mut self.edges);
                *state = new_state;
                reaction.sent.push(reply);
            }
            Message::Report(_) | Message::Noted(_) | Message::Missed(_) => {
                if let Some(seen) = self.observer.handle(message, &mut reaction.taken) {
                    reaction.sent.push(Message::Seen(seen));
                }
            }
            Message::Seen(seen) => self.scheduler.handle(seen, &mut reaction.sent),
        }
        reaction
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
