//! Plenum as a CLAP and VST3 instrument: the glue between nice-plug and a [`Session`].
//!
//! [`Plugin::process`] and [`Plugin::reset`] run on the audio thread, the rest on the host's main
//! thread.

mod autosave;
mod clap;
mod formats;
mod midi;
mod notes;
mod notifier;
mod outbox;
mod outputs;
mod render_mode;
mod saved;
#[cfg(test)]
mod tests;
#[cfg(feature = "standalone")]
mod unhosted;
mod vst3;

use std::cell::RefCell;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

use nice_plug::prelude::*;

use crate::control::{ConsoleInput, Fault, MidiPort, Player, Session, SysEx};
use crate::editor::{self, WindowEvent};
use crate::engine::Config;
use crate::remote::Remote;
use autosave::Autosave;
pub use autosave::keep_state;
use notes::Notes;
use notifier::{GUESSED_TAIL, HostNotifier};
use saved::Saved;
#[cfg(feature = "standalone")]
pub(crate) use {outputs::output_layout, unhosted::Unhosted};

/// Some hosts render faster than real time while they claim not to, so that even in real time an
/// activation gives a pending load this long.
const ACTIVATION_WAIT: Duration = Duration::from_secs(2);

/// One instance of the plugin.
pub struct Plenum {
    remote: Arc<Remote>,
    session: Arc<Session>,
    player: Player,
    notifier: Arc<HostNotifier>,
    saved: Arc<Saved>,
    notes: Notes,
}

impl Default for Plenum {
    fn default() -> Self {
        let organ = std::env::var_os("PLENUM_ORGAN").filter(|path| !path.is_empty());
        // A project must find its organ again from any folder.
        let organ = organ.map(|path| std::path::absolute(&path).unwrap_or_else(|_| path.into()));
        let (session, player) = Session::new(organ);
        let notifier = HostNotifier::new(Arc::clone(&session));
        let saved = Arc::new(Saved::new(&notifier));
        Self {
            remote: notifier.make_remote(),
            session,
            player,
            notifier,
            saved,
            notes: Notes::default(),
        }
    }
}

impl Plenum {
    /// Leaves the latency and the tail where the host finds them, and returns them.
    fn publish(&self) -> (u32, u32) {
        let engine = self.player.engine();
        let latency = engine.latency() as u32;
        // From `i32::MAX` up, CLAP takes it for endless.
        let measured = engine.tail().min(i32::MAX as usize - 1) as u32;
        let guessed = (GUESSED_TAIL as f32 / 48_000.0 * self.player.rate()) as u32;
        let tail = if engine.instrument().is_some() { measured } else { guessed + measured };
        self.notifier.latency.store(latency, Relaxed);
        self.notifier.tail.store(tail, Relaxed);
        (latency, tail)
    }

    /// A fault of ours costs the notes that are sounding, and not the user's unsaved work. Says
    /// whether the work was done.
    fn contain(&mut self, work: impl FnOnce(&mut Self)) -> bool {
        let outcome = catch_unwind(AssertUnwindSafe(|| work(self)));
        if outcome.is_err() {
            self.session.note_fault(Fault::Panic);
        }
        outcome.is_ok()
    }
}

impl Plugin for Plenum {
    const NAME: &'static str = "Plenum";
    const VENDOR: &'static str = "Plenum";
    const URL: &'static str = "";
    const EMAIL: &'static str = "";
    const VERSION: &'static str = env!("CARGO_PKG_VERSION");

    const AUDIO_IO_LAYOUTS: &'static [AudioIOLayout] = outputs::LAYOUTS;

    const MIDI_INPUT: MidiConfig = MidiConfig::MidiCCs;
    const MIDI_OUTPUT: MidiConfig = MidiConfig::MidiCCs;
    const SAMPLE_ACCURATE_AUTOMATION: bool = true;
    /// VST3 counts the points of parameters, controllers among them, against it too.
    const INPUT_EVENT_CAPACITY: usize = 2 * midi::MOST_EVENTS;

    type Editor = editor::Window;
    type SysExMessage = SysEx;
    type BackgroundTask = ();

    fn params(&self) -> Arc<dyn Params> {
        self.saved.clone()
    }

