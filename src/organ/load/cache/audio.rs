//! Decoded audio in the cache: each chunk as it lies in memory, followed by its checksum.

use std::io::{self, BufWriter, Read, Seek, SeekFrom, Write};
use std::ops::DerefMut;
use std::sync::Arc;

use bytemuck::{cast_slice, cast_slice_mut};

use super::checksum;
use super::folder::Folder;
use crate::sample::Pcm;
use crate::sample::stream::{BLOCK_BYTES, Shape};

const STRIDE: u64 = BLOCK_BYTES as u64 + 4;

pub(in crate::organ) struct AudioFile {
    folder: Arc<Folder>,
    name: String,
}

impl AudioFile {
    pub(super) fn new(folder: Arc<Folder>, name: String) -> Self {
        Self { folder, name }
    }

    pub fn write(&self, audio: &Pcm) {
        let (shape, mut block) = (Shape::of(audio), vec![0u32; BLOCK_BYTES / 4]);
        self.folder.write(&self.name, shape.chunks() as u64 * STRIDE, |file| {
            let mut file = BufWriter::with_capacity(8 * BLOCK_BYTES, file);
            for index in 0..shape.chunks() {
                shape.pack(audio, index, &mut block);
                file.write_all(cast_slice(&block))?;
                file.write_all(&checksum(cast_slice(&block)))?;
            }
            file.flush()
        });
    }

    /// Says whether the chunks from `first` on were there and sound.
    pub fn read(&self, first: usize, blocks: &mut [impl DerefMut<Target = [u32]>]) -> bool {
        let Some(mut file) = self.folder.open(&self.name) else { return false };
        let mut read = || -> io::Result<bool> {
            file.seek(SeekFrom::Start(first as u64 * STRIDE))?;
            // In one read, since the system is told not to read ahead.
            let mut bytes = vec![0; blocks.len() * STRIDE as usize];
            file.read_exact(&mut bytes)?;
            Ok(blocks.iter_mut().zip(bytes.chunks(STRIDE as usize)).all(|(block, bytes)| {
                let (chunk, sum) = bytes.split_at(BLOCK_BYTES);
                cast_slice_mut(block).copy_from_slice(chunk);
                sum == checksum(chunk)
            }))
        };
        let is_sound = read().unwrap_or(false);
        if !is_sound {
            let root = self.folder.root().display();
            self.folder
                .note(format!("Audio in the cache in {root} was damaged, and is decoded anew"));
        }
        is_sound
    }

    /// What has gone wrong with the cache since the load.
    pub fn take_notes(&self) -> Vec<String> {
        self.folder.take_late_notes()
    }
}
