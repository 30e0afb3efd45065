//! A small CLAP host, for the tests and for `cargo xtask demo`. It panics when the plugin fails:
//! breaks a rule of CLAP, logs a fault, uses the heap on the audio thread, or gives a sample that is
//! no number.

#![allow(unsafe_code)]

// By path, so that xtask finds them too.
#[path = "callbacks.rs"]
pub mod callbacks;
#[path = "heap.rs"]
pub(super) mod heap;

use std::ffi::CString;
use std::path::Path;

use clack_extensions::audio_ports::PluginAudioPorts;
use clack_extensions::audio_ports_config::PluginAudioPortsConfig;
use clack_extensions::gui::{GuiApiType, GuiConfiguration, PluginGui};
use clack_extensions::latency::PluginLatency;
use clack_extensions::params::{ParamInfoBuffer, PluginParams};
use clack_extensions::render::{PluginRender, RenderMode};
use clack_extensions::state::PluginState;
use clack_extensions::tail::PluginTail;
use clack_host::events::event_types::{
    MidiEvent, MidiSysExEvent, NoteChokeEvent, NoteOffEvent, NoteOnEvent, ParamGestureBeginEvent,
    ParamGestureEndEvent, ParamValueEvent,
};
use clack_host::events::io::{OutputEventBuffer, TryPushError};
use clack_host::extensions::{Extension, PluginExtensionSide};
use clack_host::prelude::*;

use self::callbacks::{Bound, Callbacks, Calls, Handlers, Phase, Record};
use self::heap::forbid_heap;

/// The channel, key and id of a CLAP note; -1 is the wildcard.
pub type Note = (i16, i16, i32);

/// What the host can send.
#[derive(Debug, Clone, PartialEq)]
pub enum Message {
    Midi([u8; 3]),
    /// Any bytes, as a system-exclusive event.
    Exclusive(Vec<u8>),
    NoteOn(Note),
    NoteOff(Note),
    Choke(Note),
    /// A parameter by its id, and a value from 0 to 1, or to its number of steps.
    Set(String, f64),
}

impl Message {
    /// The event that carries one whole MIDI message.
    pub fn of(bytes: &[u8]) -> Self {
        match *bytes {
            [status @ 0x80..0xF0, first] => Self::Midi([status, first, 0]),
            [status @ 0x80..0xF0, first, second] => Self::Midi([status, first, second]),
            _ => Self::Exclusive(bytes.to_vec()),
        }
    }
}

/// One part of a gesture on a parameter, as a host would record it.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Edit {
    Begin,
    Value(f64),
    End,
}

/// Keeps the MIDI and the gestures that the plugin sends in a block, without using the heap.
struct MidiOut(Vec<(usize, [u8; 64], usize)>, Vec<(Option<ClapId>, Edit)>);

impl MidiOut {
    fn new() -> Self {
        Self(Vec::with_capacity(4096), Vec::with_capacity(4096))
    }
}

impl OutputEventBuffer for MidiOut {
    fn try_push(&mut self, event: &UnknownEvent) -> Result<(), TryPushError> {
        let begin =
            event.as_event::<ParamGestureBeginEvent>().map(|it| (it.param_id(), Edit::Begin));
        let value =
            event.as_event::<ParamValueEvent>().map(|it| (it.param_id(), Edit::Value(it.value())));
        let end = event.as_event::<ParamGestureEndEvent>().map(|it| (it.param_id(), Edit::End));
        self.1.extend(begin.or(value).or(end));
        let short = event.as_event::<MidiEvent>().map(MidiEvent::data);
        let bytes = match (&short, event.as_event::<MidiSysExEvent>()) {
            (Some(bytes), _) => &bytes[..if bytes[0] >> 4 == 0xC { 2 } else { 3 }],
            // SAFETY: the bytes are valid for the length of this call.
            (_, Some(event)) => unsafe { event.data() },
            _ => return Ok(()),
        };
        let mut copy = [0; 64];
        copy[..bytes.len()].copy_from_slice(bytes);
        self.0.push((event.header().time() as usize, copy, bytes.len()));
        Ok(())
    }
}

/// The left and right channel of one output.
pub type Stereo = [Vec<f32>; 2];

