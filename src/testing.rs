//! Small random models with all their feasible assignments, for testing one stage at a time.
//!
//! A whole solve usually finds the optimum before it prunes, which hides a faulty rule. Here a stage starts with nothing.

use core::mem::MaybeUninit;
use core::ops::ControlFlow;

use crate::base::arena::Arena;
use crate::base::ids::By;
use crate::base::meter::{BELOW_ALL, Meter};
use crate::base::random::Random;
use crate::bound::Multipliers;
use crate::model::{Budgets, ByVar, Labels, Model, compile};
use crate::stage::{Context, Demand, Ledger, Subproblem};
use crate::{ElementId, Parts, Problem, SetId};

mod items;

pub(crate) use items::Items;

const MOST_VARIABLES: usize = 11;

/// Each feasible assignment with its value, the best first.
pub(crate) fn assignments(model: &Model) -> Vec<(i64, Vec<u8>)> {
    let all = (0..1u32 << model.vars().len()).filter_map(|mask| {
        let values: Vec<u8> = (0..model.vars().len()).map(|var| (mask >> var & 1) as u8).collect();
        Some((model.value_of(ByVar::of(&values))?, values))
    });
    let mut all: Vec<_> = all.collect();
    all.sort_by_key(|&(value, _)| -value);
    all
}

/// The value of the best assignment, or `BELOW_ALL`.
pub(crate) fn optimum(model: &Model) -> i64 {
    assignments(model).first().map_or(BELOW_ALL, |best| best.0)
}

/// A model, and what a stage needs. There is no selection yet, and there are no multipliers.
pub(crate) struct Case<'c, 'a, 'm> {
    pub model: &'c mut Model<'a>,
    pub multipliers: Multipliers<'a>,
    pub ledger: Ledger<'a>,
    pub arena: Arena<'a>,
    pub meter: &'c mut Meter<'m>,
    pub random: Random,
}

impl Case<'_, '_, '_> {
    /// Runs a stage on the whole model.
    pub fn run<T>(&mut self, stage: impl FnOnce(&mut Subproblem, &mut Context) -> T) -> T {
        let bound = self.model.value_range().1;
        let mut sub = Subproblem::whole(self.model, bound, self.multipliers.reborrow(), Default::default());
        let Self { ledger, arena, meter, random, .. } = self;
        stage(&mut sub, &mut Context { ledger, arena: arena.scope(), meter, random })
    }

    /// Looks for other selections than the best. No stage has run yet.
    pub fn demand(&mut self, demand: Demand) {
        let fixed = By::of_mut(self.arena.copy(self.ledger.fixed()).unwrap());
        self.ledger = Ledger::over(self.arena.table(fixed.len(), 0).unwrap(), fixed, demand, None);
    }

    /// Makes the multipliers anything at all: of about the weights' size, of any size, or in no normal form.
    pub fn scramble(&mut self) {
        let spread = [1 << 24, 1 << 26, 1 << 32][self.random.below(3)];
        let centre = crate::base::ratio::Ratio::ONE.pack();
        let unnormalised_percent = [0, 0, 20, 100][self.random.below(4)];
        let mut draw = |_| {
            if self.random.below(100) < unnormalised_percent {
                // Any exponent, over a mantissa of any length from 0 to 24 bits.
                let mantissa = self.random.below(1 << 24) >> self.random.below(25);
                let mantissa = if self.random.below(3) == 0 { 0 } else { mantissa };
                return (self.random.below(256) << 24 | mantissa) as u32;
            }
            centre.wrapping_add(self.random.below(spread) as u32).wrapping_sub((spread / 2) as u32)
        };
        let entries: Vec<u32> = self.multipliers.entries().iter().map(&mut draw).collect();
        self.multipliers.restore(&entries);
    }
}

fn setting(name: &str, default: u64) -> u64 {
    std::env::var(name).map_or(default, |text| text.parse().expect("a number"))
}

/// A generator for each of so many cases.
pub(crate) fn seeds(count: u64) -> impl Iterator<Item = Random> {
    let first = setting("MAXCOVER_SEED", 0) << 32;
    (first..first + count * setting("MAXCOVER_REPEAT", 1)).map(Random::new)
}

/// Runs a property on seeded problems of every kind.
pub(crate) fn for_each_problem(count: u64, mut property: impl FnMut(&Problem, &mut Random)) {
    for mut random in seeds(count) {
        let later = &mut Random::new(!random.next());
        with_problem(&mut random, |problem| property(problem, later));
    }
}

/// Runs a property on their models.
pub(crate) fn for_each_model(count: u64, mut property: impl FnMut(&mut Case)) {
    let mut block = vec![MaybeUninit::uninit(); 1 << 20];
    for_each_problem(count, |problem, random| {
        Meter::observed(&mut |_| ControlFlow::Continue(()), |meter| {
            let (labels, mut arena) = (Labels::new(&problem.counts()), Arena::new(&mut block).unwrap());
            let multipliers = Multipliers::new(labels.count(), &mut arena).unwrap();
            let mut ledger = Ledger::new(labels.var_count(), Demand::OPTIMUM, None, &mut arena).unwrap();
            let model = compile(problem, problem.parts().budget, Budgets::Given, ledger.fixed_mut(), &mut arena, meter);
            if let Some(model) = model.ok().filter(|model| model.vars().len() <= MOST_VARIABLES) {
                property(&mut Case { model, multipliers, ledger, arena, meter, random: Random::new(random.next()) });
            }
        });
    });
}

