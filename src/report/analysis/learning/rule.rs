//! The rule itself: change against the early and the late response, beside what its rivals would give.

use crate::analysis::Analysis;
use crate::analysis::learning::{Course, Shape, ShapePoint};
use crate::report::figure::{Axis, Colour, Figure, Layer, Panel};
use crate::report::limits::{OnCourse, place};

/// The error bars reach this many standard errors to each side.
const ERRORS: f64 = 1.96;

pub(in crate::report::analysis) fn rule_figure(analysis: &Analysis) -> Option<Figure> {
    let learning = &analysis.summary.plasticity.learning;
    let (shape, test) = (learning.shape.as_ref()?, learning.specific.ok()?);
    let course = learning
        .effect
        .ok()
        .map_or(Course::Steady, |effect| effect.course);
    let reach = largest(shape, |point| {
        point.change.abs() + ERRORS * point.sem_change
    });
    if reach <= 0.0 {
        return None;
    }
    let rival = |title: &str, change: fn(&ShapePoint) -> f64| {
        let scale = 0.8 * reach / largest(shape, |point| change(point).abs());
        panel(title, "Change (any scale)", shape, reach, |point| {
            scale * change(point)
        })
    };
    let mut measured = panel(
        "This recording",
        "Change (% of mean)",
        shape,
        reach,
        |point| point.change,
    );
    for (points, colour, _) in curves(shape) {
        let bar = |point: &ShapePoint| {
            [-ERRORS, ERRORS].map(|errors| {
                (
                    late(point),
                    100.0 * (point.change + errors * point.sem_change),
                )
            })
        };
        measured = measured.with(Layer::segments(points.iter().map(bar), colour).size(1.3));
    }
    let panels = vec![
        measured,
        rival("Learning from surprise would give", |point| point.surprise),
        rival("Sharpening would give", |point| point.late),
        rival("Adaptation would give", |point| -point.early),
    ];
    let caption = format!(
        "(a) Change {}, {}, beyond each unit's own gain. Responses are sorted into thirds by their late part, and then by \
         whether their early part is weak or strong for that. Noise that change shares with them is taken out, and the bars \
         are 95% intervals over units. (b–d) The shapes that three causes would give in these same responses. Only under \
         surprise does change both rise with the late response and lie higher where the early one is weak. Random drift \
         looks like a mixture of (b) and (c), which the test allows for and this picture does not.",
        place(test.window),
        OnCourse::new(&[], course, test.blocked).premise()
    );
    Some(
        Figure::new("rule", caption, panels)
            .columns(2)
            .row_height(250.0),
    )
}

fn curves(shape: &Shape) -> [(&[ShapePoint; 3], Colour, &'static str); 2] {
    [
        (&shape.weak_early, Colour::BLUE, "weak early response"),
        (
            &shape.strong_early,
            Colour::VERMILION,
            "strong early response",
        ),
    ]
}

fn largest(shape: &Shape, value: impl Fn(&ShapePoint) -> f64) -> f64 {
    shape
        .weak_early
        .iter()
        .chain(&shape.strong_early)
        .map(value)
        .fold(0.0, f64::max)
}

fn late(point: &ShapePoint) -> f64 {
    100.0 * (1.0 + point.late)
}

fn panel(
    title: &str,
    y_label: &str,
    shape: &Shape,
    reach: f64,
    change: impl Fn(&ShapePoint) -> f64,
) -> Panel {
    let y = Axis::new(y_label).limits(-110.0 * reach, 110.0 * reach);
    let mut panel = Panel::new(title, Axis::new("Late response (% of the unit's mean)"), y)
        .with(Layer::horizontal(0.0, Colour::GREY).dashed());
    for (points, colour, label) in curves(shape) {
        let points = points.map(|point| (late(&point), 100.0 * change(&point)));
        panel = panel
            .with(Layer::line(points, colour).label(label))
            .with(Layer::points(points, colour).size(3.6));
    }
    panel
}
