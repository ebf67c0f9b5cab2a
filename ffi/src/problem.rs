//! The problem, and the sizes that follow from it.

use core::alloc::Layout;
use core::ffi::c_void;
use core::mem::offset_of;
use core::{ptr, slice};

use maxcover::{Counts, MAX_COUNT, Parts, Prepared, Problem, UNLIMITED};

use crate::call::{Call, Growable, Outcome, ask, offset_count, pointer, run, saturate};
use crate::error::maxcover_code::{self, MAXCOVER_ERROR_STALE, MAXCOVER_ERROR_TOO_LARGE};
use crate::error::maxcover_error;

/// A budget that never binds.
pub const MAXCOVER_UNLIMITED: u64 = 0xffff_ffff_ffff_ffff;

/// The most that all costs together, all weights and charges together, and the sizes of a limit's amounts
/// may add up to: 2^61.
pub const MAXCOVER_MAX_TOTAL: u64 = 2_305_843_009_213_693_952;

/// The most entries that an array of a problem may have: 2^26.
pub const MAXCOVER_MAX_COUNT: u32 = 67_108_864;

/// Stands for the offer, or the set, of an element that takes none.
pub const MAXCOVER_UNSERVED: u32 = 0xffff_ffff;

/// The probability of an offer that never misses. Probabilities are in billionths.
pub const MAXCOVER_CERTAIN: u32 = 1_000_000_000;

const _: () = assert!(
    MAXCOVER_UNLIMITED == UNLIMITED
        && MAXCOVER_MAX_TOTAL == maxcover::MAX_TOTAL
        && MAXCOVER_MAX_COUNT as usize == MAX_COUNT
        && MAXCOVER_UNSERVED == maxcover::UNSERVED
        && MAXCOVER_CERTAIN == maxcover::CERTAIN
);

/// Sets to choose from, the elements that they cover, and the rules. The arrays are only read, so they may sit in flash.
///
/// A set covers an element by making it an offer, and an element takes at most one offer, from a chosen set. The value of
/// a selection is the weight of its sets and of the offers taken, less its sets' charges; its cost is their cost.
///
/// An array whose count is 0 is ignored, whatever its pointer. maxcover_describe warns of that, and of a budget of 0.
#[repr(C)]
pub struct maxcover_problem {
    /// sizeof(maxcover_problem).
    pub size: usize,
    /// The most that a selection may cost, or MAXCOVER_UNLIMITED. Always set it: left out, it is a budget of 0.
    pub budget: u64,
    /// The most sets that may be chosen. 0 means no limit, unless `has_max_selected` is set.
    pub max_selected: u64,
    /// If not 0, `max_selected` applies even when it is 0.
    pub has_max_selected: u32,

    /// The number of sets.
    pub set_count: usize,
    /// Each set's cost; NULL means 1.
    pub set_costs: *const u64,
    /// Each set's own weight; NULL means 0.
    pub set_weights: *const u64,

    /// The number of elements.
    pub element_count: usize,
    /// Each element's weight; NULL means 1.
    pub element_weights: *const u64,
    /// How many chosen sets must cover each element before it can take an offer, or what their `offer_amounts` must
    /// add up to; NULL or 0 means 1.
    pub element_needs: *const u32,

    /// The number of offers: the (set, element) pairs.
    pub offer_count: usize,
    /// `set_count + 1` offsets: set s makes the offers from offer_starts[s] up to offer_starts[s + 1].
    /// It may be NULL if there are no offers.
    pub offer_starts: *const u32,
    /// Each offer's element.
    pub offer_elements: *const u32,
    /// Each offer's weight; NULL means its element's weight.
    pub offer_weights: *const u64,
    /// Each offer's cost, on top of its set's; NULL means 0.
    pub offer_costs: *const u64,

    /// The number of conflicts.
    pub conflict_count: usize,
    /// Two sets for each conflict, which cannot both be chosen.
    pub conflicts: *const u32,

    /// The length of `required_sets`.
    pub required_set_count: usize,
    /// Sets that must be chosen. Their cost counts toward the budget.
    pub required_sets: *const u32,
    /// The length of `forbidden_sets`.
    pub forbidden_set_count: usize,
    /// Sets that must not be chosen.
    pub forbidden_sets: *const u32,
    /// The length of `required_elements`.
    pub required_element_count: usize,
    /// Elements that must take an offer.
    pub required_elements: *const u32,

