//! A syntax tree as LaTeX, in the layout of the paper's tables. `tidy` reads all of it back.

use unicode_normalization::UnicodeNormalization;

use super::syntax::{Guard, Language, Notification, State};
use super::tidy::cursor::is_word;
use super::tidy::macros::{ACCENTS, LETTERS};
use super::{OPENERS, Overrides, Parsed};
use crate::storage::Table;

/// In Q, a family of more states than this is shortened with dots.
const MOST_IN_FULL: usize = 4;

impl Parsed {
    /// `given` takes the place of those parameters' defaults.
    pub fn latex(&self, given: &[(&str, i64)], overrides: &Overrides, table: &Table) -> String {
        let mut lines =
            vec![r"% This needs \usepackage{amsmath,algpseudocode}.".into(), r"\begin{algorithmic}".into()];
        for (keyword, text) in self.declarations(given, overrides) {
            lines.push(format!(r"  \State \textbf{{{keyword}}} ${text}$"));
        }
        lines.extend(set_of_states(table).map(|set| format!(r"  \State $Q = \{{{set}\}}$")));
        lines.extend([
            r"  \State $\delta$:".into(),
            r"  \allowdisplaybreaks".into(),
            r"  \begin{align*}".into(),
        ]);
        let rows: Vec<String> = (self.file.rules.iter())
            .map(|rule| {
                let [left, right] = rule.sides(state, r"\cdot");
                let chance = rule
                    .chance
                    .as_ref()
                    .map(|it| format!(r" \text{{ with probability }} {}", math(&it.text)));
                format!(r"    {left} &\to {right}{}{}", chance.unwrap_or_default(), guard(&rule.guard))
            })
            .collect();
        lines.extend([rows.join(" \\\\\n"), r"  \end{align*}".into(), r"\end{algorithmic}".into()]);
        lines.join("\n")
    }

    fn declarations(&self, given: &[(&str, i64)], overrides: &Overrides) -> Vec<(&'static str, String)> {
        let file = &self.file;
        let mut lines = Vec::new();
        for param in &file.params {
            let value =
                given.iter().find(|(name, _)| *name == param.name).map(|(_, value)| value.to_string());
            let value = value
                .or_else(|| param.default.as_ref().map(|default| default.text.clone()))
                .unwrap_or_default();
            lines.push(("param", math(&format!("{} = {value}", param.name))));
        }
        lines.extend(file.requirements.iter().map(|requirement| ("require", math(&requirement.text))));
        let start = overrides.start.as_ref().map_or(&file.start, |other| &other.start);
        let counted =
            start.counted.iter().map(|(start, count)| format!("{} = {}", state(start), math(&count.text)));
        lines.push(("start", counted.chain(start.rest.iter().map(state)).collect::<Vec<_>>().join(", ")));
        lines.extend(file.leader.iter().map(|leader| ("leader", state(leader))));
        for output in &file.outputs {
            let states: Vec<String> = output.states.iter().map(state).collect();
            lines.push(("output", states.join(", ") + &guard(&output.guard)));
        }
        for Notification { states: [from, to], guard: condition, .. } in &file.notifications {
            lines.push(("notify", format!(r"{} \to {}{}", state(from), state(to), guard(condition))));
        }
        if let Some(target) = overrides.target.as_ref().map(|other| &other.target).or(file.target.as_ref()) {
            let condition = target.condition.as_ref().map(|condition| math(&condition.text));
            let parts: Vec<String> = target.language.iter().map(language).chain(condition).collect();
            lines.push(("target", parts.join(r" \text{ and } ")));
        }
        lines.extend(file.limit.iter().map(|limit| ("limit", math(&limit.text))));
        lines
    }
}

