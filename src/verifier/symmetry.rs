//! Which renamings of the nodes make no difference, so that configurations which differ by one count as one.

use petgraph::algo::subgraph_isomorphisms_iter;
use petgraph::graph::UnGraph;

use crate::model::Adjacency;
use crate::model::small::{Small, canonical_order};

/// Trying more symmetries than this on each configuration would cost more than it saves.
const MOST_LISTED: usize = 144;

pub(super) enum Symmetry {
    /// Any two nodes may meet, so every renaming.
    All,
    /// Those that map the interaction graph onto itself, each as an order of the nodes. Or none.
    Listed(Vec<Vec<usize>>),
}

impl Symmetry {
    pub fn none(n: usize) -> Self {
        Self::Listed(vec![(0..n).collect()])
    }

    pub fn of(n: usize, meetings: Option<&Adjacency>) -> Self {
        let Some(meetings) = meetings else { return Self::All };
        let mut graph = UnGraph::<(), ()>::default();
        let nodes: Vec<_> = (0..n).map(|_| graph.add_node(())).collect();
        graph.extend_with_edges(meetings.edges().map(|(u, v)| (nodes[u.index()], nodes[v.index()])));

        let (mut any_node, mut any_edge) = (|(): &(), (): &()| true, |(): &(), (): &()| true);
        let graph = &graph;
        let found = subgraph_isomorphisms_iter(&graph, &graph, &mut any_node, &mut any_edge);
        let orders: Vec<Vec<usize>> = found.into_iter().flatten().take(MOST_LISTED + 1).collect();
        // Only all of them together are sure to give each configuration one representative.
        if (1..=MOST_LISTED).contains(&orders.len()) { Self::Listed(orders) } else { Self::none(n) }
    }

    /// An order of the nodes that gives the same configuration for every renaming that makes no difference.
    pub fn order(&self, small: &Small) -> Vec<usize> {
        match self {
            Self::All => canonical_order(small),
            Self::Listed(orders) => {
                orders.iter().min_by_key(|order| small.restricted(order)).cloned().unwrap_or_default()
            }
        }
    }
}
