//! The divisions, each a card with its name and pistons beside its stops.
//!
//! The stops are the largest drawknobs that all fit. If none do, or their labels would not, they are
//! tablets under the name, and scroll.

use egui::{Rect, Ui, Vec2, vec2};

use super::pistons::{self, Pistons};
use crate::control::{Console, Piston, Target};
use crate::editor::layout::{self, Cut, SCROLL_BAR};
use crate::editor::pages::keys::from_the_top;
use crate::editor::scene::{Scene, learnable};
use crate::editor::theme::{BRASS, GAP, PADDING, serif};
use crate::editor::widgets::{self, Drawstop, Form};
use crate::editor::{paint, words};
use crate::organ::{ControlId, ManualId};

/// The side of a drawknob's cell: the least, the least that makes way for the spectrum, the most.
const KNOB_SIDES: [u16; 3] = [70, 82, 118];
/// The least width of a tablet, and its height.
const TABLET: Vec2 = vec2(136.0, 36.0);
/// Tablets for long labels grow by this step, up to this width.
const TABLET_GROWTH: [usize; 2] = [8, 424];
/// The room for a division's name above its tablets.
const NAME_WIDTH: f32 = 260.0;
const MARGIN: f32 = 4.0;
const TITLE: f32 = 26.0;

struct Division {
    manual: Option<ManualId>,
    controls: Vec<ControlId>,
    pistons: Pistons,
}

/// The divisions that have something to show, with their pistons set in rows of some width.
fn divisions(ui: &Ui, console: &Console, further: &[Piston], piston_room: f32) -> Vec<Division> {
    let organ = &console.organ().definition;
    let division = |manual: Option<ManualId>| {
        let own = console.shown_controls().filter(|&id| organ.controls[id].manual == manual);
        let mut controls: Vec<ControlId> = own.collect();
        controls.sort_by_key(|&id| organ.controls[id].kind as u8);
        let pistons =
            manual.map(|_| Pistons::arrange(ui, console, further, manual, piston_room, 20.0));
        (!controls.is_empty()).then_some(Division {
            manual,
            controls,
            pistons: pistons.unwrap_or_default(),
        })
    };
    from_the_top(organ).map(Some).chain([None]).filter_map(division).collect()
}

/// The least side of a knob on which every label can be read, if there is one, and the least width
/// of such a tablet. They are worked out once for an organ.
fn legible_sizes(ui: &Ui, console: &Console) -> (Option<u16>, f32) {
    let stops: Vec<_> = console.shown_controls().map(|id| Drawstop::of(console, id)).collect();
    let labels: Vec<_> = stops.iter().map(|stop| (stop.label, stop.kind as u8)).collect();
    let key = egui::Id::unique((labels, ui.pixels_per_point().to_bits()));
    ui.data(|data| data.get_temp(key)).unwrap_or_else(|| {
        let fit = |cell, form| stops.iter().all(|stop| stop.fits(ui.painter(), cell, form));
        let mut sides = (KNOB_SIDES[0]..=KNOB_SIDES[2]).step_by(2);
        let [step, widest] = TABLET_GROWTH;
        let mut widths = (TABLET.x as usize..widest).step_by(step).map(|width| width as f32);
        let sizes = (
            sides.find(|&side| fit(Vec2::splat(side.into()), Form::Knob)),
            widths.find(|&width| fit(vec2(width, TABLET.y), Form::Tablet)).unwrap_or(widest as f32),
        );
        ui.data_mut(|data| data.insert_temp(key, sizes));
        sizes
    })
}

/// Where everything goes.
pub struct StopLayout {
    divisions: Vec<Division>,
    /// The width of the names and pistons, and that of the stops.
    widths: [f32; 2],
    form: Form,
    cell: Vec2,
}

impl StopLayout {
    /// Fits an organ into `room`, leaving `wanted` of its height free if that costs little.
    pub fn plan(ui: &Ui, scene: &Scene, console: &Console, room: Vec2, wanted: f32) -> Self {
        let side = (0.17 * room.x).clamp(150.0, 210.0).round();
        let widths = [side, room.x - side - PADDING - GAP - MARGIN];
        let further = scene.session.further_pistons(console);
        let divisions_beside = divisions(ui, console, &further, side);
        let mut plan =
            Self { divisions: divisions_beside, widths, form: Form::Knob, cell: Vec2::ZERO };
        let (least, tablet_width) = legible_sizes(ui, console);
        let [_, ample, most] = KNOB_SIDES;
        let least = least.unwrap_or(most + 1);
        let ample = ample.max(least);
        let sides = |least, height| (least..=most).rev().map(move |side| (f32::from(side), height));
        for (side, height) in sides(ample, room.y - wanted).chain(sides(least, room.y)) {
            plan.cell = Vec2::splat(side);
            if plan.height() <= height && (plan.is_in_single_rows() || side <= ample.into()) {
                return plan;
            }
        }
        let width = room.x - SCROLL_BAR - 2.0 * GAP;
        let across = (width / tablet_width).floor().max(1.0);
        Self {
            divisions: divisions(ui, console, &further, width - NAME_WIDTH - 2.0 * GAP),
            widths: [NAME_WIDTH, width],
            form: Form::Tablet,
            cell: vec2((width / across).floor(), TABLET.y),
        }
    }

