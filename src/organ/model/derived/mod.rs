//! What is worked out from the model, the same for every format.

pub mod added_couplers;
pub mod console_layout;
mod family;
pub mod labels;
pub mod name_hints;
pub mod perspectives;
pub mod pitch;
pub mod ranks;
pub mod registration;
pub mod wind;
