//! Where things go that state no position: jambs of drawstops either side of a centre, which is
//! stacked from the pedalboard up.

use super::keyboards::KeyboardDraft;
use super::look::COORDINATES;
use crate::organ::formats::grandorgue::ini::Section;

/// The height of the strips that `DispTrim...` add.
pub(super) const TRIM: i32 = 8;
/// Rows from this one on are the extra rows, above the manuals.
const FIRST_EXTRA_ROW: i32 = 100;

#[derive(Clone, Copy, Default)]
pub(super) struct CellGrid {
    pub columns: i32,
    pub rows: i32,
    /// Of one cell.
    pub width: i32,
    pub height: i32,
    pub top: i32,
}

/// The place of a keyboard. Its boards of wood are each a top and a height.
#[derive(Clone, Copy, Default)]
pub(super) struct KeyboardSlot {
    pub keys: [i32; 2],
    pub key_board: [i32; 2],
    pub piston_board: [i32; 2],
}

#[derive(Default)]
pub(super) struct AutomaticLayout {
    pub size: [i32; 2],
    /// Its left and its width.
    pub centre: [i32; 2],
    pub jambs: CellGrid,
    pub jamb_lefts: [i32; 2],
    pub has_pairs: bool,
    /// How far down the odd columns are, counting from the outside, and the even ones.
    column_offsets: [i32; 2],
    pub extra_drawstops: CellGrid,
    pub extra_pistons: CellGrid,
    enclosures: CellGrid,
    pub slots: Vec<KeyboardSlot>,
    /// The top of the last manual.
    pub manuals_top: i32,
    manual_height: i32,
    has_second_pedal_row: bool,
    is_second_pedal_row_offset: bool,
}

fn flag(panel: Section, key: &str) -> bool {
    panel.flag(&format!("Disp{key}")) == Some(true)
}

fn number(section: Section, key: &str, default: i32) -> i32 {
    section.integer(&format!("Disp{key}"), 0..=999).unwrap_or(default)
}

impl AutomaticLayout {
    pub(super) fn new(
        panel: Section,
        size: [i32; 2],
        keyboards: &[&KeyboardDraft],
        enclosures: usize,
    ) -> Self {
        let grid = |columns, rows, cell: &str, [width, height]: [i32; 2]| CellGrid {
            columns,
            rows,
            width: number(panel, &format!("{cell}Width"), width),
            height: number(panel, &format!("{cell}Height"), height),
            top: 0,
        };
        let count = |key| number(panel, key, 0);
        let (columns, rows) = (number(panel, "DrawstopCols", 2), number(panel, "DrawstopRows", 1));
        let jambs = grid(columns, rows, "Drawstop", [78, 69]);
        let mut layout = Self {
            size,
            jambs,
            has_pairs: flag(panel, "PairDrawstopCols"),
            extra_drawstops: CellGrid {
                columns: count("ExtraDrawstopCols"),
                rows: count("ExtraDrawstopRows"),
                ..jambs
            },
            extra_pistons: grid(count("ButtonCols"), count("ExtraButtonRows"), "Piston", [44, 40]),
            enclosures: grid(enclosures as i32, 1, "Enclosure", [52, 63]),
            manual_height: number(panel, "ManualHeight", 32),
            has_second_pedal_row: flag(panel, "ExtraPedalButtonRow"),
            is_second_pedal_row_offset: flag(panel, "ExtraPedalButtonRowOffset"),
            ..Self::default()
        };
        layout.stack(panel, keyboards);
        layout.spread(panel, keyboards);
        layout
    }

    /// The heights in the centre.
    fn stack(&mut self, panel: Section, keyboards: &[&KeyboardDraft]) {
        let (pedal_height, piston_height) =
            (number(panel, "PedalHeight", 40), self.extra_pistons.height);
        let manuals = keyboards.iter().filter(|it| it.slot > 0).count();
        let has_pedalboard = manuals < keyboards.len();
        let mut y = self.size[1] - pedal_height;
        let mut pedal = KeyboardSlot { keys: [0, y], key_board: [y, 0], piston_board: [y, 0] };
        if has_pedalboard {
            let second_row = i32::from(self.has_second_pedal_row) * piston_height;
            y -= pedal_height + second_row;
            pedal.key_board[1] = pedal_height;
            pedal.piston_board = [y, piston_height + second_row];
        }
        self.slots.push(pedal);
        if has_pedalboard || self.enclosures.columns > 0 {
            y -= self.enclosures.height + 24;
            self.enclosures.top = y + 12;
        }
        let [are_pistons_above, trims_below, trims_above] =
            ["ButtonsAboveManuals", "TrimBelowManuals", "TrimAboveManuals"]
                .map(|it| flag(panel, it));
        for nth in 1..=manuals {
            let [below, above] = [trims_below && nth == 1, trims_above && nth == manuals]
                .map(|it| TRIM * i32::from(it));
            let height = below + self.manual_height + above;
            y -= height + piston_height;
            let (board, pistons) =
                if are_pistons_above { (y + piston_height, y) } else { (y, y + height) };
            self.slots.push(KeyboardSlot {
                keys: [0, board + above],
                key_board: [board, height],
                piston_board: [pistons, piston_height],
            });
        }
        self.manuals_top = y;
        let mut grids = [&mut self.extra_drawstops, &mut self.extra_pistons];
        if flag(panel, "ExtraDrawstopRowsAboveExtraButtonRows") {
            grids.reverse();
        }
        for grid in grids {
            y -= grid.rows * grid.height;
            grid.top = y;
        }
    }

