//! The flags of `render` that set up the console.

use std::path::{Path, PathBuf};

use super::channels::{self, find_manual};
use super::midi::Score;
use super::{Result, damping};
use crate::control::binding::{Binding, KeyRange, Rule};
use crate::control::{Console, Voiced, typed};
use crate::engine::{ChannelMap, Settings, Trim};
use crate::organ::{CouplerKind, CouplerSpec, Definition, EnclosureId, SampleSet};

#[derive(clap::Args)]
pub(super) struct ConsoleFlags {
    /// Settings that the editor has exported, or GrandOrgue's .cmb or .yaml; the other flags go over them
    #[arg(long, value_name = "FILE")]
    pub settings: Option<PathBuf>,
    /// The step of their sequencer to play with
    #[arg(long, requires = "settings")]
    step: Option<usize>,
    /// The memory level that the pistons are on, from 1 to 100
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u8).range(1..=Console::MEMORY_LEVELS as i64))]
    level: Option<u8>,
    /// `all`, `none`, `default`, or controls by name, Manual/Name or number, with commas between;
    /// `-NAME` retires one
    #[arg(long, value_name = "LIST", allow_hyphen_values = true)]
    stops: Option<String>,
    /// Makes the keys of FROM play TO as well. SHIFT is in semitones, or `bass`, `melody` or `off`;
    /// may be repeated
    #[arg(long, value_name = "FROM:TO[:SHIFT]")]
    couple: Vec<String>,
    /// The level of a microphone perspective or another fader; `off` mutes; may be repeated
    #[arg(long, value_name = "NAME=DB")]
    mix: Vec<String>,
    /// Stops whose decaying sounds are damped at key-up, named as for --stops
    #[arg(long, value_name = "LIST")]
    damp: Option<String>,
    /// Which manual each MIDI channel plays, as in `1=Great,2-6=2,7=pedal`
    #[arg(long, value_name = "LIST")]
    channels: Option<String>,
}

impl ConsoleFlags {
    /// The score is fitted to it on the way. `chosen` are the ids of the parameters that `--set` has given.
    pub(super) fn console(
        &self,
        set: &SampleSet,
        score: &mut Score,
        settings: &mut Settings,
        chosen: &[&str],
    ) -> Result<Console> {
        let definition = set.definition();
        let couplers: Vec<_> =
            self.couple.iter().map(|it| added_coupler(it, definition)).collect::<Result<_>>()?;
        let console = Console::alone(set.clone(), &couplers);
        if let Some(file) = &self.settings {
            import(file, &console, settings, chosen)?;
        }
        settings.channels = self
            .channels
            .as_ref()
            .map_or(Ok(console.channels()), |it| channels::parse(it, definition))?;
        if self.channels.is_some() {
            free_channels(&console, &settings.channels);
        }
        score.fit(&console, &mut settings.channels);
        for (channel, &manual) in settings.channels.0.iter().enumerate() {
            console.set_channel(channel, manual);
        }
        if score.draws_stops(console.definition()) {
            console.draw(definition.controls.entries().map(|(id, it)| (id, it.engaged)));
        }
        if let Some(level) = self.level {
            console.set_level(level.into());
        }
        match self.step {
            Some(step) if (1..=console.steps()).contains(&step) => console.go_to(step),
            Some(step) => {
                return Err(format!(
                    "--step: there is no step {step}; the sequencer has {}",
                    console.steps()
                )
                .into());
            }
            None => {}
        }
        if let Some(list) = &self.stops {
            let drawn = set.registration(list).map_err(|cause| format!("--stops: {cause}"))?;
            console.draw(drawn.entries().map(|(id, &on)| (id, on)));
        }
        console
            .draw(couplers.iter().filter_map(|&it| Some((console.additions().control(it)?, true))));
        let damped = damping::parse(self.damp.as_deref().unwrap_or("none"), set)?;
        for id in damped {
            console.set_damped(id, true);
        }
        for entry in &self.mix {
            mix(entry, &console)?;
        }
        if settings.crescendo_percent > 0.0 {
            console.set_crescendo(settings.crescendo_percent / 100.0);
        }
        Ok(console)
    }
}

