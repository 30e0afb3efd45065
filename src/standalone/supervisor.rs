//! Opens the devices, follows the user's choice, and notices what comes and goes. It has a thread of its own,
//! since a driver may keep it waiting.

use std::collections::BTreeSet;
use std::sync::Arc;
use std::time::Duration;

use nice_plug::prelude::AudioIOLayout;
use nice_plug::{nice_error, nice_log};

use super::audio::{SoundOutput, system};
use super::choice_file::KeptDevices;
use super::flags::{Backend, Flags, JACK};
use super::jack_client::MidiDirection::{In, Out};
use super::midi::{AllMidi, MidiEndpoint, Patchbay, SystemMidi};
use super::playback::Playback;
use super::queues::MidiQueues;
use crate::control::devices::{DeviceChoice, DeviceReport, SoundDevice};
use crate::control::{MidiPort, Player, Session};
use crate::plugin::output_layout;

/// The time between looks.
pub(super) const INTERVAL: Duration = Duration::from_millis(250);
/// Sound devices are searched for, and tried again, once in this many looks.
const LOOKS_BETWEEN_SEARCHES: u64 = 8;

pub(super) struct Supervisor {
    session: Arc<Session>,
    flags: Flags,
    layout: AudioIOLayout,
    /// The choice that is in force, and the one in the file.
    choice: DeviceChoice,
    kept: KeptDevices,
    /// Once JACK has played it is waited for, since its server needs the sound card to start again.
    backend: Backend,
    output: SoundOutput,
    system_midi: SystemMidi,
    patchbay: Patchbay,
    /// Whether the JACK ports that flags name were there at the last look.
    were_named_there: [bool; 2],
    report: DeviceReport,
    looks: u64,
}

impl Supervisor {
    /// It fails if the flags ask for what cannot be had.
    pub(super) fn start(
        session: &Arc<Session>,
        player: Player,
        flags: Flags,
        layout: AudioIOLayout,
    ) -> Result<Self, String> {
        let kept = KeptDevices::read().unwrap_or_else(|error| {
            session.set_error(Some(error));
            KeptDevices::default()
        });
        let mut choice = kept.choice.clone();
        flags.overrule(&mut choice);
        let (queues, ends, lamps) =
            MidiQueues::new(Arc::clone(session), flags.midi_capacity.max(1) as usize);
        session.set_output_layout(output_layout(&layout));
        let playback =
            Playback::new(player, Arc::clone(&queues), ends, 1 + layout.aux_output_ports.len());
        let output = SoundOutput::silent(&choice);
        output.begin(Box::new(playback));
        let mut this = Self {
            session: Arc::clone(session),
            backend: flags.backend,
            flags,
            layout,
            choice,
            kept,
            output,
            system_midi: SystemMidi::new(Arc::clone(&queues), lamps)?,
            patchbay: Patchbay::new(queues),
            were_named_there: [false; 2],
            report: DeviceReport::default(),
            looks: 0,
        };
        let opened = this.open();
        this.apply_names()?;
        if matches!(this.flags.backend, Backend::Jack | Backend::System)
            && this.choice.output.is_none()
        {
            opened.map_err(|cause| format!("No sound: {cause}."))?;
        }
        this.list_outputs();
        session.change_devices(|it| {
            (it.choice, it.report) = (this.choice.clone(), this.report.clone())
        });
        Ok(this)
    }

    /// Follows the flags that name devices, and lists the devices for one that names none.
    fn apply_names(&mut self) -> Result<(), String> {
        let (flags, is_jack) = (self.flags.clone(), self.output.jack().is_some());
        if is_jack && flags.connect_jack_midi_input.is_some() {
            self.choice.only_inputs = Some(BTreeSet::new());
        }
        if flags.backend == Backend::Dummy {
            return Ok(());
        }
        let check = |kind: &str, name: &str, is_known: bool, all: Vec<String>| {
            let text =
                format!("Unknown {kind} '{name}'. Available devices are:\n{}", all.join("\n"));
            if name.is_empty() || !is_known && flags.backend == Backend::System {
                return Err(text);
            }
            if !is_known && !is_jack {
                nice_error!("{text}");
            }
            Ok(())
        };
        if let Some(name) = &flags.output_device {
            let all = system::list().into_iter().map(|it| it.name).collect();
            check("output device", name, system::find(None, Some(name)).is_ok(), all)?;
        }
        if let Some(name) = &flags.input_device {
            let all = system::input_names();
            check("input device", name, all.contains(name), all)?;
        }
        self.search_midi();
        let midi = [
            (In, "input MIDI device", &flags.midi_input),
            (Out, "output MIDI device", &flags.midi_output),
        ];
        for (direction, kind, name) in midi {
            let (Some(name), all) = (name, self.patchbay.endpoints(direction)) else { continue };
            let found = all.iter().find(|it| it.answers_to(name)).map(|it| &it.name);
            check(kind, name, found.is_some(), all.iter().map(|it| it.name.clone()).collect())?;
            let only = BTreeSet::from([found.unwrap_or(name).clone()]);
            match direction {
                _ if is_jack => {}
                In => self.choice.only_inputs = Some(only),
                Out => self.choice.lamp_outputs = only,
            }
        }
        Ok(())
    }

