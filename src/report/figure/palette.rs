//! Colours that stay apart under the common kinds of colour blindness.

use serde::{Serialize, Serializer};

/// Red, green, blue and opacity.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Colour(pub(super) [u8; 3], pub(super) f64);

impl Colour {
    // Okabe and Ito's palette.
    pub(crate) const BLUE: Self = Self([0, 114, 178], 1.0);
    pub(crate) const ORANGE: Self = Self([230, 159, 0], 1.0);
    pub(crate) const GREEN: Self = Self([0, 158, 115], 1.0);
    pub(crate) const VERMILION: Self = Self([213, 94, 0], 1.0);
    pub(crate) const PURPLE: Self = Self([204, 121, 167], 1.0);
    pub(crate) const SKY: Self = Self([86, 180, 233], 1.0);
    pub(crate) const INK: Self = Self([34, 34, 34], 1.0);
    pub(crate) const GREY: Self = Self([140, 140, 140], 1.0);
    pub(super) const WHITE: Self = Self([255, 255, 255], 1.0);

    /// The colour of the `index`th of several series. They repeat after ten.
    pub(crate) fn series(index: usize) -> Self {
        // The last two are the wine and the indigo of Paul Tol's muted palette.
        let (wine, indigo) = (Self([136, 34, 85], 1.0), Self([51, 34, 136], 1.0));
        let (blue, orange, green, sky) = (Self::BLUE, Self::ORANGE, Self::GREEN, Self::SKY);
        [
            blue,
            orange,
            green,
            Self::VERMILION,
            Self::PURPLE,
            sky,
            Self::INK,
            Self::GREY,
            wine,
            indigo,
        ][index % 10]
    }

    #[must_use]
    pub(crate) fn faded(self, opacity: f64) -> Self {
        Self(self.0, opacity)
    }

    /// The shades at -1, -0.5, 0, 0.5 and 1. Those between them are mixed evenly.
    pub(crate) fn shades() -> [Self; 5] {
        [-1.0, -0.5, 0.0, 0.5, 1.0].map(Self::shade)
    }

    /// White at 0, darkening through blue to 1 and through vermilion to -1.
    pub(super) fn shade(value: f64) -> Self {
        let stops: [[u8; 3]; 3] = if value < 0.0 {
            [Self::WHITE.0, [235, 150, 80], [150, 55, 0]]
        } else {
            [Self::WHITE.0, [90, 165, 215], [8, 48, 107]]
        };
        let position = 2.0 * value.abs().min(1.0);
        let (from, to, share) = if position < 1.0 {
            (0, 1, position)
        } else {
            (1, 2, position - 1.0)
        };
        let mix = |channel: usize| {
            f64::from(stops[from][channel]) * (1.0 - share) + f64::from(stops[to][channel]) * share
        };
        Self([0, 1, 2].map(|channel| mix(channel).round() as u8), 1.0)
    }
}

/// As `#rrggbbaa`, which browsers and matplotlib both read.
impl Serialize for Colour {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let [red, green, blue] = self.0;
        let opacity = (255.0 * self.1).round() as u8;
        serializer.collect_str(&format_args!(
            "#{red:02x}{green:02x}{blue:02x}{opacity:02x}"
        ))
    }
}
