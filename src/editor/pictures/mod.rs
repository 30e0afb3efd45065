//! The open set's panels and the textures of their pictures. A worker reads the files, and makes each
//! texture at the size that it has on the screen.

mod scaling;

use std::collections::{BTreeMap, HashMap};
use std::io;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;

use egui::{ColorImage, Context, TextureHandle, TextureId};

use self::scaling::{MOST_BYTES, TextureSpec};
use super::threads::Worker;
use crate::organ::panel::{PanelLayout, Panels, PictureId};

/// A picture, or with `None` the layout.
struct PictureRequest {
    panels: Panels,
    round: u64,
    picture: Option<(PictureId, TextureSpec)>,
}

enum PictureAnswer {
    Overtaken,
    LaidOut,
    Decoded(PictureId, TextureSpec, Result<ColorImage, String>),
    Panicked(Option<PictureId>),
}

/// How far a picture is.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum PictureState {
    Coming,
    Ready(TextureId),
    Failed,
}

pub(crate) struct PanelPictures {
    context: Context,
    panels: Panels,
    /// How many sets there have been.
    sets: u64,
    /// The worker passes over what was asked in an earlier one.
    round: Arc<AtomicU64>,
    worker: Worker<PictureRequest, (Panels, PictureAnswer)>,
    /// The panel and the scale that were last asked for, and what they take.
    asked: Option<(usize, f32)>,
    wanted: HashMap<PictureId, TextureSpec>,
    textures: HashMap<PictureId, (TextureSpec, TextureHandle)>,
    /// The causes, by the pictures' numbers.
    failed: BTreeMap<usize, String>,
    is_unreadable: bool,
    /// `None` until the layout has been seen.
    warnings: Option<Vec<String>>,
}

impl PanelPictures {
    pub(crate) fn new(context: Context) -> io::Result<Self> {
        let round = Arc::new(AtomicU64::new(0));
        let newest = Arc::clone(&round);
        let worker = Worker::new("plenum-pictures", context.clone(), move |request| {
            let answer = catch_unwind(AssertUnwindSafe(|| serve(&request, &newest)));
            let answer = answer.unwrap_or(PictureAnswer::Panicked(request.picture.map(|it| it.0)));
            (request.panels, answer)
        })?;
        let (panels, sets, asked, wanted, textures, failed, is_unreadable, warnings) =
            Default::default();
        Ok(Self {
            context,
            panels,
            sets,
            round,
            worker,
            asked,
            wanted,
            textures,
            failed,
            is_unreadable,
            warnings,
        })
    }

    /// Follows the open set, and takes in what the worker has done.
    pub(crate) fn catch_up(&mut self, panels: Option<&Panels>) {
        let panels = panels.cloned().unwrap_or_default();
        if !panels.is_same(&self.panels) {
            (self.asked, self.wanted, self.textures, self.failed) = Default::default();
            (self.panels, self.is_unreadable, self.warnings) = (panels, false, None);
            self.sets += 1;
            let round = self.next_round();
            if self.panels.ready().is_none() {
                self.worker.ask(PictureRequest {
                    panels: self.panels.clone(),
                    round,
                    picture: None,
                });
            }
        }
        let failures = self.failed.len();
        for (_, answer) in self.worker.answers().filter(|it| it.0.is_same(&self.panels)) {
            match answer {
                PictureAnswer::Decoded(id, spec, Ok(image)) if self.wanted.contains_key(&id) => {
                    let texture = self.context.load_texture("panel", image, spec.options());
                    self.textures.insert(id, (spec, texture));
                }
                PictureAnswer::Decoded(id, _, Err(cause)) => _ = self.failed.insert(id.0, cause),
                PictureAnswer::Panicked(Some(id)) => {
                    self.failed.insert(id.0, "one could not be scaled".into());
                }
                PictureAnswer::Panicked(None) => {
                    self.is_unreadable = true;
                    self.warnings = Some(vec!["The set's panels could not be laid out.".into()]);
                }
                _ => {}
            }
        }
        if let Some(layout) = self.panels.ready()
            && (self.warnings.is_none() || self.failed.len() != failures)
        {
            let mut causes = Vec::from_iter(self.failed.values().cloned());
            // A damaged mask may serve many pictures.
            causes.sort();
            causes.dedup();
            let grouped = layout.picture_warning(&causes);
            self.warnings = Some(layout.warnings.iter().cloned().chain(grouped).collect());
        }
    }

    fn next_round(&self) -> u64 {
        self.round.fetch_add(1, Relaxed) + 1
    }

    /// `None` while it is being read.
    pub(crate) fn layout(&self) -> Option<&PanelLayout> {
        self.panels.ready()
    }

    /// Whether the set has any, or may turn out to.
    pub(crate) fn may_have_panels(&self) -> bool {
        self.layout().map_or(!self.is_unreadable, |it| !it.panels.is_empty())
    }

    /// What is wrong with the panels, with one line for all their pictures.
    pub(crate) fn warnings(&self) -> &[String] {
        self.warnings.as_deref().unwrap_or_default()
    }

    /// It changes with the set, and when a picture turns out to need its stand-in.
    pub(crate) fn edition(&self) -> (u64, usize) {
        (self.sets, self.failed.len())
    }

    /// Asks for the pictures of a panel at so many of the screen's pixels to one of the set's.
    /// Until they come, those of another scale serve.
    pub(crate) fn want(&mut self, panel: usize, scale: f32) {
        let Some(layout) = self.panels.ready() else { return };
        if self.asked.replace((panel, scale)) == Some((panel, scale)) {
            return;
        }
        let longest_side = self.context.input(|input| input.max_texture_side);
        let specs = scaling::plan(layout, &layout.panels[panel], scale, longest_side);
        self.wanted = specs.iter().copied().collect();
        let others = self.textures.iter().filter(|(id, _)| !self.wanted.contains_key(id));
        let all = others.map(|(_, it)| &it.0).chain(self.wanted.values());
        if all.map(|it| it.bytes()).sum::<usize>() > MOST_BYTES {
            self.textures.retain(|id, _| self.wanted.contains_key(id));
        }
        let round = self.next_round();
        for (id, spec) in specs {
            let is_there = self.textures.get(&id).is_some_and(|it| it.0 == spec);
            if !is_there && !self.failed.contains_key(&id.0) {
                let (panels, picture) = (self.panels.clone(), Some((id, spec)));
                self.worker.ask(PictureRequest { panels, round, picture });
            }
        }
    }

    pub(crate) fn state(&self, id: PictureId) -> PictureState {
        match self.textures.get(&id) {
            Some((_, texture)) => PictureState::Ready(texture.id()),
            None if self.failed.contains_key(&id.0) => PictureState::Failed,
            None => PictureState::Coming,
        }
    }
}

impl Drop for PanelPictures {
    /// The window then waits for one picture at most.
    fn drop(&mut self) {
        self.next_round();
    }
}

fn serve(request: &PictureRequest, newest: &AtomicU64) -> PictureAnswer {
    let is_overtaken = || newest.load(Relaxed) != request.round;
    match request.picture {
        _ if is_overtaken() => PictureAnswer::Overtaken,
        Some((id, spec)) => {
            let image = request.panels.decode(id).map(|picture| spec.scaled(picture));
            PictureAnswer::Decoded(id, spec, image)
        }
        None => {
            request.panels.lay_out_unless(&is_overtaken);
            PictureAnswer::LaidOut
        }
    }
}
