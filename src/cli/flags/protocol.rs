//! The flags that name a protocol and set its parameters.

use std::path::{Path, PathBuf};

use clap::{Args, ValueHint};
use netknit::export::FileUsage;
use netknit::{Definition, Error, Protocol, Result};

use crate::cli::{output, values};

/// Which protocol, and what it is judged against.
#[derive(Args)]
pub struct ProtocolSource {
    /// A built-in's name (see `netknit list`), or a .net or NETCS .prop file
    #[arg(value_hint = ValueHint::FilePath)]
    protocol: PathBuf,
    /// Judge against this target, such as ring, 'tree(2)', 'count(A) = n' or none
    #[arg(long)]
    target: Option<String>,
}

impl ProtocolSource {
    /// The files that every command with a protocol uses.
    pub fn files(&self) -> FileUsage {
        let mut files = output::files();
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
        for &(name, value) in params {
            match name {
                "k" | "l" => words.extend([format!("-{name}"), value.to_string()]),
                _ => words.extend(["--param".into(), format!("{name}={value}")]),
            }
        }
        words.iter().map(|word| output::quoted(word)).collect::<Vec<_>>().join(" ")
    }

    pub fn definition(&self) -> Result<Definition> {
        let definition = Definition::load(&self.protocol)?;
        match &self.target {
            Some(target) => definition.with_target(target),
            None => Ok(definition),
        }
    }
}

/// A protocol with one value for each parameter.
#[derive(Args)]
pub struct ProtocolFlags {
    #[command(flatten)]
    source: ProtocolSource,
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

    /// These flags as they would be typed again.
    pub fn typed(&self) -> String {
        self.source.typed(&self.params())
    }

    /// The parameters that are given, with their values.
    pub fn params(&self) -> Vec<(&str, i64)> {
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

    /// Loads the protocol, and prints its warnings.
    pub fn load(&self) -> Result<(Definition, Protocol)> {
        let definition = self.definition()?;
        let protocol = definition.protocol(&self.params())?;
        warn(&protocol);
        Ok((definition, protocol))
    }
}

pub fn warn(protocol: &Protocol) {
    for warning in protocol.warnings() {
        output::note(format_args!("{warning}\n"));
    }
}

/// The population size that a NETCS file states, for when -n is left out.
pub fn default_n(definition: &Definition) -> Result<u64> {
    definition
        .default_n()
        .ok_or_else(|| Error::Invalid("the number of nodes is missing. Add it, as in -n 100".into()))
}
