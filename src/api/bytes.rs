//! Lends plain bytes as a workspace. A call may leave padding in its workspace, which a `u8` must never hold.

#![allow(unsafe_code)]

use core::mem::MaybeUninit;
use core::ptr;

use crate::base::arena::Workspace;

/// Runs `task` with `bytes` as its workspace, and then sets them all to 0.
///
/// An answer's arrays lie in the workspace, so `task` copies what it keeps. A `Vec<u8>` whose contents do not matter can
/// do without the zeroing: `clear` it, and lend its `spare_capacity_mut()`.
///
/// ```
/// use maxcover::{Options, Parts, Problem, solve, with_workspace};
///
/// let mut parts = Parts::EMPTY;
/// (parts.budget, parts.set_costs, parts.set_weights) = (9, &[4, 5, 3], &[7, 8, 5]);
/// let problem = Problem::new(parts)?;
/// let mut bytes = vec![0u8; 16 * 1024];
/// let value = with_workspace(&mut bytes, |workspace| solve(&problem, &Options::DEFAULT, workspace).map(|x| x.value))?;
/// assert_eq!(value, 15);
/// # Ok::<(), maxcover::Error>(())
/// ```
pub fn with_workspace<T>(bytes: &mut [u8], task: impl FnOnce(&mut Workspace) -> T) -> T {
    struct Loan<'a>(&'a mut Workspace);

    impl Drop for Loan<'_> {
        fn drop(&mut self) {
            self.0.fill(MaybeUninit::new(0));
        }
    }

    // SAFETY: the layouts are the same. The loan cannot be leaked, so it initializes every byte before the caller sees
    // them again, even if `task` panics.
    let loan = Loan(unsafe { &mut *(ptr::from_mut(bytes) as *mut Workspace) });
    task(loan.0)
}
