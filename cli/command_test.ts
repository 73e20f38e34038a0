import assert from "node:assert/strict";
import { parseArguments, UsageError } from "./command.ts";

const SPECS = {
  output: { short: "o", value: "FILE", help: "" },
  format: { value: "FORMAT", choices: ["text", "json"], help: "" },
  crop: { short: "c", help: "" },
  deep: { short: "d", help: "" },
};
const parse = (line, stop = false) => parseArguments(line.split(" "), SPECS, stop);

Deno.test("every spelling of an option gives its value", () => {
  for (const line of ["--output a=b", "--output=a=b", "-o a=b", "-oa=b", "-o=a=b", "-cdo a=b", "-coa=b"]) {
    assert.deepEqual([parse(line).text("output"), parse(line).operands], ["a=b", []], line);
  }
  assert.deepEqual(parse("-o - -o -5 --output=-x --output=").all("output"), ["-", "-5", "-x", ""]);
  assert.ok(parse("-cd").has("crop") && parse("-cd").has("deep") && !parse("-c").has("deep"));
});

Deno.test("operands may stand among options, and -- ends the options", () => {
  assert.deepEqual(parse("a -c - -o x b -- -d --").operands, ["a", "-", "b", "-d", "--"]);
  const group = parse("-c -o x convert -d --other", true);
  assert.deepEqual([group.operands, group.has("deep")], [["convert", "-d", "--other"], false]);
});

Deno.test("a wrong option is a usage error that says what to type", () => {
  for (
    const [line, message] of [
      ["--ouput x", 'Unknown option --ouput. Did you mean "--output"?'],
      ["-cx", "Unknown option -x."],
      ["--o x", "Unknown option --o."],
      ["--constructor", "Unknown option --constructor."],
      ["--crop=1", "--crop takes no value."],
      ["-o", "-o needs a value: FILE."],
      ["--output --crop", "--output needs a value: FILE."],
      ["--format jsn", '--format is "jsn"; it must be text or json. Did you mean "json"?'],
    ]
  ) assert.throws(() => parse(line), new UsageError(message));
});

Deno.test("numbers, required options and the one input are checked", () => {
  assert.equal(parse("-o 7").integer("output", 1, 7), 7);
  assert.equal(parse("a").integer("output"), undefined);
  for (const value of ["8", "0", "1.5", "1e0", "x"]) {
    assert.throws(() => parse(`-o ${value}`).integer("output", 1, 7), /whole number from 1 to 7/);
  }
  assert.throws(() => parse("a").required("output"), /--output is required/);
  assert.equal(parse("a").input(), "a");
  assert.throws(() => parse("a b").input(), /Name the input only once/);
  assert.throws(() => parse("-c").input(), /Name an input file/);
});

Deno.test("a word of very many letters is read without recursion", () => {
  assert.equal(parse(`-${"c".repeat(50_000)}`).all("crop").length, 50_000);
});
