//! Bounds a node with no memory: by the most that its free variables can add, each alone.

use crate::base::meter::{Halt, Meter};
use crate::base::ratio::Ratio;
use crate::model::{Domain, Model, Use, VarId};

/// The free variable with the most gain for its cost, unless no assignment of a propagated domain reaches `cutoff`.
#[inline(never)]
pub(super) fn split(model: &Model, domain: &Domain, cutoff: i64, meter: &mut Meter) -> Result<Option<VarId>, Halt> {
    meter.tick(4 * model.size())?;
    let open = |row| domain.missing(row) > 0;
    let mut all: i64 = model.rows().ids().filter(|&row| open(row)).map(|row| model[row].reward()).sum();
    let value = domain.value(model);
    all -= value - domain.earned();
    let (mut rate, mut best) = (Ratio::ZERO, None);
    for (id, var) in model.vars().entries().filter(|&(var, _)| domain.is_free(var)) {
        let rewards = model
            .column(id)
            .filter(|(usage, _)| open(usage.id()))
            .map(|(usage, size)| model.most_gain_in(usage.id(), size));
        let ratio = Ratio::new((var.weight + rewards.sum::<i64>()).max(0) as u64, var.cost);
        all += var.weight.max(0);
        if ratio >= rate {
            (rate, best) = (ratio, Some(id));
        }
    }
    // Of the variables whose last row lets just one more of them be chosen, only the heaviest earns its weight.
    for row in model.rows().ids().filter(|&row| model[row].is_hard() && domain.spare(row) == 1) {
        let mut heaviest = 0;
        for var in model.literals(row).iter().map(|literal| literal.id()) {
            if domain.is_free(var) && model.uses(var).last() == Some(&Use::new(row, true)) {
                all -= heaviest.min(model[var].weight.max(0));
                heaviest = heaviest.max(model[var].weight);
            }
        }
    }
    // The rate is rounded down, by less than the margin here.
    let most = if rate == Ratio::MAX { all as u64 } else { rate.times(domain.room() as u64).min(all as u64) };
    Ok(best.filter(|_| value + all.min((most + (most >> 50) + 1) as i64) >= cutoff))
}
