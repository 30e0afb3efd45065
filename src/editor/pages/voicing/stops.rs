//! Each stop's level, tuning and dampers, and whether its pipes are loaded.

use std::collections::BTreeSet;

use egui::{Align2, Rect, Ui, vec2};

use crate::control::{Console, Source, Target};
use crate::editor::layout::{self, Cut, SCROLL_BAR, columns, middle};
use crate::editor::pages::keys::from_the_top;
use crate::editor::scene::Scene;
use crate::editor::theme::{FAINT, GAP, MUTED, PADDING, PANEL, RAISED, mix, sans, serif};
use crate::editor::widgets::{self, Dial, Drawstop, Form, Look, PushButton};
use crate::editor::{paint, words};
use crate::engine::Voicing;
use crate::organ::{ControlId, ControlKind, Id, LoadOptions};

const ROW_HEIGHT: f32 = 34.0;
const LEVEL_RANGE_DB: f32 = 18.0;
const TUNING_RANGE_CENTS: f32 = 50.0;

/// Remembers which stops are to be loaded differently.
#[derive(Default)]
pub struct Stops {
    /// The source that `switched` is about.
    source: Source,
    switched: BTreeSet<ControlId>,
}

/// The places of a row's division, stop, level, tuning, dampers and load switch.
fn cells(mut row: Rect) -> [Rect; 6] {
    let (division, stop) =
        (row.cut_left(0.13 * row.width(), GAP), row.cut_left(0.26 * row.width(), 20.0));
    let (loaded, damped) = (row.cut_right(76.0, GAP), row.cut_right(72.0, 16.0));
    let mut sliders = columns(row, 2, 16.0);
    let mut next = || sliders.next().unwrap_or(row);
    [division, stop, next(), next(), damped, loaded]
}

impl Stops {
    /// Shows the view, in a card's title line and inside.
    pub fn show(
        &mut self,
        ui: &mut Ui,
        [line, mut inside]: [Rect; 2],
        scene: &Scene,
        console: &Console,
    ) {
        if self.source != *console.source() {
            *self = Self { source: console.source().clone(), switched: BTreeSet::new() };
        }
        let organ = &console.organ().definition;
        // A hidden stop that a project has left out must be loadable again.
        let is_left_out = |id: &ControlId| console.source().options.unloaded.contains(id);
        let of_division = |manual| {
            let own = organ
                .controls
                .entries()
                .filter(move |(id, it)| it.manual == manual && (!it.hidden || is_left_out(id)));
            own.filter(|(_, control)| control.kind == ControlKind::Stop).map(|(id, _)| id)
        };
        let stops: Vec<ControlId> =
            from_the_top(organ).map(Some).chain([None]).flat_map(of_division).collect();

        self.actions(ui, line, scene, console, &stops);
        let mut heads = inside.cut_top(16.0, 2.0);
        if stops.len() as f32 * ROW_HEIGHT > inside.height() {
            heads.cut_right(SCROLL_BAR, 0.0);
        }
        for (cell, head) in cells(heads.shrink2(vec2(GAP, 0.0))).into_iter().zip([
            "Division",
            "Stop",
            "Level",
            "Tuning",
            "At key-up",
            "Memory",
        ]) {
            paint::caption(ui.painter(), cell, Align2::LEFT_CENTER, head);
        }
        layout::list(
            ui,
            "stops",
            inside,
            layout::Rows { count: stops.len(), height: ROW_HEIGHT },
            |ui, index, row| {
                if index % 2 == 0 {
                    ui.painter().rect_filled(row, 4.0, mix(PANEL, RAISED, 0.35));
                }
                self.row(ui, row.shrink2(vec2(GAP, 0.0)), scene, console, stops[index]);
            },
        );
    }

