//! The engine, driven directly.

mod console;
mod demo;
pub mod player;
mod properties;
mod recordings;
mod voices;
mod wind;
mod workshop;
