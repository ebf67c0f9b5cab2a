//! The bound that a price for each element gives.
//!
//! Grant each element its price, and each chosen set its *surplus*: what its offers exceed the prices by. Together that is never
//! less than the element's best chosen offer. A set's *worth* is its surplus and its own weight. So for any prices, their sum
//! and the greatest worths that fit the budget bound every selection. The side rules are left out, which only loosens it.

use crate::base::arena::{Arena, Full};
use crate::base::ids::{By, SetId};
use crate::base::meter::{ABOVE_ALL, BELOW_ALL, Halt, Meter};
use crate::base::ratio::Ratio;
use crate::base::tuning::{WORK_PER_PRICED_TILE, WORK_PER_TRIAL};
use crate::primal::direct::gain_bound::{most_gain, most_saving};
use crate::primal::direct::selection::Selection;
use crate::primal::direct::tiles::{Layout, Prices, Scale};
use crate::problem::Problem;
use crate::stage::Objective;

/// There is no bound if a set's own weight takes more bits in magnified levels, so that no sum overflows.
const OWN_WEIGHT_BITS: u32 = 34;

/// Worths are in magnified levels.
pub(super) struct Lagrangian<'a> {
    pub objective: Objective,
    scale: Scale,
    layout: Layout<'a>,
    pub prices: &'a mut dyn Prices,
    /// Each set's own weight less its charge, rounded up.
    pub own_worths: &'a By<SetId, i64>,
}

/// What a pass over all sets finds.
pub(super) struct Worths<'w> {
    /// That of the prices and the required sets.
    pub base: i64,
    /// That of each other set that may be chosen, or 0 if it is less.
    pub of_set: &'w mut By<SetId, u64>,
}

impl<'a> Lagrangian<'a> {
    /// There is none if the sets' own weights dwarf their offers.
    pub fn new(
        problem: &Problem,
        objective: Objective,
        scale: Scale,
        layout: Layout<'a>,
        prices: &'a mut dyn Prices,
        arena: &mut Arena<'a>,
    ) -> Result<Option<Self>, Full> {
        let own_worths = arena.table(problem.set_count(), 0)?;
        for set in problem.sets().filter(|&set| problem.net_weight(set) != 0) {
            let magnified = i128::from(problem.net_weight(set)) * i128::from(prices.magnification());
            let rounded_up = (magnified + i128::from(scale.unit - 1)).div_euclid(scale.unit.into());
            if rounded_up.unsigned_abs() >> OWN_WEIGHT_BITS > 0 {
                return Ok(None);
            }
            own_worths[set] = rounded_up as i64;
        }
        Ok(Some(Self { objective, scale, layout, prices, own_worths }))
    }

    /// The work of going through a set's tiles.
    pub fn work_on(&self, set: SetId) -> usize {
        WORK_PER_PRICED_TILE * self.layout.of(set).len() + WORK_PER_TRIAL
    }

    pub fn worth(&self, set: SetId) -> i64 {
        self.prices.surplus(set) as i64 + self.own_worths[set]
    }

    pub fn value_per_worth(&self) -> Ratio {
        Ratio::new(self.scale.unit, self.prices.magnification())
    }

    /// The worth of a value in levels, rounded down.
    pub fn worth_of(&self, value: i64) -> i128 {
        (i128::from(value) * i128::from(self.prices.magnification())).div_euclid(self.scale.unit.into())
    }

    /// The value in levels of a worth, rounded down. One that is far above any selection's may be cut short.
    pub fn value_of(&self, worth: i128) -> i64 {
        let value = (worth * i128::from(self.scale.unit)).div_euclid(self.prices.magnification().into());
        value.clamp(BELOW_ALL.into(), (2 * ABOVE_ALL).into()) as i64
    }

    /// A selection shows which sets are required and which are forbidden.
    pub fn worths<'w>(
        &self,
        selection: &Selection,
        arena: &mut Arena<'w>,
        meter: &mut Meter,
    ) -> Result<Worths<'w>, Halt> {
        let mut base = self.prices.total() as i64;
        for set in selection.required_sets() {
            base += self.worth(set);
            meter.tick(self.work_on(set))?;
        }
        let of_set = arena.table(self.own_worths.len(), 0)?;
        for set in selection.free_sets() {
            of_set[set] = self.worth(set).max(0) as u64;
            meter.tick(self.work_on(set))?;
        }
        Ok(Worths { base, of_set })
    }

    /// A bound on the search's objective.
    ///
    /// Levels and own weights are rounded up, so a selection that serves the required elements has at least its true value
    /// and their bonus in levels. True values are whole, so the bound may be rounded down.
    pub fn bound(&self, worths: &Worths, selection: &Selection, arena: &mut Arena) -> Result<i64, Full> {
        if self.objective.target.is_none() {
            let most = most_gain(worths.of_set, self.objective.budget, selection, arena)?;
            return Ok(self.value_of(i128::from(worths.base) + i128::from(most)) - self.scale.bonus as i64);
        }
        let needed = self.worth_of(self.scale.enough) - i128::from(worths.base);
        most_saving(worths.of_set, needed.clamp(0, u64::MAX.into()) as u64, selection, arena)
    }
}
