//! What the engine shows the editor.
//!
//! A display has two ends, made together by [`pair`]: the [`Tap`] for the audio thread and the
//! [`View`] for the editor. A fixed stock of [`Frame`]s circles between them through two bounded
//! lock-free queues, and [`AudioBlock`]s, [`Status`] and [`KeyUp`] reports have one each, so a slow
//! editor loses some of them and costs the audio nothing.

mod audio;
mod frame;
mod link;
mod report;
mod tap;
#[cfg(test)]
mod tests;
mod view;

use std::sync::Arc;

pub use super::key_up::KeyUp;
pub use super::settings::analysis::Analysis;
pub use audio::AudioBlock;
pub use frame::Frame;
pub(crate) use report::Pressures;
pub use report::Status;
pub use tap::Tap;
pub use view::View;

/// Makes both ends, unwatched, with all their buffers and plans. Neither this nor dropping an end
/// is for the audio thread.
pub fn pair() -> (Tap, View) {
    let (link, sending, receiving) = link::open();
    (Tap::new(Arc::clone(&link), sending), View::new(link, receiving))
}
