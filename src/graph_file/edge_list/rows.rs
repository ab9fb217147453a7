//! Lines → cells, with one separator and one rule for comments for the whole file.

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
        let contents = text.lines().map(|line| split_off_rest(line).0);
        let sample: Vec<&str> = contents.filter(|content| !content.is_empty()).take(SAMPLE).collect();
        let has = |line: &str, sign: char| outside_quotes(line).any(|(_, c)| c == sign);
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
        (1..).zip(self.text.lines()).filter_map(move |(number, line)| self.row(number, line))
    }

    /// The comment on the line before a row, as if it were a row itself.
    pub fn comment_above(self, row: &Row<'_>) -> Option<Row<'a>> {
        let line = self.text.lines().nth(row.line.checked_sub(2)?)?;
        self.row(row.line - 1, line.strip_prefix(['#', '%'])?)
    }

    fn row(self, number: usize, line: &'a str) -> Option<Row<'a>> {
        let (content, rest) = split_off_rest(line);
        let is_separator = |c: char| self.separator.map_or(c.is_whitespace(), |separator| c == separator);
        let (mut cells, mut start) = (Vec::new(), 0);
        for (at, separator) in outside_quotes(content).filter(|&(_, c)| is_separator(c)) {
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
fn split_off_rest(line: &str) -> (&str, &str) {
    let line = line.trim_matches([' ', '\u{a0}', '\u{200b}', '\u{feff}']);
    if ["%", "//", "sep="].iter().any(|opener| line.starts_with(opener)) {
        return ("", line);
    }
    let is_missing_at = |at: usize| is_missing(line[at..].split(SEPARATORS).next().unwrap_or_default());
    let end = outside_quotes(line).find(|&(at, c)| (c == '{' && at > 0) || (c == '#' && !is_missing_at(at)));
    let (content, rest) = line.split_at(end.map_or(line.len(), |(at, _)| at));

    let bracketed = content.trim_end().trim_end_matches(',').strip_prefix(['(', '[']);
    let inside = bracketed.and_then(|it| it.strip_suffix([')', ']'])).filter(|it| !it.contains([')', ']']));
    (inside.unwrap_or(content), rest)
}

fn outside_quotes(line: &str) -> impl Iterator<Item = (usize, char)> {
    let mut is_quoted = false;
    line.char_indices().filter(move |&(_, c)| {
        is_quoted ^= c == '"';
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
