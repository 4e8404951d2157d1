//! Which trials, and which time, belong to each side.

use crate::analysis::limits::refusal;
use crate::parse::listed;
use crate::recording::{Filter, is_same_value};
use crate::{Error, Intervals, Recording, Result};

const STATE: &str = "state";

pub(in crate::analysis) struct Sides {
    pub(super) column: String,
    pub(super) names: [String; 2],
    /// 0 for side A, and 1 for side B.
    pub(super) of_events: Vec<Option<usize>>,
    /// If the sides are states.
    pub(super) times: Option<[Intervals; 2]>,
}

fn refuse(cause: impl Into<String>, remedy: impl Into<String>) -> Error {
    refusal("contrast", cause.into(), remedy)
}

/// The column, and each way to cut the rest into two sides. There are several if a value holds a colon.
pub(super) fn split(text: &str) -> Result<(&str, Vec<[&str; 2]>)> {
    let (column, rest) = text.split_once('=').unwrap_or((text, ""));
    let cuts = rest
        .match_indices(':')
        .map(|(at, _)| [rest[..at].trim(), rest[at + 1..].trim()]);
    let cuts = Vec::from_iter(cuts.filter(|sides| !sides.contains(&"")));
    if column.trim().is_empty() || cuts.is_empty() {
        return Err(refuse(
            format!("{text:?} does not name a column and two sides"),
            "write it like role=deviant:standard, rare=true:false or state=after:before",
        ));
    }
    Ok((column.trim(), cuts))
}

impl Sides {
    /// `text` is `COLUMN=A:B`.
    pub(in crate::analysis) fn read(text: &str, recording: &Recording) -> Result<Self> {
        let (column, cuts) = split(text)?;
        let cells = recording.event_column(column);
        let is_state = column.eq_ignore_ascii_case(STATE);
        if is_state && recording.states().is_empty() && cells.is_err() {
            return Err(refuse(
                "the recording has no states, and its trials no such column",
                "give their times with --state-file FILE",
            ));
        }
        let of_states = || first_that_works(&cuts, |names| Self::of_states(names, recording));
        let cells = match cells {
            _ if is_state
                && !recording.states().is_empty()
                && (cells.is_err() || of_states().is_ok()) =>
            {
                return of_states();
            }
            cells => cells?,
        };
        let cells = Vec::from_iter(cells.iter().map(|cell| cell.as_deref().unwrap_or("")));
        first_that_works(&cuts, |names| Self::of_trials(column, names, &cells))
    }

    fn of_trials(column: &str, names: [&str; 2], cells: &[&str]) -> Result<Self> {
        let members = |name: &str| -> Result<Vec<bool>> {
            let filter = Filter::new(&format!("{column}={name}"), "--contrast")?;
            let verdict = filter.apply(cells, "trial");
            Ok(verdict
                .map_err(|cause| refuse(cause, "name two of those, as COLUMN=A:B"))?
                .accepted)
        };
        let (first, second) = (members(names[0])?, members(names[1])?);
        let members = || first.iter().zip(&second);
        if let Some(both) = members().position(|(&first, &second)| first && second) {
            return Err(refuse(
                format!("the value {:?} is on both sides", cells[both]),
                "give each value to one side",
            ));
        }
        Ok(Self {
            column: column.into(),
            names: names.map(String::from),
            of_events: members()
                .map(|(&first, &second)| (first || second).then_some(usize::from(second)))
                .collect(),
            times: None,
        })
    }

    fn of_states(names: [&str; 2], recording: &Recording) -> Result<Self> {
        let time_of = |names: &str| -> Result<Intervals> {
            let mut windows = Vec::new();
            for name in names.split(',').map(str::trim) {
                let mut states = recording.states().iter();
                let Some((_, time)) = states.find(|(state, _)| is_same_value(state, name)) else {
                    let cause = format!(
                        "there is no state {name:?}; there are {}",
                        listed(recording.states().keys())
                    );
                    return Err(refuse(cause, "name two of those, as state=A:B"));
                };
                windows.extend(time.windows());
            }
            Ok(windows.into_iter().collect())
        };
        let (first, second) = (time_of(names[0])?, time_of(names[1])?);
        if let Some(shared) = first.intersect(&second).span() {
            let cause = format!("the two states overlap, from {} s", shared.start.seconds());
            return Err(refuse(cause, "contrast states that exclude each other"));
        }
        let times = [first, second];
        let side_at = |onset| {
            times
                .iter()
                .position(|time| time.window_at(onset).is_some())
        };
        Ok(Self {
            column: STATE.into(),
            names: names.map(String::from),
            of_events: recording
                .events()
                .iter()
                .map(|event| side_at(event.onset))
                .collect(),
            times: Some(times),
        })
    }
}

/// Or else the error of the first cut. There is at least one.
fn first_that_works<'a>(
    cuts: &[[&'a str; 2]],
    read: impl Fn([&'a str; 2]) -> Result<Sides>,
) -> Result<Sides> {
    read(cuts[0]).or_else(|error| {
        cuts[1..]
            .iter()
            .find_map(|&cut| read(cut).ok())
            .ok_or(error)
    })
}
