//! A progress bar on a terminal.

use std::io::{self, IsTerminal};
use std::sync::mpsc::{Receiver, RecvTimeoutError, channel};
use std::sync::{Mutex, PoisonError};
use std::time::Duration;

use console::Term;
use indicatif::{HumanCount, ProgressBar, ProgressDrawTarget, ProgressState, ProgressStyle, TermLike};
use netknit::Monitor;

use super::{logging, output};

const TICK: Duration = Duration::from_millis(150);
/// The columns that the bar leaves free for the `^C` that a terminal echoes.
const MARGIN: u16 = 8;

/// The latest bar, so that a signal that ends the process can clear it.
static BAR: Mutex<Option<ProgressBar>> = Mutex::new(None);

/// Does `work` while showing the monitor's count of `unit`.
pub fn show<T>(monitor: &Monitor, unit: &str, work: impl FnOnce() -> T) -> T {
    let (working, finished) = channel::<()>();
    std::thread::scope(|scope| {
        // If there is no thread to be had, the work goes on with no bar.
        let _ = std::thread::Builder::new().spawn_scoped(scope, move || draw(monitor, unit, &finished));
        let _working = working;
        work()
    })
}

/// Prints a remark above the bar.
pub fn note(text: &str) {
    match &*BAR.lock().unwrap_or_else(PoisonError::into_inner) {
        Some(bar) => bar.suspend(|| output::note(text)),
        None => output::note(text),
    }
}

pub fn clear() {
    if let Some(bar) = BAR.lock().unwrap_or_else(PoisonError::into_inner).take() {
        bar.finish_and_clear();
    }
}

/// Draws until the other end of `finished` is dropped.
fn draw(monitor: &Monitor, unit: &str, finished: &Receiver<()>) {
    let bar = ProgressBar::with_draw_target(None, draw_target());
    *BAR.lock().unwrap_or_else(PoisonError::into_inner) = Some(bar.clone());
    while finished.recv_timeout(TICK) == Err(RecvTimeoutError::Timeout) {
        bar.set_style(style(unit, monitor.total().is_some()));
        if let Some(total) = monitor.total() {
            bar.set_length(total);
        }
        bar.set_position(monitor.done());
        bar.tick();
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
