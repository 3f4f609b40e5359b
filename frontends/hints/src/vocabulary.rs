//! The built-in vocabulary, merged with a project's.

use std::sync::{Arc, LazyLock};

use rustc_hash::FxHashSet;
use smol_str::SmolStr;
use unitlint_units::{Unit, UnitTable};

use crate::factors::Factors;
use crate::lexicon::Lexicon;
use crate::settings::split_all;
use crate::signatures::Signatures;
use crate::silence::Silence;
use crate::{Settings, SettingsError, Source};

static WORDS: LazyLock<Settings> = LazyLock::new(|| builtin(include_str!("../data/words.toml")));
static LIBRARIES: LazyLock<[Settings; 24]> = LazyLock::new(|| {
    [
        include_str!("../data/libraries/alsa.toml"),
        include_str!("../data/libraries/arduino.toml"),
        include_str!("../data/libraries/cmsis.toml"),
        include_str!("../data/libraries/cpp.toml"),
        include_str!("../data/libraries/esp-idf.toml"),
        include_str!("../data/libraries/freertos.toml"),
        include_str!("../data/libraries/glib.toml"),
        include_str!("../data/libraries/helpers.toml"),
        include_str!("../data/libraries/libcurl.toml"),
        include_str!("../data/libraries/libevent.toml"),
        include_str!("../data/libraries/libusb.toml"),
        include_str!("../data/libraries/libuv.toml"),
        include_str!("../data/libraries/linux.toml"),
        include_str!("../data/libraries/math.toml"),
        include_str!("../data/libraries/pico.toml"),
        include_str!("../data/libraries/posix.toml"),
        include_str!("../data/libraries/qt.toml"),
        include_str!("../data/libraries/riot.toml"),
        include_str!("../data/libraries/ros.toml"),
        include_str!("../data/libraries/sdl.toml"),
        include_str!("../data/libraries/stm32.toml"),
        include_str!("../data/libraries/u-boot.toml"),
        include_str!("../data/libraries/win32.toml"),
        include_str!("../data/libraries/zephyr.toml"),
    ]
    .map(builtin)
});

fn builtin(text: &str) -> Settings {
    toml::from_str(text).unwrap_or_else(|error| panic!("built-in vocabulary: {error}"))
}

/// A unit that a name or a comment states.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Hint {
    /// The unit.
    pub unit: Unit,
    /// The text that stated it.
    pub spelling: SmolStr,
    /// The text often means something else, so it needs other evidence beside it.
    pub doubtful: bool,
    /// How the text states it.
    pub form: Form,
}

/// The ways to state a unit. Some are right more often than others.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Form {
    /// `limit_ms`
    Suffix,
    /// `timeout_ms`, which names the quantity too.
    QuantitySuffix,
    /// `usecs`
    WholeName,
    /// `usec_to_wait`
    FirstWord,
    /// `GAPMSEC`
    Fused,
    /// `units: ms` or `[ms]`
    Labelled,
    /// `delay (ms)`
    Bracketed,
    /// `delay, ms`
    Clause,
    /// `delay in ms`
    Introduced,
    /// `ms since boot`
    Leading,
    /// `antenna height meters`
    Trailing,
}

impl Hint {
    pub(crate) fn new(unit: Unit, spelling: &str, form: Form) -> Hint {
        Hint { unit, spelling: spelling.into(), doubtful: false, form }
    }
}

/// Everything that is known about how code states units.
pub struct Vocabulary {
    pub(crate) table: Arc<UnitTable>,
    pub(crate) lexicon: Lexicon,
    pub(crate) factors: Factors,
    pub(crate) signatures: Signatures,
    pub(crate) silence: Silence,
    pub(crate) reads_comments: bool,
    reads_names: bool,
    ignored: FxHashSet<SmolStr>,
}

impl Vocabulary {
    /// The built-in vocabulary with a project's `settings` applied.
    pub fn new(table: Arc<UnitTable>, settings: &Settings) -> Result<Self, SettingsError> {
        let mut lexicon = Lexicon::of_spellings(&table);
        let mut factors = Factors::default();
        for (layer, source) in [(&*WORDS, Source::Library), (settings, Source::Configured)] {
            lexicon.extend(&table, layer, source)?;
            factors.extend(&table, layer, source)?;
        }
        lexicon.mark_unit_openers();
        let mut signatures = Signatures::default();
        if settings.libraries {
            for library in &*LIBRARIES {
                signatures.extend(&table, library, Source::Library)?;
            }
        }
        signatures.extend(&table, settings, Source::Configured)?;
        Ok(Self {
            table,
            lexicon,
            factors,
            signatures,
            silence: Silence::default(),
            reads_comments: settings.comments,
            reads_names: settings.names,
            ignored: split_all(&settings.ignore).map(SmolStr::new).collect(),
        })
    }

    pub(crate) fn reads_name(&self, name: &str) -> bool {
        self.reads_names && !self.ignored.contains(name)
    }
}
