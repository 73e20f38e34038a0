/// <reference lib="dom" />
// The page's script. It hands the chosen files to a worker, and shows the report in a sandboxed frame.
import { droppedFiles } from "./dropped_files.ts";
import type { ChosenFile, Job, Reply } from "./messages.ts";

/** In a frame with `srcdoc`, a link to "#id" would lead to the page around it. */
const LINKS_STAY_IN_FRAME = `<script>
document.addEventListener("click", (event) => {
  const link = event.target.closest("a[href^='#']");
  if (link) event.preventDefault(), location.hash = link.getAttribute("href");
});
</script>`;

const element = <T extends HTMLElement = HTMLInputElement>(id: string): T => document.getElementById(id) as T;
const blobUrl = (text: string, type: string): string => URL.createObjectURL(new Blob([text], { type }));

const [status, progress, result] = [element("status"), element<HTMLProgressElement>("progress"), element("result")];
const workerUrl = blobUrl(element("worker").textContent!, "text/javascript");
let chosen: ChosenFile[] = [];
let worker: Worker | undefined;

function choose(files: ChosenFile[]): void {
  // As on the command line, the hidden files of a folder are left out.
  chosen = files.filter(({ path }) => !path.includes("/."));
  result.hidden = true;
  if (chosen.length > 0) check();
  else finish("There is no file to check.");
}

function check(): void {
  if (chosen.length === 0) return;
  worker?.terminate();
  worker = new Worker(workerUrl);
  worker.onmessage = ({ data }) => receive(data);
  worker.onerror = ({ message }) => finish(`The check could not run in this browser. ${message ?? ""}`);
  const require = element("require").value.split(/[\s,;]+/).filter(Boolean);
  worker.postMessage({ files: chosen, require, strict: element("strict").checked } satisfies Job);
  status.textContent = "Checking…";
  progress.removeAttribute("value");
  [element("running").hidden, result.hidden] = [false, true];
}

function receive(reply: Reply): void {
  if (reply.kind === "progress") {
    progress.value = Math.min(1, reply.fraction || 0);
    status.textContent = `Checking ${reply.path}…`;
  } else if (reply.kind === "failure") finish(reply.message);
  else {
    offer("save-json", reply.json, "application/json");
    offer("save-html", reply.html, "text/html");
    result.hidden = false;
    // A frame that was hidden may not be laid out again, so each report gets a new one.
    const frame = element<HTMLIFrameElement>("report").cloneNode() as HTMLIFrameElement;
    frame.srcdoc = reply.html + LINKS_STAY_IN_FRAME;
    element("report").replaceWith(frame);
    finish(reply.summary);
  }
}

/** Points a download link at `text`. */
function offer(id: string, text: string, type: string): void {
  const link = element<HTMLAnchorElement>(id);
  URL.revokeObjectURL(link.href);
  link.href = blobUrl(text, type);
}

function finish(message: string): void {
  worker?.terminate();
  element("running").hidden = true;
  status.textContent = message;
}

for (const input of [element("files"), element("folder")]) {
  element(`choose-${input.id}`).onclick = () => input.click();
  input.onchange = () => {
    choose(Array.from(input.files!, (file) => ({ path: file.webkitRelativePath || file.name, file })));
    // The same file may be chosen again after a new encode.
    input.value = "";
  };
}
element("require").onchange = element("strict").onchange = check;
element("stop").onclick = () => finish("Stopped.");

// While something is dragged, the report's frame lets it through. A drop there would open the file instead.
document.ondragover = (event) => {
  event.preventDefault();
  document.body.classList.add("dragging");
};
document.ondragleave = ({ relatedTarget }) => relatedTarget ?? document.body.classList.remove("dragging");
document.ondrop = (event) => {
  event.preventDefault();
  document.body.classList.remove("dragging");
  droppedFiles(event.dataTransfer!).then(choose, (error) => finish(`Can't read what was dropped: ${error.message}`));
};
