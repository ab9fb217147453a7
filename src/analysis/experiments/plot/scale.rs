//! An axis that is linear or logarithmic, chosen at run time.

use std::ops::Range;

use plotters::coord::ranged1d::{KeyPointHint, NoDefaultFormatting, Ranged, ValueFormatter};
use plotters::coord::types::RangedCoordf64;

#[derive(Clone, Copy)]
pub(super) struct Scale {
    low: f64,
    high: f64,
    is_log: bool,
    /// All values are whole, so ticks between them would mean nothing.
    is_whole: bool,
}

impl Scale {
    /// Covers the values with a little room. A linear axis takes in 0 if asked to.
    pub fn over(values: impl Iterator<Item = f64>, is_log: bool, from_zero: bool) -> Self {
        let values: Vec<f64> =
            values.filter(|value| value.is_finite() && (!is_log || *value > 0.0)).collect();
        let low = values.iter().copied().reduce(f64::min).unwrap_or(1.0);
        let high = values.iter().copied().fold(low, f64::max);
        let is_whole = values.iter().all(|value| value.fract() == 0.0);
        if is_log {
            let room = (high / low).powf(0.035).max(1.05);
            return Self { low: low / room, high: high * room, is_log, is_whole };
        }
        let low = if from_zero { low.min(0.0) } else { low };
        let room = if high > low { 0.03 * (high - low) } else { 1.0 };
        Self { low: if low == 0.0 { 0.0 } else { low - room }, high: high + room, is_log, is_whole }
    }

    pub fn clamp(&self, value: f64) -> f64 {
        value.clamp(self.low, self.high)
    }
}

impl Ranged for Scale {
    type FormatOption = NoDefaultFormatting;
    type ValueType = f64;

    fn map(&self, value: &f64, (from, to): (i32, i32)) -> i32 {
        let place = |value: f64| if self.is_log { value.ln() } else { value };
        let share = (place(self.clamp(*value)) - place(self.low)) / (place(self.high) - place(self.low));
        from + (share * f64::from(to - from)).round() as i32
    }

    fn key_points<Hint: KeyPointHint>(&self, hint: Hint) -> Vec<f64> {
        let most = hint.max_num_points();
        if !self.is_log {
            let mut ticks = RangedCoordf64::from(self.range()).key_points(most);
            ticks.retain(|tick| !self.is_whole || (tick - tick.round()).abs() < 1e-9);
            return ticks;
        }
        let decades = self.low.log10().floor() as i32..=self.high.log10().ceil() as i32;
        let ticks = |multiples: &[f64], stride: usize| -> Vec<f64> {
            let all = decades
                .clone()
                .step_by(stride)
                .flat_map(|power| multiples.iter().map(move |it| it * 10f64.powi(power)));
            all.filter(|tick| self.range().contains(tick)).collect()
        };
        let choices = [ticks(&[1.0, 2.0, 5.0], 1), ticks(&[1.0], 1), ticks(&[1.0], 2), ticks(&[1.0], 4)];
        choices.into_iter().find(|ticks| ticks.len() <= most).unwrap_or_default()
    }

    fn range(&self) -> Range<f64> {
        self.low..self.high
    }
}

impl ValueFormatter<f64> for Scale {
    fn format(value: &f64) -> String {
        let rounded: f64 = format!("{value:.5e}").parse().unwrap_or(*value);
        match rounded.abs() {
            ..1e-12 => "0".into(),
            1e-3..1e6 => rounded.to_string(),
            _ => format!("{rounded:e}"),
        }
    }
}
