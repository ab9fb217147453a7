//! What the experiments share: their sizes, their seed and their folder.

use std::collections::BTreeMap;
use std::sync::{Mutex, PoisonError};

use super::folder::Folder;
use crate::error::Result;
use crate::experiments::{Census, Estimate, Results, Series, Sweep};
use crate::model::Graph;
use crate::monitor::Monitor;
use crate::observer::Verdict;
use crate::protocol::{Definition, Protocol};
use crate::run::{Mode, Simulation};
use crate::scenario::Scheduler;

pub(super) struct Lab<'a> {
    pub folder: &'a Folder,
    pub is_full: bool,
    pub seed: u64,
    pub monitor: &'a Monitor,
}

/// One sweep. Its trials are saved as `trials/NAME.csv`.
pub(super) struct Plan<'a> {
    pub name: &'a str,
    pub sizes: &'a str,
    pub params: &'a [(&'a str, &'a str)],
    pub trials: u64,
}

/// A sweep's results, with each trial's degrees.
pub(super) struct Data {
    results: Results,
    pub series: Vec<Series>,
    shapes: Vec<Shape>,
}

/// What the experiments need to know of a final graph.
pub(super) struct Shape {
    /// Each degree with its share of the nodes.
    pub degrees: Vec<(u32, f64)>,
    pub is_connected: bool,
}

impl Shape {
    fn of(graph: &Graph) -> Self {
        let share = |nodes: u32| f64::from(nodes) / f64::from(graph.population());
        Self {
            degrees: graph.degrees().map(|(degree, nodes)| (degree, share(nodes))).collect(),
            is_connected: graph.is_connected(),
        }
    }

    /// The mean over the nodes of some function of the degree.
    pub fn mean(&self, of: impl Fn(f64) -> f64) -> f64 {
        self.degrees.iter().map(|&(degree, share)| share * of(degree.into())).sum()
    }
}

impl Data {
    /// The mean of a measure over the decided trials of one series at one n.
    pub fn estimate(&self, series: usize, n: u64, measure: impl Fn(&Shape) -> f64) -> Option<Estimate> {
        let per_series = self.shapes.len() / self.series.len();
        let trials = self.results.rows().iter().zip(&self.shapes).skip(series * per_series).take(per_series);
        Estimate::of(
            trials
                .filter(|(row, _)| row.n == n && row.verdict != Verdict::Undecided)
                .map(|(_, shape)| measure(shape)),
        )
    }
}

impl Lab<'_> {
    /// The sizes of the experiments on growth, from `first` up.
    pub fn sizes(&self, first: u64) -> String {
        if self.is_full { format!("{first}..524288:x2,1e6") } else { format!("{first}..65536:x2") }
    }

    pub fn builtin(&self, protocol: &str, plan: Plan<'_>) -> Result<Data> {
        self.sweep(&Definition::builtin(protocol)?, plan)
    }

    pub fn sweep(&self, definition: &Definition, plan: Plan<'_>) -> Result<Data> {
        let mut builder =
            Sweep::builder(definition, plan.sizes, plan.trials).seed(self.seed).monitor(&self.monitor.part());
        for (name, values) in plan.params {
            builder = builder.param(name, values);
        }
        let shapes = Mutex::new(BTreeMap::new());
        let results = builder.build()?.run_and_inspect(|row, outcome| {
            let shape = Shape::of(outcome.graph());
            shapes.lock().unwrap_or_else(PoisonError::into_inner).insert(row.index, shape);
        })?;
        let shapes = shapes.into_inner().unwrap_or_else(PoisonError::into_inner).into_values().collect();
        self.folder.save(&format!("trials/{}.csv", plan.name), |path| results.save(path));
        Ok(Data { series: results.series(), results, shapes })
    }

    /// A census of `cross-edges`.
    pub fn census(&self, n: u64, k: i64, trials: u64) -> Result<Census> {
        let builder = Simulation::builder(&Protocol::builtin("cross-edges", &[("k", k)])?, n).seed(self.seed);
        Census::take(
            &builder
                .mode(Mode::Sequential)
                .scheduler(Scheduler::Skip)
                .monitor(&self.monitor.part())
                .build()?,
            trials,
        )
    }
}
