//! A problem in a form that is easy to edit, and its flat arrays.

use maxcover::{CERTAIN, ElementId, Parts, Problem, Rule, SetId, UNLIMITED, detected_weight};

/// An offer. With no weight of its own it has its element's.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Cover {
    pub element: usize,
    pub weight: Option<u64>,
    pub cost: u64,
    pub amount: u32,
    pub probability: u32,
}

impl Cover {
    pub fn plain(element: usize) -> Self {
        Self { element, weight: None, cost: 0, amount: 1, probability: CERTAIN }
    }

    pub fn priced(element: usize, weight: u64, cost: u64) -> Self {
        Self { weight: Some(weight), cost, ..Self::plain(element) }
    }
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Set {
    pub cost: u64,
    pub weight: u64,
    pub charge: u64,
    pub covers: Vec<Cover>,
    pub required: bool,
    pub forbidden: bool,
}

impl Set {
    pub fn covering(cost: u64, elements: impl IntoIterator<Item = usize>) -> Self {
        Self { cost, covers: elements.into_iter().map(Cover::plain).collect(), ..Self::default() }
    }

    pub fn item(cost: u64, weight: u64) -> Self {
        Self { cost, weight, ..Self::default() }
    }

    pub fn net_weight(&self) -> i64 {
        self.weight as i64 - self.charge as i64
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Element {
    pub weight: u64,
    pub needs: u32,
    pub required: bool,
}

impl Element {
    pub fn new(weight: u64) -> Self {
        Self { weight, needs: 1, required: false }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Group {
    pub sets: Vec<usize>,
    pub min: u32,
    pub max: u32,
}

/// A limit: the chosen sets' amounts add up to within a range.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Linear {
    pub entries: Vec<(usize, i64)>,
    pub min: i64,
    pub max: i64,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Instance {
    pub budget: u64,
    pub max_selected: u64,
    pub sets: Vec<Set>,
    pub elements: Vec<Element>,
    pub conflicts: Vec<[usize; 2]>,
    pub groups: Vec<Group>,
    pub limits: Vec<Linear>,
    /// The units and weights of each element's steps. It may be shorter than `elements`.
    pub returns: Vec<Vec<(u32, u64)>>,
}

impl Default for Instance {
    fn default() -> Self {
        Self {
            budget: UNLIMITED,
            max_selected: UNLIMITED,
            sets: vec![],
            elements: vec![],
            conflicts: vec![],
            groups: vec![],
            limits: vec![],
            returns: vec![],
        }
    }
}

impl Instance {
    /// Each offer with the set that makes it, in the order of the offers' indices.
    pub fn offers(&self) -> impl Iterator<Item = (usize, Cover)> + Clone {
        self.sets.iter().enumerate().flat_map(|(index, set)| set.covers.iter().map(move |&cover| (index, cover)))
    }

    pub fn weight_of(&self, cover: Cover) -> u64 {
        cover.weight.unwrap_or(self.elements[cover.element].weight)
    }

    pub fn steps(&self, element: usize) -> &[(u32, u64)] {
        self.returns.get(element).map_or(&[], |steps| steps)
    }

    /// What an offer gives an element whose reward saturates.
    pub fn supply(&self, cover: Cover) -> u32 {
        if self.steps(cover.element).is_empty() { cover.probability } else { cover.amount }
    }

    /// What an element earns from these offers, in the order of their sets, if it has returns or one of them may miss.
    pub fn saturated(&self, element: usize, offers: &[(usize, Cover)]) -> Option<u64> {
        let by_set = offers.chunk_by(|first, second| first.0 == second.0);
        let supplies = by_set.map(|own| own.iter().map(|offer| self.supply(offer.1)).max().unwrap());
        if self.steps(element).is_empty() {
            let may_miss = offers.iter().any(|offer| offer.1.probability < CERTAIN);
            return may_miss.then(|| detected_weight(self.elements[element].weight, supplies));
        }
        let mut left: u64 = supplies.map(u64::from).sum();
        let fill = |&(units, weight): &(u32, u64)| {
            let filled = left.min(units.into());
            left -= filled;
            filled * weight
        };
        Some(self.steps(element).iter().map(fill).sum())
    }

    /// The cost of all sets and all offers.
    pub fn total_cost(&self) -> u64 {
        self.sets.iter().map(|set| set.cost).chain(self.offers().map(|(_, cover)| cover.cost)).sum()
    }

    /// The sum of weights and charges that may not pass `MAX_TOTAL`.
    pub fn total_weight(&self) -> u64 {
        let apart = self.offers().any(|(_, cover)| cover.weight.is_some() || cover.cost > 0);
        let served: u64 = match apart {
            true => self.offers().map(|(_, cover)| self.weight_of(cover)).sum(),
            false => self.elements.iter().map(|element| element.weight).sum(),
        };
        let returns: u64 = self.returns.iter().flatten().map(|&(units, weight)| u64::from(units) * weight).sum();
        served + returns + self.sets.iter().map(|set| set.weight + set.charge).sum::<u64>()
    }

    /// Each mention of a set in a conflict, a group or a limit.
    pub fn sets_in_rules(&mut self) -> impl Iterator<Item = &mut usize> {
        let members = self.groups.iter_mut().flat_map(|group| &mut group.sets);
        let entries = self.limits.iter_mut().flat_map(|limit| &mut limit.entries).map(|(set, _)| set);
        members.chain(entries).chain(self.conflicts.as_flattened_mut())
    }

    pub fn halve_weights(&mut self) {
        self.elements.iter_mut().for_each(|element| element.weight /= 2);
        self.returns.iter_mut().flatten().for_each(|(_, weight)| *weight /= 2);
        for set in &mut self.sets {
            (set.weight, set.charge) = (set.weight / 2, set.charge / 2);
            set.covers.iter_mut().for_each(|cover| cover.weight = cover.weight.map(|weight| weight / 2));
        }
    }

    /// The same sets and elements under one of the rules, or under none.
    pub fn only(&self, rule: Option<Rule>) -> Self {
        let mut free = Self {
            sets: self.sets.clone(),
            elements: self.elements.clone(),
            returns: self.returns.clone(),
            ..Self::default()
        };
        free.sets.iter_mut().for_each(|set| (set.required, set.forbidden) = (false, false));
        free.elements.iter_mut().for_each(|element| element.required = false);
        let group = |index: u32| self.groups[index as usize].clone();
        let limit = |index: u32| self.limits[index as usize].clone();
        match rule {
            Some(Rule::Budget) => free.budget = self.budget,
            Some(Rule::MaxSelected) => free.max_selected = self.max_selected,
            Some(Rule::Required(set)) => free.sets[set.index()].required = self.sets[set.index()].required,
            Some(Rule::Forbidden(set)) => free.sets[set.index()].forbidden = self.sets[set.index()].forbidden,
            Some(Rule::Conflict(index)) => free.conflicts.push(self.conflicts[index as usize]),
            Some(Rule::GroupMin(index)) => free.groups.push(Group { max: u32::MAX, ..group(index) }),
            Some(Rule::GroupMax(index)) => free.groups.push(Group { min: 0, ..group(index) }),
            Some(Rule::LimitMin(index)) => free.limits.push(Linear { max: i64::MAX, ..limit(index) }),
            Some(Rule::LimitMax(index)) => free.limits.push(Linear { min: i64::MIN, ..limit(index) }),
            Some(Rule::Element(element)) => free.elements[element.index()] = self.elements[element.index()],
            _ => {}
        }
        free
    }

    /// The flat arrays. Those that would hold only their default are empty.
    pub fn arrays(&self) -> Arrays {
        let covers = || self.offers().map(|(_, cover)| cover);
        let sets_where = |test: fn(&Set) -> bool| {
            (0..).zip(&self.sets).filter(|(_, set)| test(set)).map(|(index, _)| SetId(index)).collect()
        };
        let own_weights = covers().any(|cover| cover.weight.is_some());
        let entries = || self.limits.iter().flat_map(|limit| &limit.entries);
        Arrays {
            budget: self.budget,
            max_selected: self.max_selected,
            set_costs: self.sets.iter().map(|set| set.cost).collect(),
            set_weights: unless_all(0, self.sets.iter().map(|set| set.weight)),
            element_weights: self.elements.iter().map(|element| element.weight).collect(),
            offer_starts: unless_all(0, starts(self.sets.iter().map(|set| set.covers.len()))),
            offer_elements: covers().map(|cover| ElementId(cover.element as u32)).collect(),
            offer_weights: covers().filter(|_| own_weights).map(|cover| self.weight_of(cover)).collect(),
            offer_costs: unless_all(0, covers().map(|cover| cover.cost)),
            conflicts: self.conflicts.iter().map(|pair| pair.map(|set| SetId(set as u32))).collect(),
            required_sets: sets_where(|set| set.required),
            forbidden_sets: sets_where(|set| set.forbidden),
            element_needs: unless_all(1, self.elements.iter().map(|element| element.needs)),
            required_elements: (0..).zip(&self.elements).filter(|(_, x)| x.required).map(|x| ElementId(x.0)).collect(),
            group_starts: match self.groups.len() {
                0 => vec![],
                _ => starts(self.groups.iter().map(|group| group.sets.len())).collect(),
            },
            group_sets: self.groups.iter().flat_map(|group| &group.sets).map(|&set| SetId(set as u32)).collect(),
            group_mins: unless_all(0, self.groups.iter().map(|group| group.min)),
            group_maxes: unless_all(u32::MAX, self.groups.iter().map(|group| group.max)),
            set_charges: unless_all(0, self.sets.iter().map(|set| set.charge)),
            offer_amounts: unless_all(1, covers().map(|cover| cover.amount)),
            limit_starts: match self.limits.len() {
                0 => vec![],
                _ => starts(self.limits.iter().map(|limit| limit.entries.len())).collect(),
            },
            limit_sets: entries().map(|&(set, _)| SetId(set as u32)).collect(),
            limit_amounts: unless_all(1, entries().map(|&(_, amount)| amount)),
            limit_mins: unless_all(i64::MIN, self.limits.iter().map(|limit| limit.min)),
            limit_maxes: unless_all(i64::MAX, self.limits.iter().map(|limit| limit.max)),
            return_starts: unless_all(0, starts((0..self.elements.len()).map(|element| self.steps(element).len()))),
            return_units: self.returns.iter().flatten().map(|step| step.0).collect(),
            return_weights: self.returns.iter().flatten().map(|step| step.1).collect(),
            offer_probabilities: unless_all(CERTAIN, covers().map(|cover| cover.probability)),
        }
    }
}

fn starts(lengths: impl Iterator<Item = usize>) -> impl Iterator<Item = u32> {
    [0].into_iter().chain(lengths).scan(0, |end, length| {
        *end += length as u32;
        Some(*end)
    })
}

fn unless_all<T: PartialEq>(default: T, values: impl Iterator<Item = T>) -> Vec<T> {
    let values: Vec<T> = values.collect();
    if values.iter().all(|value| *value == default) { vec![] } else { values }
}

/// Replaces an array of ones by its length, so that every test finds code that reads the array past its accessor.
fn leave_out_ones(numbers: &mut &[u64], count: &mut u32) {
    if numbers.iter().all(|&number| number == 1) {
        *count = numbers.len() as u32;
        *numbers = &[];
    }
}

macro_rules! arrays {
    ($($field:ident: $entry:ty,)*) => {
        /// The arrays of [`Parts`], owned.
        #[derive(Clone, Debug)]
        pub struct Arrays {
            pub budget: u64,
            pub max_selected: u64,
            $(pub $field: Vec<$entry>,)*
        }

        impl Arrays {
            pub fn parts(&self) -> Parts<'_> {
                let mut parts = Parts::EMPTY;
                (parts.budget, parts.max_selected) = (self.budget, self.max_selected);
                $(parts.$field = &self.$field;)*
                leave_out_ones(&mut parts.set_costs, &mut parts.set_count);
                leave_out_ones(&mut parts.element_weights, &mut parts.element_count);
                parts
            }

            pub fn problem(&self) -> Problem<'_> {
                Problem::new(self.parts()).expect("the instance is valid")
            }
        }
    };
}

arrays! {
    set_costs: u64,
    set_weights: u64,
    element_weights: u64,
    offer_starts: u32,
    offer_elements: ElementId,
    offer_weights: u64,
    offer_costs: u64,
    conflicts: [SetId; 2],
    required_sets: SetId,
    forbidden_sets: SetId,
    element_needs: u32,
    required_elements: ElementId,
    group_starts: u32,
    group_sets: SetId,
    group_mins: u32,
    group_maxes: u32,
    set_charges: u64,
    offer_amounts: u32,
    limit_starts: u32,
    limit_sets: SetId,
    limit_amounts: i64,
    limit_mins: i64,
    limit_maxes: i64,
    return_starts: u32,
    return_units: u32,
    return_weights: u64,
    offer_probabilities: u32,
}
