//! The hypergeometric and the binomial distribution, drawn in constant time however large the numbers are.
//!
//! `rand_distr` has them too. But it sets up a hypergeometric draw with a small mean in time linear in the
//! population, and takes its logarithms from the platform. These are exact to ten digits, and the same everywhere.

use std::ops::RangeInclusive;

use libm::{lgamma, log, log1p};

/// A distribution of the number of hits, with one peak. Such a distribution is called *unimodal*.
///
/// The hits divide some things into groups. The chance of x hits goes with the bias to the power of x, divided by
/// the factorial of each group's size.
pub(super) struct Unimodal<F> {
    groups: F,
    ln_bias: f64,
    range: RangeInclusive<u64>,
    mean: f64,
    variance: f64,
    likeliest: u64,
}

pub(super) fn hypergeometric(total: u64, marked: u64, drawn: u64) -> Unimodal<impl Fn(u64) -> [u64; 4]> {
    let share = marked as f64 / total as f64;
    Unimodal {
        groups: move |hits| [hits, marked - hits, drawn - hits, total + hits - marked - drawn],
        ln_bias: 0.0,
        range: (marked + drawn).saturating_sub(total)..=marked.min(drawn),
        mean: drawn as f64 * share,
        variance: drawn as f64 * share * (1.0 - share) * (total - drawn) as f64 / (total - 1) as f64,
        likeliest: (drawn + 1) * (marked + 1) / (total + 2),
    }
}

pub(super) fn binomial(trials: u64, chance: f64) -> Unimodal<impl Fn(u64) -> [u64; 2]> {
    Unimodal {
        groups: move |hits| [hits, trials - hits],
        ln_bias: log(chance / (1.0 - chance)),
        range: 0..=trials,
        mean: trials as f64 * chance,
        variance: trials as f64 * chance * (1.0 - chance),
        likeliest: (((trials + 1) as f64 * chance) as u64).min(trials),
    }
}

impl<const GROUPS: usize, F: Fn(u64) -> [u64; GROUPS]> Unimodal<F> {
    /// By a ratio of uniform numbers, after Stadlober. Each `fraction` is above 0, and at most 1.
    pub fn draw(&self, mut fraction: impl FnMut() -> f64) -> u64 {
        let (centre, width) = self.cover();
        loop {
            let height = fraction();
            let proposed = centre + width * (fraction() - 0.5) / height;
            let hits = proposed as u64;
            if proposed < 0.0 || !self.range.contains(&hits) {
                continue;
            }
            if hits == self.likeliest {
                return hits;
            }
            let (needed, (at_least, at_most)) = (2.0 * log(height), self.bounds_on_ln_odds(hits));
            if needed <= at_least || (needed <= at_most && needed <= self.ln_odds(hits)) {
                return hits;
            }
        }
    }

    /// The centre and the width of the proposals, which must cover the whole distribution.
    fn cover(&self) -> (f64, f64) {
        // These are 2√(2/e) and 3 − 2√(3/e).
        (self.mean + 0.5, 1.715_527_769_921_413_5 * (self.variance + 0.5).sqrt() + 0.898_916_162_058_898_8)
    }

    /// The logarithm of the chance of so many hits over that of the likeliest number.
    fn ln_odds(&self, hits: u64) -> f64 {
        let sizes = (self.groups)(self.likeliest).into_iter().zip((self.groups)(hits));
        let of_groups: f64 = sizes.map(|(usual, actual)| ln_factorial_ratio(usual, actual)).sum();
        of_groups + (hits as f64 - self.likeliest as f64) * self.ln_bias
    }

    /// Two parabolas, which settle most draws with no logarithm. With each hit, a group of size g makes the slope
    /// steeper by ln(1 + 1/g), which lies between 1 / (g + 1) and 1 / g.
    fn bounds_on_ln_odds(&self, hits: u64) -> (f64, f64) {
        let (mut least_bend, mut most_bend) = (0.0, 0.0);
        for (usual, actual) in (self.groups)(self.likeliest).into_iter().zip((self.groups)(hits)) {
            least_bend += 1.0 / f64::from(usual.max(actual) as u32 + 1);
            most_bend += 1.0 / f64::from(usual.min(actual) as u32);
        }
        let distance = f64::from(hits.abs_diff(self.likeliest) as u32);
        (-most_bend * distance * (distance + 1.0) / 2.0, -least_bend * distance * (distance - 1.0) / 2.0)
    }
}

