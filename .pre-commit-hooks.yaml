# All the C is one program, so the hooks check the whole project and not only the staged files.
- id: unitlint
  name: unitlint
  description: Find unit mistakes
  entry: unitlint check
  language: rust
  files: '(?i)(\.(c|h|xls[xmb]?|ods|hm|pacioli|mgen|dl)|(^|/)unitlint\.toml)$'
  pass_filenames: false

- id: unitlint-system
  name: unitlint
  description: Find unit mistakes, with the unitlint that is on the PATH
  entry: unitlint check
  language: system
  files: '(?i)(\.(c|h|xls[xmb]?|ods|hm|pacioli|mgen|dl)|(^|/)unitlint\.toml)$'
  pass_filenames: false
