/** Runs one named check and prints its result. A failure sets the exit status, and later steps still run. */
export async function step(name: string, check: () => Promise<unknown>): Promise<void> {
  try {
    await check();
    console.log(`ok    ${name}`);
  } catch (error) {
    console.log(`FAIL  ${name}: ${error instanceof Error ? error.stack : error}`);
    Deno.exitCode = 1;
  }
}
