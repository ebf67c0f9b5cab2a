//! A solve in steps.

use core::ffi::c_void;
use core::ptr;

use maxcover::{CompactSolver, Error, Observer, Options, Problem, SetId, Solution, Solver, Workspace};

use crate::call::{Call, Outcome, ask, run_beside, run_in};
use crate::error::maxcover_code::{self, MAXCOVER_ERROR_BUSY, MAXCOVER_ERROR_STALE};
use crate::error::maxcover_error;
use crate::options::{METHODS, maxcover_options};
use crate::problem::maxcover_problem;
use crate::progress::Callback;
use crate::solve::{answer, maxcover_solution};

/// The bytes of workspace that a solve in steps needs beyond those of a solve in one call.
pub const MAXCOVER_SOLVER_BYTES: u32 = 1024;

/// What a `maxcover_solver` and its alignment take of the workspace, on every platform.
const HEAD_BYTES: usize = MAXCOVER_SOLVER_BYTES as usize - Solver::EXTRA_WORKSPACE as usize;
const _: () = assert!(size_of::<Started<Solver>>() + align_of::<Head>() <= HEAD_BYTES);
const _: () = assert!(size_of::<CompactSolver>() == size_of::<Solver>());

/// A solve that runs in steps. It lies in its workspace, and needs no freeing.
pub struct maxcover_solver;

/// What a `maxcover_solver` points to: the workspace's first aligned bytes.
#[repr(C, align(8))]
struct Head<'w> {
    /// `IDLE` or `BUSY`. Every other call that is given the workspace writes something else here: its allocator's count of
    /// words, or the seal of `maxcover_prepare`.
    seal: usize,
    /// Where the head was made. In a copy of the workspace, it points elsewhere.
    place: *const Self,
    workspace: (*mut c_void, usize),
    callback: Callback,
    /// It is reached through a pointer, so that firmware links only the kind that it starts.
    solver: *mut (dyn Steps + 'w),
}

/// A head, and the solver that it points to.
#[repr(C)]
struct Started<'w, S> {
    head: Head<'w>,
    solver: S,
}

/// What both kinds of solver do.
trait Steps {
    fn step(&mut self, work: u64, observer: &mut Observer) -> Result<Solution<'_>, Error>;
    fn offer(&mut self, selected: &[SetId]) -> Result<bool, Error>;
}

impl Steps for Solver<'_> {
    fn step(&mut self, work: u64, observer: &mut Observer) -> Result<Solution<'_>, Error> {
        if work == 0 { Ok(self.solution()) } else { self.step_with(work, observer) }
    }

    fn offer(&mut self, selected: &[SetId]) -> Result<bool, Error> {
        Solver::offer(self, selected)
    }
}

impl Steps for CompactSolver<'_> {
    fn step(&mut self, work: u64, observer: &mut Observer) -> Result<Solution<'_>, Error> {
        self.step_with(work, observer)
    }

    fn offer(&mut self, selected: &[SetId]) -> Result<bool, Error> {
        CompactSolver::offer(self, selected)
    }
}

/// The seal between calls, and during one. No count of words is so large.
const IDLE: usize = usize::MAX - 0x501e;
const BUSY: usize = IDLE - 1;

/// Prepares a solve that maxcover_step then runs a little at a time, and sets `*solver`. `options` may be NULL.
///
/// It takes all that maxcover_solve does but MAXCOVER_METHOD_REDUCTION, and needs MAXCOVER_SOLVER_BYTES more workspace.
/// The two structs and the options' arrays are read only here. The problem's arrays, its `prepared` memory and the
/// workspace must stay where and as they are for as long as the solver is used. `work_limit` counts all steps together.
///
/// Another start in the same workspace gives the same pointer, which then stands for the new solve.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn maxcover_start(
    problem: *const maxcover_problem,
    options: *const maxcover_options,
    workspace: *mut c_void,
    workspace_size: usize,
    solver: *mut *mut maxcover_solver,
    error: *mut maxcover_error,
) -> maxcover_code {
    unsafe { start_by(Solver::start_with::<METHODS>, problem, options, (workspace, workspace_size), solver, error) }
}

/// The same for the solve of maxcover_solve_compact, in MAXCOVER_SOLVER_BYTES more workspace than that needs.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn maxcover_start_compact(
    problem: *const maxcover_problem,
    options: *const maxcover_options,
    workspace: *mut c_void,
    workspace_size: usize,
    solver: *mut *mut maxcover_solver,
    error: *mut maxcover_error,
) -> maxcover_code {
    unsafe { start_by(CompactSolver::start, problem, options, (workspace, workspace_size), solver, error) }
}

