//! What is being played, as the person typed it.

use serde::{Deserialize, Serialize};

use crate::error::{Error, Result, refuse};
use crate::input::count::parse_count;
use crate::input::diagnostic::{Problem, Source, Span};
use crate::input::protocol::{Definition, Protocol, SizeLimit};
use crate::input::remedy::FrontEnd;
use crate::limits::{
    MAX_PLAYGROUND_NODES, MAX_PLAYGROUND_RULES, MAX_PLAYGROUND_STATES, MAX_PLAYGROUND_TEXT_BYTES,
};
use crate::simulation::scenario::{Choices, Scenario, Topology};

const SIZE_LIMIT: SizeLimit = SizeLimit { states: MAX_PLAYGROUND_STATES, rules: MAX_PLAYGROUND_RULES };
const LONGEST_NAME: usize = 200;
const MOST_PARAMS: usize = 100;

/// Numbers are text here: they come from boxes, and JavaScript would round a large seed.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "camelCase")]
pub(super) struct Setup {
    /// Only ever a label. It is never opened as a file.
    pub name: String,
    pub text: String,
    pub n: String,
    pub seed: String,
    pub params: Vec<(String, String)>,
    pub target: Option<String>,
    /// These four are empty if they are not set. A graph is a shape or the text of a file, never a path.
    #[serde(default)]
    pub start: String,
    #[serde(default)]
    pub start_graph: String,
    #[serde(default)]
    pub interaction_graph: String,
    #[serde(default)]
    pub crashes: String,
}

/// An error or a warning, with its spot in the units that a browser counts text in.
#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub(super) struct Remark {
    text: String,
    spot: Option<[usize; 2]>,
}

impl Setup {
    pub fn definition(&self) -> Result<Definition, Problem> {
        self.check_lengths()?;
        let mut definition = Definition::typed_in_the_page(&self.name, &self.text)?;
        if let Some(target) = &self.target {
            definition = definition.with_target(target)?;
        }
        if let Some(start) = given(&self.start) {
            definition = definition.with_start(start)?;
        }
        Ok(if given(&self.start_graph).is_some() { definition.starting_elsewhere() } else { definition })
    }

    pub fn choices(&self) -> Result<Choices> {
        let graph =
            |name, text| given(text).map(|text| Topology::parse_for(FrontEnd::Page, name, text)).transpose();
        let crashes = self.crashes.split([',', ' ']).filter(|crash| !crash.is_empty());
        Ok(Choices {
            seed: Some(number("the seed", &self.seed)?),
            start_graph: graph("the start graph", &self.start_graph)?,
            interaction_graph: graph("the interaction graph", &self.interaction_graph)?,
            crashes: crashes.map(str::parse).collect::<Result<_>>()?,
            ..Choices::default()
        })
    }

    fn check_lengths(&self) -> Result<()> {
        if self.text.len() > MAX_PLAYGROUND_TEXT_BYTES {
            let most = MAX_PLAYGROUND_TEXT_BYTES >> 10;
            refuse!(
                "the text is past the playground's limit of {most} KiB. Use indexed rules, or `netknit run`"
            );
        }
        if [&self.start, &self.start_graph, &self.interaction_graph, &self.crashes]
            .iter()
            .any(|it| it.len() > MAX_PLAYGROUND_TEXT_BYTES)
        {
            let most = MAX_PLAYGROUND_TEXT_BYTES >> 10;
            refuse!(
                "a graph, a start or a list of crashes is past the playground's limit of {most} KiB. Use a smaller one, or `netknit run`"
            );
        }
        if self.name.len() > LONGEST_NAME || self.params.len() > MOST_PARAMS {
            refuse!(
                "a name may have {LONGEST_NAME} letters, and a protocol {MOST_PARAMS} parameters. Use fewer"
            );
        }
        Ok(())
    }

    pub fn param_values(&self) -> Result<Vec<(&str, i64)>> {
        let mut values = Vec::new();
        for (name, text) in &self.params {
            let (sign, digits) =
                text.trim().strip_prefix('-').map_or((1, text.as_str()), |digits| (-1, digits));
            let Ok(size) = i64::try_from(number(name, digits)?) else {
                refuse!("{name} is too large. Keep it below 2^63");
            };
            values.push((name.as_str(), sign * size));
        }
        Ok(values)
    }

    pub fn protocol(&self, definition: &Definition) -> Result<Protocol, Problem> {
        let mut params = self.param_values()?;
        params.retain(|(name, _)| definition.param_names().any(|known| known == *name));
        definition.protocol_within(&params, SIZE_LIMIT)
    }

    pub fn scenario(&self, definition: &Definition) -> Result<Scenario, Problem> {
        Ok(Scenario::new(&self.protocol(definition)?, self.nodes()?, &self.choices()?)?)
    }

    fn nodes(&self) -> Result<u64> {
        let n = number("n", &self.n)?;
        if n > MAX_PLAYGROUND_NODES {
            refuse!(
                "n = {n} is past the playground's limit of {MAX_PLAYGROUND_NODES} nodes. Use a smaller n, or `netknit run`"
            );
        }
        Ok(n)
    }

    pub fn checked(&self) -> Result<Scenario, Problem> {
        self.scenario(&self.definition()?)
    }

    pub fn remark(&self, text: String, spot: Option<&Span>) -> Remark {
        // A spot counts the bytes of the text as it was read, in which odd characters are replaced.
        let source = Source::new("", &self.text);
        let units =
            |bytes: usize| source.text().get(..bytes).map_or(0, |before| before.encode_utf16().count());
        Remark { text, spot: spot.map(|span| [units(span.start), units(span.end)]) }
    }
}

fn given(text: &str) -> Option<&str> {
    Some(text).filter(|text| !text.trim().is_empty())
}

fn number(what: &str, text: &str) -> Result<u64> {
    parse_count(text.trim()).map_err(|error| Error::Invalid(format!("{what}: {error}")))
}
