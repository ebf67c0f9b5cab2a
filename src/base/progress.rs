//! What a caller sees of a solve while it runs, and what it took.

use core::ops::ControlFlow;

/// Declares the stages, each with its documentation and its name.
macro_rules! stages {
    ($($(#[$doc:meta])+ $stage:ident = $name:literal,)+) => {
        /// A technique in the solver's schedule. The list changes as the solver does: use it for logs and experiments.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        #[non_exhaustive]
        pub enum Stage {
            $($(#[$doc])+ $stage,)+
        }

        impl Stage {
            /// Every stage.
            pub const ALL: &[Self] = &[$(Self::$stage),+];

            /// A name for logs and flags, such as `"pricing"`.
            pub const fn name(self) -> &'static str {
                match self {
                    $(Self::$stage => $name,)+
                }
            }
        }
    };
}

stages! {
    /// Finds the first selections, from the hint and greedily, and a first bound.
    Greedy = "greedy",
    /// Drops variables and rows that cannot matter.
    Presolve = "presolve",
    /// Finds Lagrangian multipliers, and the bound that they give.
    Pricing = "pricing",
    /// Rounds the relaxation to a selection.
    Rounding = "rounding",
    /// Grows the core and runs the DP over its tree decomposition.
    Core = "core",
    /// Bounds a knapsack by the number of items that fit.
    CountBound = "count-bound",
    /// Tabu search.
    Tabu = "tabu",
    /// Solves parts of the best selection exactly.
    Windows = "windows",
    /// Branch and bound.
    Branching = "branching",
    /// Solves the independent parts of a problem apart.
    Components = "components",
    /// Local search for covers, which weights the rows that stay uncovered.
    RowWeighting = "row-weighting",
    /// Searches the small model that is left if the optimum is close to the bound.
    Aspiration = "aspiration",
    /// Tightens the relaxation by cutting planes.
    Cuts = "cuts",
    /// Solves the relaxation of each node by the dual simplex method.
    Simplex = "simplex",
    /// Prices graded offers with one multiplier for each element, and drops the sets and offers that cannot matter.
    Screening = "screening",
    /// Searches dense conflicts depth first, over bitsets of candidates.
    Bitset = "bitset",
    /// Solves a plain knapsack by a core that grows around the break item.
    Knapsack = "knapsack",
    /// Runs the DP along the minimal separators of a weakly chordal conflict graph.
    Separators = "separators",
    /// Runs the DP on the whole model with rounded values, for a solve that has an epsilon.
    Scheme = "scheme",
    /// Anneals by kicks and descents on the caller's arrays, guided by a rough relaxation that also gives a bound.
    Annealing = "annealing",
}

impl Stage {
    /// Whether it only looks for selections, and proves nothing.
    pub(crate) const fn is_heuristic(self) -> bool {
        matches!(
            self,
            Self::Greedy | Self::Rounding | Self::Tabu | Self::Windows | Self::RowWeighting | Self::Annealing
        )
    }

    /// Whether it runs only in a roomy workspace, and is linked only with the feature `all-stages`.
    #[inline(always)]
    pub(crate) const fn is_large(self) -> bool {
        matches!(
            self,
            Self::Components
                | Self::Cuts
                | Self::Simplex
                | Self::Aspiration
                | Self::Screening
                | Self::Bitset
                | Self::Knapsack
                | Self::Separators
                | Self::Scheme
                | Self::Annealing
        )
    }
}

/// A set of stages.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Stages(u64);

impl Stages {
    /// No stage.
    pub const NONE: Self = Self(0);

    /// This set and one more stage.
    #[must_use]
    pub const fn with(self, stage: Stage) -> Self {
        Self(self.0 | 1 << stage as u32)
    }

    /// The set of these stages.
    pub(crate) const fn of(mut stages: &[Stage]) -> Self {
        let mut set = Self::NONE;
        while let [stage, rest @ ..] = stages {
            set = set.with(*stage);
            stages = rest;
        }
        set
    }

    /// Whether a stage is in the set.
    pub const fn contains(self, stage: Stage) -> bool {
        self.0 >> stage as u32 & 1 == 1
    }
}

/// A solve's state, as an [`Observer`] sees it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Progress {
    /// The value of the best selection so far, if there is one; 0 if it is negative. Under
    /// [`Goal::Target`](crate::Goal::Target) there is one once a selection reaches the target, and while cheaper ones are
    /// sought this is the target, which the selection may exceed.
    pub value: Option<u64>,
    /// No selection is worth more.
    pub bound: u64,
    /// Work so far, in the units of [`Options::work_limit`](crate::Options::work_limit).
    pub work: u64,
    /// `value` with its sign, which only charges can make negative.
    pub net_value: Option<i64>,
    /// `bound` with its sign.
    pub net_bound: i64,
    /// While the least cost is sought, the cost of the cheapest selection so far that reaches the goal.
    pub cost: Option<u64>,
    /// No selection that reaches the goal costs less.
    pub cost_bound: u64,
    /// The stage that is running, or that has just ended: the observer is called at the end of each.
    pub stage: Option<Stage>,
}

/// Called often in every phase of a solve. `ControlFlow::Break(())` stops it, with the best answer so far.
pub type Observer<'a> = dyn FnMut(&Progress) -> ControlFlow<()> + 'a;

/// What stopped a solve.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Limit {
    /// [`Options::work_limit`](crate::Options::work_limit).
    Work,
    /// The observer.
    Observer,
    /// [`Options::stop_at_first`](crate::Options::stop_at_first).
    FirstFound,
    /// The work of one [`Solver::step`](crate::Solver::step). The next step goes on from there.
    Step,
    /// [`solve_heuristic`](crate::solve_heuristic) has ended. It seeks no proof.
    Heuristic,
}

/// What a solve took.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Statistics {
    /// Work, in the units of [`Options::work_limit`](crate::Options::work_limit).
    pub work: u64,
    /// The most of the workspace that was in use.
    pub workspace_bytes: u64,
    /// The width of the widest decomposition that the DP ran on.
    pub width: u32,
    /// Sweeps of the pricing method.
    pub sweeps: u64,
    /// Rounds of core growth.
    pub rounds: u64,
    /// (Cost, weight) states that the knapsack DP kept.
    pub states: u64,
    /// Nodes of the branching search.
    pub nodes: u64,
    /// Cutting planes that were added.
    pub cuts: u64,
}
