//! How the model and its rivals do at one scale.
//!
//! ```text
//! R² = 1 - the model's squared error / the squared error of the training mean
//! ```
//!
//! Both errors are held out, and summed over units and folds. For conditions they are also summed over both directions:
//! late B from early A, and late A from early B.

use ndarray::Array2;

use super::model::Folds;

use super::results::UnitForecast;
use super::samples::Tunings;
use super::share::{Share, UNITS};
use crate::Signal;

pub(super) struct Scores {
    pub(super) r2: Share,
    pub(super) persistence: Share,
    /// Persistence that first shrinks each unit's early response by how noisy that is.
    ///
    /// Even where every response simply lasts, the best slope is flatter for a noisy unit than for a clear one. The
    /// model can learn that, and so beats the shared slopes without having found any dynamics.
    pub(super) weighted_persistence: Option<Share>,
    /// For a continuous signal, whose indicator may decay at another pace in each unit: persistence that allows for that.
    own_decay: Option<Share>,
    pub(super) ceiling: Option<Share>,

    pub(super) without_outlier: Option<WithoutOutlier>,
}

/// The scores without the condition that adds most to the ceiling.
///
/// This takes a new fit: an extreme condition moves the mean, and so makes all the others look tuned and predictable.
pub(super) struct WithoutOutlier {
    pub(super) condition: usize,
    pub(super) r2: f64,
    pub(super) ceiling: f64,
}

impl WithoutOutlier {
    fn of(tunings: &Tunings) -> Option<Self> {
        let parts = tunings.ceiling().part.sum_axis(UNITS);
        let condition = (0..parts.len()).max_by(|&a, &b| parts[a].total_cmp(&parts[b]))?;
        let others = tunings.without(condition);
        let others = Tunings(&others);
        Some(Self {
            condition,
            r2: r2_of_conditions(&others).value(),
            ceiling: others.ceiling().value(),
        })
    }
}

/// The model's R² alone.
pub(super) fn r2_of_conditions(tunings: &Tunings) -> Share {
    let [forward, backward] = [0, 1].map(|set| tunings.crossed(set));
    let model = forward.errors_of_model() + backward.errors_of_model();
    let mean = forward.errors_of_mean() + backward.errors_of_mean();
    Share::gained(&model, &mean)
}

impl Scores {
    pub(super) fn of_blocks(folds: &Folds) -> Self {
        Self::new(
            &folds.errors_of_model(),
            &folds.errors_of_shared(),
            &folds.errors_of_mean(),
        )
    }

    pub(super) fn of_conditions(tunings: &Tunings, signal: Signal) -> Self {
        let [forward, backward] = [0, 1].map(|set| tunings.crossed(set));
        let both = |errors: &dyn Fn(&Folds) -> Array2<f64>| errors(&forward) + errors(&backward);
        let model = both(&Folds::errors_of_model);
        let mean = both(&Folds::errors_of_mean);
        let reliabilities = tunings.early_reliabilities();
        let shrunk = both(&|folds| folds.with_scaled_early(&reliabilities).errors_of_shared());
        Self {
            weighted_persistence: Some(Share::gained(&shrunk, &mean)),
            own_decay: (signal == Signal::Continuous)
                .then(|| Share::gained(&both(&Folds::errors_of_own_decay), &mean)),
            ceiling: Some(tunings.ceiling()),
            without_outlier: WithoutOutlier::of(tunings),
            ..Self::new(&model, &both(&Folds::errors_of_shared), &mean)
        }
    }

    fn new(model: &Array2<f64>, shared: &Array2<f64>, mean: &Array2<f64>) -> Self {
        Self {
            r2: Share::gained(model, mean),
            persistence: Share::gained(shared, mean),
            weighted_persistence: None,
            own_decay: None,
            ceiling: None,

            without_outlier: None,
        }
    }

    /// The model's gain over each form of persistence.
    fn gains(&self) -> impl Iterator<Item = Share> {
        let rivals = [&self.persistence]
            .into_iter()
            .chain(&self.weighted_persistence)
            .chain(&self.own_decay);
        rivals.map(|rival| self.r2.less(rival))
    }

    /// Its gain over the better form.
    pub(super) fn gain(&self) -> Share {
        self.gains()
            .min_by(|a, b| a.value().total_cmp(&b.value()))
            .expect("there is always one form")
    }

    /// The model has to beat every form, so the largest p stands.
    pub(super) fn p_beyond_persistence(&self) -> f64 {
        self.gains().map(|gain| gain.p()).fold(0.0, f64::max)
    }

    /// One for each unit that counts.
    pub(super) fn of_units(&self) -> Vec<UnitForecast> {
        let parts = self.r2.parts().into_iter().enumerate();
        let units = parts.map(|(row, share_r2)| UnitForecast {
            share_r2,
            r2: self.r2.of_unit(row),
            persistence_r2: self.persistence.of_unit(row),
            ceiling: self.ceiling.as_ref().map(|ceiling| ceiling.of_unit(row)),
        });
        units.collect()
    }
}
