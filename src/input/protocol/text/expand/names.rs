//! From a state as it is written, and the values of its indices, to a state of the table.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::input::diagnostic::Fault;
use crate::input::protocol::draft::Draft;
use crate::input::protocol::text::syntax::expression::{Values, undefined};
use crate::input::protocol::text::syntax::{File, Guard, State};
use crate::input::protocol::text::tidy::cursor::Parse;
use crate::input::remedy::Remedy;
use crate::input::spelling::did_you_mean;
use crate::model::StateId;
use crate::storage::Table;

pub(crate) struct Names<'a> {
    pub draft: Draft,
    params: &'a [i64],
    most_states: usize,
    /// Stems that the file writes with an index somewhere. For those, `q0` means `q_0`.
    families: FxHashSet<&'a str>,
    /// Each state so far, by the usual spelling of its name.
    known: FxHashMap<String, StateId>,
    /// For each line, the first state whose index fell below 0 although nothing in it has a sign.
    pub fallen: Vec<(StateId, Fault)>,
}

/// The states that one written name has stood for, by its choice and indices.
pub(crate) type Memo = FxHashMap<Vec<i64>, StateId>;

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
        let notified = file.notifications.iter().flat_map(|it| &it.states);
        families.extend(notified.filter(|state| !state.indices.is_empty()).map(|state| state.stem.as_str()));
        families.remove("");
        Self {
            draft: Draft::default(),
            params,
            most_states,
            families,
            known: FxHashMap::default(),
            fallen: Vec::new(),
        }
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
        let fault = |message: &str, remedy: &str| Fault::new(state.span.clone(), message, remedy);
        let values = Values { params: self.params, variables: point, n: 0 };
        key.clear();
        key.push(state.choice.map_or(0, |choice| point[guard.variables.len() + choice]));
        for index in &state.indices {
            key.push(index.value(&values).ok_or_else(|| undefined(&state.span, ""))?);
        }
        if let Some(&known) = memo.get(key) {
            return Ok(known);
        }
        let stem = state.choice.map_or(&state.stem, |choice| &guard.choices[choice].1[key[0] as usize]);
        let indices: Vec<String> = key[1..].iter().map(i64::to_string).collect();
        let name = match (stem.as_str(), indices.as_slice()) {
            (_, []) => self.unified(stem),
            ("", [index]) => index.clone(),
            (_, [index]) if key[1] >= 0 => format!("{stem}_{index}"),
            _ => format!("{stem}_{{{}}}", indices.join(",")),
        };
        let id = self.state(name + &state.suffix).ok_or_else(|| {
            let message = format!("this is past the limit of {} states", self.most_states);
            fault(&message, "use smaller parameters or tighter bounds")
        })?;
        let is_unsigned =
            point.iter().all(|&value| value >= 0) && state.indices.iter().all(|it| !it.has_sign());
        if let Some(index) = key.iter().find(|&&index| index < 0 && is_unsigned)
            && self.fallen.last().is_none_or(|(_, earlier)| earlier.span() != state.span)
        {
            let message =
                format!("this index is {index}{}, and no rule takes that state further", when(guard, point));
            self.fallen
                .push((id, fault(&message, "if that is not meant, raise the lower bound in the guard")));
        }
        memo.insert(key.clone(), id);
        Ok(id)
    }

    /// `q'_1` is `q_1'`, and `W_-1` is `W_{-1}`. A file that keeps to one spelling keeps it.
    fn state(&mut self, name: String) -> Option<StateId> {
        let usual = usual_spelling(&name);
        if let Some(&id) = self.known.get(&usual) {
            if self.draft.name(id) != name {
                self.draft.rename(id, usual);
            }
            return Some(id);
        }
        let id = self.draft.state(name).filter(|id| id.index() < self.most_states)?;
        self.known.insert(usual, id);
        Some(id)
    }

    /// Papers write `q0` beside `q_i`, and mean the same family.
    fn unified(&self, name: &str) -> String {
        let bare = name.trim_end_matches('\'');
        let stem = bare.trim_end_matches(|c: char| c.is_ascii_digit());
        match bare[stem.len()..].parse::<u64>() {
            Ok(index)
                if self.families.contains(stem) || self.families.contains(stem.trim_end_matches('\'')) =>
            {
                format!("{stem}_{index}{}", &name[bare.len()..])
            }
            _ => name.into(),
        }
    }
}

/// The state of a finished table that is written so.
pub(crate) fn find_state(state: &State, file: &File, params: &[i64], table: &Table) -> Parse<StateId> {
    let mut names = Names::new(file, params, 1);
    let written = names.constant(state)?;
    let name = names.draft.name(written);
    let usual = usual_spelling(name);
    table.states().find(|&known| usual_spelling(table.name(known)) == usual).ok_or_else(|| {
        let hint = did_you_mean(name, table.states().map(|known| table.name(known)));
        Fault::new(
            state.span.clone(),
            format!("the protocol has no state `{name}`"),
            Remedy::ListStates { hint },
        )
    })
}

fn usual_spelling(name: &str) -> String {
    let Some((stem, tail)) = name.split_once('_') else { return name.into() };
    let (bare, primes) = stem.split_at(stem.trim_end_matches('\'').len());
    let (index, later_primes) = tail.split_at(tail.trim_end_matches('\'').len());
    match index.parse::<i64>() {
        _ if bare.is_empty() || index.is_empty() => name.into(),
        Ok(..0) => format!("{bare}_{{{index}}}{primes}{later_primes}"),
        _ => format!("{bare}_{index}{primes}{later_primes}"),
    }
}

/// " when x = 0, y = 2", or nothing if there are no variables.
pub(crate) fn when(guard: &Guard, point: &[i64]) -> String {
    let values = guard.variables.iter().zip(point).map(|((name, _), value)| format!("{name} = {value}"));
    match values.collect::<Vec<_>>().join(", ") {
        values if values.is_empty() => values,
        values => format!(" when {values}"),
    }
}
