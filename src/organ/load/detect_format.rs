//! Tells by content what a path holds, and has it read.

use std::io::Read;
use std::path::Path;

use super::{Load, LoadOptions, folder_survey};
use crate::organ::files::error::Cause;
use crate::organ::files::text;
use crate::organ::files::{File, Store, entries, file_name};
use crate::organ::formats::folder;
use crate::organ::formats::folder::RankFiles;
use crate::organ::formats::grandorgue::{odf, package};
use crate::organ::formats::hauptwerk;
use crate::organ::formats::plan::Plan;
use crate::sample::decode;

/// This much of a file tells what it is.
const TELLING_BYTES: u64 = 4096;

pub(super) fn plan(path: &Path, load: &Load) -> Result<Plan, Cause> {
    if path.is_dir() {
        return plan_folder(path, load);
    }
    let mut plan = plan_file(path, load)?;
    plan.files.push(path.to_owned());
    Ok(plan)
}

fn plan_file(path: &Path, load: &Load) -> Result<Plan, Cause> {
    let (file, name, folder) =
        (File::on_disk(path)?, file_name(path), path.parent().unwrap_or(path));
    hauptwerk::check_unencrypted(&name)?;
    let mut start = Vec::new();
    file.read(|input| input.take(TELLING_BYTES).read_to_end(&mut start))??;
    if start.starts_with(b"PK\x03\x04") || start.starts_with(b"PK\x05\x06") {
        return package::plan(path, load.options.member.as_deref(), load.progress);
    }
    if decode::is_audio(&start) {
        let stem = text::tidy(name.rsplit_once('.').map_or(&name, |(stem, _)| stem));
        let rank = RankFiles { name: stem.clone(), attacks: vec![name], releases: Vec::new() };
        return folder_survey::plan(stem, folder, &[rank], load);
    }
    if let Some(what) = foreign(&start) {
        return Err(Cause::unusable(format!(
            "it is {what}. Plenum opens GrandOrgue sets (.organ, .orgue), unencrypted Hauptwerk \
             sets (.Organ_Hauptwerk_xml) and folders of samples"
        )));
    }
    let bytes = file.raw_text()?;
    match hauptwerk::claims(&name, &bytes)? {
        true => hauptwerk::plan(path, bytes, load.options.samples, load.progress),
        false => odf::plan(&name, bytes, Store::on_disk(folder), load.progress),
    }
}

/// A folder that holds definitions stands for one of them. Any other is searched for samples.
fn plan_folder(path: &Path, load: &Load) -> Result<Plan, Cause> {
    let named = entries(path)?.into_iter().map(|entry| (file_name(&entry), entry));
    let (mut members, mut definitions): (Vec<_>, Vec<_>) = named
        .filter(|(name, entry)| {
            let lower = name.to_lowercase();
            let is_set = [".organ", ".organ.gz", ".orgue"].iter().any(|end| lower.ends_with(end));
            is_set && !name.starts_with('.') && entry.is_file()
        })
        .unzip();
    // They come last, so that the numbers of the others hold.
    for entry in hauptwerk::definitions(path) {
        members.push(file_name(&entry));
        definitions.push(entry);
    }
    match &definitions[..] {
        [] => {}
        [only] => return plan(only, load),
        several => {
            let chosen =
                &several[package::choose_member(&members, load.options.member.as_deref())?];
            let options = LoadOptions { member: None, ..load.options.clone() };
            return Ok(Plan { members, ..plan(chosen, &Load { options: &options, ..*load })? });
        }
    }
    let name = text::tidy(&file_name(&path.canonicalize()?));
    let ranks = folder::scan(path, &name, load.progress)?;
    if ranks.is_empty() {
        return Err(Cause::unusable(
            "the folder holds no organ definition and no WAV, WavPack or FLAC files",
        ));
    }
    folder_survey::plan(name, path, &ranks, load)
}

/// What a file is, if it is plainly no definition.
fn foreign(start: &[u8]) -> Option<&'static str> {
    let opening = text::decode(start).to_lowercase();
    let is_xml = text::trim(&opening).starts_with("<?xml");
    Some(match start {
        [] => "empty",
        _ if start.starts_with(&text::GZIP_MAGIC) || opening.contains("[organ]") => return None,
        _ if is_xml && !opening.contains("<hauptwerk") => "an XML file",
        [b'R', b'a', b'r', b'!', ..] => "a RAR archive, which must be unpacked first",
        [b'7', b'z', 0xBC, 0xAF, ..] => "a 7-Zip archive, which must be unpacked first",
        [b'M', b'T', b'h', b'd', ..] => "a MIDI file",
        [b'R', b'I', b'F', b'F', _, _, _, _, b's', b'f', b'b', b'k', ..] => "a SoundFont",
        _ => return None,
    })
}
