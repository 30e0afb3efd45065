//! Reads a GrandOrgue organ definition (ODF). The loader runs this.
//!
//! Only what bears on the sound is read. A fault costs the object that it is in and gives a
//! warning; the set is refused only if it has no keyboard or is beyond the limits.

mod divisions;
mod influence;
mod logic;
mod manuals;
mod names;
mod pistons;
mod ranks;
mod references;
mod roles;
mod stops;
mod takes;
mod voicing;
mod wind;

use std::collections::HashSet;

use self::ranks::Rank;
use self::stops::StopDraft;
use self::voicing::Voicing;
use super::error::Cause;
use super::files::Store;
use super::ini::{Ini, Section};
use super::limits::LIST;
use super::plan::{Plan, Recipe};
use super::{
    Definition, EnclosureId, ManualId, PipeId, Progress, StopId, SwitchId, Table, TremulantId,
    WindchestId, text,
};

/// The entries of a numbered list, from 1. One that could not be read keeps its place.
type List<T> = Vec<Option<T>>;

/// A manual's own lists, which references and pistons count in.
struct ManualLists<'a> {
    section: Section<'a>,
    stops: List<StopId>,
    couplers: List<SwitchId>,
    tremulants: List<SwitchId>,
    switches: List<SwitchId>,
}

/// An organ while it is being read.
struct Reader<'a> {
    organ: Section<'a>,
    progress: &'a Progress,
    definition: Definition,
    recipes: Table<PipeId, Recipe>,
    sample_count: usize,
    voicing: Voicing,
    switches: List<SwitchId>,
    enclosures: List<EnclosureId>,
    /// Those that the set assigns to a MIDI pedal.
    pedalled: HashSet<EnclosureId>,
    tremulants: List<TremulantId>,
    windchests: List<(WindchestId, Voicing)>,
    /// The windchest of pipes that name none.
    spare_windchest: Option<WindchestId>,
    /// Numbered ranks, as places in `ranks`.
    listed_ranks: List<usize>,
    ranks: Vec<Rank<'a>>,
    /// By the number of their section, from 0 for the pedal.
    manual_ids: List<ManualId>,
    manuals: Table<ManualId, ManualLists<'a>>,
    stops: Table<StopId, StopDraft>,
}

/// `file` is the name that warnings give.
pub(super) fn plan(
    file: &str,
    text: String,
    store: Store,
    progress: &Progress,
) -> Result<Plan, Cause> {
    let ini = Ini::parse(file, text)?;
    let organ = ini.section("Organ").ok_or_else(|| not_a_definition(ini.text()))?;
    let mut reader = Reader::new(organ, file, progress);
    reader.read_switches();
    reader.read_wind();
    reader.read_ranks()?;
    reader.read_manuals()?;
    reader.resolve_references();
    reader.connect_stops()?;
    reader.assign_divisions();
    reader.assign_roles();
    reader.assign_enclosures();
    reader.read_pistons()?;
    let Reader { definition, recipes, .. } = reader;
    Ok(Plan {
        members: vec![definition.name.clone()],
        definition,
        recipes,
        store,
        ini,
        held: Vec::new(),
    })
}

fn not_a_definition(text: &str) -> Cause {
    Cause::unusable(if text.contains("<region>") || text.contains("<group>") {
        "it is an SFZ instrument, which Plenum does not read. Its folder of samples may open"
    } else if text.contains("<Hauptwerk") {
        "it is a Hauptwerk file, which Plenum does not read"
    } else {
        "it is not an organ definition, package or sample: it has no [Organ] section"
    })
}

impl<'a> Reader<'a> {
    fn new(organ: Section<'a>, file: &str, progress: &'a Progress) -> Self {
        let stem = file.rsplit_once('.').map_or(file, |(stem, _)| stem);
        let name = organ.get("ChurchName").map_or(stem, |field| field.value);
        Self {
            organ,
            progress,
            definition: Definition {
                name: text::tidy(&text::excerpt(name)),
                ..Definition::default()
            },
            recipes: Table::default(),
            sample_count: 0,
            voicing: Voicing::NEUTRAL.under(organ, ""),
            switches: Vec::new(),
            enclosures: Vec::new(),
            pedalled: HashSet::new(),
            tremulants: Vec::new(),
            windchests: Vec::new(),
            spare_windchest: None,
            listed_ranks: Vec::new(),
            ranks: Vec::new(),
            manual_ids: Vec::new(),
            manuals: Table::default(),
            stops: Table::default(),
        }
    }

    /// The sections `kind001` and on, as many as the organ's `count_key` says.
    fn sections(&self, count_key: &str, kind: &str) -> List<Section<'a>> {
        let Some(count) = self.organ.get(count_key) else { return Vec::new() };
        (1..=count.count(LIST)).map(|number| count.numbered(kind, number)).collect()
    }
}
