//! The codes that only workbooks get.

use smol_str::SmolStr;
use unitlint_facts::Code;

pub const LABEL_MISMATCH: Code = Code(SmolStr::new_static("label-mismatch"));
pub const INCOMPLETE_TOTAL: Code = Code(SmolStr::new_static("incomplete-total"));
pub const OVERREACHING_TOTAL: Code = Code(SmolStr::new_static("overreaching-total"));
pub const DOUBLE_COUNT: Code = Code(SmolStr::new_static("double-count"));
pub const INCONSISTENT_CONVERSION: Code = Code(SmolStr::new_static("inconsistent-conversion"));
pub const INCONSISTENT_FORMULA: Code = Code(SmolStr::new_static("inconsistent-formula"));
pub const TYPED_OVER_FORMULA: Code = Code(SmolStr::new_static("typed-over-formula"));
pub const UNFOOTED_TOTAL: Code = Code(SmolStr::new_static("unfooted-total"));
pub const PLUGGED_TOTAL: Code = Code(SmolStr::new_static("plugged-total"));
pub const NUMBER_AS_TEXT: Code = Code(SmolStr::new_static("number-as-text"));
pub const BROKEN_REFERENCE: Code = Code(SmolStr::new_static("broken-reference"));
