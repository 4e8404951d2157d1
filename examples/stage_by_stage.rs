//! The analysis of Luczak, McNaughton & Kubo (2022), one stage at a time, on a synthetic recording.

use spikecast::analysis::predictor::Predictor;
use spikecast::analysis::{
    TestSettings, groups, packets, plasticity, prediction, responses, transfer,
};
use spikecast::synth::{Design, World, synthesize};
use spikecast::{Result, Silent};

fn main() -> Result<()> {
    let seed = 0;
    let tests = TestSettings::default();
    let recording = synthesize(&Design::new(World::Surprise), seed)?.recording;

    // Fig. 4: do early responses predict late ones?
    let responses = responses::measure(&recording, &Default::default(), &Silent)?;
    let prediction = prediction::cross_validate(&responses, &tests, seed, &Silent)?;
    println!("Prediction: {:?}", prediction.summary().verdict);

    // Fig. 6: does a model learnt from spontaneous packets predict them too?
    let packets = packets::detect(&recording, &Default::default(), seed, &Silent)?;
    let groups = groups::cluster(&packets, &Default::default(), seed, &Silent)?;
    let model = Predictor::fit_to_packets(&recording, &packets, &groups, &Default::default())?;
    let transfer = transfer::test(&model, &responses, &tests, seed, &Silent)?;
    println!("Packets: {}", packets.list().len());
    println!("Transfer: {:?}", transfer.summary().verdict);

    // Fig. 5: do the units that exceed that model's expectation grow most?
    let plasticity = plasticity::test(&responses, Some(&model), &tests, seed, &Silent)?;
    println!("Plasticity: {:?}", plasticity.summary().overall);
    println!("{}", plasticity.units());
    Ok(())
}
