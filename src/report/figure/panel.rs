//! One pair of axes, with its title and legend.

use super::canvas::{Canvas, Point, Rect, Setting, fitted, text_width};
use super::layers::Frame;
use super::{Axis, Colour, Layer};
use crate::report::words::significant;

const TITLE_SIZE: f64 = 14.0;
const LABEL_SIZE: f64 = 13.5;
const TICK_SIZE: f64 = 12.5;
const LINE_HEIGHT: f64 = 17.0;
const INDENT: f64 = 26.0;
const KEY_WIDTH: f64 = 21.0;
const COLOUR_BAR_ROOM: f64 = 88.0;

/// One plot. Its layers are drawn in the order given.
#[derive(Debug, Clone)]
pub(crate) struct Panel {
    title: String,
    x: Axis,
    y: Axis,
    layers: Vec<Layer>,
    /// What the colours of its grid stand for.
    colour_bar: Option<String>,
}

impl Panel {
    pub(crate) fn new(title: impl Into<String>, x: Axis, y: Axis) -> Self {
        Self {
            title: title.into(),
            x,
            y,
            layers: Vec::new(),
            colour_bar: None,
        }
    }

    #[must_use]
    pub(crate) fn with(self, layer: Layer) -> Self {
        self.with_all([layer])
    }

    #[must_use]
    pub(crate) fn with_all(mut self, layers: impl IntoIterator<Item = Layer>) -> Self {
        self.layers.extend(layers);
        self
    }

    /// Draws the scale of its grid to the right of it, under this label.
    #[must_use]
    pub(crate) fn colour_bar(self, label: impl Into<String>) -> Self {
        Self {
            colour_bar: Some(label.into()),
            ..self
        }
    }

    /// The room that the title and the legend take.
    pub(super) fn header_height(&self, width: f64) -> f64 {
        self.legend(width)
            .last()
            .map_or(30.0, |(_, _, (_, y))| y + 15.0)
    }

    /// Each named layer and its place, flowing over as many lines as it takes.
    fn legend(&self, width: f64) -> Vec<(&Layer, String, Point)> {
        let (mut x, mut y) = (INDENT, 14.0 + LINE_HEIGHT + 2.0);
        let mut entries = Vec::new();
        for layer in &self.layers {
            let Some(label) = &layer.label else { continue };
            let label = fitted(label, TICK_SIZE, width - INDENT - KEY_WIDTH);
            let needed = KEY_WIDTH + text_width(&label, TICK_SIZE);
            if x > INDENT && x + needed > width {
                (x, y) = (INDENT, y + LINE_HEIGHT);
            }
            entries.push((layer, label, (x, y)));
            x += needed + 10.0;
        }
        entries
    }

