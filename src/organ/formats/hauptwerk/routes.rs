//! Where the keys of each keyboard go: through key actions, wires and inner keyboards.

use std::collections::{BTreeMap, HashMap};

use super::logic::{Logic, Signal};
use super::schema::{division, key_action, keyboard};
use super::tables::{XmlRow, XmlTables};
use super::wires::KeyedPlace;
use super::wiring::{self, Wiring};
use crate::organ::CouplerKind;
use crate::organ::files::error::Cause;
use crate::organ::files::limits::{NESTING, ROUTES};

/// A bit for each MIDI note.
pub(super) type NoteMask = u128;

pub(super) fn span(first: i32, count: i32) -> NoteMask {
    let below = |note: i32| NoteMask::MAX.unbounded_shr(128 - note.clamp(0, 128) as u32);
    below(first.saturating_add(count)) & !below(first)
}

pub(super) fn each(notes: NoteMask) -> impl DoubleEndedIterator<Item = u8> {
    (0..128).filter(move |note| notes >> note & 1 == 1)
}

pub(super) fn shifted(notes: NoteMask, by: i32) -> NoteMask {
    let steps = by.unsigned_abs();
    if by < 0 { notes.unbounded_shr(steps) } else { notes.unbounded_shl(steps) }
}

#[derive(Clone, Copy)]
pub(super) struct KeyRoute {
    pub to: KeyedPlace,
    pub shift: i32,
    pub kind: CouplerKind,
    /// Those of its source.
    pub notes: NoteMask,
    pub when: Signal,
}

impl KeyRoute {
    pub(super) fn is_unison(&self) -> bool {
        self.shift == 0 && self.kind == CouplerKind::Normal
    }
}

pub(super) struct Routes {
    compasses: HashMap<KeyedPlace, NoteMask>,
    from: HashMap<KeyedPlace, Vec<KeyRoute>>,
}

/// The wires between keys, gathered by source, destination, shift and condition.
fn wired(wiring: &Wiring) -> BTreeMap<(KeyedPlace, KeyedPlace, i32, Signal), NoteMask> {
    let mut routes = BTreeMap::new();
    for pass in &wiring.passes {
        let shift = i32::from(pass.to.note) - i32::from(pass.from.note);
        *routes.entry((pass.from.place, pass.to.place, shift, pass.when)).or_default() |=
            1 << pass.from.note;
    }
    routes
}

/// The knobs that add keys to a route which is always there, each in the state with the most keys.
pub(super) fn compass_selectors(wiring: &Wiring) -> Result<BTreeMap<u32, bool>, Cause> {
    let (routes, mut votes) = (wired(wiring), BTreeMap::<u32, i64>::new());
    ROUTES.check(routes.len())?;
    for (&(from, to, shift, when), notes) in &routes {
        let fixed = routes.get(&(from, to, 0, Signal::ALWAYS)).filter(|_| shift == 0);
        let Some(added) = fixed.map(|fixed| i64::from((notes & !fixed).count_ones())) else {
            continue;
        };
        for influence in wiring.logic.influences(when)?.into_iter().filter(|_| added > 0) {
            if let Some(state) = influence.turns_on {
                *votes.entry(wiring.knobs[&influence.knob].id).or_default() +=
                    if state { added } else { -added };
            }
        }
    }
    Ok(votes.into_iter().map(|(knob, votes)| (knob, votes > 0)).collect())
}

