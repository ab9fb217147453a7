//! Expanding a syntax tree, at given parameters, into a protocol.

use std::sync::Arc;

use super::bounds::Combinations;
use super::cursor::Parse;
use super::lint::{self, Mention};
use super::names::{Memo, Names, when};
use super::syntax::{self, File, Guard, State, Values, undefined};
use super::{Parsed, TargetText};
use crate::error::Result;
use crate::files::source::{Fault, Problem, Span};
use crate::model::{Edge, Rule, StateId, Triple};
use crate::protocol::draft::{Conflict, Finished};
use crate::protocol::{Population, Protocol, SizeLimit, WrittenRule, fill_starts, side};
use crate::target::Target;

pub(in crate::protocol) fn expand(
    parsed: &Arc<Parsed>,
    name: &str,
    params: &[i64],
    other_target: Option<&TargetText>,
    warns: bool,
    size: SizeLimit,
) -> Result<Protocol, Problem> {
    let Parsed { source, file } = &**parsed;
    let Expansion { finished, starting, mentions } =
        Expansion::of(parsed, params, size).map_err(|fault| source.problem(fault))?;
    let target = match (other_target, &file.target) {
        (Some(other), _) => target(file, &other.target, params).map_err(|fault| other.source.error(fault))?,
        (None, Some(own)) => target(file, own, params).map_err(|fault| source.problem(fault))?,
        (None, None) => None,
    };
    let faults = if warns { lint::warnings(file, &finished, &starting, &mentions) } else { Vec::new() };
    let written =
        file.rules.iter().map(|rule| WrittenRule { text: rule.text.clone(), edgeless: rule.edges.is_none() });

    let (parsed, protocol, values) = (Arc::clone(parsed), name.to_owned(), params.to_vec());
    let population = move |n| {
        parsed.check_requirements(&protocol, &values, Some(n))?;
        let counts = parsed.file.leader.iter().map(|_| 1).chain(parsed.counts(&values, n)?);
        let rest = parsed.file.rest.as_ref().and(starting.last().copied());
        let starts = fill_starts(n, starting.iter().copied().zip(counts).collect(), rest)?;
        Ok(Population { starts, limit: parsed.limit(&values, n)? })
    };
    Ok(Protocol {
        name: name.into(),
        params: file.params.iter().map(|param| param.name.clone()).zip(params.iter().copied()).collect(),
        table: Arc::new(finished.table),
        written: written.collect(),
        population: Arc::new(population),
        has_leader: file.leader.is_some(),
        target,
        warning_spots: faults.iter().map(Fault::span).collect(),
        warnings: faults.into_iter().map(|fault| source.warning(fault)).collect(),
    })
}

struct Expansion {
    finished: Finished,
    /// The leader, the states with a count, and the state of the rest, as far as each is there.
    starting: Vec<StateId>,
    mentions: Vec<Mention>,
}

impl Expansion {
    fn of(parsed: &Parsed, params: &[i64], size: SizeLimit) -> Parse<Self> {
        let file = &parsed.file;
        let rules =
            file.rules.iter().map(|rule| Line { states: &rule.states, guard: &rule.guard, span: &rule.span });
        let outputs =
            file.outputs.iter().map(|it| Line { states: &it.states, guard: &it.guard, span: &it.span });
        let lines: Vec<Line<'_>> = rules.chain(outputs).collect();
        let combinations = count_first(&lines, params, size.rules)?;

        let mut names = Names::new(file, params, size.states);
        let starting =
            file.leader.iter().chain(file.counted.iter().map(|(state, _)| state)).chain(&file.rest);
        let mut starting: Vec<StateId> = starting.map(|state| names.constant(state)).collect::<Parse<_>>()?;
        let (mut rules, mut outputs, mut mentions) = (Vec::new(), Vec::new(), Vec::new());
        for (index, (line, combinations)) in lines.iter().zip(&combinations).enumerate() {
            let memos =
                line.expand(combinations, params, &mut names, |states| match file.rules.get(index) {
                    Some(rule) => push_rules(&mut rules, states, rule.edges, index as u32),
                    None => outputs.extend_from_slice(states),
                })?;
            // What a rule needs or an output names must be produced somewhere; right sides need not.
            let needed = if index < file.rules.len() { 2 } else { memos.len() };
            mentions.extend(line.states.iter().zip(memos).take(needed).map(|(state, memo)| Mention {
                span: state.span.clone(),
                rule: (index < file.rules.len()).then_some(index),
                states: memo.into_values().collect(),
            }));
        }

        let mut draft = names.draft;
        draft.rules = rules;
        let mut is_output = vec![file.outputs.is_empty(); draft.state_count()];
        for state in &outputs {
            is_output[state.index()] = true;
        }
        let finished = draft.finish(|state| is_output[state.index()]).map_err(|it| conflict(parsed, &it))?;
        for state in starting.iter_mut().chain(mentions.iter_mut().flat_map(|mention| &mut mention.states)) {
            *state = finished.renumbered[state.index()];
        }
        Ok(Self { finished, starting, mentions })
    }
}

