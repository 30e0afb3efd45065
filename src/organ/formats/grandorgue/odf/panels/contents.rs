//! Lists what a panel shows, from back to front, in the old format and the new.

use super::keyboards::KeyboardDraft;
use super::objects::{MANUAL_TYPES, ManualObjects, ORGAN_TYPES, OdfObject, OdfObjects};
use super::setter;
use crate::organ::files::limits::LIST;
use crate::organ::files::text;
use crate::organ::formats::grandorgue::ini::{Field, Section};
use crate::organ::model::panel::{ElementKind, PanelLink};

const MOST_KEYBOARDS: usize = 64;

/// One element, and the section whose keys draw it.
pub(super) struct ElementDraft<'a> {
    pub section: Section<'a>,
    pub kind: ElementKind,
    pub link: PanelLink,
    pub name: String,
    pub is_inverted: bool,
}

pub(super) enum PanelEntry<'a> {
    Single(ElementDraft<'a>),
    Keyboard(KeyboardDraft<'a>),
}

impl<'a> PanelEntry<'a> {
    pub(super) fn keyboard(&self) -> Option<&KeyboardDraft<'a>> {
        if let Self::Keyboard(keyboard) = self { Some(keyboard) } else { None }
    }

    pub(super) fn is_enclosure(&self) -> bool {
        matches!(self, Self::Single(it) if it.kind == ElementKind::Enclosure)
    }

    /// Whether the set has given any thought to where it goes.
    pub(super) fn is_placed(&self) -> bool {
        let section = match self {
            Self::Single(it) => it.section,
            Self::Keyboard(it) => it.section,
        };
        ["PositionX", "Image", "DispDrawstopRow", "DispButtonRow"]
            .iter()
            .any(|key| section.has(key))
    }
}

pub(super) struct PanelContents<'a> {
    objects: &'a OdfObjects,
    panel: Section<'a>,
    /// What the titles of the panel's sections start with.
    prefix: String,
    /// Stands for a section that is left out.
    blank: Section<'a>,
    keyboards: usize,
    entries: Vec<PanelEntry<'a>>,
}

