//! Video panels through a DRM/KMS dumb buffer.

use std::{
    fs::File,
    io,
    os::fd::{AsFd, BorrowedFd},
};

use drm::{
    Device as _,
    buffer::{Buffer, DrmFourcc},
    control::{ClipRect, Device, Mode, connector, crtc, dumbbuffer::DumbBuffer, framebuffer},
};
use rustix::io::Errno;

use crate::{Error, board};

const ENABLE: &str = "load a KMS driver with an output for the panel (on a Raspberry Pi: \
    `dtoverlay=vc4-kms-dpi-generic` in config.txt)";
/// XRGB8888 is the one format that every KMS driver takes.
const PIXEL: usize = 4;

/// What a panel wants from its video signal.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Settings {
    pub width: u16,
    pub height: u16,
    pub hertz: u32,
    /// Three for red, green and blue, or one for grey.
    pub pixel_bytes: usize,
}

struct Card(File);

impl AsFd for Card {
    fn as_fd(&self) -> BorrowedFd<'_> {
        self.0.as_fd()
    }
}

impl drm::Device for Card {}
impl Device for Card {}

/// One output and its buffer. The kernel frees both when the card is closed.
pub struct Video {
    card: Card,
    connector: connector::Handle,
    crtc: crtc::Handle,
    mode: Mode,
    buffer: DumbBuffer,
    framebuffer: framebuffer::Handle,
    settings: Settings,
    wiring: board::Video,
    /// Runs wait here until the frame is whole, so that they reach the glass together.
    runs: Vec<ClipRect>,
    pixels: Vec<u8>,
}

impl Video {
    pub fn open(wiring: &board::Video, settings: Settings) -> Result<Self, Error> {
        Self::open_card(wiring, settings).map_err(|error| error.at(&wiring.place))
    }

    fn open_card(wiring: &board::Video, settings: Settings) -> Result<Self, Error> {
        let path = wiring.path.display();
        let failed = |error: io::Error| {
            Error::new(format!("{path} cannot drive a display: {error}")).remedy(ENABLE)
        };
        let file = File::options().read(true).write(true).open(&wiring.path);
        let card = Card(file.map_err(|error| Error::opening(&wiring.path, &error, ENABLE))?);
        let resources = card.resource_handles().map_err(failed)?;
        card.acquire_master_lock().map_err(|_| {
            Error::new(format!("{path} is busy: another program controls its outputs"))
                .remedy("stop the desktop (`sudo systemctl stop display-manager`) or other pixplan")
        })?;

        let connectors = resources.connectors().iter().map(|&id| card.get_connector(id, true));
        let connectors = connectors.collect::<io::Result<Vec<_>>>().map_err(failed)?;
        let (connector, mode) = choose(&connectors, wiring, settings)?;
        let encoders = connector.encoders().iter().filter_map(|&id| card.get_encoder(id).ok());
        let crtc = encoders
            .flat_map(|encoder| {
                encoder.crtc().into_iter().chain(resources.filter_crtcs(encoder.possible_crtcs()))
            })
            .next()
            .ok_or_else(|| failed(io::Error::other(format!("{connector} has no CRTC"))))?;

        let size = (settings.width.into(), settings.height.into());
        let buffer = card.create_dumb_buffer(size, DrmFourcc::Xrgb8888, 32).map_err(failed)?;
        let framebuffer = card.add_framebuffer(&buffer, 24, 32).map_err(failed)?;
        Ok(Self {
            card,
            connector: connector.handle(),
            crtc,
            mode,
            buffer,
            framebuffer,
            settings,
            wiring: wiring.clone(),
            runs: Vec::new(),
            pixels: Vec::new(),
        })
    }

    /// Starts or stops the pixel clock and the syncs.
    pub fn set_running(&mut self, running: bool) -> Result<(), Error> {
        let connectors = running.then_some(self.connector);
        let (framebuffer, mode) = running.then_some((self.framebuffer, self.mode)).unzip();
        self.card
            .set_crtc(self.crtc, framebuffer, (0, 0), connectors.as_slice(), mode)
            .map_err(|error| self.failed(&error))
    }

    pub fn write(&mut self, x: u16, y: u16, bytes: &[u8]) -> Result<(), Error> {
        let pixels = bytes.chunks_exact(self.settings.pixel_bytes);
        let end = usize::from(x) + pixels.len();
        if end > self.settings.width.into() || y >= self.settings.height {
            return Err(Error::new(format!("the plan draws outside the video frame at {x},{y}")));
        }
        self.runs.push(ClipRect::new(x, y, end as u16, y + 1));
        self.pixels.extend(pixels.flat_map(|pixel| match *pixel {
            [red, green, blue] => [blue, green, red, 0],
            _ => [pixel[0], pixel[0], pixel[0], 0],
        }));
        Ok(())
    }

    /// Shows what has been written.
    pub fn flush(&mut self) -> Result<(), Error> {
        let Some(damage) = self.runs.iter().copied().reduce(union) else { return Ok(()) };
        let result = self
            .copy_runs()
            .and_then(|()| self.card.dirty_framebuffer(self.framebuffer, &[damage]));
        self.runs.clear();
        self.pixels.clear();
        match result {
            // Drivers that scan out of the buffer itself have nothing to flush.
            Err(error) if Errno::from_io_error(&error) == Some(Errno::NOSYS) => Ok(()),
            result => result.map_err(|error| self.failed(&error)),
        }
    }

    fn copy_runs(&mut self) -> io::Result<()> {
        let pitch = self.buffer.pitch() as usize;
        let mut memory = self.card.map_dumb_buffer(&mut self.buffer)?;
        let mut pixels = &self.pixels[..];
        for run in &self.runs {
            let (row, rest) = pixels.split_at(usize::from(run.x2() - run.x1()) * PIXEL);
            let start = usize::from(run.y1()) * pitch + usize::from(run.x1()) * PIXEL;
            memory[start..][..row.len()].copy_from_slice(row);
            pixels = rest;
        }
        Ok(())
    }

    fn failed(&self, error: &io::Error) -> Error {
        Error::new(format!("video on {} failed: {error}", self.wiring.path.display()))
            .at(&self.wiring.place)
    }
}

fn union(a: ClipRect, b: ClipRect) -> ClipRect {
    ClipRect::new(a.x1().min(b.x1()), a.y1().min(b.y1()), a.x2().max(b.x2()), a.y2().max(b.y2()))
}

/// The named connector, or the first that has a mode of the panel's size.
fn choose<'a>(
    connectors: &'a [connector::Info],
    wiring: &board::Video,
    Settings { width, height, hertz, .. }: Settings,
) -> Result<(&'a connector::Info, Mode), Error> {
    let wanted = |connector: &&connector::Info| {
        wiring.connector.as_ref().is_none_or(|name| *name == connector.to_string())
    };
    let best_mode = |connector: &'a connector::Info| {
        let modes = connector.modes().iter().filter(|mode| mode.size() == (width, height));
        Some((connector, *modes.min_by_key(|mode| mode.vrefresh().abs_diff(hertz))?))
    };
    connectors.iter().filter(wanted).find_map(best_mode).ok_or_else(|| {
        let names: Vec<_> = connectors.iter().map(ToString::to_string).collect();
        let (path, name) = (wiring.path.display(), wiring.connector.as_deref().unwrap_or("output"));
        Error::new(format!("{path} has no {name} with a {width}x{height} mode")).remedy(format!(
            "its connectors are {}; give the panel's timing to the device tree, or add \
            video=CONNECTOR:{width}x{height}@{hertz}e to the kernel's command line",
            names.join(", ")
        ))
    })
}
