//! The voicing in a `.cmb`, from the organ through windchests and ranks to single pipes.

use std::collections::HashMap;

use crate::organ::formats::grandorgue::ini::{Ini, Section};
use crate::organ::model::cmb_index::{Level, SettingsIndex};
use crate::organ::model::cmb_settings::CmbVoicing;
use crate::organ::{Omissions, PipeId};

/// Each is -1 unless the user has chosen.
const LOADING_KEYS: [&str; 6] =
    ["BitsPerSample", "Compress", "Channels", "LoopLoad", "AttackLoad", "ReleaseLoad"];
/// Stands for an amplitude of 0, in percent.
const FAINTEST: f32 = 1e-3;

pub(super) fn read(
    index: &SettingsIndex,
    ini: &Ini,
    left_out: &mut Omissions,
) -> HashMap<PipeId, CmbVoicing> {
    let mut all = HashMap::<_, CmbVoicing>::new();
    for level in &index.levels {
        let section = ini.section(&level.section);
        let mut own = section.map(|it| voicing(level, it, left_out)).unwrap_or_default();
        own.gain_db +=
            level.fader.as_ref().and_then(|it| fader_db(ini.section(it)?)).unwrap_or(0.0);
        for &pipe in level.pipes.iter().filter(|_| own != CmbVoicing::default()) {
            let sum = all.entry(pipe).or_default();
            sum.gain_db += own.gain_db;
            sum.cents += own.cents;
            sum.retuned_cents += own.retuned_cents;
            sum.tail_ms = sum.tail_ms.into_iter().chain(own.tail_ms).reduce(f32::min);
            if own.tone_balance != 0.0 {
                sum.tone_balance = own.tone_balance;
            }
        }
    }
    all
}

/// `None` for one that a pedal moves: where that was left is no voicing.
fn fader_db(section: Section) -> Option<f32> {
    let value = section.real("Value", 0.0..=127.0)?;
    let is_still = section.count("NumberOfMIDIEvents", usize::MAX) == 0;
    is_still.then(|| 20.0 * (value.max(FAINTEST) / 127.0).log10())
}

/// What one level differs by from its definition.
fn voicing(level: &Level, section: Section, left_out: &mut Omissions) -> CmbVoicing {
    let prefix = level.pipe.map_or(String::new(), |number| format!("Pipe{number:03}"));
    let get = |key: &str| section.get(&[&prefix, key].concat());
    let real = |key, range| get(key)?.real(range);
    let cents = |key| real(key, -1800.0..=1800.0);
    // A file repeats the definition's values, rounded.
    let changed = |difference: f32| if difference.abs() > 1e-3 { difference } else { 0.0 };
    let ratio = real("Amplitude", 0.0..=1000.0)
        .map_or(1.0, |it| it.max(FAINTEST) / level.amplitude.max(FAINTEST));
    let gain_db = real("UserGain", -120.0..=40.0).map_or(0.0, |it| it - level.gain_db);
    let replaced = || cents("Tuning").map(|it| it - level.cents);
    for (kind, is_there) in [
        ("tracker delays", real("Delay", 0.0..=1e4).is_some_and(|it| it != level.delay_ms)),
        ("audio groups", get("AudioGroup").is_some()),
        ("ignoring the samples' pitch", get("IgnorePitch").is_some_and(|it| it.value == "Y")),
        (
            "how samples are loaded",
            LOADING_KEYS.iter().any(|key| get(key).is_some_and(|it| it.value != "-1")),
        ),
    ] {
        if is_there {
            left_out.name(kind, &level.section);
        }
    }
    CmbVoicing {
        gain_db: changed(20.0 * ratio.log10() + gain_db),
        cents: changed(cents("ManualTuning").or_else(replaced).unwrap_or(0.0)),
        retuned_cents: cents("AutoTuningCorrection").unwrap_or(0.0),
        tail_ms: real("ReleaseTail", 0.0..=60_000.0).filter(|&it| it > 0.0),
        tone_balance: real("ToneBalance", -100.0..=100.0).unwrap_or(0.0),
    }
}
