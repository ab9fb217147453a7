//! The flag for a plot.

use std::path::{Path, PathBuf};

use clap::Args;
use netknit::export::FileUsage;
use netknit::{Error, Result};

#[derive(Args)]
pub struct PlotFlag {
    /// Draw the result
    #[arg(long, value_name = "FILE.svg")]
    plot: Option<PathBuf>,
}

impl PlotFlag {
    pub fn declare(&self, files: &mut FileUsage) -> Result<()> {
        self.plot.iter().try_for_each(|path| declare_plot(files, "the plot", path))
    }

    /// Has `draw` write the plot, if one is wanted.
    pub fn draw(&self, draw: impl FnOnce(&Path) -> Result<()>) -> Result<()> {
        match &self.plot {
            Some(path) => draw(path),
            None => Ok(()),
        }
    }
}

/// Checks a plot's name, and adds it to the files that the command uses.
pub fn declare_plot(files: &mut FileUsage, role: &str, path: &Path) -> Result<()> {
    if !path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("svg")) {
        return Err(Error::Invalid(format!(
            "cannot draw to {}. Name a file that ends in .svg",
            path.display()
        )));
    }
    files.writes(role, path);
    Ok(())
}
