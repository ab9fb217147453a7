//! Which growth law fits the means best, and whether the data can tell.
//!
//! Each law is fitted as a·f(n) + b by weighted least squares. A law is named only if it rises, fits,
//! and beats every other law, and a flat line, by three standard deviations.

use std::fmt;
use std::ops::RangeInclusive;

use statrs::distribution::{ChiSquared, ContinuousCDF};

use super::estimate::Z_95;
use super::student::t_quantile;
use super::{Estimate, Law, Regression, Weighted};

/// What the means at several sizes say about growth.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Fit {
    /// The law, if the data decide.
    pub law: Option<Law>,
    /// The laws that the data allow, the best first. Empty if there is too little data, or none fits.
    pub contenders: Vec<Law>,
    /// The best power law, if there are sizes enough: two, or three with one trial at each.
    pub exponent: Option<Exponent>,
    /// Why no law is named, if none is.
    why_no_law: String,
    /// The mean at each n.
    points: Vec<Weighted>,
}

/// A law may miss the means by this much beyond their noise, as lower-order terms make it do.
const TOLERANCE: f64 = 0.05;
/// With one trial a size, noise cannot be told from misfit, so more of it is allowed.
const TOLERANCE_OF_SINGLE_TRIALS: f64 = 0.15;
/// How far one law's χ² must lie below another's to beat it: three standard deviations, squared.
const LEAD: f64 = 9.0;
/// The chance of staying below three standard deviations.
const THREE_SIGMA: f64 = 0.9987;
/// A misfit that noise alone would give less often than this is taken to be real.
const RAREST_NOISE: f64 = 1e-4;

impl Fit {
    /// Fits the mean at each n.
    pub fn of(samples: &[(f64, Estimate)]) -> Self {
        let samples: Vec<_> = samples.iter().copied().filter(|(n, it)| *n >= 2.0 && it.mean > 0.0).collect();
        let deviations = smooth_deviations(&samples);
        let mut points = Vec::new();
        for (i, (n, estimate)) in samples.iter().enumerate() {
            // With no deviations to go by, the noise is taken to grow with the mean.
            let deviation = deviations.as_ref().map_or(estimate.mean, |all| all[i]);
            points.push(Weighted {
                x: *n,
                y: estimate.mean,
                weight: estimate.count as f64 / deviation.powi(2),
            });
        }
        let mut fit =
            Self { law: None, contenders: Vec::new(), exponent: None, why_no_law: String::new(), points };
        fit.exponent = fit.overall_exponent(deviations.is_some());
        fit.decide(deviations.is_some());
        fit
    }

    /// Sets either the law or the reason why there is none.
    fn decide(&mut self, knows_noise: bool) {
        if self.points.len() < 3 {
            self.why_no_law = "it takes three sizes or more".into();
            return;
        }
        // Each law has two coefficients.
        let freedom = self.points.len() as f64 - 2.0;
        let mut ranked = Law::ALL.map(|law| (law, self.regression(law)));
        ranked.sort_by(|(_, a), (_, b)| a.chi_squared.total_cmp(&b.chi_squared));
        let (best_law, best) = ranked[0];

        // Misfit beyond the noise counts as noise. With single trials it is all that there is to go by.
        let misfit = best.chi_squared / freedom;
        let lead = if knows_noise {
            LEAD * misfit.max(1.0)
        } else {
            t_quantile(freedom, THREE_SIGMA).unwrap_or(f64::MAX).powi(2) * misfit.max(1e-18)
        };
        let is_beaten = |other: &Regression| other.chi_squared - best.chi_squared >= lead;

        let flat = Regression::of(self.points.iter().map(|&point| Weighted { x: 0.0, ..point }));
        if best.slope <= 0.0 || !is_beaten(&flat) {
            // Where every law misses by far, the misfit is so large that nothing beats anything.
            self.why_no_law = match self.exponent {
                Some(Exponent { power, margin }) if power > 2.0 * margin => {
                    "it grows, by none of the laws that are tried"
                }
                Some(Exponent { power, margin }) if -power > 2.0 * margin => "it falls as n grows",
                _ => "no growth stands out from the noise",
            }
            .into();
            return;
        }
        let is_within_noise =
            knows_noise && ChiSquared::new(freedom).is_ok_and(|it| it.sf(best.chi_squared) > RAREST_NOISE);
        let tolerance = if knows_noise { TOLERANCE } else { TOLERANCE_OF_SINGLE_TRIALS };
        let miss = self.relative_miss(best_law);
        if !is_within_noise && miss > tolerance {
            self.why_no_law =
                format!("none of the laws fits; the nearest, {best_law}, is off by {:.0}%", 100.0 * miss);
            return;
        }

        self.contenders = ranked.iter().filter(|(_, line)| !is_beaten(line)).map(|&(law, _)| law).collect();
        if self.contenders.len() > 1 {
            let names: Vec<String> = self.contenders.iter().map(Law::to_string).collect();
            self.why_no_law =
                format!("these fit alike: {}; add trials or a wider range of n", names.join(", "));
        } else {
            self.law = Some(best_law);
        }
    }

