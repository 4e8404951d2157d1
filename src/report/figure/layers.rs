//! The marks that a panel can hold.

use serde::Serialize;

use super::Colour;
use super::canvas::{Canvas, Point, Setting};
use super::frame::{Frame, is_inside};

/// One set of marks in one colour. Points that are not finite are skipped.
#[derive(Debug, Clone, Serialize)]
pub(crate) struct Layer {
    #[serde(flatten)]
    marks: Marks,
    colour: Colour,
    /// The width of a line or the radius of a point, in pixels.
    size: f64,
    dashed: bool,
    pub(super) label: Option<String>,
    /// For each of its points, the place in the recording of the unit that it stands for.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    units: Vec<usize>,
}

#[derive(Debug, Clone, Serialize)]
#[serde(tag = "kind", content = "data", rename_all = "snake_case")]
enum Marks {
    /// Separate polylines.
    Lines(Vec<Vec<Point>>),
    Points(Vec<Point>),
    /// Opposite corners.
    Boxes(Vec<[Point; 2]>),
    /// From one `x` to another, over the whole height.
    Spans(Vec<(f64, f64)>),
    /// `x`, and the lower and upper `y` there.
    Band(Vec<[f64; 3]>),
    Horizontal(f64),
    Vertical(f64),
    /// A few words in the middle of a panel that has nothing to show.
    Note(String),
    /// `rows[y][x]`, shaded up to the magnitude `full`.
    Grid {
        rows: Vec<Vec<f64>>,
        full: f64,
    },
    /// Stands for marks that differ from unit to unit. Whoever draws a unit puts in its series of this name.
    OfUnit {
        series: &'static str,
        /// Where the values of a curve lie, or the edges of a heat map's columns.
        x: Vec<f64>,
    },
}

impl Layer {
    fn new(marks: Marks, colour: Colour, size: f64) -> Self {
        Self {
            marks,
            colour,
            size,
            dashed: false,
            label: None,
            units: Vec::new(),
        }
    }

    pub(crate) fn line(points: impl IntoIterator<Item = Point>, colour: Colour) -> Self {
        Self::new(
            Marks::Lines(vec![points.into_iter().collect()]),
            colour,
            1.6,
        )
    }

    /// Separate straight strokes: raster ticks, error bars, the arrows of a flow.
    pub(crate) fn segments(ends: impl IntoIterator<Item = [Point; 2]>, colour: Colour) -> Self {
        Self::new(
            Marks::Lines(ends.into_iter().map(Vec::from).collect()),
            colour,
            1.0,
        )
    }

    pub(crate) fn points(points: impl IntoIterator<Item = Point>, colour: Colour) -> Self {
        Self::new(Marks::Points(points.into_iter().collect()), colour, 2.8)
    }

    /// Points that each stand for a unit, given by its place in the recording. In a report they lead to it.
    pub(crate) fn units(points: impl IntoIterator<Item = (usize, Point)>, colour: Colour) -> Self {
        let (units, points): (Vec<usize>, Vec<Point>) = points.into_iter().unzip();
        Self {
            units,
            ..Self::points(points, colour)
        }
    }

    /// The marks of whichever unit is drawn; see [`Marks::OfUnit`].
    pub(crate) fn of_unit(series: &'static str, x: Vec<f64>, colour: Colour) -> Self {
        Self::new(Marks::OfUnit { series, x }, colour, 1.6)
    }

    /// Rectangles, given by opposite corners.
    pub(crate) fn boxes(corners: impl IntoIterator<Item = [Point; 2]>, colour: Colour) -> Self {
        Self::new(Marks::Boxes(corners.into_iter().collect()), colour, 0.0)
    }

    /// Bars from zero, given as their centre and height.
    pub(crate) fn bars(tops: impl IntoIterator<Item = Point>, width: f64, colour: Colour) -> Self {
        let boxes = tops
            .into_iter()
            .map(|(x, y)| [(x - width / 2.0, 0.0), (x + width / 2.0, y)]);
        Self::boxes(boxes, colour)
    }

