//! `plenum check`: what does not play on an organ, as text or JSON.

use serde::Serialize;

use super::panels::PanelFaults;
use super::{Result, open, print};
use crate::engine::check::{Finding, FindingKind, check};
use crate::organ::{Id, SampleAccess};

#[derive(clap::Args)]
pub(super) struct CheckArguments {
    #[command(flatten)]
    source: open::OrganFlags,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

#[derive(Serialize)]
struct CheckReport<'a> {
    name: &'a str,
    ok: bool,
    findings: Vec<FindingReport<'a>>,
    missing_files: &'a [String],
    missing_pictures: &'a [String],
    warnings: &'a [String],
}

#[derive(Serialize)]
#[serde(untagged)]
enum ReportedKind {
    Organ(FindingKind),
    Panel(&'static str),
}

#[derive(Serialize)]
struct FindingReport<'a> {
    kind: ReportedKind,
    level: &'static str,
    control: Option<usize>,
    name: Option<&'a str>,
    notes: Vec<u8>,
    message: &'a str,
}

pub(super) fn run(arguments: &CheckArguments) -> Result<()> {
    let set = arguments.source.open(Some(SampleAccess::Headers))?;
    let organ = &set.organ;
    let definition = &organ.definition;
    let findings = check(&set);
    let faults = findings.iter().filter(|finding| finding.kind.is_fault()).count();
    let describe = |finding| {
        let &Finding { kind, control, notes, ref message } = finding;
        FindingReport {
            kind: ReportedKind::Organ(kind),
            level: match kind {
                _ if kind.is_fault() => "fault",
                _ if kind.is_usual() => "note",
                _ => "warning",
            },
            control: control.map(|id| id.index() + 1),
            name: control.map(|id| definition.controls[id].name.as_str()),
            notes: (0..128).filter(|note| notes >> note & 1 == 1).collect(),
            message,
        }
    };
    let panels = PanelFaults::of(&set);
    let of_panels = panels.messages.iter().map(|(kind, message)| FindingReport {
        kind: ReportedKind::Panel(kind),
        level: "warning",
        control: None,
        name: None,
        notes: Vec::new(),
        message,
    });
    let report = CheckReport {
        name: &definition.name,
        ok: faults == 0,
        findings: findings.iter().map(describe).chain(of_panels).collect(),
        missing_pictures: &panels.pictures,
        missing_files: &set.report.missing,
        warnings: &organ.warnings,
    };
    print(&if arguments.json { serde_json::to_string_pretty(&report)? } else { report.text() })?;
    match faults {
        0 => Ok(()),
        1 => Err(format!("{} has 1 fault", report.name).into()),
        _ => Err(format!("{} has {faults} faults", report.name).into()),
    }
}

impl CheckReport<'_> {
    fn text(&self) -> String {
        let lines = self.findings.iter().map(|it| format!("{}: {}", it.level, it.message));
        let files = if self.missing_pictures.is_empty() { "file" } else { "sample" };
        let verdict =
            self.ok.then(|| format!("Every {files} is there, and every stop and coupler sounds."));
        [self.name.to_owned()]
            .into_iter()
            .chain(lines)
            .chain(verdict)
            .collect::<Vec<_>>()
            .join("\n")
    }
}
