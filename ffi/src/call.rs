//! The boundary. Every pointer from C passes through a [`Call`], which refuses what it can tell is wrong: NULL,
//! misaligned, of an impossible length, or inside the workspace. That a pointer leads to memory of the stated length is
//! the caller's promise, and is the safety contract of every `unsafe fn` in this crate.

use core::alloc::Layout;
use core::ffi::c_void;
use core::mem::MaybeUninit;
use core::{ptr, slice};

use maxcover::{MAX_COUNT, Workspace};

use crate::error::maxcover_code::{self, *};
use crate::error::{Cause, Fault, maxcover_error};

/// A step of a call. By the time that it fails, the caller's `maxcover_error` has been filled.
pub(crate) type Outcome<T = ()> = Result<T, maxcover_code>;

/// No array of the API is longer. A larger count is refused before anything is read.
const MAX_ENTRIES: usize = 16 * MAX_COUNT;

/// No struct will grow larger. A larger `size` was never initialized.
const MAX_STRUCT_SIZE: usize = 4096;

/// A struct that later versions may extend.
///
/// # Safety
/// It is `repr(C)` and starts with `size: usize`. If [`Call::read`] is used on it, any bytes are a valid value.
pub(crate) unsafe trait Growable: Sized {
    /// Its size in the first release that had it.
    const FIRST_SIZE: usize = size_of::<Self>();
}

/// One call from C.
pub(crate) struct Call {
    /// Null, or aligned and outside the workspace.
    error: *mut maxcover_error,
    workspace: *mut c_void,
    workspace_size: usize,
}

/// Runs the body of a function that takes no workspace.
#[inline]
pub(crate) unsafe fn run(error: *mut maxcover_error, body: impl FnOnce(&Call) -> Outcome) -> maxcover_code {
    unsafe { run_beside((ptr::null_mut(), 0), error, body) }
}

/// Runs the body of a function in the caller's workspace. No panic gets past it.
#[inline]
pub(crate) unsafe fn run_in(
    workspace: *mut c_void,
    workspace_size: usize,
    error: *mut maxcover_error,
    body: impl FnOnce(&Call, &mut Workspace) -> Outcome,
) -> maxcover_code {
    unsafe {
        run_beside((workspace, workspace_size), error, |call| {
            // SAFETY: the caller lends these bytes, `begin` has checked them, and `check` keeps every other argument out.
            body(
                call,
                if workspace_size == 0 { &mut [] } else { slice::from_raw_parts_mut(workspace.cast(), workspace_size) },
            )
        })
    }
}

/// The same for a body that is not lent the workspace, because something of an earlier call's lives there.
#[inline]
pub(crate) unsafe fn run_beside(
    (workspace, workspace_size): (*mut c_void, usize),
    error: *mut maxcover_error,
    body: impl FnOnce(&Call) -> Outcome,
) -> maxcover_code {
    let call = Call { error, workspace, workspace_size };
    let body = || {
        call.begin()?;
        body(&call)
    };
    #[cfg(feature = "std")]
    let outcome = std::panic::catch_unwind(std::panic::AssertUnwindSafe(body))
        .unwrap_or_else(|_| Err(call.refuse(MAXCOVER_ERROR_INTERNAL, "")));
    #[cfg(not(feature = "std"))]
    let outcome = body();
    outcome.err().unwrap_or(MAXCOVER_OK)
}

/// Runs the body of a function that returns a value in place of a code: `otherwise` if the body fails.
pub(crate) unsafe fn ask<T>(otherwise: T, question: impl FnOnce(&Call) -> Outcome<T>) -> T {
    let mut answer = otherwise;
    unsafe { run(ptr::null_mut(), |call| question(call).map(|found| answer = found)) };
    answer
}

impl Call {
    /// Checks the error pointer, which cannot report on itself, and the workspace.
    fn begin(&self) -> Outcome {
        if !self.error.is_aligned() {
            return Err(MAXCOVER_ERROR_MISALIGNED);
        }
        let wraps = self.workspace.addr().checked_add(self.workspace_size).is_none();
        let impossible = wraps || self.workspace_size > isize::MAX as usize;
        let absent = self.workspace.is_null();
        if !self.error.is_null()
            && !impossible
            && !absent
            && self.in_workspace(self.error.addr(), size_of::<maxcover_error>())
        {
            return Err(MAXCOVER_ERROR_OVERLAP);
        }
        self.refuse(MAXCOVER_OK, "");
        match self.workspace_size {
            0 => Ok(()),
            _ if absent => Err(self.refuse(MAXCOVER_ERROR_NULL, "workspace")),
            _ if impossible => Err(self.refuse(MAXCOVER_ERROR_RANGE, "workspace_size")),
            _ => Ok(()),
        }
    }

