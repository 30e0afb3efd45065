//! What only the editor can change, and a fault, as the host and the user hear of them.

use std::path::{Path, PathBuf};
use std::sync::atomic::AtomicUsize;

use super::notifier::Host;
use super::*;
use crate::control::{Button, ConsoleView, Source, Target, Trigger};
use crate::engine::Voicing;
use crate::organ::{ControlId, ManualId};

#[derive(Default)]
struct Counts {
    dirty: AtomicUsize,
    texts: AtomicUsize,
}

impl Host for Counts {
    fn api(&self) -> nice_plug::prelude::PluginApi {
        nice_plug::prelude::PluginApi::Clap
    }

    fn mark_dirty(&self) {
        self.dirty.fetch_add(1, Relaxed);
    }

    fn rescan_texts(&self) {
        self.texts.fetch_add(1, Relaxed);
    }
}

/// One recording, which is an organ of one stop.
fn organ(folder: &Path, name: &str) -> PathBuf {
    let sample_format = hound::SampleFormat::Float;
    let spec =
        hound::WavSpec { channels: 1, sample_rate: 8000, bits_per_sample: 32, sample_format };
    let mut file = hound::WavWriter::create(folder.join(name), spec).unwrap();
    for frame in 0..8000 {
        file.write_sample(0.5 * (frame as f32 * 0.2).sin()).unwrap();
    }
    folder.join(name)
}

fn open(path: PathBuf) -> (Arc<HostNotifier>, Arc<Counts>) {
    let (notifier, counts) =
        (HostNotifier::new(Session::new(Some(path)).0), Arc::<Counts>::default());
    notifier.serve(counts.clone());
    notifier.session.wait(None);
    assert_eq!(notifier.session.error(), None);
    (notifier, counts)
}

#[test]
fn each_change_that_is_saved_marks_the_project_and_no_other_does() {
    let folder = tempfile::tempdir().unwrap();
    let (notifier, counts) = open(organ(folder.path(), "first.wav"));
    let (session, console) = (&notifier.session, notifier.session.console().unwrap());
    let marks = |change: &dyn Fn()| {
        change();
        session.wait(None);
        notifier.deliver();
        session.save_for_host();
        counts.dirty.swap(0, Relaxed)
    };
    let cancel = Target::Button(Button::Cancel);
    assert_eq!(marks(&|| session.set_window_size([1000, 700])), 0);
    assert_eq!(marks(&|| console.learned().listen(Some(cancel))), 0);
    assert_eq!(marks(&|| session.open(Source::file(folder.path().join("absent.organ")))), 0);
    assert_eq!(marks(&|| console.learned().bind(cancel, Some(Trigger::Program(0, 1)))), 1);
    assert_eq!(
        marks(&|| console.set_voicing(ControlId(0), Voicing { gain_db: -3.0, cents: 0.0 })),
        1
    );
    assert_eq!(marks(&|| console.set_channel(9, Some(ManualId(0)))), 1);
    assert_eq!(marks(&|| console.store_combination(0)), 1);
    let panel = |name: &str| ConsoleView::Panel(name.into());
    assert_eq!(marks(&|| session.settle_console_view(&console, panel("Main"))), 0);
    assert_eq!(session.console_view(), panel("Main"));
    assert_eq!(marks(&|| session.choose_console_view(panel("Left"))), 1);
    let first = session.save();
    assert_eq!(counts.texts.load(Relaxed), 1);
    assert_eq!(marks(&|| session.open(Source::file(organ(folder.path(), "second.wav")))), 1);
    assert_eq!(marks(&|| session.restore(&first)), 0);
    assert_eq!(counts.texts.load(Relaxed), 3);

    std::fs::remove_file(folder.path().join("first.wav")).unwrap();
    assert_eq!(marks(&|| session.open(Source::file(folder.path().join("second.wav")))), 1);
    assert_eq!(marks(&|| session.restore(&first)), 0, "its organ is missing");
    assert_eq!(marks(&|| session.relocate(organ(folder.path(), "moved.wav"))), 1);
}

#[test]
fn news_waits_for_the_main_thread_and_a_closing_window_does_not_wait_for_a_load() {
    let folder = tempfile::tempdir().unwrap();
    let (notifier, counts) = open(organ(folder.path(), "first.wav"));
    notifier.session.open(Source::default());
    std::thread::scope(|scope| _ = scope.spawn(|| notifier.deliver_early()));
    assert!(notifier.has_news() && counts.dirty.load(Relaxed) == 0);
    notifier.deliver_early();
    assert!(counts.dirty.load(Relaxed) > 0);
}

#[test]
fn a_panic_is_contained_and_is_an_error_until_it_is_dismissed() {
    let mut plugin = Plenum::default();
    assert!(plugin.contain(|_| ()) && plugin.session.error().is_none());
    assert!(!plugin.contain(|_| panic!("no wind")) && plugin.notifier.has_news());
    assert!(plugin.session.error().unwrap().starts_with("A fault in Plenum cut off the notes"));
    plugin.session.set_error(None);
    assert_eq!(plugin.session.error(), None);
}
