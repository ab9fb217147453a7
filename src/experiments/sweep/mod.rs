//! A sweep: many trials at many points, on all cores.

pub(super) mod axis;
mod resume;
mod shard;

pub use shard::Shard;

use std::sync::{Mutex, PoisonError};

use indexmap::IndexMap;
use rayon::prelude::*;

use self::axis::{Setting, parse_list};
use super::pool::pool;
use super::rows::{Header, NO_PARAMS, PackedRows, Results, Row};
use crate::error::{Error, Result, refuse};
use crate::limits::{MAX_ROWS, MAX_RULES};
use crate::machine::check_threads;
use crate::model::{hash_text, mix};
use crate::monitor::Monitor;
use crate::observer::Until;
use crate::outcome::Outcome;
use crate::protocol::{Definition, Protocol};
use crate::schedule::Scheduler;
use crate::simulation::{Mode, Simulation, SimulationBuilder};

/// The most combinations of parameters in one sweep. Each has a table of its own.
const MOST_PROTOCOLS: usize = 10_000;

/// The choices for a sweep. [`build`](Self::build) checks every point before any is run.
#[derive(Clone, Debug)]
#[must_use]
pub struct SweepBuilder {
    definition: Definition,
    sizes: String,
    trials: u64,
    params: Vec<(String, String)>,
    seed: u64,
    mode: Mode,
    scheduler: Scheduler,
    until: Option<Until>,
    max_steps: Option<u64>,
    threads: Option<usize>,
    monitor: Monitor,
}

impl SweepBuilder {
    /// The values of a parameter: a [list](crate::experiments::parse_list), which may also hold `loglog`, `log`
    /// and `sqrt` (of n; base 2, rounded up, at least 3), `k-1` and `k/2` (rounded down).
    pub fn param(mut self, name: &str, values: &str) -> Self {
        self.params.push((name.into(), values.into()));
        self
    }

    /// The seed from which each trial's is derived. By default 0.
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// The engine. By default [`Mode::Sequential`].
    pub fn mode(self, mode: Mode) -> Self {
        Self { mode, ..self }
    }

    /// How pairs are chosen. By default [`Scheduler::Skip`].
    pub fn scheduler(self, scheduler: Scheduler) -> Self {
        Self { scheduler, ..self }
    }

    /// As for [`SimulationBuilder::until`].
    pub fn until(self, until: Until) -> Self {
        Self { until: Some(until), ..self }
    }

    /// As for [`SimulationBuilder::max_steps`].
    pub fn max_steps(self, max_steps: u64) -> Self {
        Self { max_steps: Some(max_steps), ..self }
    }

    /// How many trials run at once. By default one for each core, as far as memory allows.
    pub fn threads(self, threads: usize) -> Self {
        Self { threads: Some(threads), ..self }
    }

    /// A handle that counts finished trials, and can interrupt the sweep.
    pub fn monitor(self, monitor: &Monitor) -> Self {
        Self { monitor: monitor.clone(), ..self }
    }

    /// Works out and checks every point.
    ///
    /// # Errors
    /// If a list is malformed, a point cannot be run, or the sweep is past a [limit](crate::limits).
    pub fn build(self) -> Result<Sweep> {
        check_threads(self.threads)?;
        if matches!(self.scheduler, Scheduler::Script(_)) {
            refuse!("a script gives the same run in every trial. Use the uniform or the skip scheduler");
        }
        let sizes = parse_list(&self.sizes)?;
        let axes =
            self.params.iter().map(|(_, values)| Setting::parse_list(values)).collect::<Result<Vec<_>>>()?;
        let series = axes.iter().fold(1u64, |count, axis| count.saturating_mul(axis.len() as u64));
        let rows = series.saturating_mul(sizes.len() as u64).saturating_mul(self.trials);
        if !(1..=MAX_ROWS).contains(&rows) {
            refuse!(
                "this sweep has {rows} rows (points × trials). Use at least 1 trial, and at most {MAX_ROWS} rows"
            );
        }

        let names = self.definition.param_names().map(String::from).collect();
        let header =
            Header { protocol: self.definition.name().into(), params: names, rows, id: String::new() };
        let mut sweep = Sweep {
            choices: self,
            header,
            labels: Vec::new(),
            protocols: IndexMap::new(),
            points: Vec::new(),
            bytes: 0,
        };
        let mut rules = 0;
        for index in 0..series as usize {
            // The last parameter varies fastest.
            let stride = |i: usize| axes[i + 1..].iter().map(Vec::len).product::<usize>();
            let settings: Vec<Setting> =
                axes.iter().enumerate().map(|(i, axis)| axis[index / stride(i) % axis.len()]).collect();
            sweep.add_series(&settings, &sizes, &mut rules)?;
        }
        sweep.header.id = format!("s{:016x}", sweep.fingerprint()?);
        Ok(sweep)
    }

