//! k in words, for a recording and for a study.
//!
//! Every figure comes with its window and its course. A text gives intervals or one-sided limits and never both, since
//! an interval reaches past the limit beside it.

use super::figure::{Colour, Layer};
use super::words::{capitalised, fixed, percent};
use crate::analysis::learning::{Course, FEWEST_FAST_TRIALS, Limit, Reach};

/// The limits on one course.
#[derive(Debug, Clone)]
pub(super) struct OnCourse<'a> {
    limits: Vec<&'a Limit>,
    course: Course,
    /// Whether the stimuli came in blocks, so that a course runs through a block and not the session.
    is_blocked: bool,
    /// The milliseconds of the one window that is left, to follow its name.
    span: String,
}

pub(super) fn place(window: Reach) -> &'static str {
    match window {
        Reach::Late => "in the late window",
        Reach::Whole => "over the whole response",
    }
}

/// The lines at k = 0 and k = 1.
pub(super) fn none_and_all() -> [Layer; 2] {
    [
        Layer::vertical(0.0, Colour::INK).label("none"),
        Layer::vertical(1.0, Colour::GREY).dashed().label("all"),
    ]
}

impl<'a> OnCourse<'a> {
    pub(super) fn new(limits: &'a [Limit], course: Course, is_blocked: bool) -> Self {
        let limits = limits
            .iter()
            .filter(|limit| limit.course == course)
            .collect();
        Self {
            limits,
            course,
            is_blocked,
            span: String::new(),
        }
    }

    /// Only the limit in `window`, which lies at `span`.
    pub(super) fn only(&self, window: Reach, span: Option<&str>) -> Self {
        let limits = self
            .limits
            .iter()
            .copied()
            .filter(|limit| limit.window == window);
        Self {
            limits: limits.collect(),
            span: span.map_or(String::new(), |span| format!(" ({span})")),
            ..*self
        }
    }

    pub(super) fn is_measured(&self) -> bool {
        !self.limits.is_empty()
    }

    /// What the figures take for granted.
    pub(super) fn premise(&self) -> &'static str {
        match (self.course, self.is_blocked) {
            (Course::Named, _) => "from the first phase to the last",
            (Course::Steady, false) => "if change was steady",
            (Course::Steady, true) => "if change was steady over each stimulus's block",
            (Course::Fast, false) => {
                "if change was fast, and nearly over after a sixth of the trials"
            }
            (Course::Fast, true) => {
                "if change was fast, and nearly over after a sixth of each block"
            }
        }
    }

    /// "k = 0.52 (95% CI 0.31 to 0.75) in the late window and …", unless no interval is bounded.
    pub(super) fn intervals(&self) -> Option<String> {
        let sizes: Vec<String> = self
            .limits
            .iter()
            .filter_map(|limit| interval(limit))
            .collect();
        (!sizes.is_empty()).then(|| format!("k\u{a0}=\u{a0}{}{}", sizes.join(" and "), self.span))
    }

    /// "k = 0.12 (one-sided 95% limit 0.53) in the late window and …", unless no limit is bounded.
    pub(super) fn with_limits(&self) -> Option<String> {
        let estimate = |limit: &&Limit| {
            let [k, upper] = [limit.k?, limit.upper_k?].map(|k| fixed(k, 2));
            Some(format!(
                "{k} (one-sided 95% limit {upper}) {}",
                place(limit.window)
            ))
        };
        let sizes: Vec<String> = self.limits.iter().filter_map(estimate).collect();
        (!sizes.is_empty()).then(|| format!("k\u{a0}=\u{a0}{}", sizes.join(" and ")))
    }

    /// What the one-sided limits rule out, unless they allow all of the surprise to have become change.
    pub(super) fn ruled_out(&self) -> Option<String> {
        let share = |limit: &&Limit| match limit.upper_k? {
            upper if upper < 0.005 => Some(("none".to_string(), place(limit.window))),
            upper if upper < 0.995 => Some((
                format!("no more than {}", percent(upper)),
                place(limit.window),
            )),
            _ => None,
        };
        let shares: Vec<(String, &str)> = self.limits.iter().filter_map(share).collect();
        let ((share, place), others) = shares.split_first()?;
        let rest = match others.first() {
            Some((share, place)) => format!(", and {share} {place} (one-sided 95% limits)"),
            None if self.span.is_empty() => " (one-sided 95% limit)".into(),
            None => self.span.replace(')', "; one-sided 95% limit)"),
        };
        Some(format!(
            "{}, on balance {share} of surprise became change {place}{rest}",
            self.premise()
        ))
    }

    /// Why a k whose interval excludes zero is no link. `None` if none does.
    pub(super) fn away_from_zero(&self) -> Option<String> {
        let excludes_zero = |limit: &&&Limit| {
            limit
                .ci_k
                .is_some_and(|[low, high]| low > 0.0 || high < 0.0)
        };
        let limit = self.limits.iter().find(excludes_zero)?;
        let reason = if limit.k > Some(0.0) {
            "which random drift could give"
        } else {
            "a move towards the prediction, as adaptation gives"
        };
        Some(format!(
            "{}, k\u{a0}=\u{a0}{}{}, {reason}",
            self.premise(),
            interval(limit)?,
            self.span
        ))
    }
}

