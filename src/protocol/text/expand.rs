//! Expanding a syntax tree, at given parameters, into a protocol.

use std::sync::Arc;

use super::arithmetic::{Values, undefined};
use super::bounds::Combinations;
use super::cursor::Parse;
use super::lint::{self, Mention};
use super::names::{Memo, Names, when};
use super::syntax::{self, Edges, File, Guard, State};
use super::{Parsed, Predicate, TargetText, readings, starts};
use crate::error::Result;
use crate::files::source::{Fault, Problem, Span};
use crate::model::{Rule, StateId, Table, Triple};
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
    let expansion = Expansion::of(parsed, params, size).map_err(|fault| source.problem(fault))?;
    let resolve = |written| resolve_target(file, written, params, &expansion.finished.table);
    let (target, predicate) = match (other_target, &file.target) {
        (Some(other), _) => resolve(&other.target).map_err(|fault| other.source.error(fault))?,
        (None, Some(own)) => resolve(own).map_err(|fault| source.problem(fault))?,
        (None, None) => (None, None),
    };
    let faults = if warns { warnings(parsed, params, &expansion) } else { Vec::new() };
    let Expansion { finished, starting, .. } = expansion;
    let written = file.rules.iter().map(|rule| WrittenRule { text: rule.text(), edgeless: rule.is_edgeless });

    let (parsed, protocol, values) = (Arc::clone(parsed), name.to_owned(), params.to_vec());
    let population = move |n| {
        parsed.check_requirements(&protocol, &values, Some(n))?;
        let counts = starts::counts(&parsed.file, &values, n).map_err(|fault| parsed.source.error(fault))?;
        let counts = parsed.file.leader.iter().map(|_| 1).chain(counts);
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
        predicate: predicate.map(Arc::new),
        warning_spots: faults.iter().map(Fault::span).collect(),
        warnings: faults.into_iter().map(|fault| source.warning(fault)).collect(),
    })
}

/// Other values of the parameters are tried only while that takes this little work.
const SMALL: SizeLimit = SizeLimit { states: 500, rules: 20_000 };
const MOST_TRIALS: usize = 16;

/// A rule that lies idle at these parameters is no typo if it fires at others.
fn warnings(parsed: &Parsed, params: &[i64], expansion: &Expansion) -> Vec<Fault> {
    let file = &parsed.file;
    let typos = |it: &Expansion| lint::warnings(file, &it.finished, &it.starting, &it.mentions);
    let mut faults = typos(expansion);
    for nearby in nearby_values(params).take(MOST_TRIALS) {
        if faults.is_empty() {
            break;
        }
        if parsed.check_requirements("", &nearby, None).is_ok()
            && let Ok(other) = Expansion::of(parsed, &nearby, SMALL)
        {
            let still = typos(&other);
            faults.retain(|fault| still.iter().any(|other| other.span() == fault.span()));
        }
    }
    faults.extend(lint::dead_ends(&expansion.finished, &expansion.fallen));
    faults.extend(readings::warnings(file, params, &expansion.finished.table));
    faults
}

/// All parameters moved together, and then each by itself.
fn nearby_values(params: &[i64]) -> impl Iterator<Item = Vec<i64>> {
    let moved = move |which: Option<usize>, by: i64| {
        let moves = |i| which.is_none_or(|only| only == i);
        params
            .iter()
            .enumerate()
            .map(|(i, value)| value.saturating_add(if moves(i) { by } else { 0 }))
            .collect()
    };
    let targets = [None].into_iter().chain((0..params.len()).map(Some)).filter(|_| !params.is_empty());
    targets.flat_map(move |which| [1, 2, 9, -1].map(|by| moved(which, by)))
}

struct Expansion {
    finished: Finished,
    /// The leader, the states with a count, and the state of the rest, as far as each is there.
    starting: Vec<StateId>,
    mentions: Vec<Mention>,
    fallen: Vec<(StateId, Fault)>,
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

        let Names { mut draft, mut fallen, .. } = names;
        draft.rules = rules;
        let mut is_output = vec![file.outputs.is_empty(); draft.state_count()];
        for state in &outputs {
            is_output[state.index()] = true;
        }
        let finished = draft.finish(|state| is_output[state.index()]).map_err(|it| conflict(parsed, &it))?;
        for state in starting.iter_mut().chain(mentions.iter_mut().flat_map(|mention| &mut mention.states)) {
            *state = finished.renumbered[state.index()];
        }
        for (state, _) in &mut fallen {
            *state = finished.renumbered[state.index()];
        }
        Ok(Self { finished, starting, mentions, fallen })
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
            let holds = combinations.condition.holds(&values);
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

fn push_rules(rules: &mut Vec<Rule>, states: &[StateId], edges: Edges, source: u32) {
    let rule = |(before, after)| Rule {
        left: Triple { a: states[0], b: states[1], edge: before },
        right: Triple { a: states[2], b: states[3], edge: after },
        source,
    };
    rules.extend(edges.cases().map(rule));
}

fn conflict(parsed: &Parsed, Conflict { rules, names }: &Conflict) -> Fault {
    let [first, second] = rules.map(|rule| &parsed.file.rules[rule.source as usize]);
    let edgeless = first.is_edgeless && second.is_edgeless;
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

fn resolve_target(
    file: &File,
    written: &syntax::Target,
    params: &[i64],
    table: &Table,
) -> Parse<(Option<Target>, Option<Predicate>)> {
    let named = written.language.as_ref().map(|named| language(file, named, params)).transpose()?;
    let predicate =
        written.condition.as_ref().map(|condition| Predicate::new(condition, file, params, table));
    Ok((named.flatten(), predicate.transpose()?))
}

fn language(file: &File, written: &syntax::Language, params: &[i64]) -> Parse<Option<Target>> {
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
