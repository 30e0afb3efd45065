//! The remote's part of the settings: a small card, which opens into its link and its QR code.

use egui::{Align2, Color32, Mesh, Rect, Ui, Vec2, vec2};
use qrcodegen::{QrCode, QrCodeEcc};

use crate::control::{RemoteRequest, RemoteStatus, Session};
use crate::editor::layout::Cut;
use crate::editor::paint;
use crate::editor::theme::{ALERT, FAINT, GAP, MUTED, PADDING, ROW, TEXT, sans};
use crate::editor::widgets::{self, Look, PushButton};

pub const CARD_WIDTH: f32 = 150.0;
/// The white round a QR code, in modules, as its standard asks.
const QUIET_ZONE: i32 = 4;

/// What is remembered while the window is open.
#[derive(Clone, Copy, Default)]
struct RemoteSection {
    is_open: bool,
    /// Which of the links is on show.
    link: usize,
    is_renewing: bool,
}

fn remembered<T>(ui: &Ui, work: impl FnOnce(&mut RemoteSection) -> T) -> T {
    let id = ui.make_persistent_id("remote");
    let mut section = ui.data(|data| data.get_temp(id)).unwrap_or_default();
    let result = work(&mut section);
    ui.data_mut(|data| data.insert_temp(id, section));
    result
}

/// Shows how the remote stands, and the button that opens the rest.
pub fn card(ui: &Ui, rect: Rect, status: &RemoteStatus) {
    let (_, mut inside) = paint::titled_card(ui.painter(), rect, "Remote");
    let button = PushButton::new("Set up…").named("Set up the remote", 0);
    if button.show(ui, inside.cut_bottom(ROW + 2.0, GAP).translate(vec2(0.0, -4.0))).clicked() {
        remembered(ui, |it| it.is_open = true);
    }
    let (text, ink) = match (status.links.is_empty(), status.local_network) {
        (true, _) if status.trouble.is_some() => ("It is not working.", ALERT),
        (true, _) => ("Off. It works the stops from a tablet, or with a screen reader.", FAINT),
        (false, false) => ("On, for this computer.", TEXT),
        (false, true) => ("On, for the local network.", TEXT),
    };
    say(ui, &mut inside, text, ink);
}

/// Shows the section in place of the other settings, if it is open, and says whether it is.
pub fn show_if_open(ui: &Ui, rect: Rect, session: &Session) -> bool {
    remembered(ui, |section| {
        let status = session.remote_status().filter(|_| section.is_open);
        status.map(|status| section.show(ui, rect, session, &status)).is_some()
    })
}

/// Cuts a paragraph off the top.
fn say(ui: &Ui, rect: &mut Rect, text: &str, ink: Color32) {
    let covered = paint::paragraph(ui.painter(), *rect, Align2::LEFT_TOP, text, ink);
    widgets::announce(ui, covered, text);
    rect.cut_top(covered.height(), PADDING);
}

fn captioned(ui: &Ui, rect: &mut Rect, name: &str) -> Rect {
    paint::caption(ui.painter(), rect.cut_top(16.0, 3.0), Align2::LEFT_CENTER, name);
    rect.cut_top(ROW + 2.0, GAP)
}

impl RemoteSection {
    fn show(&mut self, ui: &Ui, rect: Rect, session: &Session, status: &RemoteStatus) {
        let (mut line, mut inside) = paint::titled_card(ui.painter(), rect, "Remote");
        if PushButton::new("Back to the settings").show(ui, line.cut_right(150.0, 0.0)).clicked() {
            *self = Self { link: self.link, ..Self::default() };
        }
        let side = (inside.height() - PADDING).min(0.4 * inside.width()).min(420.0);
        let code = inside.cut_right(side, 2.0 * PADDING).cut_top(side, 0.0);
        inside.max.x = inside.right().min(inside.left() + 620.0);
        let purpose = "Work the stops in a browser: from a tablet at the keyboards, or with a screen \
            reader. This is a setting of the computer, and no project turns it on.";
        say(ui, &mut inside, purpose, MUTED);
        choices(ui, &mut inside, session, status);
        if let Some(trouble) = &status.trouble {
            say(ui, &mut inside, trouble, ALERT);
        }
        self.link = self.link.min(status.links.len().saturating_sub(1));
        if let Some(link) = status.links.get(self.link) {
            qr_code(ui, code, link);
            self.link(ui, &mut inside, link, status);
            self.key(ui, &mut inside, session);
        }
    }

