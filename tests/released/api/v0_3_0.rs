//! Every public item of 0.3.0. Written by fixtures/released/public_api.py; never edit it.

// spikecast::Binned
const _: () = {
    fn layout(value: spikecast::Binned) { match value { spikecast::Binned { .. } => {
    } } }
    fn call_new(values: ndarray::Array3<f32>, bins: std::vec::Vec<spikecast::Window>, signal: std::option::Option<spikecast::Signal>) -> spikecast::Result<spikecast::Binned> { <spikecast::Binned>::new(values, bins, signal) }
    fn call_dim<'a>(this: &'a spikecast::Binned) -> (usize, usize, usize, ) { <spikecast::Binned>::dim(this) }
    fn call_values<'a>(this: &'a spikecast::Binned) -> ndarray::CowArray<'a, f32, ndarray::Ix3> { <spikecast::Binned>::values(this) }
    fn call_series<'a>(this: &'a spikecast::Binned, trial: usize, unit: usize) -> &'a [f32] { <spikecast::Binned>::series(this, trial, unit) }
    fn call_trial_at<'a>(this: &'a spikecast::Binned, onset: spikecast::Time) -> std::option::Option<usize> { <spikecast::Binned>::trial_at(this, onset) }
    fn call_bins<'a>(this: &'a spikecast::Binned) -> &'a [spikecast::Window] { <spikecast::Binned>::bins(this) }
    fn call_signal<'a>(this: &'a spikecast::Binned) -> spikecast::Signal { <spikecast::Binned>::signal(this) }
    fn call_span<'a>(this: &'a spikecast::Binned) -> spikecast::Window { <spikecast::Binned>::span(this) }
    fn call_n_missing<'a>(this: &'a spikecast::Binned, unit: usize) -> usize { <spikecast::Binned>::n_missing(this, unit) }
    const _: () = { fn traits() where spikecast::Binned: std::clone::Clone + std::cmp::PartialEq + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
};

// spikecast::Columns
const _: () = {
    fn layout(value: spikecast::Columns) { match value { spikecast::Columns { .. } => {
    } } }
    fn call_new(n_rows: usize) -> spikecast::Columns { <spikecast::Columns>::new(n_rows) }
    fn call_with(this: spikecast::Columns, name: &str, cells: impl std::iter::IntoIterator<Item = impl std::convert::AsRef<str>>) -> spikecast::Result<spikecast::Columns> { <spikecast::Columns>::with(this, name, cells) }
    fn call_n_rows<'a>(this: &'a spikecast::Columns) -> usize { <spikecast::Columns>::n_rows(this) }
    fn call_names<'a>(this: &'a spikecast::Columns) -> impl std::iter::ExactSizeIterator<Item = &'a str> + std::clone::Clone { <spikecast::Columns>::names(this) }
    fn call_get<'a>(this: &'a spikecast::Columns, name: &str) -> std::option::Option<std::vec::Vec<std::option::Option<&'a str>>> { <spikecast::Columns>::get(this, name) }
    fn call_to_frame<'a>(this: &'a spikecast::Columns) -> polars::prelude::DataFrame { <spikecast::Columns>::to_frame(this) }
    const _: () = { fn traits() where spikecast::Columns: serde::de::Deserialize<'static> + serde::ser::Serialize + std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::default::Default + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
};

// spikecast::Error
const _: () = {
    fn layout(value: spikecast::Error) { match value { spikecast::Error { .. } => {
    } } }
    fn call_is_usage<'a>(this: &'a spikecast::Error) -> bool { <spikecast::Error>::is_usage(this) }
    fn call_kind<'a>(this: &'a spikecast::Error) -> spikecast::ErrorKind { <spikecast::Error>::kind(this) }
    fn call_cause<'a>(this: &'a spikecast::Error) -> &'a str { <spikecast::Error>::cause(this) }
    fn call_advice<'a>(this: &'a spikecast::Error) -> std::option::Option<&'a str> { <spikecast::Error>::advice(this) }
    const _: () = { fn traits() where spikecast::Error: std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::error::Error + std::fmt::Debug + std::fmt::Display + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
};

// spikecast::ErrorKind
const _: () = {
    fn layout(value: spikecast::ErrorKind) { match value { spikecast::ErrorKind::Settings => {} spikecast::ErrorKind::Input => {} spikecast::ErrorKind::NotFound => {} spikecast::ErrorKind::Io => {} spikecast::ErrorKind::NotApplicable => {} spikecast::ErrorKind::Cancelled => {} _ => {} } }
    const _: () = { fn traits() where spikecast::ErrorKind: std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::fmt::Debug + std::hash::Hash + std::marker::Copy + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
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
    fn call_is_cancelled<'a>(this: &'a dyn spikecast::Progress) -> bool { spikecast::Progress::is_cancelled(this) }
    struct Mine; impl spikecast::Progress for Mine { fn stage<'a>(&'a self, name: &str, steps: u64) { unreachable!() } fn advance<'a>(&'a self, steps: u64) { unreachable!() } }
};

// spikecast::Recording
const _: () = {
    fn layout(value: spikecast::Recording) { match value { spikecast::Recording { .. } => {
    } } }
    fn call_select_trials<'a>(this: &'a spikecast::Recording, condition: &str) -> spikecast::Result<spikecast::Recording> { <spikecast::Recording>::select_trials(this, condition) }
    fn call_select_units<'a>(this: &'a spikecast::Recording, condition: &str) -> spikecast::Result<spikecast::Recording> { <spikecast::Recording>::select_units(this, condition) }
    fn call_mask_trials<'a>(this: &'a spikecast::Recording, is_kept: &[bool]) -> spikecast::Result<spikecast::Recording> { <spikecast::Recording>::mask_trials(this, is_kept) }
    fn call_mask_units<'a>(this: &'a spikecast::Recording, is_kept: &[bool]) -> spikecast::Result<spikecast::Recording> { <spikecast::Recording>::mask_units(this, is_kept) }
    fn call_select_time<'a>(this: &'a spikecast::Recording, wanted: &spikecast::Intervals) -> spikecast::Result<spikecast::Recording> { <spikecast::Recording>::select_time(this, wanted) }
    fn call_new(units: std::vec::Vec<spikecast::Unit>, events: std::vec::Vec<spikecast::Event>, observed: std::option::Option<spikecast::Intervals>) -> spikecast::Result<spikecast::Recording> { <spikecast::Recording>::new(units, events, observed) }
    fn call_with_columns(units: std::vec::Vec<spikecast::Unit>, events: std::vec::Vec<spikecast::Event>, columns: spikecast::Columns, observed: std::option::Option<spikecast::Intervals>) -> spikecast::Result<spikecast::Recording> { <spikecast::Recording>::with_columns(units, events, columns, observed) }
    fn call_from_binned(binned: spikecast::Binned, units: std::vec::Vec<spikecast::Unit>, trials: std::vec::Vec<spikecast::Event>, columns: spikecast::Columns) -> spikecast::Result<spikecast::Recording> { <spikecast::Recording>::from_binned(binned, units, trials, columns) }
    fn call_units<'a>(this: &'a spikecast::Recording) -> &'a [spikecast::Unit] { <spikecast::Recording>::units(this) }
    fn call_events<'a>(this: &'a spikecast::Recording) -> &'a [spikecast::Event] { <spikecast::Recording>::events(this) }
    fn call_presented<'a>(this: &'a spikecast::Recording) -> &'a [spikecast::Event] { <spikecast::Recording>::presented(this) }
    fn call_event_columns<'a>(this: &'a spikecast::Recording) -> &'a spikecast::Columns { <spikecast::Recording>::event_columns(this) }
    fn call_presented_columns<'a>(this: &'a spikecast::Recording) -> &'a spikecast::Columns { <spikecast::Recording>::presented_columns(this) }
    fn call_is_analysed<'a>(this: &'a spikecast::Recording) -> &'a [bool] { <spikecast::Recording>::is_analysed(this) }
    fn call_binned<'a>(this: &'a spikecast::Recording) -> std::option::Option<&'a spikecast::Binned> { <spikecast::Recording>::binned(this) }
    fn call_observed_bins<'a>(this: &'a spikecast::Recording, onset: spikecast::Time) -> std::vec::Vec<bool> { <spikecast::Recording>::observed_bins(this, onset) }
    fn call_observed<'a>(this: &'a spikecast::Recording) -> &'a spikecast::Intervals { <spikecast::Recording>::observed(this) }
    fn call_states<'a>(this: &'a spikecast::Recording) -> &'a std::collections::BTreeMap<std::string::String, spikecast::Intervals> { <spikecast::Recording>::states(this) }
    fn call_with_state(this: spikecast::Recording, name: &str, time: spikecast::Intervals) -> spikecast::Recording { <spikecast::Recording>::with_state(this, name, time) }
    fn call_n_spikes<'a>(this: &'a spikecast::Recording) -> usize { <spikecast::Recording>::n_spikes(this) }
    fn call_warnings<'a>(this: &'a spikecast::Recording) -> &'a [std::string::String] { <spikecast::Recording>::warnings(this) }
    fn call_assumptions<'a>(this: &'a spikecast::Recording) -> &'a [std::string::String] { <spikecast::Recording>::assumptions(this) }
    const _: () = { fn traits() where spikecast::Recording: std::clone::Clone + std::cmp::PartialEq + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
};

// spikecast::Result
const _: () = {
    fn alias(value: spikecast::Result<u8, u8>) -> std::result::Result<u8, u8> { value }
};

// spikecast::Signal
const _: () = {
    fn layout(value: spikecast::Signal) { match value { spikecast::Signal::Counts => {} spikecast::Signal::Continuous => {} } }
    const _: () = { fn traits() where spikecast::Signal: serde::de::Deserialize<'static> + serde::ser::Serialize + std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::fmt::Debug + std::marker::Copy + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
};

// spikecast::Silent
const _: () = {
    fn layout(value: spikecast::Silent) { match value { spikecast::Silent => {} } }
    const _: () = { fn traits() where spikecast::Silent: spikecast::Progress {} };
    const _: () = { fn traits() where spikecast::Silent: std::clone::Clone + std::default::Default + std::fmt::Debug + std::marker::Copy + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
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
    fn call_copy_spikes<'a>(this: &'a spikecast::Unit) -> std::vec::Vec<spikecast::Time> { <spikecast::Unit>::copy_spikes(this) }
    fn call_n_spikes<'a>(this: &'a spikecast::Unit) -> usize { <spikecast::Unit>::n_spikes(this) }
    fn call_metadata<'a>(this: &'a spikecast::Unit) -> &'a std::collections::BTreeMap<std::string::String, std::string::String> { <spikecast::Unit>::metadata(this) }
    fn call_with_metadata(this: spikecast::Unit, columns: impl std::iter::IntoIterator<Item = (impl std::convert::Into<std::string::String>, impl std::convert::Into<std::string::String>, )>) -> spikecast::Unit { <spikecast::Unit>::with_metadata(this, columns) }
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
    const _: () = { fn traits() where spikecast::analysis::responses::Align: serde::de::Deserialize<'static> + serde::ser::Serialize + std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::fmt::Debug + std::marker::Copy + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
};

// spikecast::analysis::Analysis
const _: () = {
    fn layout(value: spikecast::analysis::Analysis) { match value { spikecast::analysis::Analysis { .. } => {
    } } }
    fn call_summary<'a>(this: &'a spikecast::analysis::Analysis) -> &'a spikecast::analysis::Summary { <spikecast::analysis::Analysis>::summary(this) }
    fn call_units<'a>(this: &'a spikecast::analysis::Analysis) -> &'a [spikecast::analysis::UnitResult] { <spikecast::analysis::Analysis>::units(this) }
    fn call_packets<'a>(this: &'a spikecast::analysis::Analysis) -> &'a [spikecast::analysis::packets::Packet] { <spikecast::analysis::Analysis>::packets(this) }
    fn call_stages<'a>(this: &'a spikecast::analysis::Analysis) -> &'a spikecast::analysis::Stages { <spikecast::analysis::Analysis>::stages(this) }
    fn call_settings<'a>(this: &'a spikecast::analysis::Analysis) -> &'a spikecast::analysis::Settings { <spikecast::analysis::Analysis>::settings(this) }
    fn call_tables<'a>(this: &'a spikecast::analysis::Analysis) -> std::collections::BTreeMap<&'static str, polars::prelude::DataFrame> { <spikecast::analysis::Analysis>::tables(this) }
    const _: () = { fn traits() where spikecast::analysis::Analysis: std::clone::Clone + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
};

