//! The flags of the analysis. Each field has the name of its config key.

use std::path::PathBuf;

use serde::Serialize;

use crate::analysis::settings::text::Spelled;
use crate::analysis::{Latency, SpikeLimit};
use crate::{Time, Window};

/// Lets clap refuse a bad value by the flag's name, and passes the text on as a config file would hold it.
fn spelled<T: Spelled>(text: &str) -> Result<String, String> {
    T::parse(text).map(|_| text.into())
}

#[derive(clap::Args, Serialize)]
pub(in crate::cli) struct AnalysisFlags {
    #[command(flatten)]
    #[serde(flatten)]
    responses: ResponseFlags,
    #[command(flatten)]
    #[serde(flatten)]
    packets: PacketFlags,
    #[command(flatten)]
    #[serde(flatten)]
    tests: TestFlags,
}

#[derive(clap::Args, Serialize)]
#[command(next_help_heading = "Windows and responses (times in ms)")]
struct ResponseFlags {
    /// Fit the windows, the test of responsiveness and the packet rule to the recording; any flag overrides its choice [default: false]
    #[arg(long, value_name = "BOOL", num_args = 0..=1, require_equals = true, default_missing_value = "true", hide_possible_values = true)]
    auto: Option<bool>,
    /// Measure change and k from the trials of one phase to those of another, as phase=pre:post; a column alone takes all its values in order
    #[arg(long, value_name = "COLUMN[=A:B]")]
    phases: Option<String>,
    /// Set two kinds of trial against each other, as role=deviant:standard; or two states of --state-file, as state=after:before. Every trial also has the columns repeat, previous and rare
    #[arg(long, value_name = "COLUMN=A:B")]
    contrast: Option<String>,
    /// Forecast the units of --target from the early responses of these, as area=V1
    #[arg(long, value_name = "FILTER")]
    source: Option<String>,
    /// The units that are forecast from --source, as area=LM
    #[arg(long, value_name = "FILTER")]
    target: Option<String>,
    /// Where the forecast's windows start; auto is the onset of the response [default: auto]
    #[arg(long, value_name = "MS|auto", value_parser = spelled::<Latency>, allow_negative_numbers = true)]
    forecast_onset: Option<String>,
    /// The whole response, in which change is measured; auto spans --early and --late if either is given, and else follows the population's response [default: auto]
    #[arg(long, value_name = "START:END|auto", value_parser = spelled::<Option<Window>>, allow_hyphen_values = true)]
    response: Option<String>,
    /// The window that predicts [default: 15:25]
    #[arg(long, value_name = "START:END", value_parser = spelled::<Window>, allow_hyphen_values = true)]
    early: Option<String>,
    /// The window that is predicted, in responses and in packets [default: 30:40]
    #[arg(long, value_name = "START:END", value_parser = spelled::<Window>, allow_hyphen_values = true)]
    late: Option<String>,
    /// The window that predicts in the packet model, wherever it is applied [default: 5:25]
    #[arg(long, value_name = "START:END", value_parser = spelled::<Window>, allow_hyphen_values = true)]
    packet_early: Option<String>,
    /// Width of the bins of early windows and baselines [default: 5]
    #[arg(long, value_name = "MS", value_parser = spelled::<Time>)]
    bin: Option<String>,
    /// Delay every window after a stimulus; auto follows the pooled response [default: 0]
    #[arg(long, value_name = "MS|auto", value_parser = spelled::<Latency>, allow_negative_numbers = true)]
    latency: Option<String>,
    /// Whether offsets are conditions too [default: auto]
    #[arg(long, value_parser = ["auto", "onset", "both"])]
    align: Option<String>,
    /// Median stimulus duration and gap from which --align auto uses offsets [default: 100]
    #[arg(long, value_name = "MS", value_parser = spelled::<Time>)]
    align_gap: Option<String>,
    /// Time before each onset that gives the baseline [default: 200]
    #[arg(long, value_name = "MS", value_parser = spelled::<Time>)]
    baseline: Option<String>,
    /// What makes a unit responsive: the paper's threshold, or any modulation, up or down [default: threshold]
    #[arg(long, value_parser = ["threshold", "modulation"])]
    responsiveness: Option<String>,
    /// Standard deviations from baseline that make a unit responsive [default: 3]
    #[arg(long, value_name = "SD", allow_negative_numbers = true)]
    threshold_sd: Option<f64>,
    /// Spikes that a unit needs in responses, and in packets [default: 20]
    #[arg(long, value_name = "N")]
    min_spikes: Option<u32>,
}

