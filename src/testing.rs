//! Small random models with all their feasible assignments, for testing one stage at a time.
//!
//! A whole solve usually finds the optimum before it prunes, which hides a faulty rule. Here a stage starts with nothing.

use core::mem::MaybeUninit;
use core::ops::ControlFlow;
use std::vec;
use std::vec::Vec;

use crate::arena::Arena;
use crate::context::{Context, NOTHING};
use crate::control::Control;
use crate::model::{Budget, Labels, Model, compile};
use crate::prices::{Memory, UNSET};
use crate::random::Random;
use crate::{ElementId, Parts, Problem, SetId, UNLIMITED};

const MOST_VARIABLES: usize = 11;

/// Each feasible assignment with its value, the best first.
pub(crate) fn assignments(model: &Model) -> Vec<(i64, Vec<u8>)> {
    let all = (0..1u32 << model.vars.len()).filter_map(|mask| {
        let values: Vec<u8> = (0..model.vars.len()).map(|var| (mask >> var & 1) as u8).collect();
        let (cost, value) = model.evaluate(&values)?;
        (cost <= model.budget).then_some((value as i64, values))
    });
    let mut all: Vec<_> = all.collect();
    all.sort_by_key(|&(value, _)| -value);
    all
}

/// The value of the best assignment, or `NOTHING`.
pub(crate) fn optimum(model: &Model) -> i64 {
    assignments(model).first().map_or(NOTHING, |best| best.0)
}

/// Runs a property on seeded models of every kind, each with a context that knows no selection and no prices.
pub(crate) fn for_each_model(count: u64, mut property: impl FnMut(&mut Model, &mut Context, &mut Arena)) {
    let mut block = vec![MaybeUninit::uninit(); 1 << 20];
    for seed in 0..count {
        with_problem(&mut Random::new(seed), |problem| {
            let (labels, mut arena) = (Labels::new(&problem.counts()), Arena::new(&mut block).unwrap());
            let mut observer = |_: &_| ControlFlow::Continue(());
            let memory = Memory { entries: &mut vec![UNSET; labels.count as usize], labels };
            let [chosen, outside] = &mut [0; 2].map(|_| vec![0; labels.elements as usize]);
            let mut context = Context::new(Control::new(UNLIMITED, &mut observer), memory, !seed, chosen, outside);
            let compiled = compile(problem, &labels, Budget::Given, context.outside, &mut arena, &mut context.control);
            if let Some(mut model) = compiled.ok().filter(|model| model.vars.len() <= MOST_VARIABLES) {
                property(&mut model, &mut context, &mut arena);
            }
        });
    }
}

fn with_problem(random: &mut Random, run: impl FnOnce(&Problem)) {
    let [items, offers, graded, conflicting, counted, grouped] = [4, 5, 5, 3, 4, 4].map(|odds| random.below(odds) == 0);
    let sets = if offers { 2 + random.below(2) } else { 4 + random.below(MOST_VARIABLES - 3) };
    let (elements, range, least_cost) = (2 + random.below(12), [3, 20, 1 << 30][random.below(3)], random.below(3));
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
    let needs: Vec<u32> = numbers(elements, 3).iter().map(|&needs| needs.max(1) as u32).collect();
    let members: Vec<_> = numbers(2 * sets, sets).iter().map(|&set| SetId(set as u32)).collect();
    let conflicts: Vec<_> = members.as_chunks().0.iter().copied().filter(|[first, second]| first != second).collect();
    let (group_starts, limits) = ([0, sets as u32], numbers(2, 3));
    let (mins, maxes) = ([limits[0] as u32], [1 + (limits[0] + limits[1]) as u32]);

    let mut parts = Parts::EMPTY;
    parts.budget = costs.iter().sum::<u64>() * (10 + numbers(1, 60)[0]) / 100;
    (parts.set_costs, parts.set_weights, parts.element_weights) = (&costs, &own, &weights);
    (parts.offer_starts, parts.offer_elements) = (&starts, &covered);
    parts.offer_weights = if graded { &offer_weights } else { &[] };
    parts.offer_costs = if offers { &offer_costs } else { &[] };
    parts.conflicts = if conflicting { &conflicts } else { &[] };
    parts.element_needs = if counted { &needs } else { &[] };
    if grouped {
        (parts.group_starts, parts.group_sets) = (&group_starts, &members[..sets]);
        (parts.group_mins, parts.group_maxes) = (&mins, &maxes);
    }
    run(&Problem::new(parts).unwrap());
}
