export { inspect, type InspectOptions } from "../validate/inspect.ts";
export type { CheckedFile, ReportedFinding, ReportOptions, SkippedFile } from "./checked_file.ts";
export { renderGithub } from "./github.ts";
export { renderHtml } from "./html/mod.ts";
export { renderJson } from "./json.ts";
export { renderJunit } from "./junit.ts";
export { renderSarif } from "./sarif.ts";
export { renderText } from "./text.ts";
