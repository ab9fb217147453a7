//! The paper's claims about growth in n.

use super::folder::GREEDY;
use super::lab::{Lab, Plan};
use super::{Claim, Figure, Ruling, Section};
use crate::analysis::experiments::plot::{Line, NODES, Plot, Style, TIME};
use crate::analysis::experiments::statistics::Exponent;
use crate::analysis::experiments::{Law, Series};
use crate::error::Result;
use crate::input::protocol::Definition;

/// Holds if every law that the data allow passes the test, and fails if none does.
pub(super) fn by_law<'a>(series: impl IntoIterator<Item = &'a Series>, test: fn(Law) -> bool) -> Ruling {
    let (mut holds, mut fails) = (true, false);
    for laws in series.into_iter().map(|series| &series.fit.contenders) {
        holds &= !laws.is_empty() && laws.iter().all(|&law| test(law));
        fails |= !laws.is_empty() && !laws.iter().any(|&law| test(law));
    }
    Ruling::of(holds, fails)
}

pub(super) fn laws<'a>(series: impl IntoIterator<Item = &'a Series>) -> String {
    let law = |Series { label, fit, .. }: &Series| match fit.contenders.as_slice() {
        [] | [_] => format!("{label}: {fit}"),
        several => {
            format!("{label}: {}", several.iter().map(Law::to_string).collect::<Vec<_>>().join(" or "))
        }
    };
    series.into_iter().map(law).collect::<Vec<_>>().join("; ")
}

/// The appendix's 2(n − 1)H(n − 1) steps, as parallel time.
fn bound(n: f64) -> f64 {
    2.0 * (n - 1.0) * statrs::function::harmonic::harmonic(n.round() as u64 - 1) / n
}

pub(super) fn trees(lab: &Lab<'_>) -> Result<Section> {
    let plan = Plan { name: "k-slot", sizes: &lab.sizes(16), params: &[("k", "2,3,8")], trials: 40 };
    let series = if lab.is_full {
        lab.by_counts("k-slot", Plan { name: "k-slot-batch", sizes: "16..268435456:x4,1e9", ..plan })?
    } else {
        lab.builtin("k-slot", plan)?.series
    };
    let dots: Vec<_> =
        series.iter().flat_map(Series::dots).map(|dot| dot.scaled(1.0 / bound(dot.x))).collect();
    let closest = dots.iter().max_by(|a, b| a.y.total_cmp(&b.y));
    let claims = vec![
        Claim {
            statement: "k-slot takes logarithmic parallel time".into(),
            measurement: laws(&series),
            test: "Holds if log n is the one law that the data allow, for each k.",
            ruling: by_law(&series, |law| law == Law::Log),
        },
        Claim {
            statement: "k-slot takes at most 2(n − 1)H(n − 1) steps on average".into(),
            measurement: closest.map_or_else(String::new, |dot| {
                let (share, margin) = (100.0 * dot.y, 100.0 * (dot.high - dot.y));
                format!(
                    "Of {} means, the highest is {share:.0}% ± {margin:.0}% of the bound, at n = {}",
                    dots.len(),
                    dot.x
                )
            }),
            test: "Holds if every 95% interval lies below the bound; fails if one lies above it.",
            ruling: Ruling::of(dots.iter().all(|dot| dot.high <= 1.0), dots.iter().any(|dot| dot.low > 1.0)),
        },
    ];
    let mut lines: Vec<Line> = series.iter().enumerate().flat_map(|(i, it)| it.lines(&it.label, i)).collect();
    lines.push(Line::curve(
        "the paper's bound",
        6,
        [16.0, dots.iter().map(|dot| dot.x).fold(16.0, f64::max)],
        bound,
    ));
    let plot = Plot::new("k-slot against the paper's bound", NODES, TIME, lines);
    let figure = Figure::new(
        "k-slot",
        "40 trials a point. With k = 2 this is 2-slot, for which the bound is proved.",
        [plot],
    );
    Ok(Section { title: "Spanning trees", claims, figures: vec![figure] })
}

