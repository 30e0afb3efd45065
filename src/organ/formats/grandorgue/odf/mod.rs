//! Reads a GrandOrgue organ definition (ODF). The loader runs this.
//!
//! Panels are only kept, to be laid out later. A fault costs the object that it is in and gives a
//! warning; the set is refused only if it has no keyboard or is beyond the limits.

mod console_layout;
mod divisions;
mod enclosures;
mod foreign;
mod influence;
mod logic;
mod manuals;
mod noises;
mod numbering;
mod panels;
mod pistons;
mod ranks;
mod references;
mod roles;
mod settings_index;
mod stops;
mod takes;
mod voicing;
mod windchests;

use std::collections::HashSet;
use std::sync::Arc;

use self::ranks::OdfRank;
use self::stops::StopDraft;
use self::voicing::OdfVoicing;
use super::code_page::CodePage;
use super::ini::{Ini, Section};
use crate::organ::ConsoleLayout;
use crate::organ::files::Store;
use crate::organ::files::error::Cause;
use crate::organ::files::limits::LIST;
use crate::organ::files::text;
use crate::organ::formats::plan::{Plan, Recipe};
use crate::organ::model::cmb_index::{CmbSupport, SettingsIndex};
use crate::organ::model::panel::Panels;
use crate::organ::{
    Definition, EnclosureId, ManualId, PipeId, Progress, StopId, SwitchId, Table, TremulantId,
    WindchestId,
};

/// The entries of a numbered list, from 1. One that could not be read keeps its place.
type List<T> = Vec<Option<T>>;

/// A manual's own lists, which references and pistons count in.
#[derive(Clone)]
struct ManualLists<'a> {
    section: Section<'a>,
    stops: List<StopId>,
    couplers: List<SwitchId>,
    tremulants: List<SwitchId>,
    switches: List<SwitchId>,
}

/// An organ while it is being read.
#[derive(Clone)]
struct OdfReader<'a> {
    /// The name that warnings give.
    file: &'a str,
    /// Whether it reads as Plenum 0.1.0 did, for the sake of the [numbering].
    is_former: bool,
    organ: Section<'a>,
    progress: &'a Progress,
    definition: Definition,
    recipes: Table<PipeId, Recipe>,
    sample_count: usize,
    voicing: OdfVoicing,
    switches: List<SwitchId>,
    switch_sections: Table<SwitchId, Section<'a>>,
    enclosures: List<EnclosureId>,
    /// Those that the set assigns to a MIDI pedal.
    pedalled: HashSet<EnclosureId>,
    tremulants: List<TremulantId>,
    windchests: List<(WindchestId, OdfVoicing)>,
    /// The windchest of pipes that name none.
    spare_windchest: Option<WindchestId>,
    /// Numbered ranks, as places in `ranks`.
    listed_ranks: List<usize>,
    ranks: Vec<OdfRank<'a>>,
    /// By the number of their section, from 0 for the pedal.
    manual_ids: List<ManualId>,
    manuals: Table<ManualId, ManualLists<'a>>,
    stops: Table<StopId, StopDraft>,
    /// The sections of the definition's combinations.
    pistons: Vec<Section<'a>>,
}

/// `file` is the name that warnings give.
pub(in crate::organ) fn plan(
    file: &str,
    bytes: Vec<u8>,
    mut store: Store,
    progress: &Progress,
) -> Result<Plan, Cause> {
    let mut ini = Ini::parse(file, text::decode(&bytes).into_owned())?;
    let mut misread = None;
    if let Some(page) = CodePage::of(&bytes, &store) {
        misread = Some(std::mem::replace(&mut ini, Ini::parse(file, page.decode(&bytes))?));
        store.code_page = Some(page.encoding);
        if page.is_guess {
            let cause = format!(
                "{file}: its code page is not stated, and {} is a guess. If names look wrong, save \
                 it as UTF-8",
                page.encoding.name()
            );
            ini.warn(None, "code page", cause);
        }
    }
    drop(bytes);
    let (reader, layout, index) = read(file, &ini, misread.as_ref(), progress)?;
    let panels = Panels::new(reader.panel_drafts(), store.again());
    let OdfReader { definition, recipes, .. } = reader;
    let name = format!(
        "{}.cmb",
        file.rsplit(['/', '\\'])
            .next()
            .unwrap_or(file)
            .trim_end_matches(".gz")
            .rsplit_once('.')
            .map_or(file, |it| it.0)
    );
    let mut cmb = CmbSupport { index: Some(Arc::clone(&index)), shipped: None };
    if let Some(settings) = store.find(&name) {
        let read = settings.raw_text().and_then(|bytes| index.read(&name, &bytes));
        cmb.shipped = read
            .map_err(|cause| ini.warn(None, "settings", format!("{name}: {cause}")))
            .ok()
            .map(Arc::new);
    }
    Ok(Plan { cmb, panels, ..Plan::new(definition, layout, recipes, store, Box::new(ini)) })
}

