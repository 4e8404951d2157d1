//! A session with a sorting for each probe, read whole or by choice.

use std::path::{Path, PathBuf};

use super::source::Source;
use crate::Result;
use crate::io::read::choice::{Choice, Fit};
use crate::io::read::files::relative;
use crate::io::read::population::Population;
use crate::io::read::reader::{Reader, listed};

/// A sorting that has been chosen.
pub(super) struct Sorting {
    /// What tells it from the others, such as `imec0`.
    pub(super) probe: String,
    pub(super) path: PathBuf,
}

/// The sortings under `root` that are to be read. Without `--spikes` that is all, if each is another probe's.
pub(super) fn choose(
    root: &Path,
    paths: Vec<PathBuf>,
    reader: &mut Reader,
) -> Result<Vec<Sorting>> {
    let names: Vec<String> = paths.iter().map(|path| relative(path, root)).collect();
    let probes = probe_names(&names);
    let mut choice = Choice::new("sortings", "--spikes NAME, or several with commas");
    for (at, path) in paths.into_iter().enumerate() {
        let probe = probes
            .as_ref()
            .map_or(&names[at], |probes| &probes[at])
            .clone();
        choice.offer(&names[at], Fit::Stated, Sorting { probe, path });
    }
    // With one sorting, the option may be meant for a choice within it.
    let is_for_inner = |wanted: &str| {
        choice.len() == 1 && (wanted.starts_with("segment") || wanted.ends_with(".npy"))
    };
    let wanted = reader.wanted_spikes.take_if(|wanted| !is_for_inner(wanted));
    let whole = probes.is_some().then_some("all");
    let chosen = choice.settle_several(root, wanted.or(whole), reader)?;
    if chosen.len() > 1 {
        let probes = listed(chosen.iter().map(|sorting| &sorting.probe));
        reader.assume(format!("The sortings of {probes} are read as one recording, and each unit's name begins with its probe; see --spikes."));
    }
    Ok(chosen)
}

/// Each sorting's probe or shank, if they all differ and belong to one session.
fn probe_names(names: &[String]) -> Option<Vec<String>> {
    let tags: Vec<(String, String)> = names.iter().map(|name| tags(name)).collect::<Option<_>>()?;
    let is_new = |at: usize| tags[..at].iter().all(|(_, probe)| *probe != tags[at].1);
    let is_one_session = tags.iter().all(|(session, _)| *session == tags[0].0);
    (is_one_session && (0..tags.len()).all(is_new))
        .then(|| tags.into_iter().map(|(_, probe)| probe).collect())
}

/// What comes before the first word like `imec0`, `ProbeA` or `shank_2`, and all such words.
fn tags(name: &str) -> Option<(String, String)> {
    let lower = name.to_ascii_lowercase();
    let mut found: Vec<(usize, &str)> = Vec::new();
    for word in ["imec", "probe", "shank", "tetrode", "group"] {
        for (at, _) in lower.match_indices(word) {
            let after = &lower[at + word.len()..];
            let rest = after.trim_start_matches(['_', '-', ' ']);
            let id = rest
                .split(|letter: char| !letter.is_ascii_alphanumeric())
                .next()
                .unwrap_or_default();
            if id.len() == 1 || id.starts_with(|letter: char| letter.is_ascii_digit()) {
                found.push((at, &name[at..lower.len() - rest.len() + id.len()]));
            }
        }
    }
    found.sort_unstable();
    let session = name[..found.first()?.0].to_string();
    let mut words: Vec<&str> = found.into_iter().map(|(_, word)| word).collect();
    words.dedup();
    Some((session, words.join("_")))
}

/// The sortings of several probes.
pub(super) struct Probes {
    /// What the parts are, which becomes a column of the units.
    pub(super) column: &'static str,
    pub(super) parts: Vec<(String, Box<dyn Source>)>,
    /// Whether the format promises that they are on one clock.
    pub(super) share_clock: bool,
}

impl Source for Probes {
    fn format(&self) -> &'static str {
        self.parts
            .first()
            .map_or("folder of sortings", |(_, first)| first.format())
    }

    fn spikes(&mut self, reader: &mut Reader) -> Result<Option<Population>> {
        if let [(_, only)] = &mut self.parts[..] {
            return only.spikes(reader);
        }
        let (mut populations, mut first_rate) = (Vec::new(), None);
        for (probe, source) in &mut self.parts {
            // Each probe has a rate of its own.
            reader.sample_rate = reader.options.sample_rate;
            populations.extend(
                source
                    .spikes(reader)?
                    .map(|population| (probe.clone(), population)),
            );
            first_rate = first_rate.or(reader.sample_rate);
        }
        reader.sample_rate = first_rate;
        if !self.share_clock && populations.len() > 1 {
            reader.warn("Each sorting is timed by its own samples. Probes with separate clocks drift apart by milliseconds unless they are aligned, as by TPrime.");
        }
        Ok((!populations.is_empty()).then(|| Population::joined(self.column, populations)))
    }
}
