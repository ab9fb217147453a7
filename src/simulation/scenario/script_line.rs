//! One line of a schedule file, as people type it and as spreadsheets, pandas and numpy save it.

use crate::input::count::parse_count;

/// What spreadsheets show for a failed formula, apart from the many that end in `!` or `?`.
const ERROR_VALUES: [&str; 7] = ["#N/A", "#NV", "#N/D", "#N/B", "#Н/Д", "#SAKNAS", "#GETTING_DATA"];
/// What other programs write for a missing number. It must not be taken for a title.
const MISSING_VALUES: [&str; 6] = ["na", "nan", "n/a", "null", "none", "inf"];

pub(super) enum Line {
    /// Blank, or a comment.
    Empty,
    /// Two words, such as `u,v`.
    Titles,
    /// With the coin, if it is chosen.
    Pair([u64; 2], Option<f64>),
    Crash(u64),
}

/// What is wrong, and the remedy.
pub(super) struct Complaint {
    pub message: String,
    pub remedy: String,
}

impl Complaint {
    pub fn not_a_pair() -> Self {
        Self {
            message: "this is not a pair of node numbers".into(),
            remedy: "write one pair on each line, as `0 3`, and start comments with #".into(),
        }
    }
}

/// The part of a line that is no comment.
pub(super) fn content(line: &str) -> &str {
    let before_comment =
        if failed_formula(line).is_some() { line } else { line.split('#').next().unwrap_or_default() };
    before_comment.trim_end()
}

pub(super) fn read(content: &str, n: u64) -> Result<Line, Complaint> {
    if let Some(value) = failed_formula(content) {
        return Err(Complaint {
            message: format!("`{value}` is a spreadsheet's error, where a node should be"),
            remedy: "mend that cell and save again; or, if this is a comment, put a space after the #".into(),
        });
    }
    match fields(content)[..] {
        [] | ["sep="] => Ok(Line::Empty),
        [u, v] if u != v && is_title(u) && is_title(v) => Ok(Line::Titles),
        [word, victim] if word.eq_ignore_ascii_case("crash") => Ok(Line::Crash(node(victim, n)?)),
        [u, v] => Ok(Line::Pair([node(u, n)?, node(v, n)?], None)),
        [u, v, word, value] if word.eq_ignore_ascii_case("coin") => {
            Ok(Line::Pair([node(u, n)?, node(v, n)?], Some(coin(value)?)))
        }
        _ => Err(Complaint::not_a_pair()),
    }
}

fn fields(line: &str) -> Vec<&str> {
    let is_gap = |c: char| c.is_whitespace() || ",;()[]\"\u{200b}\u{feff}".contains(c);
    line.split(is_gap).filter(|field| !field.is_empty()).collect()
}

/// The error value in a line such as `#N/A,3`, which would otherwise pass for a comment.
fn failed_formula(line: &str) -> Option<&str> {
    let fields = fields(line);
    let is_cell = |field: &&str| is_error_value(field) || parse_count(field).is_ok();
    let error = fields.iter().copied().find(|field| is_error_value(field))?;
    let is_a_row = match fields.len() {
        // Alone, `#TODO!` is a comment.
        1 => {
            ERROR_VALUES.contains(&error)
                || ["#REF!", "#VALUE!", "#DIV/0!", "#NAME?", "#NUM!"].contains(&error)
        }
        2 => fields.iter().all(is_cell),
        _ => false,
    };
    is_a_row.then_some(error)
}

/// `#N/A`, `#DIV/0!`, `#WERT!` and their kin in other languages.
fn is_error_value(field: &str) -> bool {
    let is_shouted = field.contains(char::is_uppercase) && !field.contains(char::is_lowercase);
    ERROR_VALUES.contains(&field) || (field.starts_with('#') && field.ends_with(['!', '?']) && is_shouted)
}

fn is_title(field: &str) -> bool {
    field.starts_with(char::is_alphabetic) && !MISSING_VALUES.contains(&field.to_lowercase().as_str())
}

/// `3`, `3.0` or `3.0e+00`.
fn node(field: &str, n: u64) -> Result<u64, Complaint> {
    if let Ok(node) = field.parse() {
        return Ok(node);
    }
    let node = parse_count(field).map_err(|_| Complaint::not_a_pair())?;
    if field.ends_with(".000") && node > 0 && node < n.div_ceil(1000) {
        return Err(Complaint {
            message: format!("`{field}` could be node {node} or node {node}000"),
            remedy: "write it with no point".into(),
        });
    }
    Ok(node)
}

fn coin(field: &str) -> Result<f64, Complaint> {
    field.parse().ok().filter(|coin| (0.0..1.0).contains(coin)).ok_or_else(|| Complaint {
        message: format!("`{field}` is not a coin"),
        remedy: "write a number from 0 up to 1, and not 1 itself".into(),
    })
}
