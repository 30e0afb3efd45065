//! The crescendo that any organ starts with: its stops from the softest and lowest to the loudest and
//! highest, each division at its own pace.

use super::Reach;
use super::halves::StopCompass;
use super::initial::feet_within;
use crate::organ::model::spelling;
use crate::organ::{ControlId, ControlKind, CouplerKind, Definition, ManualId, Organ, Table};

pub(crate) const CRESCENDO_STEPS: usize = 32;
/// A stop comes as late as one that is this much louder, for each octave that it lies above the
/// division's own pitch, and for each below it.
const OCTAVE_DB: [f32; 2] = [5.0, 7.0];
/// The step at which the first unison coupler comes.
const FIRST_COUPLER: usize = 14;
/// Parts of the names of stops that beat, or are no pipes.
const LEFT_OUT: [&str; 21] = [
    "celest", "célest", "coelest", "cœlest", "unda", "schweb", "zweving", "umana", "fiffar",
    "piffar", "bifar", "angelica", "glock", "chime", "carillon", "harp", "stern", "pauk", "vogel",
    "drum", "trem",
];

/// A stop or both its halves, with its place in the order of its division.
struct Entrant {
    ids: Vec<ControlId>,
    manual: ManualId,
    weight_db: f32,
}

impl Organ {
    /// For each control, the step from 1 at which the crescendo engages it.
    pub(crate) fn crescendo(&self) -> Table<ControlId, Option<usize>> {
        let organ = &self.definition;
        let mut stops = self.entrants();
        stops.sort_by(|a, b| a.weight_db.total_cmp(&b.weight_db));
        let reach = Reach::new(organ, |pipe| self.sounds[pipe].is_some());
        let (mut steps, mut drawn) =
            (organ.controls.map(|_| None), organ.controls.map(|it| it.engaged));
        for (id, on) in organ.cancel() {
            drawn[id] = on;
        }
        for id in organ.helpers(&reach, &drawn, &stops) {
            (steps[id], drawn[id]) = (Some(1), true);
        }
        let mut manuals: Vec<_> = organ.manuals.ids().collect();
        manuals.sort_by_key(|&manual| !organ.has_stops(manual));
        for &manual in &manuals {
            let mut sounding = reach.sounding(&drawn, manual);
            let is_own = |stop: &&Entrant| stop.manual == manual || !organ.has_stops(manual);
            for stop in stops.iter().filter(is_own) {
                if sounding == reach.playable(manual) {
                    break;
                }
                let mut trial = drawn.clone();
                for &id in &stop.ids {
                    trial[id] = true;
                }
                let now = reach.sounding(&trial, manual);
                if now & !sounding != 0 {
                    (drawn, sounding) = (trial, now);
                    for &id in &stop.ids {
                        steps[id] = Some(1);
                    }
                }
            }
        }
        for manual in manuals {
            let later: Vec<_> = stops
                .iter()
                .filter(|it| it.manual == manual && steps[it.ids[0]].is_none())
                .collect();
            for (stop, nth) in later.iter().zip(1..) {
                for &id in &stop.ids {
                    steps[id] = Some(1 + (nth * (CRESCENDO_STEPS - 1)).div_ceil(later.len()));
                }
            }
        }
        for (nth, id) in organ.unison_couplers(&drawn).enumerate() {
            steps[id].get_or_insert((FIRST_COUPLER + 2 * nth).min(CRESCENDO_STEPS));
        }
        steps
    }

    fn entrants(&self) -> Vec<Entrant> {
        let organ = &self.definition;
        let (stops, weights_db): (Vec<_>, Vec<_>) =
            organ.controls.ids().filter_map(|id| self.weigh(id)).unzip();
        let halves = organ.halves(&stops);
        let entrant = |stop: &StopCompass| {
            let pair = halves.iter().find(|pair| pair.contains(&stop.id));
            let ids = pair.map_or(vec![stop.id], |pair| pair.to_vec());
            let own = stops.iter().zip(&weights_db).filter(|(it, _)| ids.contains(&it.id));
            let weight_db = own.map(|(_, weight_db)| weight_db).sum::<f32>() / ids.len() as f32;
            (ids[0] == stop.id).then_some(Entrant { ids, manual: stop.manual, weight_db })
        };
        stops.iter().filter_map(entrant).collect()
    }

