//! What all panels share: a heading, notes, a legend and a pair of axes.

use plotters::coord::Shift;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

use super::axis::{Axis, TICK_FONT};
use super::colour::{BARS, FAINT, GRID, INK, TRUTH};
use super::text;

pub(super) type Area<'a> = DrawingArea<SVGBackend<'a>, Shift>;
pub(super) type Chart<'a, 'b> = ChartContext<'a, SVGBackend<'b>, Cartesian2d<Axis, Axis>>;
pub(super) type Drawn<T = ()> = Result<T, DrawingAreaErrorKind<std::io::Error>>;

/// The space at a panel's left edge.
pub(super) const INSET: i32 = 12;
const HEADING_HEIGHT: u32 = 66;
const BOTTOM_LABELS: u32 = 44;
const RIGHT_MARGIN: u32 = 24;

pub(super) trait Panel {
    fn draw(&self, area: &Area) -> Drawn;
}

/// Text of `size` pixels; plotters divides sizes by 1.24.
pub(super) fn plain(size: u32) -> TextStyle<'static> {
    ("sans-serif", f64::from(size) * 1.24)
        .into_font()
        .color(&INK)
}

pub(super) fn faint(size: u32) -> TextStyle<'static> {
    plain(size).color(&FAINT)
}

pub(super) fn bold(size: u32) -> TextStyle<'static> {
    plain(size).font.style(FontStyle::Bold).color(&INK)
}

/// Writes a heading over at most two lines of notes, and returns the area that is left.
pub(super) fn heading<'a>(area: &Area<'a>, title: &str, notes: &[String]) -> Drawn<Area<'a>> {
    area.draw_text(title, &bold(14), (INSET, 10))?;
    for (note, top) in notes.iter().zip([28, 42]) {
        area.draw_text(note, &faint(11), (INSET, top))?;
    }
    Ok(area.margin(HEADING_HEIGHT, 0, 0, 0))
}

/// A panel with nothing to show, and the reason.
pub(super) fn empty(area: &Area, title: &str, reason: &str) -> Drawn {
    let body = heading(area, title, &[])?;
    let (width, height) = body.dim_in_pixel();
    let centred = faint(13).pos(Pos::new(HPos::Center, VPos::Center));
    body.draw_text(reason, &centred, (width as i32 / 2, height as i32 / 2 - 20))
}

/// How the true law is drawn over the bars.
#[derive(Clone, Copy)]
pub(super) enum Truth {
    Curve,
    Dots,
}

/// The legend for bars and a true law, level with the heading.
pub(super) fn legend(area: &Area, truth: Truth) -> Drawn {
    let label = match truth {
        Truth::Curve => "true density",
        Truth::Dots => "true law",
    };
    let (style, y) = (plain(11).pos(Pos::new(HPos::Left, VPos::Center)), 16);
    let x = (area.dim_in_pixel().0 - RIGHT_MARGIN - text::width(label, 11)) as i32;
    area.draw_text(label, &style, (x, y))?;
    match truth {
        Truth::Curve => area.draw(&PathElement::new(
            [(x - 22, y), (x - 6, y)],
            TRUTH.stroke_width(2),
        ))?,
        Truth::Dots => area.draw(&Circle::new((x - 10, y), 3, TRUTH.filled()))?,
    }
    area.draw_text("draws", &style, (x - 66, y))?;
    area.draw(&Rectangle::new(
        [(x - 82, y - 5), (x - 71, y + 6)],
        BARS.filled(),
    ))
}

fn left_labels(y: &Axis) -> u32 {
    y.label_width().max(30) + if y.title.is_empty() { 12 } else { 30 }
}

/// The pixels inside the axes, were they to fill `area`.
pub(super) fn room(area: &Area, y: &Axis) -> (u32, u32) {
    let (width, height) = area.dim_in_pixel();
    let sides = INSET as u32 + left_labels(y) + RIGHT_MARGIN;
    (
        width.saturating_sub(sides),
        height.saturating_sub(BOTTOM_LABELS + 8),
    )
}

/// The top left of `area`, so cut that `inside` pixels lie inside the axes.
pub(super) fn cut<'a>(area: &Area<'a>, y: &Axis, inside: (u32, u32)) -> Area<'a> {
    let (width, height) = room(area, y);
    area.margin(
        0,
        height.saturating_sub(inside.1),
        0,
        width.saturating_sub(inside.0),
    )
}

/// The largest size of this shape that fits in `room`.
pub(super) fn fit(shape: (f64, f64), room: (u32, u32)) -> (u32, u32) {
    let ratio = shape.0 / shape.1;
    let (width, height) = (f64::from(room.0), f64::from(room.1));
    let pixels = |length: f64| (length.round() as u32).max(2);
    (
        pixels(width.min(height * ratio)),
        pixels(height.min(width / ratio)),
    )
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Grid {
    Horizontal,
    Vertical,
    None,
}

/// Draws labelled axes that fill `area`.
pub(super) fn chart<'a, 'b>(
    area: &'a Area<'b>,
    x: Axis,
    y: Axis,
    grid: Grid,
) -> Drawn<Chart<'a, 'b>> {
    let (width, height) = room(area, &y);
    let (left, each) = (left_labels(&y), x.label_width() + 6);
    let titles = (x.title.clone(), y.title.clone());
    let mut chart = ChartBuilder::on(area)
        .margin_left(INSET)
        .margin_right(RIGHT_MARGIN)
        .margin_bottom(8)
        .x_label_area_size(BOTTOM_LABELS)
        .y_label_area_size(left)
        .build_cartesian_2d(
            x.thinned(width + each, each),
            y.thinned(height, TICK_FONT + 4),
        )?;
    let mut mesh = chart.configure_mesh();
    if grid != Grid::Vertical {
        mesh.disable_x_mesh();
    }
    if grid != Grid::Horizontal {
        mesh.disable_y_mesh();
    }
    mesh.bold_line_style(GRID)
        .axis_style(FAINT)
        .set_all_tick_mark_size(4)
        .label_style(plain(TICK_FONT))
        .axis_desc_style(plain(13))
        .x_desc(titles.0)
        .y_desc(titles.1)
        .draw()?;
    Ok(chart)
}
