//! End-to-end tests of the inputs front end.

mod random;
mod readers;

use std::fs;

use self::readers::{Case, Outcome, assert_read};
use crate::project::{Project, diagnostics, repository};

fn text(path: &str) -> String {
    fs::read_to_string(repository().join(path)).unwrap()
}

fn case(description: &str, show: &str, files: Vec<Vec<u8>>) -> Case {
    let name = description.split_once(' ').unwrap().0.into();
    Case { name, description: description.into(), show: show.into(), files }
}

/// C that shows each of these members, which have spaces between them.
fn show(members: &str) -> String {
    members.split_whitespace().map(|member| format!("show(data.{member}); ")).collect()
}

/// Reads files with the description of the manual's example.
fn assert_flash(files: Vec<(Vec<u8>, Outcome)>) {
    let show =
        "show(data.layers); for (int i = 0; i < data.layers; i++) { show(data.thickness[i]); }"
            .to_owned()
            + &show("radii[0] radii[1] furnace.temperature furnace.purge pulse half_rise");
    let (files, expected): (Vec<_>, Vec<_>) = files.into_iter().unzip();
    assert_read(&[case(&text("examples/inputs/flash.mgen"), &show, files)], &expected);
}

#[test]
fn the_fields_of_the_papers_figure_are_read_in_order_and_in_si() {
    let description = "ivals :
  nlayer : the @number of layers (2 or 3)
  lams   : conductivity of each of @nlayer (in @W m^-2 K^-1).
  kappas : radius of
    - sample (in @cm)
    - laser (in @mm)
    - measuring (in @mm)
  rs    : losses in @W m^-2 K^-1
    - front
    - rear
    - side
  cps   : heat capacities in @J kg^-1 K^-1
    - front
    - rear
    - side
  tflash : duration in @ms
";
    let show = show(
        "nlayer lams[0] lams[1] kappas[0] kappas[1] kappas[2] rs[0] rs[1] rs[2] cps[0] cps[1] cps[2] tflash",
    );
    let data = "2  11 12  1 2 30  7 8 9  4.1 5.1 5.7  3";
    let values = vec![2.0, 11.0, 12.0, 0.01, 0.002, 0.03, 7.0, 8.0, 9.0, 4.1, 5.1, 5.7, 0.003];
    assert_read(&[case(description, &show, vec![data.into()])], &[Ok(values)]);
}

#[test]
fn all_readers_give_the_right_values_on_random_descriptions() {
    let (cases, values): (Vec<_>, Vec<_>) = (0..30).map(random::case).unzip();
    assert_read(&cases, &values.into_iter().map(Ok).collect::<Vec<_>>());
}

#[test]
fn a_data_file_may_be_saved_and_spelled_in_many_ways() {
    let plain = text("examples/inputs/flash.dat");
    let wide = |unit: fn(u16) -> [u8; 2]| {
        format!("\u{feff}{plain}\u{a0}").encode_utf16().flat_map(unit).collect()
    };
    let files = [
        plain.clone().into(),
        format!("\u{feff}\r\n{}", plain.replace('\n', "\r\n\r\n")).into(),
        plain.replace('\n', "\r").replace(' ', "\t\u{c}\u{a0}\u{3000}").into(),
        wide(u16::to_le_bytes),
        wide(u16::to_be_bytes),
        "2.0 +1.5 .5 125e\u{2212}2 4. 4.0D2 1.2d-1 6E-01 0085".into(),
        "2 0.15+001 5.-001 1.25 4 400 .12+000 0.6 0.85+002".into(),
    ];
    let values = vec![2.0, 0.0015, 0.0005, 0.0125, 0.004, 673.15, 2e-6, 0.0006, 0.085];
    let mut files: Vec<_> = files.map(|file| (file, Ok(values.clone()))).into();
    files.push((
        "0 100 1000 -273 0 0 0".into(),
        Ok(vec![0.0, 1.0, 1.0, 273.15 - 273.0, 0.0, 0.0, 0.0]),
    ));
    assert_flash(files);
}

#[test]
fn bad_data_is_refused_with_its_line_and_field() {
    let plain = text("examples/inputs/flash.dat");
    let manual = text("docs/inputs.md");
    let shown = manual.lines().filter_map(|line| line.strip_prefix("flash.dat, "));
    let edits = [
        ("1.5", "1,5"),
        ("1.25 4", "1.25,4"),
        ("0.6", "nan"),
        ("2\n", "2.5\n"),
        ("2\n", "-2\n"),
        ("2\n", "2e6\n"),
        (" 85", ""),
        ("85\n", "85\n7"),
    ];
    assert_eq!(shown.clone().count(), edits.len());
    let others = [
        ((&*plain, ""), "line 1: layers: too few numbers: the file ends here"),
        (("2\n", "\r\n\r1e300\n"), "line 3: layers: '1e300' is too large"),
        (("0.6", "1e999"), "line 5: pulse: '1e999' is too large"),
        ((" 4\n", " 0x10\n"), "line 3: radii, element 2: '0x10' is not a number"),
        (("400", "4_00"), "line 4: furnace.temperature: '4_00' is not a number"),
        (("400", "4e"), "line 4: furnace.temperature: '4e' is not a number"),
        (
            ("400", "400,"),
            "line 4: furnace.temperature: '400,' has a comma; put spaces between numbers, and nothing between thousands",
        ),
        (("400", "2024-001"), "line 4: furnace.temperature: '2024-001' is not a number"),
        (("400", "1.0-2.0"), "line 4: furnace.temperature: '1.0-2.0' is not a number"),
        (("400", "%s%n"), "line 4: furnace.temperature: '%s%n' is not a number"),
        (("400", "."), "line 4: furnace.temperature: '.' is not a number"),
    ];
    let file = |((old, new), message): ((&str, &str), &str)| {
        (plain.replacen(old, new, 1).into(), Err(message.into()))
    };
    assert_flash(edits.into_iter().zip(shown).chain(others).map(file).collect());
}

