//! Axes: their limits, their ticks, and the map from values to positions.

use serde::Serialize;

/// What an axis shows. Its label names the quantity and the unit.
#[derive(Debug, Clone, Serialize)]
pub(crate) struct Axis {
    pub(super) label: String,
    #[serde(flatten)]
    kind: Kind,
    limits: Option<(f64, f64)>,
    included: Vec<f64>,
}

#[derive(Debug, Clone, PartialEq, Serialize)]
#[serde(tag = "kind", content = "names", rename_all = "snake_case")]
enum Kind {
    Linear,
    Whole,
    Log,
    Categories(Vec<String>),
    /// Ticks at these places only, with these names.
    Named(Vec<(f64, String)>),
}

impl Axis {
    /// A linear axis that spans the data.
    pub(crate) fn new(label: impl Into<String>) -> Self {
        Self {
            label: label.into(),
            kind: Kind::Linear,
            limits: None,
            included: Vec::new(),
        }
    }

    /// A linear axis with ticks at whole numbers only.
    pub(crate) fn whole(label: impl Into<String>) -> Self {
        Self {
            kind: Kind::Whole,
            ..Self::new(label)
        }
    }

    /// A logarithmic axis. Values at or below zero are not drawn.
    pub(crate) fn log(label: impl Into<String>) -> Self {
        Self {
            kind: Kind::Log,
            ..Self::new(label)
        }
    }

    /// An axis on which the `i`th name stands at `i`.
    pub(crate) fn categories(label: impl Into<String>, names: Vec<String>) -> Self {
        let limits = Some((-0.5, names.len() as f64 - 0.5));
        Self {
            kind: Kind::Categories(names),
            limits,
            ..Self::new(label)
        }
    }

    pub(crate) fn named(label: impl Into<String>, ticks: Vec<(f64, String)>) -> Self {
        Self {
            kind: Kind::Named(ticks),
            ..Self::new(label)
        }
    }

    /// Fixes the limits. What lies outside them is not drawn.
    #[must_use]
    pub(crate) fn limits(self, low: f64, high: f64) -> Self {
        Self {
            limits: Some((low, high)),
            ..self
        }
    }

    /// Widens the limits to show `value`, and adds no margin beyond it.
    #[must_use]
    pub(crate) fn including(mut self, value: f64) -> Self {
        self.included.push(value);
        self
    }

    /// Widens fixed limits to take in `from` and `to`.
    pub(super) fn widen(&mut self, from: f64, to: f64) {
        self.limits = self.limits.map(|(low, high)| (low.min(from), high.max(to)));
    }

    /// Settles the limits for these data.
    pub(super) fn fit(&self, values: impl Iterator<Item = f64>) -> Scale<'_> {
        let (mut low, mut high) = (f64::INFINITY, f64::NEG_INFINITY);
        for value in values
            .chain(self.included.iter().copied())
            .map(|value| self.warp(value))
        {
            if value.is_finite() {
                (low, high) = (low.min(value), high.max(value));
            }
        }
        let margin = |end: f64| {
            if self.included.iter().any(|&v| self.warp(v) == end) {
                0.0
            } else {
                0.04 * (high - low)
            }
        };
        (low, high) = match self.limits {
            Some((low, high)) => (self.warp(low), self.warp(high)),
            None => (low - margin(low), high + margin(high)),
        };
        if !(high - low).is_finite() {
            (low, high) = (0.0, 1.0);
        } else if high - low <= 1e-12 * low.abs().max(1e-288) {
            let half = (0.1 * low.abs()).max(0.5);
            (low, high) = (low - half, low + half);
        }
        Scale {
            axis: self,
            low,
            high,
        }
    }

    fn warp(&self, value: f64) -> f64 {
        if self.kind == Kind::Log {
            value.log10()
        } else {
            value
        }
    }
}

/// An axis with its limits settled.
pub(super) struct Scale<'a> {
    axis: &'a Axis,
    low: f64,
    high: f64,
}

