//! What a CLAP plugin can ask of the test host, each with the rule that CLAP's headers give it.
//!
//! One thread plays both the main and the audio thread, as CLAP allows, and says which it is.

use std::sync::Mutex;
use std::thread::{self, ThreadId};

use clack_extensions::latency::{HostLatency, HostLatencyImpl};
use clack_extensions::log::{HostLog, HostLogImpl, LogSeverity};
use clack_extensions::params::{
    HostParams, HostParamsImplMainThread, HostParamsImplShared, ParamClearFlags, ParamRescanFlags,
};
use clack_extensions::state::{HostState, HostStateImpl};
use clack_extensions::tail::{HostTail, HostTailImpl};
use clack_extensions::thread_check::{HostThreadCheck, HostThreadCheckImpl};
use clack_host::prelude::*;

/// What the host's thread is doing.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum Phase {
    #[default]
    Inactive,
    Activating,
    Active,
    Audio,
}

/// How often the plugin has called each.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Calls {
    pub restart: usize,
    pub latency: usize,
    pub tail: usize,
    pub texts: usize,
    pub dirty: usize,
}

#[derive(Default)]
pub struct Record {
    pub phase: Phase,
    pub calls: Calls,
    pub wants_callback: bool,
    pub wants_flush: bool,
    pub logged: Vec<String>,
    /// The first rule that was broken, or fault that was logged.
    pub complaint: Option<String>,
}

pub struct Callbacks {
    thread: ThreadId,
    record: Mutex<Record>,
}

impl Callbacks {
    pub fn on_this_thread() -> Self {
        Self { thread: thread::current().id(), record: Mutex::default() }
    }

    pub fn with<T>(&self, work: impl FnOnce(&mut Record) -> T) -> T {
        work(&mut self.record.lock().expect("no callback panics"))
    }

    fn is_in(&self, phases: &[Phase]) -> bool {
        thread::current().id() == self.thread && phases.contains(&self.with(|it| it.phase))
    }

    fn require(&self, is_kept: bool, rule: &str) {
        if !is_kept {
            self.with(|record| _ = record.complaint.get_or_insert_with(|| rule.to_owned()));
        }
    }
}

impl SharedHandler<'_> for Callbacks {
    fn request_restart(&self) {
        self.require(!self.is_in(&[Phase::Activating]), "an activation asked for another");
        self.with(|record| record.calls.restart += 1);
    }

    fn request_process(&self) {}

    fn request_callback(&self) {
        self.with(|record| record.wants_callback = true);
    }
}

impl HostThreadCheckImpl for Callbacks {
    fn is_main_thread(&self) -> bool {
        self.is_in(&[Phase::Inactive, Phase::Activating, Phase::Active])
    }

    fn is_audio_thread(&self) -> bool {
        self.is_in(&[Phase::Audio])
    }
}

impl HostLogImpl for Callbacks {
    fn log(&self, severity: LogSeverity, message: &str) {
        self.require(!self.is_audio_thread(), "the audio thread logged");
        self.with(|record| record.logged.push(message.to_owned()));
        let is_mild =
            matches!(severity, LogSeverity::Debug | LogSeverity::Info | LogSeverity::Warning);
        self.require(is_mild && !message.contains("fault in Plenum"), message);
    }
}

impl HostParamsImplShared for Callbacks {
    fn request_flush(&self) {
        self.require(!self.is_audio_thread(), "params.request_flush is not for the audio thread");
        self.with(|record| record.wants_flush = true);
    }
}

/// The callbacks that belong to one thread.
pub struct Bound<'a>(pub &'a Callbacks);

impl<'a> MainThreadHandler<'a> for Bound<'a> {}

impl<'a> AudioProcessorHandler<'a> for Bound<'a> {}

impl HostLatencyImpl for Bound<'_> {
    fn changed(&self) {
        self.0
            .require(self.0.is_in(&[Phase::Activating]), "latency.changed is only for activation");
        self.0.with(|record| record.calls.latency += 1);
    }
}

impl HostTailImpl for Bound<'_> {
    fn changed(&mut self) {
        self.0.require(self.0.is_audio_thread(), "tail.changed is for the audio thread");
        self.0.with(|record| record.calls.tail += 1);
    }
}

impl HostStateImpl for Bound<'_> {
    fn mark_dirty(&self) {
        self.0.require(self.0.is_main_thread(), "state.mark_dirty is for the main thread");
        self.0.with(|record| record.calls.dirty += 1);
    }
}

impl HostParamsImplMainThread for Bound<'_> {
    fn rescan(&self, flags: ParamRescanFlags) {
        self.0.require(self.0.is_main_thread(), "params.rescan is for the main thread");
        let is_allowed = !flags.contains(ParamRescanFlags::ALL) || self.0.is_in(&[Phase::Inactive]);
        self.0.require(is_allowed, "only an inactive plugin may have everything rescanned");
        self.0.with(|it| it.calls.texts += usize::from(flags.contains(ParamRescanFlags::TEXT)));
    }

    fn clear(&self, _: ClapId, _: ParamClearFlags) {
        self.0.require(self.0.is_main_thread(), "params.clear is for the main thread");
    }
}

pub struct Handlers;

impl HostHandlers for Handlers {
    type Shared<'a> = Callbacks;
    type MainThread<'a> = Bound<'a>;
    type AudioProcessor<'a> = Bound<'a>;

    fn declare_extensions(builder: &mut HostExtensions<Self>, _: &Callbacks) {
        builder.register::<HostLatency>().register::<HostTail>().register::<HostState>();
        builder.register::<HostParams>().register::<HostLog>().register::<HostThreadCheck>();
    }
}
