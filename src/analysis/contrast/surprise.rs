//! The late response on side A, beyond what its early response predicts by the trials of side B.
//!
//! The prediction scales B's late response by as much as A's early response is scaled. It rests on means over trials and
//! on no regression, so noise in the early response cannot flatten it and pass for surprise.
//!
//! ```text
//! a gain of all activity       predicted = late B × early A / early B
//! a gain of the response only  predicted = rest A + (late B − rest B) × (early A − rest A) / (early B − rest B)
//! ```
//!
//! The data seldom say which gain acts, so surprise has to hold against both, and its interval spans both.

use super::fit::Levels;
use super::results::Difference;
use crate::{Error, Result, Signal};

/// An early response is a yardstick only if it stands so many standard errors from zero.
const CLEAR_SEM: f64 = 3.0;

/// `rest` is the activity before the stimuli, if that was observed.
pub(super) fn of(
    early: &Levels,
    late: &Levels,
    rest: Option<&Levels>,
    signal: Signal,
) -> Result<Difference> {
    let Some(rest) = rest else {
        return beyond_gain(early, late, None);
    };
    let of_response = beyond_gain(early, late, Some(rest))?;
    // A continuous signal has no true zero.
    if signal == Signal::Continuous {
        return Ok(of_response);
    }
    let of_all = beyond_gain(early, late, None)?;
    let ci = [
        of_all.ci[0].min(of_response.ci[0]),
        of_all.ci[1].max(of_response.ci[1]),
    ];
    let agree = of_all.difference * of_response.difference > 0.0;
    let p = if agree {
        of_all.p.max(of_response.p)
    } else {
        1.0
    };
    let smaller = if of_all.difference.abs() < of_response.difference.abs() {
        of_all
    } else {
        of_response
    };
    Ok(Difference {
        ci,
        p,
        p_adjusted: p,
        ..smaller
    })
}

fn beyond_gain(early: &Levels, late: &Levels, rest: Option<&Levels>) -> Result<Difference> {
    let levels = [early, late, rest.unwrap_or(early)];
    let or_zero = |given: [f64; 2]| if rest.is_some() { given } else { [0.0; 2] };
    let yardstick = Levels::combined(levels, |[early, _, rest]| early[1] - or_zero(rest)[1], 0.0);
    if yardstick.is_none_or(|own| own.value.abs() < CLEAR_SEM * own.sem) {
        return Err(Error::not_applicable(
            "side B has no clear early response to predict from",
            "move --early onto the response, or try --auto",
        ));
    }
    let predicted = |[early, late, rest]: [[f64; 2]; 3]| {
        let rest = or_zero(rest);
        rest[0] + (late[1] - rest[1]) * (early[0] - rest[0]) / (early[1] - rest[1])
    };
    let surprise = Levels::combined(levels, |levels| levels[1][0] - predicted(levels), 0.0);
    Difference::new(
        [late.whole[0], predicted(levels.map(|own| own.whole))],
        surprise,
    )
}
