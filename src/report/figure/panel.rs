//! One pair of axes, with its title and legend.

use serde::{Serialize, Serializer};

use super::axis::Scale;
use super::canvas::{Canvas, Drawing, Point, Rect, Setting, fitted, text_width};
use super::frame::Frame;
use super::{Axis, Colour, Layer};
use crate::report::words::significant;

const TITLE_SIZE: f64 = 14.0;
const KEY_WIDTH: f64 = 21.0;
const COLOUR_BAR_ROOM: f64 = 88.0;
/// The size of the picture beside an answer.
const SMALL_PICTURE: Point = (300.0, 132.0);

/// The sizes of a panel's text and margins, in pixels.
pub(super) struct Style {
    has_title: bool,
    label_size: f64,
    tick_size: f64,
    line_height: f64,
    /// Of the title and the legend.
    indent: f64,
    /// The least room for each tick.
    tick_room: Point,
}

impl Style {
    pub(super) const FULL: Self = Self {
        has_title: true,
        label_size: 13.5,
        tick_size: 12.5,
        line_height: 17.0,
        indent: 26.0,
        tick_room: (0.0, 30.0),
    };
    const SMALL: Self = Self {
        has_title: false,
        label_size: 11.0,
        tick_size: 10.5,
        line_height: 12.0,
        indent: 4.0,
        tick_room: (36.0, 22.0),
    };

    /// Where the first line of the legend lies.
    fn legend_top(&self) -> f64 {
        if self.has_title { 33.0 } else { 8.0 }
    }
}

/// One plot. Its layers are drawn in the order given.
#[derive(Debug, Clone)]
pub(crate) struct Panel {
    /// The name by which scripts find it, if it has one.
    key: Option<&'static str>,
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
            key: None,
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
        for layer in layers {
            // A window that the legend names has to be on the axis.
            for &(from, to) in layer.named_windows() {
                self.x.widen(from, to);
            }
            self.layers.push(layer);
        }
        self
    }

    #[must_use]
    pub(crate) fn keyed(self, key: &'static str) -> Self {
        Self {
            key: Some(key),
            ..self
        }
    }

    /// Labels the scale that is drawn beside a grid.
    #[must_use]
    pub(crate) fn colour_bar(self, label: impl Into<String>) -> Self {
        Self {
            colour_bar: Some(label.into()),
            ..self
        }
    }

    /// The panel alone and without its title, to stand beside an answer.
    pub(crate) fn draw_small(&self) -> Drawing {
        let (right, bottom) = SMALL_PICTURE;
        let cell = Rect {
            left: 0.0,
            top: 0.0,
            right,
            bottom,
        };
        let header = self.header_height(right, &Style::SMALL);
        Canvas::draw(right, bottom, |canvas| {
            self.draw(canvas, cell, header, None, &Style::SMALL)
        })
    }

    /// The room that the title and the legend take.
    pub(super) fn header_height(&self, width: f64, style: &Style) -> f64 {
        let below = |(_, _, (_, y)): &(&Layer, String, Point)| y + style.line_height - 2.0;
        self.legend(width, style)
            .last()
            .map_or(style.legend_top() - 2.0, below)
    }

    /// Each named layer and its place, flowing over as many lines as it takes.
    fn legend(&self, width: f64, style: &Style) -> Vec<(&Layer, String, Point)> {
        let (mut x, mut y) = (style.indent, style.legend_top());
        let mut entries = Vec::new();
        for layer in &self.layers {
            let Some(label) = &layer.label else { continue };
            let label = fitted(label, style.tick_size, width - style.indent - KEY_WIDTH);
            let needed = KEY_WIDTH + text_width(&label, style.tick_size);
            if x > style.indent && x + needed > width {
                (x, y) = (style.indent, y + style.line_height);
            }
            entries.push((layer, label, (x, y)));
            x += needed + 12.0;
        }
        entries
    }

    fn scales(&self) -> [Scale<'_>; 2] {
        let extent: Vec<Point> = self.layers.iter().flat_map(Layer::extent).collect();
        [
            self.x.fit(extent.iter().map(|point| point.0)),
            self.y.fit(extent.iter().map(|point| point.1)),
        ]
    }

    fn scale_of_shades(&self) -> Option<ColourBar<'_>> {
        Some(ColourBar {
            range: self.layers.iter().find_map(Layer::shaded_range)?,
            label: self.colour_bar.as_deref().unwrap_or_default(),
        })
    }

    fn draw_header(&self, canvas: &Canvas, cell: Rect, letter: Option<char>, style: &Style) {
        let width = cell.right - cell.left;
        let write = |text: &str, (x, y): Point, size: f64, setting: Setting| {
            canvas.text(
                text,
                (cell.left + x, cell.top + y),
                size,
                setting,
                Colour::INK,
            )
        };
        if let Some(letter) = letter {
            write(
                &letter.to_string(),
                (6.0, 14.0),
                TITLE_SIZE + 2.0,
                Setting::Bold,
            );
        }
        if style.has_title {
            let title = fitted(&self.title, TITLE_SIZE, width - style.indent);
            write(&title, (style.indent, 14.0), TITLE_SIZE, Setting::Left);
        }
        for (layer, label, (x, y)) in self.legend(width, style) {
            layer.draw_key(canvas, (cell.left + x, cell.top + y));
            write(&label, (x + KEY_WIDTH, y), style.tick_size, Setting::Left);
        }
    }

    pub(super) fn draw(
        &self,
        canvas: &Canvas,
        cell: Rect,
        header: f64,
        letter: Option<char>,
        style: &Style,
    ) {
        self.draw_header(canvas, cell, letter, style);
        let Style {
            label_size,
            tick_size,
            line_height,
            tick_room,
            ..
        } = *style;
        let write = |text: &str, at: Point, size: f64, setting: Setting| {
            canvas.text(text, at, size, setting, Colour::INK)
        };
        let [x, y] = self.scales();
        let (top, bottom) = (cell.top + header, cell.bottom - 2.9 * line_height);
        let y_step = if y.is_categorical() {
            line_height - 3.0
        } else {
            tick_room.1
        };
        let y_ticks = y.ticks(((bottom - top) / y_step) as usize);
        let widest = |ticks: &[(f64, String)]| {
            ticks
                .iter()
                .map(|tick| text_width(&tick.1, tick_size))
                .fold(0.0, f64::max)
        };
        let y_room = widest(&y_ticks).clamp(2.2 * tick_size, 0.4 * (cell.right - cell.left));
        let colour_bar = self.scale_of_shades();
        let area = Rect {
            left: cell.left + 2.0 * line_height + y_room,
            top,
            right: cell.right - colour_bar.as_ref().map_or(20.0, |_| COLOUR_BAR_ROOM),
            bottom,
        };
        if let Some(colour_bar) = colour_bar {
            colour_bar.draw(canvas, area, tick_size);
        }
        let span = area.right - area.left;
        let x_room = if x.is_categorical() {
            (widest(&x.ticks(usize::MAX)) + 6.0).clamp(30.0, 80.0)
        } else {
            (widest(&x.ticks(6)) + 14.0)
                .max(span / 10.0)
                .max(tick_room.0)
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
                &fitted(label, tick_size, room),
                (at, bottom + tick_size + 1.5),
                tick_size,
                Setting::Centre,
            );
        }
        for (value, label) in &y_ticks {
            let (_, at) = frame.pixel((0.0, frame.y.share(*value)));
            canvas.line([(area.left - 4.0, at), (area.left, at)], Colour::INK, 1.0);
            write(
                &fitted(label, tick_size, y_room),
                (area.left - 7.0, at),
                tick_size,
                Setting::Right,
            );
        }
        let below = (
            f64::midpoint(area.left, area.right),
            bottom + tick_size + line_height + 3.5,
        );
        write(&self.x.label, below, label_size, Setting::Centre);
        let beside = (cell.left + line_height - 2.0, f64::midpoint(top, bottom));
        write(&self.y.label, beside, label_size, Setting::Upright);
    }
}

