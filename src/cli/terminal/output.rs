//! Results to stdout and remarks to stderr, with no panic if either is closed.

use std::fmt::Display;
use std::io::{self, BufWriter, Write};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use netknit::{Error, Result};

/// Set once a write has found that nobody reads stdout any more.
static PIPE_IS_BROKEN: AtomicBool = AtomicBool::new(false);

/// Prints lines of results. A reader that has gone, such as `head`, is not an error.
pub fn lines(lines: impl IntoIterator<Item = impl Display>) -> Result<()> {
    let mut out = BufWriter::new(io::stdout().lock());
    match lines.into_iter().try_for_each(|line| writeln!(out, "{line}")).and_then(|()| out.flush()) {
        Ok(()) => Ok(()),
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => {
            PIPE_IS_BROKEN.store(true, Relaxed);
            Ok(())
        }
        Err(error) => Err(Error::Failed(format!(
            "cannot write to standard output: {error}. Send it somewhere with room"
        ))),
    }
}

/// Whether nobody reads stdout any more, so that work which only prints can stop.
pub fn reader_has_gone() -> bool {
    // A command that has nothing to print for hours would not find out by writing.
    #[cfg(unix)]
    {
        use rustix::event::{PollFd, PollFlags, Timespec, poll};
        let stdout = io::stdout();
        let mut watched = [PollFd::new(&stdout, PollFlags::OUT)];
        let at_once = Timespec::default();
        if poll(&mut watched, Some(&at_once)).is_ok()
            && watched[0].revents().intersects(PollFlags::ERR | PollFlags::HUP)
        {
            return true;
        }
    }
    PIPE_IS_BROKEN.load(Relaxed)
}

/// Prints one JSON value on one line.
pub fn json(value: &impl serde::Serialize) -> Result<()> {
    lines([serde_json::json!(value)])
}

pub fn note(text: impl Display) {
    let _ = writeln!(io::stderr(), "{text}");
}

/// Rows of cells as lines, with each column as wide as its widest cell.
pub fn columns<const N: usize>(rows: impl IntoIterator<Item = [String; N]>) -> Vec<String> {
    let rows: Vec<_> = rows.into_iter().collect();
    let width = |column: usize| rows.iter().map(|row| row[column].chars().count()).max().unwrap_or(0);
    let widths: [usize; N] = std::array::from_fn(width);
    let line = |row: &[String; N]| {
        row.iter().zip(widths).map(|(cell, width)| format!("{cell:width$}  ")).collect::<String>()
    };
    rows.iter().map(|row| line(row).trim_end().into()).collect()
}

/// Lines that each have a label and a text, with the texts aligned.
pub fn labelled(rows: Vec<(&str, String)>) -> Vec<String> {
    columns(rows.into_iter().map(|(label, text)| [label.into(), text]))
}

/// "1 edge", "2 edges".
pub fn counted(count: impl Into<u64>, noun: &str) -> String {
    let count = count.into();
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// The first few items and the last few, and how many lie between.
pub fn some_of(items: impl Iterator<Item = impl Display>) -> String {
    const AT_EACH_END: usize = 3;
    const MOST_IN_FULL: usize = 8;
    let items: Vec<_> = items.collect();
    let listed = |items: &[_]| items.iter().map(ToString::to_string).collect::<Vec<_>>().join(", ");
    match items.len() {
        0 => "none".into(),
        1..=MOST_IN_FULL => listed(&items),
        all => {
            let (first, last) = (listed(&items[..AT_EACH_END]), listed(&items[all - AT_EACH_END..]));
            format!("{first}, … {} more …, {last}", all - 2 * AT_EACH_END)
        }
    }
}

/// A word as a shell needs it typed.
pub fn quoted(word: &str) -> String {
    let is_plain = !word.is_empty() && word.chars().all(|c| c.is_alphanumeric() || "-_./=,".contains(c));
    if is_plain { word.into() } else { format!("'{}'", word.replace('\'', r"'\''")) }
}
