//! What a switch on a page works. That is the nearest thing that its wires lead to, or else what it
//! follows.

use std::collections::{BTreeMap, HashMap, HashSet};

use super::keyboards::PageKeyboards;
use super::parts::PlayedParts;
use super::placement::{PageRole, ShownImages};
use crate::organ::formats::hauptwerk::logic::Signal;
use crate::organ::formats::hauptwerk::pistons::GENERAL;
use crate::organ::formats::hauptwerk::schema::{combination, general, switch};
use crate::organ::formats::hauptwerk::tables::{XmlRow, XmlTables};
use crate::organ::formats::hauptwerk::wires::PipeTrigger;
use crate::organ::formats::hauptwerk::wiring::{self, Wiring, switch_name};
use crate::organ::model::panel::{ElementKind, PanelLink, SetterElement};
use crate::organ::{ConsoleLayout, ControlKind, Definition};

/// The most wires that are tried from one switch.
const MOST_WIRES: usize = 256;
/// The most conditions on several knobs that are worked out for lamps. Further lamps stand still.
const MOST_CONDITIONS: usize = 1000;
/// As many as a memory level has.
const MOST_GENERALS: usize = 50;
const MOST_DIVISIONALS: usize = 10;
/// From here on, assignment codes are those of couplers and stops.
const FIRST_COUPLER_CODE: u32 = 1000;

pub(super) struct PageSwitches<'a> {
    parts: &'a PlayedParts,
    keyboards: &'a PageKeyboards,
    wiring: &'a mut Wiring,
    organ: &'a mut Definition,
    layout: &'a ConsoleLayout,
    /// What each node is itself.
    targets: HashMap<usize, PanelLink>,
    /// The nodes that each moves, with whether it inverts them.
    onward: HashMap<usize, Vec<(usize, bool)>>,
    /// What is left of conditions when only controls move.
    restricted: HashMap<Signal, Signal>,
}

/// The piston for a type of combination. One that the set leaves empty is the player's own.
fn piston(parts: &PlayedParts, code: u32, combination: Option<u32>) -> Option<PanelLink> {
    let stored = combination.and_then(|id| parts.pistons.get(&id)).map(|&id| PanelLink::Piston(id));
    let number = ((code % 100) as usize).checked_sub(1);
    let own = match ((code / 100).checked_sub(GENERAL)?, number) {
        (0, None) => return Some(PanelLink::Setter(SetterElement::Cancel)),
        (0, Some(number @ ..MOST_GENERALS)) => Some(SetterElement::General(number)),
        (keyboard @ 1.., Some(number @ ..MOST_DIVISIONALS)) => {
            parts.by_assignment.get(&keyboard).map(|&it| SetterElement::Divisional(it, number))
        }
        _ => None,
    };
    stored.or(own.map(PanelLink::Setter))
}

/// The switches that are pistons, or Set.
fn setter(tables: &XmlTables, parts: &PlayedParts) -> Vec<(u32, PanelLink)> {
    let (mut found, mut by_type) = (Vec::new(), BTreeMap::new());
    for (id, row) in tables.index(combination::ID) {
        let Some(code) = row.id(combination::TYPE) else { continue };
        by_type.insert(code, id);
        let mut fields = [combination::SWITCH, combination::CAN_ENGAGE].into_iter();
        let switch = fields.find_map(|field| row.id(field));
        found.extend(switch.zip(piston(parts, code, Some(id))));
    }
    for (id, row) in tables.index(switch::ID) {
        let code = row.id(switch::ASSIGNMENT).filter(|&code| code < FIRST_COUPLER_CODE);
        let is_momentary = !row.flag(switch::IS_LATCHING, true);
        if let Some(code) = code.filter(|code| is_momentary || by_type.contains_key(code)) {
            found.extend(piston(parts, code, by_type.get(&code).copied()).map(|it| (id, it)));
        }
    }
    let set = tables.rows(general::SET_SWITCH).find_map(|row| row.id(general::SET_SWITCH));
    found.extend(set.map(|id| (id, PanelLink::Setter(SetterElement::Set))));
    found
}

impl<'a> PageSwitches<'a> {
    pub(super) fn read(
        tables: &XmlTables,
        parts: &'a PlayedParts,
        keyboards: &'a PageKeyboards,
        wiring: &'a mut Wiring,
        organ: &'a mut Definition,
        layout: &'a ConsoleLayout,
    ) -> Self {
        let keys = wiring::keys(tables)
            .filter_map(|(field, row, key)| row.id(field).zip(keyboards.link(key)));
        let switches = setter(tables, parts).into_iter().chain(keys);
        let mut targets: HashMap<_, _> =
            switches.filter_map(|(id, link)| Some((*wiring.nodes.get(&id)?, link))).collect();
        for (&node, knob) in &wiring.knob_of {
            if let Some(&id) = parts.controls.get(knob) {
                targets.insert(node, PanelLink::Control { id, is_inverted: false });
            }
        }
        let mut onward = HashMap::<_, Vec<_>>::new();
        for wire in &wiring.wires {
            let can_act = wire.condition_holds(&wiring.states) != Signal::NEVER;
            if let Some(inverts) = wire.inverts().filter(|_| can_act) {
                onward.entry(wire.source).or_default().push((wire.destination, inverts));
            }
        }
        let restricted = HashMap::new();
        Self { parts, keyboards, wiring, organ, layout, targets, onward, restricted }
    }

