//! Sums the voices by windchest, shades each sum, and adds it to its stem, which goes to an output.
//!
//! A swell box is a gain and a treble shelf, `g (h x + (1 - h) low(x))`. All boxes have the same
//! low-pass, so one filter for each stem serves them all. A release is the room's sound and no
//! longer the box's: it goes to a bus whose shelf stands still, at the setting nearest to that of
//! the box at key-up. While the wind is on, speaking pipes have buses of their own, which follow it too.

use std::collections::HashMap;
use std::ops::Range;

use super::shelf::{LowPass, ShelfShape};
use super::stems::Stems;
use super::swell_tremulant::{CLOSED_TREBLE, ChestGains, Windchests};
use super::wind::Wind;
use crate::dsp::vector::widest;
use crate::engine::chests::tone::{PLAIN_TONE, Tone};
use crate::engine::settings::routing::Routing;
use crate::engine::{Block, SPAN, resident};
use crate::organ::{
    Definition, EnclosureId, Id, ManualId, Pipe, PipeId, Table, WindSystem, WindchestId,
};

/// Settings of the shelf for releases, from open to shut.
const STILL_SHELVES: usize = 16;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(in crate::engine) struct BusId(u32);

impl BusId {
    pub(in crate::engine) fn index(self) -> usize {
        self.0 as usize
    }
}

enum Shade {
    Follows(WindchestId),
    FollowsWithWind(WindchestId, ManualId),
    Still { treble: f32 },
}

struct Bus {
    shade: Shade,
    /// Its stem while the outputs carry divisions, and while they carry perspectives.
    stems: [usize; 2],
}

/// Where a bus goes in one span.
pub(in crate::engine) struct Route {
    stem: usize,
    /// Its gain at the start and the end: straight to the output, and through the low-pass.
    gains: [[f32; 2]; 2],
}

impl Route {
    /// The bus to the same stem that leaves all as it is.
    pub(in crate::engine) fn open_bus(&self) -> BusId {
        BusId((self.stem * STILL_SHELVES) as u32)
    }

    /// Its gains for voices with some tones, balance aside.
    fn toned(&self, tones: Option<[Tone; 2]>) -> [[f32; 2]; 2] {
        let [mut direct, mut dulled] = self.gains;
        for (end, [treble, ..]) in tones.into_iter().flatten().enumerate() {
            dulled[end] += direct[end] * (1.0 - treble);
            direct[end] *= treble;
        }
        [direct, dulled]
    }

    /// Those on their left and right channel, at the end of the span.
    pub(in crate::engine) fn weights(&self, tones: Option<[Tone; 2]>) -> [[f32; 2]; 2] {
        let [_, left, right] = tones.map_or(PLAIN_TONE, |tones| tones[1]);
        self.toned(tones).map(|[_, gain]| [gain * left, gain * right])
    }
}

/// The shaded sound of some voices in one span.
#[derive(Clone)]
pub(in crate::engine) struct Sums {
    /// For each stem: what goes straight to its output, and what is to be dulled.
    blocks: Vec<Block>,
    is_used: Vec<bool>,
}

pub(in crate::engine) struct Buses {
    buses: Vec<Bus>,
    of_pipe: Table<PipeId, BusId>,
    with_wind: Table<PipeId, BusId>,
    low_passes: Vec<LowPass>,
    stems: Stems,
}

