// `deno run` and `import` from a URL, with no import map and an empty cache.
import assert from "node:assert/strict";
import { existsSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { attempt, run } from "../package/process.ts";
import { checkExtras, checkValidate, type Installation } from "./command.ts";
import { checkLibrary } from "./library.ts";
import { XML } from "./samples.ts";
import { withServer } from "./server.ts";
import { step } from "./step.ts";

export async function checkUrl(folder: string): Promise<void> {
  const [cwd, cache] = [join(folder, "work"), join(folder, "cache")];
  await Deno.mkdir(cwd);
  const options = { cwd, env: { DENO_DIR: cache } };

  await withServer(Deno.cwd(), async (origin) => {
    const { host } = new URL(origin);
    const deno = [Deno.execPath(), "run", "--quiet", "--no-prompt"];
    // Each command gets the permissions that docs/install.md names, and no more.
    const reading = ["--allow-read", `--allow-import=${host}`];
    const permissions = {
      read: reading,
      write: [...reading, "--allow-write"],
      net: [...reading, `--allow-net=${host}`],
      all: ["--allow-all"],
    };
    const installation: Installation = {
      route: "url",
      command: (need) => [...deno, ...permissions[need ?? "read"], `${origin}/cli/main.ts`],
      options,
    };

    await checkValidate(installation);
    await step("url: import mod.ts, and validate with no permission", async () => {
      const script = `import { validate } from "${origin}/mod.ts";
        console.log((await validate(new Response(Deno.stdin.readable).body!)).verdict);`;
      await Deno.writeTextFile(join(cwd, "check.ts"), script);
      const stdin = await Deno.readFile(join(cwd, "video.hevc"));
      assert.equal(
        (await run([...deno, `--allow-import=${host}`, "check.ts"], { ...options, stdin })).stdout,
        "pass\n",
      );
    });
    await step("url: nothing so far came from npm or from another host", async () => {
      const packages = join(cache, "npm");
      assert.deepEqual(existsSync(packages) ? readdirSync(packages, { recursive: true }) : [], []);
      const hosts = await Array.fromAsync(Deno.readDir(join(cache, "remote/http")), ({ name }) => name);
      assert.deepEqual([readdirSync(join(cache, "remote")), hosts], [["http"], [host.replace(":", "_PORT")]]);
    });

    await step("url: offline, XML says what it lacks", async () => {
      await Deno.writeTextFile(join(cwd, "grade.xml"), XML);
      const offline = [...deno, "--cached-only", ...permissions.write, `${origin}/cli/main.ts`];
      const { stderr } = await attempt([...offline, "dovi", "generate", "--xml", "grade.xml"], options);
      assert.match(stderr, /^Error: .*Can't load the XML parser, which is downloaded from npm/m);
    });

    await checkExtras(installation);
    await step("url: the library", () => checkLibrary([...deno, ...reading], `${origin}/mod.ts`, options));
  });

  await withServer(Deno.cwd(), async (origin) => {
    for (const command of ["validate", "inspect"]) {
      await step(`url: ${command} says that a download failed`, async () => {
        const args = [Deno.execPath(), "run", "--quiet", "-A", `${origin}/cli/main.ts`, command, "video.hevc"];
        const { status, stdout, stderr } = await attempt(args, options);
        assert.match(stdout + stderr, /Can't download a part of codeclint: .*hevc\/checker\.ts.* 503/);
        assert.equal(status, 2);
      });
    }
  }, /^\/lib\/hevc\/checker\.ts$/);
}
