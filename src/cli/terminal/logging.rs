//! `RUST_LOG` → lines on stderr, with no timestamps, so that two logs can be compared with `diff`.

use std::io::{self, IsTerminal, Write};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use netknit::{Error, Outcome, Result};
use tracing::level_filters::LevelFilter;
use tracing::{Event, Subscriber};
use tracing_subscriber::EnvFilter;
use tracing_subscriber::filter::Directive;
use tracing_subscriber::fmt::format::Writer;
use tracing_subscriber::fmt::{FmtContext, FormatEvent, FormatFields};
use tracing_subscriber::registry::LookupSpan;

use super::output;
use crate::cli::flags::values;

/// A filter is slower by each number that it must match, so a range has at most so many.
const LONGEST_RANGE: u64 = 1_000;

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
    let filter = filter_of(&directives).map_err(|error| {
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

/// tracing's own syntax, and two things more: a range of ids, and several fields between one pair of braces.
fn filter_of(directives: &str) -> Result<EnvFilter, String> {
    let mut is_in_braces = false;
    let is_a_separator = |letter: char| {
        is_in_braces = letter == '{' || (is_in_braces && letter != '}');
        letter == ',' && !is_in_braces
    };
    let mut filter = EnvFilter::builder().with_regex(false).parse("").map_err(|error| error.to_string())?;
    for directive in directives.split(is_a_separator).filter(|directive| !directive.is_empty()) {
        for single in one_for_each_id(&directive.replace(", ", ","))? {
            filter = filter.add_directive(single.parse::<Directive>().map_err(|error| error.to_string())?);
        }
    }
    Ok(filter)
}

/// `[step{id=3..5}]` is `[step{id=3}]` and `[step{id=4}]`.
fn one_for_each_id(directive: &str) -> Result<Vec<String>, String> {
    let Some((before, rest)) = directive.split_once("id=") else { return Ok(vec![directive.into()]) };
    let (value, after) = rest.split_at(rest.find([',', '}']).unwrap_or(rest.len()));
    if !value.contains("..") {
        return Ok(vec![directive.into()]);
    }
    let ids = values::range(value)?;
    if ids.end() - ids.start() >= LONGEST_RANGE {
        return Err(format!("a range may have up to {LONGEST_RANGE} numbers"));
    }
    Ok(ids.map(|id| format!("{before}id={id}{after}")).collect())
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
    let remedy = match LEVELS.iter().find(|level| is_near(&filter, level)) {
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
    output::note(format_args!("warning: RUST_LOG={filter} matches nothing in this run. {remedy}"));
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
