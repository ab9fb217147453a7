//! From a state as it is written, and the values of its indices, to a state of the table.

use rustc_hash::{FxHashMap, FxHashSet};

use super::cursor::Parse;
use super::syntax::{File, Guard, State, Values, undefined};
use crate::files::source::Fault;
use crate::model::StateId;
use crate::protocol::draft::Draft;

pub(super) struct Names<'a> {
    pub draft: Draft,
    params: &'a [i64],
    most_states: usize,
    /// Stems that the file writes with an index somewhere. For those, `q0` means `q_0`.
    families: FxHashSet<&'a str>,
}

/// The states that one written name has stood for, by its choice and indices.
pub(super) type Memo = FxHashMap<Vec<i64>, StateId>;

impl<'a> Names<'a> {
    pub fn new(file: &'a File, params: &'a [i64], most_states: usize) -> Self {
        let mut families = FxHashSet::default();
        for rule in &file.rules {
            for state in rule.states.iter().filter(|state| !state.indices.is_empty()) {
                match state.choice {
                    Some(choice) => families.extend(rule.guard.choices[choice].1.iter().map(String::as_str)),
                    None => families.extend([state.stem.as_str()]),
                }
            }
        }
        families.remove("");
        Self { draft: Draft::default(), params, most_states, families }
    }

    /// A state that stands outside any guard.
    pub fn constant(&mut self, state: &State) -> Parse<StateId> {
        self.resolve(state, &Guard::default(), &[], &mut Memo::default(), &mut Vec::new())
    }

    /// The state at one combination of the guard's variables and choices. `key` is scratch space.
    pub fn resolve(
        &mut self,
        state: &State,
        guard: &Guard,
        point: &[i64],
        memo: &mut Memo,
        key: &mut Vec<i64>,
    ) -> Parse<StateId> {
        let fault = |message: &str, cure: &str| Fault::new(state.span.clone(), message, cure);
        let values = Values { params: self.params, variables: point, n: 0 };
        key.clear();
        key.push(state.choice.map_or(0, |choice| point[guard.variables.len() + choice]));
        for index in &state.indices {
            key.push(index.value(&values).ok_or_else(|| undefined(&state.span, ""))?);
        }
        if let Some(&known) = memo.get(key) {
            return Ok(known);
        }
        if let Some(index) = key.iter().find(|&&index| index < 0) {
            let message = format!("this index is {index}{}", when(guard, point));
            return Err(fault(&message, "indices start at 0: add a lower bound, as in `for 1 <= i < k`"));
        }
        let stem = state.choice.map_or(&state.stem, |choice| &guard.choices[choice].1[key[0] as usize]);
        let indices: Vec<String> = key[1..].iter().map(i64::to_string).collect();
        let name = match (stem.as_str(), indices.as_slice()) {
            (_, []) => self.unified(stem),
            ("", [index]) => index.clone(),
            (_, [index]) => format!("{stem}_{index}"),
            _ => format!("{stem}_{{{}}}", indices.join(",")),
        };
        let id =
            self.draft.state(name + &state.suffix).filter(|id| id.index() < self.most_states).ok_or_else(
                || {
                    let message = format!("this is past the limit of {} states", self.most_states);
                    fault(&message, "use smaller parameters or tighter bounds")
                },
            )?;
        memo.insert(key.clone(), id);
        Ok(id)
    }

    /// Papers write `q0` beside `q_i`, and mean the same family.
    fn unified(&self, name: &str) -> String {
        let bare = name.trim_end_matches('\'');
        let stem = bare.trim_end_matches(|c: char| c.is_ascii_digit());
        match bare[stem.len()..].parse::<u64>() {
            Ok(index) if self.families.contains(stem) => format!("{stem}_{index}{}", &name[bare.len()..]),
            _ => name.into(),
        }
    }
}

/// " when x = 0, y = 2", or nothing if there are no variables.
pub(super) fn when(guard: &Guard, point: &[i64]) -> String {
    let values = guard.variables.iter().zip(point).map(|((name, _), value)| format!("{name} = {value}"));
    match values.collect::<Vec<_>>().join(", ") {
        values if values.is_empty() => values,
        values => format!(" when {values}"),
    }
}
