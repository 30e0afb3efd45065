//! A host that records the editor's moves as real ones do: only changes of value, stamped by block.

#![allow(unsafe_code)]

use std::sync::{Arc, Mutex, MutexGuard};

use nice_plug::context::gui::GuiContext;
use nice_plug::prelude::{GuiContextInner, ParamPtr, PluginApi, PluginState};

/// How hosts differ.
#[derive(Debug, Clone, Copy)]
pub struct Habits {
    /// The blocks that pass before a value reaches the parameter; with 0 it does at once.
    pub echo_blocks: usize,
    /// Whether a lane keeps only the last value of a block.
    pub keeps_last_only: bool,
}

#[derive(Clone, Copy)]
struct Point {
    block: usize,
    parameter: ParamPtr,
    value: f32,
}

#[derive(Default)]
struct Take {
    block: usize,
    sent: Vec<Point>,
    /// Each parameter as it was before its first move.
    initial: Vec<Point>,
    touched: Vec<ParamPtr>,
}

/// It must not be used after its session has gone.
pub struct Recorder {
    habits: Habits,
    take: Mutex<Take>,
}

impl Point {
    fn set(self) {
        // SAFETY: the session outlives the use of its recorder.
        unsafe { self.parameter._internal_set_normalized_value(self.value) };
    }
}

impl Recorder {
    pub fn new(habits: Habits) -> Arc<Self> {
        Arc::new(Self { habits, take: Mutex::default() })
    }

    pub fn host(self: &Arc<Self>) -> GuiContext {
        GuiContext::new(self.clone())
    }

    fn take(&self) -> MutexGuard<'_, Take> {
        self.take.lock().unwrap()
    }

    pub fn end_block(&self) {
        let mut take = self.take();
        take.block += 1;
        for point in take.sent.iter().filter(|it| it.block + self.habits.echo_blocks == take.block)
        {
            point.set();
        }
    }

    /// What the lanes hold.
    fn points(&self) -> Vec<Point> {
        let take = self.take();
        assert!(take.touched.is_empty(), "a gesture was left open");
        let mut points = take.initial.clone();
        for (index, point) in take.sent.iter().enumerate() {
            let is_same_lane = |it: &&Point| it.parameter == point.parameter;
            let next = take.sent[index + 1..].iter().find(is_same_lane);
            let is_overwritten =
                self.habits.keeps_last_only && next.is_some_and(|it| it.block == point.block);
            if !is_overwritten && points.iter().rfind(is_same_lane).unwrap().value != point.value {
                points.push(*point);
            }
        }
        points.split_off(take.initial.len())
    }

    /// The values of one lane, as the host shows them.
    pub fn lane(&self, name: &str) -> Vec<String> {
        // SAFETY: the session outlives the use of its recorder.
        let shown = |Point { parameter, value, .. }| unsafe {
            (parameter.name() == name).then(|| parameter.normalized_value_to_string(value, true))
        };
        self.points().into_iter().filter_map(shown).collect()
    }

    /// Puts the parameters back. Each call of the result then plays the lanes' next block.
    pub fn rewind(&self) -> impl FnMut() + use<> {
        for point in &self.take().initial {
            point.set();
        }
        let (mut points, mut block) = (self.points().into_iter().peekable(), 0);
        move || {
            while let Some(point) = points.next_if(|it| it.block == block) {
                point.set();
            }
            block += 1;
        }
    }
}

impl GuiContextInner for Recorder {
    fn plugin_api(&self) -> PluginApi {
        PluginApi::Clap
    }

    unsafe fn raw_begin_set_parameter(&self, parameter: ParamPtr) {
        assert!(!self.take().touched.contains(&parameter), "a gesture within a gesture");
        self.take().touched.push(parameter);
    }

    unsafe fn raw_set_parameter_normalized(&self, parameter: ParamPtr, value: f32) {
        let mut take = self.take();
        assert!(take.touched.contains(&parameter), "a value outside a gesture");
        let point = Point { block: take.block, parameter, value };
        if take.initial.iter().all(|it| it.parameter != parameter) {
            // SAFETY: the caller promises that the parameter is alive.
            let value = unsafe { parameter.unmodulated_normalized_value() };
            take.initial.push(Point { value, ..point });
        }
        take.sent.push(point);
        if self.habits.echo_blocks == 0 {
            point.set();
        }
    }

    unsafe fn raw_end_set_parameter(&self, parameter: ParamPtr) {
        self.take().touched.retain(|&it| it != parameter);
    }

    fn get_state(&self) -> PluginState {
        unreachable!("the editor never saves")
    }

    fn set_state(&self, _: PluginState) {
        unreachable!("the editor never restores")
    }

    fn request_restart(&self) {}
}