#[derive(clap::Args, Serialize)]
#[command(next_help_heading = "Packets (times in ms)")]
struct PacketFlags {
    /// Time after each stimulus that is not yet spontaneous [default: 200]
    #[arg(long, value_name = "MS", value_parser = spelled::<Time>)]
    recovery: Option<String>,
    /// The most spikes of all units before a packet [default: 30:1]
    #[arg(long, value_name = "MS:SPIKES", value_parser = spelled::<SpikeLimit>)]
    silence: Option<String>,
    /// The fewest spikes of all units in a packet [default: 60:15]
    #[arg(long, value_name = "MS:SPIKES", value_parser = spelled::<SpikeLimit>)]
    activity: Option<String>,
    /// Take those two counts as given, or scale them to the population's rate [default: fixed]
    #[arg(long, value_parser = ["fixed", "scaled"])]
    packet_rule: Option<String>,
    /// Scaled rule: the silence's limit as a share of the mean count [default: 0.2]
    #[arg(long, value_name = "SHARE")]
    silence_scale: Option<f64>,
    /// Scaled rule: the packet's limit as a share of the mean count [default: 1.1]
    #[arg(long, value_name = "SHARE")]
    activity_scale: Option<f64>,
    /// Shortest time between two packet onsets [default: 60]
    #[arg(long, value_name = "MS", value_parser = spelled::<Time>)]
    packet_spacing: Option<String>,
    /// Packets that grouping needs [default: 100]
    #[arg(long, value_name = "N")]
    min_packets: Option<u32>,
    /// Principal components on which packets are grouped [default: 3]
    #[arg(long, value_name = "N")]
    components: Option<u32>,
    /// Number of packet groups [default: 10]
    #[arg(long, value_name = "N")]
    groups: Option<u32>,
    /// Restarts of k-means [default: 10]
    #[arg(long, value_name = "N")]
    restarts: Option<u32>,
    /// Take the groups from the `group` column of a CSV file, one row for each packet, in place of k-means
    #[arg(long, value_name = "FILE")]
    #[serde(skip)]
    groups_from: Option<PathBuf>,
}

#[derive(clap::Args, Serialize)]
#[command(next_help_heading = "Tests")]
struct TestFlags {
    /// Significance level of the verdicts, and false discovery rate among units [default: 0.05]
    #[arg(long, value_name = "P")]
    alpha: Option<f64>,
    /// Shuffles of conditions, and sign flips of units [default: 9999]
    #[arg(long, value_name = "N")]
    shuffles: Option<u32>,
    /// Surrogates against which packets are counted; 0 for none [default: 99]
    #[arg(long, value_name = "N")]
    surrogates: Option<u32>,
    /// About how many spontaneous spikes that test samples [default: 100000]
    #[arg(long, value_name = "N")]
    surrogate_spikes: Option<u32>,
    /// Random halvings that measure the groups' stability; 0 for none [default: 3]
    #[arg(long, value_name = "N")]
    stability_splits: Option<u32>,
    /// Predict single trials only when there are too few conditions, or always [default: auto]
    #[arg(long, value_parser = ["auto", "always"])]
    single_trial: Option<String>,
    /// Contiguous blocks for single-trial cross-validation [default: 10]
    #[arg(long, value_name = "N")]
    folds: Option<u32>,
    /// Successive trials that the single-trial null shuffles among themselves [default: 4]
    #[arg(long, value_name = "N")]
    neighbours: Option<u32>,
    /// Shuffles of the single-trial null [default: 999]
    #[arg(long, value_name = "N")]
    trial_shuffles: Option<u32>,
    /// Repeat the analysis over a grid of windows [default: true]
    #[arg(long, value_name = "BOOL", hide_possible_values = true)]
    robustness: Option<bool>,
    /// Plant effects in the recording, to measure the smallest learning that it would show [default: true]
    #[arg(long, value_name = "BOOL", hide_possible_values = true)]
    sensitivity: Option<bool>,
    /// Run the forecast [default: true]
    #[arg(long, value_name = "BOOL", hide_possible_values = true)]
    forecast: Option<bool>,
    /// Test which units respond differently to different stimuli [default: true]
    #[arg(long, value_name = "BOOL", hide_possible_values = true)]
    tuning: Option<bool>,
    /// Measure whether, how much and how fast the responses changed [default: true]
    #[arg(long, value_name = "BOOL", hide_possible_values = true)]
    change: Option<bool>,
    /// Test the packet model on responses [default: true]
    #[arg(long, value_name = "BOOL", hide_possible_values = true)]
    transfer: Option<bool>,
    /// Test plasticity and measure learning, which compare and plan need [default: true]
    #[arg(long, value_name = "BOOL", hide_possible_values = true)]
    plasticity: Option<bool>,
}

impl AnalysisFlags {
    pub(super) fn groups_from(&self) -> Option<&PathBuf> {
        self.packets.groups_from.as_ref()
    }
}

#[cfg(test)]
pub(super) mod tests {
    use clap::Args;
    use serde::de::DeserializeOwned;

    use super::*;
    use crate::analysis::Settings;

    /// Every config key has a flag of its name, whose help gives the true default.
    pub(in crate::cli) fn assert_flags_match<
        Flags: Args,
        Keys: Serialize + DeserializeOwned + Default,
    >() {
        let command = Flags::augment_args(clap::Command::new("test"));
        for (key, value) in toml::Table::try_from(Keys::default()).unwrap() {
            let flag = command
                .get_arguments()
                .find(|flag| flag.get_long() == Some(&key.replace('_', "-")));
            let help = flag
                .unwrap_or_else(|| panic!("{key} has no flag"))
                .get_help()
                .unwrap()
                .to_string();
            let value = value.to_string();
            let default = format!(
                "[default: {}]",
                value
                    .trim_matches('"')
                    .strip_suffix(".0")
                    .unwrap_or(value.trim_matches('"'))
            );
            assert!(help.contains(&default), "{key}: {help} lacks {default}");
        }
    }

    #[test]
    fn every_setting_has_a_flag_that_states_its_default() {
        assert_flags_match::<AnalysisFlags, Settings>();
    }
}