    fn across(&self) -> usize {
        ((self.widths[1] / self.cell.x) as usize).max(1)
    }

    fn is_in_single_rows(&self) -> bool {
        self.divisions.iter().all(|division| division.controls.len() <= self.across())
    }

    /// The controls in each row of a division, and the rows. Knobs are shared out evenly.
    fn grid(&self, division: &Division) -> [usize; 2] {
        let rows = division.controls.len().div_ceil(self.across());
        match self.form {
            Form::Knob => [division.controls.len().div_ceil(rows), rows],
            Form::Tablet => [self.across(), rows],
        }
    }

    fn height_of(&self, division: &Division) -> f32 {
        let stops = self.grid(division)[1] as f32 * self.cell.y;
        let pistons = division.pistons.height + MARGIN;
        match self.form {
            Form::Knob => stops.max(TITLE + pistons) + 2.0 * MARGIN,
            Form::Tablet => stops + TITLE.max(pistons) + 3.0 * MARGIN,
        }
    }

    /// The height of all the cards.
    pub fn height(&self) -> f32 {
        self.divisions.iter().map(|division| self.height_of(division) + GAP).sum::<f32>() - GAP
    }

    /// Shows the cards, which share any height to spare.
    pub fn show(
        &self,
        ui: &mut Ui,
        rect: Rect,
        scene: &Scene,
        console: &Console,
        scoped: &mut Option<Piston>,
    ) {
        let extra = ((rect.height() - self.height()) / self.divisions.len() as f32).max(0.0);
        layout::scrolled(ui, "divisions", rect, self.height(), |ui, mut rest| {
            for division in &self.divisions {
                self.card(
                    ui,
                    rest.cut_top(self.height_of(division) + extra, GAP),
                    division,
                    scene,
                    console,
                    scoped,
                );
            }
        });
    }

    fn card(
        &self,
        ui: &Ui,
        rect: Rect,
        division: &Division,
        scene: &Scene,
        console: &Console,
        scoped: &mut Option<Piston>,
    ) {
        let organ = &console.organ().definition;
        let name = words::division(organ, division.manual);
        paint::card(ui.painter(), rect);
        let mut inside = rect.shrink(MARGIN).with_min_x(rect.left() + PADDING);
        let (title, corner) = if self.form == Form::Knob {
            let side = inside.cut_left(self.widths[0], GAP);
            let mut side = layout::middle(side, TITLE + division.pistons.height + 4.0);
            (side.cut_top(TITLE, 1.0), side.min)
        } else {
            let mut line = inside.cut_top(TITLE.max(division.pistons.height + MARGIN), 0.0);
            inside.min.x = rect.left() + GAP;
            (line.cut_left(self.widths[0], GAP), line.min + vec2(0.0, 3.0))
        };
        widgets::label(ui, title, name, serif(19.0), BRASS);
        pistons::show(ui, corner, &division.pistons, scene, console, scoped);

        let [across, rows] = self.grid(division);
        let longest = self.divisions.iter().map(|each| self.grid(each)[0]).max().unwrap_or(1);
        let step = vec2((inside.width() / longest as f32).min(1.15 * self.cell.x), self.cell.y);
        let block = layout::middle(inside, rows as f32 * step.y);
        let top = if self.form == Form::Knob { block.min } else { inside.min };
        for (place, &id) in division.controls.iter().enumerate() {
            let corner = top + step * vec2((place % across) as f32, (place / across) as f32);
            let stop = Drawstop::of(console, id);
            let Drawstop { label, engaged, unloaded, .. } = stop;
            let response =
                stop.show(ui, Rect::from_min_size(corner.round(), step.round()), self.form);
            if !engaged && console.is_in_crescendo(console.crescendo_step(), id) {
                ui.painter().circle_filled(response.rect.left_top() + vec2(5.0, 5.0), 3.0, BRASS);
            }
            if response.clicked() {
                scene.session.draw(id, !engaged);
            }
            learnable(ui, scene, Target::Control(id), &response, |_| {});
            response.on_hover_ui(|ui| {
                ui.label(label);
                if unloaded && console.load_report().waiting.is_some() {
                    ui.weak("Its pipes are still loading.");
                } else if unloaded {
                    ui.weak("Not loaded: see Voicing.");
                }
            });
        }
    }
}
