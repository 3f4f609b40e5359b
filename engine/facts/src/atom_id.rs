use serde::{Deserialize, Serialize};

/// An index into [`Body::atoms`](crate::Body::atoms).
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct AtomId(pub u32);
