//! Notes the keys of a render that reach no pipe, and says why they did not.

use crate::engine::check::note_ranges;
use crate::engine::{Event, Instrument, Settings};
use crate::organ::{ControlId, Id, ManualId, Organ, Reach, SampleSet, Table};

/// What was played on one manual, with a bit for each note.
#[derive(Clone, Default)]
struct Played {
    notes: u128,
    sounded: u128,
    /// Some notes were transposed beyond those that MIDI has.
    is_beyond: bool,
    /// The registration at its last key, and the notes that sound with it.
    last: Option<(Table<ControlId, bool>, u128)>,
}

pub(super) struct SilenceWatch<'a> {
    organ: &'a Organ,
    set: &'a SampleSet,
    settings: Settings,
    reach: Reach<'a>,
    manuals: Table<ManualId, Played>,
    /// The enclosures that stood shut at every key.
    shut: Vec<bool>,
}

impl<'a> SilenceWatch<'a> {
    pub(super) fn new(set: &'a SampleSet, settings: &Settings) -> Self {
        let organ = &*set.organ;
        Self {
            organ,
            set,
            settings: *settings,
            reach: Reach::new(&organ.definition, |pipe| organ.sounds[pipe].is_some()),
            manuals: organ.definition.manuals.map(|_| Played::default()),
            shut: vec![true; organ.definition.enclosures.len()],
        }
    }

    /// Call it with each event. A key-up counts too, since a stop may be drawn under a held key.
    pub(super) fn hear(&mut self, event: Event, instrument: &Instrument) {
        let (manual, note, velocity) = match event {
            Event::Note { channel, note, velocity } => (
                self.settings.channels.routed(channel.into(), self.manuals.len()),
                i32::from(note) + self.settings.transpose,
                velocity,
            ),
            Event::Key { manual, note, velocity } => (manual, note.into(), velocity),
            _ => return,
        };
        let (Some(played), drawn) = (self.manuals.get_mut(manual), instrument.engaged()) else {
            return;
        };
        let bit = u32::try_from(note).ok().and_then(|note| 1u128.checked_shl(note));
        played.is_beyond |= bit.is_none();
        played.last.take_if(|(last, _)| last != drawn);
        let (_, sounding) =
            played.last.get_or_insert_with(|| (drawn.clone(), self.reach.sounding(drawn, manual)));
        played.notes |= bit.filter(|_| velocity > 0).unwrap_or(0);
        played.sounded |= bit.unwrap_or(0) & *sounding;
        for (shut, &pedal) in self.shut.iter_mut().zip(instrument.swell().iter()) {
            *shut &= pedal == 0.0;
        }
    }

    /// A line for each manual whose notes were lost, or for a render whose `peak` is silence.
    pub(super) fn warnings(&self, peak: f32) -> Vec<String> {
        let organ = &self.organ.definition;
        let mut warnings = Vec::new();
        for (id, played) in self.manuals.entries() {
            let (name, lost) = (&organ.manuals[id].name, played.notes & !played.sounded);
            if lost != 0 && lost == played.notes {
                warnings
                    .push(format!("nothing played on {name} sounded: {}", self.cause(id, lost)));
            } else if lost != 0 {
                let (notes, cause) = (note_ranges(lost), self.cause(id, lost));
                warnings.push(format!("{notes} on {name} did not sound: {cause}"));
            }
            if played.is_beyond {
                warnings.push(format!("`transpose` takes notes on {name} off every keyboard"));
            }
        }
        let mutes = organ
            .enclosures
            .iter()
            .zip(&self.shut)
            .filter(|(it, shut)| **shut && it.closed_gain == 0.0);
        let mutes: Vec<_> = mutes.map(|(enclosure, _)| enclosure.name.as_str()).collect();
        if self.manuals.iter().all(|played| played.notes == 0 && !played.is_beyond) {
            warnings.push("the music has no notes".to_owned());
        } else if !mutes.is_empty() {
            warnings.push(format!(
                "the pipes in {} did not sound: it stood shut throughout, which in this set is silent",
                mutes.join(" and ")
            ));
        } else if peak == 0.0 && warnings.is_empty() {
            warnings.push(
                "nothing sounded: the notes have no length, or their pipes' recordings are silent, \
                 set to no level or meant for other velocities"
                    .to_owned(),
            );
        }
        warnings
    }

    /// Why some notes of a manual reach no pipe with its last registration.
    fn cause(&self, id: ManualId, notes: u128) -> String {
        let (organ, manual) = (&self.organ.definition, &self.organ.definition.manuals[id]);
        let drawn = self.manuals[id].last.as_ref().map(|(drawn, _)| drawn);
        let Some(drawn) = drawn.filter(|_| notes & self.reach.playable(id) != 0) else {
            return match manual.compass.is_empty() {
                true => "it has no keys; see --channels".to_owned(),
                false => format!("its keys are {}", note_ranges(self.reach.playable(id))),
            };
        };
        if Reach::new(organ, |_| true).sounding(drawn, id) & notes != 0 {
            return "the samples of the drawn stops are missing or cannot be read".to_owned();
        }
        let remedy = |control: &ControlId| {
            let mut drawn = drawn.clone();
            drawn[*control] ^= true;
            organ.controls[*control].stops.is_empty()
                && self.reach.sounding(&drawn, id) & notes != 0
        };
        let name = |control: ControlId| {
            format!("{} ({})", self.set.full_label(control), control.index() + 1)
        };
        let is_drawn = |(control, it): &(ControlId, &crate::organ::Control)| {
            drawn[*control] && it.manual == Some(id) && !it.stops.is_empty()
        };
        let stop = organ.controls.entries().find(is_drawn);
        // A stop may wait for several switches at once.
        let needed = stop.and_then(|(control, it)| {
            organ
                .needs(organ.stops[it.stops[0]].switch, drawn, Some(control))?
                .first()
                .map(|it| it.0)
        });
        let single =
            organ.controls.ids().filter(|_| stop.is_some() || !organ.has_stops(id)).filter(remedy);
        match needed.or(single.min_by_key(|&control| !drawn[control])) {
            Some(control) if drawn[control] => format!(
                "{} is engaged; retire it with -{} in --stops",
                name(control),
                control.index() + 1
            ),
            Some(control) if stop.is_none() || self.reach.sounding(drawn, id) == 0 => {
                format!("{} is not engaged; add it to --stops", name(control))
            }
            _ if stop.is_some() => "no drawn stop has pipes there".to_owned(),
            _ => "none of its stops is drawn; see --stops and --channels".to_owned(),
        }
    }
}
