//! The live MDCT of the output over its spectrogram, with the voicing curve and the transform's
//! settings.

mod plot;
mod spectrogram;
mod voicing_curve;

use egui::{Align2, Rect, Ui, vec2};
use nice_plug::prelude::Enum;

use crate::control::FrameSize;
use crate::dsp::Cepstrum;
use crate::editor::feed::{Feed, SingleFrame};
use crate::editor::layout::Cut;
use crate::editor::paint;
use crate::editor::scene::Scene;
use crate::editor::theme::{GAP, PADDING, ROW, TEXT, sans};
use crate::editor::widgets::{self, PushButton};
use plot::Plot;

const VIEWS: [&str; 2] = ["Magnitude", "Signed"];
const WINDOWS: [&str; 3] = ["Sine", "KBD", "Vorbis"];
/// The envelope keeps the cepstrum up to this quefrency, and so smooths over partials that are
/// less than its inverse apart.
const ENVELOPE_SECONDS: f32 = 0.0012;

/// In a narrower bar the window's menu goes without its caption.
const ROOMY_BAR: f32 = 960.0;

/// What is drawn on the spectrum.
pub struct SpectrumPage {
    signed: bool,
    /// Whether the magnitude too comes from one frame for all octaves.
    one_frame: bool,
    peaks: bool,
    envelope: bool,
    /// The plan for the last size of frame.
    cepstrum: Option<Cepstrum>,
}

impl Default for SpectrumPage {
    fn default() -> Self {
        Self { signed: false, one_frame: false, peaks: true, envelope: true, cepstrum: None }
    }
}

/// The bare magnitude, for the console.
pub fn glance(ui: &Ui, rect: Rect, feed: &Feed) {
    paint::well(ui.painter(), rect);
    let mut inside = rect.shrink2(vec2(PADDING, 4.0));
    let axis = inside.cut_bottom(16.0, 0.0);
    let plot = Plot { rect: inside.with_min_y(inside.top() + 4.0), signed: false };
    plot.notes(ui.painter(), axis);
    plot.magnitude(ui.painter(), &feed.octaves.spectrum);
    plot.read_out(ui, &feed.octaves.spectrum, &feed.single_frame);
}

impl SpectrumPage {
    /// Shows the page.
    pub fn show(&mut self, ui: &Ui, mut rect: Rect, scene: &mut Scene) {
        let mut bar = rect.cut_top(ROW, GAP);
        transform(ui, &mut bar, scene);
        self.options(ui, bar, scene);

        let painter = ui.painter();
        paint::well(painter, rect);
        let mut inside = rect.shrink2(vec2(44.0, PADDING));
        let history = inside.cut_bottom(0.36 * inside.height(), 0.0);
        let axis = inside.cut_bottom(22.0, 0.0);
        let (plot, frame) = (Plot { rect: inside, signed: self.signed }, &scene.feed.single_frame);
        let spectrum =
            if self.shows_one_frame() { &frame.spectrum } else { &scene.feed.octaves.spectrum };
        plot.notes(painter, axis);
        plot.levels(painter);
        if self.peaks {
            plot.peaks(painter, spectrum);
        }
        match self.signed {
            true => plot.coefficients(painter, frame),
            false => plot.magnitude(painter, spectrum),
        }
        if let Some(envelope) = self.envelope_db(frame) {
            plot.envelope(painter, &envelope, frame.spectrum.spacing);
        }
        plot.read_out(ui, spectrum, frame);
        voicing_curve::show(ui, inside, scene);
        let spectrogram = match self.shows_one_frame() {
            true => &mut scene.feed.single_frame.spectrogram,
            false => &mut scene.feed.octaves.spectrogram,
        };
        spectrogram::show(ui, history, spectrogram);
    }

    fn shows_one_frame(&self) -> bool {
        self.one_frame || self.signed
    }

