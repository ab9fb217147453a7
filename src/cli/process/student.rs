//! A student's command, as a [`Program`] for the lab.
//!
//! This thread writes a line and blocks until the reply comes, which is the quickest way. A watchdog on
//! another thread ends the wait, by ending the program.

use std::ffi::OsString;
use std::fs::File;
use std::io::{self, BufRead, BufReader, Read, Seek, Write};
use std::process::{Child, Command};
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::sync::mpsc::{Receiver, RecvTimeoutError, Sender, channel};
use std::sync::{Arc, Mutex, PoisonError};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use netknit::lab::{Breakdown, Program};
use netknit::limits::{MAX_LAB_LINE_BYTES, MAX_LAB_SECONDS, MAX_LAB_START_SECONDS};
use netknit::{Error, Monitor, Result};

use super::family::{Family, Started};
use crate::cli::terminal::{output, progress};

const LOOKS_A_SECOND: u64 = 20;
/// Of what one event prints to standard error, no more than this is kept.
const MOST_ERROR_BYTES: u64 = 1 << 20;
/// Of a traceback, so many lines are quoted from each end.
const QUOTED_LINES: usize = 7;

pub struct Student {
    command: Vec<OsString>,
    limits: Limits,
    /// Each line in either direction is shown on standard error, and so is the program's own.
    shows_all: bool,
    /// `None` after a breakdown, until the next line.
    running: Option<Running>,
    /// What it wrote to standard error for the last line, unless a breakdown has quoted that.
    printed: Vec<String>,
}

/// What ends a stage early.
#[derive(Clone)]
pub struct Limits {
    monitor: Monitor,
    started: Instant,
    time: Duration,
}

impl Limits {
    /// The time counts from now.
    pub fn new(monitor: &Monitor, time: Duration) -> Self {
        Self { monitor: monitor.clone(), started: Instant::now(), time }
    }

    fn are_reached(&self) -> bool {
        self.monitor.is_interrupted() || self.started.elapsed() >= self.time
    }

    /// After an interruption the lab reports nothing, so this does for both.
    fn breakdown(&self) -> Breakdown {
        Breakdown::out_of_time(format!(
            "no mistake was found in {} s, but the stage was not finished, so the node may be right or wrong. Make \
             the program quicker, or allow more with --time-limit",
            self.time.as_secs()
        ))
    }
}

struct Running {
    child: Child,
    output: BufReader<Box<dyn Read>>,
    /// A file and not a pipe, so that it is never full, and holds just what was printed before the reply.
    errors: File,
    shared: Arc<Shared>,
    /// Dropping the sender makes the watchdog kill the program and return.
    watchdog: Option<(Sender<()>, JoinHandle<()>)>,
}

struct Shared {
    input: Mutex<Option<Box<dyn Write + Send>>>,
    /// Lines and replies together, so it is odd while a reply is due.
    exchanged: AtomicU64,
    is_late: AtomicBool,
}

impl Student {
    pub fn start(command: &[OsString], limits: Limits, shows_all: bool) -> Result<Self> {
        let running = Running::start(command, &limits).map_err(|error| {
            let quotes = if command[0].to_string_lossy().contains(' ') { ", with no quotes round it" } else { "" };
            Error::Invalid(format!(
                "cannot start `{}`: {error}. After `--` comes the whole command{quotes}, as in `-- python3 node.py`",
                command[0].display()
            ))
        })?;
        Ok(Self { command: command.into(), limits, shows_all, running: Some(running), printed: Vec::new() })
    }
}

impl Program for Student {
    fn answer(&mut self, line: &str) -> Result<String, Breakdown> {
        if self.limits.are_reached() {
            return Err(self.limits.breakdown());
        }
        let restart = || Running::start(&self.command, &self.limits);
        let running = self.running.take().map_or_else(restart, Ok);
        let mut running = running
            .map_err(|error| Breakdown::slow(format!("the program cannot be started again: {error}")))?;
        if self.shows_all {
            output::note(format_args!("→ {line}"));
        }

        let is_the_first = running.shared.exchanged.fetch_add(1, Relaxed) == 0;
        let reply = running.exchange(line);
        // A program that has closed its output may be about to say why.
        let ending = reply.is_none().then(|| running.child.wait());
        running.shared.exchanged.fetch_add(1, Relaxed);
        let errors = take_lines(&mut running.errors);
        if self.shows_all {
            errors.iter().for_each(|line| output::note(format_args!("  | {line}")));
            reply.iter().for_each(|reply| output::note(format_args!("← {}", harmless(reply.trim()))));
        }

        self.printed = errors;
        let mut quote_errors = || quoted(std::mem::take(&mut self.printed));

        match reply {
            _ if self.limits.are_reached() => Err(self.limits.breakdown()),
            // The lab refuses it. The rest of the line is still to come, so this process is of no more use.
            Some(reply) if reply.len() as u64 > MAX_LAB_LINE_BYTES => Ok(reply),
            Some(_) if running.shared.is_late.load(Relaxed) => Err(Breakdown::slow(
                "the reply came only once the program's input had ended. Answer each line before reading the next, end \
                 the reply with a line end, and flush it, as with print(…, flush=True)",
            )),
            None if running.shared.is_late.load(Relaxed) && is_the_first => Err(Breakdown::slow(format!(
                "the program gave no reply to the rules within {MAX_LAB_START_SECONDS} seconds of its start. It must \
                 read a line, and print {{}}{}",
                quote_errors()
            ))),
            None if running.shared.is_late.load(Relaxed) => Err(Breakdown::slow(format!(
                "the program gave no reply within {MAX_LAB_SECONDS} seconds. Look for an endless loop, or for an event \
                 after which it prints nothing"
            ))),
            None => {
                let code = ending.and_then(|status| status.ok()?.code());
                let how = code.map_or(String::new(), |code| format!(" with exit status {code}"));
                Err(Breakdown::new(format!("the program ended{how} before it had replied{}", quote_errors())))
            }
            Some(reply) => {
                self.running = Some(running);
                Ok(reply)
            }
        }
    }

