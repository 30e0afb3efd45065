//! The sound device that is open, and how one is chosen. It runs on the supervisor's thread.

mod silent;
pub(super) mod system;

use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

use nice_plug::prelude::AudioIOLayout;

use self::silent::SilentClock;
use self::system::SystemStream;
use super::flags::{Backend, Flags, JACK, RATES};
use super::jack_client::JackClient;
use super::playback::{Playback, PlaybackSeat};
use crate::control::devices::{DeviceChoice, SoundFormat};

const USUAL_RATE: u32 = 48_000;
const USUAL_BLOCK: u32 = 512;
/// A device is lost when it has asked for no sound between this many looks.
const MOST_IDLE_LOOKS: u32 = 12;

enum SoundDriver {
    Jack(Box<JackClient>),
    System(SystemStream),
    Silent { _clock: SilentClock },
}

/// A device that calls for sound until it is closed.
pub(super) struct SoundOutput {
    driver: SoundDriver,
    seat: Arc<PlaybackSeat>,
    rate: u32,
    calls: u64,
    idle_looks: u32,
}

impl SoundOutput {
    /// Stands in for a device, so that organs still load and MIDI is still learned.
    pub(super) fn silent(choice: &DeviceChoice) -> Self {
        let (seat, rate) = (Arc::default(), wanted_rate(choice));
        Self::new(SoundDriver::Silent { _clock: SilentClock::start(&seat, rate) }, seat, rate)
    }

    /// Opens what is chosen, or else the first that the back end allows.
    pub(super) fn open(
        choice: &DeviceChoice,
        backend: Backend,
        flags: &Flags,
        layout: &AudioIOLayout,
    ) -> Result<Self, String> {
        let jack = || {
            let seat = Arc::default();
            let client = JackClient::open(&seat, layout)?;
            let rate = client.format().rate;
            Ok(Self::new(SoundDriver::Jack(Box::new(client)), seat, rate))
        };
        let system = || {
            let device = system::find(choice.output.as_ref(), flags.output_device.as_deref())?;
            let (seat, channels) = (Arc::default(), 2 + 2 * layout.aux_output_ports.len());
            let (rate, block) = (wanted_rate(choice), choice.block.unwrap_or(USUAL_BLOCK).max(1));
            let stream = SystemStream::open(&device, &seat, channels, rate, block)?;
            let rate = stream.format.rate;
            Ok(Self::new(SoundDriver::System(stream), seat, rate))
        };
        match (&choice.output, backend) {
            (Some(device), _) if device.id == JACK => jack(),
            (Some(_), _) | (None, Backend::System) => system(),
            (None, Backend::Jack) => jack(),
            (None, Backend::Auto) => jack().or_else(|_: String| system()),
            (None, Backend::Dummy) => {
                Err("the program was started with --backend dummy".to_owned())
            }
        }
    }

    fn new(driver: SoundDriver, seat: Arc<PlaybackSeat>, rate: u32) -> Self {
        Self { driver, seat, rate, calls: 0, idle_looks: 0 }
    }

    pub(super) fn begin(&self, mut playback: Box<Playback>) {
        playback.activate(self.rate);
        self.seat.playback.store(Some(playback));
    }

    /// Closes this device, and plays on another.
    pub(super) fn hand_over(&mut self, next: Self) {
        let Self { driver, seat, .. } = std::mem::replace(self, next);
        drop(driver);
        // JACK's thread may outlast a server that has died.
        for _ in 0..1000 {
            if let Some(playback) = seat.playback.take() {
                return self.begin(playback);
            }
            std::thread::sleep(std::time::Duration::from_millis(5));
        }
    }

    /// `None` while it only stands in.
    pub(super) fn format(&self) -> Option<SoundFormat> {
        match &self.driver {
            SoundDriver::Jack(client) => Some(client.format()),
            SoundDriver::System(stream) => Some(stream.format.clone()),
            SoundDriver::Silent { .. } => None,
        }
    }

    pub(super) fn jack(&mut self) -> Option<&mut JackClient> {
        let SoundDriver::Jack(client) = &mut self.driver else { return None };
        Some(client)
    }

    /// Why the device no longer plays. Call it at each look.
    pub(super) fn loss(&mut self) -> Option<String> {
        let (format, calls) = (self.format()?, self.seat.calls.load(Relaxed));
        let is_idle = std::mem::replace(&mut self.calls, calls) == calls;
        self.idle_looks = if is_idle { self.idle_looks + 1 } else { 0 };
        let cause = match &self.driver {
            _ if self.idle_looks >= MOST_IDLE_LOOKS => "it has stopped asking for sound".to_owned(),
            _ if format.rate != self.rate => "its rate has changed".to_owned(),
            SoundDriver::System(stream) => stream.fault()?,
            _ => return None,
        };
        Some(format!("{} was lost: {cause}", format.device))
    }
}

fn wanted_rate(choice: &DeviceChoice) -> u32 {
    choice.rate.filter(|it| RATES.contains(it)).unwrap_or(USUAL_RATE)
}
