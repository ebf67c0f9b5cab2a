//! The C ABI. `ffi/write-header` makes `include/maxcover.h` from this crate, so its doc comments speak to C programmers,
//! and the conventions that all functions share stand in `ffi/preamble.h`.
//!
//! A released struct keeps its layout. A new field goes at its end, at or past its old `sizeof` on every platform, and
//! means "as before" when 0. The struct's [`Growable::FIRST_SIZE`](call::Growable::FIRST_SIZE) then keeps its old value.

#![cfg_attr(not(feature = "std"), no_std)]
#![deny(missing_docs)]
// The names are those of the header. The safety contract is the same for all functions, and is in the preamble.
#![allow(non_camel_case_types, clippy::missing_safety_doc)]

mod call;
mod text;

// The order of the modules is that of the header.
pub mod error;

pub mod problem;

pub mod options;
pub mod progress;
pub mod stage;
pub mod status;

pub mod describe;
pub mod solve;
pub mod steps;

pub mod prepare;

pub mod curve;
pub mod explain;
pub mod score;

#[cfg(feature = "geometry")]
pub mod geometry;
pub mod graph;

pub mod analysis;
pub mod reduction;

use core::ffi::c_char;

/// The version of the library that is linked, in the form of MAXCOVER_VERSION_NUMBER.
#[unsafe(no_mangle)]
pub extern "C" fn maxcover_version_number() -> u32 {
    const fn number(digits: &str) -> u32 {
        match u32::from_str_radix(digits, 10) {
            Ok(number) => number,
            Err(_) => panic!("a version is made of numbers"),
        }
    }
    const {
        number(env!("CARGO_PKG_VERSION_MAJOR")) * 1_000_000
            + number(env!("CARGO_PKG_VERSION_MINOR")) * 1_000
            + number(env!("CARGO_PKG_VERSION_PATCH"))
    }
}

/// The version of the library that is linked, in the form of MAXCOVER_VERSION. The string is static.
#[unsafe(no_mangle)]
pub extern "C" fn maxcover_version() -> *const c_char {
    concat!(env!("CARGO_PKG_VERSION"), "\0").as_ptr().cast()
}

/// Only a bug in the library leads here. A trap hands it to the firmware's fault handler.
#[cfg(all(feature = "panic-handler", not(feature = "std")))]
#[panic_handler]
fn panic(_: &core::panic::PanicInfo) -> ! {
    loop {
        // SAFETY: these instructions only raise an exception.
        #[cfg(any(target_arch = "arm", target_arch = "aarch64"))]
        unsafe {
            core::arch::asm!("udf #254");
        }
        // SAFETY: as above.
        #[cfg(any(target_arch = "riscv32", target_arch = "riscv64"))]
        unsafe {
            core::arch::asm!("unimp");
        }
        // SAFETY: as above.
        #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
        unsafe {
            core::arch::asm!("ud2");
        }
        core::hint::spin_loop();
    }
}
