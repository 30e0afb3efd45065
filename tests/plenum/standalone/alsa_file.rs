//! On ALSA's file device, and with no device at all.

use std::fs::File;
use std::io::Read;
use std::process::Command;
use std::sync::{Arc, Mutex};
use std::time::Duration;

use egui::pos2;
use serde_json::json;

use super::program::{Home, Running, sounds};
use crate::editor::rig::eventually;
use crate::editor::window::BRASS;

/// The key of the page's keyboard at this place.
const KEY: (&str, u8) = ("645 702", 67);

fn file_device(name: &str, file: &str) -> String {
    let hint = format!("hint {{ show on description \"The {name} file\" }}");
    format!(
        "pcm.{name} {{ type file slave.pcm {{ type null }} file \"{file}\" format raw {hint} }}\n"
    )
}

/// Makes a pipe, and reads the left channel from it at about the pace of a sound card.
fn listen(home: &Home, name: &str) -> (String, Arc<Mutex<Vec<f32>>>) {
    let (path, left) = (home.path(name), Arc::<Mutex<Vec<f32>>>::default());
    assert!(Command::new("mkfifo").arg(&path).status().unwrap().success());
    let (mut pipe, its_left) =
        (File::options().read(true).write(true).open(&path).unwrap(), Arc::clone(&left));
    std::thread::spawn(move || {
        let mut frames = [[[0; 4]; 2]; 512];
        while pipe.read_exact(frames.as_flattened_mut().as_flattened_mut()).is_ok() {
            its_left.lock().unwrap().extend(frames.map(|[left, _]| f32::from_ne_bytes(left)));
            std::thread::sleep(Duration::from_millis(10));
        }
    });
    (file_device(name, path.to_str().unwrap()), left)
}

/// Holds a key in the window until it sounds at its pitch.
fn await_key(home: &Home, left: &Mutex<Vec<f32>>, rate: f32) {
    left.lock().unwrap().clear();
    eventually("the key", || {
        home.xdotool(&format!("mouseup 1 mousemove {} sleep 0.2 mousedown 1 sleep 1", KEY.0));
        let left = left.lock().unwrap();
        sounds(&left, rate, KEY.1)
            && !sounds(&left, rate, KEY.1 + 1)
            && !sounds(&left, rate, KEY.1 - 1)
    });
    home.xdotool("mouseup 1");
}

#[test]
fn device_rate_and_block_are_chosen_in_the_window_and_kept() {
    let home = Home::new();
    let ((usual, usual_sound), (other, other_sound)) =
        (listen(&home, "default"), listen(&home, "other"));
    home.write("asoundrc", &(usual + &other));
    let mut program = Running::spawn(&mut home.command(&[]));
    home.await_log("at 48000 Hz, in blocks of 512 frames");
    home.open_devices();
    home.shot().save("standalone-alsa");
    await_key(&home, &usual_sound, 48_000.0);

    let choices = [
        (300, 2, "/output/id", json!("other")),
        (850, 1, "/rate", json!(44_100)),
        (1020, 4, "/block", json!(256)),
    ];
    for (x, option, field, value) in choices {
        // On a busy machine the second click may come before the menu does.
        eventually(field, || {
            home.click([560, 450]);
            home.click([x, 121]);
            home.click([x, 158 + 28 * option]);
            home.json("devices.json").pointer(field) == Some(&value)
        });
    }
    let chosen = "Playing on The other file (other) at 44100 Hz, in blocks of 256 frames";
    home.await_log(chosen);
    await_key(&home, &other_sound, 44_100.0);
    assert!(program.end());

    // Flags hold for one run.
    let mut program = Running::spawn(&mut home.command(&[
        "-b",
        "alsa",
        "--output-device",
        "The default file",
        "-r",
        "96000",
    ]));
    home.await_log("at 96000 Hz, in blocks of 256 frames");
    assert!(program.end() && !home.read("log").contains("other"));
    let _program = Running::spawn(&mut home.command(&[]));
    home.await_log(chosen);
}

#[test]
fn with_no_sound_device_the_window_says_so_and_works_on_an_old_state_until_one_comes() {
    let (home, old) = (Home::new(), include_str!("../hosts/states/1.json"));
    home.write("standalone.json", old);
    let mut program = Running::spawn(&mut home.command(&[]));
    home.await_log("There is no sound device");
    // The state's window is 1200 wide, and the notice's button is at its right.
    let button = pos2(1175.0, 74.0);
    home.await_colour("the notice", button, BRASS);
    home.shot().save("standalone-silent");

    home.xdotool("mousemove 260 742 sleep 0.3 mousedown 1 sleep 0.3 mousemove 240 742 sleep 0.3 mousemove 220 742 sleep 0.3 mouseup 1");
    eventually("the gain to be saved", || {
        home.json("standalone.json")["params"]["gain"]["f32"] != -9.0
    });
    let state = home.json("standalone.json");
    assert_eq!(state["params"]["temperament"], json!({"string": "scala"}));
    assert_eq!(state["params"]["noises"], json!({"bool": false}));
    for kept in ["/sets/chapel/chapel.organ", "Swell/Oboe", "odd.scl"] {
        assert!(state["fields"]["plenum"].as_str().unwrap().contains(kept), "{kept}");
    }

    home.write("asoundrc", &listen(&home, "default").0);
    home.await_log("Playing on");
    eventually("the notice to go", || home.shot().at(button) != BRASS);
    assert!(program.end());
}

#[test]
fn a_device_that_fails_while_it_plays_is_reported_as_lost() {
    let home = Home::without_screen();
    home.write("asoundrc", &file_device("default", "/dev/full"));
    let mut program = Running::spawn(&mut home.command(&[]));
    home.await_log("was lost");
    home.write("asoundrc", &listen(&home, "default").0);
    let plays = || home.read("log").matches("Playing on").count();
    eventually("another try", || plays() > 1);
    assert!(program.end());
}
