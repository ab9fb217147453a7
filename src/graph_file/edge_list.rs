//! Edge lists, as people type them and as spreadsheets, pandas and networkx save them.

use super::foreign::Foreign;
use super::listing::{Listing, Reading, plain, shown};

/// What the two columns of an edge are called. Letters such as `a b` are more likely to be nodes.
const TITLES: [[&str; 2]; 9] = [
    ["source", "target"],
    ["from", "to"],
    ["src", "dst"],
    ["src", "dest"],
    ["source", "destination"],
    ["node1", "node2"],
    ["node_1", "node_2"],
    ["fromnodeid", "tonodeid"],
    ["u", "v"],
];

const CURE: &str = "Write one edge on each line, as `0 1`";

/// A line that is no comment.
struct Row {
    line: usize,
    cells: Vec<String>,
}

/// Where things stand on a line.
struct Columns {
    ends: [usize; 2],
    /// There is a line of titles, which accounts for any other column.
    are_titled: bool,
}

pub(super) fn read(text: &str, listing: &mut Listing) -> Reading<()> {
    if let Some(format) = Foreign::of(&listing.file, text) {
        return Err(format.refusal(&listing.file));
    }
    let Some(first) = rows(text).next() else { return Ok(()) };
    let columns = columns(&first, text);

    let mut width = None;
    for row in rows(text).skip(usize::from(columns.are_titled)) {
        add(&row, &columns, &mut width, listing)
            .map_err(|complaint| format!("line {}: {complaint}", row.line))?;
    }
    Ok(())
}

fn rows(text: &str) -> impl Iterator<Item = Row> {
    let row = |(line, content)| Row { line, cells: cells(content) };
    (1..).zip(text.lines()).map(row).filter(|row| row.cells.iter().any(|cell| !cell.is_empty()))
}

/// Cells are parted by commas, semicolons, tabs or bars if the line has any, and otherwise by spaces.
fn cells(line: &str) -> Vec<String> {
    let line = line.trim_matches([' ', '\u{a0}', '\u{200b}', '\u{feff}']);
    if ["%", "//", "sep="].iter().any(|opener| line.starts_with(opener)) {
        return Vec::new();
    }
    let content = before_comment(line).trim_end();
    let content = content
        .strip_prefix(['(', '['])
        .and_then(|it| it.trim_end_matches(',').strip_suffix([')', ']']))
        .unwrap_or(content);
    let separator =
        [';', '\t', ',', '|'].into_iter().find(|&it| outside_quotes(content).any(|(_, c)| c == it));
    let is_separator = |c: char| separator.map_or(c.is_whitespace(), |it| c == it);

    let (mut cells, mut start) = (Vec::new(), 0);
    for (at, c) in outside_quotes(content).filter(|&(_, c)| is_separator(c)).chain([(content.len(), ' ')]) {
        cells.push(content[start..at].trim().trim_matches(['"', '\'']).trim().to_owned());
        start = at + c.len_utf8();
    }
    if separator.is_none() {
        cells.retain(|cell| !cell.is_empty() && !["--", "->", "-"].contains(&cell.as_str()));
    }
    while cells.pop_if(|cell| cell.is_empty()).is_some() {}
    cells
}

/// networkx puts an edge's attributes in braces after it, and those are no part of the edge either. A
/// spreadsheet's `#N/A` is a cell, and no comment.
fn before_comment(line: &str) -> &str {
    let opens = |&(at, c): &(usize, char)| {
        c == '{' || (c == '#' && !is_missing(line[at..].split([',', ';', '\t']).next().unwrap_or_default()))
    };
    outside_quotes(line).find(opens).map_or(line, |(at, _)| line[..at].trim_end_matches('"'))
}

fn outside_quotes(line: &str) -> impl Iterator<Item = (usize, char)> {
    let mut is_quoted = false;
    line.char_indices().filter(move |&(_, c)| {
        is_quoted ^= c == '"';
        !is_quoted
    })
}

fn is_missing(cell: &str) -> bool {
    ["", "#N/A", "#REF!", "#VALUE!", "#NAME?", "#DIV/0!", "NA", "N/A", "NaN", "nan", "null", "NULL"]
        .contains(&cell)
}

fn number(cell: &str) -> Option<f64> {
    cell.replace(',', ".").parse().ok().filter(|number: &f64| number.is_finite())
}

