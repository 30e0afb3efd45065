//! Which key a bass or melody coupler passes on. The audio thread runs this.
//!
//! A new extreme takes the coupler over. When it is let go, the next one follows only if it was
//! played legato, alone or in a chord: an inner voice must not suddenly double.

use crate::engine::action::keyboard::{ALL_UP, Velocities};
use crate::organ::{CouplerKind, Manual};

/// Keys that go down within this time are one chord.
const CHORD_SECONDS: f64 = 0.05;
/// The longest that one chord overlaps the next while its keys rise one by one.
const LEGATO_SECONDS: f64 = 0.5;

/// What a bass or melody coupler remembers. Times are seconds of sound.
pub(super) struct Extreme {
    /// Its input at the last change.
    before: Velocities,
    coupled: Option<usize>,
    /// The most recent press, if no other key has been let go since.
    last_pressed: Option<usize>,
    pressed_at: [f64; Manual::MAX_KEYS],
    /// When the key went down that is coupled, or that was last.
    coupled_at: f64,
    /// When a key last rose.
    lifted_at: f64,
}

impl Extreme {
    pub(super) const IDLE: Self = Self {
        before: ALL_UP,
        coupled: None,
        last_pressed: None,
        pressed_at: [0.0; Manual::MAX_KEYS],
        coupled_at: 0.0,
        lifted_at: 0.0,
    };

    pub(super) fn coupled(&self) -> Option<usize> {
        self.coupled
    }

    /// A key that is struck while it is down belongs to the new chord.
    pub(super) fn strike(&mut self, key: usize, seconds: f64) {
        self.pressed_at[key] = seconds;
        if self.coupled == Some(key) {
            self.coupled_at = seconds;
        }
    }

    /// Takes the keys that are down now.
    pub(super) fn follow(&mut self, now: &Velocities, kind: CouplerKind, seconds: f64) {
        let mut down = (0..now.len()).filter(|&key| now[key] > 0);
        let extreme = if kind == CouplerKind::Bass { down.next() } else { down.next_back() };
        let (was_coupled, mut any_lifted) = (self.coupled, false);
        for (key, (&before, &now)) in self.before.iter().zip(now).enumerate() {
            if before > 0 && now == 0 {
                if self.coupled == Some(key) {
                    self.coupled = extreme.filter(|_| extreme == self.last_pressed);
                }
                (self.last_pressed, any_lifted) = (None, true);
            } else if before == 0 && now > 0 {
                (self.last_pressed, self.pressed_at[key]) = (Some(key), seconds);
            }
        }
        if let Some(key) = extreme {
            let pressed_at = self.pressed_at[key];
            let is_legato = seconds - pressed_at <= LEGATO_SECONDS
                || was_coupled.is_some() && pressed_at >= self.lifted_at;
            let inherits = any_lifted && is_legato && pressed_at > self.coupled_at + CHORD_SECONDS;
            if self.before[key] == 0 || self.coupled.is_none() && inherits {
                self.coupled = extreme;
            }
        }
        if let Some(key) = self.coupled {
            self.coupled_at = self.pressed_at[key];
        }
        if any_lifted {
            self.lifted_at = seconds;
        }
        self.before = *now;
    }
}
