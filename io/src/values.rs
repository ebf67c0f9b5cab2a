//! The values of flags. An error here is wrong usage.

use encoding_rs::Encoding;
use maxcover::Fraction;

use crate::model::Step;
use crate::number::{Decimal, RoundingMode};
use crate::role::Role;
use crate::words::clean;

type Parsed<T> = Result<T, String>;

/// A limit, or the lifting of the one in the file.
#[derive(Clone)]
pub struct Cap<T>(pub Option<T>);

/// What a selection has to reach.
#[derive(Clone)]
pub enum Target {
    Weight(Decimal),
    /// A share of the total weight.
    Share(Decimal),
    /// The most that the mean impact may be.
    MeanImpact(Decimal),
}

/// A number of sets, and the names to choose them from.
#[derive(Clone)]
pub struct Quota {
    pub count: u32,
    pub names: String,
}

/// A column of the sensors' table, and the bounds on its total over a selection.
#[derive(Clone)]
pub struct ColumnLimit {
    pub heading: String,
    pub min: Option<Decimal>,
    pub max: Option<Decimal>,
}

pub fn signed(text: &str) -> Parsed<Decimal> {
    Decimal::parse_signed(text.trim()).map_err(|bad| format!("it {bad}"))
}

pub fn number(text: &str) -> Parsed<Decimal> {
    text.trim().parse().map_err(|bad| format!("it {bad}"))
}

pub fn whole(text: &str) -> Parsed<u64> {
    number(text)?.to_whole().ok_or_else(|| "it is not a whole number below 2^64".into())
}

pub fn count(text: &str) -> Parsed<u32> {
    let count = whole(text)?.try_into().unwrap_or(u32::MAX);
    if count > 0 { Ok(count) } else { Err("it should be at least 1".into()) }
}

fn cap<T>(text: &str, parse: fn(&str) -> Parsed<T>) -> Parsed<Cap<T>> {
    if text.eq_ignore_ascii_case("none") { Ok(Cap(None)) } else { parse(text).map(|limit| Cap(Some(limit))) }
}

pub fn budget(text: &str) -> Parsed<Cap<Decimal>> {
    cap(text, number)
}

pub fn max_selected(text: &str) -> Parsed<Cap<u64>> {
    cap(text, whole)
}

fn percentage(text: &str) -> Option<Parsed<Decimal>> {
    text.strip_suffix('%').map(|percent| Ok(&number(percent)? * &Decimal::from_units(1, 2)))
}

pub fn target(text: &str) -> Parsed<Target> {
    match percentage(text).transpose()? {
        Some(share) if share > 1.into() => Err("it is more than 100%".into()),
        Some(share) => Ok(Target::Share(share)),
        None => number(text).map(Target::Weight),
    }
}

pub fn mean_impact(text: &str) -> Parsed<Target> {
    number(text).map(Target::MeanImpact)
}

/// Digits past the ninth place are dropped, which only tightens the guarantee.
pub fn epsilon(text: &str) -> Parsed<Fraction> {
    let denominator = 1_000_000_000;
    match percentage(text).unwrap_or_else(|| number(text))?.to_units(9, RoundingMode::Floor).try_into() {
        Ok(0) => Ok(Fraction::ZERO),
        Ok(numerator) if numerator < denominator => Ok(Fraction { numerator, denominator }),
        _ => Err("it should be at least 0 and below 1".into()),
    }
}

pub fn seconds(text: &str) -> Parsed<f64> {
    number(text.strip_suffix('s').unwrap_or(text)).map(|seconds| seconds.to_f64())
}

/// Bytes, or a number with K, M, G or T for a power of 1024.
pub fn size(text: &str) -> Parsed<u64> {
    let (count, unit) = text.split_at(text.trim_end_matches(char::is_alphabetic).len());
    let unit = unit.to_ascii_uppercase();
    let power =
        ["", "K", "M", "G", "T"].iter().position(|&known| known == unit.trim_end_matches('B').trim_end_matches('I'));
    let power = power.ok_or("the unit should be K, M, G or T")?;
    Ok((&number(count)? * &(1u64 << (10 * power)).into()).to_units(0, RoundingMode::Floor))
}

pub fn quota(text: &str) -> Parsed<Quota> {
    let parts = text
        .split_once(':')
        .and_then(|(count, names)| Some(Quota { count: count.trim().parse().ok()?, names: names.into() }));
    parts.ok_or_else(|| "it should be a count, a colon and names, as in 2:a,b,c".into())
}

/// A step of returns, whose weight is a share of its target's.
pub fn step(text: &str) -> Parsed<Step> {
    let (units, share) = text.split_once(':').unwrap_or(("1", text));
    let number = |text: &str| text.trim().parse().map_err(|_| "it should be shares, as in 1,0.5 or 30:1,10:0.5");
    Ok(Step { units: number(units)?, weight: number(share)? })
}

pub fn limit(text: &str) -> Parsed<ColumnLimit> {
    let usage = "it should be a heading and its bounds, as in power=40, north=2:5 or north=2:";
    let (heading, range) = text.rsplit_once('=').filter(|(heading, _)| !clean(heading).is_empty()).ok_or(usage)?;
    let (min, max) = range.split_once(':').unwrap_or(("", range));
    let end = |text: &str| (!text.trim().is_empty()).then(|| signed(text).map_err(|_| usage)).transpose();
    match (end(min)?, end(max)?) {
        (None, None) => Err(usage.into()),
        (Some(min), Some(max)) if min > max => Err("its minimum is above its maximum".into()),
        (min, max) => Ok(ColumnLimit { heading: clean(heading).into(), min, max }),
    }
}

pub fn implication(text: &str) -> Parsed<String> {
    if text.contains(':') { Ok(text.into()) } else { Err("it should be a name, a colon and names, as in a:b,c".into()) }
}

pub fn real(text: &str, role: Role) -> Parsed<f64> {
    let value = Decimal::parse_signed(text).map_err(|bad| format!("it {bad}"))?;
    role.check(value.to_f64()).map_err(|rule| format!("it {rule}"))
}

pub fn encoding(text: &str) -> Parsed<&'static Encoding> {
    let label = match &*text.to_lowercase() {
        "cp932" => "shift_jis",
        "cp936" => "gbk",
        "cp949" => "euc-kr",
        "cp950" => "big5",
        "latin-1" => "latin1",
        _ => text,
    };
    Encoding::for_label_no_replacement(label.as_bytes()).ok_or_else(|| "it is not a known encoding".into())
}

pub fn identifier(text: &str) -> Parsed<String> {
    let is_word = text.starts_with(|c: char| c.is_ascii_alphabetic())
        && text.chars().all(|c| c.is_ascii_alphanumeric() || c == '_');
    if is_word { Ok(text.into()) } else { Err("it should be a letter, then letters, digits or underscores".into()) }
}
