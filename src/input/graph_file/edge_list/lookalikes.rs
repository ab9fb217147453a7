//! Tables that would pass for an edge list line by line, and mean something else as a whole.

use rustc_hash::{FxHashMap, FxHashSet};

use super::rows::{Row, SAMPLE, Table, number};
use super::titles::named_ends;
use crate::input::graph_file::foreign::{ADJACENCY_LIST, Foreign, MATRIX, TITLED_MATRIX};
use crate::input::graph_file::listing::{Listing, Reading};

const IF_EDGES: &str = "If each line is an edge, put the titles `source` and `target` above its two ends";

/// A square of numbers, with or without titles for its columns and its rows.
pub(super) fn matrix(table: Table<'_>) -> Option<Foreign> {
    let first = table.rows().next()?;
    let width = table.rows().last()?.cells.len();
    let height = table.rows().take(width + 2).count();
    let has_titles = height > width || first.cells.iter().any(|cell| number(cell).is_none());
    let size = height - usize::from(has_titles);
    let row_titles =
        width.checked_sub(size).filter(|&columns| size > 2 && columns <= usize::from(has_titles))?;

    let mut rows = table.rows().skip(usize::from(has_titles));
    let mut is_diagonal_empty = true;
    for place in 0..size {
        let entries: Vec<f64> =
            rows.next()?.cells.iter().skip(row_titles).map(|it| number(it)).collect::<Option<_>>()?;
        is_diagonal_empty &= entries.len() == size && entries[place] == 0.0;
    }
    // Three edges with weights are a square too.
    let is_matrix = (is_diagonal_empty || (size > 3 && !has_titles)) && named_ends(&first).is_none();
    is_matrix.then_some(if has_titles { TITLED_MATRIX } else { MATRIX })
}

/// Checks a table that has no titles.
pub(super) fn check(table: Table<'_>, listing: &Listing) -> Reading<()> {
    if is_adjacency_list(table)
        || listing.file.ends_with(".adjlist") && table.rows().any(|row| row.cells.len() > 2)
    {
        return Err(format!("{}\n{IF_EDGES}", ADJACENCY_LIST.refusal(listing)));
    }
    if let Some(line) = line_of_sizes(table) {
        return Err(format!(
            "line {line} may give the graph's size, and be no part of it. If so, remove it. {IF_EDGES}"
        ));
    }
    if begins_with_times(table) {
        return Err(format!(
            "the first column looks like a time or an id, and the next two like the ends. {IF_EDGES}"
        ));
    }
    Ok(())
}

fn whole(cell: &str) -> Option<u64> {
    cell.parse().ok()
}

/// Each node begins one line. Then either the lines differ in length, or each edge is on two of them.
fn is_adjacency_list(table: Table<'_>) -> bool {
    let mut lists = FxHashMap::default();
    for Row { cells, .. } in table.rows() {
        if cells[0].ends_with(':') && !cells[0].starts_with('{') {
            return true;
        }
        if lists.insert(cells[0], cells[1..].to_vec()).is_some() {
            return false;
        }
    }
    let may_be_a_node = |cell: &&str| whole(cell).is_some() || number(cell).is_none();
    let longest = lists.values().map(Vec::len).max().unwrap_or(0);
    let is_mutual = |(node, list): (&&str, &Vec<&str>)| {
        list.iter().all(|neighbour| lists.get(neighbour).is_some_and(|back| back.contains(node)))
    };
    longest > 1
        && lists.values().flatten().all(may_be_a_node)
        && (lists.values().any(|list| list.len() < longest) || lists.iter().take(SAMPLE).all(is_mutual))
}

/// Programming contests begin with the numbers of nodes and of edges, on one line or two. METIS does too.
fn line_of_sizes(table: Table<'_>) -> Option<usize> {
    let mut rows = table.rows();
    let first = rows.next()?;
    let (n, m) = match first.cells[..] {
        [n, m] => (whole(n)?, Some(whole(m)?)),
        [n] if rows.clone().next()?.cells.len() == 1 => (whole(n)?, Some(whole(rows.next()?.cells[0])?)),
        [n] => (whole(n)?, None),
        _ => return None,
    };

    let (mut lines, mut ends, mut has_0, mut has_n) = (0, 0, false, false);
    for row in rows {
        for cell in row.cells.iter().take(2) {
            let node = whole(cell).filter(|&node| node <= n)?;
            has_0 |= node == 0;
            has_n |= node == n;
            ends += 1;
        }
        lines += 1;
    }
    let is_size = match m {
        _ if has_0 && has_n => false,
        Some(m) => lines > 1 && ends == 2 * m && (lines == m || lines == n),
        // Counted from 1, n is a node whichever way it is meant.
        None => has_0,
    };
    is_size.then_some(first.line)
}

/// `20 1 2`, `40 2 3`: the first column rises and is no node, and the third is no weight.
fn begins_with_times(table: Table<'_>) -> bool {
    let (mut times, mut seconds, mut thirds) = (Vec::new(), FxHashSet::default(), FxHashSet::default());
    for row in table.rows() {
        let [Some(time), Some(second), Some(third)] =
            [0, 1, 2].map(|i| row.cells.get(i).and_then(|it| whole(it)))
        else {
            return false;
        };
        if times.last() > Some(&time) || second == third {
            return false;
        }
        times.push(time);
        seconds.insert(second);
        thirds.insert(third);
    }
    let share_of_seconds =
        |column: &FxHashSet<u64>| column.intersection(&seconds).count() as f64 / column.len() as f64;
    let times: FxHashSet<u64> = times.into_iter().collect();
    times.len() > 2 && share_of_seconds(&times) < 0.1 && share_of_seconds(&thirds) >= 0.5
}
