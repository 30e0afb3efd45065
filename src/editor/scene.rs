//! What every part of a frame draws from, and the widgets that are tied to the session: parameters
//! and MIDI learn.

use egui::{Key, Popup, PopupCloseBehavior, Rect, Response, Stroke, StrokeKind, Ui, vec2};
use nice_plug::prelude::{BoolParam, Enum, EnumParam, Param, ParamSetter};

use super::bindings::{ShownBindings, reach};
use super::feed::Feed;
use super::pictures::PanelPictures;
use super::theme::{PANEL, ROW, SKY};
use super::widgets::{self, Dial, PushButton, Turn};
use crate::control::{Console, ConsolePart, Learner, MidiTarget, Session};
use crate::engine::ReleaseMode;
use crate::organ::ManualId;

/// The names of the release modes, in the order of the parameter.
pub const RELEASE_MODES: [&str; 3] = ["Spectral", "Aligned", "Plain"];

/// What each of them does.
pub const RELEASE_MEANINGS: [&str; 3] = [
    "The release is joined on in phase, with each partial turned so that none cancels.",
    "The release is joined on in phase as a whole.",
    "The release starts at its first frame whatever the phase, to hear the difference.",
];

/// The session during one frame.
pub struct Scene<'a> {
    /// The instance.
    pub session: &'a Session,
    /// Takes the gestures on parameters.
    pub host: ParamSetter<'a>,
    /// The organ that is open.
    pub console: Option<&'a Console>,
    /// What the engine has shown.
    pub feed: &'a mut Feed,
    /// The key that the pointer holds down in this frame.
    pub held: Option<(ManualId, u8)>,
    /// What is being learned from MIDI.
    pub(crate) learner: Option<Learner>,
    /// What has been learned.
    pub bindings: &'a ShownBindings,
    /// The set's own console.
    pub(crate) pictures: &'a mut PanelPictures,
}

/// How a numeric parameter is offered.
pub struct Number<'a> {
    /// The number of steps across its range.
    pub steps: f32,
    /// The value in words.
    pub text: String,
    /// Whether its track starts at the default, and not at the lowest value.
    pub centred: bool,
    /// What it does.
    pub tip: &'a str,
}

impl Scene<'_> {
    /// A parameter as a dial of any shape. A right click lets a value be typed.
    pub fn dial<P: Param>(&self, parameter: &P, number: Number, shape: impl FnOnce(Dial) -> Turn) {
        let default = parameter.default_normalized_value();
        let Turn { value, response } = shape(Dial {
            name: parameter.name(),
            salt: 0,
            value: parameter.unmodulated_normalized_value(),
            default,
            origin: if number.centred { default } else { 0.0 },
            step: 1.0 / number.steps,
            text: &number.text,
        });
        if response.drag_started() {
            self.host.begin_set_parameter(parameter);
        }
        let value = value.map(|value| (value * number.steps).round() / number.steps);
        match value.or(typed(&response, parameter)).map(|value| parameter.preview_plain(value)) {
            Some(value) if response.dragged() => self.host.set_parameter(parameter, value),
            Some(value) => self.session.set(parameter, value),
            None => {}
        }
        if response.drag_stopped() {
            self.host.end_set_parameter(parameter);
        }
        response.on_hover_ui(|ui| {
            ui.label(number.tip);
            ui.weak("Double-click to reset. Right-click to type.");
        });
    }

    /// A parameter as a menu or as segments, which `shape` shows with the index of its value.
    pub fn choice<T: Enum + PartialEq + 'static>(
        &self,
        parameter: &EnumParam<T>,
        tip: &str,
        shape: impl FnOnce(&str, usize) -> (Option<usize>, Response),
    ) {
        let (picked, response) = shape(parameter.name(), parameter.value().to_index());
        if let Some(index) = picked {
            self.session.set(parameter, T::from_index(index));
        }
        response.on_hover_text(tip);
    }

    /// A parameter as a button that stays down.
    pub fn switch(&self, ui: &Ui, rect: Rect, parameter: &BoolParam, tip: &str) {
        let response = PushButton::new(parameter.name()).on(parameter.value()).show(ui, rect);
        if response.on_hover_text(tip).clicked() {
            self.session.set(parameter, !parameter.value());
        }
    }

    /// The output level.
    pub fn gain(&self, shape: impl FnOnce(Dial) -> Turn) {
        let gain = &self.session.parameters().gain;
        let text = format!("{} dB", super::words::signed(gain.value(), 1));
        let tip = "The output level. Lower it if the clip mark lights.";
        self.dial(gain, Number { steps: 160.0, text, centred: false, tip }, shape);
    }

    /// The switch that sends the output through the MDCT.
    pub fn resynthesis(&self, ui: &Ui, rect: Rect) {
        let tip = "Passes the output through MDCT and IMDCT, where the voicing curve acts. It adds latency.";
        self.switch(ui, rect, &self.session.parameters().resynthesis, tip);
    }

    /// The three kinds of release, side by side.
    pub fn release_modes(&self, ui: &Ui, rect: Rect) {
        let meanings = RELEASE_MODES.iter().zip(RELEASE_MEANINGS);
        let tip = meanings
            .map(|(mode, meaning)| format!("{mode}: {meaning}"))
            .collect::<Vec<_>>()
            .join("\n");
        let parameter: &EnumParam<ReleaseMode> = &self.session.parameters().release;
        self.choice(parameter, &tip, |name, at| {
            widgets::segments(ui, rect, name, &RELEASE_MODES, at)
        });
    }
}

