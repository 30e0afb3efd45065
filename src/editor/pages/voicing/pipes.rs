//! The voicing of one rank and of each of its pipes, on a graph across the compass.

use egui::{Align2, Rect, Role, Sense, Ui, WidgetInfo, lerp, remap_clamp, vec2};

use crate::control::{Console, Voiced};
use crate::editor::layout::{self, Cut, columns, middle};
use crate::editor::scene::Scene;
use crate::editor::theme::{BRASS, FAINT, GAP, IVORY, MUTED, PADDING, ROW, sans};
use crate::editor::widgets::{self, Dial, PushButton};
use crate::editor::{paint, words};
use crate::engine::Trim;
use crate::organ::{Definition, Id, PipeId, Rank};

/// In the order of a [`Trim`]: the name, the unit, the lowest and highest value, and the step.
const ASPECTS: [(&str, &str, [f32; 2], f32); Trim::ASPECTS] = [
    ("Level", "dB", [-18.0, 18.0], 0.1),
    ("Tuning", "ct", [-50.0, 50.0], 0.1),
    ("Brightness", "dB", [-12.0, 12.0], 0.1),
    ("Balance", "%", [-100.0, 100.0], 1.0),
    ("Release length", "%", [-95.0, 0.0], 1.0),
];

/// Remembers what is being voiced.
#[derive(Default)]
pub struct PipeVoicingPage {
    rank: usize,
    /// Its place in the rank.
    pipe: usize,
    aspect: usize,
    /// The keys as they last were, so that only a new one picks its pipe.
    keys: [u128; Definition::MAX_MANUALS],
}

impl PipeVoicingPage {
    /// Shows the view, in a card's title line and inside.
    pub fn show(
        &mut self,
        ui: &mut Ui,
        [mut line, mut inside]: [Rect; 2],
        scene: &Scene,
        console: &Console,
    ) {
        self.follow_keys(scene, console);
        let Some(last) = console.ranks().len().checked_sub(1) else { return };
        self.rank = self.rank.min(last);
        let side = inside.cut_left((0.24 * inside.width()).min(280.0), PADDING);
        layout::list(
            ui,
            "ranks",
            side,
            layout::Rows { count: last + 1, height: ROW + 2.0 },
            |ui, index, row| {
                let name = &console.ranks()[index].name;
                if PushButton::new(name)
                    .named(&format!("Rank {name}"), index)
                    .on(index == self.rank)
                    .show(ui, middle(row, ROW))
                    .clicked()
                {
                    self.rank = index;
                }
            },
        );
        let rank = &console.ranks()[self.rank];
        self.pipe = self.pipe.min(rank.pipes.len() - 1);
        if PushButton::new("Reset the rank").show(ui, line.cut_right(104.0, PADDING)).clicked() {
            let all =
                rank.pipes.iter().map(|&pipe| Voiced::Pipe(pipe)).chain([Voiced::Rank(self.rank)]);
            scene.session.revise("reset", |console| {
                for voiced in all {
                    console.set_trim(voiced, Trim::default());
                }
            });
        }
        widgets::label(
            ui,
            line,
            "Play a key to pick its pipe. Drag across the graph to draw.",
            sans(11.5),
            FAINT,
        );

        let names = ASPECTS.map(|aspect| aspect.0);
        self.aspect =
            widgets::segments(ui, inside.cut_top(ROW + 2.0, GAP), "Aspect", &names, self.aspect)
                .0
                .unwrap_or(self.aspect);
        let pipe = rank.pipes[self.pipe];
        let sliders = [
            (Voiced::Rank(self.rank), "Whole rank".to_owned()),
            (Voiced::Pipe(pipe), format!("Pipe {}", note(console, pipe))),
        ];
        for (mut cell, (voiced, name)) in
            columns(inside.cut_bottom(24.0, GAP), 2, 20.0).zip(sliders)
        {
            paint::caption(ui.painter(), cell.cut_left(84.0, 0.0), Align2::LEFT_CENTER, &name);
            self.slider(ui, cell, scene, voiced, &name);
        }
        self.graph(ui, inside, scene, console, rank);
    }

    /// A key picks its pipe in this rank if a drawn stop plays that, or else in the first that one does.
    fn follow_keys(&mut self, scene: &Scene, console: &Console) {
        let (organ, before) =
            (console.definition(), std::mem::replace(&mut self.keys, scene.feed.gauges.keys));
        let drawn = organ.controls.entries().filter(|&(id, _)| console.is_drawn(id));
        let stops = drawn
            .flat_map(|(_, it)| &it.stops)
            .map(|&id| &organ.stops[id])
            .filter(|it| !it.is_noise);
        let played: Vec<PipeId> =
            stops
                .filter_map(|stop| {
                    let new = self.keys.get(stop.manual.index())? & !before[stop.manual.index()];
                    Some(stop.pipes_of(
                        organ.manuals[stop.manual].logical_key(new.checked_ilog2()? as i32)?,
                    ))
                })
                .flatten()
                .copied()
                .collect();
        let place = |index: usize| {
            Some((
                index,
                console.ranks().get(index)?.pipes.iter().position(|it| played.contains(it))?,
            ))
        };
        if let Some(found) = (!played.is_empty())
            .then(|| place(self.rank).or_else(|| (0..console.ranks().len()).find_map(place)))
            .flatten()
        {
            (self.rank, self.pipe) = found;
        }
    }

