//! The files in a ZIP archive. Any number of threads read it at once, each with its own handle.

use std::collections::HashMap;
use std::io::{self, BufReader, Read};
use std::path::Path;
use std::sync::Arc;

use zip::ZipArchive;
use zip::read::{ZipArchiveMetadata, ZipReadOptions};

use super::error::Cause;
use super::limits::SAMPLES;
use super::text;
use super::{File, Identity, plain_path};

/// Deflate cannot pack more than this into a byte, whatever a header claims.
const HIGHEST_RATIO: u64 = 1032;

pub(in crate::organ) struct Package {
    archive: File,
    directory: Arc<ZipArchiveMetadata>,
    entries: HashMap<String, usize>,
    /// The names of its files, in order.
    pub names: Vec<String>,
}

impl Package {
    pub fn open(path: &Path) -> Result<Arc<Self>, Cause> {
        let archive = File::on_disk(path)?;
        let damaged =
            |error| Cause::unusable(format!("the package is damaged or cut short: {error}"));
        let input = BufReader::new(std::fs::File::open(path)?);
        let directory = ZipArchive::new(input).map_err(damaged)?.metadata();
        SAMPLES.check(directory.len())?;
        let (mut entries, mut names) = (HashMap::new(), Vec::new());
        for index in 0..directory.len() {
            let entry = directory.entry(index).map_err(damaged)?;
            // Names should be in UTF-8 or the code page of DOS, but are often in that of Windows.
            if let Ok(name) = entry.name() {
                entries.entry(plain_path(&name)).or_insert(index);
            }
            let name = text::decode(entry.name_raw()).into_owned();
            entries.insert(plain_path(&name), index);
            names.push(name);
        }
        Ok(Arc::new(Self { archive, directory, entries, names }))
    }

    pub fn find(self: &Arc<Self>, name: &str) -> Option<File> {
        let index = *self.entries.get(&plain_path(name))?;
        let entry = self.directory.entry(index).ok().filter(|entry| !entry.is_dir())?;
        let packed_bytes = entry.compressed_size().min(self.archive.bytes);
        Some(File {
            path: self.archive.path.clone(),
            package: Some(self.clone()),
            identity: Identity { entry: Some(index), ..self.archive.identity.clone() },
            bytes: entry.size().min(packed_bytes.saturating_mul(HIGHEST_RATIO)),
        })
    }

    pub(super) fn has_unicode_name(&self, index: usize) -> bool {
        self.directory.entry(index).is_ok_and(|entry| str::from_utf8(entry.name_raw()).is_ok())
    }

    pub(super) fn open_entry<'a>(
        &'a self,
        index: usize,
        archive: &'a mut std::fs::File,
    ) -> io::Result<impl Read + 'a> {
        Ok(self.directory.entry(index)?.with_reader(archive, ZipReadOptions::new())?)
    }
}
