//! Hauptwerk definitions, written here as compacted rows: `Table tag=value ...`, parted by `|`.

mod console;
mod files;
mod mutations;
mod panels;
mod pipes;
mod wind;

use plenum::organ::{ControlKind, Definition, Organ, PipeId, StopAction};

use super::kit::{self, Set};

const FILE: &str = "OrganDefinitions/test.Organ_Hauptwerk_xml";
const PACKAGE: &str = "OrganInstallationPackages/000007";

/// One keyboard, and a flute that plays `a.wav` on key 60. Of rows with one ID the last counts.
const FLUTE: &str = "\
    RequiredInstallationPackage a=7 b=Chapel~pipes|\
    Sample a=1 b=7 c=a.wav|Sample a=2 b=7 c=b.wav|Sample a=3 b=7 c=c.wav|\
    Keyboard a=1 b=First d=2 h=13 i=60 x=1|Division a=1 b=Great|KeyAction a=1 d=1|\
    Switch a=1 b=Knob k=1|Stop a=1 b=001~Stop:~Flute c=1 d=1|StopRank a=1 d=1|Rank a=1 b=Flute|\
    Pipe a=1 b=1|Layer a=1 b=1 d=Y|Attack a=1 b=1 c=1 d=4|";

/// A `~` stands for a space.
fn xml(rows: &str) -> String {
    let row = |row: &str| {
        let mut words = row.split_whitespace();
        let table = match words.next()? {
            "Pipe" => "Pipe_SoundEngine01",
            "Layer" => "Pipe_SoundEngine01_Layer",
            "Attack" => "Pipe_SoundEngine01_AttackSample",
            "Release" => "Pipe_SoundEngine01_ReleaseSample",
            "Wire" => "SwitchLinkage",
            "Slider" => "ContinuousControl",
            "Link" => "ContinuousControlLinkage",
            table => table,
        };
        let field =
            |(tag, value): (&str, &str)| format!("<{tag}>{value}</{tag}>").replace('~', " ");
        let fields: String = words.filter_map(|word| word.split_once('=')).map(field).collect();
        Some(format!("<ObjectList ObjectType=\"{table}\"><o>{fields}</o></ObjectList>\n"))
    };
    let tables: String = rows.split('|').filter_map(row).collect();
    format!("<?xml version=\"1.0\"?>\n<Hauptwerk FileFormat=\"Organ\">\n{tables}</Hauptwerk>\n")
}

/// A rank of one pipe with one layer and one attack, which all have this ID.
fn rank(id: u32, name: &str, pipe: &str, layer: &str, sample: u32) -> String {
    format!(
        "|Rank a={id} b={name}|Pipe a={id} b={id} {pipe}|Layer a={id} b={id} {layer}|\
         Attack a={id} b={id} c={sample} d=4|"
    )
}

/// [`FLUTE`] and more rows, with its package.
fn set(more: &str) -> Set {
    let set = Set::empty();
    for (name, bytes) in kit::pipes() {
        set.write(&format!("{PACKAGE}/{name}"), bytes);
    }
    set.write(FILE, xml(&format!("{FLUTE}{more}")));
    set
}

/// The same, loaded. Its one warning must be that of what is left out.
#[track_caller]
fn load(more: &str) -> Organ {
    let organ = set(more).open(FILE).unwrap();
    assert!(
        matches!(&organ.warnings[..], [only] if only.contains("leaves out")),
        "{:?}",
        organ.warnings
    );
    organ
}

fn controls(organ: &Definition) -> Vec<(String, ControlKind)> {
    organ.controls.iter().map(|it| (organ.full_name(it.manual, &it.name), it.kind)).collect()
}

/// The pipes that a note of any division has with these controls moved from where they start.
fn pipes(organ: &Definition, moved: &[&str], note: i32) -> Vec<PipeId> {
    let mut drawn = organ.controls.map(|control| control.engaged);
    moved.iter().for_each(|name| drawn[organ.find_control(name).unwrap()] ^= true);
    let mut on = organ.switches.map(|_| false);
    organ.settle_switches(&drawn, &mut on);
    let of = |stop: &plenum::organ::Stop| match &stop.action {
        StopAction::Keys(keys) => Some(keys[organ.manuals[stop.manual].logical_key(note)?].clone()),
        StopAction::Effect(_) => None,
    };
    organ.stops.iter().filter(|stop| on[stop.switch]).filter_map(of).flatten().collect()
}

/// The main files of those pipes.
fn files(organ: &Organ, moved: &[&str], note: i32) -> String {
    let file = |pipe: PipeId| kit::sound(organ, pipe.0).file.replace(PACKAGE, "");
    pipes(&organ.definition, moved, note).into_iter().map(file).collect()
}
