//! The model of what some [`Decisions`] leave: their free sets, and the elements and groups that those bear on.
//!
//! For the least cost, a set's weight is minus its cost. An element that a target can do without then has a variable that
//! stands in for its sets, at the cost of its weight, and the budget is the weight that may be lost.

use super::decisions::Decisions;
use super::groups::Quota;
use crate::base::arena::{Arena, Full, Piles};
use crate::base::ids::{By, ElementId, Id, ids};
use crate::base::lists::Lists;
use crate::model::{ByVar, HARD, Label, Literal, Model, Row, Var, VarId};

/// Whether the budget buys all the free sets, and is thus free to stand for the limit on their number.
pub(crate) fn counts_as_budget(decisions: &Decisions) -> bool {
    let costs = decisions.free_sets().iter().map(|&set| decisions.cost(set));
    !decisions.seeks_least_cost() && costs.sum::<u64>() <= decisions.room()
}

/// A row's label is twice the number of its element or group, and one more for a maximum. The groups are numbered after the
/// elements, and the limit on the number of sets after the groups.
pub(crate) fn read_label(label: Label) -> (usize, bool) {
    (label.index() / 2, label.index() % 2 == 1)
}

/// A variable's label is its set. Those that stand in for an element share the label after the last set. There is no model
/// if plainly no completion is feasible.
#[inline(never)] // Keeps its locals off the stack while the DP runs.
pub(crate) fn residual<'a>(decisions: &Decisions, arena: &mut Arena<'a>) -> Result<Option<&'a mut Model<'a>>, Full> {
    let free = decisions.free_sets();
    let counting = counts_as_budget(decisions);
    let shortfall = decisions.shortfall().unwrap_or(0).max(0);
    let may_be_lost = |&element: &ElementId| shortfall > 0 && optional_weight(decisions, element) > 0;
    let stand_ins = ids(decisions.element_count()).filter(may_be_lost).count();
    let vars = arena.table::<VarId, _>(free.len() + stand_ins, Var::default())?;
    for (var, &set) in vars.iter_mut().zip(free) {
        let (cost, label) = (decisions.cost(set), Label::new(set.index()));
        *var = if decisions.seeks_least_cost() {
            Var::new(0, -(cost as i64), label)
        } else {
            Var::new(if counting { 1 } else { cost }, 0, label)
        };
    }

    let mut writer = Writer { decisions, vars, var_count: free.len(), may_lose: -shortfall, is_feasible: true };
    let (items, rows) = arena.keep(|arena| writer.write_rows(counting, arena))?;
    let Writer { vars, var_count, may_lose, is_feasible, .. } = writer;
    if !is_feasible || may_lose < 0 {
        return Ok(None);
    }
    rows.reverse();
    let budget = match decisions.seeks_least_cost() {
        true => may_lose as u64,
        false if counting => decisions.places() as u64,
        false => decisions.room(),
    };
    let (vars, rows) = (By::of_mut(&mut (**vars)[..var_count]), Lists { heads: By::of_mut(rows), items });
    Model::unit(vars, rows, budget, decisions.base_value(), arena).map(Some)
}

/// The free sets of each element that lacks some, and of each group, by their places among the free sets. A last list has
/// them all, if it is wanted `for_count`. A set that lists an element twice is there twice in a row.
fn members<'a>(decisions: &Decisions, for_count: bool, arena: &mut Arena<'a>) -> Result<Lists<'a, u32, VarId>, Full> {
    let element_count = decisions.element_count() as u32;
    let count_row = element_count + decisions.quotas().len() as u32;
    Lists::gather(arena, count_row as usize + 1, |sink| {
        for (place, &set) in decisions.free_sets().iter().enumerate() {
            let var = VarId::new(place);
            for &element in decisions.elements(set).iter().filter(|&&element| decisions.lack(element) > 0) {
                sink.put(element.0, var);
            }
            decisions.groups(set).iter().for_each(|group| sink.put(element_count + group, var));
            if for_count {
                sink.put(count_row, var);
            }
        }
    })
}

