//! GrandOrgue's files: organ definitions (ODF), `.orgue` packages and settings, in one INI syntax or in YAML.

pub mod code_page;
pub mod ini;
pub mod odf;
pub mod package;
mod settings;
