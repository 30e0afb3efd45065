//! GrandOrgue's export of combinations, which lists the engaged controls by number and name.

use super::yaml::YamlNode;
use crate::organ::files::text;
use crate::organ::model::cmb_index::{ListKind, ListedControl, SettingsIndex};
use crate::organ::model::cmb_settings::{
    BankedPiston, CmbCombination, CmbControl, CmbCrescendo, CmbSetter, CmbSettings,
};
use crate::organ::{CRESCENDO_STEPS, CombinationId, Id, ManualId, Omissions};

const UNKNOWN: &str = "entries that mean nothing on this organ";

pub(super) fn read(index: &SettingsIndex, root: &YamlNode) -> CmbSettings {
    let empty = |place| (CombinationId::new(place), CmbCombination::default());
    let pistons = (0..index.pistons.len()).map(empty).collect();
    let setter = CmbSetter { pistons, ..CmbSetter::default() };
    let mut reader = ExportReader { index, setter, left_out: Omissions::default() };
    for (key, node) in root.entries() {
        match key {
            "info" => {}
            "generals" => reader.own_pistons(key, node, None, 0),
            "banked-generals" => reader.banks(key, node, None),
            "sequencer" => reader.setter.sequence = reader.steps(key, node, 0, CmbSetter::STEPS),
            "crescendos" => reader.crescendos(node),
            "divisionals" | "banked-divisionals" => reader.divisionals(key, node),
            _ => reader.left_out.name(UNKNOWN, key),
        }
    }
    CmbSettings { setter: Some(reader.setter), left_out: reader.left_out, ..CmbSettings::default() }
}

/// The entry that has both the number and the name, or else the name, or else the number.
pub(super) fn find<'a>(
    list: &'a [ListedControl],
    number: &str,
    name: &str,
) -> Option<&'a ListedControl> {
    let numbered = number.parse().ok().and_then(|it: usize| list.get(it.checked_sub(1)?));
    let name = text::fold(&text::tidy(name));
    let is_named = |it: &&ListedControl| !name.is_empty() && it.name == name;
    numbered.filter(is_named).or_else(|| list.iter().find(is_named)).or(numbered)
}

struct ExportReader<'a> {
    index: &'a SettingsIndex,
    setter: CmbSetter,
    left_out: Omissions,
}

/// The manual of a divisional, with its number.
type NumberedManual = Option<(usize, ManualId)>;

