//! The program in a home of its own, a virtual screen for it, and a way to tell what it plays.

use std::f32::consts::TAU;
use std::fs::{self, File};
use std::io::{BufRead, BufReader};
use std::path::PathBuf;
use std::process::{Child, Command, Stdio};

use egui::{Pos2, vec2};
use serde_json::Value;
use tempfile::TempDir;

use crate::editor::rig::eventually;
use crate::editor::window::Shot;

/// A process that is ended when this is dropped.
pub struct Running(pub Child);

impl Running {
    pub fn spawn(command: &mut Command) -> Self {
        Self(
            command
                .spawn()
                .unwrap_or_else(|it| panic!("{command:?}: {it}; `cargo xtask test` installs it")),
        )
    }

    /// Asks it to end, and says whether it did so without an error.
    pub fn end(&mut self) -> bool {
        if self.0.try_wait().unwrap().is_none() {
            Command::new("sh").args(["-c", &format!("kill {}", self.0.id())]).status().unwrap();
        }
        for _ in 0..2000 {
            if let Some(status) = self.0.try_wait().unwrap() {
                return status.success();
            }
            std::thread::sleep(std::time::Duration::from_millis(10));
        }
        _ = (self.0.kill(), self.0.wait());
        false
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        self.end();
    }
}

/// Settings, an empty configuration of ALSA, and a screen.
pub struct Home {
    screen: Option<(Running, String)>,
    folder: TempDir,
}

impl Home {
    pub fn without_screen() -> Self {
        let home = Self { screen: None, folder: tempfile::tempdir().unwrap() };
        home.write("asoundrc", "");
        home
    }

    pub fn new() -> Self {
        let mut home = Self::without_screen();
        let mut xvfb = Command::new("Xvfb");
        xvfb.args("-displayfd 1 -nolisten tcp -noreset -screen 0 1200x760x24 -fbdir".split(' '));
        let mut xvfb = Running::spawn(xvfb.arg(home.folder.path()).stdout(Stdio::piped()));
        let number =
            BufReader::new(xvfb.0.stdout.as_mut().unwrap()).lines().next().unwrap().unwrap();
        home.screen = Some((xvfb, format!(":{number}")));
        home
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    pub fn write(&self, name: &str, text: &str) {
        fs::write(self.path("draft"), text).unwrap();
        fs::rename(self.path("draft"), self.path(name)).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap_or_default()
    }

    pub fn json(&self, name: &str) -> Value {
        serde_json::from_str(&self.read(name)).unwrap_or_default()
    }

    /// It knows no JACK server but the test's own, and no sound card.
    pub fn command(&self, flags: &[&str]) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_plenum-standalone"));
        let folders =
            ["HOME", "PLENUM_SETTINGS", "PLENUM_CACHE", "XDG_CONFIG_HOME", "XDG_CACHE_HOME"];
        command.args(flags).envs(folders.map(|name| (name, self.folder.path())));
        command
            .env("ALSA_CONFIG_PATH", self.path("asoundrc"))
            .env("JACK_DEFAULT_SERVER", "plenum-test-none");
        command.env_remove("PLENUM_ORGAN").env_remove("NICE_LOG").env_remove("DISPLAY");
        command.envs(self.screen.iter().map(|it| ("DISPLAY", &it.1)));
        command.stderr(File::create(self.path("log")).unwrap());
        command
    }

    pub fn await_log(&self, words: &str) {
        eventually(words, || self.read("log").contains(words));
    }

    pub fn xdotool(&self, arguments: &str) {
        let mut xdotool = Command::new("xdotool");
        xdotool.args(arguments.split(' ')).env("DISPLAY", &self.screen.as_ref().unwrap().1);
        assert!(xdotool.status().unwrap().success(), "xdotool {arguments}");
    }

    pub fn click(&self, [x, y]: [u32; 2]) {
        self.xdotool(&format!("mousemove {x} {y} sleep 0.3 click 1 sleep 0.3"));
    }

    pub fn shot(&self) -> Shot {
        Shot::take(self.folder.path(), vec2(1200.0, 760.0))
    }

    pub fn await_colour(&self, what: &str, place: Pos2, colour: [u8; 3]) {
        eventually(what, || self.shot().at(place) == colour);
    }

    /// Waits for the line under the tabs, and opens the page of devices in a window of the usual size.
    pub fn open_devices(&self) {
        eventually("the window", || self.shot().at(egui::pos2(600.0, 45.0)) != [0; 3]);
        eventually("the page of devices", || {
            self.click([990, 742]);
            self.shot().at(egui::pos2(300.0, 121.0)) == [0x31, 0x29, 0x23]
        });
    }
}

impl Drop for Home {
    fn drop(&mut self) {
        if std::thread::panicking() {
            eprintln!("The program said:\n{}", self.read("log"));
        }
    }
}

/// Whether the last fifth of a second has a key's fundamental in it, above -54 dB.
pub fn sounds(samples: &[f32], rate: f32, note: u8) -> bool {
    let length = rate as usize / 5;
    let Some(start) = samples.len().checked_sub(length) else { return false };
    let step = TAU * 440.0 * ((f32::from(note) - 69.0) / 12.0).exp2() / rate;
    let part = |wave: fn(f32) -> f32| {
        let window = |index: usize| 1.0 - (TAU * index as f32 / length as f32).cos();
        let terms = samples[start..].iter().enumerate();
        terms.map(|(index, it)| it * window(index) * wave(step * index as f32)).sum::<f32>()
    };
    2.0 * part(f32::sin).hypot(part(f32::cos)) / length as f32 > 0.002
}
