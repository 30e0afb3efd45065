//! The rate, depth and wander that the user has given each synthetic tremulant.

use std::sync::atomic::Ordering::Relaxed;

use atomic_float::AtomicF32;

use super::Console;
use crate::engine::TremulantVoicing;
use crate::organ::{ControlId, ControlKind, Definition, Function, Table, TremulantId};

/// A value that is no number is as the set has it.
pub(super) struct TremulantVoicings(Table<TremulantId, [AtomicF32; 3]>);

impl TremulantVoicings {
    pub(super) fn new(organ: &Definition) -> Self {
        Self(organ.tremulants.map(|_| [f32::NAN; 3].map(AtomicF32::new)))
    }
}

impl Console {
    pub(crate) fn tremulant_voicing(&self, id: TremulantId) -> TremulantVoicing {
        let value = |it: &AtomicF32| Some(it.load(Relaxed)).filter(|it| !it.is_nan());
        let values = self.tremulants.0.get(id).map(|all| all.each_ref().map(value));
        TremulantVoicing::of(values.unwrap_or_default())
    }

    pub(crate) fn set_tremulant_voicing(&self, id: TremulantId, voicing: TremulantVoicing) {
        if let Some(values) = self.tremulants.0.get(id).filter(|_| voicing.is_valid()) {
            for (value, new) in values.iter().zip(voicing.values()) {
                value.store(new.unwrap_or(f32::NAN), Relaxed);
            }
            self.changes.note();
        }
    }

    /// The control that works a tremulant: one that is called so, if there are several. It allocates.
    pub(crate) fn tremulant_control(&self, id: TremulantId) -> Option<ControlId> {
        let organ = self.definition();
        let (mut is_seen, mut found) = (organ.switches.map(|_| false), Vec::new());
        let mut waiting = vec![organ.tremulants.get(id)?.switch];
        while let Some(switch) = waiting.pop() {
            if !std::mem::replace(&mut is_seen[switch], true) {
                waiting.extend(&organ.switches[switch].inputs);
                if let Function::Input(control) = organ.switches[switch].function {
                    found.push(control);
                }
            }
        }
        found.into_iter().min_by_key(|&id| (organ.controls[id].kind != ControlKind::Tremulant, id))
    }
}
