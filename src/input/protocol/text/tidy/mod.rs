//! Tidying pasted text into plain lines, so that the grammar knows nothing of LaTeX or of PDFs.
//!
//! Each plain character remembers the bytes that it came from, so errors point at what was typed.

pub(super) mod cursor;
mod latex;
pub(super) mod macros;
mod plain;
mod typography;

use self::cursor::{Cursor, Parse, is_word};
use self::latex::{Found, Latex, is_latex};
use self::macros::Macro;
use self::plain::Plain;
use super::{KEYWORDS, OPENERS};
use crate::input::diagnostic::{Fault, Source};
use crate::limits::MAX_LINE;

/// Calls `visit` with each line of a `.net` file that says something, and returns some warnings.
pub(super) fn lines(source: &Source, mut visit: impl FnMut(Cursor) -> Parse<()>) -> Parse<Vec<Fault>> {
    let mut reader = LineReader {
        file_has_latex: source.lines().any(|(_, line)| is_latex(line)),
        ..LineReader::default()
    };
    let mut held: Option<Plain> = None;
    let mut take = |row: Plain| match &mut held {
        Some(earlier) if continues(&earlier.text(), &row.text()) => {
            earlier.join(row);
            check_length(earlier)
        }
        _ => held.replace(row).map_or(Ok(()), |whole| visit(finished(whole))),
    };
    for (offset, line) in source.lines() {
        reader.read(offset, line, &mut take)?;
    }
    if let Some(last) = held {
        visit(finished(last))?;
    }
    Ok(reader.warnings)
}

/// One line in which only typography is made plain, as for a NETCS file or a flag.
pub(super) fn simple_line(offset: usize, line: &str) -> Parse<Cursor> {
    let (mut plain, mut at) = (Plain::at(offset), 0);
    while at < line.len() && !opens_comment(&line[at..]) {
        at += read_character(&line[at..], offset + at, &mut plain)?;
    }
    plain.trim_end(&[' ', ';']);
    Ok(Cursor::new(plain))
}

#[derive(Default)]
struct LineReader {
    file_has_latex: bool,
    latex: Latex,
    warnings: Vec<Fault>,
}

impl LineReader {
    /// Hands over each row of a line. Only LaTeX can have more than one.
    fn read(&mut self, offset: usize, line: &str, take: &mut impl FnMut(Plain) -> Parse<()>) -> Parse<()> {
        // Lines such as `start A = 60%` are netknit's own, also where they stand among LaTeX.
        let is_declaration = KEYWORDS.contains(&first_word(line).as_str()) && !line.contains("->");
        let is_latex =
            self.latex.is_in_environment() || is_latex(line) || (is_declaration && self.file_has_latex);
        self.latex.begin_line();
        let (mut plain, mut at) = (self.new_row(offset), 0);
        while at < line.len() {
            let (rest, here) = (&line[at..], offset + at);
            let percent_is_comment =
                (is_latex && !is_declaration && !self.latex.is_in_braces()) || plain.last().is_none();
            if opens_comment(rest) || (rest.starts_with('%') && percent_is_comment) {
                self.note_ambiguous_comment(&plain, rest, here);
                break;
            }
            let is_and = is_declaration && rest.starts_with("&&");
            let found = if is_latex && !is_and {
                self.latex.read(rest, here, &mut plain)?
            } else {
                self.read_letter(rest, here, &mut plain)?
            };
            at += match found {
                Found::Markup(length) => check_length(&plain).map(|()| length)?,
                Found::Nothing => read_character(rest, here, &mut plain)?,
                Found::LineBreak(length) => {
                    hand_over(std::mem::replace(&mut plain, self.new_row(here + length)), take)?;
                    length
                }
            };
        }
        hand_over(plain, take)
    }

    /// Each row of `cases` is one more result for the same left side.
    fn new_row(&self, offset: usize) -> Plain {
        let mut row = Plain::at(offset);
        if self.latex.is_in_cases() {
            row.push("-> ", &(offset..offset));
        }
        row
    }