/// `F, L_0, L_1, \ldots, L_9`, unless even that would be too long to print.
fn set_of_states(table: &Table) -> Option<String> {
    const MOST_ITEMS: usize = 40;
    const MOST_ON_A_LINE: usize = 12;
    let names: Vec<&str> = table.states().map(|state| table.name(state)).collect();
    let stem = |name: &&str| name.chars().take_while(|c| c.is_alphabetic()).collect::<String>();
    let mut items = Vec::new();
    for family in names.chunk_by(|a, b| stem(a) == stem(b)) {
        let counts = family.iter().all(|name| {
            name.trim_start_matches(char::is_alphabetic).trim_start_matches('_').parse::<u64>().is_ok()
        });
        match family {
            [first, second, .., last] if counts && family.len() > MOST_IN_FULL => {
                items.extend([name(first), name(second), r"\ldots".into(), name(last)]);
            }
            _ => items.extend(family.iter().map(|it| name(it))),
        }
    }
    // TeX does not break a formula at a comma by itself.
    let comma = if items.len() > MOST_ON_A_LINE { r",\allowbreak " } else { ", " };
    (items.len() <= MOST_ITEMS).then(|| items.join(comma))
}

fn language(Language { name, arguments, .. }: &Language) -> String {
    let arguments: Vec<String> = arguments.iter().map(|argument| math(&argument.text)).collect();
    let arguments = if arguments.is_empty() { String::new() } else { format!("({})", arguments.join(", ")) };
    format!(r"\text{{{name}}}{arguments}")
}

fn guard(guard: &Guard) -> String {
    match guard.text.split(|c| !is_word(c)).next().map(str::to_lowercase) {
        _ if guard.text.is_empty() => String::new(),
        Some(first) if OPENERS.contains(&first.as_str()) => format!(" {}", math(&guard.text)),
        _ => format!(" {}", math(&format!("for {}", guard.text))),
    }
}

fn state(state: &State) -> String {
    let is_a_number = state.stem.is_empty() && !state.text.contains('{');
    if is_a_number && state.text.chars().count() > 1 {
        format!("{{{}}}", math(&state.text))
    } else {
        name(&state.text)
    }
}

/// `L_{x+1}`, `q_{12}'`, `\mathit{free}`, `l\_`.
fn name(text: &str) -> String {
    if let Some((head, rest)) = text.split_once('{')
        && let Some((indices, tail)) = rest.rsplit_once('}')
    {
        let (stem, script) = head.split_at(head.strip_suffix(['_', '^']).unwrap_or(head).len());
        let tail = after_script(stem.ends_with('\'') || script == "^", tail);
        return format!("{}{script}{{{}}}{tail}", symbols(stem), math(indices));
    }
    let (bare, primes) = text.split_at(text.trim_end_matches('\'').len());
    match bare.rsplit_once('_') {
        Some((stem, index))
            if !stem.is_empty()
                && index.len() == 1
                && index.starts_with(|c: char| c.is_ascii_alphanumeric()) =>
        {
            format!("{}_{index}{}", symbols(stem), after_script(stem.ends_with('\''), primes))
        }
        Some((stem, index))
            if !stem.is_empty()
                && (index.parse::<u32>().is_ok() && !index.starts_with('+') || is_label(index)) =>
        {
            format!("{}_{{{}}}{}", symbols(stem), symbols(index), after_script(stem.ends_with('\''), primes))
        }
        _ => symbols(text),
    }
}

/// A prime is a superscript, and TeX allows a letter only one. So a second goes on an empty group.
fn after_script(has_superscript: bool, tail: &str) -> String {
    let group = if has_superscript && tail.starts_with('\'') { "{}" } else { "" };
    format!("{group}{}", symbols(tail))
}

fn is_label(word: &str) -> bool {
    !word.is_empty()
        && word.chars().all(char::is_alphabetic)
        && !["for", "if", "when", "where", "and", "or", "in", "is", "mod"].contains(&word)
}

/// A piece of a name, character by character. A word of several letters is set as one.
fn symbols(text: &str) -> String {
    let letters: Vec<char> = text.chars().collect();
    let is_plain = |c: &char| c.is_ascii_alphabetic();
    let mut printed = String::new();
    for run in
        letters.chunk_by(|a, b| is_plain(a) && is_plain(b) || ACCENTS.iter().any(|(_, mark)| mark == b))
    {
        let word: String = run.iter().collect();
        let parts: Vec<char> = word.nfd().collect();
        let accent = parts.last().and_then(|last| ACCENTS.iter().find(|(_, mark)| mark == last));
        match (accent, &parts[..]) {
            (Some((accent, _)), [earlier @ .., letter, _]) => {
                printed += &format!(
                    r"{}\{accent}{{{}}}",
                    symbols(&earlier.iter().collect::<String>()),
                    symbol(*letter)
                );
            }
            _ if run.len() > 1 && is_label(&word) => printed += &format!(r"\mathit{{{word}}}"),
            _ => printed.extend(run.iter().map(|&c| symbol(c))),
        }
    }
    printed
}

