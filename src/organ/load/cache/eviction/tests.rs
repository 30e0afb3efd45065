//! Eviction among real files, on a disk of 100 MB whose free room is reckoned from their sizes.

use std::time::{Duration, SystemTime};

use super::super::location::set_folder;
use super::*;

const MB: u64 = 1_000_000;
const DISK_BYTES: u64 = 100 * MB;
const TABLE_BYTES: u64 = 1000;

struct Disk {
    root: tempfile::TempDir,
    /// What is not the cache's.
    foreign_bytes: u64,
    used: HashSet<CacheKey>,
}

impl Disk {
    /// With sets 1 and up, the oldest first, of so many files of 1 MB.
    fn new(foreign_mb: u64, old_sets: &[u64]) -> Self {
        let (root, used) = (tempfile::tempdir().unwrap(), HashSet::new());
        let disk = Self { root, foreign_bytes: foreign_mb * MB, used };
        for (set, &files) in (1..).zip(old_sets) {
            for file in 0..files {
                disk.create(set, &CacheKey::of((set, file)).name(), MB);
            }
            let time = SystemTime::now() - Duration::from_secs(1000 - 10 * set);
            disk.create(set, TABLES, TABLE_BYTES).set_modified(time).unwrap();
        }
        disk
    }

    fn set(&self, set: u64) -> PathBuf {
        set_folder(self.root.path(), CacheKey::of(set))
    }

    fn create(&self, set: u64, name: &str, bytes: u64) -> fs::File {
        fs::create_dir_all(self.set(set)).unwrap();
        let file = fs::File::create(self.set(set).join(name)).unwrap();
        file.set_len(bytes).unwrap();
        file
    }

    fn free(&self) -> u64 {
        let cached: u64 = sets(self.root.path()).map(|set| bytes_in(&set)).sum();
        DISK_BYTES - self.foreign_bytes - cached
    }

    fn room(&self, set: u64) -> CacheSpace {
        CacheSpace::survey(self.root.path(), &self.set(set), MOST_BYTES)
    }

    fn need(&self, bytes: u64, is_tables: bool) -> SpaceNeeded<'_> {
        let space = Some(Space { total: DISK_BYTES, free: self.free() });
        SpaceNeeded { bytes, is_tables, pending_bytes: 0, space, used: &self.used }
    }

    /// Offers a set so many new files of 1 MB, then tables, which must find room.
    fn load(&mut self, set: u64, files: u64, table_bytes: u64) {
        let mut room = self.room(set);
        for key in (0..files).map(CacheKey::of) {
            self.used.insert(key);
            if room.make(self.need(MB, false)).is_ok() {
                self.create(set, &key.name(), MB);
            }
        }
        room.make(self.need(table_bytes, true)).unwrap();
        self.create(set, TABLES, table_bytes);
    }

    /// The files of audio of sets 1 and up. `None` is a set without tables.
    fn audio<const SETS: usize>(&self) -> [Option<usize>; SETS] {
        let folders = std::array::from_fn(|index| self.set(index as u64 + 1));
        folders.map(|set| set.join(TABLES).exists().then(|| audio_in(&set).count()))
    }
}

#[test]
fn the_oldest_sets_and_no_more_make_room_far_below_the_limit() {
    let mut disk = Disk::new(20, &[20, 20, 20]);
    disk.load(4, 35, TABLE_BYTES);
    assert_eq!(disk.audio(), [None, None, Some(20), Some(35)]);
}

#[test]
fn a_set_that_is_larger_than_the_disk_fills_it_to_a_tenth_with_its_tables() {
    let mut disk = Disk::new(20, &[30]);
    disk.load(2, 120, 3 * MB);
    assert_eq!((disk.audio(), disk.free()), ([None, Some(66)], 11 * MB));
}

#[test]
fn a_set_gives_up_its_own_outdated_audio_after_other_sets_and_keeps_what_it_uses() {
    let mut disk = Disk::new(20, &[5, 60]);
    disk.used.extend((0..10_u64).map(|file| CacheKey::of((2_u64, file))));
    disk.load(2, 59, TABLE_BYTES);
    assert_eq!(disk.audio(), [None, Some(69)]);
    assert!(disk.used.iter().all(|key| disk.set(2).join(key.name()).exists()));
}

#[test]
fn nothing_goes_for_a_file_that_cannot_fit() {
    let disk = Disk::new(60, &[20]);
    let error = disk.room(2).make(disk.need(31 * MB, false)).unwrap_err();
    assert_eq!(error.to_string(), "a tenth of its disk must stay free");
    assert_eq!(disk.audio(), [Some(20)]);
}

#[test]
fn room_is_not_promised_twice_to_threads_that_write_at_once() {
    let disk = Disk::new(80, &[]);
    let beside =
        |pending_bytes| disk.room(1).make(SpaceNeeded { pending_bytes, ..disk.need(MB, false) });
    assert!(beside(8 * MB).is_ok() && beside(9 * MB).is_err());
}

#[test]
fn on_a_disk_that_something_else_has_filled_only_tables_are_kept() {
    let mut disk = Disk::new(92, &[3, 3]);
    disk.load(3, 5, TABLE_BYTES);
    assert_eq!(disk.audio(), [Some(0); 3]);
}
