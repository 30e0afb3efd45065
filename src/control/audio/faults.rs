//! What the audio thread has kept from the host, so that the user gets more than silence. The audio
//! thread notes a fault, and any other reads it.

use std::sync::atomic::AtomicU8;
use std::sync::atomic::Ordering::Relaxed;

use crate::control::changes::Changes;

/// Something that went wrong while playing, and was contained.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Fault {
    /// A panic, after which the engine was reset.
    Panic = 1,
    /// Samples that the engine silenced.
    Samples = 2,
    /// More events in one block than there is room for.
    Flood = 4,
}

impl Fault {
    fn words(self) -> &'static str {
        match self {
            Self::Panic => {
                "A fault in Plenum cut off the notes that were sounding. Your settings are unharmed."
            }
            Self::Flood => {
                "More MIDI messages came at once than Plenum can take, so some were lost and all keys \
                 were let go. Look for a loop in the MIDI routing."
            }
            Self::Samples => {
                "Some sound was out of all range and has been silenced: the organ's levels are \
                 impossible, or it is a fault in Plenum."
            }
        }
    }
}

/// The faults since the user last dismissed them, a bit for each.
#[derive(Default)]
pub(in crate::control) struct Faults(AtomicU8);

impl Faults {
    pub(in crate::control) fn note(&self, fault: Fault, changes: &Changes) {
        if self.0.fetch_or(fault as u8, Relaxed) & fault as u8 == 0 {
            changes.note();
        }
    }

    pub(in crate::control) fn dismiss(&self) {
        self.0.store(0, Relaxed);
    }

    /// The worst of them, in words.
    pub(in crate::control) fn words(&self) -> Option<&'static str> {
        let noted = self.0.load(Relaxed);
        let mut all = [Fault::Panic, Fault::Samples, Fault::Flood].into_iter();
        all.find(|&fault| noted & fault as u8 != 0).map(Fault::words)
    }
}
