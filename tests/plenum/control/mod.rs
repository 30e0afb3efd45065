//! A session and its player, with no plugin around them unless a test says so.

mod budget;
mod changed_files;
mod learn;
mod responses;
mod room;
mod session;
mod stages;
