//! Reads one of GrandOrgue's settings files (`.cmb`), for the organ that it was made on.

use std::collections::HashMap;
use std::path::Path;

use super::ini::{Ini, Section};
use crate::organ::files::error::Cause;
use crate::organ::files::limits::LIST;
use crate::organ::files::text;
use crate::organ::files::warnings::WarningLog;
use crate::organ::files::{File, file_name};
use crate::organ::model::cmb_settings::{
    CmbSettings, EngagedControls, KINDS, Level, SettingsIndex,
};
use crate::organ::{CRESCENDO_STEPS, CombinationId, Id, LoadError, ManualId, PipeId};

const COUNTS: [&str; 4] =
    ["NumberOfStops", "NumberOfCouplers", "NumberOfTremulants", "NumberOfSwitches"];
const BANKED_GENERALS: usize = 1000;
const FRAMES: usize = 1000;

impl SettingsIndex {
    pub(crate) fn import(&self, path: &Path) -> Result<CmbSettings, LoadError> {
        let read = || self.read(&file_name(path), &File::on_disk(path)?.raw_text()?);
        read().map_err(|cause| cause.at(path))
    }

    pub(in crate::organ) fn read(&self, file: &str, bytes: &[u8]) -> Result<CmbSettings, Cause> {
        let ini = Ini::parse(file, text::decode(bytes).into_owned())?;
        let organ = ini
            .section("Organ")
            .ok_or_else(|| Cause::unusable("it is no settings file of Plenum or GrandOrgue"))?;
        let church = organ.get("ChurchName").map(|it| text::tidy(&text::excerpt(it.value)));
        if let Some(other) = church.filter(|church| text::fold(church) != text::fold(&self.church))
        {
            return Err(Cause::unusable(format!(
                "it holds the settings of \"{other}\", and not of \"{}\"",
                self.church
            )));
        }
        let mut strays = 0;
        let mut engaged =
            |name: &str, manual| self.engaged(ini.section(name)?, manual, &mut strays);
        let mut bank = |name: &str, count| {
            (0..count)
                .filter_map(|it| Some((it, engaged(&format!("{name}{}", it + 1), None)?)))
                .collect::<Vec<_>>()
        };
        let (generals, sequence) =
            (bank("SetterGeneral", BANKED_GENERALS), bank("FrameGeneral", FRAMES));
        let mut crescendos = (1..=4)
            .map(|it| bank(&format!("SetterCrescendo{it}_"), CRESCENDO_STEPS))
            .filter(|it| !it.is_empty());
        let (crescendo, more_crescendos) =
            (crescendos.next().unwrap_or_default(), crescendos.count());
        let pistons = self.pistons.iter().enumerate();
        let pistons = pistons
            .filter_map(|(id, (name, manual))| {
                Some((CombinationId::new(id), engaged(name, *manual)?))
            })
            .collect();
        let drawn = self
            .controls
            .iter()
            .filter_map(|(name, id)| Some((*id, ini.section(name)?.flag("DefaultToEngaged")?)));
        let swell = self.enclosures.iter().zip(1..).filter_map(|(id, number)| {
            Some((
                (*id)?,
                ini.section(&format!("Enclosure{number}"))?.real("Value", 0.0..=127.0)? / 127.0,
            ))
        });
        let mut imported = CmbSettings {
            drawn: drawn.collect(),
            swell: swell.collect(),
            pistons,
            generals,
            sequence,
            crescendo,
            ..CmbSettings::default()
        };
        let unvoiced =
            self.levels.iter().filter(|level| !voice(level, &ini, &mut imported.voicing)).count();
        let temperament = organ
            .get("Temperament")
            .map(|it| format!("the temperament \"{}\"", text::excerpt(it.value)));
        let has_midi = text::lines(ini.text()).any(|(_, line)| {
            line.starts_with("NumberOfMIDIEvents=") && !line.trim_end().ends_with("=0")
        });
        imported.left_out = [
            temperament,
            has_midi.then(|| "the MIDI assignments".to_owned()),
            (more_crescendos > 0).then(|| "the crescendos after the first".to_owned()),
            (strays > 0).then(|| format!("{strays} entries for controls that this organ lacks, such as GrandOrgue's own couplers")),
            (unvoiced > 0).then(|| "tracker delays and corrections of automatic tuning".to_owned()),
        ]
        .into_iter()
        .flatten()
        .chain(ini.warnings.take().take_messages())
        .collect();
        Ok(imported)
    }

    /// `None` if the combination is empty.
    fn engaged(
        &self,
        section: Section,
        manual: Option<ManualId>,
        strays: &mut usize,
    ) -> Option<EngagedControls> {
        let mut engaged = Vec::new();
        for (index, (kind, count)) in KINDS.into_iter().zip(COUNTS).enumerate() {
            let item = if manual.is_some() { kind.to_owned() } else { format!("{kind}Number") };
            for (nth, field) in section.list(count, &item, LIST) {
                let Some(number @ 1..) = field.and_then(|it| it.integer(-9999..=9999)) else {
                    continue;
                };
                let named = section
                    .integer(&format!("{kind}Manual{nth:03}"), -1..=999)
                    .and_then(|it| usize::try_from(it).ok());
                let lists = match (manual, named) {
                    (Some(own), _) => {
                        self.manuals.iter().flatten().find(|(id, _)| *id == own).map(|it| &it.1)
                    }
                    (None, Some(named)) => {
                        self.manuals.get(named).and_then(Option::as_ref).map(|it| &it.1)
                    }
                    (None, None) => Some(&self.global),
                };
                match lists.and_then(|lists| lists[index].get(number as usize - 1)) {
                    Some(control) => engaged.extend(control),
                    None => *strays += 1,
                }
            }
        }
        Some(engaged).filter(|it| !it.is_empty())
    }
}

/// Adds what a level differs by from its definition. Returns false if there is more than that.
fn voice(level: &Level, ini: &Ini, voicing: &mut HashMap<PipeId, [f32; 2]>) -> bool {
    let Some(section) = ini.section(&level.section) else { return true };
    let prefix = level.pipe.map_or(String::new(), |number| format!("Pipe{number:03}"));
    let real = |key: &str, range| section.real(&[&prefix, key].concat(), range);
    let ratio =
        real("Amplitude", 0.0..=1000.0).map_or(1.0, |it| it.max(1e-3) / level.amplitude.max(1e-3));
    let db =
        20.0 * ratio.log10() + real("UserGain", -120.0..=40.0).map_or(0.0, |it| it - level.gain_db);
    let replaced = || real("Tuning", -1800.0..=1800.0).map(|it| it - level.cents);
    let cents = real("ManualTuning", -1800.0..=1800.0).or_else(replaced).unwrap_or(0.0);
    for &pipe in level.pipes.iter().filter(|_| db.abs() + cents.abs() > 1e-3) {
        let sums = voicing.entry(pipe).or_default();
        *sums = [sums[0] + db, sums[1] + cents];
    }
    ["Delay", "AutoTuningCorrection"]
        .iter()
        .all(|key| real(key, -1e4..=1e4).is_none_or(|it| it == 0.0))
}