impl<'a> PanelContents<'a> {
    /// The main panel has the `number` 0. `is_new` tells the format.
    pub(super) fn read(
        objects: &'a OdfObjects,
        panel: Section<'a>,
        number: usize,
        is_new: bool,
        blank: Section<'a>,
    ) -> Vec<PanelEntry<'a>> {
        let prefix =
            if number == 0 && !is_new { String::new() } else { format!("Panel{number:03}") };
        let mut contents =
            Self { objects, panel, prefix, blank, keyboards: 0, entries: Vec::new() };
        for section in contents.sections("NumberOfImages", "Image") {
            contents.add(section, (ElementKind::Image, PanelLink::None, String::new()));
        }
        if number == 0 {
            contents.add_displayed(is_new);
        }
        if is_new && panel.has("NumberOfGUIElements") {
            for section in contents.sections("NumberOfGUIElements", "Element") {
                contents.add_element(section);
            }
            return contents.entries;
        }
        if number > 0 {
            contents.add_listed();
        }
        for section in contents.sections("NumberOfLabels", "Label") {
            contents.add_label(section);
        }
        for section in contents.sections("NumberOfSetterElements", "SetterElement") {
            if let Some(word) = section.require("Type") {
                contents.add_setter(section, word);
            }
        }
        contents.entries
    }

    fn sections(&self, count_key: &str, kind: &str) -> Vec<Section<'a>> {
        let Some(count) = self.panel.get(count_key) else { return Vec::new() };
        let kind = format!("{}{kind}", self.prefix);
        (1..=count.count(LIST)).filter_map(|number| count.numbered(&kind, number)).collect()
    }

    fn section(&self, title: &str) -> Section<'a> {
        self.panel.ini.section(title).unwrap_or(self.blank)
    }

    /// The objects that their own sections put on the main panel.
    fn add_displayed(&mut self, is_new: bool) {
        let add_all = |contents: &mut Self, lists: &[Vec<Option<OdfObject>>]| {
            for object in lists.iter().flatten().flatten() {
                let section = contents.section(&object.section);
                let by_default = !is_new && object.kind == ElementKind::Enclosure;
                // The load has warned of a bad flag.
                if section.ini.without_warnings(|| section.flag("Displayed")).unwrap_or(by_default)
                {
                    contents.add_object(section, object);
                }
            }
        };
        let objects = self.objects;
        add_all(self, &objects.lists);
        for manual in objects.manuals.iter().flatten() {
            let section = self.section(&manual.section);
            if section.flag("Displayed") == Some(true) {
                self.add_keyboard(section, manual);
            }
            add_all(self, &manual.lists);
        }
    }

    /// The objects that a further panel lists in the old format.
    fn add_listed(&mut self) {
        let (panel, objects, prefix) = (self.panel, self.objects, self.prefix.clone());
        for ((kind, count_key), list) in ORGAN_TYPES.into_iter().zip(&objects.lists) {
            for field in panel.list(count_key, kind, LIST).filter_map(|it| it.1) {
                let number = number(field);
                let section = self.section(&format!("{prefix}{kind}{}", number.unwrap_or(0)));
                self.add_reference(section, kind, Some(list), number);
            }
        }
        let first = usize::from(panel.flag("HasPedals") != Some(true));
        for nth in first..=panel.count("NumberOfManuals", LIST) {
            let field = panel.require(&format!("Manual{nth:03}"));
            if let Some((number, manual)) = field.and_then(|it| self.manual(it)) {
                self.add_keyboard(self.section(&format!("{prefix}Manual{number}")), manual);
            }
        }
        for (place, (kind, count_key)) in MANUAL_TYPES.into_iter().enumerate() {
            for (nth, field) in panel.list(count_key, kind, LIST) {
                let Some(field) = field else { continue };
                let manual = panel.require(&format!("{kind}{nth:03}Manual"));
                let list = manual.and_then(|it| self.manual(it)).map(|it| &it.1.lists[place][..]);
                self.add_reference(
                    self.section(&format!("{prefix}{kind}{nth}")),
                    kind,
                    list,
                    number(field),
                );
            }
        }
    }

    fn add_element(&mut self, section: Section<'a>) {
        let Some(word) = section.require("Type") else { return };
        let is = |kind: &str| kind.eq_ignore_ascii_case(word.value);
        let nth = |kind| section.require(kind).and_then(number);
        let manual = || Some(self.manual(section.require("Manual")?)?.1);
        if let Some(place) = ORGAN_TYPES.iter().position(|it| is(it.0)) {
            let kind = ORGAN_TYPES[place].0;
            self.add_reference(section, kind, Some(&self.objects.lists[place]), nth(kind));
        } else if let Some(place) = MANUAL_TYPES.iter().position(|it| is(it.0)) {
            let (kind, list) = (MANUAL_TYPES[place].0, manual().map(|it| &it.lists[place][..]));
            self.add_reference(section, kind, list, nth(kind));
        } else if is("Manual") {
            if let Some(manual) = manual() {
                self.add_keyboard(section, manual);
            }
        } else if is("Label") {
            self.add_label(section);
        } else {
            self.add_setter(section, word);
        }
    }

    fn manual(&self, field: Field) -> Option<(usize, &'a ManualObjects)> {
        let number = number(field)?;
        let manual = self.objects.manual(number).map(|it| (number, it));
        manual.or_else(|| field.reject("bad reference", "is not a manual of this organ"))
    }

    fn add(&mut self, section: Section<'a>, (kind, link, name): (ElementKind, PanelLink, String)) {
        let is_inverted = false;
        self.entries.push(PanelEntry::Single(ElementDraft {
            section,
            kind,
            link,
            name,
            is_inverted,
        }));
    }

    /// One that leads nowhere is still drawn.
    fn add_reference(
        &mut self,
        section: Section<'a>,
        word: &str,
        list: Option<&[Option<OdfObject>]>,
        number: Option<usize>,
    ) {
        let object = || list?.get(number?.checked_sub(1)?)?.as_ref();
        if let Some(object) = object() {
            return self.add_object(section, object);
        }
        let kind = match word {
            "Enclosure" => ElementKind::Enclosure,
            "Stop" => ElementKind::Stop,
            "Tremulant" => ElementKind::Tremulant,
            "Coupler" | "DivisionalCoupler" => ElementKind::Coupler,
            "Switch" => ElementKind::Switch,
            _ => ElementKind::Piston,
        };
        let name = number.map_or(word.to_owned(), |number| format!("{word} {number}"));
        self.add(section, (kind, PanelLink::Dead(name.clone()), name));
    }

    fn add_object(&mut self, section: Section<'a>, object: &OdfObject) {
        let own = self.section(&object.section);
        self.entries.push(PanelEntry::Single(ElementDraft {
            section,
            kind: object.kind,
            link: object.link.clone(),
            name: own.name(),
            is_inverted: own.flag("DisplayInInvertedState") == Some(true),
        }));
    }

    fn add_label(&mut self, section: Section<'a>) {
        let name = section.get("Name").map(|_| section.name()).unwrap_or_default();
        self.add(section, (ElementKind::Label, PanelLink::None, name));
    }

    fn add_setter(&mut self, section: Section<'a>, word: Field) {
        self.add(section, setter::element(&text::excerpt(word.value), self.objects));
    }

    fn add_keyboard(&mut self, section: Section<'a>, manual: &'a ManualObjects) {
        if self.keyboards == MOST_KEYBOARDS {
            let cause = format_args!("a panel shows no more than {MOST_KEYBOARDS} keyboards");
            return self.panel.ini.warn(Some(self.panel.line()), "too many keyboards", cause);
        }
        let slot = self.keyboards + usize::from(self.panel.flag("HasPedals") != Some(true));
        self.keyboards += 1;
        let name = self.section(&manual.section).name();
        self.entries.push(PanelEntry::Keyboard(KeyboardDraft::read(section, manual, name, slot)));
    }
}

fn number(field: Field) -> Option<usize> {
    field.integer(0..=LIST as i32).map(|number| number as usize)
}
