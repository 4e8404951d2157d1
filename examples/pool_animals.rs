//! Tests each effect over six synthetic animals, without writing a file.
//!
//! ```text
//! cargo run --release --example pool_animals
//! ```

use spikecast::Silent;
use spikecast::analysis::{Settings, analyze};
use spikecast::study::{Member, pool};
use spikecast::synth::{Design, World, synthesize};

fn main() -> spikecast::Result<()> {
    let (settings, mut members) = (Settings::default(), Vec::new());
    for animal in 0..6 {
        let recording = synthesize(&Design::new(World::Surprise), animal)?.recording;
        let analysis = analyze(&recording, &settings, animal, &Silent)?;
        members.push(Member::new(
            format!("rat{animal}-day1"),
            format!("rat{animal}"),
            &analysis,
        ));
    }
    for effect in pool(&members, settings.alpha)?.effects {
        println!(
            "{:?}, {} animals: {:?}",
            effect.measure,
            effect.animals.len(),
            effect.test.conclusion
        );
    }
    Ok(())
}
