//! GrandOrgue's files: organ definitions (ODF), `.orgue` packages and `.cmb` settings, all in one INI syntax.

mod cmb;
pub mod code_page;
pub mod ini;
pub mod odf;
pub mod package;
