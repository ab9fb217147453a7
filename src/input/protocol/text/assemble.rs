//! Putting a protocol together: its expanded rules, its start, its target and its warnings.

use std::sync::Arc;

use super::expand::names::find_state;
use super::expand::{Expansion, starts};
use super::lint::readings;
use super::syntax::File;
use super::syntax::expression::Values;
use super::tidy::cursor::Parse;
use super::{Overrides, Parsed, Predicate, StartText, Warnings, lint, syntax};
use crate::error::Result;
use crate::input::diagnostic::{Fault, Problem};
use crate::input::protocol::{Opening, Population, Protocol, SizeLimit, WrittenRule, fill_starts};
use crate::input::target::Target;
use crate::model::StateId;
use crate::storage::Table;

pub(in crate::input::protocol) fn assemble(
    parsed: &Arc<Parsed>,
    name: &str,
    params: &[i64],
    overrides: &Overrides,
    size: SizeLimit,
) -> Result<Protocol, Problem> {
    let Parsed { source, file } = &**parsed;
    let expansion = Expansion::of(parsed, params, size).map_err(|fault| source.problem(fault))?;
    let resolve = |written| resolve_target(file, written, params, &expansion.finished.table);
    let (target, predicate) = match (&overrides.target, &file.target) {
        (Some(other), _) => resolve(&other.target).map_err(|fault| other.source.error(fault))?,
        (None, Some(own)) => resolve(own).map_err(|fault| source.problem(fault))?,
        (None, None) => (None, None),
    };
    let faults = match overrides.warnings {
        Warnings::None => Vec::new(),
        Warnings::All if !file.starts_joined => warnings(parsed, params, &expansion),
        _ => readings::warnings(file, params, &expansion.finished.table),
    };

    let Expansion { finished, mut starting, notify_lines, .. } = expansion;
    if let Some(other) = &overrides.start {
        starting.truncate(file.leader.iter().len());
        for state in other.start.states() {
            starting
                .push(find_state(state, file, params, &finished.table).map_err(|it| other.source.error(it))?);
        }
    }
    let start = overrides.start.as_ref().map_or(&file.start, |other| &other.start);
    let has_counts = file.leader.is_some() || !start.is_one_state();
    let rules = file.rules.iter().map(|rule| WrittenRule { text: rule.text(), edgeless: rule.is_edgeless });
    let notifications = file.notifications.iter().map(|it| WrittenRule { text: it.text(), edgeless: true });
    let recipe = PopulationRecipe {
        parsed: Arc::clone(parsed),
        name: name.into(),
        params: params.to_vec(),
        other_start: overrides.start.clone(),
        starting,
    };
    Ok(Protocol {
        name: name.into(),
        params: file.params.iter().map(|param| param.name.clone()).zip(params.iter().copied()).collect(),
        table: Arc::new(finished.table),
        written: rules.chain(notifications).collect(),
        notify_lines: Arc::new(
            notify_lines.into_iter().map(|(state, line)| (state, file.rules.len() + line)).collect(),
        ),
        population: Arc::new(move |n| recipe.population(n)),
        has_leader: file.leader.is_some(),
        opening: Opening {
            is_replaced: overrides.start.is_some(),
            is_joined: file.starts_joined,
            has_counts,
        },
        target,
        predicate: predicate.map(Arc::new),
        warning_spots: faults.iter().map(Fault::span).collect(),
        warnings: faults.into_iter().map(|fault| source.warning(fault)).collect(),
    })
}

/// What it takes to settle the parts of a protocol that depend on n.
struct PopulationRecipe {
    parsed: Arc<Parsed>,
    name: String,
    params: Vec<i64>,
    other_start: Option<Arc<StartText>>,
    /// The leader, the states with a count, and the state of the rest, as far as each is there.
    starting: Vec<StateId>,
}

impl PopulationRecipe {
    fn population(&self, n: u32) -> Result<Population> {
        let Self { parsed, name, params, other_start, starting } = self;
        parsed.check_requirements(name, params, Some(n))?;

        let (source, start) = match other_start {
            Some(other) => (&other.source, &other.start),
            None => (&parsed.source, &parsed.file.start),
        };
        let leader = &parsed.file.leader;
        let counts =
            starts::counts(start, leader.is_some(), params, n).map_err(|fault| source.error(fault))?;
        let counts = leader.iter().map(|_| 1).chain(counts);
        let rest = start.rest.as_ref().and(starting.last().copied());
        let starts = fill_starts(n, starting.iter().copied().zip(counts).collect(), rest)?;
        Ok(Population { starts, limit: parsed.limit(params, n)? })
    }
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
        |remedy: crate::Error| Fault::new(written.span.clone(), "this is not a target", remedy.to_string());
    Target::named(&written.name, &arguments, param).map(Some).map_err(refused)
}
