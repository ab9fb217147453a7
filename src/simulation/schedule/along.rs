//! The `uniform` schedule on an interaction graph: one of its edges, in one of the two orders.

use std::sync::Arc;

use crate::model::uniform::mix;
use crate::model::{Encounter, Step};
use crate::storage::{Adjacency, Stream};

#[derive(Clone, Debug)]
pub(crate) struct Along {
    graph: Arc<Adjacency>,
    stream: Stream,
}

impl Along {
    pub fn new(seed: u64, graph: Arc<Adjacency>) -> Self {
        Self { graph, stream: Stream::new(seed, "meetings") }
    }

    /// The graph must have an edge. With none, a run is silent before its first step.
    #[inline]
    pub fn encounter(&self, step: Step) -> Encounter {
        let arcs = self.graph.arcs();
        let (count, mut word) = (arcs.len() as u64, self.stream.word(step.0));
        // Refusing these few words removes all bias (Lemire's method).
        while word.wrapping_mul(count) < count && word.wrapping_mul(count) < count.wrapping_neg() % count {
            word = mix(word.wrapping_add(1));
        }
        let (u, v) = arcs[((u128::from(word) * u128::from(count)) >> 64) as usize];
        Encounter { step, u, v }
    }
}