    /// A stop that takes part, and how loud it counts as in dB.
    fn weigh(&self, id: ControlId) -> Option<(StopCompass, f32)> {
        let (organ, control) = (&self.definition, &self.definition.controls[id]);
        let name = spelling::fold(&control.name);
        // A "Sharp" mixture is no harp, nor a "Fundamental" an unda maris.
        let is_named = |part: &&str| {
            name.match_indices(part)
                .any(|(at, _)| part.len() > 4 || !name[..at].ends_with(char::is_alphabetic))
        };
        if control.kind != ControlKind::Stop || control.hidden || LEFT_OUT.iter().any(is_named) {
            return None;
        }
        let stops: Vec<_> =
            control.stops.iter().map(|&it| &organ.stops[it]).filter(|it| it.speaks()).collect();
        let manual = stops.first()?.manual;
        // The power of each key, and its mean pitch in octaves above 8'.
        let key = |key: usize| {
            let pipes = stops.iter().flat_map(|stop| stop.pipes_of(key)).filter_map(|&pipe| {
                let attack = &self.sounds[pipe].as_ref()?.attacks().first()?.attack;
                let power = (organ.pipes[pipe].gain * attack.steady_level()).powi(2);
                let hertz = f64::from(attack.recording.rate) / attack.tone_period()?;
                let note =
                    crate::dsp::note_of(hertz) as f32 + organ.pipes[pipe].tuning_cents / 100.0;
                Some((
                    power,
                    (note - (organ.manuals[manual].first_note + key as i32) as f32) / 12.0,
                ))
            });
            let (power, moment) = pipes.fold((0.0, 0.0), |sums, (power, octaves)| {
                (sums.0 + power, sums.1 + power * octaves)
            });
            (power > 0.0).then(|| [10.0 * power.log10(), moment / power])
        };
        let keys: Vec<_> = (0..organ.manuals[manual].keys).filter_map(key).collect();
        let median = |part: usize| crate::dsp::median(keys.iter().map(|key| key[part]));
        let octaves = feet_within(&control.name).map_or(median(1)?, |feet| (8.0 / feet).log2());
        let octaves = octaves + f32::from(u8::from(organ.manuals[manual].is_pedal));
        let weight_db = median(0)? + OCTAVE_DB[usize::from(octaves < 0.0)] * octaves.abs();
        let has_pipe = |&key: &usize| stops.iter().any(|stop| !stop.pipes_of(key).is_empty());
        let piped = (0..organ.manuals[manual].keys).filter(has_pipe);
        Some((StopCompass { id, manual, keys: piped.clone().min()?..=piped.max()? }, weight_db))
    }
}

impl Definition {
    /// The ventils and couplers that the organ opens with, and without which some of these stops or
    /// some keys would be silent.
    fn helpers(
        &self,
        reach: &Reach,
        cancelled: &Table<ControlId, bool>,
        stops: &[Entrant],
    ) -> Vec<ControlId> {
        let usual = self.default_registration();
        let is_helper = |id: &ControlId| {
            usual[*id]
                && !cancelled[*id]
                && matches!(self.controls[*id].kind, ControlKind::Switch | ControlKind::Coupler)
        };
        let mut helpers: Vec<_> = self.controls.ids().filter(is_helper).collect();
        let mut all = cancelled.clone();
        for id in stops.iter().flat_map(|stop| &stop.ids).chain(&helpers).copied() {
            all[id] = true;
        }
        let heard = |drawn: &Table<ControlId, bool>| {
            let switches = self.settle(drawn);
            let speaking =
                self.stops.iter().filter(|stop| switches[stop.switch] && stop.speaks()).count();
            (
                speaking,
                self.manuals.ids().map(|it| reach.sounding(drawn, it).count_ones()).sum::<u32>(),
            )
        };
        let with_all = heard(&all);
        helpers.retain(|&id| {
            all[id] = false;
            let without = heard(&all);
            all[id] = without.0 < with_all.0 || without.1 < with_all.1;
            all[id]
        });
        helpers
    }

    /// The controls that do nothing but couple another division to the first manual or the pedal.
    fn unison_couplers(&self, drawn: &Table<ControlId, bool>) -> impl Iterator<Item = ControlId> {
        let before = self.settle(drawn);
        let couplers =
            self.controls.entries().filter(|(_, it)| it.kind == ControlKind::Coupler && !it.hidden);
        couplers.map(|(id, _)| id).filter(move |&id| {
            let mut with = drawn.clone();
            with[id] = true;
            let after = self.settle(&with);
            let mut moved =
                self.couplers.iter().filter(|it| before[it.switch] != after[it.switch]).peekable();
            moved.peek().is_some()
                && moved.all(|it| {
                    let is_chief = it.source == ManualId(0) || self.manuals[it.source].is_pedal;
                    let is_other =
                        it.source != it.destination && !self.manuals[it.destination].is_pedal;
                    after[it.switch]
                        && it.kind == CouplerKind::Normal
                        && it.shift == 0
                        && is_chief
                        && is_other
                })
        })
    }
}
