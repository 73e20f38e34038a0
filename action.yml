name: codeclint
description: Check HEVC, AV1, HDR10, HDR10+ and Dolby Vision against their standards.
branding:
  icon: check-circle
  color: green

inputs:
  paths:
    description: Files, folders, manifests or URLs, one on each line. A path may have the wildcards * and ?.
    required: true
  require:
    description: Targets to meet, such as hdr10 or dovi:8.1, one on each line.
    default: ""
  strict:
    description: With true, every "shall" is an error.
    default: "false"
  fail-on:
    description: The lowest severity that fails the step. One of error, warning and info.
    default: ""
  config:
    description: A file to read instead of codeclint.json.
    default: ""
  baseline:
    description: Baselines of known findings to ignore, one on each line.
    default: ""
  format:
    description: The report format. One of github, text, json, junit, sarif and html.
    default: github
  output:
    description: Write the report to this file instead of the log.
    default: ""
  args:
    description: More arguments for codeclint validate, one on each line and without quotes.
    default: ""

outputs:
  verdict:
    description: One of pass, fail and unreadable.
    value: ${{ steps.validate.outputs.verdict }}

runs:
  using: composite
  steps:
    - uses: denoland/setup-deno@v2
      with:
        deno-version: 2.9.6
        # Later steps keep the workflow's own deno.
        deno-binary-name: codeclint-deno
    # Inputs reach the script only as variables, so a shell never reads them as code.
    - id: validate
      shell: bash
      run: bash "$GITHUB_ACTION_PATH/scripts/action.sh"
      env:
        CODECLINT_PATHS: ${{ inputs.paths }}
        CODECLINT_REQUIRE: ${{ inputs.require }}
        CODECLINT_STRICT: ${{ inputs.strict }}
        CODECLINT_FAIL_ON: ${{ inputs.fail-on }}
        CODECLINT_CONFIG: ${{ inputs.config }}
        CODECLINT_BASELINE: ${{ inputs.baseline }}
        CODECLINT_FORMAT: ${{ inputs.format }}
        CODECLINT_OUTPUT: ${{ inputs.output }}
        CODECLINT_ARGS: ${{ inputs.args }}