pub(super) fn exact_degrees(lab: &Lab<'_>) -> Result<Section> {
    let plan = Plan { name: "greedy", sizes: &lab.sizes(16), params: &[("k", "2,3")], trials: 40 };
    let greedy = lab.sweep(&Definition::parse("greedy", GREEDY)?, plan)?.series;
    let plan = Plan { name: "k-regular", sizes: "6..18:2", params: &[("k", "3")], trials: 40 };
    let connected = &lab.builtin("k-regular", plan)?.series[0];
    let Exponent { power, margin } = connected.fit.exponent_over(6.0..=18.0);
    let at_least_linear = by_law(&greedy, |law| !law.is_polylogarithmic());
    let claim = Claim {
        statement: "An exactly k-regular network takes at least linear parallel time".into(),
        measurement: format!(
            "Joining any two nodes below degree k, with no care for connectivity: {}. \
             k-regular (k = 3, n ≤ 18) grows like n to the power {power:.1} ± {margin:.1}",
            laws(&greedy)
        ),
        test: "Holds if both protocols grow at least linearly. The theorem is about every protocol, which no experiment can cover.",
        ruling: Ruling::of(
            at_least_linear == Ruling::Holds && power - margin >= 1.0,
            at_least_linear == Ruling::Fails || power + margin < 1.0,
        ),
    };
    let mut lines: Vec<Line> =
        greedy.iter().enumerate().flat_map(|(i, it)| it.lines(&format!("greedy, {}", it.label), i)).collect();
    lines.push(Line::new("k-regular, k=3", 2, Style::Joined, connected.dots()));
    let plot = Plot::new("Time to reach degree exactly k", NODES, TIME, lines);
    let caption = "40 trials a point. The greedy protocol joins any two nodes of degree below k; with k = 2 it is cycle-cover.";
    Ok(Section {
        title: "Exactly k-regular networks",
        claims: vec![claim],
        figures: vec![Figure::new("exact-degree", caption, [plot])],
    })
}

pub(super) fn three_forms(lab: &Lab<'_>) -> Result<Section> {
    let (mut claims, mut lines) = (Vec::new(), Vec::new());
    for (i, name) in ["cross-edges", "cross-edges-strict", "cross-edges-printed"].into_iter().enumerate() {
        let series = lab
            .builtin(name, Plan { name, sizes: &lab.sizes(64), params: &[("k", "3")], trials: 60 })?
            .series
            .remove(0);
        let missed: u64 = series.points.iter().map(|point| point.missed).sum();
        let trials: u64 = series.points.iter().map(|point| point.trials).sum();
        claims.push(Claim {
            statement: format!("Protocol 3 is polylogarithmic, as {name}"),
            measurement: format!(
                "k = 3: {}. It missed its target in {missed} of {trials} trials",
                series.fit
            ),
            test: "Holds if the data allow only log n or log² n; fails if they allow neither.",
            ruling: by_law([&series], Law::is_polylogarithmic),
        });
        lines.extend(series.lines(name, i));
    }
    let plot = Plot::new("Protocol 3 in its three forms, k = 3", NODES, TIME, lines);
    let caption = "60 trials a point. The printed table lets two nodes link only if both are short, so the last two must meet \
                   each other. The text lets one short end suffice. That the authors ran that form is our inference: their \
                   code was not available. A cross marks runs that missed the target.";
    Ok(Section {
        title: "The three forms of Protocol 3",
        claims,
        figures: vec![Figure::new("three-forms", caption, [plot])],
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::analysis::experiments::{Estimate, Fit};

    #[test]
    fn a_ruling_follows_the_data_either_way() {
        let ruling = |truth: fn(f64) -> f64| {
            let sample = |n: f64| (n, Estimate::of([0.99, 1.0, 1.01].map(|noise| noise * truth(n))).unwrap());
            let series = Series {
                label: String::new(),
                points: Vec::new(),
                fit: Fit::of(&[1e1, 1e2, 1e3, 1e4].map(sample)),
            };
            by_law([&series], Law::is_polylogarithmic)
        };
        assert_eq!(
            [ruling(f64::ln), ruling(|n| n), ruling(|_| 1.0)],
            [Ruling::Holds, Ruling::Fails, Ruling::CannotTell]
        );
    }
}
