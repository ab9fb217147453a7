//! Nodes by state and by degree over time, for one run or the mean of several.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::plot::{self, Dot, Line, Plot, Style};
use super::results::{as_text, record};
use super::statistics::Estimate;
use crate::error::{Error, Result, refuse};
use crate::files::write_atomically;
use crate::limits::MAX_ROWS;
use crate::model::{Interaction, StateId};
use crate::observer::{Verdict, Watcher};
use crate::simulation::{Mode, Simulation};

/// The time from 0 to the end is cut into this many equal parts.
const INTERVALS: u64 = 200;
/// A plot shows the lines with the highest peaks.
const MOST_LINES: usize = 10;
/// With more classes than this, the CSV leaves out counts of zero.
const MOST_DENSE: usize = 256;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
enum Class {
    State(StateId),
    /// By active edges, in the output or not.
    Degree(u32),
}

/// For each class and sample, the sum over trials of its count and of the count's square.
type Sums = BTreeMap<(Class, usize), (u64, u128)>;

/// Counts of nodes at evenly spaced steps. A run that has ended keeps its last counts.
#[derive(Clone, Debug)]
pub struct Census {
    simulation: Simulation,
    trials: u64,
    undecided: u64,
    steps: Vec<u64>,
    sums: Sums,
}

impl Census {
    /// Runs `trials` runs, with the simulation's seed and those after it.
    ///
    /// Each is run twice in sequential mode: once to find when the last one ends, once to count.
    ///
    /// # Errors
    /// If `trials` is out of range, a run fails, or the census is interrupted.
    pub fn take(simulation: &Simulation, trials: u64) -> Result<Self> {
        if !(1..=MAX_ROWS).contains(&trials) {
            refuse!("{trials} trials is out of range. Use 1 to {MAX_ROWS}");
        }
        let monitor = simulation.monitor();
        monitor.begin(2 * trials);
        let run = |trial: u64, watcher: Option<Watcher<'_>>| {
            let builder =
                simulation.to_builder().seed(simulation.seed().wrapping_add(trial)).mode(Mode::Sequential);
            let outcome = builder.monitor(&monitor.part()).build()?.run_sequentially(watcher)?;
            monitor.add(1);
            if outcome.was_interrupted() {
                return Err(Error::Interrupted);
            }
            Ok((outcome.steps(), u64::from(outcome.verdict() == Verdict::Undecided)))
        };
        super::pool(None, simulation.node_bytes())?.install(|| {
            let ends = (0..trials).into_par_iter().map(|trial| run(trial, None));
            let (end, undecided) = ends.try_reduce(|| (0, 0), |a, b| Ok((a.0.max(b.0), a.1 + b.1)))?;
            let parts = INTERVALS.min(end).max(1);
            let mut steps: Vec<u64> =
                (0..=parts).map(|i| (u128::from(end) * u128::from(i) / u128::from(parts)) as u64).collect();
            steps.dedup();
            let counted = (0..trials).into_par_iter().map(|trial| {
                let mut counter = Counter::new(simulation, &steps);
                run(trial, Some(Box::new(|interaction| counter.follow(interaction))))?;
                counter.sample_before(u64::MAX);
                Ok::<_, Error>(counter.sums)
            });
            let sums = counted.try_reduce(Sums::new, |mut all, more| {
                for (key, (sum, squares)) in more {
                    let total = all.entry(key).or_default();
                    *total = (total.0 + sum, total.1 + squares);
                }
                Ok(all)
            })?;
            Ok(Self { simulation: simulation.clone(), trials, undecided, steps, sums })
        })
    }

    /// The steps at which nodes were counted.
    pub fn steps(&self) -> &[u64] {
        &self.steps
    }

    /// How many of the runs ended undecided.
    pub fn undecided(&self) -> u64 {
        self.undecided
    }

    /// The number of nodes of this degree at each of the [`steps`](Self::steps).
    pub fn with_degree(&self, degree: u32) -> Vec<Estimate> {
        self.course(Class::Degree(degree)).collect()
    }

    /// The number of nodes in this state at each of the [`steps`](Self::steps).
    pub fn in_state(&self, state: StateId) -> Vec<Estimate> {
        self.course(Class::State(state)).collect()
    }

    fn course(&self, class: Class) -> impl Iterator<Item = Estimate> {
        (0..self.steps.len()).map(move |sample| self.estimate(class, sample))
    }

    fn estimate(&self, class: Class, sample: usize) -> Estimate {
        let (sum, squares) = self.sums.get(&(class, sample)).copied().unwrap_or_default();
        let spread = squares * u128::from(self.trials) - u128::from(sum).pow(2);
        Estimate::new(self.trials, sum as f64 / self.trials as f64, spread as f64 / self.trials as f64)
    }

    fn time(&self, sample: usize) -> f64 {
        self.steps[sample] as f64 / f64::from(self.simulation.n())
    }

    fn names(&self, class: Class) -> (&'static str, String) {
        match class {
            Class::State(state) => ("state", self.simulation.protocol().state_name(state).into()),
            Class::Degree(degree) => ("degree", degree.to_string()),
        }
    }

    fn classes(&self) -> BTreeSet<Class> {
        self.sums.keys().map(|&(class, _)| class).collect()
    }

    /// Writes a tidy CSV: one row for each step and each state or degree.
    ///
    /// # Errors
    /// If the file cannot be written.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        let classes = self.classes();
        let mut keys: Vec<(Class, usize)> = match classes.len() <= MOST_DENSE {
            true => classes
                .iter()
                .flat_map(|&class| (0..self.steps.len()).map(move |sample| (class, sample)))
                .collect(),
            false => self.sums.keys().copied().collect(),
        };
        keys.sort_by_key(|&(class, sample)| (sample, class));
        write_atomically(path.as_ref(), |out| {
            out.write_all(&record(["step", "parallel_time", "by", "value", "nodes", "margin_95"]))?;
            keys.iter().try_for_each(|&(class, sample)| {
                let ((by, value), nodes) = (self.names(class), self.estimate(class, sample));
                let margin = nodes.margin().map(|margin| margin.to_string()).unwrap_or_default();
                let (step, time) = (self.steps[sample].to_string(), self.time(sample).to_string());
                out.write_all(&record([
                    step,
                    time,
                    by.into(),
                    as_text(&value),
                    nodes.mean.to_string(),
                    margin,
                ]))
            })
        })
    }

    /// Draws both counts as one SVG.
    ///
    /// # Errors
    /// If the file cannot be written.
    pub fn save_plot(&self, path: impl AsRef<Path>) -> Result<()> {
        let mut peaks: BTreeMap<Class, u64> = BTreeMap::new();
        for (&(class, _), &(sum, _)) in &self.sums {
            peaks.entry(class).and_modify(|peak| *peak = sum.max(*peak)).or_insert(sum);
        }
        let panel = |by: &str| {
            let mut classes: Vec<Class> =
                peaks.keys().copied().filter(|&class| self.names(class).0 == by).collect();
            let all = classes.len();
            classes.sort_by_key(|class| std::cmp::Reverse(peaks[class]));
            classes.truncate(MOST_LINES);
            classes.sort();
            let label = |class| self.names(class).1;
            let mut plot = self.plot(by, classes.iter().map(|&class| (class, label(class))));
            if all > MOST_LINES {
                plot.note += &format!(". The {MOST_LINES} of {all} with the highest peaks");
            }
            plot
        };
        plot::save(path.as_ref(), &[panel("state"), panel("degree")])
    }

    /// A plot of chosen degrees, each with its label.
    pub(super) fn degree_plot(&self, degrees: impl IntoIterator<Item = (u32, String)>) -> Plot {
        self.plot("degree", degrees.into_iter().map(|(degree, label)| (Class::Degree(degree), label)))
    }

    fn plot(&self, by: &str, classes: impl Iterator<Item = (Class, String)>) -> Plot {
        let line = |(i, (class, label)): (usize, (Class, String))| {
            let dots =
                self.course(class).enumerate().map(|(sample, nodes)| Dot::of(self.time(sample), nodes));
            let label = if by == "degree" { format!("degree {label}") } else { label };
            Line::new(&label, i, Style::Band, dots.collect())
        };
        let Self { simulation, trials, .. } = self;
        let title = format!("Nodes by {by}: {}, n = {}", simulation.protocol(), simulation.n());
        let note = match trials {
            1 => format!("One run, seed {}", simulation.seed()),
            _ => format!("Mean of {trials} runs, with 95% confidence bands"),
        };
        Plot {
            note,
            ..Plot::new(&title, plot::TIME, "nodes", classes.enumerate().map(line).collect()).linear()
        }
    }
}

