// A slow server on loopback. It has a process of its own, since the benchmark blocks while it times a command.
import { filesIn, serveFiles } from "../file_server.ts";

export async function slowServer(folder: string, delayMs: number): Promise<{ url: string } & AsyncDisposable> {
  const args = ["run", "-A", import.meta.filename!, folder, `${delayMs}`];
  const child = new Deno.Command(Deno.execPath(), { args, stdin: "piped", stdout: "piped" }).spawn();
  const { value } = await child.stdout.getReader().read();
  return {
    url: new TextDecoder().decode(value).trim(),
    async [Symbol.asyncDispose](): Promise<void> {
      await child.stdin.close();
      await child.status;
    },
  };
}

if (import.meta.main) {
  console.log(serveFiles(filesIn(Deno.args[0]), { delayMs: Number(Deno.args[1]) }).url);
  // Its input ends when the benchmark does, in whatever way.
  await Deno.stdin.read(new Uint8Array(1));
  Deno.exit();
}