    fn link(&mut self, ui: &Ui, inside: &mut Rect, link: &str, status: &RemoteStatus) {
        let place = captioned(ui, inside, "Link");
        paint::well(ui.painter(), place);
        widgets::label(ui, place.shrink2(vec2(GAP, 0.0)), link, sans(12.0), TEXT);
        let mut row = inside.cut_top(ROW + 2.0, PADDING);
        let copy = PushButton::new("Copy the link").look(Look::Primary);
        if copy.show(ui, row.cut_left(120.0, GAP)).clicked() {
            ui.ctx().copy_text(link.to_owned());
        }
        if status.links.len() > 1 {
            let names = Vec::from_iter(status.links.iter().filter_map(|it| it.split('/').nth(2)));
            let (picked, response) =
                widgets::menu(ui, row.cut_left(200.0, 0.0), "Address", &names, self.link);
            response
                .on_hover_text("This computer's addresses. Take the one on the tablet's network.");
            self.link = picked.unwrap_or(self.link);
        }
    }

    fn key(&mut self, ui: &Ui, inside: &mut Rect, session: &Session) {
        let mut row = captioned(ui, inside, "Key");
        if !self.is_renewing {
            let renew = PushButton::new("Renew the key…");
            self.is_renewing = renew.show(ui, row.cut_left(120.0, GAP)).clicked();
            return say(
                ui,
                inside,
                "The link holds the key. Whoever has it can work the organ.",
                FAINT,
            );
        }
        if PushButton::new("Keep the key").show(ui, row.cut_left(120.0, GAP)).clicked() {
            self.is_renewing = false;
        }
        if PushButton::new("Renew").look(Look::Danger).show(ui, row.cut_left(80.0, 0.0)).clicked() {
            session.ask_remote(RemoteRequest::RenewKey);
            self.is_renewing = false;
        }
        say(
            ui,
            inside,
            "Every browser and script will need the new link, for every instance.",
            TEXT,
        );
    }
}

fn choices(ui: &Ui, inside: &mut Rect, session: &Session, status: &RemoteStatus) {
    if status.is_fixed {
        say(ui, inside, "PLENUM_REMOTE has turned it on, and says where it listens.", TEXT);
    } else {
        let mut row = inside.cut_top(ROW + 2.0, PADDING);
        let (place, at) = (row.cut_left(120.0, GAP), status.is_on.into());
        if let (Some(picked), _) = widgets::segments(ui, place, "Remote", &["Off", "On"], at) {
            session.ask_remote(RemoteRequest::Turn { is_on: picked == 1 });
        }
        let (place, at) = (row.cut_left(260.0, 0.0), status.local_network.into());
        let options = ["This computer", "Local network"];
        if let (Some(picked), _) = widgets::segments(ui, place, "Open to", &options, at) {
            session.ask_remote(RemoteRequest::Reach { local_network: picked == 1 });
        }
    }
    let text = match status.local_network {
        true => "The traffic is not encrypted, so use a network that you trust.",
        false => "Only this computer can reach it. A tablet needs the local network.",
    };
    say(ui, inside, text, FAINT);
}

/// Each module is a whole number of pixels, with hard edges.
fn qr_code(ui: &Ui, room: Rect, link: &str) {
    let Ok(code) = QrCode::encode_text(link, QrCodeEcc::Medium) else { return };
    let (modules, scale) = (code.size() + 2 * QUIET_ZONE, ui.pixels_per_point());
    let module = (room.width() * scale / modules as f32).floor() / scale;
    let corner = (room.min * scale).round() / scale;
    let square = |x: i32, y: i32, side: i32| {
        let corner = corner + module * vec2(x as f32, y as f32);
        Rect::from_min_size(corner, Vec2::splat(module * side as f32))
    };
    let mut mesh = Mesh::default();
    mesh.add_colored_rect(square(0, 0, modules), Color32::WHITE);
    for (x, y) in (0..code.size()).flat_map(|y| (0..code.size()).map(move |x| (x, y))) {
        if code.get_module(x, y) {
            mesh.add_colored_rect(square(x + QUIET_ZONE, y + QUIET_ZONE, 1), Color32::BLACK);
        }
    }
    ui.painter().add(mesh);
    widgets::announce(ui, square(0, 0, modules), "QR code of the link");
}
