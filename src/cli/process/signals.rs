//! Ctrl-C, and the SIGTERM that Slurm and `timeout` send. Both give the work a moment to save what it has.

use std::sync::OnceLock;
use std::time::Duration;

use netknit::Monitor;

use crate::cli::terminal::progress;

/// So long after a signal the process ends, whatever it is doing or waiting for.
const GRACE: Duration = Duration::from_secs(2);
const SIGINT: u8 = 2;

static RECEIVED: OnceLock<u8> = OnceLock::new();

/// The exit status of an interrupted command, as a shell would give it: 128 plus the signal.
pub fn exit_code() -> u8 {
    128 + RECEIVED.get().unwrap_or(&SIGINT)
}

/// A file is replaced only once it is whole, so ending at any moment damages none.
fn receive(signal: u8, monitor: &Monitor) {
    RECEIVED.get_or_init(|| signal);
    monitor.interrupt();
    std::thread::sleep(GRACE);

    // Standard error may be the very pipe that the work is stuck on, so the last words are not waited for.
    let _ = std::thread::Builder::new().spawn(|| {
        progress::clear();
        crate::cli::terminal::output::note("interrupted. What was not yet printed or saved is left out");
    });
    std::thread::sleep(GRACE / 40);
    std::process::exit(exit_code().into());
}

/// From now on either signal interrupts this monitor. If that cannot be arranged, they still end
/// the process, only less gracefully.
#[cfg(unix)]
pub fn interrupt(monitor: &Monitor) {
    let wanted = [libc::SIGINT, libc::SIGTERM].into_iter().filter(|&signal| !is_ignored(signal));
    let monitor = monitor.clone();
    let (ready, wait) = std::sync::mpsc::channel::<()>();
    let _ = std::thread::Builder::new().spawn(move || {
        let Ok(mut signals) = signal_hook::iterator::Signals::new(wanted) else { return };
        drop(ready);
        if let Some(signal) = signals.forever().next() {
            receive(signal as u8, &monitor);
        }
    });
    let _ = wait.recv();
}

/// A shell has its background jobs ignore Ctrl-C, and that must stay so.
#[cfg(unix)]
#[allow(unsafe_code)]
fn is_ignored(signal: libc::c_int) -> bool {
    // SAFETY: all zeros is a valid `sigaction`. With no new action, the call only fills in the present one.
    unsafe {
        let mut present: libc::sigaction = std::mem::zeroed();
        libc::sigaction(signal, std::ptr::null(), &mut present) == 0 && present.sa_sigaction == libc::SIG_IGN
    }
}

/// From now on Ctrl-C interrupts this monitor.
#[cfg(not(unix))]
pub fn interrupt(monitor: &Monitor) {
    let monitor = monitor.clone();
    let _ = ctrlc::set_handler(move || receive(SIGINT, &monitor));
}
