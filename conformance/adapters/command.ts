// The adapter protocol, as docs/adapters.md describes it.
import { InputError } from "../../lib/rule/input_error.ts";
import { anything, integer, list, object, optional, record, text } from "../../lib/text/shape.ts";
import { filesBeside } from "../input_files.ts";
import { type Answer, type Implementation, NoAnswer } from "../run.ts";
import { fieldValue, findingKeys, md5, protocolVersionOf, type Vector, verdict } from "../suite.ts";
import { type Finished, runProcess, withInputFile } from "./process.ts";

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
  pictureMd5s: optional(list(md5)),
  profiles: optional(list(record(anything))),
});

/** An implementation behind a shell command, which is run once for each vector and speaks this protocol version. */
export function commandAdapter(command: string, seconds: number, protocolVersion: number): Implementation {
  const ask = (request: object): Promise<Finished> =>
    runProcess(command, undefined, seconds, `${JSON.stringify(request)}\n`);
  return {
    name: command,
    readsPackages: protocolVersion >= 2,
    async answer(vector, bytes) {
      const needed = protocolVersionOf(vector);
      if (needed > protocolVersion) return { skip: `it needs --protocol ${needed}` };
      if (filesBeside(vector.input).length < Object.keys(vector.input.files ?? {}).length) {
        return { skip: "a file of its package can't be stored under its name" };
      }
      return await withInputFile(vector, bytes, async (path) => {
        const { id, standard, clause, profile, input: { format }, options = {} } = vector;
        const request = { protocolVersion, id, standard, clause, profile, format, path, options };
        const hints = decodingHints(vector);
        let finished = await ask({ ...request, ...hints });
        // An adapter that was written for version 1 may refuse a key that it does not know.
        if (finished.status !== 0 && protocolVersion === 1 && Object.values(hints).some((hint) => hint !== undefined)) {
          finished = await ask(request);
        }
        const { status, stdout, stderr } = finished;
        const lastWords = stderr.trim().split("\n").at(-1)!.slice(0, 200);
        if (SHELL_FAILURES.includes(status)) throw new InputError(`Can't run the adapter "${command}": ${lastWords}.`);
        if (status !== 0) throw new NoAnswer(`it exited with status ${status}${lastWords && `: ${lastWords}`}`);
        return parseAnswer(stdout);
      });
    },
  };
}

function decodingHints({ undecodable, expect }: Vector): object {
  return { undecodable, perPicture: expect.pictureMd5s && true, allLayers: expect.allLayers };
}

function parseAnswer(reply: string): Answer {
  try {
    return answerShape(JSON.parse(reply.trim()), "");
  } catch (error) {
    if (error instanceof InputError) throw new NoAnswer(`its answer is wrong: ${error.message}`);
    throw new NoAnswer(`its answer is not JSON: ${JSON.stringify(reply.slice(0, 60))}`);
  }
}
