import { type Offer, type Place, quoted } from "./places.ts";

/** A completion script for bash. It needs no bash-completion package. */
export function bashScript(places: Place[]): string {
  return `_codeclint() {
  local word=\${COMP_WORDS[COMP_CWORD]} previous=\${COMP_WORDS[COMP_CWORD - 1]} place=codeclint offer flags i
  # bash splits --name=value into three words.
  if [[ $word == = ]]; then word=; elif [[ $previous == = ]]; then previous=\${COMP_WORDS[COMP_CWORD - 2]}; fi
  for ((i = 1; i < COMP_CWORD; i++)); do
    case "$place \${COMP_WORDS[i]}" in
      ${places.slice(1).map(({ path }) => quoted(path)).join("|")}) place+=" \${COMP_WORDS[i]}" ;;
    esac
  done
  case $place in
${places.map(branch).join("\n")}
  esac
  [[ $word == -* ]] && offer=$flags
  COMPREPLY=()
  case $offer in
    /files) ;;
    /folders) compopt +o default -o dirnames 2>/dev/null ;;
    *)
      compopt +o default 2>/dev/null
      COMPREPLY=($(compgen -W "$offer" -- "$word"))
      ;;
  esac
  return 0
}
complete -o default -F _codeclint codeclint
`;
}

function branch({ path, options, operand }: Place): string {
  const values = options.flatMap(({ flags, value }) => value ? [`${flags.join("|")}) ${assignment(value)} ;;`] : []);
  return `    ${quoted(path)})
      flags=${quoted(options.map(({ name }) => `--${name}`).join(" "))}
      case $previous in
        ${[...values, `*) ${assignment(operand)} ;;`].join("\n        ")}
      esac
      ;;`;
}

function assignment(offer: Offer): string {
  return `offer=${typeof offer === "string" ? `/${offer}` : quoted(offer.join(" "))}`;
}
