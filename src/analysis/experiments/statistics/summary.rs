//! From the rows of a sweep to means and growth laws.

use std::iter::Peekable;

use super::{Estimate, Fit, Share};
use crate::analysis::experiments::rows::{ExtraTime, Results, Row};
use crate::simulation::judge::Verdict;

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
    /// How many decided trials ended before their time was known. They are in no mean either.
    pub untimed: u64,
    /// How many decided trials missed the target.
    pub missed: u64,
    /// The share of all trials that were decided and met the target, if there is a target.
    pub met: Option<Share>,
    /// The parallel time of the trials that have one, if there are any.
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
    /// Growth of parallel time in n. A point is left out unless all its trials are in its mean.
    pub fit: Fit,
}

/// Which time the means of a sweep are of. All its points have the same, so that they can be compared.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Measure {
    Running,
    Repair,
    Settling,
    Convergence,
}

impl Measure {
    fn of(self, row: &Row) -> Option<u64> {
        match self {
            Self::Running => Some(row.running_time),
            Self::Repair => row.repair_time.or(Some(row.running_time)),
            Self::Settling => row.settling_time,
            Self::Convergence => row.convergence_time,
        }
    }
}

impl Results {
    fn measure(&self) -> Measure {
        let any = |test: fn(&Row) -> bool| self.rows().iter().any(test);
        let is_about_states = self.header.extras.contains(&ExtraTime::Settling);
        let lacks_a_settling_time =
            any(|row| row.verdict != Verdict::Undecided && row.settling_time.is_none());
        if any(|row| row.repair_time.is_some()) {
            Measure::Repair
        } else if any(|row| row.running_time > 0) {
            Measure::Running
        } else if lacks_a_settling_time && any(|row| row.convergence_time.is_some()) {
            Measure::Convergence
        } else if any(|row| row.settling_time > Some(0)) || (lacks_a_settling_time && is_about_states) {
            Measure::Settling
        } else {
            Measure::Running
        }
    }

    /// Whether times are settling times, because the output never changed, as in a population protocol.
    pub fn measures_silence(&self) -> bool {
        self.measure() == Measure::Settling
    }

    /// What the means are of: "parallel time", "parallel time to silence", "parallel settling time", "parallel
    /// convergence time" or, if nodes crash, "parallel repair time".
    pub fn time_name(&self) -> &'static str {
        let is_silent_if_decided = |row: &Row| matches!(row.verdict, Verdict::Silent | Verdict::Undecided);
        match self.measure() {
            Measure::Running => "parallel time",
            Measure::Repair => "parallel repair time",
            Measure::Settling if self.rows().iter().all(is_silent_if_decided) => "parallel time to silence",
            Measure::Settling => "parallel settling time",
            Measure::Convergence => "parallel convergence time",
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
            measure: self.measure(),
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
    measure: Measure,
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

        let fully_decided = points.iter().filter(|point| point.undecided + point.untimed == 0);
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
        let mut point = Point {
            n: first.n,
            params,
            trials: 0,
            undecided: 0,
            untimed: 0,
            missed: 0,
            met: None,
            time: None,
        };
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
            match self.measure.of(&row) {
                Some(steps) => times.push(steps as f64 / row.n as f64),
                None => point.untimed += 1,
            }
        }
        point.time = Estimate::of(times);
        let met = point.trials - point.undecided - point.missed;
        point.met = self.has_target.then(|| Share::of(met, point.trials));
        Some(point)
    }
}
