//! Drawing plots as SVG.
//!
//! plotters rounds to whole pixels, so everything is drawn at twice the size and scaled down.

use plotters::coord::Shift;
use plotters::element::DashedPathElement;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

use super::scale::Scale;
use super::{Dot, Line, Plot, Style};
use crate::analysis::formats::markup::printable;
use crate::error::{Error, Result};

const WIDTH: u32 = 1840;
const HEIGHT: u32 = 920;
const LEGEND_WIDTH: u32 = 440;
const LEGEND_ROWS: usize = 16;
/// A line with more dots than this gets smaller markers and thinner bars.
const CROWDED: usize = 60;

/// Okabe and Ito's colours for colour-blind readers, without the faint yellow.
const COLOURS: [RGBColor; 7] = [
    RGBColor(0, 114, 178),
    RGBColor(213, 94, 0),
    RGBColor(0, 158, 115),
    RGBColor(204, 121, 167),
    RGBColor(230, 159, 0),
    RGBColor(86, 180, 233),
    RGBColor(40, 40, 40),
];
const WARNING: RGBColor = RGBColor(190, 0, 0);
const GREY: RGBColor = RGBColor(85, 85, 85);

type Area<'a> = DrawingArea<SVGBackend<'a>, Shift>;
type Drawn = std::result::Result<(), DrawingAreaErrorKind<std::io::Error>>;
type Pixel = (i32, i32);

pub(in crate::analysis::experiments) fn svg(plots: &[Plot]) -> Result<String> {
    let (mut text, height) = (String::new(), HEIGHT * plots.len() as u32);
    let draw_all = |root: Area<'_>| {
        root.fill(&WHITE)?;
        plots
            .iter()
            .zip(root.split_evenly((plots.len(), 1)))
            .try_for_each(|(plot, area)| draw(plot, &area))?;
        root.present()
    };
    draw_all(SVGBackend::with_string(&mut text, (WIDTH, height)).into_drawing_area())
        .map_err(|error| Error::Failed(format!("cannot draw the plot: {error}")))?;
    let size = |divisor: u32| format!(r#"width="{}" height="{}""#, WIDTH / divisor, height / divisor);
    Ok(text.replacen(&size(1), &size(2), 1))
}

fn font(size: u32, colour: &RGBColor) -> TextStyle<'static> {
    ("sans-serif", size).into_font().color(colour).pos(Pos::new(HPos::Left, VPos::Center))
}

fn draw(plot: &Plot, area: &Area<'_>) -> Drawn {
    area.draw_text(&printable(&plot.title), &font(42, &BLACK), (40, 44))?;
    let note_size = (3500 / plot.note.chars().count().max(1) as u32).min(29);
    area.draw_text(&plot.note, &font(note_size, &GREY), (40, 90))?;
    let (left, legend) = area.margin(125, 15, 15, 0).split_horizontally(WIDTH - LEGEND_WIDTH - 15);

    let dots = || plot.lines.iter().flat_map(|line| &line.dots);
    // On a logarithmic axis a long lower bar would squeeze everything else, so it may be cut off.
    let heights = dots()
        .flat_map(|dot| [dot.high, dot.low.max(if plot.y_is_log { dot.y / 2.0 } else { dot.y.min(0.0) })]);
    let x = Scale::over(dots().map(|dot| dot.x), plot.x_is_log, false);
    let y = Scale::over(heights, plot.y_is_log, true);
    let mut chart =
        ChartBuilder::on(&left).x_label_area_size(95).y_label_area_size(150).build_cartesian_2d(x, y)?;
    let describe = |label: &str, is_log: bool| {
        format!("{}{}", printable(label), if is_log { ", log scale" } else { "" })
    };
    chart
        .configure_mesh()
        .x_labels(11)
        .y_labels(9)
        .max_light_lines(0)
        .light_line_style(TRANSPARENT)
        .bold_line_style(RGBColor(228, 228, 228).stroke_width(2))
        .axis_style(GREY.stroke_width(2))
        .label_style(("sans-serif", 31))
        .axis_desc_style(("sans-serif", 34))
        .x_desc(describe(&plot.x_label, plot.x_is_log))
        .y_desc(describe(&plot.y_label, plot.y_is_log))
        .draw()?;

    let base = area.get_base_pixel();
    let pixel = |x: f64, y: f64| {
        let (across, down) = chart.backend_coord(&(x, y));
        (across - base.0, down - base.1)
    };
    plot.lines.iter().try_for_each(|line| draw_line(area, line, &pixel))?;
    for (row, line) in (0..).zip(plot.lines.iter().take(LEGEND_ROWS)) {
        let level = 25 + 44 * row;
        let dots = [30.0, 60.0, 90.0].map(|x| Dot::exact(x, f64::from(level)));
        let shown = if line.style == Style::Marks { &dots[1..2] } else { &dots[..] };
        let sample = Line { dots: shown.to_vec(), label: String::new(), ..*line };
        draw_line(&legend, &sample, &|x, y| (x as i32, y as i32))?;
        let label = printable(&line.label);
        legend.draw_text(
            &label,
            &font((720 / label.chars().count().max(1) as u32).clamp(16, 31), &BLACK),
            (108, level),
        )?;
    }
    if let Some(more @ 1..) = plot.lines.len().checked_sub(LEGEND_ROWS) {
        legend.draw_text(
            &format!("and {more} more"),
            &font(31, &GREY),
            (108, 25 + 44 * LEGEND_ROWS as i32),
        )?;
    }
    Ok(())
}