    fn actions(
        &mut self,
        ui: &Ui,
        mut line: Rect,
        scene: &Scene,
        console: &Console,
        stops: &[ControlId],
    ) {
        if !self.switched.is_empty() {
            let reload = PushButton::new("Reload the organ").look(Look::Primary);
            let place = line.cut_right(reload.width(ui), GAP);
            if reload.show(ui, place).clicked() {
                let before: BTreeSet<_> = self.source.options.unloaded.iter().copied().collect();
                let unloaded = before.symmetric_difference(&self.switched).copied().collect();
                let options = LoadOptions { unloaded, ..self.source.options.clone() };
                scene.session.open(Source { options, ..self.source.clone() });
            }
        }
        let is_voiced = stops.iter().any(|&id| console.voicing(id) != Voicing::default());
        if is_voiced
            && PushButton::new("Reset all").show(ui, line.cut_right(76.0, PADDING)).clicked()
        {
            scene.session.revise("reset", |console| {
                for &id in stops {
                    console.set_voicing(id, Voicing::default());
                }
            });
        }
        widgets::label(
            ui,
            line,
            "Saved with the project. Double-click a slider to reset it.",
            sans(11.5),
            FAINT,
        );
    }

    fn row(&mut self, ui: &Ui, row: Rect, scene: &Scene, console: &Console, id: ControlId) {
        let (name, drawstop) =
            (words::target(console, Target::Control(id)), Drawstop::of(console, id));
        let Drawstop { label, division, engaged, unloaded, .. } = drawstop;
        let [division_cell, stop, level, tuning, damped, loaded] = cells(row);
        widgets::label(ui, division_cell, division, serif(14.5), MUTED);
        if drawstop.show(ui, stop, Form::Tablet).on_hover_text(label).clicked() {
            scene.session.draw(id, !engaged);
        }

        let (mut voicing, mut is_reset) = (console.voicing(id), false);
        for (cell, value, range, what, unit) in [
            (level, &mut voicing.gain_db, LEVEL_RANGE_DB, "Level", "dB"),
            (tuning, &mut voicing.cents, TUNING_RANGE_CENTS, "Tuning", "ct"),
        ] {
            let dial = Dial {
                name: &format!("{what} of {name}"),
                salt: id.index(),
                value: (0.5 + 0.5 * *value / range).clamp(0.0, 1.0),
                default: 0.5,
                origin: 0.5,
                step: 0.25 / range,
                text: &format!("{} {unit}", words::signed(*value, 1)),
            };
            let turn = dial.slider(ui, middle(cell, 22.0));
            is_reset |= turn.response.double_clicked();
            if let Some(share) = turn.value {
                *value = (10.0 * range * (2.0 * share - 1.0)).round() / 10.0;
            }
        }
        if is_reset {
            scene.session.revise("reset", |console| console.set_voicing(id, voicing));
        } else if voicing != console.voicing(id) {
            console.set_voicing(id, voicing);
        }

        dampers(ui, middle(damped, 22.0), console, id, &name);
        if self.source.path.is_none() {
            widgets::label(ui, loaded, "Built in", sans(11.5), FAINT);
            return;
        }
        let wanted = unloaded == self.switched.contains(&id);
        let load = format!("Load {name}");
        let switch = PushButton::new(if wanted { "Loaded" } else { "Left out" })
            .named(&load, id.index())
            .on(wanted);
        let tip = "A stop that is left out is silent and takes no memory. It takes a reload.";
        if switch.show(ui, middle(loaded, 22.0)).on_hover_text(tip).clicked()
            && !self.switched.remove(&id)
        {
            self.switched.insert(id);
        }
    }
}

/// The switch for a stop whose sound dies away by itself. Any other has no use for it.
fn dampers(ui: &Ui, rect: Rect, console: &Console, id: ControlId, name: &str) {
    let organ = console.organ();
    let stops = organ.definition.controls[id].stops.iter().map(|&it| &organ.definition.stops[it]);
    let sounds = stops.flat_map(|stop| stop.pipes()).filter_map(|pipe| organ.sounds[pipe].as_ref());
    if sounds.flat_map(|sound| sound.attacks()).all(|choice| !choice.attack.loops().is_empty()) {
        return;
    }
    let (is_damped, name) = (console.is_damped(id), format!("Damp {name}"));
    let switch =
        PushButton::new(if is_damped { "Damped" } else { "Rings on" }).named(&name, id.index());
    let tip = "A damped stop falls silent at key-up, as a harpsichord does. Otherwise it rings on like a bell.";
    if switch.on(is_damped).show(ui, rect).on_hover_text(tip).clicked() {
        console.set_damped(id, !is_damped);
    }
}
