//! Runs a property on seeded instances, and shrinks the first one on which it panics.

use std::cell::Cell;
use std::panic::{self, AssertUnwindSafe};
use std::sync::Once;
use std::time::{Duration, Instant};

use maxcover::{Problem, UNLIMITED};

use super::generate::{Kind, small};
use super::instance::{Element, Instance};
use super::rng::Rng;
use super::rules::Rules;

/// How long a failing instance may take to shrink.
const SHRINK_TIME: Duration = Duration::from_secs(10);

pub fn setting(name: &str, default: u64) -> u64 {
    std::env::var(name).map_or(default, |text| text.parse().unwrap_or_else(|_| panic!("{name} must be a number")))
}

/// The seeds of `count` cases, or of more in a longer run.
pub fn cases(count: u64) -> impl Iterator<Item = u64> {
    let first = Rng::new(setting("MAXCOVER_SEED", 0)).bits();
    (0..count * setting("MAXCOVER_REPEAT", 1)).map(move |case| Rng::new(first.wrapping_add(case)).bits())
}

/// Runs a property on `count` small instances of each kind.
pub fn for_each(kinds: &[Kind], rules: Rules, count: u64, mut property: impl FnMut(&Instance, &mut Rng)) {
    for &kind in kinds {
        for_each_of(count, |rng| small(kind, rules, rng), &mut property);
    }
}

/// Runs a property on `count` small instances of each kind, under each mix of rules.
pub fn for_all(count: u64, mut property: impl FnMut(&Instance, &mut Rng)) {
    Rules::ALL.into_iter().for_each(|rules| for_each(&Kind::ALL, rules, count, &mut property));
}

/// Runs a property on `count` instances from a generator.
pub fn for_each_of(count: u64, make: impl Fn(&mut Rng) -> Instance, mut property: impl FnMut(&Instance, &mut Rng)) {
    for (case, seed) in cases(count).enumerate() {
        let mut rng = Rng::new(seed);
        let instance = make(&mut rng);
        let mut run = |instance: &Instance| property(instance, &mut rng.clone());
        if panic::catch_unwind(AssertUnwindSafe(|| run(&instance))).is_err() {
            let least = shrink(instance, &mut run);
            eprintln!("case {case} fails, and shrinks to {}", describe(&least));
            run(&least);
            panic!("the property failed only at times");
        }
    }
}

fn describe(instance: &Instance) -> String {
    let arrays = format!("{:?}", instance.arrays()).replace("ElementId", "").replace("SetId", "");
    let words: Vec<&str> = arrays.split(' ').collect();
    let is_empty = |at: usize| words.get(at).is_some_and(|word| word.starts_with("[]"));
    let filled = (0..words.len()).filter(|&at| !is_empty(at) && !is_empty(at + 1));
    filled.map(|at| words[at]).collect::<Vec<_>>().join(" ")
}

fn fails_quietly(run: impl FnOnce()) -> bool {
    thread_local!(static QUIET: Cell<bool> = const { Cell::new(false) });
    static HOOK: Once = Once::new();
    HOOK.call_once(|| {
        let report = panic::take_hook();
        panic::set_hook(Box::new(move |info| {
            if !QUIET.get() {
                report(info);
            }
        }));
    });
    QUIET.set(true);
    let failed = panic::catch_unwind(AssertUnwindSafe(run)).is_err();
    QUIET.set(false);
    failed
}

fn shrink(mut instance: Instance, run: &mut impl FnMut(&Instance)) -> Instance {
    let (mut step, mut shrunk, start) = (0, false, Instant::now());
    while start.elapsed() < SHRINK_TIME {
        match simplifications(&instance).get(step) {
            Some(simplify) => {
                let mut trial = instance.clone();
                simplify(&mut trial);
                if trial != instance && Problem::new(trial.arrays().parts()).is_ok() && fails_quietly(|| run(&trial)) {
                    (instance, shrunk) = (trial, true);
                } else {
                    step += 1;
                }
            }
            None if shrunk => (step, shrunk) = (0, false),
            None => break,
        }
    }
    instance
}

type Edit = Box<dyn Fn(&mut Instance)>;

fn simplifications(instance: &Instance) -> Vec<Edit> {
    let mut edits: Vec<Edit> = vec![];
    let mut each = |count: usize, edit: fn(&mut Instance, usize)| {
        edits.extend((0..count).map(|index| Box::new(move |instance: &mut Instance| edit(instance, index)) as Edit));
    };
    let (sets, elements) = (instance.sets.len(), instance.elements.len());
    each(sets, remove_set);
    each(elements, remove_element);
    each(instance.groups.len(), |x, group| drop(x.groups.remove(group)));
    each(instance.limits.len(), |x, limit| drop(x.limits.remove(limit)));
    each(instance.conflicts.len(), |x, conflict| _ = x.conflicts.remove(conflict));
    each(instance.offers().count(), remove_offer);
    each(1, |x, _| x.max_selected = UNLIMITED);
    each(1, |x, _| x.budget = UNLIMITED);
    each(sets, |x, set| (x.sets[set].required, x.sets[set].forbidden) = (false, false));
    each(elements, |x, element| x.elements[element] = Element::new(x.elements[element].weight));
    each(sets, |x, set| x.sets[set].weight = 0);
    each(sets, |x, set| x.sets[set].charge = 0);
    each(sets, |x, set| x.sets[set].covers.iter_mut().for_each(|cover| cover.amount = 1));
    each(1, |x, _| halve_costs(x));
    each(1, |x, _| x.halve_weights());
    edits
}

fn remove_set(instance: &mut Instance, gone: usize) {
    instance.sets.remove(gone);
    instance.conflicts.retain(|pair| !pair.contains(&gone));
    instance.groups.iter_mut().for_each(|group| group.sets.retain(|&set| set != gone));
    instance.limits.iter_mut().for_each(|limit| limit.entries.retain(|entry| entry.0 != gone));
    instance.sets_in_rules().for_each(|set| *set -= usize::from(*set > gone));
}

fn remove_element(instance: &mut Instance, gone: usize) {
    instance.elements.remove(gone);
    if gone < instance.returns.len() {
        instance.returns.remove(gone);
    }
    for set in &mut instance.sets {
        set.covers.retain(|cover| cover.element != gone);
        set.covers.iter_mut().for_each(|cover| cover.element -= usize::from(cover.element > gone));
    }
}

fn remove_offer(instance: &mut Instance, gone: usize) {
    let mut indices = 0..;
    instance.sets.iter_mut().for_each(|set| set.covers.retain(|_| indices.next() != Some(gone)));
}

fn halve_costs(instance: &mut Instance) {
    if instance.budget != UNLIMITED {
        instance.budget /= 2;
    }
    for set in &mut instance.sets {
        set.cost /= 2;
        set.covers.iter_mut().for_each(|cover| cover.cost /= 2);
    }
}
