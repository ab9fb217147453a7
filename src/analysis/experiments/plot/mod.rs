//! Plots as data. `draw` turns them into SVG with plotters, which needs no fonts for that.

mod census;
mod draw;
mod gallery;
mod scale;
mod sweep;

use std::path::Path;

pub(super) use draw::svg;
pub(super) use gallery::{Exhibit, Gallery};

use super::csv::{as_inner_text, record};
use super::statistics::{Estimate, Share};
use crate::error::Result;
use crate::input::files::write_output;

pub(super) const TIME: &str = "parallel time (steps / n)";
pub(super) const NODES: &str = "nodes, n";

/// A value with its 95% confidence interval.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Dot {
    pub x: f64,
    pub y: f64,
    pub low: f64,
    pub high: f64,
    /// Drawn as an outline, to say that it cannot be taken at face value.
    pub is_hollow: bool,
    /// Drawn with a cross over it, to say that some of its runs missed their target.
    pub is_crossed: bool,
}

impl Dot {
    pub fn exact(x: f64, y: f64) -> Self {
        Self { x, y, low: y, high: y, is_hollow: false, is_crossed: false }
    }

    pub fn of(x: f64, estimate: Estimate) -> Self {
        let margin = estimate.margin().unwrap_or(0.0);
        Self { low: estimate.mean - margin, high: estimate.mean + margin, ..Self::exact(x, estimate.mean) }
    }

    pub fn of_share(x: f64, Share { value, low, high }: Share) -> Self {
        Self { low, high, ..Self::exact(x, value) }
    }

    pub fn scaled(self, by: f64) -> Self {
        Self { y: self.y * by, low: self.low * by, high: self.high * by, ..self }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Style {
    /// Markers with error bars.
    Marks,
    /// The same, joined by lines.
    Joined,
    /// A line in a band, for a value over time.
    Band,
    /// A dashed curve that is fitted or derived, not measured.
    Dashed,
}

#[derive(Clone, Debug)]
pub(crate) struct Line {
    pub label: String,
    /// Picks the colour and the marker.
    pub colour: usize,
    pub style: Style,
    pub dots: Vec<Dot>,
}

impl Line {
    pub fn new(label: &str, colour: usize, style: Style, mut dots: Vec<Dot>) -> Self {
        dots.sort_by(|a, b| a.x.total_cmp(&b.x));
        Self { label: if label.is_empty() { "mean" } else { label }.into(), colour, style, dots }
    }

    /// A function between two positive values of x.
    pub fn curve(label: &str, colour: usize, [from, to]: [f64; 2], function: impl Fn(f64) -> f64) -> Self {
        let xs = (0..=40).map(|i| from * (to / from).powf(f64::from(i) / 40.0));
        Self::new(label, colour, Style::Dashed, xs.map(|x| Dot::exact(x, function(x))).collect())
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Plot {
    pub title: String,
    /// A line under the title.
    pub note: String,
    pub x_label: String,
    pub y_label: String,
    pub x_is_log: bool,
    pub y_is_log: bool,
    pub lines: Vec<Line>,
}

impl Plot {
    /// An axis is logarithmic if its measured values span a wide range.
    pub fn new(title: &str, x_label: &str, y_label: &str, lines: Vec<Line>) -> Self {
        let spans = |of: fn(&Dot) -> f64, ratio: f64| {
            let values = || {
                lines.iter().filter(|line| line.style != Style::Dashed).flat_map(|line| &line.dots).map(of)
            };
            let (least, most) = (values().fold(f64::MAX, f64::min), values().fold(0.0, f64::max));
            least > 0.0 && most > ratio * least
        };
        Self {
            title: title.into(),
            note: "Means with 95% confidence intervals".into(),
            x_label: x_label.into(),
            y_label: y_label.into(),
            x_is_log: spans(|dot| dot.x, 30.0),
            y_is_log: spans(|dot| dot.y, 30.0),
            lines,
        }
    }

    pub fn linear(self) -> Self {
        Self { x_is_log: false, y_is_log: false, ..self }
    }
}

/// Writes the plots, one above the other, as one SVG.
pub(super) fn save(path: &Path, plots: &[Plot]) -> Result<()> {
    let svg = svg(plots)?;
    write_output(path, |out| out.write_all(svg.as_bytes()))
}

/// Writes every value that the plots draw.
pub(super) fn save_data(path: &Path, plots: &[Plot]) -> Result<()> {
    write_output(path, |out| {
        out.write_all(&record(["x_axis", "y_axis", "series", "x", "y", "low_95", "high_95"]))?;
        for (plot, line) in plots.iter().flat_map(|plot| plot.lines.iter().map(move |line| (plot, line))) {
            for dot in &line.dots {
                let names = [&plot.x_label, &plot.y_label, &line.label].map(|name| as_inner_text(name));
                out.write_all(&record(
                    names.into_iter().chain([dot.x, dot.y, dot.low, dot.high].map(|it| it.to_string())),
                ))?;
            }
        }
        Ok(())
    })
}