    /// Counts in `bins` equal bins from `low` to `high`. Values beyond them count in the outer bins.
    pub(crate) fn histogram(
        values: &[f64],
        (low, high): (f64, f64),
        bins: usize,
        colour: Colour,
    ) -> Self {
        let width = (high - low) / bins as f64;
        let mut counts = vec![0.0; bins];
        for value in values.iter().filter(|value| value.is_finite()) {
            counts[(((value - low) / width) as usize).min(bins - 1)] += 1.0;
        }
        let tops = counts
            .into_iter()
            .enumerate()
            .map(|(bin, count)| (low + (bin as f64 + 0.5) * width, count));
        Self::bars(tops, 0.92 * width, colour)
    }

    /// Shading over the whole height, between each pair of `x`.
    pub(crate) fn spans(ranges: impl IntoIterator<Item = (f64, f64)>, colour: Colour) -> Self {
        Self::new(Marks::Spans(ranges.into_iter().collect()), colour, 0.0)
    }

    /// Shading between two curves, given as `[x, lower, upper]`.
    pub(crate) fn band(slices: impl IntoIterator<Item = [f64; 3]>, colour: Colour) -> Self {
        Self::new(Marks::Band(slices.into_iter().collect()), colour, 0.0)
    }

    pub(crate) fn horizontal(y: f64, colour: Colour) -> Self {
        Self::new(Marks::Horizontal(y), colour, 1.0)
    }

    pub(crate) fn vertical(x: f64, colour: Colour) -> Self {
        Self::new(Marks::Vertical(x), colour, 1.0)
    }

    /// A cell centred on `(x, y)` for each `rows[y][x]`: white at 0, darkest at `±full`, grey for NaN.
    /// Cells that are large enough show their value; [`Panel::colour_bar`](super::Panel::colour_bar) gives the scale.
    pub(crate) fn grid(rows: Vec<Vec<f64>>, full: f64) -> Self {
        Self::new(Marks::Grid { rows, full }, Colour::BLUE, 0.0)
    }

    pub(crate) fn note(text: impl Into<String>) -> Self {
        Self::new(Marks::Note(text.into()), Colour::GREY, 15.0)
    }

    /// Names the layer in the legend.
    #[must_use]
    pub(crate) fn label(self, label: impl Into<String>) -> Self {
        Self {
            label: Some(label.into()),
            ..self
        }
    }

    #[must_use]
    pub(crate) fn size(self, size: f64) -> Self {
        Self { size, ..self }
    }

    #[must_use]
    pub(crate) fn dashed(self) -> Self {
        Self {
            dashed: true,
            ..self
        }
    }

    /// The values at the two ends of a grid's scale. It starts at 0 if nothing is negative.
    pub(super) fn shaded_range(&self) -> Option<[f64; 2]> {
        let Marks::Grid { rows, full } = &self.marks else {
            return None;
        };
        let is_signed = rows.iter().flatten().any(|&value| value < 0.0);
        Some([if is_signed { -full } else { 0.0 }, *full])
    }

    /// The windows that it shades, if the legend names them.
    pub(super) fn named_windows(&self) -> &[(f64, f64)] {
        match (&self.marks, &self.label) {
            (Marks::Spans(spans), Some(_)) => spans,
            _ => &[],
        }
    }

    pub(super) fn is_of_unit(&self) -> bool {
        matches!(self.marks, Marks::OfUnit { .. })
    }

    /// The points that the axes should span.
    pub(super) fn extent(&self) -> Vec<Point> {
        match &self.marks {
            Marks::Lines(lines) => lines.concat(),
            Marks::Points(points) => points.clone(),
            Marks::Boxes(boxes) => boxes.concat(),
            Marks::Band(slices) => slices
                .iter()
                .flat_map(|&[x, low, high]| [(x, low), (x, high)])
                .collect(),
            Marks::Spans(spans) => (spans.iter())
                .flat_map(|&(from, to)| [(from, f64::NAN), (to, f64::NAN)])
                .collect(),
            Marks::Note(_) | Marks::OfUnit { .. } => Vec::new(),
            Marks::Horizontal(y) => vec![(f64::NAN, *y)],
            Marks::Vertical(x) => vec![(*x, f64::NAN)],
            Marks::Grid { rows, .. } => {
                vec![
                    (-0.5, -0.5),
                    (
                        rows.first().map_or(0, Vec::len) as f64 - 0.5,
                        rows.len() as f64 - 0.5,
                    ),
                ]
            }
        }
    }

