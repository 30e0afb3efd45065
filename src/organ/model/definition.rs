//! A whole organ: its definition, and the sounds loaded for it.

use std::collections::HashSet;
use std::sync::Arc;

use crate::organ::{
    Combination, CombinationId, Control, ControlId, Coupler, CouplerId, EnclosureId, Manual,
    ManualId, Pipe, PipeId, Sound, Stop, StopId, Switch, SwitchId, Table, TremulantId, WindchestId,
};
use crate::sample::Recording;

/// A swell box, or else a fader if it is in no manual's list.
#[derive(Debug, Clone, PartialEq)]
pub struct Enclosure {
    /// As on its pedal.
    pub name: String,
    /// Its gain when shut, from 0 to 1.
    pub closed_gain: f32,
}

/// How a tremulant is made.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum TremulantKind {
    /// The pipes have recordings with and without it.
    Sampled,
    /// An oscillator moves level and pitch.
    Synthetic {
        /// One beat.
        period_ms: f32,
        /// The swing of the gain around 1, from 0 to 1.
        depth: f32,
        /// The time to reach full depth.
        start_ms: f32,
        /// The time to come to rest.
        stop_ms: f32,
    },
}

/// Shakes the wind of the windchests that list it.
#[derive(Debug, Clone, PartialEq)]
pub struct Tremulant {
    /// It beats while this is on.
    pub switch: SwitchId,
    /// How it is made.
    pub kind: TremulantKind,
}

/// Pipes that share their wind and their swell boxes.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Windchest {
    /// Their gains multiply.
    pub enclosures: Vec<EnclosureId>,
    /// Their gains multiply.
    pub tremulants: Vec<TremulantId>,
}

/// An organ without its audio. Every id in it names an entry of its own tables.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Definition {
    /// The church or instrument.
    pub name: String,
    /// In the order of their MIDI channels: the manuals, then the pedal.
    pub manuals: Table<ManualId, Manual>,
    /// What the organist can draw.
    pub controls: Table<ControlId, Control>,
    /// The logic between the controls and what they act on.
    pub switches: Table<SwitchId, Switch>,
    /// Speaking stops and noises.
    pub stops: Table<StopId, Stop>,
    /// Couplers.
    pub couplers: Table<CouplerId, Coupler>,
    /// Tremulants.
    pub tremulants: Table<TremulantId, Tremulant>,
    /// Swell boxes and faders.
    pub enclosures: Table<EnclosureId, Enclosure>,
    /// Windchests.
    pub windchests: Table<WindchestId, Windchest>,
    /// Each real pipe once; borrowed pipes are resolved and dummies left out.
    pub pipes: Table<PipeId, Pipe>,
    /// The set's generals and divisionals.
    pub combinations: Table<CombinationId, Combination>,
}

impl Definition {
    /// The most keyboards that an organ has: 16 manuals and the pedal.
    pub const MAX_MANUALS: usize = 17;

    /// The name of a control or piston as `Manual/Name`, if it has a manual.
    pub fn full_name(&self, manual: Option<ManualId>, name: &str) -> String {
        manual.map_or(name.to_owned(), |manual| format!("{}/{name}", self.manuals[manual].name))
    }

    /// Whether an enclosure only sets a level, as that of a microphone or a noise does. No manual's
    /// pedal moves it.
    pub fn is_fader(&self, id: EnclosureId) -> bool {
        self.manuals.iter().all(|manual| !manual.enclosures.contains(&id))
    }

    /// Gives every switch the state that follows from the controls. It allocates nothing.
    pub fn settle_switches(
        &self,
        controls: &Table<ControlId, bool>,
        switches: &mut Table<SwitchId, bool>,
    ) {
        for (id, switch) in self.switches.entries() {
            switches[id] = switch.evaluate(controls, switches);
        }
    }

    /// The states that one of the set's pistons gives; none if there is no such piston.
    pub fn piston(&self, id: CombinationId) -> impl Iterator<Item = (ControlId, bool)> {
        self.combinations.get(id).into_iter().flat_map(|piston| &piston.states).copied()
    }

    /// The states that general cancel gives.
    pub fn cancel(&self) -> impl Iterator<Item = (ControlId, bool)> {
        self.controls.entries().filter_map(|(id, control)| Some((id, control.after_cancel?)))
    }
}

/// An organ that is ready to play.
#[derive(Debug, Clone, Default)]
pub struct Organ {
    /// Its console and pipework.
    pub definition: Definition,
    /// What each pipe plays; `None` for a pipe that failed or was left unloaded.
    pub sounds: Table<PipeId, Option<Arc<Sound>>>,
    /// What was wrong with the set, in words, with like faults grouped.
    pub warnings: Vec<String>,
    /// How many distinct sample files the definition names, loaded or not.
    pub sample_files: usize,
    /// The organs of its package, this one among them. Outside a package, only this one.
    pub members: Vec<String>,
}

impl Organ {
    /// Each distinct sound once, with the first pipe that plays it.
    pub fn distinct_sounds(&self) -> impl Iterator<Item = (PipeId, &Arc<Sound>)> {
        let mut seen = HashSet::new();
        let loaded =
            self.sounds.entries().filter_map(|(pipe, sound)| Some((pipe, sound.as_ref()?)));
        loaded.filter(move |(_, sound)| seen.insert(Arc::as_ptr(sound)))
    }

    /// Each distinct recording once.
    pub fn recordings(&self) -> impl Iterator<Item = &Arc<Recording>> {
        let mut seen = HashSet::new();
        self.distinct_sounds()
            .flat_map(|(_, sound)| {
                let attacks = sound.attacks().iter().map(|choice| &choice.attack.recording);
                attacks.chain(sound.releases().iter().map(|choice| &choice.release.recording))
            })
            .filter(move |recording| seen.insert(Arc::as_ptr(recording)))
    }

    /// Another organ with the same sounds.
    pub(crate) fn with(&self, definition: Definition) -> Self {
        let (sounds, warnings, members) =
            (self.sounds.clone(), self.warnings.clone(), self.members.clone());
        Self { definition, sounds, warnings, sample_files: self.sample_files, members }
    }

    pub(crate) fn is_streamed(&self) -> bool {
        self.recordings().any(|recording| recording.pcm.streamed().is_some())
    }

    /// The memory that its recordings and alignment tables take.
    pub fn memory_bytes(&self) -> usize {
        let tables: usize = self.distinct_sounds().map(|(_, sound)| sound.table_bytes()).sum();
        tables + self.recordings().map(|recording| recording.bytes()).sum::<usize>()
    }
}
