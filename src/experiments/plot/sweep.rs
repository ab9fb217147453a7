//! The plot of a sweep.

use std::path::Path;

use indexmap::IndexMap;
use rustc_hash::FxHashSet;

use super::{Dot, Line, NODES, Plot, Style, TIME, save};
use crate::error::Result;
use crate::experiments::{Law, Point, Results, Series};

impl Results {
    /// Draws parallel time against n as SVG; or against a parameter, if there is only one n.
    ///
    /// # Errors
    /// If the file cannot be written, or is a protocol or the rows of a sweep.
    pub fn save_plot(&self, path: impl AsRef<Path>) -> Result<()> {
        let series = self.series();
        let points: Vec<&Point> = series.iter().flat_map(|series| &series.points).collect();
        let y_label = if self.measures_silence() { "parallel time to silence (steps / n)" } else { TIME };

        let mut plot = if let Some(param) = varying_parameter(&points) {
            let title = format!("{}, n = {}", self.protocol(), points[0].n);
            Plot::new(&title, &self.header.params[param], y_label, against_parameter(&series, param))
        } else {
            let lines = series.iter().enumerate().flat_map(|(colour, it)| it.lines(&it.label, colour));
            Plot::new(self.protocol(), NODES, y_label, lines.collect())
        };
        let undecided: u64 = points.iter().map(|point| point.undecided).sum();
        if undecided > 0 {
            plot.note += &format!(". Hollow: too low, as undecided trials ({undecided} in all) are left out");
        }
        save(path.as_ref(), &[plot])
    }
}

/// The position of the first parameter that varies, if n does not.
fn varying_parameter(points: &[&Point]) -> Option<usize> {
    let first = points.first()?;
    if points.iter().any(|point| point.n != first.n) {
        return None;
    }
    (0..first.params.len())
        .find(|&param| points.iter().any(|point| point.params[param] != first.params[param]))
}

/// One line; or, if some points share a value of the parameter, one for each choice of the others.
fn against_parameter(all: &[Series], param: usize) -> Vec<Line> {
    let mut values = FxHashSet::default();
    let is_one_line =
        all.iter().flat_map(|series| &series.points).all(|point| values.insert(&point.params[param]));

    let mut dots_by_label: IndexMap<String, Vec<Dot>> = IndexMap::new();
    for series in all {
        for point in &series.points {
            let (name, value) = &point.params[param];
            let own = format!("{name}=");
            let others: Vec<&str> =
                series.label.split(' ').filter(|setting| !setting.starts_with(&own)).collect();
            let label = if is_one_line { String::new() } else { others.join(" ") };
            dots_by_label.entry(label).or_default().extend(point.dot(*value as f64));
        }
    }
    let coloured = dots_by_label.into_iter().enumerate();
    coloured.map(|(colour, (label, dots))| Line::new(&label, colour, Style::Joined, dots)).collect()
}

impl Point {
    pub(crate) fn dot(&self, x: f64) -> Option<Dot> {
        Some(Dot { is_hollow: self.undecided > 0, ..Dot::of(x, self.time?) })
    }
}

impl Series {
    pub(crate) fn dots(&self) -> Vec<Dot> {
        self.points.iter().filter_map(|point| point.dot(point.n as f64)).collect()
    }

    /// The best curve of one law, across the series' sizes.
    pub(crate) fn curve(&self, law: Law, colour: usize) -> Line {
        let (a, b) = self.fit.coefficients(law);
        let sizes =
            [self.points.first(), self.points.last()].map(|point| point.map_or(2.0, |point| point.n as f64));
        Line::curve(&self.fit.formula(law), colour, sizes, |n| a * law.at(n) + b)
    }

    /// The means, and their law if they have one.
    pub(crate) fn lines(&self, label: &str, colour: usize) -> Vec<Line> {
        let style = if self.fit.law.is_some() { Style::Marks } else { Style::Joined };
        let means = Line::new(label, colour, style, self.dots());
        [means].into_iter().chain(self.fit.law.map(|law| self.curve(law, colour))).collect()
    }
}
