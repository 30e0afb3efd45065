//! Decodes the pictures of a set's panels, whatever their names say that they are.

use std::io::{Cursor, Read};
use std::panic::{AssertUnwindSafe, catch_unwind};

use image::{ImageError, ImageReader, Limits};

use super::{Store, text};
use crate::organ::model::panel::{Picture, PictureFiles, PictureName};

/// The largest real one has 2,542 by 1,838 pixels.
const LONGEST_SIDE: u32 = 8192;
const MOST_PIXELS: u64 = 34_000_000;
const MOST_BYTES: u64 = 140_000_000;
/// Most headers lie within so many bytes. A photograph's may come after its thumbnail and profile.
const USUAL_HEADER_BYTES: u64 = 4096;

type PictureReader = ImageReader<Cursor<Vec<u8>>>;

impl Store {
    /// Reads a picture as far as some bytes.
    fn with_picture<T>(
        &self,
        name: &str,
        most_bytes: u64,
        read: impl FnOnce(PictureReader) -> Result<T, ImageError>,
    ) -> Result<T, String> {
        let about = |cause: &str| format!("{} {cause}", text::excerpt(name));
        let file = self.find(name).ok_or_else(|| about("not found"))?;
        if file.bytes > MOST_BYTES {
            return Err(about(&format!("is larger than {} MB", MOST_BYTES / 1_000_000)));
        }
        let mut bytes = Vec::new();
        let reader = (file.read(|input| input.take(most_bytes).read_to_end(&mut bytes)).flatten())
            .and_then(|_| ImageReader::new(Cursor::new(bytes)).with_guessed_format());
        let mut reader = reader.map_err(|error| about(&format!("cannot be read: {error}")))?;
        let mut limits = Limits::default();
        limits.max_alloc = Some(8 * MOST_PIXELS);
        reader.limits(limits);
        match catch_unwind(AssertUnwindSafe(|| read(reader))) {
            Ok(Ok(value)) => Ok(value),
            Ok(Err(ImageError::Unsupported(_))) => {
                Err(about("is no PNG, BMP, JPEG, GIF or ICO that Plenum can read"))
            }
            Ok(Err(error)) => Err(about(&format!("is damaged: {error}"))),
            Err(_) => Err(about("is damaged")),
        }
    }

    fn pixels(&self, name: &str) -> Result<image::RgbaImage, String> {
        self.size(name)?;
        self.with_picture(name, MOST_BYTES, |reader| Ok(reader.decode()?.into_rgba8()))
    }
}

impl PictureFiles for Store {
    fn size(&self, file: &str) -> Result<[u32; 2], String> {
        let within = |bytes| self.with_picture(file, bytes, PictureReader::into_dimensions);
        let (width, height) = within(USUAL_HEADER_BYTES).or_else(|_| within(MOST_BYTES))?;
        let pixels = u64::from(width) * u64::from(height);
        if width.max(height) > LONGEST_SIDE || !(1..=MOST_PIXELS).contains(&pixels) {
            return Err(format!(
                "{} has {width} by {height} pixels; the most are {LONGEST_SIDE} a side and {} million in all",
                text::excerpt(file),
                MOST_PIXELS / 1_000_000
            ));
        }
        Ok([width, height])
    }

    fn decode(&self, name: &PictureName) -> Result<Picture, String> {
        let mut picture = self.pixels(&name.file)?;
        if let Some(mask) = &name.mask {
            let mask = self.pixels(mask)?;
            for (x, y, pixel) in picture.enumerate_pixels_mut() {
                if mask.get_pixel_checked(x, y).is_some_and(|it| it.0[..3] == [255; 3]) {
                    pixel.0[3] = 0;
                }
            }
        }
        Ok(Picture { size: picture.dimensions().into(), pixels: picture.into_raw() })
    }
}
