//! The names of stops, pedals and pistons in the values that a host shows.

use std::sync::{Arc, Mutex, PoisonError, Weak};

use crate::control::console::Console;

/// The console that displayed values take their names from. The audio thread never asks for one.
#[derive(Clone, Default)]
pub(super) struct ParameterNames(Arc<Mutex<Weak<Console>>>);

impl ParameterNames {
    pub(in crate::control) fn of(&self, name: impl FnOnce(&Console) -> Option<String>) -> String {
        let console = self.0.lock().unwrap_or_else(PoisonError::into_inner).upgrade();
        console.and_then(|console| name(&console)).unwrap_or_else(|| "unused".to_owned())
    }

    pub(super) fn take_from(&self, console: &Arc<Console>) {
        *self.0.lock().unwrap_or_else(PoisonError::into_inner) = Arc::downgrade(console);
    }
}

/// A displayed value without the name before it.
pub(super) fn after_name(text: &str) -> &str {
    text.rsplit(':').next().unwrap_or(text).trim()
}
