//! The engine on a real sample set.

use std::sync::{Arc, LazyLock};

use plenum::dsp::{Mdct, Window};
use plenum::engine::Event;
use plenum::organ::{self, ControlKind, Id, LoadOptions, Organ, Progress};

use super::player::{Player, peak};
use super::properties::assert_same_at_any_block_size;
use crate::organ::fixtures::demo_path;

static DEMO: LazyLock<Arc<Organ>> = LazyLock::new(|| {
    Arc::new(organ::load(&demo_path(), &LoadOptions::default(), &Progress::default()).unwrap())
});

/// The multiples of the key's frequency that a stop's name promises.
fn multiples(name: &str, note: u8) -> Vec<f64> {
    let feet =
        name.trim_end_matches('\'').rsplit(' ').next().and_then(|feet| feet.parse::<f64>().ok());
    match (feet, note) {
        (Some(feet), _) => vec![8.0 / feet],
        _ if name.starts_with("Cornet") => vec![3.0, 4.0, 5.0],
        // The mixture breaks back as it rises; these are the harmonic numbers of its definition over 8.
        (None, ..61) => vec![4.0, 6.0, 8.0],
        (None, 61..73) => vec![3.0, 4.0, 6.0],
        (None, 73..85) => vec![2.0, 3.0, 4.0],
        (None, _) => vec![1.5, 2.0, 3.0],
    }
}

/// The power in each of 16,384 bins, over both channels.
fn spectrum(audio: &[Vec<f32>; 2]) -> Vec<f32> {
    let mut mdct = Mdct::new(16_384, Window::Kbd).unwrap();
    let (mut power, mut bins) = (vec![0.0; 16_384], vec![0.0; 16_384]);
    for channel in audio {
        for transform in [Mdct::forward, Mdct::forward_sine] {
            transform(&mut mdct, channel, &mut bins);
            power.iter_mut().zip(&bins).for_each(|(power, bin)| *power += bin * bin);
        }
    }
    power
}

#[test]
fn every_speaking_stop_sounds_its_pitch_across_the_compass_and_then_falls_silent() {
    const RATE: u32 = 32_000;
    let stops: Vec<_> = DEMO
        .definition
        .controls
        .entries()
        .filter(|(_, control)| control.kind == ControlKind::Stop)
        .collect();
    assert_eq!(stops.len(), 20);
    for (id, control) in stops {
        let manual = control.manual.unwrap();
        let notes = match DEMO.definition.manuals[manual].is_pedal {
            true => [36, 51, 67],
            false if control.name.starts_with("Cornet") => [53, 66, 91],
            false => [36, 61, 91],
        };
        for note in notes {
            let mut player = Player::new(DEMO.clone(), RATE);
            player.set(|settings| settings.noises = false).send(Event::Cancel).draw(id);
            let power = spectrum(&player.down(manual.index() as u8, note).wait(0.5).stereo(32_768));
            let total: f32 = power.iter().sum();
            let bin_hertz = |bin: usize| (bin as f64 + 0.5) * f64::from(RATE) / 32_768.0;
            // The share of the power within 35 cents, or the window's own width, of any of these.
            let share = |frequencies: &[f64]| {
                let is_near = |bin| {
                    frequencies
                        .iter()
                        .any(|hertz| (bin_hertz(bin) - hertz).abs() < (0.02 * hertz).max(2.0))
                };
                power
                    .iter()
                    .enumerate()
                    .filter(|(bin, _)| is_near(*bin))
                    .map(|(_, power)| power)
                    .sum::<f32>()
                    / total
            };
            let key_hertz = 440.0 * ((f64::from(note) - 69.0) / 12.0).exp2();
            let ranks: Vec<f64> = multiples(&control.name, note)
                .iter()
                .map(|multiple| multiple * key_hertz)
                .collect();
            let harmonics: Vec<f64> =
                ranks.iter().flat_map(|hertz| (1..60).map(move |n| hertz * f64::from(n))).collect();
            let place = format!("{} on {note}", control.name);
            // Nothing much lies between the harmonics, so it is not lower; the fundamental is
            // there, so it is not higher.
            assert!(share(&harmonics) > 0.9, "{place}: {}", share(&harmonics));
            assert!(
                ranks.iter().all(|&hertz| share(&[hertz]) > 1e-3),
                "{place}: {:?}",
                ranks.iter().map(|&hertz| share(&[hertz])).collect::<Vec<_>>()
            );
            assert!(
                peak(&player.up(manual.index() as u8, note).wait(0.1).listen(0.1)) > 1e-5,
                "{place} has no release"
            );
            player.stereo(player.engine.tail());
            player.assert_ended();
        }
    }
}

#[test]
fn block_sizes_1_37_128_and_1024_give_the_same_output() {
    assert_same_at_any_block_size(&DEMO, 48_000);
}
