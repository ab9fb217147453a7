//! Listing the graphs of a target's language on n nodes, up to isomorphism.
//!
//! Graphs are grown a node at a time. That reaches every connected graph through connected ones, as
//! each has a node whose removal leaves it connected. Of the nodes that could have come last, one with the
//! fewest edges is enough, which spares most repeats. The target's own check then picks the members.

use indexmap::IndexSet;

use crate::input::target::Target;
use crate::model::NodeId;
use crate::simulation::monitor::Monitor;
use crate::storage::Graph;
use crate::storage::small::{Small, bits, canonical};

/// The most ways to add a node that are tried, over all sizes.
const MOST_CANDIDATES: u64 = 600_000;

/// The members in their canonical forms, or `None` if there are too many to list.
pub(super) fn members(target: Target, n: usize, monitor: &Monitor) -> Option<Vec<Small>> {
    let growth =
        |most_degree: u32, least_new, most_new: u32| Growth { most_degree, least_new, most_new, monitor };
    let any = growth(u32::MAX, 0, u32::MAX);
    let joined = |joins: fn(usize, usize, usize) -> bool| vec![with_edges(n, |u, v| joins(u, v, n))];
    let candidates = match target {
        Target::Single => return Some(vec![with_edges(1, |_, _| false)]),
        Target::Line => joined(|u, v, _| u + 1 == v),
        Target::Ring => joined(|u, v, n| u + 1 == v || (u == 0 && v == n - 1)),
        Target::Star => joined(|u, _, _| u == 0),
        Target::Clique => joined(|_, _, _| true),
        Target::Tree { k } => growth(k.saturating_add(1), 1, 1).graphs(n)?,
        Target::LkRegular { k, .. } | Target::KRegular { k } => growth(k, 1, k).graphs(n)?,
        Target::Connected => growth(u32::MAX, 1, u32::MAX).graphs(n)?,
        Target::CycleCover => growth(2, 0, 2).graphs(n)?,
        Target::Spanning => any.graphs(n)?,
        Target::Cliques { c } => {
            let (c, spare) = (c as usize, n % c as usize);
            let beside = |rest: &Small| {
                with_edges(n, |u, v| {
                    if v < spare {
                        rest.rows[u] >> v & 1 == 1
                    } else {
                        u >= spare && (u - spare) / c == (v - spare) / c
                    }
                })
            };
            any.graphs(spare)?.iter().map(beside).collect()
        }
    };
    let is_member = |small: &&Small| target.check(&as_graph(small), None).is_ok();
    candidates.iter().filter(is_member).map(canonical).collect()
}

pub(super) fn as_graph(small: &Small) -> Graph {
    let pairs: Vec<(u32, u32)> = small.edges().map(|(NodeId(u), NodeId(v))| (u, v)).collect();
    Graph::from_edges(small.len(), &pairs)
}

/// `joins` is asked about each u < v.
fn with_edges(n: usize, joins: impl Fn(usize, usize) -> bool) -> Small {
    let row = |u: usize| (0..n).filter(|&v| u != v && joins(u.min(v), u.max(v))).map(|v| 1 << v).sum::<u64>();
    Small { colours: vec![0; n], rows: (0..n).map(row).collect() }
}

struct Growth<'a> {
    most_degree: u32,
    /// How many edges a new node has. With at least one, every graph is connected.
    least_new: u32,
    most_new: u32,
    monitor: &'a Monitor,
}

impl Growth<'_> {
    fn graphs(&self, n: usize) -> Option<Vec<Small>> {
        let (mut graphs, mut tried) = (vec![with_edges(n.min(1), |_, _| false)], 0u64);
        for size in 2..=n {
            tried = graphs.iter().fold(tried, |sum, graph| sum.saturating_add(self.ways_to_add(graph)));
            if tried > MOST_CANDIDATES {
                return None;
            }
            let mut larger = IndexSet::new();
            for graph in &graphs {
                self.monitor.check().ok()?;
                self.for_each_choice(self.open_nodes(graph), 0, &mut |neighbours| {
                    let grown = with_node(graph, neighbours);
                    if !self.has_a_better_last_node(&grown) {
                        larger.insert(canonical(&grown).unwrap_or(grown).pack());
                    }
                });
            }
            graphs = larger.iter().map(|packed| Small::unpack(packed, size)).collect();
        }
        Some(graphs)
    }

    /// Whether the graph also grows from a smaller one by a node with fewer edges than its last.
    fn has_a_better_last_node(&self, graph: &Small) -> bool {
        let (last, degree) = (graph.len() - 1, |u: usize| graph.rows[u].count_ones());
        let leaves_it_connected = |u: usize| {
            let rest = graph.all_nodes() & !(1 << u);
            graph.reachable(last, rest) == rest
        };
        (0..last).any(|u| degree(u) < degree(last) && (self.least_new == 0 || leaves_it_connected(u)))
    }

    fn open_nodes(&self, graph: &Small) -> u64 {
        (0..graph.len()).filter(|&u| graph.rows[u].count_ones() < self.most_degree).map(|u| 1 << u).sum()
    }

    fn ways_to_add(&self, graph: &Small) -> u64 {
        let open = u64::from(self.open_nodes(graph).count_ones());
        let (mut ways, mut of_this_size) = (0u64, 1u64);
        for size in 0..=open.min(self.most_new.into()) {
            ways = ways.saturating_add(if size >= self.least_new.into() { of_this_size } else { 0 });
            of_this_size = of_this_size.saturating_mul(open - size) / (size + 1);
        }
        ways
    }

    /// Calls `visit` with each set of neighbours that adds some of `open` to `chosen`.
    fn for_each_choice(&self, open: u64, chosen: u64, visit: &mut impl FnMut(u64)) {
        if chosen.count_ones() >= self.least_new {
            visit(chosen);
        }
        for node in bits(open).filter(|_| chosen.count_ones() < self.most_new) {
            self.for_each_choice(open & ((1 << node) - 1), chosen | 1 << node, visit);
        }
    }
}

fn with_node(graph: &Small, neighbours: u64) -> Small {
    let new = graph.len();
    let rows = graph.rows.iter().enumerate().map(|(u, row)| row | (neighbours >> u & 1) << new);
    Small { colours: vec![0; new + 1], rows: rows.chain([neighbours]).collect() }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn growth_reaches_every_graph_of_each_kind() {
        let monitor = Monitor::new();
        let counts = |most_degree, least_new, most_new| {
            let growth = Growth { most_degree, least_new, most_new, monitor: &monitor };
            [4, 5, 6, 7].map(|n| growth.graphs(n).unwrap().len())
        };
        // OEIS A000088, A001349, A112410 and A000055.
        assert_eq!(counts(u32::MAX, 0, u32::MAX), [11, 34, 156, 1044], "all graphs");
        assert_eq!(counts(u32::MAX, 1, u32::MAX), [6, 21, 112, 853], "connected graphs");
        assert_eq!(counts(3, 1, 3), [6, 10, 29, 64], "those with no degree above 3");
        assert_eq!(counts(u32::MAX, 1, 1), [2, 3, 6, 11], "trees");
    }
}
