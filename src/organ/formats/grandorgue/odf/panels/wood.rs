//! The boards behind everything else.

use super::automatic_layout::{AutomaticLayout, TRIM};
use super::built_in;
use crate::organ::formats::grandorgue::ini::Section;
use crate::organ::model::panel::{ElementKind, Face, PanelElement, PanelLink, PixelRect, StandIn};

fn board((colour, is_upright): (built_in::Rgb, bool), rect: PixelRect) -> PanelElement {
    let stand_in = StandIn::Wood { colour, is_upright };
    PanelElement {
        kind: ElementKind::Image,
        rect,
        name: String::new(),
        faces: vec![Face { picture: None, tile_offset: [0, 0], stand_in, up_to: 127 }],
        text: None,
        mouse: None,
        link: PanelLink::None,
    }
}

pub(super) fn plain(panel: Section, whole: PixelRect) -> PanelElement {
    board(built_in::wood(panel, "Console"), whole)
}

/// From back to front, cut to the panel.
pub(super) fn boards(panel: Section, layout: &AutomaticLayout) -> Vec<PanelElement> {
    let [jamb, console, behind_keys, behind_pistons, inset] =
        ["Drawstop", "Console", "KeyVert", "KeyHoriz", "DrawstopInset"]
            .map(|it| built_in::wood(panel, it));
    let ([width, height], centre, jambs) = (layout.size, layout.centre, layout.jambs);
    let mut boards = Vec::new();
    let mut add = |wood, [left, across]: [i32; 2], [top, down]: [i32; 2]| {
        let (x, y) = (left.max(0), top.max(0));
        let (width, height) = ((left + across).min(width) - x, (top + down).min(height) - y);
        if width > 0 && height > 0 {
            boards.push(board(wood, PixelRect { x, y, width, height }));
        }
    };
    let right = centre[0] + centre[1];
    add(jamb, [0, centre[0]], [0, height]);
    add(jamb, [right, width - right], [0, height]);
    add(console, centre, [0, height]);
    for pair in (0..jambs.columns / 4).filter(|_| layout.has_pairs) {
        for left in layout.jamb_lefts {
            let left = left + pair * (2 * jambs.width + jambs.width / 4) - 5;
            add(inset, [left, 2 * jambs.width + 10], [jambs.top, (jambs.rows + 1) * jambs.height]);
        }
    }
    let top = layout.extra_drawstops.top.min(layout.extra_pistons.top);
    if panel.flag("DispTrimAboveExtraRows") == Some(true) {
        add(behind_keys, centre, [top - TRIM, TRIM]);
    }
    add(behind_pistons, centre, [top, layout.manuals_top - top]);
    for slot in &layout.slots {
        add(behind_keys, centre, slot.key_board);
        add(behind_pistons, centre, slot.piston_board);
    }
    boards
}
