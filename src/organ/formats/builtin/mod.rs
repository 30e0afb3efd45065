//! The built-in organ: two manuals and pedal, whose recordings are synthesised as it loads.
//!
//! The loader runs this. The stop list says which pipes there are, and each of them plays the
//! nearest recording of its timbre. A recording is a dry pipe heard through a stereo room, with
//! a loop and a release cue, and from there on it is treated like a file of any sample set.

mod builder;
mod pipe;
mod room;
mod shapes;
mod stop_list;
mod take;
#[cfg(test)]
mod tests;
mod timbre;

use std::collections::BTreeMap;
use std::num::NonZero;
use std::panic::resume_unwind;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::thread;

use crate::organ::Organ;
use take::{SynthesisedTake, Synthesiser, TakeName};

/// More threads than this would spend their time planning transforms.
const MAX_THREADS: usize = 8;

/// Builds the organ, the same every time. It works on several threads and leaves none behind.
pub fn organ() -> Organ {
    let (mut definition, takes) = builder::build();
    let mut distinct = takes.to_vec();
    distinct.sort();
    distinct.dedup();
    let recorded = record_all(&distinct);
    for (pipe, take) in definition.pipes.iter_mut().zip(takes.iter()) {
        let SynthesisedTake { note, level, .. } = recorded[take];
        pipe.gain /= level;
        pipe.tuning_cents = pipe.cents(Some(note), Some(&[0.0; 12])) as f32;
    }
    let sounds = takes.map(|take| Some(recorded[take].sound.clone()));
    let members = vec![definition.name.clone()];
    Organ { definition, sounds, warnings: Vec::new(), sample_files: distinct.len(), members }
}

/// The calling thread works too, so a system that refuses more threads still gets its organ.
fn record_all(takes: &[TakeName]) -> BTreeMap<TakeName, SynthesisedTake> {
    let synthesiser = Synthesiser::new();
    let next = AtomicUsize::new(0);
    let work = || {
        let mut synthesiser = synthesiser.clone();
        let queue = std::iter::from_fn(|| takes.get(next.fetch_add(1, Ordering::Relaxed)));
        queue.map(|&take| (take, synthesiser.record(take))).collect::<BTreeMap<_, _>>()
    };
    let threads = thread::available_parallelism().map_or(1, NonZero::get).min(MAX_THREADS);
    thread::scope(|scope| {
        let spawn = |_| thread::Builder::new().spawn_scoped(scope, work).ok();
        let others: Vec<_> = (1..threads).filter_map(spawn).collect();
        let mut recorded = work();
        for other in others {
            recorded.extend(other.join().unwrap_or_else(|panic| resume_unwind(panic)));
        }
        recorded
    })
}
