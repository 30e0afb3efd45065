//! Sums the voices by windchest, shades each sum, and sends it to its division's output.
//!
//! A swell box is a gain and a treble shelf, `g (h x + (1 - h) low(x))`. All boxes have the same
//! low-pass, so one filter for each division serves them all. A release is the room's sound and no
//! longer the box's: it goes to a bus whose shelf stands still, at the setting nearest to that of
//! the box at key-up.

use std::collections::HashMap;
use std::f32::consts::TAU;

use super::wind::{CLOSED_TREBLE, Shading, Wind};
use super::{Block, SPAN};
use crate::dsp::resample::{Kernel, Mixer};
use crate::organ::{Definition, Id, ManualId, PipeId, Table, WindchestId};

const SHELF_HZ: f32 = 2000.0;
/// Settings of the shelf for releases, from open to shut.
const STILL_SHELVES: usize = 16;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct BusId(u32);

enum Shade {
    Follows(WindchestId),
    Still { treble: f32 },
}

struct Bus {
    mixer: Mixer,
    used: bool,
    shade: Shade,
    division: ManualId,
}

/// The dulled part of a division's sound.
#[derive(Clone)]
struct LowPass {
    input: Block,
    state: [f32; 2],
    fed: bool,
}

pub(super) struct Buses {
    buses: Vec<Bus>,
    used: Vec<BusId>,
    of_pipe: Table<PipeId, BusId>,
    low_passes: Table<ManualId, LowPass>,
    sum: Block,
}

impl Buses {
    pub(super) fn new(organ: &Definition, kernel: Kernel) -> Self {
        let bus = |shade, division| Bus { mixer: Mixer::new(kernel), used: false, shade, division };
        let mut buses = Vec::new();
        for division in organ.manuals.ids() {
            let treble =
                |shelf| 1.0 - (1.0 - CLOSED_TREBLE) * shelf as f32 / (STILL_SHELVES - 1) as f32;
            buses.extend(
                (0..STILL_SHELVES)
                    .map(|shelf| bus(Shade::Still { treble: treble(shelf) }, division)),
            );
        }
        let mut alike = HashMap::new();
        let of_pipe = organ.pipes.map(|pipe| {
            let chest = &organ.windchests[pipe.windchest];
            if chest.enclosures.is_empty() && chest.tremulants.is_empty() {
                return Self::still(pipe.division, 1.0);
            }
            *alike
                .entry((chest.enclosures.clone(), chest.tremulants.clone(), pipe.division))
                .or_insert_with(|| {
                    buses.push(bus(Shade::Follows(pipe.windchest), pipe.division));
                    BusId(buses.len() as u32 - 1)
                })
        });
        let low_passes =
            organ.manuals.map(|_| LowPass { input: [[0.0; SPAN]; 2], state: [0.0; 2], fed: false });
        Self {
            used: Vec::with_capacity(buses.len()),
            buses,
            of_pipe,
            low_passes,
            sum: [[0.0; SPAN]; 2],
        }
    }

    /// The bus that follows a pipe's windchest.
    pub(super) fn live(&self, pipe: PipeId) -> BusId {
        self.of_pipe[pipe]
    }

    /// The bus of a division that has full gain and about this much treble.
    pub(super) fn still(division: ManualId, treble: f32) -> BusId {
        let shelf =
            ((1.0 - treble) / (1.0 - CLOSED_TREBLE) * (STILL_SHELVES - 1) as f32).round() as usize;
        BusId((division.index() * STILL_SHELVES + shelf.min(STILL_SHELVES - 1)) as u32)
    }

    pub(super) fn mixer(&mut self, id: BusId) -> &mut Mixer {
        let bus = &mut self.buses[id.0 as usize];
        if !std::mem::replace(&mut bus.used, true) {
            self.used.push(id);
        }
        &mut bus.mixer
    }

    pub(super) fn reset(&mut self) {
        self.low_passes.iter_mut().for_each(|low_pass| low_pass.state = [0.0; 2]);
    }

    /// Adds `frames` frames of every bus to the outputs; they start `offset` frames into the span.
    pub(super) fn drain(
        &mut self,
        wind: &Wind,
        offset: usize,
        frames: usize,
        rate: f32,
        outputs: &mut [Block],
    ) {
        let last = outputs.len() - 1;
        for id in self.used.drain(..) {
            let bus = &mut self.buses[id.0 as usize];
            let [left, right] = &mut self.sum;
            bus.mixer.drain(&mut left[..frames], &mut right[..frames]);
            bus.used = false;
            let ends = match bus.shade {
                Shade::Follows(chest) => *wind.chest(chest),
                Shade::Still { treble } => [Shading { treble, ..Shading::OPEN }; 2],
            };
            let direct = ends.map(|end| end.boxes * end.shake * end.treble);
            add_ramped(
                &self.sum,
                direct,
                offset,
                frames,
                &mut outputs[bus.division.index().min(last)],
            );
            let dulled = ends.map(|end| end.boxes * end.shake * (1.0 - end.treble));
            if dulled != [0.0; 2] {
                let low_pass = &mut self.low_passes[bus.division];
                add_ramped(&self.sum, dulled, offset, frames, &mut low_pass.input);
                low_pass.fed = true;
            }
        }
        for (division, low_pass) in self.low_passes.iter_mut().enumerate() {
            if std::mem::take(&mut low_pass.fed) || low_pass.state != [0.0; 2] {
                low_pass.run(frames, rate, &mut outputs[division.min(last)]);
            }
        }
    }
}

fn add_ramped(
    input: &Block,
    [start, end]: [f32; 2],
    offset: usize,
    frames: usize,
    output: &mut Block,
) {
    let slope = (end - start) / SPAN as f32;
    for (input, output) in input.iter().zip(output) {
        for ((input, output), at) in input[..frames].iter().zip(output).zip(offset as i32..) {
            *output += input * (start + slope * at as f32);
        }
    }
}

impl LowPass {
    fn run(&mut self, frames: usize, rate: f32, output: &mut Block) {
        let approach = 1.0 - (-TAU * SHELF_HZ / rate).exp();
        for ((input, state), output) in self.input.iter_mut().zip(&mut self.state).zip(output) {
            for (input, output) in input[..frames].iter_mut().zip(output) {
                *state += approach * (std::mem::take(input) - *state);
                // Ends the decay long before it turns denormal, and forgets what is not a number.
                *state = if state.abs() > 1e-12 { *state } else { 0.0 };
                *output += *state;
            }
        }
    }
}