#[test]
fn a_long_fixed_array_costs_no_more_than_its_file() {
    let description = "long_one :\n  x : @1000000000 of @s, @km\n";
    let message = "line 2: x, element 4: too few numbers: the file ends here";
    let case = case(description, &show("x.item0 x.rest[0]"), vec!["1 2\n3".into()]);
    assert_read(&[case], &[Err(message.into())]);
}

#[test]
fn keywords_and_the_readers_own_names_work_as_fields() {
    let names = "lambda lambda_ class end int float list self mro l errno unix data result path \
                 out in i count line unit read error builtins dataclass for";
    let mut description = "result :\n  if :\n    while : @number\n".to_owned();
    let mut members = "if_.while_".to_owned();
    for name in names.split_whitespace() {
        description += &format!("  {name} : @if.while of @km\n");
        let is_reserved = ["int", "float", "errno", "unix", "for"].contains(&name);
        members += &format!(" {name}{}[0]", if is_reserved { "_" } else { "" });
    }
    let numbers = 1..=names.split_whitespace().count() as u32;
    let data: String = numbers.clone().map(|number| format!(" {number}")).collect();
    let values = std::iter::once(1.0).chain(numbers.map(|it| f64::from(it) * 1000.0)).collect();
    let case = case(&description, &show(&members), vec![format!("1{data}").into()]);
    assert_read(&[case], &[Ok(values)]);
}

#[test]
fn prose_never_becomes_code() {
    let prose = "*/ oops /* \"\"\" ''' %{ ... ??/ «name» # type: oops \u{2028}oops\u{c}oops\0 \u{202e} unit: kg \\";
    let description = format!(
        "odd : {prose}\n  x : in @km, {prose}\n  y : @s, {prose}\n    - {prose}\n  z : {prose}\n    w : @m\n"
    );
    let case = case(&description, &show("x y[0] z.w"), vec!["1 2 3".into()]);
    assert_read(&[case], &[Ok(vec![1000.0, 2.0, 3.0])]);
}

#[test]
fn check_follows_units_from_the_data_file_into_c() {
    let example = |name: &'static str| (name, text(&format!("examples/inputs/{name}")));
    let [description, program] = ["flash.mgen", "diffusivity.c"].map(example);
    let project = Project::new(&[(description.0, &description.1), (program.0, &program.1)]);
    let manual = text("docs/inputs.md");
    assert!(manual.contains(&description.1));
    assert_eq!(project.run("generate flash.mgen --language c --output flash.h").status, 0);
    let run = project.run("check --format concise");
    assert!(manual.contains(run.stdout.lines().next().unwrap()), "{run}");
    assert_eq!(project.findings(""), ["diffusivity.c:27"]);

    let mended = program.1.replace("run.pulse;", "run.pulse * 1000;");
    project.write(program.0, mended.replace("depth +=", "depth += run->furnace.purge +"));
    assert_eq!(project.findings(""), ["diffusivity.c:14"]);
}

#[test]
fn infer_lists_each_element_of_an_array_of_mixed_units() {
    let description = "a :\n  n : @number\n  x :\n    - in @mm\n    - in @s\n  y : @n of @kg, @K\n";
    let listing = Project::new(&[("a.mgen", description)]).run("infer --format json").json();
    let declarations = listing["declarations"].as_array().unwrap().iter();
    let mut listed: Vec<_> =
        declarations.map(|it| format!("{} {}", it["name"], it["unit"]).replace('"', "")).collect();
    listed.sort();
    assert_eq!(listed, ["n 1", "x[1] mm", "x[2] s", "y[1] kg", "y[2..] K"]);
}

#[test]
fn generate_writes_nothing_after_an_error_but_goes_on_after_a_warning() {
    let project = Project::new(&[
        ("unitlint.toml", "[units]\nrod = \"5 m\"\n"),
        ("bad.mgen", "a :\n  x : length\n"),
        ("vague.mgen", "a :\n  x : @rod min\n"),
    ]);
    let run = project.run("generate bad.mgen --language c --output a.h");
    assert!(
        run.status == 1 && run.stderr.starts_with("bad.mgen:2:3: error[missing-unit]"),
        "{run}"
    );
    assert!(!project.path("a.h").exists());
    let run = project.run("generate vague.mgen --language python");
    assert!(run.status == 0 && run.stderr.contains("ambiguous-unit"), "{run}");
    assert!(run.stdout.contains("_Unit(times=5)"), "{run}");
    assert_eq!(project.run("generate absent.mgen --language c").status, 2);
    assert_eq!(project.run("generate vague.mgen --language c --output ./vague.mgen").status, 2);
}

#[test]
fn each_code_is_raised_by_its_example_and_not_by_its_cure() {
    let page = text("docs/input-codes.md");
    let sections: Vec<_> = page.split("\n## ").skip(1).collect();
    assert_eq!(sections.len(), 5);
    for section in sections {
        let blocks = section.split("```mgen\n").skip(1).map(|it| it.split("```").next().unwrap());
        let codes = |block| {
            let report = Project::new(&[("a.mgen", block)]).run("check --format json").json();
            diagnostics(&report).iter().map(|it| it["code"].clone()).collect::<Vec<_>>()
        };
        let code = section.lines().next().unwrap();
        assert_eq!(blocks.map(codes).collect::<Vec<_>>(), [vec![code], vec![]]);
    }
}