// spikecast::analysis::BinnedSummary
const _: () = {
    fn layout(value: spikecast::analysis::BinnedSummary) { match value { spikecast::analysis::BinnedSummary { signal: field_signal, n_bins: field_n_bins, start_ms: field_start_ms, stop_ms: field_stop_ms, narrowest_ms: field_narrowest_ms, widest_ms: field_widest_ms, n_missing: field_n_missing, .. } => {
        let _: spikecast::Signal = field_signal;
        let _: usize = field_n_bins;
        let _: f64 = field_start_ms;
        let _: f64 = field_stop_ms;
        let _: f64 = field_narrowest_ms;
        let _: f64 = field_widest_ms;
        let _: usize = field_n_missing;
    } } }
    const _: () = { fn traits() where spikecast::analysis::BinnedSummary: serde::de::Deserialize<'static> + serde::ser::Serialize + std::clone::Clone + std::cmp::PartialEq + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
};

// spikecast::analysis::Caveat
const _: () = {
    fn layout(value: spikecast::analysis::Caveat) { match value { spikecast::analysis::Caveat::WindowsMiss => {} spikecast::analysis::Caveat::ChancePackets => {} spikecast::analysis::Caveat::Untestable => {} spikecast::analysis::Caveat::FewUnits => {} spikecast::analysis::Caveat::FewAnimals => {} spikecast::analysis::Caveat::LittleData => {} spikecast::analysis::Caveat::Useless => {} spikecast::analysis::Caveat::Blocks => {} spikecast::analysis::Caveat::SeparateTimes => {} spikecast::analysis::Caveat::OtherStimuli => {} spikecast::analysis::Caveat::OtherColumns => {} spikecast::analysis::Caveat::Backwards => {} spikecast::analysis::Caveat::Minority => {} spikecast::analysis::Caveat::Outlier => {} spikecast::analysis::Caveat::UnitsDisagree => {} spikecast::analysis::Caveat::Slight => {} spikecast::analysis::Caveat::WorseThanMean => {} spikecast::analysis::Caveat::Unspecific => {} spikecast::analysis::Caveat::Artefacts => {} spikecast::analysis::Caveat::FewPackets => {} spikecast::analysis::Caveat::OrderAssumed => {} spikecast::analysis::Caveat::Unsteady => {} spikecast::analysis::Caveat::Fault => {} _ => {} } }
    fn call_allows(this: spikecast::analysis::Caveat) -> spikecast::analysis::Standing { <spikecast::analysis::Caveat>::allows(this) }
    const _: () = { fn traits() where spikecast::analysis::Caveat: serde::ser::Serialize + std::clone::Clone + std::cmp::Eq + std::cmp::Ord + std::cmp::PartialEq + std::cmp::PartialOrd + std::fmt::Debug + std::marker::Copy + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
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
    const _: () = { fn traits() where spikecast::analysis::plasticity::Controlled: serde::de::Deserialize<'static> + serde::ser::Serialize + std::clone::Clone + std::cmp::PartialEq + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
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
    fn layout(value: spikecast::analysis::Disjoint) { match value { spikecast::analysis::Disjoint { n_conditions: field_n_conditions, thinned_to: field_thinned_to, correlation: field_correlation, p_sets: field_p_sets, p_windows: field_p_windows, n_units_significant: field_n_units_significant, within_edges_r: field_within_edges_r, useful: field_useful, versus_mean: field_versus_mean, versus_scaled_early: field_versus_scaled_early, reliability: field_reliability, .. } => {
        let _: usize = field_n_conditions;
        let _: std::option::Option<usize> = field_thinned_to;
        let _: spikecast::analysis::MeanCorrelation = field_correlation;
        let _: f64 = field_p_sets;
        let _: f64 = field_p_windows;
        let _: usize = field_n_units_significant;
        let _: std::option::Option<f64> = field_within_edges_r;
        let _: bool = field_useful;
        let _: spikecast::analysis::prediction::Versus = field_versus_mean;
        let _: spikecast::analysis::prediction::Versus = field_versus_scaled_early;
        let _: spikecast::analysis::prediction::Reliability = field_reliability;
    } } }
    const _: () = { fn traits() where spikecast::analysis::prediction::Disjoint: serde::de::Deserialize<'static> + serde::ser::Serialize + std::clone::Clone + std::cmp::PartialEq + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
};

// spikecast::analysis::Finding
const _: () = {
    fn layout(value: spikecast::analysis::Finding) { match value { spikecast::analysis::Finding { key: field_key, standing: field_standing, caveats: field_caveats, estimate: field_estimate, ci: field_ci, p: field_p, .. } => {
        let _: std::string::String = field_key;
        let _: spikecast::analysis::Standing = field_standing;
        let _: std::vec::Vec<spikecast::analysis::Caveat> = field_caveats;
        let _: std::option::Option<f64> = field_estimate;
        let _: std::option::Option<[f64; 2]> = field_ci;
        let _: std::option::Option<f64> = field_p;
    } } }
    fn call_has<'a>(this: &'a spikecast::analysis::Finding, caveat: spikecast::analysis::Caveat) -> bool { <spikecast::analysis::Finding>::has(this, caveat) }
    const _: () = { fn traits() where spikecast::analysis::Finding: serde::ser::Serialize + std::clone::Clone + std::cmp::PartialEq + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
};

// spikecast::analysis::GroupSummary
const _: () = {
    fn layout(value: spikecast::analysis::GroupSummary) { match value { spikecast::analysis::GroupSummary { sizes: field_sizes, inertia: field_inertia, stability: field_stability, .. } => {
        let _: std::vec::Vec<usize> = field_sizes;
        let _: f64 = field_inertia;
        let _: std::option::Option<f64> = field_stability;
    } } }
    const _: () = { fn traits() where spikecast::analysis::groups::GroupSummary: serde::de::Deserialize<'static> + serde::ser::Serialize + std::clone::Clone + std::cmp::PartialEq + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
};

// spikecast::analysis::Latency
const _: () = {
    fn layout(value: spikecast::analysis::Latency) { match value { spikecast::analysis::Latency::Fixed { 0: field_0 } => {
        let _: spikecast::Time = field_0;
    } spikecast::analysis::Latency::Auto => {} _ => {} } }
    const _: () = { fn traits() where spikecast::analysis::responses::Latency: std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::fmt::Debug + std::marker::Copy + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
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
    const _: () = { fn traits() where spikecast::analysis::packets::Packet: std::clone::Clone + std::cmp::PartialEq + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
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
    const _: () = { fn traits() where spikecast::analysis::packets::PacketChance: serde::de::Deserialize<'static> + serde::ser::Serialize + std::clone::Clone + std::cmp::PartialEq + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
};

// spikecast::analysis::PacketRule
const _: () = {
    fn layout(value: spikecast::analysis::PacketRule) { match value { spikecast::analysis::PacketRule::Fixed => {} spikecast::analysis::PacketRule::Scaled => {} _ => {} } }
    const _: () = { fn traits() where spikecast::analysis::packets::PacketRule: serde::de::Deserialize<'static> + serde::ser::Serialize + std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::fmt::Debug + std::marker::Copy + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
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
        let _: spikecast::analysis::Outcome<spikecast::analysis::packets::PacketChance> = field_chance;
        let _: spikecast::analysis::Outcome<spikecast::analysis::groups::GroupSummary> = field_groups;
        let _: spikecast::analysis::Outcome<spikecast::analysis::Correlation> = field_order;
    } } }
    const _: () = { fn traits() where spikecast::analysis::PacketSummary: serde::de::Deserialize<'static> + serde::ser::Serialize + std::clone::Clone + std::cmp::PartialEq + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
};

// spikecast::analysis::Plasticity
const _: () = {
    fn layout(value: spikecast::analysis::Plasticity) { match value { spikecast::analysis::Plasticity { overall: field_overall, published: field_published, across_units: field_across_units, within_units: field_within_units, learning: field_learning, .. } => {
        let _: spikecast::analysis::Outcome<spikecast::analysis::plasticity::PlasticityVerdict> = field_overall;
        let _: spikecast::analysis::Outcome<spikecast::analysis::Correlation> = field_published;
        let _: spikecast::analysis::Outcome<spikecast::analysis::plasticity::Controlled> = field_across_units;
        let _: spikecast::analysis::Outcome<spikecast::analysis::plasticity::Controlled> = field_within_units;
        let _: spikecast::analysis::learning::Learning = field_learning;
    } } }
    const _: () = { fn traits() where spikecast::analysis::plasticity::Plasticity: serde::de::Deserialize<'static> + serde::ser::Serialize + std::clone::Clone + std::cmp::PartialEq + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
};

// spikecast::analysis::PlasticityVerdict
const _: () = {
    fn layout(value: spikecast::analysis::PlasticityVerdict) { match value { spikecast::analysis::PlasticityVerdict { n_tests: field_n_tests, p: field_p, verdict: field_verdict, .. } => {
        let _: usize = field_n_tests;
        let _: f64 = field_p;
        let _: spikecast::analysis::Verdict = field_verdict;
    } } }
    const _: () = { fn traits() where spikecast::analysis::plasticity::PlasticityVerdict: serde::de::Deserialize<'static> + serde::ser::Serialize + std::clone::Clone + std::cmp::PartialEq + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
};

// spikecast::analysis::Prediction
const _: () = {
    fn layout(value: spikecast::analysis::Prediction) { match value { spikecast::analysis::Prediction { n_conditions: field_n_conditions, n_trials: field_n_trials, same_trials: field_same_trials, t_test_p: field_t_test_p, disjoint: field_disjoint, verdict: field_verdict, .. } => {
        let _: usize = field_n_conditions;
        let _: usize = field_n_trials;
        let _: spikecast::analysis::MeanCorrelation = field_same_trials;
        let _: std::option::Option<f64> = field_t_test_p;
        let _: spikecast::analysis::Outcome<spikecast::analysis::prediction::Disjoint> = field_disjoint;
        let _: spikecast::analysis::Verdict = field_verdict;
    } } }
    const _: () = { fn traits() where spikecast::analysis::prediction::Prediction: serde::de::Deserialize<'static> + serde::ser::Serialize + std::clone::Clone + std::cmp::PartialEq + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
};

// spikecast::analysis::RecordingSummary
const _: () = {
    fn layout(value: spikecast::analysis::RecordingSummary) { match value { spikecast::analysis::RecordingSummary { n_units: field_n_units, n_spikes: field_n_spikes, first_spike_s: field_first_spike_s, last_spike_s: field_last_spike_s, observed_s: field_observed_s, n_events: field_n_events, n_events_left_out: field_n_events_left_out, n_stimuli: field_n_stimuli, first_event_s: field_first_event_s, last_event_s: field_last_event_s, binned: field_binned, warnings: field_warnings, assumptions: field_assumptions, checks: field_checks, .. } => {
        let _: usize = field_n_units;
        let _: usize = field_n_spikes;
        let _: std::option::Option<f64> = field_first_spike_s;
        let _: std::option::Option<f64> = field_last_spike_s;
        let _: f64 = field_observed_s;
        let _: usize = field_n_events;
        let _: usize = field_n_events_left_out;
        let _: usize = field_n_stimuli;
        let _: std::option::Option<f64> = field_first_event_s;
        let _: std::option::Option<f64> = field_last_event_s;
        let _: std::option::Option<spikecast::analysis::BinnedSummary> = field_binned;
        let _: std::vec::Vec<std::string::String> = field_warnings;
        let _: std::vec::Vec<std::string::String> = field_assumptions;
        let _: std::vec::Vec<spikecast::analysis::checks::Fault> = field_checks;
    } } }
    const _: () = { fn traits() where spikecast::analysis::RecordingSummary: serde::de::Deserialize<'static> + serde::ser::Serialize + std::clone::Clone + std::cmp::PartialEq + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
};

// spikecast::analysis::Reliability
const _: () = {
    fn layout(value: spikecast::analysis::Reliability) { match value { spikecast::analysis::Reliability { early: field_early, late: field_late, late_without_outlier: field_late_without_outlier, .. } => {
        let _: std::option::Option<f64> = field_early;
        let _: std::option::Option<f64> = field_late;
        let _: std::option::Option<f64> = field_late_without_outlier;
    } } }
    const _: () = { fn traits() where spikecast::analysis::prediction::Reliability: serde::de::Deserialize<'static> + serde::ser::Serialize + std::clone::Clone + std::cmp::PartialEq + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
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
    const _: () = { fn traits() where spikecast::analysis::responses::ResponseSummary: serde::de::Deserialize<'static> + serde::ser::Serialize + std::clone::Clone + std::cmp::PartialEq + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
};

// spikecast::analysis::Responsiveness
const _: () = {
    fn layout(value: spikecast::analysis::Responsiveness) { match value { spikecast::analysis::Responsiveness::Threshold => {} spikecast::analysis::Responsiveness::Modulation => {} _ => {} } }
    const _: () = { fn traits() where spikecast::analysis::responses::Responsiveness: serde::de::Deserialize<'static> + serde::ser::Serialize + std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::fmt::Debug + std::marker::Copy + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
};

// spikecast::analysis::Settings
const _: () = {
    fn layout(value: spikecast::analysis::Settings) { match value { spikecast::analysis::Settings { auto: field_auto, keep: field_keep, fitted: field_fitted, forecast_onset: field_forecast_onset, response: field_response, early: field_early, late: field_late, packet_early: field_packet_early, bin: field_bin, latency: field_latency, align: field_align, align_gap: field_align_gap, phases: field_phases, contrast: field_contrast, source: field_source, target: field_target, baseline: field_baseline, responsiveness: field_responsiveness, threshold_sd: field_threshold_sd, min_spikes: field_min_spikes, recovery: field_recovery, silence: field_silence, activity: field_activity, packet_rule: field_packet_rule, silence_scale: field_silence_scale, activity_scale: field_activity_scale, packet_spacing: field_packet_spacing, min_packets: field_min_packets, components: field_components, groups: field_groups, restarts: field_restarts, given_groups: field_given_groups, alpha: field_alpha, shuffles: field_shuffles, surrogates: field_surrogates, surrogate_spikes: field_surrogate_spikes, stability_splits: field_stability_splits, single_trial: field_single_trial, folds: field_folds, neighbours: field_neighbours, trial_shuffles: field_trial_shuffles, robustness: field_robustness, sensitivity: field_sensitivity, forecast: field_forecast, tuning: field_tuning, change: field_change, transfer: field_transfer, plasticity: field_plasticity, .. } => {
        let _: bool = field_auto;
        let _: std::vec::Vec<std::string::String> = field_keep;
        let _: std::vec::Vec<std::string::String> = field_fitted;
        let _: spikecast::analysis::responses::Latency = field_forecast_onset;
        let _: std::option::Option<spikecast::Window> = field_response;
        let _: spikecast::Window = field_early;
        let _: spikecast::Window = field_late;
        let _: spikecast::Window = field_packet_early;
        let _: spikecast::Time = field_bin;
        let _: spikecast::analysis::responses::Latency = field_latency;
        let _: spikecast::analysis::responses::Align = field_align;
        let _: spikecast::Time = field_align_gap;
        let _: std::option::Option<std::string::String> = field_phases;
        let _: std::option::Option<std::string::String> = field_contrast;
        let _: std::option::Option<std::string::String> = field_source;
        let _: std::option::Option<std::string::String> = field_target;
        let _: spikecast::Time = field_baseline;
        let _: spikecast::analysis::responses::Responsiveness = field_responsiveness;
        let _: f64 = field_threshold_sd;
        let _: usize = field_min_spikes;
        let _: spikecast::Time = field_recovery;
        let _: spikecast::analysis::packets::SpikeLimit = field_silence;
        let _: spikecast::analysis::packets::SpikeLimit = field_activity;
        let _: spikecast::analysis::packets::PacketRule = field_packet_rule;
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
        let _: bool = field_sensitivity;
        let _: bool = field_forecast;
        let _: bool = field_tuning;
        let _: bool = field_change;
        let _: bool = field_transfer;
        let _: bool = field_plasticity;
    } } }
    fn call_learning<'a>(this: &'a spikecast::analysis::Settings) -> spikecast::analysis::learning::Settings { <spikecast::analysis::Settings>::learning(this) }
    fn call_forecast<'a>(this: &'a spikecast::analysis::Settings) -> spikecast::analysis::forecast::Settings { <spikecast::analysis::Settings>::forecast(this) }
    fn call_tuning<'a>(this: &'a spikecast::analysis::Settings, latency: spikecast::Time) -> spikecast::analysis::tuning::Settings { <spikecast::analysis::Settings>::tuning(this, latency) }
    fn call_contrast<'a>(this: &'a spikecast::analysis::Settings) -> std::option::Option<spikecast::analysis::contrast::Settings> { <spikecast::analysis::Settings>::contrast(this) }
    fn call_between<'a>(this: &'a spikecast::analysis::Settings) -> std::option::Option<spikecast::analysis::between::Settings> { <spikecast::analysis::Settings>::between(this) }
    fn call_change<'a>(this: &'a spikecast::analysis::Settings, latency: spikecast::Time) -> spikecast::analysis::change::Settings { <spikecast::analysis::Settings>::change(this, latency) }
    fn call_responses<'a>(this: &'a spikecast::analysis::Settings) -> spikecast::analysis::responses::Settings { <spikecast::analysis::Settings>::responses(this) }
    fn call_packets<'a>(this: &'a spikecast::analysis::Settings, latency: spikecast::Time) -> spikecast::analysis::packets::Settings { <spikecast::analysis::Settings>::packets(this, latency) }
    fn call_groups<'a>(this: &'a spikecast::analysis::Settings) -> spikecast::analysis::groups::Settings { <spikecast::analysis::Settings>::groups(this) }
    fn call_predictor<'a>(this: &'a spikecast::analysis::Settings) -> spikecast::analysis::predictor::Settings { <spikecast::analysis::Settings>::predictor(this) }
    fn call_single_trials<'a>(this: &'a spikecast::analysis::Settings) -> spikecast::analysis::single_trial::Settings { <spikecast::analysis::Settings>::single_trials(this) }
    fn call_tests<'a>(this: &'a spikecast::analysis::Settings) -> spikecast::analysis::TestSettings { <spikecast::analysis::Settings>::tests(this) }
    const _: () = { fn traits() where spikecast::analysis::Settings: serde::de::Deserialize<'static> + serde::ser::Serialize + std::clone::Clone + std::cmp::PartialEq + std::default::Default + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
};

// spikecast::analysis::SingleTrial
const _: () = {
    fn layout(value: spikecast::analysis::SingleTrial) { match value { spikecast::analysis::SingleTrial { source: field_source, n_samples: field_n_samples, n_available: field_n_available, correlation: field_correlation, n_units_significant: field_n_units_significant, verdict: field_verdict, .. } => {
        let _: spikecast::analysis::single_trial::Source = field_source;
        let _: usize = field_n_samples;
        let _: usize = field_n_available;
        let _: spikecast::analysis::MeanCorrelation = field_correlation;
        let _: usize = field_n_units_significant;
        let _: spikecast::analysis::Verdict = field_verdict;
    } } }
    const _: () = { fn traits() where spikecast::analysis::single_trial::SingleTrial: serde::de::Deserialize<'static> + serde::ser::Serialize + std::clone::Clone + std::cmp::PartialEq + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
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
    const _: () = { fn traits() where spikecast::analysis::single_trial::Source: serde::de::Deserialize<'static> + serde::ser::Serialize + std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::fmt::Debug + std::marker::Copy + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
};

// spikecast::analysis::SpikeLimit
const _: () = {
    fn layout(value: spikecast::analysis::SpikeLimit) { match value { spikecast::analysis::SpikeLimit { span: field_span, spikes: field_spikes } => {
        let _: spikecast::Time = field_span;
        let _: usize = field_spikes;
    } } }
    const _: () = { fn traits() where spikecast::analysis::packets::SpikeLimit: std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::fmt::Debug + std::marker::Copy + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
};

// spikecast::analysis::Stages
const _: () = {
    fn layout(value: spikecast::analysis::Stages) { match value { spikecast::analysis::Stages { timing: field_timing, forecast: field_forecast, tuning: field_tuning, between: field_between, contrast: field_contrast, responses: field_responses, packets: field_packets, groups: field_groups, prediction: field_prediction, predictor: field_predictor, transfer: field_transfer, single_trials: field_single_trials, change: field_change, plasticity: field_plasticity, changes: field_changes, .. } => {
        let _: spikecast::analysis::Outcome<spikecast::analysis::timing::Timing> = field_timing;
        let _: spikecast::analysis::Outcome<spikecast::analysis::forecast::Forecast> = field_forecast;
        let _: spikecast::analysis::Outcome<spikecast::analysis::tuning::Tuning> = field_tuning;
        let _: std::option::Option<spikecast::analysis::Outcome<spikecast::analysis::between::Between>> = field_between;
        let _: std::option::Option<spikecast::analysis::Outcome<spikecast::analysis::contrast::Contrast>> = field_contrast;
        let _: spikecast::analysis::Outcome<spikecast::analysis::responses::Responses> = field_responses;
        let _: spikecast::analysis::Outcome<spikecast::analysis::packets::Packets> = field_packets;
        let _: spikecast::analysis::Outcome<spikecast::analysis::groups::Groups> = field_groups;
        let _: spikecast::analysis::Outcome<spikecast::analysis::prediction::Predictions> = field_prediction;
        let _: spikecast::analysis::Outcome<spikecast::analysis::predictor::Predictor> = field_predictor;
        let _: spikecast::analysis::Outcome<spikecast::analysis::prediction::Predictions> = field_transfer;
        let _: spikecast::analysis::Outcome<spikecast::analysis::single_trial::SingleTrials> = field_single_trials;
        let _: spikecast::analysis::Outcome<spikecast::analysis::change::ResponseChange> = field_change;
        let _: spikecast::analysis::plasticity::SurpriseAndChange = field_plasticity;
        let _: spikecast::analysis::Outcome<spikecast::analysis::learning::Changes> = field_changes;
    } } }
    const _: () = { fn traits() where spikecast::analysis::Stages: std::clone::Clone + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
};

// spikecast::analysis::Standing
const _: () = {
    fn layout(value: spikecast::analysis::Standing) { match value { spikecast::analysis::Standing::Found => {} spikecast::analysis::Standing::Qualified => {} spikecast::analysis::Standing::NotFound => {} spikecast::analysis::Standing::NotTested => {} } }
    const _: () = { fn traits() where spikecast::analysis::Standing: serde::ser::Serialize + std::clone::Clone + std::cmp::Eq + std::cmp::Ord + std::cmp::PartialEq + std::cmp::PartialOrd + std::fmt::Debug + std::marker::Copy + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
};

// spikecast::analysis::Summary
const _: () = {
    fn layout(value: spikecast::analysis::Summary) { match value { spikecast::analysis::Summary { warnings: field_warnings, checks: field_checks, recording: field_recording, auto: field_auto, timing: field_timing, forecast: field_forecast, tuning: field_tuning, between: field_between, contrast: field_contrast, responses: field_responses, prediction: field_prediction, single_trial: field_single_trial, packets: field_packets, transfer: field_transfer, change: field_change, plasticity: field_plasticity, .. } => {
        let _: std::vec::Vec<std::string::String> = field_warnings;
        let _: std::vec::Vec<spikecast::analysis::checks::Fault> = field_checks;
        let _: spikecast::analysis::RecordingSummary = field_recording;
        let _: std::option::Option<spikecast::analysis::auto::Choices> = field_auto;
        let _: spikecast::analysis::Outcome<spikecast::analysis::timing::TimingSummary> = field_timing;
        let _: spikecast::analysis::Outcome<spikecast::analysis::forecast::ForecastSummary> = field_forecast;
        let _: spikecast::analysis::Outcome<spikecast::analysis::tuning::TuningSummary> = field_tuning;
        let _: std::option::Option<spikecast::analysis::Outcome<spikecast::analysis::between::Between>> = field_between;
        let _: std::option::Option<spikecast::analysis::Outcome<spikecast::analysis::contrast::ContrastSummary>> = field_contrast;
        let _: spikecast::analysis::Outcome<spikecast::analysis::responses::ResponseSummary> = field_responses;
        let _: spikecast::analysis::Outcome<spikecast::analysis::prediction::Prediction> = field_prediction;
        let _: spikecast::analysis::Outcome<spikecast::analysis::single_trial::SingleTrial> = field_single_trial;
        let _: spikecast::analysis::Outcome<spikecast::analysis::PacketSummary> = field_packets;
        let _: spikecast::analysis::Outcome<spikecast::analysis::prediction::Prediction> = field_transfer;
        let _: spikecast::analysis::Outcome<spikecast::analysis::change::ResponseChangeSummary> = field_change;
        let _: spikecast::analysis::plasticity::Plasticity = field_plasticity;
    } } }
    fn call_findings<'a>(this: &'a spikecast::analysis::Summary) -> std::vec::Vec<spikecast::analysis::Finding> { <spikecast::analysis::Summary>::findings(this) }
    fn call_finding<'a>(this: &'a spikecast::analysis::Summary, key: &str) -> std::option::Option<spikecast::analysis::Finding> { <spikecast::analysis::Summary>::finding(this, key) }
    const _: () = { fn traits() where spikecast::analysis::Summary: serde::de::Deserialize<'static> + serde::ser::Serialize + std::clone::Clone + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
};

// spikecast::analysis::TestSettings
const _: () = {
    fn layout(value: spikecast::analysis::TestSettings) { match value { spikecast::analysis::TestSettings { alpha: field_alpha, shuffles: field_shuffles, .. } => {
        let _: f64 = field_alpha;
        let _: usize = field_shuffles;
    } } }
    const _: () = { fn traits() where spikecast::analysis::TestSettings: std::clone::Clone + std::cmp::PartialEq + std::default::Default + std::fmt::Debug + std::marker::Copy + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
};

// spikecast::analysis::UnitResult
const _: () = {
    fn layout(value: spikecast::analysis::UnitResult) { match value { spikecast::analysis::UnitResult { name: field_name, n_spikes: field_n_spikes, responsive: field_responsive, baseline_hz: field_baseline_hz, threshold_hz: field_threshold_hz, response_hz: field_response_hz, prediction_r: field_prediction_r, prediction_disjoint: field_prediction_disjoint, transfer_r: field_transfer_r, transfer_disjoint: field_transfer_disjoint, single_trial: field_single_trial, surprise_hz: field_surprise_hz, change_hz: field_change_hz, within_unit_r: field_within_unit_r, forecast: field_forecast, tuning: field_tuning, left_out: field_left_out, .. } => {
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
        let _: std::option::Option<spikecast::analysis::forecast::UnitForecast> = field_forecast;
        let _: std::option::Option<spikecast::analysis::tuning::UnitTuning> = field_tuning;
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
    const _: () = { fn traits() where spikecast::analysis::prediction::Versus: serde::de::Deserialize<'static> + serde::ser::Serialize + std::clone::Clone + std::cmp::PartialEq + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
};

// spikecast::analysis::Windows
const _: () = {
    fn layout(value: spikecast::analysis::Windows) { match value { spikecast::analysis::Windows { early: field_early, late: field_late, bin: field_bin, .. } => {
        let _: spikecast::Window = field_early;
        let _: spikecast::Window = field_late;
        let _: spikecast::Time = field_bin;
    } } }
    const fn call_new(early: spikecast::Window, late: spikecast::Window, bin: spikecast::Time) -> spikecast::analysis::Windows { <spikecast::analysis::Windows>::new(early, late, bin) }
    fn call_for_packets() -> spikecast::analysis::Windows { <spikecast::analysis::Windows>::for_packets() }
    const _: () = { fn traits() where spikecast::analysis::Windows: std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::default::Default + std::fmt::Debug + std::marker::Copy + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
};

// spikecast::analysis::analyze
const _: () = {
    fn call_analyze(recording: &spikecast::Recording, settings: &spikecast::analysis::Settings, seed: u64, progress: &dyn spikecast::Progress) -> spikecast::Result<spikecast::analysis::Analysis> { spikecast::analysis::analyze(recording, settings, seed, progress) }
};

// spikecast::analysis::auto::Choices
const _: () = {
    fn layout(value: spikecast::analysis::auto::Choices) { match value { spikecast::analysis::auto::Choices { chosen: field_chosen, kept: field_kept, .. } => {
        let _: std::collections::BTreeMap<std::string::String, std::string::String> = field_chosen;
        let _: std::vec::Vec<std::string::String> = field_kept;
    } } }
    const _: () = { fn traits() where spikecast::analysis::auto::Choices: serde::de::Deserialize<'static> + serde::ser::Serialize + std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::default::Default + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
};

// spikecast::analysis::auto::Fitted
const _: () = {
    fn layout(value: spikecast::analysis::auto::Fitted) { match value { spikecast::analysis::auto::Fitted { settings: field_settings, choices: field_choices, .. } => {
        let _: spikecast::analysis::Settings = field_settings;
        let _: spikecast::analysis::auto::Choices = field_choices;
    } } }
    const _: () = { fn traits() where spikecast::analysis::auto::Fitted: std::clone::Clone + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
};

// spikecast::analysis::auto::fit
const _: () = {
    fn call_fit(recording: &spikecast::Recording, settings: &spikecast::analysis::Settings, progress: &dyn spikecast::Progress) -> spikecast::Result<spikecast::analysis::auto::Fitted> { spikecast::analysis::auto::fit(recording, settings, progress) }
};

// spikecast::analysis::between::Between
const _: () = {
    fn layout(value: spikecast::analysis::between::Between) { match value { spikecast::analysis::between::Between { source_units: field_source_units, target_units: field_target_units, verdict: field_verdict, forecast: field_forecast, across_stimuli: field_across_stimuli, single_trials: field_single_trials, swapped: field_swapped, .. } => {
        let _: std::string::String = field_source_units;
        let _: std::string::String = field_target_units;
        let _: spikecast::analysis::Verdict = field_verdict;
        let _: spikecast::analysis::forecast::SourceForecast = field_forecast;
        let _: std::option::Option<spikecast::analysis::forecast::SourceForecast> = field_across_stimuli;
        let _: std::option::Option<spikecast::analysis::forecast::SourceForecast> = field_single_trials;
        let _: spikecast::analysis::forecast::SourceForecast = field_swapped;
    } } }
    const _: () = { fn traits() where spikecast::analysis::between::Between: serde::de::Deserialize<'static> + serde::ser::Serialize + std::clone::Clone + std::cmp::PartialEq + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
};

// spikecast::analysis::between::Settings
const _: () = {
    fn layout(value: spikecast::analysis::between::Settings) { match value { spikecast::analysis::between::Settings { source: field_source, target: field_target, forecast: field_forecast, .. } => {
        let _: std::string::String = field_source;
        let _: std::string::String = field_target;
        let _: spikecast::analysis::forecast::Settings = field_forecast;
    } } }
    fn call_new(source: impl std::convert::Into<std::string::String>, target: impl std::convert::Into<std::string::String>) -> spikecast::analysis::between::Settings { <spikecast::analysis::between::Settings>::new(source, target) }
    const _: () = { fn traits() where spikecast::analysis::between::Settings: std::clone::Clone + std::cmp::PartialEq + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
};

// spikecast::analysis::between::test
const _: () = {
    fn call_test(recording: &spikecast::Recording, timing: &spikecast::analysis::timing::Timing, settings: &spikecast::analysis::between::Settings, progress: &dyn spikecast::Progress) -> spikecast::Result<spikecast::analysis::between::Between> { spikecast::analysis::between::test(recording, timing, settings, progress) }
};

// spikecast::analysis::change::ByStimulus
const _: () = {
    fn layout(value: spikecast::analysis::change::ByStimulus) { match value { spikecast::analysis::change::ByStimulus { p: field_p, verdict: field_verdict, blocked: field_blocked, size: field_size, n_stimuli: field_n_stimuli, n_stretches: field_n_stretches, .. } => {
        let _: f64 = field_p;
        let _: spikecast::analysis::Verdict = field_verdict;
        let _: bool = field_blocked;
        let _: std::option::Option<f64> = field_size;
        let _: usize = field_n_stimuli;
        let _: usize = field_n_stretches;
    } } }
    const _: () = { fn traits() where spikecast::analysis::change::ByStimulus: serde::de::Deserialize<'static> + serde::ser::Serialize + std::clone::Clone + std::cmp::PartialEq + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
};

// spikecast::analysis::change::CourseKind
const _: () = {
    fn layout(value: spikecast::analysis::change::CourseKind) { match value { spikecast::analysis::change::CourseKind::Ramp => {} spikecast::analysis::change::CourseKind::Saturating => {} spikecast::analysis::change::CourseKind::Step => {} _ => {} } }
    const _: () = { fn traits() where spikecast::analysis::change::CourseKind: serde::de::Deserialize<'static> + serde::ser::Serialize + std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::fmt::Debug + std::marker::Copy + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
};

// spikecast::analysis::change::ResponseChange
const _: () = {
    fn layout(value: spikecast::analysis::change::ResponseChange) { match value { spikecast::analysis::change::ResponseChange { .. } => {
    } } }
    fn call_summary<'a>(this: &'a spikecast::analysis::change::ResponseChange) -> &'a spikecast::analysis::change::ResponseChangeSummary { <spikecast::analysis::change::ResponseChange>::summary(this) }
    fn call_curve_frame<'a>(this: &'a spikecast::analysis::change::ResponseChange) -> polars::prelude::DataFrame { <spikecast::analysis::change::ResponseChange>::curve_frame(this) }
    fn call_stimuli_frame<'a>(this: &'a spikecast::analysis::change::ResponseChange) -> polars::prelude::DataFrame { <spikecast::analysis::change::ResponseChange>::stimuli_frame(this) }
    fn call_units_frame<'a>(this: &'a spikecast::analysis::change::ResponseChange) -> polars::prelude::DataFrame { <spikecast::analysis::change::ResponseChange>::units_frame(this) }
    const _: () = { fn traits() where spikecast::analysis::change::ResponseChange: std::clone::Clone + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
};

// spikecast::analysis::change::ResponseChangeSummary
const _: () = {
    fn layout(value: spikecast::analysis::change::ResponseChangeSummary) { match value { spikecast::analysis::change::ResponseChangeSummary { whole: field_whole, window_source: field_window_source, early: field_early, late: field_late, strength: field_strength, p_strength_over_units: field_p_strength_over_units, p_any: field_p_any, alpha: field_alpha, stimuli: field_stimuli, units: field_units, n_stimuli: field_n_stimuli, stimuli_are_pooled: field_stimuli_are_pooled, phases: field_phases, is_continuous: field_is_continuous, n_shuffles: field_n_shuffles, .. } => {
        let _: spikecast::analysis::change::WindowChange = field_whole;
        let _: spikecast::analysis::change::WindowSource = field_window_source;
        let _: spikecast::analysis::Outcome<spikecast::analysis::change::WindowChange> = field_early;
        let _: spikecast::analysis::Outcome<spikecast::analysis::change::WindowChange> = field_late;
        let _: std::option::Option<spikecast::analysis::change::Trend> = field_strength;
        let _: std::option::Option<f64> = field_p_strength_over_units;
        let _: f64 = field_p_any;
        let _: f64 = field_alpha;
        let _: std::vec::Vec<spikecast::analysis::change::StimulusChange> = field_stimuli;
        let _: spikecast::analysis::change::UnitCounts = field_units;
        let _: usize = field_n_stimuli;
        let _: bool = field_stimuli_are_pooled;
        let _: std::vec::Vec<std::string::String> = field_phases;
        let _: bool = field_is_continuous;
        let _: usize = field_n_shuffles;
    } } }
    const _: () = { fn traits() where spikecast::analysis::change::ResponseChangeSummary: serde::de::Deserialize<'static> + serde::ser::Serialize + std::clone::Clone + std::cmp::PartialEq + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
};

// spikecast::analysis::change::Settings
const _: () = {
    fn layout(value: spikecast::analysis::change::Settings) { match value { spikecast::analysis::change::Settings { response: field_response, phases: field_phases, alpha: field_alpha, shuffles: field_shuffles, .. } => {
        let _: std::option::Option<spikecast::Window> = field_response;
        let _: std::option::Option<std::string::String> = field_phases;
        let _: f64 = field_alpha;
        let _: usize = field_shuffles;
    } } }
    const _: () = { fn traits() where spikecast::analysis::change::Settings: std::clone::Clone + std::cmp::PartialEq + std::default::Default + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
};

// spikecast::analysis::change::Span
const _: () = {
    fn layout(value: spikecast::analysis::change::Span) { match value { spikecast::analysis::change::Span::Session => {} spikecast::analysis::change::Span::Blocks => {} spikecast::analysis::change::Span::Phases => {} _ => {} } }
    const _: () = { fn traits() where spikecast::analysis::change::Span: serde::de::Deserialize<'static> + serde::ser::Serialize + std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::fmt::Debug + std::marker::Copy + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
};

// spikecast::analysis::change::StimulusChange
const _: () = {
    fn layout(value: spikecast::analysis::change::StimulusChange) { match value { spikecast::analysis::change::StimulusChange { stimulus: field_stimulus, n_trials: field_n_trials, trend: field_trend, q: field_q, q_by_stimulus: field_q_by_stimulus, .. } => {
        let _: std::string::String = field_stimulus;
        let _: usize = field_n_trials;
        let _: std::option::Option<spikecast::analysis::change::Trend> = field_trend;
        let _: std::option::Option<f64> = field_q;
        let _: std::option::Option<f64> = field_q_by_stimulus;
    } } }
    const _: () = { fn traits() where spikecast::analysis::change::StimulusChange: serde::de::Deserialize<'static> + serde::ser::Serialize + std::clone::Clone + std::cmp::PartialEq + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
};

// spikecast::analysis::change::Trend
const _: () = {
    fn layout(value: spikecast::analysis::change::Trend) { match value { spikecast::analysis::change::Trend { size: field_size, ci: field_ci, p: field_p, half_repeats: field_half_repeats, half_repeats_ci: field_half_repeats_ci, start: field_start, end: field_end, difference: field_difference, difference_ci: field_difference_ci, span: field_span, n_repeats: field_n_repeats, course: field_course, .. } => {
        let _: std::option::Option<f64> = field_size;
        let _: std::option::Option<[f64; 2]> = field_ci;
        let _: f64 = field_p;
        let _: std::option::Option<f64> = field_half_repeats;
        let _: std::option::Option<[f64; 2]> = field_half_repeats_ci;
        let _: f64 = field_start;
        let _: f64 = field_end;
        let _: f64 = field_difference;
        let _: [f64; 2] = field_difference_ci;
        let _: spikecast::analysis::change::Span = field_span;
        let _: usize = field_n_repeats;
        let _: spikecast::analysis::change::CourseKind = field_course;
    } } }
    const _: () = { fn traits() where spikecast::analysis::change::Trend: serde::de::Deserialize<'static> + serde::ser::Serialize + std::clone::Clone + std::cmp::PartialEq + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
};

// spikecast::analysis::change::UnitCounts
const _: () = {
    fn layout(value: spikecast::analysis::change::UnitCounts) { match value { spikecast::analysis::change::UnitCounts { n_tested: field_n_tested, n_rose: field_n_rose, n_fell: field_n_fell, n_by_stimulus: field_n_by_stimulus, .. } => {
        let _: usize = field_n_tested;
        let _: usize = field_n_rose;
        let _: usize = field_n_fell;
        let _: std::option::Option<usize> = field_n_by_stimulus;
    } } }
    const _: () = { fn traits() where spikecast::analysis::change::UnitCounts: serde::de::Deserialize<'static> + serde::ser::Serialize + std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
};

// spikecast::analysis::change::WindowChange
const _: () = {
    fn layout(value: spikecast::analysis::change::WindowChange) { match value { spikecast::analysis::change::WindowChange { window_ms: field_window_ms, baseline_ms: field_baseline_ms, n_trials: field_n_trials, overall: field_overall, p_over_units: field_p_over_units, within_blocks: field_within_blocks, over_session: field_over_session, by_stimulus: field_by_stimulus, .. } => {
        let _: [f64; 2] = field_window_ms;
        let _: std::option::Option<[f64; 2]> = field_baseline_ms;
        let _: usize = field_n_trials;
        let _: spikecast::analysis::change::Trend = field_overall;
        let _: std::option::Option<f64> = field_p_over_units;
        let _: std::option::Option<spikecast::analysis::change::Trend> = field_within_blocks;
        let _: std::option::Option<spikecast::analysis::change::Trend> = field_over_session;
        let _: spikecast::analysis::Outcome<spikecast::analysis::change::ByStimulus> = field_by_stimulus;
    } } }
    const _: () = { fn traits() where spikecast::analysis::change::WindowChange: serde::de::Deserialize<'static> + serde::ser::Serialize + std::clone::Clone + std::cmp::PartialEq + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
};

// spikecast::analysis::change::WindowSource
const _: () = {
    fn layout(value: spikecast::analysis::change::WindowSource) { match value { spikecast::analysis::change::WindowSource::Given => {} spikecast::analysis::change::WindowSource::Timing => {} spikecast::analysis::change::WindowSource::Assumed => {} _ => {} } }
    const _: () = { fn traits() where spikecast::analysis::change::WindowSource: serde::de::Deserialize<'static> + serde::ser::Serialize + std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::fmt::Debug + std::marker::Copy + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
};

// spikecast::analysis::change::measure
const _: () = {
    fn call_measure(recording: &spikecast::Recording, timing: std::option::Option<&spikecast::analysis::timing::Timing>, responses: std::option::Option<&spikecast::analysis::responses::Responses>, settings: &spikecast::analysis::change::Settings, seed: u64, progress: &dyn spikecast::Progress) -> spikecast::Result<spikecast::analysis::change::ResponseChange> { spikecast::analysis::change::measure(recording, timing, responses, settings, seed, progress) }
};

// spikecast::analysis::checks::Fault
const _: () = {
    fn layout(value: spikecast::analysis::checks::Fault) { match value { spikecast::analysis::checks::Fault { kind: field_kind, message: field_message, repair: field_repair, .. } => {
        let _: spikecast::analysis::checks::Kind = field_kind;
        let _: std::string::String = field_message;
        let _: std::vec::Vec<std::string::String> = field_repair;
    } } }
    const _: () = { fn traits() where spikecast::analysis::checks::Fault: serde::de::Deserialize<'static> + serde::ser::Serialize + std::clone::Clone + std::cmp::PartialEq + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
};

// spikecast::analysis::checks::Kind
const _: () = {
    fn layout(value: spikecast::analysis::checks::Kind) { match value { spikecast::analysis::checks::Kind::EventLag { seconds: field_seconds, .. } => {
        let _: f64 = field_seconds;
    } spikecast::analysis::checks::Kind::LabelShift { from_event: field_from_event, shift: field_shift, again_from: field_again_from, .. } => {
        let _: usize = field_from_event;
        let _: isize = field_shift;
        let _: std::vec::Vec<usize> = field_again_from;
    } spikecast::analysis::checks::Kind::Latency { ms: field_ms, at_s: field_at_s, from_event: field_from_event, .. } => {
        let _: f64 = field_ms;
        let _: std::option::Option<f64> = field_at_s;
        let _: std::option::Option<usize> = field_from_event;
    } spikecast::analysis::checks::Kind::LostUnits { units: field_units, at_s: field_at_s, .. } => {
        let _: std::vec::Vec<std::string::String> = field_units;
        let _: f64 = field_at_s;
    } spikecast::analysis::checks::Kind::Artefact { units: field_units, ms: field_ms, offset_ms: field_offset_ms, .. } => {
        let _: std::vec::Vec<std::string::String> = field_units;
        let _: std::vec::Vec<f64> = field_ms;
        let _: std::vec::Vec<f64> = field_offset_ms;
    } spikecast::analysis::checks::Kind::DoubledUnits { pairs: field_pairs, shares: field_shares, .. } => {
        let _: std::vec::Vec<[std::string::String; 2]> = field_pairs;
        let _: std::vec::Vec<f64> = field_shares;
    } spikecast::analysis::checks::Kind::Gaps { count: field_count, seconds: field_seconds, .. } => {
        let _: usize = field_count;
        let _: f64 = field_seconds;
    } spikecast::analysis::checks::Kind::Dropouts { period_s: field_period_s, at_s: field_at_s, .. } => {
        let _: f64 = field_period_s;
        let _: f64 = field_at_s;
    } spikecast::analysis::checks::Kind::Noise { count: field_count, .. } => {
        let _: usize = field_count;
    } _ => {} } }
    fn call_key<'a>(this: &'a spikecast::analysis::checks::Kind) -> &'static str { <spikecast::analysis::checks::Kind>::key(this) }
    const _: () = { fn traits() where spikecast::analysis::checks::Kind: serde::de::Deserialize<'static> + serde::ser::Serialize + std::clone::Clone + std::cmp::PartialEq + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
};

// spikecast::analysis::checks::run
const _: () = {
    fn call_run(recording: &spikecast::Recording) -> std::vec::Vec<spikecast::analysis::checks::Fault> { spikecast::analysis::checks::run(recording) }
};

// spikecast::analysis::contrast::Contrast
const _: () = {
    fn layout(value: spikecast::analysis::contrast::Contrast) { match value { spikecast::analysis::contrast::Contrast { .. } => {
    } } }
    fn call_course<'a>(this: &'a spikecast::analysis::contrast::Contrast) -> polars::prelude::DataFrame { <spikecast::analysis::contrast::Contrast>::course(this) }
    fn call_units<'a>(this: &'a spikecast::analysis::contrast::Contrast) -> polars::prelude::DataFrame { <spikecast::analysis::contrast::Contrast>::units(this) }
    fn call_summary<'a>(this: &'a spikecast::analysis::contrast::Contrast) -> &'a spikecast::analysis::contrast::ContrastSummary { <spikecast::analysis::contrast::Contrast>::summary(this) }
    const _: () = { fn traits() where spikecast::analysis::contrast::Contrast: std::clone::Clone + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
};

// spikecast::analysis::contrast::ContrastSummary
const _: () = {
    fn layout(value: spikecast::analysis::contrast::ContrastSummary) { match value { spikecast::analysis::contrast::ContrastSummary { column: field_column, sides: field_sides, alpha: field_alpha, p: field_p, early: field_early, late: field_late, surprise: field_surprise, forecast: field_forecast, packet_rate: field_packet_rate, transfer: field_transfer, trials: field_trials, states_alternate: field_states_alternate, .. } => {
        let _: std::string::String = field_column;
        let _: [std::string::String; 2] = field_sides;
        let _: f64 = field_alpha;
        let _: f64 = field_p;
        let _: spikecast::analysis::Outcome<spikecast::analysis::contrast::Difference> = field_early;
        let _: spikecast::analysis::Outcome<spikecast::analysis::contrast::Difference> = field_late;
        let _: spikecast::analysis::Outcome<spikecast::analysis::contrast::Difference> = field_surprise;
        let _: spikecast::analysis::Outcome<spikecast::analysis::contrast::Difference> = field_forecast;
        let _: spikecast::analysis::Outcome<spikecast::analysis::contrast::Difference> = field_packet_rate;
        let _: spikecast::analysis::Outcome<spikecast::analysis::contrast::Difference> = field_transfer;
        let _: std::option::Option<spikecast::analysis::contrast::TrialDesign> = field_trials;
        let _: std::option::Option<bool> = field_states_alternate;
    } } }
    const _: () = { fn traits() where spikecast::analysis::contrast::ContrastSummary: serde::de::Deserialize<'static> + serde::ser::Serialize + std::clone::Clone + std::cmp::PartialEq + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
};

// spikecast::analysis::contrast::Difference
const _: () = {
    fn layout(value: spikecast::analysis::contrast::Difference) { match value { spikecast::analysis::contrast::Difference { a: field_a, b: field_b, difference: field_difference, ci: field_ci, p: field_p, p_adjusted: field_p_adjusted, .. } => {
        let _: f64 = field_a;
        let _: f64 = field_b;
        let _: f64 = field_difference;
        let _: [f64; 2] = field_ci;
        let _: f64 = field_p;
        let _: f64 = field_p_adjusted;
    } } }
    const _: () = { fn traits() where spikecast::analysis::contrast::Difference: serde::de::Deserialize<'static> + serde::ser::Serialize + std::clone::Clone + std::cmp::PartialEq + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
};

// spikecast::analysis::contrast::Earlier
const _: () = {
    fn layout(value: spikecast::analysis::contrast::Earlier<'static>) { match value { spikecast::analysis::contrast::Earlier { responses: field_responses, forecast: field_forecast, packets: field_packets, groups: field_groups, .. } => {
        let _: std::option::Option<&'static spikecast::analysis::responses::Responses> = field_responses;
        let _: std::option::Option<&'static spikecast::analysis::forecast::Forecast> = field_forecast;
        let _: std::option::Option<&'static spikecast::analysis::packets::Packets> = field_packets;
        let _: std::option::Option<&'static spikecast::analysis::groups::Groups> = field_groups;
    } } }
    const _: () = { fn traits() where spikecast::analysis::contrast::Earlier<'static>: std::clone::Clone + std::default::Default + std::fmt::Debug + std::marker::Copy + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
};

// spikecast::analysis::contrast::Settings
const _: () = {
    fn layout(value: spikecast::analysis::contrast::Settings) { match value { spikecast::analysis::contrast::Settings { contrast: field_contrast, predictor: field_predictor, alpha: field_alpha, .. } => {
        let _: std::string::String = field_contrast;
        let _: spikecast::analysis::predictor::Settings = field_predictor;
        let _: f64 = field_alpha;
    } } }
    fn call_new(contrast: impl std::convert::Into<std::string::String>) -> spikecast::analysis::contrast::Settings { <spikecast::analysis::contrast::Settings>::new(contrast) }
    const _: () = { fn traits() where spikecast::analysis::contrast::Settings: std::clone::Clone + std::cmp::PartialEq + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
};

// spikecast::analysis::contrast::TrialDesign
const _: () = {
    fn layout(value: spikecast::analysis::contrast::TrialDesign) { match value { spikecast::analysis::contrast::TrialDesign { n_trials: field_n_trials, n_unmatched: field_n_unmatched, matched_by_stimulus: field_matched_by_stimulus, matched_in_time: field_matched_in_time, other_columns: field_other_columns, early_ms: field_early_ms, late_ms: field_late_ms, n_units_in_mean: field_n_units_in_mean, n_units: field_n_units, n_units_higher: field_n_units_higher, n_units_lower: field_n_units_lower, p_units: field_p_units, .. } => {
        let _: [usize; 2] = field_n_trials;
        let _: usize = field_n_unmatched;
        let _: bool = field_matched_by_stimulus;
        let _: bool = field_matched_in_time;
        let _: std::vec::Vec<std::string::String> = field_other_columns;
        let _: [f64; 2] = field_early_ms;
        let _: [f64; 2] = field_late_ms;
        let _: usize = field_n_units_in_mean;
        let _: usize = field_n_units;
        let _: usize = field_n_units_higher;
        let _: usize = field_n_units_lower;
        let _: std::option::Option<f64> = field_p_units;
    } } }
    const _: () = { fn traits() where spikecast::analysis::contrast::TrialDesign: serde::de::Deserialize<'static> + serde::ser::Serialize + std::clone::Clone + std::cmp::PartialEq + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
};

// spikecast::analysis::contrast::measure
const _: () = {
    fn call_measure(recording: &spikecast::Recording, earlier: spikecast::analysis::contrast::Earlier<'_>, settings: &spikecast::analysis::contrast::Settings, seed: u64, progress: &dyn spikecast::Progress) -> spikecast::Result<spikecast::analysis::contrast::Contrast> { spikecast::analysis::contrast::measure(recording, earlier, settings, seed, progress) }
};

// spikecast::analysis::epochs::counts
const _: () = {
    fn call_counts(recording: &spikecast::Recording, window: spikecast::Window, bin: spikecast::Time) -> spikecast::Result<ndarray::Array3<f32>> { spikecast::analysis::epochs::counts(recording, window, bin) }
};

// spikecast::analysis::forecast::Added
const _: () = {
    fn layout(value: spikecast::analysis::forecast::Added) { match value { spikecast::analysis::forecast::Added { r2: field_r2, ci_r2: field_ci_r2, p: field_p, own_r2: field_own_r2, gain_r2: field_gain_r2, total_r2: field_total_r2, .. } => {
        let _: f64 = field_r2;
        let _: std::option::Option<[f64; 2]> = field_ci_r2;
        let _: f64 = field_p;
        let _: f64 = field_own_r2;
        let _: f64 = field_gain_r2;
        let _: f64 = field_total_r2;
    } } }
    const _: () = { fn traits() where spikecast::analysis::forecast::Added: serde::de::Deserialize<'static> + serde::ser::Serialize + std::clone::Clone + std::cmp::PartialEq + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
};

// spikecast::analysis::forecast::Answer
const _: () = {
    fn layout(value: spikecast::analysis::forecast::Answer) { match value { spikecast::analysis::forecast::Answer::Forecast => {} spikecast::analysis::forecast::Answer::NoResponse => {} spikecast::analysis::forecast::Answer::NoTuning => {} spikecast::analysis::forecast::Answer::NotPredicted => {} spikecast::analysis::forecast::Answer::TooLittleData => {} _ => {} } }
    const _: () = { fn traits() where spikecast::analysis::forecast::Answer: serde::de::Deserialize<'static> + serde::ser::Serialize + std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::fmt::Debug + std::marker::Copy + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
};

// spikecast::analysis::forecast::BeyondPersistence
const _: () = {
    fn layout(value: spikecast::analysis::forecast::BeyondPersistence) { match value { spikecast::analysis::forecast::BeyondPersistence { width_ms: field_width_ms, persistence_r2: field_persistence_r2, weighted_persistence_r2: field_weighted_persistence_r2, gain_r2: field_gain_r2, ci_gain_r2: field_ci_gain_r2, p: field_p, verdict: field_verdict, .. } => {
        let _: f64 = field_width_ms;
        let _: f64 = field_persistence_r2;
        let _: std::option::Option<f64> = field_weighted_persistence_r2;
        let _: f64 = field_gain_r2;
        let _: std::option::Option<[f64; 2]> = field_ci_gain_r2;
        let _: f64 = field_p;
        let _: spikecast::analysis::Verdict = field_verdict;
    } } }
    const _: () = { fn traits() where spikecast::analysis::forecast::BeyondPersistence: serde::de::Deserialize<'static> + serde::ser::Serialize + std::clone::Clone + std::cmp::PartialEq + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
};

// spikecast::analysis::forecast::Carriers
const _: () = {
    fn layout(value: spikecast::analysis::forecast::Carriers) { match value { spikecast::analysis::forecast::Carriers { median_unit_r2: field_median_unit_r2, n_units_for_half: field_n_units_for_half, n_stimuli_for_half: field_n_stimuli_for_half, .. } => {
        let _: f64 = field_median_unit_r2;
        let _: std::option::Option<usize> = field_n_units_for_half;
        let _: std::option::Option<usize> = field_n_stimuli_for_half;
    } } }
    const _: () = { fn traits() where spikecast::analysis::forecast::Carriers: serde::de::Deserialize<'static> + serde::ser::Serialize + std::clone::Clone + std::cmp::PartialEq + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
};

// spikecast::analysis::forecast::Forecast
const _: () = {
    fn layout(value: spikecast::analysis::forecast::Forecast) { match value { spikecast::analysis::forecast::Forecast { .. } => {
    } } }
    fn call_scales<'a>(this: &'a spikecast::analysis::forecast::Forecast) -> polars::prelude::DataFrame { <spikecast::analysis::forecast::Forecast>::scales(this) }
    fn call_units<'a>(this: &'a spikecast::analysis::forecast::Forecast) -> polars::prelude::DataFrame { <spikecast::analysis::forecast::Forecast>::units(this) }
    fn call_stimuli<'a>(this: &'a spikecast::analysis::forecast::Forecast) -> polars::prelude::DataFrame { <spikecast::analysis::forecast::Forecast>::stimuli(this) }
    fn call_predictions<'a>(this: &'a spikecast::analysis::forecast::Forecast) -> polars::prelude::DataFrame { <spikecast::analysis::forecast::Forecast>::predictions(this) }
    fn call_summary<'a>(this: &'a spikecast::analysis::forecast::Forecast) -> &'a spikecast::analysis::forecast::ForecastSummary { <spikecast::analysis::forecast::Forecast>::summary(this) }
    fn call_by_scale<'a>(this: &'a spikecast::analysis::forecast::Forecast) -> &'a [spikecast::analysis::forecast::ScaleResult] { <spikecast::analysis::forecast::Forecast>::by_scale(this) }
    const _: () = { fn traits() where spikecast::analysis::forecast::Forecast: std::clone::Clone + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
};

// spikecast::analysis::forecast::ForecastSummary
const _: () = {
    fn layout(value: spikecast::analysis::forecast::ForecastSummary) { match value { spikecast::analysis::forecast::ForecastSummary { verdict: field_verdict, answer: field_answer, p: field_p, null_mean_r2: field_null_mean_r2, target: field_target, onset_ms: field_onset_ms, best: field_best, n_scales: field_n_scales, n_shuffles: field_n_shuffles, thinned_to: field_thinned_to, beyond_persistence: field_beyond_persistence, rests_on: field_rests_on, carriers: field_carriers, population: field_population, tuned_units: field_tuned_units, .. } => {
        let _: spikecast::analysis::Verdict = field_verdict;
        let _: spikecast::analysis::forecast::Answer = field_answer;
        let _: f64 = field_p;
        let _: f64 = field_null_mean_r2;
        let _: spikecast::analysis::forecast::Target = field_target;
        let _: f64 = field_onset_ms;
        let _: spikecast::analysis::forecast::ScaleResult = field_best;
        let _: usize = field_n_scales;
        let _: usize = field_n_shuffles;
        let _: std::option::Option<usize> = field_thinned_to;
        let _: spikecast::analysis::forecast::BeyondPersistence = field_beyond_persistence;
        let _: std::option::Option<spikecast::analysis::forecast::Outlier> = field_rests_on;
        let _: std::option::Option<spikecast::analysis::forecast::Carriers> = field_carriers;
        let _: std::option::Option<spikecast::analysis::forecast::PopulationForecast> = field_population;
        let _: std::option::Option<spikecast::analysis::forecast::MinorityForecast> = field_tuned_units;
    } } }
    const _: () = { fn traits() where spikecast::analysis::forecast::ForecastSummary: serde::de::Deserialize<'static> + serde::ser::Serialize + std::clone::Clone + std::cmp::PartialEq + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
};

// spikecast::analysis::forecast::MinorityForecast
const _: () = {
    fn layout(value: spikecast::analysis::forecast::MinorityForecast) { match value { spikecast::analysis::forecast::MinorityForecast { verdict: field_verdict, p: field_p, best: field_best, .. } => {
        let _: spikecast::analysis::Verdict = field_verdict;
        let _: f64 = field_p;
        let _: spikecast::analysis::forecast::ScaleResult = field_best;
    } } }
    const _: () = { fn traits() where spikecast::analysis::forecast::MinorityForecast: serde::de::Deserialize<'static> + serde::ser::Serialize + std::clone::Clone + std::cmp::PartialEq + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
};

// spikecast::analysis::forecast::Outlier
const _: () = {
    fn layout(value: spikecast::analysis::forecast::Outlier) { match value { spikecast::analysis::forecast::Outlier::Unit { 0: field_0 } => {
        let _: std::string::String = field_0;
    } spikecast::analysis::forecast::Outlier::Stimulus { 0: field_0 } => {
        let _: std::string::String = field_0;
    } _ => {} } }
    const _: () = { fn traits() where spikecast::analysis::forecast::Outlier: serde::de::Deserialize<'static> + serde::ser::Serialize + std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
};

// spikecast::analysis::forecast::PopulationForecast
const _: () = {
    fn layout(value: spikecast::analysis::forecast::PopulationForecast) { match value { spikecast::analysis::forecast::PopulationForecast { verdict: field_verdict, forecast: field_forecast, .. } => {
        let _: spikecast::analysis::Verdict = field_verdict;
        let _: spikecast::analysis::forecast::SourceForecast = field_forecast;
    } } }
    const _: () = { fn traits() where spikecast::analysis::forecast::PopulationForecast: serde::de::Deserialize<'static> + serde::ser::Serialize + std::clone::Clone + std::cmp::PartialEq + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
};

// spikecast::analysis::forecast::ScaleResult
const _: () = {
    fn layout(value: spikecast::analysis::forecast::ScaleResult) { match value { spikecast::analysis::forecast::ScaleResult { width_ms: field_width_ms, early_ms: field_early_ms, late_ms: field_late_ms, r2: field_r2, ci_r2: field_ci_r2, ceiling: field_ceiling, ci_ceiling: field_ci_ceiling, persistence_r2: field_persistence_r2, population_r2: field_population_r2, n_units: field_n_units, n_conditions: field_n_conditions, n_trials: field_n_trials, spans_offset: field_spans_offset, .. } => {
        let _: f64 = field_width_ms;
        let _: [f64; 2] = field_early_ms;
        let _: [f64; 2] = field_late_ms;
        let _: f64 = field_r2;
        let _: std::option::Option<[f64; 2]> = field_ci_r2;
        let _: std::option::Option<f64> = field_ceiling;
        let _: std::option::Option<[f64; 2]> = field_ci_ceiling;
        let _: f64 = field_persistence_r2;
        let _: std::option::Option<f64> = field_population_r2;
        let _: usize = field_n_units;
        let _: usize = field_n_conditions;
        let _: usize = field_n_trials;
        let _: bool = field_spans_offset;
    } } }
    const _: () = { fn traits() where spikecast::analysis::forecast::ScaleResult: serde::de::Deserialize<'static> + serde::ser::Serialize + std::clone::Clone + std::cmp::PartialEq + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
};

// spikecast::analysis::forecast::Settings
const _: () = {
    fn layout(value: spikecast::analysis::forecast::Settings) { match value { spikecast::analysis::forecast::Settings { onset: field_onset, min_spikes: field_min_spikes, shuffles: field_shuffles, alpha: field_alpha, .. } => {
        let _: spikecast::analysis::responses::Latency = field_onset;
        let _: usize = field_min_spikes;
        let _: usize = field_shuffles;
        let _: f64 = field_alpha;
    } } }
    const _: () = { fn traits() where spikecast::analysis::forecast::Settings: std::clone::Clone + std::cmp::PartialEq + std::default::Default + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
};

// spikecast::analysis::forecast::SourceForecast
const _: () = {
    fn layout(value: spikecast::analysis::forecast::SourceForecast) { match value { spikecast::analysis::forecast::SourceForecast { added: field_added, target: field_target, early_ms: field_early_ms, late_ms: field_late_ms, n_samples: field_n_samples, n_source_units: field_n_source_units, n_target_units: field_n_target_units, reversed: field_reversed, .. } => {
        let _: spikecast::analysis::forecast::Added = field_added;
        let _: spikecast::analysis::forecast::Target = field_target;
        let _: [f64; 2] = field_early_ms;
        let _: [f64; 2] = field_late_ms;
        let _: usize = field_n_samples;
        let _: usize = field_n_source_units;
        let _: usize = field_n_target_units;
        let _: spikecast::analysis::forecast::Added = field_reversed;
    } } }
    const _: () = { fn traits() where spikecast::analysis::forecast::SourceForecast: serde::de::Deserialize<'static> + serde::ser::Serialize + std::clone::Clone + std::cmp::PartialEq + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
};

// spikecast::analysis::forecast::Target
const _: () = {
    fn layout(value: spikecast::analysis::forecast::Target) { match value { spikecast::analysis::forecast::Target::Conditions => {} spikecast::analysis::forecast::Target::SingleTrials => {} _ => {} } }
    const _: () = { fn traits() where spikecast::analysis::forecast::Target: serde::de::Deserialize<'static> + serde::ser::Serialize + std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::fmt::Debug + std::marker::Copy + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
};

// spikecast::analysis::forecast::UnitForecast
const _: () = {
    fn layout(value: spikecast::analysis::forecast::UnitForecast) { match value { spikecast::analysis::forecast::UnitForecast { r2: field_r2, persistence_r2: field_persistence_r2, ceiling: field_ceiling, share_r2: field_share_r2, .. } => {
        let _: f64 = field_r2;
        let _: f64 = field_persistence_r2;
        let _: std::option::Option<f64> = field_ceiling;
        let _: f64 = field_share_r2;
    } } }
    const _: () = { fn traits() where spikecast::analysis::forecast::UnitForecast: std::clone::Clone + std::cmp::PartialEq + std::fmt::Debug + std::marker::Copy + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
};

// spikecast::analysis::forecast::sweep
const _: () = {
    fn call_sweep(recording: &spikecast::Recording, timing: &spikecast::analysis::timing::Timing, settings: &spikecast::analysis::forecast::Settings, seed: u64, progress: &dyn spikecast::Progress) -> spikecast::Result<spikecast::analysis::forecast::Forecast> { spikecast::analysis::forecast::sweep(recording, timing, settings, seed, progress) }
};

// spikecast::analysis::groups::GroupSummary
const _: () = {
    fn layout(value: spikecast::analysis::groups::GroupSummary) { match value { spikecast::analysis::groups::GroupSummary { sizes: field_sizes, inertia: field_inertia, stability: field_stability, .. } => {
        let _: std::vec::Vec<usize> = field_sizes;
        let _: f64 = field_inertia;
        let _: std::option::Option<f64> = field_stability;
    } } }
    const _: () = { fn traits() where spikecast::analysis::groups::GroupSummary: serde::de::Deserialize<'static> + serde::ser::Serialize + std::clone::Clone + std::cmp::PartialEq + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
};

// spikecast::analysis::groups::Groups
const _: () = {
    fn layout(value: spikecast::analysis::groups::Groups) { match value { spikecast::analysis::groups::Groups { .. } => {
    } } }
    fn call_from_labels(packets: &spikecast::analysis::packets::Packets, labels: &[usize], settings: &spikecast::analysis::groups::Settings) -> spikecast::Result<spikecast::analysis::groups::Groups> { <spikecast::analysis::groups::Groups>::from_labels(packets, labels, settings) }
    fn call_labels<'a>(this: &'a spikecast::analysis::groups::Groups) -> &'a [usize] { <spikecast::analysis::groups::Groups>::labels(this) }
    fn call_scores<'a>(this: &'a spikecast::analysis::groups::Groups) -> ndarray::ArrayView2<'a, f64> { <spikecast::analysis::groups::Groups>::scores(this) }
    fn call_explained_variance<'a>(this: &'a spikecast::analysis::groups::Groups) -> &'a [f64] { <spikecast::analysis::groups::Groups>::explained_variance(this) }
    fn call_summary<'a>(this: &'a spikecast::analysis::groups::Groups) -> &'a spikecast::analysis::groups::GroupSummary { <spikecast::analysis::groups::Groups>::summary(this) }
    fn call_table<'a>(this: &'a spikecast::analysis::groups::Groups) -> polars::prelude::DataFrame { <spikecast::analysis::groups::Groups>::table(this) }
    const _: () = { fn traits() where spikecast::analysis::groups::Groups: std::clone::Clone + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
};

// spikecast::analysis::groups::Settings
const _: () = {
    fn layout(value: spikecast::analysis::groups::Settings) { match value { spikecast::analysis::groups::Settings { min_packets: field_min_packets, components: field_components, groups: field_groups, restarts: field_restarts, stability_splits: field_stability_splits, .. } => {
        let _: usize = field_min_packets;
        let _: usize = field_components;
        let _: usize = field_groups;
        let _: usize = field_restarts;
        let _: usize = field_stability_splits;
    } } }
    const _: () = { fn traits() where spikecast::analysis::groups::Settings: std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::default::Default + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
};

// spikecast::analysis::groups::cluster
const _: () = {
    fn call_cluster(packets: &spikecast::analysis::packets::Packets, settings: &spikecast::analysis::groups::Settings, seed: u64, progress: &dyn spikecast::Progress) -> spikecast::Result<spikecast::analysis::groups::Groups> { spikecast::analysis::groups::cluster(packets, settings, seed, progress) }
};

// spikecast::analysis::learning::Answer
const _: () = {
    fn layout(value: spikecast::analysis::learning::Answer) { match value { spikecast::analysis::learning::Answer::FollowsSurprise => {} spikecast::analysis::learning::Answer::GoesWithSurprise => {} spikecast::analysis::learning::Answer::NoLink => {} spikecast::analysis::learning::Answer::Confounded => {} spikecast::analysis::learning::Answer::Untested => {} _ => {} } }
    const _: () = { fn traits() where spikecast::analysis::learning::Answer: serde::de::Deserialize<'static> + serde::ser::Serialize + std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::fmt::Debug + std::marker::Copy + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
};

// spikecast::analysis::learning::Basis
const _: () = {
    fn layout(value: spikecast::analysis::learning::Basis) { match value { spikecast::analysis::learning::Basis::WithinUnits => {} spikecast::analysis::learning::Basis::AcrossUnits => {} _ => {} } }
    const _: () = { fn traits() where spikecast::analysis::learning::Basis: serde::de::Deserialize<'static> + serde::ser::Serialize + std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::fmt::Debug + std::marker::Copy + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
};

// spikecast::analysis::learning::Change
const _: () = {
    fn layout(value: spikecast::analysis::learning::Change) { match value { spikecast::analysis::learning::Change::Gain => {} spikecast::analysis::learning::Change::Adaptation => {} spikecast::analysis::learning::Change::Sharpening => {} spikecast::analysis::learning::Change::Flattening => {} spikecast::analysis::learning::Change::TuningDrift => {} spikecast::analysis::learning::Change::UnitDrift => {} _ => {} } }
    const _: () = { fn traits() where spikecast::analysis::learning::Change: serde::de::Deserialize<'static> + serde::ser::Serialize + std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::fmt::Debug + std::marker::Copy + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
};

// spikecast::analysis::learning::ChangeSummary
const _: () = {
    fn layout(value: spikecast::analysis::learning::ChangeSummary) { match value { spikecast::analysis::learning::ChangeSummary { n_units: field_n_units, seen: field_seen, overall: field_overall, unit_drift: field_unit_drift, depth: field_depth, tuning_drift: field_tuning_drift, .. } => {
        let _: usize = field_n_units;
        let _: std::vec::Vec<spikecast::analysis::learning::Change> = field_seen;
        let _: spikecast::analysis::learning::Measured = field_overall;
        let _: spikecast::analysis::learning::Measured = field_unit_drift;
        let _: std::option::Option<spikecast::analysis::learning::Measured> = field_depth;
        let _: std::option::Option<spikecast::analysis::learning::Measured> = field_tuning_drift;
    } } }
    const _: () = { fn traits() where spikecast::analysis::learning::ChangeSummary: serde::de::Deserialize<'static> + serde::ser::Serialize + std::clone::Clone + std::cmp::PartialEq + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
};

// spikecast::analysis::learning::Changes
const _: () = {
    fn layout(value: spikecast::analysis::learning::Changes) { match value { spikecast::analysis::learning::Changes { .. } => {
    } } }
    fn call_summary<'a>(this: &'a spikecast::analysis::learning::Changes) -> &'a spikecast::analysis::learning::ChangeSummary { <spikecast::analysis::learning::Changes>::summary(this) }
    fn call_time_course_frame<'a>(this: &'a spikecast::analysis::learning::Changes) -> polars::prelude::DataFrame { <spikecast::analysis::learning::Changes>::time_course_frame(this) }
    fn call_tuning_frame<'a>(this: &'a spikecast::analysis::learning::Changes) -> polars::prelude::DataFrame { <spikecast::analysis::learning::Changes>::tuning_frame(this) }
    const _: () = { fn traits() where spikecast::analysis::learning::Changes: std::clone::Clone + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
};

// spikecast::analysis::learning::Course
const _: () = {
    fn layout(value: spikecast::analysis::learning::Course) { match value { spikecast::analysis::learning::Course::Steady => {} spikecast::analysis::learning::Course::Fast => {} spikecast::analysis::learning::Course::Named => {} _ => {} } }
    const _: () = { fn traits() where spikecast::analysis::learning::Course: serde::de::Deserialize<'static> + serde::ser::Serialize + std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::default::Default + std::fmt::Debug + std::marker::Copy + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
};

// spikecast::analysis::learning::Effect
const _: () = {
    fn layout(value: spikecast::analysis::learning::Effect) { match value { spikecast::analysis::learning::Effect { basis: field_basis, course: field_course, n_units: field_n_units, n_conditions: field_n_conditions, k: field_k, sem_k: field_sem_k, ci_k: field_ci_k, upper_k: field_upper_k, .. } => {
        let _: spikecast::analysis::learning::Basis = field_basis;
        let _: spikecast::analysis::learning::Course = field_course;
        let _: usize = field_n_units;
        let _: usize = field_n_conditions;
        let _: std::option::Option<f64> = field_k;
        let _: std::option::Option<f64> = field_sem_k;
        let _: std::option::Option<[f64; 2]> = field_ci_k;
        let _: std::option::Option<f64> = field_upper_k;
    } } }
    const _: () = { fn traits() where spikecast::analysis::learning::Effect: serde::de::Deserialize<'static> + serde::ser::Serialize + std::clone::Clone + std::cmp::PartialEq + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
};

// spikecast::analysis::learning::Estimate
const _: () = {
    fn layout(value: spikecast::analysis::learning::Estimate) { match value { spikecast::analysis::learning::Estimate { effect: field_effect, specific: field_specific, limits: field_limits, latency_slide: field_latency_slide, step: field_step, shape: field_shape, .. } => {
        let _: spikecast::analysis::learning::Effect = field_effect;
        let _: spikecast::analysis::learning::Specificity = field_specific;
        let _: std::vec::Vec<spikecast::analysis::learning::Limit> = field_limits;
        let _: std::option::Option<spikecast::analysis::learning::Slide> = field_latency_slide;
        let _: std::option::Option<spikecast::analysis::learning::Step> = field_step;
        let _: std::option::Option<spikecast::analysis::learning::Shape> = field_shape;
    } } }
    const _: () = { fn traits() where spikecast::analysis::learning::Estimate: std::clone::Clone + std::cmp::PartialEq + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
};

// spikecast::analysis::learning::Learning
const _: () = {
    fn layout(value: spikecast::analysis::learning::Learning) { match value { spikecast::analysis::learning::Learning { answer: field_answer, effect: field_effect, effect_across_units: field_effect_across_units, specific: field_specific, limits: field_limits, whole_ms: field_whole_ms, latency_slide: field_latency_slide, step: field_step, shape: field_shape, sensitivity: field_sensitivity, changes: field_changes, pilot: field_pilot, order_is_assumed: field_order_is_assumed, .. } => {
        let _: std::option::Option<spikecast::analysis::learning::Answer> = field_answer;
        let _: spikecast::analysis::Outcome<spikecast::analysis::learning::Effect> = field_effect;
        let _: spikecast::analysis::Outcome<spikecast::analysis::learning::Effect> = field_effect_across_units;
        let _: spikecast::analysis::Outcome<spikecast::analysis::learning::Specificity> = field_specific;
        let _: std::vec::Vec<spikecast::analysis::learning::Limit> = field_limits;
        let _: std::option::Option<[f64; 2]> = field_whole_ms;
        let _: std::option::Option<spikecast::analysis::learning::Slide> = field_latency_slide;
        let _: std::option::Option<spikecast::analysis::learning::Step> = field_step;
        let _: std::option::Option<spikecast::analysis::learning::Shape> = field_shape;
        let _: spikecast::analysis::Outcome<spikecast::analysis::learning::Sensitivity> = field_sensitivity;
        let _: spikecast::analysis::Outcome<spikecast::analysis::learning::ChangeSummary> = field_changes;
        let _: spikecast::analysis::Outcome<spikecast::analysis::learning::Pilot> = field_pilot;
        let _: bool = field_order_is_assumed;
    } } }
    const _: () = { fn traits() where spikecast::analysis::learning::Learning: serde::de::Deserialize<'static> + serde::ser::Serialize + std::clone::Clone + std::cmp::PartialEq + std::default::Default + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
};

// spikecast::analysis::learning::Limit
const _: () = {
    fn layout(value: spikecast::analysis::learning::Limit) { match value { spikecast::analysis::learning::Limit { window: field_window, course: field_course, k: field_k, ci_k: field_ci_k, upper_k: field_upper_k, .. } => {
        let _: spikecast::analysis::learning::Reach = field_window;
        let _: spikecast::analysis::learning::Course = field_course;
        let _: std::option::Option<f64> = field_k;
        let _: std::option::Option<[f64; 2]> = field_ci_k;
        let _: std::option::Option<f64> = field_upper_k;
    } } }
    const _: () = { fn traits() where spikecast::analysis::learning::Limit: serde::de::Deserialize<'static> + serde::ser::Serialize + std::clone::Clone + std::cmp::PartialEq + std::fmt::Debug + std::marker::Copy + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
};

// spikecast::analysis::learning::Measured
const _: () = {
    fn layout(value: spikecast::analysis::learning::Measured) { match value { spikecast::analysis::learning::Measured { size: field_size, p: field_p, .. } => {
        let _: f64 = field_size;
        let _: f64 = field_p;
    } } }
    const _: () = { fn traits() where spikecast::analysis::learning::Measured: serde::de::Deserialize<'static> + serde::ser::Serialize + std::clone::Clone + std::cmp::PartialEq + std::fmt::Debug + std::marker::Copy + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
};

// spikecast::analysis::learning::Pilot
const _: () = {
    fn layout(value: spikecast::analysis::learning::Pilot) { match value { spikecast::analysis::learning::Pilot { n_units: field_n_units, n_stimuli: field_n_stimuli, n_trials: field_n_trials, uses_offsets: field_uses_offsets, population: field_population, .. } => {
        let _: usize = field_n_units;
        let _: usize = field_n_stimuli;
        let _: usize = field_n_trials;
        let _: bool = field_uses_offsets;
        let _: spikecast::analysis::learning::Population = field_population;
    } } }
    const _: () = { fn traits() where spikecast::analysis::learning::Pilot: serde::de::Deserialize<'static> + serde::ser::Serialize + std::clone::Clone + std::cmp::PartialEq + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
};

// spikecast::analysis::learning::Population
const _: () = {
    fn layout(value: spikecast::analysis::learning::Population) { match value { spikecast::analysis::learning::Population { early_hz: field_early_hz, late_hz: field_late_hz, early_ms: field_early_ms, late_ms: field_late_ms, rate_spread: field_rate_spread, early_tuning: field_early_tuning, late_tuning: field_late_tuning, link: field_link, fano: field_fano, whole_ratio: field_whole_ratio, .. } => {
        let _: f64 = field_early_hz;
        let _: f64 = field_late_hz;
        let _: f64 = field_early_ms;
        let _: f64 = field_late_ms;
        let _: f64 = field_rate_spread;
        let _: f64 = field_early_tuning;
        let _: f64 = field_late_tuning;
        let _: f64 = field_link;
        let _: f64 = field_fano;
        let _: f64 = field_whole_ratio;
    } } }
    const _: () = { fn traits() where spikecast::analysis::learning::Population: serde::de::Deserialize<'static> + serde::ser::Serialize + std::clone::Clone + std::cmp::PartialEq + std::default::Default + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
};

// spikecast::analysis::learning::Reach
const _: () = {
    fn layout(value: spikecast::analysis::learning::Reach) { match value { spikecast::analysis::learning::Reach::Late => {} spikecast::analysis::learning::Reach::Whole => {} _ => {} } }
    const _: () = { fn traits() where spikecast::analysis::learning::Reach: serde::de::Deserialize<'static> + serde::ser::Serialize + std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::default::Default + std::fmt::Debug + std::marker::Copy + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
};

// spikecast::analysis::learning::Sensitivity
const _: () = {
    fn layout(value: spikecast::analysis::learning::Sensitivity) { match value { spikecast::analysis::learning::Sensitivity { basis: field_basis, detectable_k: field_detectable_k, n_plantings: field_n_plantings, power: field_power, .. } => {
        let _: spikecast::analysis::learning::Basis = field_basis;
        let _: std::option::Option<f64> = field_detectable_k;
        let _: usize = field_n_plantings;
        let _: std::vec::Vec<[f64; 2]> = field_power;
    } } }
    const _: () = { fn traits() where spikecast::analysis::learning::Sensitivity: serde::de::Deserialize<'static> + serde::ser::Serialize + std::clone::Clone + std::cmp::PartialEq + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
};

// spikecast::analysis::learning::Settings
const _: () = {
    fn layout(value: spikecast::analysis::learning::Settings) { match value { spikecast::analysis::learning::Settings { alpha: field_alpha, plantings: field_plantings, .. } => {
        let _: f64 = field_alpha;
        let _: usize = field_plantings;
    } } }
    const _: () = { fn traits() where spikecast::analysis::learning::Settings: serde::de::Deserialize<'static> + serde::ser::Serialize + std::clone::Clone + std::cmp::PartialEq + std::default::Default + std::fmt::Debug + std::marker::Copy + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
};

// spikecast::analysis::learning::Shape
const _: () = {
    fn layout(value: spikecast::analysis::learning::Shape) { match value { spikecast::analysis::learning::Shape { weak_early: field_weak_early, strong_early: field_strong_early, .. } => {
        let _: [spikecast::analysis::learning::ShapePoint; 3] = field_weak_early;
        let _: [spikecast::analysis::learning::ShapePoint; 3] = field_strong_early;
    } } }
    const _: () = { fn traits() where spikecast::analysis::learning::Shape: serde::de::Deserialize<'static> + serde::ser::Serialize + std::clone::Clone + std::cmp::PartialEq + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
};

// spikecast::analysis::learning::ShapePoint
const _: () = {
    fn layout(value: spikecast::analysis::learning::ShapePoint) { match value { spikecast::analysis::learning::ShapePoint { early: field_early, late: field_late, surprise: field_surprise, change: field_change, sem_change: field_sem_change, .. } => {
        let _: f64 = field_early;
        let _: f64 = field_late;
        let _: f64 = field_surprise;
        let _: f64 = field_change;
        let _: f64 = field_sem_change;
    } } }
    const _: () = { fn traits() where spikecast::analysis::learning::ShapePoint: serde::de::Deserialize<'static> + serde::ser::Serialize + std::clone::Clone + std::cmp::PartialEq + std::fmt::Debug + std::marker::Copy + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
};

// spikecast::analysis::learning::Slide
const _: () = {
    fn layout(value: spikecast::analysis::learning::Slide) { match value { spikecast::analysis::learning::Slide { ms: field_ms, sem_ms: field_sem_ms, is_followed: field_is_followed, .. } => {
        let _: f64 = field_ms;
        let _: f64 = field_sem_ms;
        let _: bool = field_is_followed;
    } } }
    fn call_is_clear<'a>(this: &'a spikecast::analysis::learning::Slide) -> bool { <spikecast::analysis::learning::Slide>::is_clear(this) }
    const _: () = { fn traits() where spikecast::analysis::learning::Slide: serde::de::Deserialize<'static> + serde::ser::Serialize + std::clone::Clone + std::cmp::PartialEq + std::fmt::Debug + std::marker::Copy + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
};

// spikecast::analysis::learning::Specificity
const _: () = {
    fn layout(value: spikecast::analysis::learning::Specificity) { match value { spikecast::analysis::learning::Specificity { p: field_p, verdict: field_verdict, blocked: field_blocked, window: field_window, n_windows: field_n_windows, p_linked: field_p_linked, p_rises: field_p_rises, p_falls: field_p_falls, p_falls_curved: field_p_falls_curved, p_balance: field_p_balance, .. } => {
        let _: f64 = field_p;
        let _: spikecast::analysis::Verdict = field_verdict;
        let _: bool = field_blocked;
        let _: spikecast::analysis::learning::Reach = field_window;
        let _: usize = field_n_windows;
        let _: f64 = field_p_linked;
        let _: f64 = field_p_rises;
        let _: f64 = field_p_falls;
        let _: f64 = field_p_falls_curved;
        let _: std::option::Option<f64> = field_p_balance;
    } } }
    const _: () = { fn traits() where spikecast::analysis::learning::Specificity: serde::de::Deserialize<'static> + serde::ser::Serialize + std::clone::Clone + std::cmp::PartialEq + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
};

// spikecast::analysis::learning::Step
const _: () = {
    fn layout(value: spikecast::analysis::learning::Step) { match value { spikecast::analysis::learning::Step { at: field_at, p: field_p, .. } => {
        let _: f64 = field_at;
        let _: f64 = field_p;
    } } }
    const _: () = { fn traits() where spikecast::analysis::learning::Step: serde::de::Deserialize<'static> + serde::ser::Serialize + std::clone::Clone + std::cmp::PartialEq + std::fmt::Debug + std::marker::Copy + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
};

// spikecast::analysis::learning::changes
const _: () = {
    fn call_changes(responses: &spikecast::analysis::responses::Responses, settings: &spikecast::analysis::learning::Settings) -> spikecast::Result<spikecast::analysis::learning::Changes> { spikecast::analysis::learning::changes(responses, settings) }
};

// spikecast::analysis::learning::effect
const _: () = {
    fn call_effect(responses: &spikecast::analysis::responses::Responses) -> spikecast::Result<spikecast::analysis::learning::Effect> { spikecast::analysis::learning::effect(responses) }
};

// spikecast::analysis::learning::effect_across_units
const _: () = {
    fn call_effect_across_units(responses: &spikecast::analysis::responses::Responses, predictor: &spikecast::analysis::predictor::Predictor) -> spikecast::Result<spikecast::analysis::learning::Effect> { spikecast::analysis::learning::effect_across_units(responses, predictor) }
};

// spikecast::analysis::learning::estimate
const _: () = {
    fn call_estimate(responses: &spikecast::analysis::responses::Responses, settings: &spikecast::analysis::learning::Settings, progress: &dyn spikecast::Progress) -> spikecast::Result<spikecast::analysis::learning::Estimate> { spikecast::analysis::learning::estimate(responses, settings, progress) }
};

// spikecast::analysis::learning::pilot
const _: () = {
    fn call_pilot(responses: &spikecast::analysis::responses::Responses) -> spikecast::Result<spikecast::analysis::learning::Pilot> { spikecast::analysis::learning::pilot(responses) }
};

// spikecast::analysis::learning::sensitivity
const _: () = {
    fn call_sensitivity(responses: &spikecast::analysis::responses::Responses, settings: &spikecast::analysis::learning::Settings, seed: u64, progress: &dyn spikecast::Progress) -> spikecast::Result<spikecast::analysis::learning::Sensitivity> { spikecast::analysis::learning::sensitivity(responses, settings, seed, progress) }
};

// spikecast::analysis::learning::sensitivity_across_units
const _: () = {
    fn call_sensitivity_across_units(responses: &spikecast::analysis::responses::Responses, predictor: &spikecast::analysis::predictor::Predictor, settings: &spikecast::analysis::learning::Settings, seed: u64, progress: &dyn spikecast::Progress) -> spikecast::Result<spikecast::analysis::learning::Sensitivity> { spikecast::analysis::learning::sensitivity_across_units(responses, predictor, settings, seed, progress) }
};

// spikecast::analysis::learning::specificity
const _: () = {
    fn call_specificity(responses: &spikecast::analysis::responses::Responses, settings: &spikecast::analysis::learning::Settings) -> spikecast::Result<spikecast::analysis::learning::Specificity> { spikecast::analysis::learning::specificity(responses, settings) }
};

// spikecast::analysis::packets::Packet
const _: () = {
    fn layout(value: spikecast::analysis::packets::Packet) { match value { spikecast::analysis::packets::Packet { onset: field_onset, n_spikes: field_n_spikes, duration: field_duration, group: field_group, scores: field_scores, .. } => {
        let _: spikecast::Time = field_onset;
        let _: usize = field_n_spikes;
        let _: std::option::Option<spikecast::Time> = field_duration;
        let _: std::option::Option<usize> = field_group;
        let _: std::vec::Vec<f64> = field_scores;
    } } }
    const _: () = { fn traits() where spikecast::analysis::packets::Packet: std::clone::Clone + std::cmp::PartialEq + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
};

// spikecast::analysis::packets::PacketChance
const _: () = {
    fn layout(value: spikecast::analysis::packets::PacketChance) { match value { spikecast::analysis::packets::PacketChance { tested_s: field_tested_s, count: field_count, null_mean_count: field_null_mean_count, p: field_p, above_chance: field_above_chance, .. } => {
        let _: f64 = field_tested_s;
        let _: usize = field_count;
        let _: f64 = field_null_mean_count;
        let _: f64 = field_p;
        let _: bool = field_above_chance;
    } } }
    const _: () = { fn traits() where spikecast::analysis::packets::PacketChance: serde::de::Deserialize<'static> + serde::ser::Serialize + std::clone::Clone + std::cmp::PartialEq + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
};

// spikecast::analysis::packets::PacketRule
const _: () = {
    fn layout(value: spikecast::analysis::packets::PacketRule) { match value { spikecast::analysis::packets::PacketRule::Fixed => {} spikecast::analysis::packets::PacketRule::Scaled => {} _ => {} } }
    const _: () = { fn traits() where spikecast::analysis::packets::PacketRule: serde::de::Deserialize<'static> + serde::ser::Serialize + std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::fmt::Debug + std::marker::Copy + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
};

// spikecast::analysis::packets::Packets
const _: () = {
    fn layout(value: spikecast::analysis::packets::Packets) { match value { spikecast::analysis::packets::Packets { .. } => {
    } } }
    fn call_from_onsets(recording: &spikecast::Recording, onsets: &[spikecast::Time], settings: &spikecast::analysis::packets::Settings) -> spikecast::Result<spikecast::analysis::packets::Packets> { <spikecast::analysis::packets::Packets>::from_onsets(recording, onsets, settings) }
    fn call_list<'a>(this: &'a spikecast::analysis::packets::Packets) -> &'a [spikecast::analysis::packets::Packet] { <spikecast::analysis::packets::Packets>::list(this) }
    fn call_chance<'a>(this: &'a spikecast::analysis::packets::Packets) -> spikecast::analysis::Outcome<spikecast::analysis::packets::PacketChance> { <spikecast::analysis::packets::Packets>::chance(this) }
    fn call_table<'a>(this: &'a spikecast::analysis::packets::Packets) -> polars::prelude::DataFrame { <spikecast::analysis::packets::Packets>::table(this) }
    const _: () = { fn traits() where spikecast::analysis::packets::Packets: std::clone::Clone + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
};

// spikecast::analysis::packets::Settings
const _: () = {
    fn layout(value: spikecast::analysis::packets::Settings) { match value { spikecast::analysis::packets::Settings { recovery: field_recovery, latency: field_latency, silence: field_silence, activity: field_activity, rule: field_rule, silence_scale: field_silence_scale, activity_scale: field_activity_scale, spacing: field_spacing, surrogates: field_surrogates, surrogate_spikes: field_surrogate_spikes, alpha: field_alpha, .. } => {
        let _: spikecast::Time = field_recovery;
        let _: spikecast::Time = field_latency;
        let _: spikecast::analysis::packets::SpikeLimit = field_silence;
        let _: spikecast::analysis::packets::SpikeLimit = field_activity;
        let _: spikecast::analysis::packets::PacketRule = field_rule;
        let _: f64 = field_silence_scale;
        let _: f64 = field_activity_scale;
        let _: spikecast::Time = field_spacing;
        let _: usize = field_surrogates;
        let _: usize = field_surrogate_spikes;
        let _: f64 = field_alpha;
    } } }
    const _: () = { fn traits() where spikecast::analysis::packets::Settings: std::clone::Clone + std::cmp::PartialEq + std::default::Default + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
};

// spikecast::analysis::packets::SpikeLimit
const _: () = {
    fn layout(value: spikecast::analysis::packets::SpikeLimit) { match value { spikecast::analysis::packets::SpikeLimit { span: field_span, spikes: field_spikes } => {
        let _: spikecast::Time = field_span;
        let _: usize = field_spikes;
    } } }
    const _: () = { fn traits() where spikecast::analysis::packets::SpikeLimit: std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::fmt::Debug + std::marker::Copy + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
};

// spikecast::analysis::packets::detect
const _: () = {
    fn call_detect(recording: &spikecast::Recording, settings: &spikecast::analysis::packets::Settings, seed: u64, progress: &dyn spikecast::Progress) -> spikecast::Result<spikecast::analysis::packets::Packets> { spikecast::analysis::packets::detect(recording, settings, seed, progress) }
};

// spikecast::analysis::plasticity::Controlled
const _: () = {
    fn layout(value: spikecast::analysis::plasticity::Controlled) { match value { spikecast::analysis::plasticity::Controlled { n_units: field_n_units, n_conditions: field_n_conditions, r: field_r, sem_r: field_sem_r, ci_r: field_ci_r, p: field_p, .. } => {
        let _: usize = field_n_units;
        let _: usize = field_n_conditions;
        let _: f64 = field_r;
        let _: f64 = field_sem_r;
        let _: std::option::Option<[f64; 2]> = field_ci_r;
        let _: f64 = field_p;
    } } }
    const _: () = { fn traits() where spikecast::analysis::plasticity::Controlled: serde::de::Deserialize<'static> + serde::ser::Serialize + std::clone::Clone + std::cmp::PartialEq + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
};

// spikecast::analysis::plasticity::Plasticity
const _: () = {
    fn layout(value: spikecast::analysis::plasticity::Plasticity) { match value { spikecast::analysis::plasticity::Plasticity { overall: field_overall, published: field_published, across_units: field_across_units, within_units: field_within_units, learning: field_learning, .. } => {
        let _: spikecast::analysis::Outcome<spikecast::analysis::plasticity::PlasticityVerdict> = field_overall;
        let _: spikecast::analysis::Outcome<spikecast::analysis::Correlation> = field_published;
        let _: spikecast::analysis::Outcome<spikecast::analysis::plasticity::Controlled> = field_across_units;
        let _: spikecast::analysis::Outcome<spikecast::analysis::plasticity::Controlled> = field_within_units;
        let _: spikecast::analysis::learning::Learning = field_learning;
    } } }
    const _: () = { fn traits() where spikecast::analysis::plasticity::Plasticity: serde::de::Deserialize<'static> + serde::ser::Serialize + std::clone::Clone + std::cmp::PartialEq + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
};

// spikecast::analysis::plasticity::PlasticityVerdict
const _: () = {
    fn layout(value: spikecast::analysis::plasticity::PlasticityVerdict) { match value { spikecast::analysis::plasticity::PlasticityVerdict { n_tests: field_n_tests, p: field_p, verdict: field_verdict, .. } => {
        let _: usize = field_n_tests;
        let _: f64 = field_p;
        let _: spikecast::analysis::Verdict = field_verdict;
    } } }
    const _: () = { fn traits() where spikecast::analysis::plasticity::PlasticityVerdict: serde::de::Deserialize<'static> + serde::ser::Serialize + std::clone::Clone + std::cmp::PartialEq + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
};

// spikecast::analysis::plasticity::SurpriseAndChange
const _: () = {
    fn layout(value: spikecast::analysis::plasticity::SurpriseAndChange) { match value { spikecast::analysis::plasticity::SurpriseAndChange { .. } => {
    } } }
    fn call_summary<'a>(this: &'a spikecast::analysis::plasticity::SurpriseAndChange) -> &'a spikecast::analysis::plasticity::Plasticity { <spikecast::analysis::plasticity::SurpriseAndChange>::summary(this) }
    fn call_units<'a>(this: &'a spikecast::analysis::plasticity::SurpriseAndChange) -> polars::prelude::DataFrame { <spikecast::analysis::plasticity::SurpriseAndChange>::units(this) }
    const _: () = { fn traits() where spikecast::analysis::plasticity::SurpriseAndChange: std::clone::Clone + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
};

// spikecast::analysis::plasticity::test
const _: () = {
    fn call_test(responses: &spikecast::analysis::responses::Responses, predictor: std::option::Option<&spikecast::analysis::predictor::Predictor>, settings: &spikecast::analysis::TestSettings, seed: u64, progress: &dyn spikecast::Progress) -> spikecast::Result<spikecast::analysis::plasticity::SurpriseAndChange> { spikecast::analysis::plasticity::test(responses, predictor, settings, seed, progress) }
};

// spikecast::analysis::prediction::Disjoint
const _: () = {
    fn layout(value: spikecast::analysis::prediction::Disjoint) { match value { spikecast::analysis::prediction::Disjoint { n_conditions: field_n_conditions, thinned_to: field_thinned_to, correlation: field_correlation, p_sets: field_p_sets, p_windows: field_p_windows, n_units_significant: field_n_units_significant, within_edges_r: field_within_edges_r, useful: field_useful, versus_mean: field_versus_mean, versus_scaled_early: field_versus_scaled_early, reliability: field_reliability, .. } => {
        let _: usize = field_n_conditions;
        let _: std::option::Option<usize> = field_thinned_to;
        let _: spikecast::analysis::MeanCorrelation = field_correlation;
        let _: f64 = field_p_sets;
        let _: f64 = field_p_windows;
        let _: usize = field_n_units_significant;
        let _: std::option::Option<f64> = field_within_edges_r;
        let _: bool = field_useful;
        let _: spikecast::analysis::prediction::Versus = field_versus_mean;
        let _: spikecast::analysis::prediction::Versus = field_versus_scaled_early;
        let _: spikecast::analysis::prediction::Reliability = field_reliability;
    } } }
    const _: () = { fn traits() where spikecast::analysis::prediction::Disjoint: serde::de::Deserialize<'static> + serde::ser::Serialize + std::clone::Clone + std::cmp::PartialEq + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
};

// spikecast::analysis::prediction::Prediction
const _: () = {
    fn layout(value: spikecast::analysis::prediction::Prediction) { match value { spikecast::analysis::prediction::Prediction { n_conditions: field_n_conditions, n_trials: field_n_trials, same_trials: field_same_trials, t_test_p: field_t_test_p, disjoint: field_disjoint, verdict: field_verdict, .. } => {
        let _: usize = field_n_conditions;
        let _: usize = field_n_trials;
        let _: spikecast::analysis::MeanCorrelation = field_same_trials;
        let _: std::option::Option<f64> = field_t_test_p;
        let _: spikecast::analysis::Outcome<spikecast::analysis::prediction::Disjoint> = field_disjoint;
        let _: spikecast::analysis::Verdict = field_verdict;
    } } }
    const _: () = { fn traits() where spikecast::analysis::prediction::Prediction: serde::de::Deserialize<'static> + serde::ser::Serialize + std::clone::Clone + std::cmp::PartialEq + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
};

// spikecast::analysis::prediction::Predictions
const _: () = {
    fn layout(value: spikecast::analysis::prediction::Predictions) { match value { spikecast::analysis::prediction::Predictions { .. } => {
    } } }
    fn call_summary<'a>(this: &'a spikecast::analysis::prediction::Predictions) -> &'a spikecast::analysis::prediction::Prediction { <spikecast::analysis::prediction::Predictions>::summary(this) }
    fn call_predicted<'a>(this: &'a spikecast::analysis::prediction::Predictions) -> ndarray::Array2<f64> { <spikecast::analysis::prediction::Predictions>::predicted(this) }
    fn call_units<'a>(this: &'a spikecast::analysis::prediction::Predictions) -> polars::prelude::DataFrame { <spikecast::analysis::prediction::Predictions>::units(this) }
    const _: () = { fn traits() where spikecast::analysis::prediction::Predictions: std::clone::Clone + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
};

// spikecast::analysis::prediction::Reliability
const _: () = {
    fn layout(value: spikecast::analysis::prediction::Reliability) { match value { spikecast::analysis::prediction::Reliability { early: field_early, late: field_late, late_without_outlier: field_late_without_outlier, .. } => {
        let _: std::option::Option<f64> = field_early;
        let _: std::option::Option<f64> = field_late;
        let _: std::option::Option<f64> = field_late_without_outlier;
    } } }
    const _: () = { fn traits() where spikecast::analysis::prediction::Reliability: serde::de::Deserialize<'static> + serde::ser::Serialize + std::clone::Clone + std::cmp::PartialEq + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
};

// spikecast::analysis::prediction::Versus
const _: () = {
    fn layout(value: spikecast::analysis::prediction::Versus) { match value { spikecast::analysis::prediction::Versus { median_error_ratio: field_median_error_ratio, n_units_better: field_n_units_better, .. } => {
        let _: std::option::Option<f64> = field_median_error_ratio;
        let _: usize = field_n_units_better;
    } } }
    const _: () = { fn traits() where spikecast::analysis::prediction::Versus: serde::de::Deserialize<'static> + serde::ser::Serialize + std::clone::Clone + std::cmp::PartialEq + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
};

// spikecast::analysis::prediction::cross_validate
const _: () = {
    fn call_cross_validate(responses: &spikecast::analysis::responses::Responses, settings: &spikecast::analysis::TestSettings, seed: u64, progress: &dyn spikecast::Progress) -> spikecast::Result<spikecast::analysis::prediction::Predictions> { spikecast::analysis::prediction::cross_validate(responses, settings, seed, progress) }
};

// spikecast::analysis::predictor::Predictor
const _: () = {
    fn layout(value: spikecast::analysis::predictor::Predictor) { match value { spikecast::analysis::predictor::Predictor { .. } => {
    } } }
    fn call_fit(responses: &spikecast::analysis::responses::Responses) -> spikecast::Result<spikecast::analysis::predictor::Predictor> { <spikecast::analysis::predictor::Predictor>::fit(responses) }
    fn call_fit_to_packets(recording: &spikecast::Recording, packets: &spikecast::analysis::packets::Packets, groups: &spikecast::analysis::groups::Groups, settings: &spikecast::analysis::predictor::Settings) -> spikecast::Result<spikecast::analysis::predictor::Predictor> { <spikecast::analysis::predictor::Predictor>::fit_to_packets(recording, packets, groups, settings) }
    fn call_predict<'a>(this: &'a spikecast::analysis::predictor::Predictor, responses: &spikecast::analysis::responses::Responses) -> spikecast::Result<ndarray::Array2<f64>> { <spikecast::analysis::predictor::Predictor>::predict(this, responses) }
    const _: () = { fn traits() where spikecast::analysis::predictor::Predictor: std::clone::Clone + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
};

// spikecast::analysis::predictor::Settings
const _: () = {
    fn layout(value: spikecast::analysis::predictor::Settings) { match value { spikecast::analysis::predictor::Settings { windows: field_windows, min_spikes: field_min_spikes, .. } => {
        let _: spikecast::analysis::Windows = field_windows;
        let _: usize = field_min_spikes;
    } } }
    const _: () = { fn traits() where spikecast::analysis::predictor::Settings: std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::default::Default + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
};

// spikecast::analysis::responses::Align
const _: () = {
    fn layout(value: spikecast::analysis::responses::Align) { match value { spikecast::analysis::responses::Align::Auto => {} spikecast::analysis::responses::Align::Onset => {} spikecast::analysis::responses::Align::Both => {} _ => {} } }
    const _: () = { fn traits() where spikecast::analysis::responses::Align: serde::de::Deserialize<'static> + serde::ser::Serialize + std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::fmt::Debug + std::marker::Copy + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
};

// spikecast::analysis::responses::Latency
const _: () = {
    fn layout(value: spikecast::analysis::responses::Latency) { match value { spikecast::analysis::responses::Latency::Fixed { 0: field_0 } => {
        let _: spikecast::Time = field_0;
    } spikecast::analysis::responses::Latency::Auto => {} _ => {} } }
    const _: () = { fn traits() where spikecast::analysis::responses::Latency: std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::fmt::Debug + std::marker::Copy + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
};

// spikecast::analysis::responses::ResponseSummary
const _: () = {
    fn layout(value: spikecast::analysis::responses::ResponseSummary) { match value { spikecast::analysis::responses::ResponseSummary { n_conditions: field_n_conditions, n_trials: field_n_trials, n_trials_unobserved: field_n_trials_unobserved, n_trials_repeated: field_n_trials_repeated, n_baselines: field_n_baselines, n_responsive: field_n_responsive, uses_offsets: field_uses_offsets, blocked: field_blocked, latency_ms: field_latency_ms, response_start_ms: field_response_start_ms, response_peak_ms: field_response_peak_ms, windows_miss_response: field_windows_miss_response, .. } => {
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
    const _: () = { fn traits() where spikecast::analysis::responses::ResponseSummary: serde::de::Deserialize<'static> + serde::ser::Serialize + std::clone::Clone + std::cmp::PartialEq + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
};

// spikecast::analysis::responses::Responses
const _: () = {
    fn layout(value: spikecast::analysis::responses::Responses) { match value { spikecast::analysis::responses::Responses { .. } => {
    } } }
    fn call_summary<'a>(this: &'a spikecast::analysis::responses::Responses) -> spikecast::analysis::responses::ResponseSummary { <spikecast::analysis::responses::Responses>::summary(this) }
    fn call_trials<'a>(this: &'a spikecast::analysis::responses::Responses) -> polars::prelude::DataFrame { <spikecast::analysis::responses::Responses>::trials(this) }
    fn call_population<'a>(this: &'a spikecast::analysis::responses::Responses) -> polars::prelude::DataFrame { <spikecast::analysis::responses::Responses>::population(this) }
    fn call_units<'a>(this: &'a spikecast::analysis::responses::Responses) -> polars::prelude::DataFrame { <spikecast::analysis::responses::Responses>::units(this) }
    fn call_conditions<'a>(this: &'a spikecast::analysis::responses::Responses) -> std::vec::Vec<std::string::String> { <spikecast::analysis::responses::Responses>::conditions(this) }
    fn call_latency<'a>(this: &'a spikecast::analysis::responses::Responses) -> spikecast::Time { <spikecast::analysis::responses::Responses>::latency(this) }
    fn call_early_rates<'a>(this: &'a spikecast::analysis::responses::Responses) -> ndarray::Array3<f64> { <spikecast::analysis::responses::Responses>::early_rates(this) }
    fn call_late_rates<'a>(this: &'a spikecast::analysis::responses::Responses) -> ndarray::Array2<f64> { <spikecast::analysis::responses::Responses>::late_rates(this) }
    const _: () = { fn traits() where spikecast::analysis::responses::Responses: std::clone::Clone + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
};

// spikecast::analysis::responses::Responsiveness
const _: () = {
    fn layout(value: spikecast::analysis::responses::Responsiveness) { match value { spikecast::analysis::responses::Responsiveness::Threshold => {} spikecast::analysis::responses::Responsiveness::Modulation => {} _ => {} } }
    const _: () = { fn traits() where spikecast::analysis::responses::Responsiveness: serde::de::Deserialize<'static> + serde::ser::Serialize + std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::fmt::Debug + std::marker::Copy + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
};

// spikecast::analysis::responses::Settings
const _: () = {
    fn layout(value: spikecast::analysis::responses::Settings) { match value { spikecast::analysis::responses::Settings { windows: field_windows, latency: field_latency, align: field_align, align_gap: field_align_gap, baseline: field_baseline, responsiveness: field_responsiveness, threshold_sd: field_threshold_sd, min_spikes: field_min_spikes, phases: field_phases, .. } => {
        let _: spikecast::analysis::Windows = field_windows;
        let _: spikecast::analysis::responses::Latency = field_latency;
        let _: spikecast::analysis::responses::Align = field_align;
        let _: spikecast::Time = field_align_gap;
        let _: spikecast::Time = field_baseline;
        let _: spikecast::analysis::responses::Responsiveness = field_responsiveness;
        let _: f64 = field_threshold_sd;
        let _: usize = field_min_spikes;
        let _: std::option::Option<std::string::String> = field_phases;
    } } }
    const _: () = { fn traits() where spikecast::analysis::responses::Settings: std::clone::Clone + std::cmp::PartialEq + std::default::Default + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
};

// spikecast::analysis::responses::measure
const _: () = {
    fn call_measure(recording: &spikecast::Recording, settings: &spikecast::analysis::responses::Settings, progress: &dyn spikecast::Progress) -> spikecast::Result<spikecast::analysis::responses::Responses> { spikecast::analysis::responses::measure(recording, settings, progress) }
};

// spikecast::analysis::single_trial::Settings
const _: () = {
    fn layout(value: spikecast::analysis::single_trial::Settings) { match value { spikecast::analysis::single_trial::Settings { folds: field_folds, neighbours: field_neighbours, shuffles: field_shuffles, alpha: field_alpha, .. } => {
        let _: usize = field_folds;
        let _: usize = field_neighbours;
        let _: usize = field_shuffles;
        let _: f64 = field_alpha;
    } } }
    const _: () = { fn traits() where spikecast::analysis::single_trial::Settings: std::clone::Clone + std::cmp::PartialEq + std::default::Default + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
};

// spikecast::analysis::single_trial::SingleTrial
const _: () = {
    fn layout(value: spikecast::analysis::single_trial::SingleTrial) { match value { spikecast::analysis::single_trial::SingleTrial { source: field_source, n_samples: field_n_samples, n_available: field_n_available, correlation: field_correlation, n_units_significant: field_n_units_significant, verdict: field_verdict, .. } => {
        let _: spikecast::analysis::single_trial::Source = field_source;
        let _: usize = field_n_samples;
        let _: usize = field_n_available;
        let _: spikecast::analysis::MeanCorrelation = field_correlation;
        let _: usize = field_n_units_significant;
        let _: spikecast::analysis::Verdict = field_verdict;
    } } }
    const _: () = { fn traits() where spikecast::analysis::single_trial::SingleTrial: serde::de::Deserialize<'static> + serde::ser::Serialize + std::clone::Clone + std::cmp::PartialEq + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
};

// spikecast::analysis::single_trial::SingleTrials
const _: () = {
    fn layout(value: spikecast::analysis::single_trial::SingleTrials) { match value { spikecast::analysis::single_trial::SingleTrials { .. } => {
    } } }
    fn call_summary<'a>(this: &'a spikecast::analysis::single_trial::SingleTrials) -> &'a spikecast::analysis::single_trial::SingleTrial { <spikecast::analysis::single_trial::SingleTrials>::summary(this) }
    fn call_unit_tests<'a>(this: &'a spikecast::analysis::single_trial::SingleTrials) -> std::vec::Vec<std::option::Option<spikecast::analysis::UnitTest>> { <spikecast::analysis::single_trial::SingleTrials>::unit_tests(this) }
    const _: () = { fn traits() where spikecast::analysis::single_trial::SingleTrials: std::clone::Clone + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
};

// spikecast::analysis::single_trial::Source
const _: () = {
    fn layout(value: spikecast::analysis::single_trial::Source) { match value { spikecast::analysis::single_trial::Source::Trials => {} spikecast::analysis::single_trial::Source::Packets => {} _ => {} } }
    const _: () = { fn traits() where spikecast::analysis::single_trial::Source: serde::de::Deserialize<'static> + serde::ser::Serialize + std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::fmt::Debug + std::marker::Copy + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
};

// spikecast::analysis::single_trial::in_packets
const _: () = {
    fn call_in_packets(recording: &spikecast::Recording, packets: &spikecast::analysis::packets::Packets, model: &spikecast::analysis::predictor::Settings, settings: &spikecast::analysis::single_trial::Settings, seed: u64, progress: &dyn spikecast::Progress) -> spikecast::Result<spikecast::analysis::single_trial::SingleTrials> { spikecast::analysis::single_trial::in_packets(recording, packets, model, settings, seed, progress) }
};

// spikecast::analysis::single_trial::in_trials
const _: () = {
    fn call_in_trials(responses: &spikecast::analysis::responses::Responses, settings: &spikecast::analysis::single_trial::Settings, seed: u64, progress: &dyn spikecast::Progress) -> spikecast::Result<spikecast::analysis::single_trial::SingleTrials> { spikecast::analysis::single_trial::in_trials(responses, settings, seed, progress) }
};

// spikecast::analysis::split::UnitGroup
const _: () = {
    fn layout(value: spikecast::analysis::split::UnitGroup) { match value { spikecast::analysis::split::UnitGroup { name: field_name, units: field_units, .. } => {
        let _: std::option::Option<std::string::String> = field_name;
        let _: std::vec::Vec<usize> = field_units;
    } } }
    fn call_recording<'a>(this: &'a spikecast::analysis::split::UnitGroup, whole: &spikecast::Recording) -> spikecast::Recording { <spikecast::analysis::split::UnitGroup>::recording(this, whole) }
    const _: () = { fn traits() where spikecast::analysis::split::UnitGroup: std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
};

// spikecast::analysis::split::by
const _: () = {
    fn call_by(recording: &spikecast::Recording, column: &str) -> spikecast::Result<std::vec::Vec<spikecast::analysis::split::UnitGroup>> { spikecast::analysis::split::by(recording, column) }
};

// spikecast::analysis::timing::Timing
const _: () = {
    fn layout(value: spikecast::analysis::timing::Timing) { match value { spikecast::analysis::timing::Timing { .. } => {
    } } }
    fn call_summary<'a>(this: &'a spikecast::analysis::timing::Timing) -> spikecast::analysis::timing::TimingSummary { <spikecast::analysis::timing::Timing>::summary(this) }
    fn call_table<'a>(this: &'a spikecast::analysis::timing::Timing) -> polars::prelude::DataFrame { <spikecast::analysis::timing::Timing>::table(this) }
    const _: () = { fn traits() where spikecast::analysis::timing::Timing: std::clone::Clone + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
};

// spikecast::analysis::timing::TimingSummary
const _: () = {
    fn layout(value: spikecast::analysis::timing::TimingSummary) { match value { spikecast::analysis::timing::TimingSummary { onset_ms: field_onset_ms, peak_ms: field_peak_ms, end_ms: field_end_ms, strong_until_ms: field_strong_until_ms, followed_ms: field_followed_ms, bin_ms: field_bin_ms, n_trials: field_n_trials, has_baseline: field_has_baseline, .. } => {
        let _: std::option::Option<f64> = field_onset_ms;
        let _: std::option::Option<f64> = field_peak_ms;
        let _: std::option::Option<f64> = field_end_ms;
        let _: std::option::Option<f64> = field_strong_until_ms;
        let _: f64 = field_followed_ms;
        let _: f64 = field_bin_ms;
        let _: usize = field_n_trials;
        let _: bool = field_has_baseline;
    } } }
    const _: () = { fn traits() where spikecast::analysis::timing::TimingSummary: serde::de::Deserialize<'static> + serde::ser::Serialize + std::clone::Clone + std::cmp::PartialEq + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
};

// spikecast::analysis::timing::measure
const _: () = {
    fn call_measure(recording: &spikecast::Recording, progress: &dyn spikecast::Progress) -> spikecast::Result<spikecast::analysis::timing::Timing> { spikecast::analysis::timing::measure(recording, progress) }
};

// spikecast::analysis::transfer::test
const _: () = {
    fn call_test(predictor: &spikecast::analysis::predictor::Predictor, responses: &spikecast::analysis::responses::Responses, settings: &spikecast::analysis::TestSettings, seed: u64, progress: &dyn spikecast::Progress) -> spikecast::Result<spikecast::analysis::prediction::Predictions> { spikecast::analysis::transfer::test(predictor, responses, settings, seed, progress) }
};

// spikecast::analysis::tuning::Settings
const _: () = {
    fn layout(value: spikecast::analysis::tuning::Settings) { match value { spikecast::analysis::tuning::Settings { response: field_response, min_spikes: field_min_spikes, shuffles: field_shuffles, alpha: field_alpha, .. } => {
        let _: std::option::Option<spikecast::Window> = field_response;
        let _: usize = field_min_spikes;
        let _: usize = field_shuffles;
        let _: f64 = field_alpha;
    } } }
    const _: () = { fn traits() where spikecast::analysis::tuning::Settings: std::clone::Clone + std::cmp::PartialEq + std::default::Default + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
};

// spikecast::analysis::tuning::Tuning
const _: () = {
    fn layout(value: spikecast::analysis::tuning::Tuning) { match value { spikecast::analysis::tuning::Tuning { .. } => {
    } } }
    fn call_summary<'a>(this: &'a spikecast::analysis::tuning::Tuning) -> &'a spikecast::analysis::tuning::TuningSummary { <spikecast::analysis::tuning::Tuning>::summary(this) }
    fn call_units<'a>(this: &'a spikecast::analysis::tuning::Tuning) -> polars::prelude::DataFrame { <spikecast::analysis::tuning::Tuning>::units(this) }
    const _: () = { fn traits() where spikecast::analysis::tuning::Tuning: std::clone::Clone + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
};

// spikecast::analysis::tuning::TuningSummary
const _: () = {
    fn layout(value: spikecast::analysis::tuning::TuningSummary) { match value { spikecast::analysis::tuning::TuningSummary { verdict: field_verdict, p: field_p, n_tuned: field_n_tuned, n_units: field_n_units, alpha: field_alpha, median_explained: field_median_explained, response_ms: field_response_ms, n_stimuli: field_n_stimuli, n_shuffles: field_n_shuffles, .. } => {
        let _: spikecast::analysis::Verdict = field_verdict;
        let _: f64 = field_p;
        let _: usize = field_n_tuned;
        let _: usize = field_n_units;
        let _: f64 = field_alpha;
        let _: std::option::Option<f64> = field_median_explained;
        let _: [f64; 2] = field_response_ms;
        let _: usize = field_n_stimuli;
        let _: usize = field_n_shuffles;
    } } }
    const _: () = { fn traits() where spikecast::analysis::tuning::TuningSummary: serde::de::Deserialize<'static> + serde::ser::Serialize + std::clone::Clone + std::cmp::PartialEq + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
};

// spikecast::analysis::tuning::UnitTuning
const _: () = {
    fn layout(value: spikecast::analysis::tuning::UnitTuning) { match value { spikecast::analysis::tuning::UnitTuning { explained: field_explained, preferred: field_preferred, p: field_p, q: field_q, .. } => {
        let _: f64 = field_explained;
        let _: std::string::String = field_preferred;
        let _: f64 = field_p;
        let _: f64 = field_q;
    } } }
    const _: () = { fn traits() where spikecast::analysis::tuning::UnitTuning: std::clone::Clone + std::cmp::PartialEq + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
};

// spikecast::analysis::tuning::test
const _: () = {
    fn call_test(recording: &spikecast::Recording, timing: std::option::Option<&spikecast::analysis::timing::Timing>, settings: &spikecast::analysis::tuning::Settings, seed: u64, progress: &dyn spikecast::Progress) -> spikecast::Result<spikecast::analysis::tuning::Tuning> { spikecast::analysis::tuning::test(recording, timing, settings, seed, progress) }
};

// spikecast::compare::Answer
const _: () = {
    fn layout(value: spikecast::compare::Answer) { match value { spikecast::compare::Answer::Favoured => {} spikecast::compare::Answer::Undecided => {} spikecast::compare::Answer::NoneFits => {} _ => {} } }
    const _: () = { fn traits() where spikecast::compare::Answer: serde::de::Deserialize<'static> + serde::ser::Serialize + std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::fmt::Debug + std::marker::Copy + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
};

// spikecast::compare::Comparison
const _: () = {
    fn layout(value: spikecast::compare::Comparison) { match value { spikecast::compare::Comparison { answer: field_answer, rules: field_rules, families: field_families, sizes: field_sizes, excluded_size: field_excluded_size, n_units: field_n_units, n_trials: field_n_trials, confusion: field_confusion, separation: field_separation, classifiers: field_classifiers, own_rule: field_own_rule, warnings: field_warnings, .. } => {
        let _: spikecast::compare::Answer = field_answer;
        let _: std::vec::Vec<spikecast::compare::RuleWeight> = field_rules;
        let _: std::vec::Vec<spikecast::compare::FamilyWeight> = field_families;
        let _: std::vec::Vec<spikecast::compare::FamilySize> = field_sizes;
        let _: std::option::Option<f64> = field_excluded_size;
        let _: usize = field_n_units;
        let _: usize = field_n_trials;
        let _: spikecast::compare::Confusion = field_confusion;
        let _: spikecast::compare::Separation = field_separation;
        let _: std::vec::Vec<spikecast::compare::MethodScore> = field_classifiers;
        let _: std::option::Option<spikecast::compare::OwnStanding> = field_own_rule;
        let _: std::vec::Vec<std::string::String> = field_warnings;
    } } }
    fn call_finding<'a>(this: &'a spikecast::compare::Comparison) -> spikecast::analysis::Finding { <spikecast::compare::Comparison>::finding(this) }
    fn call_weigh<'a>(this: &'a spikecast::compare::Comparison, other: &spikecast::analysis::Analysis) -> std::option::Option<spikecast::compare::Weights> { <spikecast::compare::Comparison>::weigh(this, other) }
    fn call_size_under<'a>(this: &'a spikecast::compare::Comparison, family: spikecast::synth::Family) -> std::option::Option<&'a spikecast::compare::FamilySize> { <spikecast::compare::Comparison>::size_under(this, family) }
    fn call_rules_frame<'a>(this: &'a spikecast::compare::Comparison) -> polars::prelude::DataFrame { <spikecast::compare::Comparison>::rules_frame(this) }
    fn call_families_frame<'a>(this: &'a spikecast::compare::Comparison) -> polars::prelude::DataFrame { <spikecast::compare::Comparison>::families_frame(this) }
    fn call_virtual_recordings_frame<'a>(this: &'a spikecast::compare::Comparison) -> polars::prelude::DataFrame { <spikecast::compare::Comparison>::virtual_recordings_frame(this) }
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

// spikecast::compare::FamilySize
const _: () = {
    fn layout(value: spikecast::compare::FamilySize) { match value { spikecast::compare::FamilySize { family: field_family, size: field_size, ci_size: field_ci_size, excluded_size: field_excluded_size, .. } => {
        let _: spikecast::synth::Family = field_family;
        let _: f64 = field_size;
        let _: [f64; 2] = field_ci_size;
        let _: std::option::Option<f64> = field_excluded_size;
    } } }
    const _: () = { fn traits() where spikecast::compare::FamilySize: serde::de::Deserialize<'static> + serde::ser::Serialize + std::clone::Clone + std::cmp::PartialEq + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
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

// spikecast::compare::Method
const _: () = {
    fn layout(value: spikecast::compare::Method) { match value { spikecast::compare::Method::SyntheticLikelihood => {} spikecast::compare::Method::Network => {} _ => {} } }
    const _: () = { fn traits() where spikecast::compare::Method: serde::de::Deserialize<'static> + serde::ser::Serialize + std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::fmt::Debug + std::marker::Copy + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
};

// spikecast::compare::MethodScore
const _: () = {
    fn layout(value: spikecast::compare::MethodScore) { match value { spikecast::compare::MethodScore { name: field_name, log_loss: field_log_loss, .. } => {
        let _: spikecast::compare::Method = field_name;
        let _: f64 = field_log_loss;
    } } }
    const _: () = { fn traits() where spikecast::compare::MethodScore: serde::de::Deserialize<'static> + serde::ser::Serialize + std::clone::Clone + std::cmp::PartialEq + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
};

// spikecast::compare::OwnRule
const _: () = {
    fn call_name<'a>(this: &'a dyn spikecast::compare::OwnRule) -> &'a str { spikecast::compare::OwnRule::name(this) }
    fn call_change<'a>(this: &'a dyn spikecast::compare::OwnRule, responses: &spikecast::compare::Rates) -> spikecast::Result<spikecast::compare::Rates, spikecast::compare::RuleError> { spikecast::compare::OwnRule::change(this, responses) }
    struct Mine; impl spikecast::compare::OwnRule for Mine { fn name<'a>(&'a self) -> &'a str { unreachable!() } fn change<'a>(&'a self, responses: &spikecast::compare::Rates) -> spikecast::Result<spikecast::compare::Rates, spikecast::compare::RuleError> { unreachable!() } }
};

// spikecast::compare::OwnStanding
const _: () = {
    fn layout(value: spikecast::compare::OwnStanding) { match value { spikecast::compare::OwnStanding { name: field_name, twin: field_twin, indistinguishable_from: field_indistinguishable_from, .. } => {
        let _: std::string::String = field_name;
        let _: std::option::Option<spikecast::synth::Rule> = field_twin;
        let _: std::vec::Vec<spikecast::synth::Family> = field_indistinguishable_from;
    } } }
    const _: () = { fn traits() where spikecast::compare::OwnStanding: serde::de::Deserialize<'static> + serde::ser::Serialize + std::clone::Clone + std::cmp::PartialEq + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
};

// spikecast::compare::Rates
const _: () = {
    fn layout(value: spikecast::compare::Rates) { match value { spikecast::compare::Rates { early: field_early, late: field_late, .. } => {
        let _: ndarray::Array2<f64> = field_early;
        let _: ndarray::Array2<f64> = field_late;
    } } }
    fn call_new(early: ndarray::Array2<f64>, late: ndarray::Array2<f64>) -> spikecast::compare::Rates { <spikecast::compare::Rates>::new(early, late) }
    const _: () = { fn traits() where spikecast::compare::Rates: std::clone::Clone + std::cmp::PartialEq + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
};

// spikecast::compare::RuleError
const _: () = {
    fn alias(value: spikecast::compare::RuleError) -> std::boxed::Box<dyn std::error::Error + std::marker::Send + std::marker::Sync> { value }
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
    fn layout(value: spikecast::compare::Separation) { match value { spikecast::compare::Separation { rules: field_rules, learning_size: field_learning_size, sizes: field_sizes, .. } => {
        let _: [spikecast::synth::Rule; 2] = field_rules;
        let _: f64 = field_learning_size;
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
    fn layout(value: spikecast::compare::Weights) { match value { spikecast::compare::Weights { answer: field_answer, rules: field_rules, families: field_families, sizes: field_sizes, excluded_size: field_excluded_size, .. } => {
        let _: spikecast::compare::Answer = field_answer;
        let _: std::vec::Vec<spikecast::compare::RuleWeight> = field_rules;
        let _: std::vec::Vec<spikecast::compare::FamilyWeight> = field_families;
        let _: std::vec::Vec<spikecast::compare::FamilySize> = field_sizes;
        let _: std::option::Option<f64> = field_excluded_size;
    } } }
    fn call_size_under<'a>(this: &'a spikecast::compare::Weights, family: spikecast::synth::Family) -> std::option::Option<&'a spikecast::compare::FamilySize> { <spikecast::compare::Weights>::size_under(this, family) }
    const _: () = { fn traits() where spikecast::compare::Weights: serde::ser::Serialize + std::clone::Clone + std::cmp::PartialEq + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
};

// spikecast::compare::compare
const _: () = {
    fn call_compare(analysis: &spikecast::analysis::Analysis, settings: &spikecast::compare::Settings, seed: u64, progress: &dyn spikecast::Progress) -> spikecast::Result<spikecast::analysis::Outcome<spikecast::compare::Comparison>> { spikecast::compare::compare(analysis, settings, seed, progress) }
};

// spikecast::compare::compare_folder
const _: () = {
    fn call_compare_folder(result: impl std::convert::AsRef<std::path::Path>, settings: &spikecast::compare::Settings, seed: u64, progress: &dyn spikecast::Progress) -> spikecast::Result<spikecast::analysis::Outcome<spikecast::compare::Comparison>> { spikecast::compare::compare_folder(result, settings, seed, progress) }
};

// spikecast::compare::compare_with
const _: () = {
    fn call_compare_with(analysis: &spikecast::analysis::Analysis, rule: &dyn spikecast::compare::OwnRule, settings: &spikecast::compare::Settings, seed: u64, progress: &dyn spikecast::Progress) -> spikecast::Result<spikecast::analysis::Outcome<spikecast::compare::Comparison>> { spikecast::compare::compare_with(analysis, rule, settings, seed, progress) }
};

// spikecast::compare::virtual_recording
const _: () = {
    fn call_virtual_recording(like: &spikecast::analysis::Analysis, rule: spikecast::synth::Rule, seed: u64) -> spikecast::Result<spikecast::Recording> { spikecast::compare::virtual_recording(like, rule, seed) }
};

// spikecast::days::Day
const _: () = {
    fn layout(value: spikecast::days::Day<'static>) { match value { spikecast::days::Day { .. } => {
    } } }
    fn call_new(name: impl std::convert::Into<std::string::String>, recording: &'static spikecast::Recording) -> spikecast::days::Day<'static> { <spikecast::days::Day<'static>>::new(name, recording) }
    const _: () = { fn traits() where spikecast::days::Day<'static>: std::clone::Clone + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
};

// spikecast::days::Joined
const _: () = {
    fn layout(value: spikecast::days::Joined) { match value { spikecast::days::Joined { recording: field_recording, sessions: field_sessions, neurons: field_neurons, .. } => {
        let _: spikecast::Recording = field_recording;
        let _: std::vec::Vec<std::string::String> = field_sessions;
        let _: std::vec::Vec<spikecast::days::Neuron> = field_neurons;
    } } }
    fn call_neurons_frame<'a>(this: &'a spikecast::days::Joined) -> polars::prelude::DataFrame { <spikecast::days::Joined>::neurons_frame(this) }
    const _: () = { fn traits() where spikecast::days::Joined: std::clone::Clone + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
};

// spikecast::days::Neuron
const _: () = {
    fn layout(value: spikecast::days::Neuron) { match value { spikecast::days::Neuron { name: field_name, units: field_units, .. } => {
        let _: std::option::Option<std::string::String> = field_name;
        let _: std::vec::Vec<std::option::Option<std::string::String>> = field_units;
    } } }
    const _: () = { fn traits() where spikecast::days::Neuron: std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
};

// spikecast::days::Tracking
const _: () = {
    fn layout(value: spikecast::days::Tracking) { match value { spikecast::days::Tracking { .. } => {
    } } }
    fn call_of_names(rows: impl std::iter::IntoIterator<Item = std::vec::Vec<std::option::Option<std::string::String>>>) -> spikecast::days::Tracking { <spikecast::days::Tracking>::of_names(rows) }
    fn call_same_names() -> spikecast::days::Tracking { <spikecast::days::Tracking>::same_names() }
    fn call_by_position(this: spikecast::days::Tracking) -> spikecast::days::Tracking { <spikecast::days::Tracking>::by_position(this) }
    const _: () = { fn traits() where spikecast::days::Tracking: std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::default::Default + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
};

// spikecast::days::join
const _: () = {
    fn call_join(days: &[spikecast::days::Day<'_>], tracking: &spikecast::days::Tracking) -> spikecast::Result<spikecast::days::Joined> { spikecast::days::join(days, tracking) }
};

// spikecast::io::ActivityArray
const _: () = {
    fn layout(value: spikecast::io::ActivityArray<'static>) { match value { spikecast::io::ActivityArray { values: field_values, shape: field_shape, is_column_major: field_is_column_major, bins_ms: field_bins_ms, frame_times: field_frame_times, .. } => {
        let _: &'static [f32] = field_values;
        let _: std::vec::Vec<usize> = field_shape;
        let _: bool = field_is_column_major;
        let _: std::option::Option<std::vec::Vec<[f64; 2]>> = field_bins_ms;
        let _: std::option::Option<std::vec::Vec<f64>> = field_frame_times;
    } } }
    const _: () = { fn traits() where spikecast::io::ActivityArray<'static>: std::clone::Clone + std::default::Default + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
};

// spikecast::io::Arrays
const _: () = {
    fn layout(value: spikecast::io::Arrays<'static>) { match value { spikecast::io::Arrays { units: field_units, onsets: field_onsets, offsets: field_offsets, stimuli: field_stimuli, observed: field_observed, sample_rate: field_sample_rate, spike_table: field_spike_table, activity: field_activity, unit_table: field_unit_table, tables: field_tables, nwb: field_nwb, nwb_events: field_nwb_events, first_sample_s: field_first_sample_s, has_time_stamps: field_has_time_stamps, in_seconds: field_in_seconds, warnings: field_warnings, assumptions: field_assumptions, .. } => {
        let _: std::vec::Vec<spikecast::io::UnitArray<'static>> = field_units;
        let _: std::option::Option<std::vec::Vec<f64>> = field_onsets;
        let _: std::option::Option<std::vec::Vec<f64>> = field_offsets;
        let _: std::option::Option<std::vec::Vec<std::string::String>> = field_stimuli;
        let _: std::option::Option<std::vec::Vec<[f64; 2]>> = field_observed;
        let _: std::option::Option<f64> = field_sample_rate;
        let _: std::option::Option<polars::prelude::DataFrame> = field_spike_table;
        let _: std::option::Option<spikecast::io::ActivityArray<'static>> = field_activity;
        let _: std::option::Option<polars::prelude::DataFrame> = field_unit_table;
        let _: std::vec::Vec<(std::string::String, polars::prelude::DataFrame, )> = field_tables;
        let _: std::option::Option<std::path::PathBuf> = field_nwb;
        let _: std::option::Option<std::path::PathBuf> = field_nwb_events;
        let _: std::option::Option<f64> = field_first_sample_s;
        let _: bool = field_has_time_stamps;
        let _: spikecast::io::InSeconds = field_in_seconds;
        let _: std::vec::Vec<std::string::String> = field_warnings;
        let _: std::vec::Vec<std::string::String> = field_assumptions;
    } } }
    const _: () = { fn traits() where spikecast::io::Arrays<'static>: std::clone::Clone + std::default::Default + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin {} };
};

// spikecast::io::InSeconds
const _: () = {
    fn layout(value: spikecast::io::InSeconds) { match value { spikecast::io::InSeconds { units: field_units, events: field_events, observed: field_observed, tables: field_tables, .. } => {
        let _: bool = field_units;
        let _: bool = field_events;
        let _: bool = field_observed;
        let _: std::vec::Vec<std::string::String> = field_tables;
    } } }
    const _: () = { fn traits() where spikecast::io::InSeconds: std::clone::Clone + std::default::Default + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
};

// spikecast::io::Layout
const _: () = {
    fn layout(value: spikecast::io::Layout) { match value { spikecast::io::Layout::Long => {} spikecast::io::Layout::Rows => {} spikecast::io::Layout::Columns => {} _ => {} } }
    const _: () = { fn traits() where spikecast::io::Layout: serde::de::Deserialize<'static> + serde::ser::Serialize + std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::fmt::Debug + std::marker::Copy + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
};

// spikecast::io::ReadOptions
const _: () = {
    fn layout(value: spikecast::io::ReadOptions) { match value { spikecast::io::ReadOptions { spikes: field_spikes, layout: field_layout, unit_column: field_unit_column, time_column: field_time_column, trial_column: field_trial_column, decimal_comma: field_decimal_comma, time_unit: field_time_unit, spike_time_unit: field_spike_time_unit, event_time_unit: field_event_time_unit, sample_rate: field_sample_rate, allow_resets: field_allow_resets, drop_repeats: field_drop_repeats, blank: field_blank, units: field_units, unit_filter: field_unit_filter, unit_table: field_unit_table, unit_columns: field_unit_columns, events: field_events, event_table: field_event_table, onset_column: field_onset_column, offset_column: field_offset_column, stimulus_column: field_stimulus_column, stimulus_duration: field_stimulus_duration, event_filter: field_event_filter, event_shift: field_event_shift, event_scale: field_event_scale, join_pulses: field_join_pulses, observed: field_observed, time_range: field_time_range, state: field_state, state_file: field_state_file, array: field_array, signal: field_signal, axes: field_axes, bins: field_bins, bin_width: field_bin_width, first_bin: field_first_bin, frame_rate: field_frame_rate, frame_times: field_frame_times, around: field_around, .. } => {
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
        let _: std::vec::Vec<std::string::String> = field_blank;
        let _: std::option::Option<std::string::String> = field_units;
        let _: std::vec::Vec<std::string::String> = field_unit_filter;
        let _: std::option::Option<std::path::PathBuf> = field_unit_table;
        let _: std::vec::Vec<std::string::String> = field_unit_columns;
        let _: std::option::Option<std::path::PathBuf> = field_events;
        let _: std::option::Option<std::string::String> = field_event_table;
        let _: std::option::Option<std::string::String> = field_onset_column;
        let _: std::option::Option<std::string::String> = field_offset_column;
        let _: std::option::Option<std::string::String> = field_stimulus_column;
        let _: std::option::Option<f64> = field_stimulus_duration;
        let _: std::vec::Vec<std::string::String> = field_event_filter;
        let _: std::option::Option<f64> = field_event_shift;
        let _: std::option::Option<f64> = field_event_scale;
        let _: std::option::Option<f64> = field_join_pulses;
        let _: std::option::Option<std::path::PathBuf> = field_observed;
        let _: std::option::Option<std::string::String> = field_time_range;
        let _: std::option::Option<std::string::String> = field_state;
        let _: std::option::Option<std::path::PathBuf> = field_state_file;
        let _: std::option::Option<std::string::String> = field_array;
        let _: std::option::Option<spikecast::Signal> = field_signal;
        let _: std::option::Option<std::string::String> = field_axes;
        let _: std::option::Option<std::path::PathBuf> = field_bins;
        let _: std::option::Option<f64> = field_bin_width;
        let _: std::option::Option<f64> = field_first_bin;
        let _: std::option::Option<f64> = field_frame_rate;
        let _: std::option::Option<std::path::PathBuf> = field_frame_times;
        let _: std::option::Option<std::string::String> = field_around;
    } } }
    const _: () = { fn traits() where spikecast::io::ReadOptions: serde::de::Deserialize<'static> + serde::ser::Serialize + std::clone::Clone + std::cmp::PartialEq + std::default::Default + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
};

// spikecast::io::TimeUnit
const _: () = {
    fn layout(value: spikecast::io::TimeUnit) { match value { spikecast::io::TimeUnit::Seconds => {} spikecast::io::TimeUnit::Milliseconds => {} spikecast::io::TimeUnit::Microseconds => {} spikecast::io::TimeUnit::Samples => {} _ => {} } }
    const _: () = { fn traits() where spikecast::io::TimeUnit: serde::de::Deserialize<'static> + serde::ser::Serialize + std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::fmt::Debug + std::marker::Copy + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
};

// spikecast::io::UnitArray
const _: () = {
    fn layout(value: spikecast::io::UnitArray<'static>) { match value { spikecast::io::UnitArray { name: field_name, times: field_times, metadata: field_metadata, observed: field_observed, .. } => {
        let _: std::string::String = field_name;
        let _: &'static [f64] = field_times;
        let _: std::collections::BTreeMap<std::string::String, std::string::String> = field_metadata;
        let _: std::option::Option<std::vec::Vec<[f64; 2]>> = field_observed;
    } } }
    fn call_new(name: impl std::convert::Into<std::string::String>, times: &'static [f64]) -> spikecast::io::UnitArray<'static> { <spikecast::io::UnitArray<'static>>::new(name, times) }
    const _: () = { fn traits() where spikecast::io::UnitArray<'static>: std::clone::Clone + std::default::Default + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
};

// spikecast::io::read_recording
const _: () = {
    fn call_read_recording(path: impl std::convert::AsRef<std::path::Path>, options: &spikecast::io::ReadOptions) -> spikecast::Result<spikecast::Recording> { spikecast::io::read_recording(path, options) }
};

// spikecast::io::read_recording_with_progress
const _: () = {
    fn call_read_recording_with_progress(path: impl std::convert::AsRef<std::path::Path>, options: &spikecast::io::ReadOptions, progress: &dyn spikecast::Progress) -> spikecast::Result<spikecast::Recording> { spikecast::io::read_recording_with_progress(path, options, progress) }
};

// spikecast::io::read_tracking
const _: () = {
    fn call_read_tracking(path: impl std::convert::AsRef<std::path::Path>) -> spikecast::Result<spikecast::days::Tracking> { spikecast::io::read_tracking(path) }
};

// spikecast::io::recording_from_arrays
const _: () = {
    fn call_recording_from_arrays(arrays: &spikecast::io::Arrays<'_>, options: &spikecast::io::ReadOptions, progress: &dyn spikecast::Progress) -> spikecast::Result<spikecast::Recording> { spikecast::io::recording_from_arrays(arrays, options, progress) }
};

// spikecast::io::recording_from_frames
const _: () = {
    fn call_recording_from_frames(spikes: &polars::prelude::DataFrame, events: std::option::Option<&polars::prelude::DataFrame>, observed: std::option::Option<&polars::prelude::DataFrame>, options: &spikecast::io::ReadOptions) -> spikecast::Result<spikecast::Recording> { spikecast::io::recording_from_frames(spikes, events, observed, options) }
};

// spikecast::jobs::Batch
const _: () = {
    fn layout(value: spikecast::jobs::Batch) { match value { spikecast::jobs::Batch { n_analysed: field_n_analysed, n_unchanged: field_n_unchanged, failures: field_failures, warnings: field_warnings, merged: field_merged, .. } => {
        let _: usize = field_n_analysed;
        let _: usize = field_n_unchanged;
        let _: std::vec::Vec<spikecast::study::Failure> = field_failures;
        let _: std::collections::BTreeSet<std::string::String> = field_warnings;
        let _: std::option::Option<spikecast::study::Merged> = field_merged;
    } } }
    const _: () = { fn traits() where spikecast::jobs::Batch: serde::ser::Serialize + std::clone::Clone + std::default::Default + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
};

// spikecast::jobs::BatchSettings
const _: () = {
    fn layout(value: spikecast::jobs::BatchSettings) { match value { spikecast::jobs::BatchSettings { seed: field_seed, reading: field_reading, analysis: field_analysis, compare: field_compare, only: field_only, memory: field_memory, .. } => {
        let _: u64 = field_seed;
        let _: spikecast::io::ReadOptions = field_reading;
        let _: spikecast::analysis::Settings = field_analysis;
        let _: std::option::Option<spikecast::compare::Settings> = field_compare;
        let _: std::vec::Vec<std::string::String> = field_only;
        let _: f64 = field_memory;
    } } }
    const _: () = { fn traits() where spikecast::jobs::BatchSettings: serde::de::Deserialize<'static> + serde::ser::Serialize + std::clone::Clone + std::default::Default + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
};

// spikecast::jobs::Inspected
const _: () = {
    fn layout(value: spikecast::jobs::Inspected) { match value { spikecast::jobs::Inspected { text: field_text, json: field_json, .. } => {
        let _: std::string::String = field_text;
        let _: std::string::String = field_json;
    } } }
    const _: () = { fn traits() where spikecast::jobs::Inspected: std::clone::Clone + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
};

// spikecast::jobs::JoinSettings
const _: () = {
    fn layout(value: spikecast::jobs::JoinSettings) { match value { spikecast::jobs::JoinSettings { recordings: field_recordings, sessions: field_sessions, tracking: field_tracking, by_position: field_by_position, same_names: field_same_names, reading: field_reading, .. } => {
        let _: std::vec::Vec<std::path::PathBuf> = field_recordings;
        let _: std::vec::Vec<std::string::String> = field_sessions;
        let _: std::option::Option<std::path::PathBuf> = field_tracking;
        let _: bool = field_by_position;
        let _: bool = field_same_names;
        let _: spikecast::io::ReadOptions = field_reading;
    } } }
    fn call_tracking<'a>(this: &'a spikecast::jobs::JoinSettings) -> spikecast::Result<spikecast::days::Tracking> { <spikecast::jobs::JoinSettings>::tracking(this) }
    const _: () = { fn traits() where spikecast::jobs::JoinSettings: serde::de::Deserialize<'static> + serde::ser::Serialize + std::clone::Clone + std::cmp::PartialEq + std::default::Default + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
};

// spikecast::jobs::Session
const _: () = {
    fn layout(value: spikecast::jobs::Session) { match value { spikecast::jobs::Session { .. } => {
    } } }
    fn call_new(name: impl std::convert::Into<std::string::String>, recording: spikecast::Recording) -> spikecast::jobs::Session { <spikecast::jobs::Session>::new(name, recording) }
    fn call_read(path: impl std::convert::AsRef<std::path::Path>, options: &spikecast::io::ReadOptions, progress: &dyn spikecast::Progress) -> spikecast::Result<spikecast::jobs::Session> { <spikecast::jobs::Session>::read(path, options, progress) }
    fn call_recording<'a>(this: &'a spikecast::jobs::Session) -> &'a spikecast::Recording { <spikecast::jobs::Session>::recording(this) }
    fn call_name<'a>(this: &'a spikecast::jobs::Session) -> &'a str { <spikecast::jobs::Session>::name(this) }
    fn call_summary<'a>(this: &'a spikecast::jobs::Session) -> spikecast::analysis::RecordingSummary { <spikecast::jobs::Session>::summary(this) }
    fn call_analyze<'a>(this: &'a spikecast::jobs::Session, settings: &spikecast::analysis::Settings, seed: u64, folder: impl std::convert::AsRef<std::path::Path>, progress: &dyn spikecast::Progress) -> spikecast::Result<()> { <spikecast::jobs::Session>::analyze(this, settings, seed, folder, progress) }
    fn call_analyze_split<'a>(this: &'a spikecast::jobs::Session, column: &str, settings: &spikecast::analysis::Settings, seed: u64, folder: impl std::convert::AsRef<std::path::Path>, progress: &dyn spikecast::Progress) -> spikecast::Result<()> { <spikecast::jobs::Session>::analyze_split(this, column, settings, seed, folder, progress) }
    fn call_unit_column<'a>(this: &'static spikecast::jobs::Session, wanted: &'static str) -> &'static str { <spikecast::jobs::Session>::unit_column(this, wanted) }
    fn call_convert<'a>(this: &'a spikecast::jobs::Session, folder: impl std::convert::AsRef<std::path::Path>) -> spikecast::Result<()> { <spikecast::jobs::Session>::convert(this, folder) }
    fn call_to_bytes<'a>(this: &'a spikecast::jobs::Session) -> spikecast::Result<std::vec::Vec<u8>> { <spikecast::jobs::Session>::to_bytes(this) }
    fn call_from_bytes(bytes: &[u8]) -> spikecast::Result<spikecast::jobs::Session> { <spikecast::jobs::Session>::from_bytes(bytes) }
    const _: () = { fn traits() where spikecast::jobs::Session: std::clone::Clone + std::cmp::PartialEq + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
};

// spikecast::jobs::Snapshot
const _: () = {
    fn layout(value: spikecast::jobs::Snapshot) { match value { spikecast::jobs::Snapshot { command: field_command, files: field_files, .. } => {
        let _: std::string::String = field_command;
        let _: std::collections::BTreeMap<std::string::String, std::vec::Vec<u8>> = field_files;
    } } }
    fn call_new(command: impl std::convert::Into<std::string::String>, files: std::collections::BTreeMap<std::string::String, std::vec::Vec<u8>>) -> spikecast::jobs::Snapshot { <spikecast::jobs::Snapshot>::new(command, files) }
    fn call_read(folder: impl std::convert::AsRef<std::path::Path>) -> spikecast::Result<spikecast::jobs::Snapshot> { <spikecast::jobs::Snapshot>::read(folder) }
    fn call_save<'a>(this: &'a spikecast::jobs::Snapshot, folder: impl std::convert::AsRef<std::path::Path>) -> spikecast::Result<()> { <spikecast::jobs::Snapshot>::save(this, folder) }
    const _: () = { fn traits() where spikecast::jobs::Snapshot: std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
};

// spikecast::jobs::add_comparison
const _: () = {
    fn call_add_comparison(result: impl std::convert::AsRef<std::path::Path>, settings: &spikecast::compare::Settings, seed: u64, progress: &dyn spikecast::Progress) -> spikecast::Result<spikecast::analysis::Outcome<spikecast::compare::Comparison>> { spikecast::jobs::add_comparison(result, settings, seed, progress) }
};

// spikecast::jobs::add_comparison_with
const _: () = {
    fn call_add_comparison_with(result: impl std::convert::AsRef<std::path::Path>, rule: &dyn spikecast::compare::OwnRule, settings: &spikecast::compare::Settings, seed: u64, progress: &dyn spikecast::Progress) -> spikecast::Result<spikecast::analysis::Outcome<spikecast::compare::Comparison>> { spikecast::jobs::add_comparison_with(result, rule, settings, seed, progress) }
};

// spikecast::jobs::batch
const _: () = {
    fn call_batch(manifest: impl std::convert::AsRef<std::path::Path>, folder: impl std::convert::AsRef<std::path::Path>, settings: &spikecast::jobs::BatchSettings, progress: &dyn spikecast::Progress) -> spikecast::Result<spikecast::jobs::Batch> { spikecast::jobs::batch(manifest, folder, settings, progress) }
};

// spikecast::jobs::draft_manifest
const _: () = {
    fn call_draft_manifest(folder: impl std::convert::AsRef<std::path::Path>, manifest: impl std::convert::AsRef<std::path::Path>) -> spikecast::Result<usize> { spikecast::jobs::draft_manifest(folder, manifest) }
};

// spikecast::jobs::inspect
const _: () = {
    fn call_inspect(path: impl std::convert::AsRef<std::path::Path>, options: &spikecast::io::ReadOptions, progress: &dyn spikecast::Progress) -> spikecast::Result<spikecast::jobs::Inspected> { spikecast::jobs::inspect(path, options, progress) }
};

// spikecast::jobs::join
const _: () = {
    fn call_join(settings: &spikecast::jobs::JoinSettings, folder: impl std::convert::AsRef<std::path::Path>, progress: &dyn spikecast::Progress) -> spikecast::Result<spikecast::days::Joined> { spikecast::jobs::join(settings, folder, progress) }
};

// spikecast::jobs::list_recordings
const _: () = {
    fn call_list_recordings(manifest: impl std::convert::AsRef<std::path::Path>, folder: impl std::convert::AsRef<std::path::Path>, settings: &spikecast::jobs::BatchSettings) -> spikecast::Result<std::vec::Vec<std::string::String>> { spikecast::jobs::list_recordings(manifest, folder, settings) }
};

// spikecast::jobs::merge
const _: () = {
    fn call_merge(manifest: impl std::convert::AsRef<std::path::Path>, folder: impl std::convert::AsRef<std::path::Path>, progress: &dyn spikecast::Progress) -> spikecast::Result<spikecast::study::Merged> { spikecast::jobs::merge(manifest, folder, progress) }
};

// spikecast::jobs::virtual_recording
const _: () = {
    fn call_virtual_recording(like: impl std::convert::AsRef<std::path::Path>, rule: spikecast::synth::Rule, seed: u64) -> spikecast::Result<spikecast::Recording> { spikecast::jobs::virtual_recording(like, rule, seed) }
};

// spikecast::ndarray
const _: () = {
    use spikecast::ndarray;
};

// spikecast::plan::Experiment
const _: () = {
    fn layout(value: spikecast::plan::Experiment) { match value { spikecast::plan::Experiment { n_units: field_n_units, n_stimuli: field_n_stimuli, trials_needed: field_trials_needed, power: field_power, animals_needed: field_animals_needed, .. } => {
        let _: usize = field_n_units;
        let _: usize = field_n_stimuli;
        let _: std::option::Option<usize> = field_trials_needed;
        let _: f64 = field_power;
        let _: std::option::Option<usize> = field_animals_needed;
    } } }
    fn call_presentations_needed<'a>(this: &'a spikecast::plan::Experiment) -> std::option::Option<usize> { <spikecast::plan::Experiment>::presentations_needed(this) }
    const _: () = { fn traits() where spikecast::plan::Experiment: serde::ser::Serialize + std::clone::Clone + std::cmp::PartialEq + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
};

// spikecast::plan::Plan
const _: () = {
    fn layout(value: spikecast::plan::Plan) { match value { spikecast::plan::Plan { settings: field_settings, seed: field_seed, experiments: field_experiments, .. } => {
        let _: spikecast::plan::Settings = field_settings;
        let _: u64 = field_seed;
        let _: std::vec::Vec<spikecast::plan::Experiment> = field_experiments;
    } } }
    fn call_frame<'a>(this: &'a spikecast::plan::Plan) -> polars::prelude::DataFrame { <spikecast::plan::Plan>::frame(this) }
    const _: () = { fn traits() where spikecast::plan::Plan: serde::ser::Serialize + std::clone::Clone + std::cmp::PartialEq + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
};

// spikecast::plan::Settings
const _: () = {
    fn layout(value: spikecast::plan::Settings) { match value { spikecast::plan::Settings { k: field_k, power: field_power, alpha: field_alpha, units: field_units, stimuli: field_stimuli, trials: field_trials, offsets: field_offsets, animal_spread: field_animal_spread, runs: field_runs, population: field_population, .. } => {
        let _: f64 = field_k;
        let _: f64 = field_power;
        let _: f64 = field_alpha;
        let _: std::vec::Vec<usize> = field_units;
        let _: std::vec::Vec<usize> = field_stimuli;
        let _: usize = field_trials;
        let _: bool = field_offsets;
        let _: f64 = field_animal_spread;
        let _: usize = field_runs;
        let _: spikecast::analysis::learning::Population = field_population;
    } } }
    fn call_from_pilot(pilot: &spikecast::analysis::learning::Pilot) -> spikecast::plan::Settings { <spikecast::plan::Settings>::from_pilot(pilot) }
    fn call_from_result(folder: impl std::convert::AsRef<std::path::Path>) -> spikecast::Result<spikecast::plan::Settings> { <spikecast::plan::Settings>::from_result(folder) }
    const _: () = { fn traits() where spikecast::plan::Settings: serde::de::Deserialize<'static> + serde::ser::Serialize + std::clone::Clone + std::cmp::PartialEq + std::default::Default + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
};

// spikecast::plan::plan
const _: () = {
    fn call_plan(settings: &spikecast::plan::Settings, seed: u64, progress: &dyn spikecast::Progress) -> spikecast::Result<spikecast::plan::Plan> { spikecast::plan::plan(settings, seed, progress) }
};

// spikecast::polars
const _: () = {
    use spikecast::polars;
};

// spikecast::report::write_analysis
const _: () = {
    fn call_write_analysis(analysis: &spikecast::analysis::Analysis, name: &str, folder: impl std::convert::AsRef<std::path::Path>) -> spikecast::Result<()> { spikecast::report::write_analysis(analysis, name, folder) }
};

// spikecast::report::write_comparison
const _: () = {
    fn call_write_comparison(outcome: &spikecast::analysis::Outcome<spikecast::compare::Comparison>, settings: &spikecast::compare::Settings, seed: u64, folder: impl std::convert::AsRef<std::path::Path>) -> spikecast::Result<()> { spikecast::report::write_comparison(outcome, settings, seed, folder) }
};

// spikecast::report::write_plan
const _: () = {
    fn call_write_plan(plan: &spikecast::plan::Plan, output: impl std::convert::AsRef<std::path::Path>) -> spikecast::Result<()> { spikecast::report::write_plan(plan, output) }
};

// spikecast::simulate::Adaptation
const _: () = {
    fn layout(value: spikecast::simulate::Adaptation) { match value { spikecast::simulate::Adaptation { updates: field_updates, strengths: field_strengths, rates: field_rates, surprise_updates: field_surprise_updates, surprise_runs: field_surprise_runs, .. } => {
        let _: usize = field_updates;
        let _: std::vec::Vec<f64> = field_strengths;
        let _: std::vec::Vec<f64> = field_rates;
        let _: usize = field_surprise_updates;
        let _: usize = field_surprise_runs;
    } } }
    const _: () = { fn traits() where spikecast::simulate::Adaptation: spikecast::simulate::Experiment {} };
    const _: () = { fn traits() where spikecast::simulate::Adaptation: serde::de::Deserialize<'static> + serde::ser::Serialize + std::clone::Clone + std::cmp::PartialEq + std::default::Default + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
};

// spikecast::simulate::Anticipation
const _: () = {
    fn layout(value: spikecast::simulate::Anticipation) { match value { spikecast::simulate::Anticipation { epochs: field_epochs, first_weights: field_first_weights, second_weights: field_second_weights, first_ms: field_first_ms, delay_ms: field_delay_ms, duration_ms: field_duration_ms, tau_m: field_tau_m, tau_x: field_tau_x, threshold: field_threshold, rate: field_rate, update: field_update, reset: field_reset, step_ms: field_step_ms, .. } => {
        let _: usize = field_epochs;
        let _: std::vec::Vec<f64> = field_first_weights;
        let _: std::vec::Vec<f64> = field_second_weights;
        let _: f64 = field_first_ms;
        let _: f64 = field_delay_ms;
        let _: f64 = field_duration_ms;
        let _: f64 = field_tau_m;
        let _: f64 = field_tau_x;
        let _: f64 = field_threshold;
        let _: f64 = field_rate;
        let _: spikecast::simulate::Update = field_update;
        let _: spikecast::simulate::Reset = field_reset;
        let _: f64 = field_step_ms;
    } } }
    const _: () = { fn traits() where spikecast::simulate::Anticipation: spikecast::simulate::Experiment {} };
    const _: () = { fn traits() where spikecast::simulate::Anticipation: serde::de::Deserialize<'static> + serde::ser::Serialize + std::clone::Clone + std::cmp::PartialEq + std::default::Default + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
};

// spikecast::simulate::Asymmetry
const _: () = {
    fn layout(value: spikecast::simulate::Asymmetry) { match value { spikecast::simulate::Asymmetry { epochs: field_epochs, grid: field_grid, delay_ms: field_delay_ms, duration_ms: field_duration_ms, tau_m: field_tau_m, tau_x: field_tau_x, threshold: field_threshold, rate: field_rate, update: field_update, reset: field_reset, step_ms: field_step_ms, .. } => {
        let _: std::vec::Vec<usize> = field_epochs;
        let _: usize = field_grid;
        let _: f64 = field_delay_ms;
        let _: f64 = field_duration_ms;
        let _: f64 = field_tau_m;
        let _: f64 = field_tau_x;
        let _: f64 = field_threshold;
        let _: f64 = field_rate;
        let _: spikecast::simulate::Update = field_update;
        let _: spikecast::simulate::Reset = field_reset;
        let _: f64 = field_step_ms;
    } } }
    const _: () = { fn traits() where spikecast::simulate::Asymmetry: spikecast::simulate::Experiment {} };
    const _: () = { fn traits() where spikecast::simulate::Asymmetry: serde::de::Deserialize<'static> + serde::ser::Serialize + std::clone::Clone + std::cmp::PartialEq + std::default::Default + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
};

// spikecast::simulate::Check
const _: () = {
    fn layout(value: spikecast::simulate::Check) { match value { spikecast::simulate::Check { name: field_name, description: field_description, published: field_published, measured: field_measured, .. } => {
        let _: std::string::String = field_name;
        let _: std::string::String = field_description;
        let _: std::option::Option<spikecast::simulate::Published> = field_published;
        let _: std::option::Option<f64> = field_measured;
    } } }
    const _: () = { fn traits() where spikecast::simulate::Check: serde::ser::Serialize + std::clone::Clone + std::cmp::PartialEq + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
};

// spikecast::simulate::Checkpoint
const _: () = {
    fn layout(value: spikecast::simulate::Checkpoint) { match value { spikecast::simulate::Checkpoint { path: field_path, interval: field_interval, keep: field_keep, .. } => {
        let _: std::path::PathBuf = field_path;
        let _: std::time::Duration = field_interval;
        let _: bool = field_keep;
    } } }
    fn call_new(path: impl std::convert::Into<std::path::PathBuf>) -> spikecast::simulate::Checkpoint { <spikecast::simulate::Checkpoint>::new(path) }
    const _: () = { fn traits() where spikecast::simulate::Checkpoint: std::clone::Clone + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
};

// spikecast::simulate::Cifar
const _: () = {
    fn layout(value: spikecast::simulate::Cifar) { match value { spikecast::simulate::Cifar { width: field_width, epochs: field_epochs, methods: field_methods, fit_examples: field_fit_examples, perfect_prediction: field_perfect_prediction, whole_batch: field_whole_batch, rate_scale: field_rate_scale, anneal: field_anneal, same_corner: field_same_corner, layers_in_turn: field_layers_in_turn, largest_shift: field_largest_shift, tolerance: field_tolerance, most_updates: field_most_updates, score_every: field_score_every, most_scored: field_most_scored, holdout: field_holdout, .. } => {
        let _: usize = field_width;
        let _: usize = field_epochs;
        let _: std::vec::Vec<spikecast::simulate::CifarMethod> = field_methods;
        let _: usize = field_fit_examples;
        let _: bool = field_perfect_prediction;
        let _: bool = field_whole_batch;
        let _: f64 = field_rate_scale;
        let _: bool = field_anneal;
        let _: bool = field_same_corner;
        let _: bool = field_layers_in_turn;
        let _: usize = field_largest_shift;
        let _: f64 = field_tolerance;
        let _: usize = field_most_updates;
        let _: usize = field_score_every;
        let _: usize = field_most_scored;
        let _: usize = field_holdout;
    } } }
    const _: () = { fn traits() where spikecast::simulate::Cifar: spikecast::simulate::Experiment {} };
    const _: () = { fn traits() where spikecast::simulate::Cifar: serde::de::Deserialize<'static> + serde::ser::Serialize + std::clone::Clone + std::cmp::PartialEq + std::default::Default + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
};

// spikecast::simulate::CifarMethod
const _: () = {
    fn layout(value: spikecast::simulate::CifarMethod) { match value { spikecast::simulate::CifarMethod::Predictive => {} spikecast::simulate::CifarMethod::Bptt => {} _ => {} } }
    const _: () = { fn traits() where spikecast::simulate::CifarMethod: serde::de::Deserialize<'static> + serde::ser::Serialize + std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::fmt::Debug + std::marker::Copy + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
};

// spikecast::simulate::CodingAngle
const _: () = {
    fn layout(value: spikecast::simulate::CodingAngle) { match value { spikecast::simulate::CodingAngle { variances: field_variances, samples: field_samples, grid: field_grid, reach: field_reach, .. } => {
        let _: std::vec::Vec<f64> = field_variances;
        let _: usize = field_samples;
        let _: usize = field_grid;
        let _: f64 = field_reach;
    } } }
    const _: () = { fn traits() where spikecast::simulate::CodingAngle: spikecast::simulate::Experiment {} };
    const _: () = { fn traits() where spikecast::simulate::CodingAngle: serde::de::Deserialize<'static> + serde::ser::Serialize + std::clone::Clone + std::cmp::PartialEq + std::default::Default + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
};

// spikecast::simulate::CodingDirections
const _: () = {
    fn layout(value: spikecast::simulate::CodingDirections) { match value { spikecast::simulate::CodingDirections { seeds: field_seeds, samples: field_samples, test_samples: field_test_samples, variance: field_variance, noise: field_noise, rate: field_rate, .. } => {
        let _: usize = field_seeds;
        let _: usize = field_samples;
        let _: usize = field_test_samples;
        let _: f64 = field_variance;
        let _: f64 = field_noise;
        let _: f64 = field_rate;
    } } }
    const _: () = { fn traits() where spikecast::simulate::CodingDirections: spikecast::simulate::Experiment {} };
    const _: () = { fn traits() where spikecast::simulate::CodingDirections: serde::de::Deserialize<'static> + serde::ser::Serialize + std::clone::Clone + std::cmp::PartialEq + std::default::Default + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
};

// spikecast::simulate::CodingMnist
const _: () = {
    fn layout(value: spikecast::simulate::CodingMnist) { match value { spikecast::simulate::CodingMnist { epochs: field_epochs, variances: field_variances, coding: field_coding, backpropagation: field_backpropagation, depth: field_depth, hidden: field_hidden, batch: field_batch, steps: field_steps, step_size: field_step_size, rate: field_rate, anneal: field_anneal, images: field_images, holdout: field_holdout, .. } => {
        let _: usize = field_epochs;
        let _: std::vec::Vec<f64> = field_variances;
        let _: bool = field_coding;
        let _: bool = field_backpropagation;
        let _: usize = field_depth;
        let _: usize = field_hidden;
        let _: usize = field_batch;
        let _: usize = field_steps;
        let _: f64 = field_step_size;
        let _: f64 = field_rate;
        let _: bool = field_anneal;
        let _: usize = field_images;
        let _: usize = field_holdout;
    } } }
    const _: () = { fn traits() where spikecast::simulate::CodingMnist: spikecast::simulate::Experiment {} };
    const _: () = { fn traits() where spikecast::simulate::CodingMnist: serde::de::Deserialize<'static> + serde::ser::Serialize + std::clone::Clone + std::cmp::PartialEq + std::default::Default + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
};

// spikecast::simulate::Connections
const _: () = {
    fn layout(value: spikecast::simulate::Connections) { match value { spikecast::simulate::Connections::Neighbours => {} spikecast::simulate::Connections::AllToAll => {} spikecast::simulate::Connections::Random => {} _ => {} } }
    const _: () = { fn traits() where spikecast::simulate::Connections: serde::de::Deserialize<'static> + serde::ser::Serialize + std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::fmt::Debug + std::marker::Copy + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
};

// spikecast::simulate::Description
const _: () = {
    fn layout(value: spikecast::simulate::Description) { match value { spikecast::simulate::Description { name: field_name, title: field_title, source: field_source, needs: field_needs, presets: field_presets, settings: field_settings, .. } => {
        let _: &'static str = field_name;
        let _: &'static str = field_title;
        let _: &'static str = field_source;
        let _: spikecast::simulate::Needs = field_needs;
        let _: std::vec::Vec<&'static str> = field_presets;
        let _: std::vec::Vec<spikecast::simulate::Setting> = field_settings;
    } } }
    const _: () = { fn traits() where spikecast::simulate::Description: serde::ser::Serialize + std::clone::Clone + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
};

// spikecast::simulate::Energy
const _: () = {
    fn layout(value: spikecast::simulate::Energy) { match value { spikecast::simulate::Energy { neurons: field_neurons, levels: field_levels, .. } => {
        let _: usize = field_neurons;
        let _: usize = field_levels;
    } } }
    const _: () = { fn traits() where spikecast::simulate::Energy: spikecast::simulate::Experiment {} };
    const _: () = { fn traits() where spikecast::simulate::Energy: serde::de::Deserialize<'static> + serde::ser::Serialize + std::clone::Clone + std::cmp::PartialEq + std::default::Default + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
};

// spikecast::simulate::Experiment
const _: () = {
    const _: &str = <spikecast::simulate::Adaptation as spikecast::simulate::Experiment>::NAME;
    fn call_preset(name: &str) -> spikecast::Result<spikecast::simulate::Adaptation> { <spikecast::simulate::Adaptation as spikecast::simulate::Experiment>::preset(name) }
    fn call_quick(this: spikecast::simulate::Adaptation) -> spikecast::simulate::Adaptation { <spikecast::simulate::Adaptation as spikecast::simulate::Experiment>::quick(this) }
};

// spikecast::simulate::FavouredUnits
const _: () = {
    fn layout(value: spikecast::simulate::FavouredUnits) { match value { spikecast::simulate::FavouredUnits { epochs: field_epochs, after_onset_ms: field_after_onset_ms, most_seconds: field_most_seconds, shuffles: field_shuffles, initial_weight: field_initial_weight, tau_m: field_tau_m, tau_x: field_tau_x, threshold: field_threshold, rate: field_rate, update: field_update, reset: field_reset, step_ms: field_step_ms, .. } => {
        let _: usize = field_epochs;
        let _: f64 = field_after_onset_ms;
        let _: f64 = field_most_seconds;
        let _: usize = field_shuffles;
        let _: f64 = field_initial_weight;
        let _: f64 = field_tau_m;
        let _: f64 = field_tau_x;
        let _: f64 = field_threshold;
        let _: f64 = field_rate;
        let _: spikecast::simulate::Update = field_update;
        let _: spikecast::simulate::Reset = field_reset;
        let _: f64 = field_step_ms;
    } } }
    const _: () = { fn traits() where spikecast::simulate::FavouredUnits: spikecast::simulate::Experiment {} };
    const _: () = { fn traits() where spikecast::simulate::FavouredUnits: serde::de::Deserialize<'static> + serde::ser::Serialize + std::clone::Clone + std::cmp::PartialEq + std::default::Default + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
};

// spikecast::simulate::FeedbackLearning
const _: () = {
    fn layout(value: spikecast::simulate::FeedbackLearning) { match value { spikecast::simulate::FeedbackLearning::Own => {} spikecast::simulate::FeedbackLearning::Forward => {} _ => {} } }
    const _: () = { fn traits() where spikecast::simulate::FeedbackLearning: serde::de::Deserialize<'static> + serde::ser::Serialize + std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::fmt::Debug + std::marker::Copy + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
};

// spikecast::simulate::InitialWeight
const _: () = {
    fn layout(value: spikecast::simulate::InitialWeight) { match value { spikecast::simulate::InitialWeight { weak_weight: field_weak_weight, strong_weight: field_strong_weight, epochs: field_epochs, duration_ms: field_duration_ms, tau_m: field_tau_m, tau_x: field_tau_x, threshold: field_threshold, rate: field_rate, update: field_update, reset: field_reset, step_ms: field_step_ms, .. } => {
        let _: std::vec::Vec<f64> = field_weak_weight;
        let _: f64 = field_strong_weight;
        let _: usize = field_epochs;
        let _: f64 = field_duration_ms;
        let _: f64 = field_tau_m;
        let _: f64 = field_tau_x;
        let _: f64 = field_threshold;
        let _: f64 = field_rate;
        let _: spikecast::simulate::Update = field_update;
        let _: spikecast::simulate::Reset = field_reset;
        let _: f64 = field_step_ms;
    } } }
    const _: () = { fn traits() where spikecast::simulate::InitialWeight: spikecast::simulate::Experiment {} };
    const _: () = { fn traits() where spikecast::simulate::InitialWeight: serde::de::Deserialize<'static> + serde::ser::Serialize + std::clone::Clone + std::cmp::PartialEq + std::default::Default + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
};

// spikecast::simulate::Mnist
const _: () = {
    fn layout(value: spikecast::simulate::Mnist) { match value { spikecast::simulate::Mnist { epochs: field_epochs, variant: field_variant, rule: field_rule, perfect_prediction: field_perfect_prediction, every_step: field_every_step, hidden: field_hidden, batch: field_batch, fit_examples: field_fit_examples, rate_scale: field_rate_scale, feedback_rate_scale: field_feedback_rate_scale, feedback_learning: field_feedback_learning, feedback_spread: field_feedback_spread, feedback_gain: field_feedback_gain, step: field_step, fit_on_noise: field_fit_on_noise, score_every: field_score_every, holdout: field_holdout, .. } => {
        let _: usize = field_epochs;
        let _: spikecast::simulate::MnistVariant = field_variant;
        let _: spikecast::simulate::Rule = field_rule;
        let _: bool = field_perfect_prediction;
        let _: bool = field_every_step;
        let _: usize = field_hidden;
        let _: usize = field_batch;
        let _: usize = field_fit_examples;
        let _: f64 = field_rate_scale;
        let _: f64 = field_feedback_rate_scale;
        let _: spikecast::simulate::FeedbackLearning = field_feedback_learning;
        let _: f64 = field_feedback_spread;
        let _: f64 = field_feedback_gain;
        let _: f64 = field_step;
        let _: bool = field_fit_on_noise;
        let _: usize = field_score_every;
        let _: usize = field_holdout;
    } } }
    const _: () = { fn traits() where spikecast::simulate::Mnist: spikecast::simulate::Experiment {} };
    const _: () = { fn traits() where spikecast::simulate::Mnist: serde::de::Deserialize<'static> + serde::ser::Serialize + std::clone::Clone + std::cmp::PartialEq + std::default::Default + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
};

// spikecast::simulate::MnistLayers
const _: () = {
    fn layout(value: spikecast::simulate::MnistLayers) { match value { spikecast::simulate::MnistLayers { epochs: field_epochs, depths: field_depths, lateral: field_lateral, hidden: field_hidden, fit_examples: field_fit_examples, perfect_prediction: field_perfect_prediction, read_every: field_read_every, holdout: field_holdout, .. } => {
        let _: usize = field_epochs;
        let _: std::vec::Vec<usize> = field_depths;
        let _: bool = field_lateral;
        let _: usize = field_hidden;
        let _: usize = field_fit_examples;
        let _: bool = field_perfect_prediction;
        let _: usize = field_read_every;
        let _: usize = field_holdout;
    } } }
    const _: () = { fn traits() where spikecast::simulate::MnistLayers: spikecast::simulate::Experiment {} };
    const _: () = { fn traits() where spikecast::simulate::MnistLayers: serde::de::Deserialize<'static> + serde::ser::Serialize + std::clone::Clone + std::cmp::PartialEq + std::default::Default + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
};

// spikecast::simulate::MnistSeeds
const _: () = {
    fn layout(value: spikecast::simulate::MnistSeeds) { match value { spikecast::simulate::MnistSeeds { networks: field_networks, seeds: field_seeds, epochs: field_epochs, last_epochs: field_last_epochs, perfect_prediction: field_perfect_prediction, hidden: field_hidden, fit_examples: field_fit_examples, .. } => {
        let _: std::vec::Vec<spikecast::simulate::MnistSetup> = field_networks;
        let _: usize = field_seeds;
        let _: usize = field_epochs;
        let _: usize = field_last_epochs;
        let _: bool = field_perfect_prediction;
        let _: usize = field_hidden;
        let _: usize = field_fit_examples;
    } } }
    const _: () = { fn traits() where spikecast::simulate::MnistSeeds: spikecast::simulate::Experiment {} };
    const _: () = { fn traits() where spikecast::simulate::MnistSeeds: serde::de::Deserialize<'static> + serde::ser::Serialize + std::clone::Clone + std::cmp::PartialEq + std::default::Default + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
};

// spikecast::simulate::MnistSetup
const _: () = {
    fn layout(value: spikecast::simulate::MnistSetup) { match value { spikecast::simulate::MnistSetup::Standard => {} spikecast::simulate::MnistSetup::AsymmetricLearnt => {} spikecast::simulate::MnistSetup::FixedFeedback => {} spikecast::simulate::MnistSetup::MeanActivity => {} spikecast::simulate::MnistSetup::NoiseFit => {} spikecast::simulate::MnistSetup::DoubleStep => {} spikecast::simulate::MnistSetup::WholeStep => {} spikecast::simulate::MnistSetup::WeakFeedback => {} _ => {} } }
    const _: () = { fn traits() where spikecast::simulate::MnistSetup: serde::de::Deserialize<'static> + serde::ser::Serialize + std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::fmt::Debug + std::marker::Copy + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
};

// spikecast::simulate::MnistVariant
const _: () = {
    fn layout(value: spikecast::simulate::MnistVariant) { match value { spikecast::simulate::MnistVariant::Standard => {} spikecast::simulate::MnistVariant::Dale => {} spikecast::simulate::MnistVariant::Asymmetric => {} spikecast::simulate::MnistVariant::Spiking => {} _ => {} } }
    const _: () = { fn traits() where spikecast::simulate::MnistVariant: serde::de::Deserialize<'static> + serde::ser::Serialize + std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::fmt::Debug + std::marker::Copy + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
};

// spikecast::simulate::Needs
const _: () = {
    fn layout(value: spikecast::simulate::Needs) { match value { spikecast::simulate::Needs::Nothing => {} spikecast::simulate::Needs::Mnist => {} spikecast::simulate::Needs::Cifar10 => {} spikecast::simulate::Needs::Recording => {} _ => {} } }
    const _: () = { fn traits() where spikecast::simulate::Needs: serde::ser::Serialize + std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::fmt::Debug + std::marker::Copy + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
};

// spikecast::simulate::Options
const _: () = {
    fn layout(value: spikecast::simulate::Options<'static>) { match value { spikecast::simulate::Options { seed: field_seed, data: field_data, mirror: field_mirror, recording: field_recording, checkpoint: field_checkpoint, .. } => {
        let _: u64 = field_seed;
        let _: std::option::Option<std::path::PathBuf> = field_data;
        let _: std::option::Option<std::string::String> = field_mirror;
        let _: std::option::Option<&'static spikecast::Recording> = field_recording;
        let _: std::option::Option<spikecast::simulate::Checkpoint> = field_checkpoint;
    } } }
    const _: () = { fn traits() where spikecast::simulate::Options<'static>: std::clone::Clone + std::default::Default + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
};

// spikecast::simulate::Published
const _: () = {
    fn layout(value: spikecast::simulate::Published) { match value { spikecast::simulate::Published::Number { 0: field_0 } => {
        let _: f64 = field_0;
    } spikecast::simulate::Published::Words { 0: field_0 } => {
        let _: &'static str = field_0;
    } _ => {} } }
    const _: () = { fn traits() where spikecast::simulate::Published: serde::ser::Serialize + std::clone::Clone + std::cmp::PartialEq + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
};

// spikecast::simulate::Recall
const _: () = {
    fn layout(value: spikecast::simulate::Recall) { match value { spikecast::simulate::Recall { seeds: field_seeds, epochs: field_epochs, score_every: field_score_every, connections: field_connections, drawn_groups: field_drawn_groups, neurons: field_neurons, group_size: field_group_size, offset_ms: field_offset_ms, jitter_ms: field_jitter_ms, background_hz: field_background_hz, initial_weight: field_initial_weight, weight_spread: field_weight_spread, recurrent_weight: field_recurrent_weight, code_2022: field_code_2022, single_trace: field_single_trace, duration_ms: field_duration_ms, tau_m: field_tau_m, tau_x: field_tau_x, threshold: field_threshold, rate: field_rate, update: field_update, reset: field_reset, step_ms: field_step_ms, .. } => {
        let _: usize = field_seeds;
        let _: usize = field_epochs;
        let _: usize = field_score_every;
        let _: spikecast::simulate::Connections = field_connections;
        let _: usize = field_drawn_groups;
        let _: usize = field_neurons;
        let _: usize = field_group_size;
        let _: f64 = field_offset_ms;
        let _: f64 = field_jitter_ms;
        let _: usize = field_background_hz;
        let _: f64 = field_initial_weight;
        let _: f64 = field_weight_spread;
        let _: f64 = field_recurrent_weight;
        let _: bool = field_code_2022;
        let _: bool = field_single_trace;
        let _: f64 = field_duration_ms;
        let _: f64 = field_tau_m;
        let _: f64 = field_tau_x;
        let _: f64 = field_threshold;
        let _: f64 = field_rate;
        let _: spikecast::simulate::Update = field_update;
        let _: spikecast::simulate::Reset = field_reset;
        let _: f64 = field_step_ms;
    } } }
    const _: () = { fn traits() where spikecast::simulate::Recall: spikecast::simulate::Experiment {} };
    const _: () = { fn traits() where spikecast::simulate::Recall: serde::de::Deserialize<'static> + serde::ser::Serialize + std::clone::Clone + std::cmp::PartialEq + std::default::Default + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
};

// spikecast::simulate::RecallGroups
const _: () = {
    fn layout(value: spikecast::simulate::RecallGroups) { match value { spikecast::simulate::RecallGroups { seeds: field_seeds, epochs: field_epochs, groups: field_groups, tau_m: field_tau_m, .. } => {
        let _: usize = field_seeds;
        let _: usize = field_epochs;
        let _: std::vec::Vec<usize> = field_groups;
        let _: f64 = field_tau_m;
    } } }
    const _: () = { fn traits() where spikecast::simulate::RecallGroups: spikecast::simulate::Experiment {} };
    const _: () = { fn traits() where spikecast::simulate::RecallGroups: serde::de::Deserialize<'static> + serde::ser::Serialize + std::clone::Clone + std::cmp::PartialEq + std::default::Default + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
};

// spikecast::simulate::Request
const _: () = {
    fn layout(value: spikecast::simulate::Request) { match value { spikecast::simulate::Request { experiment: field_experiment, preset: field_preset, quick: field_quick, .. } => {
        let _: std::string::String = field_experiment;
        let _: std::option::Option<std::string::String> = field_preset;
        let _: bool = field_quick;
    } } }
    fn call_new(experiment: impl std::convert::Into<std::string::String>) -> spikecast::simulate::Request { <spikecast::simulate::Request>::new(experiment) }
    fn call_with(this: spikecast::simulate::Request, key: &str, value: impl serde::ser::Serialize) -> spikecast::Result<spikecast::simulate::Request> { <spikecast::simulate::Request>::with(this, key, value) }
    fn call_run<'a>(this: &'a spikecast::simulate::Request, options: &spikecast::simulate::Options<'_>, progress: &dyn spikecast::Progress) -> spikecast::Result<spikecast::simulate::Simulation> { <spikecast::simulate::Request>::run(this, options, progress) }
    const _: () = { fn traits() where spikecast::simulate::Request: serde::de::Deserialize<'static> + serde::ser::Serialize + std::clone::Clone + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
};

// spikecast::simulate::Reset
const _: () = {
    fn layout(value: spikecast::simulate::Reset) { match value { spikecast::simulate::Reset::Immediate => {} spikecast::simulate::Reset::Delayed => {} _ => {} } }
    const _: () = { fn traits() where spikecast::simulate::Reset: serde::de::Deserialize<'static> + serde::ser::Serialize + std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::fmt::Debug + std::marker::Copy + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
};

// spikecast::simulate::Rule
const _: () = {
    fn layout(value: spikecast::simulate::Rule) { match value { spikecast::simulate::Rule::Predictive => {} spikecast::simulate::Rule::Contrastive => {} spikecast::simulate::Rule::ContrastivePredicted => {} spikecast::simulate::Rule::Hebbian => {} spikecast::simulate::Rule::Bcm => {} spikecast::simulate::Rule::Backpropagation => {} spikecast::simulate::Rule::MeanActivity => {} _ => {} } }
    const _: () = { fn traits() where spikecast::simulate::Rule: serde::de::Deserialize<'static> + serde::ser::Serialize + std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::fmt::Debug + std::marker::Copy + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
};

// spikecast::simulate::Sequence
const _: () = {
    fn layout(value: spikecast::simulate::Sequence) { match value { spikecast::simulate::Sequence { seeds: field_seeds, epochs: field_epochs, length: field_length, interval_ms: field_interval_ms, sequences: field_sequences, together: field_together, offset_ms: field_offset_ms, onset_ms: field_onset_ms, jitter_ms: field_jitter_ms, whole_ms_jitter: field_whole_ms_jitter, background_hz: field_background_hz, distractors: field_distractors, distractor_hz: field_distractor_hz, initial_weight: field_initial_weight, duration_ms: field_duration_ms, tau_m: field_tau_m, tau_x: field_tau_x, threshold: field_threshold, rate: field_rate, update: field_update, reset: field_reset, step_ms: field_step_ms, .. } => {
        let _: usize = field_seeds;
        let _: usize = field_epochs;
        let _: usize = field_length;
        let _: f64 = field_interval_ms;
        let _: usize = field_sequences;
        let _: bool = field_together;
        let _: f64 = field_offset_ms;
        let _: f64 = field_onset_ms;
        let _: f64 = field_jitter_ms;
        let _: bool = field_whole_ms_jitter;
        let _: usize = field_background_hz;
        let _: usize = field_distractors;
        let _: usize = field_distractor_hz;
        let _: f64 = field_initial_weight;
        let _: f64 = field_duration_ms;
        let _: f64 = field_tau_m;
        let _: f64 = field_tau_x;
        let _: f64 = field_threshold;
        let _: f64 = field_rate;
        let _: spikecast::simulate::Update = field_update;
        let _: spikecast::simulate::Reset = field_reset;
        let _: f64 = field_step_ms;
    } } }
    const _: () = { fn traits() where spikecast::simulate::Sequence: spikecast::simulate::Experiment {} };
    const _: () = { fn traits() where spikecast::simulate::Sequence: serde::de::Deserialize<'static> + serde::ser::Serialize + std::clone::Clone + std::cmp::PartialEq + std::default::Default + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
};

// spikecast::simulate::SequenceAdam
const _: () = {
    fn layout(value: spikecast::simulate::SequenceAdam) { match value { spikecast::simulate::SequenceAdam { seeds: field_seeds, epochs: field_epochs, lengths: field_lengths, rate: field_rate, tau_m: field_tau_m, threshold: field_threshold, reset: field_reset, .. } => {
        let _: usize = field_seeds;
        let _: usize = field_epochs;
        let _: std::vec::Vec<usize> = field_lengths;
        let _: f64 = field_rate;
        let _: f64 = field_tau_m;
        let _: f64 = field_threshold;
        let _: spikecast::simulate::Reset = field_reset;
    } } }
    const _: () = { fn traits() where spikecast::simulate::SequenceAdam: spikecast::simulate::Experiment {} };
    const _: () = { fn traits() where spikecast::simulate::SequenceAdam: serde::de::Deserialize<'static> + serde::ser::Serialize + std::clone::Clone + std::cmp::PartialEq + std::default::Default + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
};

// spikecast::simulate::SequenceSweep
const _: () = {
    fn layout(value: spikecast::simulate::SequenceSweep) { match value { spikecast::simulate::SequenceSweep { seeds: field_seeds, epochs: field_epochs, vary: field_vary, .. } => {
        let _: usize = field_seeds;
        let _: usize = field_epochs;
        let _: std::vec::Vec<spikecast::simulate::Swept> = field_vary;
    } } }
    const _: () = { fn traits() where spikecast::simulate::SequenceSweep: spikecast::simulate::Experiment {} };
    const _: () = { fn traits() where spikecast::simulate::SequenceSweep: serde::de::Deserialize<'static> + serde::ser::Serialize + std::clone::Clone + std::cmp::PartialEq + std::default::Default + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
};

// spikecast::simulate::Setting
const _: () = {
    fn layout(value: spikecast::simulate::Setting) { match value { spikecast::simulate::Setting { key: field_key, help: field_help, range: field_range, .. } => {
        let _: &'static str = field_key;
        let _: &'static str = field_help;
        let _: std::option::Option<(f64, f64, )> = field_range;
    } } }
    const _: () = { fn traits() where spikecast::simulate::Setting: serde::ser::Serialize + std::clone::Clone + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
};

// spikecast::simulate::Simulation
const _: () = {
    fn layout(value: spikecast::simulate::Simulation) { match value { spikecast::simulate::Simulation { .. } => {
    } } }
    fn call_experiment<'a>(this: &'a spikecast::simulate::Simulation) -> &'static str { <spikecast::simulate::Simulation>::experiment(this) }
    fn call_checks<'a>(this: &'a spikecast::simulate::Simulation) -> &'a [spikecast::simulate::Check] { <spikecast::simulate::Simulation>::checks(this) }
    fn call_check<'a>(this: &'a spikecast::simulate::Simulation, name: &str) -> std::option::Option<&'a spikecast::simulate::Check> { <spikecast::simulate::Simulation>::check(this, name) }
    fn call_notes<'a>(this: &'a spikecast::simulate::Simulation) -> &'a [std::string::String] { <spikecast::simulate::Simulation>::notes(this) }
    fn call_warnings<'a>(this: &'a spikecast::simulate::Simulation) -> &'a [std::string::String] { <spikecast::simulate::Simulation>::warnings(this) }
    fn call_table_names<'a>(this: &'a spikecast::simulate::Simulation) -> std::vec::Vec<&'a str> { <spikecast::simulate::Simulation>::table_names(this) }
    fn call_table<'a>(this: &'a spikecast::simulate::Simulation, name: &str) -> std::option::Option<polars::prelude::DataFrame> { <spikecast::simulate::Simulation>::table(this, name) }
    fn call_figure_names<'a>(this: &'a spikecast::simulate::Simulation) -> std::vec::Vec<&'a str> { <spikecast::simulate::Simulation>::figure_names(this) }
    fn call_figure<'a>(this: &'a spikecast::simulate::Simulation, name: &str) -> std::option::Option<std::string::String> { <spikecast::simulate::Simulation>::figure(this, name) }
    fn call_resumed_after<'a>(this: &'a spikecast::simulate::Simulation) -> std::option::Option<usize> { <spikecast::simulate::Simulation>::resumed_after(this) }
    fn call_save<'a>(this: &'a spikecast::simulate::Simulation, folder: impl std::convert::AsRef<std::path::Path>) -> spikecast::Result<()> { <spikecast::simulate::Simulation>::save(this, folder) }
    fn call_check_folder(folder: impl std::convert::AsRef<std::path::Path>) -> spikecast::Result<()> { <spikecast::simulate::Simulation>::check_folder(folder) }
    const _: () = { fn traits() where spikecast::simulate::Simulation: serde::ser::Serialize + std::clone::Clone + std::fmt::Debug + std::fmt::Display + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
};

// spikecast::simulate::StdpProtocols
const _: () = {
    fn layout(value: spikecast::simulate::StdpProtocols) { match value { spikecast::simulate::StdpProtocols { reset: field_reset, .. } => {
        let _: spikecast::simulate::Reset = field_reset;
    } } }
    const _: () = { fn traits() where spikecast::simulate::StdpProtocols: spikecast::simulate::Experiment {} };
    const _: () = { fn traits() where spikecast::simulate::StdpProtocols: serde::de::Deserialize<'static> + serde::ser::Serialize + std::clone::Clone + std::cmp::PartialEq + std::default::Default + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
};

// spikecast::simulate::StdpWindow
const _: () = {
    fn layout(value: spikecast::simulate::StdpWindow) { match value { spikecast::simulate::StdpWindow { tau_m: field_tau_m, reset: field_reset, epochs: field_epochs, shortest_ms: field_shortest_ms, longest_ms: field_longest_ms, weak_weight: field_weak_weight, strong_weight: field_strong_weight, hold_strong: field_hold_strong, duration_ms: field_duration_ms, tau_x: field_tau_x, threshold: field_threshold, rate: field_rate, update: field_update, step_ms: field_step_ms, .. } => {
        let _: std::vec::Vec<f64> = field_tau_m;
        let _: spikecast::simulate::Reset = field_reset;
        let _: usize = field_epochs;
        let _: usize = field_shortest_ms;
        let _: usize = field_longest_ms;
        let _: std::vec::Vec<f64> = field_weak_weight;
        let _: f64 = field_strong_weight;
        let _: bool = field_hold_strong;
        let _: f64 = field_duration_ms;
        let _: f64 = field_tau_x;
        let _: f64 = field_threshold;
        let _: f64 = field_rate;
        let _: spikecast::simulate::Update = field_update;
        let _: f64 = field_step_ms;
    } } }
    const _: () = { fn traits() where spikecast::simulate::StdpWindow: spikecast::simulate::Experiment {} };
    const _: () = { fn traits() where spikecast::simulate::StdpWindow: serde::de::Deserialize<'static> + serde::ser::Serialize + std::clone::Clone + std::cmp::PartialEq + std::default::Default + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
};

// spikecast::simulate::SurpriseChange
const _: () = {
    fn layout(value: spikecast::simulate::SurpriseChange) { match value { spikecast::simulate::SurpriseChange { epoch: field_epoch, perfect_prediction: field_perfect_prediction, hidden: field_hidden, images: field_images, .. } => {
        let _: usize = field_epoch;
        let _: bool = field_perfect_prediction;
        let _: usize = field_hidden;
        let _: usize = field_images;
    } } }
    const _: () = { fn traits() where spikecast::simulate::SurpriseChange: spikecast::simulate::Experiment {} };
    const _: () = { fn traits() where spikecast::simulate::SurpriseChange: serde::de::Deserialize<'static> + serde::ser::Serialize + std::clone::Clone + std::cmp::PartialEq + std::default::Default + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
};

// spikecast::simulate::Swept
const _: () = {
    fn layout(value: spikecast::simulate::Swept) { match value { spikecast::simulate::Swept::TauM => {} spikecast::simulate::Swept::Threshold => {} spikecast::simulate::Swept::InitialWeight => {} spikecast::simulate::Swept::Length => {} spikecast::simulate::Swept::Jitter => {} spikecast::simulate::Swept::Background => {} spikecast::simulate::Swept::Distractors => {} _ => {} } }
    const _: () = { fn traits() where spikecast::simulate::Swept: serde::de::Deserialize<'static> + serde::ser::Serialize + std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::fmt::Debug + std::marker::Copy + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
};

// spikecast::simulate::Update
const _: () = {
    fn layout(value: spikecast::simulate::Update) { match value { spikecast::simulate::Update::Plain => {} spikecast::simulate::Update::Scaled => {} _ => {} } }
    const _: () = { fn traits() where spikecast::simulate::Update: serde::de::Deserialize<'static> + serde::ser::Serialize + std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::fmt::Debug + std::marker::Copy + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
};

// spikecast::simulate::experiments
const _: () = {
    fn call_experiments() -> std::vec::Vec<spikecast::simulate::Description> { spikecast::simulate::experiments() }
};

// spikecast::simulate::run
const _: () = {
    fn call_run(settings: &spikecast::simulate::Adaptation, options: &spikecast::simulate::Options<'_>, progress: &dyn spikecast::Progress) -> spikecast::Result<spikecast::simulate::Simulation> { spikecast::simulate::run(settings, options, progress) }
};

// spikecast::study::AnimalChange
const _: () = {
    fn layout(value: spikecast::study::AnimalChange) { match value { spikecast::study::AnimalChange { animal: field_animal, n_recordings: field_n_recordings, size: field_size, difference: field_difference, p_by_stimulus: field_p_by_stimulus, .. } => {
        let _: std::string::String = field_animal;
        let _: usize = field_n_recordings;
        let _: std::option::Option<f64> = field_size;
        let _: f64 = field_difference;
        let _: std::option::Option<f64> = field_p_by_stimulus;
    } } }
    const _: () = { fn traits() where spikecast::study::AnimalChange: serde::ser::Serialize + std::clone::Clone + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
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

// spikecast::study::AnimalForecast
const _: () = {
    fn layout(value: spikecast::study::AnimalForecast) { match value { spikecast::study::AnimalForecast { animal: field_animal, widths_ms: field_widths_ms, r2: field_r2, null_mean_r2: field_null_mean_r2, persistence_r2: field_persistence_r2, .. } => {
        let _: std::string::String = field_animal;
        let _: std::vec::Vec<f64> = field_widths_ms;
        let _: f64 = field_r2;
        let _: f64 = field_null_mean_r2;
        let _: f64 = field_persistence_r2;
    } } }
    const _: () = { fn traits() where spikecast::study::AnimalForecast: serde::ser::Serialize + std::clone::Clone + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
};

// spikecast::study::AnimalLearning
const _: () = {
    fn layout(value: spikecast::study::AnimalLearning) { match value { spikecast::study::AnimalLearning { animal: field_animal, n_recordings: field_n_recordings, k: field_k, ci_k: field_ci_k, .. } => {
        let _: std::string::String = field_animal;
        let _: usize = field_n_recordings;
        let _: std::option::Option<f64> = field_k;
        let _: std::option::Option<[f64; 2]> = field_ci_k;
    } } }
    const _: () = { fn traits() where spikecast::study::AnimalLearning: serde::ser::Serialize + std::clone::Clone + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
};

// spikecast::study::AnimalRules
const _: () = {
    fn layout(value: spikecast::study::AnimalRules) { match value { spikecast::study::AnimalRules { animal: field_animal, families: field_families, .. } => {
        let _: std::string::String = field_animal;
        let _: std::vec::Vec<spikecast::compare::FamilyWeight> = field_families;
    } } }
    const _: () = { fn traits() where spikecast::study::AnimalRules: serde::ser::Serialize + std::clone::Clone + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
};

// spikecast::study::Apart
const _: () = {
    fn layout(value: spikecast::study::Apart) { match value { spikecast::study::Apart { animal: field_animal, group: field_group, measure: field_measure, effect: field_effect, others: field_others, p: field_p, .. } => {
        let _: std::string::String = field_animal;
        let _: std::option::Option<std::string::String> = field_group;
        let _: spikecast::study::Measure = field_measure;
        let _: f64 = field_effect;
        let _: [f64; 2] = field_others;
        let _: f64 = field_p;
    } } }
    const _: () = { fn traits() where spikecast::study::Apart: serde::ser::Serialize + std::clone::Clone + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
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
    fn layout(value: spikecast::study::Exclusion) { match value { spikecast::study::Exclusion { id: field_id, measure: field_measure, reason: field_reason, caveat: field_caveat, .. } => {
        let _: std::string::String = field_id;
        let _: spikecast::study::Measure = field_measure;
        let _: std::string::String = field_reason;
        let _: spikecast::analysis::Caveat = field_caveat;
    } } }
    const _: () = { fn traits() where spikecast::study::Exclusion: serde::ser::Serialize + std::clone::Clone + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
};

// spikecast::study::Failure
const _: () = {
    fn layout(value: spikecast::study::Failure) { match value { spikecast::study::Failure { id: field_id, error: field_error, .. } => {
        let _: std::string::String = field_id;
        let _: std::string::String = field_error;
    } } }
    const _: () = { fn traits() where spikecast::study::Failure: serde::ser::Serialize + std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
};

// spikecast::study::GroupResults
const _: () = {
    fn layout(value: spikecast::study::GroupResults) { match value { spikecast::study::GroupResults { group: field_group, forecast: field_forecast, change: field_change, learning: field_learning, .. } => {
        let _: std::string::String = field_group;
        let _: std::vec::Vec<spikecast::study::PooledForecast> = field_forecast;
        let _: std::option::Option<spikecast::study::PooledChange> = field_change;
        let _: std::vec::Vec<spikecast::study::PooledLearning> = field_learning;
    } } }
    const _: () = { fn traits() where spikecast::study::GroupResults: serde::ser::Serialize + std::clone::Clone + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
};

// spikecast::study::Measure
const _: () = {
    fn layout(value: spikecast::study::Measure) { match value { spikecast::study::Measure::Prediction => {} spikecast::study::Measure::SingleTrial => {} spikecast::study::Measure::SinglePacket => {} spikecast::study::Measure::Transfer => {} spikecast::study::Measure::PlasticityAcrossUnits => {} spikecast::study::Measure::PlasticityWithinUnits => {} spikecast::study::Measure::Tuning => {} spikecast::study::Measure::Forecast => {} spikecast::study::Measure::ForecastSingleTrials => {} spikecast::study::Measure::BeyondPersistence => {} spikecast::study::Measure::Population => {} spikecast::study::Measure::Between => {} spikecast::study::Measure::BetweenSingleTrials => {} spikecast::study::Measure::Change => {} spikecast::study::Measure::ChangeInRate => {} spikecast::study::Measure::LearningWithinUnits => {} spikecast::study::Measure::LearningAcrossUnits => {} spikecast::study::Measure::PacketRate => {} spikecast::study::Measure::ContrastEarly => {} spikecast::study::Measure::ContrastLate => {} spikecast::study::Measure::ContrastSurprise => {} spikecast::study::Measure::ContrastForecast => {} spikecast::study::Measure::ContrastPacketRate => {} spikecast::study::Measure::ContrastTransfer => {} _ => {} } }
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
    fn call_read(id: impl std::convert::Into<std::string::String>, animal: impl std::convert::Into<std::string::String>, result: impl std::convert::AsRef<std::path::Path>) -> spikecast::Result<spikecast::study::Member> { <spikecast::study::Member>::read(id, animal, result) }
    fn call_with_comparison(this: spikecast::study::Member, comparison: &spikecast::compare::Comparison) -> spikecast::study::Member { <spikecast::study::Member>::with_comparison(this, comparison) }
    fn call_findings<'a>(this: &'a spikecast::study::Member) -> std::vec::Vec<spikecast::analysis::Finding> { <spikecast::study::Member>::findings(this) }
    const _: () = { fn traits() where spikecast::study::Member: std::clone::Clone + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
};

// spikecast::study::Merged
const _: () = {
    fn layout(value: spikecast::study::Merged) { match value { spikecast::study::Merged { study: field_study, failures: field_failures, settings: field_settings, .. } => {
        let _: spikecast::study::Study = field_study;
        let _: std::vec::Vec<spikecast::study::Failure> = field_failures;
        let _: spikecast::analysis::Settings = field_settings;
    } } }
    fn call_members<'a>(this: &'a spikecast::study::Merged) -> impl std::iter::Iterator<Item = &'a spikecast::study::Member> { <spikecast::study::Merged>::members(this) }
    fn call_recordings_frame<'a>(this: &'a spikecast::study::Merged) -> polars::prelude::DataFrame { <spikecast::study::Merged>::recordings_frame(this) }
    fn call_units_frame<'a>(this: &'a spikecast::study::Merged) -> polars::prelude::DataFrame { <spikecast::study::Merged>::units_frame(this) }
    const _: () = { fn traits() where spikecast::study::Merged: serde::ser::Serialize + std::clone::Clone + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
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

// spikecast::study::PooledChange
const _: () = {
    fn layout(value: spikecast::study::PooledChange) { match value { spikecast::study::PooledChange { animals: field_animals, is_share: field_is_share, overall: field_overall, by_stimulus: field_by_stimulus, .. } => {
        let _: std::vec::Vec<spikecast::study::AnimalChange> = field_animals;
        let _: bool = field_is_share;
        let _: spikecast::study::Test = field_overall;
        let _: std::option::Option<spikecast::study::Prevalence> = field_by_stimulus;
    } } }
    const _: () = { fn traits() where spikecast::study::PooledChange: serde::ser::Serialize + std::clone::Clone + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
};

// spikecast::study::PooledForecast
const _: () = {
    fn layout(value: spikecast::study::PooledForecast) { match value { spikecast::study::PooledForecast { target: field_target, animals: field_animals, n_blocked: field_n_blocked, r2: field_r2, test: field_test, .. } => {
        let _: spikecast::analysis::forecast::Target = field_target;
        let _: std::vec::Vec<spikecast::study::AnimalForecast> = field_animals;
        let _: usize = field_n_blocked;
        let _: std::option::Option<spikecast::study::Estimate> = field_r2;
        let _: spikecast::study::Test = field_test;
    } } }
    const _: () = { fn traits() where spikecast::study::PooledForecast: serde::ser::Serialize + std::clone::Clone + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
};

// spikecast::study::PooledLearning
const _: () = {
    fn layout(value: spikecast::study::PooledLearning) { match value { spikecast::study::PooledLearning { basis: field_basis, animals: field_animals, course: field_course, n_unbounded: field_n_unbounded, n_earlier: field_n_earlier, n_steps: field_n_steps, order_is_assumed: field_order_is_assumed, k: field_k, ci_k: field_ci_k, upper_k: field_upper_k, limits: field_limits, specific: field_specific, .. } => {
        let _: spikecast::analysis::learning::Basis = field_basis;
        let _: std::vec::Vec<spikecast::study::AnimalLearning> = field_animals;
        let _: spikecast::analysis::learning::Course = field_course;
        let _: usize = field_n_unbounded;
        let _: usize = field_n_earlier;
        let _: usize = field_n_steps;
        let _: bool = field_order_is_assumed;
        let _: std::option::Option<f64> = field_k;
        let _: std::option::Option<[f64; 2]> = field_ci_k;
        let _: std::option::Option<f64> = field_upper_k;
        let _: std::vec::Vec<spikecast::analysis::learning::Limit> = field_limits;
        let _: std::option::Option<spikecast::study::PooledSpecificity> = field_specific;
    } } }
    const _: () = { fn traits() where spikecast::study::PooledLearning: serde::ser::Serialize + std::clone::Clone + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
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

// spikecast::study::PooledSpecificity
const _: () = {
    fn layout(value: spikecast::study::PooledSpecificity) { match value { spikecast::study::PooledSpecificity { n_animals: field_n_animals, p: field_p, conclusion: field_conclusion, .. } => {
        let _: usize = field_n_animals;
        let _: std::option::Option<f64> = field_p;
        let _: spikecast::study::Conclusion = field_conclusion;
    } } }
    const _: () = { fn traits() where spikecast::study::PooledSpecificity: serde::ser::Serialize + std::clone::Clone + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
};

// spikecast::study::Prevalence
const _: () = {
    fn layout(value: spikecast::study::Prevalence) { match value { spikecast::study::Prevalence { n_animals: field_n_animals, n_shown: field_n_shown, p: field_p, conclusion: field_conclusion, .. } => {
        let _: usize = field_n_animals;
        let _: usize = field_n_shown;
        let _: f64 = field_p;
        let _: spikecast::study::Conclusion = field_conclusion;
    } } }
    const _: () = { fn traits() where spikecast::study::Prevalence: serde::ser::Serialize + std::clone::Clone + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
};

// spikecast::study::Study
const _: () = {
    fn layout(value: spikecast::study::Study) { match value { spikecast::study::Study { n_recordings: field_n_recordings, n_animals: field_n_animals, n_units: field_n_units, alpha: field_alpha, warnings: field_warnings, forecast: field_forecast, effects: field_effects, contrasts: field_contrasts, groups: field_groups, apart: field_apart, within_recordings: field_within_recordings, change: field_change, learning: field_learning, pooled: field_pooled, rules: field_rules, exclusions: field_exclusions, .. } => {
        let _: usize = field_n_recordings;
        let _: usize = field_n_animals;
        let _: usize = field_n_units;
        let _: f64 = field_alpha;
        let _: std::vec::Vec<std::string::String> = field_warnings;
        let _: std::vec::Vec<spikecast::study::PooledForecast> = field_forecast;
        let _: std::vec::Vec<spikecast::study::Effect> = field_effects;
        let _: std::vec::Vec<spikecast::study::Contrast> = field_contrasts;
        let _: std::vec::Vec<spikecast::study::GroupResults> = field_groups;
        let _: std::vec::Vec<spikecast::study::Apart> = field_apart;
        let _: std::vec::Vec<spikecast::study::Effect> = field_within_recordings;
        let _: std::option::Option<spikecast::study::PooledChange> = field_change;
        let _: std::vec::Vec<spikecast::study::PooledLearning> = field_learning;
        let _: spikecast::study::Pooled = field_pooled;
        let _: std::option::Option<spikecast::study::PooledRules> = field_rules;
        let _: std::vec::Vec<spikecast::study::Exclusion> = field_exclusions;
    } } }
    fn call_findings<'a>(this: &'a spikecast::study::Study) -> std::vec::Vec<spikecast::analysis::Finding> { <spikecast::study::Study>::findings(this) }
    fn call_effect<'a>(this: &'a spikecast::study::Study, measure: spikecast::study::Measure) -> std::option::Option<&'a spikecast::study::Effect> { <spikecast::study::Study>::effect(this, measure) }
    fn call_learning_frame<'a>(this: &'a spikecast::study::Study) -> polars::prelude::DataFrame { <spikecast::study::Study>::learning_frame(this) }
    fn call_animals_frame<'a>(this: &'a spikecast::study::Study) -> polars::prelude::DataFrame { <spikecast::study::Study>::animals_frame(this) }
    fn call_effects_frame<'a>(this: &'a spikecast::study::Study) -> polars::prelude::DataFrame { <spikecast::study::Study>::effects_frame(this) }
    fn call_contrasts_frame<'a>(this: &'a spikecast::study::Study) -> polars::prelude::DataFrame { <spikecast::study::Study>::contrasts_frame(this) }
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

// spikecast::synth::Activity
const _: () = {
    fn layout(value: spikecast::synth::Activity) { match value { spikecast::synth::Activity::Spikes => {} spikecast::synth::Activity::Counts => {} spikecast::synth::Activity::Calcium => {} _ => {} } }
    const _: () = { fn traits() where spikecast::synth::Activity: serde::de::Deserialize<'static> + serde::ser::Serialize + std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::fmt::Debug + std::marker::Copy + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
};

// spikecast::synth::Design
const _: () = {
    fn layout(value: spikecast::synth::Design) { match value { spikecast::synth::Design { world: field_world, n_units: field_n_units, n_stimuli: field_n_stimuli, n_trials: field_n_trials, link: field_link, effect: field_effect, k: field_k, background_hz: field_background_hz, packet_hz: field_packet_hz, n_groups: field_n_groups, separation: field_separation, half_repeats: field_half_repeats, phases: field_phases, block: field_block, days: field_days, activity: field_activity, bin: field_bin, .. } => {
        let _: spikecast::synth::World = field_world;
        let _: usize = field_n_units;
        let _: usize = field_n_stimuli;
        let _: usize = field_n_trials;
        let _: f64 = field_link;
        let _: f64 = field_effect;
        let _: std::option::Option<f64> = field_k;
        let _: f64 = field_background_hz;
        let _: f64 = field_packet_hz;
        let _: usize = field_n_groups;
        let _: f64 = field_separation;
        let _: std::option::Option<f64> = field_half_repeats;
        let _: bool = field_phases;
        let _: usize = field_block;
        let _: usize = field_days;
        let _: spikecast::synth::Activity = field_activity;
        let _: std::option::Option<u16> = field_bin;
    } } }
    fn call_new(world: spikecast::synth::World) -> spikecast::synth::Design { <spikecast::synth::Design>::new(world) }
    const _: () = { fn traits() where spikecast::synth::Design: serde::de::Deserialize<'static> + serde::ser::Serialize + std::clone::Clone + std::cmp::PartialEq + std::default::Default + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
};

// spikecast::synth::Family
const _: () = {
    fn layout(value: spikecast::synth::Family) { match value { spikecast::synth::Family::NoLearning => {} spikecast::synth::Family::ErrorDriven => {} spikecast::synth::Family::CorrelationDriven => {} spikecast::synth::Family::Anticipating => {} spikecast::synth::Family::Own => {} _ => {} } }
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
    fn layout(value: spikecast::synth::Rule) { match value { spikecast::synth::Rule::None => {} spikecast::synth::Rule::Gain => {} spikecast::synth::Rule::Predictive => {} spikecast::synth::Rule::Contrastive => {} spikecast::synth::Rule::Hebbian => {} spikecast::synth::Rule::Bcm => {} spikecast::synth::Rule::PredictiveCoding => {} spikecast::synth::Rule::PredictiveSpiking => {} spikecast::synth::Rule::Own => {} _ => {} } }
    const _: &[spikecast::synth::Rule] = <spikecast::synth::Rule>::ALL;
    fn call_name(this: spikecast::synth::Rule) -> &'static str { <spikecast::synth::Rule>::name(this) }
    fn call_family(this: spikecast::synth::Rule) -> spikecast::synth::Family { <spikecast::synth::Rule>::family(this) }
    const _: () = { fn traits() where spikecast::synth::Rule: serde::de::Deserialize<'static> + serde::ser::Serialize + std::clone::Clone + std::cmp::Eq + std::cmp::Ord + std::cmp::PartialEq + std::cmp::PartialOrd + std::fmt::Debug + std::marker::Copy + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
};

// spikecast::synth::Synthetic
const _: () = {
    fn layout(value: spikecast::synth::Synthetic) { match value { spikecast::synth::Synthetic { recording: field_recording, days: field_days, tracking: field_tracking, truth: field_truth, packets: field_packets, .. } => {
        let _: spikecast::Recording = field_recording;
        let _: std::vec::Vec<spikecast::Recording> = field_days;
        let _: std::vec::Vec<std::vec::Vec<std::option::Option<std::string::String>>> = field_tracking;
        let _: spikecast::synth::Truth = field_truth;
        let _: std::vec::Vec<spikecast::synth::PlantedPacket> = field_packets;
    } } }
    const _: () = { fn traits() where spikecast::synth::Synthetic: std::clone::Clone + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
};

// spikecast::synth::Truth
const _: () = {
    fn layout(value: spikecast::synth::Truth) { match value { spikecast::synth::Truth { design: field_design, early_predicts_late: field_early_predicts_late, surprise_drives_change: field_surprise_drives_change, n_packets: field_n_packets, change: field_change, change_by_stimulus: field_change_by_stimulus, .. } => {
        let _: spikecast::synth::Design = field_design;
        let _: bool = field_early_predicts_late;
        let _: bool = field_surprise_drives_change;
        let _: usize = field_n_packets;
        let _: std::option::Option<f64> = field_change;
        let _: std::vec::Vec<f64> = field_change_by_stimulus;
    } } }
    const _: () = { fn traits() where spikecast::synth::Truth: serde::ser::Serialize + std::clone::Clone + std::cmp::PartialEq + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
};

// spikecast::synth::World
const _: () = {
    fn layout(value: spikecast::synth::World) { match value { spikecast::synth::World::NoLink => {} spikecast::synth::World::Static => {} spikecast::synth::World::Gain => {} spikecast::synth::World::Habituation => {} spikecast::synth::World::UnitChange => {} spikecast::synth::World::BaselineShift => {} spikecast::synth::World::Drift => {} spikecast::synth::World::Bursty => {} spikecast::synth::World::Surprise => {} spikecast::synth::World::Sharpening => {} spikecast::synth::World::BellSharpening => {} spikecast::synth::World::SharpeningWalk => {} spikecast::synth::World::BcmLike => {} spikecast::synth::World::HebbianGrowth => {} spikecast::synth::World::Adaptation => {} spikecast::synth::World::Depression => {} spikecast::synth::World::StateSwitch => {} spikecast::synth::World::RevertingDrift => {} spikecast::synth::World::RandomWalk => {} spikecast::synth::World::ElectrodeDrift => {} spikecast::synth::World::LateInput => {} spikecast::synth::World::LatencySlide => {} spikecast::synth::World::StateChange => {} spikecast::synth::World::UnequalAdaptation => {} spikecast::synth::World::SharedDrift => {} spikecast::synth::World::Turnover => {} spikecast::synth::World::OneStimulus => {} _ => {} } }
    const _: &[spikecast::synth::World] = <spikecast::synth::World>::ALL;
    fn call_name(this: spikecast::synth::World) -> &'static str { <spikecast::synth::World>::name(this) }
    fn call_links_early_to_late(this: spikecast::synth::World) -> bool { <spikecast::synth::World>::links_early_to_late(this) }
    const _: () = { fn traits() where spikecast::synth::World: serde::de::Deserialize<'static> + serde::ser::Serialize + std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::fmt::Debug + std::marker::Copy + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe {} };
};

// spikecast::synth::synthesize
const _: () = {
    fn call_synthesize(design: &spikecast::synth::Design, seed: u64) -> spikecast::Result<spikecast::synth::Synthetic> { spikecast::synth::synthesize(design, seed) }
};