/// A line with fewer numbers and names than this counts as one rule.
const ORDINARY_SIZE: u64 = 32;

/// A rule or an `output` line: some states under a guard.
struct Line<'a> {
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
        mut emit: impl FnMut(&[StateId]),
    ) -> Parse<Vec<Memo>> {
        let mut memos = vec![Memo::default(); self.states.len()];
        let (mut key, mut states) = (Vec::new(), Vec::new());
        combinations.for_each(|point| {
            let values = Values { params, variables: point, n: 0 };
            let holds = self.guard.condition.holds(&values);
            if holds.ok_or_else(|| undefined(self.span, &when(self.guard, point)))? {
                states.clear();
                for (state, memo) in self.states.iter().zip(&mut memos) {
                    states.push(names.resolve(state, self.guard, point, memo, &mut key)?);
                }
                emit(&states);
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

/// A rule with no edge applies over both, and leaves the edge as it is.
fn push_rules(rules: &mut Vec<Rule>, states: &[StateId], edges: Option<(Edge, Edge)>, source: u32) {
    let rule = |(before, after)| Rule {
        left: Triple { a: states[0], b: states[1], edge: before },
        right: Triple { a: states[2], b: states[3], edge: after },
        source,
    };
    match edges {
        Some(edges) => rules.push(rule(edges)),
        None => rules.extend(Edge::BOTH.map(|edge| rule((edge, edge)))),
    }
}

fn conflict(parsed: &Parsed, Conflict { rules, names }: &Conflict) -> Fault {
    let [first, second] = rules.map(|rule| &parsed.file.rules[rule.source as usize]);
    let edgeless = first.edges.is_none() && second.edges.is_none();
    let show = |triple| side(|state| names[state.index()].as_str(), triple, edgeless);
    let lines = match [first, second].map(|rule| parsed.source.line_number(rule.span.start)) {
        [a, b] if a == b => format!("line {a} gives"),
        [a, b] => format!("line {a} and line {b} give"),
    };
    let message = format!("conflicting rules: {lines} {} two different results", show(rules[0].left));
    Fault::new(second.span.clone(), message, "remove one of them, or make their guards exclude each other")
        .remark(format!("gives {}", show(rules[1].right)))
        .also(first.span.clone(), format!("gives {}", show(rules[0].right)))
}

fn target(file: &File, written: &syntax::Target, params: &[i64]) -> Parse<Option<Target>> {
    if written.name.eq_ignore_ascii_case("none") {
        return Ok(None);
    }
    let values = Values { params, ..Values::default() };
    let arguments: Vec<i64> = written.arguments.iter().map(|it| it.value(&values)).collect::<Parse<_>>()?;
    let param = |name: &str| file.params.iter().position(|param| param.name == name).map(|i| params[i]);
    let refused =
        |cure: crate::Error| Fault::new(written.span.clone(), "this is not a target", cure.to_string());
    Target::named(&written.name, &arguments, param).map(Some).map_err(refused)
}
