//! What a continuous control on a page works: a swell box, a fader or the crescendo.

use std::collections::BTreeMap;

use super::parts::{PlayedParts, spread};
use super::placement::{PageRole, ShownImages};
use crate::organ::EnclosureId;
use crate::organ::files::text;
use crate::organ::formats::hauptwerk::schema::{double_link, link, slider, stage_switch};
use crate::organ::formats::hauptwerk::sliders::FULL;
use crate::organ::formats::hauptwerk::tables::{XmlRow, XmlTables};
use crate::organ::formats::hauptwerk::wiring::Wiring;
use crate::organ::model::derived::labels;
use crate::organ::model::panel::{ElementKind, PanelLink, SetterElement};

const SUBTRACTION: i32 = 2;

#[derive(Clone, Copy)]
enum PedalTarget {
    Enclosure(EnclosureId),
    Crescendo,
}

/// By the IDs of the controls that move it or move with it, each with whether it is inverted.
pub(super) struct PagePedals(BTreeMap<u32, (PedalTarget, bool)>);

impl PagePedals {
    pub(super) fn read(tables: &XmlTables, parts: &PlayedParts, wiring: &Wiring) -> Self {
        let rows = tables.index(slider::ID);
        let mut stepped = Vec::from_iter(
            tables.rows(stage_switch::SLIDER).filter_map(|row| row.id(stage_switch::SLIDER)),
        );
        stepped.sort_unstable();
        stepped.dedup();
        stepped.retain(|id| {
            rows.get(id).is_some_and(|it| text::fold(&it.name(slider::NAME)).contains("cresc"))
        });
        let crescendos = stepped.into_iter().map(|id| (id, PedalTarget::Crescendo));
        let enclosures = parts.positions.iter().map(|(&id, &it)| (id, PedalTarget::Enclosure(it)));
        let targets: BTreeMap<_, _> =
            crescendos.chain(enclosures).map(|(id, it)| (id, (it, false))).collect();

        let tie = |row: XmlRow| {
            let is_live =
                wiring.logic.at_load(wiring.condition(row, link::CONDITION, link::IF_ENGAGED));
            let is_negative = row.number(link::COEFFICIENT).is_some_and(|it| it < 0.0);
            let inverts = row.flag(link::INVERTS, false) != is_negative;
            is_live.then_some((row.id(link::SOURCE)?, row.id(link::DESTINATION)?, inverts))
        };
        let ties = Vec::from_iter(tables.rows(link::SOURCE).filter_map(tie));
        let operands = tables.rows(double_link::DESTINATION).flat_map(|row| {
            let subtracts = row.whole(double_link::OPERATION, 1) == SUBTRACTION;
            [(double_link::FIRST, false), (double_link::SECOND, subtracts)].map(|(end, inverts)| {
                Some((row.id(double_link::DESTINATION)?, row.id(end)?, inverts))
            })
        });
        let backwards = ties.iter().map(|&(from, to, inverts)| (to, from, inverts));
        let mut moving = spread(targets.clone(), backwards.chain(operands.flatten()));
        // A constant may feed a box and much else.
        let is_moved = |row: &XmlRow| {
            row.flag(slider::IS_ACCESSIBLE, false) || row.flag(slider::IS_CLICKABLE, false)
        };
        moving.retain(|id, _| targets.contains_key(id) || rows.get(id).is_some_and(is_moved));
        Self(spread(moving, ties.into_iter()))
    }

    /// `index` is the picture that its instance names.
    pub(super) fn role(&self, row: XmlRow, index: i32) -> PageRole {
        let name = labels::enclosure(&row.name(slider::NAME));
        let is_clickable = row.flag(slider::IS_CLICKABLE, false);
        let value = row.number(slider::VALUE).unwrap_or(0.0).clamp(0.0, FULL) as u8;
        let resting = ShownImages::Resting { index, value };
        let (link, images) = match row.id(slider::ID).and_then(|id| self.0.get(&id)) {
            Some(&(PedalTarget::Enclosure(id), is_inverted)) => {
                (PanelLink::Enclosure { id, is_inverted }, ShownImages::Staged(index))
            }
            Some((PedalTarget::Crescendo, _)) => {
                (PanelLink::Setter(SetterElement::Crescendo), ShownImages::Staged(index))
            }
            None if is_clickable => (PanelLink::Dead(name.clone()), resting),
            None => return PageRole { images: resting, ..PageRole::still(index) },
        };
        let (kind, opens_upwards) =
            (ElementKind::Enclosure, row.flag(slider::RISES_UPWARDS, false));
        PageRole { kind, name, link, images, is_clickable, opens_upwards, key: None }
    }
}
