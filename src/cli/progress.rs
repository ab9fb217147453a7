//! A progress bar on a terminal, and the one hint about faster flags.

use std::io::{self, IsTerminal};
use std::sync::mpsc::{Receiver, RecvTimeoutError, channel};
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

use console::Term;
use indicatif::{HumanCount, ProgressBar, ProgressDrawTarget, ProgressState, ProgressStyle, TermLike};
use netknit::Monitor;

use super::{logging, output};

const TICK: Duration = Duration::from_millis(150);
/// A run that is still going after this long, with few steps effective, will be long.
const HINT_AFTER: Duration = Duration::from_secs(2);
/// A run is idle if fewer than one in this many steps is effective.
const IDLE_RATIO: u64 = 100;
/// The columns that the bar leaves free for the `^C` that a terminal echoes.
const MARGIN: u16 = 8;

/// The latest bar, so that a signal that ends the process can clear it.
static BAR: Mutex<Option<ProgressBar>> = Mutex::new(None);

/// Does `work` while showing the monitor's count of `unit`. `hint` is printed once if the run idles.
pub fn show<T>(monitor: &Monitor, unit: &str, hint: Option<&str>, work: impl FnOnce() -> T) -> T {
    let (working, finished) = channel::<()>();
    std::thread::scope(|scope| {
        // If there is no thread to be had, the work goes on with no bar.
        let _ = std::thread::Builder::new().spawn_scoped(scope, move || draw(monitor, unit, hint, &finished));
        let _working = working;
        work()
    })
}

pub fn clear() {
    if let Some(bar) = BAR.lock().unwrap_or_else(PoisonError::into_inner).take() {
        bar.finish_and_clear();
    }
}

/// Draws until the other end of `finished` is dropped.
fn draw(monitor: &Monitor, unit: &str, mut hint: Option<&str>, finished: &Receiver<()>) {
    let bar = ProgressBar::with_draw_target(None, draw_target());
    *BAR.lock().unwrap_or_else(PoisonError::into_inner) = Some(bar.clone());
    let started = Instant::now();
    let (mut done_before, mut effective_before) = (0, 0);

    while finished.recv_timeout(TICK) == Err(RecvTimeoutError::Timeout) {
        let (done, effective) = (monitor.done(), monitor.effective_steps());
        bar.set_style(style(unit, monitor.total().is_some()));
        if let Some(total) = monitor.total() {
            bar.set_length(total);
        }
        bar.set_position(done);
        bar.tick();

        let is_idle =
            effective.saturating_sub(effective_before) < done.saturating_sub(done_before) / IDLE_RATIO;
        if is_idle
            && started.elapsed() > HINT_AFTER
            && let Some(hint) = hint.take()
        {
            bar.suspend(|| output::note(hint));
        }
        (done_before, effective_before) = (done, effective);
    }
    clear();
}

fn draw_target() -> ProgressDrawTarget {
    let can_draw = io::stderr().is_terminal() && std::env::var_os("TERM").is_none_or(|term| term != "dumb");
    // Log lines and a bar would write over each other.
    if !can_draw || logging::is_on() {
        return ProgressDrawTarget::hidden();
    }
    ProgressDrawTarget::term_like(Box::new(WithMargin(Term::buffered_stderr())))
}

fn style(unit: &str, has_total: bool) -> ProgressStyle {
    // A "wide" part gives way on a narrow terminal, so that the line never wraps.
    let template = if has_total {
        format!("{{wide_bar}} {{human_pos}} of {{human_len}} {unit}, {{eta}} left")
    } else {
        format!("{{spinner}} {{human_pos}} {unit}, {{rate}} a second, {{elapsed}}")
    };
    let rate = |state: &ProgressState, out: &mut dyn std::fmt::Write| {
        let _ = write!(out, "{}", HumanCount(state.per_sec() as u64));
    };
    let style = ProgressStyle::with_template(&template).unwrap_or_else(|_| ProgressStyle::default_spinner());
    style.with_key("rate", rate)
}

/// A terminal that claims to be narrower than it is.
///
/// indicatif pads its line to the full width. An echoed `^C` would then wrap to the next line,
/// and that one would be cleared in place of the bar's.
#[derive(Debug)]
struct WithMargin(Term);

impl TermLike for WithMargin {
    fn width(&self) -> u16 {
        self.0.width().saturating_sub(MARGIN).max(1)
    }

    fn move_cursor_up(&self, lines: usize) -> io::Result<()> {
        self.0.move_cursor_up(lines)
    }

    fn move_cursor_down(&self, lines: usize) -> io::Result<()> {
        self.0.move_cursor_down(lines)
    }

    fn move_cursor_right(&self, columns: usize) -> io::Result<()> {
        self.0.move_cursor_right(columns)
    }

    fn move_cursor_left(&self, columns: usize) -> io::Result<()> {
        self.0.move_cursor_left(columns)
    }

    fn write_line(&self, line: &str) -> io::Result<()> {
        self.0.write_line(line)
    }

    fn write_str(&self, text: &str) -> io::Result<()> {
        self.0.write_str(text)
    }

    fn clear_line(&self) -> io::Result<()> {
        self.0.clear_line()
    }

    fn flush(&self) -> io::Result<()> {
        self.0.flush()
    }
}
