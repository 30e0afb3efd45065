//! Files and text.

mod text;
