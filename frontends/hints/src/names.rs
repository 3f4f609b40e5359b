//! The unit that a name states.

use unitlint_units::Unit;

use crate::identifier::{Identifier, Phrase};
use crate::lexicon::{
    List, Trust, Word, counts_data, is_at_odds, is_plain, power_of, same_dimension,
};
use crate::silence::{Question, Text};
use crate::{ConversionForm, Form, Hint, NameKind, Vocabulary};

/// The longest unit word that is looked for at the end of a fused word.
const LONGEST_FUSED: usize = 7;
/// A shorter word for a quantity may end another word by chance.
const SHORTEST_STEM: usize = 5;
/// A word as long as `microamps` is no abbreviation of something else.
const SHORTEST_SPELT_OUT: usize = 9;

/// The unit that a function's name states, and what it belongs to.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum FunctionHint {
    /// The result, as in `get_age_ms`.
    Result(Hint),
    /// An argument, as in `delay_ms`.
    Argument(Hint),
    /// One or the other: the prototype must decide.
    Either(Hint),
}

impl Vocabulary {
    /// The unit that a name states.
    pub fn name(&self, name: &str, kind: NameKind) -> Option<Hint> {
        let read = || self.read_name(&self.identifier(name)?, kind);
        self.silence.ask_name(kind, Text::new(name), read)
    }

    /// The unit that a function's name states. A conversion such as `ms_to_ticks` gives none.
    pub fn function(&self, name: &str) -> Option<FunctionHint> {
        self.silence.ask(Question::Function, Text::new(name), || self.read_function(name))
    }

    fn read_function(&self, name: &str) -> Option<FunctionHint> {
        // `operator""_deg` takes degrees, and may return anything.
        let name = self.identifier(name).filter(|_| !name.contains('"'))?;
        if let Some(hint) = self.lettered_wait(&name) {
            return Some(FunctionHint::Argument(hint));
        }
        if let Some(hint) = self.time_told(&name) {
            return Some(FunctionHint::Result(hint));
        }
        let Some(hint) = self.read_name(&name, NameKind::Function) else {
            let is_whole = self.read_conversion(&name).is_some();
            return self.converted_from(&name).filter(|_| !is_whole).map(FunctionHint::Argument);
        };
        // `MHZ(48)` and `seconds(5)` are given that unit; `millis()` returns it.
        // `DEG(x)` and `RAD(x)` may convert either way.
        if hint.form == Form::WholeName && name.is_upper_case() {
            let doubtful = hint.doubtful || hint.unit.is_dimensionless();
            return Some(FunctionHint::Argument(Hint { doubtful, ..hint }));
        }
        let words = || (0..name.len()).map(|index| name.word(index));
        let linking = (0..name.len())
            .rfind(|&index| matches!(name.lower(index), "to" | "from" | "get" | "set"));
        let verb = linking.map(|index| name.word(index));
        let verb =
            verb.or_else(|| words().find(|word| word.is(List::Getters) || word.is(List::Setters)));
        Some(match verb {
            Some(verb) if verb.is(List::Getters) => FunctionHint::Result(hint),
            Some(_) => FunctionHint::Argument(hint),
            None if words().rev().take(2).any(|word| word.is(List::Waits)) => {
                FunctionHint::Argument(hint)
            }
            None => FunctionHint::Either(hint),
        })
    }

    /// The unit of `ms_since_boot` or `timer_secs_left`.
    fn time_told(&self, name: &Identifier) -> Option<Hint> {
        let link = (1..name.len()).find(|&at| name.word(at).is(List::Spans))?;
        let is_other = |at| name.word(at).is(List::Setters) || name.word(at).is(List::Waits);
        let has_rival = (link..name.len()).any(|at| name.word(at).is(List::Standalone));
        (!has_rival && !(0..link).any(is_other) && self.read_conversion(name).is_none())
            .then_some(())?;
        let phrase =
            name.phrase_before(link).filter(|_| name.word(link - 1).is(List::Standalone))?;
        judge_suffix(name, &phrase, link, NameKind::Function)
    }

