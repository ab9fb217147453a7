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
    /// Checks the name, and adds it to the files that the command uses.
    pub fn declare(&self, files: &mut FileUsage) -> Result<()> {
        let Some(path) = &self.plot else { return Ok(()) };
        if !path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("svg")) {
            return Err(Error::Invalid(format!(
                "cannot draw to {}. Name a file that ends in .svg",
                path.display()
            )));
        }
        files.writes("the plot", path);
        Ok(())
    }

    /// Has `draw` write the plot, if one is wanted.
    pub fn draw(&self, draw: impl FnOnce(&Path) -> Result<()>) -> Result<()> {
        match &self.plot {
            Some(path) => draw(path),
            None => Ok(()),
        }
    }
}
