import { listOr } from "../../lib/rule/expect.ts";
import { suggestion } from "../../lib/rule/input_error.ts";
import { type Arguments, type Command, type CommandGroup, UsageError } from "../command.ts";
import { bashScript } from "../completions/bash.ts";
import { fishScript } from "../completions/fish.ts";
import { type Place, placesOf } from "../completions/places.ts";
import { powerShellScript } from "../completions/powershell.ts";
import { zshScript } from "../completions/zsh.ts";
import { print } from "../host/terminal.ts";

const SHELLS: Readonly<Record<string, (places: Place[]) => string>> = {
  bash: bashScript,
  zsh: zshScript,
  fish: fishScript,
  powershell: powerShellScript,
};

/** The command that completes the commands of `root`. */
export function completionsCommand(root: CommandGroup): Command {
  const shells = Object.keys(SHELLS);
  return {
    summary: "Print a script that completes commands and options in a shell.",
    operands: shells.join("|"),
    maxOperands: 1,
    options: {},
    details: `
Add the line for your shell to its start-up file:
  source <(codeclint completions bash)                                 # ~/.bashrc
  source <(codeclint completions zsh)                                  # ~/.zshrc, after compinit
  codeclint completions fish | source                                  # ~/.config/fish/config.fish
  codeclint completions powershell | Out-String | Invoke-Expression    # $PROFILE`,

    async run({ operands: [shell = ""] }: Arguments): Promise<void> {
      if (!shells.includes(shell)) {
        throw new UsageError(`Name a shell: ${listOr(shells)}.${shell && suggestion(shell, shells)}`);
      }
      print(SHELLS[shell](await placesOf(root)));
    },
  };
}