    /// The unit of which a constant is one, as with `ONE_SECOND`, `USEC` or `FOO_MILLISECOND`.
    /// Its value is then a factor in some other unit, and [`Vocabulary::name`] does not apply.
    /// A name such as `FOO_SECONDS` counts only if `value` is a customary factor.
    pub fn unit_constant(&self, name: &str, value: Option<f64>) -> Option<Hint> {
        let name = self.identifier(name)?;
        let phrase = name.phrase_before(name.len())?;
        let spelling = name.spelling(phrase.words.clone());
        if phrase.trust == Trust::Lookalike
            || spelling.len() < 2
            || self.read_conversion(&name).is_some()
        {
            return None;
        }
        let is_bare = || {
            (0..phrase.words.start)
                .map(|i| name.stem(i))
                .all(|word| !word.is_stem() && !word.is(List::Qualifiers) && !word.is(List::Labels))
        };
        let is_unit = match phrase.words.start.checked_sub(1).map(|before| name.lower(before)) {
            _ if spelling.contains('_') => false,
            None => {
                !name.word(0).is(List::Qualifiers)
                    && (phrase.trust > Trust::Part || spelling.len() > 2)
            }
            Some("one") => true,
            _ if spelling.len() < 4 || name.follows_number(phrase.words.start) || !is_bare() => {
                false
            }
            _ if phrase.trust == Trust::Part => {
                let is_short = phrase.unit.scale() <= 1.0;
                is_plain(&phrase.unit, "s")
                    && value.map_or(is_short, |value| {
                        is_customary_factor(value) && (is_short || value > 1.0)
                    })
            }
            _ => {
                is_plain(&phrase.unit, "s")
                    && value.is_some_and(|value| value > 1.0 && is_customary_factor(value))
            }
        };
        // `MA` or `PSI` alone is as likely to be initials.
        let is_known = name.word(name.len() - 1).is(List::Standalone) || counts_data(&phrase.unit);
        let doubtful = name.len() == 1 && spelling.len() <= 3 && !is_known;
        is_unit.then(|| Hint { doubtful, ..Hint::new(phrase.unit, spelling, Form::WholeName) })
    }

    /// The angle that a function takes by its name, and whether it returns one too: `fast_sin`
    /// takes radians, and `wrap360` takes and returns degrees.
    pub fn angle_function(&self, name: &str) -> Option<(Hint, bool)> {
        self.silence.ask(Question::Angle, Text::new(name), || self.read_angle_function(name))
    }

    fn read_angle_function(&self, name: &str) -> Option<(Hint, bool)> {
        let name = self.identifier(name)?;
        let words: Vec<&str> = (0..name.len()).map(|index| name.lower(index)).collect();
        let has = |wanted: &[&str]| words.iter().any(|word| wanted.contains(word));
        let last = *words.last()?;
        let is_wrapped = (0..name.len()).any(|index| name.stem(index).is(List::Wrappings));
        let names_unit = (0..name.len()).any(|index| name.word(index).unit.is_some());
        let is_trigonometric =
            words.len() == 2 && has(&["sin", "cos", "tan", "sincos", "sinf", "cosf", "sincosf"]);
        let unit = match last.trim_start_matches(char::is_alphabetic) {
            "180" | "360" if is_wrapped => "deg",
            _ if is_wrapped && matches!(last, "pi" | "2pi") => "rad",
            _ if is_trigonometric && !names_unit && !has(&["d", "of", "from", "to", "set"]) => {
                "rad"
            }
            _ => return None,
        };
        Some((Hint::new(self.table.try_parse(unit)?, unit, Form::Suffix), is_wrapped))
    }

    /// Whether a unit has a noun in it that nothing converts, as in `unit: steps` or `unit: steps/s`.
    pub fn is_counted(&self, unit: &str) -> bool {
        let unit = unit.to_ascii_lowercase();
        let mut words = unit.split(|it: char| !it.is_ascii_alphabetic());
        words.any(|word| self.lexicon.word(word.trim_end_matches('s')).is(List::Counts))
    }

    /// The dimension of the quantity that a name ends in, as `max_speed` does.
    pub fn quantity(&self, name: &str) -> Option<Unit> {
        self.silence.ask(Question::Quantity, Text::new(name), || self.read_quantity(name))
    }

