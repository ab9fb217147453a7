//! From the rows of a sweep to means and growth laws.

use std::iter::Peekable;

use super::{Estimate, Fit, Share};
use crate::experiments::rows::{Results, Row};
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
    /// The share of all trials that were decided and met the target, if there is a target.
    pub met: Option<Share>,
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
    /// Whether times are settling times, because the output never changed, as in a population protocol.
    pub fn measures_silence(&self) -> bool {
        self.iter().all(|row| row.running_time == 0) && self.iter().any(|row| row.settling_time > Some(0))
    }

    /// What the means are of: "parallel time", "parallel time to silence", "parallel settling time" or,
    /// if nodes crash, "parallel repair time".
    pub fn time_name(&self) -> &'static str {
        if self.iter().any(|row| row.repair_time.is_some()) {
            "parallel repair time"
        } else if !self.measures_silence() {
            "parallel time"
        } else if self.iter().any(|row| row.verdict == Verdict::CountsStable) {
            "parallel settling time"
        } else {
            "parallel time to silence"
        }
    }

    /// The rows, grouped and averaged.
    pub fn series(&self) -> Vec<Series> {
        self.iter_series().collect()
    }

    /// As [`series`](Self::series), one at a time, for a sweep with very many points.
    pub fn iter_series(&self) -> impl Iterator<Item = Series> {
        let mut averager = Averager {
            rows: self.iter().peekable(),
            names: &self.header.params,
            to_silence: self.measures_silence(),
            has_target: self.iter().any(|row| row.target_holds.is_some()),
        };
        std::iter::from_fn(move || averager.next_series())
    }
}

/// Takes rows in order. Those of one point, and the points of one series, follow each other.
struct Averager<'a, Rows: Iterator<Item = Row>> {
    rows: Peekable<Rows>,
    /// Of the parameters.
    names: &'a [String],
    to_silence: bool,
    has_target: bool,
}

impl<Rows: Iterator<Item = Row>> Averager<'_, Rows> {
    fn next_series(&mut self) -> Option<Series> {
        let series = self.rows.peek()?.series.clone();
        let mut points = Vec::new();
        while let Some(point) = self.next_point(&series) {
            points.push(point);
        }
        points.sort_by_key(|point| point.n);

        let fully_decided = points.iter().filter(|point| point.undecided == 0);
        let samples: Vec<_> = fully_decided.filter_map(|point| Some((point.n as f64, point.time?))).collect();
        let settings: Vec<&str> = series
            .split(' ')
            .filter(|setting| setting.contains('=') && !setting.ends_with("=default"))
            .collect();
        Some(Series { label: settings.join(" "), fit: Fit::of(&samples), points })
    }

    fn next_point(&mut self, series: &str) -> Option<Point> {
        let first = self.rows.peek().filter(|row| row.series == series)?;
        let params = self.names.iter().cloned().zip(first.params.iter().copied()).collect();
        let mut point =
            Point { n: first.n, params, trials: 0, undecided: 0, missed: 0, met: None, time: None };
        let mut times = Vec::new();
        while let Some(row) = self.rows.next_if(|row| row.series == series && row.n == point.n) {
            point.trials += 1;
            if row.verdict == Verdict::Undecided {
                point.undecided += 1;
                continue;
            }
            if row.target_holds == Some(false) {
                point.missed += 1;
            }
            let steps =
                if self.to_silence { row.settling_time.unwrap_or(row.steps) } else { row.running_time };
            times.push(row.repair_time.unwrap_or(steps) as f64 / row.n as f64);
        }
        point.time = Estimate::of(times);
        let met = point.trials - point.undecided - point.missed;
        point.met = self.has_target.then(|| Share::of(met, point.trials));
        Some(point)
    }
}
