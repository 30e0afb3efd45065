//! The instrument as immutable data, and the sources it is read from.
//!
//! A set goes through `files`, one of the `formats`, the `model` and `load`. The loader builds an
//! [`Organ`]; every other thread only reads it.

mod files;
mod formats;
mod load;
mod model;

pub use self::files::error::LoadError;
pub use self::files::progress::Progress;
pub use self::formats::builtin;
pub use self::formats::scala::read_scala;
pub(crate) use self::load::cache::{clear_cache, plenum_folder};
pub(crate) use self::model::cmb_settings::{
    BankedPiston, CmbAssignment, CmbCombination, CmbControl, CmbCrescendo, CmbEvent, CmbPart,
    CmbSetter, CmbSettings, CmbVoicing,
};
pub use self::model::controls::{
    Chaining, Combination, Control, ControlKind, Coupler, CouplerKind, Function, Manual, Stop,
    StopAction, Switch,
};
pub use self::model::definition::{
    Definition, Enclosure, Organ, Tremulant, TremulantKind, Windchest,
};
pub(crate) use self::model::derived::added_couplers::{AddedCouplers, CouplerSpec};
pub(crate) use self::model::derived::console_layout::ConsoleLayout;
pub(crate) use self::model::derived::pitch::Pitch;
pub(crate) use self::model::derived::ranks::Rank;
pub use self::model::derived::registration::RegistrationError;
pub(crate) use self::model::derived::registration::{CRESCENDO_STEPS, Reach};
pub(crate) use self::model::derived::wind::{PipeWind, StatedWind, WindSystem};
pub use self::model::ids::{
    CombinationId, ControlId, CouplerId, EnclosureId, Id, ManualId, PipeId, StopId, SwitchId,
    Table, TremulantId, WindchestId,
};
pub(crate) use self::model::omissions::Omissions;
pub(crate) use self::model::panel;
pub use self::model::pipe::Pipe;
pub use self::model::sound::{AttackChoice, ReleaseChoice, Sound};
pub(crate) use self::model::spelling::fold;
pub(crate) use load::{
    Fingerprint, LoadReport, SampleAccess, SampleSet, StageListener, lowered_budget, open,
    open_builtin, open_for, set_budget,
};
pub use load::{LoadOptions, load};
