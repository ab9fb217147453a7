//! A graph as a file has it, in any format: nodes by name, some with a state, and edges.

use std::collections::BTreeMap;

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::{dot, edge_list, graphml, node_link};
use crate::error::{Error, Result, refuse};
use crate::machine::{Bytes, free_memory};

/// What is wrong with a file, and the cure.
pub(super) type Reading<T> = Result<T, String>;

#[derive(Debug, Default)]
pub(crate) struct Listing {
    /// In the order in which they first appear. A whole number is in plain digits, however it was written.
    pub names: IndexSet<String, FxBuildHasher>,
    /// By places in `names`.
    pub edges: Vec<(u32, u32)>,
    pub states: BTreeMap<u32, String>,
    /// The format names every node, also one that has no edge.
    pub lists_nodes: bool,
    /// The number of nodes, if the file states it.
    pub n: Option<u64>,
}

/// Each format's reader, and how many bytes of memory it takes for a byte of text.
type Format = (fn(&str, &mut Listing) -> Reading<()>, u64);

impl Listing {
    pub fn read(name: &str, text: &str) -> Result<Self> {
        let (read, growth): Format = match text.trim_start().chars().next() {
            Some('<') => (graphml::read, 12),
            Some('{') => (node_link::read, 12),
            _ if dot::recognises(text) => (dot::read, 150),
            _ => (edge_list::read, 12),
        };
        let needed = growth * text.len() as u64;
        if needed > free_memory() {
            let (needed, free) = (Bytes(needed), Bytes(free_memory()));
            refuse!(
                "reading {name} needs about {needed} of memory, and {free} is free. Use a smaller graph, or an edge list"
            );
        }

        let mut listing = Self::default();
        read(text, &mut listing).map_err(|complaint| Error::Invalid(format!("{name}: {complaint}")))?;
        Ok(listing)
    }

    /// The place of the node of this name, which is added if it is new.
    pub fn node(&mut self, name: &str) -> u32 {
        let name = whole_number(name).unwrap_or(name);
        self.names.get_index_of(name).unwrap_or_else(|| self.names.insert_full(name.into()).0) as u32
    }

    pub fn add_edge(&mut self, from: &str, to: &str) -> Reading<()> {
        let edge = (self.node(from), self.node(to));
        if edge.0 == edge.1 {
            return Err(format!(
                "node {} has an edge to itself, which the model lacks. Remove it",
                shown(from)
            ));
        }
        self.edges.push(edge);
        Ok(())
    }

    pub fn set_state(&mut self, node: &str, state: &str) {
        let node = self.node(node);
        self.states.insert(node, state.into());
    }
}

/// `7` for `7`, `007` or `7.0`.
fn whole_number(name: &str) -> Option<&str> {
    let (digits, fraction) = name.split_once('.').unwrap_or((name, ""));
    let is_whole = !digits.is_empty()
        && digits.bytes().all(|it| it.is_ascii_digit())
        && fraction.bytes().all(|it| it == b'0');
    let zeros = digits.len() - digits.trim_start_matches('0').len();
    is_whole.then(|| &digits[zeros.min(digits.len() - 1)..])
}

/// A name from a file, short and safe enough for a message.
pub(crate) fn shown(name: &str) -> String {
    format!(
        "`{}`",
        name.chars().take(40).map(|c| if c.is_control() { '\u{fffd}' } else { c }).collect::<String>()
    )
}
