use maxcover::{ElementId, Error, Field, MAX_COUNT, MAX_TOTAL, Parts, Problem, SetId};

use crate::common::{self, Arrays};

#[test]
fn bad_arrays_get_an_error_that_names_the_entry() {
    let refusal = |spoil: fn(&mut Arrays)| {
        let mut arrays = common::paper_example().arrays();
        spoil(&mut arrays);
        Problem::new(arrays.parts()).unwrap_err()
    };
    let length = |field, expected| Error::Length { field, expected };
    assert_eq!(refusal(|x| x.set_weights = vec![1]), length(Field::SetWeights, 4));
    assert_eq!(refusal(|x| x.offer_starts.push(10)), length(Field::OfferStarts, 5));
    assert_eq!(refusal(|x| x.offer_weights = vec![1; 11]), length(Field::OfferWeights, 10));
    assert_eq!(refusal(|x| x.offer_costs = vec![1; 9]), length(Field::OfferCosts, 10));
    assert_eq!(refusal(|x| x.element_needs = vec![1]), length(Field::ElementNeeds, 4));
    assert_eq!(refusal(|x| x.group_mins = vec![1]), length(Field::GroupMins, 0));
    assert_eq!(refusal(|x| x.group_maxes = vec![1]), length(Field::GroupMaxes, 0));

    let offsets = |field, index| Error::Offsets { field, index };
    assert_eq!(refusal(|x| x.offer_starts[0] = 1), offsets(Field::OfferStarts, 0));
    assert_eq!(refusal(|x| x.offer_starts[2] = 0), offsets(Field::OfferStarts, 2));
    assert_eq!(refusal(|x| x.offer_starts[3] = 11), offsets(Field::OfferStarts, 3));
    assert_eq!(refusal(|x| x.offer_starts[4] = 9), offsets(Field::OfferStarts, 4));
    assert_eq!(refusal(|x| x.offer_starts.clear()), offsets(Field::OfferStarts, 0));
    assert_eq!(refusal(|x| x.group_sets = vec![SetId(0)]), offsets(Field::GroupStarts, 0));

    let range = |field, index| Error::OutOfRange { field, index };
    assert_eq!(refusal(|x| x.offer_elements[7] = ElementId(4)), range(Field::OfferElements, 7));
    assert_eq!(refusal(|x| x.required_elements = vec![ElementId(4)]), range(Field::RequiredElements, 0));
    assert_eq!(refusal(|x| x.required_sets = vec![SetId(3), SetId(4)]), range(Field::RequiredSets, 1));
    assert_eq!(refusal(|x| x.forbidden_sets = vec![SetId(u32::MAX)]), range(Field::ForbiddenSets, 0));
    assert_eq!(refusal(|x| x.conflicts = vec![[SetId(4), SetId(0)]]), range(Field::Conflicts, 0));
    assert_eq!(refusal(|x| (x.group_starts, x.group_sets) = (vec![0, 1], vec![SetId(4)])), range(Field::GroupSets, 0));
    assert_eq!(refusal(|x| x.conflicts = vec![[SetId(1); 2]]), Error::SelfConflict { index: 0 });

    let overflow = |field, index| Error::Overflow { field, index };
    assert_eq!(refusal(|x| x.set_costs[0] = MAX_TOTAL - 18), overflow(Field::SetCosts, 3));
    assert_eq!(refusal(|x| x.set_costs[1] = u64::MAX), overflow(Field::SetCosts, 1));
    assert_eq!(refusal(|x| x.offer_costs = vec![MAX_TOTAL / 2; 10]), overflow(Field::OfferCosts, 1));
    assert_eq!(refusal(|x| x.set_weights = vec![MAX_TOTAL / 4; 4]), overflow(Field::ElementWeights, 0));
    assert_eq!(refusal(|x| x.offer_weights = vec![MAX_TOTAL / 8; 10]), overflow(Field::OfferWeights, 8));
}

