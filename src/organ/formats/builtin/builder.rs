//! Turns the stop list into a definition, regulating and tuning each pipe. The loader runs this.

use fastrand::Rng;

use super::stop_list::{
    COUPLERS, MIXTURE, OPENING, PISTONS, Ranks, STOPS, SWELL, Side, StopListEntry, TREMULANT,
};
use super::take::TakeName;
use super::timbre::{frequency_hz, over_compass};
use crate::dsp::gain_of;
use crate::organ::{
    Chaining, Combination, Control, ControlId, ControlKind, Coupler, CouplerKind, Definition,
    Enclosure, Function, Id, Manual, ManualId, Pipe, PipeId, Stop, StopAction, StopId, Switch,
    SwitchId, Table, Tremulant, TremulantKind, Windchest, WindchestId,
};

/// The RMS of the Principal's middle C. It leaves room for ten notes of the full organ at the
/// default gain.
const PRINCIPAL_LEVEL: f32 = 0.125;
/// The most that a pipe is off its level.
const UNEVENNESS_DB: f32 = 0.4;
/// The most that a pipe is out of tune, in the bass and the treble, where beats are faster.
const MISTUNING_CENTS: [f32; 2] = [1.3, 0.7];
/// How sharp the celeste is, in the bass and the treble.
const CELESTE_CENTS: [f32; 2] = [14.0, 5.0];
const TENOR_C: i32 = 48;

/// The definition, and the take that each pipe plays. A pipe's gain is the RMS that it should have,
/// and its tuning is yet to be set.
pub(super) fn build() -> (Definition, Table<PipeId, TakeName>) {
    let definition = Definition { name: "Plenum Chapel Organ".to_owned(), ..Definition::default() };
    let mut builder = Builder { definition, takes: Table::default(), random: Rng::with_seed(0) };
    let divisions =
        [("Great", false, 36..=96), ("Swell", false, 36..=96), ("Pedal", true, 36..=67)];
    for (name, is_pedal, compass) in divisions {
        builder.add_division(Manual::new(name, is_pedal, compass));
    }
    builder.add_pistons();
    (builder.definition, builder.takes)
}

struct Builder {
    definition: Definition,
    takes: Table<PipeId, TakeName>,
    random: Rng,
}

impl Builder {
    /// Adds a manual with its windchest, which has the same index, and all its controls.
    fn add_division(&mut self, manual: Manual) {
        let manual = self.definition.manuals.push(manual);
        for entry in STOPS.iter().filter(|entry| entry.0 == manual) {
            self.add_stop(entry);
        }
        for (name, source, destination) in COUPLERS.into_iter().filter(|entry| entry.1 == manual) {
            let switch = self.add_control(name, ControlKind::Coupler, manual, Vec::new());
            self.definition.couplers.push(Coupler {
                switch,
                kind: CouplerKind::Normal,
                source,
                destination,
                shift: 0,
                notes: 0..=127,
                chaining: Chaining::default(),
            });
        }
        let windchest = if manual == SWELL { self.enclose(manual) } else { Windchest::default() };
        self.definition.windchests.push(windchest);
    }

    /// Gives a division a swell box and a tremulant.
    fn enclose(&mut self, manual: ManualId) -> Windchest {
        let swell_box = Enclosure { name: "Swell".to_owned(), closed_gain: 0.2 };
        let enclosures = vec![self.definition.enclosures.push(swell_box)];
        self.definition.manuals[manual].enclosures.clone_from(&enclosures);
        let switch = self.add_control(TREMULANT, ControlKind::Tremulant, manual, Vec::new());
        let kind = TremulantKind::Synthetic {
            period_ms: 185.0,
            depth: 0.14,
            start_ms: 250.0,
            stop_ms: 300.0,
        };
        let tremulants = vec![self.definition.tremulants.push(Tremulant { switch, kind })];
        Windchest { enclosures, tremulants }
    }

