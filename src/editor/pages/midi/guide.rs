//! The guided set-up: one lesson after another, from the keyboards to the stops.

use egui::{Align2, Rect, Ui};

use crate::control::midi::Role;
use crate::control::{Console, MidiTarget, Target};
use crate::editor::bindings::target_name;
use crate::editor::layout::{Cut, columns, middle};
use crate::editor::pages::keys::from_the_top;
use crate::editor::paint;
use crate::editor::scene::Scene;
use crate::editor::theme::{FAINT, GAP, MUTED, ROW, SKY, TEXT, sans, serif};
use crate::editor::widgets::{self, Look, PushButton};

/// That of its card.
pub const HEIGHT: f32 = 176.0;
/// So many are asked for even on a smaller organ, since they serve the larger ones too.
const USUAL_KEYBOARDS: usize = 4;
const USUAL_SWELL_PEDALS: usize = 2;

/// The things of one kind, in the order in which they are asked for.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum GuideSection {
    Keyboards,
    Pedalboard,
    SwellPedals,
    Crescendo,
    Sequencer,
    Generals,
    CancelAndSet,
    Stops,
}

impl GuideSection {
    /// `None` for a role that is learned only on its own.
    fn of(role: Role, console: &Console) -> Option<Self> {
        let is_there = || role.part(console).is_some();
        Some(match role {
            Role::PEDALBOARD => Self::Pedalboard,
            Role::Keyboard(number) if number <= USUAL_KEYBOARDS || is_there() => Self::Keyboards,
            Role::Swell(number) if number <= USUAL_SWELL_PEDALS || is_there() => Self::SwellPedals,
            Role::Crescendo => Self::Crescendo,
            Role::Previous | Role::Next => Self::Sequencer,
            Role::General(_) => Self::Generals,
            Role::Cancel | Role::Set => Self::CancelAndSet,
            _ => return None,
        })
    }

    fn name(self) -> &'static str {
        match self {
            Self::Keyboards => "keyboards",
            Self::Pedalboard => "pedalboard",
            Self::SwellPedals => "swell pedals",
            Self::Crescendo => "crescendo",
            Self::Sequencer => "sequencer",
            Self::Generals => "generals",
            Self::CancelAndSet => "cancel and Set",
            Self::Stops => "stops",
        }
    }
}

fn steps(console: &Console) -> Vec<(GuideSection, MidiTarget)> {
    let of_role = |role| Some((GuideSection::of(role, console)?, MidiTarget::Role(role)));
    let mut steps: Vec<_> = Role::all().filter_map(of_role).collect();
    steps.sort_by_key(|&(section, _)| section);
    let organ = &console.organ().definition;
    for manual in from_the_top(organ).map(Some).chain([None]) {
        let is_its = |&id: &_| organ.controls[id].manual == manual;
        let shown = organ.controls.ids().filter(|&id| console.layout().controls[id].is_shown);
        let mut controls: Vec<_> = shown.filter(is_its).collect();
        controls.sort_by_key(|&id| organ.controls[id].kind as u8);
        let targets = controls.into_iter().map(|id| MidiTarget::Part(Target::Control(id).into()));
        steps.extend(targets.map(|it| (GuideSection::Stops, it)));
    }
    steps
}

/// Remembers the steps while they are gone through.
#[derive(Default)]
pub struct ConsoleGuide {
    /// Empty while it is not under way.
    steps: Vec<(GuideSection, MidiTarget)>,
    at: usize,
    /// The session's counts when this step began.
    lessons_learned: u64,
    organs_opened: u64,
    /// Whether the last run was taken to its end.
    is_finished: bool,
}

impl ConsoleGuide {
    /// Goes on from a lesson that was learned. One that was given up, or another organ, ends it.
    pub fn catch_up(&mut self, scene: &mut Scene) {
        let Some(&(_, target)) = self.steps.get(self.at) else { return };
        let is_its_lesson = scene.learner.is_some_and(|it| it.target == target);
        if scene.session.organs_opened() != self.organs_opened {
            self.steps.clear();
        } else if scene.session.lessons_learned() != self.lessons_learned {
            self.go_to(self.at + 1, scene);
            scene.learner = scene.session.follow_midi();
        } else if !is_its_lesson {
            self.steps.clear();
        }
    }

    fn go_to(&mut self, step: usize, scene: &Scene) {
        let (session, target) = (scene.session, self.steps.get(step).map(|&(_, it)| it));
        (self.at, self.is_finished) = (step, target.is_none());
        self.lessons_learned = session.lessons_learned();
        self.organs_opened = session.organs_opened();
        session.learn(target);
    }