fn with_problem(random: &mut Random, run: impl FnOnce(&Problem)) {
    let [charged, amounted, limited, covering] = [5, 5, 4, 8].map(|odds| random.below(odds) == 0);
    let [items, offers, graded, conflicting, counted, grouped] = [4, 5, 5, 3, 4, 4].map(|odds| random.below(odds) == 0);
    let sets = if offers { 2 + random.below(2) } else { 4 + random.below(MOST_VARIABLES - 3) };
    let (elements, range, least_cost) = (2 + random.below(12), [3, 20, 1 << 27][random.below(3)], random.below(3));
    let mut starts = vec![0];
    (0..sets).for_each(|set| starts.push(starts[set] + if items { 0 } else { 1 + random.below(4) as u32 }));
    let mut numbers =
        |count: usize, range: usize| -> Vec<u64> { (0..count).map(|_| random.below(range) as u64).collect() };

    let incidences = starts[sets] as usize;
    let costs: Vec<u64> = numbers(sets, range).iter().map(|cost| cost + (least_cost * range) as u64).collect();
    // Items weigh about a bonus more than they cost.
    let bonuses = numbers(if items { sets } else { 0 }, 3);
    let own: Vec<u64> = bonuses.iter().zip(&costs).map(|(noise, cost)| cost + range as u64 + noise).collect();
    let (weights, offer_weights, offer_costs) =
        (numbers(elements, range), numbers(incidences, range), numbers(incidences, range));
    let covered: Vec<_> = numbers(incidences, elements).iter().map(|&element| ElementId(element as u32)).collect();
    let needs: Vec<u32> = numbers(elements, if amounted { 30 } else { 3 }).iter().map(|&needs| needs as u32).collect();
    let amounts: Vec<u32> = numbers(incidences, 25).iter().map(|&amount| amount as u32).collect();
    let charges = numbers(sets, 2 * range);
    let entries: Vec<i64> = numbers(2 * sets, 4 * range).iter().map(|&amount| amount as i64 - range as i64).collect();
    let ends = numbers(2, 2 * sets * range);
    let (limit_starts, least, most) =
        ([0, 2 * sets as u32], [ends[0] as i64 / 2 - range as i64], [(ends[0] / 2 + ends[1]) as i64]);
    let members: Vec<_> = numbers(2 * sets, sets).iter().map(|&set| SetId(set as u32)).collect();
    let conflicts: Vec<_> = members.as_chunks().0.iter().copied().filter(|[first, second]| first != second).collect();
    let (group_starts, limits) = ([0, sets as u32], numbers(2, 3));
    let (mins, maxes) = ([limits[0] as u32], [1 + (limits[0] + limits[1]) as u32]);

    // At times every other element has two steps of returns, or the offers may miss.
    let saturation = numbers(1, if offers || graded || amounted || counted { 1 } else { 5 })[0];
    let return_starts: Vec<u32> = (0..=elements as u32).map(|element| element / 2 * 2).collect();
    let steps = elements / 2 * 2;
    let return_units: Vec<u32> = numbers(steps, 3).iter().map(|&units| units as u32).collect();
    let mut return_weights = numbers(steps, range);
    return_weights.chunks_mut(2).for_each(|pair| pair.sort_by_key(|&weight| core::cmp::Reverse(weight)));
    let tenths = numbers(incidences, 11);
    let probabilities: Vec<u32> = tenths.iter().map(|&tenths| tenths as u32 * (crate::CERTAIN / 10)).collect();

    let mut parts = Parts::EMPTY;
    match saturation {
        1 => {
            (parts.return_starts, parts.return_units, parts.return_weights) =
                (&return_starts, &return_units, &return_weights)
        }
        2 => parts.offer_probabilities = &probabilities,
        _ => {}
    }
    parts.budget = costs.iter().sum::<u64>() * (10 + numbers(1, 60)[0]) / 100;
    (parts.set_costs, parts.set_weights, parts.element_weights) = (&costs, &own, &weights);
    (parts.offer_starts, parts.offer_elements) = (&starts, &covered);
    parts.offer_weights = if graded { &offer_weights } else { &[] };
    parts.offer_costs = if offers { &offer_costs } else { &[] };
    parts.conflicts = if conflicting { &conflicts } else { &[] };
    parts.element_needs = if counted || amounted { &needs } else { &[] };
    parts.offer_amounts = if amounted { &amounts } else { &[] };
    parts.set_charges = if charged || covering { &charges } else { &[] };
    if covering {
        (parts.required_elements, parts.budget) = (&covered, crate::UNLIMITED);
    }
    if limited {
        (parts.limit_starts, parts.limit_sets, parts.limit_amounts) = (&limit_starts, &members, &entries);
        (parts.limit_mins, parts.limit_maxes) = (&least, &most);
    }
    if grouped {
        (parts.group_starts, parts.group_sets) = (&group_starts, &members[..sets]);
        (parts.group_mins, parts.group_maxes) = (&mins, &maxes);
    }
    run(&Problem::new(parts).unwrap());
}