    fn add_control(
        &mut self,
        name: &str,
        kind: ControlKind,
        manual: ManualId,
        stops: Vec<StopId>,
    ) -> SwitchId {
        let control = self.definition.controls.push(Control {
            name: name.to_owned(),
            kind,
            manual: Some(manual),
            stops,
            engaged: draws(OPENING, name),
            after_cancel: Some(false),
            hidden: false,
        });
        self.definition.switches.push(Switch { function: Function::Input(control), inputs: vec![] })
    }

    fn add_stop(&mut self, entry: &StopListEntry) {
        let &(manual, name, _, ranks, ..) = entry;
        let compass = self.definition.manuals[manual].compass.clone();
        let pipes_of = |key| {
            let harmonics = harmonics(ranks, key).into_iter();
            harmonics.map(|harmonic| self.add_pipe(entry, key, harmonic.into())).collect()
        };
        let action = StopAction::Keys(compass.map(i32::from).map(pipes_of).collect());
        let stop = StopId::new(self.definition.stops.len());
        let switch = self.add_control(name, ControlKind::Stop, manual, vec![stop]);
        let name = name.to_owned();
        self.definition.stops.push(Stop { name, manual, switch, action, is_noise: false });
    }

    fn add_pipe(&mut self, entry: &StopListEntry, key: i32, harmonic: f32) -> PipeId {
        let &(manual, name, timbre, ranks, level_db, side) = entry;
        let note = key as f32 + 12.0 * (harmonic / 8.0).log2();
        let pitch_hz = frequency_hz(note);
        let mut stray = |most: f32| most * (2.0 * self.random.f32() - 1.0);
        let sharpness = if matches!(ranks, Ranks::Celeste) { CELESTE_CENTS } else { [0.0; 2] };
        let pipe = Pipe {
            harmonic,
            gain: PRINCIPAL_LEVEL * gain_of(level_db + regulation_db(note) + stray(UNEVENNESS_DB)),
            correction_cents: over_compass(sharpness, pitch_hz)
                + stray(over_compass(MISTUNING_CENTS, pitch_hz)),
            ..Pipe::new(name, key, WindchestId::new(manual.index()), manual)
        };
        self.takes.push(TakeName::nearest(timbre, note.round() as i32, side == Side::Right));
        self.definition.pipes.push(pipe)
    }

    /// A general sets every control, and a divisional all of its division but the couplers.
    fn add_pistons(&mut self) {
        for (name, manual, drawn) in PISTONS {
            let is_set = |(_, control): &(ControlId, &Control)| {
                manual.is_none() || control.manual == manual && control.kind != ControlKind::Coupler
            };
            let controls = self.definition.controls.entries().filter(is_set);
            let states = controls.map(|(id, control)| (id, draws(drawn, &control.name))).collect();
            self.definition.combinations.push(Combination {
                name: name.to_owned(),
                manual,
                states,
            });
        }
    }
}

fn draws(registration: &str, control: &str) -> bool {
    registration.split(", ").any(|name| name == control)
}

fn harmonics(ranks: Ranks, key: i32) -> Vec<u8> {
    match ranks {
        Ranks::Single(harmonic) => vec![harmonic],
        Ranks::Celeste => Vec::from_iter((key >= TENOR_C).then_some(8)),
        Ranks::Mixture => {
            let composition = MIXTURE.iter().rfind(|(first, _)| *first <= key);
            composition.map_or(Vec::new(), |(_, harmonics)| harmonics.to_vec())
        }
    }
}

/// The level of a sounding note against middle C's. The bass is stronger, where the ear is dull,
/// the melody octave holds its own, and the top, where the ear is keenest, falls away.
fn regulation_db(note: f32) -> f32 {
    let octaves_below_middle_c = (60.0 - note).max(0.0) / 12.0;
    let octaves_above_treble_g = (note - 79.0).max(0.0) / 12.0;
    octaves_below_middle_c - 3.0 * octaves_above_treble_g
}