    fn read_quantity(&self, name: &str) -> Option<Unit> {
        let name = self.identifier(name)?;
        let is_other =
            |index| name.word(index).is(List::Labels) || name.word(index).is(List::Vetoes);
        let dimension = name.stem(name.len() - 1).sole_dimension()?;
        let is_sure = !name.stem(name.len() - 1).is(List::Ambiguous) && is_physical(dimension);
        (is_sure && !(0..name.len()).any(is_other) && !has_per(&name)).then(|| dimension.clone())
    }

    /// The unit of a name such as `hour` or `end_min`, which only a 60 beside it shows to be one.
    pub fn clock_part(&self, name: &str) -> Option<Hint> {
        let name = self.identifier(name).filter(|name| !has_per(name))?;
        let last = name.len() - 1;
        let (unit, trust) = name.word(last).unit.as_ref()?;
        let is_part = is_plain(unit, "s") && (1.0..=3600.0).contains(&unit.scale());
        let is_named = name.lower(last).len() > 1 && !name.follows_number(last);
        (is_part && *trust != Trust::Lookalike && is_named)
            .then(|| Hint::new(unit.clone(), name.spelling(last..last + 1), Form::WholeName))
    }

    /// Whether a name is that of a difference between two readings.
    pub fn is_difference(&self, name: &str) -> bool {
        self.has_word(name, |word| word.is(List::Differences))
    }

    /// Whether a name speaks of a quantity or of waiting, as `start_timer` and `os_sleep` do.
    pub fn is_quantitative(&self, name: &str) -> bool {
        let read = || self.has_word(name, |word| word.sole_dimension().is_some_and(is_physical));
        self.silence.ask(Question::Quantitative, Text::new(name), || read().then_some(())).is_some()
    }

    /// Whether an integer of this name picks something out or counts, as `led_pin` and `len` do.
    pub fn is_handle(&self, name: &str) -> bool {
        let Some(name) = Identifier::new(&self.lexicon, name) else { return false };
        // The last word that says anything decides: `pin_delay` is a time, and `delay_pin` is not.
        let is_handle = |word: &Word| word.is(List::Handles) || word.is(List::Labels);
        let mut words = (0..name.len()).rev().map(|index| name.stem(index));
        words
            .find(|word| is_handle(word) || word.sole_dimension().is_some_and(is_physical))
            .is_some_and(is_handle)
    }

    /// Whether even an integer of this name is likely to have a unit, as `rest_time` and `waketime` are.
    pub fn is_measure(&self, name: &str) -> bool {
        let Some(words) = Identifier::new(&self.lexicon, name) else { return false };
        let is_sure = |word: &Word| {
            !word.is(List::Ambiguous) && word.sole_dimension().is_some_and(is_physical)
        };
        // Only times are sought at the end of a longer word: `generate` is no rate.
        let ends_in_time = |word: &str| {
            let tails = (4..=LONGEST_FUSED).filter_map(|length| word.len().checked_sub(length));
            let mut tails = tails.filter_map(|at| Some(self.lexicon.word(word.get(at..)?)));
            tails.any(|it| is_sure(it) && it.sole_dimension().is_some_and(|it| is_plain(it, "s")))
        };
        let says_so = |index| {
            let word = words.stem(index);
            is_sure(word) || word.is(List::Instants) || ends_in_time(words.lower(index))
        };
        (0..words.len()).any(says_so) && !self.is_handle(name)
    }

    /// Whether a name is that of a variance or the like.
    pub fn is_spread(&self, name: &str) -> bool {
        self.has_word(name, |word| word.is(List::Spreads))
    }

    pub(crate) fn has_word(&self, name: &str, test: impl Fn(&Word) -> bool) -> bool {
        let name = Identifier::new(&self.lexicon, name);
        name.is_some_and(|name| (0..name.len()).any(|index| test(name.stem(index))))
    }

    /// Whether a name is that of a hash or a seed, which stirs numbers together whatever they measure.
    pub fn is_mixer(&self, name: &str) -> bool {
        let read = || self.names_a_mixer(name).then_some(());
        self.silence.ask(Question::Mixer, Text::new(name), read).is_some()
    }

