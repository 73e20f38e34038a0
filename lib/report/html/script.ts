/** The page's script, which filters findings. It reads and writes only text, and never builds markup. */
export const SCRIPT: string = `
const form = document.getElementById("filter");
const files = Array.from(document.querySelectorAll(".file"), (element) => ({
  element,
  name: element.querySelector("h2").textContent.toLowerCase(),
  verdict: element.querySelector(".badge").textContent.toLowerCase(),
  none: element.querySelector(".none"),
  findings: Array.from(element.querySelectorAll(".findings > li"), (item) => ({
    item,
    text: item.textContent.toLowerCase(),
    marks: element.querySelectorAll('.mark[href="#' + item.id + '"]'),
  })),
}));

function filter() {
  const words = form.elements.text.value.toLowerCase().split(/\\s+/).filter(Boolean);
  const everySeverity = !form.querySelector("[type=checkbox]:not(:checked)");
  const many = files.length > 1;
  let total = 0, shown = 0, filesShown = 0;
  for (const file of files) {
    // Among several files, a word may match the file instead of the finding.
    const rest = words.filter((word) => !(many && (file.name.includes(word) || file.verdict === word)));
    let matches = 0;
    for (const { item, text, marks } of file.findings) {
      const match = form.elements[item.dataset.severity].checked && rest.every((word) => text.includes(word));
      item.hidden = !match;
      for (const mark of marks) mark.toggleAttribute("hidden", !match);
      if (match) matches++;
    }
    if (file.none) file.none.hidden = matches > 0;
    file.element.hidden = many && matches === 0 && !(everySeverity && rest.length === 0);
    if (!file.element.hidden) filesShown++;
    total += file.findings.length;
    shown += matches;
  }
  const part = (some, all, noun) => some + " of " + all + " " + noun + (all === 1 ? "" : "s");
  form.elements.status.value = part(shown, total, "finding") + (many ? ", " + part(filesShown, files.length, "file") : "");
}

if (form) {
  form.hidden = false;
  form.addEventListener("input", filter);
  form.addEventListener("submit", (event) => event.preventDefault());
  filter();
}
`;
