//! `plenum render` takes a console's messages as the plugin does.

use std::process::Command;

use midly::{Format, Fps, Header, Smf, Timing, TrackEvent, live::LiveEvent};
use serde_json::json;

use super::{address, bytes, reopen, roles, settings_folder, state, with_console};
use crate::engine::player::peak;
use crate::hosts::bundles;
use crate::hosts::chapel::{self, RATE};
use crate::hosts::clap::Message;
use crate::hosts::project::Project;

/// One message every 37 ms.
const RECITAL: &str = "97 3C 64, B2 63 01, B2 62 04, B2 06 7F, 90 48 64, B9 07 70, B9 07 60, F0 31 2F 70 03 F7, \
    95 1E 64, BF 47 7F, CF 03, BF 47 00, CF 20, CF 70, CF 64, CF 03, C4 09, B5 0B 20, F0 31 2F 70 03 F7, \
    87 3C 00, 80 48 00, 85 1E 00";

#[test]
fn it_gives_the_samples_and_the_lamps_of_the_plugin() {
    with_console(&roles::console(), |mut host| {
        let bindings = json!({
            "control Great/Octave": [{"rule": state(&address("nrpn", 2, Some(132)))}],
            "control Swell/Oboe": [{"rule": {"toggle": {"exclusive": "F0 31 2F 70 03 F7"}}}],
        });
        host.set_offline(true);
        reopen(
            &mut host,
            json!({"bindings": bindings, "learned": {"control Pedal/Subbass": {"program": [4, 9]}}}),
        );
        let (folder, recital, arena) = (settings_folder(), bytes(RECITAL), midly::Arena::new());
        let console = Project::of(&mut host).own["console"].clone();
        let settings = json!({"plenum_settings": 1, "organ": "Chapel", "console": console});
        std::fs::write(folder.join("own.json"), settings.to_string()).unwrap();
        let event = |it| TrackEvent {
            delta: 37.into(),
            kind: LiveEvent::parse(it).unwrap().as_track_event(&arena),
        };
        let end = TrackEvent {
            delta: 500.into(),
            kind: midly::TrackEventKind::Meta(midly::MetaMessage::EndOfTrack),
        };
        let tracks = vec![recital.iter().map(|it| event(it)).chain([end]).collect()];
        let header = Header::new(Format::SingleTrack, Timing::Timecode(Fps::Fps25, 40));
        let mut file = Vec::new();
        Smf { header, tracks }.write_std(&mut file).unwrap();
        std::fs::write(folder.join("in.mid"), file).unwrap();
        let render = |more: &str| {
            let mut render = Command::new(env!("CARGO_BIN_EXE_plenum"));
            render.current_dir(&folder).arg("render").arg(chapel::write(&folder.join("set")));
            bundles::run(render.args(
                format!("--midi in.mid --settings own.json --out out.wav {more}").split(' '),
            ));
            Vec::from_iter(
                hound::WavReader::open(folder.join("out.wav")).unwrap().samples::<f32>().flatten(),
            )
        };
        let rendered = render("--midi-out lamps.mid");

        let timed = (1..).zip(&recital).map(|(place, it)| (37 * 48 * place, Message::of(it)));
        host.activate(RATE, 128);
        let [left, right] = &host.play(60_000, &Vec::from_iter(timed))[0];
        let played =
            Vec::from_iter(left.iter().zip(right).flat_map(|(&left, &right)| [left, right]));
        assert!(peak(left) > 0.01 && played == rendered[..played.len()]);
        assert!(render("--no-console")[..played.len()] != played);

        let (lamps, mut ticks, mut written) =
            (std::fs::read(folder.join("lamps.mid")).unwrap(), 0, Vec::new());
        for event in &Smf::parse(&lamps).unwrap().tracks[0] {
            let mut bytes = Vec::new();
            ticks += event.delta.as_int();
            if let Some(event) = event.kind.as_live_event() {
                event.write_std(&mut bytes).unwrap();
                written.push((4.8 * f64::from(ticks), bytes));
            }
        }
        assert!(
            written.len() == host.sent.len() && written.len() > 15,
            "{written:?} {:?}",
            host.sent
        );
        for (written, sent) in written.iter().zip(&host.sent) {
            assert!(
                written.1 == sent.1 && (written.0 - sent.0 as f64).abs() < 5.0,
                "{written:?} {sent:?}"
            );
        }
    });
}
