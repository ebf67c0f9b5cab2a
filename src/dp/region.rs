//! The graph that the DP runs on: some variables, and the exact rows that couple them.
//!
//! It is an incidence graph, so a row is one vertex with a counter, and not a clique of its variables. Every variable
//! outside the region keeps its value in a *reference* assignment. A row that then couples nothing gets no vertex: it is
//! *folded* into its variables' penalties.

use crate::base::arena::{Arena, Full};
use crate::base::heap::sort;
use crate::base::ids::{By, Id, NONE, Signed, id};
use crate::base::lists::{Lists, Sink};
use crate::base::meter::Halt;
use crate::base::optional::IfSaturation;
use crate::bound::{INFINITE, Lagrangian};
use crate::model::{ByRow, ByVar, Label, Model, RowId, SaturationCapacity, SaturationDraft, Saturations, Use, VarId};

id!(
    /// A vertex of a region's graph, and the bag in which it is eliminated.
    VertexId
);

/// Marks a rank that only a soft row takes. A hard row with that label is eliminated first.
pub(crate) const SOFT_ONLY: u32 = 1 << 31;
/// The slack that asks for one assignment only: of those of least penalty, the one with the fewest flips.
pub(crate) const BETTER: i64 = -1;
/// In place of a shortfall, marks a hard row that counts the activity of its false literals, of which it allows `cap`.
/// That keeps the counter short where most literals must be true, as in an at-most-one row.
const COUNTS_FALSE: i64 = -1;

/// What [`Saturating`] takes of an arena, on every platform.
const SATURATING_BYTES: usize = 56;

/// A variable or a row. Each has a counter in a state's key.
///
/// A variable's counter is a bit, which is 1 for whichever of its values has the greater penalty. A row's counter is its
/// activity from the region, up to what it needs.
#[derive(Clone, Copy, Default)]
#[repr(C)]
pub(super) struct Vertex {
    /// The penalty for each unit of the counter: for a variable's dearer value, or a row's multiplier.
    pub unit_penalty: i64,
    /// A row's penalty when its counter ends at 0, or `COUNTS_FALSE`.
    shortfall: i64,
    /// The penalty in the reference assignment.
    pub reference_penalty: i64,
    /// The most that the counter holds.
    pub cap: u32,
    /// A variable's bit in the reference assignment.
    pub reference_bit: u32,
}

impl Vertex {
    /// A row's penalty for the part of a count that is past its cap.
    #[inline]
    pub fn overflow_penalty(&self, count: u64) -> i64 {
        match count.saturating_sub(self.cap.into()) {
            1.. if self.shortfall == COUNTS_FALSE => INFINITE,
            excess => self.unit_penalty * excess as i64,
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
    /// Which rows are exact; all of them if empty. The rest stay relaxed, and their penalties are left out.
    pub exact: &'r ByRow<bool>,
    /// Which rows count toward the reference's penalty; all of them if empty.
    pub counted: &'r ByRow<bool>,
    /// Each label's place in the elimination order, if one is given.
    pub ranks: &'r By<Label, u32>,
    /// An assignment of a tree is kept if its penalty is at most `slack` above the reference's, and at most `limit`.
    pub slack: i64,
    pub limit: i64,
}

pub(super) struct Graph<'a> {
    /// The region's variables, in order, and then the rows.
    pub vertices: &'a By<VertexId, Vertex>,
    var_count: usize,
    /// Each vertex's neighbours. An edge adds to the row's counter when the variable's bit makes its sign hold.
    pub edges: Lists<'a, VertexId, Signed<VertexId>>,
    /// How much each edge adds. There are no lists if all add 1.
    pub coefficients: Lists<'a, VertexId, u64>,
    /// The vertices by rising rank, or empty if no ranks are given.
    pub given_order: &'a [RankedVertex],
    touched: &'a [TouchedRow],
    saturating: IfSaturation<&'a Saturating<'a>>,
}

/// What the counter of each row that saturates earns, by vertex, and the fixed point of the penalties.
struct Saturating<'a> {
    rows: Saturations<'a>,
    shift: u32,
}

