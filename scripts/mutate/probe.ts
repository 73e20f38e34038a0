// Loaded before a test file, to record which mutants each of its tests could notice.
import process from "node:process";

/** What a test file did without a mutation. */
export interface Survey {
  cpuSeconds: number;
  /** The mutants that make a difference while modules load, and so to any test. */
  loading: string[];
  tests: { name: string; passed: boolean; cpuSeconds: number; mutants: string[] }[];
}

const tests: Survey["tests"] = [];
const loading = new Set<string>();
let noticed = loading;

function cpuSeconds(): number {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1e6;
}

function mutationProbe(id: string, value: unknown, mutant?: () => unknown): unknown {
  try {
    if (!noticed.has(id) && !(mutant && Object.is(mutant(), value))) noticed.add(id);
  } catch {
    noticed.add(id);
  }
  return value;
}

const register = Deno.test;
function test(...parts: unknown[]): void {
  const definition: Deno.TestDefinition = Object.assign(
    {},
    ...parts.map((part) =>
      typeof part === "string" ? { name: part } : typeof part === "function" ? { fn: part } : part
    ),
  );
  register({
    ...definition,
    async fn(context): Promise<void> {
      const start = cpuSeconds();
      let passed = false;
      noticed = new Set();
      try {
        await definition.fn(context);
        passed = true;
      } finally {
        tests.push({ name: definition.name, passed, cpuSeconds: cpuSeconds() - start, mutants: [...noticed] });
      }
    },
  });
}

Object.assign(globalThis, { mutationProbe });
Object.assign(Deno, { test });
addEventListener("unload", () => {
  const survey: Survey = { cpuSeconds: cpuSeconds(), loading: [...loading], tests };
  Deno.writeTextFileSync("survey.json", JSON.stringify(survey));
});