    fn options(&mut self, ui: &Ui, mut bar: Rect, scene: &mut Scene) {
        let place = bar.cut_left(widgets::segments_width(ui, &VIEWS), GAP);
        let (picked, response) = widgets::segments(ui, place, "View", &VIEWS, self.signed.into());
        response.on_hover_text(
            "Magnitude: MDCT and MDST together, which is steady for a steady tone.\n\
            Signed: the MDCT's own coefficients, which swing with the phase.",
        );
        self.signed = picked.map_or(self.signed, |view| view == 1);
        let mut one_frame = self.shows_one_frame();
        for (name, on, tip) in [
            (
                "One frame",
                &mut one_frame,
                "Uses the same frame at every pitch, as Signed and resynthesis do.\n\
                Otherwise each lower octave has a longer one, which tells its semitones apart.",
            ),
            ("Peaks", &mut self.peaks, "Holds the highest level at each pitch for a moment."),
            (
                "Envelope",
                &mut self.envelope,
                "The smooth shape of the spectrum, from its cepstrum.",
            ),
            ("Freeze", &mut scene.feed.frozen, "Stops both pictures. The sound goes on."),
        ] {
            let button = PushButton::new(name).on(*on);
            let place = bar.cut_left(button.width(ui), 4.0);
            *on ^= button.show(ui, place).on_hover_text(tip).clicked();
        }
        if one_frame != self.shows_one_frame() {
            (self.one_frame, self.signed) = (one_frame, false);
        }
    }

    fn envelope_db(&mut self, frame: &SingleFrame) -> Option<Vec<f32>> {
        let spectrum = &frame.spectrum;
        let size = spectrum.levels_db.len();
        if !self.envelope || spectrum.is_at_rest() {
            return None;
        }
        if self.cepstrum.as_ref().is_none_or(|cepstrum| cepstrum.size() != size) {
            self.cepstrum = Cepstrum::new(size).ok();
        }
        let rate = 2.0 * size as f32 * frame.bin_hz;
        let keep = ((ENVELOPE_SECONDS * rate) as usize).min(size / 4);
        let mut envelope = vec![0.0; size];
        self.cepstrum.as_mut()?.envelope(&spectrum.levels_db, keep, &mut envelope);
        Some(envelope)
    }
}

/// Cuts the settings of the transform, and the latency that they cost, off the right of `bar`.
fn transform(ui: &Ui, bar: &mut Rect, scene: &Scene) {
    let parameters = scene.session.parameters();
    let frames = parameters.settings().latency();
    let latency = match scene.feed.rate {
        Some(rate) => format!("{:.1} ms", 1000.0 * frames as f32 / rate),
        None => format!("{frames} fr."),
    };
    let window_caption = (bar.width() >= ROOMY_BAR).then_some("Window");
    let mut captioned = |name: Option<&str>, width| {
        let place = bar.cut_right(width, 6.0);
        if let Some(name) = name {
            let written = paint::caption(ui.painter(), *bar, Align2::RIGHT_CENTER, name);
            bar.cut_right(written.width(), PADDING);
        }
        place
    };
    let figure = captioned(Some("Latency"), 56.0);
    let (window, frame) = (captioned(window_caption, 76.0), captioned(Some("Frame"), 64.0));
    paint::text(ui.painter(), figure, Align2::LEFT_CENTER, &latency, sans(12.0), TEXT);
    widgets::announce(ui, figure, &format!("Latency: {latency}")).on_hover_text(format!(
        "{frames} frames, which the host is told of. Only resynthesis adds any."
    ));
    let tip = "The window of the MDCT. Sine has the narrowest peaks, and KBD the least leakage.";
    scene.choice(&parameters.window, tip, |name, at| widgets::menu(ui, window, name, &WINDOWS, at));
    let tip = "MDCT coefficients per frame. More tell close partials apart, and answer more slowly.\n\
        Unless One frame is lit, the lower octaves are drawn from longer frames.";
    scene.choice(&parameters.frame, tip, |name, at| {
        widgets::menu(ui, frame, name, FrameSize::variants(), at)
    });
    scene.resynthesis(ui, bar.cut_right(92.0, GAP));
}
