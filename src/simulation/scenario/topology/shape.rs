//! The graphs that have a name, and fit any n.

use std::fmt;

use crate::error::{Result, refuse};
use crate::model::NodeId;
use crate::storage::Stream;

pub(super) const NAMES: [&str; 6] = ["line", "ring", "star", "clique", "grid", "random(p)"];

#[derive(Clone, Copy, Debug)]
pub(super) enum Shape {
    /// 0–1–2…
    Line,
    Ring,
    /// With centre 0.
    Star,
    Clique,
    /// ⌈√n⌉ columns, filled row by row.
    Grid,
    /// Each edge is there with this chance.
    Random(f64),
}

impl Shape {
    /// `None` if the text is not meant as a shape.
    pub fn parse(text: &str) -> Result<Option<Self>> {
        let name = text.trim();
        let plain = [Self::Line, Self::Ring, Self::Star, Self::Clique, Self::Grid];
        if let Some(shape) = plain.into_iter().find(|shape| shape.to_string().eq_ignore_ascii_case(name)) {
            return Ok(Some(shape));
        }
        let Some(rest) = name.strip_prefix("random").filter(|rest| rest.is_empty() || rest.starts_with('('))
        else {
            return Ok(None);
        };
        match rest.strip_prefix('(').and_then(|rest| rest.strip_suffix(')')).and_then(chance) {
            Some(chance) if (0.0..=1.0).contains(&chance) => Ok(Some(Self::Random(chance))),
            _ => refuse!(
                "`{name}` needs the chance of an edge, from 0 to 1. Write random(0.1), random(10%) or random(1/10)"
            ),
        }
    }

    pub fn expected_edges(self, n: u32) -> u64 {
        let (n, pairs) = (u64::from(n), u64::from(n) * u64::from(n - 1) / 2);
        match self {
            Self::Line | Self::Star => n - 1,
            Self::Ring => n,
            Self::Grid => 2 * n,
            Self::Clique => pairs,
            Self::Random(chance) => (chance * pairs as f64) as u64,
        }
    }

    /// Each with its lower end first. On two nodes, a ring has its one edge twice.
    pub fn edges(self, n: u32, stream: Stream) -> Vec<(NodeId, NodeId)> {
        let line = (1..n).map(|v| (v - 1, v));
        let edges: Vec<(u32, u32)> = match self {
            Self::Line => line.collect(),
            Self::Ring => line.chain([(0, n - 1)]).collect(),
            Self::Star => (1..n).map(|v| (0, v)).collect(),
            Self::Clique => (1..n).flat_map(|v| (0..v).map(move |u| (u, v))).collect(),
            Self::Grid => {
                let width = (n - 1).isqrt() + 1;
                line.filter(|(_, v)| v % width != 0).chain((width..n).map(|v| (v - width, v))).collect()
            }
            Self::Random(chance) => random(n, chance, stream),
        };
        edges.into_iter().map(|(u, v)| (NodeId(u), NodeId(v))).collect()
    }
}

/// `0.1`, `10%` or `1/10`.
fn chance(text: &str) -> Option<f64> {
    let number = |text: &str| text.trim().parse::<f64>().ok();
    match (text.trim().strip_suffix('%'), text.split_once('/')) {
        (Some(percent), _) => Some(number(percent)? / 100.0),
        (None, Some((above, below))) => Some(number(above)? / number(below)?),
        (None, None) => number(text),
    }
}

/// Goes through the pairs in order, and jumps over a geometric number of them after each edge. So the
/// time follows the edges and not the pairs. The logarithms are the same on every platform.
fn random(n: u32, chance: f64, stream: Stream) -> Vec<(u32, u32)> {
    let mut edges = Vec::new();
    let (mut u, mut v) = (0u64, 1);
    while chance > 0.0 && v < n {
        let left_out = libm::log(1.0 - stream.fraction(edges.len() as u64)) / libm::log1p(-chance);
        u = u.saturating_add(left_out as u64);
        while v < n && u >= v.into() {
            (u, v) = (u - u64::from(v), v + 1);
        }
        if v < n {
            edges.push((u as u32, v));
            u += 1;
        }
    }
    edges
}

impl fmt::Display for Shape {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Line => f.write_str("line"),
            Self::Ring => f.write_str("ring"),
            Self::Star => f.write_str("star"),
            Self::Clique => f.write_str("clique"),
            Self::Grid => f.write_str("grid"),
            Self::Random(chance) => write!(f, "random({chance})"),
        }
    }
}
