//! `RUST_LOG` → lines on stderr, with no timestamps, so that two logs can be compared with `diff`.

use std::io::{self, IsTerminal, Write};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use netknit::{Error, Outcome, Result, Simulation};
use tracing::{Event, Subscriber};
use tracing_subscriber::EnvFilter;
use tracing_subscriber::fmt::format::Writer;
use tracing_subscriber::fmt::{FmtContext, FormatEvent, FormatFields};
use tracing_subscriber::registry::LookupSpan;

use super::log_filter::Directive;
use super::output;

static HAS_LOGGED: AtomicBool = AtomicBool::new(false);
static HAS_WARNED: AtomicBool = AtomicBool::new(false);
/// Set once nobody reads stderr, so that the run goes on without writing lines for no one.
static IS_CLOSED: AtomicBool = AtomicBool::new(false);

fn directives() -> String {
    std::env::var("RUST_LOG").unwrap_or_default()
}

/// Whether netknit may log lines.
pub fn is_on() -> bool {
    Directive::all(&directives()).any(|directive| directive.may_match())
}

pub fn start() -> Result<()> {
    let directives = directives();
    if directives.is_empty() {
        return Ok(());
    }
    let filter = EnvFilter::builder().with_regex(false).parse(&directives).map_err(|error| {
        Error::Invalid(format!(
            "cannot read RUST_LOG={directives}: {error}. Try debug, netknit::node=trace or '[node{{id=7}}]=trace'"
        ))
    })?;
    let coloured = io::stderr().is_terminal() && std::env::var_os("NO_COLOR").is_none_or(|it| it.is_empty());
    let subscriber =
        tracing_subscriber::fmt().with_env_filter(filter).with_ansi(coloured).with_writer(|| Stderr);
    subscriber.event_format(Plain).init();
    warn_of(|directive| directive.mistake());
    Ok(())
}

/// Warns of filters that cannot match in this run.
pub fn check_before(simulation: &Simulation) {
    warn_of(|directive| directive.mistake_for(simulation));
}

/// Warns of filters that turned out to match nothing.
pub fn check_after(outcome: &Outcome) {
    if HAS_LOGGED.load(Relaxed) || HAS_WARNED.load(Relaxed) {
        return;
    }
    warn_of(|directive| match directive.step() {
        Some(step) if step > outcome.steps() => Some(format!("the run ended at step {}", outcome.steps())),
        _ if directive.is_narrow() => Some(
            "no step that was logged fits it. The level debug and the scheduler `skip` leave idle steps out"
                .into(),
        ),
        _ => None,
    });
}

fn warn_of(mistake: impl Fn(&Directive<'_>) -> Option<String>) {
    for directive in Directive::all(&directives()) {
        if let Some(why) = mistake(&directive) {
            HAS_WARNED.store(true, Relaxed);
            output::note(format_args!("warning: `{}` in RUST_LOG matches nothing: {why}", directive.text));
        }
    }
}

struct Stderr;

impl Write for Stderr {
    fn write(&mut self, line: &[u8]) -> io::Result<usize> {
        HAS_LOGGED.store(true, Relaxed);
        IS_CLOSED.fetch_or(io::stderr().write_all(line).is_err(), Relaxed);
        Ok(line.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// Level, part and message. Spans are there only to be filtered on, and are not printed.
struct Plain;

impl<S, N> FormatEvent<S, N> for Plain
where
    S: Subscriber + for<'a> LookupSpan<'a>,
    N: for<'a> FormatFields<'a> + 'static,
{
    fn format_event(
        &self,
        context: &FmtContext<'_, S, N>,
        mut out: Writer<'_>,
        event: &Event<'_>,
    ) -> std::fmt::Result {
        if IS_CLOSED.load(Relaxed) {
            return Ok(());
        }
        let (dim, normal) = if out.has_ansi_escapes() { ("\x1b[2m", "\x1b[0m") } else { ("", "") };
        write!(out, "{dim}{:5} {}:{normal} ", event.metadata().level(), event.metadata().target())?;
        context.format_fields(out.by_ref(), event)?;
        writeln!(out)
    }
}