    /// Records why the call fails.
    #[cold]
    pub fn fail(&self, cause: impl Cause) -> maxcover_code {
        if !self.error.is_null() {
            // SAFETY: `begin` checked the pointer, and all zeros are a valid `maxcover_error`.
            cause.describe(unsafe {
                self.error.write_bytes(0, 1);
                &mut *self.error
            });
        }
        cause.fault().code
    }

    /// Passes on a result of the Rust API, and records its error.
    pub fn accept<T>(&self, result: Result<T, impl Cause>) -> Outcome<T> {
        result.map_err(|cause| self.fail(cause))
    }

    /// Records that the call fails because of an argument or a field.
    pub fn refuse(&self, code: maxcover_code, field: &'static str) -> maxcover_code {
        self.fail(Fault::new(code, field))
    }

    fn in_workspace(&self, start: usize, bytes: usize) -> bool {
        let workspace = self.workspace.addr();
        start.max(workspace) < start.saturating_add(bytes).min(workspace + self.workspace_size)
    }

    /// Checks a pointer to `count` entries.
    #[inline(always)]
    pub fn check<T>(&self, start: *const T, count: usize, field: &'static str) -> Outcome {
        self.check_entries(start.addr(), count, Layout::new::<T>(), field)
    }

    /// Checks a pointer that may lead into the workspace.
    pub fn check_address<T>(&self, start: *const T, field: &'static str) -> Outcome {
        self.check(start, 0, field)
    }

    pub fn check_entries(&self, start: usize, count: usize, entry: Layout, field: &'static str) -> Outcome {
        let code = match count.checked_mul(entry.size()) {
            _ if start == 0 => MAXCOVER_ERROR_NULL,
            _ if start & (entry.align() - 1) != 0 => MAXCOVER_ERROR_MISALIGNED,
            Some(bytes) if count <= MAX_ENTRIES && bytes <= isize::MAX as usize => {
                if !self.in_workspace(start, bytes) {
                    return Ok(());
                }
                MAXCOVER_ERROR_OVERLAP
            }
            _ => MAXCOVER_ERROR_TOO_LARGE,
        };
        Err(self.refuse(code, field))
    }

