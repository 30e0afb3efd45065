//! Reads an unencrypted Hauptwerk organ definition. The loader runs this.
//!
//! The XML becomes `tables`. The `wiring` of its switches is reduced to `logic` on the organist's
//! knobs, under which `routes` lead keys to divisions and `stops` lead them on to `layers`. The
//! `assembly` keeps what can sound, and links the `pages` to it. A fault in a row gives a warning;
//! the set is refused only if its XML is damaged, it has no keyboard, it is encrypted or it is beyond
//! the limits.

mod assembly;
mod controls;
mod couplers;
mod graph;
mod layers;
mod logic;
mod manuals;
mod packages;
mod pages;
mod pipes;
mod pistons;
mod probe;
mod routes;
mod schema;
mod signal;
mod sliders;
mod stops;
mod tables;
mod takes;
mod tuning;
mod wind;
mod windchests;
mod wires;
mod wiring;
mod xml;

use std::path::Path;

use self::assembly::Assembly;
pub(in crate::organ) use self::packages::definitions;
use self::packages::{PROTECTED, is_encrypted, names_definition};
use self::schema::general;
use self::tables::XmlTables;
use super::plan::Plan;
use crate::organ::Progress;
use crate::organ::files::error::Cause;
use crate::organ::files::text;
use crate::organ::files::{Store, file_name};
use crate::organ::model::panel::Panels;

/// This much of a text tells whether it is a definition.
const TELLING_BYTES: usize = 1 << 16;

/// Tables that are not read, and what the set loses with each.
const UNREAD: [(&str, &str); 4] = [
    ("WindCompartment", "its bellows and wind trunks (Plenum's wind stands in)"),
    ("Pipe_SoundEngine01_Layer", "voicing filters and panning"),
    ("ContinuousControlStageSwitch", "switches that pedals move (as in a crescendo)"),
    ("SwitchExclusiveSelectGroupElement", "the interlocks between switches"),
];

/// Refuses a definition or sample whose name says that it is encrypted.
pub(in crate::organ) fn check_unencrypted(name: &str) -> Result<(), Cause> {
    match is_encrypted(name) {
        true => Err(Cause::unusable(format!("it is encrypted, and {PROTECTED}"))),
        false => Ok(()),
    }
}

/// Whether a text is for [`plan`]. One that is named as a definition, and is of no kind, is refused.
pub(in crate::organ) fn claims(name: &str, bytes: &[u8]) -> Result<bool, Cause> {
    let opening = text::decode(&bytes[..bytes.len().min(TELLING_BYTES)]).to_lowercase();
    let has_root = opening.contains("<hauptwerk");
    if text::trim(&opening).starts_with('<') && (has_root || opening.contains("<?xml")) {
        Ok(has_root || names_definition(name))
    } else if names_definition(name) && !opening.contains("[organ]") {
        Err(Cause::unusable(format!("it is not XML. If it is encrypted, {PROTECTED}")))
    } else {
        Ok(false)
    }
}

pub(in crate::organ) fn plan(
    path: &Path,
    bytes: Vec<u8>,
    with_samples: bool,
    progress: &Progress,
) -> Result<Plan, Cause> {
    let (file, root) = (file_name(path), packages::root(path));
    let tables = xml::parse(&file, &bytes, progress)?;
    drop(bytes);
    let store = Store::on_disk(&root);
    let (Assembly { mut organ, layers, pipes, pages }, layout) = Assembly::of(&tables, progress)?;
    let samples = with_samples.then_some(&store);
    let recipes = pipes.voice(&tables, &layers, &mut organ, samples, progress)?;
    let wind = wind::read(&pipes.layers);
    if with_samples {
        packages::check_protection(&tables, &store, &recipes)?;
    }
    packages::report(&tables, &root, &recipes);
    report_left_out(&tables);
    let named = tables.rows(general::NAME).find(|row| row.text(general::NAME).is_some());
    let stem = || text::tidy(file.rsplit_once('.').map_or(&file, |(stem, _)| stem));
    organ.name = named.map_or_else(stem, |row| row.name(general::NAME));
    let panels = Panels::new(pages, store.again());
    let plan = Plan::new(organ, layout, recipes, store, Box::new(tables.warnings.take()));
    Ok(Plan { panels, wind, ..plan })
}

fn report_left_out(tables: &XmlTables) {
    let present = UNREAD.iter().filter(|(table, _)| tables.records.contains_key(*table));
    for (_, what) in present {
        tables.leave_out(what);
    }
    let all = Vec::from_iter(tables.left_out.take());
    if !all.is_empty() {
        tables.warn("left out", format_args!("Plenum leaves out {}", all.join(", ")));
    }
}
