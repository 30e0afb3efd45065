//! The set's pages, as panels.
//!
//! The load keeps `drafts` of them: `images` and `keyboards` at their places, each with what its
//! `switches` or `pedals` work, and `captions`. Sizes wait for the pictures, so the `layout` comes
//! later, with `stand_ins` for those that are not there.

mod captions;
mod drafts;
mod images;
mod keyboards;
mod layout;
mod parts;
mod pedals;
mod placement;
mod stand_ins;
mod switches;

pub(super) use self::drafts::PageDrafts;
pub(super) use self::parts::PlayedParts;
