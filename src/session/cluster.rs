//! This process's part in a check that several share.

use rayon::prelude::*;
use unitlint_dataflow::Cluster;
use unitlint_facts::{Files, Id};

use super::Session;
use crate::config::Config;
use crate::disk::Reader;

impl Session {
    /// The cluster, with a hash of each setting and of each file to check.
    pub(super) fn cluster_with_manifest(&self, config: &Config) -> Option<Cluster> {
        let mut cluster = self.cluster.clone()?;
        let reader = Reader::new(&self.store, &self.tree);
        let files = Vec::from_iter(self.tree.checked())
            .into_par_iter()
            .map(|name| (format!("`{name}`"), Id::of(&reader.bytes(name).ok())));
        cluster.manifest.extend(config.shared_settings(&self.options));
        cluster.manifest.par_extend(files);
        Some(cluster)
    }

    /// Whether a file is this process's to lower. Every process reaches the same answer.
    pub(super) fn owns(&self, name: &str) -> bool {
        self.cluster.as_ref().is_none_or(|cluster| {
            Id::of_text(name).0 % cluster.hosts.len() as u64 == cluster.process as u64
        })
    }
}
