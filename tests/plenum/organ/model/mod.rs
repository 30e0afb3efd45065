//! What is derived from a definition.

mod registration;
