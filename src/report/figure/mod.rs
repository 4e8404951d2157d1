//! Figures described once, as data. They are drawn here as SVG, and from their JSON by Python on matplotlib axes.
//!
//! Legends and titles sit above the plotting area, so nothing can cover the data.

mod axis;
mod canvas;
mod frame;
mod layers;
mod palette;
mod panel;

pub(crate) use axis::Axis;
pub(crate) use layers::Layer;
pub(crate) use palette::Colour;
pub(crate) use panel::Panel;

pub(crate) use canvas::Drawing;
use canvas::{Canvas, Rect};
use panel::Style;
use serde::Serialize;

/// The width of every figure, in CSS pixels. Printed 180 mm wide, its smallest text is about 7 pt.
const WIDTH: f64 = 900.0;

/// A grid of panels with a caption.
#[derive(Debug, Clone, Serialize)]
pub(crate) struct Figure {
    /// The file's name in `figures/`, without its ending.
    pub(crate) name: String,
    pub(crate) caption: String,
    panels: Vec<Panel>,
    columns: usize,
    row_height: f64,
}

impl Figure {
    /// The panels side by side, three to a row at most.
    pub(crate) fn new(
        name: impl Into<String>,
        caption: impl Into<String>,
        panels: Vec<Panel>,
    ) -> Self {
        let columns = if panels.len() == 4 {
            2
        } else {
            panels.len().clamp(1, 3)
        };
        Self {
            name: name.into(),
            caption: caption.into(),
            panels,
            columns,
            row_height: 310.0,
        }
    }

    #[must_use]
    pub(crate) fn columns(self, columns: usize) -> Self {
        Self {
            columns: columns.max(1),
            ..self
        }
    }

    #[must_use]
    pub(crate) fn row_height(self, row_height: f64) -> Self {
        Self { row_height, ..self }
    }

    pub(crate) fn draw(&self) -> Drawing {
        let width = WIDTH / self.columns as f64;
        let rows = self.panels.len().div_ceil(self.columns);
        Canvas::draw(WIDTH, self.row_height * rows as f64, |canvas| {
            for (row, panels) in self.panels.chunks(self.columns).enumerate() {
                // Panels of a row share the height of their headers, so that their axes line up.
                let header = panels
                    .iter()
                    .map(|panel| panel.header_height(width, &Style::FULL))
                    .fold(0.0, f64::max);
                for (column, panel) in panels.iter().enumerate() {
                    let (left, top) = (column as f64 * width, row as f64 * self.row_height);
                    let cell = Rect {
                        left,
                        top,
                        right: left + width,
                        bottom: top + self.row_height,
                    };
                    let letter = ('a'..='z')
                        .nth(row * self.columns + column)
                        .filter(|_| self.panels.len() > 1);
                    panel.draw(canvas, cell, header, letter, &Style::FULL);
                }
            }
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn text_stays_text_and_undefined_points_are_skipped() {
        let panel =
            Panel::new("<b>x</b>\u{1}", Axis::new("x"), Axis::log("y")).with(Layer::points(
                [(0.0, 1.0), (f64::NAN, 2.0), (1.0, 0.0), (2.0, 10.0)],
                Colour::BLUE,
            ));
        let svg = Figure::new("f", "", vec![panel]).draw().svg;
        let document = roxmltree::Document::parse(&svg).unwrap();
        assert!(
            document
                .descendants()
                .any(|node| node.text().is_some_and(|text| text.contains("<b>x</b>")))
        );
        assert_eq!(
            document
                .descendants()
                .filter(|node| node.has_tag_name("circle"))
                .count(),
            2
        );
    }

    #[test]
    fn a_window_in_the_legend_is_on_the_axis_and_a_heat_map_has_a_colour_bar() {
        let panel = Panel::new("", Axis::new("x").limits(0.0, 60.0), Axis::new("y"))
            .with(Layer::spans([(70.0, 110.0)], Colour::ORANGE).label("late"))
            .with(Layer::grid(vec![vec![0.5, 2.0]], 2.0));
        let data = serde_json::json!(panel);
        assert_eq!(data["x"]["limits"], serde_json::json!([0.0, 110.0]));
        assert_eq!(data["colour_bar"]["range"], serde_json::json!([0.0, 2.0]));
    }
}
