//! Ctrl-C, and the SIGTERM that Slurm and `timeout` send. Both let the work save what it has.

use std::sync::OnceLock;
use std::time::{Duration, Instant};

use netknit::Monitor;

use super::progress;

/// A second signal after this long exits at once. Sooner, it is the same one passed on by a parent.
const GRACE: Duration = Duration::from_secs(1);
const SIGINT: u8 = 2;

struct Received {
    signal: u8,
    at: Instant,
}

static FIRST: OnceLock<Received> = OnceLock::new();

/// The exit status of an interrupted command, as a shell would give it: 128 plus the signal.
pub fn exit_code() -> u8 {
    128 + FIRST.get().map_or(SIGINT, |first| first.signal)
}

fn receive(signal: u8, monitor: &Monitor) {
    let first = FIRST.get_or_init(|| Received { signal, at: Instant::now() });
    monitor.interrupt();
    if first.at.elapsed() >= GRACE {
        progress::clear();
        std::process::exit(exit_code().into());
    }
}

/// From now on either signal interrupts this monitor. If that cannot be arranged, they still end
/// the process, only less gracefully.
#[cfg(unix)]
pub fn interrupt(monitor: &Monitor) {
    use signal_hook::consts::{SIGINT, SIGTERM};

    let monitor = monitor.clone();
    let (ready, wait) = std::sync::mpsc::channel::<()>();
    let _ = std::thread::Builder::new().spawn(move || {
        let Ok(mut signals) = signal_hook::iterator::Signals::new([SIGINT, SIGTERM]) else { return };
        drop(ready);
        for signal in &mut signals {
            receive(signal as u8, &monitor);
        }
    });
    let _ = wait.recv();
}

/// From now on Ctrl-C interrupts this monitor.
#[cfg(not(unix))]
pub fn interrupt(monitor: &Monitor) {
    let monitor = monitor.clone();
    let _ = ctrlc::set_handler(move || receive(SIGINT, &monitor));
}
