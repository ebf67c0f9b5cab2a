//! Why a call was refused, as C sees it.

use core::ffi::c_char;
use core::fmt;

use maxcover::Error;
use maxcover::graph::Flaw;

use self::{maxcover_code::*, maxcover_flaw::*};
use crate::text::{Text, c_string, c_strings};

/// What a call returns. An infeasible or stopped solve is not an error: see maxcover_status.
#[derive(Clone, Copy, PartialEq, Eq)]
#[repr(u32)]
pub enum maxcover_code {
    /// The call did its job.
    MAXCOVER_OK = 0,
    /// A pointer is NULL that must not be.
    MAXCOVER_ERROR_NULL = 1,
    /// A pointer is not aligned for its type.
    MAXCOVER_ERROR_MISALIGNED = 2,
    /// A struct's `size` is not that of any version of it. Start from MAXCOVER_INIT.
    MAXCOVER_ERROR_STRUCT_SIZE = 3,
    /// An enum value is unknown, or a field is set that this build of the library, or the compact solve, does not take,
    /// or that has no meaning for an element with returns or probabilities.
    MAXCOVER_ERROR_UNSUPPORTED = 4,
    /// An argument lies in the workspace, which the call would overwrite.
    MAXCOVER_ERROR_OVERLAP = 5,
    /// The workspace is too small. `needed` is a size in bytes to try.
    MAXCOVER_ERROR_WORKSPACE = 6,
    /// An output buffer is too short. `needed` is its length in entries.
    MAXCOVER_ERROR_BUFFER = 7,
    /// An array's length does not match what it goes with. `needed` is the right length.
    MAXCOVER_ERROR_LENGTH = 8,
    /// An index or a number is outside its range.
    MAXCOVER_ERROR_RANGE = 9,
    /// Offsets do not rise from 0 to the length of the array that they divide.
    MAXCOVER_ERROR_OFFSETS = 10,
    /// The costs, the weights and charges, or the sizes of a limit's amounts add up to more than MAXCOVER_MAX_TOTAL.
    MAXCOVER_ERROR_OVERFLOW = 11,
    /// An array has more than MAXCOVER_MAX_COUNT entries.
    MAXCOVER_ERROR_TOO_LARGE = 12,
    /// A conflict or a selection names one set twice.
    MAXCOVER_ERROR_REPEATED = 13,
    /// An element takes an offer that the selection does not entitle it to.
    MAXCOVER_ERROR_ASSIGNMENT = 14,
    /// What was given as a tree decomposition of a graph is not one.
    MAXCOVER_ERROR_DECOMPOSITION = 15,
    /// The problem or the options have a part that the reduction cannot express.
    MAXCOVER_ERROR_IRREDUCIBLE = 16,
    /// Items `index` and `second_index` of the reduced problem are in conflict.
    MAXCOVER_ERROR_CLASH = 17,
    /// A bug in the library. Please report it.
    MAXCOVER_ERROR_INTERNAL = 18,
    /// An argument refers to memory that has since been used again, changed or moved.
    MAXCOVER_ERROR_STALE = 19,
    /// A call on a solver was made while another was running on it, as from its own callback.
    MAXCOVER_ERROR_BUSY = 20,
}

/// The text of each code, in order, and then that of any other number.
const TEXTS: &[u8] = c_strings![
    "no error",
    "null pointer",
    "misaligned pointer",
    "wrong struct size",
    "unsupported value",
    "overlaps the workspace",
    "workspace too small",
    "buffer too short",
    "wrong length",
    "out of range",
    "broken offsets",
    "total too large",
    "too many entries",
    "set named twice",
    "invalid assignment",
    "invalid decomposition",
    "cannot be reduced",
    "items in conflict",
    "internal error",
    "its memory was reused, changed or moved",
    "it is in the middle of a step",
    "unknown error",
];

/// A few words for a maxcover_code, known or not. The string is static.
#[unsafe(no_mangle)]
pub extern "C" fn maxcover_code_text(code: u32) -> *const c_char {
    c_string(TEXTS, code).as_ptr().cast()
}

