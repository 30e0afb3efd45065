//! The instrument as immutable data, and the sources it is read from.
//!
//! The loader builds an [`Organ`]; every other thread only reads it.

mod additions;
pub mod builtin;
mod cache;
mod code_page;
mod console;
mod definition;
mod details;
mod error;
mod files;
mod folder;
mod hauptwerk;
mod ids;
mod ini;
mod labels;
mod limits;
mod load;
mod odf;
mod orgue;
mod perspectives;
mod pipe;
mod pitch;
mod plan;
mod progress;
mod ranks;
mod registration;
mod scala;
mod sound;
mod text;
mod warnings;

pub(crate) use additions::{AddedCouplers, CouplerSpec};
pub(crate) use cache::clear_cache;
pub use console::{
    Chaining, Combination, Control, ControlKind, Coupler, CouplerKind, Function, Manual, Stop,
    StopAction, Switch,
};
pub use definition::{Definition, Enclosure, Organ, Tremulant, TremulantKind, Windchest};
pub(crate) use details::Details;
pub use error::LoadError;
pub use ids::{
    CombinationId, ControlId, CouplerId, EnclosureId, Id, ManualId, PipeId, StopId, SwitchId,
    Table, TremulantId, WindchestId,
};
pub(crate) use load::{
    Fingerprint, SampleAccess, StageListener, lowered_budget, open, open_for, set_budget,
};
pub use load::{LoadOptions, load};
pub(crate) use odf::CmbSettings;
pub use pipe::Pipe;
pub(crate) use pitch::Pitch;
pub use progress::Progress;
pub(crate) use ranks::Rank;
pub use registration::RegistrationError;
pub(crate) use registration::{CRESCENDO_STEPS, Reach};
pub use scala::read_scala;
pub use sound::{AttackChoice, ReleaseChoice, Sound};
pub(crate) use text::fold;
