//! Results to stdout and remarks to stderr, with no panic if either is closed.

use std::fmt::Display;
use std::io::{self, BufWriter, Write};

use netknit::{Error, Result};

/// Prints lines of results. A reader that has gone, such as `head`, is not an error.
pub fn lines(lines: impl IntoIterator<Item = impl Display>) -> Result<()> {
    let mut out = BufWriter::new(io::stdout().lock());
    match lines.into_iter().try_for_each(|line| writeln!(out, "{line}")).and_then(|()| out.flush()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => Err(Error::Failed(format!(
            "cannot write to standard output: {error}. Send it somewhere with room"
        ))),
        _ => Ok(()),
    }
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

/// "1 edge", "2 edges".
pub fn counted(count: impl Into<u64>, noun: &str) -> String {
    let count = count.into();
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// The first few items, and how many more there are.
pub fn some_of(items: impl Iterator<Item = String>) -> String {
    const MOST: usize = 8;
    let items: Vec<String> = items.collect();
    match items.len() {
        0 => "none".into(),
        1..=MOST => items.join(", "),
        all => format!("{}, … {} more …, {}", items[..3].join(", "), all - 6, items[all - 3..].join(", ")),
    }
}

/// A word as a shell needs it typed.
pub fn quoted(word: &str) -> String {
    let is_plain = word.chars().all(|c| c.is_alphanumeric() || "-_./=".contains(c));
    if is_plain { word.into() } else { format!("'{}'", word.replace('\'', r"'\''")) }
}