fn symbol(c: char) -> String {
    match c {
        '_' | '%' | '&' | '$' | '#' | '{' | '}' => format!(r"\{c}"),
        '\\' => r"\backslash{}".into(),
        '~' => r"\text{\textasciitilde}".into(),
        '^' => r"\text{\textasciicircum}".into(),
        _ if c.is_ascii() => c.into(),
        _ => match LETTERS.iter().find(|&&(_, letter)| letter == c) {
            Some((name, _)) => format!(r"\{name}{{}}"),
            None if ('À'..='ÿ').contains(&c) && !"ÐÞðþ".contains(c) => format!(r"\text{{{c}}}"),
            // pdflatex stops at a character that it has no font for, so this one is given by its number.
            None => format!(r"\text{{[U+{:04X}]}}", u32::from(c)),
        },
    }
}

/// Plain spellings in arithmetic and guards, and how each is printed. Longer ones come first.
const SIGNS: [(&str, &str); 14] = [
    ("<=", r"\le "),
    (">=", r"\ge "),
    ("!=", r"\ne "),
    ("==", "="),
    ("≡", r"\equiv "),
    ("...", r"\ldots "),
    ("..=", r"\ldots "),
    ("..", r"\ldots "),
    ("*", r"\cdot "),
    ("⋅", r"\cdot "),
    ("⌊", r"\lfloor "),
    ("⌋", r"\rfloor "),
    ("⌈", r"\lceil "),
    ("⌉", r"\rceil "),
];

/// Arithmetic or a guard, as it was written.
fn math(text: &str) -> String {
    let (mut printed, mut rest) = (String::new(), text);
    while let Some(first) = rest.chars().next() {
        let (piece, length) =
            if let Some((plain, sign)) = SIGNS.iter().find(|(plain, _)| rest.starts_with(plain)) {
                ((*sign).into(), plain.len())
            } else if first == '^' {
                let length = operand_length(&rest[1..]);
                (format!("^{{{}}}", math(&rest[1..=length])), 1 + length)
            } else if first.is_alphabetic() {
                let length = rest
                    .find(|c| !is_word(c) && ACCENTS.iter().all(|&(_, mark)| mark != c))
                    .unwrap_or(rest.len());
                (word(&rest[..length]), length)
            } else {
                (symbol(first), first.len_utf8())
            };
        printed += &piece;
        rest = &rest[length..];
    }
    printed.split_whitespace().collect::<Vec<_>>().join(" ")
}

fn word(word: &str) -> String {
    match word.to_lowercase().as_str() {
        "in" => r"\in ".into(),
        "mod" => r"\bmod ".into(),
        name @ ("min" | "max" | "log" | "ln") if name == word => format!(r"\{name} "),
        "floor" | "ceil" | "sqrt" | "count" => format!(r"\operatorname{{{word}}}"),
        "for" | "if" | "when" | "where" | "and" | "or" | "is" | "all" | "each" | "every" | "of" => {
            format!(r"\text{{ {word} }}")
        }
        _ => symbols(word),
    }
}

/// How much of a text is the exponent that it begins with.
fn operand_length(text: &str) -> usize {
    let start = text.len() - text.trim_start_matches([' ', '-']).len();
    let is_number = text[start..].starts_with(|c: char| c.is_ascii_digit());
    let in_word = |c: char| if is_number { c.is_ascii_digit() } else { is_word(c) };
    let mut end = start + text[start..].find(|c| !in_word(c)).unwrap_or(text.len() - start);
    let mut depth = 0;
    for c in text[end..].chars().take_while(|_| !is_number) {
        depth += i32::from(c == '(') - i32::from(c == ')');
        if depth < 0 || (depth == 0 && c != ')') {
            break;
        }
        end += c.len_utf8();
        if depth == 0 {
            break;
        }
    }
    if text[end..].starts_with('^') { end + 1 + operand_length(&text[end + 1..]) } else { end }
}
