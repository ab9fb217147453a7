//! Reading a sweep's file one row at a time, as netknit wrote it or as a spreadsheet saved it again.

use std::io::{self, BufRead, Chain, Cursor, Read};
use std::path::Path;

use csv::StringRecord;

use super::cells::{Cells, Entry, Titles};
use super::columns::Header;
use crate::error::{Error, Result, refuse};
use crate::input::files::TextStream;
use crate::limits::MAX_SWEEP_BYTES;

/// The titles must stand on one of the first lines.
const MOST_LINES_ABOVE_TITLES: u64 = 50;
const SEPARATORS: [u8; 4] = *b",;\t|";

/// What a file holds beside its rows.
#[derive(Default)]
pub(crate) struct Extras {
    /// The last row was cut short.
    pub is_torn: bool,
    /// The numbers of the lines below the titles that are no trials, such as a total.
    pub added_lines: Vec<u64>,
    /// There is a heading above the titles, or there are columns of the user's own.
    has_other_additions: bool,
}

impl Extras {
    /// Whether it holds something that netknit did not write, and would lose in writing it again.
    pub fn has_additions(&self) -> bool {
        self.has_other_additions || !self.added_lines.is_empty()
    }
}

pub(crate) struct RowReader<'a> {
    path: &'a Path,
    records: csv::Reader<Chain<Cursor<String>, TextStream<'a>>>,
    lines_above_titles: u64,
    titles: Titles,
    /// The sweep that the rows so far are from.
    header: Option<Header>,
    /// As far as the file has been read.
    pub extras: Extras,
}

impl<'a> RowReader<'a> {
    /// Reads as far as the titles. `None` if the file is empty, as a shard that was killed at once is.
    pub fn open(path: &'a Path, source: impl Read + 'a) -> Result<Option<Self>> {
        let mut text = TextStream::new(source, MAX_SWEEP_BYTES).map_err(|error| unreadable(path, error))?;
        let mut extras = Extras::default();
        for lines_above_titles in 0..MOST_LINES_ABOVE_TITLES {
            let mut line = String::new();
            let length = text.read_line(&mut line).map_err(|error| unreadable(path, error))?;
            if length == 0 && lines_above_titles == 0 {
                return Ok(None);
            }
            let splitter = splitter_for(&line);
            let record = splitter.from_reader(line.as_bytes()).into_records().find_map(|record| record.ok());
            if let Some(titles) = record.as_ref().and_then(Titles::of) {
                // The titles go in again, so that the CSV reader counts lines from them.
                let records = splitter.from_reader(Cursor::new(line).chain(text));
                return Ok(Some(Self { path, records, lines_above_titles, titles, header: None, extras }));
            }
            let is_blank = line.starts_with("sep=") || !line.contains(char::is_alphanumeric);
            extras.has_other_additions |= !is_blank;
        }
        refuse!(
            "{} is not a netknit sweep: it has no line of titles such as `n` and `running_time`. Name another file",
            path.display()
        )
    }

    /// The next row and the sweep that it is from, or `None` at the end of the file.
    pub fn next_row(&mut self) -> Result<Option<(Header, Entry)>> {
        let mut record = StringRecord::new();
        while self.records.read_record(&mut record).map_err(|error| unreadable(self.path, error.into()))? {
            let line = self.lines_above_titles + record.position().map_or(0, csv::Position::line);
            let cells = Cells { path: self.path, line, titles: &self.titles, record: &record };

            if cells.is_whole_row()? {
                let (header, entry) = cells.read()?;
                self.extras.has_other_additions |= cells.has_added_cells(&header);
                if self.header.as_ref().is_some_and(|known| !known.is_same_sweep(&header)) {
                    let what = "this row is from a different sweep than those above";
                    return Err(cells.fault(what, "Keep each sweep in its own file"));
                }
                self.header.get_or_insert_with(|| header.clone());
                return Ok(Some((header, entry)));
            }
            if record.iter().all(|cell| cell.trim().is_empty()) {
                continue;
            }
            // Files joined with `cat` repeat their titles.
            if Titles::of(&record).is_some() {
                continue;
            }
            if self.is_torn(&cells)? {
                self.extras.is_torn = true;
            } else if cells.resembles_a_row()? {
                return Err(cells.fault("this is not a whole row of a sweep", "Delete the line"));
            } else {
                self.extras.added_lines.push(line);
            }
        }
        Ok(None)
    }

    /// Whether this line, which is no whole row, is the start of one that a kill cut short.
    fn is_torn(&self, cells: &Cells<'_>) -> Result<bool> {
        // The CSV reader looks past a line only if no line break ends it.
        let (_, text) = self.records.get_ref().get_ref();
        if !text.has_ended {
            return Ok(false);
        }
        match &self.header {
            Some(header) => cells.starts_like_a_row_of(&header.protocol),
            None => Ok(true),
        }
    }
}

/// A CSV reader for the separator that is commonest on this line.
fn splitter_for(line: &str) -> csv::ReaderBuilder {
    let count = |separator: &u8| line.bytes().filter(|byte| byte == separator).count();
    let separator = SEPARATORS.into_iter().max_by_key(count).unwrap_or(b',');
    let mut builder = csv::ReaderBuilder::new();
    builder.delimiter(separator).has_headers(false).flexible(true);
    builder
}

fn unreadable(path: &Path, source: io::Error) -> Error {
    let remedy = "Check that it is the CSV file of a sweep, and that you may read it";
    Error::Io { action: "read", path: path.into(), source, cure: remedy }
}
