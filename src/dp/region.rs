//! The graph that the DP runs on: some variables, and the exact rows that couple them.
//!
//! Every other variable keeps its value in a reference assignment. A row that then couples nothing is folded into its
//! variables' penalties.

use crate::base::arena::{Arena, Full};
use crate::base::heap::sort;
use crate::base::ids::{By, Id, NONE, Signed, id};
use crate::base::lists::{Lists, Sink};
use crate::base::meter::Halt;
use crate::bound::{INFINITE, Lagrangian};
use crate::model::{ByRow, ByVar, Label, Model, RowId, Use, VarId};

id!(
    /// A vertex of a region's graph, and the bag in which it is eliminated.
    VertexId
);

/// Marks a rank that only a soft row takes. A hard row with that label goes first.
pub(crate) const SOFT_ONLY: u32 = 1 << 31;
/// The slack that asks for one state only: the one of least penalty that has the fewest flips.
pub(crate) const BETTER: i64 = -1;
/// Marks a hard row that counts the activity that it loses, of which it allows `cap`.
pub(super) const COUNTS_FALSE: i64 = -1;

/// A variable or a row. Each has a counter in a state's key.
#[derive(Clone, Copy, Default)]
#[repr(C)]
pub(super) struct Vertex {
    /// A variable's penalty when its bit is 1, which is its dearer value. A row's multiplier.
    pub price: i64,
    /// A row's penalty when its counter ends at 0, or `COUNTS_FALSE`.
    pub shortfall: i64,
    /// The penalty in the reference assignment.
    pub reference: i64,
    /// The most that the counter holds.
    pub cap: u32,
    /// A variable's bit in the reference assignment.
    pub current: u32,
}

impl Vertex {
    /// A row's penalty when its counter ends at `count`.
    #[inline]
    pub fn closing(&self, count: u32) -> i64 {
        match self.shortfall {
            COUNTS_FALSE => self.price * i64::from(self.cap - count),
            _ if count == self.cap => 0,
            INFINITE => INFINITE,
            shortfall => shortfall + self.price * i64::from(count),
        }
    }

    /// A row's penalty for the part of a count that is past its cap.
    #[inline]
    pub fn overflow(&self, count: u64) -> i64 {
        match count.saturating_sub(self.cap.into()) {
            1.. if self.shortfall == COUNTS_FALSE => INFINITE,
            excess => self.price * excess as i64,
        }
    }
}

/// What to run the DP on.
pub(crate) struct Region<'r> {
    pub model: &'r Model<'r>,
    pub lagrangian: &'r Lagrangian<'r>,
    /// The variables that may change.
    pub vars: &'r [VarId],
    /// The reference assignment, and each row's activity in it.
    pub values: &'r ByVar<u8>,
    pub activities: &'r ByRow<u64>,
    /// Which rows are exact; all of them if empty. The rest only pay their multipliers.
    pub exact: &'r ByRow<bool>,
    /// Which rows count toward the reference's penalty; all of them if empty.
    pub counted: &'r ByRow<bool>,
    /// Each label's place in the elimination order, if one is given.
    pub ranks: &'r By<Label, u32>,
    /// States are kept if their tree's penalty can be within `slack` of the reference's, and at most `limit`.
    pub slack: i64,
    pub limit: i64,
}

pub(super) struct Graph<'a> {
    /// The region's variables, in order, and then the rows.
    pub vertices: &'a By<VertexId, Vertex>,
    pub vars: usize,
    /// Each vertex's neighbours. An edge advances the row's counter when the variable's bit makes its sign hold.
    pub edges: Lists<'a, VertexId, Signed<VertexId>>,
    /// By how much each does; no lists if all by 1.
    pub steps: Lists<'a, VertexId, u64>,
    /// Each vertex's rank and the vertex, in rising order; or empty.
    pub given: &'a [[u32; 2]],
    /// The rows that the region touches.
    pub touched: &'a [Touched],
}

impl Graph<'_> {
    #[inline]
    pub fn is_var(&self, vertex: VertexId) -> bool {
        vertex.index() < self.vars
    }
}

/// A row that the region touches.
#[derive(Clone, Copy)]
#[repr(C)]
pub(super) struct Touched {
    /// The coefficients of its literals in the region, and of those that are true.
    capacity: u64,
    holding: u64,
    row: RowId,
    /// Its vertex, or `NONE` if it is folded. At first, the number of those literals.
    vertex: u32,
}

