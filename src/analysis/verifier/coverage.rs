//! The second half of the paper's definition: is every graph of the language built by some execution?

use rustc_hash::FxHashSet;

use super::Verifier;
use super::language::{as_graph, members};
use super::report::{Coverage, Missing};
use crate::input::protocol::Shape;
use crate::input::target::Target;
use crate::storage::small::{Small, canonical};

/// The graphs of the target on the verifier's n nodes.
pub(super) struct Language {
    /// In their canonical forms.
    graphs: Vec<Small>,
    /// The nodes that each has.
    size: usize,
}

/// The error says why there is no list.
pub(super) fn language(verifier: &Verifier) -> Result<Language, String> {
    let (protocol, n) = (verifier.protocol(), verifier.scenario.n);
    // A condition on the graph alone is part of the language. One on counts says nothing of graphs.
    let of_graph = protocol.predicate().filter(|predicate| !predicate.asks_for_counts());
    let target = match (protocol.target(), of_graph, protocol.predicate()) {
        (Some(target), ..) => target,
        (None, Some(_), _) => Target::Spanning,
        (None, None, Some(_)) => return Err("the target is about counts, and names no graphs".into()),
        (None, None, None) => return Err("no target is declared".into()),
    };
    let mut graphs = members(target, n as usize, &verifier.monitor)
        .ok_or(format!("the target's graphs on {n} nodes are too many to list"))?;
    graphs.retain(|graph| of_graph.is_none_or(|it| it.holds(n, |_| 0, Shape::of(&as_graph(graph)))));
    Ok(Language { graphs, size: if target == Target::Single { 1 } else { n as usize } })
}

/// `built` are the stable outputs that meet the target.
pub(super) fn coverage<'a>(language: &Language, built: impl Iterator<Item = &'a Small>) -> Coverage {
    let Language { graphs, size } = language;
    let built: FxHashSet<Box<[u8]>> =
        built.filter_map(|output| Some(canonical(&padded(output, *size))?.pack())).collect();
    let mut missing: Vec<Missing> = (graphs.iter())
        .filter(|graph| !built.contains(&graph.pack()))
        .map(|graph| Missing { nodes: graph.len() as u32, edges: graph.edges().collect() })
        .collect();
    missing.sort_by(|a, b| (a.edges.len(), &a.edges).cmp(&(b.edges.len(), &b.edges)));
    Coverage { built: (graphs.len() - missing.len()) as u64, of: graphs.len() as u64, missing }
}

/// A node that a cover leaves outside the output counts as one with no edges.
fn padded(output: &Small, size: usize) -> Small {
    let mut graph = output.clone();
    graph.colours.resize(size.max(output.len()), 0);
    graph.rows.resize(graph.colours.len(), 0);
    graph
}
