//! A graph as a file has it, in any format: nodes by name, some with a state, and edges.

use crate::input::remedy::FrontEnd;

use std::collections::BTreeMap;

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

/// What is wrong with a file, and the remedy.
pub(super) type Reading<T> = Result<T, String>;

type Names = IndexSet<String, FxBuildHasher>;

#[derive(Debug, Default)]
pub(crate) struct Listing {
    /// What messages call the file.
    pub file: String,
    pub front_end: FrontEnd,
    /// Such as "an edge list".
    pub format: &'static str,
    /// In the order in which they first appear.
    pub names: Names,
    /// By places in `names`, and as often as the file has them.
    pub edges: Vec<(u32, u32)>,
    pub states: BTreeMap<u32, String>,
    /// The format names every node, also one that has no edge.
    pub lists_nodes: bool,
    /// The number of nodes, if the file states it.
    pub n: Option<u64>,
    /// What the file has, and the graph does not.
    pub warnings: Vec<String>,
    /// The nodes that had an edge to themselves.
    looped: IndexSet<u32, FxBuildHasher>,
}

impl Listing {
    pub(super) fn new(file: &str, front_end: FrontEnd, format: &'static str) -> Self {
        Self { file: file.into(), front_end, format, ..Self::default() }
    }

    /// The place of the node of this name, which is added if it is new.
    pub(super) fn node(&mut self, name: &str) -> u32 {
        self.names.get_index_of(name).unwrap_or_else(|| self.names.insert_full(name.into()).0) as u32
    }

    pub(super) fn add_edge(&mut self, from: u32, to: u32) {
        if from == to {
            self.looped.insert(from);
        } else {
            self.edges.push((from, to));
        }
    }

    /// An empty state is none, as that is what other tools write for a node that has none.
    pub(super) fn set_state(&mut self, node: u32, state: &str) {
        if state.is_empty() {
            self.states.remove(&node);
        } else {
            self.states.insert(node, state.into());
        }
    }

    pub(super) fn warn(&mut self, warning: &str) {
        self.warnings.push(format!("{}: {warning}", self.file));
    }

    /// Puts whole numbers in plain digits, unless the file tells `1` from `01`, and mentions any loops.
    pub(super) fn finish(&mut self) {
        if self.names.iter().any(|name| plain(name) != name) {
            let plain_names: Names = self.names.iter().map(|name| plain(name).into()).collect();
            if plain_names.len() == self.names.len() {
                self.names = plain_names;
            }
        }
        if let Some(&first) = self.looped.first() {
            let node = shown(&self.names[first as usize]);
            self.warn(&match self.looped.len() {
                1 => format!("the loop at node {node} is dropped, as no node meets itself"),
                all => {
                    format!("the loops at {all} nodes, such as {node}, are dropped, as no node meets itself")
                }
            });
        }
    }

    /// The format, the nodes and the edges, in a line.
    pub fn summary(&self) -> String {
        let mut edges: Vec<(u32, u32)> = self.edges.iter().map(|&(u, v)| (u.min(v), u.max(v))).collect();
        edges.sort_unstable();
        edges.dedup();
        let counted =
            |count: usize, noun: &str| format!("{count} {noun}{}", if count == 1 { "" } else { "s" });
        let (nodes, edges) = (counted(self.names.len(), "node"), counted(edges.len(), "edge"));
        let out_of =
            self.n.filter(|&n| n > self.names.len() as u64).map_or(String::new(), |n| format!(" out of {n}"));
        format!("read {} as {}: {nodes}{out_of}, {edges}", self.file, self.format)
    }
}

/// `7` for `7`, `007` or `7.0`. Any other name stays as it is.
pub(super) fn plain(name: &str) -> &str {
    let (digits, fraction) = name.split_once('.').unwrap_or((name, ""));
    let is_whole = !digits.is_empty()
        && digits.bytes().all(|it| it.is_ascii_digit())
        && fraction.bytes().all(|it| it == b'0');
    if !is_whole {
        return name;
    }
    let zeros = digits.len() - digits.trim_start_matches('0').len();
    &digits[zeros.min(digits.len() - 1)..]
}

/// The number that a name is, if it is one in plain digits.
pub(crate) fn node_number(name: &str) -> Option<u64> {
    name.parse().ok().filter(|_| plain(name) == name && !name.starts_with('+'))
}

/// A name from a file, short and safe enough for a message.
pub(crate) fn shown(name: &str) -> String {
    format!(
        "`{}`",
        name.chars().take(40).map(|c| if c.is_control() { '\u{fffd}' } else { c }).collect::<String>()
    )
}
