//! Parsing the `.prop` files of the NETCS simulator into the same syntax tree.

use crate::input::diagnostic::{Fault, Source, Span};
use crate::input::protocol::text::syntax::{Edges, File, Guard, Rule, State};
use crate::input::protocol::text::tidy;
use crate::input::protocol::text::tidy::cursor::{Cursor, Parse};
use crate::input::remedy::Remedy;
use crate::input::spelling::did_you_mean;
use crate::model::Edge;

const KEYS: [&str; 7] = [
    "Initial_Node_State",
    "Initial_Link_State",
    "PopulationSize",
    "Scheduler",
    "Iterations",
    "Debug_Level",
    "Transition_function",
];
const RULE: &str = "NETCS writes a rule as `(a, b, link, new a, new b, new link)`";

/// Whether some line starts with a NETCS key. The file's extension is not relied on.
pub(crate) fn recognises(source: &Source) -> bool {
    source.lines().any(|(_, line)| {
        line.split_once(':')
            .is_some_and(|(key, _)| KEYS.iter().any(|known| known.eq_ignore_ascii_case(key.trim())))
    })
}

/// A value and where it stands.
type Field = (String, Span);

pub(crate) fn parse(source: &Source) -> Parse<File> {
    let mut file = File::default();
    let mut settings: Vec<(&str, Field)> = Vec::new();
    let mut transitions = Vec::new();
    for (offset, line) in source.lines() {
        let mut cursor = tidy::simple_line(offset, line)?;
        match cursor.peek() {
            None => {}
            Some('(') => transitions.push((cursor.span_of_rest(), transition(&mut cursor)?)),
            Some(_) => {
                let (key, value) = setting(&mut cursor)?;
                if let Some((_, (_, first))) = settings.iter().find(|(known, _)| *known == key) {
                    let fault = Fault::new(value.1, format!("{key} is set twice"), "keep one of the two");
                    return Err(fault.also(first.clone(), "the first"));
                }
                apply(&mut file, key, &value)?;
                settings.push((key, value));
            }
        }
    }
    let initial_link = settings.into_iter().find(|(key, _)| *key == "Initial_Link_State");
    let initial_link = initial_link.map(|(_, value)| value);
    file.starts_joined = initial_link.as_ref().is_some_and(|(name, _)| has_meaning(name, Edge::Active));
    let mut links = Links::new(initial_link, &transitions)?;
    for (span, [a, b, before, c, d, after]) in transitions {
        let edges = Edges { before: Some(links.edge(&before)?), after: Some(links.edge(&after)?) };
        let states = [a, b, c, d].map(|(name, span)| State::literal(&name, span));
        file.rules.push(Rule {
            states,
            edges,
            is_edgeless: false,
            chance: None,
            guard: Guard::default(),
            span,
        });
    }
    if file.start.rest.is_none() {
        let first = file.rules.first().map_or("q0", |rule| &rule.states[0].text);
        let remedy =
            format!("name the state that nodes begin in, with a line such as `Initial_Node_State:{first}`");
        return Err(Fault::new(0..0, "this NETCS file has no starting state", remedy));
    }
    if file.rules.is_empty() {
        return Err(Fault::new(0..0, "this NETCS file has no rules", RULE));
    }
    Ok(file)
}

fn setting(cursor: &mut Cursor) -> Parse<(&'static str, Field)> {
    let Some(key) = KEYS.into_iter().find(|key| cursor.keyword(&[key])) else {
        let hint = did_you_mean(&cursor.clone().word(), KEYS);
        let remedy = format!("netknit supports the NETCS settings {}.{hint}", KEYS.join(", "));
        return Err(cursor.expected("a NETCS setting or a rule", &remedy));
    };
    cursor.expect(":", &format!("write `{key}:value`"))?;
    let mark = cursor.mark();
    Ok((key, (cursor.take_rest(), cursor.span_from(mark))))
}

