//! Warnings for text that could be read in two ways, which show the reading that was taken.

use rustc_hash::{FxHashMap, FxHashSet};

use super::MOST;
use crate::input::diagnostic::Fault;
use crate::input::protocol::text::expand::bounds::Combinations;
use crate::input::protocol::text::expand::names::when;
use crate::input::protocol::text::parse::expression::sum;
use crate::input::protocol::text::parse::flat::{glued, used_variables};
use crate::input::protocol::text::parse::scope::{Place, Scope};
use crate::input::protocol::text::syntax::expression::{Expr, Values};
use crate::input::protocol::text::syntax::{Ambiguity, File, Guard, State};
use crate::input::protocol::text::tidy;
use crate::storage::Table;

/// Arithmetic that mentions n is tried for populations up to this size.
const MOST_NODES_TRIED: i64 = 64;

pub(crate) fn warnings(file: &File, params: &[i64], table: &Table) -> Vec<Fault> {
    let mut faults = file.warnings.clone();
    for ambiguity in &file.ambiguities {
        if (2..=MOST_NODES_TRIED).any(|n| differs(ambiguity, &Values { params, variables: &[], n }).is_some())
        {
            faults.push(ambiguity.warning.clone());
        }
    }
    for guard in (file.rules.iter().map(|rule| &rule.guard))
        .chain(file.outputs.iter().map(|output| &output.guard))
        .chain(file.notifications.iter().map(|it| &it.guard))
    {
        faults.extend(on_a_line(guard, params));
    }
    let starting = file.leader.iter().chain(file.start.states());
    let states: Vec<&State> = starting.chain(file.rules.iter().flat_map(|rule| &rule.states)).collect();
    faults.extend(names_that_look_like_more(file, &states));
    faults.extend(signs_as_states(file, &states));
    faults.extend(leading_zeros(&states));
    faults.extend(unused_variables(file));
    faults.extend(unlisted(file, &states, table));

    // Rules that share a guard would each repeat its warnings.
    let mut spots = FxHashSet::default();
    faults.retain(|fault| spots.insert(fault.span()));
    faults.truncate(MOST);
    faults
}

fn differs(ambiguity: &Ambiguity, values: &Values<'_>) -> Option<(i64, i64)> {
    ambiguity.taken.value(values).zip(ambiguity.other.value(values)).filter(|(taken, other)| taken != other)
}

/// The ambiguities of one line, each with the first values of the variables at which it matters.
fn on_a_line(guard: &Guard, params: &[i64]) -> Vec<Fault> {
    let mut faults = Vec::new();
    let in_guard = guard.ambiguities.iter().map(|ambiguity| (ambiguity, true));
    for (ambiguity, is_in_guard) in
        in_guard.chain(guard.ambiguities_in_states.iter().map(|ambiguity| (ambiguity, false))).take(MOST)
    {
        if !ambiguity.taken.has_variable() {
            faults.extend(
                differs(ambiguity, &Values { params, ..Values::default() })
                    .map(|_| ambiguity.warning.clone()),
            );
            continue;
        }
        let Ok(combinations) = Combinations::of(guard, params) else { break };
        // The search ends at the first difference, by giving the warning as its error.
        let searched = combinations.for_each(|point| {
            let values = Values { params, variables: point, n: 0 };
            match differs(ambiguity, &values) {
                Some((taken, other))
                    if is_in_guard || combinations.condition.holds(&values) == Some(true) =>
                {
                    Err(ambiguity
                        .warning
                        .clone()
                        .remark(format!("this is {taken}, and not {other},{}", when(guard, point))))
                }
                _ => Ok(()),
            }
        });
        faults.extend(searched.err());
    }
    faults
}

/// Plain names such as `Lk` beside `L_x`, or `k` among states that are numbers.
fn names_that_look_like_more(file: &File, states: &[&State]) -> Vec<Fault> {
    let params: Vec<String> = file.params.iter().map(|param| param.name.clone()).collect();
    let scope = Scope::new(&params, Place::Constant);
    let families: FxHashSet<&str> =
        states.iter().filter(|it| !it.indices.is_empty()).map(|it| it.stem.as_str()).collect();
    let has_param = |expr: &Expr| expr.contains(&|part| matches!(part, Expr::Param(_)));
    let mut names = FxHashSet::default();
    let plain = states
        .iter()
        .filter(|state| state.indices.is_empty() && state.choice.is_none() && names.insert(&state.text));

    let meant = |state: &State| {
        let as_number = tidy::simple_line(0, &state.text).ok().filter(|_| families.contains("")).and_then(
            |mut cursor| {
                sum(&mut cursor, &mut scope.clone())
                    .ok()
                    .filter(|expr| cursor.peek().is_none() && has_param(expr))
            },
        );
        let signed = state
            .text
            .strip_prefix('+')
            .filter(|digits| families.contains("") && digits.parse::<u64>().is_ok());
        let flat =
            glued(state, &scope).filter(|it| has_param(&it.index) && families.contains(it.stem.as_str()));
        as_number
            .map(|_| format!("{{{}}}", state.text))
            .or(signed.map(String::from))
            .or(flat.map(|it| it.mended))
    };
    let warning = |state: &&State| {
        let remedy = format!("if it stands for a number or has an index, write `{}`", meant(state)?);
        Some(Fault::new(state.span.clone(), format!("`{}` is read as a plain name", state.text), remedy))
    };
    plain.filter_map(warning).take(MOST).collect()
}

