//! The engine, driven directly.
