//! Draws pictures on standard output from a thread, so that a slow reader never stalls the display.

use std::{
    io::{self, IsTerminal, Write},
    sync::{Arc, Condvar, Mutex, mpsc},
    time::{Duration, Instant},
};

use crate::{Picture, Terminal};

use crate::{lock, wait_until};

/// Lines left under the picture, where messages scroll. A diagnostic fits.
const MESSAGE_ROWS: u32 = 6;
/// A file or a pipe keeps every picture, so it gets fewer.
const LOG_PAUSE: Duration = Duration::from_millis(250);
/// How long the last picture may take to get out.
const LAST_WORDS: Duration = Duration::from_millis(500);

pub struct Viewer {
    shared: Arc<Shared>,
    finished: mpsc::Receiver<()>,
}

#[derive(Default)]
struct Shared {
    slot: Mutex<Slot>,
    changed: Condvar,
}

#[derive(Default)]
struct Slot {
    picture: Option<Picture>,
    closed: bool,
}

impl Viewer {
    pub fn start() -> Self {
        let shared = Arc::<Shared>::default();
        let (running, finished) = mpsc::channel();
        let pictures = shared.clone();
        std::thread::spawn(move || {
            let _running = running;
            if io::stdout().is_terminal() {
                // A terminal fails only by hanging up, which ends a run in good order.
                _ = redraw(&pictures);
            } else {
                crate::note_print(append(&pictures));
            }
        });
        Self { shared, finished }
    }

    pub fn show(&self, picture: Picture) {
        lock(&self.shared.slot).picture = Some(picture);
        self.shared.changed.notify_one();
    }
}

impl Drop for Viewer {
    fn drop(&mut self) {
        lock(&self.shared.slot).closed = true;
        self.shared.changed.notify_one();
        let _ = self.finished.recv_timeout(LAST_WORDS);
    }
}

impl Shared {
    /// The latest picture, no sooner than `earliest` unless it is the last.
    fn next(&self, earliest: Instant) -> Option<Picture> {
        let mut slot = lock(&self.slot);
        while !slot.closed && (slot.picture.is_none() || Instant::now() < earliest) {
            let deadline = slot.picture.as_ref().map(|_| earliest);
            slot = wait_until(&self.changed, slot, deadline);
        }
        slot.picture.take()
    }
}

fn append(pictures: &Shared) -> io::Result<()> {
    let (mut last, mut earliest) = (String::new(), Instant::now());
    while let Some(picture) = pictures.next(earliest) {
        let text = Terminal::stdout().draw(&picture) + "\n";
        if text != last {
            write(&text)?;
        }
        (last, earliest) = (text, Instant::now() + LOG_PAUSE);
    }
    Ok(())
}

/// Keeps the picture at the top, and has messages and typing scroll beneath it.
fn redraw(pictures: &Shared) -> io::Result<()> {
    let mut arranged = None;
    while let Some(picture) = pictures.next(Instant::now()) {
        let terminal = Terminal::stdout();
        let lines = fitted(terminal, &picture);
        let below = lines.len() + 2;
        if arranged.replace((terminal, below)) != Some((terminal, below)) {
            // Scrolls what was there into the history, then limits scrolling to the lower part.
            let blank = "\n".repeat(terminal.rows.unwrap_or_default() as usize + 2);
            write(&format!("\x1b[r\x1b[999H{blank}\x1b[{below}r\x1b[{below}H"))?;
        }
        write(&format!("\x1b7\x1b[H{}\x1b8", lines.join("\r\n")))?;
    }
    arranged.map_or(Ok(()), |_| write("\x1b7\x1b[r\x1b8"))
}

fn fitted(terminal: Terminal, picture: &Picture) -> Vec<String> {
    let rows =
        terminal.rows.map_or(u32::MAX / 2, |rows| rows.saturating_sub(MESSAGE_ROWS - 1).max(1));
    let mut text = Terminal { rows: Some(rows), ..terminal }.draw(picture);
    // A picture of two levels is made smaller only for want of columns.
    for shrink in 2..picture.width() {
        if text.lines().count() <= rows as usize {
            break;
        }
        let columns = picture.width().div_ceil(shrink).min(terminal.columns);
        text = Terminal { columns, ..terminal }.draw(picture);
    }
    text.lines().map(Into::into).collect()
}

fn write(text: &str) -> io::Result<()> {
    let mut stdout = io::stdout().lock();
    stdout.write_all(text.as_bytes()).and_then(|()| stdout.flush())
}
