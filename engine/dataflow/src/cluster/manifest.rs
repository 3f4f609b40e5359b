//! What the processes must agree on, and the words for how two of them differ.

use std::collections::BTreeMap;

use unitlint_facts::Id;

use crate::Cluster;

/// A message names this many differences of each kind, and counts the rest.
const MOST_NAMED: usize = 5;

/// A hash of each setting and file, by its name.
pub(super) struct Manifest(BTreeMap<String, u64>);

impl Manifest {
    pub fn new(cluster: &Cluster, workers: usize, settings: &[(&str, Id)]) -> Manifest {
        let own = [
            ("the version of unitlint", Id::of_text(env!("CARGO_PKG_VERSION"))),
            ("the number of hosts", Id(cluster.hosts.len() as u64)),
            ("--workers", Id(workers as u64)),
        ];
        let given = cluster.manifest.iter().map(|(name, hash)| (name.as_str(), *hash));
        let all = own.into_iter().chain(settings.iter().copied()).chain(given);
        Manifest(all.map(|(name, hash)| (name.to_owned(), hash.0)).collect())
    }

    pub fn encode(&self) -> String {
        self.0.iter().map(|(name, hash)| format!("{hash:x} {name}\0")).collect()
    }

    pub fn decode(text: &str) -> Option<Manifest> {
        let entry = |entry: &str| {
            let (hash, name) = entry.split_once(' ')?;
            Some((name.to_owned(), u64::from_str_radix(hash, 16).ok()?))
        };
        text.split_terminator('\0').map(entry).collect::<Option<_>>().map(Manifest)
    }

    /// "it differs in --strict; it lacks `a.c`, `b.c`", or `None` if the two agree.
    pub fn difference(&self, Manifest(theirs): &Manifest) -> Option<String> {
        let ours = &self.0;
        let unequal =
            ours.iter().filter(|(name, hash)| theirs.get(*name).is_some_and(|it| it != *hash));
        let kinds: [(_, Vec<_>); 3] = [
            ("it differs in", unequal.map(|(name, _)| name).collect()),
            ("it lacks", ours.keys().filter(|name| !theirs.contains_key(*name)).collect()),
            ("it alone has", theirs.keys().filter(|name| !ours.contains_key(*name)).collect()),
        ];
        let clause = |(verb, names): (&str, Vec<&String>)| {
            let mut named = Vec::from_iter(names.iter().take(MOST_NAMED).map(|it| it.to_string()));
            named.extend(
                (names.len() > MOST_NAMED).then(|| format!("{} more", names.len() - MOST_NAMED)),
            );
            (!named.is_empty()).then(|| format!("{verb} {}", named.join(", ")))
        };
        let clauses: Vec<_> = kinds.into_iter().filter_map(clause).collect();
        (!clauses.is_empty()).then(|| clauses.join("; "))
    }
}
