//! `RUST_LOG` → lines on stderr, with no timestamps, so that two logs can be compared with `diff`.

use std::io::{self, IsTerminal, Write};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use netknit::{Error, Outcome, Result};
use tracing::level_filters::LevelFilter;
use tracing::{Event, Subscriber};
use tracing_subscriber::EnvFilter;
use tracing_subscriber::fmt::format::Writer;
use tracing_subscriber::fmt::{FmtContext, FormatEvent, FormatFields};
use tracing_subscriber::registry::LookupSpan;

use super::output;

static HAS_LOGGED: AtomicBool = AtomicBool::new(false);
/// Set once nobody reads stderr, so that the run goes on without writing lines for no one.
static IS_CLOSED: AtomicBool = AtomicBool::new(false);

fn directives() -> String {
    std::env::var("RUST_LOG").unwrap_or_default()
}

/// Whether netknit may log lines.
pub fn is_on() -> bool {
    LevelFilter::current() >= LevelFilter::INFO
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
    Ok(())
}

/// tracing takes any unknown word for the name of a crate, so a typo would log nothing and say nothing.
/// A filter that is plainly for another crate is left in peace.
pub fn warn_if_nothing_matched(outcome: &Outcome) {
    const OWN_WORDS: [&str; 6] = ["netknit", "scheduler", "node", "observer", "link", "step"];
    const LEVELS: [&str; 3] = ["info", "debug", "trace"];
    let filter = directives();
    let is_near = |word: &str, known: &&str| strsim::damerau_levenshtein(&word.to_lowercase(), known) <= 1;
    let names_netknit =
        filter.split(|c: char| !c.is_alphabetic()).any(|word| OWN_WORDS.iter().any(|own| is_near(word, own)));
    let cure = match LEVELS.iter().find(|level| is_near(&filter, level)) {
        _ if HAS_LOGGED.load(Relaxed) || !is_on() => return,
        Some(level) => format!("Did you mean `{level}`?"),
        None if names_netknit => format!(
            "Its nodes are 0 to {}, as in '[node{{id=0}}]=trace', and its steps 1 to {}, as in '[step{{id=1}}]=trace'. \
             netknit's parts are netknit::scheduler, ::observer, ::node (actors only) and ::link (faults only). \
             The level debug and the scheduler `skip` leave idle steps out",
            outcome.n() - 1,
            outcome.steps()
        ),
        None => return,
    };
    output::note(format_args!("warning: RUST_LOG={filter} matches nothing in this run. {cure}"));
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
