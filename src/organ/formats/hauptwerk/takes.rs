//! The attacks and releases of one layer.
//!
//! The format gives each an upper limit and lets the tightest win. The engine takes lower limits
//! for velocity, and upper ones for the rest between notes.

use std::cmp::Reverse;

use super::packages::path_in;
use super::schema::{XmlColumn, attack, layer, release, sample};
use super::sliders::FULL;
use super::tables::{Groups, XmlRow, XmlTables};
use crate::organ::files::limits::TAKES;
use crate::organ::formats::plan::{Action, AttackRecipe, Cited, Recipe, Take};

/// The codes for where in its file a take starts. Any other is the first frame.
const AT_CUE: i32 = 1;
const AT_FRAME: i32 = 3;
const NO_HOLD_LIMIT: i32 = 99_999;
const USUAL_CROSSFADE_MS: i32 = 45;
const LONGEST_CROSSFADE_MS: i32 = 3000;

/// The values of the controls that choose among a layer's attacks, and among its releases.
#[derive(Clone, Copy)]
pub(super) struct Selectors {
    pub attack: f64,
    pub release: f64,
}

/// A row for an attack or a release, and that of its sample.
type Listed<'a> = (XmlRow<'a>, XmlRow<'a>);

pub(super) struct Takes<'a> {
    tables: &'a XmlTables,
    samples: Groups<'a>,
    attacks: Groups<'a>,
    releases: Groups<'a>,
}

fn limit(row: XmlRow, field: XmlColumn) -> i32 {
    row.whole(field, 127).clamp(0, 127)
}

/// Those with the tightest limit that a value is within, or else with the widest.
fn tightest<'a>(mut takes: Vec<Listed<'a>>, field: XmlColumn, value: f64) -> Vec<Listed<'a>> {
    if takes.len() < 2 {
        return takes;
    }
    let limits = || takes.iter().map(|take| limit(take.0, field));
    let best = limits().filter(|&limit| f64::from(limit) >= value.round()).min().or(limits().max());
    takes.retain(|take| Some(limit(take.0, field)) == best);
    takes
}

pub(super) fn cited(value: u32) -> Cited<u32> {
    Cited { value, line: None }
}

/// `None` is the file's cue.
fn start(row: XmlRow, kind: XmlColumn, value: XmlColumn) -> Option<Cited<u32>> {
    match row.whole(kind, AT_CUE) {
        AT_CUE => None,
        AT_FRAME => Some(cited(row.whole(value, 0).max(0) as u32)),
        _ => Some(cited(0)),
    }
}

fn take(sample: XmlRow, tremulant: Option<bool>) -> Take {
    let (package, name) = (sample.id(sample::PACKAGE), sample.text(sample::FILE).unwrap_or(""));
    let file = Cited { value: path_in(package, name), line: None };
    Take { file, tremulant, max_hold_ms: None, cue: None, end: None, crossfade_ms: None }
}

fn release_take((row, sample): Listed, tremulant: Option<bool>) -> Take {
    let hold_ms = row.whole(release::LONGEST_HOLD_MS, NO_HOLD_LIMIT);
    let crossfade_ms = row.whole(release::CROSSFADE_MS, USUAL_CROSSFADE_MS);
    Take {
        max_hold_ms: (0..NO_HOLD_LIMIT).contains(&hold_ms).then_some(hold_ms as u32),
        cue: start(row, release::START_TYPE, release::START),
        crossfade_ms: (crossfade_ms > 0).then_some(crossfade_ms.min(LONGEST_CROSSFADE_MS) as u32),
        ..take(sample, tremulant)
    }
}

impl<'a> Takes<'a> {
    pub(super) fn new(tables: &'a XmlTables) -> Self {
        let (attacks, releases) = (tables.groups(attack::LAYER), tables.groups(release::LAYER));
        Self { tables, samples: tables.groups(sample::ID), attacks, releases }
    }

    fn listed(&self, rows: &Groups<'a>, layer: XmlRow, sample: XmlColumn) -> Vec<Listed<'a>> {
        let rows = rows.of(layer.id(layer::ID)).iter().take(2 * TAKES);
        rows.filter_map(|&row| {
            Some((row, *row.follow(sample, |&id| self.samples.of(Some(id)).last())?))
        })
        .collect()
    }

    /// The attacks that a value of the selector leaves, the main one first.
    fn attacks(&self, layer: XmlRow, selector: f64) -> Vec<Listed<'a>> {
        let all = self.listed(&self.attacks, layer, attack::SAMPLE);
        let mut attacks = tightest(all, attack::HIGHEST_SELECTOR, selector);
        attacks.sort_by_key(|&(row, _)| {
            Reverse((limit(row, attack::HIGHEST_VELOCITY), row.whole(attack::LEAST_REST_MS, 0)))
        });
        attacks
    }

