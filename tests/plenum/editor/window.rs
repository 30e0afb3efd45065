//! The real window, drawn by OpenGL on a virtual X screen and worked with a real pointer.
//!
//! It leaves a screenshot of each page in `target/tmp/editor`.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Duration;
use std::{env, fs};

use egui::{Pos2, Vec2, pos2, vec2};
use nice_plug::editor::{Editor, EditorHandle};
use plenum::control::{Input, Player, Session};

use super::rig::{PAGES, Rig, eventually};
use crate::hosts::obliging;
use crate::organ::fixtures::demo_path;

/// Names the folder with the screen's frame buffer, in the process that runs on that screen.
const SCREEN: &str = "PLENUM_TEST_SCREEN";
/// What is clicked on the MIDI page, and the screenshot that is then taken.
const MIDI_TOUR: [(&str, Option<&str>); 4] = [
    ("Set up a console", Some("midi-guide")),
    ("Done", None),
    ("Edit Keyboard 1 (First Manual)", Some("midi-binding")),
    ("Cancel the edit", None),
];
pub const BRASS: [u8; 3] = [0xE3, 0xB2, 0x5C];

#[test]
fn the_real_window_draws_takes_clicks_keeps_its_size_and_closes() {
    if let Some(folder) = env::var_os(SCREEN) {
        return on_screen(Path::new(&folder));
    }
    let folder = tempfile::tempdir().unwrap();
    let test = "editor::window::the_real_window_draws_takes_clicks_keeps_its_size_and_closes";
    let output = Command::new("xvfb-run")
        .args([
            "-a",
            "-s",
            &format!("-noreset -screen 0 1900x1300x24 -fbdir {}", folder.path().display()),
        ])
        .arg(env::current_exe().unwrap())
        .args(["--exact", test])
        .envs(
            [SCREEN, "HOME", "XDG_CONFIG_HOME", "XDG_CACHE_HOME"].map(|name| (name, folder.path())),
        )
        .env("PLENUM_SETTINGS", folder.path().join("settings"))
        .output()
        .expect("xvfb-run is missing; `cargo xtask test` installs it");
    let said = String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into_owned();
    assert!(output.status.success() && said.contains("1 passed"), "{said}");
}

fn xdotool(arguments: &str) -> String {
    let output = Command::new("xdotool").args(arguments.split(' ')).output().unwrap();
    assert!(output.status.success(), "xdotool {arguments}: {output:?}");
    String::from_utf8(output.stdout).unwrap()
}

fn click(place: Pos2) {
    xdotool(&format!(
        "mousemove {:.0} {:.0} sleep 0.1 click 1 sleep 0.1 mousemove 1899 1299",
        place.x, place.y
    ));
}

/// The top left of the screen, from the XWD image that Xvfb keeps it in.
pub struct Shot(Vec<[u8; 3]>, [usize; 2]);

impl Shot {
    pub fn take(folder: &Path, size: Vec2) -> Self {
        let bytes = fs::read(folder.join("Xvfb_screen0")).unwrap();
        let field = |index: usize| u32::from_be_bytes(bytes.as_chunks().0[index]) as usize;
        let (start, stride) = (field(0) + 12 * field(19), field(12));
        let [width, height] = [size.x as usize, size.y as usize];
        let rows = bytes[start..].chunks(stride).take(height);
        let pixels =
            rows.flat_map(|row| row.as_chunks().0[..width].iter().map(|&[b, g, r, _]| [r, g, b]));
        Self(pixels.collect(), [width, height])
    }

    pub fn at(&self, place: Pos2) -> [u8; 3] {
        self.0[place.y as usize * self.1[0] + place.x as usize]
    }

    pub fn save(&self, name: &str) {
        let folder = PathBuf::from(env!("CARGO_TARGET_TMPDIR")).join("editor");
        fs::create_dir_all(&folder).unwrap();
        let file = fs::File::create(folder.join(format!("{name}-{}.png", self.1[0]))).unwrap();
        let mut encoder = png::Encoder::new(file, self.1[0] as u32, self.1[1] as u32);
        encoder.set_color(png::ColorType::Rgb);
        encoder.write_header().unwrap().write_image_data(self.0.as_flattened()).unwrap();
    }
}

/// Plays a tenth of a second, slowly enough for the window to take it all in.
fn play(player: &mut Player, tenth: &mut usize) {
    const CHORDS: [[u8; 4]; 3] = [[38, 62, 65, 69], [43, 62, 67, 70], [45, 61, 64, 69]];
    let velocity = [(0, 100), (13, 0)].into_iter().find(|&(at, _)| at == *tenth % 15);
    let keys = [0x92, 0x90, 0x90, 0x90].into_iter().zip(CHORDS[*tenth / 15 % 3]);
    let inputs =
        keys.filter_map(|(status, note)| Some((0, Input::Midi([status, note, velocity?.1]))));
    player.process(&mut [[&mut [0.0; 4800], &mut [0.0; 4800]]], inputs);
    *tenth += 1;
    std::thread::sleep(Duration::from_millis(20));
}

fn editor_threads() -> usize {
    let names = fs::read_dir("/proc/self/task")
        .unwrap()
        .map(|task| fs::read_to_string(task?.path().join("comm")));
    names
        .flatten()
        .filter(|name| {
            ["watcher", "library", "releases", "pictures"]
                .iter()
                .any(|it| name.trim() == format!("plenum-{it}"))
        })
        .count()
}

fn write_console(folder: &Path) {
    fs::create_dir_all(folder).unwrap();
    fs::write(folder.join("console.json"), include_str!("settings_files/console.json")).unwrap();
}