fn draw_line(area: &Area<'_>, line: &Line, pixel: &dyn Fn(f64, f64) -> Pixel) -> Drawn {
    let colour = COLOURS[line.colour % COLOURS.len()];
    let path = |of: fn(&Dot) -> f64| line.dots.iter().map(move |dot| pixel(dot.x, of(dot)));
    let is_crowded = line.dots.len() > CROWDED;
    let means: Vec<Pixel> = path(|dot| dot.y).collect();
    match line.style {
        Style::Dashed => return area.draw(&DashedPathElement::new(means, 22, 12, colour.stroke_width(4))),
        Style::Band => {
            let outline: Vec<Pixel> = path(|dot| dot.high).chain(path(|dot| dot.low).rev()).collect();
            area.draw(&Polygon::new(outline, colour.mix(0.2)))?;
            area.draw(&PathElement::new(means.clone(), colour.stroke_width(4)))?;
            // A few markers tell the lines apart without colour, each line's at its own places.
            let stride = (means.len() / 8).max(2);
            let first = if means.len() <= 3 { 1 } else { (1 + 5 * line.colour) % stride };
            return means
                .iter()
                .skip(first)
                .step_by(stride)
                .try_for_each(|&at| marker(area, at, line.colour, 8, false));
        }
        Style::Joined if !is_crowded => {
            area.draw(&PathElement::new(means.clone(), colour.stroke_width(3)))?
        }
        Style::Joined | Style::Marks => {}
    }
    for (i, (dot, &at)) in line.dots.iter().zip(&means).enumerate() {
        let ((x, top), (_, bottom)) = (pixel(dot.x, dot.high), pixel(dot.x, dot.low));
        if is_crowded {
            area.draw(&PathElement::new([(x, top), (x, bottom)], colour.mix(0.4).stroke_width(2)))?;
        } else if top != bottom {
            let bar = [(x - 7, top), (x + 7, top), (x, top), (x, bottom), (x - 7, bottom), (x + 7, bottom)];
            area.draw(&PathElement::new(bar, colour.stroke_width(2)))?;
        }
        let is_legend_end = line.label.is_empty() && line.dots.len() == 3 && i != 1;
        if !is_legend_end {
            marker(area, at, line.colour, if is_crowded { 4 } else { 8 }, dot.is_hollow)?;
        }
        if dot.is_crossed {
            cross(area, at, if is_crowded { 8 } else { 17 })?;
        }
    }
    Ok(())
}

fn cross(area: &Area<'_>, (x, y): Pixel, size: i32) -> Drawn {
    [size, -size].into_iter().try_for_each(|rise| {
        area.draw(&PathElement::new([(x - size, y - rise), (x + size, y + rise)], WARNING.stroke_width(4)))
    })
}

/// Five shapes against seven colours give 35 lines before a pair repeats.
fn marker(area: &Area<'_>, (x, y): Pixel, index: usize, size: i32, is_hollow: bool) -> Drawn {
    let colour = COLOURS[index % COLOURS.len()];
    let shape = |size: i32, fill: RGBColor| {
        let far = size * 4 / 3;
        let corners = match index % 5 {
            0 => return area.draw(&Circle::new((x, y), size, fill.filled())),
            1 => vec![(-size, -size), (size, -size), (size, size), (-size, size)],
            2 => vec![(0, -far), (far, size), (-far, size)],
            3 => vec![(0, -far), (far, 0), (0, far), (-far, 0)],
            _ => vec![(0, far), (far, -size), (-far, -size)],
        };
        area.draw(&Polygon::new(
            corners.into_iter().map(|(dx, dy)| (x + dx, y + dy)).collect::<Vec<_>>(),
            fill,
        ))
    };
    shape(size + 2 * i32::from(is_hollow), colour)?;
    if is_hollow { shape(size - 2, WHITE) } else { Ok(()) }
}
