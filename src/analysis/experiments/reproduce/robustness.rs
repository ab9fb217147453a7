//! How much of a network stays connected when nodes crash after it stands?

use super::lab::Lab;
use super::{Figure, Section};
use crate::analysis::experiments::Estimate;
use crate::analysis::experiments::plot::{Dot, Line, Plot, Style};
use crate::analysis::experiments::statistics;
use crate::error::{Error, Result};
use crate::input::protocol::Protocol;
use crate::simulation::run::{Mode, Simulation};
use crate::simulation::scenario::{Crash, Scheduler};
use crate::storage::{Graph, UnionFind};

const N: u64 = 16_384;
const TRIALS: u64 = 20;
const PERCENTS: [f64; 6] = [1.0, 5.0, 10.0, 20.0, 30.0, 40.0];
/// Those that the caption quotes.
const QUOTED: [f64; 3] = [1.0, 10.0, 30.0];

pub(super) fn after_crashes(lab: &Lab<'_>) -> Result<Section> {
    let networks = [
        ("tree, 2-slot", Protocol::builtin("2-slot", &[])?),
        ("(2, 3)-regular", Protocol::builtin("cross-edges", &[("k", 3)])?),
        ("(3, 4)-regular", Protocol::builtin("cross-edges", &[("k", 4)])?),
    ];
    let (mut lines, mut findings) = (Vec::new(), Vec::new());
    for (colour, (label, protocol)) in networks.iter().enumerate() {
        let dots = PERCENTS.map(|percent| share_connected(lab, protocol, percent));
        let dots = dots.into_iter().filter_map(Result::transpose).collect::<Result<Vec<Dot>>>()?;
        let quoted = dots.iter().filter(|dot| QUOTED.contains(&dot.x));
        let shares: Vec<String> = quoted
            .map(|dot| {
                format!(
                    "{} ± {}",
                    statistics::percent(dot.y / 100.0, 1),
                    statistics::percent((dot.high - dot.y) / 100.0, 1)
                )
            })
            .collect();
        findings.push(format!("{label}: {}", shares.join(", ")));
        lines.push(Line::new(label, colour, Style::Joined, dots));
    }

    let title = "What stays connected when nodes crash";
    let plot =
        Plot::new(title, "nodes that crash, %", "survivors in the largest component, %", lines).linear();
    let caption = format!(
        "n = {N}, {TRIALS} trials a point. The nodes are picked at random once the network stands, and none of these \
         protocols repairs anything. The largest component when 1%, 10% and 30% crash: {}.",
        findings.join("; ")
    );
    Ok(Section {
        title: "Crashes",
        claims: Vec::new(),
        figures: vec![Figure::new("crashes", caption, [plot])],
    })
}

/// The percentage of the survivors that are in the largest component.
fn share_connected(lab: &Lab<'_>, protocol: &Protocol, percent: f64) -> Result<Option<Dot>> {
    let setup = Simulation::builder(protocol, N).mode(Mode::Sequential).scheduler(Scheduler::Skip);
    let setup = setup.crash(Crash::of_percent(percent)).monitor(&lab.monitor.part());
    let mut shares = Vec::new();
    for trial in 0..TRIALS {
        let outcome = setup.clone().seed(lab.seed.wrapping_add(trial)).build()?.run()?;
        if outcome.was_interrupted() {
            return Err(Error::Interrupted);
        }
        let graph = outcome.graph();
        shares.push(100.0 * f64::from(largest_component(graph)) / f64::from(graph.survivor_count()));
    }
    Ok(Estimate::of(shares).map(|estimate| Dot::of(percent, estimate)))
}

fn largest_component(graph: &Graph) -> u32 {
    let mut parts = UnionFind::new(graph.population());
    for (u, v) in graph.edges() {
        parts.union(u, v);
    }
    let mut sizes = vec![0; graph.population() as usize];
    for u in graph.nodes() {
        sizes[parts.root(u).index()] += 1;
    }
    sizes.into_iter().max().unwrap_or(0)
}
