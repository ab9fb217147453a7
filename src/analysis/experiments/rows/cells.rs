//! Reading the cells of one line of a sweep's file, in whatever form a spreadsheet left them.

use std::path::Path;

use csv::StringRecord;
use rustc_hash::FxHashMap;

use super::Row;
use super::columns::{COLUMNS, ExtraTime, Header, NO_PARAMS, param_column};
use crate::error::{Error, Result, refuse};
use crate::input::count::parse_count;
use crate::limits::MAX_ROWS;
use crate::simulation::judge::Verdict;
use crate::simulation::scenario::Scheduler;

/// A sweep's id is an `s` and this many hexadecimal digits.
const ID_DIGITS: usize = 16;
/// The columns whose numbers can be so long that a spreadsheet rounds them.
const LONG_COUNTS: [&str; 8] = [
    "seed",
    "running_time",
    "steps",
    "effective_steps",
    "edges",
    "settling_time",
    "repair_time",
    "convergence_time",
];

/// A row as it was read.
pub(crate) struct Entry {
    pub row: Row,
    /// A spreadsheet has rounded one of its counts to a few digits.
    pub is_rounded: bool,
}

/// The position of each column.
#[derive(Default)]
pub(super) struct Titles {
    as_written: FxHashMap<String, usize>,
    /// For titles whose case was changed. Parameters may differ by case alone, so this comes second.
    in_lower_case: FxHashMap<String, usize>,
}

impl Titles {
    /// The titles on this line, if it is a line of titles.
    ///
    /// One title is not enough to tell, as a protocol or a note may be called `running_time`.
    pub fn of(record: &StringRecord) -> Option<Self> {
        let has = |column: &&str| record.iter().any(|cell| plain(cell).eq_ignore_ascii_case(column));
        if COLUMNS.into_iter().filter(has).count() < COLUMNS.len() / 2 {
            return None;
        }
        let mut titles = Self::default();
        for (position, cell) in record.iter().enumerate() {
            titles.as_written.entry(plain(cell).into()).or_insert(position);
            titles.in_lower_case.entry(plain(cell).to_lowercase()).or_insert(position);
        }
        Some(titles)
    }

    fn position(&self, column: &str) -> Option<usize> {
        self.as_written.get(column).or_else(|| self.in_lower_case.get(&column.to_lowercase())).copied()
    }
}

/// A cell without its spaces, the quotes that a space before them leaves on, and the apostrophe
/// that marks it as text.
fn plain(cell: &str) -> &str {
    let cell = cell.trim();
    let cell = cell.strip_prefix('"').and_then(|rest| rest.strip_suffix('"')).unwrap_or(cell);
    cell.strip_prefix('\'').unwrap_or(cell)
}

/// One line, read by column title.
pub(super) struct Cells<'a> {
    pub path: &'a Path,
    pub line: u64,
    pub titles: &'a Titles,
    pub record: &'a StringRecord,
}