/// The number under which nice-plug shows a parameter to hosts.
pub fn number_of(id: &str) -> ClapId {
    let hash = id.bytes().fold(0u32, |hash, byte| hash.wrapping_mul(31).wrapping_add(byte.into()));
    ClapId::new(hash & (u32::MAX >> 1))
}

/// One instance of a plugin.
pub struct Host {
    processor: Option<StartedPluginAudioProcessor<Handlers>>,
    instance: PluginInstance<Handlers>,
    outputs: usize,
    block: usize,
    /// Whether the main thread has no time for callbacks.
    pub is_busy: bool,
    /// The MIDI that it sent in the last [`play`](Self::play), with the frames.
    pub sent: Vec<(usize, Vec<u8>)>,
    /// All its gestures so far.
    pub edits: Vec<(Option<ClapId>, Edit)>,
}

impl Host {
    /// Makes an instance of the bundle's plugin.
    pub fn new(bundle: &Path) -> Self {
        // SAFETY: the bundle is Plenum's own, just built.
        let entry = unsafe { PluginEntry::load(bundle) }.expect("the bundle loads");
        let factory = entry.get_plugin_factory().expect("the bundle has plugins");
        let id = factory.plugin_descriptors().find_map(|plugin| plugin.id()).expect("it has an id");
        let host = HostInfo::new("Plenum's test host", "Plenum", "", "1").expect("plain names");
        let instance =
            PluginInstance::new(|_| Callbacks::on_this_thread(), |it| Bound(it), &entry, id, &host);
        Self {
            processor: None,
            instance: instance.expect("it starts"),
            outputs: 0,
            block: 0,
            is_busy: false,
            sent: Vec::new(),
            edits: Vec::new(),
        }
    }

    fn extension<E: Extension<ExtensionSide = PluginExtensionSide>>(&mut self) -> E {
        self.instance.plugin_handle().get_extension().expect("the plugin has the extension")
    }

    fn record<T>(&self, work: impl FnOnce(&mut Record) -> T) -> T {
        self.instance.access_shared_handler(|callbacks| callbacks.with(work))
    }

    /// Goes on to another phase, unless there is a complaint about the last.
    fn enter(&self, phase: Phase) {
        let complaint = self.record(|record| {
            record.phase = phase;
            record.complaint.take()
        });
        assert!(complaint.is_none() || std::thread::panicking(), "{complaint:?}");
    }

    /// Calls the active plugin as the audio thread.
    fn as_audio<T>(
        &mut self,
        work: impl FnOnce(&mut StartedPluginAudioProcessor<Handlers>) -> T,
    ) -> T {
        self.enter(Phase::Audio);
        let processor = self.processor.as_mut().expect("the plugin is active");
        let result = forbid_heap(|| work(processor));
        self.enter(Phase::Active);
        result
    }

    /// Gives the plugin its turn on the main thread, if it has asked for one.
    pub fn idle(&mut self) {
        if !self.is_busy && self.record(|record| std::mem::take(&mut record.wants_callback)) {
            self.instance.call_on_main_thread_callback();
        }
        self.enter(if self.is_active() { Phase::Active } else { Phase::Inactive });
    }

    /// Chooses between a bounce and live playing, from the next activation on.
    pub fn set_offline(&mut self, offline: bool) {
        let mode = if offline { RenderMode::Offline } else { RenderMode::Realtime };
        let render: PluginRender = self.extension();
        render.set(&self.instance.plugin_handle(), mode).expect("it takes the mode");
    }

    /// Deactivates, and chooses the outputs.
    pub fn select_layout(&mut self, index: u32) {
        self.deactivate();
        let layouts: PluginAudioPortsConfig = self.extension();
        layouts
            .select(&self.instance.plugin_handle(), ClapId::new(index))
            .expect("it has the layout");
    }

