//! The responses of both sides, their difference, and the table of all differences.

use super::{interval, name, side, unit};
use crate::analysis::Analysis;
use crate::analysis::contrast::{Contrast, Difference, Quantity, TrialDesign};
use crate::report::figure::{Axis, Colour, Figure, Layer, Panel};
use crate::report::page::Page;
use crate::report::words::{capitalised, p_value, significant, with_unit};

const COLOURS: [Colour; 2] = [Colour::VERMILION, Colour::BLUE];
const TIME: &str = "Time from stimulus (ms)";

fn contrast(analysis: &Analysis) -> Option<&Contrast> {
    analysis.stages.contrast.as_ref()?.ok()
}

fn windows(trials: &TrialDesign) -> [Layer; 2] {
    let span =
        |[start, end]: [f64; 2], colour: Colour| Layer::spans([(start, end)], colour.faded(0.18));
    [
        span(trials.early_ms, Colour::SKY),
        span(trials.late_ms, Colour::ORANGE),
    ]
}

fn responses(contrast: &Contrast, y: String) -> Option<Panel> {
    let trials = contrast
        .summary()
        .trials
        .as_ref()
        .filter(|_| !contrast.course.is_empty())?;
    let mut panel =
        Panel::new("Both sides", Axis::new(TIME), Axis::new(y)).with_all(windows(trials));
    for own in [1, 0] {
        let points = || {
            contrast
                .course
                .iter()
                .map(|point| (point.time_ms, point.rates[own], point.sems[own]))
        };
        let band = points().map(|(time, rate, sem)| [time, rate - sem, rate + sem]);
        let line = Layer::line(points().map(|(time, rate, _)| (time, rate)), COLOURS[own]);
        panel = panel
            .with(Layer::band(band, COLOURS[own].faded(0.2)))
            .with(line.label(side(contrast.summary(), own)));
    }
    Some(panel)
}

fn difference(contrast: &Contrast, analysis: &Analysis) -> Option<Panel> {
    let [early, late] = windows(contrast.summary().trials.as_ref()?);
    let points = || {
        contrast
            .course
            .iter()
            .filter_map(|point| Some((point.time_ms, point.difference?)))
    };
    let panel = Panel::new(
        "Their difference",
        Axis::new(TIME),
        Axis::new(with_unit("Difference", analysis.signal)),
    )
    .with_all([
        early.label("early"),
        late.label("late"),
        Layer::horizontal(0.0, Colour::GREY).dashed(),
    ])
    .with(Layer::band(
        points().map(|(time, own)| [time, own.ci[0], own.ci[1]]),
        Colour::INK.faded(0.15),
    ))
    .with(
        Layer::line(points().map(|(time, own)| (time, own.value)), Colour::INK).label("difference"),
    );
    Some(panel)
}

fn units(contrast: &Contrast, analysis: &Analysis) -> Option<Panel> {
    let summary = contrast.summary();
    let late = Vec::from_iter(contrast.units.iter().filter(|test| test.window == "late"));
    let rates = || late.iter().flat_map(|test| [test.rates.a, test.rates.b]);
    let ends = [rates().reduce(f64::min)?, rates().reduce(f64::max)?];
    let points = |differs: bool| {
        let tests = late
            .iter()
            .filter(move |test| (test.q <= summary.alpha) == differs);
        tests.map(|test| (test.place, (test.rates.b, test.rates.a)))
    };
    let [x, y] = [1, 0].map(|own| Axis::new(with_unit(&side(summary, own), analysis.signal)));
    let panel = Panel::new("Each unit's late response", x, y)
        .with(
            Layer::line(ends.map(|end| (end, end)), Colour::GREY)
                .dashed()
                .label("equal"),
        )
        .with(Layer::units(points(false), Colour::GREY).label("not shown"))
        .with(Layer::units(points(true), Colour::PURPLE).label("differs"));
    Some(panel)
}

