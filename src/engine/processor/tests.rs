//! Summed tails of voiced pipes on separate outputs, which only the crate itself can set up.

use std::f64::consts::TAU;
use std::sync::Arc;

use super::Engine;
use crate::dsp::resample::Kernel;
use crate::engine::{Config, Event, Instrument, InstrumentDetails, Settings, Trim};
use crate::organ::*;
use crate::sample::{Attack, Loop, Markers, Pcm, Recording, Release, Samples};

const RATE: u32 = 48_000;
/// The first key plays a crowd at a low pitch, and the second a pipe on each output.
const KEYS: [u8; 2] = [60, 61];
const CROWD: usize = 300;
const CROWD_HZ: f64 = 300.0;
/// A tail that has joined a sum has lost this.
const CENTS: f32 = 0.9;
/// Each output's pipe: its frequency, brightness and balance.
const VOICED: [(f64, f32, f32); 4] =
    [(1000.0, 0.0, 60.0), (3000.0, 9.0, 0.0), (5000.0, -12.0, -40.0), (7000.0, 0.0, 0.0)];

fn tone(hz: f64) -> Arc<Sound> {
    let samples = (0..4 * RATE).map(|at| 0.01 * (TAU * hz * f64::from(at) / 48e3).sin() as f32);
    let pcm = Pcm::new(Samples::Float(samples.collect()), true);
    let recording = Arc::new(Recording::new(pcm, RATE, Markers::default()));
    let attack = Attack::new(recording.clone(), 0, vec![Loop { start: 4800, end: 14_399 }], 0);
    let release = ReleaseChoice::always(Release { recording, start: 19_200, end: 2 * RATE });
    Arc::new(Sound::new(String::new(), vec![AttackChoice::always(attack)], vec![release]))
}

/// Both channels of each output, from when the pipes' tails have had time to join.
fn tails(has_crowd: bool) -> [[Vec<f32>; 2]; 4] {
    let mut organ = Organ::default();
    let crowd = std::iter::repeat_n(tone(CROWD_HZ), CROWD);
    organ.sounds = VOICED.map(|it| tone(it.0)).into_iter().chain(crowd).map(Some).collect();
    let definition = &mut organ.definition;
    let manual = definition.manuals.push(Manual::new("Manual", false, KEYS[0]..=KEYS[1]));
    let chest = definition.windchests.push(Windchest::default());
    let pipe = Pipe { tuning_cents: CENTS, ..Pipe::new("Rank", 60, chest, manual) };
    definition.pipes = organ.sounds.map(|_| pipe.clone());
    let (pipes, crowd) = definition.pipes.ids().partition(|id| id.index() < VOICED.len());
    let switch = definition.switches.push(Switch { function: Function::And, inputs: Vec::new() });
    let action = StopAction::Keys(vec![crowd, pipes]);
    definition.stops.push(Stop { name: String::new(), manual, switch, action, is_noise: false });
    let outputs = definition.pipes.ids().map(|id| id.index() % VOICED.len()).collect();

    let settings = Settings { gain_db: 0.0, detune_cents: 0.0, ..Settings::default() };
    let mut engine = Engine::new(Config { rate: RATE as f32, outputs: 4, seed: 0 }, &settings);
    let (organ, drawn) = (Arc::new(organ), Table::default());
    let details = InstrumentDetails { outputs: Some(&outputs), ..InstrumentDetails::default() };
    drop(engine.install(Instrument::with_details(organ, &drawn, Kernel::fastest(), details)));
    for (index, (_, brightness_db, balance)) in VOICED.into_iter().enumerate() {
        engine.trim(PipeId::new(index), Trim([0.0, 0.0, brightness_db, balance, 0.0]));
    }
    let mut heard = VOICED.map(|_| [vec![0.0; 19_200], vec![0.0; 19_200]]);
    let mut play = |note, velocity| {
        engine.handle(Event::Key { manual, note, velocity });
        engine.process(&mut heard.each_mut().map(|it| it.each_mut().map(Vec::as_mut_slice)));
    };
    let [crowd, pipes] = KEYS;
    for (note, velocity) in [(crowd, has_crowd.into()), (pipes, 1), (crowd, 0), (pipes, 0), (0, 0)]
    {
        play(note, velocity);
    }
    heard
}

/// The amplitude and the phase of a frequency, under a Hann window.
fn partial(audio: &[f32], hz: f64) -> (f64, f64) {
    let (mut real, mut imaginary) = (0.0, 0.0);
    for (at, &sample) in audio.iter().enumerate() {
        let windowed = f64::from(sample) * (1.0 - (TAU * at as f64 / audio.len() as f64).cos());
        let (sin, cos) = (TAU * hz * at as f64 / f64::from(RATE)).sin_cos();
        (real, imaginary) = (real + windowed * cos, imaginary - windowed * sin);
    }
    (2.0 * real.hypot(imaginary) / audio.len() as f64, imaginary.atan2(real))
}

#[test]
fn summed_tails_keep_their_output_brightness_and_balance() {
    let [alone, summed] = [false, true].map(tails);
    for (output, (hz, ..)) in VOICED.into_iter().enumerate() {
        for (alone, summed) in alone[output].iter().zip(&summed[output]) {
            let [alone, summed] = [alone, summed].map(|it| [&it[..2400], &it[2400..4800]]);
            let own_hz = hz * (f64::from(CENTS) / 1200.0).exp2();
            let db = 20.0 * (partial(summed[0], hz).0 / partial(alone[0], own_hz).0).log10();
            assert!(db.abs() < 0.02, "output {output}: {db} dB");
            let cents = |[first, second]: [&[f32]; 2]| {
                let turns = (partial(second, hz).1 - partial(first, hz).1) / TAU;
                1200.0 * (1.0 + (turns - turns.round()) / 0.05 / hz).log2()
            };
            assert!((cents(alone) - f64::from(CENTS)).abs() < 0.02 && cents(summed).abs() < 0.02);
            for (other, ..) in VOICED.into_iter().filter(|it| it.0 != hz) {
                assert!(partial(summed[0], other).0 < 1e-6, "{other} Hz on output {output}");
            }
        }
    }
    let level = |output: usize, side: usize| partial(&summed[output][side], VOICED[output].0).0;
    assert!((level(0, 0) / level(0, 1) - 0.4).abs() < 1e-3);
    assert!(level(1, 0) > 2.0 * level(3, 0) && level(2, 0) < 0.5 * level(3, 0));
}
