import assert from "node:assert/strict";
import { scanHdr10PlusJson } from "./read.ts";

Deno.test("a list of scenes ends at a limit", async () => {
  const json = `{"SceneInfo":[],"SceneInfoSummary":{"SceneFrameNumbers":[${"1,".repeat(1e6)}1]}}`;
  await assert.rejects(scanHdr10PlusJson(new Blob([json]), () => {}), /past the limit of 1000000 entries/);
});