    fn names_a_mixer(&self, name: &str) -> bool {
        let Some(name) = Identifier::new(&self.lexicon, name) else { return false };
        // `randseed` and `getentropy` have no break between their words.
        let ends_in_mixer = |word: &str| {
            let mut tails = (4..=LONGEST_FUSED).filter_map(|length| word.len().checked_sub(length));
            tails.any(|at| word.get(at..).is_some_and(|it| self.lexicon.word(it).is(List::Mixers)))
        };
        let is_mixer = |it| name.stem(it).is(List::Mixers) || ends_in_mixer(name.lower(it));
        // `seed_len` measures a seed, and is none.
        (0..name.len()).any(is_mixer) && !name.stem(name.len() - 1).measures(&Unit::base("bit"))
    }

    pub(crate) fn identifier<'a>(&'a self, name: &'a str) -> Option<Identifier<'a>> {
        self.reads_name(name).then(|| Identifier::new(&self.lexicon, name))?
    }

    fn read_name(&self, name: &Identifier, kind: NameKind) -> Option<Hint> {
        let is_typedef = kind == NameKind::Typedef;
        let end = name.len()
            - usize::from(is_typedef && name.len() > 1 && name.lower(name.len() - 1) == "t");
        let mut hint = match self.ending(name, end) {
            Some(phrase) => judge_suffix(name, &phrase, end, kind),
            None => self.fused(name, end).or_else(|| leading(name, end, kind)),
        }?;
        let has = |list| (0..end).any(|index| name.word(index).is(list));
        let is_conversion = || {
            self.read_conversion(name)
                .is_some_and(|c| c.form == ConversionForm::To || !has_per(name))
        };
        if has(List::Vetoes) || name.word(0).is(List::Conditions) || is_conversion() {
            return None;
        }
        hint.doubtful |= power_of(&hint.unit, "pixel") < 0;
        hint.doubtful |= (0..end).any(|index| is_at_odds(name.stem(index), &hint.unit));
        // The type `US` is an unsigned short.
        let is_initials = name.text.len() <= 2;
        (!(is_typedef && (hint.doubtful || is_initials))).then_some(hint)
    }

    /// The unit at the end of a name, before any scale such as `x10` or qualifier such as `max`.
    fn ending(&self, name: &Identifier, end: usize) -> Option<Phrase> {
        let last = name.phrase_before(end);
        if last.as_ref().is_some_and(|phrase| phrase.trust != Trust::Part || phrase.words.len() > 1)
        {
            return last;
        }
        let scale = self.scale_word(name.lower(end - 1));
        if scale.is_none() && !name.word(end - 1).is(List::Qualifiers) {
            return None;
        }
        let mut phrase =
            name.phrase_before(end - 1).filter(|phrase| phrase.trust == Trust::Suffix)?;
        if let Some(scale) = scale {
            phrase.unit = phrase.unit.div(&scale)?;
            phrase.words.end = end;
        }
        Some(phrase)
    }

    /// The factor that `x100` or `e7` says a value was multiplied by.
    fn scale_word(&self, word: &str) -> Option<Unit> {
        match word.as_bytes() {
            [b'x', b'1', zeros @ ..]
                if !zeros.is_empty() && zeros.iter().all(|&digit| digit == b'0') =>
            {
                self.table.try_parse(&word[1..])
            }
            [b'e', b'2'..=b'9'] => self.table.try_parse(&format!("1{word}")),
            _ => None,
        }
    }

