//! A thread that calls for sound as a device would, and throws it away.

use std::sync::Arc;
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use crate::standalone::playback::PlaybackSeat;

const BLOCKS_A_SECOND: u32 = 100;

pub(super) struct SilentClock(Option<(Sender<()>, JoinHandle<()>)>);

impl SilentClock {
    pub(super) fn start(seat: &Arc<PlaybackSeat>, rate: u32) -> Self {
        let ((stop, stopped), seat) = (mpsc::channel(), Arc::clone(seat));
        let (frames, period) = (rate / BLOCKS_A_SECOND, Duration::from_secs(1) / BLOCKS_A_SECOND);
        let run = move || {
            let mut due = Instant::now();
            while stopped.recv_timeout(due.saturating_duration_since(Instant::now()))
                == Err(RecvTimeoutError::Timeout)
            {
                seat.visit(|playback| playback.play(frames as usize, |_| {}, |_, _, _| {}));
                due = Instant::now().max(due + period);
            }
        };
        let thread = thread::Builder::new().name("plenum-silence".to_owned()).spawn(run);
        Self(thread.ok().map(|thread| (stop, thread)))
    }
}

impl Drop for SilentClock {
    fn drop(&mut self) {
        if let Some((stop, thread)) = self.0.take() {
            drop(stop);
            drop(thread.join());
        }
    }
}
