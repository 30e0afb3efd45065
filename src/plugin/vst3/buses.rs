//! The eight output buses, of which a host may use any few.
//!
//! nice-plug plays nothing unless every channel of every bus has a buffer, and reads past the end
//! of a shorter list of buses. So it is always given eight, with spare buffers for what the host lacks.

use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU8};

use crossbeam::atomic::AtomicCell;
use nice_plug::wrapper::vst3::vst3::Steinberg::Vst::{
    AudioBusBuffers, AudioBusBuffers__type0, ProcessData, SpeakerArrangement,
};
use nice_plug::wrapper::vst3::vst3::Steinberg::{kInvalidArgument, tresult};

use crate::control::{Player, Session};
use crate::engine::resident;

pub(super) const BUSES: usize = Player::MAX_OUTPUTS;
/// The spare buffers have at least this length, for hosts whose blocks are longer than they announce.
const SPARE_FRAMES: usize = 16_384;

/// Each number has a bit for each bus.
pub(super) struct OutputBuses {
    arranged: AtomicU8,
    active: AtomicU8,
    /// A host that never activates a bus is taken to want all that it gives buffers for.
    has_activated: AtomicBool,
    /// Those that had buffers in the last block.
    given: AtomicU8,
    spare: AtomicCell<Option<Box<SpareBuffers>>>,
}

/// One for each channel.
struct SpareBuffers([[Vec<f32>; 2]; BUSES]);

impl OutputBuses {
    pub(super) fn new() -> Self {
        Self {
            arranged: AtomicU8::new(u8::MAX),
            active: AtomicU8::new(1),
            has_activated: AtomicBool::new(false),
            given: AtomicU8::new(u8::MAX),
            spare: AtomicCell::new(None),
        }
    }

    /// Tells the session which buses the host listens to. It is safe on the audio thread.
    pub(super) fn report(&self, session: &Session) {
        let active =
            if self.has_activated.load(Relaxed) { self.active.load(Relaxed) } else { u8::MAX };
        let offered = self.arranged.load(Relaxed) & self.given.load(Relaxed);
        session.offer_outputs(active & offered);
    }

    /// Takes the first so many buses, if each is stereo or empty and not all are empty.
    pub(super) fn arrange(&self, arrangements: &[SpeakerArrangement]) -> bool {
        let channels = || arrangements.iter().map(|speakers| speakers.count_ones());
        let fits = arrangements.len() <= BUSES
            && channels().all(|count| matches!(count, 0 | 2))
            && channels().any(|count| count == 2);
        if fits {
            let arranged = channels().rev().fold(0, |bits, count| bits << 1 | u8::from(count == 2));
            self.arranged.store(arranged, Relaxed);
            self.given.store(u8::MAX, Relaxed);
        }
        fits
    }

    pub(super) fn activate(&self, bus: usize, is_active: bool) {
        self.has_activated.store(true, Relaxed);
        if is_active {
            self.active.fetch_or(1 << bus, Relaxed);
            self.given.fetch_or(1 << bus, Relaxed);
        } else {
            self.active.fetch_and(!(1 << bus), Relaxed);
        }
    }

    /// It is not for the audio thread.
    pub(super) fn reserve(&self, frames: usize) {
        let buffer = |()| resident::filled(0.0, frames.max(SPARE_FRAMES));
        self.spare.store(Some(Box::new(SpareBuffers([[(); 2]; BUSES].map(|it| it.map(buffer))))));
    }

    /// Calls `process` with a block that has all buses whole, or none if the host only passes on
    /// parameters.
    ///
    /// # Safety
    /// The block is valid as VST3 describes it.
    pub(super) unsafe fn complete(
        &self,
        block: &mut ProcessData,
        process: impl FnOnce(&mut ProcessData) -> tresult,
    ) -> tresult {
        // SAFETY: the caller's.
        let mut channels = unsafe { channels_of(block) };
        let is_whole = |bus: &[*mut f32; 2]| bus.iter().all(|channel| !channel.is_null());
        let given = channels.iter().rev().fold(0, |bits, bus| bits << 1 | u8::from(is_whole(bus)));
        if block.numSamples <= 0 || channels.as_flattened().iter().all(|it| it.is_null()) {
            return process(&mut ProcessData { numOutputs: 0, ..*block });
        }
        self.given.store(given, Relaxed);
        let Some(mut spare) = self.spare.take() else { return kInvalidArgument };
        for (channel, spare) in
            channels.as_flattened_mut().iter_mut().zip(spare.0.as_flattened_mut())
        {
            if channel.is_null() && spare.len() >= block.numSamples as usize {
                *channel = spare.as_mut_ptr();
            }
        }
        let result = if channels.iter().all(is_whole) {
            let mut buses = channels.each_mut().map(|bus| AudioBusBuffers {
                numChannels: 2,
                silenceFlags: 0,
                __field0: AudioBusBuffers__type0 { channelBuffers32: bus.as_mut_ptr() },
            });
            let outputs = buses.as_mut_ptr();
            process(&mut ProcessData { numOutputs: BUSES as i32, outputs, ..*block })
        } else {
            kInvalidArgument
        };
        self.spare.store(Some(spare));
        result
    }
}

/// The host's buffer for each channel, or null.
///
/// # Safety
/// The block is valid as VST3 describes it.
unsafe fn channels_of(block: &ProcessData) -> [[*mut f32; 2]; BUSES] {
    let mut channels = [[std::ptr::null_mut(); 2]; BUSES];
    let count = if block.outputs.is_null() { 0 } else { block.numOutputs.max(0) as usize };
    for (index, channels) in channels.iter_mut().enumerate().take(count) {
        // SAFETY: the caller's. Neither list is read beyond its count.
        unsafe {
            let bus = &*block.outputs.add(index);
            let buffers = bus.__field0.channelBuffers32;
            let count = if buffers.is_null() { 0 } else { bus.numChannels.max(0) as usize };
            for (side, channel) in channels.iter_mut().enumerate().take(count) {
                *channel = *buffers.add(side);
            }
        }
    }
    channels
}
