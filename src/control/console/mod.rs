//! Where the stops, pedals and pistons of one organ stand, and the rules by which they move.
//!
//! The rules are here and nowhere else: editor, automation, MIDI and the command line all move a
//! [`Console`], and [`Console::drive`] tells an engine the result. It is all atomics, so any thread reads
//! and moves it, the audio thread too. A move that names something the organ lacks is ignored.

mod bank;
mod bindings;
mod capture;
mod channels;
mod cmb;
mod combinations;
mod crescendo;
mod drive;
mod history;
mod learn;
mod levels;
mod names;
mod parts;
mod presentation;
mod restore;
mod reversal;
mod saved_levels;
mod scope;
mod sequencer;
mod setup;
mod source;
mod storing;
mod switch_slots;
mod tremulants;
mod trigger;
mod voicing;

use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU32, AtomicU64};
use std::sync::{Arc, OnceLock};

use atomic_float::AtomicF32;

use self::channels::UNMAPPED;
pub(crate) use self::cmb::ImportedSound;
pub use self::combinations::{Button, USER_COMBINATIONS};
pub(crate) use self::combinations::{MOST_DIVISIONALS, MOST_GENERALS, Piston, USER_DIVISIONALS};
use self::crescendo::Crescendo;
use self::history::RegistrationHistory;
pub use self::learn::Learned;
pub(crate) use self::levels::MEMORY_LEVELS;
use self::levels::MemoryLevels;
pub(crate) use self::parts::ConsolePart;
pub use self::parts::Target;
pub(crate) use self::presentation::{ControlReport, from_the_top};
pub(super) use self::reversal::Reversal;
pub(crate) use self::scope::Scope;
pub(crate) use self::sequencer::MOST_STEPS;
use self::sequencer::Sequencer;
pub(crate) use self::setup::Setup;
pub use self::source::Source;
pub(super) use self::switch_slots::SWITCHES;
use self::tremulants::TremulantVoicings;
pub use self::trigger::Trigger;
use self::voicing::Trims;
pub(crate) use self::voicing::Voiced;
use crate::control::binding::{Bindings, Published};
use crate::control::changes::Changes;
use crate::engine::check::{Finding, check};
use crate::organ::{
    AddedCouplers, ConsoleLayout, ControlId, CouplerSpec, Definition, EnclosureId, LoadReport,
    Organ, Pitch, SampleSet, Table,
};

/// An organ that is open, with everything that the user has done to it.
pub struct Console {
    set: SampleSet,
    /// The same with the couplers that are added, which is what the engine plays.
    played: SampleSet,
    additions: AddedCouplers,
    findings: OnceLock<Vec<Finding>>,
    /// The registration that the organ opens with.
    usual: Table<ControlId, bool>,
    pitch: Option<Pitch>,
    source: Source,
    /// The same for all stages of one load.
    pub(crate) load: u64,
    drawn: Table<ControlId, AtomicBool>,
    swell: Table<EnclosureId, AtomicF32>,
    voicings: Table<ControlId, [AtomicF32; 2]>,
    damped: Table<ControlId, AtomicBool>,
    muted: Table<EnclosureId, AtomicBool>,
    trims: Trims,
    tremulants: TremulantVoicings,
    levels: MemoryLevels,
    sequencer: Sequencer,
    crescendo: Crescendo,
    history: RegistrationHistory,
    channels: [AtomicU32; 16],
    learned: Learned,
    bindings: Published<Bindings<ConsolePart>>,
    is_setting: AtomicBool,
    /// Whether Set comes up after one piston.
    is_setting_once: AtomicBool,
    /// The count of presses, above the code of the last piston.
    presses: AtomicU64,
    /// The control of each switch parameter.
    pub(in crate::control) shown: Vec<ControlId>,
    /// And of each extra one.
    pub(in crate::control) extras: Vec<ControlId>,
    pub(in crate::control) changes: Changes,
}