    fn set(&self, console: &Console, voiced: Voiced, share: f32) {
        let ((_, _, [low, high], step), mut trim) = (ASPECTS[self.aspect], console.trim(voiced));
        trim.0[self.aspect] = (lerp(low..=high, share) / step).round() * step;
        console.set_trim(voiced, trim);
    }

    fn share(&self, value: f32) -> f32 {
        let [low, high] = ASPECTS[self.aspect].2;
        remap_clamp(value, low..=high, 0.0..=1.0)
    }

    fn words(&self, value: f32) -> String {
        let (_, unit, _, step) = ASPECTS[self.aspect];
        format!("{} {unit}", words::signed(value, usize::from(step < 1.0)))
    }

    fn slider(&self, ui: &Ui, rect: Rect, scene: &Scene, voiced: Voiced, name: &str) {
        let Some(console) = scene.console else { return };
        let (value, zero) = (console.trim(voiced).0[self.aspect], self.share(0.0));
        let name = &format!("{}: {name}", ASPECTS[self.aspect].0);
        let dial = Dial {
            name,
            salt: 0,
            value: self.share(value),
            default: zero,
            origin: zero,
            step: 0.01,
            text: &self.words(value),
        };
        let turn = dial.slider(ui, rect);
        if turn.response.double_clicked() {
            self.reset(scene, voiced);
        } else if let Some(share) = turn.value {
            self.set(console, voiced, share);
        }
    }

    fn reset(&self, scene: &Scene, voiced: Voiced) {
        scene.session.revise("reset", |console| self.set(console, voiced, self.share(0.0)));
    }

    fn graph(&mut self, ui: &Ui, rect: Rect, scene: &Scene, console: &Console, rank: &Rank) {
        let (painter, mut plot) = (ui.painter(), rect.shrink2(vec2(PADDING, GAP)));
        paint::well(painter, rect);
        let (names, scale) = (plot.cut_bottom(14.0, 4.0), plot.cut_left(54.0, 4.0));
        let y = |value: f32| lerp(plot.bottom()..=plot.top(), self.share(value));
        let [low, high] = ASPECTS[self.aspect].2;
        for value in [low, low / 2.0, 0.0]
            .into_iter()
            .chain([high / 2.0, high].into_iter().filter(|_| high > 0.0))
        {
            paint::level_line(painter, [plot, scale], y(value), value == 0.0, &self.words(value));
        }
        let width = plot.width() / rank.pipes.len() as f32;
        for (index, &pipe) in rank.pipes.iter().enumerate() {
            let (left, value) = (
                plot.left() + width * index as f32,
                console.trim(Voiced::Pipe(pipe)).0[self.aspect],
            );
            let bar = Rect::from_x_y_ranges(
                left + 0.15 * width..=left + 0.85 * width,
                y(value.max(0.0)) - 1.5..=y(value.min(0.0)) + 1.5,
            );
            painter.rect_filled(bar, 1.0, if index == self.pipe { IVORY } else { BRASS });
            if console.definition().pipes[pipe].key.rem_euclid(12) == 0 {
                let place = Rect::from_center_size(
                    [bar.center().x, names.center().y].into(),
                    vec2(30.0, 14.0),
                );
                paint::text(
                    painter,
                    place,
                    Align2::CENTER_CENTER,
                    &note(console, pipe),
                    sans(10.5),
                    MUTED,
                );
            }
        }

        let response = ui.interact(plot, ui.make_persistent_id("graph"), Sense::click_and_drag());
        response.widget_info(|| WidgetInfo::labeled(Role::Canvas, true, "Voicing graph"));
        let Some(pointer) = response.interact_pointer_pos() else { return };
        let place = |x: f32| (((x - plot.left()) / width) as usize).min(rank.pipes.len() - 1);
        self.pipe = place(pointer.x);
        if response.double_clicked() {
            self.reset(scene, Voiced::Pipe(rank.pipes[self.pipe]));
        } else if response.dragged() {
            // A fast stroke passes several pipes between two frames.
            let (from, share) = (
                place(pointer.x - response.drag_delta().x),
                remap_clamp(pointer.y, plot.bottom()..=plot.top(), 0.0..=1.0),
            );
            for &it in rank.pipes[from.min(self.pipe)..=from.max(self.pipe)].iter() {
                self.set(console, Voiced::Pipe(it), share);
            }
        }
    }
}

fn note(console: &Console, pipe: PipeId) -> String {
    words::note(console.definition().pipes[pipe].key)
}
