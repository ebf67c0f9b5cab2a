//! Workspaces of every size: misaligned, poisoned, fenced by guard bytes and reused.

use std::mem::MaybeUninit;

use maxcover::{Error, Goal, Workspace, curve, solve};

use crate::common::judge::{Stages, patient, prove, transcript};
use crate::common::request::random_goal;
use crate::common::{self, Front, Rng};

/// Runs a call in a block that starts anywhere, is full of one byte, and has that byte on both sides.
pub fn fenced<T>(bytes: u64, rng: &mut Rng, call: impl FnOnce(&mut Workspace) -> T) -> T {
    const GUARD: usize = 64;
    let (poison, start) = (rng.pick(&[0, 0xff, 0xa5, 1]), GUARD + rng.below(16));
    let mut block = vec![MaybeUninit::new(poison); start + bytes as usize + GUARD];
    let result = call(&mut block[start..][..bytes as usize]);
    let mut guards = block[..start].iter().chain(&block[start + bytes as usize..]);
    // SAFETY: the guard bytes were initialized, and were not lent.
    assert!(guards.all(|byte| unsafe { byte.assume_init() } == poison), "a guard byte changed");
    result
}

#[test]
fn the_least_workspace_proves_the_optimum() {
    let mut stages = Stages::default();
    common::for_all(600, |instance, rng| {
        let front = Front::of(instance);
        let (least, options) = (instance.arrays().problem().counts().min_workspace(), random_goal(&front, rng));
        stages.count(&fenced(least, rng, |block| prove(instance, &front, &patient(options), block).statistics));
    });
    assert!(stages.branching > stages.solves / 100, "{stages:?}");
}

#[test]
fn a_smaller_workspace_is_refused_with_the_size_needed() {
    common::for_all(1, |instance, rng| {
        let (arrays, options) = (instance.arrays(), patient(Goal::Best));
        let needed = arrays.problem().counts().min_workspace();
        for bytes in (0..needed).filter(|&bytes| bytes < 100 || bytes % 61 == 0 || bytes + 20 > needed) {
            fenced(bytes, rng, |block| {
                assert_eq!(solve(&arrays.problem(), &options, block).unwrap_err(), Error::Workspace { needed });
                assert_eq!(curve(&arrays.problem(), &options, block).unwrap_err(), Error::Workspace { needed });
            });
        }
    });
}

/// Each step of 8 bytes lets one more request for memory succeed at most, so each of them fails in turn.
#[test]
fn every_size_from_the_least_to_ample_gives_the_optimum() {
    common::for_all(24, |instance, rng| {
        let front = Front::of(instance);
        let options = patient(random_goal(&front, rng));
        let least = instance.arrays().problem().counts().min_workspace();
        let most = fenced(1 << 20, rng, |block| prove(instance, &front, &options, block).statistics.workspace_bytes);
        let step = 8 * (1 + most.saturating_sub(least) / 2000);
        for bytes in (least..most.max(least) + 16).step_by(step as usize) {
            fenced(bytes, rng, |block| prove(instance, &front, &options, block).value);
        }
    });
}

#[test]
fn the_answer_depends_on_the_size_alone() {
    common::for_all(100, |instance, rng| {
        let front = Front::of(instance);
        let options = patient(random_goal(&front, rng));
        let bytes = instance.arrays().problem().counts().min_workspace() + rng.between(0, 3000);
        let run = |block: &mut Workspace| transcript(&prove(instance, &front, &options, block));
        let (first, reused) = fenced(bytes, rng, |block| (run(block), run(block)));
        assert_eq!(first, reused);
        assert_eq!(first, fenced(bytes, rng, run));
    });
}
