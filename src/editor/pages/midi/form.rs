//! The card in which one binding is edited. Nothing changes until it is applied.

use egui::{Align2, Color32, Rect, Ui};

use super::draft::{BindingDraft, RuleKind};
use super::fields::FieldGrid;
use crate::control::binding::Binding;
use crate::control::{Console, MidiTarget};
use crate::editor::bindings::target_name;
use crate::editor::layout::{Cut, middle};
use crate::editor::paint;
use crate::editor::scene::Scene;
use crate::editor::theme::{ALERT, BRASS, GAP, ROW, SKY, TEXT, serif};
use crate::editor::widgets::{self, Look, PushButton};

/// A binding, and what it is to become.
pub struct BindingForm {
    old: (MidiTarget, Binding),
    target: MidiTarget,
    draft: BindingDraft,
    /// What was last refused, and why.
    refusal: Option<((MidiTarget, Binding), &'static str)>,
}

impl BindingForm {
    pub fn new(old: (MidiTarget, Binding)) -> Self {
        Self { target: old.0, draft: BindingDraft::of(&old.1), old, refusal: None }
    }

    /// Whether its binding has gone meanwhile, by an undo or with its organ.
    pub fn is_stale(&self, scene: &Scene) -> bool {
        scene.console.is_none() || !scene.bindings.all().contains(&self.old)
    }

    /// Shows it, and says whether it is done with.
    pub fn show(&mut self, ui: &mut Ui, rect: Rect, scene: &Scene) -> bool {
        let Some(console) = scene.console else { return true };
        let (line, mut inside) = paint::titled_card(ui.painter(), rect, "Binding");
        widgets::label(ui, line, &target_name(scene.console, self.old.0), serif(15.0), TEXT);
        let mut grid = FieldGrid::new(ui, inside.cut_top(204.0, GAP));
        self.heading(&mut grid, scene, console);
        grid.next_row();
        grid.rule(&mut self.draft);

        let new = self.draft.binding();
        let (text, ink) = match (&new, &self.refusal) {
            (Err(reason), _) => (reason.clone(), ALERT),
            (Ok(new), Some(((target, refused), reason)))
                if (*target, refused) == (self.target, new) =>
            {
                (reason.to_string(), ALERT)
            }
            (Ok(new), _) => self.outcome(new, scene),
        };
        let place = inside.cut_top(52.0, GAP);
        let covered = paint::paragraph(ui.painter(), place, Align2::LEFT_TOP, &text, ink);
        widgets::announce(ui, covered, &text);

        let mut row = middle(inside.cut_top(ROW, 0.0), ROW);
        let mut is_clicked = |button: PushButton, tip| {
            let place = row.cut_left(button.width(ui).max(72.0), GAP);
            button.show(ui, place).on_hover_text(tip).clicked()
        };
        let look = if new.is_ok() { Look::Primary } else { Look::Plain };
        let is_applied = is_clicked(PushButton::new("Apply").look(look), "Replaces the binding.");
        let tip = "Keeps the binding, and adds this: a second button, or a lamp's own messages.";
        let is_added = is_clicked(PushButton::new("Add as another"), tip);
        let cancel = PushButton::new("Cancel").named("Cancel the edit", 0);
        is_clicked(cancel, "Leaves the binding as it was.")
            || (is_applied || is_added) && new.is_ok_and(|new| self.save(new, is_added, scene))
    }

    /// The kind of rule, the device, and the organs that it serves.
    fn heading(&mut self, grid: &mut FieldGrid, scene: &Scene, console: &Console) {
        let mut kinds = RuleKind::suited_to(self.target.gesture()).to_vec();
        kinds.extend(Some(RuleKind::of(&self.old.1.rule)).filter(|it| !kinds.contains(it)));
        let names: Vec<_> = kinds.iter().map(|it| it.name()).collect();
        let at = kinds.iter().position(|&it| it == self.draft.kind).unwrap_or(0);
        self.draft.kind = kinds[grid.menu("Rule", 1.2, &names, at)];

        let mut devices = vec![None];
        let named = scene.bindings.all().iter().map(|(_, it)| it.device.clone());
        let plugged_in = scene.session.midi().devices.plugged_in().into_iter().map(Some);
        for device in plugged_in.chain(named).chain([self.draft.device.clone()]) {
            if !devices.contains(&device) {
                devices.push(device);
            }
        }
        let names: Vec<_> =
            devices.iter().map(|it| it.as_deref().unwrap_or("Any device")).collect();
        let at = devices.iter().position(|it| *it == self.draft.device).unwrap_or(0);
        self.draft.device = devices[grid.menu("Device", 1.8, &names, at)].clone();

        let Some(part) = self.old.0.part(console) else { return };
        let targets = [MidiTarget::Part(part), MidiTarget::usual(part, console)];
        if targets[0] != targets[1] {
            let at = usize::from(self.target != targets[0]);
            self.target = targets[grid.menu("Serves", 1.0, &["This organ", "Every organ"], at)];
        }
    }

    /// The binding in words, with any other that the same move on the console works.
    fn outcome(&self, new: &Binding, scene: &Scene) -> (String, Color32) {
        let mut others = scene.bindings.all().iter().filter(|(it, _)| *it != self.old.0);
        match others.find(|(_, other)| other.clashes(new)) {
            Some(&(other, _)) => {
                let name = target_name(scene.console, other);
                (format!("{new}\nThe same message is bound to {name}."), BRASS)
            }
            None => (new.to_string(), SKY),
        }
    }

    /// Says whether it could.
    fn save(&mut self, new: Binding, keeps_old: bool, scene: &Scene) -> bool {
        let (session, new) = (scene.session, (self.target, new));
        if new == self.old && !keeps_old {
            return true;
        }
        if scene.bindings.all().contains(&new) {
            self.refusal = Some((new, "It has this binding already."));
            return false;
        }
        self.refusal = Some((new.clone(), "There is no room for another binding."));
        match keeps_old {
            false if new.0 == self.old.0 => session.edit_binding(new.0, &self.old.1, Some(new.1)),
            _ => session.add_binding(new.0, new.1, Some(&self.old).filter(|_| !keeps_old)),
        }
    }
}
