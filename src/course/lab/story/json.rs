//! A student's JSON, for a person to read: a value without needless quotes, and what has changed in one.

use serde_json::Value;

use crate::course::lab::wire::{cut_to, shortened};

/// Only a word loses its quotes. So the key `"0"` and the text `"true"` are never taken for a number or a truth value.
fn text(text: &str) -> String {
    if is_a_word(text) { text.into() } else { Value::from(text).to_string() }
}

fn is_a_word(text: &str) -> bool {
    text.starts_with(char::is_alphabetic)
        && text.chars().all(|c| c.is_alphanumeric() || c == '_')
        && !["true", "false", "null"].contains(&text)
}

fn plain(value: &Value) -> String {
    match value {
        Value::String(string) => text(string),
        Value::Array(items) => format!("[{}]", listed(items)),
        Value::Object(fields) => {
            let fields = fields.iter().map(|(name, value)| format!("{}: {}", text(name), plain(value)));
            format!("{{{}}}", Vec::from_iter(fields).join(", "))
        }
        _ => value.to_string(),
    }
}

fn listed<'a>(items: impl IntoIterator<Item = &'a Value>) -> String {
    Vec::from_iter(items.into_iter().map(plain)).join(", ")
}

/// What is nested too deeply to be parsed is shown as it was written.
pub(super) fn readable(json: &str) -> String {
    shortened(&serde_json::from_str(json).map_or_else(|_| json.into(), |value| plain(&value)))
}

/// A few words for an arrow: the values of an object, without their names.
pub(super) fn label(json: &str) -> String {
    match serde_json::from_str(json) {
        Ok(Value::Object(fields)) => cut_to(28, &Vec::from_iter(fields.values().map(plain)).join(" ")),
        _ => readable(json),
    }
}

/// One line for each part that differs, such as `memory.open: 7 → null` or `memory.seen gains 7`.
pub(super) fn changes(name: &str, before: &str, after: &str) -> Vec<String> {
    let mut lines = Vec::new();
    match (serde_json::from_str(before), serde_json::from_str(after)) {
        _ if before == after => {}
        (Ok(before), Ok(after)) => compare(name, &before, &after, &mut lines),
        _ => lines.push(format!("{name} = {after}")),
    }
    lines.iter().map(|line| shortened(line)).collect()
}

fn compare(path: &str, before: &Value, after: &Value, lines: &mut Vec<String>) {
    const LONGEST_OLD_VALUE: usize = 30;
    match (before, after) {
        _ if before == after => {}
        (Value::Object(old), Value::Object(new)) => {
            for (key, value) in new {
                match old.get(key) {
                    Some(old_value) => compare(&path_to(path, key), old_value, value, lines),
                    None => lines.push(format!("{} = {}", path_to(path, key), plain(value))),
                }
            }
            let removed = old.keys().filter(|&key| !new.contains_key(key));
            lines.extend(removed.map(|key| format!("{} is removed", path_to(path, key))));
        }
        (Value::Array(old), Value::Array(new)) if new.starts_with(old) => {
            lines.push(format!("{path} gains {}", listed(&new[old.len()..])))
        }
        (Value::Array(old), Value::Array(new)) if let Some(gone) = removed_items(old, new) => {
            lines.push(format!("{path} loses {}", listed(gone)))
        }
        (Value::Array(old), Value::Array(new))
            if new.len() > 1 && old.len() == new.len() && old[1..] == new[..new.len() - 1] =>
        {
            lines.push(format!("{path} loses {} and gains {}", plain(&old[0]), plain(&new[new.len() - 1])))
        }
        _ if before.is_null() || plain(before).len() > LONGEST_OLD_VALUE => {
            lines.push(format!("{path} = {}", plain(after)))
        }
        _ => lines.push(format!("{path}: {} → {}", plain(before), plain(after))),
    }
}

fn path_to(path: &str, key: &str) -> String {
    if is_a_word(key) { format!("{path}.{key}") } else { format!("{path}[{}]", text(key)) }
}

/// `None` unless the new list is the old one with some items taken out.
fn removed_items<'a>(old: &'a [Value], new: &[Value]) -> Option<Vec<&'a Value>> {
    let mut kept = new.iter().peekable();
    let removed = old.iter().filter(|item| kept.next_if_eq(item).is_none()).collect();
    kept.peek().is_none().then_some(removed)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_what_has_changed_is_shown() {
        let before = r#"{"same": [1, 2], "seen": [1], "queue": [4, 5, 6], "last": [1, 2], "open": 7, "old": 1, "of": {}}"#;
        let after = r#"{"same": [1, 2], "seen": [1, 3], "queue": [4, 6], "last": [2, 3], "open": null, "of": {"0": "1"}}"#;
        assert_eq!(
            changes("memory", before, after),
            [
                "memory.seen gains 3",
                "memory.queue loses 5",
                "memory.last loses 1 and gains 3",
                "memory.open: 7 → null",
                r#"memory.of["0"] = "1""#,
                "memory.old is removed",
            ]
        );
    }

    #[test]
    fn text_that_looks_like_something_else_keeps_its_quotes() {
        assert_eq!(readable(r#"{"0": "true", "to": 0, "state": "A"}"#), r#"{"0": "true", to: 0, state: A}"#);
    }
}
