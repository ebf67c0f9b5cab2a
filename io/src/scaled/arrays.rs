//! Arrays as the library takes them: an empty one stands for its default.

pub fn unless_all<T: PartialEq>(default: T, values: impl Iterator<Item = T>) -> Vec<T> {
    let values: Vec<T> = values.collect();
    if values.iter().all(|value| *value == default) { Vec::new() } else { values }
}

/// The offsets of lists of these lengths; none for no lists.
pub fn starts(lengths: impl Iterator<Item = usize>) -> Vec<u32> {
    let mut starts = vec![0u32];
    for length in lengths {
        starts.push(starts[starts.len() - 1].saturating_add(length.try_into().unwrap_or(u32::MAX)));
    }
    if starts.len() == 1 { Vec::new() } else { starts }
}
