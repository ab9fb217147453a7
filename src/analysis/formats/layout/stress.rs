//! Laying out a graph so that distances on the page follow distances in the graph.
//!
//! Stress is minimised by stochastic gradient descent (Zheng, Pawar and Goodman, "Graph Drawing by
//! Stochastic Gradient Descent"): each pair in turn is moved towards its proper distance.

use rand::SeedableRng;
use rand::rngs::Xoshiro256PlusPlus;
use rand::seq::SliceRandom;

use super::{Lists, Point, breadth_first, distance};

/// Finds a layout from any start.
pub(super) fn relax(lists: &Lists, points: Vec<Point>) -> Vec<Point> {
    descend(lists, points, f64::MAX)
}

/// Improves a layout in small moves, which keeps the branches of a tree in their order.
pub(super) fn settle(lists: &Lists, points: Vec<Point>) -> Vec<Point> {
    descend(lists, points, 0.6)
}

fn descend(lists: &Lists, mut points: Vec<Point>, boldest: f64) -> Vec<Point> {
    const ROUNDS: i32 = 24;
    let mut pairs: Vec<(u16, u16, u16)> = Vec::new();
    for u in 0..lists.len() {
        let depths = breadth_first(lists, u).1;
        pairs.extend((0..u).map(|v| (u as u16, v as u16, depths[v] as u16)));
    }
    pairs.shuffle(&mut Xoshiro256PlusPlus::seed_from_u64(0));
    let diameter = pairs.iter().map(|pair| f64::from(pair.2)).fold(1.0, f64::max);
    let (first, last) = ((diameter * diameter).min(boldest), 0.03);
    for round in 0..ROUNDS {
        let rate = first * (last / first).powf(f64::from(round) / f64::from(ROUNDS - 1));
        pairs.reverse();
        for &(u, v, wanted) in &pairs {
            let wanted = f64::from(wanted);
            pull(&mut points, u.into(), v.into(), wanted, (rate / (wanted * wanted)).min(1.0));
        }
    }
    points
}

/// Moves two points this share of the way to the distance wanted.
fn pull(points: &mut [Point], u: usize, v: usize, wanted: f64, share: f64) {
    let (a, b) = (points[u], points[v]);
    let apart = distance(a, b);
    let (x, y) = if apart < 1e-9 { (1.0, 0.0) } else { ((a.0 - b.0) / apart, (a.1 - b.1) / apart) };
    let shift = share * (apart - wanted) / 2.0;
    points[u] = (a.0 - shift * x, a.1 - shift * y);
    points[v] = (b.0 + shift * x, b.1 + shift * y);
}

/// Turns the layout to lie flat, scales it to give each node room, and pushes apart those that touch.
pub(super) fn spread(mut points: Vec<Point>, aspect: f64) -> Vec<Point> {
    let n = points.len() as f64;
    let mean = |points: &[Point], of: &dyn Fn(&Point) -> f64| points.iter().map(of).sum::<f64>() / n;
    let centre = (mean(&points, &|p| p.0), mean(&points, &|p| p.1));
    for p in &mut points {
        *p = (p.0 - centre.0, p.1 - centre.1);
    }
    let tilt = mean(&points, &|p| 2.0 * p.0 * p.1).atan2(mean(&points, &|p| p.0 * p.0 - p.1 * p.1)) / 2.0;
    let (sin, cos) = tilt.sin_cos();
    for p in &mut points {
        *p = (p.0 * cos + p.1 * sin, p.1 * cos - p.0 * sin);
    }

    // An ellipse with these standard deviations has the area 4π·wide·high.
    let (wide, high) = (mean(&points, &|p| p.0 * p.0).sqrt(), mean(&points, &|p| p.1 * p.1).sqrt().max(0.3));
    let stretch = (aspect * high / wide).clamp(0.85, aspect);
    let scale = (2.3 * n / (4.0 * std::f64::consts::PI * wide * stretch * high)).sqrt().max(1.6);
    for p in &mut points {
        *p = (p.0 * scale * stretch, p.1 * scale);
    }
    for _ in 0..60 {
        let mut is_clear = true;
        for (u, v) in (0..points.len()).flat_map(|u| (0..u).map(move |v| (u, v))) {
            if (points[u].0 - points[v].0).abs() < 1.0 && distance(points[u], points[v]) < 1.0 {
                pull(&mut points, u, v, 1.05, 1.0);
                is_clear = false;
            }
        }
        if is_clear {
            break;
        }
    }
    points
}
