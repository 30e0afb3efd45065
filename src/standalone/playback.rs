//! One block on the audio thread, whatever the device: MIDI in, sound and lamps out. Only
//! [`Playback::new`] and [`Playback::activate`] allocate.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;
use std::time::Instant;

use crossbeam::atomic::AtomicCell;

use super::queues::{MidiQueues, PlaybackEnds, QueuedLamp};
use crate::control::{ConsoleInput, Fault, MidiPort, Player};
use crate::engine::{Config, resident};

/// A device that asks for more frames at once gets them in several blocks.
pub(super) const LONGEST_BLOCK: usize = 16_384;

/// Where a device's callback finds the playback. So that it can pass from one device to the next, it
/// belongs to none; a callback that finds none gives silence.
#[derive(Default)]
pub(super) struct PlaybackSeat {
    pub playback: AtomicCell<Option<Box<Playback>>>,
    /// How often the device has called.
    pub calls: AtomicU64,
}

const _: () = assert!(AtomicCell::<Option<Box<Playback>>>::is_lock_free());

impl PlaybackSeat {
    pub(super) fn visit(&self, work: impl FnOnce(&mut Playback)) {
        self.calls.fetch_add(1, Relaxed);
        if let Some(mut playback) = self.playback.take() {
            work(&mut playback);
            self.playback.store(Some(playback));
        }
    }
}

pub(super) struct Playback {
    player: Player,
    queues: Arc<MidiQueues>,
    ends: PlaybackEnds,
    /// The block's messages, each with its frame and its place in the order of arrival.
    inputs: Vec<([usize; 2], ConsoleInput)>,
    outputs: Vec<[Vec<f32>; 2]>,
    rate: Option<u32>,
}

impl Playback {
    pub(super) fn new(
        player: Player,
        queues: Arc<MidiQueues>,
        ends: PlaybackEnds,
        outputs: usize,
    ) -> Self {
        let inputs = resident::room(ends.arrivals.buffer().capacity());
        let output = |_| [(); 2].map(|()| resident::filled(0.0, LONGEST_BLOCK));
        let outputs = (0..outputs).map(output).collect();
        Self { player, queues, ends, inputs, outputs, rate: None }
    }

    /// Makes it ready for another device, from silence.
    pub(super) fn activate(&mut self, rate: u32) {
        if self.rate.replace(rate) == Some(rate) {
            return self.player.reset();
        }
        self.player.activate(Config { rate: rate as f32, outputs: self.outputs.len(), seed: 0 });
    }

    /// Plays a block. `hear` adds the messages that the device itself has for it, and `answer` gets each
    /// lamp with its frame and its port.
    pub(super) fn play(
        &mut self,
        frames: usize,
        hear: impl FnOnce(&mut dyn FnMut(usize, MidiPort, &[u8])),
        mut answer: impl FnMut(usize, MidiPort, &[u8]),
    ) {
        let Self { player, queues, ends, inputs, outputs, .. } = self;
        // First, so that all which a lost port sent is in this block, ahead of its loss.
        let lost = queues.lost.take();
        let (now, rate, last) = (Instant::now(), player.rate(), frames.saturating_sub(1));
        let mut earliest = 0;
        inputs.clear();
        for _ in 0..ends.arrivals.slots() {
            let Ok((time, input)) = ends.arrivals.pop() else { break };
            // Each sounds one block after it came.
            let age = (now.saturating_duration_since(time).as_secs_f32() * rate) as usize;
            earliest = last.saturating_sub(age).max(earliest);
            inputs.push(([earliest, inputs.len()], input));
        }
        hear(&mut |frame, port, bytes| match ConsoleInput::parse(port, bytes) {
            Some(_) if inputs.len() == inputs.capacity() => queues.overflow(port),
            Some(input) => inputs.push(([frame.min(last), inputs.len()], input)),
            None => {}
        });
        inputs.sort_unstable_by_key(|it| it.0);

        let inputs = inputs.iter().map(|&([frame, _], input)| (frame, input));
        let inputs = inputs.chain(lost.map(|port| (last, ConsoleInput::Lost(port))));
        let mut block: [[&mut [f32]; 2]; Player::MAX_OUTPUTS] = Default::default();
        let block = &mut block[..outputs.len()];
        for (slices, output) in block.iter_mut().zip(outputs) {
            *slices = output.each_mut().map(|channel| &mut channel[..frames]);
        }
        let exchange = || {
            player.exchange(block, inputs, |lamp| {
                let port =
                    lamp.port.filter(|&it| queues.answered.contains(it)).unwrap_or(MidiPort::HOST);
                answer(lamp.frame, port, lamp.bytes);
                if let Some(queued) = QueuedLamp::new(port, lamp.bytes) {
                    _ = ends.lamps.push(queued);
                }
            });
        };
        if catch_unwind(AssertUnwindSafe(exchange)).is_err() {
            queues.session.note_fault(Fault::Panic);
            for channel in block.iter_mut().flatten() {
                channel.fill(0.0);
            }
            _ = catch_unwind(AssertUnwindSafe(|| player.reset()));
        }
    }

    /// The left and right of each output in turn. Each begins with the last block.
    pub(super) fn channels(&self) -> impl Iterator<Item = &[f32]> {
        self.outputs.iter().flatten().map(Vec::as_slice)
    }
}
