//! What a column's name says about its meaning and its unit of time.

/// What a column holds.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Role {
    Unit,
    /// Stands for the unit where no column names one.
    Channel,
    Trial,
    /// A row number.
    Id,
    Time,
    Onset,
    Offset,
    Start,
    Stop,
    Duration,
    Stimulus,
    /// Stands for the stimulus where no column names one.
    Label,
}

const ROLES: [(Role, &str); 12] = [
    (
        Role::Unit,
        "unit units unitid unitids unitname unitindex unitnumber neuron neurons neuronid cell cells cellid cluster clusters clusterid clusterids clu cluid spikeclusters spikecluster spiketemplates",
    ),
    (Role::Channel, "channel chan ch channelid electrode"),
    (
        Role::Trial,
        "trial trials trialid trialno trialnum trialnumber trialindex trialidx sweep",
    ),
    (Role::Id, "id ids index row unnamed0 "),
    (
        Role::Time,
        "time times t ts st timestamp timestamps spiketime spiketimes spike spikes spktime spktimes sampleindex samplenumber",
    ),
    (
        Role::Onset,
        "onset onsets on onsettime onsettimes stimon stimontime stimontimes stimonset stimonsets stimonsettime stimonsettimes stimulusonset stimulusonsettime stimulusontime stimstart stimstarttime stimtime stimtimes stimulustime stimulustimes eventtime eventtimes",
    ),
    (
        Role::Offset,
        "offset offsets off offsettime offsettimes stimoff stimofftime stimofftimes stimoffset stimoffsets stimoffsettime stimoffsettimes stimulusoffset stimulusoffsettime stimulusofftime stimstop stimstoptime stimend stimendtime",
    ),
    (
        Role::Start,
        "start starts starttime starttimes tstart begin trialstart intervals0",
    ),
    (
        Role::Stop,
        "stop stops stoptime stoptimes tstop end ends endtime endtimes tend trialend trialstop intervals1",
    ),
    (
        Role::Duration,
        "duration durations dur stimduration stimulusduration",
    ),
    (
        Role::Stimulus,
        "stimulus stimuli stim stimid stimulusid stimname stimulusname stimtype stimulustype condition conditions cond",
    ),
    (
        Role::Label,
        "label labels event eventtype eventname eventid trialtype type name code state tags",
    ),
];

/// A unit of time that a name can state.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Stated {
    Nanos(f64),
    Samples,
}

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Name {
    /// In lower case, without punctuation and without the unit.
    key: String,
    pub(crate) unit: Option<Stated>,
}

impl Name {
    pub(crate) fn of(name: &str) -> Self {
        let mut words = words(name);
        let unit = words.last().and_then(|word| stated(word));
        if unit.is_some() {
            words.pop();
            words.pop_if(|word| word == "in");
        }
        let key = if words.is_empty() && unit.is_some() {
            "time".into()
        } else {
            words.concat()
        };
        let counts_samples = ["sampleindex", "samplenumber"].contains(&key.as_str());
        Self {
            unit: unit.or(counts_samples.then_some(Stated::Samples)),
            key,
        }
    }

    pub(crate) fn role(&self) -> Option<Role> {
        ROLES
            .iter()
            .find(|(_, keys)| keys.split(' ').any(|key| key == self.key))
            .map(|(role, _)| *role)
    }

    /// Whether the column probably holds moments, whatever their part.
    pub(crate) fn is_time(&self) -> bool {
        match self.role() {
            Some(role) => matches!(
                role,
                Role::Time | Role::Onset | Role::Offset | Role::Start | Role::Stop
            ),
            None => ["time", "times", "onset", "onsets", "peak", "peaks"]
                .iter()
                .any(|end| self.key.ends_with(end)),
        }
    }

    /// Whether the two are one name but for case, punctuation and unit.
    pub(crate) fn resembles(&self, other: &Self) -> bool {
        !self.key.is_empty() && self.key == other.key
    }
}

fn stated(word: &str) -> Option<Stated> {
    Some(match word {
        "s" | "sec" | "secs" | "second" | "seconds" => Stated::Nanos(1e9),
        "ms" | "msec" | "msecs" | "millis" | "millisecond" | "milliseconds" => Stated::Nanos(1e6),
        "us" | "µs" | "μs" | "usec" | "µsec" | "microsecond" | "microseconds" => {
            Stated::Nanos(1e3)
        }
        "ns" | "nanoseconds" => Stated::Nanos(1.0),
        "min" | "minutes" => Stated::Nanos(60e9),
        "h" | "hours" => Stated::Nanos(3600e9),
        "sample" | "samples" | "tick" | "ticks" => Stated::Samples,
        _ => return None,
    })
}

/// The words of a name, in lower case. It splits at punctuation, and where a capital follows a small letter.
pub(crate) fn words(name: &str) -> Vec<String> {
    let mut words = vec![String::new()];
    let mut after_small = false;
    for letter in name.chars().take(200) {
        // The S of "mS" and "µS" starts no word: it would turn milliseconds into seconds.
        let ends_prefix = letter == 'S'
            && words
                .last()
                .is_some_and(|word| ["m", "u", "µ", "μ", "n"].contains(&word.as_str()));
        if !letter.is_alphanumeric() || (after_small && letter.is_uppercase() && !ends_prefix) {
            words.push(String::new());
        }
        if letter.is_alphanumeric() {
            words
                .last_mut()
                .expect("there is always a word")
                .extend(letter.to_lowercase());
        }
        after_small = letter.is_lowercase();
    }
    words.retain(|word| !word.is_empty());
    words
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_give_their_role_and_unit_in_any_spelling() {
        let ms = Some(Stated::Nanos(1e6));
        for (name, role, unit) in [
            ("SpikeTimes", Some(Role::Time), None),
            ("TIME_MS", Some(Role::Time), ms),
            ("time [mS]", Some(Role::Time), ms),
            ("timeInMs", Some(Role::Time), ms),
            ("Start (ms)", Some(Role::Start), ms),
            ("sample", Some(Role::Time), Some(Stated::Samples)),
            ("cluster_id", Some(Role::Unit), None),
            ("", Some(Role::Id), None),
            ("dB_SPL", None, None),
        ] {
            assert_eq!(
                (Name::of(name).role(), Name::of(name).unit),
                (role, unit),
                "{name}"
            );
        }
    }
}
