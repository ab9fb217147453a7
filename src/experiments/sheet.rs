//! Reading a sweep's CSV, as netknit wrote it or as a spreadsheet saved it again.

use std::path::Path;

use csv::StringRecord;

use super::results::{COLUMNS, Header, NO_PARAMS, Row, param_column};
use crate::count::parse_count;
use crate::error::{Error, Result, refuse};
use crate::files::decode;
use crate::limits::MAX_ROWS;
use crate::observer::Verdict;
use crate::schedule::Scheduler;

const ID_LENGTH: usize = 17;

/// A row, and whether a spreadsheet has rounded one of its counts to a few digits.
pub(super) struct Entry {
    pub row: Row,
    pub is_rounded: bool,
}

#[derive(Default)]
pub(super) struct Sheet {
    /// `None` if there is no row.
    pub header: Option<Header>,
    pub entries: Vec<Entry>,
    /// The last row was cut short, and is left out.
    pub is_torn: bool,
    /// It holds something that netknit did not write, and would lose in writing the file again.
    pub has_additions: bool,
}

pub(super) fn parse(path: &Path, bytes: &[u8]) -> Result<Sheet> {
    // A kill can cut a row in mid-character, which must not make the rest look like Windows-1252.
    let cut = std::str::from_utf8(bytes).err().filter(|error| error.error_len().is_none());
    let text = decode(path, &bytes[..cut.map_or(bytes.len(), |error| error.valid_up_to())])?;
    let found = text
        .split_inclusive('\n')
        .take(50)
        .enumerate()
        .find(|(_, line)| line.to_lowercase().contains("running_time"));
    let Some((skipped, titles)) = found else {
        refuse!(
            "{} is not a netknit sweep: it has no `running_time` column. Name another file",
            path.display()
        );
    };
    let delimiter = [b',', b';', b'\t', b'|']
        .into_iter()
        .max_by_key(|&it| titles.bytes().filter(|&byte| byte == it).count());
    let (above, body) = text.split_at(text.split_inclusive('\n').take(skipped).map(str::len).sum());
    let mut builder = csv::ReaderBuilder::new();
    builder.delimiter(delimiter.unwrap_or(b',')).has_headers(false).flexible(true).trim(csv::Trim::All);
    let mut records =
        builder.from_reader(body.as_bytes()).into_records().map_while(std::result::Result::ok).peekable();
    let titles: Vec<String> = records.next().iter().flatten().map(|title| unquoted(title).into()).collect();

    let is_blank = |line: &str| line.starts_with("sep=") || !line.contains(char::is_alphanumeric);
    let mut sheet = Sheet { has_additions: !above.lines().all(is_blank), ..Sheet::default() };
    while let Some(record) = records.next() {
        let line = skipped as u64 + record.position().map_or(0, csv::Position::line);
        let cells = Cells { path, line, titles: &titles, record: &record };
        // Files joined with `cat` repeat their titles.
        if record.iter().all(str::is_empty)
            || record.iter().any(|cell| cell.eq_ignore_ascii_case("running_time"))
        {
            continue;
        }
        let is_whole = cells.text("sweep")?.len() == ID_LENGTH;
        if !is_whole && records.peek().is_none() && !text.ends_with('\n') {
            sheet.is_torn = true;
            break;
        }
        let (header, entry) = cells.read(is_whole)?;
        let known = sheet.header.get_or_insert_with(|| header.clone());
        if !known.is_same_sweep(&header) {
            return Err(cells.fault(
                "this row is from a different sweep than those above",
                "Keep each sweep in its own file",
            ));
        }
        sheet.has_additions |=
            record.iter().filter(|cell| !cell.is_empty()).count() > cells.known_cells(&header);
        sheet.entries.push(entry);
    }
    Ok(sheet)
}

/// Quotes that the CSV reader leaves on a cell with a space before it.
fn unquoted(cell: &str) -> &str {
    cell.strip_prefix('"').and_then(|rest| rest.strip_suffix('"')).unwrap_or(cell)
}

/// One record, read by column title.
struct Cells<'a> {
    path: &'a Path,
    line: u64,
    titles: &'a [String],
    record: &'a StringRecord,
}

