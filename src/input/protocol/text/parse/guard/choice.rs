//! The part of a guard that lets a name stand for one of several states.

use super::Parser;
use crate::input::diagnostic::Fault;
use crate::input::protocol::text::parse::state::name_token;
use crate::input::protocol::text::tidy::cursor::{Cursor, Parse, is_word};
use crate::limits::MAX_VARIABLES;

impl Parser<'_, '_> {
    /// `{k - 1, k}` holds numbers. `{k, l}` does if it is for an index, and is otherwise two states.
    fn is_set_of_numbers(&self, names: &[String], set: &Cursor) -> bool {
        let text = set.rest_text();
        let Some((inside, _)) = text.trim_start().strip_prefix('{').and_then(|rest| rest.split_once('}'))
        else {
            return false;
        };
        let mut words = inside.split(|c| !is_word(c)).filter(|word| !word.is_empty()).peekable();
        let is_number = |word: &str| {
            self.scope.known(word.trim_start_matches(|c: char| c.is_ascii_digit())).is_some()
                || word.parse::<u64>().is_ok()
        };
        let all_end_well = inside
            .split(',')
            .all(|member| member.trim_end().ends_with(|c| is_word(c) || c == ')' || c == '.'));
        let has_arithmetic = inside.contains(['+', '-', '*', '/']) || inside.contains("..");
        words.peek().is_some()
            && words.all(is_number)
            && all_end_well
            && (has_arithmetic || names.iter().any(|name| self.indices.contains(name)))
    }

    /// Reads `X, Y in {q, l}` or `x is q or l`, if that comes next.
    pub(super) fn choice(&mut self, cursor: &mut Cursor) -> Parse<bool> {
        let remedy = "write `X in {q, l}` or `X is q or l`";
        let mark = cursor.mark();
        let mut ahead = cursor.clone();
        let Some(names) = choice_names(&mut ahead) else { return Ok(false) };
        if self.is_set_of_numbers(&names, &ahead) {
            return Ok(false);
        }
        *cursor = ahead;
        let braced = cursor.eat("{");
        let mut stems = vec![name_token(cursor)?];
        while if braced { cursor.eat(",") } else { cursor.keyword(&["or"]) } {
            stems.push(name_token(cursor)?);
        }
        if braced {
            cursor.expect("}", remedy)?;
        }
        for name in names {
            let taken =
                self.scope.known(&name).is_some() || self.choices.iter().any(|(other, _)| *other == name);
            if taken || self.choices.len() == MAX_VARIABLES {
                let message =
                    format!("`{name}` is already in use, or is one choice more than {MAX_VARIABLES}");
                return Err(Fault::new(cursor.span_from(mark), message, "give each choice its own name"));
            }
            self.choices.push((name, stems.clone()));
        }
        Ok(true)
    }
}

/// The names before `is`, or before `in {` and something that is not a number.
pub(super) fn choice_names(cursor: &mut Cursor) -> Option<Vec<String>> {
    let mut names = vec![cursor.word()];
    while cursor.eat(",") {
        names.push(cursor.word());
    }
    let mut set = cursor.clone();
    let of_states = set.keyword(&["in"]) && set.eat("{") && set.peek().is_some_and(|c| !c.is_ascii_digit());
    let named = names.iter().all(|name| name.starts_with(char::is_alphabetic));
    (named && cursor.keyword(if of_states { &["in"] } else { &["is"] })).then_some(names)
}
