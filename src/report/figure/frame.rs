//! The map from values to pixels, and the cutting of marks to the plotting area.

use super::axis::Scale;
use super::canvas::{Point, Rect};

/// A plotting area and its two scales.
pub(super) struct Frame<'a> {
    pub(super) area: Rect,
    pub(super) x: Scale<'a>,
    pub(super) y: Scale<'a>,
}

impl Frame<'_> {
    pub(super) fn shares(&self, (x, y): Point) -> Point {
        (self.x.share(x), self.y.share(y))
    }

    pub(super) fn pixel(&self, (x, y): Point) -> Point {
        let Rect {
            left,
            top,
            right,
            bottom,
        } = self.area;
        (left + x * (right - left), bottom - y * (bottom - top))
    }

    /// The nearest pixel inside the area.
    pub(super) fn clamped(&self, point: Point) -> Option<Point> {
        // `max` sends the NaN that a logarithm makes of a negative value to the lower edge.
        let inside = |share: f64| f64::min(share.max(0.0), 1.0);
        let (x, y) = self.shares(point);
        (!point.0.is_nan() && !point.1.is_nan()).then(|| self.pixel((inside(x), inside(y))))
    }

    /// The pieces of a polyline that lie inside the area, in pixels.
    pub(super) fn visible_runs(&self, line: &[Point]) -> Vec<Vec<Point>> {
        let mut runs: Vec<Vec<Point>> = Vec::new();
        for ends in line
            .windows(2)
            .filter_map(|pair| clip(self.shares(pair[0]), self.shares(pair[1])))
        {
            let [from, to] = ends.map(|end| self.pixel(end));
            match runs.last_mut() {
                Some(run) if run.last() == Some(&from) => run.push(to),
                _ => runs.push(vec![from, to]),
            }
        }
        runs
    }
}

pub(super) fn is_inside((x, y): Point) -> bool {
    [x, y]
        .iter()
        .all(|share| (-1e-9..=1.0 + 1e-9).contains(share))
}

/// The part of a segment that lies in the unit square (Liang and Barsky).
fn clip(from: Point, to: Point) -> Option<[Point; 2]> {
    if is_inside(from) && is_inside(to) {
        return Some([from, to]);
    }
    let (mut enter, mut leave) = (0.0f64, 1.0f64);
    for (start, step) in [(from.0, to.0 - from.0), (from.1, to.1 - from.1)] {
        if !step.is_finite() || (step == 0.0 && !(0.0..=1.0).contains(&start)) {
            return None;
        }
        if step != 0.0 {
            let (a, b) = (-start / step, (1.0 - start) / step);
            (enter, leave) = (enter.max(a.min(b)), leave.min(a.max(b)));
        }
    }
    (enter < leave).then(|| {
        [enter, leave].map(|t| (from.0 + t * (to.0 - from.0), from.1 + t * (to.1 - from.1)))
    })
}
