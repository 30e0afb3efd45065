//! A set's panels and pictures. Nothing is read until it is asked for, which no load does: the size of a picture
//! decides that of its element, and reading thousands would hold up the first note.

use std::collections::HashMap;
use std::sync::{Arc, OnceLock};

use super::Panel;

/// A picture as the set names it, with the mask whose white is transparent.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub(crate) struct PictureName {
    pub file: String,
    pub mask: Option<String>,
}

/// Its place among those of a [`PanelLayout`].
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct PictureId(pub usize);

/// Row by row, in red, green, blue and an alpha that they are not multiplied by.
pub(crate) struct Picture {
    pub size: [u32; 2],
    pub pixels: Vec<u8>,
}

/// Where a set's pictures lie. An error names the file and the cause.
pub(crate) trait PictureFiles: Send + Sync {
    /// It reads no more than the header.
    fn size(&self, file: &str) -> Result<[u32; 2], String>;
    fn decode(&self, name: &PictureName) -> Result<Picture, String>;
}

/// What a format's reader has kept of the panels.
pub(crate) trait PanelDrafts: Send + Sync {
    /// The main panel comes first.
    fn lay_out(&self, shelf: &mut PictureShelf) -> Vec<Panel>;
}

/// Numbers the pictures while panels are laid out, and collects the faults.
pub(crate) struct PictureShelf<'a> {
    files: &'a dyn PictureFiles,
    is_cancelled: &'a dyn Fn() -> bool,
    sizes: HashMap<String, Option<[u32; 2]>>,
    ids: HashMap<PictureName, PictureId>,
    layout: PanelLayout,
}

impl PictureShelf<'_> {
    fn size(&mut self, file: &str) -> Option<[u32; 2]> {
        if (self.is_cancelled)() {
            return None;
        }
        *self.sizes.entry(file.to_owned()).or_insert_with(|| {
            self.files
                .size(file)
                .map_err(|cause| self.layout.lacking.push((file.to_owned(), cause)))
                .ok()
        })
    }

    /// With its size. `None` if it is missing, damaged or too large, which is noted. It goes without a mask that is.
    pub(crate) fn picture(&mut self, mut name: PictureName) -> Option<(PictureId, [u32; 2])> {
        name.mask.take_if(|mask| self.size(mask).is_none());
        let size = self.size(&name.file)?;
        let id = *self.ids.entry(name.clone()).or_insert_with(|| {
            self.layout.pictures.push((name, size));
            PictureId(self.layout.pictures.len() - 1)
        });
        Some((id, size))
    }

    /// Notes what is wrong with a panel's definition.
    pub(crate) fn warn(&mut self, warning: String) {
        self.layout.warnings.push(warning);
    }
}

#[derive(Debug, Default)]
pub(crate) struct PanelLayout {
    pub panels: Vec<Panel>,
    /// Those that were found, with their sizes.
    pub pictures: Vec<(PictureName, [u32; 2])>,
    /// The files that cannot be shown, each with the reason.
    pub lacking: Vec<(String, String)>,
    pub warnings: Vec<String>,
}

impl PanelLayout {
    /// One warning for all the pictures that have stand-ins, with `more` causes that decoding has found.
    pub(crate) fn picture_warning(&self, more: &[String]) -> Option<String> {
        const SPELLED_OUT: usize = 3;
        let causes =
            Vec::from_iter(self.lacking.iter().map(|it| &it.1).chain(more).map(String::as_str));
        let examples = causes[..causes.len().min(SPELLED_OUT)].join("; ");
        match causes.len() {
            0 => None,
            1 => Some(format!("A picture has a stand-in: {examples}")),
            count @ ..=SPELLED_OUT => Some(format!("{count} pictures have stand-ins: {examples}")),
            count => Some(format!(
                "{count} pictures have stand-ins: {examples}; and {} more",
                count - SPELLED_OUT
            )),
        }
    }
}

struct PanelSource {
    drafts: Box<dyn PanelDrafts>,
    files: Box<dyn PictureFiles>,
    layout: OnceLock<PanelLayout>,
}

impl PanelSource {
    fn lay_out(&self, is_cancelled: &dyn Fn() -> bool) -> PanelLayout {
        let (sizes, ids, layout) = Default::default();
        let mut shelf = PictureShelf { files: &*self.files, is_cancelled, sizes, ids, layout };
        let mut panels = self.drafts.lay_out(&mut shelf);
        if panels.len() > Panel::MOST
            || panels.iter().any(|it| it.elements.len() > Panel::MOST_ELEMENTS)
        {
            shelf.warn(format!(
                "only the first {} panels are shown, with up to {} elements each",
                Panel::MOST,
                Panel::MOST_ELEMENTS
            ));
        }
        panels.truncate(Panel::MOST);
        for panel in &mut panels {
            panel.elements.truncate(Panel::MOST_ELEMENTS);
            panel.size = panel.size.map(|side| side.clamp(1, Panel::LONGEST_SIDE));
        }
        PanelLayout { panels, ..shelf.layout }
    }
}

/// The default is none. Clones share all.
#[derive(Clone, Default)]
pub(crate) struct Panels(Option<Arc<PanelSource>>);

static NO_PANELS: PanelLayout = PanelLayout {
    panels: Vec::new(),
    pictures: Vec::new(),
    lacking: Vec::new(),
    warnings: Vec::new(),
};

impl Panels {
    pub(crate) fn new(
        drafts: impl PanelDrafts + 'static,
        files: impl PictureFiles + 'static,
    ) -> Self {
        Self(Some(Arc::new(PanelSource {
            drafts: Box::new(drafts),
            files: Box::new(files),
            layout: OnceLock::new(),
        })))
    }

    /// The first call reads the header of every picture, so it is not for a thread that draws or plays.
    pub(crate) fn layout(&self) -> &PanelLayout {
        let Some(source) = &self.0 else { return &NO_PANELS };
        source.layout.get_or_init(|| source.lay_out(&|| false))
    }

    /// Makes it [`ready`](Self::ready), or reads no more files once it is cancelled.
    pub(crate) fn lay_out_unless(&self, is_cancelled: &dyn Fn() -> bool) {
        if let Some(source) = self.0.as_ref().filter(|it| it.layout.get().is_none()) {
            let layout = source.lay_out(is_cancelled);
            if !is_cancelled() {
                source.layout.get_or_init(|| layout);
            }
        }
    }

    /// The same once it is there, for any thread.
    pub(crate) fn ready(&self) -> Option<&PanelLayout> {
        self.0.as_ref().map_or(Some(&NO_PANELS), |it| it.layout.get())
    }

    /// It reads files.
    pub(crate) fn decode(&self, id: PictureId) -> Result<Picture, String> {
        let found = self.0.as_ref().zip(self.layout().pictures.get(id.0));
        let (source, (name, size)) = found.ok_or("there is no such picture")?;
        let picture = source.files.decode(name)?;
        match picture.size == *size {
            true => Ok(picture),
            false => Err(format!("{} has changed since the organ was opened", name.file)),
        }
    }

    /// Whether the two are of one load.
    pub(crate) fn is_same(&self, other: &Self) -> bool {
        self.0.as_ref().map(Arc::as_ptr) == other.0.as_ref().map(Arc::as_ptr)
    }
}
