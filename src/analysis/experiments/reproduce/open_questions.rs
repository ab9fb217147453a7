//! The two questions of the paper's conclusions.

use super::degrees::Degrees;
use super::lab::{Lab, Plan};
use super::{Figure, Section, apart};
use crate::analysis::experiments::plot::{Dot, Line, NODES, Plot, Style, TIME};
use crate::analysis::experiments::statistics::percent;
use crate::analysis::experiments::{Series, Share};
use crate::error::Result;
use crate::simulation::judge::Verdict;

fn degree_deviation(degrees: &Degrees) -> f64 {
    let mean = degrees.mean(|degree| degree);
    degrees.mean(|degree| (degree - mean).powi(2)).sqrt()
}

/// "9.1 at l = 1, 8.2 at l = 2, …".
fn listed(dots: &[Dot]) -> String {
    dots.iter().map(|dot| format!("{:.2} at l = {}", dot.y, dot.x)).collect::<Vec<_>>().join(", ")
}

pub(super) fn wider_gap(lab: &Lab<'_>) -> Result<Section> {
    let sizes = [1204, if lab.is_full { 1_000_000 } else { 16_384 }];
    let list = sizes.map(|n| n.to_string()).join(",");
    let data = lab.with_degrees(Plan {
        name: "each-l",
        sizes: &list,
        params: &[("k", "8"), ("l", "1..7")],
        trials: 20,
    })?;
    let line = |size: usize, dot: &dyn Fn(usize, f64) -> Option<Dot>| {
        let dots = (0..data.series.len()).filter_map(|i| dot(i, i as f64 + 1.0));
        Line::new(&format!("n = {}", sizes[size]), size, Style::Joined, dots.collect())
    };
    let times = [0, 1].map(|size| line(size, &|i, l| data.series[i].points[size].dot(l)));
    let spreads = [0, 1]
        .map(|size| line(size, &|i, l| Some(Dot::of(l, data.estimate(i, sizes[size], degree_deviation)?))));
    let caption = format!(
        "cross-edges with k = 8, 20 trials a point. At n = {}, parallel time is {}. The standard deviation of degree is {}. \
         With l = 1 no cross edge forms, and the network is a tree.",
        sizes[0],
        listed(&times[0].dots),
        listed(&spreads[0].dots)
    );
    let plots = [
        Plot::new("Time as l falls away from k = 8", "l", TIME, times.to_vec()),
        Plot::new(
            "Uniformity as l falls away from k = 8",
            "l",
            "standard deviation of degree",
            spreads.to_vec(),
        ),
    ];
    Ok(Section {
        title: "Open question: a wider gap between l and k",
        claims: Vec::new(),
        figures: vec![Figure::new("wider-gap", caption, plots)],
    })
}

pub(super) fn no_leader(lab: &Lab<'_>) -> Result<Section> {
    let (mut times, mut chances, mut findings) = (Vec::new(), Vec::new(), Vec::new());
    let sizes = if lab.is_full { "16..262144:x4,1e6" } else { "16..16384:x4" };
    for (i, (k, l)) in [("3", "1"), ("3", "2"), ("4", "2"), ("4", "3")].into_iter().enumerate() {
        let name = format!("leaderless-k{k}-l{l}");
        let data = lab.builtin(
            "leaderless-cross-edges",
            Plan { name: &name, sizes, params: &[("k", k), ("l", l)], trials: 100 },
        )?;
        let Series { label, points, fit } = &data.series[0];
        let chance = |n: u64| {
            let decided = data.results.iter().filter(|row| row.n == n && row.verdict != Verdict::Undecided);
            let connected: Vec<bool> = decided.map(|row| row.components == 1).collect();
            let hits = connected.iter().filter(|&&it| it).count() as u64;
            (!connected.is_empty()).then(|| Dot::of_share(n as f64, Share::of(hits, connected.len() as u64)))
        };
        let dots: Vec<Dot> = points.iter().filter_map(|point| chance(point.n)).collect();
        findings.extend(dots.last().map(|dot| {
            let [share, low, high] = [dot.y, dot.low, dot.high].map(|it| percent(it, 0));
            format!("{label}: time {fit}; connected in {share} of runs ({low} to {high}) at n = {}", dot.x)
        }));
        times.push(Line::new(label, i, Style::Joined, data.series[0].dots()));
        chances.push(Line::new(label, i, Style::Joined, dots));
    }
    let plots = [
        Plot::new("Time with no leader", NODES, TIME, times),
        Plot {
            y_is_log: false,
            ..Plot::new(
                "The chance of a connected network with no leader",
                NODES,
                "share of runs that end connected",
                chances,
            )
        },
    ];
    let caption = format!("leaderless-cross-edges, 100 trials a point. {}.", findings.join(". "));
    Ok(Section {
        title: "Open question: no leader",
        claims: Vec::new(),
        figures: vec![Figure::new("no-leader", caption, plots), apart::figure(lab)?],
    })
}
