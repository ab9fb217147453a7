//! Guesses at the active edges that the next draws will take, to prefetch them. This cannot change a result.
//!
//! Such a draw reads a node, its list, a neighbour and that one's list, each from far away in memory and
//! each only after the last. So a guess goes through four stages, one at each draw.

use super::awake::Awake;
use crate::model::{Configuration, NodeId, hints};

/// How many draws ahead a guess is made.
pub(super) const STAGES: usize = 4;
/// The edges that come and go in between move a draw by about this many positions.
const DRIFT: usize = 1;

/// A node and a position in its list, from the furthest draw to the nearest.
#[derive(Clone, Default)]
pub(super) struct Guesses([Option<(NodeId, usize)>; STAGES]);

impl Guesses {
    /// `rank` is that of the furthest draw, if it is expected to fall among the active edges.
    #[inline]
    pub fn advance(&mut self, awake: &Awake, configuration: &Configuration, rank: Option<u64>) {
        let newest = rank.map(|rank| awake.locate(rank)).map(|(u, position)| (u, position as usize));
        let [second, third, fourth, _] = self.0;
        self.0 = [newest, second, third, fourth];
        // The last neighbour is needed too, as it fills the place of an edge that is taken away.
        let around = |u, position: usize| {
            let list = configuration.neighbours(u);
            let near = list.iter().take(position + DRIFT + 1).skip(position.saturating_sub(DRIFT));
            near.chain(list.last()).copied()
        };
        if let Some((u, _)) = newest {
            configuration.prefetch(u);
        }
        if let Some((u, position)) = second {
            let list = configuration.neighbours(u);
            hints::prefetch(list, position);
            hints::prefetch(list, list.len().saturating_sub(1));
        }
        if let Some((u, position)) = third {
            around(u, position).for_each(|v| configuration.prefetch(v));
        }
        if let Some((u, position)) = fourth {
            around(u, position).for_each(|v| configuration.prefetch_edge(u, v));
        }
    }
}
