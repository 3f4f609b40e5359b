//! What the facts must be like, whatever they say. What they say is tested by `tests/cases`.

use std::sync::Arc;

use unitlint_c::{CFrontend, Flags, Options};
use unitlint_facts::{FileFacts, Files, Frontend, Id, ReadError, Source};
use unitlint_hints::{Settings, Vocabulary};
use unitlint_units::UnitTable;

struct OneFile(Arc<Source>);

impl Files for OneFile {
    fn source(&self, path: &str) -> Result<Arc<Source>, ReadError> {
        (path == "a.c").then(|| self.0.clone()).ok_or(ReadError::Missing)
    }

    fn named(&self, _: &str) -> Arc<[Arc<str>]> {
        Arc::new([])
    }
}

fn frontend() -> CFrontend {
    let units = Arc::new(UnitTable::builtin());
    let vocabulary = Arc::new(Vocabulary::new(units.clone(), &Settings::default()).unwrap());
    CFrontend::new(Options {
        units,
        vocabulary,
        strict: false,
        flags: Flags::default(),
        per_file: Default::default(),
    })
}

fn lower(frontend: &CFrontend, text: &str) -> FileFacts {
    frontend.lower("a.c", &OneFile(Source::new("a.c", text))).unwrap()
}

fn large_file() -> String {
    let function = |n| {
        format!(
            "double f{n}(double gap_ms)\n{{\n    double x{n} = gap_ms; /* unit: s */\n    return x{n} + 1;\n}}\n"
        )
    };
    (0..1100).map(function).collect::<String>() + "double last; /* unit: metrs */\n"
}

fn described(facts: &FileFacts) -> String {
    let bodies: Vec<_> = facts.bodies.iter().map(|it| (it.body.fingerprint, &it.sites)).collect();
    let diagnostics: Vec<_> =
        facts.diagnostics.iter().map(|it| (it.location.start(), &it.message)).collect();
    format!(
        "{bodies:?}{diagnostics:?}{:?}{:?}{:?}",
        facts.evidence, facts.declarations, facts.counts
    )
}

fn reused(before: &FileFacts, after: &FileFacts) -> usize {
    before.bodies.iter().zip(&after.bodies).filter(|(a, b)| Arc::ptr_eq(&a.body, &b.body)).count()
}

#[test]
fn an_edit_in_a_large_file_gives_the_facts_of_a_fresh_run() {
    let edits = [
        ("return x600 + 1;", "x600 *= 2;\n    return x600;", true),
        ("    return x7 + 1;\n", "", true),
        ("return x1099 + 1;", "return = ;", true),
        ("return x600 + 1;", "\n#define gap_ms gap_us\n", false),
        ("return x600 + 1;", "} double extra(void) {", false),
        ("return x600 + 1;", "/* unclosed", false),
        ("f600(double gap_ms)\n{", "f600(double gap_ms)\n{ /* unit: m */", false),
        ("double f600(", "static double f600(", false),
    ];
    let (watching, text) = (frontend(), large_file());
    lower(&watching, &text);
    for (old, new, is_local) in edits {
        let before = lower(&watching, &text);
        let edited = text.replace(old, new);
        let after = lower(&watching, &edited);
        assert!(described(&after) == described(&lower(&frontend(), &edited)), "{new}");
        assert_eq!(reused(&before, &after) > 500, is_local, "{new}");
    }
}

#[test]
fn comments_and_moved_lines_change_no_body() {
    let text =
        "struct { double at; } s; double f(double v, double t_s) { s.at += v * t_s; return s.at; }";
    let moved = format!("/* A note. */\n\n{}", text.replace("; ", ";\n"));
    let [before, after] =
        [text, &moved].map(|text| lower(&frontend(), text).bodies[0].body.fingerprint);
    assert_eq!(before, after);
}

#[test]
fn every_span_of_a_mangled_file_lies_in_the_file() {
    let sample = r#"#define D2R (3.14159 / 180) // [rad]
#define MS_TO_US(x) ((x) * 1000)
typedef struct { $m double at[3]; union { int é_ms; }; float (*read)(int gap_us /* µs */); } unit_t;
enum { SLOT /* (K) */ = 10 }; static const double RAD2DEG = 57.3; unit_t all[2] = { { .at = { 1, 2 } } };
/** @param t [°C] heat */ double f(unit_t *u, double t, int n) { double v[2] = { t, t + 273.15 };
for (int i = 0; i < n; i++) switch (i) { case 1: u->at[i] *= D2R; break; default: t = n ? pow(v[1], 4) : ($f)25.4; }
while (t > sizeof *u) t -= u->read(MS_TO_US(u->é_ms)) % n << 3; return ({ sin(t / v[SLOT]); }); }"#;
    let (frontend, pieces) =
        (frontend(), sample.split_inclusive([' ', '(', ')', ';', '\n']).collect::<Vec<_>>());
    for seed in 0..3000u64 {
        let mut mangled = pieces.clone();
        for step in 0..1 + seed % 4 {
            let pick = |salt: u64| (Id::of(&(seed, step, salt)).0 % pieces.len() as u64) as usize;
            mangled[pick(0)] = if pick(1) % 3 == 0 { "" } else { pieces[pick(2)] };
        }
        let text = mangled.concat();
        let facts = lower(&frontend, &text);
        let sites = facts.bodies.iter().flat_map(|body| &body.sites.constraints);
        for span in sites.flat_map(|site| [site.found, site.expected]) {
            assert!(text.get(span.start as usize..span.end as usize).is_some(), "{text}");
        }
    }
}
