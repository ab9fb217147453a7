//! How often a network with no leader ends in several parts, and what is then left apart.
//!
//! It happens in a few runs of a thousand, so it takes thousands of trials to see.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use super::Figure;
use super::lab::{Lab, Plan};
use crate::analysis::experiments::plot::{Dot, Line, NODES, Plot, Style};
use crate::analysis::experiments::{Row, Share};
use crate::error::Result;
use crate::model::NodeId;
use crate::storage::Graph;

const SIZES: [u64; 3] = [100, 1_000, 10_000];
const TRIALS: u64 = 6_000;

pub(super) fn figure(lab: &Lab<'_>) -> Result<Figure> {
    let (mut lines, mut findings) = (Vec::new(), Vec::new());
    let sizes = SIZES.map(|n| n.to_string()).join(",");
    for (colour, (k, l)) in [("3", "2"), ("4", "2"), ("4", "3")].into_iter().enumerate() {
        let name = format!("apart-k{k}-l{l}");
        let plan = Plan { name: &name, sizes: &sizes, params: &[("k", k), ("l", l)], trials: TRIALS };
        let is_apart = |row: &Row| row.components > 1;
        let triangles = AtomicU64::new(0);
        let results = lab.with_a_second_look("leaderless-cross-edges", plan, is_apart, |outcome| {
            triangles.fetch_add(has_a_lone_triangle(outcome.graph()).into(), Relaxed);
        })?;

        let failures =
            SIZES.map(|n| results.rows().iter().filter(|row| row.n == n && is_apart(row)).count() as u64);
        let (all, label) = (failures.iter().sum(), format!("k={k} l={l}"));
        findings.push(format!(
            "{label}: {} runs, or {} of all; {} of them have a triangle that stands alone",
            failures.map(|count| count.to_string()).join(", "),
            Share::of(all, results.rows().len() as u64),
            triangles.into_inner()
        ));
        let dots = SIZES
            .into_iter()
            .zip(failures)
            .map(|(n, count)| Dot::of_share(n as f64, Share::of(count, TRIALS)));
        lines.push(Line::new(&label, colour, Style::Joined, dots.map(|dot| dot.scaled(100.0)).collect()));
    }

    let plot =
        Plot::new("With no leader, the network may end in parts", NODES, "runs that end in parts, %", lines);
    let caption = format!(
        "leaderless-cross-edges, {TRIALS} trials at each of n = {}. The runs that end in several parts are, for {}.",
        sizes.replace(',', ", "),
        findings.join(". For ")
    );
    Ok(Figure::new("apart", caption, [Plot { y_is_log: false, ..plot }]))
}

/// Three nodes that are joined to each other, and to no other.
fn has_a_lone_triangle(graph: &Graph) -> bool {
    let is_a_corner = |u: NodeId| match graph.neighbours(u).collect::<Vec<_>>()[..] {
        [v, w] => graph.has_edge(v, w) && graph.degree(v) == 2 && graph.degree(w) == 2,
        _ => false,
    };
    graph.nodes().any(is_a_corner)
}
