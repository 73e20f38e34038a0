import { type CompletedOption, type Offer, type Place, quoted } from "./places.ts";

/** A completion script for zsh. It can be sourced, or saved as _codeclint in a folder of $fpath. */
export function zshScript(places: Place[]): string {
  return `#compdef codeclint

${places.map(completer).join("\n\n")}

if [[ $funcstack[1] == _codeclint ]]; then _codeclint "$@"; else compdef _codeclint codeclint; fi
`;
}

function functionName(path: string): string {
  return `_${path.replace(/\W/g, "_")}`;
}

function completer({ path, commands, options, operand }: Place): string {
  const call = (flags: string, operands: string[]): string =>
    [`_arguments ${flags}`, ...[...options.flatMap(optionSpecs), ...operands].map(quoted)].join(" \\\n    ");
  if (commands.length === 0) {
    return `${functionName(path)}() {\n  ${call("-s -S", [`*:operand:${action(operand)}`])}\n}`;
  }
  return `${functionName(path)}() {
  local curcontext=$curcontext state state_descr line
  local -A opt_args
  local -a commands=(
    ${commands.map(({ word, help }) => quoted(`${word}:${help}`)).join("\n    ")}
  )
  ${call("-s -C", ["1:command:->command", "*::argument:->argument"])} && return
  case $state:$line[1] in
    command:*) _describe command commands ;;
    ${commands.map(({ word }) => `argument:${word}) ${functionName(`${path} ${word}`)} ;;`).join("\n    ")}
  esac
}`;
}

function optionSpecs({ name, flags, help, value }: CompletedOption): string[] {
  const description = `[${help.replace(/[[\]\\]/g, "\\$&")}]`;
  return flags.map((flag) =>
    value ? `*${flag}${flag.startsWith("--") ? "=" : "+"}${description}:${name}:${action(value)}` : flag + description
  );
}

function action(offer: Offer): string {
  if (typeof offer === "string") return offer === "files" ? "_files" : "_files -/";
  return offer.length > 0 ? `(${offer.join(" ")})` : " ";
}
