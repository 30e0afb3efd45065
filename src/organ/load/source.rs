//! Tells by content what a path holds, and has it read.

use std::io::Read;
use std::path::Path;

use super::LoadOptions;
use crate::organ::error::Cause;
use crate::organ::files::{Disk, File, Store, file_name};
use crate::organ::plan::Plan;
use crate::organ::{odf, orgue, text};

/// This much of a file tells what it is.
const TELLING_BYTES: u64 = 4096;

pub(super) fn plan(path: &Path, options: &LoadOptions) -> Result<Plan, Cause> {
    let file = File::on_disk(path)?;
    let mut start = Vec::new();
    file.read(|input| input.take(TELLING_BYTES).read_to_end(&mut start))??;
    if start.starts_with(b"PK") {
        return orgue::plan(path, options.member.as_deref());
    }
    if let Some(what) = foreign(path, &start) {
        return Err(Cause::unusable(format!(
            "it is {what}. Plenum opens GrandOrgue sets (.organ, .orgue) and folders of samples"
        )));
    }
    let store = Store::Disk(Disk::new(path.parent().unwrap_or(path)));
    odf::plan(&file_name(path), file.text()?, store)
}

/// What a file is, if it is plainly no definition.
fn foreign(path: &Path, start: &[u8]) -> Option<&'static str> {
    let opening = text::decode(start).to_lowercase();
    let is_xml = text::trim(&opening).starts_with("<?xml") || opening.starts_with("<hauptwerk");
    let named_hauptwerk = file_name(path).to_lowercase().contains("_hauptwerk");
    Some(match start {
        [] => "empty",
        _ if start.starts_with(&text::GZIP_MAGIC) || opening.contains("[organ]") => return None,
        _ if named_hauptwerk || is_xml && opening.contains("hauptwerk") => "a Hauptwerk file",
        _ if is_xml => "an XML file",
        [b'R', b'a', b'r', b'!', ..] => "a RAR archive, which must be unpacked first",
        [b'7', b'z', 0xBC, 0xAF, ..] => "a 7-Zip archive, which must be unpacked first",
        [b'M', b'T', b'h', b'd', ..] => "a MIDI file",
        [b'R', b'I', b'F', b'F', _, _, _, _, b's', b'f', b'b', b'k', ..] => "a SoundFont",
        _ => return None,
    })
}
