//! Writing the figures, and the one page that holds them all.

use std::io::{self, Write};

use super::lab::Lab;
use super::{Claim, Section};
use crate::analysis::experiments::csv::record;
use crate::analysis::formats::markup::escape;
use crate::error::Result;
use crate::input::files::write_output;

const HEAD: &str = r#"<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<link rel="icon" href="data:,">
<title>Stable networks in polylogarithmic time, reproduced</title>
<style>
body { max-width: 60rem; margin: 2rem auto; padding: 0 1rem; font: 17px/1.5 system-ui, sans-serif; color: #1b2130; }
table { border-collapse: collapse; font-size: 0.93rem; }
th, td { padding: 0.5rem 0.6rem; border-top: 1px solid #ccd; text-align: left; vertical-align: top; }
td:first-child { width: 27%; font-weight: 600; }
small, figcaption { display: block; color: #4a5368; }
.ruling { font-weight: 700; white-space: nowrap; background: #f2f2f2; }
.holds { background: #d9ecf8; }
.fails { background: #fbdfc8; }
figure { margin: 1.5rem 0 2.5rem; }
svg { width: 100%; height: auto; }
</style>
<h1>Stable networks in polylogarithmic time, reproduced</h1>
<p>The experiments of Connor, Michail and Spirakis, <i>On the Distributed Construction of Stable Networks in
Polylogarithmic Parallel Time</i>, run again with netknit. Parallel time is steps / n, and every ± and error bar is a
95% confidence interval. Each ruling is computed from the data by the test under it. It speaks for the sizes that
were run: an experiment cannot prove or refute a limit.</p>"#;

pub(super) fn write(lab: &Lab<'_>, sections: &[Section]) -> Result<()> {
    let claims: Vec<&Claim> = sections.iter().flat_map(|section| &section.claims).collect();
    lab.folder.save("claims.csv", |path| write_output(path, |out| claims_csv(out, &claims)));
    let mut body = String::new();
    for section in sections {
        body += &format!("<h2>{}</h2>\n", escape(section.title));
        for figure in &section.figures {
            let (name, caption, svg) = (&figure.name, escape(&figure.caption), figure.picture.svg()?);
            lab.folder
                .save(&format!("{name}.svg"), |path| write_output(path, |out| out.write_all(svg.as_bytes())));
            lab.folder.save(&format!("{name}.csv"), |path| figure.picture.save_data(path));
            body += &format!(
                "<figure id=\"{name}\">{svg}<figcaption>{caption} Files: {name}.svg, {name}.csv.</figcaption></figure>\n"
            );
        }
    }
    lab.folder.save("index.html", |path| write_output(path, |out| page(out, lab, &claims, &body)));
    Ok(())
}

fn claims_csv(out: &mut dyn Write, claims: &[&Claim]) -> io::Result<()> {
    out.write_all(&record(["claim", "verdict", "measurement", "test"]))?;
    for claim in claims {
        out.write_all(&record([
            &claim.statement,
            &claim.ruling.to_string(),
            &claim.measurement,
            claim.test,
        ]))?;
    }
    Ok(())
}

fn page(out: &mut dyn Write, lab: &Lab<'_>, claims: &[&Claim], body: &str) -> io::Result<()> {
    let command =
        format!("netknit reproduce{} --seed {}", if lab.is_full { " --full" } else { "" }, lab.seed);
    let trees = if lab.is_full { ", and <code>batch</code> for the trees" } else { "" };
    writeln!(out, "{HEAD}\n<p>Made by <code>{command}</code>, with the <code>skip</code> scheduler{trees}.")?;
    writeln!(
        out,
        "Every trial is a row in the folder <code>trials</code>, and <code>netknit run</code> can replay it.</p>"
    )?;
    table(out, claims)?;
    writeln!(out, "{body}</html>")
}

fn table(out: &mut dyn Write, claims: &[&Claim]) -> io::Result<()> {
    writeln!(
        out,
        "<h2>The paper's claims</h2>\n<table>\n<tr><th>Claim</th><th>Verdict</th><th>Measurement</th></tr>"
    )?;
    for Claim { statement, measurement, test, ruling } in claims {
        let [statement, measurement, test] = [statement.as_str(), measurement, test].map(escape);
        writeln!(
            out,
            r#"<tr><td>{statement}</td><td class="ruling {ruling}">{ruling}</td><td>{measurement}.<small>{test}</small></td></tr>"#
        )?;
    }
    writeln!(out, "</table>")
}