    /// The number of groups.
    pub group_count: usize,
    /// `group_count + 1` offsets: group g holds the `group_sets` from group_starts[g] up to group_starts[g + 1].
    pub group_starts: *const u32,
    /// The fewest sets to choose from each group; NULL means 0.
    pub group_mins: *const u32,
    /// The most sets to choose from each group; NULL means no limit.
    pub group_maxes: *const u32,
    /// The length of `group_sets`.
    pub group_set_count: usize,
    /// The members of the groups.
    pub group_sets: *const u32,

    /// What each set takes from the value when it is chosen, so that its own weight can be negative; NULL means 0.
    pub set_charges: *const u64,
    /// What each offer gives toward its element's needs; NULL means 1. A set gives an element its greatest amount.
    pub offer_amounts: *const u32,

    /// The number of limits. The amounts of a limit's chosen sets must add up to within its minimum and its maximum.
    pub limit_count: usize,
    /// `limit_count + 1` offsets: limit l has the entries from limit_starts[l] up to limit_starts[l + 1].
    pub limit_starts: *const u32,
    /// Each limit's minimum; NULL or INT64_MIN means none.
    pub limit_mins: *const i64,
    /// Each limit's maximum; NULL or INT64_MAX means none.
    pub limit_maxes: *const i64,
    /// The number of entries of all limits together.
    pub limit_entry_count: usize,
    /// Each entry's set. A set listed twice in a limit has the sum of its amounts.
    pub limit_sets: *const u32,
    /// Each entry's amount, of either sign; NULL means 1.
    pub limit_amounts: *const i64,

    /// NULL, or what maxcover_prepare made. It serves any problem with the same number of sets and the same conflicts.
    pub prepared: *const c_void,

    /// The number of steps of all elements' returns. Firmware takes the fields from here on only if it is built with
    /// MAXCOVER_SATURATION.
    ///
    /// An element with steps earns by them, in place of its weight: the amounts of its chosen sets fill the steps in order,
    /// and any more earns nothing. It has no needs, and its offers no weight, cost or probability of their own.
    pub return_step_count: usize,
    /// `element_count + 1` offsets: element e has the steps from return_starts[e] up to return_starts[e + 1].
    pub return_starts: *const u32,
    /// The units of each step.
    pub return_units: *const u32,
    /// What each unit of a step earns. That never rises from one of an element's steps to the next.
    pub return_weights: *const u64,
    /// The chance that each offer detects its element, out of MAXCOVER_CERTAIN; NULL means certain.
    ///
    /// An element that some offer may miss earns its weight times the chance that a chosen set detects it, rounded to a whole
    /// number. It has no needs, and its offers no weight, cost or amount of their own.
    pub offer_probabilities: *const u32,
}

// SAFETY: it starts with its size, and holds only numbers and pointers.
unsafe impl Growable for maxcover_problem {
    const FIRST_SIZE: usize = offset_of!(Self, set_charges);
}

/// The head of the memory that was given to maxcover_prepare.
#[repr(C, align(8))]
pub(crate) struct Preparation<'a> {
    /// It comes first, where any call that takes the memory as its workspace writes.
    pub seal: u64,
    /// The memory in use, from here on.
    pub bytes: usize,
    pub prepared: Prepared<'a>,
}

impl Preparation<'_> {
    pub fn seal(place: *const Self) -> u64 {
        u64::from_be_bytes(*b"prepared") ^ place.addr() as u64
    }
}

/// The least size of a struct that has `prepared`.
pub(crate) const PREPARED_SIZE: usize = offset_of!(maxcover_problem, prepared) + size_of::<*const c_void>();