fn import(file: &Path, console: &Console, settings: &mut Settings, chosen: &[&str]) -> Result<()> {
    let import = console.read_import(file)?;
    if let Some(gain_db) = import.sound.gain_db.filter(|_| !chosen.contains(&"gain")) {
        settings.gain_db = gain_db;
    }
    if let Some(it) = import.sound.temperament.filter(|_| !chosen.contains(&"temperament")) {
        settings.temperament = it;
    }
    if let Some(news) = console.take_in(&import, settings.temperament) {
        eprintln!("warning: {news}");
    }
    Ok(())
}

/// Takes the channels that a map names from the keyboards that are bound to them.
fn free_channels(console: &Console, map: &ChannelMap) {
    console.change_bindings(|table| {
        for bound in table.clone().iter() {
            let Rule::Keys(keys) = bound.binding.rule else { continue };
            table.remove(|part, it| part == bound.part && *it == bound.binding);
            for channel in (0..16).filter(|&it| keys.is_on(it) && map.0[usize::from(it)].is_none())
            {
                let rule = Rule::Keys(KeyRange { channel: Some(channel), ..keys });
                table.add(bound.part, Binding { rule, ..bound.binding.clone() });
            }
        }
    });
}

fn added_coupler(text: &str, organ: &Definition) -> Result<CouplerSpec> {
    let manual =
        |name: &str| find_manual(name.trim(), organ).map_err(|cause| format!("--couple: {cause}"));
    let (from, to, shift) = match text.split(':').collect::<Vec<_>>()[..] {
        [from, to] => (from, to, "0"),
        [from, to, shift] => (from, to, shift.trim()),
        _ => return Err(format!("--couple: `{text}` is not FROM:TO or FROM:TO:SHIFT").into()),
    };
    let (source, destination) = (manual(from)?, manual(to)?);
    let of_kind = |kind| CouplerSpec::between(source, destination).find(|it| it.kind == kind);
    let added_coupler = match shift.to_lowercase().as_str() {
        "bass" => of_kind(CouplerKind::Bass),
        "melody" => of_kind(CouplerKind::Melody),
        "off" => of_kind(CouplerKind::UnisonOff),
        _ => (typed::whole_number(shift, "").filter(|it| (-48..=48).contains(it)))
            .map(|shift| CouplerSpec { source, destination, kind: CouplerKind::Normal, shift }),
    };
    Ok(added_coupler.ok_or_else(|| format!("--couple: `{shift}` is not a shift from -48 to 48, `bass`, `melody`, or `off` on one manual"))?)
}

fn mix(entry: &str, console: &Console) -> Result<()> {
    let (name, level) =
        entry.rsplit_once('=').ok_or_else(|| format!("--mix: `{entry}` is not NAME=DB"))?;
    let (organ, id) = (console.definition(), find_fader(name, console)?);
    if typed::word(level) == "off" {
        console.set_muted(id, true);
        return Ok(());
    }
    let gain_db = typed::number(level, "dB").filter(|it| (-120.0..=24.0).contains(it));
    let gain_db = gain_db
        .ok_or_else(|| format!("--mix: `{level}` is not `off` or a level from -120 to 24 dB"))?;
    console.set_swell(id, 1.0);
    console.set_muted(id, false);
    // A fader itself goes no higher than the set's own level.
    for pipe in
        organ.pipes.ids().filter(|&pipe| organ.faders_of(pipe).contains(&id)).map(Voiced::Pipe)
    {
        console.set_trim(pipe, console.trim(pipe).plus(Trim([gain_db, 0.0, 0.0, 0.0, 0.0])));
    }
    Ok(())
}

/// By its name or its label, or else by a part that only one has.
fn find_fader(wanted: &str, console: &Console) -> Result<EnclosureId> {
    let (organ, labels) = (console.definition(), &console.layout().enclosure_labels);
    let faders = || organ.enclosures.ids().filter(|&id| organ.is_fader(id));
    let names =
        |id: EnclosureId| [&organ.enclosures[id].name, &labels[id]].map(|it| it.to_lowercase());
    let lower = wanted.trim().to_lowercase();
    let partly: Vec<_> =
        faders().filter(|&id| names(id).iter().any(|it| it.contains(&lower))).collect();
    let found = faders()
        .find(|&id| names(id).contains(&lower))
        .or(partly.first().copied().filter(|_| partly.len() == 1));
    let known: Vec<_> = faders().map(|id| labels[id].as_str()).collect();
    let known = if known.is_empty() { "none".to_owned() } else { known.join(", ") };
    Ok(found
        .ok_or_else(|| format!("--mix: there is no fader `{wanted}`; the organ has {known}"))?)
}
