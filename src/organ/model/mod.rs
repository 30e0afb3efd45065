//! The instrument as immutable data. It knows no file and no format.

pub mod cmb_index;
pub mod cmb_settings;
pub mod controls;
pub mod definition;
pub mod derived;
pub mod ids;
pub mod omissions;
pub mod panel;
pub mod pipe;
pub mod sound;
pub mod spelling;
