import { dirname, join } from "node:path";
import { attempt, type Finished } from "../package/process.ts";
import { type Mutant, mutated, probed } from "./mutants.ts";
import type { Survey } from "./probe.ts";

const MEMORY_KIB = 3 * 2 ** 20;
const SURVEY_CPU_SECONDS = 300;
/** For a mutant that waits without end. One that loops meets the limit on processor time, which load doesn't move. */
const WAIT_MS = 300_000;

/** Tries mutants in a temporary copy of the tree. */
export class Trial implements Disposable {
  private readonly root = Deno.makeTempDirSync({ prefix: "codeclint-mutate-" });
  private readonly surveys = new Map<string, Survey>();

  constructor(files: string[]) {
    for (const path of files) {
      Deno.mkdirSync(join(this.root, dirname(path)), { recursive: true });
      Deno.copyFileSync(path, join(this.root, path));
    }
  }

  [Symbol.dispose](): void {
    Deno.removeSync(this.root, { recursive: true });
  }

  read(path: string): string {
    return Deno.readTextFileSync(join(this.root, path));
  }

  /** Runs the tests once without a mutation. Returns those that fail even so, which are not used. */
  async survey(testFiles: string[], mutants: Mutant[]): Promise<string[]> {
    using probes = new DisposableStack();
    for (const [path, own] of Map.groupBy(mutants, ({ path }) => path)) {
      probes.use(this.change(path, (source) => probed(source, own)));
    }
    const failing: string[] = [];
    for (const file of testFiles) {
      Deno.writeTextFileSync(join(this.root, "survey.json"), "null");
      const { stderr } = await this.test(SURVEY_CPU_SECONDS, ["--preload", "./scripts/mutate/probe.ts", file]);
      const survey: Survey | null = JSON.parse(this.read("survey.json"));
      if (!survey) throw new Error(`${file} does not run to its end without a mutation:\n${stderr}`);
      failing.push(...survey.tests.filter(({ passed }) => !passed).map(({ name }) => `${file}: ${name}`));
      this.surveys.set(file, survey);
    }
    return failing;
  }

  /** Runs the tests that could notice the mutant, the nearest first, until one fails. */
  async judge(mutant: Mutant): Promise<{ caught: boolean; reason: string }> {
    const runs = [...this.surveys].map(([file, { loading, tests, cpuSeconds }]) => {
      const notices = ({ mutants }: { mutants: string[] }): boolean => mutants.includes(mutant.id);
      // A module that one test imports late serves the next tests too.
      const all = loading.includes(mutant.id) || (mutant.topLevel && tests.some(notices));
      const able = tests.filter((test) => test.passed && (all || notices(test)));
      const cost = able.reduce((sum, test) => sum + test.cpuSeconds, 0);
      return { file, able, cost, cpuSeconds, nearness: sharedFolders(file, mutant.path) };
    }).filter(({ able }) => able.length > 0).sort((a, b) => b.nearness - a.nearness || a.cost - b.cost);

    using _ = this.change(mutant.path, (source) => mutated(source, mutant));
    for (const { file, able, cpuSeconds } of runs) {
      const filter = `/^(${able.map(({ name }) => name.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&")).join("|")})$/`;
      const { status, stdout } = await this.test(2 * cpuSeconds + 5, ["--fail-fast", "--filter", filter, file]);
      if (status === 0) continue;
      const name = /^(.*) \.\.\. FAILED/m.exec(stdout)?.[1] ?? (status > 128 ? "out of time or memory" : "a crash");
      return { caught: true, reason: `${file}: ${name}` };
    }
    const count = runs.reduce((sum, { able }) => sum + able.length, 0);
    return { caught: false, reason: count > 0 ? `${count} tests pass with it` : "no test gets another value from it" };
  }

  private change(path: string, edit: (source: string) => string): Disposable {
    const source = this.read(path);
    Deno.writeTextFileSync(join(this.root, path), edit(source));
    return { [Symbol.dispose]: () => Deno.writeTextFileSync(join(this.root, path), source) };
  }

  private test(cpuSeconds: number, args: string[]): Promise<Finished> {
    const limits = `ulimit -c 0; ulimit -d ${MEMORY_KIB}; ulimit -t ${Math.ceil(cpuSeconds)}; exec "$@"`;
    return attempt(["sh", "-c", limits, "sh", Deno.execPath(), "test", "-A", "--no-check", ...args], {
      cwd: this.root,
      signal: AbortSignal.timeout(WAIT_MS),
    });
  }
}

function sharedFolders(a: string, b: string): number {
  const folders = b.split("/");
  return a.split("/").findIndex((folder, i) => folder !== folders[i]);
}
