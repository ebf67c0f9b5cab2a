//! Holds what a ledger is told against the caller's own arrays, and against the witness of a test's
//! [audit](crate::model::audit). That covers the stages that run without a model too.
//!
//! Outside the crate's own tests an auditor has no size, and does nothing.

#[cfg(not(test))]
pub(crate) use absent::Auditor;
#[cfg(test)]
pub(crate) use present::Auditor;

#[cfg(not(test))]
mod absent {
    use core::marker::PhantomData;

    use crate::base::ids::SetId;
    use crate::problem::Problem;
    use crate::stage::demand::Objective;

    #[derive(Clone, Copy)]
    pub(crate) struct Auditor<'a>(PhantomData<&'a ()>);

    impl<'a> Auditor<'a> {
        pub const NONE: Self = Self(PhantomData);

        pub fn of(_: &'a Problem<'a>, _: Objective) -> Self {
            Self::NONE
        }

        pub fn withholds(&self, _value: i64) -> bool {
            false
        }

        pub fn check_selection(&self, _selection: &[u8], _value: i64) {}

        pub fn check_bound(&self, _bound: i64) {}

        pub fn check_fixing(&self, _cutoff: i64, _set: SetId, _value: u8) {}
    }
}

#[cfg(test)]
mod present {
    use core::mem::MaybeUninit;

    use crate::base::arena::Arena;
    use crate::base::ids::SetId;
    use crate::model::audit::check;
    use crate::model::audit::running::{AUDIT, Audit};
    use crate::problem::{Problem, Totals};
    use crate::stage::demand::Objective;

    /// There is none for a search whose labels are not the problem's.
    #[derive(Clone, Copy)]
    pub(crate) struct Auditor<'a>(Option<&'a (&'a Problem<'a>, Objective)>);

    impl<'a> Auditor<'a> {
        pub const NONE: Self = Self(None);

        pub fn of(problem: &'a Problem<'a>, objective: Objective) -> Self {
            Self(Some(Box::leak(Box::new((problem, objective)))))
        }

        /// Passes the witness and its value in the search to a task, if there is one that the search admits.
        fn with_witness<T>(&self, task: impl FnOnce(&Audit, i64) -> T) -> Option<T> {
            let (_, objective) = self.0?;
            AUDIT.with_borrow(|audit| {
                let audit = audit.as_ref()?;
                Some(task(audit, objective.value_of(Totals { cost: audit.cost, value: audit.value })?))
            })
        }

        /// Whether a heuristic is to keep a selection of this value to itself.
        pub fn withholds(&self, value: i64) -> bool {
            self.with_witness(|audit, best| audit.blind && value >= best) == Some(true)
        }

        #[track_caller]
        pub fn check_selection(&self, selection: &[u8], value: i64) {
            let Some((problem, objective)) = self.0 else { return };
            let bytes = 64 + 16 * problem.element_count() + 4 * problem.set_count();
            let mut block = vec![MaybeUninit::uninit(); bytes + problem.counts().supplies_bytes() as usize];
            let totals = problem.appraise(selection, &mut Arena::new(&mut block).unwrap()).unwrap();
            check("a selection", totals.and_then(|totals| objective.value_of(totals)) >= Some(value));
        }

        #[track_caller]
        pub fn check_bound(&self, bound: i64) {
            if let Some(best) = self.with_witness(|_, best| best) {
                check("the search's bound", best <= bound);
            }
        }

        #[track_caller]
        pub fn check_fixing(&self, cutoff: i64, set: SetId, value: u8) {
            if let Some((best, chosen)) = self.with_witness(|audit, best| (best, audit.by_label[set.index()]))
                && best >= cutoff
            {
                check("a set's fixing", chosen == value);
            }
        }
    }
}
