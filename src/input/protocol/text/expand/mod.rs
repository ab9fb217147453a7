//! Expanding the lines of a file, at given parameters, into a table.

pub(super) mod bounds;
pub(super) mod names;
mod params;
pub(super) mod predicate;
mod signs;
pub(super) mod starts;

use rustc_hash::FxHashMap;

use self::bounds::Combinations;
use self::names::{Memo, Names, when};
use super::parse::chance;
use super::syntax::expression::{Values, undefined};
use super::syntax::{File, Guard, State};
use super::tidy::cursor::Parse;
use super::{Parsed, syntax};
use crate::input::diagnostic::{Fault, Span};
use crate::input::protocol::draft::{Conflict, Finished};
use crate::input::protocol::{SizeLimit, side, tidy_chance};
use crate::model::{StateId, Triple};
use crate::storage::{Clash, Rule};

/// A written state that has to be produced for its line to matter, and the states that it stands for.
pub(super) struct Mention {
    pub span: Span,
    /// The rule whose left side it is on; none for an `output` or a `notify` line.
    pub rule: Option<usize>,
    pub states: Vec<StateId>,
}

pub(super) struct Expansion {
    pub finished: Finished,
    /// The leader, the states with a count, and the state of the rest, as far as each is there.
    pub starting: Vec<StateId>,
    pub mentions: Vec<Mention>,
    pub fallen: Vec<(StateId, Fault)>,
    /// For each state that a `notify` line is about, the place of that line among them.
    pub notify_lines: Vec<(StateId, usize)>,
}

/// What the lines have expanded to so far.
#[derive(Default)]
struct Expanded {
    rules: Vec<Rule>,
    outputs: Vec<StateId>,
    /// Each state's new state, and the place of the line that says so.
    notifications: FxHashMap<StateId, (StateId, usize)>,
}

impl Expansion {
    pub fn of(parsed: &Parsed, params: &[i64], size: SizeLimit) -> Parse<Self> {
        let (file, lines) = (&parsed.file, lines(&parsed.file));
        let combinations = count_first(&lines, params, size.rules)?;

        let mut names = Names::new(file, params, size.states);
        let starting = file.leader.iter().chain(file.start.states());
        let mut starting: Vec<StateId> = starting.map(|state| names.constant(state)).collect::<Parse<_>>()?;

        let (mut expanded, mut mentions) = (Expanded::default(), Vec::new());
        for (line, combinations) in lines.iter().zip(&combinations) {
            let emit =
                |states: &[StateId], values: &Values<'_>| expanded.add(file, line.kind, states, values);
            let memos = line.expand(combinations, params, &mut names, emit)?;
            // What a line needs or an output names must be produced somewhere; right sides need not.
            let (needed, rule) = match line.kind {
                Kind::Rule(place) => (2, Some(place)),
                Kind::Notification(_) => (1, None),
                Kind::Output => (memos.len(), None),
            };
            for (state, memo) in line.states.iter().zip(memos).take(needed) {
                mentions.push(Mention {
                    span: state.span.clone(),
                    rule,
                    states: memo.into_values().collect(),
                });
            }
        }

        let Names { mut draft, mut fallen, .. } = names;
        draft.rules = expanded.rules;
        draft.notifications = expanded.notifications.iter().map(|(&from, &(to, _))| (from, to)).collect();
        let mut is_output = vec![file.outputs.is_empty(); draft.state_count()];
        for state in &expanded.outputs {
            is_output[state.index()] = true;
        }
        let finished = draft.finish(|state| is_output[state.index()]).map_err(|it| conflict(parsed, &it))?;

        let renumbered = |state: StateId| finished.renumbered[state.index()];
        let mentioned = mentions.iter_mut().flat_map(|mention| &mut mention.states);
        for state in starting.iter_mut().chain(mentioned).chain(fallen.iter_mut().map(|(state, _)| state)) {
            *state = renumbered(*state);
        }
        let notify_lines =
            expanded.notifications.iter().map(|(&from, &(_, line))| (renumbered(from), line)).collect();
        Ok(Self { finished, starting, mentions, fallen, notify_lines })
    }
}

impl Expanded {
    /// Adds what a line says at one combination of its variables.
    fn add(&mut self, file: &File, kind: Kind, states: &[StateId], values: &Values<'_>) -> Parse<()> {
        match kind {
            Kind::Rule(place) => self.add_rule(&file.rules[place], place as u32, states, values)?,
            Kind::Output => self.outputs.extend_from_slice(states),
            Kind::Notification(place) => {
                let (to, first) = *self.notifications.entry(states[0]).or_insert((states[1], place));
                if to != states[1] {
                    let [first, second] = [first, place].map(|it| file.notifications[it].span.clone());
                    let remedy = "remove one of them, or make their guards exclude each other";
                    let fault = Fault::new(second, "one state is notified into two different ones", remedy);
                    return Err(fault.also(first, "the first"));
                }
            }
        }
        Ok(())
    }

