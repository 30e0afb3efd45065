//! The instrument as immutable data, and the sources it is read from.
//!
//! The loader builds an [`Organ`]; every other thread only reads it.

pub mod builtin;
mod console;
mod definition;
mod ids;
mod pipe;
mod sound;

pub use console::{
    Chaining, Combination, Control, ControlKind, Coupler, CouplerKind, Function, Manual, Stop,
    StopAction, Switch,
};
pub use definition::{Definition, Enclosure, Organ, Tremulant, TremulantKind, Windchest};
pub use ids::{
    CombinationId, ControlId, CouplerId, EnclosureId, Id, ManualId, PipeId, StopId, SwitchId,
    Table, TremulantId, WindchestId,
};
pub use pipe::Pipe;
pub use sound::{AttackChoice, ReleaseChoice, Sound};
