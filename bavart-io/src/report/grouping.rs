//! Sorting flat records into rows, columns and panels.

use std::collections::BTreeMap;

/// Gathers the items that share a key. Groups keep the order in which they first appear, which
/// is the order in which the user named the series or models.
pub(super) fn group_by<T, K: Ord + Copy>(
    items: impl IntoIterator<Item = T>,
    key: impl Fn(&T) -> K,
) -> Vec<(K, Vec<T>)> {
    let mut places = BTreeMap::new();
    let mut groups: Vec<(K, Vec<T>)> = Vec::new();
    for item in items {
        let key = key(&item);
        let place = *places.entry(key).or_insert_with(|| {
            groups.push((key, Vec::new()));
            groups.len() - 1
        });
        groups[place].1.push(item);
    }
    groups
}

/// Each name once, in order of first appearance.
pub(super) fn distinct<'a>(names: impl IntoIterator<Item = &'a str>) -> Vec<&'a str> {
    let groups = group_by(names, |name| *name);
    groups.into_iter().map(|(name, _)| name).collect()
}