    fn printed(&mut self) -> Vec<String> {
        std::mem::take(&mut self.printed)
    }

    fn start_afresh(&mut self) {
        self.running = None;
    }
}

impl Running {
    fn start(command: &[OsString], limits: &Limits) -> io::Result<Self> {
        let errors = tempfile::tempfile()?;
        let mut process = Command::new(&command[0]);
        process.args(&command[1..]).stderr(errors.try_clone()?);
        // Otherwise Python orders a set of strings differently in each process.
        process.env("PYTHONHASHSEED", "0");
        let (family, Started { child, input, output }) = Family::start(&mut process)?;

        let (input, output) = (Mutex::new(Some(input)), BufReader::new(output));
        let shared =
            Arc::new(Shared { input, exchanged: AtomicU64::new(0), is_late: AtomicBool::new(false) });
        let (keep_watching, dropped) = channel();
        let (watched, limits, file) = (Arc::clone(&shared), limits.clone(), errors.try_clone()?);
        let watchdog = thread::Builder::new().spawn(move || {
            watch(&watched, &limits, file, &dropped);
            drop(family);
        })?;
        Ok(Self { child, output, errors, shared, watchdog: Some((keep_watching, watchdog)) })
    }

    /// The next line that is not empty, or `None` if the output has ended.
    fn exchange(&mut self, line: &str) -> Option<String> {
        if let Some(input) = &mut *self.shared.input.lock().unwrap_or_else(PoisonError::into_inner) {
            // If it has gone, its output ends too.
            let _ = input.write_all(format!("{line}\n").as_bytes());
        }
        let (mut reply, mut output) = (Vec::new(), (&mut self.output).take(MAX_LAB_LINE_BYTES + 1));
        while output.read_until(b'\n', &mut reply).ok()? > 0 && reply.trim_ascii().is_empty() {}
        (!reply.is_empty()).then(|| String::from_utf8_lossy(&reply).into_owned())
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        if let Some((keep_watching, watchdog)) = self.watchdog.take() {
            drop(keep_watching);
            let _ = watchdog.join();
        }
        let _ = self.child.kill().and_then(|()| self.child.wait());
    }
}

/// Returns when the program is to be killed.
fn watch(shared: &Shared, limits: &Limits, mut errors: File, dropped: &Receiver<()>) {
    let (mut exchanged, mut looks) = (0, 0);
    let pause = Duration::from_millis(1000 / LOOKS_A_SECOND);
    while dropped.recv_timeout(pause) == Err(RecvTimeoutError::Timeout) && !limits.are_reached() {
        let before = std::mem::replace(&mut exchanged, shared.exchanged.load(Relaxed));
        looks = if exchanged == before && exchanged % 2 == 1 { looks + 1 } else { 0 };
        let is_starting = exchanged == 1;
        let most_looks = LOOKS_A_SECOND * if is_starting { MAX_LAB_START_SECONDS } else { MAX_LAB_SECONDS };
        if is_starting && looks == MAX_LAB_SECONDS * LOOKS_A_SECOND {
            progress::note(&format!(
                "note: the program has not answered its first line yet. It may take {MAX_LAB_START_SECONDS} seconds to \
                 start. If it has started, check that it flushes each reply"
            ));
        }
        if looks == most_looks {
            // A program that has only forgotten to flush does so when its input ends.
            shared.is_late.store(true, Relaxed);
            drop(shared.input.try_lock().map(|mut input| input.take()));
        } else if looks > most_looks + LOOKS_A_SECOND / 2 {
            return;
        }
        if errors.stream_position().is_ok_and(|bytes| bytes > MOST_ERROR_BYTES) {
            let _ = errors.set_len(0).and_then(|()| errors.rewind());
        }
    }
}

/// Empties the file. The program writes at the same position as we read.
fn take_lines(file: &mut File) -> Vec<String> {
    let mut bytes = Vec::new();
    if file.stream_position().is_ok_and(|written| written > 0) {
        let _ = file.rewind().and_then(|()| file.take(MOST_ERROR_BYTES).read_to_end(&mut bytes));
        let _ = file.set_len(0).and_then(|()| file.rewind());
    }
    String::from_utf8_lossy(&bytes).lines().filter(|line| !line.trim().is_empty()).map(harmless).collect()
}

/// Control characters would act on the terminal.
fn harmless(line: &str) -> String {
    line.replace('\t', "    ").replace(char::is_control, "\u{fffd}")
}

fn quoted(mut lines: Vec<String>) -> String {
    if lines.len() > 2 * QUOTED_LINES {
        lines.splice(QUOTED_LINES..lines.len() - QUOTED_LINES, ["…".into()]);
    }
    lines.iter().map(|line| format!("\n{}", line.chars().take(200).collect::<String>())).collect()
}
