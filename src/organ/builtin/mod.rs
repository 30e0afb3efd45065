//! The organ that plays when no set is open.
