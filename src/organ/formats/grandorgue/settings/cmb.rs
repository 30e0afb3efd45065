//! Reads a `.cmb`, which has the syntax and the sections of its set's definition.

use super::{cmb_combinations, cmb_midi, cmb_voicing};
use crate::organ::files::text;
use crate::organ::files::warnings::WarningLog;
use crate::organ::formats::grandorgue::ini::{Ini, Section};
use crate::organ::model::cmb_index::SettingsIndex;
use crate::organ::model::cmb_settings::{CmbPart, CmbSettings};

/// GrandOrgue takes a volume above this for 0 dB.
const LOUDEST_DB: f32 = 20.0;
/// None, and the arrows that GrandOrgue gives its sequencer.
const USUAL_SHORTCUTS: [&str; 4] = ["0", "37", "39", "40"];

/// `organ` is its section `[Organ]`.
pub(super) fn read(index: &SettingsIndex, organ: Section) -> CmbSettings {
    let (ini, volume) = (organ.ini, organ.real("Volume", -1000.0..=1000.0));
    let mut settings = CmbSettings {
        volume_db: volume.map(|db| if db > LOUDEST_DB { 0.0 } else { db }),
        temperament: organ.get("Temperament").map(|it| text::excerpt(it.value)),
        ..CmbSettings::default()
    };
    let first_divisional = cmb_combinations::first_divisional(index, ini);
    let parts = cmb_midi::parts(index, ini, first_divisional);
    read_enclosures(index, ini, &mut settings);
    let left_out = &mut settings.left_out;
    settings.setter = cmb_combinations::read(index, ini, first_divisional, left_out);
    settings.assignments = cmb_midi::read(ini, &parts, left_out);
    settings.voicing = Some(cmb_voicing::read(index, ini, left_out));
    for section in ini.sections() {
        match (parts.get(&section.line()), section.flag("DefaultToEngaged")) {
            (Some(&Some(CmbPart::Control(control))), Some(on)) => {
                settings.drawn.push((control, on))
            }
            (None, Some(true)) => {
                left_out
                    .name("drawn controls that this organ lacks", text::excerpt(section.title()));
            }
            _ => {}
        }
        let keys = ["ShortcutKey", "PlusKey", "MinusKey"];
        if keys
            .iter()
            .filter_map(|key| section.get(key))
            .any(|it| !USUAL_SHORTCUTS.contains(&it.value))
        {
            left_out.name("shortcuts on the computer's keyboard", text::excerpt(section.title()));
        }
    }
    let is_changed = |(key, usual)| {
        ini.section("Metronome").and_then(|it| it.get(key)).is_some_and(|it| it.value != usual)
    };
    if [("BPM", "80"), ("MeasureLength", "4")].into_iter().any(is_changed) {
        left_out.note("the metronome");
    }
    for fault in ini.warnings.take().take_messages() {
        left_out.note(&fault);
    }
    settings
}

fn read_enclosures(index: &SettingsIndex, ini: &Ini, settings: &mut CmbSettings) {
    for (enclosure, number) in index.enclosures.iter().zip(1..) {
        let section = ini.section(&format!("Enclosure{number}"));
        let Some(((id, closed_gain), section)) = enclosure.zip(section) else { continue };
        settings.swell.extend(section.real("Value", 0.0..=127.0).map(|value| (id, value / 127.0)));
        let level = section.real("AmpMinimumLevel", 0.0..=100.0);
        if level.is_some_and(|level| (level - 100.0 * closed_gain).abs() >= 1.0) {
            settings.left_out.name("the level of a shut swell box", section.title());
        }
    }
}
