//! An event or a reply of the lab, laid out for reading.

use serde_json::Value;

/// A value of up to so many letters stays on one line.
const LINE: usize = 44;
/// A memory may have 64 KiB, and a story thousands of events.
const LONGEST: usize = 800;

/// The name and the value of each field.
pub(super) type Fields = Vec<(String, String)>;

/// There are none if the text is no JSON object.
pub(super) fn fields_of(json: &str) -> Fields {
    let Ok(Value::Object(fields)) = serde_json::from_str(json) else { return Vec::new() };
    fields.into_iter().map(|(name, value)| (name, laid_out(&value))).collect()
}

/// A long list or object gets a line for each of its parts.
fn laid_out(value: &Value) -> String {
    let text = match one_line(value) {
        line if line.len() <= LINE => line,
        line => {
            parts(value).map_or(line, |(open, parts, close)| format!("{open}{}{close}", parts.join(",\n ")))
        }
    };
    match text.char_indices().nth(LONGEST) {
        Some((end, _)) => format!("{}…", &text[..end]),
        None => text,
    }
}

fn one_line(value: &Value) -> String {
    parts(value).map_or_else(
        || value.to_string(),
        |(open, parts, close)| format!("{open}{}{close}", parts.join(", ")),
    )
}

fn parts(value: &Value) -> Option<(char, Vec<String>, char)> {
    let field =
        |(name, value): (&String, &Value)| format!("{}: {}", Value::from(name.as_str()), one_line(value));
    match value {
        Value::Array(items) => Some(('[', items.iter().map(one_line).collect(), ']')),
        Value::Object(fields) => Some(('{', fields.iter().map(field).collect(), '}')),
        _ => None,
    }
}
