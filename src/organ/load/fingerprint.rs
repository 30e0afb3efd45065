//! Tells a set from others of its name, and knows it again after a move. The loader runs this.
//!
//! The user's files keep fingerprints, so what goes into one must not change.

use std::io::Read;
use std::path::Path;

use serde::{Deserialize, Serialize};

use crate::organ::files::text::fold;
use crate::organ::files::{File, file_name};
use crate::organ::formats::grandorgue::package::choose_member;
use crate::organ::formats::plan::Plan;

/// So many pipes, spread over the organ, stand for its recordings.
const PIPES: usize = 6;
/// And so much of a file, with its length, for its contents.
const BYTES: u64 = 128 << 10;

/// Where a set is and what it holds. The default is the built-in organ's.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Fingerprint {
    /// Each place at which it has been found.
    places: Vec<SetLocation>,
    /// Which of a package's several organs it is.
    member: Option<String>,
    /// Checksums.
    definition: u32,
    samples: u32,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct SetLocation {
    /// The definition, package or folder.
    path: String,
    /// One file of its recordings, which shows whether another set has taken the place.
    sample: String,
    checksum: Option<u32>,
}

impl SetLocation {
    fn holds_the_set(&self) -> bool {
        Path::new(&self.path).exists() && checksum_at(self.sample.as_ref()) == self.checksum
    }
}

fn checksum(file: &File) -> Option<u32> {
    let mut bytes = file.bytes.to_le_bytes().to_vec();
    file.read(|input| input.take(BYTES).read_to_end(&mut bytes)).ok()?.ok()?;
    let mut sum = flate2::Crc::new();
    sum.update(&bytes);
    Some(sum.sum())
}

fn checksum_at(path: &Path) -> Option<u32> {
    checksum(&File::on_disk(path).ok()?)
}

fn real_path(path: &Path) -> String {
    path.canonicalize().as_deref().unwrap_or(path).to_string_lossy().into_owned()
}

impl Fingerprint {
    /// It is the same however the set is opened, and whichever of its stops are loaded.
    pub(super) fn of(plan: &Plan, opened: &Path, member: Option<&str>) -> Self {
        let path = plan.files.last().map_or(opened, |definition| definition);
        let recipes: Vec<_> =
            plan.recipes.iter().filter(|it| it.files().next().is_some()).collect();
        let chosen = recipes.iter().step_by(recipes.len().div_ceil(PIPES).max(1));
        let names = chosen.flat_map(|it| [it.files().next(), it.files().last()]).flatten();
        let files: Vec<_> = names.filter_map(|name| plan.store.find(name)).collect();
        let mut samples = flate2::Crc::new();
        for sum in files.iter().filter_map(checksum) {
            samples.update(&sum.to_le_bytes());
        }
        let sample = files.last().map_or(path, File::path);
        let member = choose_member(&plan.members, member).ok().and_then(|it| plan.members.get(it));
        Self {
            places: vec![SetLocation {
                path: real_path(path),
                sample: real_path(sample),
                checksum: checksum_at(sample),
            }],
            member: member.filter(|it| plan.members.len() > 1 && **it != file_name(path)).cloned(),
            definition: checksum_at(path).unwrap_or_default(),
            samples: samples.sum(),
        }
    }

    /// Where it was last found.
    pub(crate) fn path(&self) -> Option<&str> {
        self.places.last().map(|place| place.path.as_str())
    }

    /// Whether it has been found where the open set is, whatever it held.
    pub(crate) fn was_at(&self, open: &Self) -> bool {
        let is_there = self.places.iter().any(|it| Some(it.path.as_str()) == open.path());
        self.member == open.member && (is_there || self.path() == open.path())
    }

    pub(crate) fn has_samples_of(&self, open: &Self) -> bool {
        self.samples == open.samples && self.member == open.member
    }

    /// Whether the open set is this one or a copy. With the organ's name unchanged, the
    /// definition may have been edited.
    pub(crate) fn is_like(&self, open: &Self, has_its_name: bool) -> bool {
        let is_edited = has_its_name && self.likeness_of_paths(open) > 0;
        self.has_samples_of(open) && (self.definition == open.definition || is_edited)
    }

    /// Whether it is at none of its places.
    pub(crate) fn is_gone(&self) -> bool {
        !self.places.iter().any(SetLocation::holds_the_set)
    }

    /// How many names, counted from the end, one of its paths shares with that of the open set.
    pub(crate) fn likeness_of_paths(&self, open: &Self) -> usize {
        let names = |path: &str| path.rsplit(['/', '\\']).map(fold).collect::<Vec<_>>();
        let wanted = names(open.path().unwrap_or_default());
        let shared = |place: &SetLocation| {
            names(&place.path).iter().zip(&wanted).take_while(|(one, other)| one == other).count()
        };
        self.places.iter().map(shared).max().unwrap_or(0)
    }

    /// With its other places only. One that is absent stays, since its disk may come back.
    pub(crate) fn apart_from(&self, open: &Self) -> Self {
        let mut apart = self.clone();
        apart.places.retain(|place| {
            Some(place.path.as_str()) != open.path()
                && (!Path::new(&place.path).exists() || place.holds_the_set())
        });
        apart
    }

    /// As it is now that it has been found to be the open set.
    pub(crate) fn found_at(&self, open: &Self) -> Self {
        let places = [self.apart_from(open).places, open.places.clone()].concat();
        Self { places, ..open.clone() }
    }
}