    fn editor(&mut self, executor: AsyncExecutor<Self>) -> Option<Self::Editor> {
        let notifier = Arc::clone(&self.notifier);
        let its_executor = executor.clone();
        notifier.reach_main_thread_by(move || its_executor.execute_gui(()));
        let remote = Arc::downgrade(&self.remote);
        let autosave = Mutex::new(None);
        let autosave = move |change: &dyn Fn(&mut Option<Autosave>)| {
            change(&mut autosave.lock().unwrap_or_else(PoisonError::into_inner))
        };
        Some(editor::create(Arc::clone(&self.session)).with_listener(move |event| match event {
            WindowEvent::Opening => {
                notifier.adopt_thread();
                if let Some(remote) = remote.upgrade() {
                    remote.start();
                }
            }
            WindowEvent::Drawn => {
                autosave(&|it| *it = it.take().or_else(|| Autosave::start(&notifier.session)));
                if notifier.has_news() {
                    executor.execute_gui(());
                }
            }
            WindowEvent::Closed => {
                autosave(&|it| *it = None);
                notifier.deliver_early();
            }
        }))
    }

    fn task_executor(&mut self) -> TaskExecutor<Self> {
        let notifier = Arc::clone(&self.notifier);
        Box::new(move |()| notifier.deliver())
    }

    fn filter_state(state: &mut PluginState) {
        saved::vet(state);
    }

    fn activate(
        &mut self,
        layout: &AudioIOLayout,
        buffers: &BufferConfig,
        context: &mut impl ActivateContext<Self>,
    ) -> bool {
        if !(1e3..=1e6).contains(&buffers.sample_rate) {
            return false;
        }
        // Not sooner, since hosts make instances only to list them.
        self.remote.start();
        let is_offline = buffers.process_mode == ProcessMode::Offline;
        self.notifier.render_mode.set(is_offline);
        // In VST3 the buses speak for themselves.
        if context.plugin_api() != PluginApi::Vst3 {
            self.session.set_output_layout(outputs::output_layout(layout));
        }
        self.player.set_offline(is_offline);
        let outputs = 1 + layout.aux_output_ports.len();
        self.player.activate(Config { rate: buffers.sample_rate, outputs, seed: 0 });
        self.session.wait((!is_offline).then_some(ACTIVATION_WAIT));
        self.player.reset();
        let (latency, _) = self.publish();
        // The CLAP instance announces it by itself, here and after a block.
        if context.plugin_api() != PluginApi::Clap {
            context.set_latency_samples(latency);
        }
        true
    }

    fn deactivate(&mut self) {
        self.notifier.log_error();
    }

    fn reset(&mut self) {
        self.notes.clear();
        self.contain(|this| this.player.reset());
    }

    fn process(
        &mut self,
        main: &mut Buffer,
        aux: &mut AuxiliaryBuffers,
        context: &mut impl ProcessContext<Self>,
    ) -> ProcessStatus {
        let api = context.plugin_api();
        if self.notifier.is_flood_over.swap(false, Relaxed) {
            self.notes.clear();
            self.session.note_fault(Fault::Flood);
            self.contain(|this| {
                this.player.exchange(&mut [], [(0, ConsoleInput::Lost(MidiPort::HOST))], |_| {})
            });
        }
        let is_offline = self.notifier.render_mode.is_offline();
        self.player.set_offline(is_offline);
        if is_offline && (self.session.is_loading() || self.session.is_room_stale()) {
            self.session.wait(None);
        }
        let mut outputs: [[&mut [f32]; 2]; Player::MAX_OUTPUTS] = Default::default();
        let mut count = 0;
        let ports = aux.outputs.iter_mut().map(|port| stereo(port.as_slice()));
        for (output, port) in
            outputs.iter_mut().zip([stereo(main.as_slice())].into_iter().chain(ports))
        {
            let Some(port) = port else { break };
            (*output, count) = (port, count + 1);
        }
        let is_played = self.contain(|this| {
            let context = RefCell::new(&mut *context);
            let events = std::iter::from_fn(|| context.borrow_mut().next_event());
            let inputs = events.flat_map(|event| this.notes.translate(event, api));
            this.player.exchange(&mut outputs[..count], inputs, |lamp| {
                if let Some(event) = midi::lamp_event(lamp) {
                    _ = context.borrow_mut().try_send_event(event);
                }
            });
        });
        if !is_played {
            for channel in outputs.iter_mut().flatten() {
                channel.fill(0.0);
            }
            self.reset();
        }
        let (latency, tail) = self.publish();
        if api != PluginApi::Clap {
            context.set_latency_samples(latency);
        }
        ProcessStatus::Tail(tail)
    }
}

fn stereo<'a>(channels: &'a mut [&mut [f32]]) -> Option<[&'a mut [f32]; 2]> {
    let [left, right] = channels else { return None };
    Some([left, right])
}
