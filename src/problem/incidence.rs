//! A problem's incidence graph.

use super::valid::Problem;
use crate::base::arena::{ARENA_BYTES, Arena, Workspace};
use crate::base::error::Error;
use crate::base::lists::Stack;
use crate::graph::edges::{Edges, Graph, check_size};

impl<'a> Graph<'a> {
    /// A problem's incidence graph, the one that [`Options::decomposition`](crate::Options::decomposition) refers to.
    ///
    /// Its vertices are the sets, then the elements, the groups and the limits. Its edges are the offers, then the
    /// conflicts, the group memberships and the limits' entries.
    pub fn incidence(problem: &Problem, workspace: &'a mut Workspace) -> Result<Self, Error> {
        check_size(problem.vertices(), problem.edge_count())?;
        let edges = Arena::new(workspace).and_then(|mut arena| Stack::new(problem.edge_count(), &mut arena));
        let mut edges = edges.map_err(|_| Error::Workspace { needed: Self::incidence_workspace(problem) })?;
        problem.each_edge(|a, b| edges.push([a, b]));
        Ok(Self { vertex_count: problem.vertices() as u32, edges: edges.take() })
    }

    /// The workspace, in bytes, that [`incidence`](Self::incidence) needs.
    pub fn incidence_workspace(problem: &Problem) -> u64 {
        ARENA_BYTES + 8 * problem.edge_count() as u64
    }
}

impl Edges for Problem<'_> {
    fn vertices(&self) -> usize {
        self.set_count() + self.element_count() + self.group_count() + self.limit_count()
    }

    fn edge_count(&self) -> usize {
        let parts = self.parts();
        parts.offer_elements.len() + parts.conflicts.len() + parts.group_sets.len() + parts.limit_sets.len()
    }

    fn each_edge(&self, mut visit: impl FnMut(u32, u32)) {
        let sets = self.set_count() as u32;
        for set in self.sets() {
            self.offers(set).for_each(|offer| visit(set.0, sets + offer.element.0));
        }
        self.parts().conflicts.iter().for_each(|&[a, b]| visit(a.0, b.0));
        let first_group = sets + self.element_count() as u32;
        for group in 0..self.group_count() {
            self.group_sets(group).iter().for_each(|set| visit(set.0, first_group + group as u32));
        }
        let first_limit = first_group + self.group_count() as u32;
        for limit in 0..self.limit_count() {
            self.limit_entries(limit).for_each(|(set, _)| visit(set.0, first_limit + limit as u32));
        }
    }
}
