//! The reasons that this front end tags its hints and guesses with. `rules/weights/c.tsv` says what
//! each means and what it is worth.

use unitlint_facts::Reason;
use unitlint_hints::Form;

pub(crate) type Tag = &'static str;

/// The table of weights that C is judged by.
pub(crate) const WEIGHTS: &str = "c";

pub(crate) fn of_form(form: Form) -> Option<Tag> {
    Some(match form {
        Form::Suffix => "name-suffix",
        Form::QuantitySuffix => NAME_WITH_QUANTITY,
        Form::WholeName => "name-whole",
        Form::FirstWord => "name-first-word",
        Form::Fused => "name-fused",
        Form::Bracketed => "comment-bracketed",
        Form::Clause => "comment-clause",
        Form::Introduced => "comment-in",
        Form::Labelled | Form::Leading | Form::Trailing => return None,
    })
}

pub(crate) const NAME_WITH_QUANTITY: Tag = "name-with-quantity";

// What a hint belongs to.
pub(crate) const OF_CONSTANT: Tag = "hint-of-constant";
pub(crate) const OF_FUNCTION: Tag = "hint-of-function";
pub(crate) const OF_TYPE: Tag = "hint-of-type";
pub(crate) const OF_INSTANCE: Tag = "hint-of-instance";
pub(crate) const OF_MACRO_PARAMETER: Tag = "hint-of-macro-parameter";
pub(crate) const OF_PARAMETER: Tag = "hint-of-parameter";
pub(crate) const OF_DATA: Tag = "of-data";
pub(crate) const COMMENT_ABOVE: Tag = "comment-above";

// Hints that often mean something else.
pub(crate) const DOUBTFUL_NAME: Tag = "name-doubtful";
pub(crate) const DOUBTFUL_COMMENT: Tag = "comment-doubtful";
pub(crate) const LISTING_COMMENT: Tag = "comment-lists";
pub(crate) const SHARED_COMMENT: Tag = "comment-shared";
pub(crate) const COMMENT_WITH_NUMBER: Tag = "comment-with-number";
pub(crate) const COMMENT_ON_CONVERSION: Tag = "comment-on-conversion";
pub(crate) const SLOT_UNCLEAR: Tag = "slot-unclear";
pub(crate) const PROSE: Tag = "prose";
pub(crate) const LIBRARY: Tag = "library";
pub(crate) const LIKELY_SIGNATURE: Tag = "library-likely";
pub(crate) const CONVENTION: Tag = "library-convention";
pub(crate) const QUANTITY_WORD: Tag = "quantity-word";
pub(crate) const BEATS: Tag = "beats";
pub(crate) const SHARE_WORD: Tag = "share-word";
pub(crate) const OWN_COUNT: Tag = "own-count";

// What a use says.
pub(crate) const LABEL: Tag = "label";
pub(crate) const DOUBTFUL_LABEL: Tag = "label-doubtful";
pub(crate) const DECIMALS: Tag = "decimals";
pub(crate) const WHOLE_PERCENT: Tag = "whole-percent";
pub(crate) const PLAIN_RESULT: Tag = "plain-result";
pub(crate) const KEY: Tag = "key";
pub(crate) const DESCRIPTION: Tag = "description";
pub(crate) const UNIT_SELECTOR: Tag = "unit-selector";
pub(crate) const SETTING_COMMENT: Tag = "setting-comment";
pub(crate) const BESIDE_PI: Tag = "beside-pi";
pub(crate) const BESIDE_PERIOD: Tag = "beside-period";
pub(crate) const DEGREES_WRITTEN: Tag = "degrees-written";
pub(crate) const ANGLE_FUNCTION: Tag = "angle-function";
pub(crate) const WHOLE_MULTIPLIER: Tag = "whole-multiplier";
pub(crate) const MEAN: Tag = "mean";
pub(crate) const STATEMENT_COMMENT: Tag = "statement-comment";
pub(crate) const COMMENT_OVER_STATEMENT: Tag = "comment-over-statement";
pub(crate) const AMOUNT_COMMENT: Tag = "amount-comment";
pub(crate) const CONVERSION_COMMENT: Tag = "conversion-comment";
pub(crate) const NAMED_CONVERSION: Tag = Reason::END_OF_CONVERSION;
pub(crate) const KNOWN_FACTOR: Tag = "known-factor";
pub(crate) const FACTOR_BACKWARD: Tag = "factor-backward";
pub(crate) const SHARE: Tag = "share";
pub(crate) const BARE_SHARE: Tag = "share-unscaled";
pub(crate) const CLOCK_PART: Tag = "clock-part";
pub(crate) const CONVERSION_OPERAND: Tag = "conversion-operand";
pub(crate) const INVERTED: Tag = "conversion-inverted";
pub(crate) const CONVERSION_AMOUNT: Tag = "conversion-amount";

// Ways that a unit may or may not travel.
pub(crate) const FUNCTION_POINTER: Tag = "function-pointer";
pub(crate) const OTHER_CALLS: Tag = "other-calls";
pub(crate) const SHARED_CONSTANT: Tag = "shared-constant";
pub(crate) const GENERIC_FIELD: Tag = "generic-field";
pub(crate) const CONTAINER: Tag = "container";
pub(crate) const TABLE_COLUMN: Tag = "table-column";
pub(crate) const CONVERTED_BY_CHOICE: Tag = "converted-by-choice";
pub(crate) const THROUGH_POINTER: Tag = "through-pointer";
pub(crate) const LATER_VALUE: Tag = "later-value";
pub(crate) const RESCALED_HERE: Tag = "rescaled-here";

// Arithmetic in which units may not matter.
pub(crate) const MIXING: Tag = "mixing";
pub(crate) const PACKED_DIGITS: Tag = "packed-digits";
pub(crate) const DEFINES_CONSTANT: Tag = "defines-constant";

// What this front end finds without the solver.
pub(crate) const MISNAMED_FACTOR: Tag = "misnamed-factor";
pub(crate) const MISNAMED_FAR_OFF: Tag = "misnamed-far-off";
pub(crate) const HINTS_DISAGREE: Tag = "hints-disagree";
pub(crate) const SAME_DIMENSION: Tag = "hints-differ-in-scale";
pub(crate) const OTHER_DIMENSION: Tag = "hints-differ-in-dimension";
pub(crate) const MISTYPED_OFFSET: Tag = "mistyped-offset";
pub(crate) const TRUNCATED: Tag = "truncated";
pub(crate) const TRUNCATED_TO_ZERO: Tag = "truncated-to-zero";
pub(crate) const SLIGHTLY_OFF: Tag = "slightly-off";
pub(crate) const OVERFLOWS_SOON: Tag = "overflows-soon";
pub(crate) const OVERFLOWS_LATE: Tag = "overflows-late";
pub(crate) const WIDENED_TO_LONG: Tag = "widened-to-long";
pub(crate) const FRACTION_LOST: Tag = "fraction-lost";
pub(crate) const OF_STATED_UNIT: Tag = "of-stated-unit";
