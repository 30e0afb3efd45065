//! Which chunks give way, and how a pool follows its budget.

use super::*;
use crate::sample::Samples;

struct Silence;

impl ChunkOrigin for Silence {
    fn read(&self, _: usize, _: &mut [ChunkMemory]) -> Result<Option<Pcm>, String> {
        Ok(None)
    }
}

/// A recording of so many chunks, which just fill its pool.
fn filled(count: usize) -> Streamed {
    let pool = Arc::<ChunkPool>::default();
    pool.set_budget((count * BLOCK_BYTES) as u64);
    let audio = Pcm::new(Samples::Int16(vec![0; count * BLOCK_BYTES / 2]), false);
    let streamed = Streamed::new(Shape::of(&audio), Box::new(Silence), &pool).unwrap();
    streamed.offer(&audio);
    streamed
}

fn blocks(bytes: u64) -> u64 {
    bytes / BLOCK_BYTES as u64
}

#[test]
fn chunks_give_way_in_the_order_of_their_last_use_and_never_while_pinned() {
    let (streamed, mut random) = (filled(300), fastrand::Rng::with_seed(0));
    let (pool, mut order) = (streamed.pool(), Vec::from_iter(0..300));
    random.shuffle(&mut order);
    let pins: Vec<_> = order.drain(..20).map(|index| streamed.pin(index, false).unwrap()).collect();
    for &index in &order {
        pool.advance();
        streamed.chunks.want(index);
    }
    for index in order {
        assert!(streamed.chunks.is_ready(index));
        assert!(pool.take_block(false).is_some() && !streamed.chunks.is_ready(index));
    }
    assert!(pool.take_block(false).is_none() && pool.take_block(true).is_some());
    assert!(pins.iter().all(|pin| streamed.chunks.is_ready(pin.first_frame() / pin.frames())));
}

#[test]
fn when_nothing_is_idle_an_eviction_takes_few_looks() {
    let streamed = filled(2000);
    let (pool, before) = (streamed.pool(), streamed.pool().queue.insertions());
    pool.advance();
    assert!((0..2000).all(|index| streamed.chunks.want(index)));
    assert!((0..1000).all(|_| pool.take_block(false).is_some()));
    assert_eq!(pool.queue.insertions() - before, 2000);
    let pins: Vec<_> = (0..2000).filter_map(|index| streamed.pin(index, false)).collect();
    assert!(pins.len() == 1000 && pool.take_block(false).is_none());
    assert_eq!(pool.queue.insertions() - before, 2000 + 64);
}

#[test]
fn a_recording_shrinks_to_its_heads_and_grows_again_any_number_of_times() {
    let streamed = filled(100);
    let pool = streamed.pool();
    streamed.keep(0..3 * streamed.chunk_frames() as i64, 0.0);
    pool.set_budget(30 * BLOCK_BYTES as u64);
    for _ in 0..3 {
        streamed.keep_all();
        assert_eq!(streamed.hold(0..i64::MAX).len(), 100);
        pool.fit();
        assert_eq!([pool.usage().used, pool.usage().committed].map(blocks), [100, 100]);
        streamed.keep_only_heads();
        // A reader may still be finishing with a chunk.
        while blocks(pool.usage().used) > 30 {
            pool.fit();
        }
        assert_eq!([pool.usage().used, pool.usage().committed].map(blocks), [30, 3]);
        assert!((0..3).all(|index| streamed.chunks.is_ready(index)));
    }
}

#[test]
fn voices_ask_less_far_ahead_as_they_crowd_the_pool() {
    let streamed = filled(800);
    let mut pins = Vec::new();
    for (voices, share) in [(100, 1.0), (200, 0.5), (700, 0.25)] {
        pins.extend((pins.len()..voices).map(|index| streamed.pin(index, false)));
        assert_eq!(streamed.share_of_lookahead(), share, "{voices} voices");
    }
    pins.clear();
    assert_eq!(streamed.share_of_lookahead(), 1.0);
}
