//! `plenum info`: what an organ has, as text or JSON.

use std::fmt::Write;

use serde::Serialize;

use super::panels::{self, PanelReport};
use super::{Result, open, print};
use crate::control::ControlReport;
use crate::organ::{Id, SampleAccess, SampleSet};
use crate::sample::stream::Shape;

#[derive(clap::Args)]
pub(super) struct InfoArguments {
    #[command(flatten)]
    source: open::OrganFlags,
    /// Print JSON
    #[arg(long)]
    json: bool,
    /// Read the definition alone
    #[arg(long)]
    no_samples: bool,
}

#[derive(Serialize)]
struct InfoReport<'a> {
    name: &'a str,
    manuals: Vec<ManualReport<'a>>,
    controls: Vec<ControlReport<'a>>,
    enclosures: Vec<&'a str>,
    faders: Vec<&'a str>,
    combinations: Vec<&'a str>,
    members: &'a [String],
    pitch_hz: Option<f64>,
    pipes: usize,
    samples: usize,
    memory_bytes: usize,
    /// What stays on disk.
    streamed_bytes: usize,
    warnings: Vec<String>,
    panels: Vec<PanelReport<'a>>,
}

#[derive(Serialize)]
struct ManualReport<'a> {
    name: &'a str,
    channel: usize,
    pedal: bool,
    lowest_note: u8,
    highest_note: u8,
}

pub(super) fn run(arguments: &InfoArguments) -> Result<()> {
    let set = arguments.source.open((!arguments.no_samples).then_some(SampleAccess::Streamed))?;
    for warning in panel_warnings(&set) {
        eprintln!("warning: {warning}");
    }
    let report = InfoReport::of(&set);
    print(&if arguments.json { serde_json::to_string_pretty(&report)? } else { report.text()? })
}

fn panel_warnings(set: &SampleSet) -> impl Iterator<Item = String> {
    let layout = set.panels.layout();
    layout.picture_warning(&[]).into_iter().chain(layout.warnings.iter().cloned())
}

impl<'a> InfoReport<'a> {
    fn of(set: &'a SampleSet) -> Self {
        let organ = &*set.organ;
        let definition = &organ.definition;
        let registration = definition.default_registration();
        let manuals = definition.manuals.entries().map(|(id, manual)| ManualReport {
            name: &manual.name,
            channel: id.index() + 1,
            pedal: manual.is_pedal,
            lowest_note: *manual.compass.start(),
            highest_note: *manual.compass.end(),
        });
        let controls =
            definition.controls.ids().map(|id| ControlReport::of(set, id, registration[id]));
        Self {
            name: &definition.name,
            manuals: manuals.collect(),
            controls: controls.collect(),
            enclosures: definition
                .enclosures
                .iter()
                .map(|enclosure| enclosure.name.as_str())
                .collect(),
            faders: (definition.enclosures.entries())
                .filter_map(|(id, it)| definition.is_fader(id).then_some(it.name.as_str()))
                .collect(),
            pitch_hz: organ.pitch().map(|it| (10.0 * f64::from(it.original_hz)).round() / 10.0),
            combinations: definition
                .combinations
                .iter()
                .map(|piston| piston.name.as_str())
                .collect(),
            members: &organ.members,
            pipes: definition.pipes.len(),
            samples: organ.sample_files,
            memory_bytes: organ.memory_bytes(),
            streamed_bytes: (organ.recordings().map(|it| &it.pcm))
                .map(|pcm| {
                    (Shape::of(pcm).frame_bytes() * pcm.frames()).saturating_sub(pcm.bytes())
                })
                .sum(),
            warnings: organ.warnings.iter().cloned().chain(panel_warnings(set)).collect(),
            panels: panels::reports(set),
        }
    }

    fn text(&self) -> Result<String> {
        let megabytes = self.memory_bytes as f64 / 1e6;
        let mut text = format!(
            "{}\n{} pipes, {} samples, {megabytes:.1} MB in memory\n",
            self.name, self.pipes, self.samples
        );
        if self.streamed_bytes > 0 {
            writeln!(
                text,
                "{:.1} MB more are streamed from disk",
                self.streamed_bytes as f64 / 1e6
            )?;
        }
        if let Some(hertz) = self.pitch_hz {
            writeln!(text, "It stands at a′ = {hertz:.1} Hz")?;
        }
        writeln!(text, "\nChannel  Notes    Manual")?;
        for ManualReport { name, channel, lowest_note, highest_note, .. } in &self.manuals {
            writeln!(text, "{channel:>7}  {:<7}  {name}", format!("{lowest_note}-{highest_note}"))?;
        }
        writeln!(text, "\n Number  Kind       Control (* engaged at first)")?;
        for ControlReport { number, label, manual, kind, engaged, .. } in &self.controls {
            let manual = manual.map_or(String::new(), |manual| format!("{manual}/"));
            writeln!(
                text,
                "{number:>7}  {kind:<9}  {manual}{label}{}",
                if *engaged { " *" } else { "" }
            )?;
        }
        let mut boxes = self.enclosures.clone();
        boxes.retain(|name| !self.faders.contains(name));
        for (title, names) in [
            ("Swell boxes", &boxes),
            ("Faders", &self.faders),
            ("Combinations", &self.combinations),
            ("Panels", &self.panels.iter().map(|it| it.name).collect()),
        ] {
            if !names.is_empty() {
                write!(text, "\n{title}: {}", names.join(", "))?;
            }
        }
        if self.members.len() > 1 {
            write!(text, "\nOrgans in the package, for --member: {}", self.members.join(", "))?;
        }
        Ok(text)
    }
}
