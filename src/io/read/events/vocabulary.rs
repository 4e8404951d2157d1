//! What the name of a column or a table says about the moments in it.

use crate::parse::names::words;

const STIMULI: &str = "stim stims stimulus stimuli stimulation presentation presentations tone tones sound sounds click \
    clicks noise audio auditory visual vis image images picture grating gratings gabor gabors movie movies flash flashes \
    photodiode diode odor odors odour odours light laser led opto whisker puff airpuff shock touch vibration cue cues cs";
/// What the animal does, and the frame of a trial.
const OTHER_EVENTS: &str = "response resp reaction rt reward water feedback outcome lick licks choice decision move \
    movement saccade fix fixation fixcross go press release poke wheel run running trial block epoch session delay iti isi \
    baseline quiescence pre post previous prev next peak peaks trough spike spikes frame spontaneous";
const BEGINNINGS: [&str; 9] = [
    "started", "began", "on", "onset", "onsets", "start", "starts", "begin", "ontime",
];
const ENDS: [&str; 11] = [
    "stopped", "ended", "finished", "off", "offset", "offsets", "stop", "stops", "end", "ends",
    "offtime",
];
const MOMENTS: [&str; 6] = ["time", "times", "timestamp", "timestamps", "t", "ts"];
const LENGTHS: [&str; 4] = ["duration", "durations", "dur", "length"];
const UNITS: [&str; 7] = ["s", "sec", "seconds", "ms", "us", "samples", "in"];

/// Which part of something a column times.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Part {
    Beginning,
    /// It says only "time".
    Moment,
    End,
    Length,
}

/// A name such as `tone_onset_ms`.
pub(super) struct Timed {
    /// What is timed: `tone`.
    pub(super) subject: Vec<String>,
    pub(super) part: Part,
}

impl Timed {
    pub(super) fn of(name: &str) -> Option<Self> {
        let mut subject: Vec<String> = words(name)
            .iter()
            .flat_map(|word| split_run(word))
            .collect();
        subject.retain(|word| !UNITS.contains(&word.as_str()));
        let mut take = |list: &[&str]| {
            subject
                .extract_if(.., |word| list.contains(&word.as_str()))
                .count()
                > 0
        };
        let found = [
            (take(&LENGTHS), Part::Length),
            (take(&ENDS), Part::End),
            (take(&BEGINNINGS), Part::Beginning),
            (take(&MOMENTS), Part::Moment),
        ];
        let (_, part) = found.into_iter().find(|(is_there, _)| *is_there)?;
        Some(Self { subject, part })
    }

    pub(super) fn is_stimulus(&self) -> bool {
        has_any(&self.subject, STIMULI)
            && !self.is_other_event()
            && !has_any(&self.subject, "trigger")
    }

    pub(super) fn is_other_event(&self) -> bool {
        has_any(&self.subject, OTHER_EVENTS)
    }
}

/// Whether a table of this name lists stimuli.
pub(in crate::io::read) fn names_stimuli(name: &str) -> bool {
    let words = words(name);
    has_any(&words, STIMULI) && !has_any(&words, OTHER_EVENTS)
}

/// A header in one letter case runs its words together: `TONEONTIME` is tone, on and time.
fn split_run(word: &str) -> Vec<String> {
    let endings = [&BEGINNINGS[..], &ENDS, &MOMENTS[..4], &LENGTHS].concat();
    let is_subject = |word: &str| {
        [STIMULI, OTHER_EVENTS]
            .iter()
            .any(|list| has_any(&[word.into()], list))
    };
    let split = |ending: &&str| {
        let mut parts = split_run(word.strip_suffix(ending)?);
        parts.push(ending.to_string());
        is_subject(&parts[0]).then_some(parts)
    };
    let parts = if is_subject(word) {
        None
    } else {
        endings
            .iter()
            .find(|ending| word.ends_with(*ending))
            .and_then(split)
    };
    parts.unwrap_or_else(|| vec![word.into()])
}

fn has_any(words: &[String], list: &str) -> bool {
    // A number may follow, as in stim2.
    let mut stems = words
        .iter()
        .map(|word| word.trim_end_matches(|letter: char| letter.is_ascii_digit()));
    stems.any(|stem| list.split(' ').any(|listed| listed == stem))
}
