//! The time to build one frame of the editor, from input to triangles, on each page and on a large panel.
//!
//! The demo organ has every stop and coupler drawn, and ten keys go down and up again twice a
//! second. A sixtieth of a second is played between frames, outside the timing.

use std::hint::black_box;
use std::path::PathBuf;
use std::time::{Duration, Instant};

use criterion::Criterion;
use egui::{Context, Event, FullOutput, PointerButton, Pos2, RawInput, Rect, Shape, vec2};
use plenum::control::{Input, Player, Session};
use plenum::editor::{Editor, Places};

use crate::{fixtures, large_panel, obliging};

const KEYS: [u8; 10] = [36, 43, 48, 52, 55, 60, 64, 67, 72, 76];

struct Stage {
    context: Context,
    editor: Editor,
    player: Player,
    frames: u32,
}

impl Stage {
    fn new(organ: PathBuf, is_on_panel: bool) -> Self {
        let (session, player) = Session::new(Some(organ));
        session.wait(None);
        if !is_on_panel {
            // A project that names no panel opens on Plenum's view.
            session.restore(&session.save());
        }
        let console = session.console().expect("the organ opens");
        let controls = console.organ().definition.controls.entries();
        controls.filter(|(_, control)| !control.hidden).for_each(|(id, _)| session.draw(id, true));
        let context = Context::default();
        let editor = Editor::new(session, obliging::host(), Places::default(), &context);
        Self { editor: editor.expect("threads start"), context, player, frames: 0 }
    }

    fn play(&mut self) {
        let velocity = [(0, 100), (20, 0)].into_iter().find(|&(at, _)| at == self.frames % 30);
        let keys =
            KEYS.into_iter().filter_map(|key| Some((0, Input::Midi([0x90, key, velocity?.1]))));
        self.player.process(&mut [[&mut [0.0; 800], &mut [0.0; 800]]], keys);
    }

    fn draw(&mut self, events: Vec<Event>) -> FullOutput {
        self.frames += 1;
        let input = RawInput {
            screen_rect: Some(Rect::from_min_size(Pos2::ZERO, vec2(1400.0, 900.0))),
            time: Some(f64::from(self.frames) / 60.0),
            events,
            ..RawInput::default()
        };
        let mut output = self.context.run_ui(input, |ui| self.editor.show(ui));
        output.textures_delta.clear();
        output
    }

    fn turn_to(&mut self, page: &str) {
        let tab =
            self.draw(Vec::new()).shapes.into_iter().find_map(|clipped| match clipped.shape {
                Shape::Text(text) if text.galley.text() == page => Some(text.pos),
                _ => None,
            });
        let (pos, button) = (tab.expect("the page has a tab"), PointerButton::Primary);
        let press =
            |pressed| Event::PointerButton { pos, button, pressed, modifiers: <_>::default() };
        for event in [Event::PointerMoved(pos), press(true), press(false), Event::PointerGone] {
            drop(self.draw(vec![event]));
        }
    }

    /// Draws until the panel is on show with all its pictures.
    fn await_panel(&mut self) {
        let started = Instant::now();
        loop {
            let shapes = self.draw(Vec::new()).shapes;
            let has = |words: &str| {
                shapes
                    .iter()
                    .any(|it| matches!(&it.shape, Shape::Text(text) if text.galley.text() == words))
            };
            if has(large_panel::TITLE) && !has("Loading pictures…") {
                return;
            }
            assert!(started.elapsed() < Duration::from_secs(60), "the panel never came");
            std::thread::sleep(Duration::from_millis(10));
        }
    }

    fn timed_frame(&mut self) -> Duration {
        self.play();
        let started = Instant::now();
        let output = self.draw(Vec::new());
        black_box(self.context.tessellate(output.shapes, output.pixels_per_point));
        started.elapsed()
    }
}

pub fn benchmarks(criterion: &mut Criterion) {
    let (mut group, mut stage) = (criterion.benchmark_group("editor frame"), None);
    group
        .sample_size(30)
        .warm_up_time(Duration::from_secs(1))
        .measurement_time(Duration::from_secs(3));
    for page in [
        "Console", "Setter", "Spectrum", "Releases", "Voicing", "Room", "MIDI", "Settings",
        "Organs",
    ] {
        group.bench_function(page, |bencher| {
            let stage = stage.get_or_insert_with(|| Stage::new(fixtures::demo_path(), false));
            stage.turn_to(page);
            bencher.iter_custom(|frames| (0..frames).map(|_| stage.timed_frame()).sum());
        });
    }
    for (name, has_pictures) in [("Panel of pictures", true), ("Panel of stand-ins", false)] {
        let mut made = None;
        group.bench_function(name, |bencher| {
            let (stage, _) = made.get_or_insert_with(|| {
                let folder = tempfile::tempdir().expect("there is a temporary folder");
                let mut stage = Stage::new(large_panel::write(folder.path(), has_pictures), true);
                stage.await_panel();
                (stage, folder)
            });
            bencher.iter_custom(|frames| (0..frames).map(|_| stage.timed_frame()).sum());
        });
    }
    group.finish();
}
