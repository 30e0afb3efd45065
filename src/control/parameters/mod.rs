//! What a host sees, sets and saves as parameters: those of the sound, and those that work the
//! console. [`AllParameters`] holds them all, in the host's order.

mod all;
mod automation;
mod choices;
mod level;
mod moved;
mod mutes;
mod names;
mod routing;
mod scale;
mod sequencer;
mod settings;
mod sound;
mod subjects;
mod switches;
pub(crate) mod typed;
mod validation;

pub(crate) use self::all::AllParameters;
pub use self::automation::Automation;
pub use self::choices::FrameSize;
pub(super) use self::moved::Moved;
pub use self::scale::Scale;
pub use self::settings::apply_setting;
pub use self::sound::Parameters;
pub(super) use self::switches::{AS_DRAWN, OFF, ON};
pub use self::validation::SettingError;