    /// Outside LaTeX a backslash may be part of a name, but `\alpha` is still α.
    fn read_letter(&mut self, text: &str, offset: usize, plain: &mut Plain) -> Parse<Found> {
        let name = macros::name_at(text);
        if name.is_empty() {
            return Ok(Found::Nothing);
        }
        let span = offset..offset + 1 + name.len();
        if let Some(Macro::Letter(letter)) = macros::named(name) {
            plain.push(&letter.to_string(), &span);
            return Ok(Found::Markup(span.len()));
        }
        if text[span.len()..].starts_with('{') {
            return Err(macros::unknown(name, span));
        }
        if self.warnings.len() < MOST_WARNINGS {
            self.warnings.push(macros::unknown(name, span).remark("read as part of a name"));
        }
        Ok(Found::Nothing)
    }

    /// `k // 2` and, in LaTeX, `x % 2` lose their second half.
    fn note_ambiguous_comment(&mut self, plain: &Plain, comment: &str, offset: usize) {
        let (opener, remedy) = match comment.chars().next() {
            Some('/') => ("//", "to divide, write `/`, which rounds down; or begin the comment with `#`"),
            Some('%') => {
                ("%", "for a remainder write `\\bmod`, and for a share `\\%`; or begin the comment with `#`")
            }
            _ => return,
        };
        let before = plain.text();
        let ends_in_a_number = before.contains(['=', '<', '>']) && before.trim_end().ends_with(is_word);
        let is_share = opener == "%" && before.ends_with(|c: char| c.is_ascii_digit());
        let words: Vec<&str> = comment[opener.len()..].split_whitespace().take(2).collect();
        let is_operand = |word: &str| {
            word.starts_with(|c: char| c.is_ascii_digit()) || first_word(word).chars().count() == 1
        };
        let is_prose = |word: &&str| word.starts_with(char::is_alphabetic) && !["and", "or"].contains(word);
        let reads_on =
            words.first().is_some_and(|word| is_operand(word)) && !words.get(1).is_some_and(is_prose);
        if ends_in_a_number && (reads_on || is_share) && self.warnings.len() < MOST_WARNINGS {
            let message = format!("`{opener}` begins a comment here, so the rest of the line is left out");
            self.warnings.push(Fault::new(offset..offset + comment.len(), message, remedy));
        }
    }
}

const MOST_WARNINGS: usize = 20;

fn opens_comment(text: &str) -> bool {
    text.starts_with('#') || text.starts_with("//")
}

/// Returns how many bytes it took.
fn read_character(text: &str, offset: usize, plain: &mut Plain) -> Parse<usize> {
    let (meant, length) = typography::read(text);
    plain.push(&meant, &(offset..offset + length));
    check_length(plain).map(|()| length)
}

fn check_length(plain: &Plain) -> Parse<()> {
    match plain.letters.get(MAX_LINE) {
        None => Ok(()),
        Some((_, span)) => {
            let message = format!("this line is longer than the limit of {MAX_LINE} characters");
            Err(Fault::new(plain.offset..span.end, message, "write one rule on each line"))
        }
    }
}

fn hand_over(mut row: Plain, take: &mut impl FnMut(Plain) -> Parse<()>) -> Parse<()> {
    row.trim_end(&[' ', ';']);
    // A row of `cases` that turned out to be empty has only the arrow that it was given.
    if row.letters.iter().all(|(_, span)| span.is_empty()) { Ok(()) } else { take(row) }
}

fn first_word(line: &str) -> String {
    line.trim_start().chars().take_while(|&c| is_word(c)).take(MAX_LINE).collect::<String>().to_lowercase()
}

/// Whether a line is the rest of the one before, which was broken to fit the page.
fn continues(earlier: &str, line: &str) -> bool {
    let is_rule = !KEYWORDS.contains(&first_word(earlier).as_str());
    let lacks_arrow = !earlier.contains("->") && line.starts_with("->");
    let lacks_guard = earlier.contains("->")
        && !line.contains("->")
        && (OPENERS.contains(&first_word(line).as_str()) || first_word(line) == "with");
    let is_open_list =
        earlier.starts_with('Q') && earlier.matches('{').count() > earlier.matches('}').count();
    is_rule && (lacks_arrow || earlier.ends_with("->") || lacks_guard || is_open_list)
}

/// A rule that is part of a sentence ends with its punctuation.
fn finished(mut line: Plain) -> Cursor {
    if line.text().contains("->") {
        line.trim_end(&['.', ',', ' ']);
    }
    Cursor::new(line)
}
