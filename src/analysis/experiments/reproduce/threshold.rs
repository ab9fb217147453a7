//! Is k = log log n a threshold, and does the slowdown come at a share of 1/4 to 1/8?

use super::claims::{by_law, laws};
use super::lab::{Data, Lab, Plan};
use super::{Claim, Figure, Ruling, Section};
use crate::analysis::experiments::plot::{Dot, Line, NODES, Plot, Style, TIME};
use crate::analysis::experiments::statistics::{Exponent, Regression, Weighted};
use crate::analysis::experiments::{Law, Series};
use crate::error::Result;

const SIZES: [u64; 2] = [1204, 16_384];
const KS: [u32; 13] = [3, 4, 5, 6, 7, 8, 10, 12, 14, 17, 21, 27, 35];

/// One k at one n.
struct Sample {
    k: u32,
    /// Parallel time / ln n, against k.
    time: Dot,
    /// The final share of nodes of degree k − 1.
    share: f64,
}

fn samples(data: &Data, size: usize) -> Vec<Sample> {
    let n = SIZES[size];
    let sample = |(i, k): (usize, u32)| {
        let time = data.series[i].points[size].dot(k.into())?.scaled(1.0 / (n as f64).ln());
        let share =
            data.estimate(i, n, |degrees| degrees.mean(|degree| f64::from(degree == f64::from(k - 1))))?.mean;
        Some(Sample { k, time, share })
    };
    KS.into_iter().enumerate().filter_map(sample).collect()
}

pub(super) fn growth_in_k(lab: &Lab<'_>) -> Result<Section> {
    let plan = Plan { name: "large-k", sizes: &lab.sizes(128), params: &[("k", "4,8,14,log")], trials: 20 };
    let in_n = lab.builtin("cross-edges", plan)?.series;
    let sizes = if lab.is_full { "128..32768:x2" } else { "128..4096:x2" };
    let root = lab
        .builtin("cross-edges", Plan { name: "k-sqrt", sizes, params: &[("k", "sqrt")], trials: 20 })?
        .series
        .remove(0);
    let (sizes, ks) = (SIZES.map(|n| n.to_string()).join(","), KS.map(|k| k.to_string()).join(","));
    let in_k = lab.with_degrees(Plan { name: "each-k", sizes: &sizes, params: &[("k", &ks)], trials: 20 })?;
    let samples = [samples(&in_k, 0), samples(&in_k, 1)];
    // k = 8 and 14 lie above log log n, and below a share of 1/8, at every size here.
    let beyond = &in_n[1..3];

    let against = |x: fn(&Sample) -> f64| {
        let dots = |samples: &[Sample]| samples.iter().map(|it| Dot { x: x(it), ..it.time }).collect();
        [0, 1].map(|i| Line::new(&format!("n = {}", SIZES[i]), i, Style::Joined, dots(&samples[i]))).to_vec()
    };
    let logarithmic = |plot: Plot| [Plot { x_is_log: true, y_is_log: true, ..plot }];
    let products = samples.iter().flatten().map(|it| it.time.y * it.share);
    let constant = products.clone().sum::<f64>() / products.count() as f64;
    let mut by_share = against(|it| it.share);
    let least = samples.iter().flatten().map(|it| it.share).fold(0.25, f64::min);
    by_share.push(Line::curve(&format!("{constant:.2} / share"), 6, [least, 0.25], |share| constant / share));
    let Regression { slope, intercept, .. } = shape_in_k(&samples[1], f64::sqrt).line;
    let mut by_k = against(|it| it.k.into());
    let label = format!("{:.2} exp({slope:.2} √k)", intercept.exp());
    by_k.push(Line::curve(&label, 6, [3.0, 35.0], |k| (slope * k.sqrt() + intercept).exp()));
    let labels = ["k = 4", "k = 8", "k = 14", "k = log n", "k = √n"];
    let growth = in_n
        .iter()
        .chain([&root])
        .zip(labels)
        .enumerate()
        .map(|(i, (it, label))| Line::new(label, i, Style::Joined, it.dots()));
    let figures = vec![
        Figure::new(
            "growth-in-k",
            "cross-edges with l = k − 1, 20 trials a point. log log n is 3.4 and 3.8 at these sizes. A threshold would show \
             as a knee there, beyond which the two curves part.",
            [Plot { y_is_log: true, ..Plot::new("Time against k", "k", "parallel time / ln n", by_k) }],
        ),
        Figure::new(
            "growth-in-n",
            "20 trials a point. On these axes a power of n is a straight line, and a power of log n bends down.",
            logarithmic(Plot::new("Time against n, for larger k", NODES, TIME, growth.collect())),
        ),
        Figure::new(
            "share",
            "The runs of the figure against k. The last short nodes each wait to meet a node of degree k − 1, so the time \
             should go as 1 / share.",
            logarithmic(Plot::new(
                "Time against the share of nodes of degree k − 1",
                "final share of degree k − 1",
                "parallel time / ln n",
                by_share,
            )),
        ),
    ];
    let claims = vec![
        threshold(beyond, &samples[1]),
        at_log_n(&in_n[3]),
        at_root_n(&root),
        slowdown(beyond, &samples),
    ];
    Ok(Section { title: "Larger k", claims, figures })
}