/// ln(a! / b!). Near 10⁹ the difference of two logarithms would be right to five digits only, so Stirling's
/// series is subtracted term by term.
fn ln_factorial_ratio(a: u64, b: u64) -> f64 {
    const STIRLING_FROM: u64 = 32;
    let (x, y) = ((a + 1) as f64, (b + 1) as f64);
    if a.min(b) < STIRLING_FROM {
        return lgamma(x) - lgamma(y);
    }
    let tail = |z: f64| {
        let (inverse, square) = (1.0 / z, 1.0 / (z * z));
        inverse * (1.0 / 12.0 - square * (1.0 / 360.0 - square * (1.0 / 1260.0)))
    };
    (x - 0.5) * log1p((x - y) / y) + (x - y) * (log(y) - 1.0) + tail(x) - tail(y)
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeMap;

    use super::*;
    use crate::simulation::engine::batch::dice::Dice;

    /// Every chance that matters, over that of the likeliest number. `ratio(x)` is that of x + 1 over that of x.
    fn plain_odds<F>(distribution: &Unimodal<F>, ratio: impl Fn(f64) -> f64) -> BTreeMap<u64, f64> {
        let mut odds = BTreeMap::from([(distribution.likeliest, 1.0)]);
        for x in distribution.likeliest..*distribution.range.end() {
            let Some(&here) = odds.get(&x).filter(|&&it| it > 1e-30) else { break };
            odds.insert(x + 1, here * ratio(x as f64));
        }
        for x in (*distribution.range.start()..distribution.likeliest).rev() {
            let Some(&above) = odds.get(&(x + 1)).filter(|&&it| it > 1e-30) else { break };
            odds.insert(x, above / ratio(x as f64));
        }
        odds
    }

    /// A draw is exact if these hold: its chances and their bounds are right, none is above the likeliest, and all are covered.
    fn check<const N: usize>(
        distribution: &Unimodal<impl Fn(u64) -> [u64; N]>,
        odds: &BTreeMap<u64, f64>,
        what: &str,
    ) {
        let (centre, width) = distribution.cover();
        for (&x, &expected) in odds {
            assert!((distribution.ln_odds(x) - expected.ln()).abs() < 1e-10, "{what}: the chance of {x}");
            let (at_least, at_most) = distribution.bounds_on_ln_odds(x);
            let is_within = (at_least - 1e-12..=at_most + 1e-12).contains(&expected.ln());
            assert!(is_within || x == distribution.likeliest, "{what}: the bounds on {x}");
            assert!(expected < 1.0 + 1e-12, "{what}: {x} is likelier");
            let reach = (x as f64 - centre).abs().max((x as f64 + 1.0 - centre).abs());
            assert!(reach * expected.sqrt() <= width / 2.0 + 1e-12, "{what}: {x} is not covered");
        }
    }

    fn hypergeometric_ratio(total: u64, marked: u64, drawn: u64) -> impl Fn(f64) -> f64 {
        let [total, marked, drawn] = [total, marked, drawn].map(|it| it as f64);
        move |x| (marked - x) * (drawn - x) / ((x + 1.0) * (total - marked - drawn + x + 1.0))
    }

    fn binomial_ratio(trials: u64, chance: f64) -> impl Fn(f64) -> f64 {
        move |x| (trials as f64 - x) / (x + 1.0) * chance / (1.0 - chance)
    }

    #[test]
    fn chances_are_right_and_covered_from_two_things_to_a_billion() {
        let small =
            (2..40).flat_map(|total| (1..total).flat_map(move |a| (1..total).map(move |b| (total, a, b))));
        let parts = |total: u64| [1, 2, 31, 33, 1_000, 60_000, total / 3, total - 35, total - 1];
        let large = [100_000, 1_000_000_000].into_iter().flat_map(|total| {
            parts(total).into_iter().flat_map(move |a| [1, 7, 900, 60_000].map(|b| (total, a, b)))
        });
        for (total, marked, drawn) in small.chain(large) {
            let distribution = hypergeometric(total, marked, drawn);
            let odds = plain_odds(&distribution, hypergeometric_ratio(total, marked, drawn));
            check(&distribution, &odds, &format!("{drawn} of {total}, with {marked} marked"));
        }
        for trials in (1..70).chain([1_000, 200_000]) {
            for chance in [1e-12, 1e-5, 0.003, 0.02, 0.1, 0.25, 1.0 / 3.0, 0.5, 0.77, 0.999, 1.0 - 1e-9] {
                let distribution = binomial(trials, chance);
                check(
                    &distribution,
                    &plain_odds(&distribution, binomial_ratio(trials, chance)),
                    &format!("{trials} at {chance}"),
                );
            }
        }
    }

    /// The share of draws up to each number must be within the bound of Kolmogorov and Smirnov.
    fn assert_follows(odds: &BTreeMap<u64, f64>, mut draw: impl FnMut() -> u64) {
        const DRAWS: usize = 40_000;
        let mut draws: Vec<u64> = (0..DRAWS).map(|_| draw()).collect();
        draws.sort_unstable();
        let (total, mut expected) = (odds.values().sum::<f64>(), 0.0);
        for (x, odds) in odds {
            expected += odds / total;
            let seen = draws.partition_point(|it| it <= x) as f64 / DRAWS as f64;
            assert!(
                (seen - expected).abs() < 2.0 / (DRAWS as f64).sqrt(),
                "up to {x}: {seen}, not {expected}"
            );
        }
    }

    #[test]
    fn draws_follow_their_chances() {
        let mut dice = Dice::new(1);
        for (total, marked, drawn) in
            [(9, 7, 5), (1_000_000_000, 9_000, 60_000), (1_000_000_000, 1 << 29, 60_000)]
        {
            let odds =
                plain_odds(&hypergeometric(total, marked, drawn), hypergeometric_ratio(total, marked, drawn));
            assert_follows(&odds, || dice.hypergeometric(total, marked, drawn));
        }
        assert_follows(&plain_odds(&binomial(500, 0.9), binomial_ratio(500, 0.9)), || {
            dice.binomial(500, 0.9)
        });
        // The highest of three numbers is x in as many ways as two can be chosen below it.
        let ways = (2..12).map(|x| (x, (x * (x - 1)) as f64)).collect();
        assert_follows(&ways, || dice.highest_of(3, 12));
    }
}
