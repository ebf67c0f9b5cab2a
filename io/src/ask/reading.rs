//! A search's progress in the user's units.

use maxcover::{Goal, Progress};

use crate::answer::{cost_gap, gap};
use crate::number::Decimal;
use crate::scaled::{Scale, Scaled};

/// Turns the library's progress into the figures of the objective that is being pursued.
#[derive(Clone)]
pub struct Reading {
    costs: Scale,
    weights: Scale,
    total: Decimal,
    has_target: bool,
}

#[derive(PartialEq)]
pub struct Standing {
    pub objective: &'static str,
    pub incumbent: Option<Decimal>,
    pub bound: Decimal,
    pub gap: Option<String>,
}

impl Reading {
    pub(super) fn new(scaled: &Scaled, goal: Goal) -> Self {
        let has_target = matches!(goal, Goal::Target(_));
        Self { costs: scaled.costs, weights: scaled.weights, total: scaled.total_weight(), has_target }
    }

    pub fn standing(&self, progress: &Progress) -> Standing {
        if self.has_target || progress.cost.is_some() {
            let bound = self.costs.number(progress.cost_bound.min(progress.cost.unwrap_or(u64::MAX)));
            let incumbent = progress.cost.map(|cost| self.costs.number(cost));
            let gap = incumbent.as_ref().filter(|_| !bound.is_zero()).map(|cost| cost_gap(cost, &bound));
            return Standing { objective: "cost", incumbent, bound, gap };
        }
        let bound = self.weights.signed(progress.net_bound).min(self.total.clone());
        let incumbent = progress.net_value.map(|value| self.weights.signed(value)).filter(|value| *value <= bound);
        let gap = incumbent.as_ref().map(|value| gap(value, &bound));
        Standing { objective: "value", incumbent, bound, gap }
    }

    pub fn line(&self, progress: &Progress) -> String {
        let Standing { objective, incumbent, bound, gap } = self.standing(progress);
        let incumbent = incumbent.map_or("no selection yet".into(), |figure| format!("{objective} {figure}"));
        format!("{incumbent}  bound {bound}{}", gap.map_or(String::new(), |gap| format!("  gap {gap}")))
    }
}
