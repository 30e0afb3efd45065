//! Each pipe's chest, its flow and its answers to pressure. Bellows and trunks are not read.

use std::collections::HashMap;

use super::layers::Layer;
use super::schema::{layer, pipe};
use super::tables::XmlRow;
use crate::dsp::gain_of;
use crate::organ::{PipeId, StatedWind, Table};

/// The most that 1% of pressure may move a pipe, in cents or dB: twice what any set has been seen to.
const MOST_CENTS: f64 = 2.0;
const MOST_TREBLE_DB: f64 = 0.4;
/// The most that a layer may deepen an answer by.
const MOST_DEPTH: f32 = 2.0;

/// For the layers of an organ's pipes.
pub(super) fn read(layers: &Table<PipeId, Layer>) -> Table<PipeId, StatedWind> {
    let mut firsts = HashMap::new();
    let stated = layers.entries().map(|(id, &Layer { pipe, row, .. })| {
        let decibels = |field| gain_of(row.within(field, -200.0, 200.0).unwrap_or(0.0) as f32);
        let pitch = row.within(layer::WIND_PITCH_PERCENT, 0.0, 1e4).unwrap_or(100.0) as f32 / 100.0;
        let depths = [pitch, decibels(layer::WIND_LEVEL_DB), decibels(layer::WIND_TREBLE_DB)];
        let answer = |change, flow, most| {
            Some(slope(row.number(change)?, row.number(flow)?)?.clamp(0.0, most) as f32)
        };
        StatedWind {
            pipe: pipe.id(pipe::ID).map_or(id, |own| *firsts.entry(own).or_insert(id)),
            chest: pipe.id(pipe::CHEST),
            flow: flow(pipe),
            cents: answer(layer::FLAT_CENTS, layer::FLAT_AT_FLOW, MOST_CENTS),
            treble_db: answer(layer::DULLER_DB, layer::DULLER_AT_FLOW, MOST_TREBLE_DB),
            depths: depths.map(|depth| depth.min(MOST_DEPTH)),
        }
    });
    stated.collect()
}

/// At a pressure of one inch, since flow goes as the root of the pressure.
fn flow(pipe: XmlRow) -> Option<f64> {
    let inches = pipe.within(pipe::FLOW_AT_INCHES, 0.0, 1e6).filter(|&inches| inches > 1e-6);
    Some(pipe.within(pipe::FLOW, 0.0, 1e6)? / inches.unwrap_or(1.0).sqrt())
}

/// For 1% of pressure, from what is lost at some percent of the full flow.
fn slope(loss: f64, flow_percent: f64) -> Option<f64> {
    let lost_percent = 100.0 - flow_percent * flow_percent / 100.0;
    (lost_percent.abs() >= 1.0).then(|| loss / lost_percent)
}
