//! Where a set keeps its definitions and its installation packages, and which of them are protected.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use rayon::prelude::*;

use super::schema::{package, sample};
use super::tables::XmlTables;
use crate::organ::files::error::Cause;
use crate::organ::files::text;
use crate::organ::files::{Store, entries, file_name};
use crate::organ::formats::plan::Recipe;

const PACKAGES: &str = "OrganInstallationPackages";
const DEFINITIONS: &str = "OrganDefinitions";
/// The most missing packages that a warning names.
const MOST_NAMED: usize = 50;
pub(super) const PROTECTED: &str = "only Hauptwerk can play it. Plenum does not decrypt";

/// Where a file of a package lies, from the root.
pub(super) fn path_in(package: Option<u32>, name: &str) -> String {
    format!("{PACKAGES}/{:06}/{}", package.unwrap_or(0), name.replace('\\', "/"))
}

pub(super) fn is_encrypted(name: &str) -> bool {
    let name = name.to_ascii_lowercase();
    ["_hbx", ".hbx", ".hbw"].iter().any(|end| name.ends_with(end))
}

pub(super) fn names_definition(name: &str) -> bool {
    name.to_ascii_lowercase().trim_end_matches(".gz").ends_with(".organ_hauptwerk_xml")
}

/// The folders of this name in another, in any letter case.
fn folders(parent: &Path, name: &str) -> Vec<PathBuf> {
    let mut found = entries(parent).unwrap_or_default();
    found.retain(|path| file_name(path).eq_ignore_ascii_case(name) && path.is_dir());
    found
}

/// The definitions in a folder or in its `OrganDefinitions`. Encrypted ones count only if there is
/// no other, so that they are refused as what they are.
pub(in crate::organ) fn definitions(folder: &Path) -> Vec<PathBuf> {
    let places = [folder.to_owned()].into_iter().chain(folders(folder, DEFINITIONS));
    let files = places.flat_map(|place| entries(&place).unwrap_or_default());
    let named = files.map(|path| (file_name(&path).to_ascii_lowercase(), path));
    let (plain, encrypted): (Vec<_>, Vec<_>) = named
        .filter(|(name, _)| names_definition(name) || name.contains(".organ") && is_encrypted(name))
        .filter(|(name, path)| !name.starts_with('.') && path.is_file())
        .partition(|(name, _)| names_definition(name));
    if plain.is_empty() { encrypted } else { plain }.into_iter().map(|found| found.1).collect()
}

/// The nearest folder above a definition that holds packages, or else the one that should.
pub(super) fn root(definition: &Path) -> PathBuf {
    let given = std::path::absolute(definition).unwrap_or_else(|_| definition.to_owned());
    let real = definition.canonicalize().unwrap_or_else(|_| given.clone());
    let mut above = given.ancestors().skip(1).chain(real.ancestors().skip(1));
    let found = above.find(|folder| !folders(folder, PACKAGES).is_empty());
    found.or(given.ancestors().nth(2)).unwrap_or(Path::new("/")).to_owned()
}

/// Names the packages that pipes need and that are not there, and the licence if one is marked.
pub(super) fn report(tables: &XmlTables, root: &Path, recipes: &[Recipe]) {
    let number = |file: &str| file.split('/').nth(1)?.parse::<u32>().ok();
    let mut needed = BTreeSet::new();
    needed.extend(recipes.iter().flat_map(Recipe::files).filter_map(number));
    let (titles, places) = (tables.index(package::ID), folders(root, PACKAGES));
    let is_missing =
        |id: &&u32| !places.iter().any(|place| place.join(format!("{id:06}")).is_dir());
    let describe = |id: &u32| match titles.get(id).filter(|row| row.text(package::NAME).is_some()) {
        Some(row) => format!("{id:06} \"{}\"", row.name(package::NAME)),
        None => format!("{id:06}"),
    };
    let missing: Vec<_> = needed.iter().filter(is_missing).take(MOST_NAMED).map(describe).collect();
    if !missing.is_empty() {
        let [noun, verb] = if missing.len() == 1 { ["package", "is"] } else { ["packages", "are"] };
        let (missing, folder) = (missing.join(", "), root.join(PACKAGES));
        let cause =
            format!("installation {noun} {missing} {verb} missing from {}", folder.display());
        tables.warn("missing package", cause);
    }
    if tables.rows(sample::ID).any(|row| row.number(sample::LICENCE).is_some_and(|it| it != 0.0)) {
        let cause = "this set is marked as licensed for Hauptwerk. Its own licence governs its use";
        tables.warn("licence", cause);
    }
}

/// Names the encrypted samples, which may lie on disk under another ending than the definition
/// gives. A set that has no others is refused.
pub(super) fn check_protection(
    tables: &XmlTables,
    store: &Store,
    recipes: &[Recipe],
) -> Result<(), Cause> {
    let encrypted = |name: &&str| match name.rsplit_once('.') {
        _ if is_encrypted(name) => Some((*name).to_owned()),
        Some((stem, _)) if store.find(name).is_none() => {
            Some(format!("{stem}.hbw")).filter(|other| store.find(other).is_some())
        }
        _ => None,
    };
    let files: BTreeSet<_> = recipes.iter().flat_map(Recipe::files).collect();
    let found: Vec<_> = files.par_iter().filter_map(encrypted).collect();
    let cause = |name: &String| format!("{} is encrypted, and {PROTECTED}", text::excerpt(name));
    if let Some(first) = found.first().filter(|_| found.len() == files.len()) {
        return Err(Cause::unusable(format!("like all its samples, {}", cause(first))));
    }
    for name in &found {
        tables.warn("encrypted sample", cause(name));
    }
    Ok(())
}
