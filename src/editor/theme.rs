//! The look of the window: dark oak, ivory and brass, with a serif for the organ's own names.

use std::sync::Arc;

use egui::style::ScrollStyle;
use egui::{
    Color32, Context, CornerRadius, FontData, FontDefinitions, FontFamily, FontId, Margin, Shadow,
    Stroke, Style, TextStyle, Theme, vec2,
};

use crate::remote::serif_font;

/// The background.
pub const CASE: Color32 = Color32::from_rgb(0x15, 0x11, 0x0F);
/// Cards and bars.
pub const PANEL: Color32 = Color32::from_rgb(0x21, 0x1B, 0x17);
/// Things that can be pressed.
pub const RAISED: Color32 = Color32::from_rgb(0x31, 0x29, 0x23);
/// Plots and fields.
pub const WELL: Color32 = Color32::from_rgb(0x0B, 0x09, 0x09);
/// Edges.
pub const LINE: Color32 = Color32::from_rgb(0x3D, 0x33, 0x2B);
/// The grid of a plot.
pub const GRID: Color32 = Color32::from_rgb(0x23, 0x1E, 0x1B);
/// What is to be read first.
pub const TEXT: Color32 = Color32::from_rgb(0xEE, 0xE5, 0xD4);
/// Labels.
pub const MUTED: Color32 = Color32::from_rgb(0xB0, 0xA3, 0x90);
/// Scales and hints.
pub const FAINT: Color32 = Color32::from_rgb(0x8A, 0x7E, 0x6E);
/// Whatever is on, and the sustain.
pub const BRASS: Color32 = Color32::from_rgb(0xE3, 0xB2, 0x5C);
/// Keys and drawn stops.
pub const IVORY: Color32 = Color32::from_rgb(0xF8, 0xF0, 0xDC);
/// Writing on ivory or brass.
pub const INK: Color32 = Color32::from_rgb(0x26, 0x1B, 0x10);
/// Releases and key-ups.
pub const VERDIGRIS: Color32 = Color32::from_rgb(0x66, 0xCC, 0xB6);
/// The voicing curve, loops and MIDI.
pub const SKY: Color32 = Color32::from_rgb(0x8D, 0xB4, 0xF0);
/// Errors and clipping.
pub const ALERT: Color32 = Color32::from_rgb(0xF0, 0x7C, 0x68);

/// The space between cards, and round them.
pub const GAP: f32 = 8.0;
/// The space inside a card.
pub const PADDING: f32 = 12.0;
/// The height of a button.
pub const ROW: f32 = 26.0;
/// The corner of a card.
pub const RADIUS: f32 = 7.0;

const SERIF: &str = "serif";
/// The place of DejaVu Sans Mono among the fonts of `typst_assets`.
const SIGNS_INDEX: usize = 16;

/// The face of labels and figures.
pub fn sans(size: f32) -> FontId {
    FontId::proportional(size)
}

/// The face of stops, divisions and titles.
pub fn serif(size: f32) -> FontId {
    FontId::new(size, FontFamily::Name(SERIF.into()))
}

/// The colour that lies a `share` of the way from one to another.
pub fn mix(from: Color32, to: Color32, share: f32) -> Color32 {
    from.lerp_to_gamma(to, share.clamp(0.0, 1.0))
}

/// Gives a context the fonts and the style. They hold from its next frame on.
pub fn install(context: &Context) {
    context.set_fonts(fonts());
    context.set_theme(Theme::Dark);
    context.style_mut_of(Theme::Dark, restyle);
    // The host sizes the window, and would not follow a zoom.
    context.options_mut(|options| options.zoom_with_keyboard = false);
}

/// Each face falls back on the other, and then on a third for signs such as ♯ and ♭.
fn fonts() -> FontDefinitions {
    let mut fonts = FontDefinitions::empty();
    // Picked by a constant, the crate's other fonts are left out of the binary.
    let signs = typst_assets::fonts().nth(SIGNS_INDEX).unwrap_or(ttf_inter::REGULAR);
    for (name, bytes) in [("sans", ttf_inter::REGULAR), (SERIF, serif_font()), ("signs", signs)] {
        fonts.font_data.insert(name.into(), Arc::new(FontData::from_static(bytes)));
    }
    for (family, faces) in [
        (FontFamily::Proportional, ["sans", SERIF, "signs"]),
        (FontFamily::Name(SERIF.into()), [SERIF, "sans", "signs"]),
        (FontFamily::Monospace, ["signs", "sans", SERIF]),
    ] {
        fonts.families.insert(family, faces.map(String::from).into());
    }
    fonts
}

/// Dresses the few widgets that egui paints: menus, tooltips, text fields and scroll bars.
fn restyle(style: &mut Style) {
    for kind in [TextStyle::Body, TextStyle::Button] {
        style.text_styles.insert(kind, sans(12.5));
    }
    style.interaction.selectable_labels = false;
    style.interaction.tooltip_delay = 0.45;
    style.spacing.item_spacing = vec2(GAP, 4.0);
    style.spacing.button_padding = vec2(10.0, 5.0);
    style.spacing.interact_size.y = 24.0;
    style.spacing.menu_margin = Margin::same(8);
    style.spacing.tooltip_width = 320.0;
    style.spacing.scroll = ScrollStyle { bar_width: 6.0, ..ScrollStyle::solid() };

    let visuals = &mut style.visuals;
    visuals.panel_fill = CASE;
    visuals.window_fill = mix(PANEL, RAISED, 0.5);
    visuals.window_stroke = Stroke::new(1.0, mix(LINE, BRASS, 0.15));
    visuals.menu_corner_radius = CornerRadius::same(6);
    visuals.popup_shadow =
        Shadow { offset: [0, 5], blur: 18, spread: 0, color: Color32::from_black_alpha(150) };
    visuals.extreme_bg_color = WELL;
    visuals.weak_text_color = Some(FAINT);
    visuals.selection.bg_fill = mix(PANEL, BRASS, 0.3);
    visuals.selection.stroke = Stroke::new(1.0, mix(BRASS, IVORY, 0.4));
    visuals.text_cursor.stroke = Stroke::new(1.5, BRASS);
    // A blinking cursor would keep an idle window repainting.
    visuals.text_cursor.blink = false;
    let widgets = &mut visuals.widgets;
    for (widget, light) in [
        (&mut widgets.noninteractive, 0.0),
        (&mut widgets.inactive, 0.05),
        (&mut widgets.open, 0.1),
        (&mut widgets.hovered, 0.15),
        (&mut widgets.active, 0.25),
    ] {
        widget.bg_fill = mix(LINE, BRASS, 2.0 * light);
        widget.weak_bg_fill = mix(RAISED, BRASS, light);
        widget.bg_stroke = Stroke::new(1.0, mix(LINE, BRASS, light));
        widget.fg_stroke = Stroke::new(1.0, TEXT);
        widget.corner_radius = CornerRadius::same(5);
        widget.expansion = 0.0;
    }
}