impl Cells<'_> {
    fn fault(&self, what: &str, cure: &str) -> Error {
        Error::Invalid(format!("{}, line {}: {what}. {cure}", self.path.display(), self.line))
    }

    fn text(&self, column: &str) -> Result<&str> {
        let exact = self.titles.iter().position(|title| title == column);
        let Some(index) =
            exact.or_else(|| self.titles.iter().position(|title| title.eq_ignore_ascii_case(column)))
        else {
            refuse!(
                "{} has no `{column}` column. Use the file that the sweep wrote, with all its columns",
                self.path.display()
            );
        };
        let cell = unquoted(self.record.get(index).unwrap_or_default());
        Ok(cell.strip_prefix('\'').unwrap_or(cell))
    }

    fn unreadable(&self, column: &str) -> Error {
        let what =
            format!("cannot read `{}` in the column `{column}`", self.text(column).unwrap_or_default());
        self.fault(&what, "Restore the value, or delete the row and run the sweep again")
    }

    fn count(&self, column: &str) -> Result<u64> {
        whole_number(self.text(column)?).ok_or_else(|| self.unreadable(column))
    }

    /// Whether the cell is in the scientific notation that hides a long number's last digits.
    fn is_rounded(&self, column: &str) -> bool {
        self.text(column).is_ok_and(|text| text.contains(['e', 'E']))
            && self.count(column).is_ok_and(|it| it % 10 == 0)
    }

    fn known_cells(&self, header: &Header) -> usize {
        let columns = COLUMNS
            .into_iter()
            .chain(["protocol"])
            .map(String::from)
            .chain(header.params.iter().map(|it| param_column(it)));
        columns.filter(|column| self.text(column).is_ok_and(|text| !text.is_empty())).count()
    }

    fn read(&self, is_whole: bool) -> Result<(Header, Entry)> {
        let id = self.text("sweep")?.to_lowercase();
        if !is_whole || !id.starts_with('s') || !id.bytes().skip(1).all(|byte| byte.is_ascii_hexdigit()) {
            return Err(self.fault("this is not a whole row of a sweep", "Delete the line"));
        }
        let series = self.text("series")?.split_whitespace().collect::<Vec<_>>().join(" ");
        let settings = series.split(' ').filter(|_| series != NO_PARAMS);
        let names: Option<Vec<String>> = settings.map(|it| Some(it.split_once('=')?.0.into())).collect();
        let names = names.ok_or_else(|| self.unreadable("series"))?;
        let param = |name: &String| {
            let column = param_column(name);
            let text = self.text(&column)?;
            let (sign, digits) = text.strip_prefix(['-', '−']).map_or((1, text), |digits| (-1, digits));
            let size = whole_number(digits).and_then(|size| i64::try_from(size).ok());
            size.map(|size| sign * size).ok_or_else(|| self.unreadable(&column))
        };
        let verdict = self.text("verdict")?;
        let row = Row {
            index: self.count("row")?,
            params: names.iter().map(param).collect::<Result<_>>()?,
            n: self.count("n")?,
            trial: self.count("trial")?,
            seed: self.count("seed")?,
            scheduler: self.text("scheduler")?.to_lowercase(),
            verdict: Verdict::ALL
                .into_iter()
                .find(|it| it.name().eq_ignore_ascii_case(verdict))
                .ok_or_else(|| self.unreadable("verdict"))?,
            running_time: self.count("running_time")?,
            steps: self.count("steps")?,
            effective_steps: self.count("effective_steps")?,
            edges: self.count("edges")?,
            components: self.count("components")?,
            target_holds: match self.text("target_holds")?.to_lowercase().as_str() {
                "" => None,
                "yes" | "true" => Some(true),
                "no" | "false" => Some(false),
                _ => return Err(self.unreadable("target_holds")),
            },
            series,
        };
        let header =
            Header { protocol: self.text("protocol")?.into(), params: names, rows: self.count("rows")?, id };
        let is_random = [Scheduler::Uniform, Scheduler::Skip].iter().any(|it| it.name() == row.scheduler);
        for (is_sound, column) in [
            (header.rows <= MAX_ROWS, "rows"),
            (row.index < header.rows, "row"),
            (row.n >= 2, "n"),
            (is_random, "scheduler"),
        ] {
            if !is_sound {
                return Err(self.unreadable(column));
            }
        }
        let is_rounded = ["seed", "running_time", "steps", "effective_steps", "edges"]
            .iter()
            .any(|it| self.is_rounded(it));
        Ok((header, Entry { row, is_rounded }))
    }
}

/// A count as a spreadsheet may show it: `1204`, `1204.00`, `1,204`, `1.204`, `1 204`, `1,2E+03`.
///
/// A count has no fraction, so three digits after a point or a comma are a group of thousands.
fn whole_number(cell: &str) -> Option<u64> {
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
