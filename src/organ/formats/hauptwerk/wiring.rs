//! Reduces the switches and their linkages to conditions on knobs and keys.
//!
//! Switches that copy each other in a circle are one node, as a knob shown on several pages is. A
//! node is on while it is drawn or a wire into it is live. Any other circle is cut where it closes.

use std::collections::BTreeMap;

use super::graph;
use super::logic::{Logic, Signal};
use super::schema::{XmlColumn, input, key, switch, wire};
use super::tables::{XmlRow, XmlTables};
use super::wires::{Drive, KeyedPlace, PipeTrigger, SwitchSources, Wire, WiredKey};
use crate::organ::files::error::Cause;
use crate::organ::files::limits::LINKS;

/// A node that the organist can draw.
pub(super) struct Knob {
    /// The ID of the switch that it is named after.
    pub id: u32,
    pub name: String,
}

/// A key that presses another through wires.
pub(super) struct Pass {
    pub from: WiredKey,
    pub to: WiredKey,
    pub when: Signal,
}

pub(super) struct Wiring {
    pub logic: Logic,
    pub knobs: BTreeMap<Signal, Knob>,
    pub passes: Vec<Pass>,
    /// The node of each switch.
    pub nodes: BTreeMap<u32, usize>,
    /// Those between nodes.
    pub wires: Vec<Wire>,
    pub states: Vec<SwitchSources>,
    pub knob_of: BTreeMap<usize, Signal>,
}

/// What the switches of a node say about it.
#[derive(Clone, Default)]
struct Node<'a> {
    /// The first that latches and takes input.
    handle: Option<(u32, XmlRow<'a>)>,
    is_shown: bool,
    is_engaged: bool,
    keys: Vec<WiredKey>,
}

impl Wiring {
    /// `held` are knobs, by their ID, that stay in one state.
    pub(super) fn read(tables: &XmlTables, held: &BTreeMap<u32, bool>) -> Result<Self, Cause> {
        let switches = tables.index(switch::ID);
        let mut nodes: BTreeMap<_, _> = switches.keys().copied().zip(0..).collect();
        let read = |row| Wire::read(row, |id| nodes.get(id).copied());
        let mut wires: Vec<_> = tables.rows(wire::SOURCE).filter_map(read).collect();
        let mut copies = vec![Vec::new(); switches.len()];
        for it in wires.iter().filter(|it| it.copies()) {
            copies[it.source].push(it.destination);
        }
        let leaders = graph::circles(&copies);
        for node in nodes.values_mut() {
            *node = leaders[*node];
        }
        for wire in &mut wires {
            (wire.source, wire.destination) = (leaders[wire.source], leaders[wire.destination]);
            wire.condition = wire.condition.map(|it| leaders[it]);
        }
        wires.retain(|wire| wire.source != wire.destination);
        if wires.iter().any(Wire::latches) {
            tables.leave_out("reversible pistons (but for a click on a page)");
        }

        let mut facts = vec![Node::default(); switches.len()];
        for ((&id, &row), &leader) in switches.iter().zip(&leaders) {
            let node = &mut facts[leader];
            let is_handle =
                row.flag(switch::IS_LATCHING, true) && row.flag(switch::IS_ACCESSIBLE, true);
            node.handle = node.handle.or(is_handle.then_some((id, row)));
            node.is_shown |= row.id(switch::PICTURE).or(row.id(switch::ASSIGNMENT)).is_some();
            node.is_engaged |= row.flag(switch::IS_ENGAGED, false);
        }
        for (switch, row, key) in keys(tables) {
            if let Some(&node) = row.follow(switch, |id| nodes.get(id)) {
                facts[node].keys.push(key);
            }
        }
        let (knobs, passes, states, knob_of) = Default::default();
        let logic = Logic::new();
        let mut wiring = Self { logic, knobs, passes, nodes, wires: Vec::new(), states, knob_of };
        for node in &facts {
            wiring.add_node(node, held);
        }
        wiring.settle(&facts, &wires)?;
        Ok(Self { wires, ..wiring })
    }

    /// Gives a node the state that it has with no wire.
    fn add_node(&mut self, node: &Node, held: &BTreeMap<u32, bool>) {
        let on = match node.handle.filter(|_| node.is_shown && node.keys.is_empty()) {
            None => Signal::constant(node.is_engaged),
            Some((id, _)) if held.contains_key(&id) => Signal::constant(held[&id]),
            Some((id, row)) => {
                let knob = self.logic.knob(node.is_engaged);
                self.knobs.insert(knob, Knob { id, name: switch_name(row) });
                self.knob_of.insert(self.states.len(), knob);
                knob
            }
        };
        let drive = |&key| Drive { key: Some(key), touch: PipeTrigger::Held, when: Signal::ALWAYS };
        self.states.push(SwitchSources { on, drives: node.keys.iter().map(drive).collect() });
    }