    /// A unit with no break before it, as in `GAPMSEC` or `nbytes`.
    fn fused(&self, name: &Identifier, end: usize) -> Option<Hint> {
        let word = name.lower(end - 1);
        let splits = word.len().saturating_sub(LONGEST_FUSED).max(1)..word.len().saturating_sub(1);
        let (split, unit, _) = splits
            .filter_map(|split| {
                let (head, tail) = word.split_at_checked(split)?;
                let suffix = self.lexicon.word(tail);
                let (unit, trust) =
                    suffix.unit.as_ref().filter(|(_, trust)| *trust > Trust::Part)?;
                // The head may itself be fused, as that of `keytimeoutms` is.
                let mut stems = (0..head.len().saturating_sub(SHORTEST_STEM - 1))
                    .filter_map(|at| Some(self.lexicon.word(head.get(at..)?)));
                let stem = stems.find(|it| it.measures(unit) && !counts_data(unit));
                let stem = stem.unwrap_or_else(|| self.lexicon.word(head));
                let is_long = tail.len() > 2 && (*trust == Trust::Suffix || tail.len() > 3);
                let is_known = (stem.measures(unit)
                    && (is_long || (*trust == Trust::Suffix && head.len() > 3)))
                    || (stem.is(List::Qualifiers)
                        && head.len() > 1
                        && is_long
                        && suffix.is(List::Standalone));
                let is_plausible = suffix.is(List::Fused)
                    && head.len() > 2
                    && !head.ends_with("per")
                    && !stem.is(List::Labels);
                (is_known || is_plausible).then_some((split, unit, is_known))
            })
            .min_by_key(|(_, _, is_known)| !is_known)?;
        let blocked = (0..end - 1).any(|index| name.word(index).is(List::Labels))
            || has_per(name)
            || name.follows_number(end - 1);
        let spelling = &name.spelling(end - 1..end)[split..];
        (!blocked).then(|| Hint::new(unit.clone(), spelling, Form::Fused))
    }

    /// `msleep`, `udelay` and their like.
    fn lettered_wait(&self, name: &Identifier) -> Option<Hint> {
        let last = name.len() - 1;
        let (letter, verb) = name.lower(last).split_at_checked(1)?;
        if !matches!(letter, "m" | "u" | "n") || !matches!(verb, "sleep" | "delay") {
            return None;
        }
        let unit = self.table.try_parse(&[letter, "s"].concat())?;
        Some(Hint::new(unit, name.spelling(last..last + 1), Form::QuantitySuffix))
    }
}

fn is_physical(unit: &Unit) -> bool {
    unit.factors().iter().all(|factor| !factor.0.is_count())
}

fn has_per(name: &Identifier) -> bool {
    (0..name.len()).any(|index| name.is_per(index))
}

fn is_customary_factor(value: f64) -> bool {
    let multiples = [1.0, 60.0, 3600.0, 86_400.0, 604_800.0];
    multiples.iter().any(|multiple| [1.0, 1e3, 1e6, 1e9].contains(&(value / multiple)))
}

/// C++ marks a constant with `k` and a member with `m`, so `kBytes` may hold bytes and `mVolts` volts.
fn has_role_prefix(name: &Identifier, kind: NameKind) -> bool {
    let letter = name.spelling(0..1);
    (letter == "k" || letter == "m" && kind == NameKind::Field)
        && name.len() == 2
        && name.is_glued(1)
        && name.lower(1).len() > 2
        && name.word(1).is(List::Standalone)
}

