//! Means and shares, with 95% confidence intervals.

use super::student::t_quantile;

/// 95% of a normal distribution lies within this many standard deviations of its mean.
pub(super) const Z_95: f64 = 1.96;

/// The mean of some trials.
#[derive(Clone, Copy, Debug, PartialEq, serde::Serialize)]
#[non_exhaustive]
pub struct Estimate {
    /// How many values there were.
    pub count: u64,
    /// Their mean.
    pub mean: f64,
    /// Their sample standard deviation, which is 0 for a single value.
    pub deviation: f64,
}

impl Estimate {
    /// The estimate from these values, if there are any.
    pub fn of(values: impl IntoIterator<Item = f64>) -> Option<Self> {
        let values: Vec<f64> = values.into_iter().collect();
        let mean = values.iter().sum::<f64>() / values.len() as f64;
        let squares = values.iter().map(|value| (value - mean).powi(2)).sum();
        (!values.is_empty()).then(|| Self::new(values.len() as u64, mean, squares))
    }

    /// `squares` is the sum of squared distances from the mean.
    pub(crate) fn new(count: u64, mean: f64, squares: f64) -> Self {
        Self { count, mean, deviation: (squares.max(0.0) / (count.max(2) - 1) as f64).sqrt() }
    }

    /// The standard error of the mean.
    pub fn standard_error(&self) -> f64 {
        self.deviation / (self.count as f64).sqrt()
    }

    /// Half the width of the 95% confidence interval, by Student's t. One value gives none.
    pub fn margin(&self) -> Option<f64> {
        Some(t_quantile(self.count as f64 - 1.0, 0.975)? * self.standard_error())
    }
}

/// The mean with its margin, as in "23.80 ± 0.41".
impl std::fmt::Display for Estimate {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let digits = if self.mean.abs() < 1000.0 { 2 } else { 0 };
        write!(f, "{:.digits$}", self.mean)?;
        if let Some(margin) = self.margin() {
            write!(f, " ± {margin:.digits$}")?;
        }
        Ok(())
    }
}

/// How often something happened in some trials.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Share {
    /// From 0 to 1.
    pub value: f64,
    /// The lower end of its 95% confidence interval.
    pub low: f64,
    /// The upper end.
    pub high: f64,
}

impl Share {
    pub(crate) fn of(hits: u64, trials: u64) -> Self {
        let (low, high) = wilson(hits, trials);
        Self { value: hits as f64 / trials as f64, low, high }
    }
}

/// "85.0% (76.7% to 90.7%)".
impl std::fmt::Display for Share {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let [value, low, high] = [self.value, self.low, self.high].map(|share| percent(share, 1));
        write!(f, "{value} ({low} to {high})")
    }
}

/// A share as a percentage. Only none reads as 0%, and only all as 100%: any other gets more decimals until it does not.
pub(crate) fn percent(share: f64, least_decimals: usize) -> String {
    let rounded = |decimals: usize| format!("{:.decimals$}", 100.0 * share);
    let is_true_to_it =
        |text: &String| share == 0.0 || share == 1.0 || ![Ok(0.0), Ok(100.0)].contains(&text.parse());
    (least_decimals..16).map(rounded).find(is_true_to_it).unwrap_or_else(|| format!("{:e}", 100.0 * share))
        + "%"
}

/// Wilson's 95% interval for a share, which stays honest at none and at all.
fn wilson(hits: u64, trials: u64) -> (f64, f64) {
    let (z, n) = (Z_95, trials as f64);
    let share = hits as f64 / n;
    let centre = share + z * z / (2.0 * n);
    let reach = z * (share * (1.0 - share) / n + z * z / (4.0 * n * n)).sqrt();
    let [low, high] = [centre - reach, centre + reach].map(|end| end / (1.0 + z * z / n));
    // At the two extremes the formula gives just 0 or 1, but for rounding.
    (if hits == 0 { 0.0 } else { low }, if hits == trials { 1.0 } else { high })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_none_is_rounded_to_0_and_only_all_to_100() {
        assert_eq!(Share::of(40_000, 40_000).to_string(), "100.0% (99.99% to 100.0%)");
        assert_eq!(Share::of(39_999, 40_000).to_string(), "99.997% (99.99% to 99.9996%)");
        assert_eq!(Share::of(0, 40_000).to_string(), "0.0% (0.0% to 0.01%)");
        assert_eq!(Share::of(85, 100).to_string(), "85.0% (76.7% to 90.7%)");
    }

    #[test]
    fn intervals_match_the_textbook() {
        // t(4) at 97.5% is 2.776, and the standard error of 1..=5 is √(2.5 / 5).
        assert_eq!(Estimate::of([1.0, 2.0, 3.0, 4.0, 5.0]).unwrap().to_string(), "3.00 ± 1.96");
        assert_eq!(Estimate::of([7.0]).unwrap().to_string(), "7.00");
        let (low, high) = wilson(0, 10);
        assert!(low < 1e-12 && (high - 0.2775).abs() < 1e-4);
    }
}
