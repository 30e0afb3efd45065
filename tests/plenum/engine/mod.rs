//! The engine, driven directly.

mod alignment;
mod clicks;
mod console;
mod crossfade;
mod crowds;
mod demo;
mod display;
mod guest;
mod oddities;
mod percussion;
pub mod player;
mod properties;
pub mod rates;
mod recordings;
mod resynthesis;
mod sharing;
mod staccato;
mod swell_tremulant;
mod tails;
mod voices;
mod wind;
mod workshop;
