//! Graph languages: is this graph in the language, and if not, why not.

use std::fmt;

use crate::error::{Result, refuse};
use crate::input::spelling::did_you_mean;
use crate::model::NodeId;
use crate::storage::{Graph, UnionFind};

/// A graph language that a protocol is meant to construct.
///
/// Every node must be in an output state, except for [`Single`](Self::Single) and for the nodes that a
/// cover leaves over. Nodes that have crashed play no part.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Target {
    /// A tree in which no node has more than `k` children. The root is the leader, if there is one.
    Tree {
        /// The most children a node may have.
        k: u32,
    },
    /// Connected, no degree above `k`, and the nodes of degree below `l` form a clique.
    LkRegular {
        /// The degree below which a node is short.
        l: u32,
        /// The highest degree.
        k: u32,
    },
    /// Connected, with degree `k` at all nodes but at most k − 1, which have less.
    KRegular {
        /// The degree.
        k: u32,
    },
    /// One path through all nodes.
    Line,
    /// One cycle through all nodes.
    Ring,
    /// One centre joined to every other node, and no other edge.
    Star,
    /// Disjoint cycles, with at most two nodes left over.
    CycleCover,
    /// Every pair joined.
    Clique,
    /// Any connected graph.
    Connected,
    /// Any graph on all nodes.
    Spanning,
    /// Exactly one node in an output state.
    Single,
    /// A partition into cliques of `c` nodes, with fewer than `c` nodes left over.
    Cliques {
        /// The size of each clique.
        c: u32,
    },
}

/// Each target's name in protocol text, with the names of its arguments.
const FORMS: [(&str, &[&str]); 12] = [
    ("tree", &["k"]),
    ("lk-regular", &["l", "k"]),
    ("k-regular", &["k"]),
    ("line", &[]),
    ("ring", &[]),
    ("star", &[]),
    ("cycle-cover", &[]),
    ("clique", &[]),
    ("cliques", &["c"]),
    ("connected", &[]),
    ("spanning", &[]),
    ("single", &[]),
];

fn form(&(name, arguments): &(&str, &[&str])) -> String {
    if arguments.is_empty() { name.into() } else { format!("{name}({})", arguments.join(", ")) }
}

/// `Ok`, or a witness that the graph is not in the language.
type Check = std::result::Result<(), Witness>;

/// Why a graph is not in a language.
#[derive(Clone, Debug)]
pub(crate) struct Witness {
    /// The nodes at fault: one, the two ends of an edge, or none in particular.
    pub nodes: Vec<NodeId>,
    pub text: String,
}

fn miss(nodes: &[NodeId], text: String) -> Check {
    Err(Witness { nodes: nodes.to_vec(), text })
}

impl Target {
    /// The target of this name. With no arguments, it takes the parameters that have their names.
    pub(crate) fn named(name: &str, given: &[i64], param: impl Fn(&str) -> Option<i64>) -> Result<Self> {
        let name = name.to_lowercase();
        let Some(known) = FORMS.iter().find(|(known, _)| *known == name) else {
            let hint = did_you_mean(&name, FORMS.map(|(known, _)| known));
            let all = FORMS.each_ref().map(form).join(", ");
            refuse!("there is no target `{name}`.{hint} The targets are {all}");
        };
        let values: Vec<i64> = match given {
            [] => known.1.iter().filter_map(|&argument| param(argument)).collect(),
            _ => given.to_vec(),
        };
        let values: Option<Vec<u32>> = values.iter().map(|&value| value.try_into().ok()).collect();
        Ok(match (name.as_str(), values.as_deref()) {
            ("tree", Some(&[k])) if k > 0 => Self::Tree { k },
            ("lk-regular", Some(&[l, k])) if l <= k => Self::LkRegular { l, k },
            ("k-regular", Some(&[k])) if k > 0 => Self::KRegular { k },
            ("line", Some([])) => Self::Line,
            ("ring", Some([])) => Self::Ring,
            ("star", Some([])) => Self::Star,
            ("cycle-cover", Some([])) => Self::CycleCover,
            ("clique", Some([])) => Self::Clique,
            ("cliques", Some(&[c])) if c > 0 => Self::Cliques { c },
            ("connected", Some([])) => Self::Connected,
            ("spanning", Some([])) => Self::Spanning,
            ("single", Some([])) => Self::Single,
            _ if known.1.is_empty() => refuse!("the target `{name}` takes no numbers: write it alone"),
            ("lk-regular", _) => refuse!("write this target as `{}`, with 0 <= l <= k", form(known)),
            _ => refuse!("write this target as `{}`, with {} from 1 to 2^32 - 1", form(known), known.1[0]),
        })
    }

