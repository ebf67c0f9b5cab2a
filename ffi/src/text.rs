//! Writes C strings into a caller's buffers.

use core::ffi::c_char;
use core::fmt;

/// A C string in a zeroed buffer, whose last byte stays 0. What does not fit is only counted.
pub(crate) struct Text<'a> {
    buffer: &'a mut [c_char],
    length: usize,
}

impl<'a> Text<'a> {
    pub fn new(buffer: &'a mut [c_char]) -> Self {
        Self { buffer, length: 0 }
    }

    pub fn push(&mut self, bytes: &[u8]) {
        let room = self.buffer.len().saturating_sub(1);
        for (slot, &byte) in self.buffer[..room].iter_mut().skip(self.length).zip(bytes) {
            *slot = byte as c_char;
        }
        self.length += bytes.len();
    }

    /// The length of a buffer that holds all of it, with the terminator.
    pub fn needed(&self) -> usize {
        self.length + 1
    }
}

impl fmt::Write for Text<'_> {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        self.push(text.as_bytes());
        Ok(())
    }
}

/// Some texts as C strings, end to end. The linker drops them if they are not used, which it cannot do for a C string
/// literal: those all share one section.
macro_rules! c_strings {
    ($($text:literal),+ $(,)?) => { concat!($($text, "\0"),+).as_bytes() };
}
pub(crate) use c_strings;

/// One of those strings, or the last if there is no such one. Its terminator lies just after it.
pub(crate) fn c_string(strings: &'static [u8], index: u32) -> &'static [u8] {
    let mut start = 0;
    let mut skipped = 0;
    let mut end = 0;
    loop {
        if strings[end] == 0 {
            if skipped == index || end + 1 == strings.len() {
                return &strings[start..end];
            }
            start = end + 1;
            skipped += 1;
        }
        end += 1;
    }
}