fn apply(file: &mut File, key: &str, (value, span): &Field) -> Parse<()> {
    let fault = |message: String, remedy: &str| Err(Fault::new(span.clone(), message, remedy));
    match (key, value.parse::<u64>()) {
        ("Transition_function", _) if value.is_empty() => {}
        ("Transition_function", _) => return fault("a rule needs a line of its own".into(), "move it down"),
        _ if value.is_empty() => {
            return fault(format!("{key} has no value"), "give it one, or remove the line");
        }
        ("Initial_Node_State", _) => file.start.rest = Some(State::literal(value, span.clone())),
        ("Scheduler", _) if !value.eq_ignore_ascii_case("RandomScheduler") => {
            let message = format!("the scheduler `{value}` is not supported");
            return Err(Fault::new(span.clone(), message, Remedy::ChoosePairsYourself));
        }
        ("PopulationSize", Ok(n)) => file.default_n = Some(n),
        ("PopulationSize" | "Iterations" | "Debug_Level", Err(_)) => {
            return fault(format!("{key} is not a whole number"), "write it in digits only");
        }
        _ => {}
    }
    Ok(())
}

fn transition(cursor: &mut Cursor) -> Parse<[Field; 6]> {
    let mut field = |opener: &str| {
        cursor.expect(opener, RULE)?;
        let mark = cursor.mark();
        match cursor.take_while(|c| !matches!(c, ' ' | ',' | '(' | ')')) {
            name if name.is_empty() => Err(cursor.expected("a state", RULE)),
            name => Ok((name, cursor.span_from(mark))),
        }
    };
    let fields = [field("(")?, field(",")?, field(",")?, field(",")?, field(",")?, field(",")?];
    cursor.expect(")", RULE)?;
    cursor.expect_end("write one rule on each line")?;
    Ok(fields)
}

/// NETCS lets links have any states. The initial one is our inactive edge, unless its name says
/// otherwise, and there may be one other.
struct Links {
    inactive: String,
    active: Option<String>,
}

/// Names that say which of two link states is the inactive one, and which the active.
const KNOWN_LINKS: [[&str; 2]; 7] = [
    ["0", "1"],
    ["off", "on"],
    ["inactive", "active"],
    ["false", "true"],
    ["no", "yes"],
    ["down", "up"],
    ["disconnected", "connected"],
];

fn has_meaning(name: &str, edge: Edge) -> bool {
    KNOWN_LINKS.iter().any(|pair| pair[edge as usize].eq_ignore_ascii_case(name))
}

impl Links {
    fn new(initial: Option<Field>, transitions: &[(Span, [Field; 6])]) -> Parse<Self> {
        let used: Vec<&Field> = transitions.iter().flat_map(|(_, fields)| [&fields[2], &fields[5]]).collect();
        let inactive = match initial {
            Some((active, _)) if has_meaning(&active, Edge::Active) => {
                let other = used.iter().map(|(name, _)| name).find(|&name| *name != active);
                return Ok(Self { inactive: other.cloned().unwrap_or_default(), active: Some(active) });
            }
            Some((name, _)) => name,
            None => match used.iter().find(|(name, _)| has_meaning(name, Edge::Inactive)) {
                Some((name, _)) if used.iter().all(|(other, _)| other != "0") => name.clone(),
                None if let Some((name, span)) =
                    used.iter().find(|(name, _)| !has_meaning(name, Edge::Active)) =>
                {
                    let remedy = format!(
                        "say which state links begin in, with a line such as `Initial_Link_State:{name}`"
                    );
                    return Err(Fault::new(
                        span.clone(),
                        format!("it is not clear whether `{name}` is an active link"),
                        remedy,
                    ));
                }
                _ => "0".into(),
            },
        };
        Ok(Self { inactive, active: None })
    }

    fn edge(&mut self, (name, span): &Field) -> Parse<Edge> {
        if *name == self.inactive {
            return Ok(Edge::Inactive);
        }
        let usual = if self.inactive == "0" && name.parse::<u64>().is_ok() { "1" } else { name };
        let active = self.active.get_or_insert_with(|| usual.into());
        if active == name {
            return Ok(Edge::Active);
        }
        let message = format!("more than two link states are not supported, and `{name}` is a third");
        let remedy = format!("use only `{}` (inactive) and `{active}` (active)", self.inactive);
        Err(Fault::new(span.clone(), message, remedy))
    }
}
