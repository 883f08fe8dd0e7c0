//! Appending to a file on a thread of its own, so that hashing and writing overlap.

use std::fs::File;
use std::io::{self, Write};

use crate::system::wait::receive;

/// Gives `work` a way to append buffers to `file`: on another thread if `apart` and one can be had,
/// in which case it gets back a spent buffer in place of each.
pub(super) fn with_writer<R>(
    mut file: &File,
    apart: bool,
    work: impl FnOnce(&mut dyn FnMut(&mut Vec<u8>) -> io::Result<()>) -> R,
) -> io::Result<R> {
    const BUFFERS: usize = 4;
    let (send_full, full) = crossbeam_channel::bounded::<Vec<u8>>(BUFFERS);
    let (send_spent, spent) = crossbeam_channel::bounded(BUFFERS);
    (0..BUFFERS).for_each(|_| send_spent.send(Vec::new()).expect("there is room"));
    std::thread::scope(|scope| {
        let write = move || {
            std::iter::from_fn(|| receive(&full)).try_for_each(|buffer| {
                file.write_all(&buffer)?;
                let _ = send_spent.send(buffer);
                Ok(())
            })
        };
        let writer = apart.then(|| std::thread::Builder::new().spawn_scoped(scope, write));
        let Some(Ok(writer)) = writer else {
            return Ok(work(&mut |buffer| file.write_all(buffer)));
        };
        // The writer's own error is the one reported, when it is joined.
        let result = work(&mut move |buffer| {
            let spent = receive(&spent).ok_or(io::ErrorKind::BrokenPipe)?;
            send_full.send(std::mem::replace(buffer, spent)).map_err(io::Error::other)
        });
        writer.join().expect("writing does not panic").map(|()| result)
    })
}
