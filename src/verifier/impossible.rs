//! Proving that no execution of the model reaches the configuration that a run ended in.

use fixedbitset::FixedBitSet;

use super::Verifier;
use super::explore::Space;
use crate::model::small::Small;
use crate::model::{Edge, NodeId, StateId, Table, Triple};
use crate::run::Outcome;

/// The exhaustive search is tried up to this n, and given up after this many configurations.
const MOST_NODES_SEARCHED: u32 = 12;
const MOST_CONFIGURATIONS: u64 = 20_000;
/// The argument from degrees is made only if it takes at most about this much work.
const MOST_WORK: usize = 200_000_000;

/// Why no execution of the model can reach this outcome's final configuration, if that can be proved.
///
/// It is for a run [without a safeguard](crate::SimulationBuilder::without). `None` proves nothing.
pub fn why_impossible(outcome: &Outcome) -> Option<String> {
    if outcome.crashes().len() > 0 {
        return None;
    }
    by_degrees(outcome).or_else(|| by_search(outcome))
}

/// Looks for a node with a number of edges that its state never goes with.
fn by_degrees(outcome: &Outcome) -> Option<String> {
    let table = outcome.protocol().table();
    let nodes = (0..outcome.n()).map(NodeId);
    let degrees: Vec<usize> = nodes.clone().map(|u| outcome.graph().active_neighbours(u).len()).collect();
    let start = outcome.scenario().start();
    let starts: Vec<_> = nodes.clone().map(|u| (start.state(u), start.neighbours(u).len())).collect();
    let many = degrees.iter().chain(starts.iter().map(|(_, degree)| degree)).max()? + 1;
    if table.states().len().pow(2).saturating_mul(many) > MOST_WORK {
        return None;
    }
    let possible = possible_degrees(table, starts, many);

    let of_node = |u: NodeId| &possible[outcome.state_id(u).index()];
    let wrong = nodes.filter(|&u| !of_node(u).contains(degrees[u.index()]));
    let node = wrong.min_by_key(|u| std::cmp::Reverse(degrees[u.index()]))?;
    let (state, degree) = (outcome.state(node), degrees[node.index()]);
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

fn by_search(outcome: &Outcome) -> Option<String> {
    if outcome.n() > MOST_NODES_SEARCHED {
        return None;
    }
    // With no target the search does not mark the leader, so states and edges alone are compared.
    let mut scenario = outcome.scenario().clone();
    scenario.protocol = scenario.protocol.with_target(None);
    let verifier = Verifier::of(scenario).max_configurations(MOST_CONFIGURATIONS);
    let space = Space::explore(&verifier, verifier.thread_count().ok()?).ok()?;
    let end = Small::of(outcome.states(), |u| outcome.graph().active_neighbours(u));
    let (n, reachable) = (outcome.n(), space.len());
    (space.is_complete && space.find(&end).is_none()).then(|| {
        format!("the model can reach {reachable} configurations of {n} nodes, up to renaming, and this is not one of them")
    })
}
