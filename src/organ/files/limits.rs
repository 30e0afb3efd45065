//! The most that a set may hold. A large real one has a definition of 4.6 MB, 6,460 pipes and
//! 26,470 samples.

use super::error::Cause;
use crate::organ::Definition;

/// A number of things beyond which a set is refused.
#[derive(Clone, Copy)]
pub(in crate::organ) struct Limit {
    pub most: usize,
    what: &'static str,
}

impl Limit {
    pub(in crate::organ) fn check(self, count: usize) -> Result<(), Cause> {
        match count <= self.most {
            true => Ok(()),
            false => Err(Cause::TooMany { what: self.what, limit: self.most }),
        }
    }
}

pub(in crate::organ) const TEXT_BYTES: Limit = Limit { most: 128_000_000, what: "bytes of text" };
pub(in crate::organ) const LINES: Limit = Limit { most: 5_000_000, what: "keys and sections" };
pub(in crate::organ) const PIPES: Limit = Limit { most: 200_000, what: "pipes" };
pub(in crate::organ) const SAMPLES: Limit = Limit { most: 1_000_000, what: "samples" };
pub(in crate::organ) const FOLDERS: Limit = Limit { most: 20_000, what: "folders" };
pub(in crate::organ) const STOPS: Limit = Limit { most: 4000, what: "stops" };
pub(in crate::organ) const COUPLERS: Limit = Limit { most: 1000, what: "couplers" };
pub(in crate::organ) const LINKS: Limit =
    Limit { most: 4_000_000, what: "links from keys to pipes" };
pub(in crate::organ) const ROWS: Limit = Limit { most: 5_000_000, what: "rows in its tables" };
pub(in crate::organ) const NESTING: Limit = Limit { most: 32, what: "levels of nesting" };
pub(in crate::organ) const MANUALS: Limit =
    Limit { most: Definition::MAX_MANUALS, what: "keyboards and floating divisions" };
pub(in crate::organ) const ROUTES: Limit = Limit { most: 20_000, what: "routes for its keys" };
pub(in crate::organ) const CONTROLS: Limit = Limit { most: 2000, what: "controls" };
pub(in crate::organ) const GATES: Limit =
    Limit { most: 1000, what: "switch links behind one stop or coupler" };
pub(in crate::organ) const SHADINGS: Limit =
    Limit { most: LIST, what: "swell boxes, faders or tremulants" };
pub(in crate::organ) const WINDCHESTS: Limit = Limit { most: 4000, what: "windchests" };
pub(in crate::organ) const YAML_BYTES: Limit = Limit { most: 32_000_000, what: "bytes of YAML" };
pub(in crate::organ) const YAML_NODES: Limit =
    Limit { most: 2_000_000, what: "keys and values, with its aliases written out" };

/// The most entries in a numbered list: all that three digits can name.
pub(in crate::organ) const LIST: usize = 999;
/// The most attacks of one pipe, and the most separate releases. Every pair is aligned.
pub(in crate::organ) const TAKES: usize = 32;
