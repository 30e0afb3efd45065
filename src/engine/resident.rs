//! Memory and queues for the audio thread. The system maps a page only when it is first written to, which would
//! otherwise be while playing.

use std::hint::black_box;
use std::mem::MaybeUninit;
use std::sync::{Mutex, PoisonError};

use rtrb::{Consumer, Producer, RingBuffer};

/// An empty vector whose room has been written to.
pub(crate) fn room<T>(capacity: usize) -> Vec<T> {
    let mut room = Vec::with_capacity(capacity);
    black_box(room.spare_capacity_mut()).fill_with(MaybeUninit::zeroed);
    black_box(room)
}

/// `vec![value; length]`, which for zeros would write nothing.
pub(crate) fn filled<T: Clone>(value: T, length: usize) -> Vec<T> {
    let mut all = room(length);
    all.resize(length, value);
    all
}

/// `Box::new(value)`, which for zeros would write nothing either.
pub(crate) fn boxed<T>(value: T) -> Box<T> {
    Box::write(black_box(Box::new_uninit()), value)
}

/// A wait-free queue from one thread to another, whose room has been written to.
pub(crate) fn queue<T>(capacity: usize) -> (Producer<T>, Consumer<T>) {
    let (mut producer, consumer) = RingBuffer::new(capacity);
    if let Ok(mut all) = producer.write_chunk_uninit(capacity) {
        black_box(all.as_mut_slices().0).fill_with(MaybeUninit::zeroed);
    }
    (producer, consumer)
}

/// Lets the owner of a queue's end be shared between threads. Only `&mut` reaches the end, so the
/// mutex is never locked.
pub(crate) struct Exclusive<T>(Mutex<T>);

impl<T> Exclusive<T> {
    pub(crate) fn new(value: T) -> Self {
        Self(Mutex::new(value))
    }

    pub(crate) fn get(&mut self) -> &mut T {
        self.0.get_mut().unwrap_or_else(PoisonError::into_inner)
    }
}
