//! What frames every page: the header, a notice when there is one, and the status bar.

mod header;
mod notice;
mod status;
mod unconnected;

pub use header::header;
pub use notice::{no_sound, notice};
pub use status::status;
pub use unconnected::unconnected;
