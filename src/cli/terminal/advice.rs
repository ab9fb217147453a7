//! What a long run says early on: which flag would make it quicker.

use std::sync::mpsc::{Receiver, RecvTimeoutError, channel};
use std::time::{Duration, Instant};

use netknit::{Mode, Monitor, Scheduler, Simulation};

use super::progress;

/// The time between two looks at the run. A run that is over by the first one hears nothing.
const LOOK_EVERY: Duration = Duration::from_secs(2);

/// `skip` is only considered where fewer than one step in this many was effective.
const IDLE_RATIO: u64 = 100;
/// It is advised where it would have been at least this many times as fast.
const WORTHWHILE_GAIN: f64 = 4.0;
// Generous estimates of what `skip` takes, in seconds: to set a node up, and for an effective step.
const SKIP_NODE: f64 = 30e-9;
const SKIP_STEP: f64 = 500e-9;
const SKIP_STEP_PER_STATE: f64 = 3e-9;
const SKIP_STEP_AS_ACTORS: f64 = 4e-6;
/// `batch` is advised where it applies, and a batch is long enough to pay for its pairs of states.
const BATCH_NODES_PER_PAIR_OF_STATES: u64 = 10_000;

/// How far a run had come after some time.
#[derive(Clone, Copy)]
struct Reading {
    elapsed: Duration,
    steps: u64,
    effective: u64,
}

/// Does `work`, which runs the simulation under this monitor, and gives advice if that takes long.
pub fn during<T>(simulation: &Simulation, monitor: &Monitor, work: impl FnOnce() -> T) -> T {
    let (working, finished) = channel::<()>();
    let adviser = Adviser { simulation, monitor, started: Instant::now(), finished };
    std::thread::scope(|scope| {
        // If there is no thread to be had, the work goes on with no advice.
        let _ = std::thread::Builder::new().spawn_scoped(scope, move || adviser.advise());
        let _working = working;
        work()
    })
}

struct Adviser<'a> {
    simulation: &'a Simulation,
    monitor: &'a Monitor,
    started: Instant,
    /// Its other end is dropped when the run is over.
    finished: Receiver<()>,
}

impl Adviser<'_> {
    /// Returns once there is nothing more to say, or with `None` when the run is over.
    fn advise(&self) -> Option<()> {
        let simulation = self.simulation;
        // Those who ask for faults want to see every message.
        if simulation.has_faults() {
            return Some(());
        }
        let mut latest = self.next_reading()?;
        if simulation.mode() == Mode::Actor {
            progress::note(
                "note: the actors need five messages for a step. `--mode sequential` gives this same run with none, \
                 and far sooner.",
            );
        }
        if batch_would_pay(simulation) {
            progress::note(
                "hint: if counts and times are all that you need, `--scheduler batch` takes about √n steps at once \
                 (same distribution, different run).",
            );
        }
        if *simulation.scheduler() == Scheduler::Uniform {
            while !skip_would_pay(simulation, latest) {
                latest = self.next_reading()?;
            }
            progress::note(
                "hint: over 99% of the steps so far changed nothing. `--scheduler skip` jumps over such steps \
                 (same distribution, different run).",
            );
        }
        Some(())
    }

    /// Waits, and then reads the monitor. `None` as soon as the run is over.
    fn next_reading(&self) -> Option<Reading> {
        (self.finished.recv_timeout(LOOK_EVERY) == Err(RecvTimeoutError::Timeout)).then(|| Reading {
            elapsed: self.started.elapsed(),
            steps: self.monitor.done(),
            effective: self.monitor.effective_steps(),
        })
    }
}

fn batch_would_pay(simulation: &Simulation) -> bool {
    let states = simulation.protocol().states().len() as u64;
    let with_batch = || simulation.to_builder().mode(Mode::Sequential).scheduler(Scheduler::Batch).build();
    matches!(simulation.scheduler(), Scheduler::Uniform | Scheduler::Skip)
        && u64::from(simulation.n()) >= BATCH_NODES_PER_PAIR_OF_STATES * states * states
        && with_batch().is_ok()
}

/// Whether `skip` would have come this far much sooner.
fn skip_would_pay(simulation: &Simulation, reading: Reading) -> bool {
    let mut step = SKIP_STEP + SKIP_STEP_PER_STATE * simulation.protocol().states().len() as f64;
    if simulation.mode() == Mode::Actor {
        step += SKIP_STEP_AS_ACTORS;
    }
    let with_skip = SKIP_NODE * f64::from(simulation.n()) + step * reading.effective as f64;
    reading.effective < reading.steps / IDLE_RATIO
        && reading.elapsed.as_secs_f64() > WORTHWHILE_GAIN * with_skip
}

#[cfg(test)]
mod tests {
    use netknit::{Protocol, SimulationBuilder};

    use super::*;

    fn builder(n: u64) -> SimulationBuilder {
        Simulation::builder(&Protocol::builtin("cross-edges-strict", &[]).unwrap(), n).seed(1)
    }

    fn after(seconds: u64, steps: u64, effective: u64) -> Reading {
        Reading { elapsed: Duration::from_secs(seconds), steps, effective }
    }

    #[test]
    fn batch_is_advised_only_for_many_nodes_whose_counts_are_enough() {
        let tree = |n| Simulation::builder(&Protocol::builtin("2-slot", &[]).unwrap(), n);
        let would_pay =
            |builder: SimulationBuilder| batch_would_pay(&builder.mode(Mode::Sequential).build().unwrap());
        assert!(would_pay(tree(1_000_000)));
        assert!(!would_pay(tree(1_000)));
        assert!(!would_pay(tree(1_000_000).scheduler(Scheduler::Batch)));
        assert!(!would_pay(builder(2_000_000)));
    }

    #[test]
    fn skip_is_advised_only_where_it_would_have_been_much_faster() {
        let sequential = builder(1_000_000).mode(Mode::Sequential).build().unwrap();
        assert!(skip_would_pay(&sequential, after(6, 6_000_000_000, 2_000_000)));
        assert!(!skip_would_pay(&sequential, after(2, 200_000_000, 26_000_000)), "13% are effective");
        assert!(
            !skip_would_pay(&sequential, after(2_000, 200_000_000, 26_000_000)),
            "even on a slow machine"
        );
        assert!(!skip_would_pay(&sequential, after(2, 2_000_000_000, 10_000_000)), "idle steps are cheap");

        let actors = builder(1_000).build().unwrap();
        assert!(skip_would_pay(&actors, after(2, 4_000_000, 2_000)));
        assert!(!skip_would_pay(&actors, after(2, 4_000_000, 400_000)));
    }
}
