//! The `plenum` command.
