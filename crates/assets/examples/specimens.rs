//! Draws the book's sheets of fonts and icons into a folder.
//!
//! `cargo run -p pixplan-assets --example specimens -- book/src/pictures`

use std::{collections::BTreeSet, env, error::Error, fs::File, path::PathBuf};

use image::{
    GrayImage, Luma,
    codecs::png::{CompressionType, FilterType, PngEncoder},
};
use pixplan_assets::{Face, Font, FontOptions, TextBox, builtin_fonts, icon, icon_names};
use pixplan_plan::PaintFormat;

type Result<T> = std::result::Result<T, Box<dyn Error>>;

const SAMPLE: &str = "Pump 2: 21.5°C ±0.1 47µF 10kΩ → Größe Ζεύς Жук שלום";
const COMMON_ICONS: &str = "sun moon cloud partly-cloudy rain snow storm fog wind thermometer \
    droplet snowflake wifi wifi-off bluetooth battery battery-low battery-medium battery-full \
    battery-charging warning check close info play pause stop next prev repeat shuffle music \
    volume-2 volume-x mic heart star bell lock clock home user mail zap power settings cpu server";

fn main() -> Result<()> {
    let folder = PathBuf::from(env::args_os().nth(1).ok_or("name a folder")?);
    for (name, sheet) in
        [("fonts", fonts()?), ("icons", common_icons()?), ("icons-all", all_icons()?)]
    {
        let file = File::create(folder.join(format!("{name}.png")))?;
        sheet.write_with_encoder(PngEncoder::new_with_quality(
            file,
            CompressionType::Best,
            FilterType::NoFilter,
        ))?;
    }
    Ok(())
}

fn font(name: &str, size: Option<u16>, format: PaintFormat) -> Result<Font> {
    let face = Face::builtin(name).ok_or("no such font")?;
    Ok(Font::new(&[face], &FontOptions { size, ..FontOptions::default() }, format)?)
}

fn fonts() -> Result<GrayImage> {
    let label = font("6x10", None, PaintFormat::MONO)?;
    let mut sheet = GrayImage::new(760, 1000);
    let mut y = 8;
    for name in builtin_fonts() {
        let styles: &[_] = match name {
            "sans" | "sans-bold" => {
                &[(9, PaintFormat::MONO), (13, PaintFormat::MONO), (16, PaintFormat::GRAY256)]
            }
            "seven-segment" => {
                &[(13, PaintFormat::MONO), (28, PaintFormat::MONO), (48, PaintFormat::GRAY256)]
            }
            _ => &[(0, PaintFormat::MONO)],
        };
        for &(size, format) in styles {
            let font = font(name, (size > 0).then_some(size), format)?;
            let text = match name {
                "5x7" => "Pump 2: 21.5°C ±0.1 47µF 10kΩ → Größe ｶﾀｶﾅ デンゲン",
                "seven-segment" => "01:23 -45.6789°C",
                _ => SAMPLE,
            };
            let room = TextBox { width: Some(630), ellipsis: true, ..TextBox::default() };
            let label_y = y + (i32::from(font.line_height()) - 10) / 2;
            write(&mut sheet, &label, font.name(), &room, 8, label_y)?;
            write(&mut sheet, &font, text, &room, 120, y)?;
            y += i32::from(font.line_height()).max(10) + 6;
        }
    }
    Ok(image::imageops::crop_imm(&sheet, 0, 0, sheet.width(), y as u32).to_image())
}

fn common_icons() -> Result<GrayImage> {
    let names: Vec<_> = COMMON_ICONS.split_whitespace().collect();
    let label = font("5x8", None, PaintFormat::MONO)?;
    let mut sheet = GrayImage::new(8 * 92 + 8, names.len().div_ceil(8) as u32 * 46 + 8);
    for (index, name) in (0..).zip(names) {
        let (x, y) = (8 + index % 8 * 92, 8 + index / 8 * 46);
        let text = icon(name).ok_or("no such icon")?.to_string();
        for (size, left) in [(24, 0), (12, 30), (8, 48)] {
            let (font, top) =
                (Font::icons(size, PaintFormat::MONO)?, y + (24 - i32::from(size)) / 2);
            write(&mut sheet, &font, &text, &TextBox::default(), x + left, top)?;
        }
        write(&mut sheet, &label, name, &TextBox::default(), x, y + 27)?;
    }
    Ok(sheet)
}

fn all_icons() -> Result<GrayImage> {
    let names: Vec<_> = icon_names().collect();
    let (label, icons) =
        (font("5x8", None, PaintFormat::MONO)?, Font::icons(12, PaintFormat::MONO)?);
    let rows = names.len().div_ceil(5) as i32;
    let mut sheet = GrayImage::new(1100, rows as u32 * 14 + 12);
    for (index, name) in (0..).zip(names) {
        let (x, y) = (6 + index / rows * 224, 6 + index % rows * 14);
        let text = icon(name).ok_or("no such icon")?.to_string();
        write(&mut sheet, &icons, &text, &TextBox::default(), x, y)?;
        write(&mut sheet, &label, name, &TextBox::default(), x + 16, y + 2)?;
    }
    Ok(sheet)
}

fn write(
    sheet: &mut GrayImage,
    font: &Font,
    text: &str,
    room: &TextBox,
    x: i32,
    y: i32,
) -> Result<()> {
    for line in font.layout(text, room).lines {
        let subset = font.subset(&line.text.chars().collect(), &BTreeSet::new())?;
        for (char, pen) in line.text.chars().zip(line.x) {
            let glyph = subset.glyphs.iter().find(|it| it.char == char).ok_or("no such glyph")?;
            let (left, top) = (x + i32::from(pen + glyph.left), y + i32::from(line.y + glyph.top));
            let (width, coverage) = (usize::from(glyph.width), &glyph.coverage.0);
            for index in 0..width * usize::from(glyph.height) {
                let (column, row) = (index % width, index / width);
                let level = match subset.smooth {
                    true => coverage[index],
                    false => {
                        (coverage[row * width.div_ceil(8) + column / 8] >> (7 - column % 8) & 1)
                            * 255
                    }
                };
                let (x, y) = ((left + column as i32) as u32, (top + row as i32) as u32);
                if let Some(Luma([pixel])) = sheet.get_pixel_mut_checked(x, y) {
                    *pixel = level.max(*pixel);
                }
            }
        }
    }
    Ok(())
}