    fn settle(&mut self, facts: &[Node], wires: &[Wire]) -> Result<(), Cause> {
        let (mut incoming, mut needs) =
            (vec![Vec::new(); facts.len()], vec![Vec::new(); facts.len()]);
        for wire in wires {
            incoming[wire.destination].push(wire);
            needs[wire.destination].extend([wire.source].into_iter().chain(wire.condition));
        }
        // A circle is cut at the node that the walk starts from, which is best a knob or a key.
        let is_origin =
            |node: &usize| self.knob_of.contains_key(node) || !facts[*node].keys.is_empty();
        let starts = (0..facts.len()).filter(is_origin).chain(0..facts.len());
        let mut work = 0;
        for node in graph::post_order(&needs, starts) {
            let mut wired = SwitchSources { on: Signal::NEVER, drives: Vec::new() };
            for wire in &incoming[node] {
                let inputs = [wire.source].into_iter().chain(wire.condition);
                work += inputs.map(|it| self.states[it].drives.len()).sum::<usize>();
                LINKS.check(work)?;
                wire.carry(&self.states, &mut self.logic, &mut wired);
            }
            wired.drives.sort_unstable();
            wired.drives.dedup();
            let (own, keys) = (&mut self.states[node], &facts[node].keys);
            // An inner switch that starts on because its wire does goes off with that wire.
            let is_carried = own.on == Signal::ALWAYS && self.logic.at_load(wired.on);
            own.on = if is_carried { wired.on } else { self.logic.or(own.on, wired.on) };
            if keys.is_empty() {
                own.drives = wired.drives;
                continue;
            }
            work += keys.len().saturating_mul(keys.len() + wired.drives.len());
            LINKS.check(work)?;
            for drive in
                wired.drives.iter().chain(&own.drives).filter(|it| it.touch == PipeTrigger::Held)
            {
                let Some(from) = drive.key else { continue };
                let others = keys.iter().filter(|&&to| to != from);
                self.passes.extend(others.map(|&to| Pass { from, to, when: drive.when }));
            }
        }
        Ok(())
    }

    /// What works the switch that a field names.
    pub(super) fn state(&self, row: XmlRow, field: XmlColumn) -> Option<&SwitchSources> {
        row.follow(field, |id| self.nodes.get(id)).map(|&node| &self.states[node])
    }

    /// When the switch that a field names is on.
    pub(super) fn signal(&self, row: XmlRow, field: XmlColumn) -> Signal {
        self.state(row, field).map_or(Signal::NEVER, |state| state.on)
    }

    /// When a row's condition holds. Without its flag, that is while the switch is off.
    pub(super) fn condition(
        &self,
        row: XmlRow,
        switch: XmlColumn,
        if_engaged: XmlColumn,
    ) -> Signal {
        match row.id(switch) {
            Some(_) => self.signal(row, switch).is(row.flag(if_engaged, false)),
            None => Signal::ALWAYS,
        }
    }

    /// The knob that a switch is part of.
    pub(super) fn knob(&self, switch: u32) -> Option<Signal> {
        self.knob_of.get(self.nodes.get(&switch)?).copied()
    }
}

/// Without the remark in brackets that tells its copies apart.
pub(super) fn switch_name(row: XmlRow) -> String {
    let name = row.name(switch::NAME);
    name[..name.find('(').filter(|&at| at > 0).unwrap_or(name.len())].trim_end().to_owned()
}

/// Every key of a keyboard and every input of a division, with the field that names its switch.
pub(super) fn keys(tables: &XmlTables) -> impl Iterator<Item = (XmlColumn, XmlRow<'_>, WiredKey)> {
    let kinds = [
        (KeyedPlace::Keyboard as fn(u32) -> KeyedPlace, key::KEYBOARD, key::SWITCH, key::NOTE),
        (KeyedPlace::Division, input::DIVISION, input::SWITCH, input::NOTE),
    ];
    kinds.into_iter().flat_map(move |(place, owner, switch, note)| {
        tables.rows(owner).filter_map(move |row| {
            let note = u8::try_from(row.whole(note, 60)).ok().filter(|&note| note < 128)?;
            Some((switch, row, WiredKey { place: place(row.id(owner)?), note }))
        })
    })
}
