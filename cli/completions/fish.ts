import type { Offer, Place } from "./places.ts";

/** A completion script for fish. */
export function fishScript(places: Place[]): string {
  return `function __codeclint_at
    set -l place codeclint
    for word in (commandline -opc)[2..-1]
        contains -- "$place $word" ${places.slice(1).map(({ path }) => quoted(path)).join(" ")}
        and set place "$place $word"
    end
    test "$place" = "$argv"
end

complete -c codeclint -e
${places.flatMap(completions).join("\n")}
`;
}

function completions({ path, commands, options, operand }: Place): string[] {
  const operands = commands.map(({ word, help }) => `${offered([word])} -d ${quoted(help)}`);
  return [
    ...(commands.length > 0 ? operands : [offered(operand)]),
    ...options.map(({ name, short, help, value }) =>
      `-l ${name}${short ? ` -s ${short}` : ""}${value ? ` -r ${offered(value)}` : ""} -d ${quoted(help)}`
    ),
  ].map((what) => `complete -c codeclint -n '__codeclint_at ${path}' ${what}`);
}

function offered(offer: Offer): string {
  if (offer === "files") return "-F";
  return `-f -a ${quoted(offer === "folders" ? "(__fish_complete_directories)" : offer.join(" "))}`;
}

function quoted(text: string): string {
  return `'${text.replace(/['\\]/g, "\\$&")}'`;
}