fn interval(limit: &Limit) -> Option<String> {
    let [low, high] = limit.ci_k?.map(|end| fixed(end, 2));
    Some(format!(
        "{} (95% CI {low} to {high}) {}",
        fixed(limit.k?, 2),
        place(limit.window)
    ))
}

/// The figures on `course`, and on the fast course too, as sentences of one kind.
pub(super) fn sizes(
    limits: &[Limit],
    course: Course,
    is_blocked: bool,
    gives_intervals: bool,
) -> String {
    let main = OnCourse::new(limits, course, is_blocked);
    let size = if gives_intervals {
        main.intervals()
    } else {
        main.with_limits()
    };
    let mut text = match size {
        Some(size) => format!("{}, {size}.", capitalised(main.premise())),
        None => "It is unbounded, since the surprise or its change is mostly noise.".into(),
    };
    let fast = OnCourse::new(limits, Course::Fast, is_blocked);
    let if_fast = if gives_intervals {
        fast.intervals()
            .map(|size| format!("{}, {size}", fast.premise()))
    } else {
        fast.ruled_out()
    };
    match if_fast {
        Some(clause) => text += &format!(" {}.", capitalised(&clause)),
        None if course == Course::Named => {}
        None if fast.is_measured() => {
            text += &format!(" {}, nothing is ruled out.", capitalised(fast.premise()))
        }
        None => {
            text += &format!(
                " A fast change is not ruled out: that takes a k within units, from {FEWEST_FAST_TRIALS} trials of each stimulus."
            )
        }
    }
    text
}

/// What follows a limit or a size when the trials have no clock.
pub(super) fn proviso(order_is_assumed: bool) -> &'static str {
    if order_is_assumed {
        ", if trials are in time order"
    } else {
        ""
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn limit(window: Reach, k: f64, [low, upper, high]: [f64; 3]) -> Limit {
        Limit {
            window,
            course: Course::Steady,
            k: Some(k),
            ci_k: Some([low, high]),
            upper_k: Some(upper),
        }
    }

    #[test]
    fn a_limit_names_its_window_and_course_and_has_no_interval_beside_it() {
        let limits = [
            limit(Reach::Late, 0.1, [-0.4, 0.53, 1.14]),
            limit(Reach::Whole, 0.0, [-0.2, 0.2, 0.3]),
        ];
        let steady = OnCourse::new(&limits, Course::Steady, false);
        assert_eq!(
            steady.ruled_out().unwrap(),
            "if change was steady, on balance no more than 53% of surprise became change in the late window, and no more \
             than 20% over the whole response (one-sided 95% limits)"
        );
        assert_eq!(steady.away_from_zero(), None);
        assert!(!sizes(&limits, Course::Steady, false, false).contains("CI"));
        assert!(!sizes(&limits, Course::Steady, false, true).contains("limit"));
        let too_wide = [limit(Reach::Late, 0.1, [-1.0, 2.2, 3.0])];
        assert_eq!(
            OnCourse::new(&too_wide, Course::Steady, false).ruled_out(),
            None
        );
    }

    #[test]
    fn an_interval_that_excludes_zero_is_explained() {
        for (k, ends, cause) in [
            (0.5, [0.2, 0.8, 0.9], "drift"),
            (-0.3, [-0.5, -0.2, -0.1], "adaptation"),
        ] {
            let limits = [limit(Reach::Late, k, ends)];
            assert!(
                OnCourse::new(&limits, Course::Steady, false)
                    .away_from_zero()
                    .unwrap()
                    .contains(cause)
            );
        }
    }
}
