//! Which organ is open, and the two threads that read organs and the other files.

mod chores;
mod job;
mod loader;
mod settings_tasks;
mod slot;
mod unsaved;

pub use self::job::Loading;
pub(super) use self::loader::{AfterLoading, Loader};
pub(crate) use self::settings_tasks::SettingsAction;
pub(super) use self::settings_tasks::SettingsTask;