/// Weighs a unit at the end of a name against the words before it.
fn judge_suffix(name: &Identifier, phrase: &Phrase, end: usize, kind: NameKind) -> Option<Hint> {
    let start = phrase.words.start;
    let spelling = name.spelling(phrase.words.clone());
    if phrase.trust <= Trust::Part
        || name.follows_number(start)
        || (0..start).any(|index| name.is_per(index))
    {
        return None;
    }
    let form = match start {
        0 => Form::WholeName,
        _ if (0..start).any(|it| name.stem(it).measures(&phrase.unit)) => Form::QuantitySuffix,
        _ => Form::Suffix,
    };
    let hint = |doubtful| Some(Hint { doubtful, ..Hint::new(phrase.unit.clone(), spelling, form) });
    let Some(before) = start.checked_sub(1) else {
        let is_phrase =
            phrase.words.len() > 1 && phrase.trust == Trust::Suffix && spelling.len() > 3;
        let is_spelt_out = phrase.trust == Trust::Suffix && spelling.len() >= SHORTEST_SPELT_OUT;
        let is_whole = is_phrase || is_spelt_out || name.word(0).is(List::Standalone);
        // `#define SECONDS 1000` is one second in some other unit, so its name is no hint.
        let is_constant =
            kind == NameKind::Constant || kind == NameKind::Variable && name.is_upper_case();
        let is_own_name = is_constant && phrase.words.end == end && !is_phrase;
        return (is_whole && !is_own_name).then(|| hint(has_role_prefix(name, kind)))?;
    };
    let measures = |index| name.stem(index).measures(&phrase.unit);
    let is_stated = name.lower(before) == "in" && before > 0;
    let has_stem = is_stated || measures(before) || (phrase.words.len() > 1 && measures(start));
    let is_labelled = (0..start).any(|index| name.word(index).is(List::Labels));
    // The `to` of `reply_to_ms` is a timeout, where that of `raw_to_ms` makes a factor.
    let is_time = phrase.unit.dimension() == Unit::base("s");
    if name.lower(before) == "to" && before > 0 && is_time && kind != NameKind::Function {
        return hint(true);
    }
    let is_factor = kind == NameKind::Constant && name.lower(before) == "one"
        || kind != NameKind::Function && matches!(name.lower(before), "to" | "from");
    // `dS` and `oldM` end in a symbol, not in a unit.
    if spelling.len() == 1 && name.is_glued(start) && !has_stem {
        return None;
    }
    if is_factor || is_labelled && !has_stem && kind == NameKind::Constant {
        return None;
    } else if is_labelled && !has_stem {
        return hint(true);
    }
    if counts_data(&phrase.unit) && kind == NameKind::Function {
        // `read_bytes` and `put_bits` name what they handle, not what they measure.
        return has_stem.then(|| hint(false))?;
    }
    // The `v` of `battery_cell_max_v` is as often short for "voltage".
    let is_word = !spelling.eq_ignore_ascii_case("v") && !counts_data(&phrase.unit);
    let is_supported = has_stem || (is_word && (0..start).any(measures));
    // In a name of mixed case, two capitals are usually initials.
    let is_initials = spelling.len() == 2
        && spelling.bytes().all(|byte| byte.is_ascii_uppercase())
        && !name.is_upper_case();
    // `numCPUs` ends in the plural of initials, not in `Us`.
    let is_plural = name.is_glued(start)
        && name.spelling(before..start).ends_with(char::is_uppercase)
        && spelling.ends_with('s');
    let is_selector = is_labelled && kind == NameKind::Constant;
    // `us_until_ms` has two units, of which either may be its own.
    let has_rival = kind != NameKind::Function
        && name.word(0).is(List::Standalone)
        && name.word(0).unit.as_ref().is_some_and(|(unit, _)| {
            *unit != phrase.unit && same_dimension(unit, &phrase.unit) && !name.is_glued(1)
        });
    hint(
        is_selector
            || has_rival
            || ((phrase.trust == Trust::Doubtful || is_initials || is_plural) && !is_supported),
    )
}

/// A unit that leads a name, as in `usec_to_wait` or `xTicksLeft`.
fn leading(name: &Identifier, end: usize, kind: NameKind) -> Option<Hint> {
    if matches!(kind, NameKind::Function | NameKind::Typedef | NameKind::Constant) {
        return None;
    }
    let first =
        usize::from(end > 2 && name.lower(0).len() <= 2 && !name.word(0).is(List::Standalone));
    let (unit, trust) = name.word(first).unit.as_ref()?;
    let rest = first + 1..end;
    // In Hungarian notation `usCount` is an unsigned short.
    let is_short = name.lower(first).len() <= 2;
    if rest.is_empty()
        || *trust != Trust::Suffix
        || !name.word(first).is(List::Standalone)
        || (name.lower(first) == "us" && name.is_glued(rest.start))
        || name.phrase_before(first + 1)?.words.len() > 1
    {
        return None;
    }
    let next = name.word(rest.start);
    let is_linked = next.is(List::Followers) || name.lower(rest.start).ends_with("ed");
    let fits = next.measures(unit)
        || (is_linked && !(is_short && name.lower(rest.start).len() <= 2 && rest.len() == 1));
    let is_other = |index| {
        let word = name.word(index);
        let is_unit = word.unit.as_ref().is_some_and(|(_, trust)| *trust == Trust::Suffix);
        word.is(List::Labels) || is_unit || matches!(name.lower(index), "per" | "or" | "and")
    };
    let spelling = name.spelling(first..first + 1);
    let hint = Hint::new(unit.clone(), spelling, Form::FirstWord);
    (fits && !rest.clone().any(is_other)).then_some(hint)
}
