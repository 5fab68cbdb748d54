//! PNG and JPEG files, checked once so that no back end meets a broken one.

use std::io::Cursor;
use std::sync::Arc;

use bimpub_bimml::limit::PIXELS;
use zune_jpeg::JpegDecoder;
use zune_jpeg::zune_core::options::DecoderOptions;

#[derive(Clone, Debug)]
pub struct Raster {
    /// The whole file.
    pub bytes: Arc<[u8]>,
    pub format: RasterFormat,
    pub width: u32,
    pub height: u32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum RasterFormat {
    Png,
    /// With 1, 3 or 4 channels.
    Jpeg(u8),
}

impl Raster {
    /// Tells the format by content. The error says what is wrong with the file.
    pub fn read(bytes: Arc<[u8]>) -> Result<Self, String> {
        let (format, width, height) = match *bytes {
            [0x89, b'P', b'N', b'G', ..] => check_png(&bytes)?,
            [0xFF, 0xD8, ..] => check_jpeg(&bytes)?,
            _ => return Err("it is neither PNG nor JPEG".into()),
        };
        Ok(Self { bytes, format, width, height })
    }
}

fn check_png(bytes: &[u8]) -> Result<(RasterFormat, u32, u32), String> {
    let mut reader = png::Decoder::new(Cursor::new(bytes)).read_info().map_err(damaged)?;
    let (width, height) = reader.info().size();
    check_size(width, height)?;
    while reader.next_row().map_err(damaged)?.is_some() {}
    Ok((RasterFormat::Png, width, height))
}

fn check_jpeg(bytes: &[u8]) -> Result<(RasterFormat, u32, u32), String> {
    let any_size = DecoderOptions::default().set_max_width(usize::MAX).set_max_height(usize::MAX);
    let mut decoder = JpegDecoder::new_with_options(Cursor::new(bytes), any_size);
    decoder.decode_headers().map_err(damaged)?;
    let info = decoder.info().filter(|info| matches!(info.components, 1 | 3 | 4));
    let info = info.ok_or_else(|| damaged("its colours are not grey, RGB or CMYK"))?;
    check_size(info.width.into(), info.height.into())?;
    Ok((RasterFormat::Jpeg(info.components), info.width.into(), info.height.into()))
}

fn check_size(width: u32, height: u32) -> Result<(), String> {
    match (1..=PIXELS.get() as u64).contains(&(u64::from(width) * u64::from(height))) {
        true => Ok(()),
        false => {
            Err(format!("it has {width} × {height} pixels, and the limit is {PIXELS} in all (`--limit pixels=N`)"))
        }
    }
}

fn damaged(cause: impl ToString) -> String {
    format!("it is damaged ({})", cause.to_string().trim())
}
