//! What a load keeps of the pages. It reads no picture.

use std::collections::{BTreeMap, HashMap};

use super::captions::{self, PageCaption};
use super::images::PageImageSet;
use super::keyboards::{PageKeyImages, PageKeyboards};
use super::parts::PlayedParts;
use super::pedals::PagePedals;
use super::placement::{PageRole, PlacedImage, pixels};
use super::switches::PageSwitches;
use crate::organ::files::warnings::WarningLog;
use crate::organ::formats::hauptwerk::schema::{
    general, instance, key_images, keyboard, page, slider, switch, text_instance, text_style,
};
use crate::organ::formats::hauptwerk::tables::{XmlRow, XmlTables};
use crate::organ::formats::hauptwerk::wiring::Wiring;
use crate::organ::model::panel::PanelLink;
use crate::organ::{ConsoleLayout, Definition};

/// Of all pages together.
const MOST_INSTANCES: usize = 50_000;
const MOST_TEXTS: usize = 20_000;
const MOST_KEYBOARDS: usize = 200;
const USUAL_LAYER: i32 = 5;

#[derive(Default)]
pub(super) struct PageDraft {
    pub name: String,
    /// From back to front.
    pub images: Vec<PlacedImage>,
    pub captions: Vec<PageCaption>,
}

#[derive(Default)]
pub(in crate::organ::formats::hauptwerk) struct PageDrafts {
    /// That of every page, as far as it is stated.
    pub(super) size: [Option<i32>; 2],
    pub(super) sets: BTreeMap<u32, PageImageSet>,
    /// The default one first.
    pub(super) pages: Vec<PageDraft>,
    pub(super) warnings: Vec<String>,
}

/// So many of a kind, with a warning if there are more.
fn at_most<T>(tables: &XmlTables, most: usize, what: &str, all: impl Iterator<Item = T>) -> Vec<T> {
    let mut kept = Vec::from_iter(all.take(most + 1));
    if kept.len() > most {
        tables.warn("page limit", format_args!("only the first {most} {what} are shown"));
        kept.truncate(most);
    }
    kept
}

fn place(id: u32, row: XmlRow, set: u32, role: PageRole) -> PlacedImage {
    let corner = [instance::LEFT, instance::TOP].map(|field| pixels(row, field));
    let tiled = [(instance::TILED_RIGHT, corner[0]), (instance::TILED_BOTTOM, corner[1])].map(
        |(field, from)| Some(pixels(row, field)).filter(|&to| to > from.max(0)).map(|to| to - from),
    );
    let layer = row.whole(instance::LAYER, USUAL_LAYER);
    PlacedImage { instance: Some(id), set, layer, corner, tiled, role }
}

impl PageDraft {
    /// Puts the images in the order of drawing. Of a twin for input and one for output, one will do.
    fn arrange(&mut self) {
        self.images.sort_by_key(|it| (it.layer, it.role.is_sharp()));
        let spot = |it: &PlacedImage| (it.set, it.corner, it.layer);
        let clickable = self.images.iter().filter(|it| it.role.is_clickable);
        let links: HashMap<_, _> = clickable.map(|it| (spot(it), it.role.link.clone())).collect();
        self.images.retain(|it| {
            let is_output = !it.role.is_clickable && it.role.link != PanelLink::None;
            !is_output || links.get(&spot(it)) != Some(&it.role.link)
        });
    }
}

impl PageDrafts {
    /// The organ gains a switch for each lamp that needs one, after all its others.
    pub(in crate::organ::formats::hauptwerk) fn read(
        tables: &XmlTables,
        parts: &PlayedParts,
        wiring: &mut Wiring,
        organ: &mut Definition,
        layout: &ConsoleLayout,
    ) -> Self {
        if tables.rows(page::ID).next().is_none() {
            return Self::default();
        }
        // The faults of the pages are told with them, and not at each load.
        let of_the_sound = tables.warnings.take();
        let keyboards = PageKeyboards::of(parts, &wiring.logic, organ);
        let pedals = PagePedals::read(tables, parts, wiring);
        let mut switches = PageSwitches::read(tables, parts, &keyboards, wiring, organ, layout);
        // Those rows were read for the sound already.
        tables.warnings.take();

        let (sets, instances) = (PageImageSet::read_all(tables), tables.index(instance::ID));
        let named = |(id, row): (u32, XmlRow)| {
            (id, PageDraft { name: row.name(page::NAME), ..PageDraft::default() })
        };
        let mut pages: BTreeMap<_, _> = tables.index(page::ID).into_iter().map(named).collect();
        let (by_switch, by_slider) =
            (tables.groups(switch::PICTURE), tables.groups(slider::PICTURE));
        let mut corners = BTreeMap::new();
        for (&id, &row) in at_most(tables, MOST_INSTANCES, "images", instances.iter()) {
            let set = row.follow(instance::SET, |id| sets.contains_key(id).then_some(*id));
            let page = row.follow(instance::PAGE, |id| pages.get_mut(id));
            let Some((set, page)) = set.zip(page) else { continue };
            let index = row.whole(instance::INDEX, 1);
            let switch =
                by_switch.of(Some(id)).iter().max_by_key(|it| it.flag(switch::IS_CLICKABLE, false));
            let slider =
                by_slider.of(Some(id)).iter().max_by_key(|it| it.flag(slider::IS_CLICKABLE, false));
            let role = match (switch, slider) {
                (Some(&row), _) => switches.role(row, index),
                (None, Some(&row)) => pedals.role(row, index),
                (None, None) => PageRole::still(index),
            };
            let image = place(id, row, set, role);
            corners.extend(row.id(instance::PAGE).map(|page| (id, (page, image.corner))));
            page.images.push(image);
        }
        let read = |(id, row)| (id, PageKeyImages::read(row, |id| sets.contains_key(id)));
        let key_images = BTreeMap::from_iter(tables.index(key_images::ID).into_iter().map(read));
        let generated = tables.index(keyboard::ID).into_iter().filter(|(_, row)| {
            row.flag(keyboard::IS_GENERATED, true) && row.id(keyboard::PAGE).is_some()
        });
        for (id, row) in at_most(tables, MOST_KEYBOARDS, "keyboards", generated) {
            let images = row.follow(keyboard::KEY_IMAGES, |id| key_images.get(id));
            if let Some((images, page)) =
                images.zip(row.follow(keyboard::PAGE, |id| pages.get_mut(id)))
            {
                page.images.extend(keyboards.generate(id, row, images));
            }
        }
        let styles = tables.index(text_style::ID).into_iter();
        let styles = styles.map(|(id, row)| (id, captions::style(row))).collect();
        for row in at_most(tables, MOST_TEXTS, "texts", tables.rows(text_instance::TEXT)) {
            row.follow(text_instance::PAGE, |id| pages.get(id));
            if let Some((page, caption)) = PageCaption::read(row, &styles, &corners)
                && let Some(page) = pages.get_mut(&page)
            {
                page.captions.push(caption);
            }
        }

        let general = || tables.rows(general::FIRST_PAGE);
        let first =
            general().find_map(|row| row.follow(general::FIRST_PAGE, |id| pages.remove(id)));
        let mut pages = Vec::from_iter(first.into_iter().chain(pages.into_values()));
        pages.retain(|page| !page.images.is_empty() || !page.captions.is_empty());
        for page in &mut pages {
            page.arrange();
        }
        let size = [general::WIDTH, general::HEIGHT]
            .map(|field| general().map(|row| pixels(row, field)).find(|&side| side > 0));
        Self { size, sets, pages, warnings: tables.warnings.replace(of_the_sound).take_messages() }
    }
}
