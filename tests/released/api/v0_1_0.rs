//! Every public item of 0.1.0. Written by fixtures/released/public_api.py; never edit it.

// spikecast::Error
const _: () = {
    fn layout(value: spikecast::Error) { match value { spikecast::Error { .. } => {
    } } }
    fn call_is_usage<'a>(this: &'a spikecast::Error) -> bool { <spikecast::Error>::is_usage(this) }
    const _: () = { fn traits() where spikecast::Error: std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::error::Error + std::fmt::Debug + std::fmt::Display + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
};

// spikecast::Event
const _: () = {
    fn layout(value: spikecast::Event) { match value { spikecast::Event { onset: field_onset, offset: field_offset, stimulus: field_stimulus, .. } => {
        let _: spikecast::Time = field_onset;
        let _: std::option::Option<spikecast::Time> = field_offset;
        let _: std::string::String = field_stimulus;
    } } }
    fn call_new(onset: spikecast::Time, offset: std::option::Option<spikecast::Time>, stimulus: impl std::convert::Into<std::string::String>) -> spikecast::Event { <spikecast::Event>::new(onset, offset, stimulus) }
    const _: () = { fn traits() where spikecast::Event: std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
};

// spikecast::Intervals
const _: () = {
    fn layout(value: spikecast::Intervals) { match value { spikecast::Intervals { .. } => {
    } } }
    fn call_windows<'a>(this: &'a spikecast::Intervals) -> &'a [spikecast::Window] { <spikecast::Intervals>::windows(this) }
    fn call_duration<'a>(this: &'a spikecast::Intervals) -> spikecast::Time { <spikecast::Intervals>::duration(this) }
    const _: () = { fn traits() where spikecast::Intervals: std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::default::Default + std::fmt::Debug + std::iter::FromIterator<spikecast::Window> + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
};

// spikecast::Progress
const _: () = {
    fn call_stage<'a>(this: &'a dyn spikecast::Progress, name: &str, steps: u64) { spikecast::Progress::stage(this, name, steps) }
    fn call_advance<'a>(this: &'a dyn spikecast::Progress, steps: u64) { spikecast::Progress::advance(this, steps) }
    struct Mine; impl spikecast::Progress for Mine { fn stage<'a>(&'a self, name: &str, steps: u64) { unreachable!() } fn advance<'a>(&'a self, steps: u64) { unreachable!() } }
};

// spikecast::Recording
const _: () = {
    fn layout(value: spikecast::Recording) { match value { spikecast::Recording { .. } => {
    } } }
    fn call_new(units: std::vec::Vec<spikecast::Unit>, events: std::vec::Vec<spikecast::Event>, observed: std::option::Option<spikecast::Intervals>) -> spikecast::Result<spikecast::Recording> { <spikecast::Recording>::new(units, events, observed) }
    fn call_units<'a>(this: &'a spikecast::Recording) -> &'a [spikecast::Unit] { <spikecast::Recording>::units(this) }
    fn call_events<'a>(this: &'a spikecast::Recording) -> &'a [spikecast::Event] { <spikecast::Recording>::events(this) }
    fn call_observed<'a>(this: &'a spikecast::Recording) -> &'a spikecast::Intervals { <spikecast::Recording>::observed(this) }
    fn call_n_spikes<'a>(this: &'a spikecast::Recording) -> usize { <spikecast::Recording>::n_spikes(this) }
    fn call_warnings<'a>(this: &'a spikecast::Recording) -> &'a [std::string::String] { <spikecast::Recording>::warnings(this) }
    fn call_assumptions<'a>(this: &'a spikecast::Recording) -> &'a [std::string::String] { <spikecast::Recording>::assumptions(this) }
    const _: () = { fn traits() where spikecast::Recording: std::clone::Clone + std::cmp::PartialEq + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
};

// spikecast::Result
const _: () = {
    fn alias(value: spikecast::Result<u8, u8>) -> std::result::Result<u8, u8> { value }
};