impl Graph<'_> {
    /// A row's penalty when its counter ends at `count`.
    #[inline(always)]
    pub fn final_penalty(&self, vertex: VertexId, count: u32) -> i64 {
        let row = &self.vertices[vertex];
        debug_assert!(count <= row.cap);
        if let Some(Saturating { rows, shift }) = self.saturating.get()
            && let Some(saturation) = rows.get(vertex.index())
        {
            return row.shortfall + row.unit_penalty * i64::from(count) - (saturation.earned(count.into()) << shift);
        }
        match row.shortfall {
            COUNTS_FALSE => row.unit_penalty * i64::from(row.cap - count),
            _ if count == row.cap => 0,
            INFINITE => INFINITE,
            shortfall => shortfall + row.unit_penalty * i64::from(count),
        }
    }

    #[inline]
    pub fn is_var(&self, vertex: VertexId) -> bool {
        vertex.index() < self.var_count
    }

    /// About the work that it took to make.
    pub fn work(&self) -> usize {
        16 * self.vertices.len() + 64
    }
}

#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
#[repr(C)]
pub(super) struct RankedVertex {
    rank: u32,
    pub vertex: u32,
}

/// An exact row that has a literal in the region.
#[derive(Clone, Copy)]
#[repr(C)]
struct TouchedRow {
    /// The sum of the coefficients of those literals.
    capacity: u64,
    /// The part of that sum that is true in the reference assignment.
    activity: u64,
    row: RowId,
    /// Its vertex, or `NONE` if it is folded. Until the vertices are numbered, it counts those literals.
    vertex: u32,
}

impl<'r> Region<'r> {
    /// Every variable and row, with no limit on the penalty. The reference assignment is all 0.
    pub fn whole<'a: 'r>(
        model: &'r Model<'r>,
        lagrangian: &'r Lagrangian<'r>,
        ranks: &'r By<Label, u32>,
        arena: &mut Arena<'a>,
    ) -> Result<Self, Full> {
        let vars = arena.table(model.vars().len(), VarId::new(0))?;
        let values = arena.table(model.vars().len(), 0)?;
        let activities = arena.table(model.rows().len(), 0)?;
        model.vars().ids().for_each(|var| vars[var] = var);
        model.rows().ids().for_each(|row| activities[row] = model.activity(row, values));
        Ok(Self {
            model,
            lagrangian,
            vars,
            values,
            activities,
            exact: Default::default(),
            counted: Default::default(),
            ranks,
            slack: INFINITE,
            limit: INFINITE,
        })
    }

