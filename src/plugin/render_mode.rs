//! Whether the host is bouncing, and so has no deadline. It may say so at any time, on any thread.

use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;

#[derive(Default)]
pub(super) struct RenderMode {
    is_offline: AtomicBool,
    /// Whether the host has ever marked a block as offline.
    marks_blocks: AtomicBool,
}

impl RenderMode {
    /// For an activation, and for CLAP's extension.
    pub(super) fn set(&self, is_offline: bool) {
        self.is_offline.store(is_offline, Relaxed);
    }

    /// For each block of VST3. Ardour announces an export only there. A host that leaves the field at
    /// zero says "real time" in every block, so that counts only once it has said something else.
    pub(super) fn set_for_block(&self, is_offline: bool) {
        if self.marks_blocks.fetch_or(is_offline, Relaxed) || is_offline {
            self.set(is_offline);
        }
    }

    pub(super) fn is_offline(&self) -> bool {
        self.is_offline.load(Relaxed)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn blocks_decide_unless_the_host_has_never_marked_one() {
        let mode = RenderMode::default();
        mode.set(true);
        let seen = [false, true, false, true].map(|is_offline| {
            mode.set_for_block(is_offline);
            mode.is_offline()
        });
        assert_eq!(seen, [true, true, false, true]);
    }
}
