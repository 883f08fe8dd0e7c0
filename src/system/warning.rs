//! Warnings, which the library raises and the program that uses it shows.

use std::sync::Mutex;

static HANDLER: Mutex<fn(&str)> = Mutex::new(|_| {});

/// Sets the function that is given each warning. Until one is set, warnings are dropped.
pub fn on_warning(handler: fn(&str)) {
    *HANDLER.lock().expect("nothing panics under this lock") = handler;
}

pub(crate) fn warn(message: &str) {
    let handler = *HANDLER.lock().expect("nothing panics under this lock");
    handler(message);
}
