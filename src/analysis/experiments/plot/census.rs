//! The plots of a census.

use std::cmp::Reverse;
use std::path::Path;

use super::{Dot, Line, Plot, Style, TIME, save};
use crate::analysis::experiments::census::{Census, Class};
use crate::error::Result;

/// A plot shows the lines with the highest peaks.
const MOST_LINES: usize = 10;

impl Census {
    /// Draws the counts by state, and those by degree if there are any, as one SVG.
    ///
    /// # Errors
    /// If the file cannot be written, or is a protocol or the rows of a sweep.
    pub fn save_plot(&self, path: impl AsRef<Path>) -> Result<()> {
        let mut plots = vec![self.plot_of_highest("state")];
        plots.extend(self.has_degrees().then(|| self.plot_of_highest("degree")));
        save(path.as_ref(), &plots)
    }

    /// A plot of chosen degrees, each with its label.
    pub(crate) fn degree_plot(&self, degrees: impl IntoIterator<Item = (u32, String)>) -> Plot {
        self.plot("degree", degrees.into_iter().map(|(degree, label)| (Class::Degree(degree), label)))
    }

    fn plot_of_highest(&self, kind: &str) -> Plot {
        let mut classes: Vec<Class> =
            self.classes().into_iter().filter(|class| class.kind() == kind).collect();
        let all = classes.len();
        // Numbers that are not negative have the order of their bits.
        classes.sort_by_cached_key(|&class| Reverse(self.course(class).map(|it| it.mean.to_bits()).max()));
        classes.truncate(MOST_LINES);
        classes.sort();

        let mut plot = self.plot(kind, classes.iter().map(|&class| (class, self.name(class))));
        if all > MOST_LINES {
            plot.note += &format!(". The {MOST_LINES} of {all} with the highest peaks");
        }
        plot
    }

    fn plot(&self, kind: &str, classes: impl Iterator<Item = (Class, String)>) -> Plot {
        let mut lines = Vec::new();
        for (colour, (class, name)) in classes.enumerate() {
            let label = match class {
                Class::State(_) => name,
                Class::Degree(_) => format!("degree {name}"),
            };
            let dots = self
                .course(class)
                .enumerate()
                .map(|(sample, nodes)| Dot::of(self.parallel_time(sample), nodes));
            lines.push(Line::new(&label, colour, Style::Band, dots.collect()));
        }
        let Self { simulation, trials, .. } = self;
        let title = format!("Nodes by {kind}: {}, n = {}", simulation.protocol(), simulation.n());
        let note = match trials {
            1 => format!("One run, seed {}", simulation.seed()),
            _ => format!("Mean of {trials} runs, with 95% confidence bands"),
        };
        Plot { note, ..Plot::new(&title, TIME, "nodes", lines).linear() }
    }
}
