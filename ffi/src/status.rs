//! The parts that several answers share: status, limit, rule and statistics.

use core::ffi::c_char;

use maxcover::{Limit, Rule, Statistics, Status};

use crate::text::{c_string, c_strings};

/// What was proved.
#[derive(Clone, Copy)]
#[repr(u32)]
pub enum maxcover_status {
    /// No call has filled the struct.
    MAXCOVER_STATUS_NONE = 0,
    /// The selection is the best, with no gap.
    MAXCOVER_STATUS_OPTIMAL = 1,
    /// The selection is as near to the best as was asked.
    ///
    /// Under MAXCOVER_GOAL_BEST, `net_bound - net_value` is at most epsilon times the bound, or times the size of the
    /// value if that is negative. Under the other goals, the selection reaches the goal's value, and `cost` is at most
    /// `cost_bound` times one plus the cost's epsilon. Under a target nothing more is promised of its value: even if its
    /// cost is the least, another of that cost may be worth more, up to `bound`.
    MAXCOVER_STATUS_APPROXIMATE = 2,
    /// A limit came first. The bound holds, and there is a selection if `feasible` says so.
    MAXCOVER_STATUS_STOPPED = 3,
    /// No selection obeys the rules.
    MAXCOVER_STATUS_INFEASIBLE = 4,
}

impl From<Status> for maxcover_status {
    fn from(status: Status) -> Self {
        match status {
            Status::Optimal => Self::MAXCOVER_STATUS_OPTIMAL,
            Status::Approximate => Self::MAXCOVER_STATUS_APPROXIMATE,
            Status::Infeasible => Self::MAXCOVER_STATUS_INFEASIBLE,
            _ => Self::MAXCOVER_STATUS_STOPPED,
        }
    }
}

/// One word for a maxcover_status, such as "optimal". The string is static.
#[unsafe(no_mangle)]
pub extern "C" fn maxcover_status_text(status: u32) -> *const c_char {
    let texts = c_strings!["none", "optimal", "approximate", "stopped", "infeasible", "unknown"];
    c_string(texts, status).as_ptr().cast()
}

/// What stopped a solve.
#[derive(Clone, Copy)]
#[repr(u32)]
pub enum maxcover_limit {
    /// Nothing did.
    MAXCOVER_LIMIT_NONE = 0,
    /// `maxcover_options.work_limit`.
    MAXCOVER_LIMIT_WORK = 1,
    /// The callback.
    MAXCOVER_LIMIT_CALLBACK = 2,
    /// `maxcover_options.stop_at_first`.
    MAXCOVER_LIMIT_FIRST_FOUND = 3,
    /// The work of one maxcover_step. The next step goes on from there.
    MAXCOVER_LIMIT_STEP = 4,
    /// maxcover_solve_heuristic has ended. It seeks no proof.
    MAXCOVER_LIMIT_HEURISTIC = 5,
}

impl From<Option<Limit>> for maxcover_limit {
    fn from(limit: Option<Limit>) -> Self {
        match limit {
            Some(Limit::Work) => Self::MAXCOVER_LIMIT_WORK,
            Some(Limit::Observer) => Self::MAXCOVER_LIMIT_CALLBACK,
            Some(Limit::FirstFound) => Self::MAXCOVER_LIMIT_FIRST_FOUND,
            Some(Limit::Step) => Self::MAXCOVER_LIMIT_STEP,
            Some(Limit::Heuristic) => Self::MAXCOVER_LIMIT_HEURISTIC,
            _ => Self::MAXCOVER_LIMIT_NONE,
        }
    }
}