// spikecast::Silent
const _: () = {
    fn layout(value: spikecast::Silent) { match value { spikecast::Silent => {} } }
    const _: () = { fn traits() where spikecast::Silent: spikecast::Progress + std::clone::Clone + std::default::Default + std::fmt::Debug + std::marker::Copy + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
};

// spikecast::Time
const _: () = {
    fn layout(value: spikecast::Time) { match value { spikecast::Time { .. } => {
    } } }
    const _: spikecast::Time = <spikecast::Time>::ZERO;
    const fn call_from_millis(millis: i32) -> spikecast::Time { <spikecast::Time>::from_millis(millis) }
    fn call_from_seconds(seconds: f64) -> std::option::Option<spikecast::Time> { <spikecast::Time>::from_seconds(seconds) }
    const fn call_nanos(this: spikecast::Time) -> i64 { <spikecast::Time>::nanos(this) }
    fn call_millis(this: spikecast::Time) -> f64 { <spikecast::Time>::millis(this) }
    fn call_seconds(this: spikecast::Time) -> f64 { <spikecast::Time>::seconds(this) }
    const _: () = { fn traits() where spikecast::Time: std::clone::Clone + std::cmp::Eq + std::cmp::Ord + std::cmp::PartialEq + std::cmp::PartialOrd + std::default::Default + std::fmt::Debug + std::hash::Hash + std::marker::Copy + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::ops::Add<Output = spikecast::Time> + std::ops::Div<i64, Output = spikecast::Time> + std::ops::Mul<i64, Output = spikecast::Time> + std::ops::Neg<Output = spikecast::Time> + std::ops::Sub<Output = spikecast::Time> + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
};

// spikecast::Unit
const _: () = {
    fn layout(value: spikecast::Unit) { match value { spikecast::Unit { .. } => {
    } } }
    fn call_new(name: impl std::convert::Into<std::string::String>, spikes: std::vec::Vec<spikecast::Time>) -> spikecast::Unit { <spikecast::Unit>::new(name, spikes) }
    fn call_name<'a>(this: &'a spikecast::Unit) -> &'a str { <spikecast::Unit>::name(this) }
    fn call_spikes<'a>(this: &'a spikecast::Unit) -> &'a [spikecast::Time] { <spikecast::Unit>::spikes(this) }
    const _: () = { fn traits() where spikecast::Unit: std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
};

// spikecast::Window
const _: () = {
    fn layout(value: spikecast::Window) { match value { spikecast::Window { start: field_start, end: field_end } => {
        let _: spikecast::Time = field_start;
        let _: spikecast::Time = field_end;
    } } }
    const fn call_new(start: spikecast::Time, end: spikecast::Time) -> spikecast::Window { <spikecast::Window>::new(start, end) }
    const fn call_from_millis(start: i32, end: i32) -> spikecast::Window { <spikecast::Window>::from_millis(start, end) }
    fn call_duration(this: spikecast::Window) -> spikecast::Time { <spikecast::Window>::duration(this) }
    const _: () = { fn traits() where spikecast::Window: std::clone::Clone + std::cmp::Eq + std::cmp::Ord + std::cmp::PartialEq + std::cmp::PartialOrd + std::fmt::Debug + std::hash::Hash + std::marker::Copy + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
    const _: () = { fn traits() where spikecast::Intervals: std::iter::FromIterator<spikecast::Window> {} };
};

// spikecast::analysis::Align
const _: () = {
    fn layout(value: spikecast::analysis::Align) { match value { spikecast::analysis::Align::Auto => {} spikecast::analysis::Align::Onset => {} spikecast::analysis::Align::Both => {} _ => {} } }
    const _: () = { fn traits() where spikecast::analysis::Align: serde::de::Deserialize<'static> + serde::ser::Serialize + std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::fmt::Debug + std::marker::Copy + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
};

// spikecast::analysis::Analysis
const _: () = {
    fn layout(value: spikecast::analysis::Analysis) { match value { spikecast::analysis::Analysis { .. } => {
    } } }
    fn call_summary<'a>(this: &'a spikecast::analysis::Analysis) -> &'a spikecast::analysis::Summary { <spikecast::analysis::Analysis>::summary(this) }
    fn call_units<'a>(this: &'a spikecast::analysis::Analysis) -> &'a [spikecast::analysis::UnitResult] { <spikecast::analysis::Analysis>::units(this) }
    fn call_packets<'a>(this: &'a spikecast::analysis::Analysis) -> &'a [spikecast::analysis::Packet] { <spikecast::analysis::Analysis>::packets(this) }
    const _: () = { fn traits() where spikecast::analysis::Analysis: std::clone::Clone + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
};

// spikecast::analysis::Controlled
const _: () = {
    fn layout(value: spikecast::analysis::Controlled) { match value { spikecast::analysis::Controlled { n_units: field_n_units, n_conditions: field_n_conditions, r: field_r, sem_r: field_sem_r, ci_r: field_ci_r, p: field_p, .. } => {
        let _: usize = field_n_units;
        let _: usize = field_n_conditions;
        let _: f64 = field_r;
        let _: f64 = field_sem_r;
        let _: std::option::Option<[f64; 2]> = field_ci_r;
        let _: f64 = field_p;
    } } }
    const _: () = { fn traits() where spikecast::analysis::Controlled: serde::de::Deserialize<'static> + serde::ser::Serialize + std::clone::Clone + std::cmp::PartialEq + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
};

// spikecast::analysis::Correlation
const _: () = {
    fn layout(value: spikecast::analysis::Correlation) { match value { spikecast::analysis::Correlation { n_units: field_n_units, r: field_r, p: field_p, .. } => {
        let _: usize = field_n_units;
        let _: f64 = field_r;
        let _: f64 = field_p;
    } } }
    const _: () = { fn traits() where spikecast::analysis::Correlation: serde::de::Deserialize<'static> + serde::ser::Serialize + std::clone::Clone + std::cmp::PartialEq + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
};

// spikecast::analysis::Disjoint
const _: () = {
    fn layout(value: spikecast::analysis::Disjoint) { match value { spikecast::analysis::Disjoint { n_conditions: field_n_conditions, correlation: field_correlation, p_sets: field_p_sets, p_windows: field_p_windows, n_units_significant: field_n_units_significant, useful: field_useful, versus_mean: field_versus_mean, versus_scaled_early: field_versus_scaled_early, reliability: field_reliability, .. } => {
        let _: usize = field_n_conditions;
        let _: spikecast::analysis::MeanCorrelation = field_correlation;
        let _: f64 = field_p_sets;
        let _: f64 = field_p_windows;
        let _: usize = field_n_units_significant;
        let _: bool = field_useful;
        let _: spikecast::analysis::Versus = field_versus_mean;
        let _: spikecast::analysis::Versus = field_versus_scaled_early;
        let _: spikecast::analysis::Reliability = field_reliability;
    } } }
    const _: () = { fn traits() where spikecast::analysis::Disjoint: serde::de::Deserialize<'static> + serde::ser::Serialize + std::clone::Clone + std::cmp::PartialEq + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
};

// spikecast::analysis::GroupSummary
const _: () = {
    fn layout(value: spikecast::analysis::GroupSummary) { match value { spikecast::analysis::GroupSummary { sizes: field_sizes, inertia: field_inertia, stability: field_stability, .. } => {
        let _: std::vec::Vec<usize> = field_sizes;
        let _: f64 = field_inertia;
        let _: std::option::Option<f64> = field_stability;
    } } }
    const _: () = { fn traits() where spikecast::analysis::GroupSummary: serde::de::Deserialize<'static> + serde::ser::Serialize + std::clone::Clone + std::cmp::PartialEq + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
};

// spikecast::analysis::Latency
const _: () = {
    fn layout(value: spikecast::analysis::Latency) { match value { spikecast::analysis::Latency::Fixed { 0: field_0 } => {
        let _: spikecast::Time = field_0;
    } spikecast::analysis::Latency::Auto => {} _ => {} } }
    const _: () = { fn traits() where spikecast::analysis::Latency: std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::fmt::Debug + std::marker::Copy + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
};

// spikecast::analysis::MeanCorrelation
const _: () = {
    fn layout(value: spikecast::analysis::MeanCorrelation) { match value { spikecast::analysis::MeanCorrelation { n_units: field_n_units, mean_r: field_mean_r, sem_r: field_sem_r, ci_r: field_ci_r, null_mean_r: field_null_mean_r, p: field_p, .. } => {
        let _: usize = field_n_units;
        let _: f64 = field_mean_r;
        let _: std::option::Option<f64> = field_sem_r;
        let _: std::option::Option<[f64; 2]> = field_ci_r;
        let _: std::option::Option<f64> = field_null_mean_r;
        let _: f64 = field_p;
    } } }
    const _: () = { fn traits() where spikecast::analysis::MeanCorrelation: serde::de::Deserialize<'static> + serde::ser::Serialize + std::clone::Clone + std::cmp::PartialEq + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
};

// spikecast::analysis::Outcome
const _: () = {
    fn layout(value: spikecast::analysis::Outcome<u8>) { match value { spikecast::analysis::Outcome::Ok { 0: field_0 } => {
        let _: u8 = field_0;
    } spikecast::analysis::Outcome::Skipped { 0: field_0 } => {
        let _: spikecast::analysis::Skip = field_0;
    } } }
    fn call_ok<'a>(this: &'a spikecast::analysis::Outcome<u8>) -> std::option::Option<&'a u8> { <spikecast::analysis::Outcome<u8>>::ok(this) }
    const _: () = { fn traits() where spikecast::analysis::Outcome<u8>: serde::de::Deserialize<'static> + serde::ser::Serialize + std::clone::Clone + std::cmp::PartialEq + std::convert::From<std::result::Result<u8, spikecast::analysis::Skip>> + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
};

// spikecast::analysis::Packet
const _: () = {
    fn layout(value: spikecast::analysis::Packet) { match value { spikecast::analysis::Packet { onset: field_onset, n_spikes: field_n_spikes, duration: field_duration, group: field_group, scores: field_scores, .. } => {
        let _: spikecast::Time = field_onset;
        let _: usize = field_n_spikes;
        let _: std::option::Option<spikecast::Time> = field_duration;
        let _: std::option::Option<usize> = field_group;
        let _: std::vec::Vec<f64> = field_scores;
    } } }
    const _: () = { fn traits() where spikecast::analysis::Packet: std::clone::Clone + std::cmp::PartialEq + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
};

// spikecast::analysis::PacketChance
const _: () = {
    fn layout(value: spikecast::analysis::PacketChance) { match value { spikecast::analysis::PacketChance { tested_s: field_tested_s, count: field_count, null_mean_count: field_null_mean_count, p: field_p, above_chance: field_above_chance, .. } => {
        let _: f64 = field_tested_s;
        let _: usize = field_count;
        let _: f64 = field_null_mean_count;
        let _: f64 = field_p;
        let _: bool = field_above_chance;
    } } }
    const _: () = { fn traits() where spikecast::analysis::PacketChance: serde::de::Deserialize<'static> + serde::ser::Serialize + std::clone::Clone + std::cmp::PartialEq + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
};

// spikecast::analysis::PacketRule
const _: () = {
    fn layout(value: spikecast::analysis::PacketRule) { match value { spikecast::analysis::PacketRule::Fixed => {} spikecast::analysis::PacketRule::Scaled => {} _ => {} } }
    const _: () = { fn traits() where spikecast::analysis::PacketRule: serde::de::Deserialize<'static> + serde::ser::Serialize + std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::fmt::Debug + std::marker::Copy + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
};

// spikecast::analysis::PacketSummary
const _: () = {
    fn layout(value: spikecast::analysis::PacketSummary) { match value { spikecast::analysis::PacketSummary { count: field_count, explained_variance: field_explained_variance, spontaneous_s: field_spontaneous_s, pooled_rate_hz: field_pooled_rate_hz, silence_spikes: field_silence_spikes, activity_spikes: field_activity_spikes, n_durations: field_n_durations, duration_quartiles_ms: field_duration_quartiles_ms, n_cut_short: field_n_cut_short, chance: field_chance, groups: field_groups, order: field_order, .. } => {
        let _: usize = field_count;
        let _: std::vec::Vec<f64> = field_explained_variance;
        let _: f64 = field_spontaneous_s;
        let _: f64 = field_pooled_rate_hz;
        let _: usize = field_silence_spikes;
        let _: usize = field_activity_spikes;
        let _: usize = field_n_durations;
        let _: std::option::Option<[f64; 3]> = field_duration_quartiles_ms;
        let _: usize = field_n_cut_short;
        let _: spikecast::analysis::Outcome<spikecast::analysis::PacketChance> = field_chance;
        let _: spikecast::analysis::Outcome<spikecast::analysis::GroupSummary> = field_groups;
        let _: spikecast::analysis::Outcome<spikecast::analysis::Correlation> = field_order;
    } } }
    const _: () = { fn traits() where spikecast::analysis::PacketSummary: serde::de::Deserialize<'static> + serde::ser::Serialize + std::clone::Clone + std::cmp::PartialEq + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
};

// spikecast::analysis::Plasticity
const _: () = {
    fn layout(value: spikecast::analysis::Plasticity) { match value { spikecast::analysis::Plasticity { overall: field_overall, published: field_published, across_units: field_across_units, within_units: field_within_units, .. } => {
        let _: spikecast::analysis::Outcome<spikecast::analysis::PlasticityVerdict> = field_overall;
        let _: spikecast::analysis::Outcome<spikecast::analysis::Correlation> = field_published;
        let _: spikecast::analysis::Outcome<spikecast::analysis::Controlled> = field_across_units;
        let _: spikecast::analysis::Outcome<spikecast::analysis::Controlled> = field_within_units;
    } } }
    const _: () = { fn traits() where spikecast::analysis::Plasticity: serde::de::Deserialize<'static> + serde::ser::Serialize + std::clone::Clone + std::cmp::PartialEq + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
};

// spikecast::analysis::PlasticityVerdict
const _: () = {
    fn layout(value: spikecast::analysis::PlasticityVerdict) { match value { spikecast::analysis::PlasticityVerdict { n_tests: field_n_tests, p: field_p, verdict: field_verdict, .. } => {
        let _: usize = field_n_tests;
        let _: f64 = field_p;
        let _: spikecast::analysis::Verdict = field_verdict;
    } } }
    const _: () = { fn traits() where spikecast::analysis::PlasticityVerdict: serde::de::Deserialize<'static> + serde::ser::Serialize + std::clone::Clone + std::cmp::PartialEq + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
};

// spikecast::analysis::Prediction
const _: () = {
    fn layout(value: spikecast::analysis::Prediction) { match value { spikecast::analysis::Prediction { n_conditions: field_n_conditions, n_trials: field_n_trials, same_trials: field_same_trials, t_test_p: field_t_test_p, disjoint: field_disjoint, verdict: field_verdict, .. } => {
        let _: usize = field_n_conditions;
        let _: usize = field_n_trials;
        let _: spikecast::analysis::MeanCorrelation = field_same_trials;
        let _: std::option::Option<f64> = field_t_test_p;
        let _: spikecast::analysis::Outcome<spikecast::analysis::Disjoint> = field_disjoint;
        let _: spikecast::analysis::Verdict = field_verdict;
    } } }
    const _: () = { fn traits() where spikecast::analysis::Prediction: serde::de::Deserialize<'static> + serde::ser::Serialize + std::clone::Clone + std::cmp::PartialEq + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
};

// spikecast::analysis::RecordingSummary
const _: () = {
    fn layout(value: spikecast::analysis::RecordingSummary) { match value { spikecast::analysis::RecordingSummary { n_units: field_n_units, n_spikes: field_n_spikes, first_spike_s: field_first_spike_s, last_spike_s: field_last_spike_s, observed_s: field_observed_s, n_events: field_n_events, n_stimuli: field_n_stimuli, first_event_s: field_first_event_s, last_event_s: field_last_event_s, warnings: field_warnings, assumptions: field_assumptions, .. } => {
        let _: usize = field_n_units;
        let _: usize = field_n_spikes;
        let _: std::option::Option<f64> = field_first_spike_s;
        let _: std::option::Option<f64> = field_last_spike_s;
        let _: f64 = field_observed_s;
        let _: usize = field_n_events;
        let _: usize = field_n_stimuli;
        let _: std::option::Option<f64> = field_first_event_s;
        let _: std::option::Option<f64> = field_last_event_s;
        let _: std::vec::Vec<std::string::String> = field_warnings;
        let _: std::vec::Vec<std::string::String> = field_assumptions;
    } } }
    const _: () = { fn traits() where spikecast::analysis::RecordingSummary: serde::de::Deserialize<'static> + serde::ser::Serialize + std::clone::Clone + std::cmp::PartialEq + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
};

// spikecast::analysis::Reliability
const _: () = {
    fn layout(value: spikecast::analysis::Reliability) { match value { spikecast::analysis::Reliability { early: field_early, late: field_late, .. } => {
        let _: std::option::Option<f64> = field_early;
        let _: std::option::Option<f64> = field_late;
    } } }
    const _: () = { fn traits() where spikecast::analysis::Reliability: serde::de::Deserialize<'static> + serde::ser::Serialize + std::clone::Clone + std::cmp::PartialEq + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
};

// spikecast::analysis::ResponseSummary
const _: () = {
    fn layout(value: spikecast::analysis::ResponseSummary) { match value { spikecast::analysis::ResponseSummary { n_conditions: field_n_conditions, n_trials: field_n_trials, n_trials_unobserved: field_n_trials_unobserved, n_trials_repeated: field_n_trials_repeated, n_baselines: field_n_baselines, n_responsive: field_n_responsive, uses_offsets: field_uses_offsets, blocked: field_blocked, latency_ms: field_latency_ms, response_start_ms: field_response_start_ms, response_peak_ms: field_response_peak_ms, windows_miss_response: field_windows_miss_response, .. } => {
        let _: usize = field_n_conditions;
        let _: usize = field_n_trials;
        let _: usize = field_n_trials_unobserved;
        let _: usize = field_n_trials_repeated;
        let _: usize = field_n_baselines;
        let _: usize = field_n_responsive;
        let _: bool = field_uses_offsets;
        let _: bool = field_blocked;
        let _: f64 = field_latency_ms;
        let _: std::option::Option<f64> = field_response_start_ms;
        let _: std::option::Option<f64> = field_response_peak_ms;
        let _: bool = field_windows_miss_response;
    } } }
    const _: () = { fn traits() where spikecast::analysis::ResponseSummary: serde::de::Deserialize<'static> + serde::ser::Serialize + std::clone::Clone + std::cmp::PartialEq + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
};

// spikecast::analysis::Settings
const _: () = {
    fn layout(value: spikecast::analysis::Settings) { match value { spikecast::analysis::Settings { early: field_early, late: field_late, packet_early: field_packet_early, bin: field_bin, latency: field_latency, align: field_align, align_gap: field_align_gap, baseline: field_baseline, threshold_sd: field_threshold_sd, min_spikes: field_min_spikes, recovery: field_recovery, silence: field_silence, activity: field_activity, packet_rule: field_packet_rule, silence_scale: field_silence_scale, activity_scale: field_activity_scale, packet_spacing: field_packet_spacing, min_packets: field_min_packets, components: field_components, groups: field_groups, restarts: field_restarts, given_groups: field_given_groups, alpha: field_alpha, shuffles: field_shuffles, surrogates: field_surrogates, surrogate_spikes: field_surrogate_spikes, stability_splits: field_stability_splits, single_trial: field_single_trial, folds: field_folds, neighbours: field_neighbours, trial_shuffles: field_trial_shuffles, robustness: field_robustness, .. } => {
        let _: spikecast::Window = field_early;
        let _: spikecast::Window = field_late;
        let _: spikecast::Window = field_packet_early;
        let _: spikecast::Time = field_bin;
        let _: spikecast::analysis::Latency = field_latency;
        let _: spikecast::analysis::Align = field_align;
        let _: spikecast::Time = field_align_gap;
        let _: spikecast::Time = field_baseline;
        let _: f64 = field_threshold_sd;
        let _: usize = field_min_spikes;
        let _: spikecast::Time = field_recovery;
        let _: spikecast::analysis::SpikeLimit = field_silence;
        let _: spikecast::analysis::SpikeLimit = field_activity;
        let _: spikecast::analysis::PacketRule = field_packet_rule;
        let _: f64 = field_silence_scale;
        let _: f64 = field_activity_scale;
        let _: spikecast::Time = field_packet_spacing;
        let _: usize = field_min_packets;
        let _: usize = field_components;
        let _: usize = field_groups;
        let _: usize = field_restarts;
        let _: std::option::Option<std::vec::Vec<usize>> = field_given_groups;
        let _: f64 = field_alpha;
        let _: usize = field_shuffles;
        let _: usize = field_surrogates;
        let _: usize = field_surrogate_spikes;
        let _: usize = field_stability_splits;
        let _: spikecast::analysis::SingleTrialUse = field_single_trial;
        let _: usize = field_folds;
        let _: usize = field_neighbours;
        let _: usize = field_trial_shuffles;
        let _: bool = field_robustness;
    } } }
    const _: () = { fn traits() where spikecast::analysis::Settings: serde::de::Deserialize<'static> + serde::ser::Serialize + std::clone::Clone + std::cmp::PartialEq + std::default::Default + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
};

// spikecast::analysis::SingleTrial
const _: () = {
    fn layout(value: spikecast::analysis::SingleTrial) { match value { spikecast::analysis::SingleTrial { source: field_source, n_samples: field_n_samples, n_available: field_n_available, correlation: field_correlation, n_units_significant: field_n_units_significant, verdict: field_verdict, .. } => {
        let _: spikecast::analysis::Source = field_source;
        let _: usize = field_n_samples;
        let _: usize = field_n_available;
        let _: spikecast::analysis::MeanCorrelation = field_correlation;
        let _: usize = field_n_units_significant;
        let _: spikecast::analysis::Verdict = field_verdict;
    } } }
    const _: () = { fn traits() where spikecast::analysis::SingleTrial: serde::de::Deserialize<'static> + serde::ser::Serialize + std::clone::Clone + std::cmp::PartialEq + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
};

// spikecast::analysis::SingleTrialUse
const _: () = {
    fn layout(value: spikecast::analysis::SingleTrialUse) { match value { spikecast::analysis::SingleTrialUse::Auto => {} spikecast::analysis::SingleTrialUse::Always => {} _ => {} } }
    const _: () = { fn traits() where spikecast::analysis::SingleTrialUse: serde::de::Deserialize<'static> + serde::ser::Serialize + std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::fmt::Debug + std::marker::Copy + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
};

// spikecast::analysis::Skip
const _: () = {
    fn layout(value: spikecast::analysis::Skip) { match value { spikecast::analysis::Skip { reason: field_reason, remedy: field_remedy, .. } => {
        let _: std::string::String = field_reason;
        let _: std::string::String = field_remedy;
    } } }
    const _: () = { fn traits() where spikecast::analysis::Skip: serde::de::Deserialize<'static> + serde::ser::Serialize + std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::convert::From<&'static spikecast::analysis::Skip> + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
};

// spikecast::analysis::Source
const _: () = {
    fn layout(value: spikecast::analysis::Source) { match value { spikecast::analysis::Source::Trials => {} spikecast::analysis::Source::Packets => {} _ => {} } }
    const _: () = { fn traits() where spikecast::analysis::Source: serde::de::Deserialize<'static> + serde::ser::Serialize + std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::fmt::Debug + std::marker::Copy + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
};

// spikecast::analysis::SpikeLimit
const _: () = {
    fn layout(value: spikecast::analysis::SpikeLimit) { match value { spikecast::analysis::SpikeLimit { span: field_span, spikes: field_spikes } => {
        let _: spikecast::Time = field_span;
        let _: usize = field_spikes;
    } } }
    const _: () = { fn traits() where spikecast::analysis::SpikeLimit: std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::fmt::Debug + std::marker::Copy + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
};

// spikecast::analysis::Summary
const _: () = {
    fn layout(value: spikecast::analysis::Summary) { match value { spikecast::analysis::Summary { warnings: field_warnings, recording: field_recording, responses: field_responses, prediction: field_prediction, single_trial: field_single_trial, packets: field_packets, transfer: field_transfer, plasticity: field_plasticity, .. } => {
        let _: std::vec::Vec<std::string::String> = field_warnings;
        let _: spikecast::analysis::RecordingSummary = field_recording;
        let _: spikecast::analysis::Outcome<spikecast::analysis::ResponseSummary> = field_responses;
        let _: spikecast::analysis::Outcome<spikecast::analysis::Prediction> = field_prediction;
        let _: spikecast::analysis::Outcome<spikecast::analysis::SingleTrial> = field_single_trial;
        let _: spikecast::analysis::Outcome<spikecast::analysis::PacketSummary> = field_packets;
        let _: spikecast::analysis::Outcome<spikecast::analysis::Prediction> = field_transfer;
        let _: spikecast::analysis::Plasticity = field_plasticity;
    } } }
    const _: () = { fn traits() where spikecast::analysis::Summary: serde::de::Deserialize<'static> + serde::ser::Serialize + std::clone::Clone + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
};

// spikecast::analysis::UnitResult
const _: () = {
    fn layout(value: spikecast::analysis::UnitResult) { match value { spikecast::analysis::UnitResult { name: field_name, n_spikes: field_n_spikes, responsive: field_responsive, baseline_hz: field_baseline_hz, threshold_hz: field_threshold_hz, response_hz: field_response_hz, prediction_r: field_prediction_r, prediction_disjoint: field_prediction_disjoint, transfer_r: field_transfer_r, transfer_disjoint: field_transfer_disjoint, single_trial: field_single_trial, surprise_hz: field_surprise_hz, change_hz: field_change_hz, within_unit_r: field_within_unit_r, left_out: field_left_out, .. } => {
        let _: std::string::String = field_name;
        let _: usize = field_n_spikes;
        let _: bool = field_responsive;
        let _: std::option::Option<f64> = field_baseline_hz;
        let _: std::option::Option<f64> = field_threshold_hz;
        let _: std::option::Option<f64> = field_response_hz;
        let _: std::option::Option<f64> = field_prediction_r;
        let _: std::option::Option<spikecast::analysis::UnitTest> = field_prediction_disjoint;
        let _: std::option::Option<f64> = field_transfer_r;
        let _: std::option::Option<spikecast::analysis::UnitTest> = field_transfer_disjoint;
        let _: std::option::Option<spikecast::analysis::UnitTest> = field_single_trial;
        let _: std::option::Option<f64> = field_surprise_hz;
        let _: std::option::Option<f64> = field_change_hz;
        let _: std::option::Option<f64> = field_within_unit_r;
        let _: std::vec::Vec<std::string::String> = field_left_out;
    } } }
    const _: () = { fn traits() where spikecast::analysis::UnitResult: std::clone::Clone + std::cmp::PartialEq + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
};

// spikecast::analysis::UnitTest
const _: () = {
    fn layout(value: spikecast::analysis::UnitTest) { match value { spikecast::analysis::UnitTest { r: field_r, p: field_p, q: field_q, .. } => {
        let _: f64 = field_r;
        let _: f64 = field_p;
        let _: f64 = field_q;
    } } }
    const _: () = { fn traits() where spikecast::analysis::UnitTest: std::clone::Clone + std::cmp::PartialEq + std::fmt::Debug + std::marker::Copy + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
};

// spikecast::analysis::Verdict
const _: () = {
    fn layout(value: spikecast::analysis::Verdict) { match value { spikecast::analysis::Verdict::AboveChance => {} spikecast::analysis::Verdict::Confounded => {} spikecast::analysis::Verdict::NotAboveChance => {} spikecast::analysis::Verdict::Untested => {} _ => {} } }
    const _: () = { fn traits() where spikecast::analysis::Verdict: serde::de::Deserialize<'static> + serde::ser::Serialize + std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::fmt::Debug + std::marker::Copy + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
};

// spikecast::analysis::Versus
const _: () = {
    fn layout(value: spikecast::analysis::Versus) { match value { spikecast::analysis::Versus { median_error_ratio: field_median_error_ratio, n_units_better: field_n_units_better, .. } => {
        let _: std::option::Option<f64> = field_median_error_ratio;
        let _: usize = field_n_units_better;
    } } }
    const _: () = { fn traits() where spikecast::analysis::Versus: serde::de::Deserialize<'static> + serde::ser::Serialize + std::clone::Clone + std::cmp::PartialEq + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
};

// spikecast::analysis::analyze
const _: () = {
    fn call_analyze(recording: &spikecast::Recording, settings: &spikecast::analysis::Settings, seed: u64, progress: &dyn spikecast::Progress) -> spikecast::Result<spikecast::analysis::Analysis> { spikecast::analysis::analyze(recording, settings, seed, progress) }
};

// spikecast::compare::Answer
const _: () = {
    fn layout(value: spikecast::compare::Answer) { match value { spikecast::compare::Answer::Favoured => {} spikecast::compare::Answer::Undecided => {} spikecast::compare::Answer::NoneFits => {} _ => {} } }
    const _: () = { fn traits() where spikecast::compare::Answer: serde::de::Deserialize<'static> + serde::ser::Serialize + std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::fmt::Debug + std::marker::Copy + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
};

// spikecast::compare::Comparison
const _: () = {
    fn layout(value: spikecast::compare::Comparison) { match value { spikecast::compare::Comparison { answer: field_answer, rules: field_rules, families: field_families, n_units: field_n_units, n_trials: field_n_trials, confusion: field_confusion, separation: field_separation, warnings: field_warnings, .. } => {
        let _: spikecast::compare::Answer = field_answer;
        let _: std::vec::Vec<spikecast::compare::RuleWeight> = field_rules;
        let _: std::vec::Vec<spikecast::compare::FamilyWeight> = field_families;
        let _: usize = field_n_units;
        let _: usize = field_n_trials;
        let _: spikecast::compare::Confusion = field_confusion;
        let _: spikecast::compare::Separation = field_separation;
        let _: std::vec::Vec<std::string::String> = field_warnings;
    } } }
    fn call_weigh<'a>(this: &'a spikecast::compare::Comparison, other: &spikecast::analysis::Analysis) -> std::option::Option<spikecast::compare::Weights> { <spikecast::compare::Comparison>::weigh(this, other) }
    const _: () = { fn traits() where spikecast::compare::Comparison: serde::ser::Serialize + std::clone::Clone + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
};

// spikecast::compare::Confusion
const _: () = {
    fn layout(value: spikecast::compare::Confusion) { match value { spikecast::compare::Confusion { rules: field_rules, by_rule: field_by_rule, families: field_families, by_family: field_by_family, .. } => {
        let _: std::vec::Vec<spikecast::synth::Rule> = field_rules;
        let _: std::vec::Vec<std::vec::Vec<usize>> = field_by_rule;
        let _: std::vec::Vec<spikecast::synth::Family> = field_families;
        let _: std::vec::Vec<std::vec::Vec<usize>> = field_by_family;
    } } }
    const _: () = { fn traits() where spikecast::compare::Confusion: serde::ser::Serialize + std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
};

// spikecast::compare::FamilyWeight
const _: () = {
    fn layout(value: spikecast::compare::FamilyWeight) { match value { spikecast::compare::FamilyWeight { name: field_name, weight: field_weight, ci_weight: field_ci_weight, .. } => {
        let _: spikecast::synth::Family = field_name;
        let _: f64 = field_weight;
        let _: std::option::Option<[f64; 2]> = field_ci_weight;
    } } }
    const _: () = { fn traits() where spikecast::compare::FamilyWeight: serde::de::Deserialize<'static> + serde::ser::Serialize + std::clone::Clone + std::cmp::PartialEq + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
};

// spikecast::compare::RuleWeight
const _: () = {
    fn layout(value: spikecast::compare::RuleWeight) { match value { spikecast::compare::RuleWeight { name: field_name, weight: field_weight, family: field_family, share_as_far: field_share_as_far, fits: field_fits, .. } => {
        let _: spikecast::synth::Rule = field_name;
        let _: f64 = field_weight;
        let _: spikecast::synth::Family = field_family;
        let _: f64 = field_share_as_far;
        let _: bool = field_fits;
    } } }
    const _: () = { fn traits() where spikecast::compare::RuleWeight: serde::de::Deserialize<'static> + serde::ser::Serialize + std::clone::Clone + std::cmp::PartialEq + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
};

// spikecast::compare::Separation
const _: () = {
    fn layout(value: spikecast::compare::Separation) { match value { spikecast::compare::Separation { rules: field_rules, sizes: field_sizes, .. } => {
        let _: [spikecast::synth::Rule; 2] = field_rules;
        let _: std::vec::Vec<spikecast::compare::Size> = field_sizes;
    } } }
    const _: () = { fn traits() where spikecast::compare::Separation: serde::ser::Serialize + std::clone::Clone + std::cmp::PartialEq + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
};

// spikecast::compare::Settings
const _: () = {
    fn layout(value: spikecast::compare::Settings) { match value { spikecast::compare::Settings { simulations: field_simulations, larger: field_larger, .. } => {
        let _: usize = field_simulations;
        let _: bool = field_larger;
    } } }
    const _: () = { fn traits() where spikecast::compare::Settings: serde::de::Deserialize<'static> + serde::ser::Serialize + std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::default::Default + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
};

// spikecast::compare::Size
const _: () = {
    fn layout(value: spikecast::compare::Size) { match value { spikecast::compare::Size { n_units: field_n_units, n_trials: field_n_trials, n_simulations: field_n_simulations, accuracy: field_accuracy, .. } => {
        let _: usize = field_n_units;
        let _: usize = field_n_trials;
        let _: usize = field_n_simulations;
        let _: f64 = field_accuracy;
    } } }
    const _: () = { fn traits() where spikecast::compare::Size: serde::ser::Serialize + std::clone::Clone + std::cmp::PartialEq + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
};

// spikecast::compare::Weights
const _: () = {
    fn layout(value: spikecast::compare::Weights) { match value { spikecast::compare::Weights { rules: field_rules, families: field_families, .. } => {
        let _: std::vec::Vec<spikecast::compare::RuleWeight> = field_rules;
        let _: std::vec::Vec<spikecast::compare::FamilyWeight> = field_families;
    } } }
    const _: () = { fn traits() where spikecast::compare::Weights: std::clone::Clone + std::cmp::PartialEq + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
};

// spikecast::compare::compare
const _: () = {
    fn call_compare(analysis: &spikecast::analysis::Analysis, settings: &spikecast::compare::Settings, seed: u64, progress: &dyn spikecast::Progress) -> spikecast::Result<spikecast::analysis::Outcome<spikecast::compare::Comparison>> { spikecast::compare::compare(analysis, settings, seed, progress) }
};

// spikecast::compare::virtual_recording
const _: () = {
    fn call_virtual_recording(like: &spikecast::analysis::Analysis, rule: spikecast::synth::Rule, seed: u64) -> spikecast::Result<spikecast::Recording> { spikecast::compare::virtual_recording(like, rule, seed) }
};

// spikecast::io::Layout
const _: () = {
    fn layout(value: spikecast::io::Layout) { match value { spikecast::io::Layout::Long => {} spikecast::io::Layout::Rows => {} spikecast::io::Layout::Columns => {} _ => {} } }
    const _: () = { fn traits() where spikecast::io::Layout: serde::de::Deserialize<'static> + serde::ser::Serialize + std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::fmt::Debug + std::marker::Copy + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
};

// spikecast::io::ReadOptions
const _: () = {
    fn layout(value: spikecast::io::ReadOptions) { match value { spikecast::io::ReadOptions { spikes: field_spikes, layout: field_layout, unit_column: field_unit_column, time_column: field_time_column, trial_column: field_trial_column, decimal_comma: field_decimal_comma, time_unit: field_time_unit, spike_time_unit: field_spike_time_unit, event_time_unit: field_event_time_unit, sample_rate: field_sample_rate, allow_resets: field_allow_resets, drop_repeats: field_drop_repeats, units: field_units, unit_filter: field_unit_filter, unit_table: field_unit_table, events: field_events, event_table: field_event_table, onset_column: field_onset_column, offset_column: field_offset_column, stimulus_column: field_stimulus_column, stimulus_duration: field_stimulus_duration, event_filter: field_event_filter, event_shift: field_event_shift, event_scale: field_event_scale, observed: field_observed, time_range: field_time_range, state: field_state, state_file: field_state_file, .. } => {
        let _: std::option::Option<std::string::String> = field_spikes;
        let _: std::option::Option<spikecast::io::Layout> = field_layout;
        let _: std::option::Option<std::string::String> = field_unit_column;
        let _: std::option::Option<std::string::String> = field_time_column;
        let _: std::option::Option<std::string::String> = field_trial_column;
        let _: bool = field_decimal_comma;
        let _: std::option::Option<spikecast::io::TimeUnit> = field_time_unit;
        let _: std::option::Option<spikecast::io::TimeUnit> = field_spike_time_unit;
        let _: std::option::Option<spikecast::io::TimeUnit> = field_event_time_unit;
        let _: std::option::Option<f64> = field_sample_rate;
        let _: bool = field_allow_resets;
        let _: bool = field_drop_repeats;
        let _: std::option::Option<std::string::String> = field_units;
        let _: std::vec::Vec<std::string::String> = field_unit_filter;
        let _: std::option::Option<std::path::PathBuf> = field_unit_table;
        let _: std::option::Option<std::path::PathBuf> = field_events;
        let _: std::option::Option<std::string::String> = field_event_table;
        let _: std::option::Option<std::string::String> = field_onset_column;
        let _: std::option::Option<std::string::String> = field_offset_column;
        let _: std::option::Option<std::string::String> = field_stimulus_column;
        let _: std::option::Option<f64> = field_stimulus_duration;
        let _: std::vec::Vec<std::string::String> = field_event_filter;
        let _: std::option::Option<f64> = field_event_shift;
        let _: std::option::Option<f64> = field_event_scale;
        let _: std::option::Option<std::path::PathBuf> = field_observed;
        let _: std::option::Option<std::string::String> = field_time_range;
        let _: std::option::Option<std::string::String> = field_state;
        let _: std::option::Option<std::path::PathBuf> = field_state_file;
    } } }
    const _: () = { fn traits() where spikecast::io::ReadOptions: serde::de::Deserialize<'static> + serde::ser::Serialize + std::clone::Clone + std::cmp::PartialEq + std::default::Default + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
};

// spikecast::io::TimeUnit
const _: () = {
    fn layout(value: spikecast::io::TimeUnit) { match value { spikecast::io::TimeUnit::Seconds => {} spikecast::io::TimeUnit::Milliseconds => {} spikecast::io::TimeUnit::Microseconds => {} spikecast::io::TimeUnit::Samples => {} _ => {} } }
    const _: () = { fn traits() where spikecast::io::TimeUnit: serde::de::Deserialize<'static> + serde::ser::Serialize + std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::fmt::Debug + std::marker::Copy + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
};

// spikecast::io::read_recording
const _: () = {
    fn call_read_recording(path: impl std::convert::AsRef<std::path::Path>, options: &spikecast::io::ReadOptions) -> spikecast::Result<spikecast::Recording> { spikecast::io::read_recording(path, options) }
};

// spikecast::report::write_analysis
const _: () = {
    fn call_write_analysis(analysis: &spikecast::analysis::Analysis, name: &str, folder: impl std::convert::AsRef<std::path::Path>) -> spikecast::Result<()> { spikecast::report::write_analysis(analysis, name, folder) }
};

// spikecast::report::write_comparison
const _: () = {
    fn call_write_comparison(outcome: &spikecast::analysis::Outcome<spikecast::compare::Comparison>, settings: &spikecast::compare::Settings, seed: u64, folder: impl std::convert::AsRef<std::path::Path>) -> spikecast::Result<()> { spikecast::report::write_comparison(outcome, settings, seed, folder) }
};

// spikecast::study::AnimalEffect
const _: () = {
    fn layout(value: spikecast::study::AnimalEffect) { match value { spikecast::study::AnimalEffect { animal: field_animal, n_units: field_n_units, effect: field_effect, sem: field_sem, recording_effects: field_recording_effects, .. } => {
        let _: std::string::String = field_animal;
        let _: usize = field_n_units;
        let _: f64 = field_effect;
        let _: std::option::Option<f64> = field_sem;
        let _: std::vec::Vec<f64> = field_recording_effects;
    } } }
    const _: () = { fn traits() where spikecast::study::AnimalEffect: serde::ser::Serialize + std::clone::Clone + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
};

// spikecast::study::AnimalRules
const _: () = {
    fn layout(value: spikecast::study::AnimalRules) { match value { spikecast::study::AnimalRules { animal: field_animal, families: field_families, .. } => {
        let _: std::string::String = field_animal;
        let _: std::vec::Vec<spikecast::compare::FamilyWeight> = field_families;
    } } }
    const _: () = { fn traits() where spikecast::study::AnimalRules: serde::ser::Serialize + std::clone::Clone + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
};

// spikecast::study::Conclusion
const _: () = {
    fn layout(value: spikecast::study::Conclusion) { match value { spikecast::study::Conclusion::Positive => {} spikecast::study::Conclusion::Negative => {} spikecast::study::Conclusion::NotShown => {} spikecast::study::Conclusion::TooFewAnimals => {} _ => {} } }
    const _: () = { fn traits() where spikecast::study::Conclusion: serde::ser::Serialize + std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::fmt::Debug + std::marker::Copy + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
};

// spikecast::study::Contrast
const _: () = {
    fn layout(value: spikecast::study::Contrast) { match value { spikecast::study::Contrast { measure: field_measure, groups: field_groups, paired: field_paired, animals: field_animals, n_animals_left_out: field_n_animals_left_out, test: field_test, .. } => {
        let _: spikecast::study::Measure = field_measure;
        let _: [std::string::String; 2] = field_groups;
        let _: bool = field_paired;
        let _: [std::vec::Vec<spikecast::study::AnimalEffect>; 2] = field_animals;
        let _: usize = field_n_animals_left_out;
        let _: spikecast::study::Test = field_test;
    } } }
    const _: () = { fn traits() where spikecast::study::Contrast: serde::ser::Serialize + std::clone::Clone + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
};

// spikecast::study::Effect
const _: () = {
    fn layout(value: spikecast::study::Effect) { match value { spikecast::study::Effect { measure: field_measure, animals: field_animals, test: field_test, .. } => {
        let _: spikecast::study::Measure = field_measure;
        let _: std::vec::Vec<spikecast::study::AnimalEffect> = field_animals;
        let _: spikecast::study::Test = field_test;
    } } }
    const _: () = { fn traits() where spikecast::study::Effect: serde::ser::Serialize + std::clone::Clone + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
};

// spikecast::study::Estimate
const _: () = {
    fn layout(value: spikecast::study::Estimate) { match value { spikecast::study::Estimate { value: field_value, sem: field_sem, ci: field_ci, df: field_df, p: field_p, .. } => {
        let _: f64 = field_value;
        let _: f64 = field_sem;
        let _: [f64; 2] = field_ci;
        let _: f64 = field_df;
        let _: f64 = field_p;
    } } }
    const _: () = { fn traits() where spikecast::study::Estimate: serde::ser::Serialize + std::clone::Clone + std::cmp::PartialEq + std::fmt::Debug + std::marker::Copy + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
};

// spikecast::study::Exclusion
const _: () = {
    fn layout(value: spikecast::study::Exclusion) { match value { spikecast::study::Exclusion { id: field_id, measure: field_measure, reason: field_reason, .. } => {
        let _: std::string::String = field_id;
        let _: spikecast::study::Measure = field_measure;
        let _: std::string::String = field_reason;
    } } }
    const _: () = { fn traits() where spikecast::study::Exclusion: serde::ser::Serialize + std::clone::Clone + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
};

// spikecast::study::Measure
const _: () = {
    fn layout(value: spikecast::study::Measure) { match value { spikecast::study::Measure::Prediction => {} spikecast::study::Measure::SingleTrial => {} spikecast::study::Measure::SinglePacket => {} spikecast::study::Measure::Transfer => {} spikecast::study::Measure::PlasticityAcrossUnits => {} spikecast::study::Measure::PlasticityWithinUnits => {} _ => {} } }
    const _: () = { fn traits() where spikecast::study::Measure: serde::ser::Serialize + std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::fmt::Debug + std::marker::Copy + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
};

// spikecast::study::Member
const _: () = {
    fn layout(value: spikecast::study::Member) { match value { spikecast::study::Member { id: field_id, animal: field_animal, group: field_group, .. } => {
        let _: std::string::String = field_id;
        let _: std::string::String = field_animal;
        let _: std::option::Option<std::string::String> = field_group;
    } } }
    fn call_new(id: impl std::convert::Into<std::string::String>, animal: impl std::convert::Into<std::string::String>, analysis: &spikecast::analysis::Analysis) -> spikecast::study::Member { <spikecast::study::Member>::new(id, animal, analysis) }
    const _: () = { fn traits() where spikecast::study::Member: std::clone::Clone + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
};

// spikecast::study::Pooled
const _: () = {
    fn layout(value: spikecast::study::Pooled) { match value { spikecast::study::Pooled { prediction: field_prediction, transfer: field_transfer, plasticity: field_plasticity, .. } => {
        let _: std::option::Option<spikecast::study::PooledMean> = field_prediction;
        let _: std::option::Option<spikecast::study::PooledMean> = field_transfer;
        let _: std::option::Option<spikecast::analysis::Correlation> = field_plasticity;
    } } }
    const _: () = { fn traits() where spikecast::study::Pooled: serde::ser::Serialize + std::clone::Clone + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
};

// spikecast::study::PooledMean
const _: () = {
    fn layout(value: spikecast::study::PooledMean) { match value { spikecast::study::PooledMean { n_units: field_n_units, mean_r: field_mean_r, null_mean_r: field_null_mean_r, .. } => {
        let _: usize = field_n_units;
        let _: spikecast::study::Estimate = field_mean_r;
        let _: std::option::Option<f64> = field_null_mean_r;
    } } }
    const _: () = { fn traits() where spikecast::study::PooledMean: serde::ser::Serialize + std::clone::Clone + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
};

// spikecast::study::PooledRules
const _: () = {
    fn layout(value: spikecast::study::PooledRules) { match value { spikecast::study::PooledRules { n_recordings: field_n_recordings, n_none_fits: field_n_none_fits, animals: field_animals, families: field_families, .. } => {
        let _: usize = field_n_recordings;
        let _: usize = field_n_none_fits;
        let _: std::vec::Vec<spikecast::study::AnimalRules> = field_animals;
        let _: std::vec::Vec<spikecast::compare::FamilyWeight> = field_families;
    } } }
    const _: () = { fn traits() where spikecast::study::PooledRules: serde::ser::Serialize + std::clone::Clone + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
};

// spikecast::study::Study
const _: () = {
    fn layout(value: spikecast::study::Study) { match value { spikecast::study::Study { n_recordings: field_n_recordings, n_animals: field_n_animals, n_units: field_n_units, alpha: field_alpha, warnings: field_warnings, effects: field_effects, contrasts: field_contrasts, pooled: field_pooled, rules: field_rules, exclusions: field_exclusions, .. } => {
        let _: usize = field_n_recordings;
        let _: usize = field_n_animals;
        let _: usize = field_n_units;
        let _: f64 = field_alpha;
        let _: std::vec::Vec<std::string::String> = field_warnings;
        let _: std::vec::Vec<spikecast::study::Effect> = field_effects;
        let _: std::vec::Vec<spikecast::study::Contrast> = field_contrasts;
        let _: spikecast::study::Pooled = field_pooled;
        let _: std::option::Option<spikecast::study::PooledRules> = field_rules;
        let _: std::vec::Vec<spikecast::study::Exclusion> = field_exclusions;
    } } }
    const _: () = { fn traits() where spikecast::study::Study: serde::ser::Serialize + std::clone::Clone + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
};

// spikecast::study::Test
const _: () = {
    fn layout(value: spikecast::study::Test) { match value { spikecast::study::Test { estimate: field_estimate, p_adjusted: field_p_adjusted, conclusion: field_conclusion, .. } => {
        let _: std::option::Option<spikecast::study::Estimate> = field_estimate;
        let _: std::option::Option<f64> = field_p_adjusted;
        let _: spikecast::study::Conclusion = field_conclusion;
    } } }
    const _: () = { fn traits() where spikecast::study::Test: serde::ser::Serialize + std::clone::Clone + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
};

// spikecast::study::pool
const _: () = {
    fn call_pool(members: &[spikecast::study::Member], alpha: f64) -> spikecast::Result<spikecast::study::Study> { spikecast::study::pool(members, alpha) }
};

// spikecast::synth::Design
const _: () = {
    fn layout(value: spikecast::synth::Design) { match value { spikecast::synth::Design { world: field_world, n_units: field_n_units, n_stimuli: field_n_stimuli, n_trials: field_n_trials, link: field_link, effect: field_effect, background_hz: field_background_hz, packet_hz: field_packet_hz, n_groups: field_n_groups, separation: field_separation, .. } => {
        let _: spikecast::synth::World = field_world;
        let _: usize = field_n_units;
        let _: usize = field_n_stimuli;
        let _: usize = field_n_trials;
        let _: f64 = field_link;
        let _: f64 = field_effect;
        let _: f64 = field_background_hz;
        let _: f64 = field_packet_hz;
        let _: usize = field_n_groups;
        let _: f64 = field_separation;
    } } }
    fn call_new(world: spikecast::synth::World) -> spikecast::synth::Design { <spikecast::synth::Design>::new(world) }
    const _: () = { fn traits() where spikecast::synth::Design: serde::de::Deserialize<'static> + serde::ser::Serialize + std::clone::Clone + std::cmp::PartialEq + std::default::Default + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
};

// spikecast::synth::Family
const _: () = {
    fn layout(value: spikecast::synth::Family) { match value { spikecast::synth::Family::NoLearning => {} spikecast::synth::Family::ErrorDriven => {} spikecast::synth::Family::CorrelationDriven => {} spikecast::synth::Family::Anticipating => {} _ => {} } }
    const _: &[spikecast::synth::Family] = <spikecast::synth::Family>::ALL;
    fn call_name(this: spikecast::synth::Family) -> &'static str { <spikecast::synth::Family>::name(this) }
    const _: () = { fn traits() where spikecast::synth::Family: serde::de::Deserialize<'static> + serde::ser::Serialize + std::clone::Clone + std::cmp::Eq + std::cmp::Ord + std::cmp::PartialEq + std::cmp::PartialOrd + std::fmt::Debug + std::marker::Copy + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
};

// spikecast::synth::PlantedPacket
const _: () = {
    fn layout(value: spikecast::synth::PlantedPacket) { match value { spikecast::synth::PlantedPacket { onset: field_onset, group: field_group, .. } => {
        let _: spikecast::Time = field_onset;
        let _: usize = field_group;
    } } }
    const _: () = { fn traits() where spikecast::synth::PlantedPacket: std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::fmt::Debug + std::marker::Copy + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
};

// spikecast::synth::Rule
const _: () = {
    fn layout(value: spikecast::synth::Rule) { match value { spikecast::synth::Rule::None => {} spikecast::synth::Rule::Gain => {} spikecast::synth::Rule::Predictive => {} spikecast::synth::Rule::Contrastive => {} spikecast::synth::Rule::Hebbian => {} spikecast::synth::Rule::Bcm => {} spikecast::synth::Rule::PredictiveCoding => {} spikecast::synth::Rule::PredictiveSpiking => {} _ => {} } }
    const _: &[spikecast::synth::Rule] = <spikecast::synth::Rule>::ALL;
    fn call_name(this: spikecast::synth::Rule) -> &'static str { <spikecast::synth::Rule>::name(this) }
    fn call_family(this: spikecast::synth::Rule) -> spikecast::synth::Family { <spikecast::synth::Rule>::family(this) }
    const _: () = { fn traits() where spikecast::synth::Rule: serde::de::Deserialize<'static> + serde::ser::Serialize + std::clone::Clone + std::cmp::Eq + std::cmp::Ord + std::cmp::PartialEq + std::cmp::PartialOrd + std::fmt::Debug + std::marker::Copy + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
};

// spikecast::synth::Synthetic
const _: () = {
    fn layout(value: spikecast::synth::Synthetic) { match value { spikecast::synth::Synthetic { recording: field_recording, packets: field_packets, .. } => {
        let _: spikecast::Recording = field_recording;
        let _: std::vec::Vec<spikecast::synth::PlantedPacket> = field_packets;
    } } }
    const _: () = { fn traits() where spikecast::synth::Synthetic: std::clone::Clone + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
};

// spikecast::synth::World
const _: () = {
    fn layout(value: spikecast::synth::World) { match value { spikecast::synth::World::NoLink => {} spikecast::synth::World::Static => {} spikecast::synth::World::Gain => {} spikecast::synth::World::Habituation => {} spikecast::synth::World::UnitChange => {} spikecast::synth::World::BaselineShift => {} spikecast::synth::World::Drift => {} spikecast::synth::World::Bursty => {} spikecast::synth::World::Surprise => {} _ => {} } }
    const _: &[spikecast::synth::World] = <spikecast::synth::World>::ALL;
    fn call_name(this: spikecast::synth::World) -> &'static str { <spikecast::synth::World>::name(this) }
    fn call_links_early_to_late(this: spikecast::synth::World) -> bool { <spikecast::synth::World>::links_early_to_late(this) }
    const _: () = { fn traits() where spikecast::synth::World: serde::de::Deserialize<'static> + serde::ser::Serialize + std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::fmt::Debug + std::marker::Copy + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
};

// spikecast::synth::synthesize
const _: () = {
    fn call_synthesize(design: &spikecast::synth::Design, seed: u64) -> spikecast::Result<spikecast::synth::Synthetic> { spikecast::synth::synthesize(design, seed) }
};
