//! The final network as SVG, for slides.

use std::collections::BTreeMap;
use std::io::{self, Write};

use super::layout::{Layout, WIDE};
use super::markup::escape;
use super::palette::Palette;
use crate::model::{NodeId, StateId};
use crate::simulation::run::Outcome;

const WIDTH: f64 = 1200.0;
const MARGIN: f64 = 20.0;
const LEGEND_ROW: f64 = 30.0;
const LEGEND_ITEMS: usize = 24;

/// `L_2` with its index lowered.
fn label(name: &str) -> String {
    match name.split_once('_').filter(|(stem, index)| !stem.is_empty() && !index.is_empty()) {
        Some((stem, index)) => {
            let index = index.replace(['{', '}'], "");
            format!(r#"{}<tspan font-size="72%" dy="0.22em">{}</tspan>"#, escape(stem), escape(&index))
        }
        None => escape(name),
    }
}

pub(crate) fn svg(outcome: &Outcome, out: &mut dyn Write) -> io::Result<()> {
    let (graph, palette) = (outcome.graph(), Palette::of(outcome.protocol().table()));
    let layout = Layout::of(graph, graph.nodes().collect(), outcome.protocol().leader(), WIDE);
    let scale = ((WIDTH - 2.0 * MARGIN) / layout.width).min(760.0 / layout.height).min(80.0);
    let left = (WIDTH - scale * layout.width) / 2.0;
    let at = |u: NodeId| {
        let (x, y) = layout.positions[u.index()];
        (left + x * scale, 3.0 * MARGIN + y * scale)
    };
    let mut states: BTreeMap<StateId, usize> = BTreeMap::new();
    for u in graph.nodes() {
        *states.entry(outcome.state_id(u)).or_default() += 1;
    }

    let legend_top = 4.5 * MARGIN + layout.height * scale;
    let height = legend_top + LEGEND_ROW * states.len().min(LEGEND_ITEMS).div_ceil(6) as f64;
    let title = escape(&format!("{}, n = {}, seed {}", outcome.protocol(), outcome.n(), outcome.seed()));
    writeln!(
        out,
        r##"<svg xmlns="http://www.w3.org/2000/svg" width="{WIDTH}" height="{height:.0}" viewBox="0 0 {WIDTH} {height:.0}" font-family="sans-serif">
<title>{title}</title>
<rect width="100%" height="100%" fill="#fff"/>
<text x="{}" y="34" font-size="22" text-anchor="middle">{title}</text>
<g stroke="#556" stroke-width="{:.2}" stroke-opacity="0.7">"##,
        WIDTH / 2.0,
        (scale / 22.0).clamp(0.7, 3.0)
    )?;
    for (u, v) in graph.edges() {
        let ((x1, y1), (x2, y2)) = (at(u), at(v));
        writeln!(out, r#"<line x1="{x1:.1}" y1="{y1:.1}" x2="{x2:.1}" y2="{y2:.1}"/>"#)?;
    }
    writeln!(out, r#"</g><g text-anchor="middle">"#)?;
    let radius = (0.38 * scale).max(2.5);
    for u in graph.nodes() {
        let ((x, y), name) = (at(u), outcome.state(u));
        let (fill, rim) = (palette.colour(outcome.state_id(u)), (radius / 12.0).max(0.5));
        write!(
            out,
            r##"<circle cx="{x:.1}" cy="{y:.1}" r="{radius:.1}" fill="{fill}" stroke="#223" stroke-width="{rim:.1}">"##
        )?;
        writeln!(out, "<title>node {u}: {}</title></circle>", escape(name))?;
        let size = radius * (3.0 / name.chars().count() as f64).min(1.0);
        if size >= 6.0 {
            writeln!(
                out,
                r#"<text x="{x:.1}" y="{:.1}" font-size="{size:.1}">{}</text>"#,
                y + 0.3 * size,
                label(name)
            )?;
        }
    }
    writeln!(out, "</g>")?;
    let column = (WIDTH - 2.0 * MARGIN) / 6.0;
    let first = (WIDTH - column * states.len().min(6) as f64) / 2.0 + 40.0;
    for (i, (&state, nodes)) in states.iter().take(LEGEND_ITEMS).enumerate() {
        let name = outcome.protocol().state_name(state);
        let (x, y) = (first + column * (i % 6) as f64, legend_top + LEGEND_ROW * (i / 6) as f64);
        writeln!(
            out,
            r##"<circle cx="{x:.0}" cy="{y:.0}" r="9" fill="{}" stroke="#223"/>"##,
            palette.colour(state)
        )?;
        writeln!(
            out,
            r#"<text x="{:.0}" y="{:.0}" font-size="18">{} × {nodes}</text>"#,
            x + 16.0,
            y + 6.0,
            escape(name)
        )?;
    }
    writeln!(out, "</svg>")
}