#[inline(always)]
unsafe fn start_by<'w, S: Steps + 'w>(
    start: impl FnOnce(&Problem<'w>, &Options, &'w mut Workspace) -> Result<S, Error>,
    problem: *const maxcover_problem,
    options: *const maxcover_options,
    workspace: (*mut c_void, usize),
    solver: *mut *mut maxcover_solver,
    error: *mut maxcover_error,
) -> maxcover_code {
    unsafe {
        run_in(workspace.0, workspace.1, error, |call, block| {
            // Each is borrowed where it was returned: `?` would copy it, and take that much more of the stack.
            let problem = &call.problem(problem);
            let problem = problem.as_ref().map_err(|code| *code)?;
            let options = &call.options(options);
            let (options, callback) = options.as_ref().map_err(|code| *code)?;
            let output = call.number(solver, "solver")?;

            // SAFETY: the caller lends the workspace for as long as the solver is used.
            let (place, rest) = split::<S>(&mut *ptr::from_mut(block));
            let solver = call.accept(start(problem, options, rest).map_err(with_head))?;
            // SAFETY: a solver has started in the rest, so the head's bytes were all there.
            let head = Head {
                seal: IDLE,
                place: place.cast(),
                workspace,
                callback: *callback,
                solver: &raw mut (*place).solver,
            };
            place.write(Started { head, solver });
            output.write(place.cast());
            Ok(())
        })
    }
}

/// The place of the head, and the rest of a workspace. Any solver that lay there is unsealed, as a start that fails may
/// still overwrite it. If the head does not fit, there is no rest.
fn split<'w, S>(block: &'w mut Workspace) -> (*mut Started<'w, S>, &'w mut Workspace) {
    let Some((head, rest)) = block.split_at_mut_checked(HEAD_BYTES) else { return (ptr::null_mut(), &mut []) };
    let skip = head.as_ptr().addr().wrapping_neg() % align_of::<Head>();
    let place = head[skip..].as_mut_ptr().cast::<Started<S>>();
    // SAFETY: the place is aligned, and has room for a head.
    unsafe { (*place).head.seal = 0 };
    (place, rest)
}

fn with_head(error: Error) -> Error {
    match error {
        Error::Workspace { needed } => Error::Workspace { needed: needed + HEAD_BYTES as u64 },
        error => error,
    }
}

/// Goes on for about `work`, and fills `solution` with the best so far. Its statistics count from the start, and its
/// arrays are valid until the next call on the solver.
///
/// Until the solve is done, the status is MAXCOVER_STATUS_STOPPED and the limit MAXCOVER_LIMIT_STEP. A callback that asks
/// to stop ends only this step, with MAXCOVER_LIMIT_CALLBACK. Once the solve is done, each step gives its answer again. A
/// step of 0 only reads the answer, and any other takes at most twice its work and a few passes over the problem.
///
/// It fails with MAXCOVER_ERROR_STALE if the workspace has been moved or given to another call, and with
/// MAXCOVER_ERROR_BUSY from within the solver's own callback.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn maxcover_step(
    solver: *mut maxcover_solver,
    work: u64,
    solution: *mut maxcover_solution,
    error: *mut maxcover_error,
) -> maxcover_code {
    unsafe {
        run_on(solver, error, |call, solver, callback| {
            let output = call.output(solution, "solution")?;
            answer(call, &solver.step(work, &mut |progress| callback.observe(progress)), output)
        })
    }
}

/// Offers a solver a selection of your own, between two steps. It becomes the answer if it obeys the rules and is better
/// for the goal than the best so far. `taken`, unless it is NULL, is set to whether it did.
///
/// Its elements take only the offers that cost nothing. It fails as maxcover_step does.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn maxcover_offer_selection(
    solver: *mut maxcover_solver,
    selected: *const u32,
    selected_count: usize,
    taken: *mut bool,
    error: *mut maxcover_error,
) -> maxcover_code {
    unsafe {
        run_on(solver, error, |call, solver, _| {
            let selected = call.array(selected.cast(), selected_count, "selected")?;
            let output = if taken.is_null() { &mut false } else { call.number(taken, "taken")? };
            output.write(call.accept(solver.offer(selected))?);
            Ok(())
        })
    }
}

/// Runs the body of a function on a caller's solver, if that is where and as it was left.
#[inline(always)]
unsafe fn run_on(
    solver: *mut maxcover_solver,
    error: *mut maxcover_error,
    body: impl FnOnce(&Call, &mut dyn Steps, &Callback) -> Outcome,
) -> maxcover_code {
    let head = solver.cast::<Head>();
    unsafe {
        // `error` must not be written before it is known to lie outside the workspace.
        let workspace = ask((ptr::null_mut(), 0), |call| call.check_seal(head).map(|()| (*head).workspace));
        run_beside(workspace, error, |call| {
            call.check_seal(head)?;
            if (*head).seal == BUSY {
                return Err(call.refuse(MAXCOVER_ERROR_BUSY, "solver"));
            }
            (*head).seal = BUSY;
            let outcome = body(call, &mut *(*head).solver, &(*head).callback);
            (*head).seal = IDLE;
            outcome
        })
    }
}

impl Call {
    /// Checks that a start has made this head, here, and that no other call has had its workspace since.
    unsafe fn check_seal(&self, head: *const Head) -> Outcome {
        self.check_address(head, "solver")?;
        // SAFETY: any bytes are a seal and a place, and the right ones show that `maxcover_start` wrote the rest.
        let is_sealed = unsafe { matches!((*head).seal, IDLE | BUSY) && (*head).place == head };
        if is_sealed { Ok(()) } else { Err(self.refuse(MAXCOVER_ERROR_STALE, "solver")) }
    }
}
