//! Writing CSV in which a user's text stays text, however a spreadsheet splits the lines.

/// What a spreadsheet may split at, beside the comma.
const OTHER_SEPARATORS: [char; 4] = [';', '\t', '|', ' '];

fn starts_like_a_formula(text: &str) -> bool {
    text.trim_start().starts_with(['=', '+', '-', '@'])
}

/// Whether splitting at another separator would make a formula of some part of the text.
fn hides_a_formula(text: &str) -> bool {
    text.split(OTHER_SEPARATORS).skip(1).any(starts_like_a_formula)
}

/// For the first column: puts an apostrophe before text that would be taken for a formula.
pub(super) fn as_text(text: &str) -> String {
    let needs_one = starts_like_a_formula(text) || text.trim_start().starts_with('\'');
    if needs_one { format!("'{text}") } else { text.into() }
}

/// For any later column. A spreadsheet that splits at semicolons meets this cell's quotes in the
/// middle of a cell of its own, and ignores them. So each part gets its own apostrophe.
pub(super) fn as_inner_text(text: &str) -> String {
    let mut safe = String::new();
    for part in as_text(text).split_inclusive(OTHER_SEPARATORS) {
        if starts_like_a_formula(part) {
            safe.push('\'');
        }
        safe.push_str(part);
    }
    safe
}

/// One line. The `csv` crate quotes for one separator only, and cannot be told to quote one cell.
pub(super) fn record(cells: impl IntoIterator<Item = impl AsRef<str>>) -> Vec<u8> {
    let mut line = String::new();
    for (column, cell) in cells.into_iter().enumerate() {
        let cell = cell.as_ref();
        if column > 0 {
            line.push(',');
        }
        if cell.contains([',', ';', '\t', '|', '"', '\n', '\r']) || hides_a_formula(cell) {
            line.push_str(&format!("\"{}\"", cell.replace('"', "\"\"")));
        } else {
            line.push_str(cell);
        }
    }
    line.push('\n');
    line.into_bytes()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_separator_lays_a_formula_bare() {
        for text in ["=1", " +1", "x;=2+2;y", "x\t@a", "x|-1", "x =1", "x; =1", "\"x\",=1"] {
            let line = record([as_text(text), as_inner_text(text)]);
            for separator in *b",;\t| " {
                let mut builder = csv::ReaderBuilder::new();
                let mut reader = builder.delimiter(separator).has_headers(false).from_reader(&line[..]);
                let cells = reader.records().next().unwrap().unwrap();
                assert!(!cells.iter().any(starts_like_a_formula), "{cells:?}");
            }
        }
    }
}
