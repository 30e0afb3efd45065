//! Loading sample sets.