    /// Activates anew, with blocks of up to `block` frames.
    pub fn activate(&mut self, rate: f64, block: usize) {
        self.deactivate();
        let ports: PluginAudioPorts = self.extension();
        self.outputs = ports.count(&self.instance.plugin_handle(), false) as usize;
        self.block = block;
        let configuration = PluginAudioConfiguration {
            sample_rate: rate,
            min_frames_count: 1,
            max_frames_count: block as u32,
        };
        self.enter(Phase::Activating);
        let stopped =
            self.instance.activate(|it, _| Bound(it), configuration).expect("it activates");
        self.enter(Phase::Audio);
        self.processor =
            Some(forbid_heap(|| stopped.start_processing()).expect("it starts processing"));
        self.enter(Phase::Active);
    }

    pub fn deactivate(&mut self) {
        if let Some(processor) = self.processor.take() {
            self.enter(Phase::Audio);
            let stopped = forbid_heap(|| processor.stop_processing());
            self.enter(Phase::Inactive);
            self.instance.deactivate(stopped);
        }
        self.enter(Phase::Inactive);
    }

    pub fn is_active(&self) -> bool {
        self.processor.is_some()
    }

    pub fn reset(&mut self) {
        self.as_audio(|processor| processor.reset());
    }

    /// Processes `frames` in as many blocks as that takes. The messages are in order of their frames.
    pub fn play(&mut self, frames: usize, messages: &[(usize, Message)]) -> Vec<Stereo> {
        // The plugin must overwrite whatever it finds.
        let mut outputs = vec![[(); 2].map(|()| vec![f32::NAN; frames]); self.outputs];
        let mut ports = AudioPorts::with_capacity(2 * self.outputs, self.outputs);
        let mut messages = messages.iter().peekable();
        let mut midi = MidiOut::new();
        self.sent.clear();
        for start in (0..frames).step_by(self.block) {
            let end = frames.min(start + self.block);
            let mut events = EventBuffer::new();
            while let Some((frame, message)) = messages.next_if(|(frame, _)| *frame < end) {
                push(&mut events, (frame - start) as u32, message);
            }
            let mut buffers = ports.with_output_buffers(outputs.iter_mut().map(|output| {
                let channels = output.iter_mut().map(|channel| &mut channel[start..end]);
                AudioPortBuffer {
                    latency: 0,
                    channels: AudioPortBufferType::f32_output_only(channels),
                }
            }));
            let (silence, events) = (InputAudioBuffers::empty(), events.as_input());
            let sent = &mut OutputEvents::from_buffer(&mut midi);
            self.as_audio(|it| it.process(&silence, &mut buffers, &events, sent, None, None))
                .expect("it processes");
            let own = |(frame, bytes, length): (_, [u8; 64], _)| {
                (start + frame, bytes[..length].to_vec())
            };
            self.sent.extend(midi.0.drain(..).map(own));
            self.edits.append(&mut midi.1);
            self.idle();
        }
        let is_finite = outputs.iter().flatten().flatten().all(|sample| sample.is_finite());
        assert!(is_finite, "a sample is no number");
        outputs
    }

    /// Sets a parameter outside processing.
    pub fn set(&mut self, id: &str, value: f64) {
        let (parameters, mut events) = (self.extension::<PluginParams>(), EventBuffer::new());
        push(&mut events, 0, &Message::Set(id.to_owned(), value));
        let (events, void) = (events.as_input(), &mut OutputEvents::void());
        if self.is_active() {
            self.as_audio(|it| parameters.flush_active(&mut it.plugin_handle(), &events, void));
        } else {
            let mut plugin = self.instance.inactive_plugin_handle().expect("it is inactive");
            parameters.flush(&mut plugin, &events, void);
        }
    }

    /// Fetches the gestures of an active plugin outside processing, if it has asked for that.
    pub fn flush_if_asked(&mut self) {
        let (parameters, mut sent) = (self.extension::<PluginParams>(), MidiOut::new());
        if self.record(|record| std::mem::take(&mut record.wants_flush)) {
            let (none, list) = (InputEvents::empty(), &mut OutputEvents::from_buffer(&mut sent));
            self.as_audio(|it| parameters.flush_active(&mut it.plugin_handle(), &none, list));
        }
        self.edits.append(&mut sent.1);
    }

