//! The editor, as a user works it: through egui_kittest, and as a real window under Xvfb.

mod bass;
mod console;
mod defaults;
mod lanes;
mod layout;
mod levels;
mod life;
mod midi;
mod opening;
pub mod organs;
mod outputs;
pub mod panels;
mod releases;
mod remote;
mod replay;
pub mod rig;
mod room;
mod sets;
mod setter;
mod settings;
mod spectrum;
mod undo;
pub mod wind;
#[cfg(target_os = "linux")]
pub mod window;