impl Cells<'_> {
    pub fn fault(&self, what: &str, remedy: &str) -> Error {
        Error::Invalid(format!("{}, line {}: {what}. {remedy}", self.path.display(), self.line))
    }

    /// Whether the line has a whole id. That comes last, so the line was not cut short.
    pub fn is_whole_row(&self) -> Result<bool> {
        let digits = self.text("sweep")?.strip_prefix(['s', 'S']).unwrap_or_default();
        Ok(digits.len() == ID_DIGITS && digits.bytes().all(|byte| byte.is_ascii_hexdigit()))
    }

    /// Whether the line has the words of a trial, unlike a total or a note.
    pub fn resembles_a_row(&self) -> Result<bool> {
        Ok(self.scheduler()?.is_some() && self.verdict()?.is_some())
    }

    /// Whether the line starts as the rows of this protocol do.
    pub fn starts_like_a_row_of(&self, protocol: &str) -> Result<bool> {
        let name = self.text("protocol")?;
        Ok(name == protocol || (self.record.len() == 1 && protocol.starts_with(name)))
    }

    /// Whether the line has cells in columns that netknit did not write.
    pub fn has_added_cells(&self, header: &Header) -> bool {
        let is_filled = |column: &str| self.text(column).is_ok_and(|text| !text.is_empty());
        let extras = header.extras.iter().map(|extra| extra.title());
        let fixed = COLUMNS.into_iter().chain(["protocol"]).chain(extras).filter(|column| is_filled(column));
        let params = header.params.iter().filter(|name| is_filled(&self.param_title(name)));
        let filled = self.record.iter().filter(|cell| !plain(cell).is_empty());
        filled.count() > fixed.count() + params.count()
    }

    /// Reads a whole row, and what it says of its sweep.
    pub fn read(&self) -> Result<(Header, Entry)> {
        let series = self.text("series")?.split_whitespace().collect::<Vec<_>>().join(" ");
        let header = Header {
            protocol: self.text("protocol")?.into(),
            params: param_names(&series).ok_or_else(|| self.unreadable("series"))?,
            rows: self.count_if("rows", |rows| rows <= MAX_ROWS)?,
            id: self.text("sweep")?.to_lowercase(),
            extras: ExtraTime::ALL.into_iter().filter(|&extra| self.has(extra)).collect(),
        };
        let verdict = self.verdict()?.ok_or_else(|| self.unreadable("verdict"))?;
        let steps = self.count("steps")?;
        let row = Row {
            index: self.count_if("row", |index| index < header.rows)?,
            series,
            params: header.params.iter().map(|name| self.param(name)).collect::<Result<_>>()?,
            n: self.count_if("n", |n| n >= 2)?,
            trial: self.count("trial")?,
            seed: self.count("seed")?,
            scheduler: self.scheduler()?.ok_or_else(|| self.unreadable("scheduler"))?.name().into(),
            verdict,
            running_time: self.count("running_time")?,
            steps,
            effective_steps: self.count("effective_steps")?,
            edges: self.count("edges")?,
            components: self.count("components")?,
            target_holds: self.yes_or_no("target_holds")?,
            // A silent run settles with its last step, so a file can do without the column.
            settling_time: self.extra(ExtraTime::Settling)?.or((verdict == Verdict::Silent).then_some(steps)),
            repair_time: self.extra(ExtraTime::Repair)?,
            convergence_time: self.extra(ExtraTime::Convergence)?,
        };
        let is_rounded = LONG_COUNTS.iter().any(|column| self.is_rounded(column));
        Ok((header, Entry { row, is_rounded }))
    }

    /// A parameter may have the same name, and in a file that lacks the extra column, its title too.
    fn has(&self, extra: ExtraTime) -> bool {
        let params = || param_names(self.text("series").unwrap_or_default()).unwrap_or_default();
        self.titles.position(extra.title()).is_some()
            && !params().iter().any(|name| self.param_title(name).eq_ignore_ascii_case(extra.title()))
    }

    fn extra(&self, extra: ExtraTime) -> Result<Option<u64>> {
        if !self.has(extra) || self.text(extra.title())?.is_empty() {
            return Ok(None);
        }
        self.count(extra.title()).map(Some)
    }

    fn text(&self, column: &str) -> Result<&str> {
        let Some(position) = self.titles.position(column) else {
            refuse!(
                "{} has no `{column}` column. Use the file that the sweep wrote, with all its columns",
                self.path.display()
            );
        };
        Ok(plain(self.record.get(position).unwrap_or_default()))
    }

    fn unreadable(&self, column: &str) -> Error {
        let what =
            format!("cannot read `{}` in the column `{column}`", self.text(column).unwrap_or_default());
        self.fault(&what, "Restore the value, or delete the row and run the sweep again")
    }

    fn count(&self, column: &str) -> Result<u64> {
        self.count_if(column, |_| true)
    }

    fn count_if(&self, column: &str, is_sound: impl Fn(u64) -> bool) -> Result<u64> {
        match whole_number(self.text(column)?) {
            Some(count) if is_sound(count) => Ok(count),
            _ => Err(self.unreadable(column)),
        }
    }

    fn param_title(&self, name: &str) -> String {
        let is_like_an_extra = ExtraTime::ALL.iter().any(|extra| extra.title().eq_ignore_ascii_case(name));
        let title = param_column(name);
        if is_like_an_extra && self.titles.position(&title).is_none() { name.into() } else { title }
    }

    fn param(&self, name: &str) -> Result<i64> {
        let column = self.param_title(name);
        let text = self.text(&column)?;
        let (sign, digits) = match text.strip_prefix(['-', '−']) {
            Some(digits) => (-1, digits),
            None => (1, text),
        };
        match whole_number(digits).map(i64::try_from) {
            Some(Ok(size)) => Ok(sign * size),
            _ => Err(self.unreadable(&column)),
        }
    }

    fn scheduler(&self) -> Result<Option<Scheduler>> {
        let name = self.text("scheduler")?;
        Ok([Scheduler::Uniform, Scheduler::Skip, Scheduler::Batch]
            .into_iter()
            .find(|it| it.name().eq_ignore_ascii_case(name)))
    }

    fn verdict(&self) -> Result<Option<Verdict>> {
        let name = self.text("verdict")?;
        Ok(Verdict::ALL.into_iter().find(|it| it.name().eq_ignore_ascii_case(name)))
    }

    fn yes_or_no(&self, column: &str) -> Result<Option<bool>> {
        match self.text(column)?.to_lowercase().as_str() {
            "" => Ok(None),
            "yes" | "true" => Ok(Some(true)),
            "no" | "false" => Ok(Some(false)),
            _ => Err(self.unreadable(column)),
        }
    }

    /// Whether the cell is in the scientific notation that hides a long number's last digits.
    fn is_rounded(&self, column: &str) -> bool {
        self.text(column).is_ok_and(|text| text.contains(['e', 'E']))
            && self.count(column).is_ok_and(|count| count % 10 == 0)
    }
}

