//! The commands on C++. What is found in it is tested by `tests/cases`.

use crate::project::{Project, findings};

pub const MOTOR_HEADER: &str = "namespace drive {
constexpr int kTimeoutMs = 250;
class API Motor {
public:
    void start();
    void size();
    double push(double step) { return m_gain * step + m_bias; }
private:
    long m_period_us;
    double m_reach; // unit: m
    double m_area;
    double m_gain, m_bias;
};
}
";

/// With [`MOTOR_HEADER`], this has one warning, on line 3.
pub const MOTOR: &str = "#include \"motor.hpp\"
using namespace drive;
void Motor::start() { m_period_us = kTimeoutMs; }
void Motor::size() { m_area = m_reach * m_reach; }
";

pub fn motor() -> Project {
    Project::new(&[("motor.hpp", MOTOR_HEADER), ("motor.cpp", MOTOR)])
}

fn read(project: &Project, name: &str) -> String {
    std::fs::read_to_string(project.path(name)).unwrap()
}

#[track_caller]
fn assert_prints(project: &Project, arguments: &str, parts: &[&str]) {
    let run = project.run(arguments);
    for part in parts {
        assert!(run.stdout.contains(part), "no `{part}` in:\n{run}");
    }
}

#[test]
fn infer_suggest_and_why_know_members() {
    let project = motor();
    assert_prints(
        &project,
        "infer",
        &["variable drive::kTimeoutMs: ms (stated)\n", "field Motor.m_area: m^2\n"],
    );
    assert_prints(&project, "suggest", &["field Motor.m_"]);
    assert_prints(
        &project,
        "why motor.cpp:3",
        &["`m_period_us` is in us, from its name", "`kTimeoutMs` is in ms, from its", "Reported"],
    );
}

#[test]
fn fixes_and_annotations_are_written() {
    let project = motor();
    assert_eq!(project.run("check --fix --fix-warnings").status, 0);
    assert!(read(&project, "motor.cpp").contains("m_period_us = kTimeoutMs * 1000"));
    project.run("infer --write");
    assert_eq!(
        read(&project, "motor.hpp"),
        MOTOR_HEADER.replace("m_area;", "m_area; /* unit: m^2 */")
    );
}

#[test]
fn no_fix_changes_which_overload_is_called() {
    let text = "void nap(int pause /* unit: us */);\n\
                void nap(double pause /* unit: s */);\n\
                void lift(short by /* unit: m */);\n\
                void lift(int by /* unit: km */);\n\
                void f(short gap /* unit: mm */) { lift(gap); }\n\
                void g(int gap /* unit: ms */) { nap(gap); }\n";
    let project = Project::new(&[("a.cpp", text)]);
    let report = project.run("check --format json").json();
    let [narrow, same] = Vec::from_iter(findings(&report))[..] else { panic!("{report}") };
    // `gap / 1000` is an `int`, which the other `lift` would take.
    assert!(narrow["no_fix"].as_str().is_some_and(|it| it.contains("type")), "{narrow}");
    assert_eq!(same["fixes"][0]["edits"][0]["text"], " * 1000");
    project.run("check --fix");
    assert_eq!(read(&project, "a.cpp"), text.replace("nap(gap)", "nap(gap * 1000)"));
}

#[test]
fn generated_mavlink_headers_state_their_units() {
    let header = "MAVPACKED(\ntypedef struct __mavlink_fix_t {\n\
                  int32_t lat; /*< [degE7] Latitude*/\n\
                  uint16_t hdg; /*< [cdeg] Course, 0.0..359.99 degrees*/\n\
                  }) mavlink_fix_t;\n\n\
                  /**\n * @brief Get field alt from fix message\n *\n * @return [mm] Altitude\n */\n\
                  static inline int32_t mavlink_msg_fix_get_alt(const mavlink_message_t* msg)\n\
                  {\n    return _MAV_RETURN_int32_t(msg, 12);\n}\n";
    let user = "#include \"mavlink_msg_fix.h\"\n\
                void take(const mavlink_message_t *msg, mavlink_fix_t *fix) {\n\
                double latitude_deg = fix->lat;\n\
                float heading_deg = fix->hdg;\n\
                float height_m = mavlink_msg_fix_get_alt(msg);\n\
                latitude_deg = fix->lat * 1e-7;\n\
                heading_deg = fix->hdg / 100.0f;\n}\n";
    for name in ["link.c", "link.cpp"] {
        let project = Project::new(&[("mavlink_msg_fix.h", header), (name, user)]);
        assert_eq!(project.findings(""), [3, 4, 5].map(|line| format!("{name}:{line}")));
    }
}

#[test]
fn a_message_is_read_however_it_was_saved() {
    let node = "#include <rover/Pause.h>\nvoid f(const rover::Pause &it) { usleep(it.length); }\n";
    let project = Project::new(&[("node.cpp", node)]);
    let text = "\u{feff}# Durée\r\nuint32\u{a0}length\u{a0}# [ms]\r\n";
    for bytes in [text.into(), Vec::from_iter(text.encode_utf16().flat_map(u16::to_le_bytes))] {
        project.write("rover/msg/Pause.msg", bytes);
        assert_eq!(project.findings(""), ["node.cpp:2"]);
    }
}

#[test]
fn a_file_that_is_cut_off_anywhere_costs_only_itself() {
    let whole = MOTOR_HEADER.to_owned()
        + "template <class T> auto f(std::vector<T> all) -> T {\n\
           for (auto &[a, b] : all) g([&](T x) { return x * 2ms; }, R\"(text)\");\n}\n";
    let project = motor();
    for end in 0..whole.len() {
        project.write(&format!("cut/{end}.cpp"), whole[..end].replace("drive", "cut"));
    }
    let run = project.run("check --format json");
    assert_eq!(crate::project::places(&run.json()), ["motor.cpp:3"]);
    assert_eq!(run.status, 1);
}
