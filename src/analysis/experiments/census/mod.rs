//! Nodes by state and by degree over time, for one run or the mean of several.

mod by_counts;
mod counter;

pub(super) use counter::Class;

use std::collections::BTreeSet;
use std::path::Path;

use rayon::prelude::*;

use self::by_counts::Course;
use self::counter::{Counter, Totals};
use super::csv::{as_inner_text, record};
use super::pool::pool;
use super::statistics::Estimate;
use crate::error::{Error, Result, refuse};
use crate::input::files::write_output;
use crate::limits::MAX_ROWS;
use crate::model::StateId;
use crate::simulation::engine::{Watcher, batch};
use crate::simulation::judge::Verdict;
use crate::simulation::run::Outcome;
use crate::simulation::run::{Mode, Simulation};
use crate::simulation::scenario::Scheduler;

/// The time from 0 to the end is cut into this many equal parts.
const INTERVALS: u64 = 200;
/// With more classes than this, the CSV leaves out counts of zero.
const MOST_DENSE: usize = 256;

/// Counts of nodes at evenly spaced steps. A run that has ended keeps its last counts.
#[derive(Clone, Debug)]
pub struct Census {
    pub(super) simulation: Simulation,
    pub(super) trials: u64,
    undecided: u64,
    steps: Vec<u64>,
    totals: Totals,
}

/// How some runs ended.
#[derive(Default)]
struct Endings {
    latest: u64,
    undecided: u64,
}

impl Endings {
    fn of(steps: u64, verdict: Verdict) -> Self {
        Self { latest: steps, undecided: u64::from(verdict == Verdict::Undecided) }
    }

    fn joined(self, other: Self) -> Self {
        Self { latest: self.latest.max(other.latest), undecided: self.undecided + other.undecided }
    }
}

impl Census {
    /// Runs `trials` runs, with the simulation's seed and those after it.
    ///
    /// Each is run twice in sequential mode: once to find when the last one ends, once to count. Under
    /// [`Scheduler::Batch`] each is run once, only states are counted, and a seed does not give its usual run.
    ///
    /// # Errors
    /// If `trials` is out of range, a run fails, or the census is interrupted.
    pub fn take(simulation: &Simulation, trials: u64) -> Result<Self> {
        if !(1..=MAX_ROWS).contains(&trials) {
            refuse!("{trials} trials is out of range. Use 1 to {MAX_ROWS}");
        }
        if *simulation.scheduler() == Scheduler::Batch {
            return Self::take_by_counts(simulation, trials);
        }
        simulation.monitor().begin(2 * trials);
        pool(None, simulation.node_bytes(), 0)?.install(|| {
            let endings = (0..trials)
                .into_par_iter()
                .map(|trial| {
                    run_trial(simulation, trial, None).map(|it| Endings::of(it.steps(), it.verdict()))
                })
                .try_reduce(Endings::default, |a, b| Ok(a.joined(b)))?;
            let steps = evenly_spaced(endings.latest);
            let totals = (0..trials)
                .into_par_iter()
                .map(|trial| count_trial(simulation, trial, &steps))
                .try_reduce(Totals::default, |a, b| Ok(a.joined(b)))?;
            Ok(Self { simulation: simulation.clone(), trials, undecided: endings.undecided, steps, totals })
        })
    }

    fn take_by_counts(simulation: &Simulation, trials: u64) -> Result<Self> {
        let monitor = simulation.monitor();
        monitor.begin(trials);
        let sample_trial = |trial| {
            let (counted, samples) =
                batch::run_and_sample(of_trial(simulation, trial)?.scenario(), &monitor.part());
            monitor.check()?;
            monitor.add(1);
            let endings = Endings::of(counted.findings.steps, counted.findings.verdict);
            Ok((endings, Course::of(&samples, &counted.census)))
        };
        let join = |a: (Endings, Course), b: (Endings, Course)| Ok((a.0.joined(b.0), a.1.joined(b.1)));
        let all: Option<Result<_>> =
            pool(None, 0, 0)?.install(|| (0..trials).into_par_iter().map(sample_trial).try_reduce_with(join));
        let (endings, course) = all.expect("there is at least one trial")?;
        let (steps, totals) = course.into_totals(endings.latest);
        Ok(Self { simulation: simulation.clone(), trials, undecided: endings.undecided, steps, totals })
    }

