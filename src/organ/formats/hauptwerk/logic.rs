//! Conditions on the knobs of the console, as a graph of gates in which equal ones are shared.

use std::collections::{BTreeSet, HashMap};

pub(super) use super::signal::Signal;
use crate::organ::files::error::Cause;
use crate::organ::files::limits::GATES;
use crate::organ::{ControlId, Function, Switch, SwitchId, Table};

/// The same state in every trial.
fn all(is_on: bool) -> u64 {
    if is_on { u64::MAX } else { 0 }
}

/// How a knob bears on a signal.
#[derive(Clone, Copy)]
pub(super) struct KnobInfluence {
    pub knob: Signal,
    /// The state of the knob in which the signal is on, if it alone decides that at load.
    pub turns_on: Option<bool>,
}

pub(super) struct Logic {
    /// The inputs of each AND gate, which come before it. The constant and the knobs have none.
    gates: Vec<Option<[Signal; 2]>>,
    at_load: Vec<bool>,
    known: HashMap<[Signal; 2], Signal>,
    emitted: HashMap<Signal, SwitchId>,
}

impl Logic {
    pub(super) fn new() -> Self {
        let (known, emitted) = Default::default();
        Self { gates: vec![None], at_load: vec![true], known, emitted }
    }

    fn add(&mut self, inputs: Option<[Signal; 2]>, at_load: bool) -> Signal {
        self.gates.push(inputs);
        self.at_load.push(at_load);
        Signal::of(self.gates.len() - 1)
    }

    pub(super) fn knob(&mut self, is_engaged: bool) -> Signal {
        self.add(None, is_engaged)
    }

    pub(super) fn at_load(&self, signal: Signal) -> bool {
        self.at_load[signal.gate()] == signal.is_plain()
    }

    pub(super) fn and(&mut self, a: Signal, b: Signal) -> Signal {
        let inputs = [a.min(b), a.max(b)];
        match inputs {
            [Signal::ALWAYS, other] => other,
            [Signal::NEVER, _] => Signal::NEVER,
            _ if a == b => a,
            _ if a == !b => Signal::NEVER,
            _ => self.known.get(&inputs).copied().unwrap_or_else(|| {
                let gate = self.add(Some(inputs), self.at_load(a) && self.at_load(b));
                *self.known.entry(inputs).or_insert(gate)
            }),
        }
    }

    pub(super) fn or(&mut self, a: Signal, b: Signal) -> Signal {
        !self.and(!a, !b)
    }

    /// The gates behind a signal, in order.
    fn behind(&self, signal: Signal) -> Result<Vec<usize>, Cause> {
        let (mut found, mut waiting) = (BTreeSet::new(), vec![signal]);
        while let Some(signal) = waiting.pop() {
            if found.insert(signal.gate()) {
                GATES.check(found.len())?;
                waiting.extend(self.gates[signal.gate()].into_iter().flatten());
            }
        }
        Ok(found.into_iter().collect())
    }

    fn knobs_among(&self, gates: &[usize]) -> Vec<usize> {
        gates.iter().copied().filter(|&gate| gate > 0 && self.gates[gate].is_none()).collect()
    }

    /// A signal's state in 64 trials. `flips` has a bit for each trial in which a knob is moved.
    fn trials(&self, signal: Signal, gates: &[usize], flips: impl Fn(usize) -> u64) -> u64 {
        let read = |states: &[u64], signal: Signal| {
            states[gates.partition_point(|&gate| gate < signal.gate())] ^ all(!signal.is_plain())
        };
        let mut states = Vec::with_capacity(gates.len());
        for &gate in gates {
            states.push(match self.gates[gate] {
                Some([a, b]) => read(&states, a) & read(&states, b),
                None => all(self.at_load[gate]) ^ flips(gate),
            });
        }
        read(&states, signal)
    }

    /// The knobs behind a signal.
    pub(super) fn influences(&self, signal: Signal) -> Result<Vec<KnobInfluence>, Cause> {
        let (gates, is_on) = (self.behind(signal)?, self.at_load(signal));
        let mut influences = Vec::new();
        for tried in self.knobs_among(&gates).chunks(64) {
            let flips = |gate| tried.binary_search(&gate).map_or(0, |bit| 1 << bit);
            let changed = self.trials(signal, &gates, flips) ^ all(is_on);
            influences.extend(tried.iter().enumerate().map(|(bit, &gate)| KnobInfluence {
                knob: Signal::of(gate),
                turns_on: (changed >> bit & 1 == 1).then(|| self.at_load[gate] == is_on),
            }));
        }
        Ok(influences)
    }

    /// Whether some setting of the knobs turns a signal on. With over six, that is taken on trust.
    pub(super) fn is_possible(&self, signal: Signal) -> bool {
        let Ok(gates) = self.behind(signal) else { return true };
        let knobs = self.knobs_among(&gates);
        let column = |nth: usize| (0..64).fold(0, |bits, trial| bits | (trial >> nth & 1) << trial);
        let flips = |gate| knobs.binary_search(&gate).map_or(0, column);
        knobs.len() > 6 || self.trials(signal, &gates, flips) != 0
    }

    /// What is left of a signal if only some knobs ever move.
    pub(super) fn restrict(
        &mut self,
        signal: Signal,
        moves: impl Fn(Signal) -> bool,
    ) -> Result<Signal, Cause> {
        let mut left = HashMap::<usize, Signal>::new();
        for gate in self.behind(signal)? {
            let rest = match self.gates[gate] {
                Some(inputs) => {
                    let [a, b] = inputs.map(|input| left[&input.gate()].is(input.is_plain()));
                    self.and(a, b)
                }
                None if moves(Signal::of(gate)) => Signal::of(gate),
                None => Signal::constant(self.at_load[gate]),
            };
            left.insert(gate, rest);
        }
        Ok(left[&signal.gate()].is(signal.is_plain()))
    }

    /// Makes a knob follow a control. Every knob behind a signal must, before that is emitted.
    pub(super) fn connect(
        &mut self,
        knob: Signal,
        control: ControlId,
        switches: &mut Table<SwitchId, Switch>,
    ) {
        let switch = Switch { function: Function::Input(control), inputs: Vec::new() };
        self.emitted.insert(knob, switches.push(switch));
    }

    /// The switch of the organ that follows a signal. It recurses as deep as [`GATES`] allows.
    pub(super) fn emit(
        &mut self,
        signal: Signal,
        switches: &mut Table<SwitchId, Switch>,
    ) -> SwitchId {
        if let Some(&known) = self.emitted.get(&signal) {
            return known;
        }
        let (function, inputs) = match (self.gates[signal.gate()], signal.is_plain()) {
            (Some(inputs), true) => (Function::And, inputs.to_vec()),
            (Some(inputs), false) => (Function::Nand, inputs.to_vec()),
            (None, true) => (Function::And, Vec::new()),
            (None, false) => (Function::Nor, vec![!signal]),
        };
        let inputs = inputs.into_iter().map(|input| self.emit(input, switches)).collect();
        *self.emitted.entry(signal).or_insert(switches.push(Switch { function, inputs }))
    }
}
