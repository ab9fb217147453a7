//! The flags that give a run a starting graph and an interaction graph.

use std::path::PathBuf;

use clap::Args;
use netknit::export::FileUsage;
use netknit::{Choices, Definition, Result, Topology};

use crate::cli::terminal::output;

#[derive(Args)]
pub struct GraphFlags {
    /// The edges that are active at step 0: line, ring, star, clique, grid, 'random(0.1)', or a graph file,
    /// which may give n and the states too
    #[arg(long, value_name = "G")]
    start_graph: Option<PathBuf>,

    /// The pairs that may meet: a shape or a file, as for --start-graph [default: all]
    #[arg(long, value_name = "G")]
    interaction_graph: Option<PathBuf>,
}

impl GraphFlags {
    /// Choices with these graphs, and nothing else set. It says what it has read.
    pub fn choices(&self) -> Result<Choices> {
        let mut choices = Choices::default();
        choices.start_graph = self.start_graph.as_ref().map(Topology::load).transpose()?;
        choices.interaction_graph = self.interaction_graph.as_ref().map(Topology::load).transpose()?;
        for graph in choices.start_graph.iter().chain(&choices.interaction_graph) {
            graph.summary().into_iter().for_each(output::note);
        }
        Ok(choices)
    }

    /// The protocol, as it is to be checked for runs from these graphs.
    pub fn adapt(&self, definition: Definition) -> Definition {
        if self.start_graph.is_some() { definition.starting_elsewhere() } else { definition }
    }

    /// Adds the graph files to those that a command uses.
    pub fn declare(&self, files: &mut FileUsage) {
        for (role, path) in
            [("the start graph", &self.start_graph), ("the interaction graph", &self.interaction_graph)]
        {
            if let Some(path) = path.as_ref().filter(|path| path.exists()) {
                files.reads(role, path);
            }
        }
    }

    /// These flags as they would be typed again.
    pub fn typed(&self) -> Vec<String> {
        let flags = [("--start-graph", &self.start_graph), ("--interaction-graph", &self.interaction_graph)];
        let given = flags.into_iter().filter_map(|(flag, path)| Some((flag, path.as_ref()?)));
        given.map(|(flag, path)| format!("{flag} {}", output::quoted(&path.to_string_lossy()))).collect()
    }
}
