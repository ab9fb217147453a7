//! `netknit list`, `show` and `check`.

use netknit::{Definition, Result, Simulation};

use crate::cli::Status;
use crate::cli::flags::{ProtocolFlags, values};
use crate::cli::terminal::output;
use crate::cli::terminal::output::counted;

const FOOTNOTE: &str = "
The first six are from Connor, Michail and Spirakis, \"On the Distributed Construction of Stable
Networks in Polylogarithmic Parallel Time\"; the next six from Michail and Spirakis, \"Simple and
Efficient Local Codes for Distributed Stable Network Construction\".

Protocol 3 has three forms: -printed is its table as printed, -strict mends only the degree count,
and cross-edges also lets one short end suffice for a cross edge, as the paper's text describes.

`netknit show NAME` prints the rules.";

#[derive(clap::Args)]
#[command(after_help = "Example:\n  netknit show k-slot -k 4 --expanded")]
pub struct ShowArgs {
    #[command(flatten)]
    protocol: ProtocolFlags,
    /// Print every rule with its indices filled in, for the parameters given
    #[arg(long, visible_alias = "table", alias = "expand")]
    expanded: bool,
    /// Print a LaTeX table for a paper, which netknit can read back
    #[arg(long, conflicts_with = "expanded")]
    latex: bool,
}

#[derive(clap::Args)]
#[command(after_help = "Example:\n  netknit check mine.net -n 100")]
pub struct CheckArgs {
    #[command(flatten)]
    protocol: ProtocolFlags,
    /// Also check the constraints and starting counts for this many nodes
    #[arg(short, value_parser = values::count)]
    n: Option<u64>,
}

pub fn list() -> Result<Status> {
    let row = |name: &str| {
        let definition = Definition::builtin(name)?;
        let params: Vec<String> =
            definition.protocol(&[])?.params().map(|(name, value)| format!("{name}={value}")).collect();
        Ok([name.into(), params.join(" "), definition.summary().into()])
    };
    let rows = Definition::builtin_names().map(row).collect::<Result<Vec<_>>>()?;
    output::lines(output::columns(rows).into_iter().chain([FOOTNOTE.into()]))?;
    Ok(Status::Done)
}

pub fn show(args: &ShowArgs) -> Result<Status> {
    args.protocol.files().check()?;
    if args.latex {
        output::lines([args.protocol.definition()?.latex(&args.protocol.params())?])?;
        return Ok(Status::Done);
    }
    if args.protocol.target().is_some() || args.protocol.start().is_some() {
        output::note("warning: --target and --start do nothing here. --latex shows them");
    }
    if !args.expanded {
        if !args.protocol.params().is_empty() {
            args.protocol.load()?;
            output::note(
                "warning: parameters do nothing here, as this is the text as it is written. --expanded and --latex use them",
            );
        }
        output::lines([args.protocol.definition()?.text().trim_end()])?;
        return Ok(Status::Done);
    }
    let (_, protocol) = args.protocol.load()?;
    let states: Vec<&str> = protocol.states().map(|state| protocol.state_name(state)).collect();
    let heading = [
        format!("# {protocol}"),
        format!("# {}: {}", counted(states.len() as u64, "state"), states.join(" ")),
    ];
    output::lines(heading.into_iter().chain(protocol.rules()).chain(protocol.notifications()))?;
    Ok(Status::Done)
}

pub fn check(args: &CheckArgs) -> Result<Status> {
    args.protocol.files().check()?;
    let (definition, protocol) = args.protocol.load()?;
    if let Some(n) = args.n.or(definition.default_n()) {
        Simulation::builder(&protocol, n).mode(netknit::Mode::Sequential).build()?;
    }
    let states = counted(protocol.states().len() as u64, "state");
    let rules = counted(protocol.rule_count() as u64, "rule");
    let warnings = counted(protocol.warnings().len() as u64, "warning");
    output::lines([format!("{protocol}: ok, {states}, {rules}, {warnings}")])?;
    Ok(Status::Done)
}