fn on_screen(folder: &Path) {
    // The same editor without a window says where things are.
    let mut map = Rig::on(|home| {
        write_console(&home.join(".config"));
        Some(demo_path())
    })
    .in_plenums_view();
    let stop = map.rect("First Manual/Plein jeu III");
    let sizes = [vec2(900.0, 600.0), vec2(1400.0, 900.0)];
    let tabs = sizes.map(|size| {
        map.ui.set_size(size);
        map.step();
        PAGES.map(|page| map.rect(page))
    });
    map.click("MIDI");
    map.await_label("Edit General cancel");
    let tour = sizes.map(|size| {
        map.ui.set_size(size);
        map.step();
        MIDI_TOUR.map(|(label, _)| {
            let place = map.rect(label).center();
            map.click(label);
            place
        })
    });
    map.click("Voicing");
    let wind_tour = ["Voice: Wind", "Wind: Flexible"].map(|label| {
        let place = map.rect(label).center();
        map.click(label);
        place
    });
    map.close_editor();

    write_console(&folder.join("settings"));
    let (session, mut player) = Session::new(Some(demo_path()));
    session.wait(None);
    // A project that names no panel opens on Plenum's view.
    session.restore(&session.save());
    session.offer_outputs(u8::MAX);
    session.set_window_size([900, 600]);
    let window = plenum::editor::create(session.clone());
    let open = |scale| {
        let open = window.spawn(None, false, Some(scale), obliging::host(), None).unwrap();
        // A host may take its time to show it.
        std::thread::sleep(Duration::from_millis(200));
        open.handle.show(&open.window).unwrap();
        (open, xdotool("search --sync --onlyvisible --name ^Plenum$").trim().to_owned())
    };
    let await_tab = |tab: egui::Rect, size, scale: f32| {
        let underline = (tab.center_bottom() - vec2(0.0, 1.5)) * scale;
        eventually("the tab's underline", || {
            Shot::take(folder, size * scale).at(underline) == BRASS
        });
    };

    let (first, id) = open(1.0);
    await_tab(tabs[0][0], sizes[0], 1.0);
    assert_eq!(editor_threads(), 4);
    click(stop.center());
    let ivory = stop.center() - vec2(0.0, 0.3 * stop.height());
    eventually("the stop to light", || Shot::take(folder, sizes[0]).at(ivory)[0] > 0xE0);
    let console = session.console().unwrap();
    let mut controls = console.organ().definition.controls.entries();
    assert!(controls.any(|(id, control)| control.name == "Plein jeu III" && console.is_drawn(id)));

    for (id, control) in console.organ().definition.controls.entries() {
        let chorus = ["Prestant 4'", "Contrebasse 16'", "Gamba 8'", "Hautbois 8'", "II/I", "I/P"];
        if chorus.contains(&control.name.as_str()) {
            session.draw(id, true);
        }
    }
    let mut tenth = 0;
    (0..67).for_each(|_| play(&mut player, &mut tenth));
    for ((size, tabs), tour) in sizes.into_iter().zip(tabs).zip(tour) {
        xdotool(&format!("windowsize {id} {} {}", size.x, size.y));
        eventually("the size", || session.window_size() == Some([size.x as u32, size.y as u32]));
        await_tab(tabs[0], size, 1.0);
        for (page, tab) in PAGES.into_iter().zip(tabs).rev() {
            click(tab.center());
            await_tab(tab, size, 1.0);
            (0..10).for_each(|_| play(&mut player, &mut tenth));
            Shot::take(folder, size).save(&page.to_lowercase());
            for (place, (_, name)) in tour.into_iter().zip(MIDI_TOUR).filter(|_| page == "MIDI") {
                click(place);
                std::thread::sleep(Duration::from_millis(300));
                if let Some(name) = name {
                    Shot::take(folder, size).save(name);
                }
            }
        }
    }
    let [console_tab, _, _, _, voicing_tab, ..] = tabs[1];
    click(voicing_tab.center());
    await_tab(voicing_tab, sizes[1], 1.0);
    for place in wind_tour {
        click(place);
        (0..10).for_each(|_| play(&mut player, &mut tenth));
    }
    (0..40).for_each(|_| play(&mut player, &mut tenth));
    Shot::take(folder, sizes[1]).save("wind");
    click(console_tab.center());
    await_tab(console_tab, sizes[1], 1.0);
    let mut on_panel = serde_json::to_value(session.save()).unwrap();
    on_panel["panel"] = "Console".into();
    session.restore(&serde_json::from_value(on_panel).unwrap());
    eventually("the panel's wood", || {
        Shot::take(folder, sizes[1]).at(pos2(700.0, 220.0))[0] > 0x50
    });
    (0..15).for_each(|_| play(&mut player, &mut tenth));
    Shot::take(folder, sizes[1]).save("panel");
    let mut is_watched = || {
        while session.view().next_frame().is_some() {}
        let before = session.view().current().map(|frame| frame.end);
        play(&mut player, &mut tenth);
        let mut view = session.view();
        view.next_frame();
        view.current().map(|frame| frame.end) != before
    };
    first.handle.hide(&first.window).unwrap();
    assert!(!is_watched(), "hidden");
    first.handle.show(&first.window).unwrap();
    assert!(is_watched(), "shown again");
    drop(first);
    assert!(!is_watched(), "closed");
    assert_eq!(editor_threads(), 0);
    assert_eq!((window.size().width, window.size().height), (1400, 900));

    session.set_window_size([900, 600]);
    let (_second, id) = open(2.0);
    await_tab(tabs[0][0], sizes[0], 2.0);
    assert!(xdotool(&format!("getwindowgeometry {id}")).contains("1800x1200"));
    assert_eq!((window.size().width, window.size().height), (1800, 1200));
    Shot::take(folder, 2.0 * sizes[0]).save("console");
}
