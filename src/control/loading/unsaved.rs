//! Whether the project differs from what the host last saved or restored. It is not for the audio
//! thread.
//!
//! Whole [`State`]s are compared, so whatever is saved is covered. The window's size is left out,
//! since merely opening the editor sets it.

use super::slot::OrganSlot;
use crate::control::project::State;

impl OrganSlot {
    /// With all automation so far carried out. A mere comparison leaves that to the audio thread,
    /// which does it on the exact frame.
    pub(in crate::control) fn state_to_save(&self, window_size: Option<[u32; 2]>) -> State {
        self.current();
        self.state(window_size)
    }

    fn state(&self, window_size: Option<[u32; 2]>) -> State {
        let mut state = State::new(self.project(), self.scale().cloned(), window_size);
        state.panel = self.console_view.saved();
        if let Some(room) = self.link.rooms.source() {
            state.impulse = Some(room.path.to_string_lossy().into_owned());
            state.impulse_options = Some(room.options);
        }
        state
    }

    pub(in crate::control) fn is_as_saved(&self) -> bool {
        self.saved.as_ref().is_some_and(|saved| *saved == self.state(None))
    }

    pub(in crate::control) fn count_as_saved(&mut self) {
        self.saved = Some(self.state(None));
    }
}
