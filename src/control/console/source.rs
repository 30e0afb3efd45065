//! Where an organ comes from.

use std::path::PathBuf;

use crate::organ::LoadOptions;

/// Where an organ comes from. The default is the built-in one.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Source {
    /// A definition, package, folder or sample; `None` for the built-in organ.
    pub path: Option<PathBuf>,
    /// How it is loaded.
    pub options: LoadOptions,
}

impl Source {
    /// A file or folder, loaded in the usual way.
    pub fn file(path: impl Into<PathBuf>) -> Self {
        Self { path: Some(path.into()), options: LoadOptions::default() }
    }

    /// Whether the two look like one organ, perhaps moved or loaded with other options.
    pub(in crate::control) fn resembles(&self, other: &Self) -> bool {
        let name = |source: &Self| source.path.as_ref().map(|path| path.file_name().map(Box::from));
        let names: [Option<Option<Box<std::ffi::OsStr>>>; 2] = [name(self), name(other)];
        names[0] == names[1] && self.options.member == other.options.member
    }
}