/// For the problems that the library makes, none of whose rewards saturate.
impl From<&Parts<'_>> for maxcover_problem {
    fn from(parts: &Parts) -> Self {
        let counts = Counts::of(parts);
        let limited = parts.max_selected != UNLIMITED;
        Self {
            size: size_of::<Self>(),
            budget: parts.budget,
            max_selected: if limited { parts.max_selected } else { 0 },
            has_max_selected: limited.into(),
            set_count: counts.sets as usize,
            set_costs: pointer(parts.set_costs),
            set_weights: pointer(parts.set_weights),
            element_count: counts.elements as usize,
            element_weights: pointer(parts.element_weights),
            element_needs: pointer(parts.element_needs),
            offer_count: parts.offer_elements.len(),
            offer_starts: pointer(parts.offer_starts),
            offer_elements: pointer(parts.offer_elements),
            offer_weights: pointer(parts.offer_weights),
            offer_costs: pointer(parts.offer_costs),
            conflict_count: parts.conflicts.len(),
            conflicts: pointer(parts.conflicts),
            required_set_count: parts.required_sets.len(),
            required_sets: pointer(parts.required_sets),
            forbidden_set_count: parts.forbidden_sets.len(),
            forbidden_sets: pointer(parts.forbidden_sets),
            required_element_count: parts.required_elements.len(),
            required_elements: pointer(parts.required_elements),
            group_count: parts.group_starts.len().saturating_sub(1),
            group_starts: pointer(parts.group_starts),
            group_mins: pointer(parts.group_mins),
            group_maxes: pointer(parts.group_maxes),
            group_set_count: parts.group_sets.len(),
            group_sets: pointer(parts.group_sets),
            set_charges: pointer(parts.set_charges),
            offer_amounts: pointer(parts.offer_amounts),
            limit_count: parts.limit_starts.len().saturating_sub(1),
            limit_starts: pointer(parts.limit_starts),
            limit_mins: pointer(parts.limit_mins),
            limit_maxes: pointer(parts.limit_maxes),
            limit_entry_count: parts.limit_sets.len(),
            limit_sets: pointer(parts.limit_sets),
            limit_amounts: pointer(parts.limit_amounts),
            prepared: ptr::null(),
            return_step_count: 0,
            return_starts: ptr::null(),
            return_units: ptr::null(),
            return_weights: ptr::null(),
            offer_probabilities: ptr::null(),
        }
    }
}

/// Reads many arrays as [`Call`] does one. After the first that is refused, all are empty.
struct Arrays<'c> {
    call: &'c Call,
    outcome: Outcome,
}

impl Arrays<'_> {
    unsafe fn required<'a, T>(&mut self, start: *const T, count: usize, field: &'static str) -> &'a [T] {
        let count = self.accepted(start.addr(), count, const { &Layout::new::<T>() }, field);
        // SAFETY: checked as far as can be, and promised for the rest.
        if count == 0 { &[] } else { unsafe { slice::from_raw_parts(start, count) } }
    }

    unsafe fn optional<'a, T>(&mut self, start: *const T, count: usize, field: &'static str) -> &'a [T] {
        unsafe { self.required(start, if start.is_null() { 0 } else { count }, field) }
    }

    unsafe fn offsets<'a>(
        &mut self,
        start: *const u32,
        count: usize,
        entries: usize,
        field: &'static str,
    ) -> &'a [u32] {
        unsafe { self.required(start, offset_count(start, count, entries), field) }
    }

    #[cfg(feature = "saturation")]
    unsafe fn fill_saturation(&mut self, p: &maxcover_problem, parts: &mut Parts) {
        let steps = p.return_step_count;
        unsafe {
            parts.return_starts = self.offsets(p.return_starts, p.element_count, steps, "return_starts");
            parts.return_units = self.required(p.return_units, steps, "return_units");
            parts.return_weights = self.required(p.return_weights, steps, "return_weights");
            parts.offer_probabilities = self.optional(p.offer_probabilities, p.offer_count, "offer_probabilities");
        }
    }

    /// Refuses what this build would have to ignore.
    #[cfg(not(feature = "saturation"))]
    unsafe fn fill_saturation(&mut self, p: &maxcover_problem, _: &mut Parts) {
        if p.return_step_count > 0 || (p.offer_count > 0 && !p.offer_probabilities.is_null()) {
            let field = if p.return_step_count > 0 { "return_starts" } else { "offer_probabilities" };
            self.outcome = Err(self.call.refuse(maxcover_code::MAXCOVER_ERROR_UNSUPPORTED, field));
        }
    }

    /// The count, or 0 if this array or an earlier one is refused.
    fn accepted(&mut self, start: usize, count: usize, entry: &Layout, field: &'static str) -> usize {
        if count > 0 && self.outcome.is_ok() {
            self.outcome = self.call.check_entries(start, count, *entry, field);
        }
        if self.outcome.is_ok() { count } else { 0 }
    }
}