/// `misread` is the same text as Windows-1252, if that is not its code page.
fn read<'a>(
    file: &'a str,
    ini: &'a Ini,
    misread: Option<&'a Ini>,
    progress: &'a Progress,
) -> Result<(OdfReader<'a>, ConsoleLayout, Arc<SettingsIndex>), Cause> {
    let mut reader = OdfReader::pipework(file, ini, progress)?;
    let count = reader.definition.controls.len();
    let misread = misread.and_then(|ini| OdfReader::pipework(file, ini, progress).ok());
    let misread = misread.filter(|former| former.definition.controls.len() == count);
    let is_misread = misread.is_some();
    let mut former = OdfReader { is_former: true, ..misread.unwrap_or_else(|| reader.clone()) };
    former.assign_roles();
    reader.assign_roles();
    reader.number_controls(&mut former);
    reader.assign_enclosures();
    let pistons = reader.read_pistons()?;
    match is_misread {
        true => drop(former.read_pistons()?),
        false => former.definition.combinations = reader.definition.combinations.clone(),
    }
    let Definition { manuals, controls, enclosures, combinations, .. } = former.definition;
    let former =
        Definition { manuals, controls, enclosures, combinations, ..Definition::default() };
    let (reversible_sections, reversibles): (Vec<_>, _) = reader.reversibles().into_iter().unzip();
    let index = Arc::new(reader.index(&pistons, &reversible_sections));
    let automated = numbering::automated(&reader.definition, &former);
    let layout = ConsoleLayout {
        automated,
        former: Some(former),
        reversibles,
        divisional_couplers: reader.divisional_couplers(),
        ..reader.describe_console(&pistons)
    };
    Ok((OdfReader { pistons, ..reader }, layout, index))
}

impl<'a> OdfReader<'a> {
    /// Reads all that does not rest on what names mean.
    fn pipework(file: &'a str, ini: &'a Ini, progress: &'a Progress) -> Result<Self, Cause> {
        let organ = ini.section("Organ").ok_or_else(|| foreign::refusal(file, ini))?;
        let mut reader = Self::new(organ, file, progress);
        reader.read_switches();
        reader.read_wind();
        reader.read_ranks()?;
        reader.read_manuals()?;
        reader.resolve_references();
        reader.connect_stops()?;
        reader.assign_divisions();
        Ok(reader)
    }

    fn new(organ: Section<'a>, file: &'a str, progress: &'a Progress) -> Self {
        let stem = file.rsplit_once('.').map_or(file, |(stem, _)| stem);
        let name = organ.get("ChurchName").map_or(stem, |field| field.value);
        Self {
            file,
            is_former: false,
            organ,
            progress,
            definition: Definition {
                name: text::tidy(&text::excerpt(name)),
                ..Definition::default()
            },
            recipes: Table::default(),
            sample_count: 0,
            voicing: OdfVoicing::NEUTRAL.under(organ, ""),
            switches: Vec::new(),
            switch_sections: Table::default(),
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
            pistons: Vec::new(),
        }
    }

    /// The sections `kind001` and on, as many as the organ's `count_key` says.
    fn sections(&self, count_key: &str, kind: &str) -> List<Section<'a>> {
        let Some(count) = self.organ.get(count_key) else { return Vec::new() };
        (1..=count.count(LIST)).map(|number| count.numbered(kind, number)).collect()
    }
}
