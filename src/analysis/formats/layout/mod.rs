//! Where to draw each node, so that a tree looks like a tree and a ring like a ring.
//!
//! Each component is laid out by its shape, and the components are then packed in rows. Nodes are
//! about one unit apart or more.

mod shapes;
mod stress;

use crate::model::NodeId;
use crate::storage::Graph;

type Point = (f64, f64);
/// Neighbour lists within one component, whose nodes are numbered from 0.
type Lists = Vec<Vec<usize>>;

/// Width over height of a slide.
pub(crate) const WIDE: f64 = 1.5;

pub(crate) struct Layout {
    /// For every node of the population. Those that were not asked for are at the origin.
    pub positions: Vec<Point>,
    pub width: f64,
    pub height: f64,
}

impl Layout {
    /// Places `nodes` by their edges in `graph`. A tree hangs from the leader. `aspect` is the width
    /// over height to aim for.
    pub fn of(graph: &Graph, nodes: Vec<NodeId>, leader: Option<NodeId>, aspect: f64) -> Self {
        let mut local = vec![usize::MAX; graph.population() as usize];
        let mut pieces = Vec::new();
        for root in nodes {
            if local[root.index()] != usize::MAX {
                continue;
            }
            local[root.index()] = 0;
            let (mut members, mut lists) = (vec![root], Lists::new());
            while let Some(&u) = members.get(lists.len()) {
                let mut neighbours: Vec<NodeId> = graph.neighbours(u).collect();
                neighbours.sort_unstable();
                for &v in &neighbours {
                    if local[v.index()] == usize::MAX {
                        local[v.index()] = members.len();
                        members.push(v);
                    }
                }
                lists.push(neighbours.iter().map(|v| local[v.index()]).collect());
            }
            pieces.push(Piece::new(members, shapes::place(&lists, Some(root) == leader, aspect)));
        }
        pack(pieces, local.len(), aspect)
    }
}

/// A component in a box of its own.
struct Piece {
    members: Vec<NodeId>,
    points: Vec<Point>,
    width: f64,
    height: f64,
}

impl Piece {
    fn new(members: Vec<NodeId>, mut points: Vec<Point>) -> Self {
        let margin = if members.len() == 1 { 0.55 } else { 0.7 };
        let corner = |pick: fn(f64, f64) -> f64| {
            points.iter().fold(points[0], |a, b| (pick(a.0, b.0), pick(a.1, b.1)))
        };
        let (low, high) = (corner(f64::min), corner(f64::max));
        for point in &mut points {
            *point = (point.0 - low.0 + margin, point.1 - low.1 + margin);
        }
        Self { members, points, width: high.0 - low.0 + 2.0 * margin, height: high.1 - low.1 + 2.0 * margin }
    }
}

fn pack(mut pieces: Vec<Piece>, population: usize, aspect: f64) -> Layout {
    pieces.sort_by(|a, b| b.height.total_cmp(&a.height));
    let area: f64 = pieces.iter().map(|piece| piece.width * piece.height).sum();
    let limit = pieces.iter().map(|piece| piece.width).fold((area * aspect).sqrt() * 1.1, f64::max);
    let mut layout = Layout { positions: vec![(0.0, 0.0); population], width: 1.0, height: 1.0 };
    // Pieces stand in rows. Beside a tall one, short ones stand below each other, in a column from `left` to `right`.
    let (mut top, mut left, mut right, mut y) = (0.0, 0.0, 0.0, f64::INFINITY);
    for piece in pieces {
        if y + piece.height > layout.height || left + piece.width > right {
            if right + piece.width > limit {
                (right, top) = (0.0, layout.height);
            }
            (left, right, y) = (right, right + piece.width, top);
        }
        for (member, point) in piece.members.iter().zip(&piece.points) {
            layout.positions[member.index()] = (left + point.0, y + point.1);
        }
        y += piece.height;
        (layout.width, layout.height) = (layout.width.max(right), layout.height.max(y));
    }
    layout
}

/// The nodes in breadth-first order from `root`, and each one's distance from it.
fn breadth_first(lists: &Lists, root: usize) -> (Vec<usize>, Vec<usize>) {
    let (mut order, mut depths) = (vec![root], vec![usize::MAX; lists.len()]);
    depths[root] = 0;
    for next in 0..lists.len() {
        let u = order[next];
        for &v in &lists[u] {
            if depths[v] == usize::MAX {
                depths[v] = depths[u] + 1;
                order.push(v);
            }
        }
    }
    (order, depths)
}

fn distance(a: Point, b: Point) -> f64 {
    ((a.0 - b.0).powi(2) + (a.1 - b.1).powi(2)).sqrt()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Mode, Outcome, Protocol, Scheduler, Simulation};

    fn laid_out(name: &str, n: u64) -> (Outcome, Layout) {
        let protocol = Protocol::builtin(name, &[]).unwrap();
        let builder =
            Simulation::builder(&protocol, n).seed(1).mode(Mode::Sequential).scheduler(Scheduler::Skip);
        let outcome = builder.build().unwrap().run().unwrap();
        let layout = Layout::of(outcome.graph(), outcome.graph().nodes().collect(), protocol.leader(), WIDE);
        (outcome, layout)
    }

    #[test]
    fn a_ring_is_a_circle_with_neighbours_side_by_side() {
        let (outcome, Layout { positions, width, height }) = laid_out("global-ring", 24);
        let radii: Vec<f64> =
            positions.iter().map(|&point| distance(point, (width / 2.0, height / 2.0))).collect();
        assert!(radii.iter().all(|radius| (radius - radii[0]).abs() < 0.01));
        assert!(
            outcome.graph().edges().all(|(u, v)| distance(positions[u.index()], positions[v.index()]) < 1.6)
        );
    }

    #[test]
    fn a_tree_hangs_from_its_leader_with_each_node_below_one_parent() {
        let (outcome, Layout { positions, .. }) = laid_out("2-slot", 40);
        for u in outcome.graph().nodes() {
            let above =
                outcome.graph().neighbours(u).filter(|v| positions[v.index()].1 < positions[u.index()].1);
            assert_eq!(above.count(), usize::from(u != NodeId(0)));
        }
    }

    #[test]
    fn no_two_nodes_overlap() {
        for name in ["2-slot", "cross-edges", "global-star", "cycle-cover", "fast-global-line", "epidemic"] {
            for n in [8, 60, 300] {
                let points = laid_out(name, n).1.positions;
                let gaps = (0..points.len()).flat_map(|i| (0..i).map(move |j| (i, j)));
                let least = gaps.map(|(i, j)| distance(points[i], points[j])).fold(f64::MAX, f64::min);
                assert!(least > 0.76, "{name}, n = {n}: {least}");
            }
        }
    }
}
