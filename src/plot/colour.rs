//! Colours, and the keys that explain them.

use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

use super::panel::{Area, Drawn, plain};

pub(super) const INK: RGBColor = RGBColor(33, 37, 41);
pub(super) const FAINT: RGBColor = RGBColor(104, 112, 120);
pub(super) const GRID: RGBColor = RGBColor(230, 233, 236);
pub(super) const BARS: RGBColor = RGBColor(133, 175, 214);
pub(super) const DARK: RGBColor = RGBColor(31, 84, 140);
pub(super) const TRUTH: RGBColor = RGBColor(204, 76, 2);

/// The width that a key needs, to the right of a chart.
pub(super) const KEY_WIDTH: u32 = 84;
const SHADES: i32 = 32;
const SWATCH: i32 = 14;

/// One of a few shades, from pale at 0 to dark at 1.
pub(super) fn shade(level: f64) -> RGBColor {
    const STOPS: [[f64; 3]; 3] = [
        [228.0, 238.0, 247.0],
        [96.0, 156.0, 205.0],
        [12.0, 48.0, 100.0],
    ];
    let steps = f64::from(SHADES - 1);
    let place = 2.0 * (level.clamp(0.0, 1.0) * steps).round() / steps;
    let stop = usize::from(place > 1.0);
    let mix =
        |i: usize| STOPS[stop][i] + (place - stop as f64) * (STOPS[stop + 1][i] - STOPS[stop][i]);
    RGBColor(mix(0) as u8, mix(1) as u8, mix(2) as u8)
}

fn label(area: &Area, text: &str, y: i32) -> Drawn {
    let style = plain(11).pos(Pos::new(HPos::Left, VPos::Center));
    area.draw_text(text, &style, (SWATCH + 5, y))
}

fn swatch(area: &Area, top: i32, height: i32, level: f64) -> Drawn {
    let corners = [(0, top), (SWATCH, top + height)];
    area.draw(&Rectangle::new(corners, shade(level).filled()))
}

fn key_title(area: &Area, title: &str) -> Drawn {
    area.draw_text(title, &plain(11), (0, 0))
}

/// A bar of every shade, with `describe` naming the levels at its ends and middle.
pub(super) fn draw_bar(area: &Area, title: &str, describe: impl Fn(f64) -> String) -> Drawn {
    const STEP: i32 = 5;
    const TOP: i32 = 22;
    key_title(area, title)?;
    for i in 0..SHADES {
        swatch(
            area,
            TOP + i * STEP,
            STEP,
            1.0 - f64::from(i) / f64::from(SHADES - 1),
        )?;
    }
    (0..3).try_for_each(|i| {
        label(
            area,
            &describe(1.0 - f64::from(i) / 2.0),
            TOP + i * SHADES * STEP / 2,
        )
    })
}

/// A swatch for each level, with its name.
pub(super) fn draw_swatches(
    area: &Area,
    title: &str,
    levels: impl Iterator<Item = (f64, String)>,
) -> Drawn {
    key_title(area, title)?;
    for ((level, name), top) in levels.zip((20..).step_by(20)) {
        swatch(area, top, SWATCH, level)?;
        label(area, &name, top + SWATCH / 2)?;
    }
    Ok(())
}
