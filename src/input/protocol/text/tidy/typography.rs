//! The typography of papers and word processors, made plain.

use unicode_normalization::UnicodeNormalization;

/// What is pasted, and what it means. Longer spellings come before their prefixes.
const SPELLINGS: &[(&str, &str)] = &[
    ("→", "->"),
    ("⟶", "->"),
    ("↦", "->"),
    ("⟼", "->"),
    ("⟹", "->"),
    ("➔", "->"),
    ("⇒", "->"),
    ("\u{f0e0}", "->"),
    ("-->", "->"),
    ("=>", "->"),
    ("≤", "<="),
    ("⩽", "<="),
    ("≦", "<="),
    ("≥", ">="),
    ("⩾", ">="),
    ("≧", ">="),
    ("≠", "!="),
    ("∈", " in "),
    ("∧", " and "),
    ("∨", " or "),
    ("&&", " and "),
    ("||", " or "),
    ("×", "*"),
    ("·", "*"),
    ("…", ".."),
    ("′", "'"),
    ("’", "'"),
    ("‘", "'"),
    ("ʼ", "'"),
    ("´", "'"),
    ("″", "''"),
    ("”", "''"),
    ("“", "''"),
    ("‴", "'''"),
    ("−", "-"),
    ("–", "-"),
    ("—", "-"),
    ("‐", "-"),
    ("‑", "-"),
    ("\u{ad}", ""),
    ("\u{200b}", ""),
    ("\u{200e}", ""),
    ("\u{200f}", ""),
    ("\u{2060}", ""),
    ("\u{feff}", ""),
];

const SUBSCRIPTS: &str = "₀₁₂₃₄₅₆₇₈₉₊₋ₐₑₕᵢⱼₖₗₘₙₒₚᵣₛₜᵤᵥₓ";

/// What the beginning of a text means, and how many of its bytes that takes. The text is not empty.
pub(super) fn read(text: &str) -> (String, usize) {
    let first = text.chars().next().unwrap_or(' ');
    if first.is_ascii_alphanumeric() {
        return (first.into(), 1);
    }
    if let Some((pasted, meant)) = SPELLINGS.iter().find(|(pasted, _)| text.starts_with(pasted)) {
        return ((*meant).into(), pasted.len());
    }
    if SUBSCRIPTS.contains(first) {
        let length = text.find(|c| !SUBSCRIPTS.contains(c)).unwrap_or(text.len());
        let index: String = text[..length].nfkc().collect::<String>().replace('−', "-");
        let is_simple = index.chars().all(char::is_alphanumeric);
        return (if is_simple { format!("_{index}") } else { format!("_{{{index}}}") }, length);
    }
    let meant = match first {
        // Mathematical italic, Latin and Greek. Bold and script letters are other symbols, and stay.
        '\u{1d434}'..='\u{1d467}' | '\u{1d6e2}'..='\u{1d71b}' | 'ℎ' => first.nfkc().collect(),
        _ if first.is_whitespace() => " ".into(),
        _ => first.into(),
    };
    (meant, first.len_utf8())
}
