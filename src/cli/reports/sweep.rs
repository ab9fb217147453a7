//! The table of a sweep: its means, its shares and its growth law.

use netknit::experiments::{Point, Results, Series};
use netknit::{Result, Scheduler};

use crate::cli::terminal::output;
use crate::cli::terminal::output::counted;

pub fn print(results: &Results, heading: String) -> Result<()> {
    output::lines([heading])?;

    let time = results.time_name();
    let were_counted = results.rows().first().is_some_and(|row| row.scheduler == Scheduler::Batch.name());
    let (mut trials, mut undecided, mut untimed, mut missed) = (0, 0, 0, 0);
    for series in results.iter_series() {
        output::lines(table(&series, time, were_counted))?;
        for point in &series.points {
            trials += point.trials;
            undecided += point.undecided;
            untimed += point.untimed;
            missed += point.missed;
        }
    }

    if undecided > 0 {
        output::lines([format!(
            "\n{} undecided, and in no mean. Those points come out too low, and are left out of the fit. Raise --max-steps.",
            counted(undecided, "trial")
        )])?;
    }
    if untimed > 0 {
        output::lines([format!(
            "\nThe {time} of {} is unknown, so they are in no mean, and their points are left out of the fit. \
             A run ends as soon as its target is settled; --until counts lets it go on.",
            counted(untimed, "trial")
        )])?;
    }
    if missed > 0 {
        let trials = counted(trials, "trial");
        let times = if untimed == 0 { " Their times are in the means." } else { "" };
        output::lines([format!("\n{missed} of {trials} missed the target.{times}")])?;
    }
    Ok(())
}

/// If the runs `were_counted`, they had no graph to check a target on.
fn table(series: &Series, time: &str, were_counted: bool) -> Vec<String> {
    let met = if series.points.iter().any(|point| point.met.is_some()) { "met target (95%)" } else { "" };
    let titles =
        ["n", "", "trials", &format!("{time} ± 95%"), "undecided", "missed target", met].map(String::from);
    let mut lines = vec![String::new()];
    lines.extend(output::columns(
        [titles].into_iter().chain(series.points.iter().map(|it| cells(it, were_counted))),
    ));

    let label = if series.label.is_empty() { String::new() } else { format!(" for {}", series.label) };
    lines.extend(series.fit.exponent.map(|exponent| format!("exponent of n{label}: {exponent}")));
    lines.push(match series.fit.law {
        Some(law) => format!("growth{label}: {law} in {time} (about {})", series.fit.formula(law)),
        None => format!("growth{label}: {}", series.fit),
    });
    lines
}

fn cells(point: &Point, were_counted: bool) -> [String; 7] {
    let params: Vec<String> = point.params.iter().map(|(name, value)| format!("{name}={value}")).collect();
    [
        point.n.to_string(),
        params.join(" "),
        point.trials.to_string(),
        match point.time {
            Some(time) => time.to_string(),
            None if point.untimed > 0 => "unknown".into(),
            None => "none decided".into(),
        },
        point.undecided.to_string(),
        if were_counted && point.met.is_none() { "not checked".into() } else { point.missed.to_string() },
        point.met.map(|share| share.to_string()).unwrap_or_default(),
    ]
}
