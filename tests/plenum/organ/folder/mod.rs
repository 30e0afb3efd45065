//! Folders of recordings.

mod names;
mod ranks;
mod samples_alone;
