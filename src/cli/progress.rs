//! A progress bar on a terminal, and the one hint about faster flags.

use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::{Duration, Instant};

use indicatif::{HumanCount, ProgressBar, ProgressState, ProgressStyle};
use netknit::Monitor;

use super::{logging, output};

const TICK: Duration = Duration::from_millis(150);
/// A run that is still going after this long, with few steps effective, will be long.
const HINT_AFTER: Duration = Duration::from_secs(2);

/// Does `work` while showing the monitor's count of `unit`. `hint` is printed once if the run idles.
pub fn show<T>(monitor: &Monitor, unit: &str, hint: Option<&str>, work: impl FnOnce() -> T) -> T {
    let (finished, wait) = channel::<()>();
    std::thread::scope(|scope| {
        scope.spawn(move || {
            // Log lines and a bar would write over each other.
            let bar = if logging::is_on() { ProgressBar::hidden() } else { ProgressBar::no_length() };
            let (started, mut hint, mut earlier) = (Instant::now(), hint, (0, 0));
            while wait.recv_timeout(TICK) == Err(RecvTimeoutError::Timeout) {
                let (done, effective) = (monitor.done(), monitor.effective_steps());
                bar.set_style(style(unit, monitor.total().is_some()));
                monitor.total().into_iter().for_each(|total| bar.set_length(total));
                bar.set_position(done);
                bar.tick();
                let is_idle = effective.saturating_sub(earlier.1) < done.saturating_sub(earlier.0) / 100;
                if let Some(hint) = hint.take_if(|_| is_idle && started.elapsed() > HINT_AFTER) {
                    bar.suspend(|| output::note(hint));
                }
                earlier = (done, effective);
            }
            bar.finish_and_clear();
        });
        let _finished = finished;
        work()
    })
}

fn style(unit: &str, has_total: bool) -> ProgressStyle {
    let template = match has_total {
        true => format!("{{bar:30}} {{human_pos}} of {{human_len}} {unit}, {{eta}} left"),
        false => format!("{{spinner}} {{human_pos}} {unit}, {{rate}} a second, {{elapsed}}"),
    };
    let rate = |state: &ProgressState, out: &mut dyn std::fmt::Write| {
        let _ = write!(out, "{}", HumanCount(state.per_sec() as u64));
    };
    ProgressStyle::with_template(&template)
        .unwrap_or_else(|_| ProgressStyle::default_spinner())
        .with_key("rate", rate)
}
