//! Turns an image, or a page of a TIFF, into a JPEG of a size that a browser can show.

use std::io::Cursor;

use tiff::ColorType;
use tiff::decoder::{Decoder, DecodingResult, Limits};
use tiff::tags::Tag;
use zune_jpeg::JpegDecoder;
use zune_jpeg::zune_core::bytestream::ZCursor;
use zune_jpeg::zune_core::colorspace::ColorSpace;
use zune_jpeg::zune_core::options::DecoderOptions;

use crate::{Kind, Unreadable, damaged};

const MOST_PAGES: u32 = 10_000;
const QUALITY: u8 = 80;
/// Each pixel of the result is the mean of at most this many by this many of the image.
const SAMPLES: usize = 4;

#[derive(Clone, Copy)]
enum Colours {
    /// Eight pixels in a byte.
    Bits,
    Grey,
    GreyAlpha,
    Rgb,
    Rgba,
    Cmyk,
    YCbCr,
}

struct Image {
    width: usize,
    height: usize,
    colours: Colours,
    samples: Vec<u8>,
    /// How to turn it, as TIFF and Exif number the eight ways.
    orientation: u16,
}

/// The page, counted from 0, as a JPEG whose longer side has at most `side` pixels.
pub fn picture(bytes: &[u8], page: u32, side: u16) -> Result<Vec<u8>, Unreadable> {
    match Kind::of(bytes) {
        Some(Kind::Tiff) => tiff_page(bytes, page),
        Some(Kind::Jpeg) if page == 0 => jpeg(bytes),
        Some(Kind::Png) if page == 0 => png(bytes),
        _ => Err(Unreadable::NoSuchPart),
    }?
    .reduced(side.into())
}

fn open_tiff(bytes: &[u8]) -> Result<Decoder<Cursor<&[u8]>>, Unreadable> {
    // The process that reads it has its own limit of memory.
    Ok(Decoder::new(Cursor::new(bytes)).map_err(tiff_fault)?.with_limits(Limits::unlimited()))
}

fn tiff_fault(error: tiff::TiffError) -> Unreadable {
    match error {
        tiff::TiffError::UnsupportedError(_) => Unreadable::Unsupported,
        _ => Unreadable::Damaged,
    }
}

pub(crate) fn count_pages(bytes: &[u8]) -> Result<u32, Unreadable> {
    let (mut decoder, mut pages) = (open_tiff(bytes)?, 1);
    decoder.colortype().map_err(tiff_fault)?;
    while pages < MOST_PAGES && decoder.more_images() && decoder.next_image().is_ok() {
        pages += 1;
    }
    Ok(pages)
}

fn tiff_page(bytes: &[u8], page: u32) -> Result<Image, Unreadable> {
    let mut decoder = open_tiff(bytes)?;
    decoder.seek_to_image(page as usize).map_err(|_| Unreadable::NoSuchPart)?;
    let (width, height) = decoder.dimensions().map_err(tiff_fault)?;
    let colours = match decoder.colortype().map_err(tiff_fault)? {
        ColorType::Gray(1) => Colours::Bits,
        ColorType::Gray(8 | 16) => Colours::Grey,
        ColorType::GrayA(8 | 16) => Colours::GreyAlpha,
        ColorType::RGB(8 | 16) => Colours::Rgb,
        ColorType::RGBA(8 | 16) => Colours::Rgba,
        ColorType::CMYK(8 | 16) => Colours::Cmyk,
        ColorType::YCbCr(8) => Colours::YCbCr,
        _ => return Err(Unreadable::Unsupported),
    };
    let mut number = |tag| decoder.find_tag_unsigned::<u16>(tag).ok().flatten().unwrap_or(1);
    let (orientation, planes) = (number(Tag::Orientation), number(Tag::PlanarConfiguration));
    let samples = match decoder.read_image().map_err(tiff_fault)? {
        DecodingResult::U8(samples) => samples,
        DecodingResult::U16(samples) => samples.iter().map(|it| it.to_be_bytes()[0]).collect(),
        _ => return Err(Unreadable::Unsupported),
    };
    // Of colours in separate planes, only the first is read.
    let colours =
        if planes == 1 || matches!(colours, Colours::Bits) { colours } else { Colours::Grey };
    Ok(Image { width: width as usize, height: height as usize, colours, samples, orientation })
}

fn jpeg(bytes: &[u8]) -> Result<Image, Unreadable> {
    let most = u16::MAX.into();
    let options = DecoderOptions::default().set_max_width(most).set_max_height(most);
    let options = options.jpeg_set_out_colorspace(ColorSpace::RGB);
    let mut decoder = JpegDecoder::new_with_options(ZCursor::new(bytes), options);
    let samples = decoder.decode().map_err(damaged)?;
    let (width, height) = decoder.dimensions().ok_or(Unreadable::Damaged)?;
    let colours = if samples.len() == width * height { Colours::Grey } else { Colours::Rgb };
    let orientation = decoder.exif().and_then(|exif| orientation_in(exif)).unwrap_or(1);
    Ok(Image { width, height, colours, samples, orientation })
}