    fn regression(&self, law: Law) -> Regression {
        Regression::of(self.points.iter().map(|&point| Weighted { x: law.at(point.x), ..point }))
    }

    /// The share by which the best curve of a law misses the means, as a root mean square.
    fn relative_miss(&self, law: Law) -> f64 {
        let (a, b) = self.coefficients(law);
        let squares = self.points.iter().map(|point| ((a * law.at(point.x) + b) / point.y - 1.0).powi(2));
        (squares.sum::<f64>() / self.points.len() as f64).sqrt()
    }

    /// a and b of the best a·f(n) + b for this law.
    pub fn coefficients(&self, law: Law) -> (f64, f64) {
        let Regression { slope, intercept, .. } = self.regression(law);
        (slope, intercept)
    }

    /// The best curve of this law in words, such as "1.63 ln n + 0.10".
    pub fn formula(&self, law: Law) -> String {
        let (a, b) = self.coefficients(law);
        let digits = (2.0 - a.abs().log10().floor()).clamp(0.0, 12.0) as usize;
        let sign = if b < 0.0 { '−' } else { '+' };
        format!("{a:.digits$} {} {sign} {:.2}", law.to_string().replace("log", "ln"), b.abs())
    }

    /// The straight line through a range of the sizes on logarithmic axes, and its degrees of freedom.
    fn power_law(&self, sizes: RangeInclusive<f64>) -> (Regression, f64) {
        let in_logs =
            |&Weighted { x, y, weight }: &Weighted| Weighted { x: x.ln(), y: y.ln(), weight: weight * y * y };
        let logs: Vec<_> = self.points.iter().filter(|point| sizes.contains(&point.x)).map(in_logs).collect();
        let freedom = logs.len() as f64 - 2.0;
        (Regression::of(logs), freedom)
    }

    /// p of the best power law nᵖ through a range of the sizes. Misfit beyond the noise widens the interval.
    pub(crate) fn exponent_over(&self, sizes: RangeInclusive<f64>) -> Exponent {
        let (line, freedom) = self.power_law(sizes);
        let misfit = (line.chi_squared / freedom.max(1.0)).max(1.0).sqrt();
        Exponent { power: line.slope, margin: Z_95 * line.slope_error * misfit }
    }

    fn overall_exponent(&self, knows_noise: bool) -> Option<Exponent> {
        let (line, freedom) = self.power_law(0.0..=f64::MAX);
        if knows_noise {
            return (freedom >= 0.0).then(|| self.exponent_over(0.0..=f64::MAX));
        }
        let scatter = (line.chi_squared / freedom).sqrt();
        Some(Exponent { power: line.slope, margin: t_quantile(freedom, 0.975)? * line.slope_error * scatter })
    }
}