/// A quantity of the packets on each side, and the difference with its interval.
fn of_packets(contrast: &Contrast, quantity: Quantity) -> Option<Panel> {
    let summary = contrast.summary();
    let own = summary.of(quantity).ok()?;
    let names = vec![side(summary, 0), side(summary, 1), "difference".into()];
    let y = if quantity == Quantity::Transfer {
        "Mean r"
    } else {
        "Packets a minute"
    };
    let panel = Panel::new(
        capitalised(name(quantity)),
        Axis::categories("", names),
        Axis::new(y).including(0.0),
    )
    .with(Layer::bars([(0.0, own.a)], 0.6, COLOURS[0]))
    .with(Layer::bars([(1.0, own.b)], 0.6, COLOURS[1]))
    .with(Layer::horizontal(0.0, Colour::GREY))
    .with(Layer::segments([own.ci.map(|end| (2.0, end))], Colour::INK).size(1.4))
    .with(Layer::points([(2.0, own.difference)], Colour::INK).size(3.6));
    Some(panel)
}

pub(in crate::report) fn picture(analysis: &Analysis) -> Option<Panel> {
    let contrast = contrast(analysis)?;
    let of_states = of_packets(contrast, Quantity::Transfer)
        .or_else(|| of_packets(contrast, Quantity::PacketRate));
    of_states.or_else(|| responses(contrast, with_unit("Rate", analysis.signal)))
}

pub(in crate::report) fn section(page: &mut Page, analysis: &Analysis) {
    let Some(contrast) = contrast(analysis) else {
        return;
    };
    table(page, contrast, analysis);
    if let Some(responses) = responses(contrast, with_unit("Rate", analysis.signal)) {
        let caption = "(a) The mean unit's activity on each side, matched as in the tests, with standard errors. (b) The first \
            side less the second, with the 95% interval of each bin. (c) Each unit on one side against the other.";
        let panels = [
            Some(responses),
            difference(contrast, analysis),
            units(contrast, analysis),
        ];
        page.figure(Figure::new(
            "contrast",
            caption,
            panels.into_iter().flatten().collect(),
        ));
    }
    let panels =
        [Quantity::PacketRate, Quantity::Transfer].map(|quantity| of_packets(contrast, quantity));
    if panels.iter().any(Option::is_some) {
        let caption =
            "The packets of each state, and the first state less the second with its 95% interval.";
        page.figure(Figure::new(
            "contrast-packets",
            caption,
            panels.into_iter().flatten().collect(),
        ));
    }
}

fn table(page: &mut Page, contrast: &Contrast, analysis: &Analysis) {
    let summary = contrast.summary();
    let row = |(quantity, own): (Quantity, &Difference)| {
        let (title, b) = match quantity {
            Quantity::Surprise => (
                "Surprise".into(),
                format!("{} predicted", significant(own.b)),
            ),
            _ => (
                capitalised(name(quantity).trim_start_matches("the ")),
                significant(own.b),
            ),
        };
        let difference = significant(own.difference) + unit(quantity, analysis.signal);
        vec![
            title,
            significant(own.a),
            b,
            difference,
            interval(own),
            p_value(own.p_adjusted),
        ]
    };
    let [a, b] = [0, 1].map(|own| side(summary, own));
    page.table(
        &["", &a, &b, "Difference", "95% CI", "Corrected p"],
        summary.differences().map(row).collect(),
    );

    // What can never apply to this kind of contrast is not missed.
    let could_apply = |quantity: &Quantity| match quantity.is_of_packets() {
        true => summary.column == "state",
        false => summary.trials.is_some() || *quantity == Quantity::Late,
    };
    for quantity in Quantity::ALL.into_iter().filter(could_apply) {
        if let Err(skip) = summary.of(quantity).as_result() {
            page.paragraph(format!(
                "{} was not contrasted: {}.",
                capitalised(name(quantity)),
                skip.reason
            ));
        }
    }
}