impl Buses {
    /// With the output of each pipe, if that is not the one of its division, and the faders of
    /// the perspectives that can have outputs.
    pub(in crate::engine) fn new(
        organ: &Definition,
        outputs: Option<&Table<PipeId, usize>>,
        perspectives: &[EnclosureId],
        wind: &WindSystem,
    ) -> Self {
        let outputs =
            outputs.cloned().unwrap_or_else(|| organ.pipes.map(|pipe| pipe.division.index()));
        let divisions = outputs.iter().max().map_or(1, |last| last + 1);
        let count = divisions + perspectives.len();
        let treble =
            |shelf| 1.0 - (1.0 - CLOSED_TREBLE) * shelf as f32 / (STILL_SHELVES - 1) as f32;
        let still = |index| Bus {
            shade: Shade::Still { treble: treble(index % STILL_SHELVES) },
            stems: [index / STILL_SHELVES; 2],
        };
        let mut buses: Vec<_> = (0..count * STILL_SHELVES).map(still).collect();
        let mut alike = HashMap::new();
        let live = |(pipe, &output): (&Pipe, &usize)| {
            let chest = &organ.windchests[pipe.windchest];
            if chest.enclosures.is_empty() && chest.tremulants.is_empty() {
                return BusId((output * STILL_SHELVES) as u32);
            }
            *alike.entry((&chest.enclosures, &chest.tremulants, output)).or_insert_with(|| {
                let perspective = perspectives.iter().position(|id| chest.enclosures.contains(id));
                let stems = [output, perspective.map_or(output, |index| divisions + index)];
                buses.push(Bus { shade: Shade::Follows(pipe.windchest), stems });
                BusId(buses.len() as u32 - 1)
            })
        };
        let of_pipe: Table<PipeId, _> = organ.pipes.iter().zip(outputs.iter()).map(live).collect();
        let mut alike = HashMap::new();
        let with_wind = of_pipe.entries().map(|(id, &plain)| {
            let Some(own) = wind.pipes[id] else { return plain };
            *alike.entry((plain.index(), own.supply)).or_insert_with(|| {
                let shade = Shade::FollowsWithWind(organ.pipes[id].windchest, own.supply);
                buses.push(Bus { shade, stems: buses[plain.index()].stems });
                BusId(buses.len() as u32 - 1)
            })
        });
        let with_wind = with_wind.collect();
        Self {
            buses,
            of_pipe,
            with_wind,
            low_passes: vec![LowPass::default(); count],
            stems: Stems::new(divisions),
        }
    }

    /// Moves to other outputs over the next spans, or at once if nothing has sounded yet.
    pub(in crate::engine) fn route(&mut self, routing: Routing, is_at_start: bool) {
        self.stems.wanted = routing;
        if is_at_start {
            self.stems.arrive();
        }
    }

    pub(in crate::engine) fn begin_span(&mut self, rate: f32) {
        self.stems.begin_span(rate);
    }

    fn stem(&self, bus: &Bus) -> usize {
        bus.stems[usize::from(self.stems.is_by_perspective())]
    }

    pub(in crate::engine) fn len(&self) -> usize {
        self.buses.len()
    }

    /// The bus that follows a pipe's windchest, and its wind too if it is to.
    pub(in crate::engine) fn live(&self, pipe: PipeId, has_wind: bool) -> BusId {
        if has_wind { self.with_wind[pipe] } else { self.of_pipe[pipe] }
    }

    /// The bus to a pipe's stem that has full gain and about this much treble.
    pub(in crate::engine) fn still(&self, pipe: PipeId, treble: f32) -> BusId {
        let shelf =
            ((1.0 - treble) / (1.0 - CLOSED_TREBLE) * (STILL_SHELVES - 1) as f32).round() as usize;
        BusId(
            (self.stem(&self.buses[self.of_pipe[pipe].index()]) * STILL_SHELVES
                + shelf.min(STILL_SHELVES - 1)) as u32,
        )
    }

    pub(in crate::engine) fn reset(&mut self) {
        self.low_passes.fill(LowPass::default());
        self.stems.arrive();
    }

