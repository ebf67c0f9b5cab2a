//! The best value at every budget.

use core::ffi::c_void;
use core::mem::{MaybeUninit, offset_of};

use maxcover::Curve;

use crate::call::{Call, Growable, Outcome, pointer, run, run_in};
use crate::error::maxcover_code::{self, *};
use crate::error::maxcover_error;
use crate::options::{confine, maxcover_options};
use crate::problem::maxcover_problem;
use crate::status::{maxcover_limit, maxcover_rule, maxcover_statistics, maxcover_status};

/// A step of the budget curve: the best value rises to `value` when the budget reaches `cost`.
#[repr(C)]
pub struct maxcover_point {
    /// The cost of the step's selection.
    pub cost: u64,
    /// Its value, plus the curve's `offset`.
    pub value: u64,
}

/// The answer of maxcover_solve_curve. Its arrays lie in the workspace.
#[repr(C)]
pub struct maxcover_curve {
    /// sizeof(maxcover_curve).
    pub size: usize,
    /// MAXCOVER_STATUS_OPTIMAL if each point has the best value at its cost. After a stop, maxcover_curve_bound tells
    /// which do.
    pub status: maxcover_status,
    /// The limit behind MAXCOVER_STATUS_STOPPED.
    pub limit: maxcover_limit,
    /// The rule behind MAXCOVER_STATUS_INFEASIBLE, where a single one is plainly at fault.
    pub cause: maxcover_rule,
    /// Whether `points` holds every step. If not, they are spread over the budgets.
    pub complete: bool,
    /// The length of `points`.
    pub point_count: usize,
    /// The steps, rising in both cost and value. Only the first can cost less than the options' `least_budget`.
    pub points: *const maxcover_point,
    /// What the call took.
    pub statistics: maxcover_statistics,
    /// Private to maxcover_curve_selected and maxcover_curve_bound.
    pub internal: MaybeUninit<[u64; 32]>,
    /// What has been added to each point's value so that none is negative. Without charges it is 0.
    pub offset: u64,
}

// SAFETY: it starts with its size, and `Call::read` is not used on it.
unsafe impl Growable for maxcover_curve {
    const FIRST_SIZE: usize = offset_of!(Self, offset);
}

/// What `maxcover_curve.internal` holds: the curve, and the means to tell whether its workspace still holds its arrays.
///
/// Every call keeps its allocator's counter in the workspace's first aligned word. That word is free once the call is
/// over, and the next call overwrites it. So a digest of the curve is left there, as a seal.
struct Sealed<'w> {
    curve: Curve<'w>,
    seal: *const u64,
    digest: u64,
}

const _: () = assert!(size_of::<Sealed>() <= size_of::<[u64; 32]>() && align_of::<Sealed>() <= align_of::<u64>());

impl<'w> Sealed<'w> {
    /// Seals the `workspace` in which `curve` has just been found.
    unsafe fn new(curve: Curve<'w>, workspace: *mut c_void) -> Self {
        let digest = digest(&curve);
        // SAFETY: the call succeeded, so the workspace has this word, and no array lies in it.
        unsafe {
            let seal = workspace.byte_add(workspace.addr().wrapping_neg() % size_of::<u64>()).cast::<u64>();
            seal.write(digest);
            Self { curve, seal, digest }
        }
    }

    /// The curve, unless its workspace was used again, or the caller has moved `points` to a copy of it.
    unsafe fn open(&self, points: *const maxcover_point) -> Option<&Curve<'w>> {
        // SAFETY: unless it moved, the caller keeps the workspace.
        (points == pointer(self.curve.points) && unsafe { self.seal.read() } == self.digest).then_some(&self.curve)
    }
}

/// Tells one curve from another in the same workspace (FNV-1a over words).
fn digest(curve: &Curve) -> u64 {
    const OFFSET_BASIS: u64 = 0xcbf2_9ce4_8422_2325;
    const PRIME: u64 = 0x100_0000_01b3;

    let place = [curve.points.as_ptr().addr() as u64, curve.statistics.workspace_bytes];
    let steps = curve.points.iter().enumerate().flat_map(|(step, point)| {
        [point.cost, point.value].into_iter().chain(curve.selected(step).map(|set| set.0.into()))
    });
    place.into_iter().chain(steps).fold(OFFSET_BASIS, |hash, word| (hash ^ word).wrapping_mul(PRIME))
}