    /// Draws the legend's sample, 16 pixels wide, from `(x, y)` to the right.
    pub(super) fn draw_key(&self, canvas: &Canvas, (x, y): Point) {
        match self.marks {
            Marks::Points(_) => canvas.dot(
                (x + 10.0, y),
                3.5,
                self.colour.faded(self.colour.1.max(0.8)),
            ),
            Marks::Boxes(_) | Marks::Spans(_) | Marks::Band(_) | Marks::Grid { .. } => {
                canvas.rectangle((x + 3.0, y - 5.0), (x + 16.0, y + 5.0), self.colour);
            }
            _ => self.stroke(canvas, &[(x, y), (x + 16.0, y)]),
        }
    }

    pub(super) fn draw(&self, canvas: &Canvas, frame: &Frame) {
        match &self.marks {
            Marks::Lines(lines) => {
                lines
                    .iter()
                    .flat_map(|line| frame.visible_runs(line))
                    .for_each(|run| self.stroke(canvas, &run));
            }
            Marks::Points(points) => {
                for (index, &point) in points.iter().enumerate() {
                    let share = frame.shares(point);
                    if is_inside(share) {
                        canvas.dot(frame.pixel(share), self.size, self.colour);
                        if let Some(&unit) = self.units.get(index) {
                            canvas.link(frame.pixel(share), unit);
                        }
                    }
                }
            }
            Marks::Boxes(boxes) => boxes
                .iter()
                .for_each(|&corners| self.fill(canvas, frame, corners)),
            Marks::Spans(spans) => {
                for &(from, to) in spans {
                    self.fill(
                        canvas,
                        frame,
                        [(from, f64::NEG_INFINITY), (to, f64::INFINITY)],
                    );
                }
            }
            Marks::OfUnit { .. } => {}
            Marks::Band(slices) => {
                let outline = slices
                    .iter()
                    .map(|s| (s[0], s[1]))
                    .chain(slices.iter().rev().map(|s| (s[0], s[2])));
                canvas.polygon(
                    outline.filter_map(|point| frame.clamped(point)),
                    self.colour,
                );
            }
            Marks::Horizontal(y) => {
                self.rule(canvas, frame, [0.0, 1.0].map(|x| (x, frame.y.share(*y))))
            }
            Marks::Vertical(x) => {
                self.rule(canvas, frame, [0.0, 1.0].map(|y| (frame.x.share(*x), y)))
            }
            Marks::Note(text) => canvas.text(
                text,
                frame.pixel((0.5, 0.5)),
                self.size,
                Setting::Centre,
                self.colour,
            ),
            Marks::Grid { rows, full } => draw_grid(canvas, frame, rows, *full),
        }
    }

    fn fill(&self, canvas: &Canvas, frame: &Frame, corners: [Point; 2]) {
        if let [Some(a), Some(b)] = corners.map(|corner| frame.clamped(corner))
            && a.0 != b.0
            && a.1 != b.1
        {
            canvas.rectangle(a, b, self.colour);
        }
    }

    fn rule(&self, canvas: &Canvas, frame: &Frame, ends: [Point; 2]) {
        if is_inside(ends[0]) {
            self.stroke(canvas, &ends.map(|end| frame.pixel(end)));
        }
    }

    fn stroke(&self, canvas: &Canvas, points: &[Point]) {
        if self.dashed {
            canvas.dashed_line(points, self.colour, self.size);
        } else {
            canvas.line(points.iter().copied(), self.colour, self.size);
        }
    }
}

fn draw_grid(canvas: &Canvas, frame: &Frame, rows: &[Vec<f64>], full: f64) {
    for (y, row) in rows.iter().enumerate() {
        for (x, &value) in row.iter().enumerate() {
            let corners = [-0.5, 0.5].map(|step| frame.clamped((x as f64 + step, y as f64 + step)));
            let [Some(a), Some(b)] = corners else {
                continue;
            };
            let colour = if value.is_nan() {
                Colour::GREY.faded(0.2)
            } else {
                Colour::shade(value / full)
            };
            canvas.rectangle(a, b, colour);
            if value.is_finite() && b.0 - a.0 >= 34.0 && a.1 - b.1 >= 15.0 {
                let ink = if value.abs() > 0.62 * full {
                    Colour::WHITE
                } else {
                    Colour::INK
                };
                let centre = (f64::midpoint(a.0, b.0), f64::midpoint(a.1, b.1));
                canvas.text(
                    &crate::report::words::fixed(value, 2),
                    centre,
                    12.0,
                    Setting::Centre,
                    ink,
                );
            }
        }
    }
}
