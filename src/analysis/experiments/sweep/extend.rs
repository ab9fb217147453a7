//! Taking over the rows of a smaller sweep: one with fewer trials, sizes or values of a parameter.
//!
//! A trial's seed does not depend on the rest of its sweep, so such rows are this sweep's too, under
//! other numbers. A file does not say what its sweep was. So that is worked out from its rows, and
//! believed only if it gives the file's id, which covers the rules and every choice.

use indexmap::IndexSet;

use super::Sweep;
use super::identity::sweep_id;
use crate::analysis::experiments::rows::{Results, Row};

/// Where the series and the sizes of a sweep stand in its grid.
struct Places<'a> {
    series: IndexSet<&'a str>,
    sizes: IndexSet<u64>,
}

impl Places<'_> {
    /// The places of a row's series and size, if it has both.
    fn of(&self, row: &Row) -> Option<(usize, usize)> {
        Some((self.series.get_index_of(row.series.as_str())?, self.sizes.get_index_of(&row.n)?))
    }
}

impl Sweep {
    /// The stored rows under this sweep's numbers, if they are from a part of it.
    pub(super) fn adopt(&self, stored: Results) -> Option<Vec<Row>> {
        let places = Places {
            series: self.grid.labels.iter().map(String::as_str).collect(),
            sizes: self.grid.sizes().collect(),
        };
        if !self.has_part(&stored, &places) {
            return None;
        }

        let mut rows = stored.rows;
        for row in &mut rows {
            let (series, size) = places.of(row).filter(|_| row.trial < self.trials)?;
            let point = (series * places.sizes.len() + size) as u64;
            row.index = point * self.trials + row.trial;
        }
        Some(rows)
    }

    fn has_part(&self, stored: &Results, places: &Places<'_>) -> bool {
        let (mut series, mut sizes) = (IndexSet::new(), IndexSet::new());
        for row in stored.rows() {
            let Some((its_series, its_size)) = places.of(row) else { return false };
            series.insert(its_series);
            sizes.insert(its_size);
        }

        // A sweep that was stopped may have had more than its rows show: the next ones of this sweep.
        // They are tried after those that were seen, and then with all in this sweep's order.
        let (fewest_series, fewest_sizes) = (series.len(), sizes.len());
        series.extend(0..places.series.len());
        sizes.extend(0..places.sizes.len());
        let (series, sizes) = (Vec::from_iter(series), Vec::from_iter(sizes));
        let in_order = |list: &[usize]| (0..list.len()).collect::<Vec<_>>();
        let is_it = |series: &[usize], sizes: &[usize]| {
            (fewest_series..=series.len()).any(|height| {
                (fewest_sizes..=sizes.len())
                    .any(|width| self.is_part(stored, &series[..height], &sizes[..width]))
            })
        };
        is_it(&series, &sizes) || is_it(&in_order(&series), &in_order(&sizes))
    }

    /// Whether the stored sweep had exactly these series and sizes, and was like this one otherwise.
    fn is_part(&self, stored: &Results, series: &[usize], sizes: &[usize]) -> bool {
        let (rows, points) = (stored.planned_rows(), (series.len() * sizes.len()) as u64);
        let trials = rows / points;
        let id = || sweep_id(&self.header.protocol, &self.grid.part(series, sizes), trials, &self.choices);
        rows.is_multiple_of(points) && trials <= self.trials && id().is_ok_and(|id| id == stored.header.id)
    }
}
