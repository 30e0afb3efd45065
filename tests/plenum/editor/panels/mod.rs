//! A set's own panels on the Console page, with small ones that are written here.

mod choice;
mod pictures;
mod playing;

use std::fs;
use std::path::{Path, PathBuf};

use egui::{Pos2, Rect, vec2};
use image::{Rgba, RgbaImage};

use super::organs;
use super::rig::{Rig, eventually};

const MENU: &str = "View of the console";
const FLUTE: &str = "Great/Flûte 4'";
const PRINCIPAL: &str = "Great/Principal 8'";
/// The width and height of every panel.
const SIZE: [f32; 2] = [400.0, 200.0];

fn picture(folder: &Path, name: &str, [width, height]: [u32; 2]) {
    RgbaImage::from_pixel(width, height, Rgba([200, 100, 50, 255]))
        .save(folder.join(name))
        .unwrap();
}

/// An element at a place, with its type and any further keys apart by spaces. A `_` is a space.
pub fn element(x: u32, y: u32, keys: &str) -> String {
    format!("PositionX={x}\nPositionY={y}\nType={}\n", keys.replace(' ', "\n").replace('_', " "))
}

/// The chapel with elements on its main panel, and its principal alone on a second one. Switch 2 is on
/// while switch 1 is not.
fn write(folder: &Path, elements: &[String]) -> PathBuf {
    let path = organs::chapel(folder);
    let more = "[Organ]\nNumberOfPanels=1\nNumberOfSwitches=2\n";
    let mut text = fs::read_to_string(&path).unwrap().replace("[Organ]\n", more);
    text += "[Switch001]\nName=Wind\n[Switch002]\nName=Calm\nFunction=Not\nSwitch001=1\n";
    let side = [element(10, 10, "Stop Manual=1 Stop=2")];
    for (panel, (name, elements)) in [("Front", elements), ("Side", &side)].into_iter().enumerate()
    {
        text += &format!(
            "[Panel{panel:03}]\nName={name}\nHasPedals=N\nDispScreenSizeHoriz={}\nDispScreenSizeVert={}\n\
            NumberOfGUIElements={}\n",
            SIZE[0],
            SIZE[1],
            elements.len()
        );
        for (keys, number) in elements.iter().zip(1..) {
            text += &format!("[Panel{panel:03}Element{number:03}]\n{keys}");
        }
    }
    fs::write(&path, text).unwrap();
    path
}

/// The flute has pictures of 40 by 40 at (10, 10), so the set opens on its main panel.
pub fn pictured(folder: &Path, more: &[String]) -> PathBuf {
    picture(folder, "on.png", [40, 40]);
    picture(folder, "off.png", [40, 40]);
    let flute =
        element(10, 10, "Stop Manual=1 Stop=1 ImageOn=on.png ImageOff=off.png TextBreakWidth=0");
    write(folder, &[&[flute], more].concat())
}

impl Rig {
    fn on_panel(more: &[String]) -> Self {
        let mut rig = Self::on(|home| Some(pictured(home, more)));
        rig.await_panel();
        rig
    }

    /// Draws until a panel has all its pictures.
    fn await_panel(&mut self) {
        eventually("the panel", || {
            self.step();
            self.label("Panel ").is_some() && self.label("Loading pictures").is_none()
        });
    }

    /// Draws until the menu lists the set's panels, and picks one.
    fn pick_side(&mut self) {
        self.click(MENU);
        self.await_label("Side");
        self.click("Side");
        self.await_panel();
    }

    fn panel(&self) -> Rect {
        self.rect(&self.label("Panel ").unwrap())
    }

    /// Where one of the set's pixels is in the window.
    fn spot(&self, x: f32, y: f32) -> Pos2 {
        self.panel().min + vec2(x, y) * self.panel().width() / SIZE[0]
    }

    fn click_spot(&mut self, x: f32, y: f32) {
        let place = self.spot(x, y);
        self.press_at(place);
        self.ui.drop_at(place);
        self.step();
    }

    fn saved(&self) -> serde_json::Value {
        serde_json::to_value(self.session.save()).unwrap()
    }
}