impl<'r> Region<'r> {
    /// Every variable and row, with no limit on the penalty.
    pub fn whole<'a: 'r>(
        model: &'r Model<'r>,
        lagrangian: &'r Lagrangian<'r>,
        ranks: &'r By<Label, u32>,
        arena: &mut Arena<'a>,
    ) -> Result<Self, Full> {
        let (vars, values) = (arena.table(model.vars().len(), VarId::new(0))?, arena.table(model.vars().len(), 0)?);
        let activities = arena.table(model.rows().len(), 0)?;
        model.vars().ids().for_each(|var| vars[var] = var);
        model.rows().ids().for_each(|row| activities[row] = model.activity(row, values));
        let (exact, counted) = Default::default();
        Ok(Self {
            model,
            lagrangian,
            vars,
            values,
            activities,
            exact,
            counted,
            ranks,
            slack: INFINITE,
            limit: INFINITE,
        })
    }

    fn exact_uses(&self, var: VarId) -> impl Iterator<Item = (Use, u64)> {
        self.model.column(var).filter(|(usage, _)| self.exact.get(usage.id()) != Some(&false))
    }

    /// The graph, unless the region cannot meet a hard row. `places` is scratch. A `PLAIN` region has no
    /// coefficients and no ranks.
    #[inline(never)]
    pub(super) fn graph<'a, const PLAIN: bool>(
        &self,
        places: &mut ByRow<u32>,
        arena: &mut Arena<'a>,
    ) -> Result<Option<Graph<'a>>, Halt> {
        let touched = self.touch(places, arena)?;
        let mut count = self.vars.len();
        for touched in touched.iter_mut() {
            let missing = self.missing(touched);
            if missing > touched.capacity && self.model[touched.row].is_hard() {
                return Ok(None);
            }
            let couples = (1..=touched.capacity).contains(&missing) && touched.vertex > 1;
            (touched.vertex, count) = if couples { (count as u32, count + 1) } else { (NONE, count) };
        }
        let vertex_of = |usage: Use| touched[places[usage.id()] as usize].vertex;

        let vertices = arena.table::<VertexId, _>(count, Vertex::default())?;
        for touched in touched.iter().filter(|touched| touched.vertex != NONE) {
            vertices[VertexId::new(touched.vertex.index())] = self.row_vertex(touched)?;
        }
        for (vertex, &var) in By::of(self.vars).entries() {
            let folded = self.exact_uses(var).filter(|&(usage, _)| vertex_of(usage) == NONE);
            let Some(own) = self.var_vertex(var, folded) else { return Ok(None) };
            vertices[vertex] = own;
        }
        let coupling = |var| self.exact_uses(var).filter(|&(usage, _)| vertex_of(usage) != NONE);
        let edges = Lists::gather(arena, count, |sink| {
            for (vertex, &var) in By::of(self.vars).entries() {
                for (usage, _) in coupling(var) {
                    let row = VertexId::new(vertex_of(usage).index());
                    let holds_at_0 = usage.holds(self.values[var] ^ vertices[vertex].current as u8);
                    let counts_at_0 = holds_at_0 != (vertices[row].shortfall == COUNTS_FALSE);
                    sink.put(vertex, Signed::new(row, counts_at_0));
                    sink.put(row, Signed::new(vertex, counts_at_0));
                }
            }
        })?;
        let each_step = |sink: &mut Sink<VertexId, u64, u32>| {
            for (vertex, &var) in By::of(self.vars).entries() {
                for (usage, coefficient) in coupling(var) {
                    sink.put(vertex, coefficient);
                    sink.put(VertexId::new(vertex_of(usage).index()), coefficient);
                }
            }
        };
        let steps =
            if !PLAIN && self.model.is_weighted() { Lists::gather(arena, count, each_step)? } else { Lists::default() };
        let mut graph = Graph { vertices, vars: self.vars.len(), edges, steps, given: &[], touched };
        if !PLAIN && !self.ranks.is_empty() {
            graph.given = self.given_order(&graph, arena)?;
        }
        Ok(Some(graph))
    }

    /// Lists the exact rows of the region's variables, and writes each one's position there to `places`.
    fn touch<'a>(&self, places: &mut ByRow<u32>, arena: &mut Arena<'a>) -> Result<&'a mut [Touched], Full> {
        let mut pile = arena.piles::<Touched, u64>();
        for &var in self.vars {
            for (usage, coefficient) in self.exact_uses(var) {
                let (row, place) = (usage.id(), &mut places[usage.id()]);
                if pile.front().get(*place as usize).is_none_or(|touched| touched.row != row) {
                    *place = pile.len() as u32;
                    pile.push(Touched { capacity: 0, holding: 0, row, vertex: 0 })?;
                }
                let touched = &mut pile.front()[*place as usize];
                (touched.vertex, touched.capacity) = (touched.vertex + 1, touched.capacity + coefficient);
                touched.holding += coefficient * u64::from(usage.holds(self.values[var]));
            }
        }
        Ok(pile.finish().0)
    }

    /// Each vertex's label, and whether it is a soft row.
    pub(super) fn labels(&self, graph: &Graph) -> impl Iterator<Item = (Label, bool)> {
        let rows =
            graph.touched.iter().filter(|touched| touched.vertex != NONE).map(|touched| &self.model[touched.row]);
        self.vars.iter().map(|&var| (self.model[var].label, false)).chain(rows.map(|row| (row.label, !row.is_hard())))
    }

    fn given_order<'a>(&self, graph: &Graph, arena: &mut Arena<'a>) -> Result<&'a [[u32; 2]], Full> {
        let order = arena.alloc(graph.vertices.len(), [0; 2])?;
        for (vertex, (label, soft)) in self.labels(graph).enumerate() {
            let rank = Some(self.ranks[label]).filter(|&rank| soft || rank < SOFT_ONLY).unwrap_or(0);
            order[vertex] = [rank & !SOFT_ONLY, vertex as u32];
        }
        sort(order);
        Ok(order)
    }

    /// The activity that a row needs from the region.
    fn missing(&self, touched: &Touched) -> u64 {
        self.model[touched.row].need.saturating_sub(self.activities[touched.row] - touched.holding)
    }

    fn counts(&self, row: RowId) -> bool {
        self.counted.get(row) != Some(&false)
    }

    /// A variable's vertex, unless the folded rows rule out both of its values.
    fn var_vertex(&self, var: VarId, folded: impl Iterator<Item = (Use, u64)>) -> Option<Vertex> {
        let (value, reduced_cost) = (self.values[var], self.lagrangian.reduced_costs[var]);
        // What keeping the value pays beyond what flipping it does.
        let mut excess = if value == 1 { -reduced_cost } else { reduced_cost };
        let (mut must_flip, mut must_keep, mut breach) = (false, false, false);
        for (usage, coefficient) in folded {
            // Either this is the row's only literal here, or each unit of activity adds the same penalty.
            let (row, activity) = (usage.id(), self.activities[usage.id()]);
            let flipped = if usage.holds(value) { activity - coefficient } else { activity + coefficient };
            match [activity, flipped].map(|activity| self.lagrangian.penalty(row, &self.model[row], activity)) {
                [INFINITE, _] => (must_flip, breach) = (true, breach || self.counts(row)),
                [_, INFINITE] => must_keep = true,
                [now, then] => excess += now - then,
            }
        }
        let (price, current) = match (must_flip, must_keep) {
            (true, true) => return None,
            (false, false) => (excess.abs(), excess > 0),
            _ => (INFINITE, must_flip),
        };
        let reference = if breach { INFINITE } else { excess.max(0) };
        Some(Vertex { price, shortfall: 0, reference, cap: 1, current: current.into() })
    }

    /// A row's vertex. It fails if the counter would be too long for a key.
    fn row_vertex(&self, touched: &Touched) -> Result<Vertex, Full> {
        let (id, missing, activity) = (touched.row, self.missing(touched), self.activities[touched.row]);
        let penalty = |activity| self.lagrangian.penalty(id, &self.model[id], activity);
        let (shortfall, cap) = match touched.capacity - missing {
            spare if self.model[id].is_hard() && spare < missing => (COUNTS_FALSE, spare),
            _ => (penalty(activity - touched.holding), missing),
        };
        let (reference, cap) =
            (if self.counts(id) { penalty(activity) } else { 0 }, u32::try_from(cap).map_err(|_| Full)?);
        Ok(Vertex { price: self.lagrangian.multipliers[id], shortfall, reference, cap, current: 0 })
    }
}