    /// Whether all n nodes may be left over, so that any graph will do.
    pub(crate) fn leaves_all_over(self, n: u32) -> bool {
        matches!(self, Self::Cliques { c } if n < c) || (self == Self::CycleCover && n <= 2)
    }

    /// Checks a graph. `leader` is the root for [`Tree`](Self::Tree); with none, any root will do.
    ///
    /// # Errors
    /// A witness in words, such as "node 17 has degree 4, above k = 3".
    pub fn check(&self, graph: &Graph, leader: Option<NodeId>) -> std::result::Result<(), String> {
        self.find_witness(graph, leader).map_err(|witness| witness.text)
    }

    pub(crate) fn find_witness(&self, graph: &Graph, leader: Option<NodeId>) -> Check {
        if *self == Self::Single {
            return match graph.node_count() {
                1 => Ok(()),
                nodes => miss(
                    &graph.nodes().take(2).collect::<Vec<_>>(),
                    format!("{nodes} nodes are in output states, not 1"),
                ),
            };
        }
        if !matches!(self, Self::CycleCover | Self::Cliques { .. }) {
            spanning(graph)?;
        }
        if !matches!(self, Self::Spanning | Self::CycleCover | Self::Cliques { .. }) {
            connected(graph)?;
        }
        let n = graph.survivor_count();
        match *self {
            Self::Tree { k } => tree(graph, k, leader.filter(|&root| !graph.has_crashed(root))),
            Self::LkRegular { l, k } => at_most_k(graph, k).and_then(|()| short_clique(graph, l)),
            Self::KRegular { k } => {
                at_most_k(graph, k).and_then(|()| few_below(graph, k, k.saturating_sub(1)))
            }
            Self::Line => degrees(graph, |d| d > 2, "above 2").and_then(|()| acyclic(graph)),
            Self::Ring => degrees(graph, |d| d != 2, "not 2"),
            Self::Star => acyclic(graph)
                .and_then(|()| degrees(graph, |d| d != 1 && d != n - 1, "neither a leaf nor the centre")),
            Self::CycleCover => degrees(graph, |d| d > 2, "above 2").and_then(|()| left_over(graph)),
            Self::Clique => degrees(graph, |d| d != n - 1, &format!("not n - 1 = {}", n - 1)),
            Self::Cliques { c } => cliques(graph, c),
            Self::Connected | Self::Spanning | Self::Single => Ok(()),
        }
    }
}

fn spanning(graph: &Graph) -> Check {
    if graph.node_count() == graph.survivor_count() {
        return Ok(());
    }
    let outside = graph.survivors().find(|&u| !graph.contains(u));
    outside.map_or(Ok(()), |u| miss(&[u], format!("node {u} is not in an output state")))
}

fn connected(graph: &Graph) -> Check {
    let (parts, first) = (graph.components(), graph.nodes().next().unwrap_or_default());
    graph.stray().map_or(Ok(()), |u| {
        miss(&[u], format!("node {u} is not connected to node {first} ({parts} components)"))
    })
}

fn degrees(graph: &Graph, wrong: impl Fn(u32) -> bool, why: &str) -> Check {
    let witness = graph.with_degree(wrong).next();
    witness.map_or(Ok(()), |u| miss(&[u], format!("node {u} has degree {}, {why}", graph.degree(u))))
}

fn at_most_k(graph: &Graph, k: u32) -> Check {
    degrees(graph, |degree| degree > k, &format!("above k = {k}"))
}

/// For a connected graph.
fn acyclic(graph: &Graph) -> Check {
    if graph.edge_count() < u64::from(graph.survivor_count()) {
        return Ok(());
    }
    let mut parts = UnionFind::new(graph.population());
    let closing = graph.edges().find(|&(u, v)| !parts.union(u, v));
    closing
        .map_or(Ok(()), |(u, v)| miss(&[u, v], format!("the edge between nodes {u} and {v} closes a cycle")))
}

