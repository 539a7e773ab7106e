simulator:
  command: [python, bowl.py]
  templates: {x.txt: template.txt}
  outputs:
    f: "f ="
    g: {after: "g =", column: 1}
    both: {function: "add(%f%, %g%)"}
  output_files: [console.txt]
  log_files: [console.txt]
  error_messages: ["** ERROR"]
  time_limit_s: 60
  jobs: 1
  functions: {half: "multiply(%x%, 0.5)"}
  constants: {offset: 1}
  copy_in: [prices.yaml]
  keep_folders: false
  folder: .
  number_format: double
  comma: decimal
variables:
  x: {range: [0, 5], step: 1}
objectives: {f: min}
algorithm: mesh
