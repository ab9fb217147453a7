//! Lines → cells, with one separator and one rule for comments for the whole file.
//!
//! Quotes follow the rules of CSV. One opens a quoted cell only at the start of a cell, two in a row stand for
//! one, and a quoted cell may hold separators and line breaks. A test holds this file to the `csv` crate.

/// Blanks part the cells if none of these does. Of two that are as common, the earlier counts.
pub(super) const SEPARATORS: [char; 4] = [';', '\t', ',', '|'];
/// So many lines stand for a long file.
pub(super) const SAMPLE: usize = 1_000;
/// What a spreadsheet, R or a database writes for a value that it lacks.
const MISSING: [&str; 12] =
    ["", "#N/A", "#REF!", "#VALUE!", "#NAME?", "#DIV/0!", "NA", "N/A", "NaN", "nan", "null", "NULL"];

#[derive(Clone, Copy)]
pub(super) struct Table<'a> {
    text: &'a str,
    /// `None` for blanks.
    pub separator: Option<char>,
}

/// A line that is no comment. It has at least one cell.
pub(super) struct Row<'a> {
    pub line: usize,
    /// With their quotes.
    pub cells: Vec<&'a str>,
    /// The line as far as the cells go, and what follows: a comment, or networkx's `{attributes}`.
    pub content: &'a str,
    pub rest: &'a str,
}

impl<'a> Table<'a> {
    /// The separator is the one that the most lines have.
    pub fn of(text: &'a str) -> Self {
        let contents = records(text).map(|(_, record)| split_off_rest(record, None).0);
        let sample: Vec<&str> = contents.filter(|content| !content.is_empty()).take(SAMPLE).collect();
        let has = |line: &str, sign: char| outside_quotes(line, None).any(|(_, c)| c == sign);
        let lines_with = |sign: char| sample.iter().filter(|line| has(line, sign)).count();
        let has_only_spaces = |line: &str| has(line, ' ') && !SEPARATORS.iter().any(|&sign| has(line, sign));
        let with_only_spaces = sample.iter().filter(|line| has_only_spaces(line)).count();

        let commonest = SEPARATORS.into_iter().rev().max_by_key(|&sign| lines_with(sign));
        let separator = commonest.filter(|&sign| lines_with(sign) >= with_only_spaces.max(1));
        // People who type a list mix tabs and spaces, and mean the same by both.
        let has_spaced_cell =
            |line: &&str| has(line, '\t') && line.split('\t').any(|cell| has(cell.trim(), ' '));
        let are_mixed =
            separator == Some('\t') && with_only_spaces > 0 && !sample.iter().any(has_spaced_cell);
        Self { text, separator: separator.filter(|_| !are_mixed) }
    }