#[test]
fn bad_charges_amounts_and_limits_get_an_error_that_names_the_entry() {
    let refusal = |spoil: fn(&mut Arrays)| {
        let mut arrays = common::paper_example().arrays();
        (arrays.limit_starts, arrays.limit_sets) = (vec![0, 1, 3], vec![SetId(0), SetId(1), SetId(2)]);
        spoil(&mut arrays);
        Problem::new(arrays.parts()).err()
    };
    let length = |field, expected| Some(Error::Length { field, expected });
    assert_eq!(refusal(|x| x.set_charges = vec![1]), length(Field::SetCharges, 4));
    assert_eq!(refusal(|x| x.offer_amounts = vec![1]), length(Field::OfferAmounts, 10));
    assert_eq!(refusal(|x| x.limit_amounts = vec![1]), length(Field::LimitAmounts, 3));
    assert_eq!(refusal(|x| x.limit_mins = vec![1]), length(Field::LimitMins, 2));
    assert_eq!(refusal(|x| x.limit_maxes = vec![1; 3]), length(Field::LimitMaxes, 2));
    assert_eq!(refusal(|x| x.limit_starts[1] = 4), Some(Error::Offsets { field: Field::LimitStarts, index: 1 }));
    assert_eq!(refusal(|x| x.limit_sets[2] = SetId(4)), Some(Error::OutOfRange { field: Field::LimitSets, index: 2 }));

    const MOST: i64 = MAX_TOTAL as i64;
    let overflow = |field, index| Some(Error::Overflow { field, index });
    assert_eq!(refusal(|x| x.set_charges = vec![0, MAX_TOTAL, 1, 0]), overflow(Field::SetCharges, 2));
    assert_eq!(refusal(|x| x.set_charges = vec![MAX_TOTAL - 15, 0, 0, 0]), overflow(Field::ElementWeights, 3));
    assert_eq!(refusal(|x| x.limit_amounts = vec![i64::MIN, 0, 0]), overflow(Field::LimitAmounts, 0));
    assert_eq!(refusal(|x| x.limit_amounts = vec![0, MOST, -1]), overflow(Field::LimitAmounts, 2));
    assert_eq!(refusal(|x| x.limit_amounts = vec![-MOST, MOST - 1, -1]), None);
}

#[test]
fn counts_stand_in_for_arrays_of_ones() {
    let refusal = |spoil: fn(&mut Parts)| {
        let mut parts = Parts::EMPTY;
        (parts.set_count, parts.element_count) = (2, 3);
        (parts.offer_starts, parts.offer_elements) = (&[0, 1, 1], &[ElementId(2)]);
        spoil(&mut parts);
        Problem::new(parts).err()
    };
    assert_eq!(refusal(|x| (x.set_costs, x.element_weights) = (&[4, 5], &[])), None);
    assert_eq!(refusal(|x| x.set_costs = &[4]), Some(Error::Length { field: Field::SetCosts, expected: 2 }));
    assert_eq!(
        refusal(|x| x.element_weights = &[4]),
        Some(Error::Length { field: Field::ElementWeights, expected: 3 })
    );
    assert_eq!(refusal(|x| x.element_count = 2), Some(Error::OutOfRange { field: Field::OfferElements, index: 0 }));
    assert_eq!(refusal(|x| x.set_count = u32::MAX), Some(Error::TooLarge { field: Field::SetCosts }));

    let overflow = |field, index| Some(Error::Overflow { field, index });
    assert_eq!(refusal(|x| x.offer_costs = &[MAX_TOTAL - 2]), None);
    assert_eq!(refusal(|x| x.offer_costs = &[MAX_TOTAL - 1]), overflow(Field::OfferCosts, 0));
    assert_eq!(refusal(|x| x.set_weights = &[MAX_TOTAL - 2, 0]), overflow(Field::ElementWeights, 2));
}

#[test]
fn a_problem_past_the_size_limit_is_refused() {
    // Zeroed pages that nothing reads take no memory.
    let starts = vec![0; MAX_COUNT + 2];
    let mut parts = Parts::EMPTY;
    parts.group_starts = &starts;
    assert_eq!(Problem::new(parts).unwrap_err(), Error::TooLarge { field: Field::GroupStarts });
}
