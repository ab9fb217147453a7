//! Edge lists, as people type them and as spreadsheets, pandas and networkx save them.
//!
//! The whole file has one shape: `rows` finds its separator, and `titles` its columns. A line that does
//! not fit is refused, and so is a file that `lookalikes` takes for something else.

mod lookalikes;
mod rows;
mod titles;

use self::rows::{Row, SEPARATORS, Table, is_missing, number, unquoted};
use self::titles::Columns;
use super::foreign::Foreign;
use super::listing::{Listing, Reading, plain, shown};

const REMEDY: &str = "Write one edge on each line, as `0 1`, with the same separator on every line";
/// A line that begins with one of these words, among numbers, is about the list and no part of it.
const SUMMARIES: [&str; 6] = ["total", "sum", "count", "nodes", "vertices", "edges"];

/// A warning names so many columns.
const MOST_NAMED: usize = 6;

pub(super) fn read(text: &str, listing: &mut Listing) -> Reading<()> {
    let table = Table::of(text);
    if let Some(format) = Foreign::of(&listing.file, text).or_else(|| lookalikes::matrix(table)) {
        return Err(format.refusal(listing));
    }
    let columns = Columns::of(table)?;
    if columns.titles.is_none() {
        lookalikes::check(table, listing)?;
    }

    let mut reader = EdgeListReader {
        table,
        columns,
        listing,
        widths: [usize::MAX, 0],
        has_attributes: false,
        first_lone_node: None,
    };
    let rows = reader.edge_rows();
    for row in rows.clone() {
        reader.add(&row).map_err(|complaint| format!("line {}: {complaint}", row.line))?;
    }
    if let Some(row) = odd_one_out(rows, reader.columns.ends) {
        return Err(format!(
            "line {}: {} is words, where the other lines have numbers. Remove it, or begin it with `#`",
            row.line,
            shown(row.content)
        ));
    }
    reader.mention_what_is_ignored();
    if let Some(line) = reader.first_lone_node {
        listing.warn(&format!("a line with one cell, such as line {line}, is read as a node and no edge"));
    }
    Ok(())
}

struct EdgeListReader<'a, 'b> {
    table: Table<'a>,
    columns: Columns<'a>,
    listing: &'b mut Listing,
    /// The fewest cells and the most that a line with an edge has had.
    widths: [usize; 2],
    has_attributes: bool,
    first_lone_node: Option<usize>,
}

