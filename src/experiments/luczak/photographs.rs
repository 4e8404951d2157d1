//! CIFAR-10 images as the convolutional network gets them.

use rand::Rng;

use crate::models::convolutional::COLOURS;
use crate::stats::random::Generator;

pub(super) const SIDE: usize = 32;
const MEANS: [f32; COLOURS] = [0.4914, 0.4822, 0.4465];
const SPREADS: [f32; COLOURS] = [0.2023, 0.1994, 0.2010];

/// A shift that repeats the edge pixels, and perhaps a mirror flip. The default changes nothing.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Distortion {
    shift: [isize; 2],
    mirrored: bool,
}

impl Distortion {
    pub(super) fn random(largest_shift: usize, random: &mut Generator) -> Self {
        let largest = largest_shift as isize;
        Self {
            shift: [(); 2].map(|()| random.gen_range(-largest..=largest)),
            mirrored: random.gen_bool(0.5),
        }
    }

    /// Turns three planes of bytes into standardised values with the channels last.
    pub(super) fn prepare(self, planes: &[u8]) -> Vec<f32> {
        let moved =
            |at: usize, axis: usize| at.saturating_add_signed(self.shift[axis]).min(SIDE - 1);
        let value = |at: usize| {
            let (y, x, colour) = (
                moved(at / COLOURS / SIDE, 0),
                moved(at / COLOURS % SIDE, 1),
                at % COLOURS,
            );
            let pixel =
                planes[(colour * SIDE + y) * SIDE + if self.mirrored { SIDE - 1 - x } else { x }];
            (f32::from(pixel) / 255.0 - MEANS[colour]) / (3.0 * SPREADS[colour])
        };
        (0..planes.len()).map(value).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_pixel_lands_where_the_shift_and_the_mirror_put_it() {
        let mut planes = [0; COLOURS * SIDE * SIDE];
        planes[(SIDE + 10) * SIDE + 3] = 255;
        let brightest =
            |distortion: Distortion| crate::models::arg_max(&distortion.prepare(&planes));
        assert_eq!(
            brightest(Distortion::default()),
            (10 * SIDE + 3) * COLOURS + 1
        );
        assert_eq!(
            brightest(Distortion {
                shift: [2, -1],
                mirrored: true
            }),
            (8 * SIDE + 29) * COLOURS + 1
        );
    }
}
