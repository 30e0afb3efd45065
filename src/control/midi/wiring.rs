//! All the bindings that hold at one moment, for the thread that plays. Nothing here allocates.

use std::sync::Arc;

use super::devices::MidiPort;
use super::hub::{ConsoleMap, MidiHub};
use super::roles::Role;
use crate::control::binding::{Binding, Bindings, Bound, KeyRange, Rule};
use crate::control::console::{Console, ConsolePart};
use crate::organ::ManualId;

/// Whose a binding is. Each goes over those after it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum BindingLayer {
    /// A [`Trigger`](crate::control::Trigger) of the organ.
    Trigger,
    Organ,
    Role,
}

/// A binding of any layer, with its part on this organ.
#[derive(Clone, Copy)]
pub(super) struct WiredBinding<'a> {
    pub part: Option<ConsolePart>,
    pub binding: &'a Binding,
    pub device: Option<u64>,
    pub sender: u64,
}

impl<'a> WiredBinding<'a> {
    fn new<P>(bound: &'a Bound<P>, part: Option<ConsolePart>) -> Self {
        Self { part, binding: &bound.binding, device: bound.device, sender: bound.sender }
    }
}

/// It must be dropped before the audio thread lets go of the console.
pub(crate) struct MidiWiring<'a> {
    pub(super) hub: &'a MidiHub,
    pub(super) console: Option<&'a Console>,
    organs: Option<Arc<Bindings<ConsolePart>>>,
    map: Option<Arc<ConsoleMap>>,
}

/// A port, as bindings see it.
#[derive(Clone, Copy)]
pub(super) struct Origin {
    device: u64,
    /// No binding names it, so it stands in for the devices that are not there. A host's port always does.
    is_stand_in: bool,
}

impl<'a> MidiWiring<'a> {
    pub(crate) fn new(hub: &'a MidiHub, console: Option<&'a Console>) -> Self {
        let organs = console.and_then(Console::bindings_for_audio);
        Self { hub, console, organs, map: hub.map.for_audio() }
    }

    pub(super) fn has_lamps(&self) -> bool {
        self.map.as_ref().is_some_and(|map| map.has_lamps)
    }

    fn organs(&self) -> impl Iterator<Item = &Bound<ConsolePart>> {
        self.organs.iter().flat_map(|it| it.iter())
    }

    fn roles(&self) -> impl Iterator<Item = &Bound<Role>> {
        self.map.iter().flat_map(|it| it.roles.iter())
    }

    /// Visits those of a layer whose rules are chosen.
    pub(super) fn each(
        &self,
        layer: BindingLayer,
        is_chosen: impl Fn(&Rule) -> bool,
        mut visit: impl FnMut(WiredBinding),
    ) {
        match layer {
            BindingLayer::Trigger => {
                for (part, trigger) in self.console.iter().flat_map(|it| it.learned().parts()) {
                    if let Some(rule) = trigger.map(|it| it.rule(part)).filter(&is_chosen) {
                        visit(WiredBinding::new(&Bound::new(part, rule.into()), Some(part)));
                    }
                }
            }
            BindingLayer::Organ => {
                for bound in self.organs().filter(|it| is_chosen(&it.binding.rule)) {
                    visit(WiredBinding::new(bound, Some(bound.part)));
                }
            }
            BindingLayer::Role => {
                for bound in self.roles().filter(|it| is_chosen(&it.binding.rule)) {
                    visit(WiredBinding::new(
                        bound,
                        self.console.and_then(|it| bound.part.part(it)),
                    ));
                }
            }
        }
    }

    pub(super) fn origin(&self, port: MidiPort) -> Origin {
        let device = self.hub.devices.fingerprint(port);
        let mut named = self.organs().map(|it| it.device).chain(self.roles().map(|it| it.device));
        Origin {
            device,
            is_stand_in: port == MidiPort::HOST || !named.any(|it| it == Some(device)),
        }
    }

    /// Visits the chosen ones of a layer that hear a port best, and says whether there were any: those that name
    /// it, or else those for any device, or else those whose device it stands in for.
    pub(super) fn each_for(
        &self,
        layer: BindingLayer,
        origin: Origin,
        is_chosen: impl Fn(&Rule) -> bool,
        mut visit: impl FnMut(WiredBinding),
    ) -> bool {
        let distance = |wire: &WiredBinding| match wire.device {
            Some(device) if device == origin.device => Some(0),
            None => Some(1),
            Some(device) => {
                (origin.is_stand_in && self.hub.devices.port_of(device).is_none()).then_some(2)
            }
        };
        // Of several absent devices, which may be twins, it stands in for the first.
        let mut best = None;
        self.each(layer, &is_chosen, |wire| {
            if let Some(distance) =
                distance(&wire).filter(|&it| best.is_none_or(|(best, _)| it < best))
            {
                best = Some((distance, wire.device));
            }
        });
        let Some((_, device)) = best else { return false };
        self.each(layer, &is_chosen, |wire| {
            if wire.device == device {
                visit(wire);
            }
        });
        true
    }

    /// Visits the keyboards on a channel of a port, and says whether there were any. The project's own map of
    /// channels goes over the roles.
    pub(super) fn each_keyboard(
        &self,
        origin: Origin,
        channel: u8,
        mut visit: impl FnMut(ManualId, &KeyRange),
    ) -> bool {
        let is_on_channel = |rule: &Rule| matches!(rule, Rule::Keys(keys) if keys.is_on(channel));
        let mut visit = |wire: WiredBinding| match (wire.part, &wire.binding.rule) {
            (Some(ConsolePart::Keyboard(manual)), Rule::Keys(keys)) => visit(manual, keys),
            // A keyboard that the organ lacks plays the first.
            (None, Rule::Keys(keys)) => visit(ManualId(0), keys),
            _ => {}
        };
        let is_mapped =
            || self.console.is_some_and(|it| it.channels().0[usize::from(channel)].is_some());
        self.each_for(BindingLayer::Organ, origin, is_on_channel, &mut visit)
            || !is_mapped() && self.each_for(BindingLayer::Role, origin, is_on_channel, &mut visit)
    }
}
