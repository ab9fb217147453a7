//! The paper's seven figures, with its parameters.

use super::lab::{Lab, Plan};
use super::{Figure, Section};
use crate::analysis::experiments::Law;
use crate::analysis::experiments::plot::{Line, NODES, Plot, Style, TIME};
use crate::analysis::experiments::sweep::axis::Setting;
use crate::error::Result;

const KS: [&str; 4] = ["k = 3", "k = log log n", "k = log n", "k = √n"];
const SETUP: &str = "cross-edges with l = k − 1, n = 10 + 6t for t < 200, 10 trials a point";

pub(super) fn figures(lab: &Lab<'_>) -> Result<Section> {
    let plan = Plan { name: "paper", sizes: "10..1204:6", params: &[("k", "3,loglog,log,sqrt")], trials: 10 };
    let series = lab.builtin("cross-edges", plan)?.series;
    let means = |i: usize| Line::new(KS[i], i, Style::Marks, series[i].dots());
    let plot = |title, lines| [Plot::new(title, NODES, TIME, lines).linear()];

    let first = vec![means(0), series[0].curve(Law::Log, 1), series[0].curve(Law::LogSquared, 6)];
    let mut figures = vec![
        Figure::new(
            "fig1-running-time",
            format!(
                "{SETUP}. The paper does not name its curve; these are the best of the forms log n and log² n. Best law here: {}.",
                series[0].fit
            ),
            plot("Running time for k = 3, against polylogarithmic curves", first),
        ),
        Figure::new(
            "fig2-effect-of-k",
            format!(
                "{SETUP}. The paper gives no base or rounding. Here logarithms are to base 2, and k is rounded up and at least 3."
            ),
            plot("The effect of k on the running time", (0..4).map(means).collect()),
        ),
    ];
    let growing = [(3, Setting::LogLog), (4, Setting::Log), (5, Setting::Sqrt)];
    for ((number, setting), name) in growing.into_iter().zip(&KS[1..]) {
        let k = setting.value(200, None)?;
        let plot = lab.census(200, k, 10)?.degree_plot(chosen_degrees(k as u32));
        let caption =
            format!("Nodes of degree 0, 1, k/2, k − 1 and k over time, for {name} = {k} at n = 200.");
        figures.push(Figure::new(&format!("fig{number}-degrees-{setting}"), caption, [plot]));
    }
    figures.push(Figure::new(
        "fig6-degrees-k3",
        "Every degree over one run with k = 3, as in the paper's appendix, which does not give its n.",
        [lab.census(1204, 3, 1)?.degree_plot((0..=3).map(|degree| (degree, degree.to_string())))],
    ));
    figures.push(Figure::new(
        "fig7-close-up",
        "The low curves of the effect of k. Up to n = 256, log log n rounds to 3, so the first two are the same runs.",
        plot("The low curves in detail", (0..3).map(means).collect()),
    ));
    Ok(Section { title: "The paper's figures", claims: Vec::new(), figures })
}

/// 0, 1, k/2, k − 1 and k, with those that coincide as one.
fn chosen_degrees(k: u32) -> Vec<(u32, String)> {
    let mut degrees = std::collections::BTreeMap::from([(0, "0".to_owned()), (1, "1".to_owned())]);
    for (degree, name) in [(k / 2, "k/2"), (k - 1, "k − 1"), (k, "k")] {
        degrees.insert(degree, format!("{degree} = {name}"));
    }
    degrees.into_iter().collect()
}
