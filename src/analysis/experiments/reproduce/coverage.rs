//! Does a protocol build every graph of its language, as the paper's definition asks?

use super::lab::Lab;
use super::{Claim, Figure, Picture, Ruling, Section};
use crate::analysis::experiments::plot::{Exhibit, Gallery};
use crate::analysis::experiments::statistics::percent;
use crate::analysis::verifier::{Report, Verifier};
use crate::error::Result;
use crate::input::protocol::Protocol;

const SIZES: [u64; 3] = [4, 5, 6];

const WHY: &str = "Each node shows its degree. An edge is added only while one of its ends has fewer than l = 2, so \
    the last edge always leaves a node of degree 2 or less: the complete graph has none. And a node with fewer than 2 \
    can still link to any node below k = 3, so the triangle with a tail is not stable.";

pub(super) fn whole_language(lab: &Lab<'_>) -> Result<Section> {
    let verify = |name: &str| -> Result<Vec<Report>> {
        let protocol = Protocol::builtin(name, &[])?;
        SIZES.iter().map(|&n| Verifier::new(&protocol, n)?.monitor(&lab.monitor.part()).run()).collect()
    };
    let (trees, regular) = (verify("2-slot")?, verify("cross-edges")?);

    let claims = vec![
        claim("2-slot constructs its language: it builds every graph of it", &trees),
        claim("Protocol 3 constructs its language: it builds every graph of it", &regular),
    ];
    let picture = Picture::Graphs(gallery(&regular[0]));
    let figure = Figure { name: "never-built".into(), caption: WHY.into(), picture };
    Ok(Section { title: "Every graph of the language", claims, figures: vec![figure] })
}

fn claim(statement: &str, reports: &[Report]) -> Claim {
    let known = || reports.iter().filter_map(|report| Some((report.n, report.coverage.as_ref().ok()?)));
    let counts: Vec<String> =
        known().map(|(n, it)| format!("{} of {} at n = {n}", it.built, it.of)).collect();
    let is_whole = known().filter(|(_, it)| it.missing.is_empty()).count() == reports.len();
    Claim {
        statement: statement.into(),
        measurement: format!("Up to isomorphism it builds {}", counts.join(", ")),
        test: "By exhaustive search. Holds if every execution ends in the language and no graph is missing; fails if one is.",
        ruling: Ruling::of(
            is_whole && reports.iter().all(Report::is_correct),
            known().any(|(_, it)| !it.missing.is_empty()),
        ),
    }
}

fn gallery(report: &Report) -> Gallery {
    let built = report.networks.iter().map(|network| Exhibit {
        label: format!("built in {} of runs", percent(network.probability.unwrap_or_default(), 0)),
        stands_out: false,
        nodes: network.nodes,
        edges: network.edges.clone(),
    });
    let missing = report.coverage.iter().flat_map(|coverage| &coverage.missing).map(|graph| Exhibit {
        label: "never built".into(),
        stands_out: true,
        nodes: graph.nodes,
        edges: graph.edges.clone(),
    });
    let title = format!("The language of {} on {} nodes", report.protocol, report.n);
    Gallery { title, exhibits: built.chain(missing).collect() }
}
