//! The protocols that a node is tried on.

use super::wire::{Held, Json};
use crate::error::{Result, refuse};
use crate::input::protocol::Protocol;
use crate::limits::{MAX_LAB_NODES, MAX_LAB_RULES};
use crate::model::uniform::mix;
use crate::model::{Coin, Edge, TransitionFunction, Triple};
use crate::simulation::scenario::{Choices, Scenario};
use crate::storage::Configuration;

/// A protocol of the lab has no chances, so every step can have this coin.
pub(super) const COIN: Coin = Coin::new(0.0);

/// A protocol under which nothing can hide. It builds nothing.
///
/// Its states are A to K. Node 0 starts in A, node 1 in B, and the others in C. Nearly every meeting changes both
/// states, in a way that depends on who is u and on the edge, and most switch the edge. A few change nothing.
pub fn scramble() -> Protocol {
    const STATES: u8 = 11;
    let letter = |number: u64| char::from(b'A' + (number % u64::from(STATES)) as u8);
    let delta = |&a: &char, &b: &char, edge: Edge| {
        let [a, b] = [a, b].map(|state| u64::from(state) - u64::from(b'A'));
        if (a + b) % u64::from(STATES) == 5 {
            return None;
        }
        let word = mix(1 + a + 16 * b + 256 * edge as u64);
        let moved = |state: u64, by: u64| letter(state + 1 + by % u64::from(STATES - 1));
        let is_active = edge.is_active() == (word >> 40).is_multiple_of(5);
        Some((moved(a, word), moved(b, word >> 20), Edge::active_if(is_active)))
    };
    let builder = Protocol::builder("scramble", 'C').start('A', 1).start('B', 1);
    builder.build(delta).expect("a small protocol with no fault")
}

/// A protocol, with its start for each number of nodes that it allows.
pub(super) struct Exercise {
    pub protocol: Protocol,
    starts: Vec<Option<Scenario>>,
}

impl Exercise {
    pub fn new(protocol: Protocol) -> Result<Self> {
        if protocol.table().has_chances() {
            refuse!(
                "{protocol} has rules with chances. A node must be a function of its event, and an event has no \
                 coin. Choose a protocol whose rules are sure"
            );
        }
        if protocol.rule_count() > MAX_LAB_RULES {
            refuse!("{protocol} is past the lab's limit of {MAX_LAB_RULES} rules. Use smaller parameters");
        }
        let choices = Choices { seed: Some(0), ..Choices::default() };
        let starts = (0..=MAX_LAB_NODES).map(|n| Scenario::new(&protocol, n.into(), &choices).ok()).collect();
        Ok(Self { protocol, starts })
    }

    pub fn delta(&self, before: Triple) -> Triple {
        self.protocol.table().delta(before, || COIN)
    }

    pub fn allows(&self, n: u32) -> bool {
        self.scenario(n).is_some()
    }

    pub fn scenario(&self, n: u32) -> Option<&Scenario> {
        self.starts.get(n as usize)?.as_ref()
    }

    /// The fewest nodes that it allows, from so many on.
    pub fn fewest_nodes(&self, least: u32) -> Option<u32> {
        (least..=MAX_LAB_NODES).find(|&n| self.allows(n))
    }

    /// What each node holds at first. The protocol must allow this n.
    pub fn start(&self, n: u32) -> Vec<Held> {
        let scenario = self.scenario(n).expect("a case has an n that its protocol allows");
        let held = |state| Held { state, edges: 0, memory: Json::NULL, disk: Json::NULL };
        let mut nodes: Vec<Held> = scenario.starting_states().into_iter().map(held).collect();
        for (u, v) in scenario.starting_edges() {
            nodes[u.index()].edges |= 1 << v.0;
            nodes[v.index()].edges |= 1 << u.0;
        }
        nodes
    }

    pub fn configuration(&self, nodes: &[Held]) -> Configuration {
        let mut configuration =
            Configuration::of_states(self.protocol.table(), nodes.iter().map(|it| it.state));
        for u in configuration.nodes() {
            for v in configuration.nodes().filter(|&v| u < v && nodes[u.index()].edges >> v.0 & 1 == 1) {
                configuration.connect(u, v);
            }
        }
        configuration
    }
}
