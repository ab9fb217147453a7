//! The output graph of a run on counts: a forest, of which only the size is known.

use crate::input::protocol::{Protocol, Shape};
use crate::input::target::{Target, Witness};
use crate::model::StateId;

#[derive(Clone, Copy, Debug)]
pub(super) struct Forest {
    pub nodes: u32,
    pub edges: u64,
}

impl Forest {
    pub fn components(self) -> u32 {
        self.nodes - self.edges as u32
    }

    /// Why a part of the target that needs no graph is missed, if one is.
    pub fn miss(self, protocol: &Protocol, n: u32, count: impl Fn(StateId) -> u32) -> Option<Witness> {
        let Self { nodes, edges } = self;
        let text = match protocol.target() {
            Some(Target::Single) if nodes != 1 => format!("{nodes} nodes are in output states, not 1"),
            Some(Target::Spanning | Target::Connected) if nodes != n => {
                format!("only {nodes} of the {n} nodes are in output states")
            }
            Some(Target::Connected) if self.components() != 1 => {
                format!("it has {} components", self.components())
            }
            _ => {
                let shape = Shape::without_degrees(edges, self.components());
                let missed =
                    protocol.predicate().filter(|it| !it.asks_for_degrees() && !it.holds(n, &count, shape));
                missed?.evidence(protocol.table(), &count, shape)
            }
        };
        Some(Witness { nodes: Vec::new(), text })
    }
}
