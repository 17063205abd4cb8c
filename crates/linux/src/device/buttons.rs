//! Buttons and encoders, read on a thread that sleeps until an edge.

use std::{
    io::{PipeReader, PipeWriter},
    thread::JoinHandle,
    time::Instant,
};

use pixplan_plan::Input;
use rustix::{
    event::{PollFd, PollFlags, Timespec, poll},
    io::Errno,
};

use super::gpio::Gpio;
use crate::{
    Board, Error,
    contacts::{Debouncer, Quadrature},
};

/// Holds a board's input lines until it is dropped.
pub struct Buttons {
    running: Option<(PipeWriter, JoinHandle<()>)>,
}

struct Contacts {
    buttons: Vec<(Input, Gpio, Debouncer)>,
    encoders: Vec<([Input; 2], [Gpio; 2], Quadrature)>,
}

impl Buttons {
    /// Calls `pressed` for each press or step, or with the error that ended them.
    pub fn listen(
        board: &Board,
        mut pressed: impl FnMut(Result<Input, Error>) + Send + 'static,
    ) -> Result<Self, Error> {
        if board.buttons.is_empty() && board.encoders.is_empty() {
            return Ok(Self { running: None });
        }
        let mut contacts = Contacts::open(board)?;
        let (stopped, stop) = std::io::pipe().map_err(|error| Error::new(error.to_string()))?;
        let thread = std::thread::spawn(move || {
            if let Err(error) = contacts.read(&stopped, |input| pressed(Ok(input))) {
                pressed(Err(error));
            }
        });
        Ok(Self { running: Some((stop, thread)) })
    }
}

impl Drop for Buttons {
    fn drop(&mut self) {
        if let Some((stop, thread)) = self.running.take() {
            drop(stop);
            let _ = thread.join();
        }
    }
}

impl Contacts {
    fn open(board: &Board) -> Result<Self, Error> {
        let mut contacts = Self { buttons: Vec::new(), encoders: Vec::new() };
        for button in &board.buttons {
            let line = Gpio::contact(&button.line, button.pull)?;
            let debouncer = Debouncer::new(button.debounce, line.get()?);
            contacts.buttons.push((button.input, line, debouncer));
        }
        for encoder in &board.encoders {
            let [a, b] = encoder.lines.each_ref().map(|line| Gpio::contact(line, encoder.pull));
            let (a, b) = (a?, b?);
            let decoder = Quadrature::new([a.get()?, b.get()?], encoder.steps);
            contacts.encoders.push((encoder.inputs, [a, b], decoder));
        }
        Ok(contacts)
    }

    fn read(&mut self, stopped: &PipeReader, mut pressed: impl FnMut(Input)) -> Result<(), Error> {
        while self.wait(stopped)? {
            let now = Instant::now();
            for (input, line, debouncer) in &mut self.buttons {
                for (_, level) in line.edges()? {
                    debouncer.edge(level, now);
                }
                if debouncer.pressed(now) {
                    pressed(*input);
                }
            }
            for ([clockwise, anticlockwise], lines, decoder) in &mut self.encoders {
                // The lines have a queue each, and only the kernel's timestamps give the order.
                let mut edges = Vec::new();
                for (index, line) in lines.iter().enumerate() {
                    edges.extend(line.edges()?.into_iter().map(|(at, level)| (at, index, level)));
                }
                edges.sort_by_key(|&(at, ..)| at);
                for turn in edges.iter().filter_map(|&(_, line, level)| decoder.edge(line, level)) {
                    pressed(if turn { *clockwise } else { *anticlockwise });
                }
            }
        }
        Ok(())
    }

    /// Sleeps until there is an edge or a level has settled. False when it is time to stop.
    fn wait(&self, stopped: &PipeReader) -> Result<bool, Error> {
        let buttons = self.buttons.iter().map(|(_, line, _)| line);
        let lines = buttons.chain(self.encoders.iter().flat_map(|(_, lines, _)| lines));
        let mut files = vec![PollFd::new(stopped, PollFlags::IN)];
        files.extend(lines.map(|line| PollFd::new(&line.request, PollFlags::IN)));
        let deadline = self.buttons.iter().filter_map(|(.., button)| button.deadline()).min();
        let timeout = deadline.map(|at| at.saturating_duration_since(Instant::now()));
        match poll(&mut files, timeout.and_then(|time| Timespec::try_from(time).ok()).as_ref()) {
            Ok(_) if files[1..].iter().any(|file| file.revents().contains(PollFlags::ERR)) => {
                Err(Error::new("the GPIO chip of the buttons has gone"))
            }
            Ok(_) | Err(Errno::INTR) => Ok(files[0].revents().is_empty()),
            Err(error) => Err(Error::new(format!("waiting for buttons failed: {error}"))),
        }
    }
}
