//! The stages of the solver's schedule, each as one bit.

use core::ffi::{CStr, c_char};

use maxcover::{Stage, Stages};

/// What maxcover_stage returns for a name that no stage has. A solve refuses it in `skipped_stages`.
pub const MAXCOVER_UNKNOWN_STAGE: u64 = 0x8000_0000_0000_0000;

const STAGE_COUNT: usize = Stage::ALL.len();
const _: () = assert!(1 << STAGE_COUNT <= MAXCOVER_UNKNOWN_STAGE);

/// Room for a stage's name and its terminator.
const NAME_BYTES: usize = 24;

/// The names as C strings, by the position of the stage's bit.
static NAMES: [[u8; NAME_BYTES]; STAGE_COUNT] = {
    let mut names = [[0; NAME_BYTES]; STAGE_COUNT];
    let mut index = 0;
    while index < STAGE_COUNT {
        let (stage, name) = (Stage::ALL[index], Stage::ALL[index].name().as_bytes());
        assert!(name.len() < NAME_BYTES);
        names[stage as usize].split_at_mut(name.len()).0.copy_from_slice(name);
        index += 1;
    }
    names
};

pub(crate) fn bit(stage: Stage) -> u64 {
    1 << stage as u32
}

/// The stages whose bits are set, unless a bit is no stage's.
pub(crate) fn stages(bits: u64) -> Option<Stages> {
    let named = Stage::ALL.iter().filter(|&&stage| bits & bit(stage) != 0);
    (bits >> STAGE_COUNT == 0).then(|| named.fold(Stages::NONE, |stages, &stage| stages.with(stage)))
}

/// The bit of the stage with this name, such as "pricing"; or MAXCOVER_UNKNOWN_STAGE.
///
/// The stages and their bits change as the solver does: use them for logs and experiments, and never store a bit.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn maxcover_stage(name: *const c_char) -> u64 {
    // SAFETY: the caller promises a string.
    let name = (!name.is_null()).then(|| unsafe { CStr::from_ptr(name) }.to_bytes());
    Stage::ALL.iter().copied().find(|stage| name == Some(stage.name().as_bytes())).map_or(MAXCOVER_UNKNOWN_STAGE, bit)
}

/// The name of the stage with this bit, or an empty string. The stages have the lowest bits. The string is static.
#[unsafe(no_mangle)]
pub extern "C" fn maxcover_stage_text(stage: u64) -> *const c_char {
    let name = NAMES.get(stage.trailing_zeros() as usize).filter(|_| stage.is_power_of_two());
    name.map_or(c"".as_ptr(), |name| name.as_ptr().cast())
}
