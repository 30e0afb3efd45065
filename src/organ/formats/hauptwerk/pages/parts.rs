//! What Plenum has made of a set's rows, and how that spreads to the rows that are tied to them.

use std::collections::btree_map::Entry;
use std::collections::{BTreeMap, VecDeque};

use crate::organ::formats::hauptwerk::logic::Signal;
use crate::organ::formats::hauptwerk::routes::Routes;
use crate::organ::formats::hauptwerk::wires::KeyedPlace;
use crate::organ::{CombinationId, ControlId, EnclosureId, ManualId};

pub(in crate::organ::formats::hauptwerk) struct PlayedParts {
    pub routes: Routes,
    pub homes: BTreeMap<KeyedPlace, ManualId>,
    pub by_assignment: BTreeMap<u32, ManualId>,
    /// By their knobs.
    pub controls: BTreeMap<Signal, ControlId>,
    /// By the IDs of their combinations.
    pub pistons: BTreeMap<u32, CombinationId>,
    /// By the IDs of their continuous controls.
    pub positions: BTreeMap<u32, EnclosureId>,
}

/// Gives all that `ties` lead to the value of the nearest in `known`. A tie leads from one to
/// another, and says whether it inverts; so does each value.
pub(super) fn spread<K: Copy + Ord, V: Copy>(
    mut known: BTreeMap<K, (V, bool)>,
    ties: impl Iterator<Item = (K, K, bool)>,
) -> BTreeMap<K, (V, bool)> {
    let mut ties = Vec::from_iter(ties);
    ties.sort_unstable();
    let mut waiting = VecDeque::from_iter(known.keys().copied());
    while let Some(from) = waiting.pop_front() {
        let (value, is_inverted) = known[&from];
        let onward = &ties[ties.partition_point(|tie| tie.0 < from)..];
        for &(_, to, inverts) in onward.iter().take_while(|tie| tie.0 == from) {
            if let Entry::Vacant(entry) = known.entry(to) {
                entry.insert((value, is_inverted != inverts));
                waiting.push_back(to);
            }
        }
    }
    known
}
