//! Finding the name that someone meant to type.

/// Comparing two names takes time in the square of their length. So only the part from their first
/// difference to their last is compared, and only if it is no longer than this.
const MOST_COMPARED: usize = 24;
/// The share of its letters that a name must have in common with what was typed.
const LEAST_LIKENESS: f64 = 0.5;

/// " Did you mean `x`?" for the closest of `known`, or nothing if none is close.
pub(crate) fn did_you_mean<'a>(typed: &str, known: impl IntoIterator<Item = &'a str>) -> String {
    let typed = typed.to_lowercase();
    let mut best: Option<(f64, &str)> = None;
    for name in known {
        let score = likeness(&typed, &name.to_lowercase());
        let is_close = score >= LEAST_LIKENESS || (typed.len() > 2 && name.contains(&typed));
        if is_close && best.is_none_or(|(best_score, _)| score > best_score) {
            best = Some((score, name));
        }
    }
    match best {
        Some((_, name)) => format!(" Did you mean `{name}`?"),
        None => String::new(),
    }
}

/// From 0, for names that have nothing in common, to 1.
fn likeness(a: &str, b: &str) -> f64 {
    let (a, b): (Vec<char>, Vec<char>) = (a.chars().collect(), b.chars().collect());
    let longest = a.len().max(b.len()).max(1);
    let (mut a, mut b) = (&a[..], &b[..]);
    while !a.is_empty() && a.first() == b.first() {
        (a, b) = (&a[1..], &b[1..]);
    }
    while !a.is_empty() && a.last() == b.last() {
        (a, b) = (&a[..a.len() - 1], &b[..b.len() - 1]);
    }
    if a.len().max(b.len()) > MOST_COMPARED {
        return 0.0;
    }
    1.0 - strsim::generic_damerau_levenshtein(a, b) as f64 / longest as f64
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_slip_is_found_in_a_name_of_any_length_and_scattered_differences_are_not_searched() {
        assert_eq!(did_you_mean("Tarce", ["debug", "trace"]), " Did you mean `trace`?");
        assert_eq!(did_you_mean("zzz", ["debug", "trace"]), "");
        let long = "ab".repeat(450);
        let (slip, scattered) = (format!("{}ba{}", &long[..400], &long[402..]), format!("x{long}x"));
        assert!(did_you_mean(&slip, [long.as_str()]).contains(&long));
        assert_eq!(did_you_mean(&scattered, [long.as_str()]), "");
    }
}