    /// The graph, unless the region cannot meet a hard row. `places` is scratch. A `PLAIN` region has no coefficients, no
    /// ranks and no row that saturates.
    #[inline(never)] // Keeps its locals off the stack while the tables are built.
    pub(super) fn graph<'a, const PLAIN: bool>(
        &self,
        places: &mut ByRow<u32>,
        arena: &mut Arena<'a>,
    ) -> Result<Option<Graph<'a>>, Halt> {
        let touched = self.touched_rows(places, arena)?;
        let Some(count) = self.number_rows(touched) else { return Ok(None) };
        let vertex_of = |usage: Use| touched[places[usage.id()] as usize].vertex;

        let vertices = arena.table::<VertexId, _>(count, Vertex::default())?;
        for touched in touched.iter().filter(|touched| touched.vertex != NONE) {
            vertices[VertexId::new(touched.vertex.index())] = self.row_vertex(touched)?;
        }
        for (vertex, &var) in By::of(self.vars).entries() {
            let folded = self.exact_uses(var).filter(|&(usage, _)| vertex_of(usage) == NONE);
            let Some(var_vertex) = self.var_vertex(var, folded) else { return Ok(None) };
            vertices[vertex] = var_vertex;
        }

        let coupling_uses = |var| self.exact_uses(var).filter(|&(usage, _)| vertex_of(usage) != NONE);
        let edges = Lists::gather(arena, count, |sink| {
            for (vertex, &var) in By::of(self.vars).entries() {
                for (usage, _) in coupling_uses(var) {
                    let row = VertexId::new(vertex_of(usage).index());
                    let value_at_bit_0 = self.values[var] ^ vertices[vertex].reference_bit as u8;
                    let counts_false = vertices[row].shortfall == COUNTS_FALSE;
                    let counts_at_bit_0 = usage.holds(value_at_bit_0) != counts_false;
                    sink.put(vertex, Signed::new(row, counts_at_bit_0));
                    sink.put(row, Signed::new(vertex, counts_at_bit_0));
                }
            }
        })?;
        let mut coefficients = Lists::default();
        if !PLAIN && self.model.is_weighted() {
            coefficients = Lists::gather(arena, count, |sink: &mut Sink<VertexId, u64, u32>| {
                for (vertex, &var) in By::of(self.vars).entries() {
                    for (usage, coefficient) in coupling_uses(var) {
                        sink.put(vertex, coefficient);
                        sink.put(VertexId::new(vertex_of(usage).index()), coefficient);
                    }
                }
            })?;
        }
        let saturates = !PLAIN && self.model.saturates();
        let saturating = IfSaturation::new(if saturates { self.saturating(touched, count, arena)? } else { None });
        let var_count = self.vars.len();
        let mut graph = Graph { vertices, var_count, edges, coefficients, given_order: &[], touched, saturating };
        if !PLAIN && !self.ranks.is_empty() {
            graph.given_order = self.given_order(&graph, arena)?;
        }
        Ok(Some(graph))
    }

    /// Copies what each row with a vertex can earn from the region. There are `count` vertices.
    fn saturating<'a>(
        &self,
        touched: &[TouchedRow],
        count: usize,
        arena: &mut Arena<'a>,
    ) -> Result<Option<&'a Saturating<'a>>, Full> {
        let coupling = touched.iter().filter(|touched| touched.vertex != NONE);
        let mut capacity = SaturationCapacity::default();
        coupling.clone().for_each(|touched| capacity.add(self.model.saturation(touched.row)));
        let mut rows = SaturationDraft::new(count, capacity, arena)?;
        self.vars.iter().for_each(|_| rows.close_row());
        for touched in coupling {
            if let Some(saturation) = self.model.saturation(touched.row) {
                rows.add(saturation, self.activity_from_outside(touched), self.model[touched.row].need, 1);
            }
            rows.close_row();
        }
        let Some(rows) = rows.finish() else { return Ok(None) };
        Ok(Some(arena.hold::<_, SATURATING_BYTES>(Saturating { rows, shift: self.lagrangian.shift })?))
    }

    fn exact_uses(&self, var: VarId) -> impl Iterator<Item = (Use, u64)> {
        self.model.column(var).filter(|(usage, _)| self.exact.get(usage.id()) != Some(&false))
    }

    /// Lists the exact rows of the region's variables, and writes each one's position in that list to `places`.
    fn touched_rows<'a>(&self, places: &mut ByRow<u32>, arena: &mut Arena<'a>) -> Result<&'a mut [TouchedRow], Full> {
        let mut list = arena.piles::<TouchedRow, u64>();
        for &var in self.vars {
            for (usage, coefficient) in self.exact_uses(var) {
                let row = usage.id();
                let place = &mut places[row];
                // `places` is never cleared, so an entry is believed only if the list agrees with it.
                let is_new = list.front().get(*place as usize).is_none_or(|touched| touched.row != row);
                if is_new {
                    *place = list.len() as u32;
                    list.push(TouchedRow { capacity: 0, activity: 0, row, vertex: 0 })?;
                }
                let touched = &mut list.front()[*place as usize];
                touched.vertex += 1;
                touched.capacity += coefficient;
                touched.activity += coefficient * u64::from(usage.holds(self.values[var]));
            }
        }
        Ok(list.finish().0)
    }

    /// Gives a vertex to each row that couples variables: it has several in the region, and its reward is not linear in them.
    /// Returns the number of all vertices, unless a hard row cannot be met.
    fn number_rows(&self, touched: &mut [TouchedRow]) -> Option<usize> {
        let mut count = self.vars.len();
        for touched in touched {
            let need = self.need_from_region(touched);
            if need > touched.capacity && self.model[touched.row].is_hard() {
                return None;
            }
            let literals = touched.vertex;
            touched.vertex = NONE;
            let outside = self.activity_from_outside(touched);
            let is_linear = match self.model.saturation(touched.row) {
                Some(saturation) => need == 0 || saturation.even_weight(outside, outside + touched.capacity).is_some(),
                None => !(1..=touched.capacity).contains(&need),
            };
            if literals > 1 && !is_linear {
                touched.vertex = count as u32;
                count += 1;
            }
        }
        Some(count)
    }

    /// Each vertex's label, and whether it is a soft row.
    pub(super) fn labels(&self, graph: &Graph) -> impl Iterator<Item = (Label, bool)> {
        let vars = self.vars.iter().map(|&var| (self.model[var].label, false));
        let coupling = graph.touched.iter().filter(|touched| touched.vertex != NONE);
        let rows = coupling.map(|touched| &self.model[touched.row]);
        vars.chain(rows.map(|row| (row.label, !row.is_hard())))
    }

    fn given_order<'a>(&self, graph: &Graph, arena: &mut Arena<'a>) -> Result<&'a [RankedVertex], Full> {
        let order = arena.alloc(graph.vertices.len(), RankedVertex::default())?;
        for (vertex, (label, is_soft)) in self.labels(graph).enumerate() {
            let rank = self.ranks[label];
            let rank = if is_soft || rank < SOFT_ONLY { rank & !SOFT_ONLY } else { 0 };
            order[vertex] = RankedVertex { rank, vertex: vertex as u32 };
        }
        sort(order);
        Ok(order)
    }

    /// What the variables outside the region give a row.
    fn activity_from_outside(&self, touched: &TouchedRow) -> u64 {
        self.activities[touched.row] - touched.activity
    }

    /// The activity that a row needs beyond that.
    fn need_from_region(&self, touched: &TouchedRow) -> u64 {
        self.model[touched.row].need.saturating_sub(self.activity_from_outside(touched))
    }

    fn is_counted(&self, row: RowId) -> bool {
        self.counted.get(row) != Some(&false)
    }

    /// A variable's vertex, unless its `folded` rows rule out both of its values.
    fn var_vertex(&self, var: VarId, folded: impl Iterator<Item = (Use, u64)>) -> Option<Vertex> {
        let value = self.values[var];
        let reduced_cost = self.lagrangian.reduced_costs[var];
        let mut saved_by_flip = if value == 1 { -reduced_cost } else { reduced_cost };
        let mut must_flip = false;
        let mut must_keep = false;
        let mut reference_is_infeasible = false;
        for (usage, coefficient) in folded {
            // A flip changes a folded row's penalty by the same amount whatever the other variables do: either this is the
            // row's only literal in the region, or the penalty is linear in the activities that the row can have.
            let row = usage.id();
            let activity = self.activities[row];
            let flipped_activity = if usage.holds(value) { activity - coefficient } else { activity + coefficient };
            let penalty_at = |activity| self.lagrangian.penalty(self.model, row, activity);
            match [activity, flipped_activity].map(penalty_at) {
                [INFINITE, _] => {
                    must_flip = true;
                    reference_is_infeasible |= self.is_counted(row);
                }
                [_, INFINITE] => must_keep = true,
                [kept, flipped] => saved_by_flip += kept - flipped,
            }
        }
        if must_flip && must_keep {
            return None;
        }
        let is_forced = must_flip || must_keep;
        let reference_is_dearer = if is_forced { must_flip } else { saved_by_flip > 0 };
        Some(Vertex {
            unit_penalty: if is_forced { INFINITE } else { saved_by_flip.abs() },
            shortfall: 0,
            reference_penalty: if reference_is_infeasible { INFINITE } else { saved_by_flip.max(0) },
            cap: 1,
            reference_bit: reference_is_dearer.into(),
        })
    }

    /// A row's vertex. It fails if the counter would be too long for a key.
    fn row_vertex(&self, touched: &TouchedRow) -> Result<Vertex, Full> {
        let id = touched.row;
        let penalty_at = |activity| self.lagrangian.penalty(self.model, id, activity);
        // Only a row that saturates has a vertex although the region cannot meet its need.
        let need = self.need_from_region(touched).min(touched.capacity);
        let spare = touched.capacity - need;
        let counts_false = self.model[id].is_hard() && spare < need;
        Ok(Vertex {
            unit_penalty: self.lagrangian.multipliers[id],
            shortfall: if counts_false { COUNTS_FALSE } else { penalty_at(self.activity_from_outside(touched)) },
            reference_penalty: if self.is_counted(id) { penalty_at(self.activities[id]) } else { 0 },
            cap: u32::try_from(if counts_false { spare } else { need }).map_err(|_| Full)?,
            reference_bit: 0,
        })
    }
}
