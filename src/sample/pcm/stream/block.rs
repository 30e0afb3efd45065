//! The memory of one chunk. Making and dropping it are not for the audio thread.
#![expect(unsafe_code)]

use std::ops::{Deref, DerefMut};
use std::ptr::{self, NonNull};
use std::sync::Mutex;

use super::lock;
use super::regions::{BLOCK_BYTES, Regions};

/// Of words, so that floats are aligned.
pub(super) type Words = [u32; BLOCK_BYTES / 4];

static REGIONS: Mutex<Regions> = Mutex::new(Regions::new());

pub(crate) struct ChunkMemory(NonNull<Words>);

// SAFETY: a block owns its words alone, as a box would.
unsafe impl Send for ChunkMemory {}
// SAFETY: the same.
unsafe impl Sync for ChunkMemory {}

impl ChunkMemory {
    /// All zeros. `None` if the system has no memory for it, or would be left with under so many bytes.
    pub(super) fn new(leave_bytes: u64) -> Option<Self> {
        let address = lock(&REGIONS).take(leave_bytes)?;
        let words = NonNull::<Words>::new(ptr::with_exposed_provenance_mut(address))?;
        // SAFETY: the address is committed, lies in a region that lives, and was free until now.
        unsafe { words.write_bytes(0, 1) };
        Some(Self(words))
    }

    /// Gives the memory of all blocks that have been dropped back to the system.
    pub(super) fn trim() {
        let untrimmed = lock(&REGIONS).take_untrimmed();
        for start in untrimmed {
            lock(&REGIONS).trim(start);
        }
    }

    pub(super) fn words(&self) -> NonNull<Words> {
        self.0
    }
}

impl Drop for ChunkMemory {
    fn drop(&mut self) {
        lock(&REGIONS).free(self.0.addr().get());
    }
}

impl Deref for ChunkMemory {
    type Target = [u32];

    #[inline]
    fn deref(&self) -> &[u32] {
        // SAFETY: the words are initialised, and this block's alone.
        unsafe { self.0.as_ref() }
    }
}

impl DerefMut for ChunkMemory {
    fn deref_mut(&mut self) -> &mut [u32] {
        // SAFETY: the same.
        unsafe { self.0.as_mut() }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn blocks_start_as_zeros_and_never_overlap_however_they_come_and_go() {
        let (mut blocks, mut random) = (Vec::new(), fastrand::Rng::with_seed(0));
        for mark in 1..2000 {
            let mut block = ChunkMemory::new(0).unwrap();
            assert!(block.iter().all(|&word| word == 0));
            block.fill(mark);
            blocks.push((mark, block));
            if mark % 300 == 0 {
                blocks.retain(|_| random.u8(..10) == 0);
                ChunkMemory::trim();
            }
        }
        assert!(blocks.iter().all(|(mark, block)| block.iter().all(|word| word == mark)));
    }
}
