//! Swell boxes, faders and tremulants, and a windchest for each mixture of them that a pipe has.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use super::layers::Layer;
use super::logic::Signal;
use super::schema::{enclosed, enclosure, layer, pipe, shaken, slider, tremulant, waveform};
use super::sliders::Sliders;
use super::tables::{RowsById, XmlRow, XmlTables};
use super::wiring::Wiring;
use crate::dsp::gain_of;
use crate::organ::files::error::Cause;
use crate::organ::files::limits::{SHADINGS, WINDCHESTS};
use crate::organ::model::derived::labels;
use crate::organ::{
    Definition, Enclosure, EnclosureId, ManualId, TremulantId, TremulantKind, Windchest,
};

/// What a shut box takes if the set does not say.
const USUAL_LOSS_DB: f64 = 10.0;
/// The swing of the synthetic tremulant that stands in for a waveform, and the most it is raised to.
const DEPTH: f32 = 0.15;
const GREATEST_DEPTH: f32 = 0.3;

/// A tremulant of the set, whether or not it shakes pipes itself.
pub(super) struct Shaker {
    pub name: String,
    pub when: Signal,
    pub manuals: BTreeSet<ManualId>,
    /// If it does. Its place among these is then its id.
    pub kind: Option<TremulantKind>,
}

/// What the rest of the reader needs of the tremulants, swell boxes and faders.
pub(super) struct Shadings {
    pub shakers: Vec<Shaker>,
    /// The faders that start muted.
    pub muted: Vec<EnclosureId>,
    /// By the continuous control that is their position.
    pub positions: BTreeMap<u32, EnclosureId>,
}

/// The rows of one table that act on pipes, and the strengths that are stated for each.
#[derive(Default)]
struct Members {
    by_pipe: HashMap<u32, BTreeSet<u32>>,
    strengths: HashMap<u32, Vec<f64>>,
}

impl Members {
    fn add(&mut self, owner: Option<u32>, pipe: Option<u32>, strength: Option<f64>) {
        if let Some((owner, pipe)) = owner.zip(pipe) {
            self.by_pipe.entry(pipe).or_default().insert(owner);
            self.strengths.entry(owner).or_default().extend(strength);
        }
    }

    fn of(&self, layer: &Layer) -> Vec<u32> {
        let owners = layer.pipe.id(pipe::ID).and_then(|pipe| self.by_pipe.get(&pipe));
        owners.into_iter().flatten().copied().collect()
    }

    fn median(&mut self, owner: u32) -> Option<f64> {
        let strengths = self.strengths.get_mut(&owner)?;
        strengths.sort_by(f64::total_cmp);
        let count = strengths.len();
        Some((strengths.get(count / 2)? + strengths[(count - 1) / 2]) / 2.0)
    }
}

fn defined(rows: &RowsById, id: &u32) -> Option<u32> {
    rows.contains_key(id).then_some(*id)
}

fn synthetic(row: XmlRow, depth_db: f64) -> TremulantKind {
    let positive = |field| row.number(field).filter(|&number| number > 0.0);
    let ramp_ms = |field| (1000.0 / positive(field).unwrap_or(8.0).clamp(1.0, 100.0)) as f32;
    TremulantKind::Synthetic {
        period_ms: (1000.0 / positive(tremulant::HZ).unwrap_or(5.0).clamp(0.1, 30.0)) as f32,
        depth: (DEPTH * gain_of(depth_db as f32)).min(GREATEST_DEPTH),
        start_ms: ramp_ms(tremulant::START_RATE),
        stop_ms: ramp_ms(tremulant::STOP_RATE),
    }
}

