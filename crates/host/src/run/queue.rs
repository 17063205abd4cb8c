//! What waits for a display. Posting never blocks, and the room that it takes is bounded.

use std::{
    collections::VecDeque,
    sync::{Condvar, Mutex},
    time::Instant,
};

use crate::{Scalar, Update};
use pixplan_plan::Input;

use crate::{lock, wait_until};

/// Updates are kept apart up to here, so that each is a sample in a chart. Older ones are merged.
const QUEUE_LENGTH: usize = 1024;
const QUEUE_BYTES: usize = 256 << 10;
/// More presses than this behind a slow display are no longer what the user meant.
const MOST_PRESSES: usize = 64;

/// What has come since the last collection.
#[derive(Default)]
pub struct Post {
    /// Oldest first. Each batch was given together.
    pub batches: Vec<Vec<Update>>,
    /// Oldest first.
    pub presses: Vec<Input>,
}

#[derive(Default)]
pub struct Mailbox {
    contents: Mutex<Contents>,
    stirred: Condvar,
}

#[derive(Default)]
struct Contents {
    merged: Vec<Update>,
    queue: VecDeque<(Vec<Update>, usize)>,
    bytes: usize,
    presses: Vec<Input>,
    woken: bool,
}

impl Mailbox {
    /// The names must be the plan's: that is what bounds the merged values.
    pub fn post(&self, batch: Vec<Update>) {
        let bytes = batch.iter().map(weight).sum();
        self.change(|contents| {
            contents.queue.push_back((batch, bytes));
            contents.bytes += bytes;
            while (contents.queue.len() > QUEUE_LENGTH || contents.bytes > QUEUE_BYTES)
                && let Some((oldest, bytes)) = contents.queue.pop_front()
            {
                contents.bytes -= bytes;
                contents.merged.retain(|old| oldest.iter().all(|newer| newer.name != old.name));
                contents.merged.extend(oldest);
            }
        });
    }

    pub fn press(&self, input: Input) {
        self.change(|contents| {
            if contents.presses.len() < MOST_PRESSES {
                contents.presses.push(input);
            }
        });
    }

    /// Ends the wait of [`Self::collect`], for news that is kept elsewhere.
    pub fn wake(&self) {
        self.change(|_| {});
    }

    fn change(&self, change: impl FnOnce(&mut Contents)) {
        let mut contents = lock(&self.contents);
        change(&mut contents);
        if !std::mem::replace(&mut contents.woken, true) {
            self.stirred.notify_one();
        }
    }

    /// Sleeps until there is news or until `deadline`, and takes all that has come.
    pub fn collect(&self, deadline: Option<Instant>) -> Post {
        let mut contents = lock(&self.contents);
        while !contents.woken && deadline.is_none_or(|deadline| Instant::now() < deadline) {
            contents = wait_until(&self.stirred, contents, deadline);
        }
        let Contents { merged, queue, presses, .. } = std::mem::take(&mut *contents);
        drop(contents);
        let batches = [merged].into_iter().chain(queue.into_iter().map(|(batch, _)| batch));
        Post { batches: batches.filter(|batch| !batch.is_empty()).collect(), presses }
    }
}

/// About how much memory an update takes.
fn weight(update: &Update) -> usize {
    let text = |item: &Scalar| if let Scalar::Text(text) = item { text.len() } else { 0 };
    update.name.len()
        + update.items.iter().map(|item| size_of::<Scalar>() + text(item)).sum::<usize>()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_flood_keeps_the_latest_of_every_name_in_bounded_room() {
        let update = |name: &str, count: i32| Update {
            name: name.into(),
            items: vec![Scalar::Number(count.into())],
        };
        let mailbox = Mailbox::default();
        mailbox.post(vec![update("rare", 7)]);
        (0..50_000).for_each(|count| mailbox.post(vec![update("often", count)]));
        let updates = mailbox.collect(None).batches.concat();
        assert_eq!(updates.len(), QUEUE_LENGTH + 2);
        assert_eq!(updates[0], update("rare", 7));
        assert_eq!(updates.last(), Some(&update("often", 49_999)));
    }
}
