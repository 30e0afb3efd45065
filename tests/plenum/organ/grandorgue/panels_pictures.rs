//! The pictures of a definition's panels, and those that cannot be shown.

use std::io::Cursor;

use image::{ImageFormat, RgbImage};
use serde_json::json;
use zip::write::SimpleFileOptions;

use super::panels::{NEW, info, listed, messages, run, with_elements};
use crate::organ::kit::{Player, Set, archive, clean, odf, pipes, strength};

fn picture(width: u32, height: u32, format: ImageFormat) -> Vec<u8> {
    let mut bytes = Cursor::new(Vec::new());
    let pixel = |x, y| image::Rgb([(x * 37) as u8, (y * 91) as u8, (x * y) as u8]);
    RgbImage::from_fn(width, height, pixel).write_to(&mut bytes, format).unwrap();
    bytes.into_inner()
}

#[test]
fn pictures_of_every_format_size_their_elements_in_a_folder_and_in_a_package() {
    let elements = with_elements(&[
        r"Type=Set|ImageOff=.\ART\Knob.PNG|ImageOn=art/knob.png|MaskOn=art/plate.bmp|TextBreakWidth=0",
        r"Type=Label|Image=art\PLATE.bmp",
        "Type=Swell|BitmapCount=1|Bitmap001=Art/Shoe.jpg|Height=7",
        "Type=Manual|Manual=1|DisplayKeys=1|ImageOff_FirstC=art/key.GIF",
    ]);
    let files = [
        pipes(),
        vec![
            ("art/knob.png", picture(30, 31, ImageFormat::Png)),
            ("art/plate.bmp", picture(90, 33, ImageFormat::Bmp)),
            ("art/shoe.JPG", picture(24, 35, ImageFormat::Jpeg)),
            ("art/Key.gif", picture(9, 20, ImageFormat::Gif)),
            ("test.organ", odf(&format!("{NEW}{elements}")).into()),
            ("organindex.ini", "[General]\nOrganCount=1\n[Organ001]\nFilename=test.organ\n".into()),
        ],
    ]
    .concat();
    let (folder, packed) = (Set::empty(), Set::empty());
    for (name, bytes) in &files {
        folder.write(name, bytes);
    }
    let package = packed.write("test.orgue", archive(&files, SimpleFileOptions::default()));
    for file in [folder.path("test.organ"), package] {
        let info = run(&["info", "--no-samples"], &file);
        assert_eq!(
            listed(&info["panels"][0], &["width", "height", "picture", "text"]),
            json!([
                [30, 31, r".\ART\Knob.PNG", null],
                [90, 33, r"art\PLATE.bmp", null],
                [24, 7, "Art/Shoe.jpg", "Crescendo"],
                [9, 20, "art/key.GIF", null],
            ])
        );
        let check = run(&["check"], &file);
        assert_eq!(
            [&info["warnings"], &check["findings"], &check["missing_pictures"]],
            [&json!([]); 3]
        );
    }
}

#[test]
fn missing_damaged_and_oversized_pictures_give_one_warning_and_the_organ_sounds() {
    let names = ["gone.png", "huge.png", "cut.png"];
    let elements = names.map(|it| format!("Type=Set|ImageOff={it}|ImageOn={it}"));
    let set = Set::new();
    set.write("huge.png", picture(8193, 1, ImageFormat::Png));
    let whole = picture(64, 64, ImageFormat::Png);
    set.write("cut.png", &whole[..whole.len() / 2]);
    let more = NEW.to_owned() + &with_elements(&elements.each_ref().map(String::as_str));
    let check = run(&["check"], &set.write("test.organ", odf(&more)));
    assert_eq!((&check["ok"], &check["missing_pictures"]), (&json!(true), &json!(names)));
    let [warning] = &messages(&check, "missing_picture")[..] else { panic!("{check}") };
    for part in ["3 pictures", "gone.png not found", "huge.png has 8193 by 1", "cut.png is damaged"]
    {
        assert!(warning.contains(part), "{warning}");
    }
    let organ = clean(set.open("test.organ").unwrap());
    assert!(strength(&Player::new(organ).sustain(61), 80.0) > 0.49);
}

#[test]
fn a_stand_in_takes_the_stated_size_or_the_mouse_area_and_shows_the_name() {
    let stop = "Type=Stop|Manual=1|Stop=1|ImageOff=off.png|ImageOn=on.png|TextBreakWidth=0";
    let mouse = format!("{stop}|MouseRectLeft=2|MouseRectWidth=100|MouseRectHeight=40");
    let info =
        info(&format!("{NEW}{}", with_elements(&[stop, &mouse, &format!("{mouse}|Width=120")])));
    assert_eq!(
        listed(&info["panels"][0], &["width", "height", "text"]),
        json!([[65, 65, "Flute"], [102, 40, "Flute"], [120, 40, "Flute"]])
    );
    assert_eq!(
        info["warnings"],
        json!(["2 pictures have stand-ins: off.png not found; on.png not found"])
    );
}

#[test]
fn stand_ins_for_keys_grow_to_the_stated_widths() {
    let keys =
        "Type=Manual|Manual=1|ImageOff_FirstC=gone.png|Width_FirstC=24|ImageOff_Cis=gone.png";
    let info = info(&format!("{NEW}{}", with_elements(&[&format!("{keys}|PositionX=0")])));
    let keys = listed(&info["panels"][0], &["x", "width", "height"]);
    assert_eq!([&keys[0], &keys[1]], [&json!([0, 24, 64]), &json!([18, 12, 38])]);
}

#[test]
fn a_missing_background_leaves_wood_on_which_black_text_turns_white() {
    let label = with_elements(&["Type=Label|Name=Great|DispImageNum=0"]);
    let info = info(&format!("{NEW}|NumberOfImages=1|[Panel000Image001]|Image=gone.jpg{label}"));
    let elements = info["panels"][0]["elements"].as_array().unwrap();
    assert_eq!(elements.len(), 3);
    assert_eq!(["x", "y", "width", "height"].map(|it| &elements[0][it]), [0, 0, 800, 500]);
    assert_eq!(elements[2]["lettering"]["colour"], json!([255, 255, 255]));
}
