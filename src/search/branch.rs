//! Depth-first branch and bound, in place. Each node is priced, and handed to the DP, as far as memory allows.
//!
//! It needs no more than a domain and a path, so it completes the search in any workspace that holds those.

use super::exact;
use crate::arena::Arena;
use crate::context::Context;
use crate::control::Halt;
use crate::local;
use crate::model::{Domain, FREE, Literal, Model};
use crate::prices::{Prices, WHOLE};
use crate::ratio::Ratio;

/// The pricing of one node, which starts from the last node's prices.
const SWEEPS: u32 = 64;

/// What to do at a node.
enum Verdict {
    Close,
    /// Try this value of this variable, and then the other.
    Split(usize, u8),
}

struct Tree<'a> {
    model: &'a Model<'a>,
    domain: Domain<'a>,
    /// The DP is tried on nodes with at most this many variables. It follows what has worked.
    reach: usize,
}

/// Closes the model, unless it halts.
pub(super) fn branch(model: &Model, context: &mut Context, arena: &mut Arena) -> Result<(), Halt> {
    let mut arena = arena.scope();
    let mut tree = Tree { model, domain: Domain::new(model, &mut arena)?, reach: model.vars.len() };
    // Where each open split lies among the fixed variables.
    let (path, mut depth) = (arena.alloc(model.vars.len(), 0u32)?, 0);
    while !context.is_closed() {
        context.control.statistics.nodes += 1;
        let (var, value) = if let Verdict::Split(var, value) = tree.examine(context, &mut arena)? {
            (path[depth], depth) = (tree.domain.len() as u32, depth + 1);
            (var, value)
        } else if depth > 0 {
            depth -= 1;
            let var = tree.domain.fixed(path[depth] as usize);
            let value = tree.domain.values[var];
            tree.domain.undo(model, path[depth] as usize);
            (var, value ^ 1)
        } else {
            break;
        };
        tree.domain.fix(model, var, value);
    }
    context.tighten(context.wanted() - 1);
    Ok(())
}

impl Tree<'_> {
    fn examine(&mut self, context: &mut Context, arena: &mut Arena) -> Result<Verdict, Halt> {
        let model = self.model;
        loop {
            if !self.domain.settle(model, &mut context.control)? {
                return Ok(Verdict::Close);
            }
            if self.domain.len() == model.vars.len() {
                context.offer(model, self.domain.values, self.domain.earned as i64);
                return Ok(Verdict::Close);
            }
            let fixed = self.domain.len();
            let mut verdict = self.glance(context)?;
            if matches!(verdict, Verdict::Split(..)) {
                verdict = match context.aside(|context| self.price(context, &mut arena.scope())) {
                    Err(Halt::Full) => verdict,
                    priced => priced?,
                };
            }
            match verdict {
                Verdict::Split(var, _) if self.domain.len() > fixed => {
                    if !self.domain.settle(model, &mut context.control)? {
                        return Ok(Verdict::Close);
                    }
                    if self.domain.values[var] == FREE {
                        return Ok(verdict);
                    }
                }
                _ => return Ok(verdict),
            }
        }
    }

    /// Judges a node by the prices of its own model, and fixes the variables that they decide.
    fn price(&mut self, context: &mut Context, arena: &mut Arena) -> Result<Verdict, Halt> {
        let node = self.domain.restrict(self.model, context.outside, arena, &mut context.control)?;
        let work = context.control.work();
        let prices = super::price(&node, SWEEPS, context, arena)?;
        if !context.is_closed() {
            local::round(&node, context, arena)?;
        }
        if node.vars.len() <= self.reach && !context.is_closed() {
            let allowance = 4 * (context.control.work() - work) + (1 << 14);
            let solved = context
                .attempt(allowance, |context| exact::solve(&node, &prices, allowance, &mut [], context, arena))?;
            self.reach = if solved { self.reach + self.reach / 8 } else { node.vars.len() - node.vars.len() / 8 - 1 };
            self.reach = self.reach.min(self.model.vars.len());
        } else {
            self.reach += 1;
        }
        if context.is_closed() {
            return Ok(Verdict::Close);
        }
        Ok(self.decide(&node, &prices, context))
    }

    /// Fixes each variable whose flip alone would cost more than the gap, and splits on the weightiest undecided one.
    fn decide(&mut self, node: &Model, prices: &Prices, context: &Context) -> Verdict {
        let (gap, mut next, mut best) = (prices.gap(context.wanted()), 0, (0, 0, 0));
        for (index, var) in node.vars.iter().enumerate() {
            next += self.domain.values[next..].iter().take_while(|&&value| value != FREE).count();
            let (net, share) = (prices.net[index], context.memory.share(var).unwrap_or(WHOLE / 2));
            let size = prices.rate.times(var.cost) + (node.most_gain(index) << prices.shift) / 8 + 1;
            let score =
                if net.abs() > gap { 1 } else { 2 + (size / WHOLE as u64) * (share.min(WHOLE - share) as u64 + 1) };
            if score > best.0 {
                best = (score, next, u8::from(share >= WHOLE / 4));
            }
            if net.abs() > gap {
                self.domain.fix(self.model, next, u8::from(net > 0));
            }
            next += 1;
        }
        Verdict::Split(best.1, best.2)
    }

    /// Judges a node with no memory: by the most that its free variables can add, each alone.
    fn glance(&self, context: &mut Context) -> Result<Verdict, Halt> {
        let (model, domain) = (self.model, &self.domain);
        context.control.tick(4 * model.size())?;
        let open = (0..model.terms.len()).filter(|&term| domain.missing(term) > 0);
        let (mut all, mut best) = (open.map(|term| model.terms[term].reward()).sum::<u64>(), None);
        let mut rate = Ratio::ZERO;
        for (index, var) in model.vars.iter().enumerate().filter(|&(index, _)| domain.values[index] == FREE) {
            let open = model.uses(index).iter().filter(|usage| domain.missing(usage.index()) > 0);
            let gain = var.weight + open.map(|usage| model.terms[usage.index()].reward()).sum::<u64>();
            let ratio = Ratio::new(gain, var.cost);
            all += var.weight;
            if ratio >= rate {
                (rate, best) = (ratio, Some(index));
            }
        }
        // Of the variables whose last term lets just one more of them be chosen, only the heaviest earns its weight.
        for term in (0..model.terms.len()).filter(|&term| model.terms[term].is_hard() && domain.spare(term) == 1) {
            let (mut heaviest, last) = (0, Literal::new(term, true));
            for var in model.literals(term).iter().map(|literal| literal.index()) {
                if domain.values[var] == FREE && model.uses(var).last() == Some(&last) {
                    all -= heaviest.min(model.vars[var].weight);
                    heaviest = heaviest.max(model.vars[var].weight);
                }
            }
        }
        let Some(var) = best else { return Ok(Verdict::Close) };
        // The rate is rounded down, by less than the margin here.
        let most = if rate == Ratio::MAX { all } else { all.min(rate.times(domain.room as u64)) };
        let most = all.min(most + (most >> 50) + 1);
        Ok(if ((domain.earned + most) as i64) < context.wanted() { Verdict::Close } else { Verdict::Split(var, 1) })
    }
}
