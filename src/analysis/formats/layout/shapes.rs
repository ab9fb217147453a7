//! Laying out one component by its shape.

use std::f64::consts::TAU;

use super::{Lists, Point, breadth_first, stress};

/// The distance between neighbours where the shape leaves a choice.
const STRIDE: f64 = 1.45;
/// A tree with more leaves than this is too wide for rows, and spreads out from its root instead.
const MOST_LEAVES_IN_ROWS: usize = 40;

/// `is_rooted` says that node 0 is the leader.
pub(super) fn place(lists: &Lists, is_rooted: bool, aspect: f64) -> Vec<Point> {
    let n = lists.len();
    let edges = lists.iter().map(Vec::len).sum::<usize>() / 2;
    let most = lists.iter().map(Vec::len).max().unwrap_or(0);
    match (edges < n, most) {
        (true, 0..=2) if !is_rooted || n > 8 => in_order(&walk(lists), snake(n, aspect)),
        (false, 2) => in_order(&walk(lists), circle(n, STRIDE)),
        (true, _) if most == n - 1 && n > 4 => star(lists),
        (true, _) => tree(lists, if is_rooted { 0 } else { centre(lists) }, aspect),
        // Distances say little in a dense graph, and a circle at least shows every edge.
        _ if edges > 10 * n || edges > n * n / 4 => circle(n, STRIDE * 1.3),
        _ => stress::spread(stress::relax(lists, circle(n, 1.0)), aspect),
    }
}

fn in_order(order: &[usize], points: Vec<Point>) -> Vec<Point> {
    let mut placed = points.clone();
    for (&u, point) in order.iter().zip(points) {
        placed[u] = point;
    }
    placed
}

/// The nodes of a path from one end, or of a cycle all the way round.
fn walk(lists: &Lists) -> Vec<usize> {
    let mut order = vec![lists.iter().position(|list| list.len() < 2).unwrap_or(0)];
    while order.len() < lists.len() {
        let (last, before) = (order[order.len() - 1], order[order.len().saturating_sub(2)]);
        order.extend(lists[last].iter().find(|&&next| next != before));
    }
    order
}

fn circle(n: usize, gap: f64) -> Vec<Point> {
    ring(n, gap / 2.0 / (TAU / 2.0 / n as f64).sin(), 0.0).collect()
}

fn ring(n: usize, radius: f64, phase: f64) -> impl Iterator<Item = Point> {
    let angles = (0..n).map(move |i| TAU * (i as f64 + phase) / n as f64);
    angles.map(move |angle| (radius * angle.sin(), -radius * angle.cos()))
}

/// Rows that run to and fro.
fn snake(n: usize, aspect: f64) -> Vec<Point> {
    let columns = ((n as f64 * aspect).sqrt().ceil() as usize).max(8);
    let point = |i: usize| {
        let (row, column) = (i / columns, i % columns);
        (STRIDE * (if row % 2 == 0 { column } else { columns - 1 - column }) as f64, STRIDE * row as f64)
    };
    (0..n).map(point).collect()
}

/// Leaves on a circle round the centre, or on several if they are many.
fn star(lists: &Lists) -> Vec<Point> {
    let (leaves, centre) = (lists.len() - 1, centre(lists));
    let rings = (leaves as f64 / 40.0).sqrt().ceil() as usize;
    let inner = (leaves.div_ceil(rings) as f64 * 1.1 / TAU).max(2.0);
    let on_ring = |i: usize| ring((leaves + i) / rings, inner + 1.1 * i as f64, i as f64 / rings as f64);
    let mut points: Vec<Point> = (0..rings).flat_map(on_ring).collect();
    points.insert(centre, (0.0, 0.0));
    points
}

/// The middle of a longest path of a tree.
fn centre(lists: &Lists) -> usize {
    let farthest = |from| breadth_first(lists, from).0[lists.len() - 1];
    let end = farthest(0);
    let (a, b) = (breadth_first(lists, end).1, breadth_first(lists, farthest(end)).1);
    (0..lists.len()).min_by_key(|&u| a[u].max(b[u])).unwrap_or(0)
}

/// In rows by depth, or if it is too wide for that, outwards from the root.
fn tree(lists: &Lists, root: usize, aspect: f64) -> Vec<Point> {
    let (order, depths) = breadth_first(lists, root);
    let children: Lists = (0..lists.len())
        .map(|u| lists[u].iter().copied().filter(|&v| depths[v] > depths[u]).collect())
        .collect();
    let mut leaves = vec![0; lists.len()];
    for &u in order.iter().rev() {
        leaves[u] = children[u].iter().map(|&v| leaves[v]).sum::<usize>().max(1);
    }
    if leaves[root] <= MOST_LEAVES_IN_ROWS {
        let xs = tidy(&children, &order);
        let width =
            xs.iter().fold(0.0, |most, &x| x.max(most)) - xs.iter().fold(0.0, |least, &x| x.min(least)) + 1.0;
        let levels = depths[order[order.len() - 1]].max(1) as f64;
        let (across, down) =
            ((1.3 * levels * aspect / width).clamp(1.0, 2.0), (width / levels / aspect).clamp(1.3, 2.6));
        return xs.iter().zip(&depths).map(|(x, &depth)| (x * across, depth as f64 * down)).collect();
    }
    // Each subtree gets a wedge as wide as it has leaves.
    let mut firsts = vec![0; lists.len()];
    for &u in &order {
        children[u].iter().fold(firsts[u], |first, &v| {
            firsts[v] = first;
            first + leaves[v]
        });
    }
    let radial = (0..lists.len()).map(|u| {
        let (sin, cos) = (TAU * (firsts[u] as f64 + leaves[u] as f64 / 2.0) / leaves[root] as f64).sin_cos();
        (depths[u] as f64 * sin, depths[u] as f64 * cos)
    });
    stress::spread(stress::settle(lists, radial.collect()), aspect)
}

/// Each node's x, with subtrees pushed together as far as their outlines allow and parents centred.
fn tidy(children: &Lists, order: &[usize]) -> Vec<f64> {
    // An outline is the least and the greatest x at each depth, from the subtree's own root.
    let (mut outlines, mut xs) = (vec![Vec::<Point>::new(); order.len()], vec![0.0; order.len()]);
    for &u in order.iter().rev() {
        let mut joined = Vec::<Point>::new();
        for &v in &children[u] {
            let outline = std::mem::take(&mut outlines[v]);
            xs[v] =
                joined.iter().zip(&outline).map(|(left, right)| left.1 - right.0 + 1.0).fold(0.0, f64::max);
            for (depth, (least, most)) in outline.into_iter().enumerate() {
                match joined.get_mut(depth) {
                    Some(level) => level.1 = most + xs[v],
                    None => joined.push((least + xs[v], most + xs[v])),
                }
            }
        }
        let middle = children[u].last().map_or(0.0, |&v| xs[v] / 2.0);
        for &v in &children[u] {
            xs[v] -= middle;
        }
        outlines[u] = [(0.0, 0.0)]
            .into_iter()
            .chain(joined.iter().map(|level| (level.0 - middle, level.1 - middle)))
            .collect();
    }
    for &u in order {
        for &v in &children[u] {
            xs[v] += xs[u];
        }
    }
    xs
}
