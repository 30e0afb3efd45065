//! Where organs are: recent ones, those in GrandOrgue's folders, and any folder that is browsed.
//!
//! The window only asks and reads the answers. A worker thread does all that touches the disk.

mod listing;
mod places;
mod recent;
#[cfg(test)]
mod tests;

use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;

use egui::Context;

pub use listing::{FileKind, FolderEntry, FolderListing};
pub use places::Places;

use super::threads::Worker;
use crate::control::Machine;
use crate::organ::clear_cache;

enum BrowserRequest {
    Visit(PathBuf),
    Browse(Vec<PathBuf>),
    Recent,
    Search,
    Remember(PathBuf),
    Forget(PathBuf),
    /// Reads its settings, or changes them.
    Machine(Option<Machine>),
    ClearCache,
}

enum Answer {
    Listing(FolderListing),
    File(PathBuf),
    Found(Vec<FolderEntry>),
    Recent(Vec<FolderEntry>, Option<String>),
    Machine(Machine, Option<(String, bool)>),
}

/// The window's end of the worker, with its latest answers.
pub struct Library {
    /// The folders that it works in.
    pub places: Places,
    /// The folder being browsed.
    pub listing: Option<FolderListing>,
    /// The organs last opened, newest first.
    pub recent: Vec<FolderEntry>,
    /// Why the recent organs could not be saved.
    pub recent_error: Option<String>,
    /// The organs in GrandOrgue's folders; `None` until they have been searched.
    pub found: Option<Vec<FolderEntry>>,
    /// This computer's settings.
    pub(crate) machine: Machine,
    /// What came of the last change to them or to the cache, and whether that is bad.
    pub machine_news: Option<(String, bool)>,
    closing: Arc<AtomicBool>,
    worker: Worker<BrowserRequest, Answer>,
}

impl Library {
    /// Starts the worker.
    pub fn new(places: Places, context: Context) -> io::Result<Self> {
        let closing = Arc::new(AtomicBool::new(false));
        let (its_places, its_closing) = (places.clone(), Arc::clone(&closing));
        let serve = move |request| serve(request, &its_places, &its_closing);
        let worker = Worker::new("plenum-library", context, serve)?;
        let (listing, recent, recent_error, found, machine, machine_news) = Default::default();
        Ok(Self {
            places,
            listing,
            recent,
            recent_error,
            found,
            machine,
            machine_news,
            closing,
            worker,
        })
    }

    /// Lists a folder. Any other path comes back from [`Self::collect`].
    pub fn visit(&self, path: &Path) {
        self.worker.ask(BrowserRequest::Visit(path.into()));
    }

    /// Lists the first of some folders that is there, or else the root.
    pub fn browse(&self, folders: Vec<PathBuf>) {
        self.worker.ask(BrowserRequest::Browse(folders));
    }

    /// Reads the recent organs, and searches GrandOrgue's folders.
    pub fn survey(&self) {
        self.worker.ask(BrowserRequest::Recent);
        self.worker.ask(BrowserRequest::Machine(None));
        self.worker.ask(BrowserRequest::Search);
    }

    pub(crate) fn set_machine(&self, machine: Machine) {
        self.worker.ask(BrowserRequest::Machine(Some(machine)));
    }

    /// Deletes the cache on disk.
    pub fn clear_cache(&self) {
        self.worker.ask(BrowserRequest::ClearCache);
    }

    /// Puts an organ first among the recent ones.
    pub fn remember(&self, path: &Path) {
        self.worker.ask(BrowserRequest::Remember(path.into()));
    }

    /// Takes an organ off the recent ones.
    pub fn forget(&self, path: &Path) {
        self.worker.ask(BrowserRequest::Forget(path.into()));
    }

    /// Takes in the answers so far. Returns a visited path that was no folder.
    pub fn collect(&mut self) -> Option<PathBuf> {
        let mut file = None;
        for answer in self.worker.answers() {
            match answer {
                Answer::Listing(listing) => self.listing = Some(listing),
                Answer::Machine(machine, news) => {
                    (self.machine, self.machine_news) = (machine, news)
                }
                Answer::File(path) => file = Some(path),
                Answer::Found(found) => self.found = Some(found),
                Answer::Recent(recent, error) => (self.recent, self.recent_error) = (recent, error),
            }
        }
        file
    }
}

impl Drop for Library {
    /// Cuts listings and searches short, but lets the recent organs be saved.
    fn drop(&mut self) {
        self.closing.store(true, Relaxed);
    }
}

fn serve(request: BrowserRequest, places: &Places, closing: &AtomicBool) -> Answer {
    let file = places.recent_file.as_deref();
    let machine_file = file.map(|file| file.with_file_name(Machine::FILE));
    let machine = || machine_file.as_deref().map(Machine::read).unwrap_or_default();
    let saved = match request {
        BrowserRequest::Machine(None) => return Answer::Machine(machine(), None),
        BrowserRequest::Machine(Some(machine)) => {
            machine.apply();
            let error = machine_file.as_deref().and_then(|file| machine.write(file).err());
            return Answer::Machine(machine, error.map(|error| (error, true)));
        }
        BrowserRequest::ClearCache => {
            let news = clear_cache()
                .map_or_else(|error| (error, true), |()| ("The cache is empty".to_owned(), false));
            return Answer::Machine(machine(), Some(news));
        }
        BrowserRequest::Visit(path) if path.is_dir() => {
            return Answer::Listing(FolderListing::read(path, closing));
        }
        BrowserRequest::Visit(path) => return Answer::File(path),
        BrowserRequest::Browse(folders) => {
            let folder = folders.into_iter().find(|folder| folder.is_dir());
            return Answer::Listing(FolderListing::read(folder.unwrap_or("/".into()), closing));
        }
        BrowserRequest::Search => {
            return Answer::Found(listing::search(&places.organ_folders, closing));
        }
        BrowserRequest::Recent => None,
        BrowserRequest::Remember(path) => file.map(|file| recent::add(file, path)),
        BrowserRequest::Forget(path) => file.map(|file| recent::remove(file, &path)),
    };
    let paths = file.map(recent::read).unwrap_or_default();
    Answer::Recent(
        paths.into_iter().map(FolderEntry::inspect).collect(),
        saved.and_then(Result::err),
    )
}
