//! Which macros may come from the compiler, or from a header that was not found.
//!
//! A known build decides `#ifdef USE_GPS`, but not `#ifdef __GNUC__` or `#if UINT_MAX > 65535`.

use std::sync::LazyLock;

use super::Preprocessor;
use super::table::{Binding, Certainty};
use crate::Name;

/// All the macros of these headers fit [`is_standard`], as do those of `<cmath>` and its like.
const STANDARD_HEADERS: &str = "assert.h complex.h ctype.h float.h inttypes.h limits.h math.h \
    stdalign.h stdarg.h stdbool.h stddef.h stdint.h stdio.h stdlib.h string.h time.h wchar.h";
const STANDARD_NAMES: &str = "BUFSIZ CHAR_BIT CLOCKS_PER_SEC EOF HUGE_VAL INFINITY LONG_BIT NAN \
    NULL WORD_BIT assert bool complex isfinite isinf isnan linux offsetof static_assert unix \
    va_copy WIN32 i386 BYTE_ORDER BIG_ENDIAN LITTLE_ENDIAN";
const STANDARD_PREFIXES: &str = "__ CLOCK_ DBL_ EXIT_ FLT_ FP_ LDBL_ M_ PRI SCN SEEK_ TIME_";
const STANDARD_SUFFIXES: &str = "_MAX _MIN _WIDTH";
/// How the names start that a build sets, and that no library's header does.
const SWITCH_PREFIXES: &str = "CONFIG_ DEBUG DISABLE_ ENABLE_ FEATURE_ HAVE_ NDEBUG USE_ WITH_";

/// Bound once an `#include <...>`, or an `#include "..."`, has failed. Being macros, they follow the
/// branches, and a shared section records that it read them.
static MARKS: LazyLock<[Name; 2]> = LazyLock::new(|| ["<unread>", "\"unread\""].map(Name::new));

impl Preprocessor<'_> {
    pub(super) fn note_unread(&mut self, spelling: &str, is_quoted: bool) {
        if !self.is_configured {
            return;
        }
        let is_standard = STANDARD_HEADERS.split(' ').any(|it| it == spelling)
            || !is_quoted
                && !spelling.contains(['.', '/'])
                && spelling.starts_with(char::is_lowercase);
        if !is_standard {
            // `varies` outlasts the merging of branches.
            let binding = Binding { varies: true, ..Binding::UNSEEN };
            self.table.set(MARKS[usize::from(is_quoted)], binding);
        }
    }

    /// How firmly `binding` tells what a name stands for.
    pub(super) fn certainty(&self, name: Name, binding: Binding) -> Certainty {
        let is_surely_undefined =
            self.is_configured && binding == Binding::UNSEEN && !self.may_be_unread(name.as_str());
        if is_surely_undefined { Certainty::Fixed } else { binding.certainty }
    }

    fn may_be_unread(&self, name: &str) -> bool {
        let [lacks_library, lacks_own] = MARKS.map(|mark| self.table.get(mark) != Binding::UNSEEN);
        let is_switch = SWITCH_PREFIXES.split(' ').any(|it| name.starts_with(it));
        lacks_own || !is_switch && (lacks_library || is_standard(name))
    }
}

/// Whether a compiler, or the standard library, may define a name.
fn is_standard(name: &str) -> bool {
    name.strip_prefix('_').is_some_and(|rest| rest.starts_with(char::is_uppercase))
        || STANDARD_NAMES.split(' ').any(|it| it == name)
        || STANDARD_PREFIXES.split(' ').any(|it| name.starts_with(it))
        || STANDARD_SUFFIXES.split(' ').any(|it| name.ends_with(it))
}
