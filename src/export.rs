//! Files made from a run: graphs, drawings, the replay page and message traces.
//!
//! ```
//! use netknit::export::{Export, Recording};
//! use netknit::{Protocol, Simulation};
//!
//! # let folder = tempfile::tempdir().unwrap();
//! # let (page, graph) = (folder.path().join("run.html"), folder.path().join("run.dot"));
//! let simulation = Simulation::builder(&Protocol::builtin("2-slot", &[])?, 8).build()?;
//! let recording = Recording::of(&simulation, vec![Export::html(&page), Export::graph(&graph)?])?;
//! recording.save()?;
//! assert_eq!(recording.outcome().graph().edge_count(), 7);
//! # Ok::<(), netknit::Error>(())
//! ```

pub use crate::input::files::{FileUsage, check_writable, write_atomically};

use std::io::{self, Write};
use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};

use crate::analysis::formats::{drawing, graph, perfetto, shiviz};
use crate::course::lab::Fault;
use crate::course::page;
use crate::error::{Result, refuse};
use crate::input::files::write_output;
use crate::limits::{MAX_DRAWN_NODES, MAX_SHIVIZ_NODES, MAX_STEPS};
use crate::model::Step;
use crate::simulation::run::{History, Mode, Outcome, Simulation, Wanted, Window};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Format {
    Edges,
    Dot,
    GraphMl,
    NodeLink,
    Svg,
    Html,
    ShiViz,
    Perfetto,
}

const SHOW_STEPS: [Format; 3] = [Format::Html, Format::ShiViz, Format::Perfetto];

/// A file to be written from a run.
#[derive(Clone, Debug)]
pub struct Export {
    format: Format,
    path: PathBuf,
}

impl Export {
    /// The final output graph, in the format that the extension names.
    ///
    /// # Errors
    /// If the extension is not `.edges`, `.dot`, `.graphml`, `.json` or `.svg`.
    pub fn graph(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        let format = match path.extension().unwrap_or_default().to_string_lossy().to_lowercase().as_str() {
            "edges" => Format::Edges,
            "dot" | "gv" => Format::Dot,
            "graphml" => Format::GraphMl,
            "json" => Format::NodeLink,
            "svg" => Format::Svg,
            _ => refuse!(
                "cannot tell a graph format from the name {}. End it in .edges, .dot, .graphml, .json or .svg",
                path.display()
            ),
        };
        Ok(Self { format, path: path.into() })
    }

    /// The replay page: one HTML file that works offline.
    pub fn html(path: impl AsRef<Path>) -> Self {
        Self { format: Format::Html, path: path.as_ref().into() }
    }

    /// The actors' messages as a ShiViz log, with vector clocks.
    pub fn shiviz(path: impl AsRef<Path>) -> Self {
        Self { format: Format::ShiViz, path: path.as_ref().into() }
    }

    /// The actors' messages as Chrome trace JSON, for Perfetto.
    pub fn perfetto(path: impl AsRef<Path>) -> Self {
        Self { format: Format::Perfetto, path: path.as_ref().into() }
    }

    /// Adds this file to those that a job uses.
    pub fn declare(&self, files: &mut FileUsage) {
        let role = match self.format {
            Format::Edges | Format::Dot | Format::GraphMl | Format::NodeLink => "the graph",
            Format::Svg => "the drawing",
            Format::Html => "the page",
            Format::ShiViz => "the ShiViz log",
            Format::Perfetto => "the Perfetto trace",
        };
        files.writes(role, &self.path);
    }

    fn check(&self, simulation: &Simulation) -> Result<()> {
        let (path, n) = (self.path.display(), simulation.n());
        simulation.needs_nodes(&format!("writing {path}"))?;
        let most = match self.format {
            Format::Svg | Format::Html => MAX_DRAWN_NODES,
            Format::ShiViz => MAX_SHIVIZ_NODES,
            _ => u32::MAX,
        };
        if n > most {
            refuse!(
                "{path} can show at most {most} nodes, and n = {n}. Use a smaller n, or leave that file out"
            );
        }
        if matches!(self.format, Format::ShiViz | Format::Perfetto) && simulation.mode() != Mode::Actor {
            refuse!("{path} is a trace of messages, and sequential mode sends none. Use actor mode");
        }
        Ok(())
    }
}

