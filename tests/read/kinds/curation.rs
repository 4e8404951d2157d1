//! The newest curation counts.

use super::*;
use crate::names;

#[test]
fn phy_beats_bombcell_which_beats_a_stale_export() {
    let recording = open("curation/phy", "");
    assert_eq!(
        (names(&recording), column(&recording, "label")),
        (vec!["0", "1"], vec!["good", "mua"])
    );
    assert_eq!(column(&recording, "depth"), ["10", "20"]);
    assert_warns(&recording, &["Bombcell calls the clusters \"0\" noise"]);
}

#[test]
fn alf_clusters_have_all_their_attributes_and_their_channels_area() {
    assert_eq!(names(&open("curation/alf", "units = 'good'")), ["0", "2"]);
    assert_eq!(
        names(&open(
            "curation/alf",
            "unit_filter = ['area=CA1,DG', 'amps<=0.2']"
        )),
        ["1"]
    );
}

#[test]
fn cellexplorers_tags_reach_the_spikes_beside_them() {
    let recording = open("curation/rat", "event_table = 'light'");
    assert_eq!(
        (names(&recording), column(&recording, "brainRegion")),
        (vec!["1", "3"], vec!["CA1", "CA3"])
    );
    let [light] = recording.events() else {
        panic!("{:?}", recording.events())
    };
    assert_eq!(
        (light.onset.seconds(), light.offset.unwrap().seconds()),
        (20.0, 30.0)
    );
}

#[test]
fn an_electrodes_label_does_not_hide_a_coded_quality() {
    assert_eq!(names(&open("identity/waveforms.nwb", "")), ["0", "2"]);
}