    /// What a click on a node works, unless that is several things at once.
    fn worked(&self, node: usize) -> Option<PanelLink> {
        let (mut front, mut seen, mut tried) = (vec![(node, false)], HashSet::from([node]), 0);
        while !front.is_empty() {
            let mut found = front.iter().filter_map(|&(node, is_inverted)| {
                Some(match *self.targets.get(&node)? {
                    PanelLink::Control { id, .. } => PanelLink::Control { id, is_inverted },
                    ref other => other.clone(),
                })
            });
            if let Some(first) = found.next() {
                // The further keys are those that couplers add.
                let is_alone = matches!(first, PanelLink::Key(..)) || found.all(|it| it == first);
                return is_alone.then_some(first);
            }
            for (node, is_inverted) in std::mem::take(&mut front) {
                for &(next, inverts) in
                    self.onward.get(&node).into_iter().flatten().take(MOST_WIRES - tried)
                {
                    tried += 1;
                    front.extend(seen.insert(next).then_some((next, is_inverted != inverts)));
                }
            }
        }
        None
    }

    /// When a node is on, if only Plenum's controls move.
    fn signal(&mut self, node: usize) -> Signal {
        let (on, controls) = (self.wiring.states[node].on, &self.parts.controls);
        let logic = &mut self.wiring.logic;
        let at_load = Signal::constant(logic.at_load(on));
        let gate = Signal::of(on.gate());
        if controls.contains_key(&gate) {
            on
        } else if on.is_constant() || self.wiring.knobs.contains_key(&gate) {
            at_load
        } else if self.restricted.len() < MOST_CONDITIONS {
            let restrict =
                || logic.restrict(on, |it| controls.contains_key(&it)).unwrap_or(at_load);
            *self.restricted.entry(on).or_insert_with(restrict)
        } else {
            self.restricted.get(&on).copied().unwrap_or(at_load)
        }
    }

    /// What a node shows that works nothing itself.
    fn followed(&mut self, node: usize, is_clickable: bool) -> Option<PanelLink> {
        let signal = self.signal(node);
        let (gate, is_inverted) = (Signal::of(signal.gate()), !signal.is_plain());
        if signal.is_constant() {
            let drives = self.wiring.states[node].drives.iter().take(MOST_WIRES);
            let held = drives
                .filter(|it| it.touch == PipeTrigger::Held && self.wiring.logic.at_load(it.when));
            held.filter_map(|it| it.key).find_map(|key| self.keyboards.link(key))
        } else if is_clickable {
            self.parts.controls.get(&gate).map(|&id| PanelLink::Control { id, is_inverted })
        } else {
            let id = self.wiring.logic.emit(gate, &mut self.organ.switches);
            Some(PanelLink::Indicator { id, is_inverted })
        }
    }

    /// `index` is the picture that its instance names.
    pub(super) fn role(&mut self, row: XmlRow, index: i32) -> PageRole {
        let node = row.id(switch::ID).and_then(|id| self.wiring.nodes.get(&id)).copied();
        let Some(node) = node else { return PageRole::still(index) };
        let is_clickable = row.flag(switch::IS_CLICKABLE, false);
        let is_latching = row.flag(switch::IS_LATCHING, true);
        let indices = [row.whole(switch::INDEX_OFF, index), row.whole(switch::INDEX_ON, 2)];
        let own = if is_clickable { self.worked(node) } else { self.targets.get(&node).cloned() };
        let link = own.or_else(|| self.followed(node, is_clickable));
        let (mut name, mut key) = (switch_name(row), None);
        let kind = match link {
            Some(PanelLink::Control { id, .. }) => {
                name.clone_from(&self.layout.controls[id].label);
                match self.organ.controls[id].kind {
                    _ if !is_latching && is_clickable => ElementKind::Piston,
                    ControlKind::Stop => ElementKind::Stop,
                    ControlKind::Coupler => ElementKind::Coupler,
                    ControlKind::Tremulant => ElementKind::Tremulant,
                    ControlKind::Switch => ElementKind::Switch,
                }
            }
            Some(PanelLink::Key(manual, note)) => {
                (name, key) = (String::new(), Some(self.keyboards.shape(manual, note)));
                ElementKind::Key
            }
            Some(PanelLink::Piston(id)) => {
                name.clone_from(&self.organ.combinations[id].name);
                ElementKind::Piston
            }
            Some(PanelLink::Setter(_)) => ElementKind::Setter,
            None if !is_latching && is_clickable => ElementKind::Piston,
            _ => ElementKind::Switch,
        };
        let is_on = self.wiring.logic.at_load(self.wiring.states[node].on);
        let stuck = ShownImages::Stuck { index: indices[usize::from(is_on)], is_on };
        let (link, images) = match link {
            Some(link) => (link, ShownImages::Switched(indices)),
            None if is_clickable => (PanelLink::Dead(name.clone()), stuck),
            None => return PageRole { images: stuck, ..PageRole::still(index) },
        };
        PageRole { kind, name, link, images, is_clickable, opens_upwards: true, key }
    }
}