    fn add_rule(
        &mut self,
        rule: &syntax::Rule,
        source: u32,
        states: &[StateId],
        values: &Values<'_>,
    ) -> Parse<()> {
        let chance = match &rule.chance {
            Some(written) => chance::value(written, values, || when(&rule.guard, values.variables))?,
            None => 1.0,
        };
        self.rules.extend(rule.edges.cases().map(|(before, after)| Rule {
            left: Triple { a: states[0], b: states[1], edge: before },
            right: Triple { a: states[2], b: states[3], edge: after },
            source,
            chance,
        }));
        Ok(())
    }
}

/// A line with fewer numbers and names than this counts as one rule.
const ORDINARY_SIZE: u64 = 32;

/// What a line is, with its place among those of its kind.
#[derive(Clone, Copy)]
enum Kind {
    Rule(usize),
    Notification(usize),
    Output,
}

fn lines(file: &File) -> Vec<Line<'_>> {
    let mut lines = Vec::new();
    for (place, it) in file.rules.iter().enumerate() {
        lines.push(Line { kind: Kind::Rule(place), states: &it.states, guard: &it.guard, span: &it.span });
    }
    for (place, it) in file.notifications.iter().enumerate() {
        lines.push(Line {
            kind: Kind::Notification(place),
            states: &it.states,
            guard: &it.guard,
            span: &it.span,
        });
    }
    for it in &file.outputs {
        lines.push(Line { kind: Kind::Output, states: &it.states, guard: &it.guard, span: &it.span });
    }
    lines
}

/// Some states under a guard.
struct Line<'a> {
    kind: Kind,
    states: &'a [State],
    guard: &'a Guard,
    span: &'a Span,
}

impl Line<'_> {
    /// Calls `emit` with the states at each combination that passes the guard.
    fn expand(
        &self,
        combinations: &Combinations,
        params: &[i64],
        names: &mut Names<'_>,
        mut emit: impl FnMut(&[StateId], &Values<'_>) -> Parse<()>,
    ) -> Parse<Vec<Memo>> {
        let mut memos = vec![Memo::default(); self.states.len()];
        let (mut key, mut states) = (Vec::new(), Vec::new());
        combinations.for_each(|point| {
            let values = Values { params, variables: point, n: 0 };
            let holds = combinations.condition.holds(&values);
            if holds.ok_or_else(|| undefined(self.span, &when(self.guard, point)))? {
                states.clear();
                for (state, memo) in self.states.iter().zip(&mut memos) {
                    states.push(names.resolve(state, self.guard, point, memo, &mut key)?);
                }
                emit(&states, &values)?;
            }
            Ok(())
        })?;
        Ok(memos)
    }

    /// How many ordinary rules one combination costs, so that long lines cannot outlast the limit.
    fn weight(&self) -> u64 {
        let mut size = self.guard.condition.size() + self.states.len() as u64;
        for index in self.states.iter().flat_map(|state| &state.indices) {
            index.leaves(&mut |_| size += 1);
        }
        1 + size / ORDINARY_SIZE
    }
}

/// Refuses a protocol that is too large before any of it is expanded.
fn count_first(lines: &[Line<'_>], params: &[i64], most: u64) -> Parse<Vec<Combinations>> {
    let mut total = 0u64;
    let count = |line: &Line<'_>| {
        let combinations = Combinations::of(line.guard, params)?;
        total = total.saturating_add(combinations.count().saturating_mul(line.weight()));
        if total > most {
            let message = format!("with this line the protocol is past the limit of {most} expanded rules");
            return Err(Fault::new(line.span.clone(), message, "use smaller parameters or tighter bounds"));
        }
        Ok(combinations)
    };
    lines.iter().map(count).collect()
}

fn conflict(parsed: &Parsed, Conflict { clash: Clash { rules, total }, names }: &Conflict) -> Fault {
    let [first, second] = rules.map(|rule| &parsed.file.rules[rule.source as usize]);
    let edgeless = first.is_edgeless && second.is_edgeless;
    let show = |triple| side(|state| names[state.index()].as_str(), triple, edgeless);
    let lines = match [first, second].map(|rule| parsed.source.line_number(rule.span.start)) {
        [a, b] if a == b => format!("line {a} gives"),
        [a, b] => format!("line {a} and line {b} give"),
    };
    if first.chance.is_some() || second.chance.is_some() {
        let message =
            format!("the probabilities of {} add up to {}", show(rules[0].left), tidy_chance(*total));
        let remedy = "keep them to 1 or less. A rule with no probability has 1";
        return Fault::new(second.span.clone(), message, remedy)
            .also(first.span.clone(), "the first of them");
    }
    let message = format!("conflicting rules: {lines} {} two different results", show(rules[0].left));
    Fault::new(second.span.clone(), message, "remove one of them, or make their guards exclude each other")
        .remark(format!("gives {}", show(rules[1].right)))
        .also(first.span.clone(), format!("gives {}", show(rules[0].right)))
}
