//! JSON, parsed one level at a time. A value stays a slice of the file, so numbers keep their digits and every
//! error has a line.

use std::borrow::Cow;
use std::fmt::{self, Display};

use anyhow::{Error, Result};
use serde::de::{Deserializer as _, MapAccess, Visitor};
use serde_json::value::RawValue;

use super::Source;
use crate::model::FORMAT_VERSION;
use crate::number::{BadNumber, Decimal};
use crate::words::{quoted, suggestion};

/// Keys that are left to the user, as is any that starts with `_` or `$`.
const FREE_TEXT_KEYS: [&str; 6] = ["comment", "comments", "description", "note", "notes", "remarks"];

#[derive(Clone, Copy)]
pub struct Node<'a> {
    source: &'a Source,
    text: &'a str,
}

pub struct Object<'a> {
    pub node: Node<'a>,
    /// Each key as text, the key itself, and its value.
    entries: Vec<(Cow<'a, str>, Node<'a>, Node<'a>)>,
}

impl<'a> Node<'a> {
    /// Checks the syntax of the whole file.
    pub fn root(source: &'a Source) -> Result<Self> {
        let error = match serde_json::from_str::<&RawValue>(&source.text) {
            Ok(raw) => return Ok(Self { source, text: raw.get() }),
            Err(error) => error,
        };
        let line = source.text.lines().nth(error.line().saturating_sub(1)).unwrap_or("");
        let rest = line.get(error.column().saturating_sub(1)..).unwrap_or("");
        let before = source.text.len().min(rest.as_ptr().addr().saturating_sub(source.text.as_ptr().addr()));
        let follows_comma = source.text.get(..before).is_some_and(|text| text.trim_end().ends_with(','));
        let cause = match ["NaN", "Infinity"].into_iter().find(|word| rest.starts_with(word)) {
            Some(word) => format!("{word} is not a number"),
            None if rest.starts_with(['/', '#']) => "JSON has no comments; use a \"comment\" key".into(),
            None if rest.starts_with([']', '}']) && follows_comma => "a comma follows the last entry".into(),
            None => error.to_string().split(" at line ").next().unwrap_or_default().to_owned(),
        };
        Err(source.error_on(error.line().max(1), format!("invalid JSON at column {}: {cause}", error.column())))
    }

    pub fn error(self, message: impl Display) -> Error {
        self.source.error_at(self.text, message)
    }

    fn expected(self, what: impl Display, kind: &str) -> Error {
        let found = match self.text.as_bytes().first() {
            Some(b'{') => "an object".into(),
            Some(b'[') => "a list".into(),
            _ => self.text.chars().take(40).collect::<String>(),
        };
        self.error(format!("{what} should be {kind}, not {found}"))
    }

    /// The slice of the file.
    pub fn text(self) -> &'a str {
        self.text
    }

    /// The value as a table would hold it.
    pub fn as_cell(self) -> Cow<'a, str> {
        self.name("").unwrap_or_else(|_| if self.text == "null" { "" } else { self.text }.into())
    }

    pub fn is_object(self) -> bool {
        self.text.starts_with('{')
    }

    pub fn object(self, what: impl Display) -> Result<Object<'a>> {
        let pairs = serde_json::Deserializer::from_str(self.text).deserialize_map(Pairs);
        let pairs = pairs.map_err(|_| self.expected(&what, "an object"))?;
        let entry = |(key, value): (&'a RawValue, &'a RawValue)| {
            let (key, value) = (Self { text: key.get(), ..self }, Self { text: value.get(), ..self });
            Ok((key.name("a key")?, key, value))
        };
        Ok(Object { node: self, entries: pairs.into_iter().map(entry).collect::<Result<_>>()? })
    }

    pub fn list(self, what: impl Display) -> Result<Vec<Self>> {
        let items: Vec<&RawValue> = serde_json::from_str(self.text).map_err(|_| self.expected(what, "a list"))?;
        Ok(items.into_iter().map(|raw| Self { text: raw.get(), ..self }).collect())
    }

    /// A string, or a number as it is written.
    pub fn name(self, what: impl Display) -> Result<Cow<'a, str>> {
        match self.text.strip_prefix('"').and_then(|rest| rest.strip_suffix('"')) {
            Some(inner) if !inner.contains('\\') => Ok(inner.into()),
            Some(_) => serde_json::from_str::<String>(self.text)
                .map(Cow::from)
                .map_err(|_| self.expected(what, "Unicode text")),
            None if self.text.starts_with(|c: char| c == '-' || c.is_ascii_digit()) => Ok(self.text.into()),
            None => Err(self.expected(what, "text")),
        }
    }

    /// A number that is not negative, bare or in quotes.
    pub fn number(self, what: impl Display) -> Result<Decimal> {
        self.parsed(what, str::parse)
    }

    /// [`Node::number`], of either sign.
    pub fn signed(self, what: impl Display) -> Result<Decimal> {
        self.parsed(what, Decimal::parse_signed)
    }

    fn parsed(self, what: impl Display, parse: fn(&str) -> Result<Decimal, BadNumber>) -> Result<Decimal> {
        let text = self.name(&what).map_err(|_| self.expected(&what, "a number"))?;
        parse(text.trim()).map_err(|bad| self.error(format!("{what}, {}, {bad}", quoted(&text))))
    }

    pub fn count<T: TryFrom<u64>>(self, what: impl Display) -> Result<T> {
        let whole = self.number(&what)?.to_whole().and_then(|whole| whole.try_into().ok());
        whole.ok_or_else(|| self.expected(what, &format!("a whole number below 2^{}", 8 * size_of::<T>())))
    }

    /// A coordinate or an angle.
    pub fn real(self) -> Result<f64> {
        let real = self.text.trim_matches('"').parse().ok().filter(|real: &f64| real.is_finite());
        real.ok_or_else(|| self.expected("a coordinate or angle", "a number"))
    }

    pub fn flag(self, what: impl Display) -> Result<bool> {
        self.text.parse().map_err(|_| self.expected(what, "true or false"))
    }
}

