//! What many solves over the same conflicts can share.

use core::ffi::c_void;

use maxcover::{Error, Prepared, Problem};

use crate::call::{ask, pointer, run_in, saturate};
use crate::error::maxcover_code::{self, MAXCOVER_ERROR_STRUCT_SIZE};
use crate::error::maxcover_error;
use crate::problem::{PREPARED_SIZE, Preparation, maxcover_problem};

/// What a `Preparation` and its alignment take of the memory, on every platform.
const HEAD_BYTES: usize = 128;
const _: () = assert!(size_of::<Preparation>() + align_of::<Preparation>() <= HEAD_BYTES);

fn needed(problem: &Problem) -> u64 {
    HEAD_BYTES as u64 + Prepared::bytes(problem)
}

/// The memory, in bytes, that maxcover_prepare needs. It is 0 if the problem is not valid.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn maxcover_prepare_bytes(problem: *const maxcover_problem) -> usize {
    unsafe { ask(0, |call| Ok(saturate(needed(&call.accept(Problem::new(call.parts(problem)?))?)))) }
}

/// Copies a problem's conflicts to `memory`, validated and with their adjacency and cliques, so that no later call pays
/// for those again. It sets `problem->prepared`, and points `problem->conflicts` to the copy.
///
/// Costs, weights, the budget and every other rule may then change between calls. A problem whose conflicts or number of
/// sets have changed is still solved as it stands, and gains nothing. The memory must stay where and as it is while the
/// problem is in use, and cannot be a call's workspace. Calls only read it, so threads may share it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn maxcover_prepare(
    problem: *mut maxcover_problem,
    memory: *mut c_void,
    memory_size: usize,
    error: *mut maxcover_error,
) -> maxcover_code {
    unsafe {
        run_in(memory, memory_size, error, |call, block| {
            let valid = call.accept(Problem::new(call.parts(problem)?))?;
            if (*problem).size < PREPARED_SIZE {
                return Err(call.refuse(MAXCOVER_ERROR_STRUCT_SIZE, "problem"));
            }
            let needed = needed(&valid);
            let block = call.accept(block.get_mut(..saturate(needed)).ok_or(Error::Workspace { needed }))?;
            let (head, rest) = block.split_at_mut(HEAD_BYTES);
            let prepared = call.accept(Prepared::new(&valid, rest))?;
            let skip = head.as_ptr().addr().wrapping_neg() % align_of::<Preparation>();
            let place = head.as_mut_ptr().add(skip).cast::<Preparation>();
            // SAFETY: the place is aligned and within the head, and the caller's struct has both fields.
            place.write(Preparation { seal: Preparation::seal(place), bytes: needed as usize - skip, prepared });
            ((*problem).conflicts, (*problem).prepared) = (pointer(prepared.conflicts()), place.cast());
            Ok(())
        })
    }
}