/// The p of a power law nᵖ.
#[derive(Clone, Copy, Debug)]
pub struct Exponent {
    /// The best p.
    pub power: f64,
    /// Half the width of its 95% confidence interval.
    pub margin: f64,
}

/// "3.08 ± 0.11".
impl fmt::Display for Exponent {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:.2} ± {:.2}", self.power, self.margin)
    }
}

/// Each point's standard deviation, as a power of its mean. The deviation of a few trials is itself
/// noisy, and weighting by it would favour the points that came out low by chance.
fn smooth_deviations(samples: &[(f64, Estimate)]) -> Option<Vec<f64>> {
    let varied: Vec<&Estimate> = samples.iter().map(|(_, it)| it).filter(|it| it.deviation > 0.0).collect();
    let logs = varied.iter().map(|it| Weighted { x: it.mean.ln(), y: it.deviation.ln(), weight: 1.0 });
    let power = if varied.len() < 3 { 1.0 } else { Regression::of(logs).slope.clamp(0.0, 1.5) };
    let scale =
        Estimate::of(varied.iter().map(|it| (it.deviation / it.mean.powf(power)).powi(2)))?.mean.sqrt();
    Some(samples.iter().map(|(_, it)| scale * it.mean.powf(power)).collect())
}

/// "log n (1.63 ln n + 0.10)", or "cannot tell" and why.
impl fmt::Display for Fit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.law {
            Some(law) => write!(f, "{law} ({})", self.formula(law)),
            None => write!(f, "cannot tell ({})", self.why_no_law),
        }
    }
}

#[cfg(test)]
mod tests {
    use rand::{RngExt, SeedableRng, rngs::Xoshiro256PlusPlus};

    use super::*;

    fn made_up(seed: u64, sizes: &[f64], trials: usize, noise: f64, truth: impl Fn(f64) -> f64) -> Fit {
        let mut rng = Xoshiro256PlusPlus::seed_from_u64(seed);
        let sample = |&n: &f64| {
            (
                n,
                Estimate::of((0..trials).map(|_| truth(n) * (1.0 + rng.random_range(-noise..noise))))
                    .unwrap(),
            )
        };
        Fit::of(&sizes.iter().map(sample).collect::<Vec<_>>())
    }

    const WIDE: [f64; 9] = [16.0, 32.0, 64.0, 128.0, 256.0, 1024.0, 4096.0, 16384.0, 65536.0];

    #[test]
    fn the_right_law_is_picked_on_made_up_data_of_each_kind() {
        for (law, seed) in Law::ALL.into_iter().flat_map(|law| (0..20).map(move |seed| (law, seed))) {
            let fit = made_up(seed, &WIDE, 30, 0.15, |n| 1.7 * law.at(n) + 2.0);
            assert_eq!(fit.law, Some(law), "seed {seed}: {fit}");
            assert!((fit.coefficients(law).0 / 1.7 - 1.0).abs() < 0.15);
            assert_eq!(made_up(seed, &WIDE, 1, 0.01, |n| 1.7 * law.at(n) + 2.0).law, Some(law));
        }
    }

    #[test]
    fn data_that_do_not_decide_get_no_law() {
        for seed in 0..20 {
            let cases = [
                made_up(seed, &[100.0, 110.0, 120.0, 130.0], 5, 0.3, f64::ln),
                made_up(seed, &[100.0, 200.0, 300.0, 400.0], 5, 0.1, |n| n),
                made_up(seed, &[10.0, 1e6], 100, 0.01, f64::ln),
                made_up(seed, &WIDE, 30, 0.3, |_| 5.0),
                made_up(seed, &WIDE, 30, 0.1, f64::sqrt),
                made_up(seed, &WIDE, 30, 0.1, |n| n.powf(2.5)),
            ];
            cases
                .iter()
                .for_each(|fit| assert!(fit.to_string().starts_with("cannot tell ("), "seed {seed}: {fit}"));
        }
    }
}