impl<'a> EdgeListReader<'a, '_> {
    /// The rows below the titles. Files that were joined repeat those.
    fn edge_rows(&self) -> impl Iterator<Item = Row<'a>> + Clone + use<'a> {
        let titles = self.columns.titles.as_ref();
        let (line, cells) = titles.map_or((0, Vec::new()), |titles| (titles.line, titles.cells.clone()));
        self.table.rows().filter(move |row| row.line > line && row.cells != cells)
    }

    fn add(&mut self, row: &Row<'_>) -> Reading<()> {
        self.check_rest(row)?;
        if let Some(cell) =
            row.cells.iter().find(|cell| cell.starts_with('"') && cell.contains('\n') && !cell.ends_with('"'))
        {
            return Err(format!(
                "the quote that opens {} is not closed at the end of a cell. Close it",
                shown(cell)
            ));
        }
        match self.columns.ends.map(|end| row.cells.get(end)) {
            [Some(from), Some(to)] => {
                self.check_further_cells(row)?;
                let (from, to) = (self.node(from)?, self.node(to)?);
                self.listing.add_edge(from, to);
                Ok(())
            }
            [Some(_), None] if row.cells.len() == 1 => self.add_lone_node(row),
            _ => Err(format!("this line has too few cells. {REMEDY}")),
        }
    }

    /// A comment or attributes may follow an edge. The `#` of `C#` or `#rust` may be part of a name.
    fn check_rest(&mut self, row: &Row<'_>) -> Reading<()> {
        let last_end = self.columns.ends[0].max(self.columns.ends[1]);
        let is_apart = row.content.ends_with(char::is_whitespace);
        let is_in_doubt = match row.rest.chars().next() {
            None => false,
            Some(_) if row.cells.len() <= last_end => !(is_apart && row.rest.starts_with("# ")),
            Some(_) => row.cells.len() == last_end + 1 && row.content.ends_with(char::is_alphabetic),
        };
        if is_in_doubt {
            return Err(format!(
                "{} could be a comment, or part of a name. Put such names in double quotes",
                shown(row.rest)
            ));
        }
        self.has_attributes |= row.rest.starts_with('{') && !row.rest.starts_with("{}");
        Ok(())
    }

    /// Titles account for any other column. With none there may be one, which is a weight.
    fn check_further_cells(&mut self, row: &Row<'_>) -> Reading<()> {
        let width = row.cells.len();
        self.widths = [self.widths[0].min(width), self.widths[1].max(width)];
        if let Some(titles) = &self.columns.titles {
            return match titles.cells.len().max(2) {
                titled if width > titled => Err(format!(
                    "this line has {width} cells, and there are titles for {titled}. Give each column a title"
                )),
                _ => Ok(()),
            };
        }
        let could_be_a_node = |cell: &str| self.widths[0] == 2 && cell.bytes().all(|it| it.is_ascii_digit());
        match row.cells[2..] {
            [] => Ok(()),
            [weight] if number(weight) == Some(0.0) => {
                Err("a weight of 0 could mean an edge or none. Remove the line, or its weight".into())
            }
            [weight] if number(weight).is_some() && !could_be_a_node(weight) => Ok(()),
            _ => Err(format!(
                "this line has {width} cells, so it could be an edge with more about it, or a node with its \
                 neighbours. {REMEDY}, or add a line of titles such as `source,target,weight`"
            )),
        }
    }

    fn add_lone_node(&mut self, row: &Row<'_>) -> Reading<()> {
        let cell = row.cells[0];
        let is_word = cell.trim_start_matches('-').chars().all(|c| c.is_alphanumeric() || "_.'".contains(c));
        if unquoted(cell) == cell && !is_word {
            return Err(format!(
                "{} could be an edge or the name of a node. {REMEDY}. Put a name in double quotes",
                shown(cell)
            ));
        }
        self.first_lone_node.get_or_insert(row.line);
        self.node(cell).map(drop)
    }

    fn node(&mut self, cell: &str) -> Reading<u32> {
        if is_missing(cell) {
            let what = if unquoted(cell).is_empty() { "an empty cell".into() } else { shown(cell) };
            return Err(format!("{what} stands where a node should be. Fill it in, or remove the line"));
        }
        let name = unquoted(cell);
        if name == cell && self.is_cut_wrongly(cell) {
            return Err(format!(
                "{} may not be one whole name. {REMEDY}. Put a name in double quotes",
                shown(cell)
            ));
        }
        // numpy writes 3 as 3.000000000000000000e+00.
        let whole = (name.contains("e+") || name.contains("E+"))
            .then(|| number(name))
            .flatten()
            .filter(|it| it.fract() == 0.0);
        Ok(match whole {
            Some(whole) => self.listing.node(&whole.to_string()),
            None => self.listing.node(plain(name)),
        })
    }

    /// Half a bracket, half a quotation, or several cells with another separator between them.
    fn is_cut_wrongly(&self, cell: &str) -> bool {
        // Under titles, a name that is cut at a separator makes one cell too many, and is refused for that.
        let is_whole = self.columns.titles.is_some() && self.table.separator.is_some();
        let is_unbalanced =
            !is_whole && cell.matches(['(', '[', '{']).count() != cell.matches([')', ']', '}']).count();
        let is_several = match self.table.separator {
            None => cell.contains(SEPARATORS),
            Some(_) => {
                let mut parts = cell.split([' ', ';', '\t', ',', '|']).filter(|part| !part.is_empty());
                parts.clone().count() > 1 && parts.all(|part| number(part).is_some())
            }
        };
        is_unbalanced || cell.starts_with('"') || is_several
    }

    fn mention_what_is_ignored(&mut self) {
        let Columns { ends, titles } = &self.columns;
        let title = |column: usize| titles.as_ref()?.cells.get(column).filter(|title| !is_missing(title));
        let column = |column| {
            title(column).map_or(format!("column {}", column + 1), |it| format!("the column {}", shown(it)))
        };
        let mut other_columns = (0..self.widths[1]).filter(|it| !ends.contains(it));
        let mut ignored: Vec<String> = other_columns.by_ref().take(MOST_NAMED).map(column).collect();
        if let more @ 1.. = other_columns.count() {
            ignored.push(format!("and {more} more"));
        }
        ignored.extend(self.has_attributes.then(|| "what stands in braces".into()));
        let first_line = self.table.rows().next().map(|row| row.line);
        if let Some(titles) = titles.as_ref().filter(|titles| first_line < Some(titles.line)) {
            ignored.push(format!("what stands above the titles on line {}", titles.line));
        }
        if !ignored.is_empty() {
            let [from, to] = ends.map(|end| end + 1);
            self.listing
                .warn(&format!("the edges are in columns {from} and {to}. Ignored: {}", ignored.join(", ")));
        }
    }
}

/// A caption or a total in a list of numbers, which would be taken for an edge between two more nodes.
fn odd_one_out<'a>(rows: impl Iterator<Item = Row<'a>> + Clone, ends: [usize; 2]) -> Option<Row<'a>> {
    let are_words = |row: &Row<'_>| ends.map(|end| row.cells.get(end).map(|cell| number(cell).is_none()));
    let mut with_words = rows.clone().filter(|row| are_words(row).contains(&Some(true)));
    let only = with_words.next().filter(|_| with_words.next().is_none() && rows.clone().nth(1).is_some())?;
    let is_summary = SUMMARIES.contains(&unquoted(only.cells[0]).to_lowercase().as_str());
    (is_summary || !are_words(&only).contains(&Some(false))).then_some(only)
}
