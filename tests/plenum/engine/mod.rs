//! The engine, driven directly.

mod alignment;
mod console;
mod crossfade;
mod demo;
mod display;
mod oddities;
pub mod player;
mod properties;
mod recordings;
mod resynthesis;
mod voices;
mod wind;
mod workshop;
