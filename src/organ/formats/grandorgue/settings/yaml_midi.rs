//! GrandOrgue's export of MIDI settings, which names each part of the console by a path.

use super::event::{self, Direction, EventKey};
use super::yaml::YamlNode;
use super::yaml_combinations::find;
use crate::organ::model::cmb_index::{ListKind, SettingsIndex};
use crate::organ::model::cmb_settings::{
    BankedPiston, CmbAssignment, CmbPart, CmbSetter, CmbSettings,
};

pub(super) fn read(index: &SettingsIndex, root: &YamlNode) -> CmbSettings {
    let mut settings = CmbSettings::default();
    let left_out = &mut settings.left_out;
    for (key, node) in root.entries() {
        if key != "info" && (key != "objects" || !matches!(node, YamlNode::List(_))) {
            left_out.name("entries that mean nothing on this organ", key);
        }
    }
    for object in root.get("objects").map_or(&[][..], YamlNode::items) {
        let path =
            object.get("path").and_then(YamlNode::text).unwrap_or("an object without a path");
        let lists = [("receive", Direction::Received), ("send", Direction::Sent)];
        let [received, sent] = lists.map(|(key, direction)| {
            let events = object.get(key).map_or(&[][..], YamlNode::items).iter();
            Vec::from_iter(events.filter_map(|node| {
                event::read(direction, |key: EventKey| node.get(key.yaml)?.text(), path, left_out)
            }))
        });
        let others = object.entries().map(|(key, _)| key);
        for key in others.filter(|key| !["path", "name", "receive", "send"].contains(key)) {
            left_out.name("settings other than what is received and sent", key);
        }
        if received.is_empty() && sent.is_empty() {
            continue;
        }
        match part(index, &path.to_lowercase()) {
            Some(Some(part)) => {
                settings.assignments.push(CmbAssignment {
                    part,
                    name: path.to_owned(),
                    received,
                    sent,
                });
            }
            Some(None) if sent.is_empty() => {}
            Some(None) => left_out.name(event::DRIVEN, path),
            None => left_out.name(event::UNKNOWN_PART, path),
        }
    }
    settings
}

/// `Some(None)` is a control that switches drive.
fn part(index: &SettingsIndex, path: &str) -> Option<Option<CmbPart>> {
    let number = |text: &str| text.parse::<usize>().ok();
    let place = |text: &str| number(text)?.checked_sub(1);
    let control = |manual, kind: &str, key: &str| {
        let kind = ListKind::ALL.into_iter().find(|it| it.keys()[2] == kind)?;
        // A coupler goes by its name, which may be a number.
        let name = if kind == ListKind::Coupler { key } else { "" };
        let key = if name.is_empty() || key.len() == 3 { key } else { "" };
        Some(find(index.list(manual, kind), key, name)?.control.map(CmbPart::Control))
    };
    // A name may have slashes of its own.
    Some(Some(match Vec::from_iter(path.splitn(4, '/'))[..] {
        ["manuals", manual] => CmbPart::Keyboard(index.manual(number(manual)?)?),
        ["manuals", manual, "divisionals", key] => {
            CmbPart::Piston(index.row(Some(index.manual(number(manual)?)?)).nth(place(key)?)?)
        }
        ["manuals", manual, kind, key] => return control(Some(number(manual)?), kind, key),
        ["enclosures", key] => CmbPart::Swell((*index.enclosures.get(place(key)?)?)?.0),
        ["sequencer", "next"] => CmbPart::Next,
        ["sequencer", "prev" | "previous"] => CmbPart::Previous,
        ["sequencer" | "setter", "insert"] => CmbPart::Insert,
        ["sequencer" | "setter", "delete"] => CmbPart::Delete,
        ["sequencer" | "setter", "gc" | "g.c."] => CmbPart::Cancel,
        ["setter", "set"] => CmbPart::Set,
        ["crescendo" | "setter", "crescendo" | "swell"] => CmbPart::Crescendo,
        ["banked-generals", key] => match key.trim_start_matches("general") {
            "prev" | "previous" => CmbPart::PreviousBank,
            "next" => CmbPart::NextBank,
            key => {
                let slot = place(key).filter(|&it| it < CmbSetter::GENERALS)?;
                CmbPart::Banked(BankedPiston::General(slot))
            }
        },
        [kind, key] => return control(None, kind, key),
        [key] => return control(None, "switches", key),
        _ => return None,
    }))
}