/// The menu in which a value is typed. Returns it, normalised, once it is entered.
fn typed(response: &Response, parameter: &impl Param) -> Option<f32> {
    let id = response.id.with("typed");
    let menu =
        Popup::context_menu(response).close_behavior(PopupCloseBehavior::CloseOnClickOutside);
    let shown = menu.show(|ui| {
        let kept = ui.data(|data| data.get_temp(id)).filter(|_| !response.secondary_clicked());
        let mut text: String = kept.unwrap_or_default();
        let words = |value| parameter.normalized_value_to_string(value, false);
        let hint = format!("{} to {}{}", words(0.0), words(1.0), parameter.unit());
        let (_, rect) = ui.allocate_space(vec2(170.0, ROW));
        widgets::field(ui, rect, "Value", &mut text, &hint).request_focus();
        let figure = text.replace(',', ".").replace('−', "-");
        ui.data_mut(|data| data.insert_temp(id, text));
        let is_number = figure.trim().starts_with(|first: char| !first.is_alphabetic());
        let is_entered = ui.input(|input| input.key_pressed(Key::Enter));
        let value = parameter.string_to_normalized_value(&figure);
        value.filter(|value| is_entered && is_number && value.is_finite()).inspect(|_| ui.close())
    });
    shown?.inner
}

/// Gives a part of the console its MIDI learn menu, with `more` below, and marks it if it has
/// learned or is listening.
pub fn learnable(
    ui: &Ui,
    scene: &Scene,
    part: impl Into<ConsolePart>,
    response: &Response,
    more: impl FnOnce(&mut Ui),
) {
    let Some(console) = scene.console else { return };
    let (part, rect) = (part.into(), response.rect);
    if !ui.is_rect_visible(rect) {
        return;
    }
    let in_lesson = scene.learner.and_then(|it| it.target.part(console));
    if [in_lesson, console.learned().listening_part()].contains(&Some(part)) {
        ui.painter().rect_stroke(rect, 6.0, Stroke::new(2.0, SKY), StrokeKind::Middle);
    } else if scene.bindings.works(part) {
        ui.painter().circle(rect.right_top() + vec2(-4.0, 4.0), 3.0, SKY, Stroke::new(1.0, PANEL));
    }
    response.context_menu(|ui| {
        learn_menu(ui, scene, console, part);
        more(ui);
    });
}

fn learn_menu(ui: &mut Ui, scene: &Scene, console: &Console, part: ConsolePart) {
    let (usual, own) = (MidiTarget::usual(part, console), MidiTarget::Part(part));
    let tip = match usual {
        MidiTarget::Role(role) => format!("As {role}, for every organ."),
        MidiTarget::Part(_) => "For this organ.".to_owned(),
    };
    if ui.button("Learn MIDI").on_hover_text(tip).clicked() {
        scene.session.learn(Some(usual));
    }
    if usual != own && ui.button("Learn MIDI for this organ only").clicked() {
        scene.session.learn(Some(own));
    }
    for (target, binding) in scene.bindings.all().iter().filter(|it| [usual, own].contains(&it.0)) {
        let whose = if usual == own { String::new() } else { format!(" ({})", reach(*target)) };
        if ui.button(format!("Forget {binding}{whose}")).clicked() {
            scene.session.edit_binding(*target, binding, None);
        }
    }
}