/// ln(time / ln n) as a straight line in some function of k.
struct ShapeInK {
    line: Regression,
    /// The root mean square of the distances from it.
    miss: f64,
}

fn shape_in_k(samples: &[Sample], of: fn(f64) -> f64) -> ShapeInK {
    let points = samples.iter().map(|it| Weighted { x: of(it.k.into()), y: it.time.y.ln(), weight: 1.0 });
    let line = Regression::of(points);
    ShapeInK { line, miss: (line.chi_squared / samples.len() as f64).sqrt() }
}

fn threshold(beyond: &[Series], samples: &[Sample]) -> Claim {
    let fixed = by_law(beyond, Law::is_polylogarithmic);
    let rises = samples
        .windows(2)
        .map(|two| (two[1].time.y / two[0].time.y).powf(1.0 / f64::from(two[1].k - two[0].k)));
    let steepest = rises.fold(1.0, f64::max);
    let [root, power, exponential] = [f64::sqrt, f64::ln, |k| k].map(|of| shape_in_k(samples, of));
    Claim {
        statement: "k = log log n is a threshold, at which time turns polynomial".into(),
        measurement: format!(
            "At n = {}, one more k never adds more than {:.0}% to the time. Time / ln n misses exp({:.2} √k) by {:.0}% (root mean square); \
             it misses a power of k by {:.0}%, and an exponential in k by {:.0}%. Above log log n, {}",
            SIZES[1],
            100.0 * (steepest - 1.0),
            root.line.slope,
            100.0 * root.miss,
            100.0 * power.miss,
            100.0 * exponential.miss,
            laws(beyond)
        ),
        test: "Fails if no single k adds half to the time, and k = 8 and 14 are polylogarithmic; holds if neither is so.",
        ruling: Ruling::of(
            fixed == Ruling::Fails && steepest >= 1.5,
            fixed == Ruling::Holds && steepest < 1.5,
        ),
    }
}

fn at_log_n(log: &Series) -> Claim {
    let (early, late) = (log.fit.exponent_over(0.0..=2048.0), log.fit.exponent_over(4096.0..=f64::MAX));
    let (fall, margin) = (early.power - late.power, early.margin.hypot(late.margin));
    Claim {
        statement: "Time is polynomial at k = log n".into(),
        measurement: format!(
            "The exponent of n is {:.2} ± {:.2} up to n = 2048, and {:.2} ± {:.2} beyond",
            early.power, early.margin, late.power, late.margin
        ),
        test: "Fails if the exponent surely falls by a quarter as n grows; holds if it surely falls by less than a tenth.",
        ruling: Ruling::of(
            fall + margin < early.power / 10.0 && late.power > late.margin,
            fall - margin > early.power / 4.0,
        ),
    }
}

fn at_root_n(root: &Series) -> Claim {
    let Exponent { power, margin } = root.fit.exponent_over(0.0..=f64::MAX);
    Claim {
        statement: "Time is polynomial at k = √n".into(),
        measurement: format!("The exponent of n is {power:.2} ± {margin:.2}"),
        test: "Holds if the exponent is surely above 1/2, which log² n never shows at these sizes; fails if it is surely below.",
        ruling: Ruling::of(power - margin > 0.5, power + margin < 0.5),
    }
}

fn slowdown(beyond: &[Series], samples: &[Vec<Sample>; 2]) -> Claim {
    let products = || samples.iter().flatten().map(|it| it.time.y * it.share);
    let (least, most) = (products().fold(f64::MAX, f64::min), products().fold(0.0, f64::max));
    let shown = samples[0].iter().filter(|it| [3, 4, 8, 14, 35].contains(&it.k));
    let shares: Vec<String> = shown.map(|it| format!("{:.1}% at k = {}", 100.0 * it.share, it.k)).collect();
    let is_below = samples.iter().flatten().filter(|it| it.k == 8 || it.k == 14).all(|it| it.share < 0.125);
    let fixed = by_law(beyond, Law::is_polylogarithmic);
    Claim {
        statement: "Time turns polynomial when the share of degree k − 1 falls to between 1/4 and 1/8".into(),
        measurement: format!(
            "At n = {} the share is {}. For every k, time × share / ln n lies between {least:.2} and {most:.2}. \
             Below a share of 1/8, {}",
            SIZES[0],
            shares.join(", "),
            laws(beyond)
        ),
        test: "Fails if time is still polylogarithmic at a share below 1/8; holds if it is polynomial there.",
        ruling: Ruling::of(is_below && fixed == Ruling::Fails, is_below && fixed == Ruling::Holds),
    }
}
