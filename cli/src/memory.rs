//! Ends the command with an error, and not an abort, when the system has no more memory.

#![allow(unsafe_code, reason = "an allocator cannot be written without it")]

use std::alloc::{GlobalAlloc, Layout, System};
use std::process;

use crate::output;

#[global_allocator]
static ALLOCATOR: Exiting = Exiting;

struct Exiting;

/// Passes on a block, or the lack of one to a caller that will make do with less. Nothing here allocates.
fn granted(block: *mut u8, bytes: usize) -> *mut u8 {
    if block.is_null() && !maxcover_io::workspace::is_reserving() {
        let fix = "raise the process's limit, or free some";
        output::complain("error", format_args!("out of memory: the system refused a block of {bytes} bytes; {fix}"));
        process::exit(1);
    }
    block
}

// SAFETY: each call goes to the system's allocator with its own arguments, and returns that allocator's result or
// never returns. None unwinds.
unsafe impl GlobalAlloc for Exiting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller keeps the same contract.
        granted(unsafe { System.alloc(layout) }, layout.size())
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller keeps the same contract.
        granted(unsafe { System.alloc_zeroed(layout) }, layout.size())
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, bytes: usize) -> *mut u8 {
        // SAFETY: the block came from the system's allocator, and the caller keeps the same contract.
        granted(unsafe { System.realloc(block, layout, bytes) }, bytes)
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        // SAFETY: the block came from the system's allocator, and the caller keeps the same contract.
        unsafe { System.dealloc(block, layout) }
    }
}
