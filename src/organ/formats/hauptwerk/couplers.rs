//! The couplers that stand for the ways from one keyboard.

use std::collections::BTreeMap;

use super::logic::{Logic, Signal};
use super::routes::{KeyRoute, NoteMask, each};
use super::wires::KeyedPlace;
use crate::organ::{Chaining, Coupler, CouplerKind, ManualId, SwitchId};

/// Each coupler with the signal that is to become its switch.
///
/// `needed` are the keys on which the keyboard's own division has pipes. Each way comes with its
/// manual, and with whether it ends at that manual's keyboard.
pub(super) fn of<'a>(
    source: ManualId,
    own: Option<KeyedPlace>,
    needed: NoteMask,
    ways: impl Iterator<Item = (ManualId, bool, &'a KeyRoute)>,
    logic: &mut Logic,
) -> Vec<(Signal, Coupler)> {
    let mut merged = BTreeMap::new();
    for (destination, goes_on, way) in ways {
        // An inner keyboard that shares the seat moves with the keys as it is.
        if destination != source || !way.is_unison() || Some(way.to) == own {
            let alike = (destination, goes_on, way.shift, way.kind as u8, way.when);
            merged.entry(alike).or_insert(KeyRoute { notes: 0, ..*way }).notes |= way.notes;
        }
    }
    let mut unison = Signal::constant(needed == 0);
    let mut couplers = Vec::new();
    let coupler = |kind, destination, shift, notes, chaining| Coupler {
        switch: SwitchId(0),
        kind,
        source,
        destination,
        shift,
        notes,
        chaining,
    };
    for ((destination, goes_on, ..), way) in merged {
        if destination == source && way.is_unison() && needed & !way.notes == 0 {
            unison = logic.or(unison, way.when);
            continue;
        }
        // An octave coupler does not pass its own keys on to a further octave.
        let within = goes_on && destination != source;
        let chaining = Chaining {
            unison: goes_on,
            upward_intermanual: goes_on,
            downward_intermanual: goes_on,
            upward_intramanual: within,
            downward_intramanual: within,
        };
        let notes: Vec<_> = each(way.notes).map(i32::from).collect();
        for run in notes.chunk_by(|a, b| a + 1 == *b) {
            let notes = run[0]..=run[run.len() - 1];
            couplers.push((way.when, coupler(way.kind, destination, way.shift, notes, chaining)));
        }
    }
    couplers.retain(|(when, _)| logic.is_possible(*when));
    if logic.is_possible(!unison) {
        let off = coupler(CouplerKind::UnisonOff, source, 0, 0..=127, Chaining::default());
        couplers.push((!unison, off));
    }
    couplers
}
