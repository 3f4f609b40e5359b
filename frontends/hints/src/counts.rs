//! A project's own counts: `steps_per_mm` makes a unit of steps.

use smol_str::SmolStr;
use unitlint_units::Unit;

use crate::Vocabulary;
use crate::lexicon::{List, Trust};
use crate::silence::{Question, Text};

impl Vocabulary {
    /// The unit of a name such as `bytes_per_sector`, and the nouns in it that are no units.
    pub fn ratio(&self, name: &str) -> Option<(Unit, Vec<SmolStr>)> {
        self.silence.ask(Question::Ratio, Text::new(name), || self.read_ratio(name))
    }

    fn read_ratio(&self, name: &str) -> Option<(Unit, Vec<SmolStr>)> {
        let name = self.identifier(name)?;
        let per = (1..name.len().saturating_sub(1)).find(|&index| name.lower(index) == "per")?;
        let mut nouns = Vec::new();
        let mut side = |index: usize| match name.phrase_within(index..index + 1) {
            Some(phrase) if phrase.trust > Trust::Lookalike => Some(phrase.unit),
            _ => {
                let noun = singular(name.lower(index)).filter(|_| !name.word(index).is_stem())?;
                nouns.push(SmolStr::new(noun));
                Some(Unit::base(noun))
            }
        };
        let unit = side(per - 1)?.div(&side(per + 1)?)?;
        let is_whole = (per + 2..name.len()).all(|index| name.word(index).is(List::Qualifiers));
        (is_whole && !nouns.is_empty()).then_some((unit, nouns))
    }

    /// The noun that a name such as `sectors`, `num_steps` or `sample_count` counts.
    pub fn counted(&self, name: &str) -> Option<SmolStr> {
        let name = self.identifier(name)?;
        if (0..name.len()).any(|index| name.lower(index) == "per") {
            return None;
        }
        let last = name.lower(name.len() - 1);
        let noun = match last {
            "count" | "cnt" => name.lower(name.len().checked_sub(2)?),
            _ => last.ends_with('s').then_some(last)?,
        };
        singular(noun).map(SmolStr::new)
    }

    /// Whether a name says that it is a number of things, as `n`, `num_taps` and `beams` do.
    pub fn is_tally(&self, name: &str) -> bool {
        !self.is_quantitative(name)
            && (self.has_word(name, |word| word.is(List::Tallies)) || self.counted(name).is_some())
    }

    /// Whether a name is that of a plain ratio, as `wet_fraction` is.
    pub fn is_share(&self, name: &str) -> bool {
        self.identifier(name).is_some_and(|name| name.stem(name.len() - 1).is(List::Shares))
    }

    /// Whether a noun is what a frequency counts, as that of `cycles` or `nsamples` is.
    pub fn is_beat(&self, noun: &str) -> bool {
        let is_it = |noun: &str| self.lexicon.word(noun).is(List::Beats);
        is_it(noun) || noun.strip_prefix('n').is_some_and(is_it)
    }
}

fn singular(noun: &str) -> Option<&str> {
    let stem = noun.strip_suffix('s').filter(|it| !it.ends_with('s')).unwrap_or(noun);
    (stem.len() > 2 && stem.bytes().all(|it| it.is_ascii_lowercase())).then_some(stem)
}