    /// The value of every parameter at one point.
    fn values(&self, settings: &[Setting], n: u64) -> Result<Vec<i64>> {
        let named = || self.params.iter().map(|(name, _)| name.as_str()).zip(settings);
        let mut given = Vec::new();
        for follows_k in [false, true] {
            let k = given.iter().find(|&&(name, _)| name == "k").map(|&(_, k)| k);
            for (name, setting) in named().filter(|(_, setting)| setting.follows_k() == follows_k) {
                given.push((name, setting.value(n, k)?));
            }
        }
        self.definition.values(&given)
    }

    fn simulation(&self, protocol: &Protocol, n: u64, seed: u64) -> Result<Simulation> {
        let mut builder =
            Simulation::builder(protocol, n).seed(seed).mode(self.mode).scheduler(self.scheduler.clone());
        builder = self.until.into_iter().fold(builder, SimulationBuilder::until);
        builder = self.max_steps.into_iter().fold(builder, SimulationBuilder::max_steps);
        builder.threads(1).monitor(&self.monitor.part()).build()
    }
}

/// One n, with one value of each parameter.
#[derive(Clone, Copy, Debug)]
struct Point {
    series: usize,
    protocol: usize,
    n: u64,
}

/// A sweep that has been checked and is ready.
#[derive(Clone, Debug)]
pub struct Sweep {
    choices: SweepBuilder,
    pub(super) header: Header,
    /// What each series holds fixed, such as "k=log l=default".
    labels: Vec<String>,
    protocols: IndexMap<Vec<i64>, Protocol>,
    points: Vec<Point>,
    /// The memory of the largest trial.
    bytes: u64,
}

impl Sweep {
    /// Starts setting up `trials` runs at each n of a [list](crate::experiments::parse_list).
    pub fn builder(definition: &Definition, sizes: &str, trials: u64) -> SweepBuilder {
        SweepBuilder {
            definition: definition.clone(),
            sizes: sizes.into(),
            trials,
            params: Vec::new(),
            seed: 0,
            mode: Mode::Sequential,
            scheduler: Scheduler::Skip,
            until: None,
            max_steps: None,
            threads: None,
            monitor: Monitor::new(),
        }
    }

    /// The protocol at the first point.
    pub fn first_protocol(&self) -> &Protocol {
        &self.protocols[0]
    }

    /// Runs every trial, keeping the rows in memory only.
    ///
    /// # Errors
    /// If a run fails, or the sweep is interrupted.
    pub fn run(&self) -> Result<Results> {
        self.monitor().begin(self.header.rows);
        self.run_and_inspect(|_, _| {})
    }

    /// As [`run`](Self::run), and shows `inspect` each row with its run, in no fixed order.
    pub(super) fn run_and_inspect(&self, inspect: impl Fn(&Row, &Outcome) + Sync) -> Result<Results> {
        let all: Vec<u64> = (0..self.header.rows).collect();
        let mut rows = PackedRows::default();
        rows.make_room(all.len())?;
        let rows = Mutex::new(rows);
        self.run_rows(&all, 0, |row, outcome| {
            inspect(&row, outcome);
            rows.lock().unwrap_or_else(PoisonError::into_inner).push(row);
            Ok(())
        })?;
        Ok(Results::new(self.header.clone(), rows.into_inner().unwrap_or_else(PoisonError::into_inner)))
    }

    /// Runs the rows with these numbers, and hands each to `finish` as it ends. `held` other rows
    /// are in memory already.
    fn run_rows(
        &self,
        indices: &[u64],
        held: usize,
        finish: impl Fn(Row, &Outcome) -> Result<()> + Sync,
    ) -> Result<()> {
        let pool = pool(self.choices.threads, self.bytes, PackedRows::bytes_for(held + indices.len()))?;
        // One row a task: rows differ in cost by orders of magnitude.
        let tasks = indices.par_iter().with_max_len(1);
        pool.install(|| tasks.try_for_each(|&index| self.run_row(index, &finish)))
    }

