//! A sweep: many trials at many points, on all cores.

pub(super) mod axis;
mod builder;
mod extend;
mod grid;
mod identity;
mod resume;
mod shard;

pub use builder::SweepBuilder;
pub use shard::Shard;

use std::sync::{Mutex, PoisonError};

use rayon::prelude::*;

use self::grid::{Grid, Point};
use self::identity::trial_seed;
use super::pool::pool;
use super::rows::{ExtraTime, Header, ROW_BYTES, Results, Row, make_room};
use crate::error::{Error, Result};
use crate::input::protocol::Protocol;
use crate::simulation::monitor::Monitor;
use crate::simulation::run::{Mode, Outcome, Simulation};
use crate::simulation::scenario::{Choices, Scheduler};

/// A sweep that has been checked and is ready.
#[derive(Clone, Debug)]
pub struct Sweep {
    header: Header,
    grid: Grid,
    /// At each point.
    trials: u64,
    /// The seed from which each trial's is derived.
    seed: u64,
    choices: Choices,
    mode: Mode,
    threads: Option<usize>,
    monitor: Monitor,
    /// A file that cannot be resumed or extended is replaced.
    replaces: bool,
    largest_run_bytes: u64,
    warnings: Vec<String>,
}

impl Sweep {
    /// The protocol at the first point.
    pub fn first_protocol(&self) -> &Protocol {
        &self.grid.protocols[0]
    }

    /// False if the target needs the graph, and the scheduler is [`Scheduler::Batch`], which keeps none.
    pub fn can_check_its_target(&self) -> bool {
        self.choices.scheduler != Some(Scheduler::Batch) || !self.first_protocol().target_needs_graph()
    }

    /// The [warnings](Simulation::warnings) of the first trial of the first point that has any.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// Runs every trial, keeping the rows in memory only.
    ///
    /// # Errors
    /// If a run fails, or the sweep is interrupted.
    pub fn run(&self) -> Result<Results> {
        self.monitor.begin(self.header.rows);
        let all: Vec<u64> = (0..self.header.rows).collect();
        let mut rows = Vec::new();
        make_room(&mut rows, all.len())?;
        let rows = Mutex::new(rows);
        self.run_rows(&all, 0, |row, _| {
            rows.lock().unwrap_or_else(PoisonError::into_inner).push(row);
            Ok(())
        })?;
        Ok(Results::new(self.header.clone(), rows.into_inner().unwrap_or_else(PoisonError::into_inner)))
    }

    /// Runs the rows with these numbers, and hands each to `finish` as it ends. `held` other rows
    /// are in memory already.
    pub(super) fn run_rows(
        &self,
        indices: &[u64],
        held: usize,
        finish: impl Fn(Row, &Outcome) -> Result<()> + Sync,
    ) -> Result<()> {
        let pool = pool(self.threads, self.largest_run_bytes, ROW_BYTES * (held + indices.len()) as u64)?;
        // One row a task: rows differ in cost by orders of magnitude.
        let tasks = indices.par_iter().with_max_len(1);
        pool.install(|| tasks.try_for_each(|&index| self.run_row(index, &finish)))
    }

    fn run_row(&self, index: u64, finish: impl Fn(Row, &Outcome) -> Result<()>) -> Result<()> {
        let point = &self.grid.points[(index / self.trials) as usize];
        let trial = index % self.trials;
        let outcome = self.simulation(point, trial)?.run()?;
        if outcome.was_interrupted() {
            return Err(Error::Interrupted);
        }
        let mut row = Row::of(index, trial, &self.grid.labels[point.series], &outcome);
        // A row that is read back from the file must be the same.
        row.convergence_time.take_if(|_| !self.header.extras.contains(&ExtraTime::Convergence));
        finish(row, &outcome)?;
        self.monitor.add(1);
        Ok(())
    }

    fn simulation(&self, point: &Point, trial: u64) -> Result<Simulation> {
        let protocol = &self.grid.protocols[point.protocol];
        let seed = trial_seed(self.seed, protocol, point.n, trial);
        let builder = Simulation::builder(protocol, point.n).choices(self.choices.clone()).seed(seed);
        // The cores are shared among the trials, so each gets one.
        builder.mode(self.mode).threads(1).monitor(&self.monitor.part()).build()
    }
}
