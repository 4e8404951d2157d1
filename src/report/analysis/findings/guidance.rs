//! What each finding asks, and what to do about its answer.

use crate::analysis::{Analysis, Caveat, Finding, Standing};

pub(in crate::report) fn question(key: &str) -> Option<&'static str> {
    Some(match key {
        "timing" => "Do the units respond, and when?",
        "forecast" => "Does early activity predict late activity?",
        "beyond_persistence" => "Is that more than a response that lasts?",
        "change" => "Did responses change over time?",
        "plasticity" => "Did change follow surprise, the unpredicted part of a response?",
        "packets" => "Does spontaneous activity come in bursts?",
        "prediction" => "Does the method of Luczak et al. work here?",
        "single_trial" => "Do early and late activity vary together?",
        "transfer" => "Does spontaneous activity predict responses?",
        _ => return None,
    })
}

/// A finding that was skipped brings its own remedy.
pub(super) fn next_step(analysis: &Analysis, finding: &Finding) -> Option<&'static str> {
    use Standing::{Found, NotFound, NotTested, Qualified};
    let for_caveat = |caveat: &Caveat| match caveat {
        Caveat::Blocks => Some("Interleave the stimuli in the next experiment."),
        Caveat::Outlier => Some("Look at it under Units, and run again without it."),
        Caveat::UnitsDisagree => Some("Look under Units for those that drift."),
        Caveat::Artefacts => Some("Remove the artefacts, and run again."),
        Caveat::FewUnits => Some("Include more units."),
        _ => None,
    };
    if finding.has(Caveat::WindowsMiss) || finding.has(Caveat::ChancePackets) {
        return None;
    }
    if let Some(step) = finding.caveats.iter().find_map(for_caveat) {
        return Some(step);
    }
    Some(match (finding.key.as_str(), finding.standing) {
        ("timing", Found) => "Check that this is the response you expect.",
        ("timing", _) => "Check that the events are on the clock of the activity.",
        ("contrast", Found | Qualified) => "Check that nothing else differs between the two sides.",
        ("tuning", Found | Qualified) => "Sort by tuning under Units to see which.",
        ("population" | "between", Found) => {
            "Do not claim a cause: a common input would do this too."
        }
        ("population" | "between", Qualified) => "Quote it only with its caveat.",
        ("forecast", Qualified) if finding.has(Caveat::Unspecific) => {
            "The stronger test needs four stimuli."
        }
        ("forecast", Found | Qualified) => "Quote it together with persistence, below.",
        ("forecast", _) => "More trials, or more varied stimuli, would help.",
        ("beyond_persistence", Found | Qualified) => "See whether other animals agree.",
        ("beyond_persistence", NotFound) => "Do not read the forecast as a computed prediction.",
        ("change", Found | Qualified) => "Rule out fatigue, arousal and electrode drift.",
        ("change", NotFound)
            if analysis
                .summary
                .change
                .ok()
                .is_some_and(|change| change.phases.is_empty()) =>
        {
            "If the experiment had phases, name them with --phases."
        }
        ("plasticity", Found) => "Test it over animals, with spikecast batch.",
        ("plasticity", Qualified) => "Report that tuning changed, but not why.",
        ("plasticity", NotFound) => "Run spikecast plan to size a more sensitive experiment.",
        ("packets", Found) => "Open this to check them in the raster.",
        ("prediction", Found | Qualified) => "Open this to compare with the published r.",
        ("prediction", NotFound) if analysis.summary.forecast.ok().is_some() => {
            "Rely on the forecast, which pools the units."
        }
        ("single_trial", Found | Qualified) => "Claim little: bursts alone can do this.",
        ("transfer", Found | Qualified) => "Do not conclude that the packets taught the response.",
        ("prediction" | "transfer", NotTested) if finding.has(Caveat::Untestable) => {
            "More stimuli would allow a test."
        }
        _ => return None,
    })
}