    pub(super) fn draw(&self, canvas: &Canvas, cell: Rect, header: f64, letter: Option<char>) {
        let width = cell.right - cell.left;
        let write = |text: &str, at: Point, size: f64, setting: Setting| {
            canvas.text(text, at, size, setting, Colour::INK)
        };
        if let Some(letter) = letter {
            write(
                &letter.to_string(),
                (cell.left + 6.0, cell.top + 14.0),
                TITLE_SIZE + 2.0,
                Setting::Bold,
            );
        }
        let title = fitted(&self.title, TITLE_SIZE, width - INDENT);
        write(
            &title,
            (cell.left + INDENT, cell.top + 14.0),
            TITLE_SIZE,
            Setting::Left,
        );
        for (layer, label, (x, y)) in self.legend(width) {
            layer.draw_key(canvas, (cell.left + x, cell.top + y));
            write(
                &label,
                (cell.left + x + KEY_WIDTH, cell.top + y),
                TICK_SIZE,
                Setting::Left,
            );
        }

        let extent: Vec<Point> = self.layers.iter().flat_map(Layer::extent).collect();
        let (x, y) = (
            self.x.fit(extent.iter().map(|p| p.0)),
            self.y.fit(extent.iter().map(|p| p.1)),
        );
        let (top, bottom) = (cell.top + header, cell.bottom - 50.0);
        let y_ticks =
            y.ticks(((bottom - top) / if y.is_categorical() { 14.0 } else { 30.0 }) as usize);
        let widest = |ticks: &[(f64, String)]| {
            ticks
                .iter()
                .map(|t| text_width(&t.1, TICK_SIZE))
                .fold(0.0, f64::max)
        };
        let y_room = widest(&y_ticks).clamp(28.0, 0.4 * width);
        let full = self.layers.iter().find_map(Layer::darkest_value);
        let colour_bar = self.colour_bar.as_deref().zip(full);
        let area = Rect {
            left: cell.left + 34.0 + y_room,
            top,
            right: cell.right - colour_bar.map_or(20.0, |_| COLOUR_BAR_ROOM),
            bottom,
        };
        if let Some((label, full)) = colour_bar {
            draw_colour_bar(canvas, area, label, full);
        }
        let span = area.right - area.left;
        let x_room = if x.is_categorical() {
            30.0
        } else {
            (widest(&x.ticks(6)) + 14.0).max(span / 10.0)
        };
        let x_ticks = x.ticks((span / x_room) as usize);
        let frame = Frame { area, x, y };

        self.layers
            .iter()
            .for_each(|layer| layer.draw(canvas, &frame));
        canvas.line(
            [(area.left, top), (area.left, bottom), (area.right, bottom)],
            Colour::INK,
            1.0,
        );
        for (value, label) in &x_ticks {
            let (at, _) = frame.pixel((frame.x.share(*value), 0.0));
            let room = if frame.x.is_categorical() {
                span / x_ticks.len() as f64 - 2.0
            } else {
                span
            };
            canvas.line([(at, bottom), (at, bottom + 4.0)], Colour::INK, 1.0);
            write(
                &fitted(label, TICK_SIZE, room),
                (at, bottom + 14.0),
                TICK_SIZE,
                Setting::Centre,
            );
        }
        for (value, label) in &y_ticks {
            let (_, at) = frame.pixel((0.0, frame.y.share(*value)));
            canvas.line([(area.left - 4.0, at), (area.left, at)], Colour::INK, 1.0);
            write(
                &fitted(label, TICK_SIZE, y_room),
                (area.left - 7.0, at),
                TICK_SIZE,
                Setting::Right,
            );
        }
        write(
            &self.x.label,
            (f64::midpoint(area.left, area.right), bottom + 33.0),
            LABEL_SIZE,
            Setting::Centre,
        );
        write(
            &self.y.label,
            (cell.left + 15.0, f64::midpoint(top, bottom)),
            LABEL_SIZE,
            Setting::Upright,
        );
    }
}

/// The shades from `-full` to `full`, to the right of `area`.
fn draw_colour_bar(canvas: &Canvas, area: Rect, label: &str, full: f64) {
    const SHADES: u32 = 41;
    let (left, right) = (area.right + 8.0, area.right + 20.0);
    let height_of = |share: f64| area.bottom - share * (area.bottom - area.top);
    for shade in 0..SHADES {
        let [from, to] = [shade, shade + 1].map(|edge| f64::from(edge) / f64::from(SHADES));
        let colour = Colour::shade(from + to - 1.0);
        // Shades overlap a little, so that no seam shows between them.
        canvas.rectangle(
            (left, height_of(from) + 0.5),
            (right, height_of(to)),
            colour,
        );
    }
    for (share, value) in [(0.0, -full), (0.5, 0.0), (1.0, full)] {
        let at = (right + 4.0, height_of(share));
        let text = significant(value);
        canvas.text(&text, at, TICK_SIZE, Setting::Left, Colour::INK);
    }
    let at = (area.right + COLOUR_BAR_ROOM - 16.0, height_of(0.5));
    canvas.text(label, at, TICK_SIZE, Setting::Upright, Colour::INK);
}
