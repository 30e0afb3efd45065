//! From a valve that moves to the voices of its pipe.

mod choice;
pub(super) mod pipe_note;
pub(super) mod pipework;
pub(super) mod tail;
pub(super) mod trim;
