//! A definition's panels. The load keeps their keys, and whoever first asks for them lays them out.
//!
//! A fault costs the key or the element that it is in, and gives a warning.

mod automatic_layout;
mod built_in;
mod contents;
mod elements;
mod keyboards;
mod lettering;
mod look;
mod objects;
mod setter;
mod wood;

use self::automatic_layout::AutomaticLayout;
use self::contents::{PanelContents, PanelEntry};
use self::elements::ElementMaker;
use self::objects::OdfObjects;
use super::OdfReader;
use crate::organ::files::limits::LIST;
use crate::organ::files::text;
use crate::organ::files::warnings::WarningLog;
use crate::organ::formats::grandorgue::ini::{Ini, Section};
use crate::organ::model::panel::{Panel, PanelDrafts, PanelElement, PictureShelf, PixelRect};

/// Of all panels together, since a line can ask for a whole keyboard.
const MOST_ELEMENTS: usize = 100_000;
const SIZE_KEYS: [&str; 2] = ["DispScreenSizeHoriz", "DispScreenSizeVert"];
const MEDIUM: [i32; 2] = [1007, 663];
const NAMED_SIZES: [(&str, [i32; 2]); 4] = [
    ("Small", [800, 500]),
    ("Medium", MEDIUM),
    ("Medium Large", [1263, 855]),
    ("Large", [1583, 1095]),
];

pub(super) struct OdfPanels {
    /// The name that warnings give.
    file: String,
    /// The definition without its pipework.
    text: String,
    objects: OdfObjects,
}

impl OdfReader<'_> {
    pub(super) fn panel_drafts(&self) -> OdfPanels {
        let is_not = |start: &'static str| {
            move |name: &str| {
                !name.get(..start.len()).is_some_and(|it| it.eq_ignore_ascii_case(start))
            }
        };
        let ini = self.organ.ini;
        OdfPanels {
            file: self.file.to_owned(),
            text: ini.extract(is_not("Rank"), is_not("Pipe")),
            objects: ini.without_warnings(|| OdfObjects::of(self)),
        }
    }
}

impl PanelDrafts for OdfPanels {
    fn lay_out(&self, shelf: &mut PictureShelf) -> Vec<Panel> {
        // It has been parsed before, with more in it.
        let Ok(mut ini) = Ini::parse(&self.file, format!("{}\n[]", self.text)) else {
            return Vec::new();
        };
        let panels = self.read(&ini, shelf).unwrap_or_default();
        for warning in ini.take_messages() {
            shelf.warn(warning);
        }
        panels
    }
}

impl OdfPanels {
    fn read(&self, ini: &Ini, shelf: &mut PictureShelf) -> Option<Vec<Panel>> {
        let (organ, blank) = (ini.section("Organ")?, ini.section("")?);
        let new_main = ini.section("Panel000").filter(|it| it.has("NumberOfGUIElements"));
        let further = organ.get("NumberOfPanels").into_iter().flat_map(|count| {
            (1..=count.count(LIST))
                .filter_map(move |nth| Some((nth, count.numbered("Panel", nth)?)))
        });
        let (mut panels, mut room) = (Vec::new(), MOST_ELEMENTS);
        for (number, section) in [(0, new_main.unwrap_or(organ))].into_iter().chain(further) {
            let contents =
                PanelContents::read(&self.objects, section, number, new_main.is_some(), blank);
            let is_described = SIZE_KEYS.iter().any(|key| section.has(key))
                || contents.iter().any(PanelEntry::is_placed);
            if contents.is_empty() || !is_described {
                continue;
            }
            let words = |key| section.get(key).map(|it| text::tidy(&text::excerpt(it.value)));
            let unnamed = || if number == 0 { "Console".into() } else { format!("Panel {number}") };
            let panel = Panel {
                name: words("Name").unwrap_or_else(unnamed),
                group: words("Group"),
                ..draw(section, &contents, shelf)
            };
            let Some(left) = room.checked_sub(panel.elements.len()) else {
                let cause = format!(
                    "the panels from here on are left out, as there are over {MOST_ELEMENTS} elements"
                );
                ini.warn(Some(section.line()), "too many elements", cause);
                break;
            };
            room = left;
            panels.push(panel);
        }
        Some(panels)
    }
}

/// Across or down. Converted sets give 0.
fn stated_side(panel: Section, axis: usize) -> Option<i32> {
    let field = panel.get(SIZE_KEYS[axis])?;
    match field.value.starts_with(char::is_alphabetic) {
        true => Some(field.choice(&NAMED_SIZES)?[axis]),
        false => field.integer(0..=Panel::LONGEST_SIDE as i32).filter(|&side| side > 0),
    }
}

/// The panel without its name.
fn draw(panel: Section, contents: &[PanelEntry], shelf: &mut PictureShelf) -> Panel {
    let stated = [0, 1].map(|axis| stated_side(panel, axis));
    let size = [0, 1].map(|axis| stated[axis].unwrap_or(MEDIUM[axis]));
    let keyboards = Vec::from_iter(contents.iter().filter_map(PanelEntry::keyboard));
    let enclosures = contents.iter().filter(|it| it.is_enclosure()).count();
    let layout = AutomaticLayout::new(panel, size, &keyboards, enclosures);
    let mut maker = ElementMaker::new(panel, &layout, shelf);
    let mut front = Vec::new();
    for (entry, place) in contents.iter().zip(0..) {
        for mut element in maker.make(entry) {
            // A sharp has -1, and so wins over the keys of its own keyboard only.
            if let Some(area) = &mut element.mouse {
                area.precedence += 2 * place;
            }
            front.push(element);
        }
    }
    let size = [0, 1].map(|axis| stated[axis].unwrap_or_else(|| extent(&front, axis)));
    let whole = PixelRect { x: 0, y: 0, width: size[0], height: size[1] };
    for image in front.iter_mut().filter(|it| look::is_lacking_image(it)) {
        look::fill_out(&mut image.rect, whole);
    }
    // The automatic layout's boards would stand at odds with what was placed on a photograph.
    let area = |it: PixelRect| i64::from(it.width) * i64::from(it.height);
    let is_backdrop =
        |it: &PanelElement| look::is_lacking_image(it) && 2 * area(it.rect) > area(whole);
    let mut elements = match stated.contains(&None) || front.iter().any(is_backdrop) {
        true => vec![wood::plain(panel, whole)],
        false => wood::boards(panel, &layout),
    };
    elements.append(&mut front);
    lettering::keep_readable(&mut elements);
    Panel { size: size.map(i32::unsigned_abs), elements, ..Panel::default() }
}

/// The side that holds all the elements, with as much room after them as before.
fn extent(elements: &[PanelElement], axis: usize) -> i32 {
    let spans = elements.iter().filter(|it| it.rect.width > 0 && it.rect.height > 0).map(|it| {
        let PixelRect { x, y, width, height } = it.rect;
        [(x, x + width), (y, y + height)][axis]
    });
    let (start, end) =
        spans.reduce(|a, b| (a.0.min(b.0), a.1.max(b.1))).unwrap_or((0, MEDIUM[axis]));
    (end + start.max(0)).clamp(1, Panel::LONGEST_SIDE as i32)
}
