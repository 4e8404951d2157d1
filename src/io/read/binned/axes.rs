//! Which axis of an array is which. Where the lengths leave two ways open, nothing is guessed.

use crate::io::read::activity::Activity;
use crate::io::read::options::Axis;
use crate::io::read::reader::{Reader, unreadable};
use crate::{Error, Result};

/// What the tables say of the lengths of the axes.
#[derive(Default)]
pub(super) struct Known(Vec<Length>);

struct Length {
    axis: Axis,
    /// It is one of these. The first is what the source counts.
    possible: Vec<usize>,
    source: String,
}

impl Known {
    pub(super) fn add(&mut self, axis: Axis, possible: Vec<usize>, source: &str) {
        self.0.push(Length {
            axis,
            possible,
            source: source.into(),
        });
    }
}

/// The axes in the array's order, each with its length.
#[derive(Clone)]
pub(super) struct Axes(pub(super) Vec<(Axis, usize)>);

impl Axes {
    /// The user's order, or else the format's, or else the only one that fits what is `known`.
    pub(super) fn settle(activity: &Activity, known: &Known, reader: &mut Reader) -> Result<Self> {
        let shape = &activity.array.shape;
        let of = |order: &[Axis]| Self(order.iter().copied().zip(shape.iter().copied()).collect());
        let orders = all_orders(shape.len()).into_iter().map(|order| of(&order));
        let fitting: Vec<Self> = orders.filter(|axes| axes.misfit(known).is_none()).collect();
        let refusal = |cause: String| -> Error {
            let cause = format!("its array is {}, {cause}", activity.array.spelt_shape());
            unreadable(&activity.path, cause)
        };
        let stated = reader.options.stated_axes()?.or(activity.axes.clone());
        if let Some(order) = stated {
            if order.len() != shape.len() {
                return Err(refusal(format!("and --axes names {} axes", order.len()))
                    .remedy("name each axis once, as in trials,units,bins or units,frames"));
            }
            let axes = of(&order);
            let Some(misfit) = axes.misfit(known) else {
                return Ok(axes);
            };
            let remedy = match &fitting[..] {
                [] => format!(
                    "list each of the array's {} once, in its order",
                    axes.noun(misfit.axis)
                ),
                [first, ..] => format!(
                    "if its axes are in another order, pass {} or the like",
                    first.flag()
                ),
            };
            let (length, noun) = (axes.length(misfit.axis), axes.noun(misfit.axis));
            let (source, listed) = (&misfit.source, misfit.possible[0]);
            return Err(refusal(format!(
                "so it has {length} {noun}, but {source} has {listed}"
            ))
            .remedy(remedy));
        }
        match &fitting[..] {
            [only] => {
                reader.assume(format!(
                    "By their lengths, the array's axes are {only}; see --axes."
                ));
                Ok(only.clone())
            }
            [] => {
                let any = of(&all_orders(shape.len())[0]);
                let says = |length: &Length| {
                    format!(
                        "{} has {} {}",
                        length.source,
                        length.possible[0],
                        any.noun(length.axis)
                    )
                };
                let facts = Vec::from_iter(known.0.iter().map(says)).join(", and ");
                Err(refusal(format!("which does not match: {facts}"))
                    .remedy("list each trial, unit and bin of the array once, in its order"))
            }
            several => {
                let flags = Vec::from_iter(several.iter().map(Self::flag)).join(" or ");
                Err(refusal("and it is ambiguous which axis is which".into())
                    .remedy(format!("pass {flags}")))
            }
        }
    }

    pub(super) fn length(&self, axis: Axis) -> usize {
        let found = self.0.iter().find(|(own, _)| *own == axis);
        found.map_or(0, |(_, length)| *length)
    }

    fn misfit<'a>(&self, known: &'a Known) -> Option<&'a Length> {
        (known.0.iter()).find(|length| !length.possible.contains(&self.length(length.axis)))
    }

    fn noun(&self, axis: Axis) -> &'static str {
        match axis {
            Axis::Trials => "trials",
            Axis::Units => "units",
            Axis::Time if self.0.len() == 3 => "bins",
            Axis::Time => "frames",
        }
    }

    fn flag(&self) -> String {
        let nouns = self.0.iter().map(|(axis, _)| self.noun(*axis));
        format!("--axes {}", Vec::from_iter(nouns).join(","))
    }
}

impl std::fmt::Display for Axes {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let parts = (self.0.iter()).map(|(axis, length)| format!("{length} {}", self.noun(*axis)));
        f.write_str(&Vec::from_iter(parts).join(" by "))
    }
}

fn all_orders(n_axes: usize) -> Vec<Vec<Axis>> {
    let pairs = vec![vec![Axis::Units, Axis::Time], vec![Axis::Time, Axis::Units]];
    if n_axes == 2 {
        return pairs;
    }
    let mut orders = Vec::new();
    for place in 0..3 {
        for mut order in pairs.clone() {
            order.insert(place, Axis::Trials);
            orders.push(order);
        }
    }
    orders
}
