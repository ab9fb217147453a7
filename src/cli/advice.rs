//! What a long run says early on: how long it will take, and which flag would make it quicker.

use std::sync::mpsc::{Receiver, RecvTimeoutError, channel};
use std::time::{Duration, Instant};

use indicatif::HumanDuration;
use netknit::{Mode, Monitor, Outcome, Scheduler, Simulation};

use super::{logging, progress};

/// The time between two looks at the run. A run that is over by the second one hears nothing.
const LOOK_EVERY: Duration = Duration::from_secs(1);
/// Sequential mode gets this long to find out how many steps the actors have ahead of them.
const LONGEST_REHEARSAL: Duration = Duration::from_secs(3);
/// A shorter wait is not worth a line.
const LONG_WAIT: Duration = Duration::from_secs(5);

/// `skip` is only considered where fewer than one step in this many was effective.
const IDLE_RATIO: u64 = 100;
/// It is advised where it would have been at least this many times as fast.
const WORTHWHILE_GAIN: f64 = 4.0;
// Generous estimates of what `skip` takes, in seconds: to set a node up, and for an effective step.
const SKIP_NODE: f64 = 30e-9;
const SKIP_STEP: f64 = 500e-9;
const SKIP_STEP_PER_STATE: f64 = 3e-9;
const SKIP_STEP_AS_ACTORS: f64 = 4e-6;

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
        let mut first = self.read_after(LOOK_EVERY)?;
        while first.steps == 0 {
            first = self.read_after(LOOK_EVERY)?;
        }
        let mut latest = self.read_after(LOOK_EVERY)?;

        // A rehearsal would log the run's lines a second time.
        if simulation.mode() == Mode::Actor
            && !logging::is_on()
            && let Some(rehearsal) = self.rehearse()
        {
            latest = self.read_after(Duration::ZERO)?;
            if let Some(forecast) = forecast(simulation, first, latest, &rehearsal) {
                progress::note(&forecast);
            }
        }

        // Those who ask for faults want to see every message.
        if *simulation.scheduler() == Scheduler::Uniform && !simulation.has_faults() {
            while !skip_would_pay(simulation, latest) {
                latest = self.read_after(LOOK_EVERY)?;
            }
            progress::note(
                "hint: over 99% of the steps so far changed nothing. `--scheduler skip` jumps over such steps \
                 (same distribution, different run).",
            );
        }
        Some(())
    }

    /// Waits, and then reads the monitor. `None` as soon as the run is over.
    fn read_after(&self, wait: Duration) -> Option<Reading> {
        (self.finished.recv_timeout(wait) == Err(RecvTimeoutError::Timeout)).then(|| Reading {
            elapsed: self.started.elapsed(),
            steps: self.monitor.done(),
            effective: self.monitor.effective_steps(),
        })
    }

    /// The same run in sequential mode, which may be cut short. `None` if it does not fit in memory,
    /// or if a safeguard is missing, so that the actors may go another way.
    fn rehearse(&self) -> Option<Outcome> {
        const POLL: Duration = Duration::from_millis(20);
        let monitor = Monitor::new();
        let builder = self.simulation.to_builder().mode(Mode::Sequential).loss(0.0).duplicate(0.0);
        let rehearsal = builder.monitor(&monitor).build().ok()?;
        let began = Instant::now();
        std::thread::scope(|scope| {
            let running = std::thread::Builder::new().spawn_scoped(scope, || rehearsal.run()).ok()?;
            while !running.is_finished() {
                if self.read_after(POLL).is_none() || began.elapsed() > LONGEST_REHEARSAL {
                    monitor.interrupt();
                    break;
                }
            }
            running.join().ok()?.ok()
        })
    }
}

/// How long the actors still need at their pace between two readings, if that is long.
fn forecast(simulation: &Simulation, first: Reading, latest: Reading, rehearsal: &Outcome) -> Option<String> {
    // Under `skip`, only an effective step has a handshake.
    let (before, done, total) = match simulation.scheduler() {
        Scheduler::Skip => (first.effective, latest.effective, rehearsal.effective_steps()),
        _ => (first.steps, latest.steps, rehearsal.steps()),
    };
    let pace = (latest.elapsed - first.elapsed).as_secs_f64() / done.saturating_sub(before) as f64;
    let left = Duration::try_from_secs_f64(pace * total.saturating_sub(done) as f64).ok()?;
    if left < LONG_WAIT {
        return None;
    }

    let how_long = if rehearsal.was_interrupted() { "over" } else { "about" };
    let mut text = format!("note: the actors need {how_long} {} more.", HumanDuration(left));
    if !simulation.has_faults() {
        text += " `--mode sequential` gives this same run ";
        text += &if rehearsal.was_interrupted() {
            format!("about {:.0} times as fast.", pace * total as f64 / rehearsal.elapsed().as_secs_f64())
        } else {
            format!("in {:.1} s.", rehearsal.elapsed().as_secs_f64().max(0.1))
        };
    }
    Some(text)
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

    #[test]
    fn the_forecast_is_the_work_left_at_the_pace_so_far() {
        let actors = builder(100).build().unwrap();
        let whole = actors.to_builder().mode(Mode::Sequential).build().unwrap().run().unwrap();
        let total = whole.steps();
        // A tenth is done, at a hundredth a second.
        let (first, latest) = (after(1, 0, 0), after(11, total / 10, 0));
        let text = forecast(&actors, first, latest, &whole).unwrap();
        assert!(
            text.starts_with("note: the actors need about 2 minutes more. `--mode sequential`"),
            "{text}"
        );

        assert_eq!(forecast(&actors, first, after(2, total / 2, 0), &whole), None, "it is soon over");
        assert_eq!(forecast(&actors, first, after(2, 0, 0), &whole), None, "there is no pace to go by");

        let lossy = builder(100).loss(0.1).build().unwrap();
        let text = forecast(&lossy, first, latest, &whole).unwrap();
        assert_eq!(text, "note: the actors need about 2 minutes more.");
    }

    #[test]
    fn under_skip_the_forecast_counts_effective_steps() {
        let actors = builder(1_000).scheduler(Scheduler::Skip).build().unwrap();
        let whole = actors.to_builder().mode(Mode::Sequential).build().unwrap().run().unwrap();
        let latest = after(21, 1, whole.effective_steps() / 2);
        let text = forecast(&actors, after(1, 0, 0), latest, &whole).unwrap();
        assert!(text.contains("about 20 seconds more"), "{text}");
    }
}
