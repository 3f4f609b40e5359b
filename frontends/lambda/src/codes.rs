//! The codes that only this front end raises.

use smol_str::SmolStr;
use unitlint_facts::Code;

pub const TYPE_MISMATCH: Code = Code(SmolStr::new_static("type-mismatch"));
pub const INDEX_MISMATCH: Code = Code(SmolStr::new_static("index-mismatch"));
pub const SIGNATURE_MISMATCH: Code = Code(SmolStr::new_static("signature-mismatch"));
pub const UNKNOWN_NAME: Code = Code(SmolStr::new_static("unknown-name"));
pub const DUPLICATE_DEFINITION: Code = Code(SmolStr::new_static("duplicate-definition"));
pub const CIRCULAR_DEFINITION: Code = Code(SmolStr::new_static("circular-definition"));
pub const MALFORMED_TYPE: Code = Code(SmolStr::new_static("malformed-type"));
pub const MISSING_MODULE: Code = Code(SmolStr::new_static("missing-module"));
pub const NOT_SUPPORTED: Code = Code(SmolStr::new_static("not-supported"));