    /// That of each bus, for this span.
    pub(in crate::engine) fn routes(
        &self,
        chests: &Windchests,
        wind: &Wind,
    ) -> impl Iterator<Item = Route> {
        self.buses.iter().map(|bus| {
            let [start, end] = match bus.shade {
                Shade::Follows(chest) => *chests.gains(chest),
                Shade::FollowsWithWind(chest, supply) => std::array::from_fn(|end| {
                    let (own, [level, treble]) =
                        (chests.gains(chest)[end], wind.pressures[supply].gains[end]);
                    ChestGains { shake: own.shake * level, treble: own.treble * treble, ..own }
                }),
                Shade::Still { treble } => [ChestGains { treble, ..ChestGains::OPEN }; 2],
            };
            let levels = [start.boxes * start.shake, end.boxes * end.shake];
            let direct = [levels[0] * start.treble, levels[1] * end.treble];
            let dulled = [levels[0] * (1.0 - start.treble), levels[1] * (1.0 - end.treble)];
            Route { stem: self.stem(bus), gains: [direct, dulled] }
        })
    }

    /// Empties some frames of the sums into the outputs, where they end at `end`.
    pub(in crate::engine) fn drain(
        &mut self,
        frames: Range<usize>,
        sums: &mut Sums,
        rate: f32,
        outputs: &mut [Block],
        end: usize,
    ) {
        let first = end - frames.len();
        let shape = ShelfShape::at(rate);
        for (stem, low_pass) in self.low_passes.iter_mut().enumerate() {
            let [direct, dulled] = [2 * stem, 2 * stem + 1];
            self.stems.send(stem, frames.clone(), outputs, first, |output| {
                if std::mem::take(&mut sums.is_used[direct]) {
                    move_frames(&mut sums.blocks[direct], frames.clone(), output, first);
                }
                if std::mem::take(&mut sums.is_used[dulled]) || low_pass.is_ringing() {
                    low_pass.drain(shape, &mut sums.blocks[dulled], frames.clone(), output, first);
                }
            });
        }
    }
}

impl Sums {
    pub(in crate::engine) fn new(buses: &Buses) -> Self {
        let count = 2 * buses.low_passes.len();
        Self { blocks: resident::filled([[0.0; SPAN]; 2], count), is_used: vec![false; count] }
    }

    pub(in crate::engine) fn clear(&mut self) {
        for (block, is_used) in self.blocks.iter_mut().zip(&mut self.is_used) {
            if std::mem::take(is_used) {
                *block = [[0.0; SPAN]; 2];
            }
        }
    }

    /// Adds some frames of one bus, with the tones of its voices at both ends of the span.
    pub(in crate::engine) fn add(
        &mut self,
        input: &Block,
        route: &Route,
        tones: Option<[Tone; 2]>,
        frames: Range<usize>,
    ) {
        let [first, last] = tones.unwrap_or([PLAIN_TONE; 2]);
        for (index, [start, end]) in (2 * route.stem..).zip(route.toned(tones)) {
            if [start, end] == [0.0; 2] {
                continue;
            }
            self.is_used[index] = true;
            let output = &mut self.blocks[index];
            widest(
                #[inline(always)]
                || {
                    for ((input, output), side) in input.iter().zip(output).zip(1..) {
                        let start = start * first[side];
                        let slope = (end * last[side] - start) / SPAN as f32;
                        let pairs = input[frames.clone()].iter().zip(&mut output[frames.clone()]);
                        for ((input, output), at) in pairs.zip(frames.start as i32..) {
                            *output += input * (start + slope * at as f32);
                        }
                    }
                },
            );
        }
    }

    /// Empties some frames of other sums into these.
    pub(in crate::engine) fn take(&mut self, other: &mut Self, frames: Range<usize>) {
        for (index, block) in other.blocks.iter_mut().enumerate() {
            if std::mem::take(&mut other.is_used[index]) {
                move_frames(block, frames.clone(), &mut self.blocks[index], frames.start);
                self.is_used[index] = true;
            }
        }
    }
}

fn move_frames(from: &mut Block, frames: Range<usize>, to: &mut Block, first: usize) {
    for (from, to) in from.iter_mut().zip(to) {
        for (from, to) in from[frames.clone()].iter_mut().zip(&mut to[first..]) {
            *to += std::mem::take(from);
        }
    }
}
