//! A quick proof, at any length, that no order of any steps gives an outcome.

use fixedbitset::FixedBitSet;

use crate::model::{Edge, NodeId, StateId, Triple};
use crate::simulation::scenario::Scenario;
use crate::storage::Table;

/// The argument is made only if it takes at most about this much work.
const MOST_WORK: usize = 200_000_000;

/// A node with a number of edges that its state never goes with, in words. `held` is a node's state and degree.
pub(crate) fn wrong_degree(scenario: &Scenario, held: impl Fn(NodeId) -> (StateId, usize)) -> Option<String> {
    let (table, start) = (scenario.protocol.table(), scenario.start());
    let nodes = start.nodes();
    let degrees: Vec<usize> = nodes.clone().map(|u| held(u).1).collect();
    let starts: Vec<_> = nodes.clone().map(|u| (start.state(u), start.neighbours(u).len())).collect();
    let many = degrees.iter().chain(starts.iter().map(|(_, degree)| degree)).max()? + 1;
    if table.states().len().pow(2).saturating_mul(many) > MOST_WORK {
        return None;
    }
    let possible = possible_degrees(table, starts, many);

    let of_node = |u: NodeId| &possible[held(u).0.index()];
    let wrong = nodes.filter(|&u| !of_node(u).contains(degrees[u.index()]));
    let node = wrong.min_by_key(|u| std::cmp::Reverse(degrees[u.index()]))?;
    let (state, degree) = (table.name(held(node).0), degrees[node.index()]);
    let in_the_model = match of_node(node).ones().collect::<Vec<_>>()[..] {
        [] => format!("no node ever enters {state}"),
        [only] if only < many => format!("a node in {state} always has {only}"),
        [.., most] if most < degree => format!("a node in {state} never has more than {most}"),
        _ => format!("a node in {state} never has {degree}"),
    };
    let edges = if degree == 1 { "edge" } else { "edges" };
    Some(format!("node {node} is in {state} with {degree} {edges}, and in the model {in_the_model}"))
}

/// For each state, a set that holds every degree that a node can have in it. The degree `many`
/// stands for that or more. It supposes that any two states can meet, so it can only be too large.
fn possible_degrees(table: &Table, starts: Vec<(StateId, usize)>, many: usize) -> Vec<FixedBitSet> {
    let mut possible = vec![FixedBitSet::with_capacity(many + 1); table.all_states().len()];
    let mut occurring: Vec<StateId> = Vec::new();
    let mut found = starts;
    while let Some((state, degree)) = found.pop() {
        if possible[state.index()].put(degree) {
            continue;
        }
        let is_new_state = possible[state.index()].count_ones(..) == 1;
        if is_new_state {
            occurring.push(state);
        }
        for &partner in &occurring {
            meet(table, (state, degree), partner, many, &mut found);
            if is_new_state {
                for degree in possible[partner.index()].ones() {
                    meet(table, (partner, degree), state, many, &mut found);
                }
            }
        }
    }
    possible
}

/// Adds what can become of a node that meets a partner, in either order and over either edge.
fn meet(
    table: &Table,
    (a, degree): (StateId, usize),
    b: StateId,
    many: usize,
    found: &mut Vec<(StateId, usize)>,
) {
    for edge in Edge::BOTH {
        if edge.is_active() && degree == 0 {
            continue;
        }
        let before = Triple { a, b, edge };
        for after in table.changes(before).chain(table.changes(before.mirrored()).map(Triple::mirrored)) {
            match (edge, after.edge) {
                (Edge::Inactive, Edge::Active) => found.push((after.a, many.min(degree + 1))),
                (Edge::Active, Edge::Inactive) if degree == many => {
                    found.extend([(after.a, many), (after.a, many - 1)]);
                }
                (Edge::Active, Edge::Inactive) => found.push((after.a, degree - 1)),
                _ => found.push((after.a, degree)),
            }
        }
    }
}
