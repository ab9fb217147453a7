//! Whether counts are enough for a run.
//!
//! A node that has no edge is joined to nobody. So a rule may look at the edge, or switch it, as long as one of its
//! two states is never held by a node with an edge. The network is then a forest, and no edge is ever taken away.

use crate::error::{Error, Result, refuse};
use crate::input::protocol::Protocol;
use crate::model::{Edge, StateId, Triple};
use crate::simulation::scenario::{Choices, Scenario};
use crate::storage::Table;

/// Refuses a choice that is about single nodes. This needs no scenario, as laying one out may take long.
pub(crate) fn check_choices(protocol: &Protocol, choices: &Choices) -> Result<()> {
    let need = if choices.start_graph.is_some() || protocol.opening().is_joined {
        "a start with edges"
    } else if choices.interaction_graph.is_some() {
        "an interaction graph"
    } else if !choices.crashes.is_empty() {
        "a crash"
    } else {
        return Ok(());
    };
    Err(needs_nodes(need))
}

/// The error for something that only a run with nodes has.
pub(crate) fn needs_nodes(what: &str) -> Error {
    Error::Invalid(format!(
        "{what} needs single nodes, and the scheduler `batch` keeps only counts. Do without it, or use `skip`"
    ))
}

/// The most that is known of the nodes in a state.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Holders {
    None,
    Unjoined,
    MayHaveEdges,
}

/// Refuses a protocol with a rule that may depend on an edge which the counts do not reveal.
pub(crate) fn check_rules(scenario: &Scenario) -> Result<()> {
    let (protocol, table) = (&scenario.protocol, scenario.protocol.table());
    if !table.makes_edges {
        return Ok(());
    }
    let mut holders = vec![Holders::None; table.states().len()];
    let mut news: Vec<(StateId, Holders)> =
        scenario.starting_counts().map(|(state, _)| (state, Holders::Unjoined)).collect();
    while let Some((state, found)) = news.pop() {
        if holders[state.index()] >= found {
            continue;
        }
        holders[state.index()] = found;
        for before in meetings_of(state, table, &holders) {
            for after in table.changes(before) {
                if let Some(fault) = fault(table, &holders, before, after) {
                    refuse!(
                        "the scheduler `batch` keeps only counts, and they are not enough for the rule {}: {fault}. Use `skip`",
                        protocol.rule_for(before, after).unwrap_or_default()
                    );
                }
                let least = if after.edge.is_active() { Holders::MayHaveEdges } else { Holders::Unjoined };
                news.push((after.a, holders[before.a.index()].max(least)));
                news.push((after.b, holders[before.b.index()].max(least)));
            }
        }
    }
    Ok(())
}

/// Each way in which a node in this state may meet another to some effect, as far as is known yet.
fn meetings_of(a: StateId, table: &Table, holders: &[Holders]) -> Vec<Triple> {
    let mut meetings = Vec::new();
    for (edge, needed) in [(Edge::Inactive, Holders::Unjoined), (Edge::Active, Holders::MayHaveEdges)] {
        for b in table.partners(a, edge).filter(|b| holders[a.index()].min(holders[b.index()]) >= needed) {
            meetings.extend([Triple { a, b, edge }, Triple { a: b, b: a, edge }]);
        }
    }
    meetings
}

/// Why the counts do not tell whether this change is made, or what it does to the output graph.
fn fault(table: &Table, holders: &[Holders], before: Triple, after: Triple) -> Option<String> {
    let may_have_edges = |state: StateId| holders[state.index()] == Holders::MayHaveEdges;
    if may_have_edges(before.a) && may_have_edges(before.b) && !ignores_the_edge(table, before) {
        return Some("both nodes may have edges, so the counts do not tell whether they are joined".into());
    }
    let crosses = |&(from, to): &(StateId, StateId)| table.is_output(from) != table.is_output(to);
    let (state, _) = [(before.a, after.a), (before.b, after.b)]
        .into_iter()
        .filter(crosses)
        .find(|&(from, _)| may_have_edges(from))?;
    Some(format!(
        "it moves a node in {} into or out of the output, and the counts do not tell which edges go with it",
        table.name(state)
    ))
}

/// Whether δ does the same to these two states over either edge, and leaves the edge as it is.
fn ignores_the_edge(table: &Table, meeting: Triple) -> bool {
    let effects = |edge: Edge| {
        let before = Triple { edge, ..meeting };
        let effective = table.branches(before).filter(move |branch| branch.rule.after != before);
        effective.map(move |it| (it.rule.after.a, it.rule.after.b, it.rule.after.edge == edge, it.chance))
    };
    effects(Edge::Inactive).eq(effects(Edge::Active)) && effects(Edge::Inactive).all(|(_, _, stays, _)| stays)
}
