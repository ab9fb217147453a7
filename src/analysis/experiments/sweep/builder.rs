//! Setting up a sweep.

use std::collections::BTreeSet;

use super::Sweep;
use super::axis::{Setting, parse_list};
use super::grid::{Axis, Grid, Point};
use super::identity::sweep_id;
use crate::analysis::experiments::rows::{ExtraTime, Header};
use crate::error::{Result, refuse};
use crate::input::machine::check_threads;
use crate::input::protocol::{Definition, Protocol};
use crate::limits::MAX_ROWS;
use crate::simulation::monitor::Monitor;
use crate::simulation::run::Mode;
use crate::simulation::scenario::{Choices, Scheduler, Until};

/// The choices for a sweep. [`build`](Self::build) checks every point before any is run.
#[derive(Clone, Debug)]
#[must_use]
pub struct SweepBuilder {
    definition: Definition,
    sizes: String,
    trials: u64,
    /// Each parameter's name, with its list of values as it was typed.
    params: Vec<(String, String)>,
    choices: Choices,
    mode: Mode,
    threads: Option<usize>,
    monitor: Monitor,
    replaces: bool,
}

impl Sweep {
    /// Starts setting up `trials` runs at each n of a [list](crate::analysis::experiments::parse_list).
    pub fn builder(definition: &Definition, sizes: &str, trials: u64) -> SweepBuilder {
        SweepBuilder {
            definition: definition.clone(),
            sizes: sizes.into(),
            trials,
            params: Vec::new(),
            choices: Choices::default(),
            mode: Mode::Sequential,
            threads: None,
            monitor: Monitor::new(),
            replaces: false,
        }
    }
}

impl SweepBuilder {
    /// The values of a parameter: a [list](crate::analysis::experiments::parse_list), which may also hold `loglog`, `log`
    /// and `sqrt` (of n; base 2, rounded up, at least 3), `k-1` and `k/2` (rounded down).
    pub fn param(mut self, name: &str, values: &str) -> Self {
        self.params.push((name.into(), values.into()));
        self
    }

    /// Sets all that decides the result of a trial at once, in place of what was set before.
    pub fn choices(mut self, choices: Choices) -> Self {
        self.choices = choices;
        self
    }

    /// Sets [`Choices::seed`], from which each trial's is derived. By default 0.
    pub fn seed(mut self, seed: u64) -> Self {
        self.choices.seed = Some(seed);
        self
    }

    /// Sets [`Choices::scheduler`]. By default [`Scheduler::Skip`].
    pub fn scheduler(mut self, scheduler: Scheduler) -> Self {
        self.choices.scheduler = Some(scheduler);
        self
    }

    /// Sets [`Choices::until`].
    pub fn until(mut self, until: Until) -> Self {
        self.choices.until = Some(until);
        self
    }

    /// Sets [`Choices::max_steps`].
    pub fn max_steps(mut self, max_steps: u64) -> Self {
        self.choices.max_steps = Some(max_steps);
        self
    }

    /// The engine. By default [`Mode::Sequential`].
    pub fn mode(self, mode: Mode) -> Self {
        Self { mode, ..self }
    }

    /// How many trials run at once. By default one for each core, as far as memory allows.
    pub fn threads(self, threads: usize) -> Self {
        Self { threads: Some(threads), ..self }
    }

    /// A handle that counts finished trials, and can interrupt the sweep.
    pub fn monitor(self, monitor: &Monitor) -> Self {
        Self { monitor: monitor.clone(), ..self }
    }

    /// Whether [`Sweep::run_to_file`] replaces a file that it can neither resume nor extend. By
    /// default it refuses.
    pub fn force(self, replaces: bool) -> Self {
        Self { replaces, ..self }
    }

    /// Works out and checks every point.
    ///
    /// # Errors
    /// If a list is malformed, a point cannot be run, or the sweep is past a [limit](crate::limits).
    pub fn build(self) -> Result<Sweep> {
        let Self { definition, sizes, trials, params, mut choices, mode, threads, monitor, replaces } = self;
        check_threads(threads)?;
        let seed = *choices.seed.get_or_insert(0);
        if let Scheduler::Script(_) = choices.scheduler.get_or_insert(Scheduler::Skip) {
            refuse!("a script gives the same run in every trial. Use a random scheduler, such as skip");
        }

        let sizes = parse_list(&sizes)?;
        let mut axes = Vec::new();
        let mut rows = trials.saturating_mul(sizes.len() as u64);
        for (name, values) in params {
            let settings = Setting::parse_list(&values)?;
            rows = rows.saturating_mul(settings.len() as u64);
            axes.push(Axis { name, settings });
        }
        if !(1..=MAX_ROWS).contains(&rows) {
            refuse!(
                "this sweep has {rows} rows (points × trials). Use at least 1 trial, and at most {MAX_ROWS} rows"
            );
        }

        let grid = Grid::new(&definition, &axes, &sizes)?;
        let params = definition.param_names().map(String::from).collect();
        let header = Header {
            protocol: definition.name().into(),
            params,
            rows,
            id: String::new(),
            extras: extras(&grid, &choices),
        };
        let mut sweep = Sweep {
            header,
            grid,
            trials,
            seed,
            choices,
            mode,
            threads,
            monitor,
            replaces,
            largest_run_bytes: 0,
            warnings: Vec::new(),
        };
        for point in &sweep.grid.points {
            // Building a run checks it.
            let simulation = sweep.simulation(point, 0)?;
            sweep.largest_run_bytes = sweep.largest_run_bytes.max(simulation.node_bytes());
            if sweep.warnings.is_empty() {
                sweep.warnings =
                    simulation.warnings().iter().map(|it| format!("at n = {}, {it}", point.n)).collect();
            }
        }
        sweep.header.id = sweep_id(definition.name(), &sweep.grid, trials, &sweep.choices)?;
        Ok(sweep)
    }
}

/// The columns that this sweep has beyond the usual ones.
fn extras(grid: &Grid, choices: &Choices) -> BTreeSet<ExtraTime> {
    let is_about_states =
        |it: &Protocol| !it.has_edges() || !it.output_can_change() || it.predicate().is_some();
    let mut extras = BTreeSet::new();
    if choices.until == Some(Until::CountsStable) || grid.protocols.values().any(is_about_states) {
        extras.insert(ExtraTime::Settling);
    }
    let may_converge_first = |point: &Point| {
        let protocol = &grid.protocols[point.protocol];
        let condition = protocol.predicate().filter(|it| it.is_about_counts_alone());
        condition.is_some_and(|it| !it.holds_only_when_settled(protocol.table(), point.n as u32))
    };
    if grid.points.iter().any(may_converge_first) {
        extras.insert(ExtraTime::Convergence);
    }
    if !choices.crashes.is_empty() {
        extras.insert(ExtraTime::Repair);
    }
    extras
}
