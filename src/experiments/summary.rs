//! From the rows of a sweep to means, growth laws and a plot.

use std::path::Path;

use super::fit::{Fit, Law};
use super::plot::{self, Dot, Line, Plot, Style};
use super::results::{Results, Row};
use super::statistics::Estimate;
use crate::error::Result;
use crate::observer::Verdict;

/// The trials at one n of one series.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Point {
    /// The number of nodes.
    pub n: u64,
    /// Each parameter with its value.
    pub params: Vec<(String, i64)>,
    /// How many trials there were, decided or not.
    pub trials: u64,
    /// How many of them ended undecided. They are in no mean.
    pub undecided: u64,
    /// How many decided trials missed the target.
    pub missed: u64,
    /// The parallel time of the decided trials, if there are any.
    pub time: Option<Estimate>,
}

/// The points that share one choice of parameters.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Series {
    /// That choice, such as "k=3 l=2" or "k=log".
    pub label: String,
    /// Its points, by n.
    pub points: Vec<Point>,
    /// Growth of parallel time in n. A point with undecided trials is left out, as its mean is too low.
    pub fit: Fit,
}

impl Results {
    /// Whether times are to silence, because the output never changed, as in a population protocol.
    pub fn measures_silence(&self) -> bool {
        self.rows.iter().all(|row| row.running_time == 0)
            && self.rows.iter().any(|row| row.verdict == Verdict::Silent && row.steps > 0)
    }

    /// The rows, grouped and averaged.
    pub fn series(&self) -> Vec<Series> {
        let to_silence = self.measures_silence();
        let point = |rows: &[Row]| {
            let decided = || rows.iter().filter(|row| row.verdict != Verdict::Undecided);
            let time =
                |row: &Row| if to_silence { row.steps as f64 / row.n as f64 } else { row.parallel_time() };
            Point {
                n: rows[0].n,
                params: self.header.params.iter().cloned().zip(rows[0].params.iter().copied()).collect(),
                trials: rows.len() as u64,
                undecided: (rows.len() - decided().count()) as u64,
                missed: decided().filter(|row| row.target_holds == Some(false)).count() as u64,
                time: Estimate::of(decided().map(time)),
            }
        };
        let series = |rows: &[Row]| {
            let mut points: Vec<Point> = rows.chunk_by(|a, b| a.n == b.n).map(point).collect();
            points.sort_by_key(|point| point.n);
            let whole = points.iter().filter(|point| point.undecided == 0);
            let samples: Vec<_> = whole.filter_map(|point| Some((point.n as f64, point.time?))).collect();
            let settings: Vec<&str> = rows[0]
                .series
                .split(' ')
                .filter(|it| it.contains('=') && !it.ends_with("=default"))
                .collect();
            Series { label: settings.join(" "), fit: Fit::of(&samples), points }
        };
        self.rows.chunk_by(|a, b| a.series == b.series).map(series).collect()
    }

    /// Draws parallel time against n as SVG; or against a parameter, if there is only one n.
    ///
    /// # Errors
    /// If the file cannot be written.
    pub fn save_plot(&self, path: impl AsRef<Path>) -> Result<()> {
        let series = self.series();
        let points = || series.iter().flat_map(|series| &series.points);
        let y_label =
            if self.measures_silence() { "parallel time to silence (steps / n)" } else { plot::TIME };
        let undecided: u64 = points().map(|point| point.undecided).sum();
        let mut title = self.header.protocol.clone();
        let first = points().next();
        let varying =
            |i: &usize| points().any(|point| Some(point.params[*i].1) != first.map(|it| it.params[*i].1));
        let axis = (0..self.header.params.len())
            .find(varying)
            .filter(|_| points().all(|it| Some(it.n) == first.map(|it| it.n)));
        let (x_label, lines) = match axis {
            Some(i) => {
                title += &format!(", n = {}", first.map_or(0, |it| it.n));
                (self.header.params[i].as_str(), across(&series, i))
            }
            None => {
                (plot::NODES, series.iter().enumerate().flat_map(|(i, it)| it.lines(&it.label, i)).collect())
            }
        };
        let mut plot = Plot::new(&title, x_label, y_label, lines);
        if undecided > 0 {
            plot.note +=
                &format!(". Hollow: some trials undecided ({undecided} in all) and left out, so too low");
        }
        plot::save(path.as_ref(), &[plot])
    }
}

/// One line against parameter `axis`. Series that share its value go to separate lines.
fn across(series: &[Series], axis: usize) -> Vec<Line> {
    let points: Vec<&Point> = series.iter().flat_map(|series| &series.points).collect();
    let is_function =
        points.iter().enumerate().all(|(i, a)| points[..i].iter().all(|b| a.params[axis] != b.params[axis]));
    let mut lines: indexmap::IndexMap<String, Vec<Dot>> = indexmap::IndexMap::new();
    for (series, point) in
        series.iter().flat_map(|series| series.points.iter().map(move |point| (series, point)))
    {
        let own = format!("{}=", point.params[axis].0);
        let others: Vec<&str> =
            series.label.split(' ').filter(|it| !is_function && !it.starts_with(&own)).collect();
        lines.entry(others.join(" ")).or_default().extend(point.dot(point.params[axis].1 as f64));
    }
    lines
        .into_iter()
        .enumerate()
        .map(|(i, (label, dots))| Line::new(&label, i, Style::Joined, dots))
        .collect()
}

impl Point {
    pub(super) fn dot(&self, x: f64) -> Option<Dot> {
        Some(Dot { is_hollow: self.undecided > 0, ..Dot::of(x, self.time?) })
    }
}

impl Series {
    pub(super) fn dots(&self) -> Vec<Dot> {
        self.points.iter().filter_map(|point| point.dot(point.n as f64)).collect()
    }

    /// The best curve of one law, across the series' sizes.
    pub(super) fn curve(&self, law: Law, colour: usize) -> Line {
        let (a, b) = self.fit.coefficients(law);
        let sizes =
            [self.points.first(), self.points.last()].map(|point| point.map_or(2.0, |point| point.n as f64));
        Line::curve(&self.fit.formula(law), colour, sizes, |n| a * law.at(n) + b)
    }

    /// The means, and their law if they have one.
    pub(super) fn lines(&self, label: &str, colour: usize) -> Vec<Line> {
        let style = if self.fit.law.is_some() { Style::Marks } else { Style::Joined };
        let means = Line::new(label, colour, style, self.dots());
        [means].into_iter().chain(self.fit.law.map(|law| self.curve(law, colour))).collect()
    }
}
