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

/// Some texts as C strings of one width, for a static. The linker drops that if it is not used, which it cannot do for a C
/// string literal: those all share one section.
pub(crate) const fn c_strings<const WIDTH: usize, const COUNT: usize>(texts: [&str; COUNT]) -> [[u8; WIDTH]; COUNT] {
    let mut strings = [[0; WIDTH]; COUNT];
    let mut index = 0;
    while index < COUNT {
        let text = texts[index].as_bytes();
        assert!(text.len() < WIDTH);
        strings[index].split_at_mut(text.len()).0.copy_from_slice(text);
        index += 1;
    }
    strings
}

/// One of those strings, or the last if there is no such one.
pub(crate) fn c_string<const WIDTH: usize>(strings: &'static [[u8; WIDTH]], index: u32) -> *const c_char {
    strings[(index as usize).min(strings.len() - 1)].as_ptr().cast()
}