    fn run_row(&self, index: u64, finish: impl Fn(Row, &Outcome) -> Result<()>) -> Result<()> {
        let point = self.points[(index / self.choices.trials) as usize];
        let trial = index % self.choices.trials;
        let protocol = &self.protocols[point.protocol];
        let seed = trial_seed(self.choices.seed, protocol, point.n, trial);
        let outcome = self.choices.simulation(protocol, point.n, seed)?.run()?;
        if outcome.was_interrupted() {
            return Err(Error::Interrupted);
        }
        finish(Row::of(index, trial, &self.labels[point.series], &outcome), &outcome)?;
        self.monitor().add(1);
        Ok(())
    }

    fn monitor(&self) -> &Monitor {
        &self.choices.monitor
    }

    fn add_series(&mut self, settings: &[Setting], sizes: &[u64], rules: &mut u64) -> Result<()> {
        let (choices, first) = (&self.choices, self.points.len());
        for &n in sizes {
            let values = choices.values(settings, n)?;
            if !self.protocols.contains_key(&values) {
                let params: Vec<_> = choices.definition.param_names().zip(values.iter().copied()).collect();
                let protocol = choices.definition.protocol(&params)?;
                *rules += (protocol.rule_count() + protocol.states().len().pow(2) / 16) as u64;
                if !self.protocols.is_empty()
                    && (*rules > 2 * MAX_RULES || self.protocols.len() == MOST_PROTOCOLS)
                {
                    refuse!(
                        "the protocols of this sweep are too many or too large to hold at once. Split it by parameter"
                    );
                }
                self.protocols.insert(values.clone(), protocol);
            }
            let protocol = self.protocols.get_index_of(&values).unwrap_or_default();
            self.bytes = self.bytes.max(choices.simulation(&self.protocols[protocol], n, 0)?.node_bytes());
            self.points.push(Point { series: self.labels.len(), protocol, n });
        }
        let describe = |name: &String| {
            let value = |point: &Point| self.protocols[point.protocol].param(name);
            let fixed = value(&self.points[first])
                .filter(|_| settings.iter().all(|it| matches!(it, Setting::Fixed(_))));
            let given = choices.params.iter().position(|(given, _)| given == name).map(|i| settings[i]);
            let setting = given.or(fixed.map(Setting::Fixed));
            format!("{name}={}", setting.map_or("default".into(), |it| it.to_string()))
        };
        let label = self.header.params.iter().map(describe).collect::<Vec<_>>().join(" ");
        self.labels.push(if label.is_empty() { NO_PARAMS.into() } else { label });
        Ok(())
    }

    /// A hash of everything that decides the rows. Stored sweeps resume by it, so it never changes.
    fn fingerprint(&self) -> Result<u64> {
        let SweepBuilder { trials, seed, scheduler, until, max_steps, .. } = &self.choices;
        let mut hash = hash_text(&self.header.protocol);
        let mut add =
            |numbers: &[u64]| numbers.iter().for_each(|number| hash = mix(hash ^ number).wrapping_add(1));
        let until = until.map_or(0, |until| if until == Until::Stable { 1 } else { 2 });
        add(&[*trials, *seed, hash_text(scheduler.name()), until, max_steps.unwrap_or(u64::MAX)]);
        for protocol in self.protocols.values() {
            let table = protocol.table();
            protocol.params().for_each(|(name, value)| add(&[hash_text(name), value as u64]));
            table
                .states()
                .for_each(|state| add(&[hash_text(table.name(state)), table.is_output(state).into()]));
            for side in table.rules().flat_map(|rule| [rule.left, rule.right]) {
                add(&[side.a.0.into(), side.b.0.into(), side.edge as u64]);
            }
            add(&[hash_text(&protocol.target().map(|target| target.to_string()).unwrap_or_default())]);
        }
        for point in &self.points {
            let population = self.protocols[point.protocol].population(point.n as u32)?;
            add(&[
                hash_text(&self.labels[point.series]),
                point.protocol as u64,
                population.limit.unwrap_or(u64::MAX),
            ]);
            population.starts.iter().for_each(|&(state, count)| add(&[state.0.into(), count.into()]));
        }
        Ok(hash)
    }
}

/// Depends only on the sweep's seed, the point and the trial's number. It stays below 2³², which a
/// spreadsheet keeps exactly, and the trials of one point never share a seed.
fn trial_seed(seed: u64, protocol: &Protocol, n: u64, trial: u64) -> u64 {
    let params = protocol
        .params()
        .fold(0u64, |sum, (name, value)| sum.wrapping_add(mix(hash_text(name) ^ value as u64)));
    mix(mix(mix(seed.wrapping_add(1)) ^ n) ^ params).wrapping_add(trial) % (1 << 32)
}