impl Routes {
    pub(super) fn read(tables: &XmlTables, wiring: &Wiring) -> Self {
        let mut routes = Self { compasses: HashMap::new(), from: HashMap::new() };
        for (_, _, key) in wiring::keys(tables) {
            *routes.compasses.entry(key.place).or_default() |= 1 << key.note;
        }
        for (id, row) in tables.index(keyboard::ID) {
            let notes = span(row.whole(keyboard::FIRST_NOTE, 36), row.whole(keyboard::COUNT, 61));
            routes.compasses.entry(KeyedPlace::Keyboard(id)).or_insert(notes);
        }
        for (id, row) in tables.index(division::ID) {
            let notes = match row.whole(division::COUNT, 0) {
                0 => NoteMask::MAX,
                count => span(row.whole(division::FIRST_NOTE, 36), count),
            };
            routes.compasses.entry(KeyedPlace::Division(id)).or_insert(notes);
        }
        for ((from, to, shift, when), notes) in wired(wiring) {
            let route = KeyRoute { to, shift, kind: CouplerKind::Normal, notes, when };
            routes.from.entry(from).or_default().push(route);
        }
        for row in tables.rows(key_action::SOURCE) {
            if let Some((from, route)) = routes.action(row, wiring) {
                routes.from.entry(from).or_default().push(route);
            }
            if row.whole(key_action::EFFECT, 1) != 1 {
                tables.leave_out("pizzicato and reiteration");
            }
        }
        routes
    }

    fn action(&self, row: XmlRow, wiring: &Wiring) -> Option<(KeyedPlace, KeyRoute)> {
        let find = |field, place: fn(u32) -> KeyedPlace| {
            row.follow(field, |&id| Some(place(id)).filter(|it| self.compasses.contains_key(it)))
        };
        let to_keyboard = || find(key_action::KEYBOARD, KeyedPlace::Keyboard);
        let to_division = || find(key_action::DIVISION, KeyedPlace::Division);
        let route = KeyRoute {
            to: match row.flag(key_action::IS_TO_KEYBOARD, false) {
                true => to_keyboard().or_else(to_division)?,
                false => to_division().or_else(to_keyboard)?,
            },
            shift: row.whole(key_action::SHIFT, 0).clamp(-128, 128),
            kind: match row.whole(key_action::TYPE, 1) {
                2 => CouplerKind::Bass,
                3 => CouplerKind::Melody,
                _ => CouplerKind::Normal,
            },
            notes: span(row.whole(key_action::FIRST_NOTE, 36), row.whole(key_action::COUNT, 61)),
            when: wiring.condition(row, key_action::CONDITION, key_action::IF_ENGAGED),
        };
        Some((find(key_action::SOURCE, KeyedPlace::Keyboard)?, route))
    }

    pub(super) fn compass(&self, place: KeyedPlace) -> NoteMask {
        self.compasses.get(&place).copied().unwrap_or(0)
    }

    /// Every single step, with its source, in no order.
    pub(super) fn steps(&self) -> impl Iterator<Item = (KeyedPlace, &KeyRoute)> {
        self.from.iter().flat_map(|(&from, steps)| steps.iter().map(move |step| (from, step)))
    }

    /// Every way from a keyboard to another place. A way ends at any keyboard that `is_played`,
    /// where the engine takes the keys on, and passes no place twice.
    pub(super) fn ways(
        &self,
        from: KeyedPlace,
        is_played: impl Fn(KeyedPlace) -> bool,
        logic: &mut Logic,
    ) -> Result<Vec<KeyRoute>, Cause> {
        let (kind, notes, when) = (CouplerKind::Normal, self.compass(from), Signal::ALWAYS);
        let mut waiting = vec![(KeyRoute { to: from, shift: 0, kind, notes, when }, Vec::new())];
        let (mut ways, mut tried) = (Vec::new(), 0);
        while let Some((way, passed)) = waiting.pop() {
            NESTING.check(passed.len())?;
            for step in self.from.get(&way.to).into_iter().flatten() {
                tried += 1;
                ROUTES.check(tried)?;
                let taken = step.notes & shifted(self.compass(step.to), -step.shift);
                let onward = KeyRoute {
                    to: step.to,
                    shift: way.shift + step.shift,
                    kind: if way.kind == CouplerKind::Normal { step.kind } else { way.kind },
                    notes: way.notes & shifted(taken, -way.shift),
                    when: logic.and(way.when, step.when),
                };
                let is_idle = onward.notes == 0 || onward.when == Signal::NEVER;
                if is_idle || passed.contains(&step.to) || step.to == from && onward.shift == 0 {
                    continue;
                }
                ways.push(onward);
                if !is_played(step.to) {
                    waiting.push((onward, [&passed[..], &[step.to]].concat()));
                }
            }
        }
        Ok(ways)
    }
}