impl<'a> Object<'a> {
    /// Refuses a file from a release that changed what the keys mean.
    pub fn check_version(&self) -> Result<()> {
        match self.count("version", "the file")?.unwrap_or(FORMAT_VERSION) {
            1..=FORMAT_VERSION => Ok(()),
            other => Err(self.node.error(format!(
                "the file has version {other}, and the newest that this maxcover reads is {FORMAT_VERSION}"
            ))),
        }
    }

    /// The keys and their values, in the file's order.
    pub fn entries(&self) -> impl Iterator<Item = (Node<'a>, Node<'a>)> {
        self.entries.iter().map(|&(_, key, value)| (key, value))
    }

    /// Refuses a key that is repeated or not known, unless it is one of those left to the user.
    pub fn check_keys(&self, what: impl Display, known: &[&str]) -> Result<()> {
        let mut seen = 0u64;
        for (name, key, _) in &self.entries {
            match known.iter().position(|known| known == name) {
                Some(at) if seen >> at & 1 == 1 => return Err(key.error(format!("{what} has the key {name:?} twice"))),
                Some(at) => seen |= 1 << at,
                None if name.starts_with(['_', '$']) || FREE_TEXT_KEYS.contains(&&**name) => {}
                None => {
                    let (hint, known) = (suggestion(name, known), known.join(", "));
                    return Err(key.error(format!(
                        "unknown key {} in {what}{hint}; the keys are {known}, and any that starts with \"_\"",
                        quoted(name)
                    )));
                }
            }
        }
        Ok(())
    }

    /// A key's value. `null` counts as absent.
    pub fn get(&self, key: &str) -> Option<Node<'a>> {
        self.stated(key).filter(|value| value.text != "null")
    }

    fn stated(&self, key: &str) -> Option<Node<'a>> {
        self.entries.iter().find(|(name, ..)| name == key).map(|entry| entry.2)
    }

    pub fn require(&self, key: &str, what: impl Display) -> Result<Node<'a>> {
        self.get(key).ok_or_else(|| self.node.error(format!("{what} has no {key:?}")))
    }

    /// The entries of a list that may be absent.
    pub fn list(&self, key: &str, what: impl Display) -> Result<Vec<Node<'a>>> {
        self.get(key).map_or(Ok(Vec::new()), |list| list.list(format_args!("{key:?} of {what}")))
    }

    /// A number that may be absent. A `null` is refused: it is how many writers spell NaN.
    pub fn number(&self, key: &str, what: impl Display) -> Result<Option<Decimal>> {
        self.stated(key).map(|value| value.number(format_args!("the {key} of {what}"))).transpose()
    }

    /// [`Object::number`], of either sign.
    pub fn signed(&self, key: &str, what: impl Display) -> Result<Option<Decimal>> {
        self.stated(key).map(|value| value.signed(format_args!("the {key} of {what}"))).transpose()
    }

    pub fn count<T: TryFrom<u64>>(&self, key: &str, what: impl Display) -> Result<Option<T>> {
        self.get(key).map(|value| value.count(format_args!("{key:?} of {what}"))).transpose()
    }

    pub fn flag(&self, key: &str, what: impl Display) -> Result<bool> {
        self.get(key).map_or(Ok(false), |value| value.flag(format_args!("{key:?} of {what}")))
    }
}

/// Collects an object's keys and values, in order and with any repeats.
struct Pairs;

impl<'a> Visitor<'a> for Pairs {
    type Value = Vec<(&'a RawValue, &'a RawValue)>;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("an object")
    }

    fn visit_map<A: MapAccess<'a>>(self, mut map: A) -> Result<Self::Value, A::Error> {
        std::iter::from_fn(|| map.next_entry().transpose()).collect()
    }
}
