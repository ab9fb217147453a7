//! A row of small graphs, each with a label.

use std::f64::consts::TAU;
use std::path::Path;

use crate::analysis::experiments::csv::record;
use crate::analysis::formats::markup::escape;
use crate::error::Result;
use crate::input::files::write_output;
use crate::model::NodeId;

const WIDTH: f64 = 920.0;
const HEIGHT: f64 = 300.0;
/// Of the circle on which a graph's nodes stand.
const RADIUS: f64 = 78.0;

pub(crate) struct Gallery {
    pub title: String,
    pub exhibits: Vec<Exhibit>,
}

pub(crate) struct Exhibit {
    pub label: String,
    /// It is drawn in the colour of a warning.
    pub stands_out: bool,
    pub nodes: u32,
    pub edges: Vec<(NodeId, NodeId)>,
}

impl Gallery {
    pub fn svg(&self) -> String {
        let mut svg = format!(
            r##"<svg xmlns="http://www.w3.org/2000/svg" width="{WIDTH}" height="{HEIGHT}" viewBox="0 0 {WIDTH} {HEIGHT}" font-family="sans-serif" font-size="16" text-anchor="middle">
<rect width="100%" height="100%" fill="#fff"/>
<text x="20" y="30" font-size="18" text-anchor="start">{}</text>
"##,
            escape(&self.title)
        );
        let column = WIDTH / self.exhibits.len() as f64;
        for (i, exhibit) in self.exhibits.iter().enumerate() {
            svg += &exhibit.svg(column * (i as f64 + 0.5), HEIGHT / 2.0);
        }
        svg + "</svg>\n"
    }

    /// Writes every edge that is drawn.
    pub fn save_data(&self, path: &Path) -> Result<()> {
        write_output(path, |out| {
            out.write_all(&record(["graph", "label", "u", "v"]))?;
            for (i, Exhibit { label, edges, .. }) in self.exhibits.iter().enumerate() {
                for (u, v) in edges {
                    out.write_all(&record([i.to_string(), label.clone(), u.to_string(), v.to_string()]))?;
                }
            }
            Ok(())
        })
    }
}

impl Exhibit {
    /// Around a centre, with each node's degree written on it.
    fn svg(&self, x: f64, y: f64) -> String {
        let colour = if self.stands_out { "#d55e00" } else { "#0072b2" };
        let at = |u: NodeId| {
            let angle = TAU * (f64::from(u.0) + 0.5) / f64::from(self.nodes);
            (x + RADIUS * angle.sin(), y - RADIUS * angle.cos())
        };

        let mut svg = String::new();
        for &(u, v) in &self.edges {
            let ((x1, y1), (x2, y2)) = (at(u), at(v));
            svg += &format!(
                r#"<path d="M{x1:.0} {y1:.0}L{x2:.0} {y2:.0}" stroke="{colour}" stroke-width="3"/>"#
            );
        }
        for u in (0..self.nodes).map(NodeId) {
            let ((x, y), degree) = (at(u), self.edges.iter().filter(|&&(a, b)| a == u || b == u).count());
            svg += &format!(r#"<circle cx="{x:.0}" cy="{y:.0}" r="16" fill="{colour}"/>"#);
            svg += &format!(r##"<text x="{x:.0}" y="{:.0}" fill="#fff">{degree}</text>"##, y + 6.0);
        }
        svg + &format!("<text x=\"{x:.0}\" y=\"{:.0}\">{}</text>\n", y + RADIUS + 35.0, escape(&self.label))
    }
}
