//! The user's own files, which outlast any project: defaults, exports and the settings of this
//! computer, and the search for an organ that has moved. None of it is for the audio thread.

mod console_file;
mod defaults;
mod folder;
mod import_export;
mod machine;
mod organ_search;
mod settings_file;

pub(crate) use self::console_file::ConsoleFile;
pub(super) use self::defaults::{Defaults, FormerDefaults};
pub(crate) use self::folder::{refuse, set_aside, settings_folder, write_json, write_secret_json};
pub(super) use self::import_export::Import;
pub(crate) use self::machine::Machine;
pub(super) use self::organ_search::find_moved_organ;
pub(crate) use self::organ_search::organ_folders;
