//! The names of what the cache holds.
//!
//! A key is the XXH3 of its source in postcard's wire format. Both are specified, so a key is the same
//! for every compiler, processor and release of Plenum.

use serde::{Deserialize, Serialize};
use twox_hash::XxHash3_128;

/// Raise it with any change to what is kept, to how audio is decoded or to how it is measured.
/// Nothing else tells one release's cache from another's.
const VERSION: u32 = 3;

/// Stands for all that something was made from.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub(in crate::organ) struct CacheKey([u8; 16]);

impl CacheKey {
    pub fn of(source: impl Serialize) -> Self {
        match postcard::to_allocvec(&(VERSION, source)) {
            Ok(bytes) => Self(XxHash3_128::oneshot(&bytes).to_be_bytes()),
            Err(_) => Self::unique(),
        }
    }

    /// For what was made from something unknown. No later load finds it.
    pub fn unique() -> Self {
        let now = std::time::UNIX_EPOCH.elapsed().unwrap_or_default().as_nanos();
        Self((fastrand::u128(..) ^ now).to_be_bytes())
    }

    pub(super) fn name(self) -> String {
        format!("{:032x}", u128::from_be_bytes(self.0))
    }

    pub(super) fn from_name(name: &str) -> Option<Self> {
        let key = Self(u128::from_str_radix(name, 16).ok()?.to_be_bytes());
        (key.name() == name).then_some(key)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_key_is_made_of_its_source_and_the_version_of_the_analysis_alone() {
        // By postcard's specification: varints, and a length before a string.
        let wire = [VERSION as u8, 5, b'a', b'.', b'w', b'a', b'v', 0xAC, 0x02, 1];
        let key = CacheKey::of(("a.wav", 300_u64, true));
        assert_eq!(key.name(), format!("{:032x}", XxHash3_128::oneshot(&wire)));
        assert_eq!(CacheKey::from_name(&key.name()), Some(key));
        // xxHash's own figure for no input.
        assert_eq!(XxHash3_128::oneshot(&[]), 0x99aa06d3014798d8_6001c324468d497f);
    }
}