    pub fn rows(self) -> impl Iterator<Item = Row<'a>> + Clone {
        records(self.text).filter_map(move |(number, line)| self.row(number, line))
    }

    /// The comment on the line before a row, as if it were a row itself.
    pub fn comment_above(self, row: &Row<'_>) -> Option<Row<'a>> {
        let line = self.text.lines().nth(row.line.checked_sub(2)?)?;
        self.row(row.line - 1, line.strip_prefix(['#', '%'])?)
    }

    fn row(self, number: usize, line: &'a str) -> Option<Row<'a>> {
        let (content, rest) = split_off_rest(line, self.separator);
        let is_separator = |c: char| self.separator.map_or(c.is_whitespace(), |separator| c == separator);
        let (mut cells, mut start) = (Vec::new(), 0);
        for (at, separator) in outside_quotes(content, self.separator).filter(|&(_, c)| is_separator(c)) {
            cells.push(content[start..at].trim());
            start = at + separator.len_utf8();
        }
        cells.push(content[start..].trim());

        if self.separator.is_none() {
            cells.retain(|cell| !["", "--", "->", "-"].contains(cell));
        }
        while cells.pop_if(|cell| unquoted(cell).is_empty()).is_some() {}
        // A spreadsheet puts quotes round a comment that has a comma.
        let is_comment = matches!(cells[..], [only] if only.starts_with("\"# "));
        (!cells.is_empty() && !is_comment).then_some(Row { line: number, cells, content, rest })
    }
}

/// A line's cells, without brackets round them all, and what follows them.
fn split_off_rest(line: &str, separator: Option<char>) -> (&str, &str) {
    let line = line.trim_matches([' ', '\u{a0}', '\u{200b}', '\u{feff}']);
    if ["%", "//", "sep="].iter().any(|opener| line.starts_with(opener)) {
        return ("", line);
    }
    let is_missing_at = |at: usize| is_missing(line[at..].split(SEPARATORS).next().unwrap_or_default());
    let end = outside_quotes(line, separator)
        .find(|&(at, c)| (c == '{' && at > 0) || (c == '#' && !is_missing_at(at)));
    let (content, rest) = line.split_at(end.map_or(line.len(), |(at, _)| at));

    let bracketed = content.trim_end().trim_end_matches(',').strip_prefix(['(', '[']);
    let inside = bracketed.and_then(|it| it.strip_suffix([')', ']'])).filter(|it| !it.contains([')', ']']));
    (inside.unwrap_or(content), rest)
}

/// Each line with its number. One that ends inside a quoted cell goes on to the line that closes it.
fn records(text: &str) -> impl Iterator<Item = (usize, &str)> + Clone {
    let (mut rest, mut next_number) = (text, 1);
    std::iter::from_fn(move || {
        let first_line = rest.split_inclusive('\n').next()?;
        let is_comment =
            first_line.trim_start().starts_with(['#', '%']) || first_line.trim_start().starts_with("//");
        let mut length = first_line.len();
        if first_line.contains('"') && !is_comment {
            let mut outside = letters_outside_quotes(rest, |letter| SEPARATORS.contains(&letter));
            let end = outside.find(|&(_, letter)| letter == '\n' || letter == '#');
            let line_end = end.and_then(|(at, _)| Some(at + rest[at..].find('\n')? + 1));
            length = line_end.unwrap_or(rest.len());
        }
        let (record, number) = (&rest[..length], next_number);
        rest = &rest[length..];
        next_number += if length == first_line.len() { 1 } else { record.lines().count() };
        Some((number, record.trim_end_matches(['\n', '\r'])))
    })
}

/// With no `separator`, a cell may begin after a blank or after any of the usual signs.
fn outside_quotes(line: &str, separator: Option<char>) -> impl Iterator<Item = (usize, char)> {
    letters_outside_quotes(line, move |letter| match separator {
        Some(separator) => letter == separator,
        None => letter.is_whitespace() || SEPARATORS.contains(&letter),
    })
}

fn letters_outside_quotes(
    text: &str,
    ends_a_cell: impl Fn(char) -> bool,
) -> impl Iterator<Item = (usize, char)> {
    let (mut is_quoted, mut may_open) = (false, true);
    text.char_indices().filter(move |&(_, letter)| {
        if letter == '"' && (is_quoted || may_open) {
            // A quote may open again just after one that closes, and so two stand for one.
            (is_quoted, may_open) = (!is_quoted, true);
            return false;
        }
        may_open = ends_a_cell(letter) || (may_open && " ([".contains(letter));
        !is_quoted
    })
}

pub(super) fn unquoted(cell: &str) -> &str {
    let between = |quote: char| cell.strip_prefix(quote)?.strip_suffix(quote);
    between('"').or_else(|| between('\'')).map_or(cell, str::trim)
}

pub(super) fn is_missing(cell: &str) -> bool {
    MISSING.contains(&cell) || unquoted(cell).is_empty()
}

/// A comma in a number is a decimal one.
pub(super) fn number(cell: &str) -> Option<f64> {
    let cell = unquoted(cell);
    cell.parse().or_else(|_| cell.replace(',', ".").parse()).ok().filter(|number: &f64| number.is_finite())
}

#[cfg(all(test, feature = "experiments"))]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: proptest::test_runner::RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

        #[test]
        fn cells_are_those_of_the_csv_crate(text in r#"(((a|b"|"(c|,|\n|""| )*c"),){2}d\r?\n){1,4}"#) {
            let mut reader = csv::ReaderBuilder::new().has_headers(false).from_reader(text.as_bytes());
            let records = reader.records().map(|record| record.unwrap().iter().map(|cell| cell.trim().to_owned()).collect());
            let rows = Table { text: &text, separator: Some(',') }.rows();
            let cells = rows.map(|row| row.cells.iter().map(|cell| unquoted(cell).replace("\"\"", "\"")).collect());
            prop_assert_eq!(cells.collect::<Vec<Vec<String>>>(), records.collect::<Vec<Vec<String>>>());
        }
    }
}