fn tree(graph: &Graph, k: u32, root: Option<NodeId>) -> Check {
    acyclic(graph)?;
    let children = |u: NodeId| graph.degree(u) - u32::from(Some(u) != root);
    let mut suspects = root.into_iter().chain(graph.with_degree(|degree| degree > k.saturating_add(1)));
    let witness = suspects.find(|&u| children(u) > k);
    witness.map_or(Ok(()), |u| miss(&[u], format!("node {u} has {} children, above k = {k}", children(u))))
}

fn short_clique(graph: &Graph, l: u32) -> Check {
    // A clique of short nodes has at most l members, so among l + 1 there is always a witness.
    let short: Vec<NodeId> = graph.with_degree(|degree| degree < l).take(l as usize + 1).collect();
    for (i, &u) in short.iter().enumerate() {
        if let Some(v) = short[i + 1..].iter().find(|&&v| !graph.has_edge(u, v)) {
            return miss(
                &[u, *v],
                format!("nodes {u} and {v} both have degree below l = {l} and are not joined"),
            );
        }
    }
    Ok(())
}

fn few_below(graph: &Graph, k: u32, allowed: u32) -> Check {
    let mut short = graph.with_degree(|degree| degree < k);
    short.nth(allowed as usize).map_or(Ok(()), |u| {
        let all = u64::from(allowed) + 1 + short.count() as u64;
        miss(&[u], format!("{all} nodes, such as node {u}, have degree below {k}; at most {allowed} may"))
    })
}

/// Names the first of the nodes that are left over, if there are more than so many.
fn few_left_over(graph: &Graph, is_covered: impl Fn(NodeId) -> bool, allowed: u32, of_what: &str) -> Check {
    let mut left = graph.survivors().filter(|&u| !graph.contains(u) || !is_covered(u));
    let Some(u) = left.next() else { return Ok(()) };
    match 1 + left.count() {
        all if all <= allowed as usize => Ok(()),
        all => miss(
            &[u],
            format!("{all} nodes, such as node {u}, are in no {of_what}; at most {allowed} may be"),
        ),
    }
}

/// Each clique is found from its lowest node.
fn cliques(graph: &Graph, c: u32) -> Check {
    let mut is_covered = vec![false; graph.population() as usize];
    for u in graph.nodes().filter(|&u| graph.degree(u) == c - 1 && graph.neighbours(u).all(|v| v > u)) {
        let members: Vec<NodeId> = graph.neighbours(u).chain([u]).collect();
        let is_joined_to_the_rest =
            |&v: &NodeId| graph.degree(v) == c - 1 && members.iter().all(|&w| v == w || graph.has_edge(v, w));
        if members.iter().all(is_joined_to_the_rest) {
            for member in members {
                is_covered[member.index()] = true;
            }
        }
    }
    few_left_over(graph, |u| is_covered[u.index()], c - 1, &format!("clique of {c} that stands by itself"))
}

/// With no degree above 2, a node is left over when it lies on a path, or outside the output.
fn left_over(graph: &Graph) -> Check {
    few_below(graph, 2, 2)?;
    if graph.node_count() < graph.survivor_count() {
        few_left_over(graph, |u| graph.degree(u) == 2, 2, "cycle")?;
    }
    let mut inner = graph.with_degree(|degree| degree == 1).flat_map(|end| graph.neighbours(end));
    let witness = inner.find(|&u| graph.degree(u) == 2);
    witness.map_or(Ok(()), |u| {
        miss(&[u], format!("node {u} is on a path of three or more nodes, not on a cycle"))
    })
}

impl fmt::Display for Target {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Tree { k } => write!(f, "spanning tree with at most {k} children"),
            Self::LkRegular { l, k } => write!(f, "({l}, {k})-regular"),
            Self::KRegular { k } => write!(f, "{k}-regular"),
            Self::Line => f.write_str("spanning line"),
            Self::Ring => f.write_str("spanning ring"),
            Self::Star => f.write_str("spanning star"),
            Self::CycleCover => f.write_str("cycle cover"),
            Self::Clique => f.write_str("spanning clique"),
            Self::Cliques { c } => write!(f, "partition into cliques of {c}"),
            Self::Connected => f.write_str("connected"),
            Self::Spanning => f.write_str("every node in the output"),
            Self::Single => f.write_str("exactly one node in the output"),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::Target::*;
    use super::*;