    /// The highest value of the selector that chooses the same attacks as this one.
    pub(super) fn attack_limit(&self, layer: XmlRow, selector: f64) -> f64 {
        if selector == FULL {
            return FULL;
        }
        let first = self.attacks(layer, selector).first().copied();
        first.map_or(FULL, |(row, _)| limit(row, attack::HIGHEST_SELECTOR).into())
    }

    /// The sample whose pitch counts for the layer.
    pub(super) fn main_sample(&self, layer: XmlRow, selectors: Selectors) -> Option<XmlRow<'a>> {
        self.attacks(layer, selectors.attack).first().map(|attack| attack.1)
    }

    /// Whether the layer's sound starts at the cue of its file.
    pub(super) fn starts_at_cue(&self, layer: XmlRow, selectors: Selectors) -> bool {
        self.attacks(layer, selectors.attack).first().is_some_and(|&(row, _)| {
            row.whole(attack::START_TYPE, AT_CUE) == AT_CUE && row.whole(attack::START, 0) > 0
        })
    }

    fn releases(&self, layer: XmlRow, selectors: Selectors, attacks: &[Listed]) -> Vec<Listed<'a>> {
        let mut all = self.listed(&self.releases, layer, release::SAMPLE);
        let suits = |(row, _): &Listed| {
            let paired = row.id(release::ATTACK);
            paired.is_none() || attacks.iter().any(|attack| attack.0.id(attack::ID) == paired)
        };
        if all.iter().any(suits) {
            all.retain(suits);
        }
        if all.iter().any(|&(row, _)| limit(row, release::HIGHEST_VELOCITY) < 127) {
            self.tables.leave_out("releases for a slow key-up");
        }
        let all = tightest(all, release::HIGHEST_ATTACK_SELECTOR, selectors.attack);
        let all = tightest(all, release::HIGHEST_SELECTOR, selectors.release);
        tightest(all, release::HIGHEST_VELOCITY, FULL)
    }

    pub(super) fn recipe(&self, layer: XmlRow, selectors: Selectors, action: Action) -> Recipe {
        let attacks = self.attacks(layer, selectors.attack);
        let mut releases = self.releases(layer, selectors, &attacks);
        releases.retain(|_| action == Action::Sustained);
        // The engine pairs attacks and releases that have the same mark for the tremulant. Two of
        // the marks serve with none, so soft notes can have releases apart from the loudest.
        let limits = || releases.iter().map(|it| limit(it.0, release::HIGHEST_ATTACK_VELOCITY));
        let loudest = limits().max();
        let soft = limits().filter(|&limit| Some(limit) < loudest).max();
        let mark = |velocity: i32| soft.filter(|&soft| velocity <= soft).map(|_| false);
        let mut recipe = Recipe { action, ..Recipe::default() };
        for velocity in [Some(127), soft].into_iter().flatten() {
            let rows =
                tightest(releases.clone(), release::HIGHEST_ATTACK_VELOCITY, velocity.into());
            recipe.releases.extend(rows.into_iter().map(|it| release_take(it, mark(velocity))));
        }
        let tops = attacks.iter().map(|it| limit(it.0, attack::HIGHEST_VELOCITY));
        let mut tops: Vec<_> = tops.chain(soft).collect();
        tops.sort_by_key(|&top| Reverse(top));
        tops.dedup();
        for (band, &top) in tops.iter().enumerate() {
            let rows = tightest(attacks.clone(), attack::HIGHEST_VELOCITY, top.into());
            let rest_ms = |row: XmlRow| row.whole(attack::LEAST_REST_MS, 0).max(0) as u32;
            for &(row, sample) in &rows {
                let longer = rows.iter().map(|it| rest_ms(it.0)).filter(|&ms| ms > rest_ms(row));
                let crossfade_ms = row.whole(attack::LOOP_CROSSFADE_MS, 0);
                recipe.attacks.push(AttackRecipe {
                    take: take(sample, mark(top)),
                    has_release: false,
                    min_velocity: tops.get(band + 1).map_or(0, |&below| below as u8 + 1),
                    max_rest_ms: longer.min(),
                    start: start(row, attack::START_TYPE, attack::START),
                    loops: Vec::new(),
                    loop_crossfade_ms: crossfade_ms.clamp(0, LONGEST_CROSSFADE_MS) as u32,
                });
            }
        }
        recipe.attacks.truncate(TAKES);
        recipe.releases.truncate(TAKES);
        // A release at the cue of an attack's file must not play that file again if it has no cue.
        for attack in &mut recipe.attacks {
            let own = |it: &Take| it.file.value == attack.take.file.value && it.cue.is_none();
            let own = recipe
                .releases
                .iter()
                .position(|it| own(it) && it.tremulant == attack.take.tremulant);
            if let Some(own) = own {
                (attack.take, attack.has_release) = (recipe.releases.remove(own), true);
            }
        }
        recipe
    }
}
