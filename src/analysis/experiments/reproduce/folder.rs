//! The report's folder. Every file in it is known and checked before the first experiment runs.

use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use crate::error::{Error, Result, refuse};
use crate::input::files::{FileUsage, make_folder, write_atomically};

/// Each is written as `NAME.svg` and `NAME.csv`.
const FIGURES: [&str; 18] = [
    "fig1-running-time",
    "fig2-effect-of-k",
    "fig3-degrees-loglog",
    "fig4-degrees-log",
    "fig5-degrees-sqrt",
    "fig6-degrees-k3",
    "fig7-close-up",
    "k-slot",
    "exact-degree",
    "three-forms",
    "never-built",
    "growth-in-k",
    "growth-in-n",
    "share",
    "wider-gap",
    "no-leader",
    "apart",
    "crashes",
];
/// Each is written as `trials/NAME.csv`.
const SWEEPS: [&str; 19] = [
    "paper",
    "k-slot",
    "k-slot-batch",
    "greedy",
    "k-regular",
    "cross-edges",
    "cross-edges-strict",
    "cross-edges-printed",
    "large-k",
    "k-sqrt",
    "each-k",
    "each-l",
    "leaderless-k3-l1",
    "leaderless-k3-l2",
    "leaderless-k4-l2",
    "leaderless-k4-l3",
    "apart-k3-l2",
    "apart-k4-l2",
    "apart-k4-l3",
];
/// The sweeps whose final degrees are kept too, each as `degrees/NAME.csv`.
const WITH_DEGREES: [&str; 2] = ["each-k", "each-l"];

/// The quickest way to approach degree k everywhere: join any two nodes that are short of it.
pub(super) const GREEDY: &str =
    "param k = 3\nstart q_0\n(q_i, q_j, 0) -> (q_{i+1}, q_{j+1}, 1) for i, j < k\n";
/// It is written first, so it also marks a folder as a report's, even an unfinished one.
const GREEDY_FILE: &str = "trials/greedy.net";

pub(super) struct Folder {
    root: PathBuf,
    /// Every file that may be written, relative to `root`.
    names: Vec<String>,
    first_failure: Mutex<Option<Error>>,
}

impl Folder {
    /// Makes the folder if need be. It replaces an earlier report, and nothing else.
    pub fn prepare(root: &Path) -> Result<Self> {
        let mut names = vec!["index.html".to_owned(), "claims.csv".to_owned()];
        names.extend(FIGURES.iter().flat_map(|name| [format!("{name}.svg"), format!("{name}.csv")]));
        names.extend(SWEEPS.iter().map(|name| format!("trials/{name}.csv")));
        names.extend(WITH_DEGREES.iter().map(|name| format!("degrees/{name}.csv")));

        let marker = root.join(GREEDY_FILE);
        let is_a_report = std::fs::read(&marker).is_ok_and(|text| text == GREEDY.as_bytes());
        let mut paths = names.iter().map(|name| root.join(name)).chain([marker.clone()]);
        if !is_a_report && let Some(taken) = paths.find(|path| path.exists()) {
            refuse!(
                "{} is not from an earlier report, and this one would replace it. Choose an empty folder",
                taken.display()
            );
        }

        make_folder(&root.join("trials"))?;
        make_folder(&root.join("degrees"))?;
        let mut files = FileUsage::with_standard_streams();
        for name in &names {
            if name.starts_with("trials/") {
                files.updates(name, root.join(name));
            } else {
                files.writes(name, root.join(name));
            }
        }
        files.check()?;
        write_atomically(&marker, |out| out.write_all(GREEDY.as_bytes()))?;
        Ok(Self { root: root.into(), names, first_failure: Mutex::new(None) })
    }

    pub fn path(&self, name: &str) -> PathBuf {
        assert!(self.names.iter().any(|known| known == name), "{name} must be listed, so that it is checked");
        self.root.join(name)
    }

    /// Has `save` write one of the files.
    pub fn save(&self, name: &str, save: impl FnOnce(&Path) -> Result<()>) {
        if let Err(error) = save(&self.path(name)) {
            self.note_failure(error);
        }
    }

    /// Keeps a failure to write for the end, so that it costs no other file.
    pub fn note_failure(&self, error: Error) {
        self.first_failure.lock().unwrap_or_else(PoisonError::into_inner).get_or_insert(error);
    }

    /// The first failure to write, if there was one.
    pub fn finish(self) -> Result<()> {
        match self.first_failure.into_inner().unwrap_or_else(PoisonError::into_inner) {
            Some(error) => Err(error),
            None => Ok(()),
        }
    }
}
