//! What the experiments share: their sizes, their seed and their folder.

use std::sync::{Mutex, PoisonError};

use super::degrees::{DegreeBook, Degrees};
use super::folder::Folder;
use crate::analysis::experiments::{Census, Estimate, Results, Row, Series, Shard, Sweep, SweepBuilder};
use crate::error::{Error, Result};
use crate::input::protocol::{Definition, Protocol};
use crate::simulation::judge::Verdict;
use crate::simulation::monitor::Monitor;
use crate::simulation::run::{Mode, Outcome, Simulation};
use crate::simulation::scenario::Scheduler;

pub(super) struct Lab<'a> {
    pub folder: &'a Folder,
    pub is_full: bool,
    pub seed: u64,
    pub monitor: &'a Monitor,
}

/// One sweep. Its trials are saved as `trials/NAME.csv`, from which a later report resumes.
pub(super) struct Plan<'a> {
    pub name: &'a str,
    pub sizes: &'a str,
    pub params: &'a [(&'a str, &'a str)],
    pub trials: u64,
}

/// A sweep's results.
pub(super) struct Data {
    pub results: Results,
    pub series: Vec<Series>,
    /// Empty unless the degrees were asked for.
    book: DegreeBook,
}

impl Data {
    /// The mean of a measure over the decided trials of one series at one n.
    pub fn estimate(&self, series: usize, n: u64, measure: impl Fn(&Degrees) -> f64) -> Option<Estimate> {
        let per_series = self.results.rows().len() / self.series.len();
        let rows = self.results.rows().iter().skip(series * per_series).take(per_series);
        let decided = rows.filter(|row| row.n == n && row.verdict != Verdict::Undecided);
        Estimate::of(decided.filter_map(|row| self.book.get(row)).map(measure))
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
        let results = self.run(&self.builder(definition, &plan).build()?, plan.name, |_, _| {})?;
        Ok(Data { series: results.series(), results, book: DegreeBook::default() })
    }

    /// A sweep that keeps only counts, and so checks no target.
    pub fn by_counts(&self, protocol: &str, plan: Plan<'_>) -> Result<Vec<Series>> {
        let sweep =
            self.builder(&Definition::builtin(protocol)?, &plan).scheduler(Scheduler::Batch).build()?;
        Ok(self.run(&sweep, plan.name, |_, _| {})?.series())
    }

    /// A sweep whose rare trials are run once more, as a row does not hold its graph.
    pub fn with_a_second_look(
        &self,
        protocol: &str,
        plan: Plan<'_>,
        is_rare: impl Fn(&Row) -> bool,
        look: impl Fn(&Outcome) + Sync,
    ) -> Result<Results> {
        let sweep = self.builder(&Definition::builtin(protocol)?, &plan).build()?;
        let results = self.run(&sweep, plan.name, |_, _| {})?;
        let rare: Vec<u64> = results.rows().iter().filter(|row| is_rare(row)).map(|row| row.index).collect();
        sweep.run_rows(&rare, 0, |_, outcome| {
            look(outcome);
            Ok(())
        })?;
        Ok(results)
    }

    /// A sweep of `cross-edges`, with each trial's degrees.
    pub fn with_degrees(&self, plan: Plan<'_>) -> Result<Data> {
        let sweep = self.builder(&Definition::builtin("cross-edges")?, &plan).build()?;
        let file = format!("degrees/{}.csv", plan.name);
        let book = Mutex::new(DegreeBook::read(&self.folder.path(&file)));
        let open = || book.lock().unwrap_or_else(PoisonError::into_inner);
        let note = |row: &Row, outcome: &Outcome| open().note(row, outcome.graph());

        let finished = self.run(&sweep, plan.name, note).and_then(|results| {
            // A report that was killed has kept its rows, but not their degrees.
            let unknown: Vec<u64> =
                results.iter().filter(|row| open().get(row).is_none()).map(|row| row.index).collect();
            sweep.run_rows(&unknown, 0, |row, outcome| {
                note(&row, outcome);
                Ok(())
            })?;
            Ok(results)
        });
        let results = finished.inspect_err(|_| self.folder.save(&file, |path| open().save(path)))?;
        let book = open().only(results.iter());
        self.folder.save(&file, |path| book.save(path));
        Ok(Data { series: results.series(), results, book })
    }

    fn builder(&self, definition: &Definition, plan: &Plan<'_>) -> SweepBuilder {
        let mut builder = Sweep::builder(definition, plan.sizes, plan.trials).seed(self.seed).force(true);
        for (name, values) in plan.params {
            builder = builder.param(name, values);
        }
        builder.monitor(&self.monitor.part())
    }

    /// Runs the rows that the sweep's file lacks. If that cannot be written, the report goes on without it.
    fn run(&self, sweep: &Sweep, name: &str, inspect: impl Fn(&Row, &Outcome) + Sync) -> Result<Results> {
        let path = self.folder.path(&format!("trials/{name}.csv"));
        match sweep.run_to_file_and_inspect(&path, Shard::WHOLE, inspect) {
            Err(failure @ Error::Io { .. }) => {
                self.folder.note_failure(failure);
                sweep.run()
            }
            ended => Ok(ended?.0),
        }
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
