//! Every experiment of the paper, the claims that it makes, and the two questions that it leaves open.

mod apart;
mod claims;
mod coverage;
mod degrees;
mod folder;
mod lab;
mod open_questions;
mod paper;
mod report;
mod robustness;
mod threshold;

use std::fmt;
use std::path::Path;

use self::folder::Folder;
use self::lab::Lab;
use super::plot::{self, Gallery, Plot};
use crate::error::Result;
use crate::simulation::monitor::Monitor;

/// What the data say about a claim.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Ruling {
    /// The measurements agree with it, at the sizes tried.
    Holds,
    /// The measurements contradict it, at the sizes tried.
    Fails,
    /// The measurements do not decide.
    CannotTell,
}

impl Ruling {
    fn of(holds: bool, fails: bool) -> Self {
        match (holds, fails) {
            (true, false) => Self::Holds,
            (false, true) => Self::Fails,
            _ => Self::CannotTell,
        }
    }
}

impl fmt::Display for Ruling {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Holds => "holds",
            Self::Fails => "fails",
            Self::CannotTell => "cannot tell",
        })
    }
}

/// One of the paper's claims, with a ruling computed from the data.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Claim {
    /// What the paper says.
    pub statement: String,
    /// What was measured.
    pub measurement: String,
    /// The rule that turns the measurement into a ruling.
    pub test: &'static str,
    /// The ruling.
    pub ruling: Ruling,
}

/// One SVG and one CSV, and their place in the report.
struct Figure {
    name: String,
    caption: String,
    picture: Picture,
}

enum Picture {
    Plots(Vec<Plot>),
    Graphs(Gallery),
}

impl Figure {
    fn new(name: &str, caption: impl Into<String>, plots: impl Into<Vec<Plot>>) -> Self {
        Self { name: name.into(), caption: caption.into(), picture: Picture::Plots(plots.into()) }
    }
}

impl Picture {
    fn svg(&self) -> Result<String> {
        match self {
            Self::Plots(plots) => plot::svg(plots),
            Self::Graphs(gallery) => Ok(gallery.svg()),
        }
    }

    fn save_data(&self, path: &Path) -> Result<()> {
        match self {
            Self::Plots(plots) => plot::save_data(path, plots),
            Self::Graphs(gallery) => gallery.save_data(path),
        }
    }
}

/// A part of the report.
struct Section {
    title: &'static str,
    claims: Vec<Claim>,
    figures: Vec<Figure>,
}

type Experiment = fn(&Lab<'_>) -> Result<Section>;

const EXPERIMENTS: [Experiment; 9] = [
    paper::figures,
    claims::trees,
    claims::exact_degrees,
    claims::three_forms,
    coverage::whole_language,
    threshold::growth_in_k,
    open_questions::wider_gap,
    open_questions::no_leader,
    robustness::after_crashes,
];

/// Runs it all, and writes `index.html`, `claims.csv`, an SVG and a CSV for each figure, and every
/// trial under `trials/`. `is_full` takes n to 10⁶ in place of 65,536, and the trees to 10⁹. The files
/// depend on the seed only. Trials that an earlier report left in the folder are not run again.
///
/// # Errors
/// If the folder cannot be written or holds files of the same names that are not from an earlier
/// report, both of which are found out first; or if the work is interrupted.
pub fn reproduce(
    folder: impl AsRef<Path>,
    is_full: bool,
    seed: u64,
    monitor: &Monitor,
) -> Result<Vec<Claim>> {
    let folder = Folder::prepare(folder.as_ref())?;
    let lab = Lab { folder: &folder, is_full, seed, monitor };
    monitor.begin(EXPERIMENTS.len() as u64);
    let mut sections = Vec::new();
    for experiment in EXPERIMENTS {
        sections.push(experiment(&lab)?);
        monitor.add(1);
    }
    report::write(&lab, &sections)?;
    folder.finish()?;
    Ok(sections.into_iter().flat_map(|section| section.claims).collect())
}