/// Follows one run.
struct Counter<'a> {
    steps: &'a [u64],
    /// How many samples have been taken.
    taken: usize,
    degrees: Vec<u32>,
    counts: FxHashMap<Class, u32>,
    sums: Sums,
}

impl<'a> Counter<'a> {
    fn new(simulation: &Simulation, steps: &'a [u64]) -> Self {
        let start = simulation.initial_configuration();
        let states = start.live_states().map(|state| (Class::State(state), start.count(state)));
        let counts = states.chain([(Class::Degree(0), start.n())]).collect();
        Self { steps, taken: 0, degrees: vec![0; start.states().len()], counts, sums: Sums::new() }
    }

    fn sample_before(&mut self, step: u64) {
        while self.steps.get(self.taken).is_some_and(|&next| next < step) {
            self.counts.retain(|_, count| *count > 0);
            let sample = |(&class, &count): (&Class, &u32)| {
                ((class, self.taken), (count.into(), u128::from(count).pow(2)))
            };
            self.sums.extend(self.counts.iter().map(sample));
            self.taken += 1;
        }
    }

    fn follow(&mut self, Interaction { encounter, before, after }: &Interaction) {
        self.sample_before(encounter.step.0);
        for (node, from, to) in [(encounter.u, before.a, after.a), (encounter.v, before.b, after.b)] {
            let old = self.degrees[node.index()];
            let new = old + after.edge as u32 - before.edge as u32;
            self.degrees[node.index()] = new;
            for (from, to) in
                [(Class::State(from), Class::State(to)), (Class::Degree(old), Class::Degree(new))]
            {
                *self.counts.entry(to).or_default() += 1;
                *self.counts.entry(from).or_default() -= 1;
            }
        }
    }
}
