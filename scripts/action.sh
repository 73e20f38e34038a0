#!/usr/bin/env bash
# The step of action.yml. It turns the inputs into arguments without evaluating them, and suits the bash 3.2 of macOS.
# shellcheck disable=SC2317,SC2329 # each_line calls the functions.
set -euo pipefail

args=()

# Calls the command after the first argument with each of that argument's lines, without the space around it.
each_line() {
  local line
  while read -r line; do
    if [[ -n $line ]]; then "${@:2}" "$line"; fi
  done < <(tr '\r' '\n' <<<"$1")
}

add_option() { args+=("--$1=$2"); }

add_argument() { args+=("$1"); }

# A name that exists is taken as it is. A pattern that matches nothing stays, so that it is reported as missing.
add_path() {
  local IFS=
  # shellcheck disable=SC2206 # With an empty IFS, this expands wildcards and nothing else.
  if [[ -e $1 || $1 == *://* ]]; then args+=("$1"); else args+=($1); fi
}

case $CODECLINT_STRICT in
  true | True | TRUE) args+=(--strict) ;;
  false | False | FALSE | "") ;;
  *)
    echo "::error::The input strict must be true or false."
    exit 2
    ;;
esac
each_line "$CODECLINT_REQUIRE" add_option require
each_line "$CODECLINT_FAIL_ON" add_option fail-on
each_line "$CODECLINT_CONFIG" add_option config
each_line "$CODECLINT_BASELINE" add_option baseline
each_line "$CODECLINT_FORMAT" add_option format
each_line "$CODECLINT_OUTPUT" add_option output
each_line "$CODECLINT_ARGS" add_argument
args+=(--)
each_line "$CODECLINT_PATHS" add_path

# The deno.json and package.json of the repository that is being checked must have no say.
status=0
codeclint-deno run --quiet --allow-all --no-config --no-lock --node-modules-dir=none \
  "$GITHUB_ACTION_PATH/cli/main.ts" validate "${args[@]}" || status=$?
verdicts=(pass fail)
echo "verdict=${verdicts[status]:-unreadable}" >>"$GITHUB_OUTPUT"
exit "$status"