/// Papers write `*` or a dash for any state, or for one that stays. A node that starts in it shows that it is a name.
fn signs_as_states(file: &File, states: &[&State]) -> Vec<Fault> {
    const SIGNS: [&str; 8] = ["*", "∗", "⋆", "⋅", "∙", "-", "--", "_"];
    let mut meant: FxHashSet<&str> =
        file.leader.iter().chain(file.start.states()).map(|it| it.text.as_str()).collect();
    meant.extend(states.iter().any(|state| state.text == "+").then_some("-"));

    let ambiguous =
        states.iter().filter(|state| SIGNS.contains(&state.text.as_str()) && meant.insert(&state.text));
    let warning = |state: &&State| {
        let remedy = "for a node that stays as it is, write its state again. For any of several states, \
                    write a name and a guard, as in `(l, X, 0) -> (l, X, 1) for X in {a, b}`";
        Fault::new(state.span.clone(), format!("`{}` is read as the name of a state", state.text), remedy)
    };
    ambiguous.map(warning).collect()
}

/// `q_0` and `q_00` are one state, although a string of bits would make them two.
fn leading_zeros(states: &[&State]) -> Vec<Fault> {
    let mut spellings: FxHashMap<(&str, i64, &str), (&str, &State)> = FxHashMap::default();
    let mut faults = Vec::new();
    for &state in states {
        let [Expr::Number(index)] = state.indices[..] else { continue };
        let after_stem = state.text.strip_prefix(state.stem.as_str()).unwrap_or_default();
        let digits = after_stem
            .strip_suffix(state.suffix.as_str())
            .unwrap_or_default()
            .trim_matches(|c: char| !c.is_ascii_digit());
        let (first_digits, first) =
            *spellings.entry((&state.stem, index, &state.suffix)).or_insert((digits, state));
        if first_digits != digits
            && state.choice.is_none()
            && (digits.starts_with('0') || first_digits.starts_with('0'))
        {
            let message =
                format!("`{}` is the same state as `{}`, as an index is a number", state.text, first.text);
            faults.push(Fault::new(
                state.span.clone(),
                message,
                "for a string of bits, give each bit an index of its own, with commas between",
            ));
        }
    }
    faults
}

fn unused_variables(file: &File) -> Vec<Fault> {
    let mut faults = Vec::new();
    // Rules on one line share their guard, and so the places of its variables.
    for line in file.rules.chunk_by(|a, b| a.guard.variables == b.guard.variables) {
        let states: Vec<&State> = line.iter().flat_map(|rule| &rule.states).collect();
        let guard = &line[0].guard;
        let chances = || line.iter().filter_map(|rule| rule.chance.as_ref());
        let is_in_a_chance =
            |i| chances().any(|chance| chance.expr.contains(&|part| *part == Expr::Variable(i)));
        let is_used = used_variables(guard, &states);
        for i in (0..is_used.len()).filter(|&i| !is_used[i] && !is_in_a_chance(i)) {
            let (name, span) = &guard.variables[i];
            let remedy = "look for a state whose index is spelt differently. If it is meant as a parameter, declare it with `param`";
            faults.push(Fault::new(
                span.clone(),
                format!("no state of this rule has `{name}` as an index"),
                remedy,
            ));
        }
    }
    faults
}

/// States that a line `Q = {…}` does not have, judged by the letters that they begin with.
fn unlisted(file: &File, states: &[&State], table: &Table) -> Vec<Fault> {
    let Some(listed) = &file.listed else { return Vec::new() };
    let letters = |name: &str| name.chars().take_while(|c| c.is_alphabetic()).collect::<String>();
    let occurring: FxHashSet<String> = table.states().map(|state| letters(table.name(state))).collect();
    // A PDF flattens `L_k` to `Lk` there too.
    let is_listed = |stem: &str| {
        listed.iter().any(|known| known == stem || (known.starts_with(stem) && !occurring.contains(known)))
    };
    let missing = states.iter().filter(|state| state.choice.is_none() && !is_listed(&letters(&state.stem)));
    let warning = |state: &&State| {
        Fault::new(
            state.span.clone(),
            format!("`{}` is not in Q", state.text),
            "correct the name, or add it to Q",
        )
    };
    missing.take(MOST).map(warning).collect()
}
