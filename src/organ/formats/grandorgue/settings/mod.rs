//! Reads GrandOrgue's settings for a set: a `.cmb`, or its combinations or MIDI settings in YAML.

mod cmb;
mod cmb_combinations;
mod cmb_midi;
mod cmb_voicing;
mod event;
mod yaml;
mod yaml_combinations;
mod yaml_midi;

use std::path::Path;

use self::yaml::YamlNode;
use super::ini::Ini;
use crate::organ::LoadError;
use crate::organ::files::error::Cause;
use crate::organ::files::{File, file_name, text};
use crate::organ::model::cmb_index::SettingsIndex;
use crate::organ::model::cmb_settings::CmbSettings;

const FOREIGN: &str = "it is no settings file of Plenum or GrandOrgue";

impl SettingsIndex {
    pub(crate) fn import(&self, path: &Path) -> Result<CmbSettings, LoadError> {
        let read = || self.read(&file_name(path), &File::on_disk(path)?.raw_text()?);
        read().map_err(|cause| cause.at(path))
    }

    pub(in crate::organ) fn read(&self, file: &str, bytes: &[u8]) -> Result<CmbSettings, Cause> {
        let text = text::decode(bytes);
        let (mut settings, church) = if is_yaml(file, &text) {
            self.read_yaml(&YamlNode::parse(&text)?)?
        } else {
            let ini = Ini::parse(file, text.into_owned())?;
            let organ = ini.section("Organ").ok_or_else(|| Cause::unusable(FOREIGN))?;
            (cmb::read(self, organ), organ.get("ChurchName").map(|it| text::excerpt(it.value)))
        };
        settings.other_organ = church
            .map(|it| text::tidy(&it))
            .filter(|it| text::fold(it) != text::fold(&self.church));
        Ok(settings)
    }

    /// With the name of the organ that it was made for.
    fn read_yaml(&self, root: &YamlNode) -> Result<(CmbSettings, Option<String>), Cause> {
        let info = |key| root.get("info")?.get(key)?.text();
        let settings = match info("content-type") {
            Some(kind) if kind.ends_with("MIDI Settings") => yaml_midi::read(self, root),
            Some("GrandOrgue Combinations") => yaml_combinations::read(self, root),
            // The first exports did not state their kind.
            None if info("grandorgue-version").is_some() => yaml_combinations::read(self, root),
            Some(other) => return Err(Cause::unusable(format!("{FOREIGN}: it holds \"{other}\""))),
            None => return Err(Cause::unusable(format!("{FOREIGN}: it has no `content-type`"))),
        };
        Ok((settings, info("organ-name").map(str::to_owned)))
    }
}

/// A `.cmb` is known by its `[Organ]`, whatever it is called.
fn is_yaml(file: &str, text: &str) -> bool {
    let has_line = |start: &str| {
        let starts =
            |line: &str| line.get(..start.len()).is_some_and(|it| it.eq_ignore_ascii_case(start));
        text::lines(text).any(|(_, line)| starts(text::trim(line)))
    };
    let is_named_so = [".yaml", ".yml"].iter().any(|end| file.to_lowercase().ends_with(end));
    !has_line("[Organ]") && (is_named_so || has_line("info:"))
}