/// What an element that is neither covered nor required would earn, as far as weight is wanted.
fn optional_weight(decisions: &Decisions, element: ElementId) -> u64 {
    let is_open = decisions.lack(element) > 0 && !decisions.is_required(element);
    if is_open && decisions.wants_weight() { decisions.weight(element) } else { 0 }
}

struct Writer<'r, 'd, 'a> {
    decisions: &'r Decisions<'d>,
    /// The first `var_count` are in use.
    vars: &'a mut ByVar<Var>,
    var_count: usize,
    /// The weight of the elements that have stand-ins, less what the target needs of them.
    may_lose: i64,
    is_feasible: bool,
}

type Rows<'s, 'a> = Piles<'s, 'a, Literal, Row>;

impl Writer<'_, '_, '_> {
    /// Returns the literals, and the rows in reverse.
    fn write_rows<'x>(&mut self, counting: bool, arena: &mut Arena<'x>) -> Result<(&'x [Literal], &'x [Row]), Full> {
        let decisions = self.decisions;
        let element_count = decisions.element_count();
        let members = members(decisions, !counting && decisions.places() < decisions.free_count(), arena)?;
        let mut rows = arena.piles::<Literal, Row>();
        for row in 0..members.len() {
            let members = members.get(row as u32);
            let Some(group) = row.checked_sub(element_count) else {
                self.write_element(ElementId::new(row), members, &mut rows)?;
                continue;
            };
            let count_quota = Quota { lack: 0, room: decisions.places() as i32 };
            let Quota { lack, room } = decisions.quotas().get(group).copied().unwrap_or(count_quota);
            self.is_feasible &= lack <= members.len() as i32;
            // At most `room` sets are chosen if all the others are not.
            for (is_maximum, need) in [(false, lack), (true, members.len() as i32 - room)] {
                if need > 0 {
                    push_row(&mut rows, members, row, is_maximum, need as u32, HARD)?;
                }
            }
        }
        let (literals, rows) = rows.finish();
        Ok((literals, rows))
    }

    fn write_element(&mut self, element: ElementId, members: &[VarId], rows: &mut Rows) -> Result<(), Full> {
        let decisions = self.decisions;
        let (lack, is_required) = (decisions.lack(element), decisions.is_required(element));
        let set_count = members.chunk_by(VarId::eq).count();
        if set_count < lack as usize {
            self.is_feasible &= !is_required;
            return Ok(());
        }
        let weight = optional_weight(decisions, element);
        let reward = match weight {
            _ if is_required && lack > 0 => HARD,
            0 => return Ok(()),
            // A stand-in for several sets would take a coefficient, and this DP is linked without those.
            _ if decisions.seeks_least_cost() && lack > 1 => return Err(Full),
            _ if decisions.seeks_least_cost() => {
                let stand_in = VarId::new(self.var_count);
                self.vars[stand_in] = Var::new(weight, 0, Label::new(decisions.problem.set_count()));
                self.var_count += 1;
                self.may_lose += weight as i64;
                rows.push(Literal::new(stand_in, false))?;
                HARD
            }
            _ if set_count == 1 => {
                self.vars[members[0]].weight += weight as i64;
                return Ok(());
            }
            _ => weight as i64,
        };
        push_row(rows, members, element.index(), false, lack, reward)
    }
}

/// Ends a row with some variables, of which one may occur several times in a run. Those of a maximum are negated.
fn push_row(rows: &mut Rows, vars: &[VarId], row: usize, is_maximum: bool, need: u32, reward: i64) -> Result<(), Full> {
    for run in vars.chunk_by(VarId::eq) {
        rows.push(Literal::new(run[0], is_maximum))?;
    }
    let label = Label::new(2 * row + usize::from(is_maximum));
    rows.push_back(Row { reward, need: need.into(), label, end: rows.len() as u32 })
}
