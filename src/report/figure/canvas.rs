//! The few drawing primitives, in CSS pixels, over the SVG backend of plotters.

use std::cell::RefCell;
use std::fmt::Write;

use plotters::coord::Shift;
use plotters::element::{Circle, PathElement, Polygon, Rectangle, Text};
use plotters::prelude::{DrawingArea, IntoDrawingArea, SVGBackend};
use plotters::style::text_anchor::{HPos, Pos, VPos};
use plotters::style::{Color, FontDesc, FontFamily, FontStyle, FontTransform, RGBAColor};

use super::Colour;

/// Plotters rounds to whole pixels, which shows in print, so figures are drawn this much larger and scaled back.
const OVERSAMPLING: f64 = 5.0;
/// Plotters divides font sizes by this.
const FONT_SHRINKAGE: f64 = 1.24;
const INFALLIBLE: &str = "drawing into a string cannot fail";

pub(super) type Point = (f64, f64);

#[derive(Debug, Clone, Copy)]
pub(super) struct Rect {
    pub(super) left: f64,
    pub(super) top: f64,
    pub(super) right: f64,
    pub(super) bottom: f64,
}

/// How a piece of text is set. It is always centred on its line.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Setting {
    Left,
    Centre,
    Right,
    Bold,
    Upright,
}

/// A finished picture.
pub(crate) struct Drawing {
    pub(crate) svg: String,
    /// Unseen circles over the points that stand for units.
    links: String,
}

impl Drawing {
    /// The picture for a page, whose script makes each point lead to its unit.
    pub(crate) fn linked(&self) -> String {
        let end = self.svg.rfind("</svg>").unwrap_or(self.svg.len());
        [&self.svg[..end], &self.links, &self.svg[end..]].concat()
    }
}

pub(super) struct Canvas<'a>(DrawingArea<SVGBackend<'a>, Shift>, RefCell<String>);

impl Canvas<'_> {
    pub(super) fn draw(width: f64, height: f64, paint: impl FnOnce(&Canvas)) -> Drawing {
        let mut svg = String::new();
        let (wide, tall) = device((width, height));
        let links = {
            let backend = SVGBackend::with_string(&mut svg, (wide as u32, tall as u32));
            let canvas = Canvas(backend.into_drawing_area(), RefCell::default());
            canvas.rectangle((0.0, 0.0), (width, height), Colour::WHITE);
            paint(&canvas);
            canvas.0.present().expect(INFALLIBLE);
            canvas.1.take()
        };
        let size = format!(r#"width="{width}" height="{height}" stroke-linejoin="round""#);
        let svg = svg.replacen(&format!(r#"width="{wide}" height="{tall}""#), &size, 1);
        Drawing { svg, links }
    }

    /// Marks `centre` as standing for the `unit`th unit of the recording.
    pub(super) fn link(&self, centre: Point, unit: usize) {
        let (x, y) = device(centre);
        let mut links = self.1.borrow_mut();
        write!(
            links,
            r#"<circle cx="{x}" cy="{y}" r="22" data-unit="{unit}"/>"#
        )
        .expect(INFALLIBLE);
    }

    pub(super) fn line(&self, points: impl IntoIterator<Item = Point>, colour: Colour, width: f64) {
        let mut points: Vec<_> = points.into_iter().map(device).collect();
        points.dedup();
        let style = rgba(colour).stroke_width((width * OVERSAMPLING).round() as u32);
        self.0
            .draw(&PathElement::new(points, style))
            .expect(INFALLIBLE);
    }

    pub(super) fn dashed_line(&self, points: &[Point], colour: Colour, width: f64) {
        const DASH: f64 = 5.0;
        const PERIOD: f64 = 9.0;
        let mut travelled = 0.0;
        for pair in points.windows(2) {
            let (from, to) = (pair[0], pair[1]);
            let length = (to.0 - from.0).hypot(to.1 - from.1);
            let at = |along: f64| {
                (
                    from.0 + (to.0 - from.0) * along / length,
                    from.1 + (to.1 - from.1) * along / length,
                )
            };
            let mut start = -(travelled % PERIOD);
            while start < length && length > 0.0 {
                if start + DASH > 0.0 {
                    self.line(
                        [at(f64::max(start, 0.0)), at((start + DASH).min(length))],
                        colour,
                        width,
                    );
                }
                start += PERIOD;
            }
            travelled += length;
        }
    }

    pub(super) fn dot(&self, centre: Point, radius: f64, colour: Colour) {
        let circle = Circle::new(
            device(centre),
            (radius * OVERSAMPLING).round() as u32,
            rgba(colour).filled(),
        );
        self.0.draw(&circle).expect(INFALLIBLE);
    }

    pub(super) fn rectangle(&self, a: Point, b: Point, colour: Colour) {
        let corners = [
            device((a.0.min(b.0), a.1.min(b.1))),
            device((a.0.max(b.0), a.1.max(b.1))),
        ];
        self.0
            .draw(&Rectangle::new(corners, rgba(colour).filled()))
            .expect(INFALLIBLE);
    }

    pub(super) fn polygon(&self, points: impl IntoIterator<Item = Point>, colour: Colour) {
        let points: Vec<_> = points.into_iter().map(device).collect();
        self.0
            .draw(&Polygon::new(points, rgba(colour).filled()))
            .expect(INFALLIBLE);
    }

    pub(super) fn text(&self, text: &str, at: Point, size: f64, setting: Setting, colour: Colour) {
        let weight = if setting == Setting::Bold {
            FontStyle::Bold
        } else {
            FontStyle::Normal
        };
        let family = FontFamily::Name("Arial, Helvetica, sans-serif");
        let mut font = FontDesc::new(family, size * OVERSAMPLING * FONT_SHRINKAGE, weight);
        if setting == Setting::Upright {
            font = font.transform(FontTransform::Rotate270);
        }
        let anchor = match setting {
            Setting::Left | Setting::Bold => HPos::Left,
            Setting::Centre | Setting::Upright => HPos::Center,
            Setting::Right => HPos::Right,
        };
        let colour = rgba(colour);
        let style = font.color(&colour).pos(Pos::new(anchor, VPos::Center));
        // XML has no way to write these, even escaped.
        let text = text.replace(
            |c: char| c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}'),
            " ",
        );
        self.0
            .draw(&Text::new(text, device(at), style))
            .expect(INFALLIBLE);
    }
}

/// A slightly generous estimate, since the reader's fonts are not known.
pub(super) fn text_width(text: &str, size: f64) -> f64 {
    let ems = |c: char| match c {
        'i' | 'j' | 'l' | 't' | 'f' | 'r' | ' ' | '.' | ',' | ':' | '(' | ')' | '/' | '-' => 0.32,
        'm' | 'w' | '%' | 'A'..='Z' => 0.8,
        '\u{2e80}'.. => 1.0,
        _ => 0.57,
    };
    text.chars().map(ems).sum::<f64>() * size
}

/// The text, cut with an ellipsis if it is wider than `width`.
pub(super) fn fitted(text: &str, size: f64, width: f64) -> String {
    if text_width(text, size) <= width {
        return text.into();
    }
    let mut used = size;
    let kept = text.chars().take_while(|c| {
        used += text_width(c.encode_utf8(&mut [0; 4]), size);
        used <= width
    });
    kept.chain(['…']).collect()
}

fn device((x, y): Point) -> (i32, i32) {
    (
        (x * OVERSAMPLING).round() as i32,
        (y * OVERSAMPLING).round() as i32,
    )
}

fn rgba(Colour([red, green, blue], opacity): Colour) -> RGBAColor {
    RGBAColor(red, green, blue, opacity)
}
