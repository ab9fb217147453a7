//! The points of a sweep: each choice of parameters, at each n.

use indexmap::IndexMap;

use super::axis::Setting;
use crate::analysis::experiments::rows::NO_PARAMS;
use crate::error::{Result, refuse};
use crate::input::protocol::{Definition, Protocol};
use crate::limits::MAX_RULES;

/// The most combinations of parameters in one sweep. Each has a table of its own.
const MOST_PROTOCOLS: usize = 10_000;
/// The most rules in all those tables together.
const MOST_RULES: u64 = 2 * MAX_RULES;
/// A table also holds a few bits for each pair of states. So many pairs take the room of a rule.
const PAIRS_PER_RULE: usize = 16;

/// A parameter, and the settings that it runs through.
pub(super) struct Axis {
    pub name: String,
    pub settings: Vec<Setting>,
}

/// One setting of each parameter that was given. Its points make one curve against n.
type Series<'a> = Vec<(&'a str, Setting)>;

/// One n, with one value of each parameter.
#[derive(Clone, Copy, Debug)]
pub(super) struct Point {
    /// Its place in [`Grid::labels`].
    pub series: usize,
    /// Its place in [`Grid::protocols`].
    pub protocol: usize,
    pub n: u64,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Grid {
    /// What each series holds fixed, such as "k=log l=default".
    pub labels: Vec<String>,
    /// By the values of their parameters.
    pub protocols: IndexMap<Vec<i64>, Protocol>,
    /// In the order of their rows.
    pub points: Vec<Point>,
    /// The size of all the protocols, in rules.
    rules: u64,
}

impl Grid {
    pub fn new(definition: &Definition, axes: &[Axis], sizes: &[u64]) -> Result<Self> {
        let mut grid = Self::default();
        let count = axes.iter().map(|axis| axis.settings.len()).product();
        for number in 0..count {
            grid.add_series(definition, &nth_series(axes, number), sizes)?;
        }
        Ok(grid)
    }

    /// The n of each point of a series. All series have the same.
    pub fn sizes(&self) -> impl Iterator<Item = u64> {
        self.points[..self.points.len() / self.labels.len()].iter().map(|point| point.n)
    }

    /// The grid that only these series and sizes would have made, each given by its place.
    pub fn part(&self, series: &[usize], sizes: &[usize]) -> Self {
        let (mut part, width) = (Self::default(), self.points.len() / self.labels.len());
        for &one in series {
            for point in sizes.iter().map(|size| self.points[one * width + size]) {
                let (values, protocol) =
                    self.protocols.get_index(point.protocol).expect("a point has a protocol");
                let (place, _) = part.protocols.insert_full(values.clone(), protocol.clone());
                part.points.push(Point { series: part.labels.len(), protocol: place, n: point.n });
            }
            part.labels.push(self.labels[one].clone());
        }
        part
    }

    fn add_series(&mut self, definition: &Definition, series: &Series<'_>, sizes: &[u64]) -> Result<()> {
        let first_point = self.points.len();
        for &n in sizes {
            let protocol = self.protocol_with(definition, values_at(definition, series, n)?)?;
            self.points.push(Point { series: self.labels.len(), protocol, n });
        }
        self.labels.push(label(series, &self.protocols[self.points[first_point].protocol]));
        Ok(())
    }

    /// The place of the protocol with these values, which is expanded if it is new.
    fn protocol_with(&mut self, definition: &Definition, values: Vec<i64>) -> Result<usize> {
        if let Some(place) = self.protocols.get_index_of(&values) {
            return Ok(place);
        }
        let params: Vec<_> = definition.param_names().zip(values.iter().copied()).collect();
        let protocol = definition.protocol(&params)?;
        self.rules += (protocol.rule_count() + protocol.states().len().pow(2) / PAIRS_PER_RULE) as u64;
        let is_too_much = self.rules > MOST_RULES || self.protocols.len() == MOST_PROTOCOLS;
        if is_too_much && !self.protocols.is_empty() {
            refuse!(
                "the protocols of this sweep are too many or too large to hold at once. Split it by parameter"
            );
        }
        self.protocols.insert(values, protocol);
        Ok(self.protocols.len() - 1)
    }
}

/// The series are numbered as an odometer counts: the last parameter varies fastest.
fn nth_series(axes: &[Axis], mut number: usize) -> Series<'_> {
    let mut series = Vec::new();
    for Axis { name, settings } in axes.iter().rev() {
        series.push((name.as_str(), settings[number % settings.len()]));
        number /= settings.len();
    }
    series.reverse();
    series
}

/// The value of every parameter at one point.
fn values_at(definition: &Definition, series: &Series<'_>, n: u64) -> Result<Vec<i64>> {
    let mut given = Vec::new();
    for &(name, setting) in series.iter().filter(|(_, setting)| !setting.follows_k()) {
        given.push((name, setting.value(n, None)?));
    }
    let k = given.iter().find(|&&(name, _)| name == "k").map(|&(_, k)| k);
    for &(name, setting) in series.iter().filter(|(_, setting)| setting.follows_k()) {
        given.push((name, setting.value(n, k)?));
    }
    definition.values(&given)
}

/// `first` is the protocol at the series' first point.
fn label(series: &Series<'_>, first: &Protocol) -> String {
    let is_fixed = series.iter().all(|(_, setting)| matches!(setting, Setting::Fixed(_)));
    let mut parts = Vec::new();
    for (name, value) in first.params() {
        parts.push(match series.iter().find(|(given, _)| *given == name) {
            Some((_, setting)) => format!("{name}={setting}"),
            None if is_fixed => format!("{name}={value}"),
            // A default may follow a parameter that varies with n.
            None => format!("{name}=default"),
        });
    }
    if parts.is_empty() { NO_PARAMS.into() } else { parts.join(" ") }
}
