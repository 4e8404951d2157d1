//! The best times that a Kilosort folder has: TPrime's, or else samples at the rate that SpikeGLX measured.

use std::path::{Path, PathBuf};

use crate::Result;
use crate::io::read::choice::{Choice, Fit, Verdict};
use crate::io::read::files::{files_in, folders_above};
use crate::io::read::formats::npy::Npy;
use crate::io::read::options::TimeUnit;
use crate::io::read::reader::{Clock, Reader, faulty, file_name};
use crate::io::read::zero::Zero;
use crate::parse::{acquisition, params};

const SAMPLES: &str = "spike_times.npy";
/// A measured rate differs from the nominal one by parts in 100,000. One further off belongs to another stream.
const MAX_DRIFT: f64 = 1e-3;

pub(super) struct Times {
    pub(super) path: PathBuf,
    pub(super) clock: Clock,
    pub(super) is_samples: bool,
}

/// The files such as `spike_times_sec_adj.npy`, in which TPrime has put the spikes on another stream's clock.
pub(in crate::io::read) fn adjusted_times(folder: &Path) -> Vec<PathBuf> {
    files_in(folder, |name| {
        let name = name.to_lowercase();
        name.contains("spike")
            && name.ends_with(".npy")
            && ["adj", "tprime", "sync"]
                .iter()
                .any(|word| name.contains(word))
    })
}

pub(super) fn times(folder: &Path, reader: &mut Reader) -> Result<Times> {
    let samples = folder.join(SAMPLES);
    let mut choice = Choice::new("files of spike times", "--spikes NAME");
    choice.offer(SAMPLES, Fit::Fallback, samples.clone());
    for path in adjusted_times(folder) {
        if Npy::glance(&path).map(|array| array.len())
            == Npy::glance(&samples).map(|array| array.len())
        {
            choice.offer(file_name(&path), Fit::Stated, path);
        } else {
            reader.warn(format!("{} has another number of spikes than {SAMPLES}, so it is out of date and not used. Run TPrime again.", file_name(&path)));
        }
    }
    let wanted = reader.wanted_spikes.filter(|_| choice.len() > 1);
    let path = choice
        .settle(folder, wanted, reader)?
        .unwrap_or(samples.clone());
    let rate = reader.rate(folder, |reader| stated_rate(folder, reader));
    if path == samples {
        reader.zero = Zero::FirstSample;
        return Ok(Times {
            path,
            clock: Clock::ticking(rate?),
            is_samples: true,
        });
    }
    reader.assume(format!("{} holds times that were moved to another stream's clock, as by TPrime. The events must be on that clock.", file_name(&path)));
    if [reader.options.event_time_unit, reader.options.time_unit].contains(&Some(TimeUnit::Samples))
    {
        reader.warn(format!("The spikes have adjusted times and the events are in samples. If those are the probe's own, pass --spikes {SAMPLES}."));
    }
    // Some pipelines turn the adjusted seconds back into samples.
    let last = |path: &Path| {
        Npy::glance(path)
            .and_then(Npy::ends)
            .map_or(0.0, |[_, last]| last)
    };
    let is_seconds = last(&path) * 100.0 <= last(&samples);
    let per_second = if is_seconds { 1.0 } else { rate? };
    Ok(Times {
        path,
        clock: Clock::ticking(per_second),
        is_samples: false,
    })
}

fn stated_rate(folder: &Path, reader: &mut Reader) -> Result<Option<f64>> {
    let path = folder.join("params.py");
    let text = if path.exists() {
        reader.text(&path)?
    } else {
        String::new()
    };
    let dat_path = acquisition::setting(&text, "dat_path").unwrap_or_default();
    reader.note_sorted(folder);
    reader
        .sorted_paths
        .push(dat_path.replace("\\\\", "/").replace('\\', "/"));
    let nominal = params::sample_rate(&text).map_err(faulty(&path))?;
    let Some((meta, measured)) = measured_rate(folder, dat_path, reader) else {
        return Ok(nominal);
    };
    let name = file_name(&meta);
    match nominal {
        Some(nominal) if nominal == measured => return Ok(Some(nominal)),
        Some(nominal) if (measured / nominal - 1.0).abs() > MAX_DRIFT => {
            reader.warn(format!("params.py gives {nominal} Hz, which is used, and {name} gives {measured} Hz. Settle it with --sample-rate."));
            return Ok(Some(nominal));
        }
        _ => {}
    }
    reader.open(&meta)?;
    if reader.options.sample_rate.is_none() {
        reader.assume(format!("The sample rate is {measured} Hz, as SpikeGLX measured it (imSampRate in {name}); see --sample-rate."));
    }
    Ok(Some(measured))
}

/// The `.meta` file of the stream that was sorted, and its rate. It lies in the folder or a little above it.
fn measured_rate(folder: &Path, dat_path: &str, reader: &mut Reader) -> Option<(PathBuf, f64)> {
    let above = folders_above(folder, 3);
    let metas = above
        .iter()
        .map(|folder| files_in(folder, |name| name.ends_with(".ap.meta")))
        .find(|metas| !metas.is_empty())?;
    let whole_path = std::path::absolute(folder)
        .ok()?
        .to_string_lossy()
        .into_owned();
    let mut choice = Choice::new("SpikeGLX streams", "--sample-rate HZ");
    for path in metas {
        let name = file_name(&path);
        let stem = name.trim_end_matches(".ap.meta");
        let probe = stem
            .rsplit('.')
            .next()
            .filter(|probe| probe.starts_with("imec"))
            .unwrap_or(stem);
        let fit = match (
            dat_path.contains(&format!("{stem}.ap")),
            whole_path.contains(probe),
        ) {
            (true, _) => Fit::Stated,
            (_, true) => Fit::Likely,
            _ if dat_path.contains(".imec") && !dat_path.contains(&format!("{probe}.")) => continue,
            _ if probe != stem && whole_path.contains("_imec") => continue,
            _ => Fit::Possible,
        };
        let rate = reader
            .aside()
            .text(&path)
            .ok()
            .and_then(|text| acquisition::rate(&text, "imSampRate"));
        rate.into_iter()
            .for_each(|rate| choice.offer(&name, fit, (path.clone(), rate)));
    }
    match choice.verdict() {
        Verdict::Nothing => None,
        Verdict::Clear(only) => Some(only.clone()),
        Verdict::Tied(all) if all.iter().all(|(_, rate)| *rate == all[0].1) => Some(all[0].clone()),
        Verdict::Tied(_) => {
            reader.warn("Several SpikeGLX .meta files near the sorting give different rates, and none is used. Pass this probe's imSampRate with --sample-rate.");
            None
        }
    }
}