    /// The widths, and the jambs.
    fn spread(&mut self, panel: Section, keyboards: &[&KeyboardDraft]) {
        let ([width, height], jambs) = (self.size, self.jambs);
        let across = |grid: CellGrid| grid.columns * grid.width;
        let mut centre = across(self.extra_drawstops).max(across(self.extra_pistons));
        let key_widths = [number(panel, "PedalKeyWidth", 7), number(panel, "ManualKeyWidth", 12)];
        for keyboard in keyboards {
            let keys = 1 + keyboard.span() * key_widths[keyboard.slot.min(1)];
            self.slots[keyboard.slot].keys[0] = (width - keys) / 2 + 1;
            centre = centre.max(keys + 16);
            if keyboard.slot == 0 {
                centre = centre.max(across(self.enclosures));
            }
        }
        let paired = i32::from(self.has_pairs);
        let jamb = across(jambs) / 2 + paired * (jambs.columns / 4 * (jambs.width / 4) - 8);
        centre += (width - centre - 2 * jamb).max(0) / 3;
        let start = (width - centre) / 2;
        let left = (start - jamb) / 2 + paired * 5;
        self.centre = [start, centre];
        self.jamb_lefts = [left, left + start + centre + paired * 5];
        let offset = i32::from(flag(panel, "DrawstopColsOffset")) * (jambs.height / 2);
        self.jambs.top = (height - (jambs.rows + 1) * jambs.height - offset) / 2;
        self.column_offsets =
            if flag(panel, "DrawstopOuterColOffsetUp") { [0, offset] } else { [offset, 0] };
    }

    /// The left of a column, from 1, of a grid that is centred.
    fn centred(&self, grid: CellGrid, column: i32) -> i32 {
        (self.size[0] - grid.columns * grid.width) / 2 + (column - 1) * grid.width
    }

    /// The left of a column of the jambs, and how many lie outside it.
    fn jamb_column(&self, column: i32) -> (i32, i32) {
        let CellGrid { columns, width, .. } = self.jambs;
        let (left, place, outside) = match column > columns / 2 {
            true => (self.jamb_lefts[1], column - 1 - columns / 2, columns - column),
            false => (self.jamb_lefts[0], column - 1, column - 1),
        };
        (left + place * width + i32::from(self.has_pairs) * (place / 2) * (width / 4), outside)
    }

    pub(super) fn drawstop(&self, section: Section) -> [i32; 2] {
        let (row, column) = (number(section, "DrawstopRow", 1), number(section, "DrawstopCol", 1));
        if row >= FIRST_EXTRA_ROW {
            let grid = self.extra_drawstops;
            return [
                self.centred(grid, column) + 6,
                grid.top + (row - FIRST_EXTRA_ROW) * grid.height + 2,
            ];
        }
        let (left, outside) = self.jamb_column(column);
        let offset = self.column_offsets[outside.rem_euclid(2) as usize];
        [left + 6, self.jambs.top + (row - 1) * self.jambs.height + 32 + offset]
    }

    pub(super) fn piston(&self, section: Section) -> [i32; 2] {
        let (row, grid) = (number(section, "ButtonRow", 1), self.extra_pistons);
        let mut x = self.centred(grid, number(section, "ButtonCol", 1)) + 6;
        if section.flag("DispKeyLabelOnLeft") == Some(false) {
            x -= 13;
        }
        let pedal_row = self.slots[0].piston_board[0];
        let y = match (row, self.slots.get(row as usize)) {
            (FIRST_EXTRA_ROW.., _) => grid.top + (row - FIRST_EXTRA_ROW) * grid.height,
            (99, _) => {
                x -= i32::from(self.is_second_pedal_row_offset) * (grid.width / 2 + 2);
                pedal_row
            }
            (0, _) => pedal_row + i32::from(self.has_second_pedal_row) * grid.height,
            (_, Some(slot)) => slot.piston_board[0],
            (_, None) => {
                let past_the_last = row + 1 - self.slots.len() as i32;
                self.manuals_top - past_the_last * (self.manual_height + grid.height)
                    + self.manual_height
            }
        };
        [x, y + 5]
    }

    /// `place` counts from 0.
    pub(super) fn enclosure(&self, place: i32) -> [i32; 2] {
        let CellGrid { columns, width, top, .. } = self.enclosures;
        [(self.size[0] - columns * width + 6) / 2 + place * width, top]
    }

    /// It stands free, or is tied to the head or foot of a column of drawstops.
    pub(super) fn label(&self, section: Section) -> [i32; 2] {
        let free = |key| section.integer(key, COORDINATES).unwrap_or(0);
        let x = match section.flag("FreeXPlacement") {
            Some(false) => {
                let span =
                    i32::from(flag(section, "SpanDrawstopColToRight")) * (self.jambs.width / 2);
                self.jamb_column(number(section, "DrawstopCol", 1)).0 + span
            }
            _ => free("DispXpos"),
        };
        let y = match section.flag("FreeYPlacement") {
            Some(false) if flag(section, "AtTopOfDrawstopCol") => self.jambs.top + 1,
            Some(false) => self.size[1] - self.jambs.top - 32,
            _ => free("DispYpos"),
        };
        [x, y]
    }
}