impl Scale<'_> {
    /// Where `value` lies: 0 at the lower limit and 1 at the upper. Not finite if it has no place.
    pub(super) fn share(&self, value: f64) -> f64 {
        (self.axis.warp(value) - self.low) / (self.high - self.low)
    }

    /// The axis with these limits fixed, so that every way of drawing it shows the same range.
    pub(super) fn settled(&self) -> Axis {
        let [low, high] = [self.low, self.high].map(|end| match self.axis.kind {
            Kind::Log => 10f64.powf(end),
            _ => end,
        });
        self.axis.clone().limits(low, high)
    }

    pub(super) fn is_categorical(&self) -> bool {
        matches!(self.axis.kind, Kind::Categories(_))
    }

    /// At most about `most` round values, with their labels.
    pub(super) fn ticks(&self, most: usize) -> Vec<(f64, String)> {
        let most = most.max(3);
        match &self.axis.kind {
            Kind::Categories(names) => {
                let every = names.len().div_ceil(most).max(1);
                names
                    .iter()
                    .enumerate()
                    .step_by(every)
                    .map(|(index, name)| (index as f64, name.clone()))
                    .collect()
            }
            Kind::Named(ticks) => ticks
                .iter()
                .step_by(ticks.len().div_ceil(most).max(1))
                .cloned()
                .collect(),
            Kind::Log if self.high - self.low >= 0.7 => {
                let span = self.high - self.low;
                let room_in_decade = (most + 1) as f64 / span;
                let factors: &[f64] = match room_in_decade {
                    3.0.. if span < 2.2 => &[1.0, 2.0, 5.0],
                    2.0.. if span < 2.2 => &[1.0, 3.0],
                    _ => &[1.0],
                };
                (self.low.floor() as i32..=self.high.floor() as i32)
                    .filter(|power| power % (span / most as f64).ceil() as i32 == 0)
                    .flat_map(|power| {
                        factors
                            .iter()
                            .map(move |factor| (factor * 10f64.powi(power), -power))
                    })
                    .filter(|(value, _)| (-1e-9..=1.0 + 1e-9).contains(&self.share(*value)))
                    .map(|(value, decimals)| (value, tick_label(value, decimals)))
                    .collect()
            }
            Kind::Log => round_ticks(10f64.powf(self.low), 10f64.powf(self.high), most, 0.0),
            Kind::Whole => round_ticks(self.low, self.high, most, 1.0),
            Kind::Linear => round_ticks(self.low, self.high, most, 0.0),
        }
    }
}

fn round_ticks(low: f64, high: f64, most: usize, smallest_step: f64) -> Vec<(f64, String)> {
    let rough = ((high - low) / most as f64).max(smallest_step);
    let decade = 10f64.powf(rough.log10().floor());
    let step = [1.0, 2.0, 5.0]
        .into_iter()
        .map(|factor| factor * decade)
        .find(|&step| step >= rough * (1.0 - 1e-9));
    let step = step.unwrap_or(10.0 * decade);
    // One tick gives no scale.
    let n_ticks = (high / step).floor() - (low / step).ceil() + 1.0;
    if n_ticks < 2.0 && rough > smallest_step {
        return round_ticks(low, high, most + 1, smallest_step);
    }
    let decimals = -(step.log10() + 1e-9).floor() as i32;
    ((low / step - 1e-9).ceil() as i64..=(high / step + 1e-9).floor() as i64)
        .map(|multiple| {
            (
                multiple as f64 * step,
                tick_label(multiple as f64 * step, decimals),
            )
        })
        .collect()
}

fn tick_label(value: f64, decimals: i32) -> String {
    let label = if value == 0.0 {
        "0".into()
    } else if (-5..=4).contains(&decimals) {
        format!("{value:.*}", decimals.max(0) as usize)
    } else {
        let digits = (value.abs().log10() + 1e-9).floor() as i32 + decimals;
        format!("{value:.*e}", digits.max(0) as usize)
    };
    label.replace('-', "−")
}

#[cfg(test)]
mod tests {
    use super::*;

    fn labels(axis: &Axis) -> Vec<String> {
        axis.fit(std::iter::empty())
            .ticks(5)
            .into_iter()
            .map(|(_, label)| label)
            .collect()
    }

    #[test]
    fn ticks_are_round_and_zero_has_no_sign() {
        assert_eq!(
            labels(&Axis::new("").limits(-0.41, 0.3)),
            ["−0.4", "−0.2", "0", "0.2"]
        );
        assert_eq!(labels(&Axis::whole("").limits(0.0, 2.0)), ["0", "1", "2"]);
        assert_eq!(
            labels(&Axis::log("").limits(1e-6, 1e-3)),
            ["1e−6", "1e−5", "0.0001", "0.001"]
        );
        assert_eq!(
            labels(&Axis::log("").limits(0.00085, 0.12)),
            ["0.001", "0.003", "0.01", "0.03", "0.1"]
        );
    }
}
