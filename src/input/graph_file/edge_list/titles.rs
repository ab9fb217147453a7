//! Which line has the titles, and which two columns are the ends of an edge.

use super::rows::{Row, Table, number, unquoted};
use crate::input::graph_file::listing::{Reading, shown};

/// What the two ends are called, alone or beside one of the `NOUNS`, as in `Source Node`.
const ENDS: [[&str; 2]; 8] = [
    ["source", "target"],
    ["from", "to"],
    ["src", "dst"],
    ["src", "dest"],
    ["src", "tgt"],
    ["source", "destination"],
    ["origin", "destination"],
    ["u", "v"],
];
/// These need a noun, as in `node_a`. Alone they are more likely to be nodes.
const MARKS: [[&str; 2]; 2] = [["1", "2"], ["a", "b"]];
const NOUNS: [&str; 10] =
    ["node", "nodeid", "vertex", "id", "name", "end", "person", "user", "gene", "protein"];
/// A column with one of these words in its title is no end.
const DETAILS: [&str; 22] = [
    "weight",
    "w",
    "value",
    "count",
    "score",
    "cost",
    "length",
    "distance",
    "capacity",
    "sign",
    "time",
    "timestamp",
    "t",
    "date",
    "year",
    "type",
    "label",
    "color",
    "colour",
    "note",
    "edge",
    "unnamed",
];
/// The most lines of a caption above the titles.
const LONGEST_CAPTION: usize = 4;

pub(super) struct Columns<'a> {
    pub ends: [usize; 2],
    pub titles: Option<Row<'a>>,
}

impl<'a> Columns<'a> {
    pub fn of(table: Table<'a>) -> Reading<Self> {
        let untitled = Self { ends: [0, 1], titles: None };
        let Some(first) = table.rows().next() else { return Ok(untitled) };
        let in_comment =
            table.comment_above(&first).filter(|comment| comment.cells.len() == first.cells.len());
        for titles in table.rows().take(LONGEST_CAPTION + 1).chain(in_comment) {
            if let Some(ends) = named_ends(&titles).filter(|&ends| stands_as_titles(table, &titles, ends)) {
                return Ok(Self { ends, titles: Some(titles) });
            }
        }
        if !heads_numbers(table, &first) {
            return Ok(untitled);
        }

        let width = table.rows().skip(1).map(|row| row.cells.len()).max().unwrap_or(0);
        let may_be_an_end = |&column: &usize| first.cells.get(column).is_some_and(|title| !is_detail(title));
        let ends = match (0..width).filter(may_be_an_end).collect::<Vec<_>>()[..] {
            _ if width <= 2 => [0, 1],
            [from, to] => [from, to],
            _ if let Some(ends) = numbered_pair(&first) => ends,
            _ => {
                return Err(format!(
                    "line {}: the titles {} do not show which two columns are the ends of an edge. \
                     Call those `source` and `target`",
                    first.line,
                    shown(first.content)
                ));
            }
        };
        Ok(Self { ends, titles: Some(first) })
    }
}

/// The places of two titles that are well known as those of the ends.
pub(super) fn named_ends(row: &Row<'_>) -> Option<[usize; 2]> {
    let letters = |cell: &&str| cell.to_lowercase().replace(|c: char| !c.is_alphanumeric(), "");
    let titles: Vec<String> = row.cells.iter().map(letters).collect();
    let place = |word: &str, noun: &str| {
        titles.iter().position(|title| title.strip_prefix(word).or(title.strip_suffix(word)) == Some(noun))
    };
    let alone = ENDS.iter().map(|pair| (pair, ""));
    let with_noun = ENDS.iter().chain(&MARKS).flat_map(|pair| NOUNS.map(|noun| (pair, noun)));
    alone.chain(with_noun).find_map(|([from, to], noun)| Some([place(from, noun)?, place(to, noun)?]))
}

/// The places of the only two titles that are one word with 1 and with 2, as `stop1` and `stop2` are.
fn numbered_pair(row: &Row<'_>) -> Option<[usize; 2]> {
    let ending_in = |digit: char| {
        let titles = row.cells.iter().enumerate().filter(|(_, title)| !is_detail(title));
        let mut stems =
            titles.filter_map(|(place, title)| Some((place, unquoted(title).strip_suffix(digit)?)));
        stems.next().filter(|_| stems.next().is_none())
    };
    let ((from, stem), (to, other_stem)) = (ending_in('1')?, ending_in('2')?);
    // `x1, x2, x3` are just three columns.
    (stem == other_stem && ending_in('3').is_none()).then_some([from, to])
}

/// `u v` above `v w` is an edge, and so is `node1 node2` above `node3 node4`. Only a caption stands above titles.
fn stands_as_titles(table: Table<'_>, titles: &Row<'_>, ends: [usize; 2]) -> bool {
    let stem = |cell: &str| unquoted(cell).trim_end_matches(|c: char| c.is_ascii_digit()).to_owned();
    let stems = ends.map(|end| stem(titles.cells[end]));
    let names_a_title = |row: Row<'_>| {
        ends.iter().filter_map(|&end| row.cells.get(end)).any(|cell| stems.contains(&stem(cell)))
    };
    let below = table.rows().filter(|row| row.line > titles.line && row.cells != titles.cells);

    let has_number = |row: &Row<'_>| row.cells.iter().any(|cell| number(cell).is_some());
    let is_above_numbers = below.clone().next().is_some_and(|row| has_number(&row));
    let is_caption =
        |row: Row<'_>| row.cells.len() == 1 || (is_above_numbers && number(row.cells[0]).is_none());
    table.rows().take_while(|row| row.line < titles.line).all(is_caption) && !below.clone().any(names_a_title)
}

/// Whether the first row has words where all others have numbers.
fn heads_numbers(table: Table<'_>, first: &Row<'_>) -> bool {
    let below = table.rows().skip(1).filter(|row| row.cells != first.cells);
    let is_over_numbers = |column: usize| {
        let mut cells = below.clone().filter_map(|row| row.cells.get(column).copied()).peekable();
        number(first.cells[column]).is_none()
            && cells.peek().is_some()
            && cells.all(|cell| number(cell).is_some())
    };
    // A table of names, such as `a 1`, may have numbers in one of its first two columns.
    let width = first.cells.len();
    (0..width.min(2)).all(is_over_numbers) || (2..width).any(is_over_numbers)
}

/// pandas and R put a row's number first, under an empty title.
fn is_detail(title: &str) -> bool {
    let title = unquoted(title).to_lowercase();
    title.is_empty() || title.split(|c: char| !c.is_alphabetic()).any(|word| DETAILS.contains(&word))
}
