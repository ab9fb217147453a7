//! Which node of a file is which node of the run.

use indexmap::IndexSet;

use crate::error::{Result, refuse};
use crate::input::graph_file::{Listing, node_number, shown};
use crate::input::remedy::Remedy;
use crate::limits::MAX_NODES;
use crate::model::NodeId;

/// Each node's own number, if all have numbers for names.
fn numbers(listing: &Listing) -> Option<Vec<u64>> {
    listing.names.iter().map(|name| node_number(name)).collect()
}

pub(super) fn default_n(listing: &Listing) -> Option<u64> {
    let count = listing.names.len() as u64;
    let Some(numbers) = numbers(listing).filter(|_| !listing.lists_nodes) else {
        return listing.n.or((count > 0).then_some(count));
    };
    // An edge list lacks the nodes that have no edge. If it counts from 0, its gaps are those nodes.
    let highest = numbers.iter().copied().max()?;
    Some(if numbers.contains(&0) && highest < MAX_NODES { highest + 1 } else { count })
}

/// The node of the run for each of the file's names. `all` are the run's graph files, this one among them.
pub(super) fn number(
    file: &str,
    listing: &Listing,
    all: &[&Listing],
    n: u32,
    warnings: &mut Vec<String>,
) -> Result<Vec<NodeId>> {
    let count = listing.names.len() as u64;
    if let Some(own) = listing.n.filter(|&own| own != u64::from(n)) {
        let advice = listing.front_end.advice(Remedy::UseExactly(own));
        refuse!("{file} is a graph on {own} nodes, but n = {n}. {advice}");
    }
    if count > n.into() {
        let advice = listing.front_end.advice(Remedy::UseAtLeast(count));
        refuse!("{file} has {count} nodes, but n = {n}. {advice}");
    }
    let Some(own_numbers) = numbers(listing) else { return by_name(file, listing, all, n, warnings) };

    // Two files of one run mean the same node by the same number.
    let mut used: Vec<u64> = all.iter().filter_map(|listing| numbers(listing)).flatten().collect();
    used.sort_unstable();
    used.dedup();
    let (lowest, highest) = (used.first().copied().unwrap_or(0), used.last().copied().unwrap_or(0));
    let new_number = |number: u64| match highest {
        _ if highest < n.into() => Some(number),
        _ if highest == u64::from(n) && lowest > 0 => Some(number - 1),
        _ if used.len() == n as usize => used.binary_search(&number).ok().map(|rank| rank as u64),
        _ => None,
    };
    let Some(nodes) = own_numbers.iter().map(|&it| Some(NodeId(new_number(it)? as u32))).collect() else {
        refuse!(
            "{file} does not fit n = {n}: nodes are numbered from 0 to {}, and there is a node {highest}. Use n = {}",
            n - 1,
            highest.saturating_add(1)
        );
    };
    if highest >= n.into() {
        warnings.push(format!(
            "{file} numbers its nodes from {lowest} to {highest}. In that order, they are nodes 0 to {} here",
            n - 1
        ));
    } else if highest + 1 == u64::from(n) && (2..n as usize).contains(&used.len()) && !listing.lists_nodes {
        let named = used.len();
        warnings.push(format!(
            "{file} names {named} of the nodes from 0 to {highest}, and the others have no edge. \
             With n = {named} they are left out"
        ));
    }
    Ok(nodes)
}

/// Names are numbered as they first appear, in one file after the other.
fn by_name(
    file: &str,
    listing: &Listing,
    all: &[&Listing],
    n: u32,
    warnings: &mut Vec<String>,
) -> Result<Vec<NodeId>> {
    let is_named = |listing: &&&Listing| numbers(listing).is_none();
    let names: IndexSet<&String> = all.iter().filter(is_named).flat_map(|listing| &listing.names).collect();
    if names.len() > n as usize {
        refuse!(
            "the two graph files name {} nodes between them, but n = {n}. Give their nodes the same names",
            names.len()
        );
    }
    if all.iter().any(|other| !is_named(&other) && !other.names.is_empty()) {
        refuse!("{file} gives its nodes names, and the other graph file numbers. Name them alike in both");
    }

    let first: Vec<String> =
        names.iter().take(3).zip(0..).map(|(name, u)| format!("{} is node {u}", shown(name))).collect();
    warnings.push(format!("the nodes of {file} are numbered as they first appear: {}", first.join(", ")));
    Ok(listing.names.iter().filter_map(|name| Some(NodeId(names.get_index_of(name)? as u32))).collect())
}