/// Why a decomposition is not one. `index` and `second_index` are those of the maxcover_error.
#[derive(Clone, Copy)]
#[repr(u32)]
pub enum maxcover_flaw {
    /// The error is of another kind.
    MAXCOVER_FLAW_NONE = 0,
    /// Bag `index` holds vertex `second_index`, which the graph lacks.
    MAXCOVER_FLAW_UNKNOWN_VERTEX = 1,
    /// Bag `index` holds vertex `second_index` twice.
    MAXCOVER_FLAW_REPEATED_VERTEX = 2,
    /// Tree edge `index` closes a cycle.
    MAXCOVER_FLAW_CYCLE = 3,
    /// The tree does not reach bag `index`.
    MAXCOVER_FLAW_DISCONNECTED = 4,
    /// No bag holds vertex `index`.
    MAXCOVER_FLAW_MISSING_VERTEX = 5,
    /// No bag holds both ends of the edge between vertices `index` and `second_index`.
    MAXCOVER_FLAW_MISSING_EDGE = 6,
    /// The bags that hold vertex `index` are not connected.
    MAXCOVER_FLAW_SPLIT_VERTEX = 7,
}

/// `maxcover_error.index` when no single entry is at fault.
pub const MAXCOVER_NO_INDEX: u32 = 0xffff_ffff;

/// The details of a call's outcome. Every call overwrites all of it, so it needs no initializer.
#[repr(C)]
pub struct maxcover_error {
    /// What the call returned.
    pub code: maxcover_code,
    /// The reason behind MAXCOVER_ERROR_DECOMPOSITION.
    pub flaw: maxcover_flaw,
    /// The position in `field` of the offending entry, unless the code says otherwise; or MAXCOVER_NO_INDEX.
    pub index: u32,
    /// The other party where two are at fault, or MAXCOVER_NO_INDEX.
    pub second_index: u32,
    /// The size that would have been right, for the codes that say so; otherwise 0.
    pub needed: u64,
    /// Zero. Room for later versions.
    pub reserved: [u64; 2],
    /// The name of the offending argument or struct field, or an empty string.
    pub field: [c_char; 32],
    /// What went wrong, in English. On bare metal it is just maxcover_code_text(code).
    pub message: [c_char; 128],
}

/// The machine-readable part of a [`maxcover_error`].
#[derive(Clone, Copy)]
pub(crate) struct Fault {
    pub code: maxcover_code,
    field: &'static str,
    flaw: maxcover_flaw,
    indices: [u32; 2],
    needed: u64,
}

impl Fault {
    pub fn new(code: maxcover_code, field: &'static str) -> Self {
        Self { code, field, flaw: MAXCOVER_FLAW_NONE, indices: [MAXCOVER_NO_INDEX; 2], needed: 0 }
    }

    pub fn workspace(needed: u64) -> Self {
        Self::new(MAXCOVER_ERROR_WORKSPACE, "workspace").needs(needed)
    }

    pub fn at(self, index: usize) -> Self {
        Self { indices: [index as u32, MAXCOVER_NO_INDEX], ..self }
    }

    pub fn needs(self, needed: u64) -> Self {
        Self { needed, ..self }
    }

    /// Fills a [`maxcover_error`] that is all zeros, with the code's text as its message.
    fn fill(&self, error: &mut maxcover_error) {
        (error.code, error.flaw, error.needed) = (self.code, self.flaw, self.needed);
        [error.index, error.second_index] = self.indices;
        Text::new(&mut error.field).push(self.field.as_bytes());
        Text::new(&mut error.message).push(self.text());
    }

    fn text(&self) -> &'static [u8] {
        c_string(TEXTS, self.code as u32)
    }
}

impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if !self.field.is_empty() {
            write!(f, "{}: ", self.field)?;
        }
        f.write_str(str::from_utf8(self.text()).unwrap_or_default())?;
        if self.needed != 0 {
            write!(f, " ({} needed)", self.needed)?;
        }
        Ok(())
    }
}