impl Console {
    pub(in crate::control) fn new(
        set: SampleSet,
        unusual: &[CouplerSpec],
        source: Source,
        load: u64,
        changes: &Changes,
    ) -> Self {
        let (organ, mut layout) = (&set.organ, set.layout.clone());
        let (mut definition, usual) =
            (organ.definition.clone(), organ.definition.default_registration());
        let additions = AddedCouplers::to(&mut definition, &mut layout, unusual);
        let controls = &definition.controls;
        Self {
            drawn: controls
                .entries()
                .map(|(id, it)| AtomicBool::new(*usual.get(id).unwrap_or(&it.engaged)))
                .collect(),
            swell: definition.enclosures.map(|_| AtomicF32::new(1.0)),
            voicings: controls.map(|_| Default::default()),
            damped: controls.map(|_| AtomicBool::new(false)),
            muted: definition
                .enclosures
                .ids()
                .map(|id| layout.muted.contains(&id).into())
                .collect(),
            trims: Trims::new(&definition),
            tremulants: TremulantVoicings::new(&definition),
            levels: MemoryLevels::new(combinations::rows(&definition), controls.len()),
            sequencer: Sequencer::new(controls.len()),
            crescendo: Crescendo::new(organ, controls.len()),
            history: RegistrationHistory::new(controls.len()),
            channels: [const { AtomicU32::new(UNMAPPED) }; 16],
            learned: Learned::new(&definition, &layout, usual.len(), changes),
            bindings: Published::default(),
            is_setting: AtomicBool::new(false),
            is_setting_once: AtomicBool::new(false),
            presses: AtomicU64::new(0),
            shown: layout.automated.clone(),
            extras: switch_slots::extras(&layout.automated, usual.len(), controls.len()),
            findings: OnceLock::new(),
            pitch: organ.pitch(),
            played: SampleSet { organ: Arc::new(organ.with(definition)), layout, ..set.clone() },
            changes: changes.clone(),
            usual,
            additions,
            source,
            load,
            set,
        }
    }

    /// One outside any session, with some `unusual` couplers beside those that every organ gets.
    pub(crate) fn alone(set: SampleSet, unusual: &[CouplerSpec]) -> Self {
        Self::new(set, unusual, Source::default(), 0, &Changes::default())
    }

    /// A number that changes whenever it does.
    pub(crate) fn change_count(&self) -> u64 {
        self.changes.count()
    }

    /// The organ.
    pub fn organ(&self) -> &Arc<Organ> {
        &self.set.organ
    }

    /// The organ with the couplers that are added.
    pub(crate) fn played(&self) -> &SampleSet {
        &self.played
    }

    pub(crate) fn definition(&self) -> &Definition {
        self.played.definition()
    }

    pub(crate) fn additions(&self) -> &AddedCouplers {
        &self.additions
    }

    /// The set as it was opened.
    pub(crate) fn set(&self) -> &SampleSet {
        &self.set
    }

    pub(crate) fn layout(&self) -> &ConsoleLayout {
        &self.played.layout
    }

    pub(crate) fn load_report(&self) -> &LoadReport {
        &self.set.report
    }

    /// What `plenum check` would say of it. The first call takes a while.
    pub(crate) fn findings(&self) -> &[Finding] {
        self.findings.get_or_init(|| check(&self.set))
    }

    /// The pitch that it stands at, if its pipes tell.
    pub(crate) fn pitch(&self) -> Option<Pitch> {
        self.pitch
    }

    /// Where it was read from, and how.
    pub fn source(&self) -> &Source {
        &self.source
    }

    /// Its MIDI learn.
    pub fn learned(&self) -> &Learned {
        &self.learned
    }

    /// Whether a control is engaged.
    pub fn is_drawn(&self, id: ControlId) -> bool {
        self.drawn.get(id).is_some_and(|drawn| drawn.load(Relaxed))
    }

    /// Which controls are engaged. It allocates.
    pub fn registration(&self) -> Table<ControlId, bool> {
        self.usual.ids().map(|id| self.is_drawn(id)).collect()
    }

    /// The same, with the couplers that are added.
    pub(crate) fn states(&self) -> Table<ControlId, bool> {
        self.drawn.map(|drawn| drawn.load(Relaxed))
    }

    /// Moves controls as one change, which can be undone.
    pub(crate) fn draw(&self, states: impl IntoIterator<Item = (ControlId, bool)>) {
        let mut is_first = true;
        for (id, on) in states {
            if let Some(drawn) = self.drawn.get(id).filter(|drawn| drawn.load(Relaxed) != on) {
                if std::mem::take(&mut is_first) {
                    self.remember();
                }
                drawn.store(on, Relaxed);
            }
        }
        self.changes.note();
    }

    pub(crate) fn is_muted(&self, id: EnclosureId) -> bool {
        self.muted.get(id).is_some_and(|muted| muted.load(Relaxed))
    }

    pub(crate) fn set_muted(&self, id: EnclosureId, is_muted: bool) {
        if let Some(muted) = self.muted.get(id) {
            muted.store(is_muted, Relaxed);
        }
        self.changes.note();
    }

    /// Where a swell pedal stands, from 0 (shut) to 1.
    pub fn swell(&self, id: EnclosureId) -> f32 {
        self.swell.get(id).map_or(1.0, |pedal| pedal.load(Relaxed))
    }

    pub(crate) fn set_swell(&self, id: EnclosureId, opening: f32) {
        if let Some(pedal) = self.swell.get(id).filter(|_| opening.is_finite()) {
            pedal.store(opening.clamp(0.0, 1.0), Relaxed);
            self.changes.note();
        }
    }
}