/// Exif is laid out as a TIFF without an image, which the TIFF decoder refuses.
fn orientation_in(exif: &[u8]) -> Option<u16> {
    let read = if exif.starts_with(b"MM") { u16::from_be_bytes } else { u16::from_le_bytes };
    let short = |at: usize| Some(read(exif.get(at..at + 2)?.try_into().ok()?));
    let start = usize::from(short(4)?.max(short(6)?));
    let mut entries = (0..usize::from(short(start)?)).map(|place| start + 2 + 12 * place);
    short(entries.find(|at| short(*at) == Some(Tag::Orientation.to_u16()))? + 8)
}

fn png(bytes: &[u8]) -> Result<Image, Unreadable> {
    let mut decoder = png::Decoder::new(Cursor::new(bytes));
    decoder.set_transformations(png::Transformations::normalize_to_color8());
    let mut reader = decoder.read_info().map_err(damaged)?;
    let mut samples = vec![0; reader.output_buffer_size().ok_or(Unreadable::Damaged)?];
    let frame = reader.next_frame(&mut samples).map_err(damaged)?;
    let colours = match frame.color_type.samples() {
        1 => Colours::Grey,
        2 => Colours::GreyAlpha,
        3 => Colours::Rgb,
        _ => Colours::Rgba,
    };
    let (width, height) = (frame.width as usize, frame.height as usize);
    Ok(Image { width, height, colours, samples, orientation: 1 })
}

impl Image {
    /// Red, green and blue over a white background, at a place of the image once turned.
    fn pixel(&self, x: usize, y: usize) -> Option<[u8; 3]> {
        let (x, y) = if self.orientation >= 5 { (y, x) } else { (x, y) };
        let x = if matches!(self.orientation, 2 | 3 | 7 | 8) { self.width - 1 - x } else { x };
        let y = if matches!(self.orientation, 3 | 4 | 6 | 7) { self.height - 1 - y } else { y };
        let at = |count: usize| self.samples.get((y * self.width + x) * count..)?.get(..count);
        let times = |a: u8, b: u8| (u16::from(a) * u16::from(b) / 255) as u8;
        let over_white = |value: u8, alpha: u8| !times(!value, alpha);
        Some(match self.colours {
            Colours::Bits => {
                let byte = self.samples.get(y * self.width.div_ceil(8) + x / 8)?;
                [(byte >> (7 - x % 8) & 1) * 255; 3]
            }
            Colours::Grey => [at(1)?[0]; 3],
            Colours::GreyAlpha => at(2).map(|it| [over_white(it[0], it[1]); 3])?,
            Colours::Rgb => at(3)?.try_into().ok()?,
            Colours::Rgba => at(4).map(|it| [0, 1, 2].map(|n| over_white(it[n], it[3])))?,
            Colours::Cmyk => at(4).map(|it| [0, 1, 2].map(|n| times(!it[n], !it[3])))?,
            Colours::YCbCr => {
                let [light, blue, red] = <[u8; 3]>::try_from(at(3)?).ok()?.map(f32::from);
                let (blue, red) = (blue - 128.0, red - 128.0);
                [1.402 * red, -0.344 * blue - 0.714 * red, 1.772 * blue]
                    .map(|it| (light + it) as u8)
            }
        })
    }

    fn reduced(&self, side: usize) -> Result<Vec<u8>, Unreadable> {
        let (width, height) = match self.orientation {
            5.. => (self.height, self.width),
            _ => (self.width, self.height),
        };
        if width == 0 || height == 0 {
            return Err(Unreadable::Damaged);
        }
        let longer = width.max(height).max(side);
        let [columns, rows] = [width, height].map(|length| (length * side / longer).max(1));
        let samples = longer.div_ceil(side).min(SAMPLES);
        let mut pixels = Vec::with_capacity(columns * rows * 3);
        for (row, column) in (0..rows).flat_map(|row| (0..columns).map(move |column| (row, column)))
        {
            let mut sums = [0; 3];
            for sample in 0..samples * samples {
                let x = (column * samples + sample % samples) * width / (columns * samples);
                let y = (row * samples + sample / samples) * height / (rows * samples);
                let pixel = self.pixel(x, y).ok_or(Unreadable::Damaged)?;
                sums = [0, 1, 2].map(|n| sums[n] + usize::from(pixel[n]));
            }
            pixels.extend(sums.map(|sum| (sum / (samples * samples)) as u8));
        }
        let mut jpeg = Vec::new();
        jpeg_encoder::Encoder::new(&mut jpeg, QUALITY)
            .encode(&pixels, columns as u16, rows as u16, jpeg_encoder::ColorType::Rgb)
            .map_err(damaged)?;
        Ok(jpeg)
    }
}