/// An error of the Rust API, or of this crate.
pub(crate) trait Cause: fmt::Display {
    fn fault(&self) -> Fault;

    /// Fills a [`maxcover_error`] that is all zeros. On bare metal it leaves `core::fmt` out of the firmware.
    fn describe(&self, error: &mut maxcover_error) {
        self.fault().fill(error);
        if !cfg!(target_os = "none") {
            error.message.fill(0);
            // `Text` never fails: it cuts the message short.
            let _ = fmt::write(&mut Text::new(&mut error.message), format_args!("{self}"));
        }
    }
}

impl Cause for Fault {
    fn fault(&self) -> Fault {
        *self
    }
}

impl Cause for Error {
    fn fault(&self) -> Fault {
        match *self {
            Self::Length { field, expected } => Fault::new(MAXCOVER_ERROR_LENGTH, field.name()).needs(expected as u64),
            Self::OutOfRange { field, index } => Fault::new(MAXCOVER_ERROR_RANGE, field.name()).at(index),
            Self::Offsets { field, index } => Fault::new(MAXCOVER_ERROR_OFFSETS, field.name()).at(index),
            Self::Overflow { field, index } => Fault::new(MAXCOVER_ERROR_OVERFLOW, field.name()).at(index),
            Self::SelfConflict { index } => Fault::new(MAXCOVER_ERROR_REPEATED, "conflicts").at(index),
            Self::TooLarge { field } => Fault::new(MAXCOVER_ERROR_TOO_LARGE, field.name()),
            Self::Workspace { needed } => Fault::workspace(needed),
            Self::Decomposition(flaw) => flaw.into(),
            Self::Irreducible { field } => Fault::new(MAXCOVER_ERROR_IRREDUCIBLE, field.name()),
            Self::Unsupported { field } => Fault::new(MAXCOVER_ERROR_UNSUPPORTED, field.name()),
            #[cfg(feature = "saturation")]
            Self::Meaningless { field, index } => Fault::new(MAXCOVER_ERROR_UNSUPPORTED, field.name()).at(index),
            Self::ReductionOverflow => Fault::new(MAXCOVER_ERROR_OVERFLOW, "problem"),
            Self::ReductionTooLarge => Fault::new(MAXCOVER_ERROR_TOO_LARGE, "problem"),
            Self::Clash { first, second } => {
                Fault { indices: [first.0, second.0], ..Fault::new(MAXCOVER_ERROR_CLASH, "items") }
            }
            _ => Fault::new(MAXCOVER_ERROR_INTERNAL, ""),
        }
    }
}

impl From<Flaw> for Fault {
    fn from(flaw: Flaw) -> Self {
        const NONE: u32 = MAXCOVER_NO_INDEX;
        let (flaw, indices) = match flaw {
            Flaw::UnknownVertex { bag, vertex } => (MAXCOVER_FLAW_UNKNOWN_VERTEX, [bag, vertex]),
            Flaw::RepeatedVertex { bag, vertex } => (MAXCOVER_FLAW_REPEATED_VERTEX, [bag, vertex]),
            Flaw::Cycle { edge } => (MAXCOVER_FLAW_CYCLE, [edge, NONE]),
            Flaw::Disconnected { bag } => (MAXCOVER_FLAW_DISCONNECTED, [bag, NONE]),
            Flaw::MissingVertex { vertex } => (MAXCOVER_FLAW_MISSING_VERTEX, [vertex, NONE]),
            Flaw::MissingEdge { ends } => (MAXCOVER_FLAW_MISSING_EDGE, ends),
            Flaw::SplitVertex { vertex } => (MAXCOVER_FLAW_SPLIT_VERTEX, [vertex, NONE]),
            _ => (MAXCOVER_FLAW_NONE, [NONE; 2]),
        };
        Self { flaw, indices, ..Self::new(MAXCOVER_ERROR_DECOMPOSITION, "decomposition") }
    }
}