/// Finds the best value at every budget from the options' `least_budget` up to the problem's. Its arguments are those of
/// maxcover_solve.
///
/// It gives every step, unless there are more than the options' `max_points` or than half of the workspace beyond the
/// least can hold: a step takes 48 bytes and a bit for each set. It works from coarse to fine, so that the points are
/// spread over the budgets whenever it stops. The options' goal, method, cutoff and epsilons do not apply.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn maxcover_solve_curve(
    problem: *const maxcover_problem,
    options: *const maxcover_options,
    workspace: *mut c_void,
    workspace_size: usize,
    curve: *mut maxcover_curve,
    error: *mut maxcover_error,
) -> maxcover_code {
    unsafe {
        run_in(workspace, workspace_size, error, |call, block| {
            let problem = call.problem(problem)?;
            let (mut settings, callback) = call.options(options)?;
            confine(&mut settings);
            let output = call.output(curve, "curve")?;
            let found = maxcover::curve_with(&problem, &settings, block, &mut |progress| callback.observe(progress));
            let found = call.accept(found)?;
            let mut internal = MaybeUninit::<[u64; 32]>::zeroed();
            internal.as_mut_ptr().cast::<Sealed>().write(Sealed::new(found, workspace));
            output.write(&maxcover_curve {
                size: 0,
                status: found.status.into(),
                limit: found.limit.into(),
                cause: found.cause.into(),
                complete: found.complete,
                point_count: found.points.len(),
                points: pointer(found.points),
                statistics: found.statistics.into(),
                internal,
                offset: found.offset,
            });
            Ok(())
        })
    }
}

/// Copies the sets chosen at `curve->points[step]` to `sets`, in rising order, and their number to `count`.
///
/// If there are more than `capacity`, it returns MAXCOVER_ERROR_BUFFER and still sets `count`. If another call has used
/// the curve's workspace since, it returns MAXCOVER_ERROR_STALE. The workspace must not have been freed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn maxcover_curve_selected(
    curve: *const maxcover_curve,
    step: usize,
    sets: *mut u32,
    capacity: usize,
    count: *mut usize,
    error: *mut maxcover_error,
) -> maxcover_code {
    unsafe {
        run(error, |call| {
            call.size_of(curve, "curve")?;
            if step >= (*curve).point_count {
                return Err(call.refuse(MAXCOVER_ERROR_RANGE, "step"));
            }
            call.fill(call.curve(curve)?.selected(step).map(|set| set.0), (sets, capacity), count, "sets")
        })
    }
}

/// Sets `bound` so that no selection that costs at most `budget` is worth more. It includes the curve's `offset`.
///
/// A point is proved if the bound at its cost is its value. No step is missing after it if that is still so just below
/// the next point's cost. It needs the workspace as maxcover_curve_selected does.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn maxcover_curve_bound(
    curve: *const maxcover_curve,
    budget: u64,
    bound: *mut u64,
    error: *mut maxcover_error,
) -> maxcover_code {
    unsafe {
        run(error, |call| {
            call.size_of(curve, "curve")?;
            call.number(bound, "bound")?.write(call.curve(curve)?.bound(budget));
            Ok(())
        })
    }
}

impl Call {
    /// What lies behind a caller's curve, whose size has been checked.
    unsafe fn curve<'w>(&self, curve: *const maxcover_curve) -> Outcome<&'w Curve<'w>> {
        unsafe {
            // Only `maxcover_solve_curve` fills it, and that always takes some of the workspace.
            let filled = (*curve).statistics.workspace_bytes > 0;
            let sealed = filled.then(|| &*(&raw const (*curve).internal).cast::<Sealed>());
            let found = sealed.and_then(|sealed| sealed.open((*curve).points));
            found.ok_or_else(|| self.refuse(MAXCOVER_ERROR_STALE, "curve"))
        }
    }
}