/// Gives the organ its enclosures and windchests. `layers` are those of its pipes.
pub(super) fn read(
    tables: &XmlTables,
    wiring: &Wiring,
    sliders: &Sliders,
    layers: &[Layer],
    organ: &mut Definition,
) -> Result<Shadings, Cause> {
    let (boxes, tremulants) = (tables.index(enclosure::ID), tables.index(tremulant::ID));
    SHADINGS.check(boxes.len() + tremulants.len())?;
    let (waveforms, mut in_box, mut in_wind) =
        (tables.index(waveform::ID), Members::default(), Members::default());
    for row in tables.rows(enclosed::PIPE) {
        let owner = row.follow(enclosed::ENCLOSURE, |id| defined(&boxes, id));
        in_box.add(owner, row.id(enclosed::PIPE), row.within(enclosed::LOSS_DB, -200.0, 200.0));
    }
    for row in tables.rows(shaken::PIPE) {
        let owner = (row.follow(shaken::WAVEFORM, |id| waveforms.get(id)))
            .and_then(|row| row.follow(waveform::TREMULANT, |id| defined(&tremulants, id)));
        let depth_db = row.within(shaken::DEPTH_DB, -200.0, 200.0).unwrap_or(0.0);
        in_wind.add(owner, row.id(shaken::PIPE), Some(depth_db));
    }
    let shutters = boxes.values().filter_map(|row| row.id(enclosure::SHUTTERS));
    let pedals: BTreeSet<_> = shutters.flat_map(|id| sliders.behind(id)).collect();

    // The boxes, faders and tremulants of each windchest, and the divisions that it serves.
    let (mut chests, mut faders_of) = (BTreeMap::new(), HashMap::new());
    for (pipe, layer) in organ.pipes.iter_mut().zip(layers) {
        let faders = faders_of.entry(layer.row.id(layer::SCALING)).or_insert_with_key(|id| {
            let all = id.iter().flat_map(|&id| sliders.behind(id));
            // Muting a fader must not silence what is heard with it at zero.
            let all = all.filter(|&id| layer.starts_muted || !sliders.starts_at_zero(id));
            all.filter(|id| !pedals.contains(id)).collect::<Vec<_>>()
        });
        let (id, manuals) = chests
            .entry([in_box.of(layer), faders.clone(), in_wind.of(layer)])
            .or_insert_with(|| (organ.windchests.push(Windchest::default()), BTreeSet::new()));
        pipe.windchest = *id;
        manuals.insert(pipe.division);
        WINDCHESTS.check(chests.len())?;
    }
    let used = |kind: usize| -> Vec<u32> {
        Vec::from_iter(chests.keys().flat_map(|it| it[kind].clone()).collect::<BTreeSet<_>>())
    };
    let [used_boxes, faders, shaking] = [0, 1, 2].map(used);
    SHADINGS.check(faders.len())?;
    for &id in &used_boxes {
        let closed_gain = gain_of(-in_box.median(id).unwrap_or(USUAL_LOSS_DB).abs() as f32);
        organ.enclosures.push(Enclosure { name: boxes[&id].name(enclosure::NAME), closed_gain });
    }
    let mut muted = Vec::new();
    for id in &faders {
        let name = labels::enclosure(&sliders.rows[id].name(slider::NAME));
        let fader = organ.enclosures.push(Enclosure { name, closed_gain: 0.0 });
        muted.extend(sliders.starts_at_zero(*id).then_some(fader));
    }
    let idle = tremulants.keys().filter(|id| !shaking.contains(id));
    let shaker = |&id: &u32| Shaker {
        name: tremulants[&id].name(tremulant::NAME),
        when: wiring.signal(tremulants[&id], tremulant::SWITCH),
        manuals: BTreeSet::new(),
        kind: (shaking.contains(&id))
            .then(|| synthetic(tremulants[&id], in_wind.median(id).unwrap_or(0.0))),
    };
    let mut shakers: Vec<_> = shaking.iter().chain(idle).map(shaker).collect();
    let place = |among: &[u32], id: &u32| among.partition_point(|other| other < id) as u32;
    for ([its_boxes, its_faders, its_tremulants], (id, manuals)) in &chests {
        let its_boxes = its_boxes.iter().map(|id| EnclosureId(place(&used_boxes, id)));
        let fader = |id| EnclosureId(used_boxes.len() as u32 + place(&faders, id));
        let chest = &mut organ.windchests[*id];
        chest.enclosures = its_boxes.clone().chain(its_faders.iter().map(fader)).collect();
        chest.tremulants =
            its_tremulants.iter().map(|id| TremulantId(place(&shaking, id))).collect();
        for id in &chest.tremulants {
            shakers[id.0 as usize].manuals.extend(manuals);
        }
        for &id in manuals {
            organ.manuals[id].enclosures.extend(its_boxes.clone());
        }
    }
    for manual in organ.manuals.iter_mut() {
        manual.enclosures.sort_unstable();
        manual.enclosures.dedup();
    }
    if !shaking.is_empty() {
        tables.leave_out("the tremulants' waveforms (synthetic ones stand in)");
    }
    let shutters = used_boxes.iter().map(|id| boxes[id].id(enclosure::SHUTTERS));
    let sliders = shutters.chain(faders.iter().copied().map(Some)).zip((0..).map(EnclosureId));
    let positions = sliders.filter_map(|(slider, id)| Some((slider?, id))).collect();
    Ok(Shadings { shakers, muted, positions })
}
