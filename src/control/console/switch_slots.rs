//! Which control each of the host's switches works.

use crate::organ::{ControlId, Id};

/// How many there are of `switch_N`, and again of `extra_N`.
pub(in crate::control) const SWITCHES: usize = 256;

/// The control of each `extra_N`: those that the switches have no room for, the couplers that are
/// added after the set's `own` controls, and then its noises.
pub(super) fn extras(automated: &[ControlId], own: usize, all: usize) -> Vec<ControlId> {
    let ids = |range: std::ops::Range<usize>| range.map(ControlId::new);
    let noises = ids(0..own).filter(|id| !automated.contains(id));
    let beyond = automated.iter().copied().skip(SWITCHES);
    beyond.chain(ids(own..all)).chain(noises).take(SWITCHES).collect()
}
