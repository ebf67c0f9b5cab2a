//! Limits as the library's signed integers. Each has a unit of its own, in which its amounts are exact.

use anyhow::{Result, ensure};
use maxcover::{MAX_TOTAL, SetId};

use super::arrays::{starts, unless_all};
use crate::model::Model;
use crate::number::{Decimal, RoundingMode};
use crate::words::quoted;

/// No sum of a limit's amounts is this large.
const BEYOND_ALL: i64 = MAX_TOTAL as i64 + 1;

pub struct Limits {
    pub starts: Vec<u32>,
    pub sets: Vec<SetId>,
    pub amounts: Vec<i64>,
    pub mins: Vec<i64>,
    pub maxes: Vec<i64>,
}

impl Limits {
    pub fn of(model: &Model) -> Result<Self> {
        let (mut sets, mut amounts, mut mins, mut maxes) = (Vec::new(), Vec::new(), Vec::new(), Vec::new());
        for (id, limit) in model.limits.iter().enumerate() {
            let places = limit.amounts.iter().map(|(_, amount)| amount.places()).max().unwrap_or(0);
            let units = |number: &Decimal, mode| number.to_signed_units(places, mode).clamp(-BEYOND_ALL, BEYOND_ALL);
            let mut total = 0;
            for (set, amount) in &limit.amounts {
                let amount = units(amount, RoundingMode::Down);
                total += amount.unsigned_abs();
                ensure!(
                    total <= MAX_TOTAL,
                    "overflow: in the limit {}, the amount of {} takes the total past {MAX_TOTAL} steps of {}; give the \
                     amounts fewer digits",
                    quoted(&model.limit_name(id)),
                    quoted(model.set_name(*set)),
                    Decimal::from_units(1, places)
                );
                sets.push(SetId(*set as u32));
                amounts.push(amount);
            }
            // Every sum is a whole number of units, so rounding the ends inward loses nothing.
            mins.push(limit.min.as_ref().map_or(i64::MIN, |min| units(min, RoundingMode::Ceiling)));
            maxes.push(limit.max.as_ref().map_or(i64::MAX, |max| units(max, RoundingMode::Floor)));
        }
        Ok(Self {
            starts: starts(model.limits.iter().map(|limit| limit.amounts.len())),
            sets,
            amounts,
            mins: unless_all(i64::MIN, mins.into_iter()),
            maxes: unless_all(i64::MAX, maxes.into_iter()),
        })
    }
}