    /// Shows its card.
    pub fn show(&mut self, ui: &Ui, rect: Rect, scene: &Scene) {
        let (line, inside) = paint::titled_card(ui.painter(), rect, "Your console");
        match (scene.console, self.steps.get(self.at)) {
            (None, _) => {
                let text = "A console is learned while an organ is open.";
                paint::paragraph(ui.painter(), inside, Align2::LEFT_TOP, text, FAINT);
            }
            (Some(console), None) => self.offer(ui, inside, scene, console),
            (_, Some(_)) => self.ask(ui, line, inside, scene),
        }
    }

    fn offer(&mut self, ui: &Ui, mut inside: Rect, scene: &Scene, console: &Console) {
        let roles: Vec<_> = Role::all().map(MidiTarget::Role).collect();
        let names = roles.iter().map(|&it| target_name(Some(console), it));
        let names: Vec<_> = ["Learn one thing…".to_owned()].into_iter().chain(names).collect();
        let place = middle(inside.cut_bottom(ROW + 8.0, 4.0), ROW);
        let (picked, _) = widgets::menu(ui, place, "Learn one thing", &names, 0);
        if let Some(index) = picked.and_then(|it| it.checked_sub(1)) {
            scene.session.learn(Some(roles[index]));
        }
        let starts = [
            ("Set up a console", Look::Primary, GuideSection::Keyboards),
            ("Learn the stops", Look::Plain, GuideSection::Stops),
        ];
        let places = columns(inside.cut_bottom(ROW, GAP), starts.len(), GAP);
        for ((name, look, first), place) in starts.into_iter().zip(places) {
            if PushButton::new(name).look(look).show(ui, place).clicked() {
                self.steps = steps(console);
                self.steps.retain(|&(section, _)| section >= first);
                self.go_to(0, scene);
            }
        }
        let text = match self.is_finished {
            true => {
                "That is all: draw a stop and play. Keep as default keeps the stops for new \
                projects on this organ."
            }
            false => {
                "Move each thing as it is asked for. Keyboards, pedals and pistons then serve \
                every organ, and stops this one."
            }
        };
        let covered = paint::paragraph(ui.painter(), inside, Align2::LEFT_TOP, text, MUTED);
        widgets::announce(ui, covered, text);
    }

    fn ask(&mut self, ui: &Ui, line: Rect, mut inside: Rect, scene: &Scene) {
        let ((section, target), count) = (self.steps[self.at], self.steps.len());
        let progress = format!("{} of {count}", self.at + 1);
        paint::text(ui.painter(), line, Align2::RIGHT_CENTER, &progress, sans(11.5), FAINT);
        let share = self.at as f32 / count as f32;
        widgets::bar(ui.painter(), middle(inside.cut_top(6.0, GAP), 4.0), share, SKY);
        let name = target_name(scene.console, target);
        widgets::label(ui, inside.cut_top(24.0, 2.0), &name, serif(19.0), TEXT);
        let prompt = scene.learner.map_or("", |it| it.prompt);
        widgets::label(ui, inside.cut_top(20.0, 2.0), prompt, sans(12.5), SKY);
        let hint = match scene.bindings.all().iter().find(|(each, _)| *each == target) {
            Some((_, binding)) => format!("Skip keeps {binding}"),
            None if section == GuideSection::Keyboards => {
                "Count from the lowest manual. Skip what you lack.".to_owned()
            }
            None => "Skip it if your console lacks it.".to_owned(),
        };
        widgets::label(ui, inside.cut_top(18.0, 0.0), &hint, sans(11.5), FAINT);

        let (mut row, mut next) = (middle(inside.cut_bottom(ROW + 8.0, 0.0), ROW), None);
        if PushButton::new("Done").look(Look::Primary).show(ui, row.cut_right(56.0, GAP)).clicked()
        {
            next = Some(count);
        }
        let back = row.cut_left(52.0, GAP);
        if self.at > 0 && PushButton::new("Back").show(ui, back).clicked() {
            next = Some(self.at - 1);
        }
        if PushButton::new("Skip").show(ui, row.cut_left(52.0, GAP)).clicked() {
            next = Some(self.at + 1);
        }
        let after = self.steps.partition_point(|&(each, _)| each <= section);
        let text = format!("Skip {}", section.name());
        let skip_all = PushButton::new(&text);
        let place = row.cut_left(skip_all.width(ui), 0.0);
        if (self.at + 2..count).contains(&after) && skip_all.show(ui, place).clicked() {
            next = Some(after);
        }
        if let Some(next) = next {
            self.go_to(next, scene);
        }
    }
}
