//! Which contents a sample file has, as far as the cache needs to know.
//!
//! The cache holds the digest for each stamp that it has seen, and all else by digest. So a file with
//! a new stamp costs one reading, and is analysed anew only if its contents are new.

use std::sync::Mutex;

use crate::organ::files::{Digest, File};
use crate::organ::load::Load;
use crate::organ::load::cache::{Cache, CacheKey};
use crate::sample::stream::lock;

pub(in crate::organ::load) struct FileContents<'a> {
    cache: &'a Cache,
    /// Stands for the file's path and stamp.
    pub stamp_key: CacheKey,
    /// Stands for its name in the set, its size and the depth at which it is kept.
    name_key: CacheKey,
    key: Mutex<Option<CacheKey>>,
}

impl<'a> FileContents<'a> {
    pub(in crate::organ::load) fn new(name: &str, file: &File, load: &Load<'a>) -> Self {
        let contents = Self {
            cache: load.cache,
            stamp_key: CacheKey::of(file.lasting_identity()),
            name_key: CacheKey::of((name, file.bytes, load.options.sixteen_bit)),
            key: Mutex::default(),
        };
        if let Some(digest) = load.cache.get(contents.stamp_key) {
            contents.adopt(Some(digest));
        }
        contents
    }

    /// What the cache knows the contents by, if they have been recognised.
    pub(in crate::organ::load) fn key(&self) -> Option<CacheKey> {
        *lock(&self.key)
    }

    /// Takes note of what has just been read. A file that was touched since it was found may have
    /// been read partly old and partly new, so nothing that is made from it is found again.
    pub(in crate::organ::load) fn learn(&self, file: &File, digest: Option<Digest>) -> CacheKey {
        let digest = digest.filter(|_| file.is_untouched());
        if let Some(digest) = &digest {
            self.cache.put(self.stamp_key, digest);
        }
        self.adopt(digest)
    }

    fn adopt(&self, digest: Option<Digest>) -> CacheKey {
        let key =
            digest.map_or_else(CacheKey::unique, |digest| CacheKey::of((self.name_key, digest)));
        self.cache.retain(key);
        *lock(&self.key).insert(key)
    }
}
