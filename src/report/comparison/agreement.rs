//! How a comparison stands to the plasticity test. They ask different questions, so where they seem to disagree the
//! report says why.

use crate::analysis::{Finding, Standing};
use crate::compare::{Answer, Comparison};
use crate::report::words::{p_equals, percent};
use crate::synth::Family;

pub(super) struct Note {
    /// Whether a reader would take the two for a contradiction.
    pub(super) conflicts: bool,
    pub(super) text: String,
}

/// What the plasticity tests found.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Link {
    /// The test did not find change to go with surprise.
    Absent,
    /// It goes with surprise, but sharpening was not ruled out.
    Unspecific,
    /// It follows surprise, and not just the late response.
    Specific,
}

impl Link {
    /// The link and its p, as in the report's line on plasticity. `None` if that was not tested.
    fn of(plasticity: &Finding) -> Option<(Self, f64)> {
        let link = match plasticity.standing {
            Standing::Found => Self::Specific,
            Standing::Qualified => Self::Unspecific,
            Standing::NotFound => Self::Absent,
            Standing::NotTested => return None,
        };
        Some((link, plasticity.p?))
    }
}

/// `None` if no test of plasticity ran, or no rule fits.
pub(super) fn note(comparison: &Comparison) -> Option<Note> {
    if comparison.answer == Answer::NoneFits {
        return None;
    }
    let (link, p) = Link::of(&comparison.plasticity)?;
    let found = match link {
        Link::Absent => "no link between surprise and change",
        Link::Unspecific => "that change goes with surprise",
        Link::Specific => "that change follows surprise, and not just the late response",
    };
    let leader = comparison.families[0].name;
    let mut text = format!(
        "The plasticity test found {found} ({}). {}",
        p_equals(p),
        explanation(link, leader)
    );
    let conflicts = (link == Link::Absent) == (leader == Family::ErrorDriven);
    if conflicts && leader == Family::NoLearning {
        let excluded = comparison.size_under(Family::ErrorDriven)?.excluded_size;
        text += &match excluded {
            Some(size) => format!(
                " Error-driven learning below {} remains possible.",
                percent(size)
            ),
            None => " Error-driven learning is not excluded at any size.".into(),
        };
    }
    Some(Note { conflicts, text })
}

fn explanation(link: Link, leader: Family) -> &'static str {
    match (link, leader) {
        (Link::Absent, Family::NoLearning) | (Link::Specific, Family::ErrorDriven) => {
            "The comparison points the same way."
        }
        (Link::Unspecific, Family::ErrorDriven) => {
            "The comparison points the same way. It weighs surprise against sharpening on all the evidence, where the \
             test does not rule sharpening out unless each of several conditions holds."
        }
        (Link::Absent, Family::ErrorDriven) => {
            "Error-driven learning leads here all the same, because the comparison also uses the change in early \
             responses and the whole course of the session, and ranks models where the test demands significance. \
             Take it as a lead, not as a finding."
        }
        (Link::Unspecific | Link::Specific, Family::Own) => {
            "Your rule leads here, so it may make change go with surprise too, or a second process may be at work."
        }
        (Link::Absent, _) => "That is no conflict: it looks only for change that follows surprise.",
        (_, Family::NoLearning) => {
            "No learning leads here all the same, because the test asks only whether the link is above zero. The \
             comparison asks whether learning explains it better than drift, adaptation and chance do, which a weak \
             link does not show."
        }
        (Link::Unspecific, _) => {
            "Another family leads here, because that test also answers when strong responses simply grow, and the \
             pattern of change looks more like that than like surprise."
        }
        (Link::Specific, _) => {
            "Another family leads here, because the comparison also weighs change in early responses and in whole \
             units, which the test leaves out. More than one process may be at work, so the rule remains open."
        }
    }
}
