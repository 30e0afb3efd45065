//! Tells by its effect what each knob is. One with no effect on the sound is left out.

use std::collections::{BTreeMap, BTreeSet};

use super::logic::{KnobInfluence, Signal};
use super::stops::StopCandidate;
use super::windchests::Shaker;
use super::wiring::Wiring;
use crate::organ::files::error::Cause;
use crate::organ::files::limits::CONTROLS;
use crate::organ::files::text;
use crate::organ::model::derived::name_hints::names_noise;
use crate::organ::{
    Control, ControlId, ControlKind, Coupler, CouplerKind, Definition, Id, ManualId, StopId,
};

/// What one knob bears on.
#[derive(Default)]
struct KnobRole<'a> {
    /// How many speaking stops, and their manuals.
    reach: usize,
    manuals: BTreeSet<ManualId>,
    /// Whether it alone makes one of them speak.
    draws: bool,
    /// Those whose drawstop it is, each after whether it needs other knobs too.
    stops: Vec<(bool, StopId)>,
    /// The coupler or tremulant that it alone moves.
    coupler: Option<&'a Coupler>,
    shaker: Option<&'a Shaker>,
    /// Whether it starts a lasting sound that is music, as a cymbelstern's knob does.
    plays: bool,
}

#[derive(Default)]
pub(super) struct Roles<'a>(BTreeMap<Signal, KnobRole<'a>>);

impl<'a> Roles<'a> {
    /// `keyed` are the drafts of the organ's stops so far.
    pub(super) fn find(
        wiring: &Wiring,
        organ: &Definition,
        keyed: &[StopCandidate],
        couplers: &'a [(Signal, Coupler)],
        shakers: &'a [Shaker],
    ) -> Result<Self, Cause> {
        let mut roles = BTreeMap::<Signal, KnobRole>::new();
        let mut speaking = Vec::new();
        for ((id, stop), draft) in organ.stops.entries().zip(keyed) {
            let influences = wiring.logic.influences(draft.when)?;
            for by in &influences {
                let role = roles.entry(by.knob).or_default();
                if !stop.is_noise {
                    role.reach += 1;
                    role.manuals.insert(stop.manual);
                    role.draws |= by.turns_on == Some(true);
                }
            }
            speaking.extend((!stop.is_noise).then_some((id, influences)));
        }
        for (when, coupler) in couplers {
            for by in wiring.logic.influences(*when)? {
                let role = roles.entry(by.knob).or_default();
                role.coupler = role.coupler.or(by.turns_on.map(|_| coupler));
            }
        }
        for shaker in shakers {
            for by in wiring.logic.influences(shaker.when)? {
                if shaker.kind.is_some() || roles.contains_key(&by.knob) {
                    let role = roles.entry(by.knob).or_default();
                    let is_its = by.turns_on == Some(true) && role.shaker.is_none();
                    role.shaker = if is_its { Some(shaker) } else { role.shaker };
                }
            }
        }
        // A ventil or a tutti bears on more stops than a drawstop does.
        for (id, influences) in speaking {
            let unfitness = |by: &&KnobInfluence| {
                (by.turns_on != Some(true), !roles[&by.knob].draws, roles[&by.knob].reach)
            };
            let free = influences.iter().filter(|by| {
                let role = &roles[&by.knob];
                role.shaker.is_none() && (role.coupler.is_none() || by.turns_on == Some(true))
            });
            if let Some(by) = free.min_by_key(unfitness) {
                roles.entry(by.knob).or_default().stops.push((by.turns_on != Some(true), id));
            }
        }
        Ok(Self(roles))
    }

    /// Takes in the knobs that are there for a sound without keys, and says whether it is music.
    pub(super) fn add_effect(
        &mut self,
        wiring: &Wiring,
        effect: &StopCandidate,
    ) -> Result<bool, Cause> {
        let mut is_music = false;
        for KnobInfluence { knob, turns_on } in wiring.logic.influences(effect.when)? {
            let is_machinery = wiring.logic.at_load(knob) || names_noise(&wiring.knobs[&knob].name);
            let is_its_own = self.0.get(&knob).is_none_or(|role| role.plays);
            if is_machinery {
                self.0.entry(knob).or_default();
            } else if !effect.is_noise && turns_on == Some(true) && is_its_own {
                (self.0.entry(knob).or_default().plays, is_music) = (true, true);
            }
        }
        Ok(is_music)
    }

    pub(super) fn has(&self, knob: Signal) -> bool {
        self.0.contains_key(&knob)
    }

    /// Gives the organ its controls, division by division, and returns that of each knob.
    pub(super) fn install(
        self,
        wiring: &mut Wiring,
        keyed: &[StopCandidate],
        organ: &mut Definition,
    ) -> Result<BTreeMap<Signal, ControlId>, Cause> {
        CONTROLS.check(self.0.len())?;
        let mut controls = Vec::new();
        for (knob, mut role) in self.0 {
            role.stops.sort_unstable();
            let (own, engaged) = (&wiring.knobs[&knob], wiring.logic.at_load(knob));
            let (mut name, mut order) = (own.name.clone(), own.id);
            role.manuals.extend(role.shaker.iter().flat_map(|shaker| &shaker.manuals));
            let mut manual = role.manuals.first().copied().filter(|_| role.manuals.len() == 1);
            let kind = if let Some(&(_, stop)) = role.stops.first() {
                manual = Some(organ.stops[stop].manual);
                (order, name) = keyed[stop.index()].stop.clone().unwrap_or((order, name));
                ControlKind::Stop
            } else if let Some(shaker) = role.shaker {
                name.clone_from(&shaker.name);
                ControlKind::Tremulant
            } else if let Some(coupler) = role.coupler {
                manual = Some(coupler.source);
                ControlKind::Coupler
            } else if role.reach > 0 && !engaged && text::fold(&name).contains("trem") {
                ControlKind::Tremulant
            } else {
                ControlKind::Switch
            };
            // A cancel must not take a keyboard from its own division, or shut a ventil.
            let keeps_unison =
                engaged && role.coupler.is_some_and(|it| it.kind == CouplerKind::UnisonOff);
            let is_cancelled = role.plays || kind != ControlKind::Switch && !keeps_unison;
            let stops = role.stops.iter().map(|stop| stop.1).collect();
            let after_cancel = is_cancelled.then_some(false);
            let control =
                Control { name, kind, manual, stops, engaged, after_cancel, hidden: false };
            controls.push(((manual.is_none(), manual, kind as u8, order), knob, control));
        }
        controls.sort_by_key(|control| control.0);
        let install = |(_, knob, control)| {
            let id = organ.controls.push(control);
            wiring.logic.connect(knob, id, &mut organ.switches);
            (knob, id)
        };
        Ok(controls.into_iter().map(install).collect())
    }
}