impl Call {
    /// The number of sets or of elements. It is checked by itself, since no array of that length need be given.
    fn count(&self, count: usize, field: &'static str) -> Outcome<u32> {
        if count > MAX_COUNT { Err(self.refuse(MAXCOVER_ERROR_TOO_LARGE, field)) } else { Ok(count as u32) }
    }

    /// A caller's arrays, with their pointers checked but not their contents. The ids are `repr(transparent)`.
    pub(crate) unsafe fn parts<'a>(&self, problem: *const maxcover_problem) -> Outcome<Parts<'a>> {
        let mut parts = Parts::EMPTY;
        unsafe { self.fill_parts(&self.read(problem, "problem")?, &mut parts) }?;
        Ok(parts)
    }

    #[inline(never)] // Each array then goes straight to its place, in far less code.
    unsafe fn fill_parts(&self, p: &maxcover_problem, parts: &mut Parts) -> Outcome {
        parts.budget = p.budget;
        if p.max_selected != 0 || p.has_max_selected != 0 {
            parts.max_selected = p.max_selected;
        }
        let (sets, elements, offers, groups) = (p.set_count, p.element_count, p.offer_count, p.group_count);
        let (limits, entries) = (p.limit_count, p.limit_entry_count);
        parts.set_count = self.count(sets, "set_costs")?;
        parts.element_count = self.count(elements, "element_weights")?;
        let arrays = &mut Arrays { call: self, outcome: Ok(()) };
        unsafe {
            parts.set_costs = arrays.optional(p.set_costs, sets, "set_costs");
            parts.set_weights = arrays.optional(p.set_weights, sets, "set_weights");
            parts.element_weights = arrays.optional(p.element_weights, elements, "element_weights");
            parts.element_needs = arrays.optional(p.element_needs, elements, "element_needs");
            parts.offer_starts = arrays.offsets(p.offer_starts, sets, offers, "offer_starts");
            parts.offer_elements = arrays.required(p.offer_elements.cast(), offers, "offer_elements");
            parts.offer_weights = arrays.optional(p.offer_weights, offers, "offer_weights");
            parts.offer_costs = arrays.optional(p.offer_costs, offers, "offer_costs");
            parts.conflicts = arrays.required(p.conflicts.cast(), p.conflict_count, "conflicts");
            parts.required_sets = arrays.required(p.required_sets.cast(), p.required_set_count, "required_sets");
            parts.forbidden_sets = arrays.required(p.forbidden_sets.cast(), p.forbidden_set_count, "forbidden_sets");
            parts.required_elements =
                arrays.required(p.required_elements.cast(), p.required_element_count, "required_elements");
            parts.group_starts = arrays.offsets(p.group_starts, groups, groups | p.group_set_count, "group_starts");
            parts.group_mins = arrays.optional(p.group_mins, groups, "group_mins");
            parts.group_maxes = arrays.optional(p.group_maxes, groups, "group_maxes");
            parts.group_sets = arrays.required(p.group_sets.cast(), p.group_set_count, "group_sets");
            parts.set_charges = arrays.optional(p.set_charges, sets, "set_charges");
            parts.offer_amounts = arrays.optional(p.offer_amounts, offers, "offer_amounts");
            parts.limit_starts = arrays.offsets(p.limit_starts, limits, limits | entries, "limit_starts");
            parts.limit_mins = arrays.optional(p.limit_mins, limits, "limit_mins");
            parts.limit_maxes = arrays.optional(p.limit_maxes, limits, "limit_maxes");
            parts.limit_sets = arrays.required(p.limit_sets.cast(), entries, "limit_sets");
            parts.limit_amounts = arrays.optional(p.limit_amounts, entries, "limit_amounts");
            arrays.fill_saturation(p, parts);
        }
        arrays.outcome
    }