impl ExportReader<'_> {
    /// The combinations of a map, each with the place that its key stands for.
    fn row<P>(
        &mut self,
        title: &str,
        node: &YamlNode,
        division: NumberedManual,
        place: impl Fn(&str) -> Option<P>,
    ) -> Vec<(P, CmbCombination)> {
        if !node.is_map() {
            self.left_out.name(UNKNOWN, title);
        }
        let mut row = Vec::new();
        for (key, node) in node.entries() {
            match place(key).filter(|_| node.is_map()) {
                Some(place) => row.push((place, self.combination(node, division.map(|it| it.0)))),
                None => self.left_out.name(UNKNOWN, format_args!("{title} {key}")),
            }
        }
        row
    }

    fn own_pistons(
        &mut self,
        title: &str,
        node: &YamlNode,
        division: NumberedManual,
        first: usize,
    ) {
        let index = self.index;
        let place = |key: &str| {
            index.row(division.map(|it| it.1)).nth(key.parse::<usize>().ok()?.checked_sub(first)?)
        };
        for (id, combination) in self.row(title, node, division, place) {
            self.setter.pistons[id.index()].1 = combination;
        }
    }

    /// Their keys run from `A01`.
    fn banks(&mut self, title: &str, node: &YamlNode, division: NumberedManual) {
        let place = |key: &str| {
            let (letter, number) = key.split_at_checked(1)?;
            let bank = usize::from(letter.as_bytes()[0].checked_sub(b'A')?);
            let piston = match (division, number.parse::<usize>().ok()?.checked_sub(1)?) {
                (None, slot @ ..CmbSetter::GENERALS) => BankedPiston::General(slot),
                (Some((_, id)), slot @ ..CmbSetter::DIVISIONALS) => {
                    BankedPiston::Divisional(id, slot)
                }
                _ => return None,
            };
            (bank < CmbSetter::BANKS).then_some((bank, piston))
        };
        for ((bank, piston), combination) in self.row(title, node, division, place) {
            self.setter.banked.push((bank, piston, combination));
        }
    }

    fn steps(
        &mut self,
        title: &str,
        node: &YamlNode,
        first: usize,
        count: usize,
    ) -> Vec<(usize, CmbCombination)> {
        let place =
            |key: &str| key.parse::<usize>().ok()?.checked_sub(first).filter(|&it| it < count);
        self.row(title, node, None, place)
    }

    fn crescendos(&mut self, all: &YamlNode) {
        for (key, node) in all.entries() {
            let title = format!("crescendo {key}");
            match (
                key.parse().ok().filter(|it| CmbSetter::CRESCENDOS.contains(it)),
                node.get("steps"),
            ) {
                (Some(letter), Some(steps)) => {
                    let steps = self.steps(&title, steps, 1, CRESCENDO_STEPS);
                    let overrides = node.flag("override-mode").unwrap_or(true);
                    if !steps.is_empty() {
                        self.setter.crescendos.push(CmbCrescendo { letter, overrides, steps });
                    }
                }
                (Some(_), None) => {}
                (None, _) => self.left_out.name(UNKNOWN, title),
            }
        }
        self.setter.crescendos.sort_by_key(|it| it.letter);
    }

    fn divisionals(&mut self, kind: &str, manuals: &YamlNode) {
        for (key, node) in manuals.entries() {
            let Some(node) = node.get("combinations") else { continue };
            let (title, number) =
                (format!("{kind} {key}"), key.trim_start_matches("Manual").parse().ok());
            match number.and_then(|it| Some((it, self.index.manual(it)?))) {
                None => self.left_out.name(UNKNOWN, title),
                division if kind == "divisionals" => self.own_pistons(&title, node, division, 1),
                division => self.banks(&title, node, division),
            }
        }
    }

    fn combination(&mut self, node: &YamlNode, manual: Option<usize>) -> CmbCombination {
        let engaged = self.controls(node, manual);
        let (scope, is_full) = (node.get("scope"), node.flag("full") == Some(true));
        let retired = scope.map(|it| self.controls(it, manual)).unwrap_or_default();
        let retired = retired.into_iter().map(|it| (it, false));
        let states = retired.chain(engaged.into_iter().map(|it| (it, true))).collect();
        CmbCombination { states, retires_others: scope.is_none(), is_full }
    }

    /// All that a general lists, or a divisional of a manual, or the scope of either.
    fn controls(&mut self, node: &YamlNode, manual: Option<usize>) -> Vec<CmbControl> {
        let mut controls = Vec::new();
        for (key, entries) in node.entries() {
            match ListKind::ALL.into_iter().find(|kind| kind.keys()[2] == key) {
                Some(kind) if entries.is_map() => {
                    for (number, name) in entries.pairs() {
                        let name = name.text().unwrap_or_default();
                        match find(self.index.list(manual, kind), number, name) {
                            Some(listed) => controls.extend(listed.control),
                            None => {
                                let example = if name.is_empty() { number } else { name };
                                self.left_out
                                    .name("stored controls that this organ lacks", example);
                            }
                        }
                    }
                }
                None if key == "manuals" && manual.is_none() && entries.is_map() => {
                    for (number, own) in entries.entries() {
                        controls
                            .extend(self.controls(own, Some(number.parse().unwrap_or(usize::MAX))));
                    }
                }
                None if ["name", "scope", "full"].contains(&key) => {}
                _ => self.left_out.name(UNKNOWN, key),
            }
        }
        controls
    }
}