/// The first row is titles if it has well-known ones, or if it has words where the next has numbers.
fn columns(first: &Row, text: &str) -> Columns {
    let place =
        |title: &str| first.cells.iter().position(|cell| cell.replace(' ', "").eq_ignore_ascii_case(title));
    let known = TITLES.iter().find_map(|[from, to]| Some([place(from)?, place(to)?]));
    // pandas and R put a row's number first, under an empty title.
    let first_column = usize::from(first.cells[0].is_empty());
    let ends = known.unwrap_or([first_column, first_column + 1]);

    let is_word = |cell: &String| number(cell).is_none();
    let is_numeric_below =
        |column: usize| rows(text).skip(1).all(|row| row.cells.get(column).is_none_or(|it| !is_word(it)));
    let heads_numbers = || {
        let has_a_second_row = rows(text).nth(1).is_some();
        let is_over_numbers =
            |column| first.cells.get(column).is_some_and(is_word) && is_numeric_below(column);
        has_a_second_row && (ends.into_iter().all(is_over_numbers) || is_over_numbers(first_column + 2))
    };
    let names_a_node =
        || rows(text).skip(1).any(|row| ends.iter().any(|&end| row.cells.contains(&first.cells[end])));
    let are_titled =
        if known.is_some() { !names_a_node() || is_repeated(first, text) } else { heads_numbers() };
    Columns { ends: if are_titled { ends } else { [0, 1] }, are_titled }
}

/// Files that were joined repeat their titles.
fn is_repeated(first: &Row, text: &str) -> bool {
    rows(text).skip(1).any(|row| row.cells == first.cells)
}

/// `width` is the number of cells in the first edge.
fn add(row: &Row, columns: &Columns, width: &mut Option<usize>, listing: &mut Listing) -> Reading<()> {
    let cells = &row.cells;
    let [from, to] = columns.ends.map(|end| cells.get(end).map(String::as_str));
    if let Some(cell) = [from, to].into_iter().flatten().find(|cell| is_missing(cell)) {
        let what = if cell.is_empty() { "an empty cell".into() } else { shown(cell) };
        return Err(format!("{what} stands where a node should be. Fill it in, or remove the line"));
    }
    let (Some(from), Some(to)) = (from, to) else {
        return match from.filter(|_| cells.len() == 1) {
            Some(alone) => add_lone_node(alone, listing),
            None => Err(format!("this line has too few cells. {CURE}")),
        };
    };
    if TITLES
        .iter()
        .any(|[a, b]| columns.are_titled && from.eq_ignore_ascii_case(a) && to.eq_ignore_ascii_case(b))
    {
        return Ok(());
    }

    if !columns.are_titled {
        check_further_cells(cells, width)?;
    }
    // numpy writes 3 as 3.000000000000000000e+00.
    let name = |cell: &str| match number(cell) {
        Some(whole) if cell.contains("e+") && whole.fract() == 0.0 => whole.to_string(),
        _ => plain(cell).to_owned(),
    };
    let (from, to) = (listing.node(&name(from)), listing.node(&name(to)));
    listing.add_edge(from, to);
    Ok(())
}

fn add_lone_node(name: &str, listing: &mut Listing) -> Reading<()> {
    if name
        .split_once('-')
        .is_some_and(|(u, v)| number(u).and(number(v.trim_start_matches(['-', '>']))).is_some())
    {
        return Err(format!("{} could be an edge or the name of a node. {CURE}", shown(name)));
    }
    listing.node(plain(name));
    Ok(())
}

/// A third cell is a weight, which plays no part. Anything else could be a list of neighbours.
fn check_further_cells(cells: &[String], width: &mut Option<usize>) -> Reading<()> {
    let could_be_a_node =
        |cell: &String| number(cell).is_none() || cell.bytes().all(|it| it.is_ascii_digit());
    let is_ragged = *width.get_or_insert(cells.len()) != cells.len();
    match &cells[2..] {
        [weight] if number(weight) == Some(0.0) => {
            Err("a weight of 0 could mean an edge or none. Remove the line, or its weight".into())
        }
        [weight] if number(weight).is_some() && !(is_ragged && could_be_a_node(weight)) => Ok(()),
        [] => Ok(()),
        _ => Err(format!(
            "this line has {} cells, so it could be an edge with more about it, or a node with its neighbours. \
             {CURE}, or add a line of titles such as `source,target,weight`",
            cells.len()
        )),
    }
}
