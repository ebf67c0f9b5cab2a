//! Headings that come in twos, as `from_bus` and `to_bus` do.

use foldhash::HashMap;

use crate::read::table::Table;
use crate::read::table::evidence::{self, END_TWINS, NODES, PLACES, Twinning};

/// Two columns whose headings differ only in a mark for each end.
#[derive(Clone, Copy)]
pub struct Twin {
    pub ends: [usize; 2],
    pub twinning: Twinning,
    /// The rest of the headings says that they hold a network's nodes.
    pub names_nodes: bool,
    /// It says that they hold nodes or other places.
    pub names_places: bool,
}

impl Twin {
    pub fn has_direction(&self) -> bool {
        self.twinning != Twinning::Numbering
    }
}

/// The twins among the free columns that could hold the two ends of each row.
pub fn of_ends(table: &Table) -> Vec<Twin> {
    let keys: Vec<(String, usize)> = table.free().map(|column| (table.words(column).concat(), column)).collect();
    let columns: HashMap<&str, usize> = keys.iter().map(|(key, column)| (&**key, *column)).collect();
    let is_end = |column| {
        let is_id = table.role(column).is_some() || !table.has_fractions(column);
        table.could_name(column) && is_id && table.sample(column).all(|cell| !cell.is_empty())
    };
    let mut twins = Vec::new();
    for (key, first) in &keys {
        for (twinning, stem, other_key) in counterparts(key) {
            let is_stem = if stem.is_empty() { twinning != Twinning::Numbering } else { is_of_names(stem) };
            let second = columns.get(&*other_key).filter(|_| is_stem);
            if let Some(&second) = second.filter(|&&second| is_end(*first) && is_end(second)) {
                let names_nodes = has_any(stem, NODES) || key == "u";
                let names_places = names_nodes || has_any(stem, PLACES);
                twins.push(Twin { ends: [*first, second], twinning, names_nodes, names_places });
            }
        }
    }
    twins
}

/// For each first mark that a heading starts or ends with: the rest of it, and the heading with the second mark.
fn counterparts(key: &str) -> impl Iterator<Item = (Twinning, &str, String)> {
    let marks = END_TWINS.iter().flat_map(|&(twinning, list)| {
        list.split_whitespace().filter_map(move |marks| Some((twinning, marks.split_once('/')?)))
    });
    marks.filter_map(move |(twinning, (first, second))| {
        let at_start = key.strip_prefix(first).map(|stem| (twinning, stem, format!("{second}{stem}")));
        at_start.or_else(|| key.strip_suffix(first).map(|stem| (twinning, stem, format!("{stem}{second}"))))
    })
}

/// `start_year` and `end_year` are twins too, but name nothing.
fn is_of_names(stem: &str) -> bool {
    !evidence::is_aside(&[stem.to_owned()])
}

fn has_any(stem: &str, words: &str) -> bool {
    words.split_whitespace().any(|word| stem.starts_with(word) || stem.ends_with(word))
}
