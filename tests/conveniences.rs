//! The small things around a solve: one error type, plain bytes as a workspace, a description and the builder's rules.

use std::mem::MaybeUninit;
use std::panic::{AssertUnwindSafe, catch_unwind};

use maxcover::builder::{self, Builder};
use maxcover::{AnyError, Counts, ElementId, Error, Field, Fraction, Goal, Options, SetId, Stage, Stages};
use maxcover::{describe, score, solve, with_workspace};

type Site = Builder<3, 2, 4, 3>;

/// Two radios that together give a hall the signal that it needs, and a gateway that sees the yard.
fn site() -> Result<Site, builder::Error> {
    let mut site = Site::new();
    let (hall, yard) = (site.element(10)?, site.element(4)?);
    site.needs(hall, 5)?;
    site.item(1, 0)?;
    site.contribute(hall, 2)?;
    site.item(1, 0)?;
    site.contribute(hall, 3)?;
    site.item(1, 0)?;
    site.offer_amount(yard, 3, 2, 7)?;
    Ok(site)
}

fn best(site: &Site) -> (i64, Vec<u32>) {
    with_workspace(&mut vec![0; 1 << 16], |workspace| {
        let found = solve(&site.problem().unwrap(), &Options::DEFAULT, workspace).unwrap();
        (found.net_value, found.selected.iter().map(|set| set.0).collect())
    })
}

#[test]
fn the_builder_states_amounts_charges_and_limits() -> Result<(), AnyError> {
    let mut site = site()?;
    let parts = *site.problem()?.parts();
    assert_eq!((parts.offer_amounts, parts.offer_weights), (&[2, 3, 7][..], &[10, 10, 3][..]));
    assert!(parts.set_charges.is_empty() && parts.limit_starts.is_empty());
    assert_eq!(best(&site), (13, vec![0, 1, 2]));

    site.charge(SetId(2), 20)?;
    assert_eq!(best(&site), (10, vec![0, 1]));
    // The first radio needs the gateway.
    site.limit(&[(SetId(0), 1), (SetId(2), -1)], i64::MIN, 0)?;
    assert_eq!(best(&site), (0, vec![]));
    site.limit(&[(SetId(0), 4)], 1, i64::MAX)?;
    assert_eq!(best(&site), (-7, vec![0, 1, 2]));
    Ok(())
}

#[test]
fn a_refused_step_changes_nothing() -> Result<(), AnyError> {
    use builder::Error::{Full, NoSet, UnknownElement, UnknownSet};

    let mut site = site()?;
    site.contribute(ElementId(0), 1)?;
    site.limit(&[(SetId(0), 1), (SetId(1), 1)], 0, 1)?;
    site.limit(&[], 0, 0)?;
    site.limit(&[], 0, 0)?;
    let before = format!("{site:?}");
    assert_eq!(site.charge(SetId(3), 1), Err(UnknownSet(SetId(3))));
    assert_eq!(site.contribute(ElementId(2), 9), Err(UnknownElement(ElementId(2))));
    assert_eq!(site.offer_amount(ElementId(0), 1, 1, 9), Err(Full(Field::OfferElements)));
    assert_eq!(site.limit(&[(SetId(3), 1)], 0, 1), Err(UnknownSet(SetId(3))));
    assert_eq!(site.limit(&[(SetId(0), 1), (SetId(1), 1)], 0, 1), Err(Full(Field::LimitSets)));
    assert_eq!(site.limit(&[(SetId(0), 1)], 0, 1), Err(Full(Field::LimitMins)));
    assert_eq!(format!("{site:?}"), before);

    let mut bare = Site::new();
    let element = bare.element(1)?;
    assert_eq!(bare.contribute(element, 2), Err(NoSet));
    Ok(())
}

#[test]
fn every_error_converts_and_keeps_its_words() {
    let run = |forbidden: u32, bytes: usize, scored: u32| -> Result<(), AnyError> {
        let (mut site, mut workspace) = (site()?, Box::new_uninit_slice(bytes));
        site.forbid(SetId(forbidden))?;
        solve(&site.problem()?, &Options::DEFAULT, &mut workspace)?;
        score::score(&site.problem()?, &[SetId(scored)], None, &mut workspace)?;
        Ok(())
    };
    assert_eq!(run(0, 1 << 16, 0), Ok(()));
    assert_eq!(run(9, 1 << 16, 0).unwrap_err().to_string(), "the builder has no set 9");
    assert!(matches!(run(0, 0, 0), Err(AnyError::Problem(Error::Workspace { .. }))));
    assert_eq!(run(0, 1 << 16, 9), Err(AnyError::Score(score::Error::UnknownSet { index: 0 })));
    #[cfg(feature = "geometry")]
    {
        let error = maxcover::geometry::Error::TooLarge;
        assert_eq!(AnyError::from(error).to_string(), error.to_string());
    }
}

#[test]
fn lent_bytes_come_back_initialized_even_after_a_panic() {
    let mut bytes = [7; 64];
    with_workspace(&mut bytes[..32], |workspace| workspace.fill(MaybeUninit::new(1)));
    assert!(bytes[..32] == [0; 32] && bytes[32..] == [7; 32]);
    assert!(catch_unwind(AssertUnwindSafe(|| with_workspace(&mut bytes, |_| panic!()))).is_err());
    assert_eq!(bytes, [0; 64]);
}

#[test]
fn counts_speak_of_offers_as_c_does() -> Result<(), AnyError> {
    let counts = site()?.problem()?.counts();
    assert_eq!(counts, counts.with_offers(0).with_weighted_offers(3));
    let plain = Counts::ZERO.with_weighted_offers(9).with_offers(5);
    assert_eq!((plain.offer_count(), plain.weighted_offers(), plain.incidences), (5, 0, 5));
    Ok(())
}

#[test]
fn a_description_shows_the_rules_and_the_options_that_apply() -> Result<(), AnyError> {
    let (mut site, mut options) = (site()?, Options::DEFAULT);
    site.limit(&[(SetId(0), 1)], i64::MIN, 0)?;
    (options.goal, options.cutoff, options.skipped) = (Goal::Target(9), Some(-2), Stages::NONE.with(Stage::Tabu));
    options.cost_epsilon = Fraction { numerator: 1, denominator: 8 };
    let text = describe(&site.problem()?, &options).to_string();
    for fact in [
        "budget: none",
        "offers with an amount other than 1: 3",
        "limits with a minimum: 0",
        "limits with a maximum: 1",
        "goal: the least cost of a value of 9",
        "cost epsilon: 1/8",
        "cutoff: -2",
        "skipped stage: tabu",
    ] {
        assert!(text.lines().any(|line| line == fact), "{fact} is not in {text}");
    }
    Ok(())
}