/// Writes a page that draws the run of a fault which the [lab](crate::course::lab) has found.
///
/// # Errors
/// If no run is to blame, the file cannot be written, or [`check_story_file`] refuses it.
pub fn save_story(fault: &Fault, path: impl AsRef<Path>) -> Result<()> {
    check_story_file(&path)?;
    let Some(page) = story_page(fault) else {
        refuse!("no run is to blame for this fault, so there is nothing to draw")
    };
    write_output(path.as_ref(), |out| out.write_all(page.as_bytes()))
}

/// Says before the lab starts whether [`save_story`] may replace this file.
///
/// # Errors
/// If it holds anything but a page that netknit has written.
pub fn check_story_file(path: impl AsRef<Path>) -> Result<()> {
    crate::input::files::spare_all_but_pages(path.as_ref())
}

/// The page that [`save_story`] writes. `None` if no run is to blame.
pub fn story_page(fault: &Fault) -> Option<String> {
    page::Story::of(fault).map(|story| story.page())
}

/// A finished run, with as much of its history as its exports need.
pub struct Recording {
    history: History,
    exports: Vec<Export>,
}

impl Recording {
    /// Checks that every export can be written, and then runs. Recording never changes the result,
    /// and nothing is recorded that no export needs.
    ///
    /// # Errors
    /// Before the run, if a path cannot be written or a format cannot take this run; or if it fails.
    pub fn of(simulation: &Simulation, exports: Vec<Export>) -> Result<Self> {
        Self::of_window(simulation, exports, Window::WHOLE_RUN)
    }

    /// As [`of`](Self::of), but the page and the traces keep these steps, and not the first ones.
    ///
    /// # Errors
    /// As for [`of`](Self::of), or if there is no such step, or no export that shows steps.
    pub fn of_steps(
        simulation: &Simulation,
        exports: Vec<Export>,
        steps: RangeInclusive<u64>,
    ) -> Result<Self> {
        let window = Window { first: Step(1.max(*steps.start())), last: Step(MAX_STEPS.min(*steps.end())) };
        if window.first > window.last {
            refuse!("that window holds no step. Steps count from 1 to {MAX_STEPS}");
        }
        if !exports.iter().any(|export| SHOW_STEPS.contains(&export.format)) {
            refuse!(
                "a window of steps is for the page and the traces, and none is asked for. Add one, as in --html run.html"
            );
        }
        Self::of_window(simulation, exports, window)
    }

    fn of_window(simulation: &Simulation, exports: Vec<Export>, window: Window) -> Result<Self> {
        let mut files = FileUsage::new();
        for export in &exports {
            export.check(simulation)?;
            export.declare(&mut files);
        }
        files.check()?;
        let wants = |formats: &[Format]| exports.iter().any(|export| formats.contains(&export.format));
        let wanted = Wanted { effective_steps: wants(&[Format::Html]), messages: wants(&SHOW_STEPS), window };
        Ok(Self { history: History::of(simulation, wanted)?, exports })
    }

    /// The result of the run.
    pub fn outcome(&self) -> &Outcome {
        &self.history.outcome
    }

    /// Writes every export, and returns a sentence for each thing that a file had to leave out.
    ///
    /// # Errors
    /// The first failure to write. The other files are still tried.
    pub fn save(&self) -> Result<Vec<String>> {
        let notes = self.save_each().into_iter().collect::<Result<Vec<_>>>()?;
        Ok(notes.concat())
    }

    /// As [`save`](Self::save), with a result for each export, in order.
    pub fn save_each(&self) -> Vec<Result<Vec<String>>> {
        let save = |Export { format, path }: &Export| {
            let mut notes = Vec::new();
            write_output(path, |out| self.write(*format, out, &mut notes))?;
            Ok(notes.iter().map(|note| format!("{}: {note}", path.display())).collect())
        };
        self.exports.iter().map(save).collect()
    }

    fn write(&self, format: Format, out: &mut dyn Write, notes: &mut Vec<String>) -> io::Result<()> {
        let (first, steps) = (self.history.window.first, self.outcome().steps());
        if SHOW_STEPS.contains(&format) && first.0 > steps.max(1) {
            notes.push(format!(
                "the run ended at step {steps}, before the window, which begins at step {first}"
            ));
        }
        match format {
            Format::Edges => graph::edge_list(self.outcome(), out),
            Format::Dot => graph::dot(self.outcome(), out),
            Format::GraphMl => graph::graphml(self.outcome(), out),
            Format::NodeLink => graph::node_link(self.outcome(), out),
            Format::Svg => drawing::svg(self.outcome(), out),
            Format::Html => page::write(&self.history, out, notes),
            Format::ShiViz => shiviz::write(&self.history, out, notes),
            Format::Perfetto => perfetto::write(&self.history, out, notes),
        }
    }
}
