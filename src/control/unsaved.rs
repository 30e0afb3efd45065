//! Whether the project differs from what the host last saved or restored. It is not for the audio
//! thread.
//!
//! Whole [`State`]s are compared, so whatever is saved is covered. The window's size is left out,
//! since merely opening the editor sets it.

use super::library::OrganSlot;
use super::{Session, State};

impl OrganSlot {
    /// With all automation so far carried out. A mere comparison leaves that to the audio thread,
    /// which does it on the exact frame.
    pub(super) fn state_to_save(&self, window_size: Option<[u32; 2]>) -> State {
        self.current();
        self.state(window_size)
    }

    fn state(&self, window_size: Option<[u32; 2]>) -> State {
        let mut state = State::new(self.project(), self.scale().cloned(), window_size);
        if let Some(room) = self.link.rooms.source() {
            state.impulse = Some(room.path.to_string_lossy().into_owned());
            state.impulse_options = Some(room.options);
        }
        state
    }

    pub(super) fn is_as_saved(&self) -> bool {
        self.saved.as_ref().is_some_and(|saved| *saved == self.state(None))
    }

    pub(super) fn count_as_saved(&mut self) {
        self.saved = Some(self.state(None));
    }
}

impl Session {
    /// Like [`save`](Self::save), and later changes are measured from here.
    pub(crate) fn save_for_host(&self) -> State {
        let mut library = self.loader.library();
        let mut state = library.state_to_save(None);
        library.saved = Some(state.clone());
        state.window_size = self.window_size();
        state
    }

    /// Says that the project has changed, once between one save and the next.
    pub(crate) fn take_unsaved_change(&self) -> bool {
        let mut library = self.loader.library();
        !library.is_as_saved() && library.saved.take().is_some()
    }

    /// Whether an organ is on its way that will change the project.
    pub(crate) fn is_changing_organ(&self) -> bool {
        self.loader.library().is_changing_organ()
    }
}