/// `k` and `l`, from "k=log l=2".
fn param_names(series: &str) -> Option<Vec<String>> {
    if series == NO_PARAMS {
        return Some(Vec::new());
    }
    series.split(' ').map(|setting| setting.split_once('=').map(|(name, _)| name.into())).collect()
}

/// A count as a spreadsheet may show it: `1204`, `1204.00`, `1,204`, `1.204`, `1 204`, `1,2E+03`.
///
/// A count has no fraction, so three digits after a point or a comma are a group of thousands.
fn whole_number(cell: &str) -> Option<u64> {
    if let Ok(count) = cell.parse() {
        return Some(count);
    }
    let text = cell.replace(|c: char| c.is_whitespace() || matches!(c, '\'' | '’'), "");
    if text.contains(['e', 'E']) {
        return parse_count(&text.replace(',', ".")).ok();
    }
    let mut groups: Vec<&str> = text.split([',', '.']).collect();
    let is_grouped = |groups: &[&str]| {
        groups.len() == 1
            || ((1..=3).contains(&groups[0].len()) && groups[1..].iter().all(|it| it.len() == 3))
    };
    if !is_grouped(&groups) && groups.pop()?.bytes().any(|digit| digit != b'0') {
        return None;
    }
    groups.concat().parse().ok().filter(|_| is_grouped(&groups))
}

#[cfg(test)]
mod tests {
    use super::whole_number;

    #[test]
    fn counts_are_read_in_every_locale_and_fractions_are_refused() {
        for cell in [
            "1204",
            "1204.0",
            "1204,00",
            "1,204",
            "1.204",
            "1\u{a0}204",
            "1'204",
            "1,204.00",
            "1.204E+03",
            "1,204E+03",
            "1204.000",
        ] {
            assert_eq!(whole_number(cell), Some(1204), "{cell}");
        }
        for cell in ["", "12.5", "1,20,4", "-3", "1.2E-3", "12-Apr"] {
            assert_eq!(whole_number(cell), None, "{cell}");
        }
    }
}
