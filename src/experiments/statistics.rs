//! Means and shares, with 95% confidence intervals.

use statrs::distribution::{ContinuousCDF, StudentsT};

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

/// The value that Student's t with these degrees of freedom stays below with this probability.
pub(super) fn t_quantile(freedom: f64, probability: f64) -> Option<f64> {
    Some(StudentsT::new(0.0, 1.0, freedom).ok()?.inverse_cdf(probability))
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
    pub(super) fn new(count: u64, mean: f64, squares: f64) -> Self {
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
        self.margin().map_or(Ok(()), |margin| write!(f, " ± {margin:.digits$}"))
    }
}

/// Wilson's 95% interval for a share, which stays honest at none and at all.
pub(super) fn wilson(hits: u64, trials: u64) -> (f64, f64) {
    let (z, n) = (1.96_f64, trials as f64);
    let share = hits as f64 / n;
    let centre = share + z * z / (2.0 * n);
    let reach = z * (share * (1.0 - share) / n + z * z / (4.0 * n * n)).sqrt();
    (((centre - reach) / (1.0 + z * z / n)).max(0.0), ((centre + reach) / (1.0 + z * z / n)).min(1.0))
}

/// A straight line by weighted least squares.
#[derive(Clone, Copy, Debug)]
pub(super) struct Regression {
    pub slope: f64,
    pub intercept: f64,
    /// The standard error of the slope, if the weights are inverse variances.
    pub slope_error: f64,
    /// The weighted sum of squared residuals.
    pub chi_squared: f64,
}

impl Regression {
    /// From (x, y, weight). If x does not vary the line is flat.
    pub fn of(points: &[(f64, f64, f64)]) -> Self {
        let sum = |term: &dyn Fn(f64, f64) -> f64| {
            points.iter().map(|&(x, y, weight)| weight * term(x, y)).sum::<f64>()
        };
        let total = sum(&|_, _| 1.0);
        let (mean_x, mean_y) = (sum(&|x, _| x) / total, sum(&|_, y| y) / total);
        let spread = sum(&|x, _| (x - mean_x).powi(2));
        let slope = if spread > 0.0 { sum(&|x, y| (x - mean_x) * (y - mean_y)) / spread } else { 0.0 };
        let intercept = mean_y - slope * mean_x;
        let chi_squared = sum(&|x, y| (y - intercept - slope * x).powi(2));
        Self { slope, intercept, slope_error: spread.sqrt().recip(), chi_squared }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn intervals_match_the_textbook() {
        // t(4) at 97.5% is 2.776, and the standard error of 1..=5 is √(2.5 / 5).
        assert_eq!(Estimate::of([1.0, 2.0, 3.0, 4.0, 5.0]).unwrap().to_string(), "3.00 ± 1.96");
        assert_eq!(Estimate::of([7.0]).unwrap().to_string(), "7.00");
        let (low, high) = wilson(0, 10);
        assert!(low < 1e-12 && (high - 0.2775).abs() < 1e-4);
    }
}