    /// The steps at which nodes were counted.
    pub fn steps(&self) -> &[u64] {
        &self.steps
    }

    /// How many of the runs ended undecided.
    pub fn undecided(&self) -> u64 {
        self.undecided
    }

    /// The number of nodes of this degree at each of the [`steps`](Self::steps). It is empty under `batch`.
    pub fn with_degree(&self, degree: u32) -> Vec<Estimate> {
        if self.has_degrees() { self.course(Class::Degree(degree)).collect() } else { Vec::new() }
    }

    pub(super) fn has_degrees(&self) -> bool {
        *self.simulation.scheduler() != Scheduler::Batch
    }

    /// The number of nodes in this state at each of the [`steps`](Self::steps).
    pub fn in_state(&self, state: StateId) -> Vec<Estimate> {
        self.course(Class::State(state)).collect()
    }

    pub(super) fn course(&self, class: Class) -> impl Iterator<Item = Estimate> {
        (0..self.steps.len()).map(move |sample| self.totals.estimate(class, sample, self.trials))
    }

    pub(super) fn parallel_time(&self, sample: usize) -> f64 {
        self.steps[sample] as f64 / f64::from(self.simulation.n())
    }

    /// The state's name, or the degree as a number.
    pub(super) fn name(&self, class: Class) -> String {
        match class {
            Class::State(state) => self.simulation.protocol().state_name(state).into(),
            Class::Degree(degree) => degree.to_string(),
        }
    }

    /// Every class that a node was in at some sample.
    pub(super) fn classes(&self) -> BTreeSet<Class> {
        self.totals.classes().collect()
    }

    /// Writes a tidy CSV: one row for each step and each state or degree.
    ///
    /// # Errors
    /// If the file cannot be written, or is a protocol or the rows of a sweep.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        let classes = self.classes();
        write_output(path.as_ref(), |out| {
            out.write_all(&record(["step", "parallel_time", "by", "value", "nodes", "margin_95"]))?;
            for (sample, step) in self.steps.iter().enumerate() {
                for &class in &classes {
                    let nodes = self.totals.estimate(class, sample, self.trials);
                    if nodes.mean == 0.0 && classes.len() > MOST_DENSE {
                        continue;
                    }
                    out.write_all(&record([
                        step.to_string(),
                        self.parallel_time(sample).to_string(),
                        class.kind().into(),
                        as_inner_text(&self.name(class)),
                        nodes.mean.to_string(),
                        nodes.margin().map(|margin| margin.to_string()).unwrap_or_default(),
                    ]))?;
                }
            }
            Ok(())
        })
    }
}

fn of_trial(simulation: &Simulation, trial: u64) -> Result<Simulation> {
    let builder = simulation.to_builder().seed(simulation.seed().wrapping_add(trial)).mode(Mode::Sequential);
    builder.threads(1).monitor(&simulation.monitor().part()).build()
}

fn run_trial(simulation: &Simulation, trial: u64, watcher: Option<Watcher<'_>>) -> Result<Outcome> {
    let outcome = of_trial(simulation, trial)?.run_sequentially(watcher)?;
    simulation.monitor().add(1);
    if outcome.was_interrupted() {
        return Err(Error::Interrupted);
    }
    Ok(outcome)
}

fn count_trial(simulation: &Simulation, trial: u64, steps: &[u64]) -> Result<Totals> {
    let mut counter = Counter::new(&simulation.scenario().start(), steps);
    run_trial(simulation, trial, Some(Box::new(|change| counter.follow(change))))?;
    Ok(counter.finish())
}

/// From step 0 to `end`, both included.
fn evenly_spaced(end: u64) -> Vec<u64> {
    let parts = u128::from(end.clamp(1, INTERVALS));
    let mut steps: Vec<u64> = (0..=parts).map(|part| (u128::from(end) * part / parts) as u64).collect();
    steps.dedup();
    steps
}
