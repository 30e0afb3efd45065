//! The pistons, banks, sequencer and crescendos of a `.cmb`.

use crate::organ::files::limits::LIST;
use crate::organ::files::text::excerpt;
use crate::organ::formats::grandorgue::ini::{Ini, Section};
use crate::organ::model::cmb_index::{ListKind, SettingsIndex};
use crate::organ::model::cmb_settings::{BankedPiston, CmbCombination, CmbCrescendo, CmbSetter};
use crate::organ::{CRESCENDO_STEPS, CombinationId, Id, Omissions};

/// Where files from before there were banks have each manual's ten divisionals.
const UNBANKED: usize = 100;
const DIVISIONALS: usize = CmbSetter::BANKS * CmbSetter::DIVISIONALS;
/// The manuals without stops that GrandOrgue adds.
const FLOATING_MANUALS: usize = 4;

pub(super) fn divisional(ini: &Ini, manual: usize, number: usize) -> Option<Section<'_>> {
    ini.section(&format!("Setter{manual}Divisional{number}"))
}

/// The number of the section of the first bank's first divisional.
pub(super) fn first_divisional(index: &SettingsIndex, ini: &Ini) -> usize {
    let is_there = |&number: &usize| {
        index.keyboards().any(|(manual, _)| divisional(ini, manual, number).is_some())
    };
    let is_old = |number| (UNBANKED..UNBANKED + CmbSetter::DIVISIONALS).contains(&number);
    let has_banks = ini.section("Setter1DivisionalNextBank").is_some();
    if !has_banks && (0..DIVISIONALS).filter(is_there).all(is_old) { UNBANKED } else { 0 }
}

/// `None` if the file has no combination at all.
pub(super) fn read(
    index: &SettingsIndex,
    ini: &Ini,
    first_divisional: usize,
    left_out: &mut Omissions,
) -> Option<CmbSetter> {
    let (mut reader, mut setter) =
        (CombinationReader { index, ini, left_out }, CmbSetter::default());
    for (place, (name, manual)) in index.pistons.iter().enumerate() {
        let manual = index.keyboards().find(|&(_, id)| Some(id) == *manual).map(|it| it.0);
        let combination = ini.section(name).and_then(|it| reader.combination(it, manual));
        setter.pistons.extend(combination.map(|it| (CombinationId::new(place), it)));
    }
    for (place, general) in reader.row("SetterGeneral", CmbSetter::BANKS * CmbSetter::GENERALS) {
        let piston = BankedPiston::General(place % CmbSetter::GENERALS);
        setter.banked.push((place / CmbSetter::GENERALS, piston, general));
    }
    for manual in 0..index.manuals.len() + FLOATING_MANUALS {
        for (place, number) in (first_divisional..DIVISIONALS).enumerate() {
            let stored = divisional(ini, manual, number)
                .and_then(|it| reader.combination(it, Some(manual)))
                .filter(|it| !it.is_empty());
            if let Some((stored, id)) = stored.zip(index.manual(manual)) {
                let piston = BankedPiston::Divisional(id, place % CmbSetter::DIVISIONALS);
                setter.banked.push((place / CmbSetter::DIVISIONALS, piston, stored));
            }
        }
    }
    setter.sequence = reader.row("FrameGeneral", CmbSetter::STEPS);
    for (place, letter) in CmbSetter::CRESCENDOS.into_iter().enumerate() {
        let mode = ini.section(&format!("SetterCrescendo{place}"));
        let overrides = mode.and_then(|it| it.flag("OverrideMode")).unwrap_or(true);
        let steps = reader.row(&format!("SetterCrescendo{}_", place + 1), CRESCENDO_STEPS);
        if !steps.is_empty() {
            setter.crescendos.push(CmbCrescendo { letter, overrides, steps });
        }
    }
    let is_filled =
        |it: &Section| ListKind::ALL.iter().any(|kind| it.count(kind.keys()[1], LIST) > 0);
    for section in ini.sections().filter(is_filled) {
        let title = section.title();
        let is_piston = title.starts_with("General") || title.starts_with("Divisional");
        let is_its = |name: &str| ini.section(name).is_some_and(|it| it.line() == section.line());
        if is_piston && !index.pistons.iter().any(|(name, _)| is_its(name)) {
            left_out.name("pistons that this organ lacks", excerpt(title));
        }
    }
    let CmbSetter { pistons, banked, sequence, crescendos } = &setter;
    (pistons.len() + banked.len() + sequence.len() + crescendos.len() > 0).then_some(setter)
}

struct CombinationReader<'a> {
    index: &'a SettingsIndex,
    ini: &'a Ini,
    left_out: &'a mut Omissions,
}

impl CombinationReader<'_> {
    /// The generals whose sections count from 1, without the empty ones.
    fn row(&mut self, name: &str, count: usize) -> Vec<(usize, CmbCombination)> {
        let read = |place| {
            let section = self.ini.section(&format!("{name}{}", place + 1))?;
            Some((place, self.combination(section, None).filter(|it| !it.is_empty())?))
        };
        (0..count).filter_map(read).collect()
    }

    /// A divisional has the number of its `manual`. `None` if the section holds no combination.
    fn combination(&mut self, section: Section, manual: Option<usize>) -> Option<CmbCombination> {
        ListKind::ALL.iter().find_map(|kind| section.get(kind.keys()[1]))?;
        let mut states = Vec::new();
        for kind in ListKind::ALL {
            let [name, count, _] = kind.keys();
            let item = if manual.is_some() { name.to_owned() } else { format!("{name}Number") };
            for (nth, field) in section.list(count, &item, LIST) {
                let number = field.and_then(|it| it.integer(-9999..=9999)).unwrap_or(0);
                let named = || section.integer(&format!("{name}Manual{nth:03}"), -1..=999);
                let manual = manual.or_else(|| usize::try_from(named()?).ok());
                let place = (number.unsigned_abs() as usize).wrapping_sub(1);
                match self.index.list(manual, kind).get(place) {
                    Some(listed) => states.extend(listed.control.map(|it| (it, number > 0))),
                    None if number > 0 => {
                        let home = manual.map_or(String::new(), |it| format!(" of manual {it}"));
                        let example = format_args!("{} {number}{home}", name.to_lowercase());
                        self.left_out.name("stored controls that this organ lacks", example);
                    }
                    None => {}
                }
            }
        }
        Some(CmbCombination { states, ..CmbCombination::default() })
    }
}
