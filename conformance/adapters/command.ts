// The adapter protocol, as docs/vectors.md describes it.
import { InputError } from "../../lib/rule/input_error.ts";
import { anything, integer, list, object, optional, record, text } from "../../lib/text/shape.ts";
import { type Answer, type Implementation, NoAnswer } from "../run.ts";
import { fieldValue, findingKeys, md5, verdict } from "../suite.ts";
import { runProcess, withInputFile } from "./process.ts";

const PROTOCOL_VERSION = 1;
/** What a shell exits with when it can't find or run a command. */
const SHELL_FAILURES = [126, 127, 9009];

const answerShape = object({
  skip: optional(text),
  message: optional(text),
  verdict: optional(verdict),
  fields: optional(record((value, path) => list(fieldValue)(Array.isArray(value) ? value : [value], path))),
  findings: optional(list(object({ ...findingKeys, message: optional(text) }))),
  pictures: optional(integer(0)),
  md5: optional(md5),
  profiles: optional(list(record(anything))),
});

/** An implementation behind a shell command, which is run once for each vector. */
export function commandAdapter(command: string, seconds: number): Implementation {
  return {
    name: command,
    answer: (vector, bytes) =>
      withInputFile(vector, bytes, async (path) => {
        const { id, standard, clause, profile, undecodable, input: { format }, options = {} } = vector;
        const request = {
          protocolVersion: PROTOCOL_VERSION,
          id,
          standard,
          clause,
          profile,
          format,
          path,
          options,
          undecodable,
        };
        const { status, stdout, stderr } = await runProcess(
          command,
          undefined,
          seconds,
          `${JSON.stringify(request)}\n`,
        );
        const lastWords = stderr.trim().split("\n").at(-1)!.slice(0, 200);
        if (SHELL_FAILURES.includes(status)) throw new InputError(`Can't run the adapter "${command}": ${lastWords}.`);
        if (status !== 0) throw new NoAnswer(`it exited with status ${status}${lastWords && `: ${lastWords}`}`);
        return parseAnswer(stdout);
      }),
  };
}

function parseAnswer(reply: string): Answer {
  try {
    return answerShape(JSON.parse(reply.trim()), "");
  } catch (error) {
    if (error instanceof InputError) throw new NoAnswer(`its answer is wrong: ${error.message}`);
    throw new NoAnswer(`its answer is not JSON: ${JSON.stringify(reply.slice(0, 60))}`);
  }
}