/// With its limits settled, unless they depend on the unit that is drawn.
impl Serialize for Panel {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        #[derive(Serialize)]
        struct Data<'a> {
            key: Option<&'a str>,
            title: &'a str,
            x: Axis,
            y: Axis,
            layers: &'a [Layer],
            colour_bar: Option<ColourBar<'a>>,
        }
        let is_of_unit = self.layers.iter().any(Layer::is_of_unit);
        // A unit brings the range of its own heat map.
        let open_bar = self.colour_bar.as_deref().map(|label| ColourBar {
            label,
            range: [f64::NAN; 2],
        });
        let [x, y] = match is_of_unit {
            true => [self.x.clone(), self.y.clone()],
            false => self.scales().map(|scale| scale.settled()),
        };
        let data = Data {
            key: self.key,
            title: &self.title,
            x,
            y,
            layers: &self.layers,
            colour_bar: self.scale_of_shades().or(open_bar),
        };
        data.serialize(serializer)
    }
}

/// The scale of a grid.
#[derive(Serialize)]
struct ColourBar<'a> {
    label: &'a str,
    range: [f64; 2],
}

impl ColourBar<'_> {
    /// To the right of `area`.
    fn draw(&self, canvas: &Canvas, area: Rect, text_size: f64) {
        const SHADES: u32 = 41;
        let [low, high] = self.range;
        let (left, right) = (area.right + 8.0, area.right + 20.0);
        let height_of = |share: f64| area.bottom - share * (area.bottom - area.top);
        let value_at = |share: f64| low + share * (high - low);
        for shade in 0..SHADES {
            let [from, to] = [shade, shade + 1].map(|edge| f64::from(edge) / f64::from(SHADES));
            let colour = Colour::shade(value_at(f64::midpoint(from, to)) / high);
            // Shades overlap a little, so that no seam shows between them.
            canvas.rectangle(
                (left, height_of(from) + 0.5),
                (right, height_of(to)),
                colour,
            );
        }
        for share in [0.0, 0.5, 1.0] {
            let at = (right + 4.0, height_of(share));
            canvas.text(
                &significant(value_at(share)),
                at,
                text_size,
                Setting::Left,
                Colour::INK,
            );
        }
        let at = (area.right + COLOUR_BAR_ROOM - 16.0, height_of(0.5));
        canvas.text(self.label, at, text_size, Setting::Upright, Colour::INK);
    }
}
