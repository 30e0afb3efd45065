//! Registrations in the order of a piece. Steps count from 1, and 0 is before the first.
//!
//! Only the names take a lock, and the audio thread has no use for those.

use std::collections::HashMap;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicUsize};
use std::sync::{Mutex, MutexGuard, PoisonError};

use super::Console;
use super::bank::Bank;
use super::scope::{Scope, Scopes};
use crate::organ::ControlId;

pub(crate) const MOST_STEPS: usize = 1000;

pub(super) struct Sequencer {
    bank: Bank,
    scopes: Scopes,
    /// The row of each step, and then those that are free.
    order: Box<[AtomicUsize]>,
    steps: AtomicUsize,
    step: AtomicUsize,
    /// By row.
    names: Mutex<HashMap<usize, String>>,
    is_named: Box<[AtomicBool]>,
}

impl Sequencer {
    pub(super) fn new(controls: usize) -> Self {
        let (steps, step, names) = Default::default();
        let (order, is_named) = (0..MOST_STEPS)
            .map(|row| (AtomicUsize::new(row), AtomicBool::new(false)))
            .unzip::<_, _, Vec<_>, Vec<_>>();
        Self {
            bank: Bank::new(MOST_STEPS, controls),
            scopes: Scopes::new(MOST_STEPS, controls),
            order: order.into(),
            steps,
            step,
            names,
            is_named: is_named.into(),
        }
    }

    fn row(&self, step: usize) -> Option<usize> {
        (1..=self.steps.load(Relaxed)).contains(&step).then(|| self.order[step - 1].load(Relaxed))
    }

    fn swap(&self, index: usize) {
        let later = self.order[index + 1].swap(self.order[index].load(Relaxed), Relaxed);
        self.order[index].store(later, Relaxed);
    }

    fn names(&self) -> MutexGuard<'_, HashMap<usize, String>> {
        self.names.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Console {
    pub(crate) fn steps(&self) -> usize {
        self.sequencer.steps.load(Relaxed)
    }

    pub(crate) fn step(&self) -> usize {
        self.sequencer.step.load(Relaxed).min(self.steps())
    }

    /// The states that going to a step gives.
    pub(crate) fn step_states(&self, step: usize) -> impl Iterator<Item = (ControlId, bool)> {
        let (row, scopes) = (self.sequencer.row(step), &self.sequencer.scopes);
        self.stored_step(step).filter(move |&(id, _)| row.is_some_and(|row| scopes.admits(row, id)))
    }

    /// The same, with those outside its scope.
    pub(super) fn stored_step(&self, step: usize) -> impl Iterator<Item = (ControlId, bool)> {
        let states =
            self.sequencer.row(step).into_iter().flat_map(|row| self.sequencer.bank.states(row));
        states.filter(|&(id, _)| self.takes_in(None, id))
    }

    /// A step that does not exist changes nothing.
    pub(crate) fn go_to(&self, step: usize) {
        if step <= self.steps() {
            self.point_at(step);
            self.draw(self.step_states(step));
        }
    }

    /// Makes a step the present one, and leaves the registration.
    pub(super) fn point_at(&self, step: usize) {
        self.sequencer.step.store(step, Relaxed);
    }

    /// It keeps its scope.
    pub(crate) fn store_step(&self, step: usize, is_on: impl Fn(ControlId) -> bool) {
        if let Some(row) = self.sequencer.row(step) {
            self.sequencer.bank.store(row, is_on);
        }
        self.changes.note();
    }

    /// Stores some controls' states on a step that exists, and those controls are its scope.
    pub(crate) fn store_scoped_step(&self, step: usize, states: &[(ControlId, bool)]) {
        let (registration, scope) = self.with_scope(states);
        self.set_step_scope(step, Some(&scope));
        self.store_step(step, |id| registration[id]);
    }

    /// It allocates.
    pub(crate) fn step_scope(&self, step: usize) -> Option<Scope> {
        self.sequencer.scopes.get(self.sequencer.row(step)?)
    }

    pub(crate) fn set_step_scope(&self, step: usize, scope: Option<&Scope>) {
        if let Some(row) = self.sequencer.row(step) {
            self.sequencer.scopes.set(row, scope.filter(|it| self.is_narrower(None, it)));
            self.changes.note();
        }
    }

    /// Puts the registration after the present step, and goes there.
    pub(super) fn insert_step(&self) {
        let (sequencer, step, steps) = (&self.sequencer, self.step(), self.steps());
        if steps < MOST_STEPS {
            for index in (step.min(steps)..steps).rev() {
                sequencer.swap(index);
            }
            let row = sequencer.order[step.min(steps)].load(Relaxed);
            sequencer.is_named[row].store(false, Relaxed);
            sequencer.scopes.set(row, None);
            sequencer.steps.store(steps + 1, Relaxed);
            self.point_at(step + 1);
            self.store_step(step + 1, |id| self.is_drawn(id));
        }
    }

    /// The registration stays, and the step before is the present one.
    pub(super) fn delete_step(&self) {
        if let (step @ 1.., steps @ 1..) = (self.step(), self.steps()) {
            for index in step - 1..steps - 1 {
                self.sequencer.swap(index);
            }
            self.sequencer.steps.store(steps - 1, Relaxed);
            self.point_at(step - 1);
            self.changes.note();
        }
    }

    /// Makes it so long, with steps that must all be stored.
    pub(super) fn resize_sequence(&self, steps: usize) {
        for (row, entry) in self.sequencer.order.iter().enumerate() {
            entry.store(row, Relaxed);
            self.sequencer.scopes.set(row, None);
        }
        self.sequencer.names().clear();
        self.sequencer.steps.store(steps.min(MOST_STEPS), Relaxed);
    }

    pub(crate) fn step_name(&self, step: usize) -> String {
        let row =
            self.sequencer.row(step).filter(|&row| self.sequencer.is_named[row].load(Relaxed));
        row.and_then(|row| self.sequencer.names().get(&row).cloned()).unwrap_or_default()
    }

    pub(crate) fn name_step(&self, step: usize, name: &str) {
        if let Some(row) = self.sequencer.row(step) {
            self.sequencer.names().insert(row, name.to_owned());
            self.sequencer.is_named[row].store(true, Relaxed);
            self.changes.note();
        }
    }
}