    const PATH: &[(u32, u32)] = &[(0, 1), (1, 2), (2, 3)];
    const SQUARE: &[(u32, u32)] = &[(0, 1), (1, 2), (2, 3), (0, 3)];
    const CLAW: &[(u32, u32)] = &[(0, 1), (0, 2), (0, 3)];
    const TRIANGLE: &[(u32, u32)] = &[(0, 1), (1, 2), (0, 2)];

    fn witness(target: Target, n: usize, edges: &[(u32, u32)]) -> String {
        target.check(&Graph::from_edges(n, edges), Some(NodeId(0))).err().unwrap_or_default()
    }

    #[test]
    fn members_pass() {
        let members = [
            (Tree { k: 1 }, 4, PATH),
            (Tree { k: 3 }, 4, CLAW),
            (LkRegular { l: 2, k: 3 }, 4, SQUARE),
            (LkRegular { l: 3, k: 4 }, 3, TRIANGLE),
            (KRegular { k: 2 }, 4, SQUARE),
            (Line, 4, PATH),
            (Ring, 4, SQUARE),
            (Star, 4, CLAW),
            (Star, 2, &[(0, 1)]),
            (CycleCover, 5, &[(0, 1), (1, 2), (0, 2), (3, 4)]),
            (Clique, 3, TRIANGLE),
            (Cliques { c: 3 }, 5, TRIANGLE),
            (Cliques { c: 2 }, 4, &[(0, 3), (1, 2)]),
        ];
        for (target, n, edges) in members {
            assert_eq!(witness(target, n, edges), "", "{target}");
        }
    }

    #[test]
    fn every_miss_names_a_witness() {
        let misses = [
            (Tree { k: 2 }, 4, CLAW, "node 0 has 3 children, above k = 2"),
            (Tree { k: 2 }, 4, SQUARE, "the edge between nodes 2 and 3 closes a cycle"),
            (Tree { k: 2 }, 4, TRIANGLE, "node 3 is not connected to node 0 (2 components)"),
            (Tree { k: 1 }, 4, &[(0, 1), (1, 2), (1, 3)], "node 1 has 2 children, above k = 1"),
            (LkRegular { l: 1, k: 2 }, 4, CLAW, "node 0 has degree 3, above k = 2"),
            (
                LkRegular { l: 2, k: 3 },
                4,
                PATH,
                "nodes 0 and 3 both have degree below l = 2 and are not joined",
            ),
            (KRegular { k: 2 }, 4, PATH, "2 nodes, such as node 3, have degree below 2; at most 1 may"),
            (Line, 4, SQUARE, "the edge between nodes 2 and 3 closes a cycle"),
            (Line, 4, CLAW, "node 0 has degree 3, above 2"),
            (Ring, 4, PATH, "node 0 has degree 1, not 2"),
            (Star, 4, PATH, "node 1 has degree 2, neither a leaf nor the centre"),
            (CycleCover, 4, PATH, "node 1 is on a path of three or more nodes, not on a cycle"),
            (CycleCover, 6, TRIANGLE, "3 nodes, such as node 5, have degree below 2; at most 2 may"),
            (Clique, 4, SQUARE, "node 0 has degree 2, not n - 1 = 3"),
            (
                Cliques { c: 3 },
                4,
                SQUARE,
                "4 nodes, such as node 0, are in no clique of 3 that stands by itself; at most 2 may be",
            ),
            (
                Cliques { c: 3 },
                6,
                TRIANGLE,
                "3 nodes, such as node 3, are in no clique of 3 that stands by itself; at most 2 may be",
            ),
            (Single, 4, PATH, "4 nodes are in output states, not 1"),
        ];
        for (target, n, edges, expected) in misses {
            assert_eq!(witness(target, n, edges), expected);
        }
    }

    #[test]
    fn a_tree_without_a_leader_may_be_rooted_anywhere() {
        assert_eq!(Tree { k: 2 }.check(&Graph::from_edges(4, CLAW), None), Ok(()));
    }
}