    /// An input array. It may be NULL if `count` is 0.
    pub unsafe fn array<'a, T>(&self, start: *const T, count: usize, field: &'static str) -> Outcome<&'a [T]> {
        if count == 0 {
            return Ok(&[]);
        }
        self.check(start, count, field)?;
        // SAFETY: checked as far as can be, and promised for the rest.
        Ok(unsafe { slice::from_raw_parts(start, count) })
    }

    /// An input array that NULL leaves out.
    pub unsafe fn optional<'a, T>(&self, start: *const T, count: usize, field: &'static str) -> Outcome<&'a [T]> {
        unsafe { self.array(start, if start.is_null() { 0 } else { count }, field) }
    }

    /// The offsets that divide `entries` entries among `count` owners. They may be NULL if there are no entries.
    pub unsafe fn offsets<'a>(
        &self,
        start: *const u32,
        count: usize,
        entries: usize,
        field: &'static str,
    ) -> Outcome<&'a [u32]> {
        unsafe { self.array(start, offset_count(start, count, entries), field) }
    }

    /// Checks the place for one output number.
    pub fn number<T>(&self, place: *mut T, field: &'static str) -> Outcome<*mut T> {
        self.check(place, 1, field).map(|()| place)
    }

    /// Copies `values` to a caller's buffer and their number to `count`. A short buffer gets the number alone.
    pub unsafe fn fill(
        &self,
        values: impl Iterator<Item = u32>,
        (buffer, capacity): (*mut u32, usize),
        count: *mut usize,
        field: &'static str,
    ) -> Outcome {
        let count = self.number(count, "count")?;
        if capacity != 0 {
            self.check(buffer, capacity, field)?;
        }
        let mut needed = 0;
        for value in values {
            if needed < capacity {
                // SAFETY: the slot is within the checked buffer.
                unsafe { buffer.add(needed).write(value) };
            }
            needed += 1;
        }
        // SAFETY: checked above.
        unsafe { count.write(needed) };
        if needed > capacity {
            return Err(self.fail(Fault::new(MAXCOVER_ERROR_BUFFER, field).needs(needed as u64)));
        }
        Ok(())
    }

    /// The `size` of a caller's struct.
    #[inline(always)]
    pub unsafe fn size_of<T: Growable>(&self, start: *const T, field: &'static str) -> Outcome<usize> {
        unsafe { self.struct_size(start.cast(), align_of::<T>(), T::FIRST_SIZE, field) }
    }

    /// It is not generic, so that firmware has one copy.
    unsafe fn struct_size(&self, start: *const u8, align: usize, least: usize, field: &'static str) -> Outcome<usize> {
        if start.addr() & (align - 1) != 0 {
            return Err(self.refuse(MAXCOVER_ERROR_MISALIGNED, field));
        }
        self.check(start.cast::<usize>(), 1, field)?;
        // SAFETY: a `Growable` starts with its size.
        let size = unsafe { start.cast::<usize>().read() };
        if size < least || size > MAX_STRUCT_SIZE {
            return Err(self.refuse(MAXCOVER_ERROR_STRUCT_SIZE, field));
        }
        self.check(start, size, field)?;
        Ok(size)
    }

    /// A copy of an input struct. Fields that the caller's version lacks are 0; those that ours lacks must be.
    #[inline(always)]
    pub unsafe fn read<T: Growable>(&self, start: *const T, field: &'static str) -> Outcome<T> {
        let mut copy = MaybeUninit::<T>::zeroed();
        // SAFETY: the caller's struct has `size` bytes, and any bytes are a valid `T`.
        unsafe {
            let size = self.size_of(start, field)?;
            self.copy_known((start.cast(), size), (copy.as_mut_ptr().cast(), size_of::<T>()), field)?;
            Ok(copy.assume_init())
        }
    }

    /// Copies the bytes that both structs have, if all that the caller's has beyond those are 0.
    unsafe fn copy_known(&self, theirs: (*const u8, usize), ours: (*mut u8, usize), field: &'static str) -> Outcome {
        let known = theirs.1.min(ours.1);
        // SAFETY: each has its bytes, and all of the caller's that lie past ours are set.
        unsafe {
            if slice::from_raw_parts(theirs.0.add(known), theirs.1 - known).iter().any(|&byte| byte != 0) {
                return Err(self.refuse(MAXCOVER_ERROR_UNSUPPORTED, field));
            }
            theirs.0.copy_to_nonoverlapping(ours.0, known);
        }
        Ok(())
    }

    /// Checks an output struct, before the work is done.
    pub unsafe fn output<T: Growable>(&self, start: *mut T, field: &'static str) -> Outcome<Output<T>> {
        Ok(Output { start, size: unsafe { self.size_of(start, field) }? })
    }
}

/// A caller's output struct, of any version.
pub(crate) struct Output<T> {
    start: *mut T,
    size: usize,
}

impl<T: Growable> Output<T> {
    /// Writes the fields that both versions have, and no more: a larger `size` may be that of another type by mistake.
    /// `size` stays the caller's.
    pub fn write(self, value: &T) {
        let (start, shared) = (self.start.cast::<u8>(), self.size.min(size_of::<T>()));
        // SAFETY: `Call::output` checked these `size` bytes.
        unsafe {
            start.copy_from_nonoverlapping(ptr::from_ref(value).cast(), shared);
            self.start.cast::<usize>().write(self.size);
        }
    }
}

/// The length of the array that [`Call::offsets`] reads.
pub(crate) fn offset_count(start: *const u32, count: usize, entries: usize) -> usize {
    if start.is_null() && entries == 0 { 0 } else { count.saturating_add(1) }
}

/// An array for C: NULL if it is empty.
pub(crate) fn pointer<T, C>(values: &[T]) -> *const C {
    const { assert!(size_of::<T>().is_multiple_of(size_of::<C>())) };
    if values.is_empty() { ptr::null() } else { values.as_ptr().cast() }
}

/// A size in bytes for C, or the largest that an object can have.
pub(crate) fn saturate(bytes: u64) -> usize {
    bytes.min(isize::MAX as u64) as usize
}
