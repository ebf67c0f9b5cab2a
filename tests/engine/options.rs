//! Every option, in random mixes with every rule, workspace and stop.

use maxcover::{Goal, Limit, Rule, Stage, Status};

use crate::common::judge::{AMPLE, Stages, attempt, patient, prove};
use crate::common::request::{Request, all_but, random_cutoff};
use crate::common::{self, Front};

#[test]
fn any_request_in_any_workspace_matches_brute_force() {
    let (workspace, mut stages, mut statuses) = (&mut common::workspace(AMPLE), Stages::default(), [0; 4]);
    common::for_all(400, |instance, rng| {
        let front = Front::of(instance);
        for _ in 0..3 {
            let mut request = Request::random(instance, &front, rng);
            let workspace = &mut workspace[..request.random_workspace(instance, rng)];
            let whole = prove(instance, &front, &request.options(), workspace);
            stages.count(&whole.statistics);
            statuses[whole.status as usize] += 1;
            request.settings.work_limit = rng.between(0, whole.statistics.work);
            attempt(instance, &front, &request.options(), workspace);
        }
    });
    assert!(statuses.iter().all(|&count| count > stages.solves / 500), "{statuses:?}");
    assert!(stages.pricing.min(stages.growth).min(stages.knapsack).min(stages.branching) > 100, "{stages:?}");
}

#[test]
fn a_cutoff_is_beaten_or_refuted() {
    let (workspace, mut refuted, mut early) = (&mut common::workspace(AMPLE), 0, 0);
    common::for_all(100, |instance, rng| {
        let (front, mut options) = (Front::of(instance), patient(Goal::Best));
        (options.cutoff, options.stop_at_first) = (Some(random_cutoff(&front, rng)), rng.percent(50));
        let solution = prove(instance, &front, &options, workspace);
        assert_eq!(solution.feasible, front.best() > options.cutoff);
        refuted += usize::from(solution.cause == Some(Rule::Cutoff));
        early += usize::from(solution.limit == Some(Limit::FirstFound));
    });
    assert!(refuted.min(early) > 50, "{refuted} were refuted, and {early} stopped early");
}

#[test]
fn with_every_stage_off_but_one_all_claims_hold() {
    let (workspace, mut stops) = (&mut common::workspace(AMPLE), 0);
    common::for_all(30, |instance, rng| {
        let (front, kept) = (Front::of(instance), rng.pick(Stage::ALL));
        let mut request = Request::random(instance, &front, rng);
        (request.settings.skipped, request.settings.work_limit) = (all_but(&[kept]), 30_000);
        stops += usize::from(attempt(instance, &front, &request.options(), workspace).status == Status::Stopped);
    });
    assert!(stops > 100, "only {stops} solves were left open");
}
