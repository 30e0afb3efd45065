//! The window: the console, live spectra, and a close look at each release.
//!
//! [`create`] makes the [`Window`] that a host opens and closes. While it is open it holds an
//! [`Editor`], which needs nothing but an egui context, and runs on the thread that the host draws
//! on. The editor's own threads end with it: one wakes it when the engine has news, one reads the
//! disk, one decodes the pictures of panels, and one draws up those of releases.

mod app;
mod bars;
mod bindings;
mod feed;
mod layout;
mod library;
mod pages;
mod paint;
mod pictures;
mod scene;
mod theme;
mod threads;
mod widgets;
mod window;

use crate::control::words;
pub use app::Editor;
pub use library::Places;
pub(crate) use window::WindowEvent;
pub use window::{Window, create};
