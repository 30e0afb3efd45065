//! This computer's memory for samples, its disk and its cache.

use egui::{Align2, Rect, Ui};

use crate::control::Machine;
use crate::editor::feed::Gauges;
use crate::editor::layout::Cut;
use crate::editor::library::Library;
use crate::editor::theme::{ALERT, GAP, MUTED, ROW, sans};
use crate::editor::widgets::{self, PushButton};
use crate::editor::{paint, words};
use crate::organ;

pub const HEIGHT: f32 = 132.0;
const BUDGETS_MB: [u64; 13] =
    [250, 500, 1000, 2000, 3000, 4000, 6000, 8000, 12_000, 16_000, 24_000, 32_000, 64_000];

/// Shows the card.
pub fn show(ui: &Ui, rect: Rect, library: &Library, gauges: &Gauges) {
    let (mut line, mut inside) = paint::titled_card(ui.painter(), rect, "Memory");
    let clear = PushButton::new("Clear cache").show(ui, line.cut_right(90.0, GAP));
    if clear
        .on_hover_text(
            "Deletes what Plenum keeps on disk to open sets quickly. Nothing of yours is lost.",
        )
        .clicked()
    {
        library.clear_cache();
    }
    let chosen = library.machine.memory_mb;
    let mut budgets: Vec<_> = [None, chosen].into_iter().chain(BUDGETS_MB.map(Some)).collect();
    budgets.sort();
    budgets.dedup();
    let name = |it: &Option<u64>| {
        it.map_or("Automatic".into(), |it| words::bytes(it.saturating_mul(1_000_000)))
    };
    let names: Vec<_> = budgets.iter().map(name).collect();
    let at = budgets.iter().position(|&it| it == chosen).unwrap_or(0);
    let (picked, response) =
        widgets::menu(ui, inside.cut_top(ROW, 6.0), "Memory budget", &names, at);
    response.on_hover_text("What the samples of all instances may take on this computer. A larger set is streamed from disk. Reload an organ to fit it to a new budget.");
    if let Some(index) = picked {
        library.set_machine(Machine { memory_mb: budgets[index] });
    }

    let Gauges { samples, disk_rate, late_voices, .. } = *gauges;
    let used =
        format!("{} in use, {}/s from disk", words::bytes(samples.used), words::bytes(disk_rate));
    let late = (words::count(late_voices as usize, "late voice"), late_voices > 0);
    let lowered = organ::lowered_budget()
        .filter(|_| late_voices == 0)
        .map(|bytes| (format!("Only {} can be spared", words::bytes(bytes)), true));
    for (text, is_bad) in [(used, false), library.machine_news.clone().or(lowered).unwrap_or(late)]
    {
        let row = inside.cut_top(17.0, 0.0);
        paint::text(
            ui.painter(),
            row,
            Align2::LEFT_CENTER,
            &text,
            sans(11.5),
            if is_bad { ALERT } else { MUTED },
        );
        widgets::announce(ui, row, &text).on_hover_text(&text);
    }
}