    /// Call it every [`INTERVAL`].
    pub(super) fn look(&mut self) {
        let devices = self.session.devices().unwrap_or_default();
        let before = self.adopt(devices.choice);
        self.looks += 1;
        let is_time = self.looks.is_multiple_of(LOOKS_BETWEEN_SEARCHES);
        let now = &self.choice;
        if (&before.output, before.rate, before.block) != (&now.output, now.rate, now.block) {
            self.backend = self.flags.backend;
            self.close();
            _ = self.open();
        } else if let Some(cause) = self.output.loss() {
            self.tell_silence(&cause);
            self.close();
            self.looks = 0;
        } else if is_time && self.output.format().is_none() {
            _ = self.open();
        }
        if is_time && devices.is_watched {
            self.list_outputs();
        }
        self.search_midi();
        self.connect_named_jack_ports();
        let mut midi = all_midi(&mut self.output, &mut self.system_midi, &self.flags);
        self.patchbay.patch(&mut midi, &self.choice);

        self.report.playing = self.output.format();
        self.report.midi_inputs = self.patchbay.report(In);
        self.report.midi_outputs = self.patchbay.report(Out);
        self.report.midi_fault.clone_from(&self.system_midi.fault);
        self.session.change_devices(|it| it.report.clone_from(&self.report));
    }

    /// Keeps what was chosen since the last look, and closes the devices.
    pub(super) fn finish(mut self) {
        self.adopt(self.session.devices().unwrap_or_default().choice);
    }

    /// Keeps what is new in a choice, and returns the one before it.
    fn adopt(&mut self, choice: DeviceChoice) -> DeviceChoice {
        let before = std::mem::replace(&mut self.choice, choice);
        if before != self.choice {
            self.kept.follow(&before, &self.choice);
            self.keep();
        }
        before
    }

    fn keep(&self) {
        self.kept.write().unwrap_or_else(|error| self.session.set_error(Some(error)));
    }

    fn close(&mut self) {
        self.output.hand_over(SoundOutput::silent(&self.choice));
        self.were_named_there = [false; 2];
    }

    fn open(&mut self) -> Result<(), String> {
        let next = SoundOutput::open(&self.choice, self.backend, &self.flags, &self.layout);
        let next = next.inspect_err(|cause| self.tell_silence(cause))?;
        self.output.hand_over(next);
        if self.output.jack().is_some() {
            self.backend = Backend::Jack;
        }
        (self.report.playing, self.report.silence) = (self.output.format(), None);
        if let Some(it) = &self.report.playing {
            nice_log!(
                "Playing on {} at {} Hz, in blocks of {} frames",
                it.device,
                it.rate,
                it.block
            );
        }
        Ok(())
    }

    fn tell_silence(&mut self, cause: &str) {
        let text = format!("There is no sound device: {}.", cause.trim_end_matches('.'));
        if self.report.silence.replace(text.clone()).as_ref() != Some(&text) {
            nice_error!("{text}");
        }
    }

    fn list_outputs(&mut self) {
        let jack = SoundDevice { id: JACK.to_owned(), name: JACK.to_owned() };
        self.report.outputs = system::list().into_iter().chain([jack]).collect();
    }

    fn search_midi(&mut self) {
        let mut midi = all_midi(&mut self.output, &mut self.system_midi, &self.flags);
        let twins = self.kept.twins.clone();
        self.patchbay.search(&mut midi, &mut self.kept.twins);
        if self.kept.twins != twins {
            self.keep();
        }
    }

    /// Each is connected whenever it appears, and is then the user's to disconnect.
    fn connect_named_jack_ports(&mut self) {
        let Some(jack) = self.output.jack() else { return };
        let named = [
            (In, &self.flags.connect_jack_midi_input),
            (Out, &self.flags.connect_jack_midi_output),
        ];
        for ((direction, name), was_there) in named.into_iter().zip(&mut self.were_named_there) {
            let Some(name) = name else { continue };
            let is_it = |it: &MidiEndpoint| it.is_jack && it.id == *name;
            let is_there = self.patchbay.endpoints(direction).iter().any(is_it);
            if !std::mem::replace(was_there, is_there) && (is_there || self.looks == 1) {
                match jack.connect(direction, MidiPort::HOST, name) {
                    Ok(()) => self.session.midi().refresh_lamps(),
                    Err(error) => nice_error!("Could not connect to '{name}': {error}"),
                }
            }
        }
    }
}

fn all_midi<'a>(
    output: &'a mut SoundOutput,
    system: &'a mut SystemMidi,
    flags: &Flags,
) -> AllMidi<'a> {
    let is_wanted = flags.backend != Backend::Dummy || output.format().is_some();
    AllMidi { jack: output.jack(), system: is_wanted.then_some(system) }
}
