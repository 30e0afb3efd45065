//! The action of the organ: from keys and registration to the pipes that have wind.

mod bass_melody;
mod coupling;
mod striking;

use self::coupling::Coupling;
use crate::engine::action::keyboard::{ALL_UP, Keyboard, Velocities};
use crate::engine::{Settings, resident};
use crate::organ::{ControlId, Definition, ManualId, PipeId, StopAction, StopId, SwitchId, Table};

/// The valve of a pipe opens or closes.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::engine) enum Valve {
    Opens {
        velocity: u8,
        stop: StopId,
    },
    /// It is open, and its key goes down again.
    Strikes {
        velocity: u8,
        stop: StopId,
    },
    Closes,
}

#[derive(Clone, Copy, Default)]
struct Pallet {
    /// How many keys, through how many stops, reach the pipe. It sounds once.
    holds: u32,
    open: bool,
    /// Whether it is listed in `Linkage::touched`.
    touched: bool,
    /// The fastest new hold, and the stop that it came through.
    opener: Option<(u8, StopId)>,
}

pub(in crate::engine) struct Linkage {
    pub(in crate::engine) controls: Table<ControlId, bool>,
    /// Those that are held on besides, and both together.
    pub(in crate::engine) added: Table<ControlId, bool>,
    pub(in crate::engine) engaged: Table<ControlId, bool>,
    /// Whether effect stops may sound; a panic silences them until the organ is played again.
    pub(in crate::engine) effects: bool,
    /// How much has been played, by which bass and melody couplers tell one chord from the next.
    pub(in crate::engine) seconds: f64,
    switches: Table<SwitchId, bool>,
    drawn: Table<StopId, bool>,
    coupling: Coupling,
    sounding: Table<ManualId, Velocities>,
    before: Table<ManualId, Velocities>,
    /// The part of `sounding` that some of the keys account for.
    traced: Table<ManualId, Velocities>,
    /// The keys of each manual that went down or up in this update.
    moved: Table<ManualId, Vec<usize>>,
    pallets: Table<PipeId, Pallet>,
    touched: Vec<PipeId>,
}

impl Linkage {
    pub(in crate::engine) fn new(
        organ: &Definition,
        registration: &Table<ControlId, bool>,
    ) -> Self {
        let engaged = |(id, control): (ControlId, &crate::organ::Control)| {
            *registration.get(id).unwrap_or(&control.engaged)
        };
        Self {
            controls: organ.controls.entries().map(engaged).collect(),
            added: organ.controls.map(|_| false),
            engaged: organ.controls.map(|_| false),
            effects: true,
            seconds: 0.0,
            switches: organ.switches.map(|_| false),
            drawn: organ.stops.map(|_| false),
            coupling: Coupling::new(organ),
            sounding: organ.manuals.map(|_| ALL_UP),
            before: organ.manuals.map(|_| ALL_UP),
            traced: organ.manuals.map(|_| ALL_UP),
            moved: organ.manuals.map(|_| resident::room(ALL_UP.len())),
            pallets: organ.pipes.map(|_| Pallet::default()),
            touched: resident::room(organ.pipes.len()),
        }
    }

    pub(in crate::engine) fn switches(&self) -> &Table<SwitchId, bool> {
        &self.switches
    }

    /// The keys that are down, couplers included.
    pub(in crate::engine) fn sounding(&self) -> &Table<ManualId, Velocities> {
        &self.sounding
    }

    /// Brings the switch logic up to date with the controls.
    pub(in crate::engine) fn settle_switches(&mut self, organ: &Definition) {
        for id in organ.controls.ids() {
            self.engaged[id] = self.controls[id] || self.added[id];
        }
        organ.settle_switches(&self.engaged, &mut self.switches);
    }

    /// Closes every valve without a word, for when the voices are gone too.
    pub(in crate::engine) fn reset(&mut self) {
        self.effects = true;
        self.drawn.fill(false);
        self.pallets.fill(Pallet::default());
        self.coupling.begin(&mut self.sounding);
        self.coupling.reset();
    }

    /// Reports each valve that must move to match the keys and the switches. A pipe that only
    /// passes from one stop or key to another is left alone.
    pub(in crate::engine) fn update(
        &mut self,
        organ: &Definition,
        keyboard: &Keyboard,
        settings: &Settings,
        mut report: impl FnMut(PipeId, Valve),
    ) {
        self.couple(organ, keyboard, settings);
        for id in organ.stops.ids() {
            self.update_stop(organ, id, settings);
        }
        for pipe in self.touched.drain(..) {
            let Pallet { holds, open, opener, .. } = self.pallets[pipe];
            self.pallets[pipe] = Pallet { holds, open: holds > 0, touched: false, opener: None };
            match (open, opener) {
                (false, Some((velocity, stop))) => report(pipe, Valve::Opens { velocity, stop }),
                (true, _) if holds == 0 => report(pipe, Valve::Closes),
                _ => {}
            }
        }
    }

    fn couple(&mut self, organ: &Definition, keyboard: &Keyboard, settings: &Settings) {
        std::mem::swap(&mut self.before, &mut self.sounding);
        self.coupling.begin(&mut self.sounding);
        for press in keyboard.held(&organ.manuals, settings) {
            self.coupling.press(organ, &self.switches, press, &mut self.sounding);
        }
        self.coupling.choose_extremes(organ, self.seconds);
        self.coupling.pass_extremes(organ, &mut self.sounding);
        for ((moved, before), now) in
            self.moved.iter_mut().zip(self.before.iter()).zip(self.sounding.iter())
        {
            moved.clear();
            moved.extend((0..now.len()).filter(|&key| (before[key] > 0) != (now[key] > 0)));
        }
    }

    fn update_stop(&mut self, organ: &Definition, id: StopId, settings: &Settings) {
        let stop = &organ.stops[id];
        let allowed = (settings.noises || !stop.is_noise)
            && (self.effects || matches!(stop.action, StopAction::Keys(_)));
        let drawn = self.switches[stop.switch] && allowed;
        let was_drawn = std::mem::replace(&mut self.drawn[id], drawn);
        let mut hold = |pipes: &[PipeId], was_held: bool, velocity: u8| {
            for &pipe in pipes.iter().filter(|_| was_held != (velocity > 0)) {
                let pallet = &mut self.pallets[pipe];
                if was_held {
                    pallet.holds -= 1;
                } else {
                    pallet.holds += 1;
                    pallet.opener = pallet
                        .opener
                        .filter(|&(fastest, _)| fastest >= velocity)
                        .or(Some((velocity, id)));
                }
                if !std::mem::replace(&mut pallet.touched, true) {
                    self.touched.push(pipe);
                }
            }
        };
        match &stop.action {
            StopAction::Effect(pipe) => hold(&[*pipe], was_drawn, if drawn { 127 } else { 0 }),
            StopAction::Keys(pipes) => {
                let (before, now) = (&self.before[stop.manual], &self.sounding[stop.manual]);
                let mut each = |key: usize| {
                    let pipes = pipes.get(key).map_or(&[][..], Vec::as_slice);
                    hold(pipes, was_drawn && before[key] > 0, if drawn { now[key] } else { 0 });
                };
                if drawn != was_drawn {
                    for key in 0..now.len() {
                        each(key);
                    }
                } else if drawn {
                    for &key in &self.moved[stop.manual] {
                        each(key);
                    }
                }
            }
        }
    }
}
