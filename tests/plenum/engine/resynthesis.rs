//! The path through MDCT and IMDCT on the output.

use plenum::dsp::Window;
use plenum::engine::monitor::Analysis;
use plenum::engine::{BAND_HZ, Settings, voicing_db};

use super::player::{Player, amplitude, assert_near, peak, roughness};
use super::workshop::{LEVEL, RATE, Workshop, recording, sound, steady, struck};

fn tone(hertz: f64) -> Player {
    Workshop::of(&sound(vec![steady(hertz)], Vec::new())).play()
}

#[test]
fn flat_it_returns_its_input_to_120_db_exactly_as_late_as_it_reports() {
    let mut attack = struck(100.0);
    let noise = |channel: usize, time: f64| {
        fastrand::Rng::with_seed(time.to_bits() + channel as u64).f64() - 0.5
    };
    attack.attack.recording = recording(RATE, 0.5, noise);
    let sound = sound(vec![attack], Vec::new());
    let input = Workshop::of(&sound).play().down(0, 60).stereo(20_000);
    let settings =
        Analysis::SIZES.into_iter().flat_map(|size| Window::ALL.map(|window| (size, window)));
    for ((size, window), block) in settings.zip([1, 37, 128, 1024].into_iter().cycle()) {
        let mut player = Workshop::of(&sound).play();
        player.block = block;
        player.set(|settings| {
            (settings.resynthesis, settings.frame, settings.window) = (true, size, window)
        });
        let latency = player.engine.latency();
        for (input, output) in input.iter().zip(player.down(0, 60).stereo(20_000 + latency)) {
            let delayed = std::iter::repeat_n(&0.0, latency).chain(input);
            let error: Vec<f32> =
                delayed.zip(output).map(|(input, output)| input - output).collect();
            assert!(peak(&error) < 1e-6 * peak(input), "{size} {window:?}: {}", peak(&error));
        }
    }
}

#[test]
fn a_tilt_gives_a_tone_the_gain_of_the_curve_and_no_alias_above_60_db() {
    for (hertz, window) in [
        (1000.0, Window::Sine),
        (1000.0, Window::Kbd),
        (1000.0, Window::Vorbis),
        (3000.0, Window::Sine),
    ] {
        let bands: [f32; 8] = std::array::from_fn(|band| 12.0 - 24.0 * band as f32 / 7.0);
        let mut player = tone(hertz);
        player.set(|settings| {
            (settings.resynthesis, settings.window, settings.bands_db) = (true, window, bands)
        });
        let heard = player.down(0, 60).wait(0.2).listen(0.5);
        let level = amplitude(&heard, hertz / f64::from(RATE));
        assert_near(level, LEVEL * 10f32.powf(voicing_db(&bands, hertz as f32) / 20.0), 0.002);
        // The tone repeats every millisecond, and no alias of the hop does.
        let aliases: Vec<f32> = heard.iter().zip(&heard[480..]).map(|(a, b)| a - b).collect();
        assert!(peak(&aliases) < 1e-3 * level, "{}", peak(&aliases) / level);
    }
}

#[test]
fn changing_any_setting_while_it_plays_does_not_click() {
    let changes: [fn(&mut Settings); 7] = [
        |settings| settings.resynthesis = true,
        |settings| settings.frame = 4096,
        |settings| settings.window = Window::Kbd,
        |settings| settings.frame = 64,
        |settings| settings.bands_db = [-12.0; 8],
        |settings| settings.bands_db = [0.0; 8],
        |settings| settings.resynthesis = false,
    ];
    for pause in [0.003, 0.2] {
        let (mut player, mut heard) = (tone(BAND_HZ[3].into()), Vec::new());
        player.down(0, 60).wait(0.4);
        for change in changes {
            heard.extend(player.set(change).listen(pause));
        }
        heard.extend(player.listen(0.2));
        assert!(roughness(&heard, 500.0 / f64::from(RATE)) < 1e-3 * LEVEL);
        assert_near(peak(&heard[heard.len() - 1000..]), LEVEL, 0.01);
        assert_eq!(player.engine.latency(), 0);
    }
}
