//! A union-find forest, in which each tree's leader is its least member.

/// Fills an array with 0, 1, 2 and so on: a forest of single members.
pub(crate) fn number(array: &mut [u32]) -> &mut [u32] {
    array.iter_mut().zip(0..).for_each(|(entry, index)| *entry = index);
    array
}

/// The leader of a member's tree. Each step halves the path to it.
pub(crate) fn find(leaders: &mut [u32], mut member: u32) -> u32 {
    while leaders[member as usize] != member {
        leaders[member as usize] = leaders[leaders[member as usize] as usize];
        member = leaders[member as usize];
    }
    member
}

/// Joins the trees of two members. Returns false if they were one already.
pub(crate) fn unite(leaders: &mut [u32], first: u32, second: u32) -> bool {
    let (first, second) = (find(leaders, first), find(leaders, second));
    leaders[first.max(second) as usize] = first.min(second);
    first != second
}
