# All the C is one program, so the hooks check every tracked file and not only the staged ones.
- id: unitlint
  name: unitlint
  description: Find unit mistakes
  entry: unitlint check --tracked
  language: rust
  files: '(?i)(\.([ch](pp|xx)?|cc|hh|ino|msg|xls[xmb]?|ods|hm|pacioli|mgen|dl)|(^|/)unitlint\.toml)$'
  pass_filenames: false

- id: unitlint-system
  name: unitlint
  description: Find unit mistakes, with the unitlint that is on the PATH
  entry: unitlint check --tracked
  language: system
  files: '(?i)(\.([ch](pp|xx)?|cc|hh|ino|msg|xls[xmb]?|ods|hm|pacioli|mgen|dl)|(^|/)unitlint\.toml)$'
  pass_filenames: false
