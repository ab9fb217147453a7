//! The flags that name a protocol and set its parameters.

use std::path::{Path, PathBuf};

use clap::{Args, ValueHint};
use netknit::export::FileUsage;
use netknit::{Choices, Definition, Error, Protocol, Result};

use super::values;
use crate::cli::terminal::output;

/// Which protocol, and what it is judged against.
#[derive(Args)]
pub struct ProtocolSource {
    /// A built-in's name (see `netknit list`), or a .net or NETCS .prop file
    #[arg(value_hint = ValueHint::FilePath)]
    protocol: PathBuf,
    /// Judge against this target, such as ring, 'tree(2)', 'count(A) = n' or none
    #[arg(long)]
    target: Option<String>,

    /// Start the nodes so, in place of the protocol's `start` line, as in 'A = 60%, B'
    #[arg(long, value_name = "STATES")]
    start: Option<String>,
}

impl ProtocolSource {
    /// The files that every command with a protocol uses.
    pub fn files(&self) -> FileUsage {
        let mut files = FileUsage::with_standard_streams();
        // A built-in's name comes before a file's.
        if Definition::builtin_names().all(|name| self.protocol != Path::new(name)) {
            files.reads("the protocol", &self.protocol);
        }
        files
    }

    /// These flags and some parameters, as they would be typed again.
    pub fn typed(&self, params: &[(&str, i64)]) -> String {
        let mut words = vec![self.protocol.to_string_lossy().into_owned()];
        if let Some(target) = &self.target {
            words.extend(["--target".into(), target.clone()]);
        }
        if let Some(start) = &self.start {
            words.extend(["--start".into(), start.clone()]);
        }
        words.extend(typed_params(params));
        words.iter().map(|word| output::quoted(word)).collect::<Vec<_>>().join(" ")
    }

    pub fn definition(&self) -> Result<Definition> {
        let mut definition = Definition::load(&self.protocol)?;
        if let Some(target) = &self.target {
            definition = definition.with_target(target)?;
        }
        if let Some(start) = &self.start {
            definition = definition.with_start(start)?;
        }
        Ok(definition)
    }
}

/// One value for each parameter.
#[derive(Args)]
pub struct ParamFlags {
    /// The parameter k
    #[arg(short, value_parser = values::integer, allow_negative_numbers = true)]
    k: Option<i64>,
    /// The parameter l
    #[arg(short, value_parser = values::integer, allow_negative_numbers = true)]
    l: Option<i64>,
    /// Any parameter
    #[arg(long, value_name = "NAME=VALUE", value_parser = values::param)]
    param: Vec<(String, i64)>,
}

impl ParamFlags {
    pub fn given(&self) -> Vec<(&str, i64)> {
        let mut params = Vec::new();
        if let Some(k) = self.k {
            params.push(("k", k));
        }
        if let Some(l) = self.l {
            params.push(("l", l));
        }
        for (name, value) in &self.param {
            params.push((name.as_str(), *value));
        }
        params
    }
}

/// The words that would set these parameters.
pub fn typed_params(params: &[(&str, i64)]) -> Vec<String> {
    let words = |&(name, value): &(&str, i64)| match name {
        "k" | "l" => [format!("-{name}"), value.to_string()],
        _ => ["--param".into(), format!("{name}={value}")],
    };
    params.iter().flat_map(words).collect()
}

/// A protocol with one value for each parameter.
#[derive(Args)]
pub struct ProtocolFlags {
    #[command(flatten)]
    source: ProtocolSource,
    #[command(flatten)]
    params: ParamFlags,
}

impl ProtocolFlags {
    pub fn files(&self) -> FileUsage {
        self.source.files()
    }

    pub fn definition(&self) -> Result<Definition> {
        self.source.definition()
    }

    pub fn target(&self) -> Option<&str> {
        self.source.target.as_deref()
    }

    pub fn start(&self) -> Option<&str> {
        self.source.start.as_deref()
    }

    /// These flags as they would be typed again.
    pub fn typed(&self) -> String {
        self.source.typed(&self.params())
    }

    /// The parameters that are given, with their values.
    pub fn params(&self) -> Vec<(&str, i64)> {
        self.params.given()
    }

    /// Loads the protocol, and prints its warnings.
    pub fn load(&self) -> Result<(Definition, Protocol)> {
        let definition = self.definition()?;
        let protocol = self.expand(&definition)?;
        Ok((definition, protocol))
    }

    /// Gives a definition these parameters, and prints its warnings.
    pub fn expand(&self, definition: &Definition) -> Result<Protocol> {
        definition.protocol(&self.params()).inspect(warn)
    }
}

pub fn warn(protocol: &Protocol) {
    for warning in protocol.warnings() {
        output::note(format_args!("{warning}\n"));
    }
}

/// Prints the warnings about a run's graphs and crashes.
pub fn warn_of(warnings: &[String]) {
    for warning in warnings {
        output::note(format_args!("warning: {warning}"));
    }
}

/// The population size that a graph file or a NETCS file gives, for when -n is left out.
pub fn default_n(definition: &Definition, choices: &Choices) -> Result<u64> {
    (choices.default_n().or(definition.default_n()))
        .ok_or_else(|| Error::Invalid("the number of nodes is missing. Add it, as in -n 100".into()))
}