    /// What a problem's `prepared` points to, if that is still where and as it was made, and clear of the workspace.
    unsafe fn prepared<'a>(&self, start: *const c_void) -> Outcome<&'a Prepared<'a>> {
        let start = start.cast::<Preparation>();
        self.check(start, 1, "prepared")?;
        // SAFETY: any bytes are a seal, and a right one shows that `maxcover_prepare` wrote the rest.
        unsafe {
            if (*start).seal != Preparation::seal(start) {
                return Err(self.refuse(MAXCOVER_ERROR_STALE, "prepared"));
            }
            self.check(start.cast::<u64>(), (*start).bytes / size_of::<u64>(), "prepared")?;
            Ok(&(*start).prepared)
        }
    }

    /// A caller's problem, validated. Not inlined, so that its copies leave the stack before the solve starts.
    #[inline(never)]
    pub(crate) unsafe fn problem<'a>(&self, problem: *const maxcover_problem) -> Outcome<Problem<'a>> {
        let parts = unsafe { self.parts(problem) }?;
        // SAFETY: `parts` has checked the struct, and the field is read only if the struct has it.
        let prepared = unsafe { if (*problem).size < PREPARED_SIZE { ptr::null() } else { (*problem).prepared } };
        self.accept(if prepared.is_null() {
            Problem::new(parts)
        } else {
            unsafe { self.prepared(prepared) }?.problem(parts)
        })
    }
}

/// Checks a problem, in linear time. Every function that takes a problem and an error does this first.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn maxcover_validate(
    problem: *const maxcover_problem,
    error: *mut maxcover_error,
) -> maxcover_code {
    unsafe { run(error, |call| call.problem(problem).map(drop)) }
}

/// A size in bytes that follows from a problem's counts; 0 if its pointers are wrong.
pub(crate) unsafe fn size_for(problem: *const maxcover_problem, bytes: impl FnOnce(&Counts) -> u64) -> usize {
    unsafe { ask(0, |call| Ok(saturate(bytes(&Counts::of(&call.parts(problem)?))))) }
}

/// The least workspace, in bytes, that maxcover_solve and maxcover_solve_curve accept: the workspace macros at run time.
///
/// It is 0 if the struct or its pointers are wrong; the solve will then say why.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn maxcover_min_workspace(problem: *const maxcover_problem) -> usize {
    unsafe { size_for(problem, Counts::min_workspace) }
}

/// The least workspace, in bytes, that maxcover_solve_compact accepts: its workspace macros at run time.
///
/// It is 0 if the struct or its pointers are wrong.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn maxcover_min_compact_workspace(problem: *const maxcover_problem) -> usize {
    unsafe { size_for(problem, Counts::min_compact_workspace) }
}

/// The workspace, in bytes, that maxcover_solve_heuristic needs: MAXCOVER_MIN_HEURISTIC_WORKSPACE at run time.
///
/// It is 0 if the struct or its pointers are wrong.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn maxcover_min_heuristic_workspace(problem: *const maxcover_problem) -> usize {
    unsafe { size_for(problem, Counts::min_heuristic_workspace) }
}

/// A workspace size, in bytes, beyond which more rarely helps. A solve touches only the part that it uses.
///
/// It is 0 if the struct or its pointers are wrong.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn maxcover_ample_workspace(problem: *const maxcover_problem) -> usize {
    unsafe { size_for(problem, Counts::ample_workspace) }
}

/// The set that makes an offer, in logarithmic time; MAXCOVER_UNSERVED if the problem has no such offer, or has more
/// than MAXCOVER_MAX_COUNT sets.
///
/// So `maxcover_offer_set(&problem, solution.offers[x])` is the set that serves element x.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn maxcover_offer_set(problem: *const maxcover_problem, offer: u32) -> u32 {
    // `Problem::offer_set` would need the problem validated again, in linear time, for each element.
    unsafe {
        ask(MAXCOVER_UNSERVED, |call| {
            let p = call.read(problem, "problem")?;
            call.count(p.set_count, "set_costs")?;
            let starts = call.offsets(p.offer_starts, p.set_count, p.offer_count, "offer_starts")?;
            let after = starts.partition_point(|&start| start <= offer);
            Ok(if (1..starts.len()).contains(&after) { after as u32 - 1 } else { MAXCOVER_UNSERVED })
        })
    }
}
