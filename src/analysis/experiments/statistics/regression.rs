//! Fitting a straight line.

/// A measurement, and how much it counts.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Weighted {
    pub x: f64,
    pub y: f64,
    pub weight: f64,
}

/// A straight line by weighted least squares.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Regression {
    pub slope: f64,
    pub intercept: f64,
    /// The standard error of the slope, if the weights are inverse variances.
    pub slope_error: f64,
    /// The weighted sum of squared residuals.
    pub chi_squared: f64,
}

impl Regression {
    /// If x does not vary the line is flat.
    pub fn of(points: impl IntoIterator<Item = Weighted>) -> Self {
        let points: Vec<Weighted> = points.into_iter().collect();
        let sum = |term: &dyn Fn(f64, f64) -> f64| {
            points.iter().map(|point| point.weight * term(point.x, point.y)).sum::<f64>()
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
