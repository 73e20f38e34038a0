import type { Offer, Place } from "./places.ts";

/** A completion script for PowerShell. Where it offers nothing, PowerShell offers paths. */
export function powerShellScript(places: Place[]): string {
  return `Register-ArgumentCompleter -Native -CommandName codeclint -ScriptBlock {
  param($word, $line, $cursor)
  $places = @{
${places.map(entry).join("\n")}
  }
  $place, $previous = 'codeclint', ''
  foreach ($element in $line.CommandElements | Select-Object -Skip 1) {
    if ($element.Extent.EndOffset -ge $cursor) { break }
    $previous = $element.Extent.Text
    if ($places.ContainsKey("$place $previous")) { $place = "$place $previous" }
  }
  $here, $prefix = $places[$place], ''
  if ($word -match '^(--[^=]+)=(.*)') { $previous, $prefix, $word = $Matches[1], "$($Matches[1])=", $Matches[2] }
  $option = $here.Options | Where-Object { $_.Flags -ccontains $previous -and $_.ContainsKey('Words') }
  $offers = if ($option) {
    $option.Words | ForEach-Object { @{ Text = $_; Help = $_ } }
  } elseif ($word.StartsWith('-')) {
    $here.Options | ForEach-Object { @{ Text = $_.Flags[0]; Help = $_.Help } }
  } else {
    $here.Words | ForEach-Object { @{ Text = $_; Help = if ($here.Help[$_]) { $here.Help[$_] } else { $_ } } }
  }
  $offers | Where-Object { $_.Text.StartsWith($word) } | ForEach-Object {
    [System.Management.Automation.CompletionResult]::new($prefix + $_.Text, $_.Text, 'ParameterValue', $_.Help)
  }
}
`;
}

function entry({ path, commands, options, operand }: Place): string {
  const rows = options.map(({ flags, help, value }) =>
    `@{ Flags = ${list(flags)}; Help = ${quoted(help)}${value ? `; Words = ${list(value)}` : ""} }`
  );
  return `    ${quoted(path)} = @{
      Words = ${list(operand)}
      Help = @{ ${commands.map(({ word, help }) => `${quoted(word)} = ${quoted(help)}`).join("; ")} }
      Options = @(
        ${rows.join("\n        ")}
      )
    }`;
}

function list(offer: Offer): string {
  return `@(${typeof offer === "string" ? "" : offer.map(quoted).join(", ")})`;
}

/** PowerShell reads a program's output in the console's code page, so the script is all ASCII. */
function quoted(text: string): string {
  return `'${text.normalize("NFKD").replace(/[^ -~]/g, "?").replaceAll("'", "''")}'`;
}
