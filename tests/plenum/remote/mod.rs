//! The remote, on the loopback address only: its interface and its guards, the built plugin's part
//! in it, and the real page in Chromium.

mod access;
#[cfg(target_os = "linux")]
mod browser;
mod interface;
mod limits;
mod plugin;
pub mod rig;
mod settings;
mod vst3;
