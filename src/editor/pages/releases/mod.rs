//! How one pipe passes into its release: its waveform, the correlation, and the splice itself.

mod close_up;
mod study;
mod waveform;

use std::io;
use std::sync::Arc;

use egui::{Align2, Context, Rect, Ui, vec2};

use super::settings::crossfade;
use crate::editor::layout::{Cut, middle};
use crate::editor::scene::{RELEASE_MODES, Scene};
use crate::editor::theme::{FAINT, GAP, MUTED, PADDING, ROW, serif};
use crate::editor::threads::Worker;
use crate::editor::widgets::{self, PushButton};
use crate::editor::{paint, words};
use crate::engine::Splice;
use crate::organ::{Definition, PipeId, Sound};
use study::Study;

/// Keeps the pictures of the key-up on show.
pub struct ReleasesPage {
    worker: Worker<(Arc<Sound>, Splice), Study>,
    /// One study is made at a time, so that none queue up behind fast playing.
    is_waiting: bool,
    study: Option<Study>,
}

impl ReleasesPage {
    /// Starts the worker.
    pub fn new(context: Context) -> io::Result<Self> {
        let worker =
            Worker::new("plenum-releases", context, |(sound, splice)| Study::new(sound, splice))?;
        Ok(Self { worker, is_waiting: false, study: None })
    }

    /// Shows the page.
    pub fn show(&mut self, ui: &Ui, mut rect: Rect, scene: &mut Scene) {
        let mut bar = rect.cut_top(ROW, GAP);
        scene.release_modes(
            ui,
            bar.cut_right(widgets::segments_width(ui, &RELEASE_MODES), 2.0 * PADDING),
        );
        let slider = bar.cut_right(150.0, 4.0);
        crossfade(scene, |dial| dial.slider(ui, slider));
        paint::caption(
            ui.painter(),
            bar.cut_right(70.0, PADDING),
            Align2::RIGHT_CENTER,
            "Crossfade",
        );
        if let Some(console) = scene.console {
            choose_pipe(ui, bar, scene, &console.organ().definition);
        }
        self.refresh(scene);
        let Some(study) = &self.study else { return invite(ui, rect) };
        waveform::show(
            ui,
            rect.cut_top(0.44 * rect.height(), GAP),
            study,
            scene.feed.gauges.playheads,
        );
        close_up::correlation(ui, rect.cut_left(0.33 * rect.width(), GAP), study);
        close_up::splice(ui, rect, study);
    }

    fn refresh(&mut self, scene: &Scene) {
        if let Some(study) = self.worker.answers().last() {
            (self.study, self.is_waiting) = (Some(study), false);
        }
        let Some((sound, splice)) = wanted(scene) else { return self.study = None };
        let is_it = |study: &Study| Arc::ptr_eq(&study.sound, sound) && study.splice == splice;
        if !self.is_waiting && !self.study.as_ref().is_some_and(is_it) {
            self.worker.ask((Arc::clone(sound), splice));
            self.is_waiting = true;
        }
    }
}

/// The key-up as it was played or, if the mode has been switched since, as it would be now.
fn wanted<'a>(scene: &Scene<'a>) -> Option<(&'a Arc<Sound>, Splice)> {
    let released = scene.feed.release()?;
    let sound = scene.console?.organ().sounds.get(released.pipe)?.as_ref()?;
    let (mode, played) = (scene.session.parameters().release.value(), released.splice);
    Some((sound, if mode == released.asked { played } else { played.in_mode(sound, mode) }))
}

fn name(organ: &Definition, pipe: PipeId) -> String {
    let pipe = &organ.pipes[pipe];
    format!("{}  ·  {}  ·  {}", pipe.rank, words::note(pipe.key), organ.manuals[pipe.division].name)
}

fn choose_pipe(ui: &Ui, mut bar: Rect, scene: &mut Scene, organ: &Definition) {
    let Some(shown) = scene.feed.release() else { return };
    let pipes: Vec<PipeId> = scene.feed.releases.iter().map(|released| released.pipe).collect();
    let names: Vec<String> = pipes.iter().map(|&pipe| name(organ, pipe)).collect();
    let at = pipes.iter().position(|&pipe| pipe == shown.pipe).unwrap_or(0);
    let (picked, menu) = widgets::menu(ui, bar.cut_left(300.0, 4.0), "Pipe", &names, at);
    menu.on_hover_text("The pipes released lately, newest first. Choosing one pins it.");
    let pinned = &mut scene.feed.pinned;
    *pinned = picked.map(|index| pipes[index]).or(*pinned);
    let pin = PushButton::new("Pin").on(pinned.is_some()).show(ui, bar.cut_left(48.0, 0.0));
    if pin.on_hover_text("Keeps this pipe on show while others are released.").clicked() {
        *pinned = pinned.xor(Some(shown.pipe));
    }
}

fn invite(ui: &Ui, rect: Rect) {
    const TITLE: &str = "Play a note, and let it go";
    paint::well(ui.painter(), rect);
    let mut words = middle(rect, 80.0).shrink2(vec2((rect.width() - 440.0) / 2.0, 0.0));
    let title = paint::text(
        ui.painter(),
        words.cut_top(30.0, 6.0),
        Align2::CENTER_CENTER,
        TITLE,
        serif(22.0),
        MUTED,
    );
    widgets::announce(ui, title, TITLE);
    let text = "The pipe's recording appears here, with the place where its release was joined on.";
    paint::paragraph(ui.painter(), words, Align2::CENTER_TOP, text, FAINT);
}

/// Names the colours of a plot, from the right of `line`. Returns what is left of it.
fn legend(ui: &Ui, mut line: Rect, entries: &[(&str, egui::Color32)]) -> Rect {
    for &(name, colour) in entries.iter().rev() {
        let font = crate::editor::theme::sans(10.5);
        line.cut_right(
            paint::text(ui.painter(), line, Align2::RIGHT_CENTER, name, font, MUTED).width(),
            5.0,
        );
        ui.painter().circle_filled(line.cut_right(7.0, 11.0).center(), 3.2, colour);
    }
    line
}