/// The kinds of rule that a selection must obey.
#[derive(Clone, Copy)]
#[repr(u32)]
pub enum maxcover_rule_kind {
    /// No rule.
    MAXCOVER_RULE_NONE = 0,
    /// The budget.
    MAXCOVER_RULE_BUDGET = 1,
    /// The limit on the number of sets.
    MAXCOVER_RULE_MAX_SELECTED = 2,
    /// Set `index` is required.
    MAXCOVER_RULE_REQUIRED = 3,
    /// Set `index` is forbidden.
    MAXCOVER_RULE_FORBIDDEN = 4,
    /// Conflict `index`.
    MAXCOVER_RULE_CONFLICT = 5,
    /// The minimum of group `index`.
    MAXCOVER_RULE_GROUP_MIN = 6,
    /// The maximum of group `index`.
    MAXCOVER_RULE_GROUP_MAX = 7,
    /// Element `index` must be covered, by as many sets as it needs.
    MAXCOVER_RULE_ELEMENT = 8,
    /// The value that MAXCOVER_GOAL_TARGET asks for.
    MAXCOVER_RULE_TARGET = 9,
    /// The minimum of limit `index`.
    MAXCOVER_RULE_LIMIT_MIN = 10,
    /// The maximum of limit `index`.
    MAXCOVER_RULE_LIMIT_MAX = 11,
    /// The value that `maxcover_options.cutoff` asks to exceed.
    MAXCOVER_RULE_CUTOFF = 12,
}

/// A few words for a maxcover_rule_kind, such as "required set". The string is static.
#[unsafe(no_mangle)]
pub extern "C" fn maxcover_rule_text(kind: u32) -> *const c_char {
    let texts = c_strings![
        "no rule",
        "budget",
        "limit on the number of sets",
        "required set",
        "forbidden set",
        "conflict",
        "group minimum",
        "group maximum",
        "required element",
        "target",
        "limit minimum",
        "limit maximum",
        "cutoff",
        "unknown rule",
    ];
    c_string(texts, kind).as_ptr().cast()
}

/// One rule of a problem.
#[repr(C)]
pub struct maxcover_rule {
    /// Its kind.
    pub kind: maxcover_rule_kind,
    /// The set, element, conflict, group or limit that `kind` speaks of; otherwise 0.
    pub index: u32,
}

impl From<Option<Rule>> for maxcover_rule {
    fn from(rule: Option<Rule>) -> Self {
        use maxcover_rule_kind::*;

        let (kind, index) = match rule {
            Some(Rule::Budget) => (MAXCOVER_RULE_BUDGET, 0),
            Some(Rule::MaxSelected) => (MAXCOVER_RULE_MAX_SELECTED, 0),
            Some(Rule::Required(set)) => (MAXCOVER_RULE_REQUIRED, set.0),
            Some(Rule::Forbidden(set)) => (MAXCOVER_RULE_FORBIDDEN, set.0),
            Some(Rule::Conflict(index)) => (MAXCOVER_RULE_CONFLICT, index),
            Some(Rule::GroupMin(index)) => (MAXCOVER_RULE_GROUP_MIN, index),
            Some(Rule::GroupMax(index)) => (MAXCOVER_RULE_GROUP_MAX, index),
            Some(Rule::Element(element)) => (MAXCOVER_RULE_ELEMENT, element.0),
            Some(Rule::Target) => (MAXCOVER_RULE_TARGET, 0),
            Some(Rule::LimitMin(index)) => (MAXCOVER_RULE_LIMIT_MIN, index),
            Some(Rule::LimitMax(index)) => (MAXCOVER_RULE_LIMIT_MAX, index),
            Some(Rule::Cutoff) => (MAXCOVER_RULE_CUTOFF, 0),
            _ => (MAXCOVER_RULE_NONE, 0),
        };
        Self { kind, index }
    }
}

/// What a solve took. Each figure is the same on every platform.
#[repr(C)]
pub struct maxcover_statistics {
    /// Work, in the units of `maxcover_options.work_limit`.
    pub work: u64,
    /// The most of the workspace that was in use.
    pub workspace_bytes: u64,
    /// The width of the widest decomposition that the DP ran on.
    pub width: u64,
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
    /// Zero. Room for later versions.
    pub reserved: [u64; 4],
}

impl From<Statistics> for maxcover_statistics {
    fn from(statistics: Statistics) -> Self {
        let Statistics { work, workspace_bytes, width, sweeps, rounds, states, nodes, cuts, .. } = statistics;
        Self { work, workspace_bytes, width: width.into(), sweeps, rounds, states, nodes, cuts, reserved: [0; 4] }
    }
}
