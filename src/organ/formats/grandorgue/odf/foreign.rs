//! Says what a text is that turned out to be no organ definition.

use crate::organ::files::error::Cause;
use crate::organ::formats::grandorgue::ini::Ini;

/// Keys of `[Organ]`, and sections, that only GrandOrgue's settings have.
const SETTINGS_KEYS: [&str; 5] =
    ["ODFPath", "ODFHash", "GrandOrgueVersion", "Temperament", "Volume"];
const SETTINGS_SECTIONS: [&str; 3] = ["FrameGeneral1", "SetterGeneral1", "SetterCrescendo1_1"];
const SFZ_MARKS: [&str; 7] =
    ["<region>", "<group>", "<master>", "<global>", "<control>", "#include \"", "#define $"];

const SETTINGS: &str = "it holds GrandOrgue's settings for an organ (.cmb), and no pipes. Open the \
                        organ's own .organ or .orgue file";

/// Why a file that has no keyboard is refused.
pub(in crate::organ) fn refusal(file: &str, ini: &Ini) -> Cause {
    let ends_in = |end: &str| file.to_lowercase().trim_end_matches(".gz").ends_with(end);
    let (text, organ) = (ini.text(), ini.section("Organ"));
    let has_settings = organ
        .is_some_and(|it| SETTINGS_KEYS.iter().any(|key| it.get(key).is_some()))
        || SETTINGS_SECTIONS.iter().any(|name| ini.section(name).is_some());
    Cause::unusable(if ends_in(".cmb") || has_settings {
        SETTINGS
    } else if organ.is_some() {
        "the definition has no keyboard: [Organ] needs NumberOfManuals, and each manual a section \
         such as [Manual001]"
    } else if text.contains("GrandOrgue Combinations") {
        "it holds GrandOrgue's combinations for an organ, and no pipes. Open the organ's own \
         .organ or .orgue file"
    } else if ends_in(".sfz") || ends_in(".sfzh") || SFZ_MARKS.iter().any(|it| text.contains(it)) {
        "it is an SFZ instrument, which Plenum does not read. Its folder of samples may open"
    } else if text.contains("<Hauptwerk") {
        "it is a Hauptwerk file, which Plenum does not read"
    } else if ends_in(".scl") {
        "it is a Scala scale, which is a temperament and no organ"
    } else {
        "it is not an organ definition, package or sample: it has no [Organ] section"
    })
}
