//! Names a condition on the knobs of the console.

use std::ops::Not;

/// The output of a gate, or its negation. A knob is known by its signal.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Signal(u32);

impl Signal {
    pub(super) const ALWAYS: Self = Self(0);
    pub(super) const NEVER: Self = Self(1);

    pub(super) fn constant(is_on: bool) -> Self {
        Self::ALWAYS.is(is_on)
    }

    /// On while this one has the given state.
    pub(super) fn is(self, state: bool) -> Self {
        if state { self } else { !self }
    }

    pub(super) fn is_constant(self) -> bool {
        self.gate() == 0
    }

    pub(super) fn gate(self) -> usize {
        self.0 as usize / 2
    }

    pub(super) fn is_plain(self) -> bool {
        self.0.is_multiple_of(2)
    }

    pub(super) fn of(gate: usize) -> Self {
        Self(2 * gate as u32)
    }
}

impl Not for Signal {
    type Output = Self;

    fn not(self) -> Self {
        Self(self.0 ^ 1)
    }
}
