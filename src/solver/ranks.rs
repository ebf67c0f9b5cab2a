//! Turns the caller's tree decomposition into an elimination order over labels.

use crate::arena::Arena;
use crate::dp::{Ranks, SOFT_ONLY};
use crate::graph::{Decomposition, elimination_ranks};
use crate::model::Labels;
use crate::{Error, Options, Problem};

pub(crate) type Ranker = for<'a> fn(&Problem, &Options, &Decomposition, &mut Arena<'a>) -> Result<Ranks<'a>, Error>;

/// Ranks each label, once the decomposition is found valid.
///
/// What is not a vertex of the incidence graph goes first: an offer's variable and hard term then leave just the edge
/// from its set to its element, and a clique leaves edges that are there already. An offer's soft term is a layer over
/// many sets, so it goes with its element. Limits on all the sets go last.
pub(crate) fn rank<'a>(
    problem: &Problem,
    options: &Options,
    decomposition: &Decomposition,
    arena: &mut Arena<'a>,
) -> Result<Ranks<'a>, Error> {
    let labels = Labels::new(&problem.counts());
    let ranks = arena.alloc(labels.count as usize, 0).map_err(|_| super::too_small(problem, options))?;
    let vertices = elimination_ranks(problem, decomposition, &mut arena.scope()).map_err(|error| match error {
        Error::Workspace { needed } => Error::Workspace { needed: needed + super::least_workspace(problem, options) },
        other => other,
    })?;
    let (sets, rest) = vertices.split_at(problem.set_count());
    let (elements, groups) = rest.split_at(problem.element_count());
    for (label, rank) in (0..).zip(ranks.iter_mut()) {
        *rank = if label < labels.offers {
            sets[label as usize] + 1
        } else if let Some(element) = labels.element(label) {
            elements[element.index()] + 1
        } else if (labels.offer_terms..labels.groups).contains(&label) {
            elements[problem.offer(label - labels.offer_terms).element.index()] + 1 + SOFT_ONLY
        } else if (labels.groups..labels.conflicts).contains(&label) {
            groups[(label - labels.groups) as usize / 2] + 1
        } else if label >= labels.max_selected {
            SOFT_ONLY - 1
        } else {
            0
        };
    }
    Ok(Ranks::new(ranks))
}
