//! The size of learning over animals: its finding, its forest plot and its methods.

use crate::analysis::learning::{Basis, Reach};
use crate::analysis::{Finding, Standing};
use crate::report::figure::{Axis, Colour, Figure, Layer, Panel};
use crate::report::finding::Words;
use crate::report::limits::{self, OnCourse, proviso};
use crate::report::words::{counted, p_equals};
use crate::study::{Conclusion, PooledLearning};

pub(super) const METHODS: &str = " Within units, the sums behind the size of learning k and behind each part of its test were added over an \
    animal's recordings and then over animals. Their error is that of the recordings or, with Student's distribution, the scatter \
    between animals, whichever is more cautious. Across units, k was pooled with random effects and the Hartung-Knapp interval.";

fn basis(learning: &PooledLearning) -> &'static str {
    match learning.basis {
        Basis::WithinUnits => "within units",
        Basis::AcrossUnits => "across units",
    }
}

pub(super) fn words(learning: &PooledLearning, finding: &Finding) -> Words {
    let mut details = vec![size(learning, finding)];
    if let Some(test) = &learning.specific
        && let Some(p) = test
            .p
            .filter(|_| test.conclusion != Conclusion::TooFewAnimals)
    {
        details.push(format!(
            "The test that tells surprise from sharpening gives {} over {}.",
            p_equals(p),
            counted(test.n_animals, "animal")
        ));
    }
    if learning.n_unbounded > 0 {
        details.push(format!(
            "Recordings left out of k because their surprise cannot be told from noise: {}.",
            learning.n_unbounded
        ));
    }
    if learning.n_earlier > 0 {
        details.push(format!(
            "Recordings analysed by version 0.2.0: {}. They hold only the late window and a steady change, and their test \
             does not exclude a change of latency or of state, so analyse them again.",
            learning.n_earlier
        ));
    }
    if learning.n_steps > 0 {
        details.push(format!(
            "Recordings whose change was more like a step than steady, so that k misstates its size: {}. Name their phases with --phases.",
            learning.n_steps
        ));
    }
    if learning.order_is_assumed {
        details.push(
            "Some recordings are cut into trials, whose order is taken as their order in time."
                .into(),
        );
    }
    let sentence = match finding.standing {
        Standing::Found => format!("Across animals, change follows surprise, beyond what sharper tuning or drift would give{}.", super::sized("k\u{a0}=", finding)),
        Standing::Qualified => "Across animals, some surprise seems to become change, but sharpening or drift would give that too.".into(),
        Standing::NotFound => limit(learning),
        Standing::NotTested => "Too few animals have a k to say how much of surprise becomes change.".into(),
    };
    Words::new(format!("Size of learning {}", basis(learning)), sentence).with_all(details)
}

fn main_course(learning: &PooledLearning) -> OnCourse<'_> {
    OnCourse::new(&learning.limits, learning.course, false)
}

fn size(learning: &PooledLearning, finding: &Finding) -> String {
    const K: &str = "the share k of the starting surprise that became change";
    let gives_intervals =
        finding.standing != Standing::NotFound || main_course(learning).away_from_zero().is_some();
    match learning.animals.len() {
        0 => format!("No animal has an estimate of {K}."),
        1 => {
            format!("Only one animal has an estimate of {K}, so there is no interval over animals.")
        }
        n_animals => format!(
            "Over {}, {K} was pooled. {}",
            counted(n_animals, "animal"),
            limits::sizes(&learning.limits, learning.course, false, gives_intervals)
        ),
    }
}

/// What is ruled out, where nothing was found.
fn limit(learning: &PooledLearning) -> String {
    let main = main_course(learning);
    let windows = [Reach::Late, Reach::Whole].map(|window| main.only(window, None));
    match main
        .away_from_zero()
        .or_else(|| windows.iter().find_map(OnCourse::ruled_out))
    {
        Some(clause) => format!(
            "Across animals, {clause}{}.",
            proviso(learning.order_is_assumed)
        ),
        None => {
            "These animals neither show learning from surprise nor rule out a large amount of it."
                .into()
        }
    }
}

pub(super) fn forest(all: &[PooledLearning]) -> Option<Figure> {
    let drawn = || all.iter().filter(|learning| !learning.animals.is_empty());
    let rows = drawn().map(|learning| learning.animals.len() + 1).max()?;
    let caption = "The share k of the starting surprise that became change in the late window, steadily or between the named phases; 0 is \
                   none and 1 is all of it. Blue: each animal whose k is bounded. Red: all animals together. A line is the two-sided \
                   95% interval. The tick is the one-sided 95% limit, which lies inside it.";
    let figure = Figure::new("learning-forest", caption, drawn().map(panel).collect());
    Some(figure.row_height(super::figures::height(rows)))
}

/// The mean is the bottom row, and the first animal the top one.
fn panel(learning: &PooledLearning) -> Panel {
    let animals = || learning.animals.iter().rev().zip((1..).map(f64::from));
    let names = ["All animals".to_string()]
        .into_iter()
        .chain(animals().map(|(animal, _)| animal.animal.clone()));
    let intervals = animals().filter_map(|(animal, y)| Some(animal.ci_k?.map(|k| (k, y))));
    let estimates = animals().filter_map(|(animal, y)| Some((animal.ci_k.and(animal.k)?, y)));
    let k_axis = Axis::new("k").including(-0.1).including(1.1);
    Panel::new(
        format!("Size of learning {}", basis(learning)),
        k_axis,
        Axis::categories("", names.collect()),
    )
    .with_all(limits::none_and_all())
    .with(
        Layer::segments(intervals, Colour::BLUE)
            .size(1.3)
            .label("an animal"),
    )
    .with(Layer::points(estimates, Colour::BLUE).size(3.4))
    .with(
        Layer::segments(
            learning.ci_k.map(|ends| ends.map(|k| (k, 0.0))),
            Colour::VERMILION,
        )
        .size(2.6)
        .label("all animals"),
    )
    .with(
        Layer::segments(
            learning.upper_k.map(|k| [(k, -0.35), (k, 0.35)]),
            Colour::VERMILION,
        )
        .size(2.0),
    )
    .with(Layer::points(learning.k.map(|k| (k, 0.0)), Colour::VERMILION).size(4.6))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::study::AnimalLearning;

    #[test]
    fn one_animal_lacks_an_interval_and_is_not_called_unbounded() {
        let animal = AnimalLearning {
            animal: "rat".into(),
            n_recordings: 1,
            k: Some(0.3),
            ci_k: Some([0.2, 0.4]),
        };
        let with_animals = |count| PooledLearning {
            basis: Basis::WithinUnits,
            animals: vec![animal.clone(); count],
            course: Default::default(),
            limits: Vec::new(),
            n_earlier: 0,
            n_steps: 0,
            n_unbounded: 0,
            order_is_assumed: false,
            k: None,
            ci_k: None,
            upper_k: None,
            specific: None,
        };
        let size = |count| size(&with_animals(count), &Finding::new(Standing::NotTested));
        assert!(size(0).starts_with("No animal has"));
        assert!(size(1).ends_with("no interval over animals."));
        assert!(size(2).contains("It is unbounded"));
    }
}
