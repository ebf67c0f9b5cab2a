//! Says what a reader made of a file, and points out results that are more often a misreading than the truth.

use std::fmt::Display;
use std::hash::BuildHasher;

use unicode_normalization::UnicodeNormalization;

use super::Source;
use crate::model::{Model, Named, Set};
use crate::words::{counted, quoted};

/// The most pairs of names that are pointed out.
const MOST_LOOKALIKES: usize = 5;

pub fn summarise(source: &Source, form: impl Display, model: &Model) {
    let sets = counted(model.sets.len(), model.set_noun());
    match model.elements.len() {
        0 => source.read_as(format_args!("{form}: {sets}")),
        count => source.read_as(format_args!("{form}: {sets}, {}", counted(count, model.element_noun()))),
    }
}

/// Warns if the choice of sensors makes no difference. `twofold` says that each sensor is also a target.
pub fn coverage(source: &Source, model: &Model, twofold: bool) {
    let (sets, elements) = (model.sets.values(), model.elements.len());

    let covers_all = |set: &Set| {
        let mut seen = vec![false; if set.offers.len() < elements { 0 } else { elements }];
        !seen.is_empty()
            && set.offers.iter().filter(|offer| !std::mem::replace(&mut seen[offer.element], true)).count() == elements
    };
    let smell = if elements > 0 && sets.clone().all(|set| set.offers.is_empty()) {
        "no sensor covers any target"
    } else if elements < 2 || sets.len() < 2 || model.impact.is_some() {
        return;
    } else if twofold && sets.clone().all(|set| set.offers.len() <= 1) {
        "no sensor covers any site but its own"
    } else if sets.clone().all(covers_all) {
        "every sensor covers every target"
    } else {
        return;
    };
    source.note(format!("{smell}; check the columns, the radius and the units"));
}

/// Points out names that differ only in case, width, spacing or a final stop: more often a slip than two things.
pub fn lookalikes<T>(source: &Source, all: &Named<T>) {
    let (hasher, mut folded) = (foldhash::quality::FixedState::default(), String::new());
    let mut fingerprint = |name: &str| {
        let name = name.trim_end_matches('.');
        folded.clear();
        if name.is_ascii() {
            folded.extend(name.split_whitespace());
            folded.make_ascii_lowercase();
        } else {
            folded.extend(name.nfkc().filter(|c| !c.is_whitespace()).flat_map(char::to_lowercase));
        }
        hasher.hash_one(&folded)
    };
    let mut prints: Vec<(u64, usize)> = all.keys().map(|name| fingerprint(name)).zip(0..).collect();
    prints.sort_unstable_by_key(|&(print, _)| print);
    let alike = prints.windows(2).filter(|pair| pair[0].0 == pair[1].0);
    let mut pairs: Vec<[usize; 2]> = alike.map(|pair| [pair[0].1.min(pair[1].1), pair[0].1.max(pair[1].1)]).collect();
    pairs.sort_unstable();
    for pair in pairs.into_iter().take(MOST_LOOKALIKES) {
        let [first, second] = pair.map(|id| all.get_index(id).map_or("", |(name, _)| name));
        source.note(format!("{} and {} look alike, but count as two names", quoted(first), quoted(second)));
    }
}
