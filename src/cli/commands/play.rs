//! `netknit play`.

use netknit::playground::{DEFAULT_PORT, Playground};
use netknit::{Crash, Monitor, Result};

use crate::cli::flags::{GraphFlags, ProtocolFlags, values};
use crate::cli::process::signals;
use crate::cli::terminal::output;
use crate::cli::{Status, flags};

#[derive(clap::Args)]
#[command(after_help = "Example:\n  netknit play cross-edges -n 10")]
#[command(mut_arg("protocol", |protocol| protocol.required(false).default_value("2-slot")))]
pub struct Args {
    #[command(flatten)]
    protocol: ProtocolFlags,
    /// The number of nodes, up to 500 [default: 6, or a graph file's or a NETCS file's own]
    #[arg(short, value_parser = values::count, allow_negative_numbers = true)]
    n: Option<u64>,
    /// The seed, which chooses whatever you do not [default: a fresh one]
    #[arg(long, value_name = "S", value_parser = values::count, allow_negative_numbers = true)]
    seed: Option<u64>,
    #[command(flatten)]
    graphs: GraphFlags,

    /// Crash a node just before a step, or once the network stands: 3@100, 0@stable (may be repeated)
    #[arg(long, value_name = "NODE@STEP", value_parser = values::crash, value_delimiter = ',')]
    crash: Vec<Crash>,

    /// The port on 127.0.0.1; 0 takes any free one
    #[arg(long, value_name = "P", default_value_t = DEFAULT_PORT)]
    port: u16,
    /// Print the address, but do not open a browser
    #[arg(long)]
    no_open: bool,
}

pub fn main(args: &Args) -> Result<Status> {
    let mut files = args.protocol.files();
    args.graphs.declare(&mut files);
    files.check()?;
    let mut playground = Playground::new(&args.protocol.definition()?);
    for (name, value) in args.protocol.params() {
        playground = playground.param(name, value);
    }
    if let Some(target) = args.protocol.target() {
        playground = playground.target(target);
    }
    if let Some(start) = args.protocol.start() {
        playground = playground.start(start);
    }
    let graphs = args.graphs.choices()?;
    if let Some(graph) = &graphs.start_graph {
        flags::warn_of(graph.warnings());
        playground = playground.start_graph(graph);
    }
    if let Some(graph) = &graphs.interaction_graph {
        flags::warn_of(graph.warnings());
        playground = playground.interaction_graph(graph);
    }
    for &crash in &args.crash {
        playground = playground.crash(crash);
    }
    if let Some(n) = args.n.or(graphs.default_n()) {
        playground = playground.n(n);
    }
    if let Some(seed) = args.seed {
        playground = playground.seed(seed);
    }
    let server = playground.listen(args.port)?;

    let monitor = Monitor::new();
    signals::interrupt(&monitor);
    output::lines([server.url()])?;
    if !args.no_open && open::that_detached(server.url()).is_err() {
        output::note("note: no browser could be started. Open that address in one");
    }
    output::note("Press Ctrl-C to stop.");
    server.serve(&monitor)?;
    Ok(Status::Interrupted)
}
