//! The plots of a sweep.

use std::path::Path;

use indexmap::IndexMap;
use rustc_hash::FxHashSet;

use super::{Dot, Line, NODES, Plot, Style, save};
use crate::analysis::experiments::{Law, Point, Results, Series};
use crate::error::{Result, refuse};

impl Results {
    /// Draws parallel time against n as SVG; or against a parameter, if there is only one n.
    ///
    /// # Errors
    /// If the file cannot be written, or is a protocol or the rows of a sweep.
    pub fn save_plot(&self, path: impl AsRef<Path>) -> Result<()> {
        let series = self.series();
        let y_label = format!("{} (steps / n)", self.time_name());
        let mut plot = self.plot(&series, &y_label, Point::dot, |it, colour| it.lines(&it.label, colour));
        let [trials, undecided, missed] = totals(&series);
        if undecided > 0 {
            plot.note += &format!(". Hollow: too low, as undecided trials ({undecided} in all) are left out");
        }
        if let untimed @ 1.. = series.iter().flat_map(|it| &it.points).map(|point| point.untimed).sum::<u64>()
        {
            plot.note += &format!(". Trials whose time is unknown ({untimed} in all) are left out");
        }
        if missed > 0 {
            plot.note += &format!(". Crossed: target missed ({missed} of all {trials} trials)");
        }
        save(path.as_ref(), &[plot])
    }

    /// Draws the share of trials that met the target, against n or a parameter, as SVG.
    ///
    /// # Errors
    /// If no trial was judged against a target, or as for [`save_plot`](Self::save_plot).
    pub fn save_target_plot(&self, path: impl AsRef<Path>) -> Result<()> {
        let series = self.series();
        if series.iter().flat_map(|it| &it.points).all(|point| point.met.is_none()) {
            refuse!(
                "no trial was judged against a target, so there is no share to draw. Give the protocol a target, and steps enough"
            );
        }
        let against_n = |it: &Series, colour| {
            let dots = it.points.iter().filter_map(|point| point.share_dot(point.n as f64));
            vec![Line::new(&it.label, colour, Style::Joined, dots.collect())]
        };
        let mut plot = self.plot(&series, "share of trials that met the target", Point::share_dot, against_n);
        plot.y_is_log = false;
        plot.note = "Shares with 95% confidence intervals".into();
        let [_, undecided, _] = totals(&series);
        if undecided > 0 {
            plot.note += &format!(". Hollow: undecided trials ({undecided} in all) count as not meeting it");
        }
        save(path.as_ref(), &[plot])
    }

    /// Against n; or against a parameter, if there is only one n.
    fn plot(
        &self,
        series: &[Series],
        y_label: &str,
        dot: DotOf,
        against_n: impl Fn(&Series, usize) -> Vec<Line>,
    ) -> Plot {
        let points: Vec<&Point> = series.iter().flat_map(|series| &series.points).collect();
        if let Some(param) = varying_parameter(&points) {
            let title = format!("{}, n = {}", self.protocol(), points[0].n);
            return Plot::new(
                &title,
                &self.header.params[param],
                y_label,
                against_parameter(series, param, dot),
            );
        }
        let lines = series.iter().enumerate().flat_map(|(colour, it)| against_n(it, colour));
        Plot::new(self.protocol(), NODES, y_label, lines.collect())
    }
}

/// What is drawn of a point, at some x.
type DotOf = fn(&Point, f64) -> Option<Dot>;

/// How many trials there are, how many are undecided, and how many missed the target.
fn totals(series: &[Series]) -> [u64; 3] {
    let sum = |of: fn(&Point) -> u64| series.iter().flat_map(|it| &it.points).map(of).sum();
    [sum(|point| point.trials), sum(|point| point.undecided), sum(|point| point.missed)]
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
fn against_parameter(all: &[Series], param: usize, dot: DotOf) -> Vec<Line> {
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
            dots_by_label.entry(label).or_default().extend(dot(point, *value as f64));
        }
    }
    let coloured = dots_by_label.into_iter().enumerate();
    coloured.map(|(colour, (label, dots))| Line::new(&label, colour, Style::Joined, dots)).collect()
}

impl Point {
    pub(crate) fn dot(&self, x: f64) -> Option<Dot> {
        Some(Dot {
            is_hollow: self.undecided + self.untimed > 0,
            is_crossed: self.missed > 0,
            ..Dot::of(x, self.time?)
        })
    }

    fn share_dot(&self, x: f64) -> Option<Dot> {
        Some(Dot { is_hollow: self.undecided > 0, ..Dot::of_share(x, self.met?) })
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
