//! The live playground: a page on which a person is the scheduler and the network.
//!
//! The server remembers nothing between requests. Each one holds the protocol and every choice made
//! so far, and the server plays them from the start, on the same actors, link and observer as the
//! engines. So a link is a whole moment, going back is asking for fewer choices, and two tabs cannot
//! disturb each other. In the single file there is no server: the page asks [`Playground::answer`], as WebAssembly.
//!
//! ```no_run
//! use netknit::playground::Playground;
//! use netknit::{Definition, Monitor};
//!
//! let server = Playground::new(&Definition::builtin("2-slot")?).n(8).listen(0)?;
//! println!("{}", server.url());
//! server.serve(&Monitor::new())?;
//! # Ok::<(), netknit::Error>(())
//! ```

mod blame;
mod choice;
mod command;
mod export;
mod files;
#[cfg(feature = "playground")]
mod guard;
mod level;
mod navigate;
mod opening;
#[cfg(feature = "playground")]
mod server;
mod setup;
mod status;
mod transit;
mod verify;
mod view;
#[cfg(test)]
mod wire;
mod work;
mod workbench;

#[cfg(feature = "playground")]
pub use server::Server;

use self::setup::Setup;
use crate::course::lab::Program;
use crate::error::{Error, Result, refuse};
use crate::input::machine::fresh_seed;
use crate::input::protocol::Definition;
use crate::simulation::monitor::Monitor;
use crate::simulation::scenario::{Crash, Topology};

/// The port that the documentation's links name.
pub const DEFAULT_PORT: u16 = 7117;
const DEFAULT_NODES: u64 = 6;

/// What the page shows when it opens. All of it can be changed there.
#[derive(Clone, Debug)]
#[must_use]
pub struct Playground {
    setup: Setup,
}

impl Playground {
    /// A playground that opens on this protocol, with a few nodes and a fresh seed.
    pub fn new(definition: &Definition) -> Self {
        let setup = Setup {
            name: definition.name().into(),
            text: definition.text().into(),
            n: definition.default_n().unwrap_or(DEFAULT_NODES).to_string(),
            seed: (fresh_seed() as u16).to_string(),
            ..Setup::default()
        };
        Self { setup }
    }

    /// The number of nodes.
    pub fn n(mut self, n: u64) -> Self {
        self.setup.n = n.to_string();
        self
    }

    /// The seed, which chooses whatever the person does not.
    pub fn seed(mut self, seed: u64) -> Self {
        self.setup.seed = seed.to_string();
        self
    }

    /// Sets a parameter of the protocol.
    pub fn param(mut self, name: &str, value: i64) -> Self {
        self.setup.params.push((name.into(), value.to_string()));
        self
    }

    /// Judges against this target, written as for [`Definition::with_target`].
    pub fn target(mut self, target: &str) -> Self {
        self.setup.target = Some(target.into());
        self
    }

    /// Starts the nodes so, as for [`Definition::with_start`].
    pub fn start(mut self, start: &str) -> Self {
        self.setup.start = start.into();
        self
    }

    /// The edges that are active at step 0.
    pub fn start_graph(mut self, graph: &Topology) -> Self {
        self.setup.start_graph = graph.to_string();
        self
    }

    /// The pairs that may meet.
    pub fn interaction_graph(mut self, graph: &Topology) -> Self {
        self.setup.interaction_graph = graph.to_string();
        self
    }

    /// Adds a crash that comes by itself.
    pub fn crash(mut self, crash: Crash) -> Self {
        self.setup.crashes = format!("{} {crash}", self.setup.crashes).trim().into();
        self
    }

    /// What the server would answer at a route, such as `view`, to a question in JSON.
    ///
    /// # Errors
    /// If there is no such route, or the question is not one that the page asks there.
    pub fn answer(&self, route: &str, question: &str) -> Result<String> {
        Ok(match route {
            "" => files::page(),
            "play.css" => files::style(),
            "start" => files::start(&self.setup).to_string(),
            "levels" if question.is_empty() => level::describe(&level::built_in())?.to_string(),
            "levels" => level::describe(&read::<Vec<_>>(question)?)?.to_string(),
            "check" => level::check(&read(question)?, &Monitor::new()).to_string(),
            "program" => workbench::program(&read(question)?).to_string(),
            "open" => opening::answer(&read(question)?, &Monitor::new()).to_string(),
            "save" => export::work(&read(question)?).to_string(),
            "view" => view::answer(&read(question)?).to_string(),
            "schedule" => export::schedule(&read(question)?).to_string(),
            "replay" => export::replay(&read(question)?).to_string(),
            "verify" => verify::answer(&read(question)?, &Monitor::new()).to_string(),
            _ => match files::modules().find(|(name, _)| name == route) {
                Some((_, text)) => text.into(),
                None => refuse!("the playground has no route `{route}`"),
            },
        })
    }

    /// Puts a student's node through a stage, as with `{"stage": "loss"}`, or has it build a network, as with
    /// `{"watch": "2-slot"}`. The answer is JSON too. A server runs no student's code, so this has no route.
    ///
    /// # Errors
    /// If there is no such stage, or no such built-in that suits the lab.
    pub fn try_node(question: &str, program: &mut dyn Program) -> Result<String> {
        Ok(workbench::try_node(&read(question)?, program)?.to_string())
    }

    /// Checks everything, and listens on this port of the loopback address. Port 0 is any free one.
    ///
    /// # Errors
    /// If a value is out of range or past a [limit](crate::limits) of the playground, or the port is taken.
    #[cfg(feature = "playground")]
    pub fn listen(self, port: u16) -> Result<Server> {
        let definition = self.setup.definition()?;
        // The page drops a parameter that its text no longer has. Here an unknown one is a typo.
        definition.values(&self.setup.param_values()?)?;
        self.setup.scenario(&definition)?;
        Server::bind(self.setup, port)
    }
}

fn read<T: serde::de::DeserializeOwned>(question: &str) -> Result<T> {
    serde_json::from_str(question)
        .map_err(|error| Error::Invalid(format!("the question is damaged: {error}")))
}
