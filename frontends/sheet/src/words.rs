//! What the words of a header tell, from `data/words.txt`.

use std::sync::LazyLock;

use rustc_hash::FxHashMap;

/// A set of the classes in the data file.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Classes(u32);

const NAMES: [&str; 18] = [
    "total",
    "filler",
    "aside",
    "other-unit",
    "money",
    "price",
    "unit-line",
    "difference",
    "month",
    "placeholder",
    "preface",
    "average",
    "remark",
    "symbol",
    "thing",
    "quantity",
    "excluding",
    "rate",
];

static CLASSES: LazyLock<FxHashMap<&str, Classes>> = LazyLock::new(|| {
    let mut classes = FxHashMap::<_, Classes>::default();
    let lines = data_lines(include_str!("../data/words.txt"));
    for (name, words) in lines.filter_map(|line| line.split_once(':')) {
        let bit = NAMES.iter().position(|&it| it == name).expect("the data file names a class");
        words.split_whitespace().for_each(|word| classes.entry(word).or_default().0 |= 1 << bit);
    }
    classes
});

impl Classes {
    pub const TOTAL: Classes = Classes(1);
    pub const FILLER: Classes = Classes(1 << 1);
    pub const ASIDE: Classes = Classes(1 << 2);
    pub const OTHER_UNIT: Classes = Classes(1 << 3);
    pub const MONEY: Classes = Classes(1 << 4);
    pub const PRICE: Classes = Classes(1 << 5);
    pub const UNIT_LINE: Classes = Classes(1 << 6);
    pub const DIFFERENCE: Classes = Classes(1 << 7);
    pub const MONTH: Classes = Classes(1 << 8);
    pub const PLACEHOLDER: Classes = Classes(1 << 9);
    pub const PREFACE: Classes = Classes(1 << 10);
    pub const AVERAGE: Classes = Classes(1 << 11);
    pub const REMARK: Classes = Classes(1 << 12);
    pub const SYMBOL: Classes = Classes(1 << 13);
    pub const THING: Classes = Classes(1 << 14);
    pub const QUANTITY: Classes = Classes(1 << 15);
    pub const EXCLUDING: Classes = Classes(1 << 16);
    pub const RATE: Classes = Classes(1 << 17);

    /// `word` is in lower case.
    pub fn of_word(word: &str) -> Classes {
        CLASSES.get(word).copied().unwrap_or_default()
    }

    /// The classes of all the words of a caption.
    pub fn of(caption: &str) -> Classes {
        let (mut words, mut all) = (words(caption).peekable(), 0);
        while let Some(word) = words.next() {
            // "Crate no. 1" is one crate, and "No. of crates" a count. "Year 2" is one year.
            let is_numbering = ["no", "number", "ref", "note", "code", "id", "year"]
                .contains(&word)
                && words.peek().is_some_and(|it| it.starts_with(|it: char| it.is_ascii_digit()));
            all |= if is_numbering { 0 } else { Classes::of_word(word).0 };
        }
        Classes(all)
    }

    pub fn without(self, class: Classes) -> Classes {
        Classes(self.0 & !class.0)
    }

    pub fn has(self, class: Classes) -> bool {
        self.0 & class.0 != 0
    }
}

pub fn data_lines(data: &str) -> impl Iterator<Item = &str> {
    data.lines().filter(|line| !line.is_empty() && !line.starts_with('#'))
}

pub fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|it: char| !it.is_alphanumeric() && it != '%').filter(|word| !word.is_empty())
}

/// A header's text in lower case, with single spaces and no final colon.
pub fn caption(text: &str) -> String {
    text.trim_end()
        .trim_end_matches(':')
        .split_whitespace()
        .collect::<Vec<_>>()
        .join(" ")
        .to_lowercase()
}

/// What a caption such as "total travel ($)" is the total of; empty if it does not say.
pub fn subject(caption: &str) -> String {
    let is_plain = |word: &&str| {
        let classes = Classes::of_word(word);
        !classes.has(Classes::TOTAL) && !classes.has(Classes::FILLER)
    };
    let head = caption.split(['(', '[']).next().unwrap_or_default();
    words(head).filter(is_plain).collect::<Vec<_>>().join(" ")
}
