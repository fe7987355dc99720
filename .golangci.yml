version: "2"

linters:
  default: standard
  enable:
    - copyloopvar
    - depguard
    - durationcheck
    - errorlint
    - gocritic
    - nilerr
    - nolintlint
    - revive
    - unconvert
    - usetesting
    - wastedassign
  settings:
    depguard:
      rules:
        # The verifier must share no code with what it judges.
        verifier:
          list-mode: strict
          files: ["**/internal/verify/*.go", "!$test"]
          allow: [$gostd, github.com/packbound/packbound/model]
    nolintlint:
      require-explanation: true
      require-specific: true
  exclusions:
    presets: [std-error-handling]
    rules:
      # A method that satisfies fmt.Stringer or error needs no comment.
      - linters: [revive]
        text: 'exported method \w+\.(String|Error) should have comment'

formatters:
  enable: [gofmt]

issues:
  max-issues-per-linter: 0
  max-same-issues: 0
