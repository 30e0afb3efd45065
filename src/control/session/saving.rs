//! What the host saves and restores, and whether it has changed since. It is not for the audio
//! thread.

use super::Session;
use crate::control::console::Console;
use crate::control::project::{ConsoleView, State};

impl Session {
    /// What a project saves beside the parameters.
    pub fn save(&self) -> State {
        self.loader.slot().state_to_save(self.window_size())
    }

    /// Takes a saved state, after the parameters that were saved with it have been set.
    pub fn restore(&self, state: &State) {
        self.window_size.store(state.window_size);
        self.loader.change(|slot| {
            slot.set_scale(state.scale.clone());
            self.link.rooms.restore(state.room());
            slot.restore(state.project());
            slot.console_view = ConsoleView::restored(state.panel.clone());
            slot.count_as_saved();
        });
    }

    /// Like [`save`](Self::save), and later changes are measured from here.
    pub(crate) fn save_for_host(&self) -> State {
        let mut slot = self.loader.slot();
        let mut state = slot.state_to_save(None);
        slot.saved = Some(state.clone());
        state.window_size = self.window_size();
        state
    }

    pub(crate) fn console_view(&self) -> ConsoleView {
        self.loader.slot().console_view.clone()
    }

    pub(crate) fn choose_console_view(&self, view: ConsoleView) {
        self.loader.change(|slot| slot.console_view = view);
    }

    /// Gives an organ that is new to the project its first view. It is no change, since merely
    /// opening the editor does it.
    pub(crate) fn settle_console_view(&self, console: &Console, view: ConsoleView) {
        let mut slot = self.loader.slot();
        let is_open = slot.console.as_ref().is_some_and(|it| it.load == console.load);
        if is_open && slot.missing().is_none() && slot.console_view == ConsoleView::Unchosen {
            if let Some(saved) = &mut slot.saved {
                saved.panel = view.saved();
            }
            slot.console_view = view;
        }
    }

    /// Says that the project has changed, once between one save and the next.
    pub(crate) fn take_unsaved_change(&self) -> bool {
        let mut slot = self.loader.slot();
        !slot.is_as_saved() && slot.saved.take().is_some()
    }

    /// Whether an organ is on its way that will change the project.
    pub(crate) fn is_changing_organ(&self) -> bool {
        self.loader.slot().is_changing_organ()
    }
}
