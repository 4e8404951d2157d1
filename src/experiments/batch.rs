//! Images as rows for a network.

use rand::seq::SliceRandom;

use crate::io::datasets::{CLASSES, Images};
use crate::models::{Matrix, Rows};
use crate::stats::random::stream;
use crate::{Progress, Result};

/// The training and test images of the whole of MNIST.
pub(super) const MNIST_SIZE: (usize, usize) = (60_000, 10_000);

/// Some images, with pixels from 0 to 1 and one-hot targets.
pub(super) struct Batch {
    pub(super) inputs: Matrix<f32>,
    pub(super) targets: Matrix<f32>,
}

impl Batch {
    pub(super) fn new(images: &Images, chosen: &[usize]) -> Self {
        let mut batch = Self {
            inputs: Matrix::zeros(0, images.pixels_each),
            targets: Matrix::zeros(0, CLASSES),
        };
        batch.load(images, chosen);
        batch
    }

    /// The first `count` images, or all if there are fewer.
    pub(super) fn first(images: &Images, count: usize) -> Self {
        Self::new(images, &(0..count.min(images.len())).collect::<Vec<_>>())
    }

    pub(super) fn load(&mut self, images: &Images, chosen: &[usize]) {
        self.inputs.set_rows(chosen.len());
        self.targets.set_rows(chosen.len());
        self.targets.clear();
        for (row, &index) in chosen.iter().enumerate() {
            let pixels = self.inputs.row_mut(row).iter_mut().zip(images.image(index));
            pixels.for_each(|(slot, &pixel)| *slot = f32::from(pixel) / 255.0);
            self.targets.row_mut(row)[images.label(index)] = 1.0;
        }
    }

    pub(super) fn len(&self) -> usize {
        self.inputs.rows()
    }

    pub(super) fn views(&self) -> (Rows<'_, f32>, Rows<'_, f32>) {
        (self.inputs.view(), self.targets.view())
    }
}

/// The order of the images in an epoch.
pub(super) fn shuffled(count: usize, seed: u64, epoch: usize) -> Vec<usize> {
    let mut order: Vec<usize> = (0..count).collect();
    order.shuffle(&mut stream(seed, "order of images", epoch as u64));
    order
}

/// The percentage of the first `most` images that `classify` gets wrong.
pub(super) fn error_percent(
    images: &Images,
    most: usize,
    progress: &dyn Progress,
    mut classify: impl FnMut(&Batch) -> Vec<usize>,
) -> Result<f64> {
    let indices: Vec<usize> = (0..most.min(images.len())).collect();
    let mut mistakes = 0;
    for chosen in indices.chunks(1000) {
        progress.check()?;
        let answers = classify(&Batch::new(images, chosen));
        for (&index, answer) in chosen.iter().zip(answers) {
            mistakes += usize::from(images.label(index) != answer);
        }
    }
    Ok((100 * mistakes) as f64 / indices.len() as f64)
}

/// What the scores of a run are called, so that a held-out score is never taken for a test score.
pub(super) fn scored_on(holdout: usize) -> &'static str {
    if holdout > 0 { "holdout" } else { "test" }
}