    /// The number and the highest value of every parameter.
    pub fn parameters(&mut self) -> Vec<(ClapId, f64)> {
        let (parameters, mut buffer) = (self.extension::<PluginParams>(), ParamInfoBuffer::new());
        let plugin = self.instance.plugin_handle();
        let each = |index| {
            let info = parameters.get_info(&plugin, index, &mut buffer).expect("it is described");
            (info.id, info.max_value)
        };
        (0..parameters.count(&plugin)).map(each).collect()
    }

    /// A parameter's value as the host would show it.
    pub fn shown(&mut self, id: &str) -> String {
        let parameters: PluginParams = self.extension();
        let value = parameters.get_value(&self.instance.plugin_handle(), number_of(id));
        self.text_of(number_of(id), value.expect("there is such a parameter"))
    }

    pub fn text_of(&mut self, number: ClapId, value: f64) -> String {
        let (parameters, mut text) = (self.extension::<PluginParams>(), [0; 256]);
        let text =
            parameters.value_to_text(&self.instance.plugin_handle(), number, value, &mut text);
        String::from_utf8_lossy(text.expect("the value has a text")).into_owned()
    }

    pub fn value_of(&mut self, number: ClapId, text: &str) -> Option<f64> {
        let (parameters, text) = (self.extension::<PluginParams>(), CString::new(text).ok()?);
        parameters.text_to_value(&self.instance.plugin_handle(), number, &text)
    }

    /// Asks for the window, and says whether the plugin has made one.
    pub fn create_window(&mut self) -> bool {
        let api_type = GuiApiType::default_for_current_platform().expect("the system has windows");
        let kind = GuiConfiguration { api_type, is_floating: false };
        self.extension::<PluginGui>().create(&self.instance.plugin_handle(), kind).is_ok()
    }

    pub fn save(&mut self) -> Vec<u8> {
        let (state, mut bytes) = (self.extension::<PluginState>(), Vec::new());
        state.save(&self.instance.plugin_handle(), &mut bytes).expect("it saves");
        bytes
    }

    /// Loads a state, and says whether the plugin reported success.
    pub fn load(&mut self, mut bytes: &[u8]) -> bool {
        self.extension::<PluginState>().load(&self.instance.plugin_handle(), &mut bytes).is_ok()
    }

    pub fn latency(&mut self) -> usize {
        self.extension::<PluginLatency>().get(&self.instance.plugin_handle()) as usize
    }

    pub fn tail(&mut self) -> usize {
        let tail: PluginTail = self.extension();
        self.as_audio(|processor| tail.get(&processor.plugin_handle())).to_raw() as usize
    }

    /// Whether the plugin has asked to be restarted since the last call.
    pub fn wants_restart(&self) -> bool {
        self.take_calls().restart > 0
    }

    pub fn logged(&self) -> Vec<String> {
        self.record(|record| record.logged.clone())
    }

    /// What the plugin has told the host since the last call.
    pub fn take_calls(&self) -> Calls {
        self.record(|record| std::mem::take(&mut record.calls))
    }
}

impl Drop for Host {
    fn drop(&mut self) {
        self.deactivate();
    }
}

fn push(events: &mut EventBuffer, time: u32, message: &Message) {
    let note = |&(channel, key, id): &Note| Pckn::from_raw(0, channel, key, id);
    match message {
        Message::Midi(bytes) => events.push(&MidiEvent::new(time, 0, *bytes)),
        // SAFETY: the messages outlive the block.
        Message::Exclusive(bytes) => events.push(&unsafe { MidiSysExEvent::new(time, 0, bytes) }),
        Message::NoteOn(on) => events.push(&NoteOnEvent::new(time, note(on), 100.0 / 127.0)),
        Message::NoteOff(off) => events.push(&NoteOffEvent::new(time, note(off), 0.0)),
        Message::Choke(choked) => events.push(&NoteChokeEvent::new(time, note(choked))),
        Message::Set(id, value) => {
            events.push(&ParamValueEvent::new(time, number_of(id), Pckn::match_all(), *value));
        }
    }
}

/// MIDI messages with times in seconds, on their frames.
pub fn on_frames(piece: Vec<(f64, [u8; 3])>, rate: f64) -> Vec<(usize, Message)> {
    let place =
        |(seconds, bytes): (f64, _)| ((seconds * rate).round() as usize, Message::Midi(bytes));
    piece.into_iter().map(place).collect()
}
