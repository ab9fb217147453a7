//! Guesses at the active edges that the next draws will take, to prefetch them. This cannot change a result.
//!
//! Such a draw reads a group of degrees, a node, its list, a neighbour and that one's list, each from far
//! away in memory and each only after the last. So a guess goes through five stages, one at each draw.

use super::awake::Awake;
use super::sum_tree::Search;
use crate::model::{Configuration, NodeId, hints};

/// How many draws ahead a guess is made.
pub(super) const STAGES: usize = 5;
/// The edges that come and go in between move a draw by about this many positions.
const DRIFT: usize = 1;

#[derive(Clone, Default)]
pub(super) struct Guesses {
    /// For the furthest draw, whose node is not known yet.
    search: Option<Search>,
    /// For nearer ones, from the furthest: a node and a position in its list.
    edges: [Option<(NodeId, usize)>; STAGES - 2],
}

impl Guesses {
    /// `rank` is that of the furthest draw, if it is expected to fall among the active edges.
    #[inline]
    pub fn advance(&mut self, awake: &Awake, configuration: &Configuration, rank: Option<u64>) {
        let search = std::mem::replace(&mut self.search, rank.map(|rank| awake.begin_guess(rank)));
        let second = search.map(|search| awake.end_guess(search));
        let [third, fourth, fifth] = self.edges;
        self.edges = [second, third, fourth];
        // The last neighbour is needed too, as it fills the place of an edge that is taken away.
        let around = |u, position: usize| {
            let list = configuration.neighbours(u);
            let near = list.get(position.saturating_sub(DRIFT)..list.len().min(position + DRIFT + 1));
            near.unwrap_or_default().iter().chain(list.last()).copied()
        };
        if let Some((u, _)) = second {
            configuration.prefetch(u);
        }
        if let Some((u, position)) = third {
            let list = configuration.neighbours(u);
            hints::prefetch(list, position);
            hints::prefetch(list, list.len().saturating_sub(1));
        }
        if let Some((u, position)) = fourth {
            for v in around(u, position) {
                configuration.prefetch(v);
            }
        }
        if let Some((u, position)) = fifth {
            for v in around(u, position) {
                configuration.prefetch_edge(u, v);
            }
        }
    }
}
