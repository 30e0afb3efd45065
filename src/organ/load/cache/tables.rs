//! The file that holds all that is known of a set but its audio.

use std::collections::{HashMap, HashSet};
use std::io::{self, Read};
use std::path::Path;

use serde::{Deserialize, Serialize};

use super::marks::MOST_MARKS;
use super::{CacheKey, checksum};

/// The file's name in a set's folder.
pub(super) const TABLES: &str = "tables";
/// So many copies of a set, or definitions for its samples, keep their entries.
const MOST_USERS: usize = 16;

#[derive(Default, Serialize, Deserialize)]
pub(super) struct CacheTables {
    /// They come first, so that they can be read alone.
    pub marks: Vec<CacheKey>,
    /// The latest first.
    users: Vec<User>,
    pub entries: HashMap<CacheKey, Vec<u8>>,
}

/// A path that has been loaded with these tables, and the entries that it has a use for.
#[derive(Serialize, Deserialize)]
struct User {
    place: CacheKey,
    keys: HashSet<CacheKey>,
}

impl CacheTables {
    /// `None` if they are damaged.
    pub(super) fn from_bytes(bytes: &[u8]) -> Option<Self> {
        let (body, sum) = bytes.split_last_chunk()?;
        (checksum(body) == *sum).then(|| postcard::from_bytes(body).ok())?
    }

    pub(super) fn to_bytes(&self) -> io::Result<Vec<u8>> {
        let mut bytes = postcard::to_allocvec(self).map_err(io::Error::other)?;
        bytes.extend(checksum(&bytes));
        Ok(bytes)
    }

    /// Those of the set with this folder.
    pub(super) fn read_marks(folder: &Path) -> Option<Vec<CacheKey>> {
        let (file, mut start) = (std::fs::File::open(folder.join(TABLES)).ok()?, Vec::new());
        file.take((1 + MOST_MARKS * size_of::<CacheKey>()) as u64).read_to_end(&mut start).ok()?;
        postcard::from_bytes(&start).ok()
    }

    pub(super) fn has_user(&self, place: CacheKey) -> bool {
        self.users.iter().any(|user| user.place == place)
    }

    /// Takes in what other loads have saved since these were read.
    pub(super) fn merge(&mut self, saved: Self) {
        self.users = saved.users;
        for (key, entry) in saved.entries {
            self.entries.entry(key).or_insert(entry);
        }
    }

    /// Notes what a load has used, and drops what nobody has a use for. Unless the load `is_whole`,
    /// its path keeps what it had before.
    pub(super) fn settle(&mut self, place: CacheKey, mut keys: HashSet<CacheKey>, is_whole: bool) {
        let before = self.users.extract_if(.., |user| user.place == place).next();
        if let Some(before) = before.filter(|_| !is_whole) {
            keys.extend(before.keys);
        }
        keys.retain(|key| self.entries.contains_key(key));
        self.users.insert(0, User { place, keys });
        self.users.truncate(MOST_USERS);
        self.entries.retain(|key, _| self.users.iter().any(|user| user.keys.contains(key)));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_entry_stays_while_any_copy_of_the_set_has_a_use_for_it() {
        let [original, copy, common, old, new] = [0, 1, 2, 3, 4].map(CacheKey::of);
        let held =
            |tables: &CacheTables| [common, old, new].map(|it| tables.entries.contains_key(&it));
        let mut tables = CacheTables::default();
        tables.entries.extend([common, old].map(|key| (key, vec![1])));
        tables.settle(original, [common, old].into(), true);
        tables.entries.insert(new, vec![2]);
        tables.settle(copy, [common, new].into(), true);
        tables.settle(original, [common].into(), false);
        assert_eq!(held(&tables), [true; 3]);
        tables.settle(original, [common].into(), true);
        assert_eq!(held(&tables), [true, false, true]);
    }
}
